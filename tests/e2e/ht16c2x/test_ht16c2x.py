# SPDX-License-Identifier: GPL-2.0-only
"""The bytes of the HT16C21, HT16C23 and HT16C24, as the HT16C24A's datasheet gives them."""

import pytest
from segkit import shipped
from segkit.board import UNKNOWN, fragment, on
from segkit.display import refusal
from segkit.glass import drawn
from vboard.model import Model

pytestmark = on("ht16c21", shipped.R58X_PRO)


def wired(pin, chip="ht16c21", props="", glass=None, **more):
    return fragment(chip, glass, f'holtek,vlcd-pin = "{pin}"; {props}',
                    sim=f'sim,vlcd-pin = "{pin}";', **more)


def test_set_up_checks_the_ram_paints_and_only_then_switches_on(display):
    assert display.sent() == ["84 00", "82 00", "80 00 A5", "80 01 3C", "80 00",
                              "80 00" + " 00" * 10, "86 00", "8A 00", "88 00", "84 03"]
    assert display.state("garbage_shown on duty bias frame_rate_hz") == (0, True, 4, 3, 80)


@pytest.mark.parametrize("chip, duty, bias, drive, first, last, write", [
    ("ht16c21", 4, None, "82 00", 0, 19, "80 09 80"),
    ("ht16c21", 8, None, "82 03", 4, 19, "80 0F 80"),
    ("ht16c23", 4, 4, "82 01", 0, 55, "80 1B 80"),
    ("ht16c23", 8, 3, "82 02", 4, 55, "80 33 80"),
    ("ht16c24", 4, None, "82 00", 0, 71, "80 23 80"),
    ("ht16c24", 8, 5, "82 06", 4, 71, "80 43 80")])
@pytest.mark.board(lambda chip, duty, bias: wired(
    "segment", chip, f"holtek,duty = <{duty}>;" + (f"holtek,bias = <{bias}>;" if bias else "")))
def test_duty_bias_and_both_ends_of_the_ram(display, chip, duty, bias, drive, first, last, write):
    assert drive in display.sent()
    assert display.sends("pixel", f"{first} 0 1") == ["80 00 01"]
    assert display.sends("pixel", f"{last} {duty - 1} 1") == [write]
    assert display.lit() == {(first, 0), (last, duty - 1)}


def test_each_setting_is_one_command(display):
    for name, value, command in (
            ("frame_rate_hz", 160, "86 01"), ("frame_rate_hz", 80, "86 00"),
            ("blink_ms", 500, "88 01"), ("blink_ms", 1000, "88 02"), ("blink_ms", 2000, "88 03"),
            ("blink_ms", 0, "88 00"), ("blank", 1, "84 00")):
        assert display.sends(name, value) == [command], (name, value)
    assert display["frame_rate_hz_available"] == "80 160"


def test_the_glass_never_comes_on_with_vlcd_as_an_output(display):
    display["blank"] = 1
    display.chip.brownout()
    assert display.sends("blank", 0) == ["8A 00", "84 03"]


def test_one_digit_costs_four_bytes(display):
    display["line0/message"] = "123456"
    assert display.sends("line0/message", "123458") == ["80 03 F7"]
    assert display.state("bytes transfers") == (4, 1)


@pytest.mark.parametrize("pin, command, segs, steps", [
    ("supply", "8A 00", 19, 0), ("resistor", "8A 0F", 19, 0), ("segment", "8A 30", 20, 15),
    ("open", "8A 10", 19, 15)])
@pytest.mark.board(lambda pin: wired(pin))
def test_each_wiring_of_the_vlcd_pin(display, pin, command, segs, steps):
    assert command in display.sent()
    assert [int(display[name]) for name in ("num_segs", "contrast", "max_contrast")] == [
        segs, steps, steps]
    if steps:
        assert display.sends("contrast", 14) == [command[:-1] + "1"]
        assert display.sends("contrast", 0) == [command[:-1] + "F"]


@pytest.mark.parametrize("chip, last", [("ht16c23", 55), ("ht16c24", 71)])
@pytest.mark.board(lambda chip: fragment(chip, None, 'holtek,vlcd-pin = "segment";', vlcd=5000000,
                                         vdd=5000000, sim='sim,vlcd-pin = "supply";'))
