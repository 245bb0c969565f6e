# SPDX-License-Identifier: GPL-2.0-only
"""What to do with the table that a walk has made."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
from pathlib import Path

from .devicetree import wiring_options
from .display import Display

I2C = "/sys/bus/i2c/devices"


def _attach_words(display: Display) -> list[str] | None:
    """A display of the device tree keeps its address, so nothing can be attached there."""
    sysfs, chip = display.sysfs, display.chip()
    if display.configfs:
        return [os.path.basename(display.configfs).partition("@")[0]]
    if chip and sysfs.exists(I2C) and not sysfs.exists(f"{display.path}/device/of_node"):
        for device in sysfs.listdir(I2C):
            if sysfs.exists(f"{I2C}/{device}/seglcd/{os.path.basename(display.path)}"):
                bus, _, address = device.partition("-")
                return [chip, "--chip", chip, "--i2c", bus, "--address", address[-2:]]
    return None


def _agrees(question: str) -> bool:
    try:
        return input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print()
        return False


def offer(display: Display, path: str, may_ask: bool) -> bool:
    """Return False if the user chose to attach the glass, and that failed."""
    words = _attach_words(display)
    if not words:
        words = ["table", path, "--chip", display.chip() or "CHIP",
                 *wiring_options(display.sysfs, f"{display.path}/device/of_node")]
        print("The device tree has made this display, so put the glass there. Next:\n"
              f"  seglcd-glass {shlex.join(words)} > my-glass.dts\n"
              "Or boot without its overlay, and use seglcd attach with --glass.")
        return True
    sudo = ["sudo"] if os.geteuid() else []
    words = ["attach", *words, "--glass", f"./{path}" if path.startswith("-") else path]
    print(f"Next, with --save to keep it:\n  {shlex.join([*sudo, 'seglcd', *words])}")
    if not may_ask or not _agrees("Attach it now?"):
        return True
    command = Path(sys.argv[0]).resolve().with_name("seglcd")
    return not subprocess.call([*sudo, str(command), *words])
