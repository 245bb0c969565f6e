# SPDX-License-Identifier: GPL-2.0-only
"""The HT16LK24's keypad, through evdev."""

import itertools
import re

import pytest
from ht16lk24_kit import (EV_KEY, EV_MSC, EV_SYN, HIGH, LOW, Keypad, case, chip, code, leds, matrix,
                          on, wait_quiet)

from vboard.wait import wait_for

KEY_A, KEY_B, KEY_ENTER = 30, 48, 28
MS = 1000000
PAD = matrix(4, 4)

each_reading = pytest.mark.parametrize("reading", ["each-scan", "once"])


def read_times(display):
    return [event.time_ns for event in display.chip.trace() if event.kind == "read"]


def gaps(times):
    return [later - earlier for earlier, later in itertools.pairwise(times)]


@pytest.mark.parametrize("rows, columns", [
    case(f"{columns}x{rows}+{count}", chip(matrix(rows, columns), leds(count), irq=LOW),
         rows, columns)
    for rows, columns, count in ((4, 12, 0), (3, 13, 0), (2, 14, 0), (1, 15, 0), (0, 16, 0),
                                 (3, 1, 12), (0, 4, 12))])
def test_every_key_of_each_shape(display, rows, columns):
    assert display.state("scan_outputs key_inputs") == (rows, columns)
    keypad = Keypad(display)
    for row in range(rows or 1):
        keys = [(row, column) for column in range(columns)]
        keypad.down(keys[row % columns])
        if others := [key for key in keys if key != keys[row % columns]]:
            keypad.down(*others)
        keypad.up(*keys)
    keypad.expect_nothing()


@on(matrix(0, 16) + "keypad,num-rows = <1>;", irq=LOW)
def test_direct_keys_in_any_row_of_key_ram(display):
    keypad = Keypad(display)
    for row in range(4):
        display.chip.direct_row(row)
        keypad.stroke((0, 5 * row))


@each_reading
@pytest.mark.parametrize("high", [
    case("low", chip(PAD, irq=LOW), False), case("high", chip(PAD, irq=HIGH), True),
    case("polled", chip(PAD), False),
    case("spi3-gpio", chip(PAD, irq=HIGH, bus="spi3-gpio"), True)])
def test_second_key_while_one_is_held(display, high, reading):
    """Also: a keypad needs no interrupt, and no key sticks."""
    assert display.chip["int_active_high"] == high
    display.chip.held(reading)
    keypad = Keypad(display)
    keypad.down((0, 0))
    keypad.stroke((2, 3))
    keypad.down((0, 1), (3, 3))
    keypad.up((0, 0))
    keypad.up((0, 1), (3, 3))
    keypad.stroke((1, 1))
    keypad.expect_nothing()


@each_reading
@pytest.mark.parametrize("cycle", [
    case(f"{ms}ms", chip(PAD + f"debounce-delay-ms = <{ms}>; poll-interval = <1>;", irq=irq), ms)
    for ms, irq in ((4, None), (8, LOW), (12, None), (16, LOW))])
def test_held_key_is_steady_on_the_slowest_chip(display, cycle, reading):
    assert display.chip["scan_ms"] == cycle
    display.chip.held(reading)
    display.chip.scan_percent(150)
    keypad = Keypad(display)
    keypad.down((3, 2))
    display.chip.clear()
    keypad.expect_nothing(reads=6)
    assert min(gaps(read_times(display))) >= 3 * cycle * MS
    keypad.up((3, 2))


@on(PAD, irq=LOW)
def test_cost(display):
    keypad = Keypad(display)
    keypad.use_the_models_clock()
    display.chip.clear()
    display.idle(0.1)
    assert display.chip["transfers"] == 0

    press = keypad.down((1, 2))
    before = [event for event in display.chip.trace()
              if event.kind in ("write", "read") and event.time_ns <= press.time_ns + 1000]
    assert [event.data.hex(" ") for event in before] == ["c0 00", "00 00 40 00 00 00 00 00"]

    # A stall can stretch any poll, so look for one that is on time: two make a release.
    wait_for(lambda: min(gaps(read_times(display)), default=99 * MS) < 28 * MS, "a prompt poll")
    keypad.release((1, 2))
    release = keypad.expect(0, (1, 2))
    released = max(event.time_ns for event in display.chip.trace() if event.kind == "keys")
    assert len([t for t in read_times(display) if released < t <= release.time_ns + 1000]) <= 2

    display.chip.clear()
    display.idle(0.1)
    assert display.chip["transfers"] == 0


@on(PAD + "poll-interval = <200>;")
def test_tap_shorter_than_the_poll_interval(display):
    keypad = Keypad(display)
    display.chip.clear()
    keypad.expect_nothing(reads=2)
    assert min(gaps(read_times(display))) >= 200 * MS
    keypad.tap((2, 1), ms=20)
    keypad.expect(1, (2, 1))
    keypad.expect(0, (2, 1))


