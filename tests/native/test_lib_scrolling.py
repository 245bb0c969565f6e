# SPDX-License-Identifier: GPL-2.0-only
"""A message that does not fit: its rounds, and its place when it is written anew."""

import pytest
from scale import generator
from segkit import shipped
from segkit.glass import drawn

FOUR = drawn("8888")
LETTERS = drawn("8." * 6, kind=14, coms=8)


def scrolled(display, message, frames):
    """Return the first frames of a message."""
    display.show("")
    return [display.show(message), *(display.step() for _ in range(frames - 1))]


def rewritten(display, old, steps, new):
    scrolled(display, old, steps + 1)
    return display.show(new)


def test_scrolling_leaves_partial_digits_out(wire):
    display = wire(shipped.FOUR_AND_A_HALF)
    assert scrolled(display, "21314", 9) == [
        " 2131", " 1314", " 314 ", " 14  ", " 4   ", "    2", "   21", "  213", " 2131"]


def test_a_point_scrolls_with_its_digit_and_the_end_never_meets_the_start(wire):
    display = wire(drawn("8.8.8.8."))
    assert scrolled(display, "10.0.7.25", 10) == [
        "10.0.7.", "0.0.7.2", "0.7.25", "7.25 ", "25  ", "5   ", "   1", "  10.", " 10.0.",
        "10.0.7."]


def test_a_line_with_no_complete_digit_has_nowhere_to_scroll(wire):
    display = wire(drawn("1-"))
    assert display.show("1-") == "1-"
    assert display.show("888") == "  "


@pytest.mark.parametrize("glass, frames", [
    ("8", "2|3|4|5| |2"), ("88", "23|34|45|5 | 2|23"), ("188", " 23| 34| 45| 5 |  2| 23"),
    ("888", "234|345|45 |5  |  2| 23|234")])
def test_the_gap_of_a_short_line(wire, glass, frames):
    assert "|".join(scrolled(wire(drawn(glass)), "2345", frames.count("|") + 1)) == frames


def test_the_gap_of_a_long_line_is_three_digits(wire):
    assert scrolled(wire(drawn("8" * 8)), "123456789", 8)[-1] == "89   123"


@pytest.mark.parametrize("message, frames", [
    ("12345 ", "345 |45 1|5 12"), ("12345  ", "345 |45  |5  1"), (" 2345", "345 |45 2|5 23"),
    ("1234\u00a0", "34 1|4 12| 123"), ("1234\t", "34 1|4 12| 123"),
    ("12 - ", " - 1|- 12| 12 "), ("1234-", "34- |4-  |-   "),
    # A mark folds into no gap, and a blank that holds one is none.
    ("12345.", "345. |45.  |5.   "), ("1234 .", "34 . |4 .  | .   "),
    (".2345", "345 |45  |5   |    .|   .2"), (".234 ", "34  .|4  .2|  .23"),
    (" .2345", "345 |45  |5   ")])
def test_text_may_bring_its_own_gap(wire, message, frames):
    shown = scrolled(wire(drawn("8.8.8.8.")), message, frames.count("|") + 3)
    assert "|".join(shown[2:]) == frames


def test_the_gap_is_dark_in_any_font(wire):
    display = wire(FOUR)
    display.set_font(b"\x08" * 128)
    assert scrolled(display, "1234 ", 5)[-1] == "_   "


def test_the_longest_message_has_its_gap(wire):
    assert scrolled(wire(FOUR), "1" + "2" * 3998 + "3", 4001)[-3:] == ["23  ", "3   ", "   1"]


def test_a_live_status_shows_its_end(wire):
    display = wire(FOUR)
    frames = []
    for second in range(8, 23):
        frames.append(display.show(f"UP {second} LOAd 3"))
        display.step()
    assert frames == ["UP 8", "P 9 ", " 10 ", "11 L", "2 L0", " L0A", "L0Ad", "0Ad ", "Ad 3",
                      "d 3 ", " 3  ", "3   ", "   U", "  UP", " UP "]


