# SPDX-License-Identifier: GPL-2.0-only
"""A glass as the device tree has it: lines of digits, and icons."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Collection, NamedTuple

# By a digit's number of segments, their order in the "segments" property.
SEGMENTS = {
    7: tuple("a b c d e f g".split()),
    14: tuple("a b c d e f g1 g2 h i j k l m".split()),
    16: tuple("a1 a2 b c d1 d2 e f g1 g2 h i j k l m".split()),
}
# The order of the "corners" property, and the bars that light each.
CORNERS = {"tl": "af", "tr": "ab", "ml": "efg", "mr": "bcg", "bl": "de", "br": "cd"}


class Pixel(NamedTuple):
    seg: int
    com: int

    def __str__(self) -> str:
        return f"SEG{self.seg} COM{self.com}"


ABSENT = Pixel(255, 255)


@dataclass
class Digit:
    segments: dict[str, Pixel] = field(default_factory=dict)
    dot: list[Pixel] = field(default_factory=list)
    colon: list[Pixel] = field(default_factory=list)
    corners: dict[str, Pixel] = field(default_factory=dict)

    def pixels(self) -> set[Pixel]:
        return {*self.segments.values(), *self.corners.values(), *self.dot, *self.colon}

    def showing(self, segments: Collection[str]) -> set[Pixel]:
        """Return what the driver lights for these segments."""
        return ({pixel for name, pixel in self.segments.items() if name in segments} |
                {pixel for name, pixel in self.corners.items()
                 if any(bar in segments for bar in CORNERS[name])})

    def likeness(self) -> str:
        """Return the character that the digit resembles when all of it is lit."""
        if set(self.segments) == {"b", "c"}:
            return "1"
        return "-" if set(self.segments) <= {"g", "g1", "g2"} else "8"


@dataclass
class Line:
    label: str
    kind: int
    digits: list[Digit]

    def likeness(self) -> str:
        """Return the line with everything lit, such as "-18.8:8"."""
        text = ""
        for digit in self.digits:
            text += digit.likeness()
            if digit.dot:
                text += "."
            if digit.colon:
                text += ":"
        return text


@dataclass
class Icon:
    label: str
    pixels: list[Pixel]
    # One pixel is lit at a time, and not all up to it.
    pointer: bool = False


@dataclass
class Glass:
    lines: list[Line]
    icons: list[Icon]

    def digits(self) -> list[Digit]:
        return [digit for line in self.lines for digit in line.digits]

    def pixels(self) -> set[Pixel]:
        return ({pixel for digit in self.digits() for pixel in digit.pixels()} |
                {pixel for icon in self.icons for pixel in icon.pixels})
