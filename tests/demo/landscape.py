# SPDX-License-Identifier: GPL-2.0-only
"""The picture that the demo puts on the HT0610."""

import math

WIDTH, HEIGHT = 120, 33
SHORE = 25
PEAKS = ((20, 7), (42, 1), (62, 12))
TREES = ((99, 12), (107, 7), (115, 13))
BIRDS = ((64, 3), (72, 6), (6, 4))


def _tree(x: int, y: int) -> bool:
    return any(top <= y < SHORE and abs(x - trunk) <= (
        0 if y >= SHORE - 2 else (y - top) // 4 + (y - top) % 4 * 0.7) for trunk, top in TREES)


def _dark(x: int, y: int) -> bool:
    if y >= SHORE:
        return y == SHORE or y % 2 == 1 and (x + y * y * 3) % 17 < (37 - y) * 0.8
    peak, top = min(PEAKS, key=lambda each: each[1] + abs(x - each[0]))
    depth = y - top - abs(x - peak)
    if depth >= 0:
        snow = y < top + 5 + abs(x % 6 - 3)
        shaded = x > peak + 2 * math.sin(y / 2)
        return depth == 0 or not snow and (shaded or (x + y) % 2 == 0)
    sun = math.hypot(x - 85, y - 10)
    ray = 7 < sun < 10.2 and 0 in (x - 85, y - 10, abs(x - 85) - abs(y - 10))
    bird = any((abs(x - bx), by - y) in ((0, 0), (1, 1), (2, 1)) for bx, by in BIRDS)
    return sun < 5.4 or ray or bird or _tree(x, y)


def frame() -> bytes:
    """Return it as /dev/fb0 takes it: four bytes a pixel, and white is driven."""
    return b"".join(b"\xff\xff\xff\0" if _dark(x, y) else bytes(4)
                    for y in range(HEIGHT) for x in range(WIDTH))
