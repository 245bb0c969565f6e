# SPDX-License-Identifier: GPL-2.0-only
"""Give each pin of a table its SEG or COM of the chip."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Collection, Iterable, NamedTuple

from . import GlassError
from .glass import Pixel
from .table import Cell, Table, doubt, refuse


@dataclass
class Wiring:
    """None leaves it to the table."""

    segs: list[int] | None = None
    coms: list[int] | None = None
    seg_shift: int | None = None
    com_shift: int | None = None
    # In a table by bits, the one that is COM0 of a row's first SEG.
    first_bit: int | None = None


class Wired(NamedTuple):
    cells: dict[Pixel, Cell]
    duty: int
    # The chip's number for each of the table's that is in use.
    segs: dict[int, int]
    coms: dict[int, int]

    def __str__(self) -> str:
        def spelled(kind: str, wired: dict[int, int]) -> str:
            chips, own = ranges(wired.values()), ranges(wired)
            return f"{kind}{chips}" if own == chips else f"{kind}{chips} (the table's {own})"

        return f"{spelled('SEG', self.segs)}, {spelled('COM', self.coms)}"


def ranges(numbers: Iterable[int]) -> str:
    """Spell numbers as the options take them: 0-3,8,7-5."""
    runs: list[list[int]] = []
    for number in numbers:
        step = number - runs[-1][-1] if runs else 0
        if abs(step) == 1 and (len(runs[-1]) == 1 or runs[-1][-1] - runs[-1][-2] == step):
            runs[-1].append(number)
        else:
            runs.append([number])
    return ",".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)


def _listed(option: str, given: list[int], *choices: Collection[int]) -> dict[int, int]:
    """The list may leave out the pins that drive nothing, or not."""
    if len(set(given)) < len(given):
        raise GlassError(f"{option}: a number is listed twice")
    for pins in choices:
        if len(pins) == len(given):
            return dict(zip(sorted(pins), given))
    raise GlassError(f"{option} lists {len(given)}, and the table has {len(choices[0])}: "
                     f"{ranges(sorted(choices[0]))}")


def _coms(table: Table, wiring: Wiring) -> dict[int, int]:
    if wiring.coms:
        return _listed("--coms", wiring.coms, table.coms, {pixel.com for pixel in table.cells})
    shift, first = wiring.com_shift, min(table.coms)
    if shift is None and first:
        shift = -first
        doubt([table.coms[first]], "the chip counts its commons from 0, so this is taken as its "
              "COM0; if they are wired otherwise, give --coms")
    return {com: com + (shift or 0) for com in table.coms}


def _segs(table: Table, wiring: Wiring, usable: Collection[int]) -> dict[int, int]:
    used = sorted({pixel.seg for pixel in table.cells})
    if wiring.segs:
        return _listed("--segs", wiring.segs, used, table.pins)
    packed = sorted(usable)[:len(used)]
    if wiring.seg_shift is None and not table.says_seg and len(packed) == len(used) and (
            table.common_pins and used[0] or used[0] == 1 and used[-1] not in usable):
        doubt([table.pins[used[0]]], f"the table numbers the pins of the glass, so pins "
              f"{ranges(used)} are taken as SEG{ranges(packed)}; if they are wired otherwise, "
              "give --segs")
        return dict(zip(used, packed))
    shift = wiring.seg_shift or 0
    if wiring.seg_shift is None and wiring.com_shift is None and 0 not in table.coms and (
            min(table.pins) == 1):
        shift = -1
        doubt([table.pins[1]], "the pins count from 1 as the commons do, so this is taken as the "
              "chip's SEG0; if they are wired otherwise, give --segs")
    elif wiring.seg_shift is None and min(table.pins) == 1:
        doubt([table.pins[1]], "the table starts at 1, which is taken as the chip's SEG1; give "
              f"--seg-shift -{used[0]} if pin {used[0]} is wired to SEG0")
    if not table.says_seg:
        pins = sorted(table.pins)
        gaps = [table.pins[pin] for before, pin in zip(pins, pins[1:])
                if not table.common_pins and pin - before == len(table.coms) + 1 > 2]
        doubt([*gaps,
               *(cell for pin, cell in table.common_pins.items() if used[0] < pin < used[-1])],
              "the commons' own pins seem to leave a gap in the SEGs; to close it, give --segs "
              f"{ranges(range(used[0] + shift, used[0] + shift + len(used)))} and no --seg-shift")
    return {pin: pin + shift for pin in table.pins}


def _check_fit(headings: dict[int, Cell], wired: dict[int, int], used: set[int],
               have: Collection[int], kind: str) -> None:
    way = (f"--{kind.lower()}s {ranges(sorted(have)[:len(used)])} wires the table's in order"
           if len(used) <= len(have) else f"the table needs {len(used)}")
    refuse((headings[number] for number in used if wired[number] not in have),
           f"off the chip, which has {kind}{ranges(sorted(have))} at this duty; {way}")


def wire(table: Table, wiring: Wiring, chip: Callable[[int], tuple[int, Collection[int]]]) -> Wired:
    """Given a number of commons, the chip answers with its duty and the SEGs that it then has."""
    coms = _coms(table, wiring)
    duty, usable = chip(max(coms.values()) + 1)
    _check_fit(table.coms, coms, {pixel.com for pixel in table.cells}, range(duty), "COM")
    segs = _segs(table, wiring, usable)
    _check_fit(table.pins, segs, {pixel.seg for pixel in table.cells}, usable, "SEG")
    cells = {Pixel(segs[pixel.seg], coms[pixel.com]): cell for pixel, cell in table.cells.items()}
    for pixel, cell in table.dash.items():
        if segs.get(pixel.seg, -1) in usable and coms.get(pixel.com, -1) in range(duty):
            cells[Pixel(segs[pixel.seg], coms[pixel.com])] = cell
    return Wired(cells, duty, {pin: segs[pin] for pin in sorted({at.seg for at in table.cells})},
                 {com: coms[com] for com in sorted({at.com for at in table.cells})})
