# SPDX-License-Identifier: GPL-2.0-only
"""Pictures that look like an LCD module."""

import re
from collections.abc import Set
from dataclasses import dataclass

from cairo import FORMAT_RGB24, Context, ImageSurface, LinearGradient
from seglcd_glass.glass import Glass, Icon, Line, Pixel

from . import symbols
from .shapes import Shape, bounds, box, disc, hole, moved, polygon

BACKGROUND = (22, 26, 32)
SILKSCREEN = (176, 186, 198)
INK = (20, 27, 24)
# The reflector at the top and at the bottom, unlit and lit from behind.
TINT = (190, 203, 174), (163, 179, 150)
BACKLIT = (255, 208, 104), (246, 170, 58)
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
GHOST = 0.075
SLANT = 0.09
MARGIN, BEZEL, FOOT = 12, 9, 26

Colour = tuple[float, ...]
# A piece of artwork, and whether it is driven.
Element = tuple[Shape, bool]


@dataclass(frozen=True)
class Lamp:
    name: str
    colour: Colour
    light: float


@dataclass(frozen=True)
class View:
    """What one would see of a display at one moment."""

    title: str
    glass: Glass
    lit: Set[Pixel]
    # The columns and rows of a dot matrix.
    matrix: tuple[int, int] | None = None
    backlight: float = 0
    lamps: tuple[Lamp, ...] = ()


def apostrophe_of(icon: Icon, glass: Glass) -> int | None:
    """An icon "apostropheN" is drawn at digit N of the first line."""
    match = re.fullmatch("apostrophe([1-9][0-9]*)", icon.label)
    if match and glass.lines and int(match[1]) <= len(glass.lines[0].digits):
        return int(match[1]) - 1
    return None


def _line(line: Line, lit: Set[Pixel], apostrophes: dict[int | None, bool]) -> list[Element]:
    width, bar = symbols.PROPORTIONS[line.kind]
    artwork = symbols.segments(line.kind)
    gap = 2 * bar
    elements: list[Element] = []
    x = 0.0
    for index, digit in enumerate(line.digits):
        parts = [(artwork[name], pixel in lit) for name, pixel in digit.segments.items()]
        if index == 0 and digit.likeness() == "-":
            parts = [(box(width - 28, 45, width, 55, 1.5), driven) for _, driven in parts]
        for name, pixel in digit.corners.items():
            left = width - bar if name[1] == "r" else 0
            top = (100 - bar) * "tmb".index(name[0]) / 2
            parts.append((box(left, top, left + bar, top + bar), pixel in lit))
        mark = width + gap / 2
        parts += [(disc(mark, 100 - bar / 2, bar / 2), pixel in lit) for pixel in digit.dot]
        parts += [(disc(mark, y, bar / 2), pixel in lit)
                  for y, pixel in zip((31, 67), digit.colon * 2)]
        if index in apostrophes:
            parts.append((moved(symbols.APOSTROPHE, -9.5, 0), apostrophes[index]))
        elements += [(moved(shape, x, 0, slant=SLANT), driven) for shape, driven in parts]
        x += width + gap
    return elements


def _icon_rows(icons: list[Icon], lit: Set[Pixel], width: float) -> list[list[Element]]:
    """Spread icons over as many rows of this width as they need."""
    rows: list[list[tuple[list[Element], float]]] = []
    for icon in icons:
        if not icon.pixels:
            continue
        shapes = symbols.icon(icon.label, len(icon.pixels))
        left, _, right, _ = bounds(shapes)
        if not rows or sum(size + 16 for _, size in rows[-1]) + right - left > width:
            rows.append([])
        rows[-1].append(([(moved(shape, -left, 0), pixel in lit)
                          for shape, pixel in zip(shapes, icon.pixels)], right - left))
    spread = []
    for row in rows:
        gap = min((width - sum(size for _, size in row)) / max(len(row) - 1, 1), 60)
        spread.append([(moved(shape, sum(size + gap for _, size in row[:index]), 0), driven)
                       for index, (elements, _) in enumerate(row) for shape, driven in elements])
    return spread


