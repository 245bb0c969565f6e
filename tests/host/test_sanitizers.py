# SPDX-License-Identifier: GPL-2.0-only
"""The sanitizer kernel reports each kind of bug, in the words that fail a run."""

import re

import pytest
from vboard import kernels, modules
from vboard.machine import Machine

pytestmark = pytest.mark.heavy

COMMIT = "/sys/module/planted_bugs/parameters/commit"

# lockdep's comes first, since the taint of any other turns it off.
REPORTS = {
    "lock_order": "possible circular locking dependency",
    "sleep_in_spinlock": "sleeping function called from invalid context",
    "freed_memory": "KASAN: slab-use-after-free in freed_memory",
    "freed_mutex": "KASAN: slab-use-after-free in __mutex_lock",
    "freed_spinlock": "KASAN: slab-use-after-free in do_raw_spin_lock",
    "freed_pending_work": "ODEBUG: free active",
    "stack_overrun": "KASAN: stack-out-of-bounds in stack_overrun",
    "wide_shift": "UBSAN: shift-out-of-bounds",
}


@pytest.fixture(scope="module")
def guest():
    kernel = kernels.get("sanitizer")
    with Machine(kernel, extra=[modules.build(kernel, "bugs")],
                 qemu_options=("-smp", "1")) as guest:
        guest.modprobe("planted-bugs")
        yield guest


@pytest.mark.parametrize("bug", REPORTS)
def test_a_bug_is_a_complaint(guest, bug):
    guest.log.clear()
    guest.write(COMMIT, bug)
    assert REPORTS[bug] in "\n".join(guest.complaints())


def test_a_leak_is_found_with_its_origin(guest):
    guest.write(COMMIT, "leak")
    assert re.search(r"(?s)unreferenced object .* leak\+\S+ \[planted_bugs\]", guest.leaks())
