# SPDX-License-Identifier: GPL-2.0-only
"""The pins that each controller has."""

from __future__ import annotations

from typing import NamedTuple

from . import GlassError
from .table import Table


class Chip(NamedTuple):
    name: str
    # None on SPI.
    address: int | None
    # The SEG pins at each duty, from the lowest duty up.
    segs: dict[int, range]


HT9B95_SEGS = {4: range(43), 8: range(39)}
HT16LK24_SEGS = {1: range(67), 2: range(67), 3: range(67), 4: range(67), 8: range(4, 67)}

CHIPS = {
    "ht9b92": Chip("ht9b92", 0x3e, {4: range(36)}),
    "ht9b95a": Chip("ht9b95a", 0x3e, {8: range(35)}),
    "ht9b95b": Chip("ht9b95b", 0x3e, HT9B95_SEGS),
    "ht9b95g": Chip("ht9b95g", 0x3e, HT9B95_SEGS),
    "ht16lk24": Chip("ht16lk24", 0x3d, HT16LK24_SEGS),
    "ht16lk24-spi": Chip("ht16lk24", None, HT16LK24_SEGS),
}


def choose_duty(chip: Chip, table: Table, wanted: int | None) -> int:
    """Unless one is wanted, take the lowest duty that has the table's commons."""
    if wanted is None:
        return next((duty for duty in chip.segs if duty > max(table.coms)), max(chip.segs))
    if wanted not in chip.segs:
        raise GlassError(f"--duty: the {chip.name.upper()} has {', '.join(map(str, chip.segs))}")
    return wanted


def check_pins(chip: Chip, duty: int, table: Table) -> None:
    segs = chip.segs[duty]
    for pixel, cell in table.cells.items():
        if pixel.seg not in segs or not 0 <= pixel.com < duty:
            option = "--com-shift" if pixel.seg in segs else "--seg-shift"
            raise cell.error(f"{pixel} is off the chip: at 1/{duty} duty the {chip.name.upper()} "
                             f"has SEG{segs[0]} to SEG{segs[-1]} and COM0 to COM{duty - 1}; "
                             f"{option} renumbers the table")
