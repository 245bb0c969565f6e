# SPDX-License-Identifier: GPL-2.0-only
"""A line's message: fonts, marks, placement, UTF-8 and scrolling."""

import pytest
from segkit import font, shipped
from segkit.glass import drawn


def check(display, expected):
    assert display.show_each(expected) == expected


def scrolled(display, message, frames):
    """Return the first frames of a message."""
    return [display.show(message), *(display.step() for _ in range(frames - 1))]


@pytest.mark.parametrize("kind", [7, 14, 16])
def test_default_font(wire, kind):
    display = wire(drawn("8" * 16, kind=kind, coms=8))
    digits = display.glass.lines[0]
    chars = "".join(font.GLYPHS[kind])
    for start in range(0, len(chars), 16):
        text = chars[start:start + 16]
        display.show(text)
        assert display.lit() == {digit.segments[name] for digit, char in zip(digits, text)
                                 for name in font.GLYPHS[kind][char]}, text


def test_marks_fold_into_the_digit_before(wire):
    display = wire(shipped.GDC04212)
    check(display, {"12:34": "12:34", "1.234": "1.234", "1,5": "1.5  ", "1.2.3.4": "1.2.3.4",
                    "12.:34": "12.:34", "12:.34": "12.:34", "1.": "1.   ", " .5": " .5  "})


def test_a_mark_that_cannot_fold_takes_a_digit(wire):
    display = wire(shipped.GDC04212)
    check(display, {".5": " .5  ", "1..2": "1. .2 ", "1...": "1. . . ", ":5": "{d g}5  ",
                    "123:": "123{d g}", "1:23": " 1:23", ".:": " . :  ",
                    "123..": "123.{e}"})


def test_a_colon_of_two_pixels(wire):
    display = wire(drawn("8;8"))
    display.show(" :")
    assert display.lit() == {(1, 3), (2, 0)}


def test_placement_finds_the_colon(wire):
    display = wire(shipped.GDC04212)
    check(display, {"9:30": " 9:30", "7": "7   ", "1:": " 1:  "})
    display.align("right")
    check(display, {"9:30": " 9:30", "7": "   7", "1:": " 1:  ", "1.5": "  1.5", "1.": "  1. "})


def test_a_leading_one_takes_only_what_it_can_draw(wire):
    display = wire(shipped.FOUR_AND_A_HALF)
    check(display, {"1.9999": "1.9999", "1234": "1234 ", "2345": " 2345", "7": " 7   ",
                    "-1.5": " -1.5 ", " 0": " 0   ", ".5": " .5   ", "23456": " 2345"})


def test_a_minus_sign_digit(wire):
    display = wire(shipped.FEATHERWING)
    check(display, {"-12.345": "-12.345", "12345": " 12345", "12:34": " 12:34 ",
                    "9:30": "  9:30 ", "\u22125": "-5    "})


def test_line_endings_and_the_byte_order_mark(wire):
    display = wire(drawn("8888"))
    check(display, {"1234\n": "1234", "4321\r\n": "4321", "\ufeff5678\r\n": "5678",
                    "\n": "    ", "1\n2": "1 2 ", "\r\n": "    ", "1\ufeff2": "1 2 ",
                    "\ufeff": "    "})
    display.align("right")
    check(display, {"12\n\n": " 12 ", "12\r": " 12 "})


def test_utf8_is_one_digit_a_character(wire):
    display = wire(drawn("8888"))
    check(display, {"21°C": "21°C", b"21\xb0C": "21°C", "\u22124°": "-4° ", "1é23": "1 23",
                    "1€23": "1 23", "1\U0001f60023": "1 23", "1\u0130\u4eb04": "1  4"})


def test_broken_utf8_loses_no_ascii(wire):
    display = wire(drawn("8888"))
    check(display, {b"1\xff23": "1 23", b"1\xc223": "1 23", b"1\x8023": "1 23",
                    b"1\xe2\x8823": "1 23", b"123\xe2": "123 ", b"1\x0023": "1 23"})


def test_scrolling_leaves_partial_digits_out(wire):
    display = wire(shipped.FOUR_AND_A_HALF)
    assert scrolled(display, "21314", 5) == [" 2131", " 1314", " 3142", " 1421", " 4213"]


def test_a_point_scrolls_with_its_digit(wire):
    display = wire(drawn("8.8.8.8."))
    assert scrolled(display, "12.345°", 7) == [
        "12.34", "2.345", "345°", "45°1", "5°12.", "°12.3", "12.34"]


def test_a_line_with_no_complete_digit_has_nowhere_to_scroll(wire):
    display = wire(drawn("1-"))
    assert display.show("1-") == "1-"
    assert display.show("888") == "  "