def _stacked(rows: list[tuple[list[Element], float]], gap: float) -> list[Element]:
    """Put rows of given heights below each other, flush right."""
    elements: list[Element] = []
    y = 0.0
    for row, height in rows:
        if row:
            right = bounds(shape for shape, _ in row)[2]
            elements += [(moved(shape, -right, y), driven) for shape, driven in row]
            y += height + gap
    return elements


def _segment_artwork(view: View) -> list[Element]:
    glass = view.glass
    apostrophes = {apostrophe_of(icon, glass): not view.lit.isdisjoint(icon.pixels)
                   for icon in glass.icons}
    lines = [_line(line, view.lit, {} if row else apostrophes)
             for row, line in enumerate(glass.lines)]
    left, _, right, _ = bounds([box(0, 0, 200, 1), *(shape for line in lines for shape, _ in line)])
    icons = _icon_rows([icon for icon in glass.icons if apostrophe_of(icon, glass) is None],
                       view.lit, right - max(left, 0))
    return _stacked([(row, symbols.ICON_HEIGHT) for row in icons] +
                    [(line, symbols.DIGIT_HEIGHT) for line in lines], 15)


def _fitted(elements: list[Element], left: float, top: float, right: float,
            bottom: float) -> list[Element]:
    if not elements:
        return []
    x0, y0, x1, y1 = bounds(shape for shape, _ in elements)
    scale = min((right - left) / (x1 - x0), (bottom - top) / (y1 - y0), 2.5)
    x, y = (left + right - (x0 + x1) * scale) / 2, (top + bottom - (y0 + y1) * scale) / 2
    return [(moved(shape, x, y, scale), driven) for shape, driven in elements]


