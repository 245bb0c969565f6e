# SPDX-License-Identifier: GPL-2.0-only
"""Bus errors, and chips upset without the driver's knowledge."""

import errno

import pytest
from segkit import shipped
from segkit.board import each, fragment, on
from segkit.glass import drawn
from vboard.wait import wait_equal, wait_for

BOTH = each(ht9b92=fragment("ht9b92", shipped.GDC04212),
            ht9b95=fragment("ht9b95b", shipped.GDC04212, "holtek,duty = <4>;"))
EVERY_REFRESH = each(
    ht9b92=fragment("ht9b92", shipped.GDC04212, "holtek,bias = <2>;"),
    ht9b92_clocked=fragment("ht9b92", shipped.GDC04212, clock=True),
    ht9b95=fragment("ht9b95b", shipped.GDC04212, "holtek,duty = <4>;"),
    ht9b95_unread=fragment("ht9b95a", shipped.GDC04212, sim="sim,no-reads;"))
SETTINGS = "on duty bias frame_rate_hz drive_current waveform all_pixels glass"


def lost_and_back(guest, count=1):
    guest.log.expect("chip is back", count=count)
    guest.log.expect("chip lost", count=count)


@BOTH
def test_a_failed_write_is_reported_kept_and_repainted(display, guest, variant):
    display["frame_rate_hz"] = 64
    display["line0/message"] = "1234"
    display.chip.absent()
    display.refuses("line0/message", "56:78", errno.ENXIO)
    display.refuses("line0/message", "56:78", errno.ENXIO)
    display.refuses("drive_current", "low1", errno.ENXIO)
    assert (display["line0/message"], display["drive_current"]) == ("56:78", "low1")
    display.chip.clear()
    display.chip.heal()
    lost_and_back(guest)
    assert display.text() == "56:78"
    assert display.state("frame_rate_hz drive_current garbage_shown") == (64, "low1", 0)
    assert display.sends("line0/message", "56:79") != []
    assert display.chip["bytes"] == 3


@BOTH
def test_a_write_cut_short_is_repainted(display, guest, variant):
    display.chip.fail(1, after_bytes=3, count=2)
    with pytest.raises(OSError) as caught:
        display.type("8888")
    assert caught.value.errno == errno.EIO
    lost_and_back(guest)
    assert display.text() == "8888"


@BOTH
def test_a_write_that_succeeds_after_an_error_is_on_the_glass(display, guest, variant):
    display.chip.dead()
    display.refuses("line0/message", "1111", errno.EIO)
    display.chip.heal()
    assert display.show("2222") == "2222"
    lost_and_back(guest)


@BOTH
def test_a_failed_blank_is_retried(display, guest, variant):
    display["line0/message"] = "1234"
    display.chip.fail(count=2)
    display.refuses("blank", 1, errno.EIO)
    lost_and_back(guest)
    assert (display["blank"], display.chip["on"]) == ("1", False)
    display["blank"] = 0
    assert display.text() == "1234"


@on("ht9b92", drawn("88", icons={"bell": 1}))
def test_icons_and_scrolling_recover_with_no_writer_to_tell(display, guest):
    guest.log.allow("Setting an LED's brightness failed")
    display.chip.fail(count=2)
    guest.write(f"{display.led('bell')}/brightness", "1")
    lost_and_back(guest)
    assert display.lit() == {(3, 3)}

    display["line0/scroll_step_ms"] = 20
    display["line0/message"] = "12345"
    display.chip.fail(count=2)
    lost_and_back(guest, 2)
    display.chip.clear()
    wait_for(lambda: len(set(display.history())) == 6, "the text to scroll on")


@on("ht9b95a", drawn("88"))
def test_retries_back_off_even_while_text_scrolls(display, guest):
    display["line0/scroll_step_ms"] = 20
    display.chip.dead()
    display.chip.clear()
    display.refuses("line0/message", "12345", errno.EIO)
    display.chip.wait(lambda state: state["transfers"] >= 6, "four retries")
    times = [event.time_ns for event in display.chip.trace() if event.failed][1:]
    # 50 + 100 + 200 + 400 ms, less what jiffies can lag behind on a stalled host
    assert times[4] - times[0] >= 600e6
    guest.log.expect("chip lost", count=1)


@on("ht9b92", shipped.GDC04212)
def test_a_flapping_bus_does_not_flood_the_log(display, guest):
    start = guest.now()
    for number in range(12):
        display.chip.fail(count=2)
        display.refuses("line0/message", number, errno.EIO)
        display["line0/message"] = number
    assert display.text() == "11  "
    lost = guest.log.expect("chip lost")
    assert 5 <= len(lost) <= 5 * (1 + (guest.now() - start) // 60)
    assert len(guest.log.lines("chip is back")) == len(lost)


@EVERY_REFRESH
def test_refresh_heals_each_kind_of_upset(display, variant):
    display["line0/message"] = "12:34"
    display["frame_rate_hz"] = 64
    healthy = display.state(SETTINGS)
    display["refresh_ms"] = 100
    assert display["refresh_ms"] == "100"
    all_off = b"\xfd" if "92" in variant else b"\xf9"
    for harm in ("upset ram", "upset settings", "brownout", f"noise {all_off.hex()}"):
        display.chip.control(harm)
        wait_equal(lambda: display.state(SETTINGS), healthy)
    assert display.chip.state().get("external_clock", False) == (variant == "ht9b92_clocked")


@EVERY_REFRESH
def test_refresh_leaves_a_healthy_glass_steady_and_stops_at_zero(display, variant):
    display["line0/message"] = "12:34"
    display.chip.clear()
    display["refresh_ms"] = 100
    state = display.chip.wait(lambda state: state["bytes"] > 18, "a refresh")
    assert state["time_ns"] - display.chip.history()[0].time_ns >= 50e6
    display["refresh_ms"] = 0
    assert (display.history(), display.chip["resets"]) == (["12:34"], 0)
    display.chip.clear()
    display.idle(0.15)
    assert display.chip["transfers"] == 0


@BOTH
def test_refresh_keeps_a_blanked_glass_dark(display, variant):
    display["blank"] = 1
    display.chip.noise(b"\xc8" if variant == "ht9b92" else b"\xf5")
    assert display.chip["on"]
    display["refresh_ms"] = 100
    display.chip.wait_for(on=False)
