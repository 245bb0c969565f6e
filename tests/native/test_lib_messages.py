# SPDX-License-Identifier: GPL-2.0-only
"""A line's message: fonts, marks, placement and UTF-8."""

import re
import string
import unicodedata

import pytest
from segkit import font, shipped
from segkit.glass import drawn


def check(display, expected):
    assert display.show_each(expected) == expected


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


def look_alikes(wire, kind, chars):
    """Return each group of characters that light the same elements, unless it is one letter."""
    display, groups = wire(drawn("8", kind=kind, coms=8)), {}
    for char in chars:
        display.show(char)
        groups.setdefault(frozenset(display.lit()), []).append(char)
    return {"".join(group) for group in groups.values() if len({*map(str.lower, group)}) > 1}


@pytest.mark.parametrize("kind, groups", [
    (7, {"0O", "1I", "2zZ", "5sS", "uv", "UV", "xHX"}), (14, set()), (16, set())])
def test_only_letters_with_no_shape_of_their_own_look_like_another(wire, kind, groups):
    assert look_alikes(wire, kind, string.digits + string.ascii_letters) == groups


def test_a_code_does_not_read_as_another_number(wire):
    display = wire(drawn("8888"))
    for text, read in {"BD0D": "bd0d", "bd0d": "bd0d", "6B6b": "6b6b", "GO": "G0  ", "9g": "9G  ",
                       "RUN": "rUn ", "0Q4Y": "0q4y", "HKk": "HKK ", "MN": "Mn  "}.items():
        assert (display.show(text), display.type(text + "\n")) == (read, [read])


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


@pytest.mark.parametrize("glass, expected", [
    ("1.888", {"0.999": " .999", "0,999": " .999", " 0.999": " .999", "0.5": " .5  ",
               "1.000": "1.000", "0": " 0  "}),
    ("-1.888", {"-0.999": "- .999", "-0.5": "- .5  ", "0.125": "  .125"}),
    ("8.888", {"-0.125": "-.125", "-0.5": "-.5  ", "0.5": "0.5  "}),
    ("1.8.8.8", {"0.999": " .999", "0.99": " 0.99", "-0.99": " -.99", "-0.9": " -0.9"})])
def test_a_leading_zero_gives_way_only_if_it_must(wire, glass, expected):
    display = wire(drawn(glass))
    check(display, expected)
    assert {text: display.type(text + "\n")[0] for text in expected} == expected


def test_no_other_zero_gives_way(wire):
    check(wire(drawn("1.888")), {"10.99": " 10{e}", "00.99": " 00{e}", "0.9999": " 0{e}9"})


def test_line_endings_and_the_byte_order_mark(wire):
    display = wire(drawn("8888"))
    check(display, {"1234\n": "1234", "4321\r\n": "4321", "\ufeff5678\r\n": "5678",
                    "\n": "    ", "1\n2": "1 2 ", "\r\n": "    ", "1\ufeff2": "1 2 ",
                    "\ufeff": "    "})
    display.align("right")
    check(display, {"12\n\n": " 12 ", "12\r": " 12 "})


def test_utf8_is_one_digit_a_character(wire):
    display = wire(drawn("8888"))
    check(display, {"21°C": "21°C", b"21\xb0C": "21°C", "\u22124°": "-4° ", "1я23": "1 23",
                    "1€23": "1 23", "1\U0001f60023": "1 23", "1\u04b0\u4eb04": "1  4"})


def test_broken_utf8_loses_no_ascii(wire):
    display = wire(drawn("8888"))
    check(display, {b"1\xff23": "1 23", b"1\xc223": "1 23", b"1\x8023": "1 23",
                    b"1\xe2\x8823": "1 23", b"123\xe2": "123 ", b"1\x0023": "1 23"})


def test_an_accent_is_dropped(wire):
    display = wire(drawn("8" * 8, kind=14, coms=8))
    for text, read in {"MÜNCHEN": "MUNCHEN ", "ŁÓDŹ": "LODZ    ", "TROMSØ": "TROMSO  ",
                       "ĐÀ NẴNG": "DA NANG ", "İZMİR": "IZMIR   ", "IAȘI": "IASI    ",
                       "ÆRØ": "AERO    ", "GIEẞEN": "GIESSEN "}.items():
        for form in ("NFC", "NFD"):
            spelt = unicodedata.normalize(form, text)
            assert (display.show(spelt), display.type(spelt + "\n")) == (read, [read])


def test_every_latin_letter_is_what_unicode_says(wire):
    display, count = wire(drawn("8")), 0
    for char in map(chr, (*range(0xc0, 0x2b0), *range(0x1e00, 0x1f00), *range(0xfb00, 0xfb07))):
        symbols = display.decoded(char)
        assert symbols == display.decoded(unicodedata.normalize("NFD", char)), char

        bare = re.sub("[^A-Za-z]", "", unicodedata.normalize("NFKD", char))
        if named := re.fullmatch("LATIN (CAPITAL|SMALL) LETTER (.) WITH (?!SMALL).*",
                                 unicodedata.name(char)):
            bare = named[2] if named[1] == "CAPITAL" else named[2].lower()
        if bare:
            assert symbols == bare, char
            count += 1
    assert count > 600


def test_latin_letters_that_unicode_does_not_take_apart(wire):
    decoded = wire(drawn("8")).decoded
    assert decoded("ß Æ æ Œ œ Þ þ Ð ð ı Ŋ ŋ ĸ Ə ə Ɛ ɛ Ɔ ɔ Ʒ ʒ \u212b \u02bb ÷") == (
        "ss AE ae OE oe TH th D d i N n k E e E e O o Z z A ' ?")
    assert decoded("a\u1ab0b\u1dc4c\u20d7d\ufe20") == "abcd"


def test_latin_1_has_one_digit_a_byte(wire):
    display = wire(drawn("8" * 8, kind=14, coms=8))
    for text, symbols in {"MÜNCHEN": "MUNCHEN", "über": "uber", "café": "cafe", "Größe": "Grose",
                          "À SÃO": "A SAO", "AÇÃO": "ACAO", "1Ó2": "1?2"}.items():
        assert display.decoded(text.encode("latin-1")) == symbols
    assert display.type("ÉTÉ\n".encode("latin-1")) == ["ETE     "]


def test_utf8_that_was_cut_short_is_no_latin_1(wire):
    decoded = wire(drawn("8")).decoded
    assert [decoded(text) for text in (b"CAF\xc3", b"T\xc2 1", b"A \xe2", b"A\xe1\xbaB")] == [
        "CAF?", "T? 1", "A ?", "A?B"]
