# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: the bus's minimum times on fast CPUs with coarse clocks; GPIOs without set_multiple."""

import errno

import pytest
from computers import COMPUTERS, FastMachine
from ht0610_panel import PICTURE, Panel, fails_with, fragment, noise, wired
from vboard.model import Model
from vboard.wait import wait_equal

PLAIN = "sim,no-set-multiple;"
LEAST_NS = {"the cycle": 620, "the strobe pulse": 300, "the address set-up": 10,
            "the data set-up": 300, "the address hold": 30, "the data hold": 30}
HALF_A_JIFFY_NS = 2_000_000
# Where the Pi 5's GPIOs lie in Raspberry Pi's kernel
POSTED = PLAIN + 'sim,posted; sim,parent = "pci-host";'


@pytest.mark.stock
@pytest.mark.parametrize("name", COMPUTERS)
def test_no_time_is_too_short(kernel, pytestconfig, name):
    computer = COMPUTERS[name]
    boards = {"multiple": fragment(chips=2), "plain": fragment(chips=2, model=PLAIN)}
    if name == "fast":
        boards["posted"] = fragment(chips=2, model=POSTED)
    with FastMachine(kernel, boards, computer, pytestconfig.getoption("drivers")) as guest:
        assert guest.log.lines(rf"arch_timer: .* running at {computer.timer_hz / 1e6:.2f}MHz")
        source = guest.read("/sys/devices/system/clocksource/clocksource0/current_clocksource")
        assert (source == "jiffies\n") == (name == "jiffies")
        guest.log.clear()

        for board in boards:
            guest.plug(board)
            panel = Panel(guest)
            for seed in range(computer.frames):
                # Runs of one byte and of many, on both chips
                picture = {(x, y) for x, y in noise(seed, 240) if x % 40 < 8 or x % 7 == y}
                panel.draw(picture, width=240)
            assert panel.lit() == picture
            panel.unbind()

            # The model reads the same timer, so it may see a tick more than there was.
            state = panel.chip.state()
            sure = {time: ns - 1e9 / computer.timer_hz for time, ns in state["shortest_ns"].items()}
            assert {time: sure[time] for time in LEAST_NS if sure[time] < LEAST_NS[time]} == {}
            assert state["longest_pulse_ns"] < HALF_A_JIFFY_NS
            guest.unplug(board)
        assert not guest.complaints()


@pytest.mark.board(lambda chips, model: fragment(chips=chips, model=PLAIN + model))
@pytest.mark.parametrize("chips, model", [(0, ""), (4, ""), (2, "sim,sleeping;")])
def test_pictures_without_set_multiple(guest, chips, model):
    panel = Panel(guest)
    width = 120 * max(chips, 1)
    for picture in (noise(1, width), noise(2, width), PICTURE):
        panel.draw(picture, width=width)
        assert panel.lit() == picture
    panel.set("contrast", 3)
    assert {chip["contrast"] for chip in panel.chip["chips"]} == {3}


@wired(model=PLAIN + "sim,sleeping;")
def test_only_a_line_that_changes_costs_a_call(guest):
    panel = Panel(guest)
    panel.draw({(0, 0)})
    panel.chip.clear()
    panel.draw({(0, 0), (10, 8)})
    assert panel.chip.cycles() == [("cmd", 0x01), ("cmd", 0x8a), ("data", 0x01)]
    # Six edges of the strobe, eight of the data, two of DCOM, and the check at the end
    panel.expect(gpio_calls=17)


@pytest.mark.stock
@pytest.mark.parametrize("model, reads", [
    (POSTED, 9),
    ('sim,posted; sim,parent = "pci-function";', 9),            # as in mainline
    ('sim,posted; sim,parent = "pci-function"; sim,sleeping;', 9),
    ('sim,parent = "other-bus"; sim,sleeping;', 0),             # an expander on a Pi 5
    ("", 0)])
@pytest.mark.board(lambda model: fragment(model=model))
def test_only_posted_writes_are_read_back(guest, model, reads):
    panel = Panel(guest)
    panel.draw({(0, 0)})
    panel.chip.clear()
    panel.draw({(0, 0), (10, 8)})
    panel.expect(posted=0, cycles=3)
    assert panel.chip["gpio_reads"] == reads
    assert panel.chip["reset_pulse_ns"] >= 2_000_000


@pytest.mark.parametrize("model", ["", POSTED])
@pytest.mark.board(lambda model: fragment(model=model, reset="<&other 0 1>", before=f"""
    other: other {{ compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>; {POSTED} }};"""))
def test_each_controller_is_flushed(guest, model):
    panel = Panel(guest)
    panel.draw(PICTURE)
    assert panel.lit() == PICTURE and bool(panel.chip["gpio_reads"]) == bool(model)
    other = Model(guest, "other").state()
    assert (other["posted"], other["lines"]) == (0, 1)


@wired(model=PLAIN, chips=2)
def test_a_dead_bus_without_set_multiple_is_healed(guest):
    panel = Panel(guest)
    panel.chip.dead()
    with fails_with(errno.EIO):
        panel.draw(noise(1, 240), width=240)
    panel.chip.brownout()
    panel.chip.heal()
    wait_equal(panel.lit, noise(1, 240))
    guest.log.expect("display lost", count=1)
    guest.log.expect("display is back", count=1)
