# SPDX-License-Identifier: GPL-2.0-only
"""Read a grid of pins by commons.

The code speaks of a grid with the commons along the top and a row for each
pin; lanes has turned it so. Long ones come in parts, below or beside each
other, each with its own headings.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field
from typing import Iterable, Iterator

from .. import GlassError
from ..glass import Pixel
from ..names import is_nothing, is_segment, is_surely_segment, pieces
from ..table import EMPTY, Cell, Faults, Rows, Table, doubt, refuse
from . import lanes
from .headings import com_number, is_common, pin_number, rows_titled
from .lanes import Row

# How many columns on either side of the commons can number the pins.
REACH = 6
# Beyond this a number is something else, such as an index in binary.
MAX_PIN = 100


@dataclass
class Part:
    heading: Row
    # The common of each lane.
    coms: dict[int, int]
    # The other columns that may belong to it, nearest first.
    sides: list[int]
    body: list[Row] = field(default_factory=list)

    def elements(self, row: Row) -> dict[int, Cell]:
        return {self.coms[column]: cell for column, cell in row.items() if column in self.coms}


def _groups(heading: Row, faults: Faults) -> list[dict[int, int]]:
    """Split a heading into the parts that stand side by side."""
    groups: list[dict[int, int]] = []
    last, apart = 0, True
    for column, cell in heading.items():
        number = com_number(cell.text)
        if number is None:
            apart |= bool(re.match("SEG|PIN", cell.text, re.I))
            if re.fullmatch("C[O0][MN].?[0-9]|CO?[0-9]", cell.text, re.I):
                faults.add([cell], "write a common as COM0, COM1...")
            continue
        if not apart and number in groups[-1].values() and column == last + 1:
            faults.add([cell], "this common is in the heading twice; mend that, or if this is no "
                               "table of pins by commons, see --help for one; head the columns of "
                               "bytes bit7 to bit0")
        if apart or number in groups[-1].values():
            groups.append({})
        groups[-1][column] = number
        last, apart = column, False
    faults.check()
    return groups


def _parts(heading: Row, body: list[Row], faults: Faults) -> list[Part]:
    filled = sorted({column for row in body for column in row})
    groups = _groups(heading, faults)
    # Between two parts, the numbers belong to the one that has none on its other side.
    trailing = not filled or filled[0] >= min(groups[0])
    parts, owners = [], {}
    for index, coms in enumerate(groups):
        start = bisect_left(filled, max(groups[index - 1]) + 1) if index else 0
        first, stop = bisect_left(filled, min(coms)), bisect_left(filled, max(coms) + 1)
        end = bisect_left(filled, min(groups[index + 1])) if groups[index + 1:index + 2] else None
        before, after = filled[max(start, first - REACH):first], filled[stop:stop + REACH]
        after = after[:end and end - stop]
        if trailing:
            sides = after
        elif len(groups) == 1:
            sides = before[::-1] + after
        else:
            sides = before[::-1]
        parts.append(Part(heading, coms, sides))
        owners.update(dict.fromkeys([*coms, *sides], parts[-1]))
    for row in body:
        for part in {id(owners[column]): owners[column] for column in row
                     if column in owners}.values():
            part.body.append({column: row[column] for column in [*part.sides, *part.coms]
                              if column in row})
    return parts


def _all_parts(rows: list[Row], faults: Faults) -> Iterator[Part]:
    starts = lanes.headings(rows)
    for start, stop in zip(starts, starts[1:] + [len(rows)]):
        # A heading may have further rows, above or below.
        above, first = rows[start - 1] if start else {}, min(lanes.commons(rows[start]))
        heading = {**{column: cell for column, cell in above.items()
                      if re.search("(?i)SEG|PIN", cell.text) and pin_number(cell.text) is None and
                      column < first}, **rows[start]}
        yield from _parts(dict(sorted(heading.items())), rows[start + 1:stop], faults)


def _title(part: Part, column: int | None) -> str:
    return " ".join(row[column].text for row in [part.heading, *part.body[:8]] if column in row)


def _says_seg(part: Part, column: int) -> bool:
    return bool(re.search("SEG(?!MENTS)", _title(part, column), re.I))


def _pin_column(part: Part, by_pin: bool) -> int | None:
    """Choose among the columns that number most rows: one marked SEG, else the nearest."""
    held = ([row for row in part.body if any(is_segment(cell.text)
                                             for cell in part.elements(row).values())] or
            [row for row in part.body if part.elements(row)] or part.body)

    def numbers(column: int) -> int:
        return len({pin_number(row[column].text) for row in held if column in row}
                   .intersection(range(MAX_PIN)))

    def rank(column: int) -> tuple[bool, bool]:
        title = part.heading[column].text.upper() if column in part.heading else ""
        glass = "PIN" in title and not re.search("MCU|PORT|IC|CHIP|DRIVER", title)
        return _says_seg(part, column) != by_pin, glass

    numbered = [column for column in part.sides if 2 * numbers(column) >= len(held) > 0]
    chosen = max(numbered, key=rank) if numbered else None
    if len(numbered) > 1 and chosen is not None and not by_pin and not _says_seg(part, chosen):
        doubt((held[0][column] for column in numbered if column in held[0]),
              f"each may number the pins; the ones of {held[0].get(chosen, 'another')} are taken, "
              "and a title SEG would choose")
    return chosen


def _read_part(table: Table, part: Part, pin_column: int | None, faults: Faults) -> list[Cell]:
    """Return the cells that are in the lanes, but in no row of the table."""
    left_out: list[Cell] = []
    started = ended = False
    for column, com in part.coms.items():
        table.coms.setdefault(com, part.heading[column])
    for row in part.body:
        found = part.elements(row)
        named = [cell for cell in found.values() if not is_nothing(cell.text)]
        own = [cell for cell in named if is_common(cell.text)]
        if pin_column is None:
            started |= any(is_segment(cell.text) for cell in named)
            head, pin = next(iter(row.values())), len(table.pins) if named and started else None
        else:
            head = row.get(pin_column, EMPTY)
            pin = pin_number(head.text)
        # After the titles of some other table, only segments show that this one goes on.
        ended &= not any(is_segment(cell.text) and len(cell.text) > 1 for cell in named)
        if ended:
            left_out += named
        elif own or is_common(head.text):
            if pin is not None and pin_column is not None:
                table.common_pins[pin] = own[0]
            if len(own) < len(named) and own:
                faults.add(own, "a pin cannot be a common and drive elements too")
        elif pin is not None:
            started = True
            table.pins.setdefault(pin, head)
            for com, cell in found.items():
                table.add(Pixel(pin, com), cell, faults)
        elif any(is_surely_segment(cell.text) for cell in named):
            if head.text:
                faults.add([head], "not a SEG number (6 or SEG6); put # before a remark")
            else:
                faults.add(named, "no SEG number is given")
        elif started and named:
            left_out += named
            if head.text:
                left_out.append(head)
            ended = len(row) > 1 and len(part.coms) > 1
    return left_out


def _check_sides(part: Part, pin_column: int | None, faults: Faults) -> None:
    """A mistyped heading or a slipped cell must not lose an element quietly."""
    counts = Counter(column for row in part.body for column in row)
    for row in part.body:
        if pin_column not in row or not part.elements(row):
            continue
        slipped = max(part.coms) + 1
        faults.add((cell for column, cell in row.items()
                    if column in part.sides and column != pin_column and (
                        column == slipped and column not in part.heading and
                        2 * counts[column] < len(part.body) and not is_nothing(cell.text) and
                        cell.text[0] not in "#/(<" or
                        is_surely_segment(cell.text) and 2 * counts[column] > len(part.body) and
                        column in (slipped, min(part.coms) - 1))),
                   "no heading COM0, COM1... is given; write one, or remove the cell")


def _read(rows: list[Row], by_pin: bool) -> tuple[Table, list[Cell]]:
    table, faults = Table(), Faults()
    parts = [(part, _pin_column(part, by_pin)) for part in _all_parts(rows, faults)]
    if any(column is not None for _, column in parts):
        # What is neither numbered nor holds a segment is some other table that names the commons.
        parts = [(part, column) for part, column in parts if column is not None or any(
            is_surely_segment(cell.text) for row in part.body for cell in row.values())]
        refuse((part.heading[min(part.coms)] for part, column in parts if column is None),
               "found no SEG numbers (6 or SEG6) for this common")
    left_out = []
    for part, column in parts:
        left_out += _read_part(table, part, column, faults)
        _check_sides(part, column, faults)
        table.says_seg |= column is not None and _says_seg(part, column)
        table.rows.add(rows_titled(_title(part, column)))
        faults.add((part.heading[side] for side in part.sides
                    if column is None and side in part.heading and
                    rows_titled(part.heading[side].text) is Rows.ADDRESSES),
                   "cannot read these addresses; write them as in 10, 0x0A or 0AH")
        table.guessed |= column is None
    faults.check()
    drawn = Counter(pixel.com for pixel, cell in table.cells.items()
                    if is_segment(cell.text) and len(pieces(cell.text)) == 1)
    # Any column of names would pass for static glass.
    if table.guessed and drawn and 4 * max(drawn.values()) >= 3 * sum(drawn.values()):
        raise lanes.NoGrid()
    if table.guessed:
        doubt(list(table.pins.values())[:1], "the pins have no numbers, so they are taken in order "
              "from this one; if they are wired otherwise, give --segs")
    return table, left_out


def report_lost(cells: list[Cell], taken: Iterable[Cell]) -> None:
    """A title may mention a segment or two. More mean that the table was not understood."""
    known = {(name.digit, name.parts) for cell in taken for name in pieces(cell.text)}
    lost = [cell for cell in cells if is_surely_segment(cell.text) and
            pieces(cell.text)[0][:2] not in known]
    if len({cell.text for cell in lost}) > 3:
        refuse(lost, "under no heading COM0, COM1... or with no SEG number; mend the headings, or "
                     "put # before a remark")
    doubt(lost, "outside the table, and left out")


def parse(cells: list[Cell], by_pin: bool) -> Table:
    rows, guessed = lanes.arrange(cells)
    try:
        table, left_out = _read(rows, by_pin)
    except GlassError as error:
        if guessed and not isinstance(error, lanes.NoGrid):
            raise lanes.NoGrid(f"; without a heading:\n  {error}") from None
        raise
    if guessed:
        table.guessed, table.lanes = True, guessed
    doubt(left_out, "outside the table, and left out")
    report_lost(cells, table.cells.values())
    return table
