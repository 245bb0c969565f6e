# SPDX-License-Identifier: GPL-2.0-only
"""Play patterns in which a wiring mistake stands out.

Each pattern is regular, so that the eye finds the element that is out of place.
"""

from __future__ import annotations

import time
from typing import Iterator

from . import terminal
from .display import Display
from .glass import CORNERS, SEGMENTS, Glass, Line, Pixel

PLACES = {
    "a": "top", "b": "upper right", "c": "lower right", "d": "bottom", "e": "lower left",
    "f": "upper left", "g": "middle", "a1": "top, left half", "a2": "top, right half",
    "d1": "bottom, left half", "d2": "bottom, right half", "g1": "middle, left half",
    "g2": "middle, right half", "h": "upper left diagonal", "i": "upper centre",
    "j": "upper right diagonal", "k": "lower left diagonal", "l": "lower centre",
    "m": "lower right diagonal", "tl": "top left", "tr": "top right", "ml": "middle left",
    "mr": "middle right", "bl": "bottom left", "br": "bottom right",
}

Pattern = tuple[str, set[Pixel]]


def _digits(line: Line, name: str) -> Iterator[Pattern]:
    for number, digit in enumerate(line.digits, 1):
        yield f"{name}digit {number} alone", digit.showing(digit.segments)
        if digit.dot:
            yield f"{name}the point after digit {number}", set(digit.dot)
        if digit.colon:
            yield f"{name}the colon after digit {number}", set(digit.colon)


def _described(glass: Glass, every: set[Pixel]) -> Iterator[Pattern]:
    yield "Everything described: a gap is an open pin or a wrong pixel", glass.pixels()
    yield "Nothing: what shows is missing from the description", every - glass.pixels()
    for name in dict.fromkeys(name for line in glass.lines for name in SEGMENTS[line.kind]):
        yield (f"Segment {name.upper()} ({PLACES[name]}) of every digit",
               {digit.segments[name] for digit in glass.digits() if name in digit.segments})
    for name in CORNERS:
        if lit := {digit.corners[name] for digit in glass.digits() if name in digit.corners}:
            yield f"The {PLACES[name]} corner of every digit", lit
    for row, line in enumerate(glass.lines):
        yield from _digits(line, f"Line {line.label or row}: ")
    for icon in glass.icons:
        for steps in range(1, len(icon.pixels) + 1):
            level = f", {steps} of {len(icon.pixels)}" if len(icon.pixels) > 1 else ""
            first = steps - 1 if icon.pointer else 0
            yield f"The icon {icon.label}{level}", set(icon.pixels[first:steps])


def _raw(every: set[Pixel]) -> Iterator[Pattern]:
    yield "Every pixel: a gap is an open pin", every
    for com in sorted({pixel.com for pixel in every}):
        yield f"COM{com} alone", {pixel for pixel in every if pixel.com == com}
    for seg in sorted({pixel.seg for pixel in every}):
        yield f"SEG{seg} alone", {pixel for pixel in every if pixel.seg == seg}


def check(display: Display, segs: list[int], glass: Glass, delay: float | None) -> None:
    """Show each pattern for delay seconds, or with None until Enter. Borrow the display first."""
    described = bool(glass.pixels())
    every = {Pixel(seg, com) for seg in segs for com in range(display.num_coms)}
    patterns = list(_described(glass, every) if described else _raw(every))
    print("The glass should look like each drawing." if described else
          "No glass is described, so here is each pin in turn. seglcd-glass walk maps it.")
    for number, (caption, lit) in enumerate(patterns, 1):
        display.light(lit)
        print(f"[{number}/{len(patterns)}] {caption}", flush=True)
        if described:
            print(terminal.draw(glass, lit), flush=True)
        if delay is None:
            input("Enter for the next: ")
        else:
            time.sleep(delay)
