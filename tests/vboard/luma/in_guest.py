# SPDX-License-Identifier: GPL-2.0-only
"""Shows texts with luma.lcd, and keeps the model's state and trace after each."""

import fcntl
import json
import os
import struct
import sys
from pathlib import Path

from luma.core.virtual import sevensegment  # type: ignore
from luma.lcd.device import ht1621  # type: ignore

# From linux/gpio.h. The request has one offset, the flags, the number of lines, and the new file.
LINE_REQUEST = struct.Struct("=I284xQ264xI24xi")
GPIO_V2_GET_LINE_IOCTL = 0xC250B407
GPIO_V2_LINE_SET_VALUES_IOCTL = 0xC010B40F
GPIO_V2_LINE_FLAG_OUTPUT = 8


class GPIO:
    """What luma.lcd needs of RPi.GPIO. A line starts low, as on a Pi that has just booted."""

    LOW, HIGH, OUT = 0, 1, GPIO_V2_LINE_FLAG_OUTPUT

    def __init__(self, path: str) -> None:
        self.chip = os.open(path, os.O_RDWR)
        self.lines: dict[int, int] = {}

    def setup(self, pin: int, direction: int) -> None:
        request = LINE_REQUEST.pack(pin, direction, 1, 0)
        *_, self.lines[pin] = LINE_REQUEST.unpack(
            fcntl.ioctl(self.chip, GPIO_V2_GET_LINE_IOCTL, request))

    def output(self, pin: int, level: int) -> None:
        fcntl.ioctl(self.lines[pin], GPIO_V2_LINE_SET_VALUES_IOCTL, struct.pack("=QQ", level, 1))

    def cleanup(self, *pins: int) -> None:
        for pin in pins or list(self.lines):
            os.close(self.lines.pop(pin))


def snapshot(model: Path) -> dict[str, str]:
    files = {name: (model / name).read_text() for name in ("state", "trace")}
    (model / "control").write_text("clear")
    return files


def main(gpiochip: str, model: str, width: str, texts: str, output: str) -> None:
    display = sevensegment(ht1621(GPIO(gpiochip), int(width), CS=0, WR=1, DAT=2, gpio_LIGHT=3))
    steps = [snapshot(Path(model))]
    for text in json.loads(Path(texts).read_text()):
        display.text = text
        steps.append(snapshot(Path(model)))
    Path(output).write_text(json.dumps(steps))


if __name__ == "__main__":
    main(*sys.argv[1:])