def _matrix_artwork(view: View, size: tuple[int, int], left: int, top: int, right: int,
                    bottom: int) -> list[Element]:
    """Dots fall on whole pixels, or they would show moire. Icons go to their right."""
    pitch = min((right - left - 30) // size[0], (bottom - top + 16) // size[1])
    y = (top + bottom - pitch * size[1]) // 2
    dots = [(box(left + seg * pitch, y + com * pitch, left + (seg + 1) * pitch - 0.6,
                 y + (com + 1) * pitch - 0.6), Pixel(seg, com) in view.lit)
            for seg in range(size[0]) for com in range(size[1])]
    icons = []
    for index, icon in enumerate(view.glass.icons):
        shape = symbols.icon(icon.label, 1)[0]
        x0, _, x1, _ = bounds([shape])
        icons.append((moved(shape, -(x0 + x1) / 2, 42 * index), icon.pixels[0] in view.lit))
    return dots + _fitted(icons, left + pitch * size[0] + 12, top, right + 6, bottom)


def _mix(first: Colour, second: Colour, part: float) -> Colour:
    return tuple(a + (b - a) * part for a, b in zip(first, second))


def _fill(image: ImageSurface, shape: Shape, colour: Colour, opacity: float = 1,
          lower: Colour | None = None) -> None:
    """Paint a shape in one colour, or shaded from that at its top to `lower`."""
    pen = Context(image)
    for outline in shape:
        pen.new_sub_path()
        for point in outline:
            pen.line_to(*point)
    _, top, _, bottom = pen.path_extents()
    paint = LinearGradient(0, top, 0, bottom)
    for offset, (red, green, blue) in enumerate((colour, lower or colour)):
        paint.add_color_stop_rgba(offset, red / 255, green / 255, blue / 255, opacity)
    pen.set_source(paint)
    pen.fill()


def _blank(width: int, height: int) -> ImageSurface:
    image = ImageSurface(FORMAT_RGB24, width, height)
    _fill(image, box(0, 0, width, height), BACKGROUND)
    return image


def _paint_frame(image: ImageSurface, left: int, top: int, right: int, bottom: int,
                 backlight: float) -> None:
    upper, lower = (_mix(dark, lit, backlight ** 0.45) for dark, lit in zip(TINT, BACKLIT))
    _fill(image, box(left - BEZEL, top - BEZEL, right + BEZEL, bottom + BEZEL, 12), (82, 88, 97),
          lower=(53, 58, 65))
    _fill(image, box(left - 2, top - 2, right + 2, bottom + 2, 7), (10, 12, 14))
    window = box(left, top, right, bottom, 5)
    _fill(image, window, upper, lower=lower)
    for depth in (1, 2, 3, 5, 7):
        _fill(image, window + hole(box(left + depth * 0.6, top + depth, right - depth * 0.3,
                                       bottom - depth * 0.2, 5)), BLACK, 0.055)


def _paint_foot(image: ImageSurface, view: View, right: int, y: float) -> None:
    _fill(image, moved(symbols.lettering(view.title), MARGIN + BEZEL, y - 4.5, 1.5), SILKSCREEN)
    for index, lamp in enumerate(view.lamps[::-1]):
        x = right - 8 - 30 * index
        glow = lamp.light ** 0.45
        for radius in range(7, 14):
            _fill(image, disc(x, y, radius), lamp.colour, 0.08 * glow)
        _fill(image, disc(x, y, 6), _mix(_mix(BACKGROUND, lamp.colour, 0.16), lamp.colour, glow))
        _fill(image, disc(x - 1.5, y - 1.5, 2.4), WHITE, 0.1 + 0.65 * glow)


def draw(view: View, width: int, height: int) -> ImageSurface:
    image = _blank(width, height)
    left = top = MARGIN + BEZEL
    right, bottom = width - left, height - top - FOOT + MARGIN // 2
    _paint_frame(image, left, top, right, bottom, view.backlight)
    _paint_foot(image, view, right, height - FOOT / 2 - 2)

    area = left + 20, top + 17, right - 20, bottom - 15
    elements = (_matrix_artwork(view, view.matrix, *area) if view.matrix else
                _fitted(_segment_artwork(view), *area))
    driven = [outline for shape, lit in elements if lit for outline in shape]
    _fill(image, [outline for shape, lit in elements if not lit for outline in shape], INK, GHOST)
    # The crystal floats above the reflector, and casts a soft shadow on it.
    for distance in (1.5,) if view.matrix else (1.5, 2.5, 3.5):
        _fill(image, moved(driven, distance * 0.8, distance), INK, 0.16 if view.matrix else 0.07)
    _fill(image, driven, INK, 0.93)

    glare = min(width * 0.34, 240)
    _fill(image, polygon((left + 3, top + 3), (left + glare, top + 3),
                         (left + glare * 0.5, bottom - 2), (left + 3, bottom - 2)), WHITE, 0.045)
    return image


def size_for(view: View) -> tuple[int, int]:
    """Return a picture size that suits the glass."""
    elements = [] if view.matrix else _segment_artwork(view)
    if not elements:
        return 740, 250
    left, top, right, bottom = bounds(shape for shape, _ in elements)
    scale = min(max(638 / (right - left), 0.7), 480 / (bottom - top), 1.7)
    return max(round((right - left) * scale) + 82, 400), round((bottom - top) * scale) + 94


def overview(wide: list[View], tall: View, above: View) -> ImageSurface:
    """Return a column of wide displays beside a tall one, which has another above it."""
    heights = [212 if view.matrix else 216 if view.glass.lines[0].kind == 7 else 176
               for view in wide]
    image = _blank(1106, sum(heights) + 6)
    pen = Context(image)
    for index, view in enumerate(wide):
        pen.set_source_surface(draw(view, 610, heights[index]), 3, 3 + sum(heights[:index]))
        pen.paint()
    for view, top, height in (above, 0, heights[0]), (tall, heights[0], sum(heights[1:])):
        pen.set_source_surface(draw(view, 490, height), 613, 3 + top)
        pen.paint()
    return image
