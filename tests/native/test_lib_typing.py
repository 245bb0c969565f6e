# SPDX-License-Identifier: GPL-2.0-only
"""What people and their programs really write, to the terminal and to a message."""

import subprocess

import pytest
from segkit import shipped
from segkit.glass import drawn

L = "\x1b[L"
CLOCK = drawn("88:88")
TWO_ROWS = drawn("8888", "8888")


def typed(display, expected):
    """Each stream gives its rows, parted by "|", in one write and a byte at a time."""
    assert display.type_each(expected) == expected
    for stream, rows in expected.items():
        for byte in f"\f{stream}".encode():
            display.type(bytes([byte]))
        assert "|".join(display.rows()) == rows, stream


def shown(display, expected):
    assert display.show_each(expected) == expected


def both(display, expected):
    shown(display, expected)
    typed(display, {text + "\n": row for text, row in expected.items()})


@pytest.mark.parametrize("glass, expected", [
    (shipped.GDC04212, "21.5 "), (shipped.FEATHERWING, " 21.5  "),
    (shipped.FOUR_AND_A_HALF, " 21.5 "), (shipped.UBIBOT_LD1, " 21.5 "),
    (shipped.VIM_878, "21.5     "), (shipped.ALNUM16X10, "21.5       "),
    (shipped.ALNUM16X10_SEG4, "21.5       ")], ids=lambda value: getattr(value, "include", ""))
def test_echo_of_a_number_on_shipped_glass(wire, glass, expected):
    display = wire(glass)
    display.type("21.5\n")
    assert display.text() == expected


def test_a_number_finds_its_point(wire):
    display = wire(drawn("188.8"))
    both(display, {"18.5": " 18.5", "21.5": " 21.5", "5.2": "  5.2", "1,5": "  1.5",
                   "118.5": "118.5", "-3.0": " -3.0", "7": " 7  "})
    assert display.type("\f1.5\n") == ["  1.5"]
    assert display.read_back() == "  1.5"


def test_a_clock_keeps_its_colon_when_the_hour_changes_width(wire):
    display = wire(shipped.FEATHERWING)
    both(display, {" 9:05": "  9:05 ", "9:05": "  9:05 ", "10:05": " 10:05 "})


def test_only_a_whole_row_with_a_stray_mark_is_placed(wire):
    display = wire(drawn("888.8", "88:88"))
    typed(display, {
        "21.5\n9:05\n": " 21.5| 9:05",
        f"{L}x0y1;9:05\n": "    | 9:05",
        "8888\r21.5\n": " 21.5|    ",
        f"21\x1b[1m.5\x1b[K{L}k\n": " 21.5|    ",
        "21.5 \n": " 21.5|    ",
        "21.5" + " " * 300 + "\n": " 21.5|    ",
        # No newline, a cursor that was moved, or no room
        "21.5": "21 .5|    ",
        "21.5\r": "21 .5|    ",
        f"{L}x1;.5\n": " {e}5 |    ",
        f"2{L}x1;.5\n": "2{e}5 |    ",
        "21\b.5\n": "2{e}5 |    ",
        "1234.5\n": "1234|    ",
        f"21.5\r{L}k\n": "    |    "})
    display.align("right")
    typed(display, {"12\n": "12  |    ", "123.\n": "123. |    "})


def test_text_followed_by_cr_lf_is_that_text(wire):
    display = wire(TWO_ROWS)
    typed(display, {
        "12\r\n34\r\n": "12  |34  ", "8888\r12\r\n": "12  |    ", "12\r\r\n3": "12  |3   ",
        "123456\r\n": "1234|    ", "123\b\r\n": "12  |    ", "12\r\x1b[0m\n": "12  |    ",
        f"8888{L}x1;2\r\n": "82  |    ", "12\n34\n\r\n": "    |34  ",
        f"12\n34{L}y0;\r\n": "    |34  "})


def test_cr_lf_places_a_row_too(wire):
    display = wire(CLOCK)
    typed(display, {"9:05\r\n": " 9:05"})


def test_terminal_escapes_do_no_harm(wire):
    display = wire(TWO_ROWS)
    escapes = (
        "[3J", "[1;32m", "[m", "[?25l", "[2 q", "[10;20H", "[2K", "[5L", "[@", "[200~",
        "[38;2;255;255;255;48;2;100;100;100;1;4m", "[0m\x0f", "(B", "%G", "7", "8", "=",
        "]0;pi@raspberrypi: ~/température\a", "]8;;file:///tmp\x1b\\", "P1$r0m\x1b\\",
        "[1;\x1b[0m", "\x1b[m")
    typed(display, {f"1\x1b{escape}2": "12  |    " for escape in escapes})
    typed(display, {"1\x1b[1;\n2": "1   |2   ", "1\x1b]0;title\r2": "2   |    ",
                    "1\x1b[°": "1°  |    ", "1\x0f2": "1 2 |    "})