def test_a_supply_on_vlcd_leaves_the_larger_chips_their_last_seg_and_contrast(display, chip, last):
    display["pixel"] = f"{last} 0 1"
    assert display.sends("contrast", 14) == ["8A 31"] and display.lit() == {(last, 0)}


@pytest.mark.parametrize("bias, step, ratio", [(3, 7, 0.678), (4, 4, 0.672), (5, 1, 0.668)])
@pytest.mark.board(lambda bias: wired(
    "segment", "ht16c24", f"holtek,bias = <{bias}>; holtek,vop-max-microvolt = <3400000>;",
    vdd=5000000))
def test_contrast_stays_under_the_limit_of_the_glass(display, bias, step, ratio):
    assert display["max_contrast"] == str(step)
    assert display.chip["vop_microvolt"] == pytest.approx(5000000 * ratio, abs=2500)
    display["blank"] = 1
    display.chip.brownout()
    display["blank"] = 0
    assert display.chip["on"] and display.chip["vop_microvolt"] <= 3400000


def test_a_refresh_reads_the_ram_and_writes_it_only_if_it_is_wrong(display):
    display["line0/message"] = "123456"
    display.chip.clear()
    display["refresh_ms"] = 100
    display.chip.wait(lambda state: state["reads"] > 1)
    assert display.sent()[:6] == ["80 00", "82 00", "86 00", "8A 00", "88 00", "84 03"]
    display.chip.control("upset ram")
    display.chip.wait_for(garbage=False)
    assert display.text() == "123456"


SMBUS = 'sim,smbus = "write-byte", "write-i2c-block", "read-byte";'


@on("ht16c21", shipped.R58X_PRO, sim=SMBUS)
def test_on_smbus_probe_reads_byte_by_byte_and_a_refresh_only_writes(display):
    assert display.sent()[4:6] == ["80 00", "80 01"] and display.chip["reads"] == 2
    display.chip.control("upset ram")
    display["refresh_ms"] = 100
    assert display.chip.wait_for(garbage=False)["reads"] == 2


LIMIT = "holtek,vop-max-microvolt = <3300000>;"
REFUSED = {
    "16": (fragment("ht16c24", None, "holtek,duty = <16>;"), "driver supports 4 or 8 commons"),
    "duty": (fragment("ht16c21", None, "holtek,duty = <3>;"), "is 3; the chip has: 4 8$"),
    "bias": (fragment("ht16c23", None, "holtek,bias = <5>;"), "bias is 5; the chip has: 3 4$"),
    "pin": (fragment("ht16c21", None, 'holtek,vlcd-pin = "vdd";'),
            'vlcd-pin is "vdd"; the chip has: supply resistor segment open'),
    "last-seg": (fragment("ht16c21", drawn("8", first_seg=18)), "SEG19 is in use as VLCD; see"),
    "commons": (fragment("ht16c21", drawn("8", first_seg=3), "holtek,duty = <8>;"),
                "SEG3 is in use as COM7"),
    "no-contrast": (fragment("ht16c21", None, "holtek,vop-microvolt = <3000000>;", vdd=3300000),
                    "has no holtek,vop-microvolt"),
    "unknown-vlcd": (wired("segment", "ht16c24", LIMIT, vdd=3300000, vlcd=UNKNOWN),
                     "needs a vlcd-supply of known voltage"),
    "other-chip": (fragment("ht16c21", model="recorder", sim="sim,address = <0x38>;"),
                   "RAM does not read back"),
    "other-chip-on-smbus": (
        fragment("ht16c21", model="recorder", sim=f"sim,address = <0x38>; {SMBUS}"),
        "RAM does not read back"),
}


@pytest.mark.parametrize("case", REFUSED)
@pytest.mark.board(lambda case: REFUSED[case][0])
def test_a_wrong_board_is_named(guest, case):
    refusal(guest, REFUSED[case][1])
    assert not any(frame.on for frame in Model(guest).history())


@on("ht16c23", model="ht9b92")
def test_a_chip_that_takes_writes_and_refuses_reads_is_not_called_absent(guest):
    guest.records.allow(".")
    refusal(guest, "RAM does not read back")
