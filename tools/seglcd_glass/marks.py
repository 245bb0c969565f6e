# SPDX-License-Identifier: GPL-2.0-only
"""Place the points and colons. Their numbers may be their digits', or merely count them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from . import GlassError
from .digits import Sorted, Use
from .glass import Line, Pixel
from .names import BARE, DIGIT_FIRST, LETTER_FIRST, Name, Number, is_nothing
from .table import Cell, Faults, doubt, listing

NAMING_ADVICE = "name each after the digit on its left, as in 2P and 2COL"


@dataclass
class Row:
    """A line, and what the table and the user call its parts."""

    line: Line
    numbers: list[Number]
    points_before: bool
    # The picture from --shows, cut to 8, . and :
    shows: str | None


class Gap(NamedTuple):
    row: int
    # The index of the digit before it; -1 before the first.
    after: int


class Slot(NamedTuple):
    gap: Gap
    kind: str


@dataclass
class Mark:
    """A point or a colon: one cell, or two for the dots of a colon."""

    uses: list[Use]
    kind: str

    @property
    def name(self) -> Name:
        return self.uses[0].name


Placed = list[tuple[Slot, Mark]]


def _gather(uses: list[Use]) -> list[Mark]:
    marks: dict[object, Mark] = {}
    for use in uses:
        for part in use.name.parts:
            kind = ":" if part == "COL" else "."
            key = (use.name.digit, use.name.style == BARE) if kind == ":" else use
            marks.setdefault(key, Mark([], kind)).uses.append(use)
    found = []
    for mark in marks.values():
        apart = mark.name.style == BARE and len({use.pixel.seg for use in mark.uses}) > 1
        found += [Mark([use], mark.kind) for use in mark.uses] if apart else [mark]
    return found


def _by_pin(pixel: Pixel, rows: list[Row]) -> Gap | None:
    """A mark that shares a pin with one side of a digit is likely on that side."""
    found = []
    for row, each in enumerate(rows):
        for index, digit in enumerate(each.line.digits):
            sides = {name for name, other in digit.segments.items() if other.seg == pixel.seg}
            if sides & {"e", "f"} and not sides & {"b", "c"}:
                found.append(Gap(row, index - 1))
            elif sides:
                found.append(Gap(row, index))
    return found[0] if len(found) == 1 else None


def _by_name(mark: Mark, rows: list[Row]) -> Gap | None:
    if mark.name.style == BARE:
        clock = mark.kind == ":" and [len(row.numbers) for row in rows] == [4]
        return Gap(0, 1) if clock else _by_pin(mark.uses[0].pixel, rows)
    number = mark.name.digit
    prefixes = {each.prefix for row in rows for each in row.numbers if not each.is_adopted}
    # DP2 is the point of D2, unless there is an A2 as well.
    if not number.prefix and "" not in prefixes:
        if len(prefixes) != 1:
            return _by_pin(mark.uses[0].pixel, rows)
        number = number._replace(prefix=min(prefixes))
    for index, row in enumerate(rows):
        if number in row.numbers:
            # A colon goes with the point that is its lower dot.
            point = any(use.name.parts != ("COL",) for use in mark.uses)
            digit = row.numbers.index(number)
            return Gap(index, digit - 1 if row.points_before and point else digit)
    return None


def _is_counted_point(mark: Mark) -> bool:
    return mark.name.style == LETTER_FIRST and mark.kind == "."


def _as_named(marks: list[Mark], rows: list[Row]) -> Placed:
    placed = [(Slot(gap, mark.kind), mark) for mark in marks if (gap := _by_name(mark, rows))]
    # Where even the first digit has a point on its left pin, each is that digit's own.
    shifted = {slot.gap.row for slot, mark in placed
               if mark.name.style == BARE and slot.gap.after < 0 and slot.kind == "."}
    placed = [(Slot(Gap(slot.gap.row, slot.gap.after + 1), ".") if slot.gap.row in shifted and
               mark.name.style == BARE and slot.kind == "." else slot, mark)
              for slot, mark in placed]
    # If P9 has no digit, P1 is likely an icon as well, unless its pin says otherwise.
    if all(_by_name(mark, rows) for mark in marks if _is_counted_point(mark)):
        return placed
    return [(slot, mark) for slot, mark in placed if not _is_counted_point(mark) or
            _by_pin(mark.uses[0].pixel, rows) and not _distance([(slot, mark)], rows)]


def _slots(rows: list[Row]) -> list[Slot]:
    return [Slot(Gap(index, picture[:at].count("8") - 1), char)
            for index, picture in enumerate(row.shows or "" for row in rows)
            for at, char in enumerate(picture) if char != "8"]


def _in_order(marks: list[Mark], slots: list[Slot]) -> Placed:
    """Colons by name take the colons, unless they are too few; the others take what is left."""
    colons = [mark for mark in marks if mark.kind == ":"]
    points = [mark for mark in marks if mark.kind == "."]
    places = [slot for slot in slots if slot.kind == ":"]
    if len(colons) == 2 * len(places):
        colons = [Mark(upper.uses + lower.uses, ":")
                  for upper, lower in zip(colons[::2], colons[1::2])]
    if len(colons) + len(points) != len(slots) or len(colons) > len(places):
        return []
    return [*zip(places, colons),
            *zip([slot for slot in slots if slot not in places[:len(colons)]], points)]


def _distance(placed: Placed, rows: list[Row]) -> int:
    """How far the marks are from the digits whose pins they share, beyond the next gap."""
    gaps = [(slot.gap, _by_pin(mark.uses[0].pixel, rows)) for slot, mark in placed]
    return sum(max(abs(gap.after - near.after) - 1, 0) if gap.row == near.row else 9
               for gap, near in gaps if near)


def _beside(marks: list[Mark], slots: list[Slot], rows: list[Row]) -> Placed:
    """Give each slot a cell from a pin next to it. Earlier cells come first."""
    near = [(_by_pin(mark.uses[0].pixel, rows), mark) for mark in marks]
    placed: Placed = []
    for slot in slots:
        free = [mark for gap, mark in near if (gap == slot.gap or gap is None and
                                               mark.kind == slot.kind == ":") and
                mark.kind in (".", slot.kind) and all(mark is not other for _, other in placed)]
        if not free:
            return []
        placed.append((slot, max(free, key=lambda mark: mark.kind == slot.kind)))
    return placed


def _note_order(placed: Placed, named: Placed) -> None:
    gaps = [slot.gap for slot, mark in placed if mark.kind == "."]
    doubt((mark.uses[0].cell for slot, mark in placed
           if mark.kind == "." and gaps.count(slot.gap) > 1),
          "a point and a colon between the same digits are taken in the order of --shows; "
          "to exchange them, write :. for .: or the reverse")
    moves = {mark.uses[0].cell: (slot.gap.row - was.gap.row, slot.gap.after - was.gap.after,
                                 slot.kind != was.kind)
             for was, mark in named for slot, other in placed
             if other is mark and mark.name.style == DIGIT_FIRST and slot != was}
    # All one gap to the left is only another way to number them.
    if set(moves.values()) - {(0, -1, False)}:
        doubt(moves, "--shows puts these elsewhere than their names say")


def _as_shown(marks: list[Mark], rows: list[Row], icons: dict[Pixel, Cell]) -> Placed:
    slots, named = _slots(rows), _as_named(marks, rows)
    # A point that is the lower dot of a colon does not show apart from it.
    apart = [slot for slot, mark in named if mark.kind == ":" or len(mark.name.parts) == 1]
    if sorted(slots) in (sorted(slot for slot, _ in named), sorted(apart)) and all(
            mark.name.style not in (BARE, LETTER_FIRST) or not _distance([(slot, mark)], rows)
            for slot, mark in named):
        return named

    def wired(mark: Mark) -> Gap:
        return _by_pin(mark.uses[0].pixel, rows) or Gap(len(rows), 0)

    counted = sorted(marks, key=lambda mark: mark.name.digit)
    orders = [placed for order in (counted, sorted(counted, key=wired), counted[::-1])
              if (placed := _in_order(order, slots))]
    if orders:
        placed = min(orders, key=lambda each: _distance(each, rows))
        _note_order(placed, named)
        return placed
    others = [Mark([Use(pixel, cell, Name(Number("", 0), ("DP",), BARE))], ".")
              for pixel, cell in sorted(icons.items())
              if not is_nothing(cell.text) and _by_pin(pixel, rows)]
    placed = (_beside(counted + others, slots, rows) or
              _in_order(sorted(counted + others, key=wired), slots))
    if slots and not placed:
        cells = listing(use.cell for mark in marks or others for use in mark.uses)
        problem = (f"--shows has {len(slots)} points and colons, which the table's marks do not "
                   "match")
        if cells:
            problem += f": {cells}"
        raise GlassError(f"{problem}; {NAMING_ADVICE}, and put icons in [ ]")
    doubt((use.cell for _, mark in placed for use in mark.uses),
          "taken as the marks of --shows, since they share pins with the digits beside those; "
          f"if not, {NAMING_ADVICE}")
    return placed


def _question(row: Row, placed: Placed) -> None:
    """Note the marks of a line whose names leave room for another reading."""
    last = len(row.numbers) - 1
    unsure: list[Mark] = []
    suspect = row.points_before
    for kind in ".:":
        found = {slot.gap.after: mark for slot, mark in placed if slot.kind == kind}
        styles = {mark.name.style for mark in found.values()}
        offsets = {near.after - gap for gap, mark in found.items()
                   if (near := _by_pin(mark.uses[0].pixel, [row]))}
        # One in each gap, or after each digit on that digit's right pin, leaves no choice.
        plain = (sorted(found) == list(range(last)) and offsets <= {0, -1} or
                 len(found) > last and offsets == {0})
        trailing = last in found and not (kind == "." and len(found) > last)
        apart = LETTER_FIRST in styles or any(mark.name.digit not in row.numbers
                                              for mark in found.values())
        if trailing or BARE in styles or apart and not plain:
            unsure += found.values()
            suspect |= trailing or bool(offsets - {0, -1})
    picture = row.line.likeness()
    likelier = _other_reading(row, placed) if suspect else picture
    advice = "say what the glass looks like with --shows"
    if likelier != picture and likelier[-1] not in ".:":
        advice += f", such as --shows {likelier}"
    doubt((use.cell for mark in unsure for use in mark.uses),
          f"placed so that the line is {picture}, but a table may count its marks, or number them "
          f"by the next digit; {advice}")


def _other_reading(row: Row, placed: Placed) -> str:
    """Return the line as the pins suggest it, which is likelier than any fixed example."""
    gaps = [(_by_pin(mark.uses[0].pixel, [row]) or slot.gap, slot) for slot, mark in placed]
    marks = {(max(gap.after, 0), slot.kind) for gap, slot in gaps}
    if len(marks) < len(placed):
        marks = {(slot.gap.after, slot.kind) for slot, _ in placed}
    return "".join(digit.likeness() + "".join(kind for kind in ".:" if (index, kind) in marks)
                   for index, digit in enumerate(row.line.digits))


def place(found: Sorted, rows: list[Row]) -> None:
    """Put the marks on the lines. What finds no place there becomes an icon."""
    marks = _gather(found.marks)
    shown = any(row.shows for row in rows)
    placed = _as_shown(marks, rows, found.icons) if shown else _as_named(marks, rows)
    placed = [(slot, mark) for slot, mark in placed
              if 0 <= slot.gap.after < len(rows[slot.gap.row].numbers)]
    taken: dict[Slot, Mark] = {}
    faults = Faults()
    for slot, mark in sorted(placed, key=lambda each: each[1].name.style == BARE):
        first = taken.setdefault(slot, mark)
        if first is not mark and mark.name.style == BARE and mark.kind == ":":
            first.uses += mark.uses[:2 - len(first.uses)]
        elif (first is not mark and mark.name.style != BARE or
              len(mark.uses) > (2 if slot.kind == ":" else 1)):
            faults.add((use.cell for use in first.uses + mark.uses),
                       "a digit has one point, and a colon of up to two dots; put icons in [ ]")
    gaps: dict[Pixel, Gap] = {}
    faults.add((use.cell for slot, mark in taken.items() for use in mark.uses
                if gaps.setdefault(use.pixel, slot.gap) != slot.gap),
               f"one pixel cannot be in two places; {NAMING_ADVICE}")
    faults.check()
    for slot, mark in taken.items():
        digit = rows[slot.gap.row].line.digits[slot.gap.after]
        (digit.dot if slot.kind == "." else digit.colon).extend(
            sorted(use.pixel for use in mark.uses))
    used = {use.pixel for mark in taken.values() for use in mark.uses}
    spare = {use.pixel: use.cell for use in found.marks if use.pixel not in used}
    doubt(spare.values(), "taken as icons, since " + (
        "--shows has no place for them after a digit" if shown else
        f"no digit is known to come before them; for marks, give --shows, or {NAMING_ADVICE}"))
    found.icons = {pixel: cell for pixel, cell in {**found.icons, **spare}.items()
                   if pixel not in used}
    if not shown:
        for index, row in enumerate(rows):
            _question(row, [each for each in taken.items() if each[0].gap.row == index])
