# SPDX-License-Identifier: GPL-2.0-only
"""Tables for the tests of seglcd-glass, and what to look for in its output."""

import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TOOL = ROOT / "tools/seglcd-glass"

PLAIN = """\
SEG,COM0,COM1,COM2,COM3
0,2D,2C,2B,2A
1,battery,2E,2G,2F
2,1D,1C,1B,1A
3,1P,1E,1G,1F
4,-,1COL,-,bell
"""
TURNED = "".join(",".join(row) + "\n"
                 for row in zip(*(line.split(",") for line in PLAIN.splitlines())))


def values(source, name):
    return [" ".join(value.split()) for value in re.findall(rf"\t{name} = ([^;]*);", source)]


def pictures(source):
    return re.findall("segments: (.*)", source)


def notes(result):
    return [line for line in result.stderr.splitlines() if line.startswith("seglcd-glass: note: ")]


def compile_dts(source):
    result = subprocess.run(["dtc", "-@"], input=source.encode(), capture_output=True, check=True)
    assert result.stderr == b""
    return result.stdout


def column(*cells):
    """Return a table with these cells on COM0 of SEG0, SEG1..."""
    return "SEG,COM0\n" + "".join(f'{seg},"{cell}"\n' for seg, cell in enumerate(cells))


def grid(*cells):
    """Return a table with these cells on COM0 to COM3 of SEG0, then of SEG1..."""
    return "SEG,COM0,COM1,COM2,COM3\n" + "".join(
        f"{start // 4},{','.join(cells[start:start + 4])}\n" for start in range(0, len(cells), 4))


def digit(number, letters="ABCDEFG"):
    return [f"{number}{letter}" for letter in letters]


def digits(*spares, first=1, order="ABCDEFG"):
    """Return a digit on two pins for each spare, which shares the pin of its last three letters."""
    return [cell for number, spare in enumerate(spares, first)
            for cell in [*digit(number, order), spare]]
