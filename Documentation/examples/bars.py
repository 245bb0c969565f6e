#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Draw a bar chart on an HT0610: bars.py /dev/fb0 HEIGHT..."""

import os
import sys

WIDTH, HEIGHT, BAR = 120, 32, 4

name = os.path.basename(os.path.realpath(sys.argv[1]))
with open(f"/sys/class/graphics/{name}/bits_per_pixel") as attribute:
    depth = int(attribute.read())

frame = 0
for number, height in enumerate(map(int, sys.argv[2:][:WIDTH // (BAR + 1)])):
    for y in range(max(HEIGHT - height, 0), HEIGHT):
        # White is all ones, and the leftmost pixel is in the lowest bits.
        frame |= (2 ** (BAR * depth) - 1) << (y * WIDTH + number * (BAR + 1)) * depth

with open(sys.argv[1], "wb") as device:
    device.write(frame.to_bytes(WIDTH * HEIGHT * depth // 8, "little"))
