# SPDX-License-Identifier: GPL-2.0-only
"""The bits of the HT1621 and HT1622, as their datasheets give them."""

import pytest
from segkit import shipped
from segkit.board import each, fragment, on
from segkit.display import refusal
from vboard.model import Model
from vboard.wait import wait_for

pytestmark = on("ht1621", shipped.PDC_6X1)
BOTH = each(ht1621=fragment("ht1621", shipped.PDC_6X1), ht1622=fragment("ht1622", shipped.PDC_6X1))


def commands(codes):
    """Each is 100, the code, and one more bit."""
    return [f"100{code:08b}0" for code in bytes.fromhex(codes)]


def sends(display, attribute, value):
    display.chip.clear()
    display[attribute] = value
    return display.chip.frames()


def test_set_up_sets_everything_paints_and_only_then_switches_on(display):
    assert display.chip.frames() == [*commands("E3 02 00  E3 18 08 80 04 05 A7 29  01"),
                                     "101" "000000" + "0000" * 32, *commands("03")]
    assert display.state("garbage_shown on duty bias") == (0, True, 4, 3)


@on("ht1622")
def test_the_ht1622_gets_no_bias_command(display):
    assert [frame for frame in display.chip.frames() if frame.startswith("100")] == commands(
        "E3 02 00  E3 18 08 80 04 05 A7  01 03")
    assert display.state("garbage_shown on duty") == (0, True, 8)


@pytest.mark.parametrize("duty, bias, code", [
    (2, 2, "20"), (3, 2, "24"), (4, 2, "28"), (2, 3, "21"), (3, 3, "25")])
@pytest.mark.board(lambda duty, bias: fragment(
    "ht1621", None, f"holtek,duty = <{duty}>; holtek,bias = <{bias}>;"))
def test_duty_and_bias(display, duty, bias, code):
    assert commands(code)[0] in display.chip.frames()
    display["lamp_test"] = 1
    assert display.lit() == {(seg, com) for seg in range(32) for com in range(duty)}
    assert display.state("duty bias") == (duty, bias)
    display.refuses("pixel", f"0 {duty} 1")


def test_the_pdc_6x1_gets_the_bits_that_other_libraries_send(display):
    data = "".join(f"{byte:08b}" for byte in bytes.fromhex("5F 5B 63 7A 3E 60"))
    # The last nibble was blank before.
    assert sends(display, "line0/message", "123456") == ["101" "000000" + data[:-4]]


def test_one_digit_costs_17_clocks_and_half_of_one_13(display):
    display["line0/message"] = "123456"
    assert sends(display, "line0/message", "123457") == ["101" "000000" "0111" "0000"]
    assert display.chip["cycles"] == 17
    assert sends(display, "line0/message", "123458") == ["101" "000001" "1111"]
    assert sends(display, "line0/message", "123458") == []


@on("ht1622")
def test_an_ht1622_has_two_addresses_for_each_seg(display):
    assert sends(display, "pixel", "1 0 1") == ["101" "000010" "1000"]
    assert sends(display, "pixel", "31 7 1") == ["101" "111111" "0001"]
    assert display.lit() == {(1, 0), (31, 7)}


def test_blanking_stops_the_oscillator_and_ram_waits_for_it(display):
    assert sends(display, "blank", 1) == commands("02 00")
    assert sends(display, "pixel", "0 0 1") == []
    assert sends(display, "blank", 0) == [*commands("01"), "101" "000000" "1000", *commands("03")]


@BOTH
def test_the_core_blinks_the_glass(display, variant):
    display["line0/message"] = "123456"
    display.chip.clear()
    display["blink_ms"] = 500
    wait_for(lambda: display.history().count("123456") > 1 and " " * 6 in display.history())
    assert all(frame.on for frame in display.chip.history())
    assert not {"frame_rate_hz", "drive_current", "waveform"} & set(
        display.guest.listdir(display.path))


@each(**{chip: fragment(chip, shipped.PDC_6X1, sim='sim,commands = "upset por";')
         for chip in ("ht1621", "ht1622")})
def test_probe_and_a_refresh_both_undo_a_failed_power_on_reset(display, variant):
    keys = "on garbage timer watchdog tone irq test_mode clock_source bias"
    wanted = (True, *[False] * 6, "rc", 3 if variant == "ht1621" else 4)
    assert (display.show("123456"), display.state(keys)) == ("123456", wanted)
    display.chip.upset("por")
    assert display.state(keys) != wanted
    display["refresh_ms"] = 100
    wait_for(lambda: (display.state(keys), display.text()) == (wanted, "123456"))


@on("ht1621", shipped.PDC_6X1, sim="sim,sleeping;")
def test_an_ht1621_works_on_gpios_that_sleep(display):
    assert display.show("123.456") == "123.456"


@on("ht1622", sim="sim,sleeping; sim,call-us = <200>;")
def test_an_ht1622_is_refused_on_a_slow_expander_and_takes_no_command(guest):
    refusal(guest, "wr-gpios and data-gpios cannot be held to 125 us an edge")
    assert set(Model(guest).frames()) <= {"", "1"}


@BOTH
def test_no_line_of_a_plain_controller_is_read(display, variant):
    assert (display.show("123456"), display.chip["gpio_reads"]) == ("123456", 0)


@on("ht1621", shipped.PDC_6X1, vdd=5000000)
def test_a_chip_without_power_is_not_fed_through_its_pins(guest, display):
    display["line0/message"] = "123456"
    with guest.suspended():
        assert display.state("vdd outputs") == (False, 0)
    assert (display.text(), display.chip["garbage_shown"]) == ("123456", 0)


LIMIT = "holtek,vop-max-microvolt = <3300000>;"
REFUSED = {
    "duty": (fragment("ht1621", None, "holtek,duty = <8>;"), "duty is 8; the chip has: 2 3 4$"),
    "bias": (fragment("ht1621", None, "holtek,bias = <4>;"), "bias is 4; the chip has: 2 3$"),
    "duty-1622": (fragment("ht1622", None, "holtek,duty = <4>;"), "duty is 4; the chip has: 8$"),
    "rate": (fragment("ht1621", None, "holtek,frame-rate-hz = <64>;"), "has no holtek,frame-rate"),
    "voltage": (fragment("ht1621", None, LIMIT, vdd=5000000), "the chip has: 5000000 to"),
    "no-line": (fragment("ht1621").replace("data-gpios", "rd-gpios"), "cannot get data-gpios"),
}


@pytest.mark.parametrize("case", REFUSED)
@pytest.mark.board(lambda case: REFUSED[case][0])
def test_a_wrong_board_is_named_and_no_line_is_driven(guest, case):
    refusal(guest, REFUSED[case][1])
    assert Model(guest)["outputs"] == 0


def flagged(flags):
    """The lowest bits of the three lines' flags, where 1 is active low"""
    source = fragment("ht1621")
    for line, (right, flag) in enumerate(zip("100", flags)):
        source = source.replace(f"<&pins {line} {right}>", f"<&pins {line} {flag}>")
    return source


@pytest.mark.parametrize("flags, warnings", [("000", 1), ("110", 1), ("101", 1), ("011", 0)])
@pytest.mark.board(lambda flags: flagged(flags))
def test_a_wrong_polarity_is_named_unless_all_lines_are_inverted(guest, flags, warnings):
    guest.records.allow(".")
    guest.log.allow("active low")
    assert len(guest.log.lines("cs-gpios should be active low")) == warnings
    assert guest.exists("/dev/seglcd0")
