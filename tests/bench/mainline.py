# SPDX-License-Identifier: GPL-2.0-only
"""What the benchmark takes from the kernel's source: two drivers and a font."""

import re
from pathlib import Path

from vboard import cache, host, kernels

SOURCES = ("drivers/auxdisplay/ht16k33.c", "drivers/auxdisplay/line-display.c",
           "drivers/auxdisplay/line-display.h", "drivers/video/fbdev/ssd1307fb.c")


def build(kernel: kernels.Kernel) -> Path:
    """Return a folder with mainline's modules, and with bench-sim."""
    paths = [*sorted(Path(__file__).with_name("module").iterdir()),
             *(kernels.source() / name for name in SOURCES)]
    files = {path.name: path.read_bytes() for path in paths}

    def make(folder: Path) -> None:
        host.progress(f"building ht16k33 and ssd1307fb for Linux {kernel.name}")
        for name, content in files.items():
            (folder / name).write_bytes(content)
        host.run(*kernel.make, f"M={folder}", "CONFIG_DEBUG_INFO=", "modules")

    return cache.entry(f"bench/{kernel.release}-{cache.digest(*files.values())}", make)


def font() -> bytes:
    """Return the console's 8 x 8 font: eight rows a character, the left pixel in bit 7."""
    source = (kernels.source() / "lib/fonts/font_8x8.c").read_text()
    return bytes.fromhex("".join(re.findall(r"^\s*0x(\w\w),", source, re.MULTILINE)))
