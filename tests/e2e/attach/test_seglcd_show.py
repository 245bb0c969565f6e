# SPDX-License-Identifier: GPL-2.0-only
"""seglcd show, as installed."""

import attachkit
import pytest
from segkit import shipped
from segkit.board import fragment, on
from segkit.display import Display
from segkit.glass import drawn
from vboard.wait import wait_equal

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]

ICONS = drawn("88:88", icons={"battery": 3, "bell": 1})
ODD = "a 'b\" $(c)%s/d\ne"
ODD_IN_SOURCE = ODD.replace('"', '\\"').replace("\n", "\\n")
ODD_GLASS = drawn("8888", icons={ODD_IN_SOURCE: 1, "x=1": 1})


def levels(display):
    lit = display.lit()
    return [len(lit.intersection(pixels)) for pixels in display.glass.icons.values()]


def refusal(done):
    assert done.returncode and not done.stdout and done.stderr.count("\n") == 1, done
    return done.stderr.removeprefix("seglcd: ").rstrip()


@on("ht9b92", drawn("8.8.:8.8"), name="front")
def test_text_as_people_type_it(seglcd, display):
    for words, text in ((["12:34"], "12:34"), (["front", "9:30"], " 9:30"), (["-5.2"], "-5.2 "),
                        (["--", "--b"], "--b "), (["1", "--"], "1 --"), (["-H1-"], "-H1-"),
                        ([""], "    ")):
        assert (seglcd("show", *words).stderr, display.text()) == ("", text)


@on("ht9b92", drawn("8.888"))
def test_accents_and_a_zero_that_gives_way(guest, seglcd, display):
    guest.run(r"printf 'CAF\311\nB\303\204R\n' | seglcd show")
    assert display.history()[-2:] == ["CAFE", "bAr "]
    assert (seglcd("show", "-0.12").stderr, display.text()) == ("", "-.12 ")
    seglcd("number", "15", "--unit", "Å")
    assert display.text() == " 15A"


@on("ht1621", shipped.PDC_6X1)
def test_a_number_whose_point_the_glass_lacks(seglcd, display):
    assert (seglcd("show", "314.159").stderr, display.text()) == ("", "314.159")
    assert "888.8.8.8 has no point there; seglcd number" in seglcd("show", "3.14159").stderr


@on("ht9b92", drawn("8888"), name="front")
def test_a_misspelt_name_is_not_text(seglcd, display):
    assert refusal(seglcd("show", "frnt", "1", check=False)).startswith("'frnt' is not one of")
    assert refusal(seglcd("show", "front", check=False)).startswith("nothing to show on 'front'")
    assert display.text() == "    "

    assert "no display is named 'Err'" in seglcd("show", "Err", "1").stderr
    assert display["line0/message"] == "Err 1"


@on("ht9b95b", shipped.UBIBOT_LD1, "holtek,duty = <4>;")
def test_lines_and_standard_input(guest, seglcd, display):
    seglcd("show", "1\n2\n3")
    seglcd("show", "--line", "lower", "-4")
    assert display.rows() == ["1    ", "-4   ", "3 "]

    guest.run(r"printf '5\260\n6\n7\n8' | seglcd show lcd")
    assert display.rows() == ["8    ", "6    ", "7 "]
    guest.run(r"printf '4\n5\260\r\n' | seglcd show --line 2 -")
    assert display.rows() == ["8    ", "6    ", "5°"]

    seglcd("show", "--clear", "--line", "1")
    assert display.rows() == ["8    ", "     ", "5°"]
    assert refusal(seglcd("show", "-l", "3", "1", check=False)) == (
        "'3' is not one of the lines: 0 (upper), 1 (lower), 2 (error)")
    assert refusal(seglcd("show", "-l", "2", "1\n2", check=False)) == (
        "the text has 2 lines, and there is room for 1")


