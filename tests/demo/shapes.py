# SPDX-License-Identifier: GPL-2.0-only
"""Plane geometry. Y grows downwards.

A shape is a list of outlines. Clockwise ones add to it, the others cut holes.
"""

import math
from collections.abc import Iterable, Iterator

Point = tuple[float, float]
Outline = list[Point]
Shape = list[Outline]


def edges(outline: Outline) -> Iterator[tuple[Point, Point]]:
    return zip(outline, outline[1:] + outline[:1])


def polygon(*points: Point) -> Shape:
    area = sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in edges(list(points)))
    return [list(points if area > 0 else points[::-1])]


def hole(shape: Shape) -> Shape:
    return [outline[::-1] for outline in shape]


def arc(x: float, y: float, radius: float, start: int, stop: int) -> Outline:
    """Angles are in degrees, clockwise from the right."""
    steps = max(abs(stop - start) // 15, 4)
    angles = (math.radians(start + (stop - start) * step / steps) for step in range(steps + 1))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def disc(x: float, y: float, radius: float) -> Shape:
    return [arc(x, y, radius, 0, 360)]


def box(left: float, top: float, right: float, bottom: float, radius: float = 0) -> Shape:
    if not radius:
        return [[(left, top), (right, top), (right, bottom), (left, bottom)]]
    return [arc(left + radius, top + radius, radius, 180, 270) +
            arc(right - radius, top + radius, radius, 270, 360) +
            arc(right - radius, bottom - radius, radius, 0, 90) +
            arc(left + radius, bottom - radius, radius, 90, 180)]


def stroke(points: Outline, width: float) -> Shape:
    """Return a line through the points, with round ends and joints."""
    shape = []
    for (x0, y0), (x1, y1) in zip(points, points[1:]):
        angle = round(math.degrees(math.atan2(y1 - y0, x1 - x0)))
        shape.append(arc(x1, y1, width / 2, angle - 90, angle + 90)[::3] +
                     arc(x0, y0, width / 2, angle + 90, angle + 270)[::3])
    return shape


def moved(shape: Shape, x: float, y: float, scale: float = 1, slant: float = 0) -> Shape:
    return [[(x + (px - slant * py) * scale, y + py * scale) for px, py in outline]
            for outline in shape]


def bounds(shapes: Iterable[Shape]) -> tuple[float, float, float, float]:
    xs, ys = zip(*(point for shape in shapes for outline in shape for point in outline))
    return min(xs), min(ys), max(xs), max(ys)


def cut(outline: Outline, start: Point, stop: Point, margin: float = 0) -> Outline:
    """Keep what lies at least `margin` to the right of a line."""
    dx, dy = stop[0] - start[0], stop[1] - start[1]

    def depth(point: Point) -> float:
        x, y = point[0] - start[0], point[1] - start[1]
        return (dx * y - dy * x) / math.hypot(dx, dy) - margin

    kept = []
    for here, there in edges(outline):
        if depth(here) >= 0:
            kept.append(here)
        if depth(here) * depth(there) < 0:
            part = depth(here) / (depth(here) - depth(there))
            kept.append((here[0] + part * (there[0] - here[0]),
                         here[1] + part * (there[1] - here[1])))
    return kept


def shrunk(points: Outline, margin: float) -> Shape:
    """Return a convex polygon with each edge moved inwards."""
    outline = polygon(*points)[0]
    for start, stop in list(edges(outline)):
        outline = cut(outline, start, stop, margin)
    return [outline]