def test_the_escapes_that_erase(wire):
    display = wire(TWO_ROWS)
    typed(display, {f"1234\n5678{L}x2y0;\x1b[J9": "129 |    ", "1234\n5678\x1bc9": "9   |    ",
                    f"1234\n5678{L}x2y0;\x1b[K": "12  |5678", "1234\r9\x1b[0K": "9   |    "})


@pytest.mark.parametrize("terminal", ["xterm-256color", "linux", "screen", "vt100"])
def test_the_output_of_real_programs(wire, terminal, tmp_path):
    display = wire(TWO_ROWS)

    def output(script):
        return subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, check=True,
                              env={"TERM": terminal, "PATH": "/usr/bin:/bin"}).stdout

    (tmp_path / "42").mkdir()
    for script, rows in (
            ("clear; printf 1", ["1   ", "    "]),
            ("tput bold; printf 1; tput sgr0; tput sc; printf 2; tput rc; echo 3",
             ["123 ", "8888"]),
            ("ls --color=always --hyperlink=always", ["42  ", "8888"]),
            ("echo 1234 | grep --color=always 23", ["1234", "8888"])):
        display.type("\f8888\n8888\n")
        assert display.type(output(script)) == rows, script


def test_a_clock_blinks_its_colon_without_moving(wire):
    display = wire(CLOCK)
    both(display, {"12:34": "12:34", "12;34": "1234", "12 34": "1234", "7:45": " 7:45",
                   "7;45": " 745", " 7;45": " 745", " 7 45": " 745", "12\u202f34": "1234"})
    typed(display, {"12:34\r12;34": "1234", f"{L}x1;7;45": " 745"})


def test_what_is_no_dark_colon(wire):
    display = wire(CLOCK)
    both(display, {"7 45": "7 45", "12;": "12{d g} ", "12;A": "12{d g}A", "1A;2": "1A{d g}2",
                   "1A 34": "1A 3", "12 345": "12 3", "12;;3": "12{d g}{d g}",
                   "12€34": "12 3"})


def test_each_colon_of_a_clock_can_be_dark(wire):
    display = wire(drawn("88:88:88"))
    both(display, {"12;34;56": "123456", "12 34:56": "1234:56", "1;23;45": " 12345"})


def test_a_semicolon_on_glass_without_a_colon_takes_a_digit(wire):
    display = wire(drawn("8888.8"))
    both(display, {"1;2": "1{d g}2  ", "1;2.3": " 1{d g}2.3"})


def test_a_dark_colon_scrolls_as_a_lit_one_does(wire):
    display = wire(CLOCK)
    assert display.show("A12;34 ") == "A12{d g}"
    display.step()
    assert display.text() == "1234"


def test_look_alikes_are_drawn(wire):
    display = wire(drawn("8.8.:8.8"))
    both(display, {
        **{f"{dash}5": "-5  " for dash in "\u2010\u2011\u2012\u2013\u2014\u2015\ufe63\uff0d"},
        **{f"1{space}C": "1 C " for space in "\u00a0\u2007\u2009\u202f\u3000"},
        "21\u2103": "21°C", "70\u2109": "70°F", "21\u00baC": "21°C", "21\u02daC": "21°C",
        "\uff11\uff12\uff1a\uff13\uff19": "12:39", "\uff12\uff0e\uff15\uff26": "2.5F ",
        "\uff11\uff12\uff1b\uff13\uff10": "1230", "9\u223605": " 9:05", "10\u00b2": "10  ",
        "\u200e12\u200e:\u200e34": "12:34", "\u2600\ufe0f21°": " 21°", "\u200b": "    "})


def tied(picture, names, columns, kind=7, lacking=""):
    """Return glass in which these segments of some digits are one pixel."""
    glass = drawn(picture, kind=kind)
    for column in columns:
        segments = glass.lines[0][column].segments
        segments.update(dict.fromkeys(names.split(), segments[names.split()[0]]))
        segments.pop(lacking, None)
    return glass


def test_a_digit_lights_no_more_than_was_asked_for(wire):
    display = wire(tied("88", "a d g", [0], lacking="f"))
    both(display, {"7": " 7", "-": " -", "3": "3 ", "27": "27", "17": "17"})


def test_scrolling_text_lights_no_more_either(wire):
    display = wire(tied("888", "a d", [0]))
    shown(display, {"527": "527", "A": " A ", "5678": "567", "725": " 25"})
    display.step()
    assert display.text() == "25 "


def test_a_letter_avoids_a_digit_with_one_middle_bar(wire):
    display = wire(tied("88", "g1 g2", [0], kind=14))
    both(display, {"E": " E", "H": "H "})


def test_glass_with_one_middle_bar_throughout_still_shows_every_letter(wire):
    display = wire(tied("88", "g1 g2", [0, 1], kind=14))
    shown(display, {"HE": "H{a d e f g1 g2}", "HELLO": "H{a d e f g1 g2}"})
