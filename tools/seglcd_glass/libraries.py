# SPDX-License-Identifier: GPL-2.0-only
"""Import other people's libraries only when a file needs them, since a small board is slow to."""

from __future__ import annotations

import importlib
from types import ModuleType

from . import GlassError

PACKAGES = {"charset_normalizer": "python3-charset-normalizer", "libfdt": "python3-libfdt",
            "odf": "python3-odf", "openpyxl": "python3-openpyxl"}


def missing(what: str, package: str) -> GlassError:
    return GlassError(f"reading this needs {what}; on Debian: sudo apt install {package}")


def load(module: str) -> ModuleType:
    library = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError:
        raise missing(f"Python's {library}", PACKAGES[library]) from None
