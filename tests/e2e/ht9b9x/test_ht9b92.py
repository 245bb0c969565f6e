# SPDX-License-Identifier: GPL-2.0-only
"""The HT9B92's bytes, as its datasheet gives them."""

import pytest
from segkit import shipped
from segkit.board import UNKNOWN, fragment, on

pytestmark = on("ht9b92", shipped.GDC04212)
WHOLE_RAM = "00" + " 00" * 18


def test_set_up_resets_paints_and_only_then_switches_on(display):
    assert display.sent() == ["EA", "EA", "E8", WHOLE_RAM, "A2 F0 C8", "FC"]
    assert display.state("garbage_shown on bias frame_rate_hz drive_current waveform") == (
        0, True, 3, 80, "normal", "a")
    assert display.state("blink_ms all_pixels external_clock") == (0, "normal", False)


@on("ht9b92", shipped.GDC04212, sim='sim,commands = "fail 1";')
def test_the_first_reset_may_go_unheard(display):
    assert display.state("faults resets") == (1, 1)
    assert display.show("1234") == "1234"


@on("ht9b92", None, """holtek,bias = <2>; holtek,frame-rate-hz = <53>;
                       holtek,drive-current = "low1"; holtek,waveform = "b";""")
def test_properties(display):
    assert display.state("bias frame_rate_hz drive_current waveform") == (2, 53, "low1", "b")
    assert [display[name] for name in ("frame_rate_hz", "drive_current", "waveform")] == [
        "53", "low1", "b"]
    assert (display.sends("blank", 1), display.sends("blank", 0)) == (["C4"], ["CC"])


def test_each_setting_is_one_command(display):
    for name, value, command in (
            ("frame_rate_hz", 71, "AA"), ("frame_rate_hz", 64, "B2"), ("frame_rate_hz", 53, "BA"),
            ("waveform", "b", "BE"), ("drive_current", "low2", "BC"), ("frame_rate_hz", 80, "A4"),
            ("waveform", "a", "A0"), ("drive_current", "low1", "A1"),
            ("drive_current", "high", "A3"), ("drive_current", "normal", "A2"),
            ("blink_ms", 2000, "F1"), ("blink_ms", 1000, "F2"), ("blink_ms", 500, "F3"),
            ("blink_ms", 0, "F0"), ("lamp_test", 1, "FE"), ("lamp_test", 0, "FC"),
            ("blank", 1, "C0"), ("blank", 0, "C8")):
        assert display.sends(name, f"{value}\n") == [command], (name, value)
        assert display[name] == str(value)


def test_available_values(display):
    assert sorted(display["frame_rate_hz_available"].split()) == ["53", "64", "71", "80"]
    assert display["drive_current_available"] == "low2 low1 normal high"
    assert display["waveform_available"] == "a b"
    assert (display["contrast"], display["max_contrast"]) == ("0", "0")


def test_the_chip_blinks_by_itself(display):
    display["blink_ms"] = 500
    display.chip.clear()
    display.idle(0.3)
    assert display.state("blink_ms transfers") == (500, 0)


@pytest.mark.parametrize("vdd, vlcd, allowed", [
    (3000000, None, True), (2900000, None, False), (5000000, 2000000, True),
    (5000000, 2100000, False), (UNKNOWN, None, True)])
@pytest.mark.board(lambda vdd, vlcd: fragment("ht9b92", vdd=vdd, vlcd=vlcd))
def test_high_current_needs_three_volts_across_the_glass(display, vdd, vlcd, allowed):
    assert ("high" in display["drive_current_available"]) == allowed
    if allowed:
        display["drive_current"] = "high"
    else:
        display.refuses("drive_current", "high")
    assert display.chip["drive_current"] == ("high" if allowed else "normal")


@on("ht9b92", vdd=3300000, vlcd=3300000)
def test_vlcd_tied_to_vdd_draws_a_warning(display, guest):
    guest.log.expect("vlcd-supply is the low rail", count=1)
    guest.records.allow("voltage")


@on("ht9b92", shipped.GDC04212, clock=True)
def test_external_clock(display, guest):
    assert display.state("external_clock clock on") == (True, True, True)
    assert any("E9" in write.split() for write in display.sent())
    with guest.suspended():
        assert not display.part("clock")["on"]
    assert display.state("external_clock clock on") == (True, True, True)
    display.unbind()
    assert not display.part("clock")["on"]


def test_one_digit_costs_three_bytes(display):
    display["line0/message"] = "1234"
    assert display.sends("line0/message", "1238") == ["00 F7"]
    assert display.state("bytes transfers") == (3, 1)


def test_runs_start_on_odd_addresses_and_bridge_small_gaps(display):
    for image, writes in (
            ("00 01 08", ["01 81"]),
            ("01 01 00 00 01 01", ["00 88 00 88"]),
            ("01 01 00 00 00 00 00 00 01 01", ["00 88", "08 88"]),
            ("0f " * 36, ["00" + " FF" * 18])):
        assert display.sends("pixels", image.strip()) == writes
        display["pixels"] = " ".join(["00"] * 36)


def test_the_last_four_segs_are_reached_by_running_on(display):
    for seg, write in ((32, "1F 08"), (34, "1F 00 08"), (35, "1E 00 00 08")):
        assert display.sends("pixel", f"{seg} 0 1") == [write]
        assert display.lit() == {(seg, 0)}
        display["pixel"] = f"{seg} 0 0"


@on("bu9796", shipped.GDC04212)
def test_the_bu9796_is_not_written_past_its_20_segs(display):
    assert display.sent() == ["EA", "EA", "E8", "00" + " 00" * 10, "A2 F0 C8", "FC"]
    assert display.sends("pixel", "19 0 1") == ["12 08"]
    assert display.lit() == {(19, 0)}
