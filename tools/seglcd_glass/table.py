# SPDX-License-Identifier: GPL-2.0-only
"""A pin table in its own numbers, and how messages point into it."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Iterable, NamedTuple

from . import GlassError, note
from .glass import Pixel

# More than any chip has pixels.
MAX_LISTED = 600


class Cell(NamedTuple):
    """Rows and columns count from 1, as in an editor."""

    text: str
    row: int
    column: int
    # What the file has, if the text was made up.
    written: str = ""

    def __str__(self) -> str:
        text = self.written or self.text
        text = text if len(text) <= 40 else text[:37] + "..."
        return f"row {self.row}, column {self.column}: {text!r}"


EMPTY = Cell("", 0, 0)


def listing(cells: Iterable[Cell]) -> str:
    found = sorted(set(cells), key=lambda cell: (cell.row, cell.column))
    text = "; ".join(map(str, found[:MAX_LISTED]))
    if len(found) > MAX_LISTED:
        text += f"; and {len(found) - MAX_LISTED} more"
    return text


def doubt(cells: Iterable[Cell], reading: str) -> None:
    """Say how these cells were read, if there are any."""
    if named := listing(cells):
        note(f"{named}: {reading}")


class Faults:
    """Gathers what is wrong, so that one message can name it all."""

    def __init__(self) -> None:
        self.cells: dict[str, list[Cell]] = {}

    def add(self, cells: Iterable[Cell], problem: str) -> None:
        for cell in cells:
            self.cells.setdefault(problem, []).append(cell)

    def check(self, error: type[GlassError] = GlassError) -> None:
        if self.cells:
            raise error("\n  ".join(f"{listing(cells)}: {problem}"
                                    for problem, cells in self.cells.items()))


def refuse(cells: Iterable[Cell], problem: str) -> None:
    """Raise an error if there are any cells."""
    faults = Faults()
    faults.add(cells, problem)
    faults.check()


class Rows(Enum):
    """What a table's titles say that its pins' numbers are."""

    UNTITLED = auto()
    PINS = auto()
    ADDRESSES = auto()
    BYTES = auto()


class Lanes(Enum):
    """What stands where the commons belong."""

    COMMONS = auto()
    # D0, D1..., as in a datasheet
    DATA_BITS = auto()
    BITS = auto()
    NUMBERS = auto()
    UNTITLED = auto()


@dataclass
class Table:
    cells: dict[Pixel, Cell] = field(default_factory=dict)
    # The heading of each pin and common, whether or not it drives anything.
    pins: dict[int, Cell] = field(default_factory=dict)
    coms: dict[int, Cell] = field(default_factory=dict)
    # The pins of the commons themselves, which only a table of the glass's pins has.
    common_pins: dict[int, Cell] = field(default_factory=dict)
    # Whether the table calls its numbers SEGs.
    says_seg: bool = False
    # Of each of its parts.
    rows: set[Rows] = field(default_factory=set)
    lanes: Lanes = Lanes.COMMONS
    # Whether the pins or the commons had to be counted.
    guessed: bool = False
    walked: bool = False
    # The only "-" in the table, which may be a minus sign and not an empty cell.
    dash: dict[Pixel, Cell] = field(default_factory=dict)

    @property
    def by_bits(self) -> bool:
        return self.lanes in (Lanes.DATA_BITS, Lanes.BITS)

    def merged(self, other: Table, faults: Faults) -> Table:
        if self.by_bits:
            faults.add(other.cells.values(), "listed by commons, and the rest by bits; give one "
                                             "table at a time")
        self.rows |= other.rows
        for pixel, cell in other.cells.items():
            self.add(pixel, cell, faults)
        self.pins, self.coms = {**other.pins, **self.pins}, {**other.coms, **self.coms}
        return self

    def add(self, pixel: Pixel, cell: Cell, faults: Faults) -> None:
        first = self.cells.setdefault(pixel, cell)
        if first is not cell:
            faults.add([first, cell], "two cells have one pin and common; mend the pin's number, "
                                      "or give one table at a time")
