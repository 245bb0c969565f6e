# SPDX-License-Identifier: GPL-2.0-only
"""A chip on GPIOs, through the files of seglcd-configfs."""

from contextlib import suppress

import pytest
from attachkit import ROOT, clear, mount
from segkit.display import PROBE_FAILED, Display, labels
from vboard.model import Model
from vboard.wait import wait_for

FRONT = f"{ROOT}/front"
FILES = {"bus": "gpio", "compatible": "holtek,ht1621", "label": "front", "cs-line": "lcd 0",
         "wr-line": "lcd 1", "data-line": "lcd 2"}


@pytest.fixture(autouse=True)
def described(guest):
    mount(guest)
    guest.plug_bus("lcd", "gpio", "ht1621")
    guest.run(["mkdir", FRONT])
    for file, value in FILES.items():
        guest.write(f"{FRONT}/{file}", value)
    yield
    clear(guest)
    assert guest.glob("/sys/kernel/software_nodes/seglcd-*") == []
    assert guest.glob("/sys/bus/platform/devices/ht162*") == []


def light(guest):
    guest.write(f"{FRONT}/live", "1")
    display = Display(guest, label="front")
    display["pixel"] = "31 3 1"
    assert display.lit() == {(31, 3)}
    return display


@pytest.mark.home("6.1")
def test_by_hand(guest):
    guest.run("rmmod ht162x", check=False)
    display = light(guest)
    assert guest.read(f"{FRONT}/dev_name") == "ht1621.0\n"
    with guest.suspended():
        assert not display.chip["on"]
    display.unbind()
    display.bind()
    assert display.chip["on"]
    guest.write(f"{FRONT}/live", "0")
    assert (labels(guest), display.chip["on"]) == ({}, False)
    light(guest)


@pytest.mark.parametrize("file, value, said", [
    ("cs-line", "\n", "cs-line must be a GPIO controller's label and an offset"),
    ("cs-line", "17", "cs-line must be"),
    ("wr-line", "lcd 65536", "wr-line must be"),
    ("wr-line", "x" * 64 + " 1", "wr-line must be"),
    ("wr-line", "my lcd 1", "wr-line: 0 GPIO controllers have the label my lcd"),
    ("data-line", "lcd 16", "data-line is 16; its controller has 0 to 15"),
    ("data-line", "lcd 1", "cannot get data-gpios"),
    ("compatible", "holtek,ht9b92", "no driver is loaded"),
])
def test_a_wrong_line_is_named(guest, file, value, said):
    guest.write(f"{FRONT}/{file}", value)
    with pytest.raises(OSError):
        guest.write(f"{FRONT}/live", "1")
    guest.log.allow(PROBE_FAILED)
    guest.log.expect(said, count=1)
    assert Model(guest, "lcd")["outputs"] == 0
    guest.write(f"{FRONT}/{file}", FILES[file])
    light(guest)


@pytest.mark.home("sanitizer")
def test_a_controller_that_goes_takes_the_display_along(guest):
    """The display's CS is on a second controller."""
    guest.plug_bus("bank", "gpio", "recorder")
    guest.write(f"{FRONT}/cs-line", "bank 5")
    guest.write(f"{FRONT}/live", "1")
    assert (Model(guest, "bank")["outputs"], Model(guest, "lcd")["outputs"]) == (1 << 5, 0b110)
    guest.unplug("bank")
    assert (labels(guest), guest.read(f"{FRONT}/dev_name")) == ({}, "")
    guest.write(f"{FRONT}/live", "0")
    guest.write(f"{FRONT}/cs-line", "lcd 0")
    light(guest)


@pytest.mark.home("sanitizer")
def test_the_controller_comes_and_goes_while_the_display_does(guest):
    guest.log.allow("GPIO controllers|cannot get|no driver|probe")
    toggler = guest.spawn(f"while :; do echo 0 >{FRONT}/live; echo 1 >{FRONT}/live && echo; done")
    for _ in range(8):
        seen = toggler.output()
        wait_for(lambda: toggler.output() != seen, "the display")
        guest.unplug("lcd")
        guest.plug_bus("lcd", "gpio", "ht1621")
    toggler.close()
    guest.write(f"{FRONT}/live", "0")
    light(guest)


@pytest.mark.sanitizer
def test_each_allocation_can_fail(guest):
    guest.modprobe("ht162x")
    guest.log.allow(r"^(?!.*(WARNING:|BUG:))")
    for nth in range(1, 1000):
        with suppress(OSError):
            guest.write(f"{FRONT}/live", "1", fail_nth=nth)
        if not guest.agent.fault_injected:
            break
        assert guest.read(f"{FRONT}/live") == f"{len(labels(guest))}\n"
        guest.write(f"{FRONT}/live", "0")
    assert 1 < nth < 999
    light(guest)
