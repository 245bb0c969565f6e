# SPDX-License-Identifier: GPL-2.0-only
"""Boards with an HT16LK24, and its keypad and LEDs as a user sees them."""

import os
import posixpath
import struct
from typing import NamedTuple

import pytest
from input_events import read_events
from segkit.board import SPI, Fragment, fragment, unrefreshed
from segkit.glass import CELLS, container

from vboard.wait import wait_equal, wait_for

EV_SYN, EV_KEY, EV_MSC = 0, 1, 4
EVIOCSCLOCKID = 0x400445A0
EVIOCSKEYCODE = 0x40084504
CLOCK_MONOTONIC = 1

# The console's keyboard handler would keep a keypad with ordinary codes open.
FIRST_CODE = 0x2C0
LOW, HIGH = 8, 4
PINS = "interrupt-controller; #interrupt-cells = <2>; gpio-controller; #gpio-cells = <2>;"
NEIGHBOUR = 'adc@1 { compatible = "rohm,dh2228fv"; reg = <1>; spi-max-frequency = <1000000>; };'
LOST = r"ht16lk24 .*: chip lost"


def code(row, column):
    return FIRST_CODE + 16 * row + column


def keymap(codes):
    cells = " ".join(hex(row << 24 | column << 16 | key) for (row, column), key in codes.items())
    return f"linux,keymap = <{cells}>;"


def matrix(rows, columns, codes=None):
    """Return the properties of a keypad; with no rows its keys are direct."""
    if codes is None:
        codes = {(r, c): code(r, c) for r in range(rows or 1) for c in range(columns)}
    shape = f"keypad,num-rows = <{rows}>;" if rows else "holtek,direct-keys;"
    return f"{shape} keypad,num-columns = <{columns}>; {keymap(codes)}"


def leds(pins, **props):
    """Return a `leds` node; led3="..." are properties of LED3. Its node's label is led3."""
    pins = range(pins) if isinstance(pins, int) else pins
    return container("leds", [
        f"led{pin}: led@{pin:x} {{ reg = <{pin}>; {props.get(f'led{pin}', '')} }};"
        for pin in pins])


def chip(props="", nodes="", *, glass=None, irq=None, bus="i2c", sim="", beside="",
         neighbour=False, **more):
    """Return a board. `bus` is i2c, spi, spi3, spi-gpio or spi3-gpio, a 3 meaning three wires.

    The model's node has the label `pins`; `beside` is more nodes of the board.
    On spi-gpio, `neighbour` adds a spidev in mode 0, on line 5.
    """
    if irq:
        props += f" interrupts-extended = <&pins 0 {irq}>;"
    if bus.startswith("spi3"):
        props += " spi-3wire;"
    if bus.endswith("gpio"):
        text = f"""
            pins: lcd {{ compatible = "sim,gpio"; sim,chip = "ht16lk24"; {PINS} }};
            spi {{
                compatible = "spi-gpio"; num-chipselects = <2>; {CELLS}
                cs-gpios = <&pins 1 1>, <&pins 5 1>;
                sck-gpios = <&pins 2 0>; mosi-gpios = <&pins 3 0>;
                {"miso-gpios = <&pins 4 0>;" if bus == "spi-gpio" else ""}
                display@0 {{
                    compatible = "holtek,ht16lk24"; reg = <0>; label = "lcd"; {SPI}
                    {unrefreshed(props)} {glass.source() if glass else ""} {nodes}
                }};
                {NEIGHBOUR if neighbour else ""}
            }};"""
    else:
        sim += PINS + (" sim,three-wire;" if bus == "spi3" else "")
        text = fragment("ht16lk24", glass, props, bus=bus[:3], sim=sim, nodes=nodes, **more)
        text = text.replace(" lcd {", " pins: lcd {", 1)
    source = Fragment(beside + text)
    source.name, source.glass = "lcd", glass
    return source


def on(*args, **kwargs):
    return pytest.mark.board(chip(*args, **kwargs))


def case(name, source, *values):
    """Return a parameter set with a board of its own."""
    return pytest.param(*values, id=name, marks=pytest.mark.board(source))


def sent(display):
    """Return the writes since chip.clear(), but for those that start a read of key RAM."""
    return [text for text in display.sent() if text not in ("C0 00", "C1 00")]


def light(display, pin, brightness, seen=None):
    """Set a LED, and wait until the chip shows it."""
    display.guest.write(f"{display.led(f'led{pin}')}/brightness", str(brightness))
    wait_equal(lambda: display.chip["leds"][pin], brightness if seen is None else seen)
    # This waits for the lock, and so for the rest of the update.
    display["blank"]


def wait_quiet(display):
    """Wait until the bus has been silent for longer than any poll interval."""
    def silent():
        display.chip.clear()
        display.idle(0.06)
        return display.chip["transfers"] == 0

    wait_for(silent, "a quiet bus")


class Event(NamedTuple):
    time_ns: int
    type: int
    code: int
    value: int


class Keypad:
    """The open event device. Keys are (row, column), as in the keymap."""

    def __init__(self, display):
        self.chip = display.chip
        [event] = display.guest.glob(f"{display.device}/input/input*/event*")
        self.path = posixpath.dirname(event)
        self.dev = f"/dev/input/{posixpath.basename(event)}"
        self.file = display.guest.open(self.dev, os.O_RDONLY | os.O_NONBLOCK)
        self.first_input = sum(display.state("num_leds scan_outputs"))
        self.events = []
        self._taken = 0

    def use_the_models_clock(self):
        """Stamp events as the model's trace is. The kernel drops any that are still unread."""
        self.file.ioctl(EVIOCSCLOCKID, struct.pack("<i", CLOCK_MONOTONIC))

    def pins(self, keys):
        return [(row, self.first_input + column) for row, column in keys]

    def press(self, *keys):
        self.chip.press(*self.pins(keys))

    def release(self, *keys):
        self.chip.release(*self.pins(keys))

    def tap(self, *keys, ms=30):
        self.chip.tap(*self.pins(keys), ms=ms)

    def remap(self, scan_code, key_code):
        self.file.ioctl(EVIOCSKEYCODE, struct.pack("<II", scan_code, key_code))

    def read(self, timeout=0):
        """Return every event so far."""
        if self.file.poll(timeout):
            self.events += map(Event._make, read_events(self.file))
        return self.events

    def _new(self, timeout=0):
        return [event for event in self.read(timeout) if event.type == EV_KEY][self._taken:]

    def take(self, count):
        """Wait for the next key events."""
        wait_for(lambda: len(self._new()) >= count or len(self._new(0.2)) >= count,
                 f"{count} key events")
        events = self._new()[:count]
        self._taken += count
        return events

    def expect(self, value, *keys):
        """Check that the next events give these keys, or codes, this value."""
        codes = sorted(key if isinstance(key, int) else code(*key) for key in keys)
        events = self.take(len(codes))
        assert sorted((event.code, event.value) for event in events) == [(c, value) for c in codes]
        return events[-1]

    def down(self, *keys):
        self.press(*keys)
        return self.expect(1, *keys)

    def up(self, *keys):
        self.release(*keys)
        return self.expect(0, *keys)

    def stroke(self, *keys):
        self.down(*keys)
        self.up(*keys)

    def expect_nothing(self, reads=0):
        """Check that no event comes while the driver reads the keys so many times."""
        target = self.chip["reads"] + reads
        self.chip.wait(lambda state: state["reads"] >= target, f"{reads} reads")
        assert self._new() == []
