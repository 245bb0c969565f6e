# SPDX-License-Identifier: GPL-2.0-only
"""Uncommon glass: corners, shared pixels and half digits, as bytes of the HT9B92's RAM."""

import pytest
from segkit.bytewise import corners, digit, spelt
from segkit.glass import ABSENT, Glass

# Size, cell bits, SEG bits, MSB first, last start, overhead, most data, bitwise
HT9B92_RAM = (0x24, 4, 4, True, 0x1f, 2, 128, False)


def line(wire, *digits):
    return wire(Glass([list(digits)]), range(36), 4)


def ram(display):
    return spelt(display.packed(HT9B92_RAM, 18))


def shown(display, expected):
    for text, data in expected.items():
        display.show(text + "\n")
        assert ram(display) == data, f"message {text!r}"


def echoed(display, expected):
    for text, data in expected.items():
        display.type(text + "\n")
        assert ram(display) == data, f"device {text!r}"


def both(display, expected):
    shown(display, expected)
    echoed(display, expected)


def test_corners_light_with_the_bars_that_touch_them(wire):
    display = line(wire, digit(0, dot=True, corners=corners(1)))
    both(display, {"8": "FE FC", "1": "60 54", "7.": "E1 D4", "4": "66 F4", "-": "02 30",
                   "L": "1C AC", ".": "01", "0": "FC FC", "": ""})


def test_corners_follow_a_custom_font(wire):
    display = line(wire, digit(0, corners=corners(1)))
    display.show("x")
    # Each bar alone, and the bit that is no bar
    for bit, data in enumerate(("80 C0", "40 50", "20 14", "10 0C", "08 28", "04 A0", "02 30", "")):
        display.set_font(bytes([1 << bit]) * 128)
        assert ram(display) == data, bit


# 13, 11, 9 and 7 segments
def test_digits_that_lack_corners_are_complete(wire):
    display = line(wire, digit(0, corners=corners(1)), digit(2, corners=corners(3, lacking=(2, 3))),
                   digit(4, corners=corners(5, lacking=(0, 1, 4, 5))), digit(6))
    both(display, {"8888": "FE FC FE CC FE 30 FE", "1471": "60 54 66 C4 E0 10 60"})
    shown(display, {"1-7-4": "60 54 02 00 E0 10 02"})
    display.step()
    assert ram(display) == "02 30 E0 C4 02 30 66"


def test_corners_are_redrawn_with_their_digit_alone(wire):
    display = line(wire, digit(0, corners=corners(1)), digit(2, corners=corners(3)))
    display["pixels"] = "0f 0f 0f 0f 0f 0f 0f 0f"
    display.type("1")
    assert ram(display) == "61 57 FF FF"
    assert display.read_back() == "1"


def test_corners_may_share_a_pixel_with_a_bar_or_each_other(wire):
    display = line(wire, digit(0, corners=((0, 0), (2, 1), (2, 2), (2, 2), ABSENT, ABSENT)))
    both(display, {"4": "66 60", "7": "E0 60", "L": "1C 20", "_": "10"})


def test_a_colon_whose_lower_dot_is_the_point(wire):
    display = line(wire, digit(0, dot=True, colon=((1, 3), (3, 3))), digit(1))
    steps = (("1:2", "61 DB"), ("1.2", "61 DA"), ("1:2", "61 DB"), ("12", "60 DA"),
             ("1.2", "61 DA"))
    for write in (shown, echoed):
        for text, data in steps:
            write(display, {text: data})
            assert display.read_back() == text
    # In place, with no newline to blank the row
    for text, data in steps:
        display.type("\r" + text)
        assert (ram(display), display.read_back()) == (data, text)
    both(display, {"1.:2": "61 DB", "1;2": "60 DA", "1:.2": "61 DB"})
    # The upper dot is in the second digit's byte, but is not its pixel.
    display.type("\x1b[Lx1;7")
    assert ram(display) == "61 E1"


def test_a_digit_with_three_tied_bars_takes_only_what_it_can_draw(wire):
    display = line(wire, digit(0, "adg b c e"), digit(1))
    both(display, {"7": "00 E0", "1": "60", "2": "C8", "3": "E0", "4": "00 66", "-": "00 02",
                   "27": "C8 E0"})


def test_a_digit_with_tied_bars_leaves_no_gap_in_a_number(wire):
    display = line(wire, digit(0), digit(1, "ad b c e f g"), digit(2), digit(3))
    both(display, {"15": "60 A6", "17": "00 60 E0", "717": "E0 60 E0", "170": "00 60 E0 FC"})


HALF_AND_THREE = (digit(1, "bc"), digit(2), digit(3, dot=True), digit(4))


@pytest.mark.parametrize("align", ["left", "right"])
def test_fixed_point_after_a_half_digit(wire, align):
    display = line(wire, *HALF_AND_THREE)
    display.align(align)
    for number, data in (("18.5", "00 00 60 FF B6"), ("1.5", "00 00 00 61 B6"),
                         ("11.1", "00 00 60 61 60"), ("25.0", "00 00 DA B7 FC"),
                         ("118.5", "00 40 60 FF B6"), ("-1.5", "00 00 02 61 B6")):
        both(display, {number.rjust(width): data for width in (0, 4, 5)})


def test_right_aligned_numbers_after_a_half_digit(wire):
    display = line(wire, *HALF_AND_THREE)
    display.align("right")
    for number, data in (("1", "00 00 00 00 60"), ("18", "00 00 00 60 FE"),
                         ("185", "00 00 60 FE B6"), ("-18", "00 00 02 60 FE"),
                         ("1850", "00 40 FE B6 FC")):
        shown(display, {number: data})
        both(display, {number.rjust(4): data})


@pytest.mark.parametrize("align", ["left", "right"])
def test_a_minus_sign_before_a_half_digit(wire, align):
    display = line(wire, digit(0, "g"), *HALF_AND_THREE)
    display.align(align)
    for number, data in (("-125.2", "02 40 DA B7 DA"), ("-25.2", "02 00 DA B7 DA"),
                         ("-18.5", "02 00 60 FF B6"), ("-5.2", "00 00 02 B7 DA"),
                         ("25.2", "00 00 DA B7 DA"), ("125.2", "00 40 DA B7 DA")):
        both(display, {number: data, number.rjust(6): data})