@pytest.mark.parametrize("old, steps, new, shown", [
    # Before the glass
    ("UP 9 LOAD 3", 5, "UP 10 LOAD 3", "LOAD 3"),
    ("UP 100 LOAD 3", 7, "UP 99 LOAD 3", "LOAD 3"),
    ("T -5 LOAD 3", 5, "T 12 LOAD 3", "LOAD 3"),
    ("T 5 LOAD 3", 4, "T -12.5 LOAD 3", "LOAD 3"),
    ("UP  9 LOAD 3", 6, "UP 10 LOAD 3", "LOAD 3"),
    ("FAN ON LOAD 3", 7, "FAN OFF LOAD 3", "LOAD 3"),
    ("UP 9 LOAD 3 MEM 40", 5, "UP 10 HOT 7 LOAD 3 MEM 41", "LOAD 3"),
    ("OLD NEWS - RAIN TODAY - SUN LATER", 16, "RAIN TODAY - SUN LATER - WIND", "TODAY "),
    # On it
    ("UP 99 LOAD 3", 3, "UP 100 LOAD 3", "100 LO"),
    ("UP 10 LOAD 3", 4, "UP 9 LOAD 3", " LOAD "),
    ("T 10.5 LOAD 3", 3, "T 9.5 LOAD 3", "5 LOAD"),
    ("9 APPLES", 0, "10 APPLES", "10 APP"),
    ("APPLES SOLD", 0, "NO APPLES SOLD", "NO APP"),
    # After it, and in the gap
    ("LOAD 3 UP 9", 1, "LOAD 3 UP 10", "OAD 3 "),
    ("LOAD 3 UP 9", 12, "LOAD 3 UP 10", "  LOAD"),
    ("LOAD 3 UP 9", 13, "LOAD 3 UP 10 ", "LOAD 3"),
    ("DISK IS FULL NOW", 14, "DISK IS FULL", "   DIS"),
    # Many at once
    ("A 9 B 10 C 9 D 10", 9, "A 10 B 9 C 10 D 9", "C 10 D"),
    ("A 9 B 10 C 9 D 10", 4, "A 10 B 9 C 10 D 9", "B 9 C "),
    ("RX 5 TX 7", 5, "RX 123456 TX 789012", "TX 789"),
    ("UP 19 ON 3.99 V", 2, "UP 20 OFF 4.00 V", " 20 OF"),
    ("0.52 0.48 0.40", 4, "1.13 2.61 3.75", "2.61 3.7"),
    ("18 117 50", 2, "56 73 16", " 73 16"),
    (" -9.6 114.5", 5, " 19.1  89.8", "89.8 19."),
    ("-18C N 11KN RAIN 1008HPA", 17, "-20C SSE 28KN SUN 982HPA", "982HPA"),
    ("PC 6195", 1, "PC 0B1E", "C 0B1E"),
    ("1234567", 1, "1234570", "234570"),
    ("0012399", 1, "00123A0", "0123A0"),
    ("ABCDEFGH", 2, "ABXDEFGY", "XDEFGY")])
def test_text_that_is_mostly_the_same_keeps_its_place(wire, old, steps, new, shown):
    assert rewritten(wire(LETTERS), old, steps, new) == shown


@pytest.mark.parametrize("old, new", [
    ("ALL IS WELL", "DOOR OPEN"), ("DOOR OPEN", "PUMP STOP"), ("1234567", "7654321"),
    ("ERROR 12 PUMP", "ERROR 47 DOOR OPEN"), ("DOOR OPEN", "DOOR CLOSED AT NOON"),
    ("UP 10 LOAD 3", "IP 10.0.7.25"), ("10.0.7.125", "192.168.10.4"), ("ABCDEFGH", "ABCDWXYZ"),
    ("TEMP 21 C", "WIND 12 KN"), ("HELLO WORLD", "HELLO WORLD, AND ALL WHO LIVE IN IT")])
def test_other_text_starts_afresh(wire, old, new):
    display = wire(LETTERS)
    for first, second in (old, new), (new, old):
        assert rewritten(display, first, 2, second) == scrolled(display, second, 1)[0]


def test_a_clock_keeps_its_place_when_every_digit_changes(wire):
    display = wire(drawn("88:88"))
    assert rewritten(display, "23:59:59", 6, "00:00:00") == "00  "
    assert rewritten(display, "9:59:59", 4, "10:00:00") == "{d g}00 "


def test_a_scroll_that_has_ended_has_no_place_to_keep(wire):
    display = wire(FOUR)
    for end in (lambda: display.show("1234"), lambda: display.type("\r1")):
        scrolled(display, "12345", 3)
        end()
        assert display.show("12346") == "1234"


def test_long_messages_are_followed_too(wire):
    display, random = wire(LETTERS), generator("long messages")

    def words(count):
        return " ".join("".join(random.choices("ABCDEFGHIJKLMNOP", k=4)) for _ in range(count))

    old = f"{'N 9 ' * 390}HERE {'N 9 ' * 390}"
    assert rewritten(display, old, 1560, old.replace("9", "10")) == "HERE N"

    before, rest = words(80), f"{words(20)} HERE IT IS {words(500)}"
    old = f"1 {before} {rest} 1"
    for new in (f"22 {before} {words(150)} {rest} 22", f"22 {rest} 22"):
        assert rewritten(display, old, 502, new) == "HERE I"

    other = words(800)
    assert rewritten(display, old, 502, other) == other[:6]


@pytest.mark.parametrize("writes", [1, 2, 3, 7])
def test_no_run_of_updates_holds_the_scroll(wire, writes):
    display, random = wire(LETTERS), generator(f"updates {writes}")
    values = ("9", "10", "-5", "100", "0.5", "12.25", "ON", "OFF", " 7")
    frames = []
    for _ in range(32):
        for _ in range(writes):
            display.show("FAN {} PUMP {} LEVEL {} THE END".format(*random.choices(values, k=3)))
        frames.append(display.step())
    assert any("END" in frame for frame in frames), frames