@on(matrix(2, 3, {(0, 0): code(0, 0), (1, 2): code(1, 2)}), irq=LOW)
def test_scan_codes_and_remapping(display):
    def reported():
        return [event[1:] for event in keypad.read()]

    keypad = Keypad(display)
    keypad.stroke((1, 2))
    assert reported() == [(EV_MSC, 4, 6), (EV_KEY, code(1, 2), 1), (EV_SYN, 0, 0),
                          (EV_MSC, 4, 6), (EV_KEY, code(1, 2), 0), (EV_SYN, 0, 0)]

    # A key that is not in the keymap still shows its scan code, so that it can be mapped.
    keypad.tap((0, 1))
    wait_for(lambda: reported().count((EV_MSC, 4, 1)) == 2, "the scan code")
    keypad.remap(1, KEY_B)
    keypad.tap((0, 1))
    keypad.expect(1, KEY_B)
    keypad.expect(0, KEY_B)


@on(matrix(1, 2, {(0, 0): code(0, 0), (0, 1): code(0, 0)}), irq=LOW)
def test_keys_that_share_a_code(display):
    keypad = Keypad(display)
    keypad.down((0, 0))
    keypad.press((0, 1))
    keypad.expect_nothing(reads=3)
    keypad.release((0, 0))
    keypad.expect_nothing(reads=3)
    # Remapped while down, a key is released as what it was pressed as.
    keypad.remap(1, KEY_B)
    keypad.release((0, 1))
    keypad.expect(0, (0, 0))


@pytest.mark.parametrize("repeats", [
    case("on", chip(PAD + "autorepeat;", irq=LOW), True), case("off", chip(PAD, irq=LOW), False)])
def test_autorepeat(display, repeats):
    keypad = Keypad(display)
    keypad.down((0, 0))
    if repeats:
        keypad.expect(2, (0, 0), (0, 0))
    else:
        keypad.expect_nothing(reads=13)


@on(PAD, irq=LOW)
def test_ghosts_are_held_back(display):
    keypad = Keypad(display)
    keypad.down((0, 0), (0, 1))
    keypad.press((2, 0))
    keypad.stroke((3, 3))
    keypad.expect_nothing(reads=2)
    keypad.release((0, 0))
    assert [event[2:] for event in keypad.take(2)] == [(code(0, 0), 0), (code(2, 0), 1)]
    keypad.up((0, 1), (2, 0))
    keypad.expect_nothing()


@on(PAD + "holtek,key-diodes;", irq=LOW)
def test_any_chord_with_diodes(display):
    display.chip.diodes()
    keypad = Keypad(display)
    keypad.down((0, 0), (0, 1), (2, 0))
    keypad.stroke((2, 1))
    keypad.up((0, 0), (0, 1), (2, 0))


@each_reading
@on(PAD, irq=LOW)
def test_open_reports_held_keys_but_not_old_ones(display, reading):
    display.chip.held(reading)
    display.chip.clear()
    display.chip.tap((0, 4))
    display.chip.press((1, 5))
    display.chip.wait_for(keys_pending=0, int_flag=True)
    assert display.chip["transfers"] == 0

    keypad = Keypad(display)
    keypad.expect(1, (1, 1))
    keypad.up((1, 1))
    wait_quiet(display)
    keypad.expect_nothing()


@pytest.mark.parametrize("bus_type", [
    case("i2c", chip(PAD), "0018"), case("spi", chip(PAD, bus="spi"), "001c")])
def test_identity_and_no_polling_while_closed(display, bus_type):
    keypad = Keypad(display)
    assert [display.guest.read(f"{keypad.path}/{name}") for name in ("name", "uniq", "id/bustype")
            ] == ["HT16LK24 keypad\n", "lcd\n", f"{bus_type}\n"]
    keypad.file.close()
    display.chip.clear()
    display.idle(0.1)
    assert display.chip["transfers"] == 0


@pytest.mark.userland("evtest")
@on(matrix(2, 2, {(0, 0): KEY_A, (1, 1): KEY_ENTER}), irq=LOW)
def test_evtest(guest, display):
    keypad = Keypad(display)
    keypad.file.close()
    evtest = guest.spawn(["/usr/bin/evtest", "--grab", keypad.dev])
    wait_for(lambda: "Testing" in evtest.output(), "evtest to start")
    assert 'Input device name: "HT16LK24 keypad"' in evtest.output()

    def seen():
        return re.findall(r"Event: time .* code \d+ \((\w+)\), value (\w+)", evtest.output())

    for reading, key, scan, name in (("each-scan", (0, 0), "00", "KEY_A"),
                                     ("once", (1, 1), "03", "KEY_ENTER")):
        earlier = len(seen())
        display.chip.held(reading)
        keypad.tap(key, ms=100)
        wait_for(lambda: len(seen()) >= earlier + 4, "a press and a release")
        assert seen()[earlier:] == [("MSC_SCAN", scan), (name, "1"),
                                    ("MSC_SCAN", scan), (name, "0")]
