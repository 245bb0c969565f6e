# SPDX-License-Identifier: GPL-2.0-only
"""Many displays at once."""

import pytest
import scale
from faultkit.boards import KINDS, Spec, together
from faultkit.units import LOST, Keypad
from vboard.wait import wait_for

# Kernels after 6.12 have one worker for all LEDs, so the newest matters too.
pytestmark = pytest.mark.kernel("sanitizer", "trixie-backports", "forky", "sid")

SIXTEEN = [Spec(KINDS[n % len(KINDS)], f"lcd{n}") for n in range(16)]


def work(unit, value):
    """Change the display by each way that has a worker of its own, and see it happen."""
    unit.show(value)
    assert unit.shown() == value
    unit.change("icon", 1)
    unit.change("icon", 0)
    if unit.spec.kind == "ht0610":
        with unit.guest.open(unit.node) as file, file.mmap(495) as memory:
            memory.store(300, b"\x01")
            wait_for(lambda: (0, 20) in unit.chip.glass().lit, "the mapped pixel")
        return
    unit.scroll()
    unit.wait_scrolling()
    unit.stop_scrolling()
    if unit.spec.has_keys:
        keypad = Keypad(unit)
        keypad.check()
        keypad.file.close()


@together(SIXTEEN)
def test_sixteen_displays_and_a_stuck_bus_holds_up_no_other(guest, units):
    """The others finish their work while the first transfer on each stuck bus has yet to end."""
    guest.log.allow(LOST)
    ways = {
        "an icon": lambda unit: guest.spawn(f"echo 1 > {unit.led('bell')}/brightness"),
        "a timer": lambda unit: unit.set("refresh_ms", 100),
        "a writer": lambda unit: guest.spawn(unit.show_command()),
    }
    stuck = [unit for unit in units[:len(KINDS)] if unit.spec.can_stall]
    others = [unit for unit in units if unit not in stuck]
    for unit in units:
        unit.show(1)

    for number, (way, provoke) in enumerate(ways.items()):
        print(f"stuck in {way}")
        try:
            for unit in stuck:
                unit.chip.clear()
                unit.chip.dead(ms=600000)
                provoke(unit)
            for unit in stuck:
                unit.chip.wait(lambda state: state["stalled"], "transfer")
            for unit in others if scale.ROUNDS > 1 else others[number::len(ways)]:
                work(unit, number % 2)
            for unit in stuck:
                state = unit.chip.state()
                assert (state["faults"], state["stalled"]) == (1, 1), unit
        finally:
            for unit in stuck:
                unit.chip.heal()
        for unit in stuck:
            unit.set("refresh_ms", 0)
            unit.show(1)
