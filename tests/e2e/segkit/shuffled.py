# SPDX-License-Identifier: GPL-2.0-only
"""Glass wired at random."""

import itertools

from . import font
from .glass import ABSENT, Digit, Glass


def random_glass(random, protocol):
    """Return one to three lines, with partial digits, corners and stray marks, and three icons."""
    free = list(itertools.product(protocol.segs, range(protocol.coms)))
    # Real glass keeps a digit's pixels near one another, but nothing says that it must.
    spread = random.choice((1, 8, 1000))
    free.sort(key=lambda pixel: pixel[0] + random.uniform(0, spread))

    def take(count):
        return tuple(free.pop() for _ in range(count))

    def digit(kind):
        names = font.ELEMENTS[kind]
        if random.random() < 0.2:
            names = sorted(font.GLYPHS[kind][random.choice("1-7")])
        return Digit(kind, dict(zip(names, take(len(names)))),
                     take(random.choice((0, 1))), take(random.choice((0, 0, 1, 2))))

    glass = Glass(icons={f"icon{number}": take(number) for number in (1, 2, 3)})
    for _ in range(random.randint(1, 3)):
        kind = random.choice((7, 7, 14, 16))
        if count := min(random.randint(2, 7), len(free) // (kind + 3)):
            glass.lines.append([digit(kind) for _ in range(count)])
    for each in itertools.chain(*glass.lines):
        if each.kind == 7 and len(free) >= 6 and random.random() < 0.3:
            each.corners = tuple(free.pop() if random.random() < 0.7 else ABSENT for _ in range(6))
    return glass
