# SPDX-License-Identifier: GPL-2.0-only
"""The cache outside the checkout, which several checkouts may use at once."""

import fcntl
import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("HOLTEK_LCD_CACHE")
             or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache",
                     "holtek-lcd")).absolute()


def digest(*parts: str | bytes) -> str:
    """Return a short name for some content."""
    data = b"\0".join(p.encode() if isinstance(p, str) else p for p in parts)
    return hashlib.sha256(data).hexdigest()[:12]


def private(name: str) -> Path:
    """Return a folder in the cache that belongs to this checkout alone."""
    path = CACHE / "checkouts" / digest(str(ROOT)) / name
    path.mkdir(parents=True, exist_ok=True)
    return path


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the lock that guards `path` against other threads and processes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{path}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def entry(name: str, fill: Callable[[Path], object], resume: bool = False) -> Path:
    """Return the shared folder `name`, calling `fill` on it the first time.

    Build trees record their own path and cannot be renamed into place, so a
    stamp marks the folder complete. With `resume`, `fill` gets what an
    interrupted call left.
    """
    path = CACHE / name
    stamp = path / ".done"
    if not stamp.exists():
        with locked(path):
            if not stamp.exists():
                if not resume:
                    shutil.rmtree(path, ignore_errors=True)
                path.mkdir(exist_ok=True)
                fill(path)
                stamp.touch()
    return path
