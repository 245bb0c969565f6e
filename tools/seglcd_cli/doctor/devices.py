# SPDX-License-Identifier: GPL-2.0-only
"""What the kernel knows of our chips, whether or not a driver has them."""

from __future__ import annotations

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path

from seglcd_glass.chips import ALL, in_alias

from ..buses import place_of

HELPERS = Path(__file__).resolve().parents[3] / "packaging"
NAMES = sorted({chip.name for chip in ALL.values()})


def text(path: Path) -> str:
    """Return a file, attribute or property; nothing if it is absent or forbidden."""
    try:
        return path.read_text(errors="replace").rstrip("\n\0")
    except OSError:
        return ""


def script(name: str, *arguments: str) -> list[str]:
    """Return the lines of one of the install's scripts, so that both give the same advice."""
    return subprocess.run(["sh", str(HELPERS / name), *arguments], text=True,
                          errors="replace", capture_output=True).stdout.splitlines()


def family(chip: str) -> str:
    """Return the name of the driver."""
    return ALL[chip].driver


def original(chip: str) -> str:
    """Return the name by which the driver knows a chip, which is another for a twin."""
    return ALL[chip].original


class Device:
    def __init__(self, path: Path, chip: str) -> None:
        self.path = path
        self.chip = chip
        self.place = place_of(path)
        self.segments = next(path.glob("seglcd/seglcd*"), None)
        self.framebuffer = next(path.glob("graphics/fb*"), None)
        shown = self.segments or self.framebuffer
        nodes = [Path("/dev", shown.name)] if shown else [
            Path("/dev/dri", card.name) for card in path.glob("drm/card*")]
        # None until the driver has bound
        self.node = nodes[0] if nodes else None
        self.attributes = self.segments or path
        self.label = text(self.attributes / "label") or text(path / "of_node/label") or path.name

    def is_called(self, name: str) -> bool:
        return name == self.label or bool(
            self.node and self.node.name == os.path.basename(os.path.realpath(name)))

    def __str__(self) -> str:
        return f"{self.label!r} ({self.place or self.path.name})"


def present() -> list[Device]:
    return [Device(path, chip) for bus in ("i2c", "spi", "platform")
            for path in sorted(Path("/sys/bus", bus, "devices").glob("*"))
            if (chip := in_alias(text(path / "modalias")))]


def kernel_log() -> list[tuple[float, str]] | None:
    """Return the time and text of our drivers' lines, or None if the log is forbidden."""
    drivers = "|".join({"seglcd", *map(family, NAMES)})
    pattern = re.compile(rf"\d+,\d+,(\d+)[^;]*;((?!seglcd: attaching)(?:{drivers}).*)".encode())
    lines: list[tuple[float, str]] = []
    try:
        with open(os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as log:
            while True:
                # This error says only that old records were overwritten.
                with suppress(BrokenPipeError):
                    if not (record := log.read(8192)):
                        return lines
                    if match := pattern.match(record):
                        lines.append((int(match[1]) / 1e6, match[2].decode(errors="replace")))
    except OSError:
        return None
