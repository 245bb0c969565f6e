# SPDX-License-Identifier: GPL-2.0-only
"""seglcd clock, as installed."""

import re
import signal
import struct
import time

import pytest
from segkit import shipped
from segkit.board import fragment, on
from segkit.display import Display
from segkit.glass import drawn
from vboard.wait import wait_equal, wait_for

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]

CLOCK = drawn("88:88")


@pytest.fixture
def set_time(guest, seglcd):
    yield lambda when: guest.run(["date", "-u", "-s", f"2030-01-01 {when}"])
    guest.run(f"rm -f /etc/localtime; date -s @{int(time.time())}")


def at(set_time, when, observe, expected):
    """Hold the time, so that a slow host cannot miss it."""
    wait_equal(lambda: set_time(when) and observe(), expected)


def stop(clock):
    clock.signal(signal.SIGTERM)
    done = clock.wait()
    assert done.returncode == 143
    return done.stderr.splitlines()


@on("ht9b95a", drawn("88.88", "18:88", "8888", "88:88:88", "88.88:88", coms=8))
def test_faces(guest, seglcd, display, set_time):
    for line in range(5):
        guest.spawn(f"seglcd clock --no-blink --line {line} {'--seconds' if line == 3 else ''}")

    at(set_time, "21:05:07", display.rows, ["21.05", " 9:05", "2105", "21:05:07", "  21:05"])
    at(set_time, "00:59:07", display.rows, ["00.59", "12:59", "0059", "00:59:07", "  00:59"])
    assert [seglcd("clock", *words, check=False).stderr
            for words in (["--seconds"], ["-l", "1", "--24"])] == [
        "seglcd: a line of 88.88 cannot show 12:59:59\n",
        "seglcd: a line of 18:88 cannot show 23:59\n"]


@on("ht9b92", shipped.FEATHERWING)
def test_twelve_hours_blinking_and_stopping(guest, display, set_time):
    def reading():
        lit = display.lit()
        return [display.glass.read(lit).replace(":", ""),
                *(name for name, pixels in display.glass.icons.items() if pixels[0] in lit)]

    clock = guest.spawn(["seglcd", "clock", "--12-hour"])
    at(set_time, "00:00:00", reading, [" 1200 ", "am"])
    at(set_time, "13:00:00", reading, ["  100 ", "pm"])
    for colon in True, False, True:
        wait_equal(lambda: ":" in display.text(), colon)

    assert stop(clock) == []
    wait_equal(display.lit, set())


@on("ht9b92", CLOCK)
def test_it_sleeps_until_something_changes(guest, display, set_time):
    def sleeps():
        before = guest.read(f"/proc/{clock.pid}/status")
        display.idle(1.1)
        return len({re.search(r"\nvoluntary.*", status)[0]
                    for status in (before, guest.read(f"/proc/{clock.pid}/status"))}) == 1

    def wakes_upon(change, text):
        at(set_time, "10:00:00", display.text, "10:00")
        wait_for(sleeps)
        start = guest.now()
        change()
        wait_equal(display.text, text)
        assert guest.now() - start < 50, "it slept until the minute was over"

    two_hours_east = struct.pack(">4s16x6IiBB4s", b"TZif", 0, 0, 0, 0, 1, 4, 7200, 0, 0, b"EET")
    clock = guest.spawn(["seglcd", "clock", "--no-blink"])
    wakes_upon(lambda: set_time("10:58:59"), "10:59")
    wakes_upon(lambda: (display.unbind(), display.bind()), "10:00")
    guest.put("/tmp/zone", two_hours_east)
    wakes_upon(lambda: guest.run("ln -s /tmp/zone /etc/localtime"), "12:00")


@pytest.mark.board(fragment("ht9b92", CLOCK), fragment("ht9b92", CLOCK, name="other"), plug=False)
def test_it_outlasts_faults(guest, boards, set_time):
    guest.log.allow("ht9b92")
    boards[0].plug()
    display = Display(guest, glass=CLOCK)
    clock = guest.spawn("exec seglcd clock 2>&1")
    at(set_time, "10:00:00", display.text, "10:00")

    display.chip.dead()
    wait_for(clock.output)
    display.idle(2.1)
    assert clock.output() == f"seglcd: {display.path}/line0/message: Input/output error\n"
    display.chip.heal()
    at(set_time, "11:00:00", display.text, "11:00")

    # The other display takes its number.
    clock.signal(signal.SIGSTOP)
    boards[0].unplug()
    boards[1].plug()
    other = Display(guest, "other", CLOCK)
    assert other.path == display.path
    clock.signal(signal.SIGCONT)
    wait_for(lambda: clock.output().count("\n") == 2)
    boards[0].plug()
    at(set_time, "12:00:00", Display(guest, glass=CLOCK).text, "12:00")
    assert (other.lit(), clock.output().count("\n")) == (set(), 2)
