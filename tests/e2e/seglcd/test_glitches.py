# SPDX-License-Identifier: GPL-2.0-only
"""A bus that is shared, misses a transfer, or hangs, as the display's user sees it."""

import errno

import pytest
from faultkit.boards import KEY_CODE, PLAIN, each
from faultkit.units import Keypad, fails
from ht16lk24_kit import LOW, chip, leds, light, matrix
from ht16lk24_kit import Keypad as MatrixKeypad
from segkit import shipped
from vboard.model import Model

STALLING = [spec for spec in PLAIN if spec.can_stall]
SEGMENT_CHIPS = [spec for spec in STALLING if spec.kind != "ht0610"]
WITH_KEYS = [spec for spec in PLAIN if spec.has_keys]


@pytest.mark.parametrize("bus", ["spi-gpio", "spi3-gpio"])
@pytest.mark.board(lambda bus: chip(matrix(2, 2), leds(1), glass=shipped.GDC04212, irq=LOW,
                                    bus=bus, neighbour=True))
def test_a_neighbour_in_mode_0_corrupts_nothing(guest, display, bus):
    node, = guest.glob("/dev/spidev*")
    keypad = MatrixKeypad(display)
    display.chip.clear()
    # Its last bit stays on the data line, and is the one that the chip would take.
    for data, text in ((b"\x00", "12:34"), (b"\xff", "56:78")):
        guest.write(node, data)
        assert display.show(text) == text
        guest.write(node, data)
        light(display, 0, 1 + data[0] // 4)
        guest.write(node, data)
        keypad.stroke((1, 1))

    # Now also between the transfers of one update
    guest.spawn(f"while :; do printf U; done > {node}")
    for column in range(1, 16):
        image = [column] + [0] * 20 + [column] + [0] * 20 + [column]
        display["pixels"] = bytes(image).hex(" ")
        assert display.chip["glass"][:43] == image
    assert display.chip["resets"] == 0


@pytest.mark.board(chip(bus="spi"))
def test_the_bytes_of_an_update_on_spi(display):
    assert display.sends("pixel", "0 0 1") == ["FF", "80 00 01"]
    assert display.chip["transfers"] == 1


@each(PLAIN)
def test_probe_outlasts_a_glitch(guest, unit):
    guest.log.allow("setup of GPIO")
    for nth in (1, 2, 3, 4, 5):
        unit.unbind()
        unit.chip.fail(nth, count=2)
        unit.bind()
        unit.find()
        unit.show(1)
        assert (unit.shown(), unit.chip["fail_pending"]) == (1, False)


@each(PLAIN)
def test_probe_gives_up_late_and_names_the_error(guest, unit):
    guest.log.allow("setup of GPIO|probe .*failed with error")
    unit.unbind()
    unit.chip.dead(ms=1)
    start = guest.now()
    assert fails(unit.bind, codes=(errno.ETIMEDOUT,))
    assert guest.now() - start >= 0.1
    guest.log.expect(r"error (-ETIMEDOUT|-110): cannot (reach the chip|get entry)", count=1)


@each(SEGMENT_CHIPS)
def test_one_failed_transfer_is_invisible(guest, unit):
    unit.furnish()
    for cut in (0, 1, 2, 3, 4, 255):
        for which in (0, 1):
            unit.chip.clear()
            unit.chip.fail(1, cut)
            unit.show(which)
            assert (unit.shown(), unit.chip["faults"]) == (which, 1)
            assert not (unit.spec.has_reset and unit.chip["resets"])
            assert all(frame.on and not frame.garbage for frame in unit.chip.history())
    assert guest.log.lines("chip") == []


@each(SEGMENT_CHIPS)
def test_a_failed_transfer_that_came_with_a_brown_out_still_heals_it(unit):
    wanted = unit.furnish()
    unit.show(0)
    unit.chip.brownout()
    unit.chip.fail()
    unit.show(1)
    assert unit.look() == wanted


@each(WITH_KEYS)
def test_so_does_a_failed_read_of_the_keys(unit):
    wanted = unit.furnish()
    keypad = Keypad(unit)
    keypad.press()
    # Stopped in a poll, so that the two come together
    unit.chip.dead(ms=600000)
    unit.chip.wait_for(stalled=1)
    unit.chip.brownout()
    unit.chip.heal()
    unit.wait_look(wanted)
    keypad.release()


@pytest.mark.board(chip("reset-gpios = <&expander 0 1>;", beside="""
    expander: expander {
        compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>; sim,commands = "fail 1";
    };"""))
def test_probe_outlasts_a_glitch_of_the_reset_line(guest, display):
    guest.log.allow("setup of GPIO")
    assert (display.chip["on"], Model(guest, "expander")["faults"]) == (True, 1)


@each(WITH_KEYS)
def test_a_held_key_is_one_press_through_glitches_and_a_new_set_up(guest, unit):
    def let_it_poll():
        unit.chip.wait_for(fail_pending=False)
        reads = unit.chip["reads"]
        unit.chip.wait(lambda state: state["reads"] >= reads + 3, "three polls")

    keypad = Keypad(unit)
    keypad.press()
    unit.chip.clear()
    for cut in (0, 2, 3, 4, 255):
        unit.chip.fail(1, cut)
        let_it_poll()
    assert unit.chip["resets"] == 0
    guest.write(unit.node, "\x1b[LI")
    let_it_poll()
    keypad.release()
    assert keypad.events == [(KEY_CODE, 1), (KEY_CODE, 0)]


@each(STALLING)
def test_constant_attributes_are_readable_while_the_bus_hangs(guest, unit):
    guest.log.allow("(chip|display) lost")
    names = ["label", "max_contrast"]
    if unit.spec.kind != "ht0610":
        names += ["num_lines", "num_segs", "num_coms", "line0/label", "line0/num_chars", "uevent",
                  *(name for name in guest.listdir(unit.folder) if name.endswith("_available"))]
    healthy = [unit.get(name) for name in names]
    unit.chip.dead(ms=600000)
    guest.spawn(unit.show_command())
    try:
        unit.chip.wait_for(stalled=1)
        paths = [f"{unit.folder}/{name}" for name in names]
        found = guest.run(["timeout", "-s", "KILL", "20", "cat", *paths], timeout=60).stdout
        assert found.split() == " ".join(healthy).split()
    finally:
        unit.chip.heal()
