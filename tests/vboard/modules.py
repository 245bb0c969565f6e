# SPDX-License-Identifier: GPL-2.0-only
"""Incremental builds of our modules and guest programs, outside the checkout."""

import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from . import cache, host
from .kernels import ARCHITECTURES, Kernel

# Part: the folder given as M=, and the sources that it is built from
PARTS = {
    "drivers": (".", ("Kbuild", "Kconfig", "drivers")),
    "sim": ("tests/models", ("tests/models",)),
    "kunit": ("kunit", ("kunit", "drivers")),
    "board": ("tests/vboard/module", ("tests/vboard/module",)),
    "bugs": ("tests/bugs", ("tests/bugs", "tests/models/compat.h")),
}
# These rarely differ between checkouts, and build faster without debug information.
SUPPORT = ("sim", "board", "bugs")
LOG = "build.log"
KEEP_UNUSED_S = 7 * 24 * 3600


def _is_source(path: Path) -> bool:
    if path.name.endswith(".mod.c"):
        return False
    return path.suffix in (".c", ".h") or path.name in ("Kbuild", "Kconfig", "Makefile")


def _sources(root: Path, names: Sequence[str]) -> dict[Path, bytes]:
    paths = [path for name in names for path in (root / name, *(root / name).rglob("*"))]
    return {path.relative_to(root): path.read_bytes()
            for path in sorted(paths) if _is_source(path) and path.is_file()}


def _mirror(sources: dict[Path, bytes], copy: Path, names: Sequence[str]) -> None:
    """Bring the copy up to date, touching only what changed."""
    present = _sources(copy, names)
    for path in present.keys() - sources.keys():
        (copy / path).unlink()
        if path.suffix == ".c":
            # gcov's notes go by base name, so those of a moved file would hide its new ones.
            (copy / path).with_suffix(".gcno").unlink(missing_ok=True)
    for path, content in sources.items():
        if present.get(path) != content:
            (copy / path).parent.mkdir(parents=True, exist_ok=True)
            (copy / path).write_bytes(content)


def _prune(results: Path) -> None:
    for stamp in results.glob("*/.done"):
        with suppress(FileNotFoundError):
            if time.time() - stamp.stat().st_mtime > KEEP_UNUSED_S:
                stamp.unlink()
                shutil.rmtree(stamp.parent)


def build(kernel: Kernel, part: str, flags: Sequence[str] = ()) -> Path:
    """Build one of PARTS; return a folder of its .ko files and LOG, make's output.

    `flags` are further arguments to make; each set has objects of its own. Results
    are shared by content. Objects are the checkout's own, but for SUPPORT.
    """
    subfolder, names = PARTS[part]
    sources = _sources(cache.ROOT, names)
    variant = f"{kernel.name}-{cache.digest(str(kernel.headers), *flags)}"

    def make(result: Path) -> None:
        if part in SUPPORT:
            copy, extra = cache.CACHE / "objects" / f"{part}-{variant}", ["CONFIG_DEBUG_INFO="]
        else:
            copy, extra = cache.private(variant) / "source", []
        if part == "kunit":
            extra.append(f"KBUILD_EXTRA_SYMBOLS={build(kernel, 'drivers', flags)}/Module.symvers")
        host.progress(f"building modules ({part}) for Linux {kernel.name}, {kernel.arch}")
        folder = copy / subfolder
        with cache.locked(copy):
            _mirror(sources, copy, names)
            output = host.run(*kernel.make, f"M={folder}", *extra, *flags, "modules", merge=True)
            for line in (folder / "modules.order").read_text().splitlines():
                shutil.copy((folder / line).with_suffix(".ko"), result)
            for path in (folder / "Module.symvers", *folder.rglob("*.gcno")):
                shutil.copy(path, result)
        (result / LOG).write_text(output.replace(f"{copy}/", ""))
        _prune(result.parent)

    state = cache.digest(kernel.release, *map(str, sources), *sources.values())
    result = cache.entry(f"modules/{part}-{variant}-{state}", make)
    (result / ".done").touch()
    return result


def program(*sources: Path, arch: str = "arm64") -> Path:
    """Compile C files (headers only count as changes) into a static guest program."""
    def link(folder: Path) -> None:
        compiler = ARCHITECTURES[arch][1] + "gcc"
        host.run(compiler, "-static", "-s", "-O2", "-Wall", "-Wextra", "-Werror",
                 "-D_FILE_OFFSET_BITS=64",
                 "-o", folder / "program", *(path for path in sources if path.suffix == ".c"))

    state = cache.digest(arch, *(path.read_bytes() for path in sources))
    return cache.entry(f"programs/{sources[0].stem}-{state}", link) / "program"
