# SPDX-License-Identifier: GPL-2.0-only
"""Supplies, suspend, resume, unbind and shutdown."""

import pytest
from segkit import shipped
from segkit.board import each, fragment, on
from segkit.display import labels
from segkit.glass import drawn
from vboard.wait import wait_for

GLASS = drawn("88:88", icons={"bell": 1})
POWERED = {
    "ht9b92": fragment("ht9b92", GLASS, name="ht9b92", vdd=5000000, vlcd=1500000, backlight=True),
    "ht9b95": fragment("ht9b95b", GLASS, "holtek,duty = <4>;", name="ht9b95",
                       vdd=3300000, vlcd=5000000, backlight=True)}
UNSWITCHED = {"ht9b92": fragment("ht9b92", GLASS), "ht9b95": fragment("ht9b95a", GLASS)}
UP = [("vdd", 1), ("vlcd", 1), ("on", 1)]
DOWN = [("on", 0), ("vlcd", 0), ("vdd", 0)]
SETTINGS = "on duty bias frame_rate_hz drive_current waveform glass"


def switching(display):
    """Return what went on and off, in order; a glass that dies with a supply comes after it."""
    frames = display.chip.history()
    events = [(event.time_ns, event.kind, event.data[0]) for event in display.chip.trace()
              if event.kind in ("vdd", "vlcd")]
    events += [(frame.time_ns, "on", frame.on)
               for before, frame in zip(frames, frames[1:]) if frame.on != before.on]
    return [event[1:] for event in sorted(events, key=lambda event: event[0])]


@pytest.mark.home("sanitizer")
@each(**POWERED)
def test_unbind_and_bind_switch_everything_in_order(display, guest, variant):
    assert switching(display) == UP
    display["line0/message"] = "12:34"
    guest.write(f"{display.led('bell')}/brightness", "1")
    display.unbind()
    assert switching(display) == UP + DOWN
    assert not display.part("backlight")["on"]
    assert (labels(guest), guest.glob(display.led("*"))) == ({}, [])
    display.bind()
    assert switching(display) == UP + DOWN + UP
    assert (display.lit(), display.chip["garbage_shown"]) == (set(), 0)
    assert display.part("backlight")["on"]


@each(**UNSWITCHED)
def test_the_glass_goes_off_with_no_supply_to_switch(display, guest, variant):
    display["line0/message"] = "12:34"
    with guest.suspended():
        assert not display.chip["on"]
    assert display.text() == "12:34"
    display["lamp_test"] = 1
    display["blink_ms"] = 500
    display.unbind()
    assert not display.chip["on"]
    display.bind()
    assert (display.chip["on"], display.lit()) == (True, set())


@each(**POWERED)
def test_resume_restores_everything(display, guest, variant):
    display["line0/message"] = "12:34"
    guest.write(f"{display.led('bell')}/brightness", "1")
    display["pixel"] = "30 1 1"
    for name, value in (("frame_rate_hz", 64), ("drive_current", "low1"), ("waveform", "a"),
                        ("contrast", 0), ("blink_ms", 2000 if variant == "ht9b92" else 0)):
        display[name] = value
    wait_for(lambda: display.lit() >= set(GLASS.icons["bell"]), "the icon")
    settings = SETTINGS + (" blink_ms" if variant == "ht9b92" else " lva")
    before = display.state(settings)
    display.chip.clear()
    with guest.suspended():
        assert switching(display) == DOWN
        assert not display.part("backlight")["on"]
    assert switching(display) == DOWN + UP
    wait_for(lambda: display.state(settings) == before, "the state before")
    assert display.chip["garbage_shown"] == 0
    assert display.part("backlight")["on"]


@each(**POWERED)
def test_blank_and_lamp_test_last_through_suspend(display, guest, variant):
    display["lamp_test"] = 1
    display["blank"] = 1
    display.chip.clear()
    guest.suspend()
    assert ("on", 1) not in switching(display)
    assert not display.part("backlight")["on"]
    display["blank"] = 0
    assert display.text() == "88:88"


@on("ht9b95a", GLASS)
def test_timers_rest_during_suspend_and_go_on_after_it(display, guest):
    display["line0/scroll_step_ms"] = 20
    display["line0/message"] = "123456"
    display["refresh_ms"] = 100
    display["blink_ms"] = 500
    with guest.suspended():
        display.chip.clear()
        display.idle(0.3)
        assert display.chip["transfers"] == 0
    wait_for(lambda: "    " in display.history()[2:], "a blink")
    wait_for(lambda: len(set(display.history())) > 3, "scrolling")


@pytest.mark.board(fragment("ht9b92", GLASS), fragment("ht9b92", GLASS, name="slow"))
def test_a_timer_that_falls_due_on_the_way_into_suspend_goes_on_after_it(displays, guest):
    """The younger device suspends first, and its bus hangs for longer than a scroll step."""
    guest.log.allow("chip lost")
    display, slow = displays
    display["line0/scroll_step_ms"] = 20
    display["line0/message"] = "123456"
    guest.write("/sys/power/pm_async", "0")
    try:
        # A workqueue has a part for each CPU, and the timer may come back on another.
        for _ in range(4):
            slow.chip.dead(ms=30)
            with guest.suspended():
                slow.chip.heal()
                display.chip.clear()
            wait_for(lambda: len(set(display.history())) > 3, "scrolling")
    finally:
        guest.write("/sys/power/pm_async", "1")


@on("ht9b92", shipped.GDC04212)
def test_a_dead_bus_stops_neither_suspend_nor_recovery_after_it(display, guest):
    guest.log.allow("chip lost")
    display["line0/message"] = "1234"
    display.chip.dead()
    guest.suspend()
    display.chip.brownout()
    display.chip.heal()
    guest.log.expect("chip is back", count=1)
    assert display.text() == "1234"


@pytest.mark.stock
@pytest.mark.board(*POWERED.values(), UNSWITCHED["ht9b92"])
def test_shutdown_leaves_the_glass_off(displays, guest):
    for display in displays:
        display["line0/scroll_step_ms"] = 20
        display["line0/message"] = "123456"
        display["refresh_ms"] = 100
        display.chip.clear()
    guest.shut_down()
    displays[0].idle(0.15)
    assert [switching(display) for display in displays] == [DOWN, DOWN, DOWN[:1]]
    assert not any(display.part("backlight")["on"] for display in displays[:2])
