# SPDX-License-Identifier: GPL-2.0-only
"""Glass as a test knows it: how to describe it to a driver, and how to read it."""

import itertools
from dataclasses import dataclass, field

from . import font

ABSENT = (255, 255)
CELLS = "#address-cells = <1>; #size-cells = <0>;"


def pairs(pixels):
    return ", ".join(f"<{seg} {com}>" for seg, com in pixels)


def lit_of(image):
    """Return each (SEG, COM) that is set in an image, which has a number for each SEG."""
    return {(seg, com) for seg, column in enumerate(image) if column
            for com in range(8) if column >> com & 1}


def container(name, children):
    return f"{name} {{ {CELLS}\n" + "\n".join(children) + "\n};\n"


@dataclass
class Digit:
    """`segments` maps the names of the elements that it has to (SEG, COM).

    `corners` is as the property: empty, or six pixels, of which any can be ABSENT.
    """

    kind: int
    segments: dict
    dot: tuple = ()
    colon: tuple = ()
    corners: tuple = ()

    @property
    def complete(self):
        return len(self.segments) == self.kind

    @property
    def pixels(self):
        return {*self.segments.values(), *self.dot, *self.colon, *self.corners} - {ABSENT}

    def node(self, reg):
        wired = [self.segments.get(name, ABSENT) for name in font.ELEMENTS[self.kind]]
        more = "".join(f" {name} = {pairs(pixels)};" for name in ("dot", "colon", "corners")
                       if (pixels := getattr(self, name)))
        return f"digit@{reg:x} {{ reg = <{reg}>; segments = {pairs(wired)};{more} }};"

    def read(self, lit):
        text = font.read(self.kind, {name for name, at in self.segments.items() if at in lit})
        for mark, pixels in ((".", self.dot), (":", self.colon)):
            if lit.intersection(pixels):
                text += mark if lit.issuperset(pixels) else "{half a colon}"
        return text


@dataclass
class Glass:
    """Lines of digits, and icons by label. With `include`, that file describes it."""

    lines: list = field(default_factory=list)
    icons: dict = field(default_factory=dict)
    include: str = ""

    def source(self):
        if self.include:
            return f'\n#include "glass/{self.include}.dtsi"\n'
        lines = [f"line@{row:x} {{ reg = <{row}>; {CELLS}\n"
                 + "\n".join(digit.node(reg) for reg, digit in enumerate(digits)) + "\n};"
                 for row, digits in enumerate(self.lines)]
        icons = [f'icon@{reg:x} {{ reg = <{reg}>; label = "{name}"; segments = {pairs(at)}; }};'
                 for reg, (name, at) in enumerate(self.icons.items())]
        return "".join(container(name, nodes)
                       for name, nodes in (("lines", lines), ("icons", icons)) if nodes)

    def read(self, lit, row=0):
        """Return a character for each digit, followed by its lit marks: " 9:30"."""
        return "".join(digit.read(lit) for digit in self.lines[row])


def drawn(*rows, kind=7, coms=4, first_seg=0, icons=None):
    """Wire glass from a picture of each line, such as "18.8:88".

    "8" is a complete digit, "1" has only b and c, on one pixel, and "-" only g;
    "." and ":" give the digit before a dot and a colon, and ";" a colon of two pixels.
    Pixels are dealt out in order from `first_seg`, a digit starting on a new SEG.
    `icons` maps labels to numbers of pixels.
    """
    supply = itertools.product(range(first_seg, 255), range(coms))

    def take(count):
        return tuple(itertools.islice(supply, count))

    def fresh():
        return next(pixel for pixel in supply if pixel[1] == 0)

    def digit(shape):
        names = {"8": font.ELEMENTS[kind], "1": ["b"], "-": sorted(font.GLYPHS[kind]["-"])}[shape]
        segments = dict(zip(names, (fresh(), *take(len(names) - 1))))
        return Digit(kind, {"c": segments["b"], **segments} if shape == "1" else segments)

    glass = Glass()
    for row in rows:
        glass.lines.append(digits := [])
        for shape in row:
            if shape == ".":
                digits[-1].dot = take(1)
            elif shape in ":;":
                digits[-1].colon = take(1 if shape == ":" else 2)
            else:
                digits.append(digit(shape))
    glass.icons = {name: take(count) for name, count in (icons or {}).items()}
    return glass
