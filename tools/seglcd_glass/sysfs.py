# SPDX-License-Identifier: GPL-2.0-only
"""The four operations through which the tool reaches a display."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Protocol


class Sysfs(Protocol):
    """The files of a machine: this one, or the virtual board."""

    def exists(self, path: str) -> bool: ...

    def listdir(self, path: str) -> list[str]: ...

    def read_bytes(self, path: str) -> bytes: ...

    def write(self, path: str, data: str) -> int: ...


class LocalSysfs:
    def exists(self, path: str) -> bool:
        return os.path.exists(path)

    def listdir(self, path: str) -> list[str]:
        return os.listdir(path)

    def read_bytes(self, path: str) -> bytes:
        return Path(path).read_bytes()

    def write(self, path: str, data: str) -> int:
        """Store a value with a single write(), as an attribute needs."""
        descriptor = os.open(path, os.O_WRONLY | os.O_TRUNC)
        try:
            return os.write(descriptor, data.encode(errors="surrogateescape"))
        except OSError as error:
            error.filename = path
            raise
        finally:
            os.close(descriptor)
