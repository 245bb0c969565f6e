# SPDX-License-Identifier: GPL-2.0-only
"""A line's message: fonts, marks, placement, UTF-8 and scrolling."""

import itertools

import pytest
from segkit import font, shipped
from segkit.board import fragment, on
from segkit.glass import drawn
from vboard.wait import wait_for

GDC = on("ht9b92", shipped.GDC04212)
PLAIN = on("ht9b92", drawn("8888"))


def scrolled(display, message, frames):
    """Return the first frames of a message at the fastest step."""
    display["line0/scroll_step_ms"] = 20
    display.chip.clear()
    display["line0/message"] = message
    wait_for(lambda: len(display.history()) > frames, "the text to scroll")
    return display.history()[1:frames + 1]


@GDC
def test_gives_the_ram_of_real_firmware(display):
    display["line0/message"] = "HEL0\n"
    assert display.chip.ram() == bytes.fromhex("F5 85 97 67") + bytes(14)
    assert display["line0/message"] == "HEL0"


def carrier(glass):
    if glass is shipped.ALNUM16X10_SEG4:
        return fragment("ht9b95g", glass)
    if glass is shipped.ALNUM16X10:
        return fragment("ht9b95a", glass)
    if glass is shipped.UBIBOT_LD1:
        return fragment("ht9b95b", glass, "holtek,duty = <4>;")
    return fragment("ht9b92", glass)


@pytest.mark.parametrize("glass", shipped.ALL, ids=lambda glass: glass.include)
@pytest.mark.board(lambda glass: carrier(glass))
def test_every_element_of_shipped_glass_is_where_its_maker_put_it(display, glass):
    assert display["num_lines"] == str(len(glass.lines))
    for row, digits in enumerate(glass.lines):
        line, kind = f"line{row}", digits[0].kind
        assert display[f"{line}/num_chars"] == str(len(digits))

        # A font of one element at a time shows any two that are swapped.
        names = font.ELEMENTS[min(kind, 14)]
        for bit, name in enumerate(names):
            parts = [name] if name in font.ELEMENTS[kind] else [name + "1", name + "2"]
            complete = [digit for digit in digits if digit.complete]
            glyph = (1 << bit).to_bytes(1 if kind == 7 else 2, "big")
            display[f"{line}/map_seg{len(names)}"] = bytes(33 * len(glyph)) + glyph * 95
            display[f"{line}/message"] = " " * (len(digits) - len(complete)) + "x" * len(complete)
            assert display.lit() == {d.segments[part] for d in complete for part in parts}, name

        for column, digit in enumerate(digits):
            for mark, pixels in ((".", digit.dot), (":", digit.colon)):
                if pixels:
                    display[f"{line}/message"] = " " * (column + 1) + mark
                    assert display.lit() == set(pixels), (column, mark)
        display[f"{line}/message"] = "\n"

    assert len(display.guest.glob(display.led("*"))) == len(glass.icons)
    for icon, pixels in glass.icons.items():
        for level in (*range(1, len(pixels) + 1), 0):
            display.guest.write(f"{display.led(icon)}/brightness", str(level))
            wait_for(lambda: display.lit() == set(pixels[:level]), f"{icon} at {level}")


@GDC
def test_align_redraws_at_once_and_refuses_other_words(display):
    assert display["line0/align"] == "left"
    display["line0/message"] = "42"
    display["line0/align"] = "right\n"
    assert display.text() == "  42"
    for word in ("centre", "\n", "RIGHT!", "leftover", "0"):
        display.refuses("line0/align", word)
    assert (display["line0/align"], display.text()) == ("right", "  42")


@on("ht9b95b", shipped.UBIBOT_LD1, "holtek,duty = <4>;")
def test_lines_are_independent_and_find_their_only_point(display):
    assert [display[f"line{row}/label"] for row in range(3)] == ["upper", "lower", "error"]
    display["line1/align"] = "right"
    for row, message in enumerate(("5.2", "61", "E4")):
        display[f"line{row}/message"] = message
    assert display.rows() == ["  5.2 ", "   61", "E4"]
    display["line1/message"] = "-12.5"
    assert display.rows() == ["  5.2 ", "-12.5 ", "E4"]


@on("ht9b95b", drawn("88.8", "88", coms=8))
def test_a_line_without_a_label_has_its_name(display):
    assert (display["line0/label"], display["line1/label"]) == ("line0", "line1")


def mixed():
    glass = drawn("88", coms=8)
    glass.lines += drawn("88", kind=14, coms=8, first_seg=4).lines
    glass.lines += drawn("88", kind=16, coms=8, first_seg=12).lines
    return glass


@on("ht9b95a", mixed())
def test_lines_of_different_kinds_have_their_own_maps(display):
    assert display.type("42\nKW\nAZ") == ["42", "KW", "AZ"]
    maps = [[name for name in display.guest.listdir(f"{display.path}/line{row}") if "map" in name]
            for row in range(3)]
    assert maps == [["map_seg7"], ["map_seg14"], ["map_seg14"]]


