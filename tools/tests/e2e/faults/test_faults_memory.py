# SPDX-License-Identifier: GPL-2.0-only
"""Each allocation of probe fails in turn. The run's kmemleak scan finds what that leaks."""

import errno
import itertools
import os

import pytest
import scale
from faultkit.boards import SUPPLIED, each
from faultkit.units import fails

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
