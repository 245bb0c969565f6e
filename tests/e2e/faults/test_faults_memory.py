# SPDX-License-Identifier: GPL-2.0-only
"""Each allocation of probe fails in turn. The run's kmemleak scan finds what that leaks."""

import errno
import itertools
import os
from contextlib import contextmanager

import pytest
import scale
from faultkit.boards import SUPPLIED, each
from faultkit.units import fails
from ht0610_card import Client
from ht0610_panel import PICTURE, Panel, wired

pytestmark = pytest.mark.sanitizer

QUICK_STRIDE = 149
# The kernel's cores turn some failures to allocate into other errors.
ERRORS = (errno.ENOMEM, errno.EINVAL, errno.ENODEV)
# They also complain in many ways, with dumps of memory. Only a report of a bug counts.
COMPLAINTS = r"^(?!.*(WARNING:|BUG:|UBSAN:|ODEBUG:|refcount_t:|INFO:))"


@each(SUPPLIED)
def test_each_allocation_of_probe(guest, unit):
    guest.log.allow(COMPLAINTS)
    fresh = unit.look()
    stride = max(1, QUICK_STRIDE // scale.ROUNDS)
    refusals = 0
    unit.unbind()

    nth = 1 + scale.generator(unit).randrange(min(stride, 30))
    while True:
        print(f"allocation {nth} fails")
        refused = fails(unit.bind, nth, codes=ERRORS)
        if not guest.agent.fault_injected:
            break
        refusals += refused
        if not refused:
            unit.unbind()
        assert (unit.interfaces(), unit.parts_on(), unit.is_dark()) == ([], [], True)
        # Probe can do without many, such as kmemleak's own, so first find one that matters.
        nth += stride if refusals else min(stride, 13)

    assert refusals and not refused
    unit.find()
    unit.wait_look(fresh)
    unit.furnish()


@contextmanager
def sparing(guest, function):
    """Let no allocation fail below a function of a module."""
    def reject(start, end):
        for kind in ("failslab", "fail_page_alloc"):
            guest.write(f"/sys/kernel/debug/{kind}/reject-start", hex(start))
            guest.write(f"/sys/kernel/debug/{kind}/reject-end", hex(end))

    lines = guest.run(f"grep -F '[' /proc/kallsyms | sort | grep -w -A1 '[Tt] {function}'").stdout
    reject(*(int(line.split()[0], 16) for line in lines.splitlines()))
    yield
    reject(0, 0)


@wired()
def test_each_allocation_of_a_drm_card(guest):
    guest.log.allow(COMPLAINTS)
    guest.modprobe("ht0610-drm")
    panel = Panel(guest)
    child, = guest.glob(f"{panel.sysfs}/ht0610-drm.*")
    driver, name = guest.realpath(f"{child}/driver"), child.rpartition("/")[2]
    refusals = 0
    # The kernel oopses if that one cannot allocate a minor's device, whoever calls it.
    with sparing(guest, "drm_dev_init"):
        for nth in itertools.count(1, max(1, 13 // scale.ROUNDS)):
            print(f"allocation {nth} fails")
            if guest.exists(f"{child}/driver"):
                guest.write(f"{driver}/unbind", name)
            refusals += fails(guest.write, f"{driver}/bind", name, nth, codes=ERRORS)
            if not guest.agent.fault_injected:
                break

    assert refusals
    with Client(panel) as client:
        client.show(PICTURE)
        assert panel.lit() == PICTURE
    guest.rmmod("ht0610-drm")


@each(SUPPLIED[:1])
def test_each_allocation_of_a_message(guest, unit):
    path = f"{unit.folder}/line0/message"
    for nth in itertools.count(1):
        unit.show(0)
        refused = fails(guest.write, path, unit.TEXTS[1], nth, codes=(errno.ENOMEM,))
        injected = guest.agent.fault_injected
        assert unit.shown() == (0 if refused else 1)
        assert unit.get("line0/message") == unit.text()
        if not injected:
            break
    assert nth > 1


@each(SUPPLIED[2:4])
def test_a_flush_allocates_nothing(guest, unit):
    with guest.open(unit.node, os.O_WRONLY) as file:
        file.write(unit.TEXTS[1], fail_nth=1)
        assert not guest.agent.fault_injected
    assert unit.shown() == 1
