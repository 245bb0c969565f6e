# SPDX-License-Identifier: GPL-2.0-only
"""What people and their programs really write, to /dev/seglcdN and to a message."""

import subprocess

import pytest
from segkit import shipped
from segkit.board import fragment, on
from segkit.glass import drawn
from vboard.wait import wait_for

L = "\x1b[L"
CLOCK = on("ht9b92", drawn("88:88"))
TWO_ROWS = on("ht9b92", drawn("8888", "8888"))


def typed(display, expected):
    """Each stream gives its rows, parted by "|", in one write and a byte at a time."""
    assert display.type_each(expected) == expected
    with display.open() as file:
        for stream, rows in expected.items():
            for byte in f"\f{stream}".encode():
                file.write(bytes([byte]))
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
@pytest.mark.board(lambda glass: fragment("ht9b95b", glass))
def test_echo_of_a_number_on_shipped_glass(display, guest, glass, expected):
    guest.run(f"echo 21.5 > {display.dev}")
    assert display.text() == expected


@on("ht9b92", drawn("188.8"))
def test_a_number_finds_its_point(display):
    both(display, {"18.5": " 18.5", "21.5": " 21.5", "5.2": "  5.2", "1,5": "  1.5",
                   "118.5": "118.5", "-3.0": " -3.0", "7": " 7  "})
    assert display.type("\f1.5\n") == ["  1.5"]
    assert display["line0/message"] == "  1.5"


@on("ht9b92", shipped.FEATHERWING)
def test_a_clock_keeps_its_colon_when_the_hour_changes_width(display):
    both(display, {" 9:05": "  9:05 ", "9:05": "  9:05 ", "10:05": " 10:05 "})


@on("ht9b92", drawn("888.8", "88:88"))
def test_only_a_whole_row_with_a_stray_mark_is_placed(display):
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
    display["line0/align"] = "right"
    typed(display, {"12\n": "12  |    ", "123.\n": "123. |    "})


@TWO_ROWS
def test_text_followed_by_cr_lf_is_that_text(display):
    typed(display, {
        "12\r\n34\r\n": "12  |34  ", "8888\r12\r\n": "12  |    ", "12\r\r\n3": "12  |3   ",
        "123456\r\n": "1234|    ", "123\b\r\n": "12  |    ", "12\r\x1b[0m\n": "12  |    ",
        f"8888{L}x1;2\r\n": "82  |    ", "12\n34\n\r\n": "    |34  ",
        f"12\n34{L}y0;\r\n": "    |34  "})


@CLOCK
def test_cr_lf_places_a_row_too(display):
    typed(display, {"9:05\r\n": " 9:05"})


@CLOCK
def test_a_newline_brings_back_no_text_that_a_message_replaced(display):
    for text, end, expected in (("9:05", "\n", "1234"), ("56", "\r\n", "    ")):
        display.type(text)
        display["line0/message"] = "1234"
        assert display.type(end) == [expected]


@TWO_ROWS
def test_terminal_escapes_do_no_harm(display):
    escapes = (
        "[3J", "[1;32m", "[m", "[?25l", "[2 q", "[10;20H", "[2K", "[5L", "[@", "[200~",
        "[38;2;255;255;255;48;2;100;100;100;1;4m", "[0m\x0f", "(B", "%G", "7", "8", "=",
        "]0;pi@raspberrypi: ~/température\a", "]8;;file:///tmp\x1b\\", "P1$r0m\x1b\\",
        "[1;\x1b[0m", "\x1b[m")
    typed(display, {f"1\x1b{escape}2": "12  |    " for escape in escapes})
    typed(display, {"1\x1b[1;\n2": "1   |2   ", "1\x1b]0;title\r2": "2   |    ",
                    "1\x1b[°": "1°  |    ", "1\x0f2": "1 2 |    "})


@TWO_ROWS
def test_the_escapes_that_erase(display):
    typed(display, {f"1234\n5678{L}x2y0;\x1b[J9": "129 |    ", "1234\n5678\x1bc9": "9   |    ",
                    f"1234\n5678{L}x2y0;\x1b[K": "12  |5678", "1234\r9\x1b[0K": "9   |    "})


@TWO_ROWS
@pytest.mark.parametrize("terminal", ["xterm-256color", "linux", "screen", "vt100"])
def test_the_output_of_real_programs(display, terminal, tmp_path):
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


@pytest.mark.parametrize("chip, bus", [
    ("ht9b92", "i2c"), ("ht9b95b", "i2c"), ("ht16lk24", "i2c"), ("ht16lk24", "spi")])
@pytest.mark.board(lambda chip, bus: fragment(chip, drawn("8888"), "holtek,duty = <4>;", bus=bus))
def test_reinitialise_revives_a_chip_that_browned_out(display, chip, bus):
    display["drive_current"] = "low1"
    display.chip.brownout()
    assert display.type(f"{L}I12") == ["12  "]
    assert display.state("duty drive_current garbage") == (4, "low1", False)


