#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Draw a bar chart on an HT0610 at one bit a pixel: bars.py /dev/fb0 HEIGHT..."""

import sys

WIDTH, HEIGHT, BAR = 120, 32, 4

heights = [int(word) for word in sys.argv[2:]][:WIDTH // (BAR + 1)]
frame = bytearray(WIDTH // 8 * HEIGHT)
for number, height in enumerate(heights):
    left = number * (BAR + 1)
    for y in range(max(HEIGHT - height, 0), HEIGHT):
        for x in range(left, left + BAR):
            frame[(y * WIDTH + x) // 8] |= 1 << x % 8   # the leftmost pixel is bit 0

with open(sys.argv[1], "wb") as device:
    device.write(frame)