@on("ht9b92", ICONS)
def test_icons(guest, seglcd, display):
    guest.modprobe("ledtrig-timer")
    guest.write(f"{display.led('bell')}/trigger", "timer")
    display.show("12:34")

    seglcd("show", "--icon", "battery=2", "--icon", "bell")
    wait_equal(lambda: levels(display), [2, 1])
    assert "[none]" in guest.read(f"{display.led('bell')}/trigger")
    seglcd("show", "lcd", "--icon", "battery", "--icon", "bell=off")
    wait_equal(lambda: levels(display), [3, 0])

    assert refusal(seglcd("show", "1", "--icon", "battery=4", check=False)) == (
        "the icon 'battery' takes on, off or 0 to 3, not '4'")
    assert refusal(seglcd("show", "1", "--icon", "bel", check=False)) == (
        "'bel' is not one of the icons: battery, bell")
    assert display.text() == "12:34"

    seglcd("show", "--clear")
    wait_equal(display.lit, set())


@pytest.mark.board(fragment("ht9b92", ODD_GLASS, f'label = "{ODD_IN_SOURCE}";', labelled=False))
def test_odd_labels(guest, seglcd):
    display = Display(guest, glass=ODD_GLASS, label=ODD)

    seglcd("show", ODD, "1", "--icon", ODD, "--icon", "x=1")

    wait_equal(lambda: (display.text(), levels(display)), ("1   ", [1, 1]))


@pytest.mark.board(*(fragment("ht9b92", ICONS, 'label = "twin";', name=name, labelled=False)
                     for name in ("one", "two")), plug=False)
def test_leds_that_were_renamed(guest, seglcd, boards):
    guest.log.allow("name collision")
    twins = []
    for board, name in zip(boards, ("one", "two")):
        board.plug()
        twins.append(Display(guest, name, ICONS, "twin"))
    assert refusal(seglcd("show", "1", check=False)).startswith("name one of the displays")

    seglcd("show", twins[1].dev, "--icon", "bell")

    wait_equal(lambda: [levels(twin) for twin in twins], [[0, 0], [0, 1]])


def test_an_attached_display(guest, seglcd):
    try:
        attachkit.attach(guest, "front --chip ht9b92 --i2c 0 --glass lcd-featherwing",
                         guest.plug_bus("lcd", "i2c", "ht9b92"))
        display = Display(guest, glass=shipped.FEATHERWING, label="front")
        seglcd("show", "front", "--icon", "battery")
        seglcd("number", "front", "-1234.56")
        wait_equal(lambda: (display.text(), levels(display)), ("-1234.6", [0, 0, 1, 0, 0, 0, 0]))
    finally:
        attachkit.clear(guest)


@on("ht9b92")
def test_no_glass(seglcd, display):
    for command in ["show", "1"], ["number", "1"], ["clock"], ["watch", "/proc/uptime"]:
        assert refusal(seglcd(*command, check=False)).startswith("lcd has no digits; describe")


@on("ht9b92", ICONS, name="front")
def test_the_group_video_is_enough(guest, seglcd, display):
    guest.put("/etc/group", "root:x:0:\nvideo:x:44:\n")
    guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\nviewer:x:1044:44::/:/bin/sh\n")
    for command in "show 1", "clock":
        assert refusal(guest.run(["su", "viewer", "-c", f"seglcd {command}"], check=False)
                       ).endswith("Permission denied; use sudo, or join the group video")

    for kind, path in ("seglcd", display.path), ("led", display.led("bell")):
        guest.run(f"DEVPATH={path.removeprefix('/sys')} /usr/lib/udev/holtek-lcd-access {kind}")
    guest.run(["su", "viewer", "-c", "seglcd show front 12:34 --icon bell"])
    wait_equal(lambda: (display.text(), levels(display)), ("12:34", [0, 1]))


@on("ht9b92", drawn("88:88"))
def test_the_bytes_of_lcdproc(display):
    """Its linux_devlcd starts with a reset, and then sends whole rows of the width in Size."""
    assert display.type("\x1b[LI\x1b[L+\x1b[H12:34\n") == ["12:34"]
    assert display.type("\x1b[L+\x1b[H 9:05\n") == [" 9:05"]
    assert display.type("\x1b[L+\x1b[H9:15 \n") == [" 9:15"]
    assert display.type("\x1b[L+\x1b[H1234 \n") == ["1234"]
