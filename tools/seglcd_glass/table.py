# SPDX-License-Identifier: GPL-2.0-only
"""Find the headings of a pin table, and so the pixel of each cell.

The code speaks of a table with the commons along the top and a row for each
SEG. One that is the other way round is turned first. Long tables come in
parts, below or beside each other, each with its own headings.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from . import GlassError, encoding, note, sheet
from .glass import Pixel
from .names import com_number, is_common, is_nothing, seg_number
from .sheet import Cell

Row = dict[int, Cell]


@dataclass
class Table:
    cells: dict[Pixel, Cell] = field(default_factory=dict)
    segs: dict[int, Cell] = field(default_factory=dict)
    coms: dict[int, Cell] = field(default_factory=dict)
    # A cell that names a common: the table numbers the pins of the glass.
    common_pin: Cell | None = None

    def shifted(self, seg_shift: int | None, com_shift: int | None) -> Table:
        """Renumber the pins. None is no shift, unless one is plainly needed."""
        if com_shift is None and 0 not in self.coms:
            first = min(self.coms)
            raise self.coms[first].error(
                f"the chip's commons count from COM0; give --com-shift -{first} if this one is "
                "wired to COM0, or --com-shift 0 if the numbers are the chip's")
        first = min(pixel.seg for pixel in self.cells)
        if seg_shift is None and first:
            advice = f"give --seg-shift -{first} if pin {first} is wired to SEG0"
            if self.common_pin:
                raise self.common_pin.error(
                    "the table numbers the pins of the glass; add a heading SEG with the chip's "
                    f"numbers, or {advice} and the rest follow")
            if min(self.segs) == 1:
                note(f"the table starts at 1, which is taken as the chip's SEG1; {advice}")
        seg, com = seg_shift or 0, com_shift or 0
        return Table({Pixel(at.seg + seg, at.com + com): cell for at, cell in self.cells.items()},
                     {number + seg: cell for number, cell in self.segs.items()},
                     {number + com: cell for number, cell in self.coms.items()})


def _rows(cells: list[Cell], turned: bool) -> list[Row]:
    rows: dict[int, Row] = {}
    for cell in cells:
        row, column = (cell.column, cell.row) if turned else (cell.row, cell.column)
        rows.setdefault(row, {})[column] = cell
    return [rows[row] for row in sorted(rows)]


def _commons(row: Row) -> dict[int, int]:
    numbers = {column: com_number(cell.text) for column, cell in row.items()}
    return {column: number for column, number in numbers.items() if number is not None}


def _fit(rows: list[Row]) -> tuple[int, int]:
    """Rate an orientation: by its widest heading, and for static glass by its SEGs."""
    top = max(range(len(rows)), key=lambda index: len(set(_commons(rows[index]).values())))
    commons = _commons(rows[top])
    return (len(set(commons.values())),
            sum(seg_number(cell.text) is not None
                for row in rows[top + 1:] for column, cell in row.items() if column < min(commons)))


def _is_heading(row: Row, static: bool) -> bool:
    commons = _commons(row)
    if static and commons:
        corner = row.get(min(commons) - 1)
        return not corner or seg_number(corner.text) is None
    return len(set(commons.values())) > 1


def _groups(heading: Row) -> list[dict[int, int]]:
    """Split a heading into the parts that stand side by side."""
    groups: list[dict[int, int]] = []
    last = 0
    for column, number in _commons(heading).items():
        if not groups or any(between in heading for between in range(last + 1, column)):
            groups.append({})
        elif number in groups[-1].values():
            if column == last + 1:
                raise heading[column].error("this common is in the heading twice")
            groups.append({})
        groups[-1][column] = number
        last = column
    return groups


def _seg_column(heading: Row, body: list[Row], columns: list[int], first: int) -> int:
    """Choose among columns of numbers: one marked SEG, else the nearest to the commons."""
    numbered = [column for column in columns
                if any(column in row and seg_number(row[column].text) is not None for row in body)]
    if not numbered:
        raise heading[first].error("found no SEG numbers (6 or SEG6) for this common")

    def marked(column: int) -> bool:
        texts = [row[column].text.upper() for row in body if column in row]
        corner = heading[column].text.upper() if column in heading else ""
        return corner == "SEG" or any(re.fullmatch("SEG.?[0-9]+", text) for text in texts)

    return max(numbered, key=lambda column: (marked(column), -abs(column - first)))


def _read_row(table: Table, row: Row, seg_column: int, commons: dict[int, int]) -> None:
    found = {com: row[column] for column, com in commons.items()
             if column in row and not is_nothing(row[column].text)}
    head = row.get(seg_column)
    seg = seg_number(head.text) if head else None
    pins = [cell for cell in found.values() if is_common(cell.text)]
    if pins:
        if len(pins) < len(found):
            raise pins[0].error("a pin cannot be a common and drive elements too")
        if seg is not None:
            table.common_pin = table.common_pin or pins[0]
        return
    if not head or seg is None:
        if found and head:
            raise head.error("not a SEG number (6 or SEG6); put # before a remark")
        if found:
            raise next(iter(found.values())).error("this cell has no SEG number")
        return
    table.segs.setdefault(seg, head)
    for com, cell in found.items():
        first = table.cells.setdefault(Pixel(seg, com), cell)
        if first is not cell:
            raise head.error(f"{Pixel(seg, com)} was given before, at {first.place}")


def _read_part(table: Table, heading: Row, body: list[Row]) -> None:
    columns = sorted({column for row in body for column in row})
    groups = _groups(heading)
    known: set[int] = set()
    end = 0
    for commons in groups:
        before = [column for column in columns if end < column < min(commons)]
        end = max(commons)
        if commons is not groups[0] and not any(column in commons for column in columns):
            continue
        after = [column for column in columns if column > end and len(groups) == 1]
        seg_column = _seg_column(heading, body, before or after, min(commons))
        for column, com in commons.items():
            table.coms.setdefault(com, heading[column])
        for row in body:
            _read_row(table, row, seg_column, commons)
        known.update(commons, [seg_column])
        if commons is groups[0]:
            # A title's cells come here when the table is turned.
            known.update(column for column in before if column < seg_column)

    # A mistyped heading or a slipped cell must not lose an element quietly.
    for column, cell in heading.items():
        if re.fullmatch("C[O0]?[MN]?.?[0-9]", cell.text, re.I) and com_number(cell.text) is None:
            raise cell.error("write a common as COM0, COM1...")
    for row in body:
        for column, cell in row.items():
            title = heading[column].text if column in heading else ""
            if not (column in known or is_nothing(cell.text) or
                    re.match("PIN|NOTE|REMARK|COMMENT|备注", title, re.I)):
                raise cell.error("this cell has no heading COM0, COM1...")


def parse(text: str, may_be_empty: bool = False) -> Table:
    cells = sheet.cells(text)
    if not any(com_number(cell.text) is not None for cell in cells):
        raise GlassError("found no heading COM0, COM1... with a heading of SEG numbers across it")
    rows = max(_rows(cells, False), _rows(cells, True), key=_fit)
    static = _fit(rows)[0] == 1
    if [row for row in rows if _is_heading(row, static)] == rows[-1:]:
        rows.reverse()
    starts = [index for index, row in enumerate(rows) if _is_heading(row, static)]
    table = Table()
    for start, stop in zip(starts, starts[1:] + [len(rows)]):
        if stop > start + 1:
            _read_part(table, rows[start], rows[start + 1:stop])
    if not (table.segs if may_be_empty else table.cells):
        raise GlassError("the table names no element")
    return table


def read(path: str, codec: str | None = None) -> Table:
    text, guess = encoding.decode(encoding.read_bytes(path), codec)
    table = parse(text)
    foreign = [cell for cell in table.cells.values() if not cell.text.isascii()]
    if guess and foreign:
        note(f"{foreign[0].place}: read as {foreign[0].text!r}, in {guess}; "
             "if that is wrong, give --encoding")
    return table
