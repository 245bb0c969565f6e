# SPDX-License-Identifier: GPL-2.0-only
"""While one attached display hangs on its bus, the others come, go and work."""

from contextlib import contextmanager

import pytest
from attachkit import LIT_1234, ROOT, attach, clear, mount
from segkit.display import Display, labels
from vboard.model import Model
from vboard.wait import wait_for

# The bus, the chip, and the options. The console holds a keypad with such keys open.
KINDS = {
    "i2c": ("i2c", "ht9b92", "--i2c 0"),
    "gpio": ("gpio", "ht1621", "--gpios {0}:0,{0}:1,{0}:2"),
    "keypad": ("i2c", "ht16lk24", "--i2c 0 --keypad up,down"),
}


@pytest.fixture(autouse=True)
def configfs(guest):
    mount(guest)
    guest.log.allow("chip lost|chip is back|cannot reach|probe")
    yield
    clear(guest)


def add(guest, name, kind):
    bus, chip, options = KINDS[kind]
    number = guest.plug_bus(name, bus, chip, sleeping=bus == "gpio")
    attach(guest, f"{name} --chip {chip} {options.format(name)} --glass gdc04212 --refresh-ms 0",
           None if bus == "gpio" else number)


@contextmanager
def stuck_in(guest, command):
    """The block must end while the first transfer of the display "stuck" has yet to."""
    chip = Model(guest, "stuck")
    chip.clear()
    chip.dead(ms=600000)
    try:
        process = guest.spawn(command)
        chip.wait(lambda state: state["stalled"], "transfer")
        yield
        assert (chip["faults"], chip["stalled"], process.poll()) == (1, 1, None)
    finally:
        chip.heal()
    process.wait()


def finishes(guest, command):
    process = guest.spawn(command)
    wait_for(lambda: process.poll() is not None, command)
    assert process.poll() == 0
    return process.output()


@pytest.mark.home("sanitizer")
@pytest.mark.parametrize("kind", KINDS)
def test_in_configfs(guest, kind):
    for name in "stuck", "other":
        add(guest, name, kind)

    # Until the change is done, live reads as before.
    for change, before in (0, "1"), (1, "0"):
        with stuck_in(guest, f"echo {change} >{ROOT}/stuck/live"):
            assert finishes(guest, f"""set -e; cd {ROOT}; cat stuck/live stuck/label other/label
                echo 0 >other/live; echo 0 >other/holtek,refresh-ms; mkdir third; rmdir third
                echo 1 >other/live""").split() == [before, "stuck", "other"]
            Display(guest, "other").type("12:3.4")
            assert Model(guest, "other").glass().lit == LIT_1234
        assert guest.read(f"{ROOT}/stuck/live") == f"{change}\n"


@pytest.mark.slow
@pytest.mark.kernel("6.12")
def test_with_the_command(guest, seglcd):
    for name in "stuck", "other":
        add(guest, name, "i2c")

    with stuck_in(guest, "seglcd detach stuck"):
        finishes(guest, "seglcd attach other --bias 2 --save && seglcd show other 12:3.4")
        assert Model(guest, "other").glass().lit == LIT_1234
        finishes(guest, "seglcd detach other")
    assert labels(guest) == {}
