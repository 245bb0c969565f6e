# SPDX-License-Identifier: GPL-2.0-only
"""A view of a display, in the terminal."""

import shutil

from seglcd_glass import terminal
from seglcd_glass.glass import Glass, Pixel

from .picture import View, apostrophe_of

# By the dots of a character cell, in reading order from bit 0.
HALF_BLOCKS = " ▀▄█"
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"


def _matrix(view: View, columns: int, rows: int) -> list[str]:
    """Two dots a character, or four where the terminal is narrow."""
    across = 1 if shutil.get_terminal_size().columns > columns + 2 else 2
    blocks = HALF_BLOCKS if across == 1 else QUADRANTS
    if not terminal.has_unicode():
        blocks = " '.#" if across == 1 else " '''.[/#.\\]#_###"
    lines = ["".join(blocks[sum(1 << bit for bit in range(2 * across)
                                if Pixel(x + bit % across, y + bit // across) in view.lit)]
                     for x in range(0, columns, across))
             for y in range(0, rows, 2)]
    if terminal.has_colour():
        return [f"{terminal.TINT}{terminal.LIT} {line} {terminal.RESET}" for line in lines]
    return [f"|{line}|" for line in lines]


def draw(view: View) -> str:
    if view.matrix:
        lines = _matrix(view, *view.matrix)
        if icons := [icon.label for icon in view.glass.icons if icon.pixels[0] in view.lit]:
            lines.append("icons: " + " ".join(icons))
    else:
        # A legend of unlit apostrophes would be longer than the glass.
        lines = [terminal.draw(Glass(view.glass.lines, [
            icon for icon in view.glass.icons
            if apostrophe_of(icon, view.glass) is None or icon.pixels[0] in view.lit]), view.lit)]
    if view.lamps:
        lights = {"backlight": view.backlight, **{lamp.name: lamp.light for lamp in view.lamps}}
        lines.append("LEDs: " + ", ".join(f"{name} {light:.0%}" for name, light in lights.items()))
    return "\n".join(lines)
