# SPDX-License-Identifier: GPL-2.0-only
"""A segment display in the guest: written as a user does, read from the chip's model."""

import errno
import os
import posixpath
import re

import pytest
from vboard.model import Model
from vboard.wait import wait_for

from .glass import Glass

CLASS = "/sys/class/seglcd"
AN_HOUR_MS = 3600000
PROBE_FAILED = r"probe (of|with driver) \S+ failed with error"


def labels(guest):
    """Return the class folder of each display, by label."""
    return {guest.read(path).rstrip("\n"): posixpath.dirname(path)
            for path in guest.glob(f"{CLASS}/*/label")}


def refusal(guest, pattern):
    """Check that probe failed, and that the driver's one line about it matches."""
    guest.log.allow(PROBE_FAILED)
    said = guest.log.unclaimed()
    guest.log.allow(pattern)
    assert labels(guest) == {}
    assert len(said) == 1 and re.search(pattern, said[0]), said


class Display:
    """display["line0/align"] is an attribute, read without its newline."""

    def __init__(self, guest, name="lcd", glass=None, label=None):
        self.guest = guest
        self.name = name
        self.label = label or name
        self.glass = glass or Glass()
        self.chip = Model(guest, name)
        self._find()
        self.device = guest.realpath(f"{self.path}/device")
        self.driver = guest.realpath(f"{self.device}/driver")

    def _find(self):
        found = labels(self.guest)
        assert self.label in found, f"no display {self.label}: {self.guest.log.lines()}"
        self.path = found[self.label]
        self.dev = f"/dev/{posixpath.basename(self.path)}"

    def __getitem__(self, attribute):
        return self.guest.read(f"{self.path}/{attribute}").removesuffix("\n")

    def __setitem__(self, attribute, value):
        data = value if isinstance(value, bytes) else str(value).encode()
        assert self.guest.write(f"{self.path}/{attribute}", data) == len(data)

    def __contains__(self, attribute):
        return self.guest.exists(f"{self.path}/{attribute}")

    def refuses(self, attribute, value, code=errno.EINVAL):
        with pytest.raises(OSError) as caught:
            self[attribute] = value
        assert caught.value.errno == code, f"{attribute} = {value!r}"

    def part(self, role):
        """Return the model of the board's "vdd", "vlcd", "clock" or "backlight"."""
        return Model(self.guest, f"{self.name}-{role}")

    def led(self, icon):
        return f"/sys/class/leds/{self.label}:{icon}"

    def state(self, keys):
        """Return some values of the model's state, named in one string."""
        state = self.chip.state()
        return tuple(state[key] for key in keys.split())

    def lit(self):
        return self.chip.glass().lit

    def text(self, row=0):
        """Return what a line of the glass reads; see Glass.read()."""
        return self.glass.read(self.lit(), row)

    def rows(self):
        lit = self.lit()
        return [self.glass.read(lit, row) for row in range(len(self.glass.lines))]

    def history(self, row=0):
        """Return each text that a line has shown since chip.clear()."""
        return [self.glass.read(frame.lit, row) for frame in self.chip.history()]

    def show(self, message, row=0):
        """Write a line's message, and return what the line then reads."""
        self[f"line{row}/message"] = message
        return self.text(row)

    def step(self, row=0):
        """Move a scrolling line on by one step, hold it there, and return what it reads."""
        self[f"line{row}/scroll_step_ms"] = AN_HOUR_MS
        return self.text(row)

    def open(self):
        return self.guest.open(self.dev, os.O_WRONLY)

    def type(self, data):
        """Write to the character device, and return what the lines then read."""
        data = data if isinstance(data, bytes) else data.encode()
        assert self.guest.write(self.dev, data) == len(data)
        return self.rows()

    def sent(self):
        """Return each write since chip.clear() as text, such as "06 10"."""
        return [data.hex(" ").upper() for data in self.chip.writes()]

    def sends(self, attribute, value):
        """Write an attribute, and return what that sent."""
        self.chip.clear()
        self[attribute] = value
        return self.sent()

    def idle(self, seconds):
        """Let guest time pass, to show that nothing happens in it."""
        end = self.guest.now() + seconds
        wait_for(lambda: self.guest.now() > end)

    def unbind(self):
        self.guest.write(f"{self.driver}/unbind", posixpath.basename(self.device))

    def bind(self):
        self.guest.write(f"{self.driver}/bind", posixpath.basename(self.device))
        self._find()
