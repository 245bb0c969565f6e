# SPDX-License-Identifier: GPL-2.0-only
"""The command seglcd. Each subcommand is a module with add_arguments() and run()."""

import sys

from seglcd_glass import GlassError as Error

__all__ = ["Error", "note"]


def note(text: str) -> None:
    print(f"seglcd: {text}", file=sys.stderr)
