# SPDX-License-Identifier: GPL-2.0-only
"""Describe segment glass to the seglcd drivers.

A pin table goes one way: a file -> a cell for each crossing of its pins
(reader, table) -> the chip's pixels (wiring) -> what each cell names (names,
digits) -> lines and icons (assemble, letters, marks, icons) -> device tree
source (dts).
"""

import sys
from typing import NoReturn


class GlassError(Exception):
    """A fault that the user can mend. The text says where and how."""


def note(text: str) -> None:
    """Tell the user of something that was assumed and is worth a look."""
    print(f"seglcd-glass: note: {text}", file=sys.stderr)


def unwind(number: int, _frame: object) -> NoReturn:
    """Leave through the code that restores the display."""
    raise SystemExit(128 + number)
