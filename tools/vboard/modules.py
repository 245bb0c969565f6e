# SPDX-License-Identifier: GPL-2.0-only
"""Incremental builds of our modules and guest programs, outside the checkout."""

import os
from collections.abc import Sequence
from pathlib import Path

from . import cache, host
from .kernels import Kernel

# Part: the folder given as M=, and the sources that it is built from
PARTS = {
    "drivers": (".", ("Kbuild", "Kconfig", "drivers")),
    "sim": ("tools/sim", ("tools/sim",)),
    "kunit": ("kunit", ("kunit", "drivers")),
    "board": ("tools/vboard/module", ("tools/vboard/module",)),
}
LOG = "build.log"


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
    for path, content in sources.items():
        if present.get(path) != content:
            (copy / path).parent.mkdir(parents=True, exist_ok=True)
            (copy / path).write_bytes(content)


def build(kernel: Kernel, part: str, flags: Sequence[str] = ()) -> Path:
    """Build one of PARTS, and return a folder of its .ko files and LOG, make's output.

    `flags` are further arguments to make; each set has objects of its own.
    """
    subfolder, names = PARTS[part]
    work = cache.private(f"{kernel.name}-{cache.digest(str(kernel.headers), *flags)}")
    copy, result = work / "source", work / part
    command = [*kernel.make, f"M={copy / subfolder}", *flags, "modules"]
    if part == "kunit":
        build(kernel, "drivers", flags)
        command.append(f"KBUILD_EXTRA_SYMBOLS={copy / 'Module.symvers'}")

    with cache.locked(result):
        sources = _sources(cache.ROOT, names)
        state = cache.digest(kernel.release, *map(str, sources), *sources.values())
        stamp = result / ".state"
        if stamp.exists() and stamp.read_text() == state:
            return result
        stamp.unlink(missing_ok=True)
        host.progress(f"building modules ({part}) for Linux {kernel.name}, {kernel.arch}")
        _mirror(sources, copy, names)
        output = host.run(*command, merge=True)
        result.mkdir(exist_ok=True)
        for old in result.glob("*.ko"):
            old.unlink()
        for line in (copy / subfolder / "modules.order").read_text().splitlines():
            module = (copy / subfolder / line).with_suffix(".ko")
            os.link(module, result / module.name)
        (result / LOG).write_text(output.replace(f"{copy}/", ""))
        stamp.write_text(state)
    return result


def program(*sources: Path) -> Path:
    """Compile C files (headers only count as changes) into a static guest program."""
    def link(folder: Path) -> None:
        host.run("aarch64-linux-gnu-gcc", "-static", "-s", "-O2", "-Wall", "-Wextra", "-Werror",
                 "-o", folder / "program", *(path for path in sources if path.suffix == ".c"))

    state = cache.digest(*(path.read_bytes() for path in sources))
    return cache.entry(f"programs/{sources[0].stem}-{state}", link) / "program"
