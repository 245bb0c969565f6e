# SPDX-License-Identifier: GPL-2.0-only
"""Nothing wakes a CPU while nothing moves. This needs the trace events of a stock kernel."""

import re

import pytest
import scale
from faultkit.boards import PLAIN, REFRESHED, REFRESHED_PER_CORE, each, together
from faultkit.units import LOST, Keypad, fails
from ht0610_panel import let_pass
from vboard.wait import wait_equal, wait_for

pytestmark = pytest.mark.kernel("6.12")

TRACING = "/sys/kernel/tracing"
OURS = re.compile(r"seglcd|refresh_timer|ht9b9|ht16|ht0610|"
                  r"fb_deferred_io|input_dev_poller|input_repeat")
# In a delayed work, the pointer to its function comes just before the timer.
PROBES = """
e:idle/armed timer.timer_start at=$timer:x64 fn=$function:symbol work=-{0}($timer):symbol \
    flags=$flags:u32
e:idle/disarmed timer.timer_cancel at=$timer:x64
e:idle/ran workqueue.workqueue_execute_start work=$function:symbol
"""
TIMER_DEFERRABLE = 0x80000


class Trace:
    def __init__(self, guest):
        self.guest = guest

    def _lines(self):
        return self.guest.read(f"{TRACING}/trace").splitlines()

    def _timers(self):
        """Return the flags of the drivers' timers that have neither expired nor been cancelled."""
        timers = {}
        for line in self._lines():
            if match := re.search(r" (armed|disarmed): .* at=(\w+)", line):
                timers.pop(match[2], None)
                if match[1] == "armed" and OURS.search(line):
                    timers[match[2]] = int(re.search(r"flags=(\d+)", line)[1])
        return list(timers.values())

    def pending(self):
        return len(self._timers())

    def waking(self):
        return sum(not flags & TIMER_DEFERRABLE for flags in self._timers())

    def overtaken(self):
        """Return how often a long refresh period began anew before its timer's work had run."""
        lines = [line for line in self._lines() if "refresh_timer_expired" in line]
        return sum((" armed: " in line) - (" ran: " in line) for line in lines)

    def works(self):
        return [line for line in self._lines() if " ran: " in line and OURS.search(line)]


@pytest.fixture
def trace(guest):
    guest.run(f"mount -t tracefs none {TRACING}")
    pointer_size = 4 if guest.kernel.arch == "armhf" else 8
    guest.write(f"{TRACING}/dynamic_events", PROBES.format(pointer_size))
    guest.write(f"{TRACING}/events/idle/enable", "1")
    yield Trace(guest)
    guest.write(f"{TRACING}/events/idle/enable", "0")
    guest.run(f"cd {TRACING}; : > trace; : > dynamic_events; cd /; umount {TRACING}")


@together(PLAIN)
def test_no_timer_or_work_while_idle(guest, units, trace):
    """Idle after everything that can start a timer, and with a keypad open on its interrupt"""
    guest.log.allow(LOST)
    for unit in units:
        unit.set("refresh_ms", 600000)
    assert trace.pending() == len(units)

    for unit in units:
        wanted = unit.furnish()
        unit.animate()
        unit.chip.dead()
        assert fails(unit.show, 0)
        unit.chip.heal()
        unit.stand_still()
        unit.wait_look(wanted)
        if unit.spec.has_keys:
            keypad = Keypad(unit)
            keypad.check()
            if unit.spec.kind.endswith("spi"):
                keypad.file.close()
    guest.suspend()

    # Text that is too long does not move on a blanked glass.
    units[0].scroll()
    units[0].set("blank", 1)

    wait_equal(trace.pending, 0)
    for unit in units:
        unit.barrier()
        unit.chip.clear()
    works = trace.works()
    let_pass(guest, min(0.3 * scale.ROUNDS, 10))
    assert works and trace.works() == works
    assert trace.pending() == 0
    assert not OURS.search(guest.read("/proc/timer_list"))
    assert [unit.chip["transfers"] for unit in units] == [0] * len(units)


@together(REFRESHED)
def test_the_default_refresh_heals_and_wakes_no_cpu(guest, units, trace):
    looks = [unit.furnish() for unit in units]
    for unit in units:
        assert unit.get("refresh_ms") == "5000"
        unit.chip.brownout()
    for unit, wanted in zip(units, looks):
        unit.wait_look(wanted)

    # The last of them are still being refreshed.
    wait_equal(lambda: (trace.pending(), trace.waking()), (len(units), 0))

    for unit in units:
        unit.set("refresh_ms", 4999)
    wait_equal(lambda: (trace.pending(), trace.waking()), (len(units), len(units)))
    for unit in units:
        unit.set("refresh_ms", 0)
    assert trace.pending() == 0


@each(REFRESHED_PER_CORE)
def test_a_write_makes_up_for_a_late_refresh_timer(guest, unit, trace):
    """The timer is late for as long as its CPU is idle, and else by the timer wheel's slack."""
    guest.spawn(f"while :; do {unit.show_command()}; done")
    wait_for(lambda: trace.overtaken() > 0, "a refresh ahead of its timer")
