# SPDX-License-Identifier: GPL-2.0-only
"""The HT9B95's bytes, as its datasheet gives them."""

import pytest
from segkit import shipped
from segkit.board import UNKNOWN, fragment, on
from segkit.display import refusal
from vboard.model import Model
from vboard.wait import wait_for

pytestmark = on("ht9b95b", shipped.GDC04212)
QUARTER = "holtek,duty = <4>;"


@pytest.mark.parametrize("chip, props, duty_commands, size, bias", [
    ("ht9b95a", "", [], 0x23, 4), ("ht9b95b", "", ["FC"], 0x27, 4),
    ("ht9b95b", QUARTER, ["FD"], 0x16, 3), ("ht9b95g", "", ["FC"], 0x27, 4),
    ("ht9b95g", QUARTER, ["FD"], 0x16, 3)])
@pytest.mark.board(lambda chip, props: fragment(chip, None, props))
def test_set_up_resets_paints_and_only_then_switches_on(
        display, chip, props, duty_commands, size, bias):
    sent = display.sent()
    sent = sent[len(sent) - sent[::-1].index("F6"):]
    read_back = ["00 69", "00"]
    assert sent == [*duty_commands, *read_back, "00" + " 00" * size, "C0 E2 F5 F8"]
    assert display.state("garbage_shown on bias frame_rate_hz drive_current waveform") == (
        0, True, bias, 80, "normal", "b")
    assert display.state("lva all_pixels") == (0, "normal")


@on("ht9b95g", None, """holtek,frame-rate-hz = <50>; holtek,drive-current = "high";
                        holtek,waveform = "a";""")
def test_properties(display):
    assert display.state("frame_rate_hz drive_current waveform on") == (50, "high", "a", True)
    assert [display[name] for name in ("frame_rate_hz", "drive_current", "waveform")] == [
        "50", "high", "a"]


def test_each_setting_is_one_command(display):
    for name, value, command in (
            ("frame_rate_hz", 71, "E6"), ("frame_rate_hz", 64, "EA"), ("frame_rate_hz", 50, "EE"),
            ("drive_current", "low2", "EC"), ("frame_rate_hz", 80, "E0"),
            ("drive_current", "low1", "E1"), ("drive_current", "high", "E3"),
            ("drive_current", "normal", "E2"), ("lamp_test", 1, "FA"), ("lamp_test", 0, "F8"),
            ("blank", 1, "F4"), ("blank", 0, "F5"), ("waveform", "a", "F1"), ("blank", 1, "F0"),
            ("blank", 0, "F1"), ("waveform", "b", "F5")):
        assert display.sends(name, f"{value}\n") == [command], (name, value)
        assert display[name] == str(value)


def test_available_values(display):
    assert sorted(display["frame_rate_hz_available"].split()) == ["50", "64", "71", "80"]
    assert display["drive_current_available"] == "low2 low1 normal high"
    assert display["waveform_available"] == "a b"


@pytest.mark.parametrize("vlcd, codes", [
    (5500000, range(31, 3, -1)), (5000000, range(30, 4, -1)), (3300000, (9, 8, 7)),
    (3000000, ()), (2500000, ()), (UNKNOWN, ()), (None, ())])
@pytest.mark.board(lambda vlcd: fragment("ht9b95a", vlcd=vlcd))
def test_contrast_has_the_steps_that_the_voltage_allows(display, vlcd, codes):
    assert display["contrast"] == display["max_contrast"] == str(len(codes))
    assert display.chip["lva"] == 0
    if codes:
        for step, code in enumerate((*codes, 0)):
            assert display.sends("contrast", step) == [f"{0xc0 + code:X}"]
            assert display["contrast"] == str(step)
    display.refuses("contrast", len(codes) + 1)


@pytest.mark.parametrize("microvolt, code, step", [
    (2500000, 30, 0), (3000000, 20, 10), (3300000, 16, 14), (4999999, 5, 25), (9000000, 0, 26)])
@pytest.mark.board(lambda microvolt: fragment(
    "ht9b95b", None, f"holtek,vop-microvolt = <{microvolt}>;", vlcd=5000000))
def test_vop_picks_the_step_at_or_below(display, microvolt, code, step):
    assert (display.chip["lva"], display["contrast"]) == (code, str(step))


def test_the_core_blinks_for_the_chip(display):
    display["line0/message"] = "1234"
    display.chip.clear()
    display["blink_ms"] = 500
    wait_for(lambda: len(display.history()) > 3, "three changes")
    assert display.history()[:4] == ["1234", "    ", "1234", "    "]
    frames = display.chip.history()
    assert frames[3].time_ns - frames[0].time_ns >= 490e6
    assert {len(write) for write in display.chip.writes()} == {1}

    display["blink_ms"] = 0
    assert display.text() == "1234"
    display["blank"] = 1
    for period in (1000, 2000, 500):
        display["blink_ms"] = period
        assert display["blink_ms"] == str(period)
    display.chip.clear()
    display.idle(0.3)
    assert display.state("on transfers") == (False, 0)


@on("ht9b95b", model="ht9b92", vdd=3300000, sim='sim,commands = "ack-reads 1";')
def test_an_ht9b92_that_reads_as_ff_is_refused(guest):
    refusal(guest, "HT9B92")
    assert not Model(guest)["on"]
    guest.records.allow("^lcd: ")


@on("ht9b95b", model="ht9b92")
def test_an_ht9b92_that_refuses_reads_is_refused(guest):
    refusal(guest, "HT9B92")
    assert not Model(guest)["on"]
    guest.records.allow("^lcd: ")


def test_probe_reads_ram_back(display):
    assert display.chip["reads"] > 0


@on("ht9b95b", shipped.GDC04212, sim="sim,no-reads;")
def test_an_adapter_that_cannot_read_will_do(display):
    assert display.show("12:34") == "12:34"


def test_runs_at_eight_commons(display):
    assert display.sends("pixel", "38 7 1") == ["26 01"]
    assert display.state("bytes transfers") == (3, 1)
    assert display.sends("pixels", "01 00 80") == ["00 80 00 01"]
    assert display.sends("pixels", "03 00 80 00 0f") == ["00 C0", "04 F0"]


@on("ht9b95b", shipped.UBIBOT_LD1, QUARTER)
def test_runs_at_four_commons(display):
    assert display.sends("pixel", "42 0 1") == ["15 80"]
    assert display.sends("pixel", "41 3 1") == ["14 01"]
    assert display.sends("line1/message", "    8") == ["00 7F"]
    assert display.chip["bytes"] == 3
