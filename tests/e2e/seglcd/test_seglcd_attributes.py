# SPDX-License-Identifier: GPL-2.0-only
"""The attributes of a display that work alike on every chip, and its icons."""

import stat

import pytest
from segkit import shipped
from segkit.board import each, fragment, on
from segkit.display import Display
from segkit.glass import CELLS, drawn
from vboard.wait import wait_equal, wait_for

GDC = on("ht9b92", shipped.GDC04212)
BOTH = each(ht9b92=fragment("ht9b92", shipped.GDC04212),
            ht9b95=fragment("ht9b95b", shipped.GDC04212))
ICONS = on("ht9b92", drawn("88", icons={"bell": 1, "battery": 3}))
BELL, BARS = (3, 3), [(4, 0), (4, 1), (4, 2)]
NOT_NUMBERS = ("-1", "x", "1x", "\n", "1 1", "4294967296", "9" * 30)


def load_trigger(guest, name):
    """Some kernels have it built in."""
    guest.run(["modprobe", "-q", f"ledtrig-{name}"], check=False)


def every_pixel(display):
    return {(seg, com) for seg in range(int(display["num_segs"]))
            for com in range(int(display["num_coms"]))}


@pytest.mark.parametrize("chip, props, segs, coms", [
    ("ht9b92", "", 36, 4), ("ht9b95a", "", 35, 8), ("ht9b95b", "", 39, 8), ("ht9b95g", "", 39, 8),
    ("ht9b95b", "holtek,duty = <8>;", 39, 8), ("ht9b95b", "holtek,duty = <4>;", 43, 4),
    ("ht9b95g", "holtek,duty = <4>;", 43, 4)])
@pytest.mark.board(lambda chip, props: fragment(chip, None, props))
def test_raw_pixels_reach_every_pin(display, chip, props, segs, coms):
    assert [display[name] for name in ("label", "num_lines", "num_segs", "num_coms")] == [
        "lcd", "0", str(segs), str(coms)]
    assert (display.chip["duty"], display.chip["on"], display.lit()) == (coms, True, set())
    assert display["pixels"] == " ".join(["00"] * segs)

    # Each image is one bit of a pixel's number, so no two pixels have the same history.
    for bit in range((segs * coms).bit_length()):
        lit = {(seg, com) for seg, com in every_pixel(display) if seg * coms + com + 1 >> bit & 1}
        image = bytes(sum(1 << com for s, com in lit if s == seg) for seg in range(segs)).hex(" ")
        display["pixels"] = image + "\n"
        assert (display.lit(), display["pixels"]) == (lit, image)

    display["pixels"] = " ".join(["00"] * segs)
    display["pixel"] = f"{segs - 1} {coms - 1} 1\n"
    display.refuses("pixel", f"{segs} 0 1")
    display.refuses("pixel", f"0 {coms} 1")
    display.refuses("pixels", " ".join(["01"] * (segs + 1)))
    assert display.lit() == {(segs - 1, coms - 1)}


@GDC
def test_attribute_modes(display, guest):
    modes = {
        0o444: "label num_lines num_segs num_coms max_contrast frame_rate_hz_available "
               "drive_current_available waveform_available line0/num_chars line0/label",
        0o200: "pixel",
        0o644: "pixels blank lamp_test blink_ms contrast frame_rate_hz drive_current waveform "
               "refresh_ms line0/message line0/scroll_step_ms line0/map_seg7 line0/align"}
    for mode, names in modes.items():
        for name in names.split():
            assert stat.S_IMODE(guest.stat(f"{display.path}/{name}").st_mode) == mode, name
    assert stat.S_ISCHR(guest.stat(display.dev).st_mode)


@on("ht9b92", labelled=False, plug=False)
def test_a_display_without_a_label_has_its_devices_name(guest, board):
    board.plug()
    label = guest.read(*guest.glob("/sys/class/seglcd/*/label")).strip()
    assert label == f"{Display(guest, label=label).chip['bus']}-003e"


@GDC
def test_bad_raw_writes_change_nothing(display):
    display["pixels"] = "01 02"
    display.chip.clear()
    display.refuses("pixels", "0f \0 0f")
    display.refuses("pixel", "0 1 1x")
    assert display["pixels"].startswith("01 02 00")
    assert display.sent() == []


@GDC
def test_the_last_writer_of_a_pixel_wins(display):
    display["pixel"] = "20 1 1"
    display["line0/message"] = "8888"
    display["pixel"] = "7 2 0"
    assert display.text() == "0888"
    assert display.type("\x1b[Lx3;1") == ["0881"]
    assert display.show("8888") == "8888"
    display["line0/message"] = "\n"
    assert display.lit() == {(20, 1)}


@BOTH
def test_blank_keeps_the_image_and_defers_writes(display, variant):
    display["line0/message"] = "1234"
    assert display["blank"] == "0"
    display["blank"] = 1
    assert (display["blank"], display.chip["display"], display.lit()) == ("1", False, set())
    display["blank"] = 0
    assert display.text() == "1234"
    display["blank"] = 1
    assert display.sends("line0/message", "5678") == []
    display["blank"] = 0
    assert display.history() == ["    ", "5678"]


