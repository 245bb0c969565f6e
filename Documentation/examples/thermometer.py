#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Show a temperature: thermometer.py seglcd0 /sys/class/thermal/thermal_zone0/temp"""

import sys


def write(path: str, text: str) -> None:
    with open(path, "w", encoding="utf-8") as file:
        file.write(text)


display, sensor = sys.argv[1:]
with open(sensor) as reading:
    celsius = int(reading.read()) / 1000

write(f"/sys/class/seglcd/{display}/line0/align", "right")
write(f"/sys/class/seglcd/{display}/line0/message", f"{celsius:.1f}°")
