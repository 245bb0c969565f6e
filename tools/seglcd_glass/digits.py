# SPDX-License-Identifier: GPL-2.0-only
"""Tell the cells that are segments from those that only look so, such as L1 or 24H."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Collection, Iterable, NamedTuple

from . import names
from .glass import Pixel
from .names import BARE, DIGIT_FIRST, LETTER_FIRST, OUTLINE, PREFIXED, Name, Number
from .table import Cell, doubt, refuse

# Letters that all the letterings of 14 and 16 segments use several of.
INNER = frozenset("HIJKLMNQ")
# The partial digits that are in common use: a minus sign, and a leading 1.
STUBS = ({"G"}, {"B", "C"})
# So many segments are no accident.
WHOLE = 4


class Use(NamedTuple):
    pixel: Pixel
    cell: Cell
    name: Name


@dataclass
class Sorted:
    digits: dict[Number, list[Use]] = field(default_factory=dict)
    marks: list[Use] = field(default_factory=list)
    icons: dict[Pixel, Cell] = field(default_factory=dict)
    # Icons that the user may have meant as segments.
    lookalikes: list[Cell] = field(default_factory=list)
    # The H of a digit of 7 segments.
    eighths: list[Cell] = field(default_factory=list)

    def make_icon(self, use: Use, lookalike: bool = False) -> None:
        self.icons[use.pixel] = use.cell
        if lookalike:
            self.lookalikes.append(use.cell)


def letters_of(uses: Iterable[Use]) -> set[str]:
    return {part for use in uses for part in use.name.parts}


def is_starburst(uses: Iterable[Use]) -> bool:
    return len(letters_of(uses) & INNER) > 3


def _by_digit(uses: Iterable[Use]) -> dict[Number, list[Use]]:
    digits: dict[Number, list[Use]] = {}
    for use in uses:
        digits.setdefault(use.name.digit, []).append(use)
    return digits


def _numbered(bare: list[Use]) -> list[Use]:
    """Number letters that have no digit: the next begins where a letter comes again."""
    numbered, seen, value = [], set[str](), 1
    for seg in sorted({use.pixel.seg for use in bare}):
        pin = [use for use in bare if use.pixel.seg == seg]
        if seen & letters_of(pin) & OUTLINE:
            seen, value = set(), value + 1
        seen |= letters_of(pin)
        numbered += [use._replace(name=Name(Number("", value), use.name.parts, DIGIT_FIRST))
                     for use in pin]
    if value > 1:
        doubt([numbered[0].cell], "the segments have no digit's number, so the digits are counted "
              "along the pins from this one; if they run the other way, give --reverse")
    return numbered


def _strays(odd: list[Use], main: dict[Number, list[Use]], prefixed: bool) -> list[Use]:
    """Of the cells that are not in the table's own style, return those that fill no gap."""
    strays, sound = [], set()
    groups = _by_digit(odd)
    lone_bars = sum(letters_of(uses) & OUTLINE == {"G"}
                    for number, uses in groups.items() if number not in main)
    for number, uses in groups.items():
        own, letters = letters_of(main.get(number, [])), letters_of(uses)
        drawn = letters & OUTLINE
        if not own and (len(drawn) >= WHOLE or drawn in STUBS and not prefixed and
                        (drawn != {"G"} or lone_bars == 1)):
            sound |= set(uses)
        elif not own:
            strays += uses
        else:
            strays += [use for use in uses if set(use.name.parts) & own or not (
                set(use.name.parts) <= OUTLINE or is_starburst(main[number]) and
                set(use.name.parts) <= INNER - {"N", "Q"})]
    # If B1 is a step of a bar graph, so is B2.
    series = {use.name.parts for use in strays}
    return [use for use in odd if use.name.parts in series and use not in sound]


def _uses(cells: dict[Pixel, Cell], found: Sorted, outline: Collection[str]) -> list[Use]:
    uses = []
    for pixel, cell in cells.items():
        name = names.parse(cell.text)
        if name:
            uses.append(Use(pixel, cell, name))
        else:
            found.icons[pixel] = cell
    refuse((cell for cell in found.icons.values() if names.pieces(cell.text) and
            all(name.style == DIGIT_FIRST for name in names.pieces(cell.text))),
           "only parts of one digit can share a pixel; keep one, or put it in [ ] for an icon")

    whole = {number.prefix for number, group in
             _by_digit(use for use in uses if use.name.style != BARE).items()
             if len(letters_of(group).intersection(outline)) >= WHOLE}
    bare = [use for use in uses if use.name.style == BARE]
    if not whole and len(letters_of(bare) & OUTLINE) >= len(OUTLINE) - 1:
        return _numbered(bare) + [use for use in uses if use.name.style != BARE]
    repeated = Counter(use.name.parts for use in bare)
    kept = []
    for use in uses:
        if use.name.style == BARE and (use.name.parts in (("DP",), ("COL",)) or
                                       use.name.parts == ("P",) and repeated[("P",)] > 1):
            found.marks.append(use)
        elif use.name.style == BARE or use.name.style == PREFIXED and \
                use.name.digit.prefix not in whole:
            found.make_icon(use, use.name.style == BARE and use.name.parts == ("P",))
        else:
            kept.append(use)
    return kept


def sort(cells: dict[Pixel, Cell], lettered: Collection[str]) -> Sorted:
    """Lettered are the user's own names for segments. A digit keeps its P for its line to judge."""
    found, outline = Sorted(), {*OUTLINE, *lettered, "A1", "A2", "D1", "D2", "G1", "G2"}
    uses = _uses(cells, found, outline)
    found.marks += [use for use in uses if use.name.is_mark and use.name.parts != ("P",)]
    uses = [use for use in uses if not use.name.is_mark or use.name.parts == ("P",)]

    drawn = Counter(use.name.style for use in uses if outline.intersection(use.name.parts))
    own = {PREFIXED, max(DIGIT_FIRST, LETTER_FIRST, PREFIXED, key=drawn.__getitem__)}
    strays = set(_strays([use for use in uses if use.name.style not in own and
                          not use.name.is_mark],
                         _by_digit(use for use in uses if use.name.style in own),
                         drawn[PREFIXED] > 0))
    for use in strays:
        found.make_icon(use, use.name.parts[0] <= "M")
    groups = _by_digit(use for use in uses if use not in strays)
    whole = any(len(letters_of(group)) >= WHOLE for group in groups.values())
    for number, group in groups.items():
        # 10A is a meter's range, where there are real digits.
        lone = whole and len(group) == 1 and letters_of(group) < OUTLINE - {"G"} and (
            len(letters_of(group)) == 1)
        if letters_of(group) & outline - {"P"} and not lone or is_starburst(group):
            found.digits[number] = group
            continue
        for use in group:
            if use.name.is_mark:
                found.marks.append(use)
            else:
                found.make_icon(use, use.name.parts[0] <= "M")
    return found
