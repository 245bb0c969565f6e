# SPDX-License-Identifier: GPL-2.0-only
"""Uncommon glass: corners, pointers, shared pixels and half digits, as bytes of the HT9B92's RAM.

A byte is two SEGs, with COM0 of the first in its top bit. So from the top, a digit's byte is
a to g and its point, and a byte of corners is in the order of the property.
"""

import pytest
from segkit.board import fragment, on
from segkit.display import Display
from segkit.glass import ABSENT, CELLS, Digit, Glass
from vboard.wait import wait_equal, wait_for

AN_HOUR_MS = 3600000


def bits(byte):
    return [(2 * byte + bit // 4, bit % 4) for bit in range(8)]


def digit(byte, bars="a b c d e f g", dot=False, **more):
    """Each word of `bars` is one pixel, at the bit of its first letter."""
    at = dict(zip("abcdefgp", bits(byte)))
    return Digit(7, {name: at[word[0]] for word in bars.split() for name in word},
                 (at["p"],) * dot, **more)


def corners(byte, lacking=()):
    return tuple(ABSENT if bit in lacking else at for bit, at in enumerate(bits(byte)[:6]))


def line(*digits):
    return on("ht9b92", Glass([list(digits)]))


def ram(display):
    return display.chip.ram().rstrip(b"\0").hex(" ").upper()


def shown(display, expected):
    display["line0/scroll_step_ms"] = 0
    for text, data in expected.items():
        display["line0/message"] = text + "\n"
        assert ram(display) == data, f"message {text!r}"


def echoed(display, expected):
    for text, data in expected.items():
        display.type(text + "\n")
        assert ram(display) == data, f"device {text!r}"


def both(display, expected):
    shown(display, expected)
    echoed(display, expected)


@line(digit(0, dot=True, corners=corners(1)))
def test_corners_light_with_the_bars_that_touch_them(display):
    both(display, {"8": "FE FC", "1": "60 54", "7.": "E1 D4", "4": "66 F4", "-": "02 30",
                   "L": "1C AC", ".": "01", "0": "FC FC", "": ""})


@line(digit(0, corners=corners(1)))
def test_corners_follow_a_custom_font(display):
    display["line0/message"] = "x"
    # Each bar alone, and the bit that is no bar
    for bit, data in enumerate(("80 C0", "40 50", "20 14", "10 0C", "08 28", "04 A0", "02 30", "")):
        display["line0/map_seg7"] = bytes([1 << bit]) * 128
        assert ram(display) == data, bit


# 13, 11, 9 and 7 segments
@line(digit(0, corners=corners(1)), digit(2, corners=corners(3, lacking=(2, 3))),
      digit(4, corners=corners(5, lacking=(0, 1, 4, 5))), digit(6))
def test_digits_that_lack_corners_are_complete(display):
    both(display, {"8888": "FE FC FE CC FE 30 FE", "1471": "60 54 66 C4 E0 10 60"})
    shown(display, {"1-7-4": "60 54 02 00 E0 10 02"})
    display["line0/scroll_step_ms"] = AN_HOUR_MS
    assert ram(display) == "02 30 E0 C4 02 30 66"


@line(digit(0, corners=corners(1)), digit(2, corners=corners(3)))
def test_corners_are_redrawn_with_their_digit_alone(display):
    display["pixels"] = "0f 0f 0f 0f 0f 0f 0f 0f"
    display.type("1")
    assert ram(display) == "61 57 FF FF"
    assert display["line0/message"] == "1"


@line(digit(0, corners=((0, 0), (2, 1), (2, 2), (2, 2), ABSENT, ABSENT)))
def test_corners_may_share_a_pixel_with_a_bar_or_each_other(display):
    both(display, {"4": "66 60", "7": "E0 60", "L": "1C 20", "_": "10"})


def pointers(more=""):
    return fragment("ht9b92", nodes=f"""icons {{ {CELLS}
        icon@0 {{ reg = <0>; label = "day"; segments = <0 0>, <1 3>, <0 2>; pointer; {more} }};
        icon@1 {{ reg = <1>; label = "bar"; segments = <2 0>, <2 1>; }};
    }};""")


def set_led(display, name, level, data):
    display.guest.write(f"{display.led(name)}/brightness", str(level))
    wait_equal(lambda: ram(display), data)
    return int(display.guest.read(f"{display.led(name)}/brightness"))


@pytest.mark.board(pointers())
def test_a_pointer_lights_one_pixel(display, guest):
    assert (guest.read(f"{display.led('day')}/max_brightness"), ram(display)) == ("3\n", "")
    for level, data in ((1, "80"), (3, "20"), (2, "01"), (0, ""), (255, "20")):
        assert set_led(display, "day", level, data) == min(level, 3)
    set_led(display, "bar", 2, "20 C0")


@pytest.mark.board(pointers())
def test_a_pointer_covers_raw_pixels_and_outlasts_a_reset(display, guest):
    set_led(display, "day", 2, "01")
    display["pixels"] = "0f 00"
    assert (ram(display), guest.read(f"{display.led('day')}/brightness")) == ("F0", "2\n")
    set_led(display, "day", 2, "51")
    display.chip.brownout()
    display.type("\x1b[LI")
    assert ram(display) == "51"


@pytest.mark.parametrize("limit, level, data", [("", 3, "20"), ("max-brightness = <2>;", 2, "01")])
@pytest.mark.board(lambda limit: pointers(f'default-state = "on"; {limit}'))
def test_a_pointer_that_starts_on_is_at_its_last_pixel(display, guest, limit, level, data):
    assert (ram(display), int(guest.read(f"{display.led('day')}/brightness"))) == (data, level)


@pytest.mark.board(pointers(), plug=False)
def test_a_trigger_blinks_a_pointer_where_it_is(guest, board):
    guest.run(["modprobe", "-q", "ledtrig-timer"], check=False)
    board.plug()
    display = Display(guest)
    guest.write(f"{display.led('day')}/trigger", "timer")
    for name in ("delay_on", "delay_off"):
        guest.write(f"{display.led('day')}/{name}", "20")
    guest.write(f"{display.led('day')}/brightness", "2")
    wait_for(lambda: (1, 3) in display.lit(), "the pointer to move")
    display.chip.clear()
    wait_for(lambda: len(display.chip.history()) > 4, "the pointer to blink")
    assert {tuple(frame.lit) for frame in display.chip.history()} == {(), ((1, 3),)}


@pytest.mark.parametrize("retain, data", [("", ""), ("retain-state-shutdown;", "01")])
@pytest.mark.board(lambda retain: fragment("ht9b92", None, "retain-state-shutdown;", nodes=f"""
    icons {{ {CELLS}
        icon@0 {{ reg = <0>; label = "day"; segments = <0 0>, <1 3>; pointer; {retain} }};
    }};"""))
def test_a_pointer_at_shutdown(display, guest, retain, data):
    set_led(display, "day", 2, "01")
    guest.shut_down()
    assert ram(display) == data


@line(digit(0, dot=True, colon=((1, 3), (3, 3))), digit(1))
def test_a_colon_whose_lower_dot_is_the_point(display):
    steps = (("1:2", "61 DB"), ("1.2", "61 DA"), ("1:2", "61 DB"), ("12", "60 DA"),
             ("1.2", "61 DA"))
    for write in (shown, echoed):
        for text, data in steps:
            write(display, {text: data})
            assert display["line0/message"] == text
    # In place, with no newline to blank the row
    for text, data in steps:
        display.type("\r" + text)
        assert (ram(display), display["line0/message"]) == (data, text)
    both(display, {"1.:2": "61 DB", "1;2": "60 DA", "1:.2": "61 DB"})
    # The upper dot is in the second digit's byte, but is not its pixel.
    display.type("\x1b[Lx1;7")
    assert ram(display) == "61 E1"


@line(digit(0, "adg b c e"), digit(1))
def test_a_digit_with_three_tied_bars_takes_only_what_it_can_draw(display):
    both(display, {"7": "00 E0", "1": "60", "2": "C8", "3": "E0", "4": "00 66", "-": "00 02",
                   "27": "C8 E0"})


@line(digit(0), digit(1, "ad b c e f g"), digit(2), digit(3))
def test_a_digit_with_tied_bars_leaves_no_gap_in_a_number(display):
    both(display, {"15": "60 A6", "17": "00 60 E0", "717": "E0 60 E0", "170": "00 60 E0 FC"})


HALF_AND_THREE = (digit(1, "bc"), digit(2), digit(3, dot=True), digit(4))


@pytest.mark.parametrize("align", ["left", "right"])
@line(*HALF_AND_THREE)
def test_fixed_point_after_a_half_digit(display, align):
    display["line0/align"] = align
    for number, data in (("18.5", "00 00 60 FF B6"), ("1.5", "00 00 00 61 B6"),
                         ("11.1", "00 00 60 61 60"), ("25.0", "00 00 DA B7 FC"),
                         ("118.5", "00 40 60 FF B6"), ("-1.5", "00 00 02 61 B6")):
        both(display, {number.rjust(width): data for width in (0, 4, 5)})


@line(*HALF_AND_THREE)
def test_right_aligned_numbers_after_a_half_digit(display):
    display["line0/align"] = "right"
    for number, data in (("1", "00 00 00 00 60"), ("18", "00 00 00 60 FE"),
                         ("185", "00 00 60 FE B6"), ("-18", "00 00 02 60 FE"),
                         ("1850", "00 40 FE B6 FC")):
        shown(display, {number: data})
        both(display, {number.rjust(4): data})


@pytest.mark.parametrize("align", ["left", "right"])
@line(digit(0, "g"), *HALF_AND_THREE)
def test_a_minus_sign_before_a_half_digit(display, align):
    display["line0/align"] = align
    for number, data in (("-125.2", "02 40 DA B7 DA"), ("-25.2", "02 00 DA B7 DA"),
                         ("-18.5", "02 00 60 FF B6"), ("-5.2", "00 00 02 B7 DA"),
                         ("25.2", "00 00 DA B7 DA"), ("125.2", "00 40 DA B7 DA")):
        both(display, {number: data, number.rjust(6): data})
