# SPDX-License-Identifier: GPL-2.0-only
"""The drivers' pure code in programs for the host, under ASan and UBSan."""

from collections.abc import Sequence
from pathlib import Path

from . import cache, host

SHIM = cache.ROOT / "tests/native/shim"
LIB = cache.ROOT / "drivers/auxdisplay/seglcd/lib"
# shim/kernel.h stands for these, which the host's linux/ lacks.
EMPTY_HEADERS = ("bitfield", "bitops", "bitrev", "bits", "math", "minmax", "prandom", "string")
FLAGS = ("-g", "-std=gnu11", "-Wall", "-Werror", "-fno-strict-aliasing",
         "-fsanitize=address,undefined", "-fno-sanitize-recover=all")


def lib() -> list[Path]:
    """Return the sources of the core's lib/."""
    return sorted(LIB.glob("seglcd-*.c"))


def program(*sources: Path, compiler: str = "gcc", flags: Sequence[str] = ()) -> Path:
    """Return the program made of C files, built anew if they or what they include changed."""
    def blank(folder: Path) -> None:
        (folder / "linux").mkdir()
        for name in EMPTY_HEADERS:
            (folder / f"linux/{name}.h").touch()

    empty = cache.entry(f"native/headers-{cache.digest(*EMPTY_HEADERS)}", blank)
    command = [compiler, *FLAGS, *flags]
    inputs = [f"-I{empty}", f"-I{SHIM}", f"-I{LIB}", "-include", f"{SHIM}/kernel.h",
              *map(str, sources)]
    text = host.run(*command, "-E", *inputs, cwd=cache.ROOT)
    return cache.entry(f"native/{sources[0].stem}-{cache.digest(*command, text)}",
                       lambda folder: host.run(*command, *inputs, "-o", folder / "program")
                       ) / "program"
