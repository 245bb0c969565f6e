# SPDX-License-Identifier: GPL-2.0-only
"""Draw a glass with text."""

from __future__ import annotations

import os
import sys
from itertools import groupby
from typing import AbstractSet

from .glass import ABSENT, Digit, Glass, Icon, Pixel

LIT, GHOST, BARE = "\033[38;5;16m", "\033[38;5;108m", ""
TINT, RESET = "\033[48;5;151m", "\033[0m"
ASCII = str.maketrans("━┃╲╱●■▮▯┌┐└┘─│", "-|\\/o+#.++++-|")
WIDTH = 72

# For each character cell of a digit, its stroke and the segments that it shows.
# A cell between two segments is lit when both are; "|" gives a second choice.
DIGIT = (
    ("■tl", "━a1", "━a1+a2", "━a2", "■tr", ""),
    ("┃f", "╲h", "┃i", "╱j", "┃b", "●colon"),
    ("■ml", "━g1", "━g1+g2|┃i+l", "━g2", "■mr", ""),
    ("┃e", "╱k", "┃l", "╲m", "┃c", "●colon"),
    ("■bl", "━d1", "━d1+d2", "━d2", "■br", "●dot"),
)

Stroke = tuple[str, str]


def has_colour() -> bool:
    return (sys.stdout.isatty() and os.environ.get("TERM") != "dumb" and
            not os.environ.get("NO_COLOR"))


def has_unicode() -> bool:
    return (sys.stdout.encoding or "utf-8").lower() == "utf-8"


def _stroke(digit: Digit, cell: str, lit: AbstractSet[Pixel]) -> Stroke:
    if "|" in cell:
        strokes = [_stroke(digit, choice, lit) for choice in cell.split("|")]
        return next((stroke for stroke in strokes if stroke[1] == LIT), strokes[0])
    pixels = {"dot": digit.dot, "colon": digit.colon}.get(cell[1:])
    if cell.startswith("■"):
        pixels = [digit.corners.get(cell[1:], ABSENT)]
    elif pixels is None:
        pixels = [digit.segments.get(name, digit.segments.get(name[:1], ABSENT))
                  for name in cell[1:].split("+")]
    if not pixels or ABSENT in pixels:
        return " ", BARE
    return cell[0], LIT if all(pixel in lit for pixel in pixels) else GHOST


def _icon(icon: Icon, lit: AbstractSet[Pixel]) -> list[Stroke]:
    steps = [LIT if pixel in lit else GHOST for pixel in icon.pixels]
    name = [(char, LIT if LIT in steps else GHOST) for char in icon.label]
    if len(steps) == 1:
        return name
    return name + [(" ", BARE)] + [("▮" if step == LIT else "▯", step) for step in steps]


def _rows(glass: Glass, lit: AbstractSet[Pixel], ghosts: bool) -> list[list[Stroke]]:
    rows: list[list[Stroke]] = []
    for line in glass.lines:
        if rows:
            rows.append([])
        gap = [(" ", BARE)] if line.kind == 7 else []
        rows += [[stroke for digit in line.digits for stroke in
                  [_stroke(digit, cell, lit) for cell in cells] + gap]
                 for cells in DIGIT]
    room = max([WIDTH // 2, *map(len, rows)])
    legend: list[list[Stroke]] = [[]] if glass.icons else []
    for icon in glass.icons:
        if not ghosts and lit.isdisjoint(icon.pixels):
            continue
        strokes = _icon(icon, lit)
        if len(legend[-1]) + len(strokes) > room:
            legend.append([])
        legend[-1] = legend[-1] + strokes + [(" ", BARE)] * 2
    return rows + legend


def _inked(row: list[Stroke]) -> str:
    return "".join(ink + "".join(char for char, _ in run)
                   for ink, run in groupby(row, lambda stroke: stroke[1]))


def draw(glass: Glass, lit: AbstractSet[Pixel]) -> str:
    """With colour, unlit elements show faintly, as on real glass."""
    colour = has_colour()
    rows = _rows(glass, lit, colour)
    width = max(map(len, rows), default=0)
    rows = [row + [(" ", BARE)] * (width - len(row)) for row in rows]
    if colour:
        lines = [f"{TINT}  {_inked(row)} {RESET}" for row in rows]
    else:
        lines = ["│ " + "".join(char if ink == LIT or char == "▯" else " " for char, ink in row)
                 + "│" for row in rows]
        lines = ["┌" + "─" * (width + 1) + "┐", *lines, "└" + "─" * (width + 1) + "┘"]
    text = "\n".join(lines)
    return text if has_unicode() else text.translate(ASCII)
