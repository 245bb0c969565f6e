# SPDX-License-Identifier: GPL-2.0-only
"""The fastest clock of both chips and the HT1622's slowest, which the models check."""

import pytest
from computers import COMPUTERS, Computer, FastMachine
from scale import generator
from segkit.board import fragment
from segkit.display import Display
from vboard import modules

BOARDS = {chip: fragment(chip, name=chip, sim="sim,exact-clock;") for chip in ("ht1621", "ht1622")}
POSTED = 'sim,exact-clock; sim,posted; sim,parent = "pci-host";'
SLEEPING = {"ht1622": fragment("ht1622", sim="sim,exact-clock; sim,sleeping;")}
LATE = "/sys/module/hog/parameters/late_ns"


def repaint(display, times):
    """Change every nibble so often, and return the frames and clocks that it took."""
    random = generator(display.name)
    mask = (1 << int(display["num_coms"])) - 1
    display["pixels"] = bytes(32).hex(" ")
    display.chip.clear()
    for count in range(times):
        image = [(random.randrange(256) & 0xee | 0x11 * (1 - count % 2)) & mask for _ in range(32)]
        display["pixels"] = bytes(image).hex(" ")
        assert display.chip["glass"] == image
    return display.state("messages cycles")


@pytest.mark.stock
@pytest.mark.parametrize("name", ["fast", "1MHz-fast", "jiffies"])
def test_no_time_is_too_short_or_too_long(kernel, pytestconfig, name):
    computer = COMPUTERS[name]
    with FastMachine(kernel, BOARDS, computer, pytestconfig.getoption("drivers")) as guest:
        guest.log.clear()
        for chip, nibbles in ("ht1621", 32), ("ht1622", 64):
            guest.plug(chip)
            # Where time cannot be measured, each nibble of an HT1622 is a frame.
            frames = nibbles if (chip, name) == ("ht1622", "jiffies") else 1
            assert repaint(Display(guest, chip), 1) == (frames, 9 * frames + 4 * nibbles)
        assert not guest.complaints()


@pytest.mark.kernel("sanitizer")
def test_an_ht1622_keeps_its_slowest_clock_when_the_cpu_is_taken(kernel, pytestconfig):
    """This kernel can preempt. A whole frame takes over 3 ms, and the hog 0.2 ms of each 1."""
    with FastMachine(kernel, BOARDS, Computer(4, 100_000_000), pytestconfig.getoption("drivers"),
                     extra=[modules.build(kernel, "bugs")]) as guest:
        guest.log.clear()
        guest.plug("ht1622")
        display = Display(guest, "ht1622")
        for preempt in "01":
            guest.modprobe("hog", f"preempt={preempt}")
            guest.write(LATE, "0")
            frames, clocks = repaint(display, 8)
            assert int(guest.read(LATE)) < 250_000
            assert 2 * 8 < frames < 16 * 8 and clocks == 9 * frames + 8 * 4 * 64
            assert display.chip["longest_pulse_ns"] <= 125_000
            guest.rmmod("hog")
        assert not guest.complaints()


@pytest.mark.stock
def test_no_time_is_too_short_when_writes_are_posted(kernel, pytestconfig):
    boards = {chip: fragment(chip, name=chip, sim=POSTED, vdd=3300000) for chip in BOARDS}
    with FastMachine(kernel, boards, Computer(10, 1_000_000_000),
                     pytestconfig.getoption("drivers")) as guest:
        guest.log.clear()
        for chip, nibbles in ("ht1621", 32), ("ht1622", 64):
            guest.plug(chip)
            display = Display(guest, chip)
            assert repaint(display, 1) == (1, 9 + 4 * nibbles)
            display.unbind()
            assert display.state("posted outputs vdd") == (0, 0, False)
        assert not guest.complaints()


@pytest.mark.kernel("sanitizer")
def test_an_ht1622_on_gpios_that_may_sleep_sends_again_what_came_late(kernel, pytestconfig):
    """The model takes the wrong bit at a late edge, and records a frame that goes on after one."""
    with FastMachine(kernel, SLEEPING, Computer(4, 100_000_000), pytestconfig.getoption("drivers"),
                     extra=[modules.build(kernel, "bugs")]) as guest:
        guest.log.clear()
        guest.plug("ht1622")
        display = Display(guest)
        assert repaint(display, 1)[0] < 4
        for preempt in "01":
            guest.modprobe("hog", f"preempt={preempt}")
            frames, _ = repaint(display, 8)
            assert 2 * 8 < frames < 16 * 8
            guest.rmmod("hog")
        assert display.chip["longest_pulse_ns"] > 125_000
        assert not guest.complaints()


@pytest.mark.kernel("sanitizer")
def test_an_ht1622_on_open_drain_lines_sleeps_only_where_it_may(kernel, pytestconfig):
    """gpiolib makes an open drain by changing the direction, and this kernel would complain."""
    board = fragment("ht1622").replace("<&pins 1 0>", "<&pins 1 6>").replace(
        "<&pins 2 0>", "<&pins 2 6>")
    with FastMachine(kernel, {"lcd": board}, Computer(4, 100_000_000),
                     pytestconfig.getoption("drivers")) as guest:
        guest.log.clear()
        guest.plug("lcd")
        guest.records.allow("a frame ends after")
        repaint(Display(guest), 1)
        assert not guest.complaints()