@GDC
def test_blank_pauses_scrolling(display):
    display["line0/scroll_step_ms"] = 20
    display["blank"] = 1
    display["line0/message"] = "123456"
    display.chip.clear()
    display.idle(0.1)
    assert display.sent() == []
    display["blank"] = 0
    wait_for(lambda: len(display.history()) > 2, "the text to scroll")
    assert display.history()[:3] == ["    ", "1234", "2345"]


@BOTH
def test_lamp_test_keeps_the_image(display, variant):
    display["line0/message"] = "1234"
    image = display["pixels"]
    display["lamp_test"] = 1
    assert (display["lamp_test"], display["pixels"]) == ("1", image)
    assert display.lit() == every_pixel(display)
    display["line0/message"] = "42"
    assert display.lit() == every_pixel(display)
    display["lamp_test"] = 0
    assert (display["lamp_test"], display.text()) == ("0", "42  ")


@BOTH
def test_blank_hides_the_lamp_test(display, variant):
    display["line0/message"] = "1234"
    display["blank"] = 1
    display["lamp_test"] = 1
    assert display.lit() == set()
    display["blank"] = 0
    assert display.lit() == every_pixel(display)
    display["blank"] = 1
    display["lamp_test"] = 0
    display["blank"] = 0
    assert display.text() == "1234"


@BOTH
def test_bad_settings_change_nothing(display, variant):
    bad = {"blank": ("2",), "lamp_test": ("2",), "blink_ms": ("1", "250", "4000"),
           "contrast": ("1",), "frame_rate_hz": ("0", "72"), "refresh_ms": ("1", "99"),
           "drive_current": ("low", "2", "normal2"), "waveform": ("c", "ab", "0")}
    before = {name: display[name] for name in bad}
    display.chip.clear()
    for name, values in bad.items():
        for value in (*values, *NOT_NUMBERS):
            display.refuses(name, value)
    assert {name: display[name] for name in bad} == before
    assert display.sent() == []


@BOTH
def test_the_same_again_and_idling_cost_nothing(display, variant):
    display["line0/message"] = "12:34"
    display.chip.clear()
    for name in ("line0/message", "line0/align", "line0/scroll_step_ms", "pixels", "blank",
                 "lamp_test", "blink_ms", "contrast", "frame_rate_hz", "drive_current", "waveform",
                 "refresh_ms"):
        display[name] = display[name]
    display["pixel"] = "5 0 1"
    display.type("\f12:34\n")
    display.idle(0.1)
    assert display.chip["transfers"] == 0


@pytest.mark.board(*(fragment("ht9b92", shipped.GDC04212, name=name) for name in ("left", "right")))
def test_two_displays_share_nothing(displays):
    left, right = displays
    left.type("12\x1b[")
    right.type("34")
    left["blank"] = 1
    assert (left.lit(), right.text()) == (set(), "34  ")
    left["blank"] = 0
    right.unbind()
    assert left.text() == "12  "


@ICONS
def test_an_icon_is_a_led_and_more_pixels_make_a_bar_graph(display, guest):
    bell, battery = display.led("bell"), display.led("battery")
    assert [guest.read(f"{led}/max_brightness") for led in (bell, battery)] == ["1\n", "3\n"]
    guest.write(f"{bell}/brightness", "1")
    for level, bars in ((2, 2), (1, 1), (255, 3), (0, 0)):
        guest.write(f"{battery}/brightness", str(level))
        wait_equal(display.lit, {BELL, *BARS[:bars]})
        assert guest.read(f"{battery}/brightness") == f"{bars}\n"
    assert display.type("88\f") == ["  "]
    assert display.lit() == {BELL}


@ICONS
def test_the_timer_trigger_blinks_an_icon_in_three_bytes_a_change(display, guest):
    load_trigger(guest, "timer")
    guest.write(f"{display.led('bell')}/trigger", "timer")
    display.chip.clear()
    for name in ("delay_on", "delay_off"):
        guest.write(f"{display.led('bell')}/{name}", "20")
    wait_for(lambda: len(display.chip.history()) > 4, "the icon to blink")
    assert {frozenset(frame.lit) for frame in display.chip.history()} == {
        frozenset(), frozenset({BELL})}
    assert {len(data) for data in display.chip.writes()} == {2}
    guest.write(f"{display.led('bell')}/trigger", "none")
    wait_equal(display.lit, set())


@on("ht9b92", plug=False, nodes=f"""icons {{ {CELLS}
    icon@0 {{ reg = <0>; label = "on"; segments = <0 0>, <0 1>; default-state = "on"; }};
    icon@1 {{ reg = <1>; label = "off"; segments = <1 0>; default-state = "off"; }};
    icon@2 {{ reg = <2>; label = "trig"; segments = <2 0>; linux,default-trigger = "default-on"; }};
    icon@3 {{ reg = <3>; function = "charging"; color = <1>; segments = <3 0>; }};
    icon@4 {{ reg = <4>; segments = <4 0>; }};
}};""")
def test_common_led_properties(guest, board):
    load_trigger(guest, "default-on")
    board.plug()
    display = Display(guest)
    wait_equal(display.lit, {(0, 0), (0, 1), (2, 0)})
    assert guest.read(f"{display.led('on')}/brightness") == "2\n"
    assert "[default-on]" in guest.read(f"{display.led('trig')}/trigger")
    assert guest.exists(display.led("red:charging"))
    assert len(guest.glob("/sys/class/leds/*")) == 5
