# SPDX-License-Identifier: GPL-2.0-only
"""Give SEGs and COMs to a table that goes by the addresses and bits of a chip's RAM.

Every chip's RAM is one run of pixels, SEG after SEG from COM0 up, with 8 places
for each at 1/8 duty and otherwise 4. The chips differ in how they cut it up.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, Collection, NamedTuple

from .. import GlassError
from ..chips import Chip
from ..glass import Pixel
from ..table import Cell, Faults, Lanes, Rows, Table, doubt, refuse
from ..wiring import Wiring

Pins = Callable[[int], tuple[int, Collection[int]]]


class Ram(NamedTuple):
    address_bits: int
    # None where bits are sent singly, so that each firmware packs them in its own way.
    top_bit_first: bool | None


# By the data's first-bit
TOP_BIT_FIRST = {"top": True, "bottom": False, "either": None}
IF_SEGS = "if these numbers are SEGs, title them SEG"
IF_BYTES = "if each row is a byte of the RAM, with bit 7 on the left, give --first-bit"


def _ram_of(chip: Chip) -> Ram:
    return Ram(chip.facts["ram"]["address-bits"], TOP_BIT_FIRST[chip.facts["ram"]["first-bit"]])


def _top(table: Table) -> list[Cell]:
    return [table.pins[min(table.pins)]]


def _segs_given(wiring: Wiring) -> bool:
    return bool(wiring.segs) or wiring.seg_shift is not None


def _moved(table: Table, wiring: Wiring, place: Callable[[Pixel], Pixel]) -> tuple[Table, Wiring]:
    """The new numbers are the chip's own, so nothing is left to guess about them."""
    moved, faults = Table(says_seg=True, walked=table.walked), Faults()
    for pixel, cell in table.cells.items():
        moved.add(place(pixel), cell, faults)
    faults.check()
    moved.dash = {place(pixel): cell for pixel, cell in table.dash.items()}
    for row, head in table.pins.items():
        for lane, title in table.coms.items():
            seg, com = place(Pixel(row, lane))
            moved.pins[seg], moved.coms[com] = head, title
    return moved, replace(wiring, seg_shift=wiring.seg_shift or 0, com_shift=wiring.com_shift or 0)


