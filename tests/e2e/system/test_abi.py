# SPDX-License-Identifier: GPL-2.0-only
"""The ABI files describe the attributes that the drivers make: all, and no others."""

import re
import stat

from faultkit.boards import Spec, each
from segkit import shipped
from segkit.board import on
from vboard import cache

MODES = {"RO": 0o444, "WO": 0o200, "RW": 0o644}
DRIVER_CORE = {"dev", "uevent", "modalias", "driver_override"}


def documented(file, folder):
    """Return the mode of each attribute that an ABI file places in a folder."""
    modes = {}
    text = (cache.ROOT / "Documentation/ABI/testing" / file).read_text()
    for entry in re.split(r"\n\n(?=What:)", text):
        if names := re.findall(rf"^What:\s+{re.escape(folder)}/(\w+)$", entry, re.MULTILINE):
            kinds = re.search(r"Description:\s+\((.*?)\)", entry)[1].split(", ")
            kinds = kinds * len(names) if len(kinds) == 1 else kinds
            modes |= {name: MODES[kind] for name, kind in zip(names, kinds, strict=True)}
    return modes


def present(guest, folder):
    modes = {name: guest.stat(f"{folder}/{name}").st_mode
             for name in set(guest.listdir(folder)) - DRIVER_CORE}
    return {name: stat.S_IMODE(mode) for name, mode in modes.items() if stat.S_ISREG(mode)}


@on("ht9b92", shipped.GDC04212)
def test_a_display(guest, display):
    assert present(guest, display.path) == documented(
        "sysfs-class-seglcd", "/sys/class/seglcd/seglcd<N>")


@on("ht9b95b", shipped.GDC04212)
def test_a_line(guest, display):
    line = documented("sysfs-class-seglcd", "/sys/class/seglcd/seglcd<N>/line<M>")
    # A line has the font of its own kind only.
    assert line.pop("map_seg14") == line["map_seg7"]
    assert present(guest, f"{display.path}/line0") == line


@each([Spec("ht0610")])
def test_an_ht0610(guest, unit):
    assert present(guest, unit.device) == documented(
        "sysfs-driver-ht0610", "/sys/bus/platform/drivers/ht0610/<device>")