@on("ht9b92", drawn("88", "88"))
def test_map_seg7_replaces_one_lines_font_at_once(display):
    table = bytearray(display.guest.read_bytes(f"{display.path}/line0/map_seg7"))
    assert len(table) == 128
    assert table[0x30:0x3a] == bytes.fromhex("3F 06 5B 4F 66 6D 7D 07 7F 6F")
    display["line0/message"] = display["line1/message"] = "17"
    table[ord("7")] = 0x27
    display["line0/map_seg7"] = bytes(table)
    assert display.rows() == ["1{a b c f}", "17"]
    for size in (1, 127, 129, 256):
        display.refuses("line0/map_seg7", bytes(size))
    assert display.guest.read_bytes(f"{display.path}/line0/map_seg7") == table


@on("ht9b92", shipped.VIM_878)
def test_map_seg14_is_big_endian(display):
    table = bytearray(display.guest.read_bytes(f"{display.path}/line0/map_seg14"))
    assert (len(table), table[2 * ord("T"):][:2]) == (256, b"\x12\x01")
    assert display.show("3.14 TAX") == "3.14 TAX "
    table[2 * ord("T"):2 * ord("U")] = b"\x20\x02"
    display["line0/map_seg14"] = bytes(table)
    assert display.text() == "3.14 {b m}AX "
    display.refuses("line0/map_seg14", bytes(128))


@PLAIN
def test_a_message_is_trimmed_and_decoded_but_reads_back_as_written(display):
    assert display.show("\ufeff\u22124°\r\n") == "-4° "
    assert display["line0/message"] == "\u22124°"
    assert display.show("21\u2103") == "21°C"
    assert display["line0/message"] == "21\u2103"
    assert display.show(b"1\x0023") == "1 23"


@PLAIN
def test_a_long_message_scrolls_round(display):
    assert display["line0/scroll_step_ms"] == "500"
    assert scrolled(display, "123456", 10) == [
        "1234", "2345", "3456", "456 ", "56  ", "6   ", "   1", "  12", " 123", "1234"]
    assert display["line0/message"] == "123456"


@PLAIN
def test_scrolling_is_no_faster_than_its_step(display):
    display["line0/scroll_step_ms"] = 60
    assert display["line0/scroll_step_ms"] == "60"
    display.chip.clear()
    display["line0/message"] = "123456"
    wait_for(lambda: len(display.history()) > 5, "four steps")
    frames = display.chip.history()
    assert frames[5].time_ns - frames[0].time_ns >= 170e6


@PLAIN
def test_step_zero_holds_and_a_new_step_moves_on_at_once(display):
    display["line0/scroll_step_ms"] = 0
    assert display.show("123456") == "1234"
    for expected in ("2345", "3456"):
        display["line0/scroll_step_ms"] = 3600000
        assert display.text() == expected
    display["line0/scroll_step_ms"] = 0
    assert display.text() == "3456"
    assert display.show("654321") == "6543"


@PLAIN
def test_the_same_text_again_keeps_the_scroll_going(display):
    display["line0/scroll_step_ms"] = 3600000
    display["line0/message"] = "123456"
    display["line0/scroll_step_ms"] = 3600000
    display["pixels"] = "00 00"
    assert display.show("123456\n") == "2345"
    assert display.type("\x1b[H9") == ["9345"]
    assert display.show("123457") == "1234"

    # Written more often than it steps
    display["line0/scroll_step_ms"] = 300
    wait_for(lambda: display.show("654321") == "4321", "two steps")


@PLAIN
def test_a_status_that_changes_faster_than_it_steps_shows_its_end(display):
    display["line0/scroll_step_ms"] = 200
    counts = itertools.count(8)
    display.chip.clear()

    def has_shown_its_end():
        for _ in range(5):
            display["line0/message"] = f"UP {next(counts) % 12} End"
        return "End " in display.history()

    wait_for(has_shown_its_end, "the end of the status")
    display["line0/scroll_step_ms"] = 0
    assert display.show("DOOR OPEN") == "d00r"


@on("ht9b92", drawn("88:88"))
def test_the_same_text_again_covers_what_came_between(display):
    assert display.show("1234") == "1234"
    display["pixels"] = "00 00 00 00 00 00 00 00"
    assert display.show("1234") == "1234"
    assert display.type("\x1b[H9") == ["9234"]
    assert display.show("1234") == "1234"


@on("ht9b92", drawn("888", "888"))
def test_a_short_message_ends_the_scrolling_of_its_line_alone(display):
    for row in (0, 1):
        display[f"line{row}/scroll_step_ms"] = 20
        display[f"line{row}/message"] = "12345"
    display["line0/message"] = "7"
    display.chip.clear()
    wait_for(lambda: len(display.history()) > 3, "the other line to scroll")
    assert set(display.history(0)) == {"7  "}


@PLAIN
def test_scroll_step_limits(display):
    for value in ("1", "19", "-1", "fast", "20ms", "\n", "4294967296", "9" * 30):
        display.refuses("line0/scroll_step_ms", value)
    assert display["line0/scroll_step_ms"] == "500"
    display["line0/scroll_step_ms"] = "4294967295"
    assert display.show("123456") == "1234"


@pytest.mark.home("sanitizer")
@PLAIN
def test_message_limit(display):
    display["line0/scroll_step_ms"] = 0
    longest = "1234" * 1000
    assert display.show(longest + "\n") == "1234"
    for size in (4001, 4096, 10000):
        display.refuses("line0/message", "8" * size)
    assert (display["line0/message"], display.text()) == (longest, "1234")
