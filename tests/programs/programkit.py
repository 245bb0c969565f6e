# SPDX-License-Identifier: GPL-2.0-only
"""Pictures, boards and running programs for the tests of this folder."""

import io
from contextlib import suppress

import cairo
import pytest
from ht0610_panel import fragment, noise, pack
from vboard.wait import wait_for

FIRST, SECOND = noise(1), noise(2)
DEFAULT_DEPTH = 32
KEYBOARD = "/tmp/keyboard"
# Mesa and GStreamer are slow to start under emulation.
TIMEOUT_S = 180


def png(picture):
    file = io.BytesIO()
    cairo.ImageSurface.create_for_data(bytearray(pack(picture, 32)), cairo.FORMAT_RGB24,
                                       120, 33).write_to_png(file)
    return file.getvalue()


def at(*depths, second=DEFAULT_DEPTH):
    """Run a test at each depth from boot, and at the depth `second` behind another display."""
    def case(name, depth, *others):
        board = fragment(depth=None if depth == DEFAULT_DEPTH else depth)
        return pytest.param(depth, id=name, marks=pytest.mark.board(*others, board))

    cases = [case(str(depth), depth) for depth in depths]
    if second:
        cases.append(case("second", second, fragment(name="other")))
    return pytest.mark.parametrize("depth", cases)


def console_text(guest, panel):
    """Put a console with some text on the panel, and return its picture."""
    panel.take_console()
    guest.write("/dev/tty1", "\033[?25l\033[2J\033[Hlogin:")
    panel.set("show_console", 1)
    assert panel.lit()
    return panel.lit()


def drawn(picture):
    return "\n".join("".join("#" if (x, y) in picture else "." for x in range(120))
                     for y in range(33))


class Program:
    """Shell text whose input stays open, as a terminal's does."""

    def __init__(self, guest, panel, command):
        self.panel = panel
        guest.run(f"rm -f {KEYBOARD} && mkfifo {KEYBOARD}")
        self.keyboard = guest.open(KEYBOARD)
        self.process = guest.spawn(f"exec < {KEYBOARD} 2>&1; {command}")

    def messages(self):
        return self.process.output()

    def _outcome(self, picture):
        ended = self.process.poll() is not None
        return "shown" if self.panel.lit() == picture else "ended" if ended else None

    def shows(self, picture):
        """Wait for exactly this picture, for as long as the program runs."""
        with suppress(AssertionError):
            if wait_for(lambda: self._outcome(picture), timeout=TIMEOUT_S) == "shown":
                return
        lit = self.panel.lit()
        pytest.fail(f"{len(lit ^ picture)} pixels are wrong, and the exit status is "
                    f"{self.process.poll()}:\n{drawn(lit)}")

    def ends(self):
        """Wait for the end, and return the exit status."""
        return self.process.wait(TIMEOUT_S).returncode

    def stop(self):
        """Signal the program alone: Weston takes the end of its helpers for a fault."""
        self.panel.guest.run(["kill", str(self.process.pid)])
        return self.ends()
