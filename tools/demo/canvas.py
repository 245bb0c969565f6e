# SPDX-License-Identifier: GPL-2.0-only
"""Anti-aliased filling and PNG output, so that the demo needs no imaging library."""

import math
import struct
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache

from .shapes import Shape, edges

Colour = tuple[int, int, int]
SCANS_PER_ROW = 4


def mix(first: Colour, second: Colour, part: float) -> Colour:
    red, green, blue = (round(a + (b - a) * part) for a, b in zip(first, second))
    return red, green, blue


@lru_cache(maxsize=None)
def _blend_table(value: int, opacity: int) -> bytes:
    return bytes(old + ((value - old) * opacity + 32) // 64 for old in range(256))


def _runs(shape: Shape) -> Iterator[tuple[int, int, int, float]]:
    """Yield (y, left, right, coverage) for each run of equally covered pixels."""
    crossings = defaultdict(list)
    for outline in shape:
        for (x0, y0), (x1, y1) in edges(outline):
            first, last = (math.ceil(y * SCANS_PER_ROW - 0.5) for y in sorted((y0, y1)))
            for scan in range(first, last):
                x = x0 + (x1 - x0) * ((scan + 0.5) / SCANS_PER_ROW - y0) / (y1 - y0)
                crossings[scan].append((x, 1 if y1 < y0 else -1))

    steps: defaultdict[int, defaultdict[int, float]] = defaultdict(lambda: defaultdict(float))
    for scan, points in crossings.items():
        row = steps[scan // SCANS_PER_ROW]
        winding = 0
        for x, turn in sorted(points):
            change = ((winding + turn > 0) - (winding > 0)) / SCANS_PER_ROW
            winding += turn
            if change:
                row[math.floor(x)] += change * (1 - x % 1)
                row[math.floor(x) + 1] += change * (x % 1)

    for y, row in steps.items():
        columns = sorted(row)
        coverage = 0.0
        for left, right in zip(columns, columns[1:]):
            coverage += row[left]
            yield y, left, right, coverage


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


class Canvas:
    def __init__(self, width: int, height: int, colour: Colour) -> None:
        self.width, self.height = width, height
        self.planes = [bytearray([value]) * (width * height) for value in colour]

    def fill(self, shape: Shape, colour: Colour | Callable[[int], Colour],
             opacity: float = 1) -> None:
        """Paint a shape in one colour, or in one that depends on the row."""
        for y, left, right, coverage in _runs(shape):
            level = round(coverage * opacity * 64)
            if level > 0 and 0 <= y < self.height and right > 0:
                span = slice(y * self.width + max(left, 0), y * self.width + min(right, self.width))
                for plane, value in zip(self.planes, colour(y) if callable(colour) else colour):
                    plane[span] = plane[span].translate(_blend_table(value, level))

    def paste(self, other: "Canvas", x: int, y: int) -> None:
        for plane, source in zip(self.planes, other.planes):
            for row in range(other.height):
                start = (y + row) * self.width + x
                plane[start:start + other.width] = source[row * other.width:(row + 1) * other.width]

    def png(self) -> bytes:
        pixels = bytearray(3 * self.width * self.height)
        for channel, plane in enumerate(self.planes):
            pixels[channel::3] = plane
        stride = 3 * self.width
        rows = b"".join(b"\0" + pixels[start:start + stride]
                        for start in range(0, len(pixels), stride))
        return (b"\x89PNG\r\n\x1a\n" +
                _chunk(b"IHDR", struct.pack(">IIBBBBB", self.width, self.height, 8, 2, 0, 0, 0)) +
                _chunk(b"IDAT", zlib.compress(rows)) + _chunk(b"IEND", b""))
