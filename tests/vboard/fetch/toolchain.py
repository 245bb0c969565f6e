# SPDX-License-Identifier: GPL-2.0-only
"""The compiler and build tools of another Debian suite, run without a chroot.

A newer suite's kernel headers assume its gcc, and their tools need its C library.
"""

import shlex
from pathlib import Path

from vboard import cache, host
from vboard.fetch import debian

LIBRARIES = ("libc6", "libelf1t64", "libssl3t64")


def _is_program(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or ".so" in path.name:
        return False
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF" and bool(path.stat().st_mode & 0o100)


def adopt(folder: Path, root: Path) -> None:
    """Make the programs below `folder` run with the libraries below `root`."""
    loader = next(root.glob("**/lib/*-linux-gnu/ld-linux-*.so.*"))
    libraries = f"{loader.parent}:{root / 'usr/lib' / loader.parent.name}"
    for path in [path for path in folder.rglob("*") if _is_program(path)]:
        real = path.rename(path.with_name(f".{path.name}"))
        start = shlex.join([str(loader), "--library-path", libraries])
        path.write_text(f'#!/bin/sh\nexec {start} --argv0 "$0" {shlex.quote(str(real))} "$@"\n')
        path.chmod(0o755)


def fetch(suite: str, compiler: str) -> Path:
    """Return the root of a tree that holds a suite's `compiler`, ready to run from usr/bin."""
    def fill(root: Path) -> None:
        host.progress(f"fetching {compiler} of {suite}")
        archive = debian.Archive(debian.host_architecture(), suite)
        prefix, _, version = compiler.rpartition("-gcc-")
        packages = [f"gcc-{version}-{prefix}".replace("_", "-"),
                    *(name for name in LIBRARIES if archive.fields(name))]
        archive.unpack(archive.closure(packages), root)
        for folder in ("usr/bin", "usr/libexec"):
            adopt(root / folder, root)

    return cache.entry(f"toolchains/{suite}-{compiler}", fill)
