# SPDX-License-Identifier: GPL-2.0-only
"""Uncommon glass in a device tree, and pointers, as bytes of the HT9B92's RAM."""

import pytest
from segkit.board import fragment, on
from segkit.bytewise import corners, digit, spelt
from segkit.display import Display
from segkit.glass import CELLS, Glass
from vboard.wait import wait_equal, wait_for


def ram(display):
    return spelt(display.chip.ram())


@on("ht9b92", Glass([[digit(0, dot=True, colon=((1, 3), (5, 3)), corners=corners(1, (2, 3))),
                      digit(2, "adg b c e")]]))
def test_corners_and_shared_pixels_come_from_the_tree(display):
    for text, data in (("8:2", "FF CC C9"), ("7.", "E1 C4"), ("43", "66 C4 E0")):
        display["line0/message"] = text
        assert ram(display) == data, text


def pointers(more=""):
    return fragment("ht9b92", nodes=f"""icons {{ {CELLS}
        icon@0 {{ reg = <0>; label = "day"; segments = <0 0>, <1 3>, <0 2>; pointer; {more} }};
        icon@1 {{ reg = <1>; label = "bar"; segments = <2 0>, <2 1>; }};
    }};""")


def set_led(display, name, level, data):
    display.guest.write(f"{display.led(name)}/brightness", str(level))
    wait_equal(lambda: ram(display), data)
    return int(display.guest.read(f"{display.led(name)}/brightness"))


@pytest.mark.board(pointers())
def test_a_pointer_lights_one_pixel(display, guest):
    assert (guest.read(f"{display.led('day')}/max_brightness"), ram(display)) == ("3\n", "")
    for level, data in ((1, "80"), (3, "20"), (2, "01"), (0, ""), (255, "20")):
        assert set_led(display, "day", level, data) == min(level, 3)
    set_led(display, "bar", 2, "20 C0")


@pytest.mark.board(pointers())
def test_a_pointer_covers_raw_pixels_and_outlasts_a_reset(display, guest):
    set_led(display, "day", 2, "01")
    display["pixels"] = "0f 00"
    assert (ram(display), guest.read(f"{display.led('day')}/brightness")) == ("F0", "2\n")
    set_led(display, "day", 2, "51")
    display.chip.brownout()
    display.type("\x1b[LI")
    assert ram(display) == "51"


@pytest.mark.home("6.1")
@pytest.mark.parametrize("limit, level, data", [("", 3, "20"), ("max-brightness = <2>;", 2, "01")])
@pytest.mark.board(lambda limit: pointers(f'default-state = "on"; {limit}'))
def test_a_pointer_that_starts_on_is_at_its_last_pixel(display, guest, limit, level, data):
    assert (ram(display), int(guest.read(f"{display.led('day')}/brightness"))) == (data, level)


@pytest.mark.board(pointers(), plug=False)
def test_a_trigger_blinks_a_pointer_where_it_is(guest, board):
    guest.run(["modprobe", "-q", "ledtrig-timer"], check=False)
    board.plug()
    display = Display(guest)
    guest.write(f"{display.led('day')}/trigger", "timer")
    for name in ("delay_on", "delay_off"):
        guest.write(f"{display.led('day')}/{name}", "20")
    guest.write(f"{display.led('day')}/brightness", "2")
    wait_for(lambda: (1, 3) in display.lit(), "the pointer to move")
    display.chip.clear()
    wait_for(lambda: len(display.chip.history()) > 4, "the pointer to blink")
    assert {tuple(frame.lit) for frame in display.chip.history()} == {(), ((1, 3),)}


@on("ht9b92", None, "retain-state-shutdown;", nodes=f"""icons {{ {CELLS}
    icon@0 {{
        reg = <0>; label = "day"; segments = <0 0>, <1 3>; pointer; retain-state-shutdown;
    }};
    icon@1 {{ reg = <1>; label = "mode"; segments = <2 0>, <3 3>; pointer; }};
}};""")
def test_a_pointer_outlasts_shutdown_only_if_it_asks_to(display, guest):
    set_led(display, "day", 2, "01")
    set_led(display, "mode", 2, "01 01")
    guest.shut_down()
    assert ram(display) == "01"