def _by_commons(table: Table, wiring: Wiring, ram: Ram, pins: Pins) -> tuple[Table, Wiring]:
    """Addresses, with the commons named."""
    duty, segs = pins(len(table.coms))
    halves = duty > ram.address_bits and Rows.ADDRESSES in table.rows
    if not halves and (not min(segs) or _segs_given(wiring)):
        if duty <= 4 < ram.address_bits and not _segs_given(wiring):
            doubt(_top(table), "an address of this chip holds two SEGs and these rows one, so "
                               "their numbers are taken as SEGs; if not, give --segs")
        return table, wiring
    if Rows.PINS in table.rows:
        refuse(_top(table), "part of the table goes by SEGs and part by addresses; number it in "
                            "one way")
    if halves and any(seg % 2 != (com - min(table.coms) % 4) // 4 for seg, com in table.cells):
        refuse(_top(table), "on this chip address 2n is SEGn's COM0-3, and 2n+1 its COM4-7; head "
                            f"the columns D0 to D3 for its bits, or {IF_SEGS}")

    def place(pixel: Pixel) -> Pixel:
        return Pixel(pixel.seg // 2 if halves else pixel.seg + min(segs), pixel.com)

    doubt(_top(table), f"taken as an address, of SEG{place(Pixel(min(table.pins), 0)).seg}; "
                       f"{IF_SEGS}")
    return _moved(table, wiring, place)[0], replace(wiring, seg_shift=wiring.seg_shift or 0)


def _unnamed(table: Table, wiring: Wiring, ram: Ram | None, pins: Pins) -> None:
    """Nothing says that this is RAM, so the columns are commons if they can be."""
    duty, segs = pins(len(table.coms))
    unsure = Rows.PINS not in table.rows and not table.common_pins and not wiring.coms
    bytewide = unsure and len(table.coms) == 8
    if ram and unsure and duty > ram.address_bits == len(table.coms) == 4:
        refuse(_top(table), "no commons are named, and these may be SEGs or addresses; title them "
               "SEG or Address")
    if ram and bytewide and (
            duty < 8 or min(table.pins) < min(segs) and not _segs_given(wiring)):
        bit = {True: "7", False: "0", None: "7 if the firmware sends that bit first, or 0 if last"}
        if_pins = "; if it is a pin with 8 commons, give --segs" if duty == 8 else ""
        refuse(_top(table), f"no commons are named, and the rows have 8 cells; {IF_BYTES} "
                            f"{bit[ram.top_bit_first]}{if_pins}")
    if wiring.coms:
        return
    lanes = sorted(table.coms, key=lambda com: table.coms[com][1:])
    order = lanes if table.lanes is Lanes.NUMBERS else sorted(lanes)
    reading = ("no commons are named, so these columns are taken as " +
               ", ".join(f"COM{com}" for com in order) +
               "; if they are wired otherwise, give --coms")
    doubt(table.coms.values(), f"{reading}; {IF_BYTES}" if bytewide else reading)


def _first_bit(table: Table, wiring: Wiring, ram: Ram, width: int) -> int:
    if wiring.first_bit is not None:
        if wiring.first_bit >= width:
            raise GlassError("--first-bit: the table has 4 bits in a row, so give 0 or 3")
        return wiring.first_bit
    if ram.top_bit_first and width >= ram.address_bits:
        return width - 1
    if ram.top_bit_first is False or (table.lanes, width, ram.address_bits) == (
            Lanes.DATA_BITS, 4, 4):
        return 0
    raise GlassError(f"which of the table's {width} bits is COM0 depends on the firmware that it "
                     f"was written for; give --first-bit {width - 1} if that sends the top bit "
                     "first, or --first-bit 0 if the bottom one")


def _by_bits(table: Table, wiring: Wiring, ram: Ram, pins: Pins) -> tuple[Table, Wiring]:
    if not table.by_bits and set(table.coms) not in (set(range(4)), set(range(8))):
        refuse(table.coms.values(), "not the 4 or 8 bits of an address; head the columns as in "
               "bit7 or COM0")
    if len(table.rows) > 1:
        refuse(_top(table), "the parts of the table are numbered in different ways; give each "
                            "column of numbers the same title")
    width = 8 if max(table.coms) > 3 else 4
    rows, = table.rows
    coms_given = bool(wiring.coms) or wiring.com_shift is not None
    if width < ram.address_bits:
        if rows in (Rows.ADDRESSES, Rows.BYTES) and not _segs_given(wiring):
            refuse(_top(table), f"an address of this chip has 8 bits, and the table 4; {IF_SEGS}")
        rows = Rows.PINS
    duty, segs = pins(width)
    in_twos = len({row % 2 for row in table.pins}) == 1
    open_duty = duty > 4 >= pins(4)[0] and (rows is not Rows.PINS or in_twos)
    # Unnamed columns pass for 8 commons in order, and with the top bit first so does a byte.
    as_commons = table.lanes is Lanes.UNTITLED and ram.top_bit_first and wiring.first_bit is None
    if open_duty and not (coms_given or _segs_given(wiring) or as_commons):
        raise GlassError("a byte is two SEGs of glass with 4 commons, or one SEG of glass with 8; "
                         "give --duty 4 or --duty 8")
    seg_bits = 8 if duty > 4 else 4
    if rows is Rows.PINS:
        step = seg_bits
        if width > step and any(row % 2 for row in table.pins):
            refuse(_top(table), "at this duty a byte is two SEGs; number each row by its even one, "
                                "or count the bytes under the title Byte")
    elif rows is Rows.BYTES or width == 8 and not in_twos:
        step = width
    else:
        step = ram.address_bits
    # Where a row is one SEG, the wiring's options speak of the table's own rows and columns.
    whole = step == seg_bits >= width
    start = 0 if rows is Rows.PINS or whole and _segs_given(wiring) else min(segs)
    as_written = whole and coms_given and wiring.first_bit is None
    first = 0 if as_written else _first_bit(table, wiring, ram, width)
    flip = width - 1 if table.lanes is Lanes.UNTITLED and not as_written else 0

    def place(pixel: Pixel) -> Pixel:
        seg, com = divmod(pixel.seg * step + (pixel.com ^ flip ^ first), seg_bits)
        return Pixel(start + seg, com)

    ends = [f"bit {lane ^ flip} is {place(Pixel(min(table.pins), lane))}"
            for lane in sorted((min(table.coms), max(table.coms)), key=lambda lane: -(lane ^ flip))]
    reading = f"the columns are bits of the chip's RAM, so in this row {' and '.join(ends)}"
    if coms_given or _segs_given(wiring):
        reading += ", before the wiring's options"
    if wiring.first_bit is None:
        reading += "; for another order give --first-bit"
    if not as_written:
        doubt(_top(table), reading)
    if open_duty:
        doubt(_top(table), "a byte is taken as one SEG with 8 commons; for two with 4, give "
                           "--duty 4")
    moved, settled = _moved(table, wiring, place)
    if rows is Rows.PINS:
        # The numbers may yet be those of the glass's pins.
        moved.says_seg, moved.common_pins = table.says_seg, table.common_pins
        settled.seg_shift = wiring.seg_shift
    return moved, settled


def to_pins(table: Table, wiring: Wiring, chip: Chip | None, pins: Pins) -> tuple[Table, Wiring]:
    """Return the table by SEGs and COMs, and the wiring that is left to apply to it."""
    ram = _ram_of(chip) if chip else None
    addressed = bool(table.rows & {Rows.ADDRESSES, Rows.BYTES})
    if table.lanes is Lanes.COMMONS:
        if wiring.first_bit is not None:
            raise GlassError("--first-bit is for a table of bits, and this one names its commons")
        if ram and addressed:
            return _by_commons(table, wiring, ram, pins)
    elif table.by_bits or addressed or wiring.first_bit is not None:
        if not ram:
            raise GlassError("the table goes by a chip's RAM; give --chip")
        return _by_bits(table, wiring, ram, pins)
    else:
        _unnamed(table, wiring, ram, pins)
    return table, wiring
