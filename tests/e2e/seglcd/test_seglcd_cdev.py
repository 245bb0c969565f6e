# SPDX-License-Identifier: GPL-2.0-only
"""/dev/seglcdN and the codes of /dev/lcd."""

import errno
import os
from pathlib import Path

import pytest
from segkit import shipped
from segkit.board import fragment, on
from segkit.glass import drawn
from vboard import modules
from vboard.wait import wait_for

pytestmark = on("ht9b92", drawn("8888", "8888"))
GDC = on("ht9b92", shipped.GDC04212)
LIT = on("ht9b92", drawn("8888"), backlight=True)
L = "\x1b[L"


@GDC
def test_echo_shows_the_time(display, guest):
    guest.run(f"echo 12:34 > {display.dev}")
    assert display.text() == "12:34"
    guest.run(f"echo 56 > {display.dev}")
    assert display.text() == "56  "


def test_display_off_and_on(display):
    display.type(f"12{L}d")
    assert (display["blank"], display.chip["on"]) == ("1", False)
    assert display.type(f"34{L}D") == ["1234", "    "]
    assert display["blank"] == "0"


@LIT
def test_reinitialise_clears_unblanks_and_lights(display):
    assert display.type(f"12{L}R{L}d{L}-{L}I3") == ["3   "]
    assert display.part("backlight")["on"]


@pytest.mark.parametrize("chip, bus", [
    ("ht9b92", "i2c"), ("ht9b95b", "i2c"), ("ht16lk24", "i2c"), ("ht16lk24", "spi")])
@pytest.mark.board(lambda chip, bus: fragment(chip, drawn("8888"), "holtek,duty = <4>;", bus=bus))
def test_reinitialise_revives_a_chip_that_browned_out(display, chip, bus):
    display["drive_current"] = "low1"
    display.chip.brownout()
    assert display.type(f"{L}I12") == ["12  "]
    assert display.state("duty drive_current garbage") == (4, "low1", False)


@LIT
def test_backlight_codes_and_blanking(display):
    light = display.part("backlight")
    assert light["on"]
    for codes, expected in (("-", False), ("+", True), ("d", False), ("D", True),
                            ("-dD", False), ("d+", False), ("D", True)):
        display.type("".join(L + code for code in codes))
        assert light["on"] == expected, codes
    display["blank"] = 1
    assert not light["on"]
    display["blank"] = 0
    assert (light["on"], light["brightness"]) == (True, 255)


@LIT
@pytest.mark.kernel("6.12")
def test_a_flash_of_the_backlight_lasts_four_seconds(display):
    light = display.part("backlight")
    display.type(f"{L}-")
    start = display.guest.now()
    display.type(f"{L}*")
    assert light.wait_for(on=False)["time_ns"] / 1e9 - start > 3.5


def test_backlight_codes_need_no_backlight(display):
    assert display.type(f"1{L}-2{L}*3{L}+4") == ["1234", "    "]


@GDC
def test_escapes_and_utf8_may_be_split_at_any_byte(display):
    stream = f"\f888\x1b[H\u2212{L}x2y0;°€{L}x1;4.".encode()
    with display.open() as file:
        for byte in stream:
            assert file.write(bytes([byte])) == 1
    assert display.text() == "-4.° "
    for byte in stream:
        display.type(bytes([byte]))
    assert display.text() == "-4.° "


def test_an_unfinished_escape_belongs_to_its_open_file(display):
    with display.open() as first, display.open() as second:
        first.write(f"{L}x")
        second.write("1")
        first.write("3;2")
    assert display.rows() == ["1  2", "    "]


@GDC
def test_each_write_is_one_flush(display):
    display.type("1234")
    display.chip.clear()
    display.type("\f8888\r" * 500 + "\f1235")
    assert display.history() == ["1234", "1235"]
    assert display.sent() == ["00 D3"]


@on("ht9b92", drawn("8.888", "888"))
def test_a_written_row_stops_scrolling_and_reads_back(display):
    for row in (0, 1):
        display[f"line{row}/scroll_step_ms"] = 20
        display[f"line{row}/message"] = "123456"
    display.type(f"\x1b[H1.5°{L}k")
    display.chip.clear()
    wait_for(lambda: len(display.history()) > 3, "the other row to scroll")
    assert set(display.history(0)) == {"1.5° "}
    assert display["line0/message"] == "1.5°"


@GDC
def test_typing_edits_what_a_message_placed(display):
    display["line0/message"] = "9:30"
    assert display.type("\x1b[H1") == ["19:30"]
    assert display["line0/message"] == "19:30"


@on("ht9b92", drawn("88:88"))
def test_a_newline_brings_back_no_text_that_a_message_replaced(display):
    for text, end, expected in (("9:05", "\n", "1234"), ("56", "\r\n", "    ")):
        display.type(text)
        display["line0/message"] = "1234"
        assert display.type(end) == [expected]


@on("ht9b92")
def test_a_display_without_lines_takes_codes_and_says_once_what_text_needs(display, guest):
    display["pixel"] = "0 0 1"
    display.type(f"\f{L}D\x1b[0m\n")
    assert guest.log.lines() == []
    display.type("34")
    display.type(f"12\n\b\f{L}k{L}L{L}r")
    assert display.lit() == {(0, 0)}
    display.type(f"{L}d")
    assert not display.chip["on"]
    guest.log.expect("003e: text needs a glass.*overlay.*seglcd-glass", count=1)


@pytest.mark.home("sanitizer")
def test_an_open_file_gets_enodev_after_unbind(display, guest):
    with display.open() as file:
        display.unbind()
        assert not guest.exists(display.dev)
        display.bind()
        with pytest.raises(OSError) as caught:
            file.write("8")
        assert caught.value.errno == errno.ENODEV
    assert display.type("1") == ["1   ", "    "]


def test_the_device_cannot_be_read(display, guest):
    with pytest.raises(OSError) as caught, guest.open(display.dev, os.O_RDONLY) as file:
        file.read(1)
    assert caught.value.errno in (errno.EINVAL, errno.EPERM)


@pytest.fixture
def long_write(display, guest):
    program = modules.program(Path(__file__).with_name("long-write.c"), arch=guest.kernel.arch)
    guest.put("/tmp/long-write", program.read_bytes(), 0o755)
    display.chip.clear()
    return lambda mode: map(
        int, guest.run(["/tmp/long-write", display.dev, mode], timeout=600).stdout.split())


@pytest.mark.sanitizer
def test_a_write_of_10_mb_allocates_nothing(display, long_write):
    written, allocations = long_write("count")
    assert (written, allocations) == (10_000_000, 0)
    assert display.history() == ["    ", "1234"]


def test_a_signal_ends_a_write_of_10_mb(display, long_write):
    written, = long_write("signal")
    assert 0 < written < 10_000_000
    assert display.text() == "1234"
