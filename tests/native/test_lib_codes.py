# SPDX-License-Identifier: GPL-2.0-only
"""The control and escape codes of /dev/lcd."""

from segkit import shipped
from segkit.glass import drawn

L = "\x1b[L"
TWO_ROWS = drawn("8888", "8888")


def check(display, expected):
    assert display.type_each(expected) == expected


def test_control_characters(wire):
    display = wire(TWO_ROWS)
    check(display, {
        "123456": "1234|    ", "12\n34": "12  |34  ", "1234\r5": "5234|    ",
        "1234\r5\n6": "5   |6   ", "11\n22\n3": "31  |22  ", "1234\n5678\n": "1234|5678",
        "123\b": "12  |    ", "123\b\b4": "14  |    ", "1234\b5": "1235|    ",
        "12\r\b3": "32  |    ", "888\r1\t2": "1 2 |    ", "12\n34\f5": "5   |    "})


def test_clear_home_and_kill(wire):
    display = wire(TWO_ROWS)
    check(display, {"12\n34\x1b[2J5": "5   |    ", "12\n34\x1b[H5": "52  |34  ",
                    f"1234\n5678{L}x1y0;{L}k9": "19  |5678", f"1234{L}k": "1234|    "})


def test_cursor_movement(wire):
    display = wire(TWO_ROWS)
    check(display, {
        f"{L}x2;1": "  1 |    ", f"{L}y1;1": "    |1   ", f"{L}x3y1;1": "    |   1",
        f"{L}y1x2;1": "    |  1 ", f"{L}x1y1x2;1": "    |  1 ", f"12{L}l3": "13  |    ",
        f"{L}l1": "1   |    ", f"1{L}r2": "1 2 |    ", f"1234{L}r{L}r{L}l5": "1235|    ",
        f"1{L}x;2": "12  |    ", f"1{L}x3z;2": "12  |    "})


def test_positions_off_the_glass_print_nothing(wire):
    display = wire(TWO_ROWS)
    check(display, {f"{L}x4;1": "    |    ", f"{L}y2;1": "    |    ", f"{L}x256;1": "    |    ",
                    f"{L}x4294967296;1": "    |    ", f"{L}y65536;1\b{L}k": "    |    ",
                    f"{L}y9;1{L}x0y1;2": "    |2   ",
                    f"{L}x9;1\r2": "2   |    "})


def test_display_shift(wire):
    display = wire(TWO_ROWS)
    check(display, {f"1234\n5678{L}L": "234 |678 ", f"1234\n5678{L}R": " 123| 567",
                    f"12{L}L{L}L{L}R{L}R": "12  |    ", "12" + f"{L}L" * 39: " 12 |    ",
                    f"12{L}R3": " 123|    ", f"{L}R\f12": "12  |    "})
    display.type(f"\f1234{L}R")
    assert display.show("5678") == "5678"


def test_cursor_font_and_glyph_codes_have_no_effect(wire):
    display = wire(TWO_ROWS)
    codes = (*"CcBbFfNn", "G0" + "1f" * 8 + ";")
    check(display, {f"1{L}{code}2": "12  |    " for code in codes})


def test_an_unknown_lcd_code_ends_at_a_newline_or_after_24_bytes(wire):
    display = wire(TWO_ROWS)
    check(display, {f"1{L}Z23\n4": "1   |4   ", f"1{L}" + "8" * 22 + "2": "12  |    "})


def test_marks_fold(wire):
    display = wire(drawn("8.8.:88."))
    check(display, {"12:34.": "12:34.", "1,2.:": "1.2.:  ", "1..": "1. .  ", ".5": " .5  ",
                    "123.": "123 .", "1:": "1 :  ", "1234:": "1234", "12345.": "1234",
                    "1.2.\r3": "32.  ", "12.\b": "1   ", "1.2.3\n": "1.2.3 "})


def test_a_partial_digit_passes_on_what_it_cannot_draw(wire):
    display = wire(shipped.FOUR_AND_A_HALF)
    check(display, {"1.2345": "1.2345", "2.345": " 2.345", " 7": " 7   ", "11111\r7": " 7111"})
