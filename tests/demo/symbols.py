# SPDX-License-Identifier: GPL-2.0-only
"""The artwork of a glass: segments, icons and lettering."""

from functools import lru_cache
from typing import Any, cast

import cairo

from .shapes import Outline, Shape, arc, box, cut, disc, hole, moved, polygon, shrunk, stroke

# A digit is 100 units high, an icon 20.
DIGIT_HEIGHT = 100.0
ICON_HEIGHT = 20.0
# By number of segments: the width of a digit and of its strokes.
PROPORTIONS = {7: (54, 12.5), 14: (62, 9.5), 16: (62, 9.5)}


def lettering(text: str) -> Shape:
    """Return text in capitals 6 units high."""
    # Debian 12's stubs know neither a surface without bounds, nor that a path is iterable.
    pen: Any = cairo.Context(cairo.RecordingSurface(cairo.CONTENT_ALPHA, cast(Any, None)))
    pen.select_font_face("DejaVu Sans")
    # So large that hinting and flattening leave no trace.
    pen.set_font_size(400)
    pen.text_path(text.upper().replace("_", " "))
    shape: Shape = []
    for kind, point in pen.copy_path_flat():
        if kind == cairo.PATH_MOVE_TO:
            shape.append([])
        if point:
            shape[-1].append(point)
    return moved(shape, 0, 6, 6 / pen.text_extents("H").height)


@lru_cache(maxsize=None)
def segments(kind: int) -> dict[str, Shape]:
    """Return the segments of an upright digit, by name."""
    width, bar = PROPORTIONS[kind]
    centre, middle, half, bevel = width / 2, DIGIT_HEIGHT / 2, bar / 2, bar * 0.3

    def across(outline: Outline) -> Outline:
        return [(width - x, y) for x, y in outline]

    def down(outline: Outline) -> Outline:
        return [(x, DIGIT_HEIGHT - y) for x, y in outline]

    a = [(bevel, bevel), (2 * bevel, 0), (width - 2 * bevel, 0), (width - bevel, bevel),
         (width - bar, bar), (bar, bar)]
    f = [(bevel, bevel), (bar, bar), (bar, middle - half), (bevel, middle), (0, middle - bevel),
         (0, 2 * bevel)]
    tip = [(bar, middle + half), (bevel, middle), (bar, middle - half)]
    g1 = tip + [(centre - half, middle - half), (centre, middle), (centre - half, middle + half)]
    a1 = cut(a, (centre, 0), (centre, 1))
    i = [(centre - half, bar), (centre + half, bar), (centre + half, middle - half),
         (centre, middle), (centre - half, middle - half)]
    right, bottom = centre - half, middle - half
    h = [(bar, bar), (bar + 0.62 * bar, bar), (right, bottom - 1.3 * bar), (right, bottom),
         (right - 0.62 * bar, bottom), (bar, bar + 1.3 * bar)]
    outlines = {
        "a": a, "b": across(f), "c": down(across(f)), "d": down(a), "e": down(f), "f": f,
        "g": tip + across(tip)[::-1], "g1": g1, "g2": across(g1),
        "a1": a1, "a2": across(a1), "d1": down(a1), "d2": down(across(a1)),
        "h": h, "i": i, "j": across(h), "k": down(h), "l": down(i), "m": down(across(h)),
    }
    return {name: shrunk(outline, 0.85) for name, outline in outlines.items()}


def _battery(steps: int) -> list[Shape]:
    case = box(0, 1, 34, 19, 3) + hole(box(2.2, 3.2, 31.8, 16.8, 1)) + box(34, 6.5, 37.5, 13.5)
    count = 3 if steps == 1 else steps
    cells = [box(4.2 + 27 * n / count, 5.2, 4.2 + 27 * (n + 0.84) / count, 14.8)
             for n in range(count)]
    cells[0] += case
    return [sum(cells, [])] if steps == 1 else cells


def _waves(steps: int) -> list[Shape]:
    count = 3 if steps == 1 else steps
    pitch = 21.5 / count
    rings = [polygon(*arc(14, 20, (n + 1) * pitch - 0.34 * pitch, 225, 315),
                     *arc(14, 20, n * pitch, 315, 225)) for n in range(count)]
    return [sum(rings, [])] if steps == 1 else rings


def _bars(steps: int) -> list[Shape]:
    return [box(6.5 * n, 20 - 20 * (n + 1) / steps, 6.5 * n + 4.6, 20) for n in range(steps)]


PICTOGRAMS = {
    "bell": polygon(*arc(10, 8, 6.2, 180, 360), (16.8, 13), (19.5, 16.2), (0.5, 16.2), (3.2, 13)) +
    disc(10, 1.6, 1.6) + polygon(*arc(10, 17.2, 2.8, 0, 180)),
    "moon": polygon(*arc(10, 10, 9.6, 10, 260), *arc(14.4, 5.6, 7.9, 219, 51)),
    "bluetooth": stroke([(1, 5.5), (10, 14.5), (5.5, 19), (5.5, 1), (10, 5.5), (1, 14.5)], 1.9),
    "data": polygon((5, 0), (10, 7), (6.5, 7), (6.5, 18), (3.5, 18), (3.5, 7), (0, 7)) +
    polygon((15, 20), (20, 13), (16.5, 13), (16.5, 2), (13.5, 2), (13.5, 13), (10, 13)),
    "sim": polygon((0, 0), (10.5, 0), (15.5, 5), (15.5, 20), (0, 20)) +
    hole(box(3.5, 8.5, 12, 16.5, 1.5)),
    "sending": polygon((0, 9), (21, 0), (7, 12)) + polygon((21, 0), (16, 19), (8.5, 13.5)),
}
APOSTROPHE = polygon((0, 0), (6.5, 0), (4.5, 16), (2, 16))


def icon(label: str, steps: int) -> list[Shape]:
    """Return a shape for each step of an icon. An unknown one is its own name."""
    if label == "battery":
        return _battery(steps)
    if label == "wifi":
        return _waves(steps)
    if steps > 1:
        return _bars(steps)
    return [PICTOGRAMS.get(label) or moved(lettering(label.replace("-", " ")), 0, 4.5, 1.9)]
