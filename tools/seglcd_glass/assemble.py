# SPDX-License-Identifier: GPL-2.0-only
"""Gather the cells of a table into digits, lines, icons and bar graphs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from . import GlassError, names, note
from .glass import SEGMENTS, Digit, Glass, Icon, Line, Pixel
from .sheet import Cell

# The limits of the drivers.
MAX_LINES = 16
MAX_DIGITS = 72

INNER = set("hijklm")
HALVES = {"a": ("a1", "a2"), "d": ("d1", "d2"), "g": ("g1", "g2")}


@dataclass
class Layout:
    """What a pin table cannot say."""

    lines: list[tuple[str, list[int]]] = field(default_factory=list)
    bars: list[tuple[str, list[str]]] = field(default_factory=list)
    reverse: bool = False
    points_before: bool = False
    letters: dict[str, str] | None = None


class Use(NamedTuple):
    pixel: Pixel
    cell: Cell


def _as_icon(cell: Cell) -> str:
    return f"if it is an icon, write [{cell.text}]"


class Inventory:
    """The elements named so far. It refuses one that is named twice."""

    def __init__(self, letters: dict[str, str] = names.OWN_LETTERS) -> None:
        self.letters = letters
        self.digits: dict[int, dict[str, list[Use]]] = {}
        self.icons: dict[str, Use] = {}
        self.bare_colons: list[Use] = []

    def add(self, pixel: Pixel, cell: Cell) -> None:
        use = Use(pixel, cell)
        try:
            if cell.text == names.UNANSWERED:
                raise GlassError("the walk has not come this far; finish it, or write -")
            element = names.element(cell.text, self.letters)
            if element:
                self.add_element(element, use)
            elif names.is_bare_colon(cell.text):
                self.bare_colons.append(use)
            else:
                self.add_icon(use)
        except GlassError as error:
            raise cell.error(str(error)) from None

    def add_element(self, element: names.Element, use: Use) -> None:
        parts = self.digits.setdefault(element.digit, {})
        for part in element.parts:
            rivals = [part, *HALVES.get(part, ()), *([part[0]] if part[-1] in "12" else [])]
            earlier = [other for rival in rivals for other in parts.get(rival, [])]
            # Each dot of a colon may have a pixel of its own.
            if len(earlier) > (part == "colon"):
                raise GlassError(f"{names.Element(element.digit, (part,))} is already at "
                                 f"{earlier[0].cell.place} ({earlier[0].pixel})")
            parts.setdefault(part, []).append(use)

    def add_icon(self, use: Use) -> None:
        label = names.label(use.cell.text)
        first = self.icons.setdefault(label, use)
        if first is not use:
            raise GlassError(f"the icon {label} is already at {first.cell.place} ({first.pixel}); "
                             "number the steps of a bar graph, and join them with --bar")


def _lettering(cells: dict[Pixel, Cell]) -> dict[str, str]:
    used = {re.sub("[-_ 0-9]", "", cell.text.upper()) for cell in cells.values()
            if re.search("[0-9]", cell.text)}
    if used >= set("HJKLMN") and "I" not in used:
        note("the table has no I: taking H J K as the upper and L M N as the lower inner segments, "
             "each from left to right; if the drawing differs, give --letters")
        return names.LETTERS_WITHOUT_I
    return names.OWN_LETTERS


def _settle_strays(found: Inventory) -> None:
    """Deal with names that only look like parts of a digit, such as 24H."""
    starburst = any(len(INNER & set(parts)) > 3 for parts in found.digits.values())
    for number, parts in list(found.digits.items()):
        uses = [use for part in parts.values() for use in part]
        if set(parts) <= {"dot", "colon"}:
            raise uses[0].cell.error(f"there is no digit {number}; a point or colon has the number "
                                     f"of the digit before it; {_as_icon(uses[0].cell)}")
        if set(parts) <= INNER and len(parts) <= 3:
            del found.digits[number]
            for use in uses:
                found.add(use.pixel, use.cell._replace(text=f"[{use.cell.text}]"))
        elif INNER & set(parts) and not starburst:
            cell = parts[min(INNER & set(parts))][0].cell
            raise cell.error(f"digit {number} has 7 segments, A to G; if this is its point, write "
                             f"{number}P; {_as_icon(cell)}; for other letters give --letters")

    for use in found.icons.values():
        match = re.fullmatch("([0-9]+)[N-Z]", use.cell.text, re.I)
        parts = found.digits.get(int(match[1]), {}) if match else {}
        if INNER & set(parts) and not {"g1", "g2", *INNER} <= set(parts):
            raise use.cell.error("not one of the segment letters A to M; give the table's "
                                 f"lettering with --letters; {_as_icon(use.cell)}")


def _line_numbers(found: Inventory, layout: Layout) -> list[tuple[str, list[int]]]:
    lines = layout.lines or ([("", sorted(found.digits))] if found.digits else [])
    if len(lines) > MAX_LINES or any(len(numbers) > MAX_DIGITS for _, numbers in lines):
        raise GlassError(f"--line: a display has up to {MAX_LINES} lines of {MAX_DIGITS} digits")
    listed = [number for _, numbers in lines for number in numbers]
    for number in listed:
        if number not in found.digits:
            raise GlassError(f"--line: the table has no digit {number}")
        if listed.count(number) > 1:
            raise GlassError(f"--line: digit {number} is listed twice")
    for number, parts in found.digits.items():
        if number not in listed:
            raise next(iter(parts.values()))[0].cell.error(f"digit {number} is in no --line")
    return [(label, numbers[::-1] if layout.reverse else numbers) for label, numbers in lines]


def _place_bare_colon(found: Inventory, lines: list[tuple[str, list[int]]]) -> None:
    """A colon without a number has one likely place only on a clock."""
    clock = [len(numbers) for _, numbers in lines] == [4]
    for use in found.bare_colons:
        if not clock:
            raise use.cell.error("say which digit the colon follows, as in 2COL")
        found.add(use.pixel, use.cell._replace(text=f"{lines[0][1][1]}COL"))
        note(f"{use.cell.place}: taking the colon to be in the middle of the four digits")


def _kind(parts: set[str]) -> int:
    if parts & {*HALVES["a"], *HALVES["d"]}:
        return 16
    return 14 if parts & {*HALVES["g"], *INNER} else 7


def _digit(number: int, parts: dict[str, list[Use]], kind: int) -> Digit:
    if kind > 7 and _kind(set(parts)) == 7 and set(parts) >= set(SEGMENTS[7]):
        raise parts["g"][0].cell.error(f"digit {number} has 7 segments and others in its line have "
                                       f"{kind}; give it a line of its own with --line")
    digit = Digit(dot=[use.pixel for use in parts.get("dot", [])],
                  colon=sorted(use.pixel for use in parts.get("colon", [])))
    for name in SEGMENTS[kind]:
        # An undivided a, d or g stands for both of its halves.
        uses = parts.get(name) or parts.get(name[0])
        if uses:
            digit.segments[name] = uses[0].pixel
    lacking = [name for name in SEGMENTS[kind] if name not in digit.segments]
    if lacking and digit.likeness() == "8":
        note(f"digit {number} lacks {' '.join(lacking)}, and shows only characters that do without")
    return digit


def _line(found: Inventory, label: str, numbers: list[int], points_before: bool) -> Line:
    kind = _kind({part for number in numbers for part in found.digits[number]})
    digits = [_digit(number, found.digits[number], kind) for number in numbers]
    if points_before:
        if digits[0].dot:
            cell = found.digits[numbers[0]]["dot"][0].cell
            raise cell.error(f"no digit comes before this point; {_as_icon(cell)}")
        for digit, following in zip(digits, digits[1:] + [Digit()]):
            digit.dot = following.dot
    return Line(label, kind, digits)


def _natural(label: str) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split("([0-9]+)", label)]


def _icons(found: Inventory, bars: list[tuple[str, list[str]]]) -> list[Icon]:
    free = {label: found.icons[label] for label in sorted(found.icons, key=_natural)}
    icons = []
    for label, steps in bars:
        steps = steps or [name for name in free
                          if re.fullmatch(f"{re.escape(label)}[-_]?[0-9]+", name)]
        if not steps:
            raise GlassError(f"--bar: the table has no icons {label}1, {label}2...")
        for step in steps:
            if step not in free or steps.count(step) > 1:
                raise GlassError(f"--bar: the icon {step} is " +
                                 ("listed twice" if step in found.icons else "not in the table"))
        icons.append(Icon(label, [free.pop(step).pixel for step in steps]))
    icons += [Icon(label, [use.pixel]) for label, use in free.items()]
    labels = [icon.label for icon in icons]
    for label, _ in bars:
        if labels.count(label) > 1:
            raise GlassError(f"--bar: another icon is called {label}")
    return icons


def assemble(cells: dict[Pixel, Cell], layout: Layout) -> Glass:
    found = Inventory(layout.letters or _lettering(cells))
    for pixel, cell in sorted(cells.items(), key=lambda item: (item[1].row, item[1].column)):
        found.add(pixel, cell)
    _settle_strays(found)
    lines = _line_numbers(found, layout)
    _place_bare_colon(found, lines)
    return Glass([_line(found, label, numbers, layout.points_before) for label, numbers in lines],
                 _icons(found, layout.bars))