@on("ht9b92", drawn("8888"))
def test_the_same_text_again_keeps_the_scroll_going(display):
    display["line0/scroll_step_ms"] = 3600000
    display["line0/message"] = "123456"
    display["line0/scroll_step_ms"] = 3600000
    display["pixels"] = "00 00"
    assert display.show("123456\n") == "2345"
    assert display.show("123457") == "1234"
    assert display.type("\x1b[H9") == ["9234"]
    assert display.show("123457") == "1234"

    # Written more often than it steps
    display["line0/scroll_step_ms"] = 300
    wait_for(lambda: display.show("654321") == "4321", "two steps")


@CLOCK
def test_the_same_text_again_covers_what_came_between(display):
    assert display.show("1234") == "1234"
    display["pixels"] = "00 00 00 00 00 00 00 00"
    assert display.show("1234") == "1234"
    assert display.type("\x1b[H9") == ["9234"]
    assert display.show("1234") == "1234"


@CLOCK
def test_a_clock_blinks_its_colon_without_moving(display):
    both(display, {"12:34": "12:34", "12;34": "1234", "12 34": "1234", "7:45": " 7:45",
                   "7;45": " 745", " 7;45": " 745", " 7 45": " 745", "12\u202f34": "1234"})
    typed(display, {"12:34\r12;34": "1234", f"{L}x1;7;45": " 745"})


@CLOCK
def test_what_is_no_dark_colon(display):
    both(display, {"7 45": "7 45", "12;": "12{d g} ", "12;A": "12{d g}A", "1A;2": "1A{d g}2",
                   "1A 34": "1A 3", "12 345": "12 3", "12;;3": "12{d g}{d g}",
                   "12€34": "12 3"})


@on("ht9b92", drawn("88:88:88"))
def test_each_colon_of_a_clock_can_be_dark(display):
    both(display, {"12;34;56": "123456", "12 34:56": "1234:56", "1;23;45": " 12345"})


@on("ht9b92", drawn("8888.8"))
def test_a_semicolon_on_glass_without_a_colon_takes_a_digit(display):
    both(display, {"1;2": "1{d g}2  ", "1;2.3": " 1{d g}2.3"})


@CLOCK
def test_a_dark_colon_scrolls_as_a_lit_one_does(display):
    display["line0/scroll_step_ms"] = 3600000
    assert display.show("A12;34 ") == "A12{d g}"
    display["line0/scroll_step_ms"] = 3600000
    assert display.text() == "1234"


@on("ht9b92", drawn("8.8.:8.8"))
def test_look_alikes_are_drawn(display):
    both(display, {
        **{f"{dash}5": "-5  " for dash in "\u2010\u2011\u2012\u2013\u2014\u2015\ufe63\uff0d"},
        **{f"1{space}C": "1 C " for space in "\u00a0\u2007\u2009\u202f\u3000"},
        "21\u2103": "21°C", "70\u2109": "70°F", "21\u00baC": "21°C", "21\u02daC": "21°C",
        "\uff11\uff12\uff1a\uff13\uff19": "12:39", "\uff12\uff0e\uff15\uff26": "2.5F ",
        "\uff11\uff12\uff1b\uff13\uff10": "1230", "9\u223605": " 9:05", "10\u00b2": "10  ",
        "\u200e12\u200e:\u200e34": "12:34", "\u2600\ufe0f21°": " 21°", "\u200b": "    "})
    display["line0/message"] = "21\u2103"
    assert display["line0/message"] == "21\u2103"


def tied(picture, names, columns, kind=7, lacking=""):
    """Return glass in which these segments of some digits are one pixel."""
    glass = drawn(picture, kind=kind)
    for column in columns:
        segments = glass.lines[0][column].segments
        segments.update(dict.fromkeys(names.split(), segments[names.split()[0]]))
        segments.pop(lacking, None)
    return glass


@on("ht9b92", tied("88", "a d g", [0], lacking="f"))
def test_a_digit_lights_no_more_than_was_asked_for(display):
    both(display, {"7": " 7", "-": " -", "3": "3 ", "27": "27", "17": "17"})


@on("ht9b92", tied("888", "a d", [0]))
def test_scrolling_text_lights_no_more_either(display):
    shown(display, {"527": "527", "A": " A ", "5678": "567", "725": " 25"})
    display["line0/scroll_step_ms"] = 3600000
    assert display.text() == "257"


@on("ht9b92", tied("88", "g1 g2", [0], kind=14))
def test_a_letter_avoids_a_digit_with_one_middle_bar(display):
    both(display, {"E": " E", "H": "H "})


@on("ht9b92", tied("88", "g1 g2", [0, 1], kind=14))
def test_glass_with_one_middle_bar_throughout_still_shows_every_letter(display):
    shown(display, {"HE": "H{a d e f g1 g2}", "HELLO": "H{a d e f g1 g2}"})
