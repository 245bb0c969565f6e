# SPDX-License-Identifier: GPL-2.0-only
"""Unbinding, module removal and sleep, against writers, scrolling, LED triggers, held keys,
open files and live mappings."""

import errno
import re

import pytest
import scale
from faultkit import load
from faultkit.boards import MIXED, together
from faultkit.units import Keypad, fails

pytestmark = pytest.mark.sanitizer

SECONDS_A_ROUND = 20


def check_all_well(units):
    for unit in units:
        unit.unbind()
        assert (unit.interfaces(), unit.parts_on(), unit.is_dark()) == ([], [], True)
        unit.bind()
        unit.find()
        unit.furnish()
        if unit.spec.has_keys:
            Keypad(unit).check()


def wait_traffic(process, units):
    for unit in units:
        unit.chip.clear()
    for unit in units:
        unit.chip.wait(lambda state: state["transfers"] or process.poll(), "updates")


@together(MIXED)
def test_bind_and_unbind_under_load(guest, units):
    rounds = scale.rounds(5) if scale.ROUNDS > 1 else 3
    done = load.start(guest, units, rounds).wait(60 + SECONDS_A_ROUND * rounds)
    assert done.returncode == 0, done.stderr
    print(done.stdout)
    calls, refused = map(int, re.findall(r"(\d+) calls, (\d+) refused", done.stdout)[0])
    assert 0 < refused < calls
    check_all_well(units)


@together(MIXED)
def test_modules_are_removed_under_load(guest, units):
    chips = ("ht9b92", "ht9b95", "ht16lk24-i2c", "ht16lk24-spi", "ht162x", "ht16c2x")
    process = load.start(guest, units)
    for _ in range(1 + scale.ROUNDS // 20):
        for name in (*chips, "ht9b9x", "ht16lk24"):
            guest.rmmod(name)
        # Open files hold these two.
        for name in ("seglcd", "ht0610"):
            assert fails(guest.rmmod, name, codes=(errno.EWOULDBLOCK,))
        assert [unit.bound for unit in units] == [unit.spec.kind == "ht0610" for unit in units]
        guest.run(["modprobe", "-a", *chips])
        wait_traffic(process, units)
    load.stop(process)

    # The triggers and the scrolling run on by themselves.
    for name in (*chips, "ht9b9x", "ht16lk24", "seglcd", "ht0610"):
        guest.rmmod(name)
    assert all(unit.is_dark() for unit in units)
    guest.run(["modprobe", "-a", *chips, "ht0610"])
    check_all_well(units)


@together(MIXED)
def test_sleep_under_load(guest, units):
    """The models record any traffic while the system sleeps."""
    process = load.start(guest, units)
    for _ in range(1 + scale.rounds(1) // 2):
        with guest.suspended():
            for unit in units:
                assert unit.is_dark() and not unit.parts_on(), unit
        wait_traffic(process, units)
    load.stop(process)
    check_all_well(units)
