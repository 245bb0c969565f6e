# SPDX-License-Identifier: GPL-2.0-only
"""Each single transfer fails in turn: of probe, of suspend and resume, and of every operation.

`make test` takes a seeded sample of the cases, and `make soak` all.
"""

import itertools

import pytest
import scale
from faultkit.boards import BOTH, KEY_PINS, PLAIN, SUPPLIED, each, together
from faultkit.units import FASTEST_REFRESH_MS, LOST, Keypad, fails, look
from vboard.model import Model
from vboard.wait import wait_for

pytestmark = pytest.mark.sanitizer

# Bytes that reach the chip before the fault: none, part of a command, part of the data, all
CUTS = (0, 1, 2, 5, 255)
PROBE_FAILED = r"error (-EIO|-5): |setup of GPIO|probe .*failed with error -5"
# A set-up on GPIOs turns its lines in its first and last calls; the rest only set levels.
FIRST_CALLS, LAST_CALLS = 40, 4


@pytest.fixture(autouse=True)
def _losses_are_expected(guest):
    guest.log.allow(LOST)


def cases(unit, transfers):
    """Return each (transfer, bytes before the fault); a GPIO call is whole or nothing."""
    assert transfers
    numbers = range(1, transfers + 1)
    if not unit.spec.on_gpios:
        return list(itertools.product(numbers, CUTS))
    middle = numbers[FIRST_CALLS:-LAST_CALLS]
    kept = scale.generator(unit).sample(middle, min(len(middle), 20 + scale.ROUNDS // 5))
    return [(nth, 0) for nth in numbers if nth not in middle or nth in kept]


def mend_hidden_fault(unit):
    """What a driver cannot learn of, one refresh must put right."""
    unit.chip.clear()
    unit.set("refresh_ms", FASTEST_REFRESH_MS)
    unit.chip.wait(lambda state: state["cycles"] > 600, "repaint")
    unit.set("refresh_ms", 0)


def check_that_the_fault_came(unit):
    # A busy host splits an HT1622's frames, so the run that was counted may have been longer.
    if unit.chip["fail_pending"]:
        assert unit.spec.kind == "ht1622", unit
        unit.chip.heal()


def sweep(unit, name, operation):
    """Leaves the operation's value as it was."""
    first = int(name in unit.FURNISHED)
    operation(first)
    looks, plan = {}, []
    for value in (1 - first, first):
        unit.chip.clear()
        looks[value] = unit.change(name, value)
        plan += [(value, *case) for case in cases(unit, unit.chip["transfers"])]

    for count, (value, nth, cut) in [(count, case) for count in (1, 2)
                                     for case in scale.sample(f"{unit} {name} {count}", plan, 1)]:
        print(f"{name} = {value}: {count} transfers from {nth} fail after {cut} bytes")
        operation(1 - value)
        unit.wait_look(looks[1 - value])
        unit.chip.clear()
        unit.chip.fail(nth, cut, count)
        reported = fails(operation, value)
        if name in unit.DEFERRED:
            unit.chip.wait(lambda state: state["faults"] or look(state) == looks[value])
            unit.barrier()

        assert count > 1 or not (reported or unit.spec.has_reset and unit.chip["resets"])
        if unit.hides_faults and not reported:
            unit.chip.heal()
            mend_hidden_fault(unit)
        elif unit.chip["faults"] > 1:
            # On three wires the second may be the end of the same frame, and so the same glitch.
            assert reported or name in unit.DEFERRED or unit.spec.kind == "ht1621"
            unit.wait_set_up(looks[value])
        elif not unit.chip["faults"]:
            # The calls for lines that happen to be right are saved.
            assert unit.spec.on_gpios
            unit.chip.heal()
        assert unit.look() == looks[value]

    operation(first)
    unit.wait_look(looks[first])


@each(SUPPLIED)
def test_each_transfer_of_each_operation(unit):
    unit.furnish()
    for name, operation in unit.operations().items():
        sweep(unit, name, operation)


@each(PLAIN)
def test_each_transfer_of_a_refresh_and_a_scroll_step(unit):
    wanted = unit.furnish()
    unit.set("refresh_ms", FASTEST_REFRESH_MS)
    for nth, cut in scale.sample(f"{unit} refresh", cases(unit, 6), 1):
        unit.chip.fail(nth, cut)
        unit.chip.wait_for(fail_pending=False)
        unit.barrier()
        unit.chip.clear()
        unit.chip.wait(lambda state: state["transfers"] > 12, "further refreshes")
        unit.wait_look(wanted)
    unit.set("refresh_ms", 0)
    if unit.spec.kind == "ht0610":
        return

    unit.show(1)
    unit.scroll()
    for nth, cut in scale.sample(f"{unit} scroll", cases(unit, 1), 1):
        unit.chip.clear()
        unit.chip.fail(nth, cut, count=2)
        unit.chip.wait(lambda state: state["resets"], "recovery")
        unit.wait_scrolling()
        assert unit.shown() == 1


@each(PLAIN[2:4])
def test_each_transfer_of_a_key_press(unit):
    """From opening the keypad, through the polls of a held key, to closing it"""
    wanted = unit.furnish()
    for nth, cut in scale.sample(f"{unit} keys", cases(unit, 8), 2):
        print(f"transfer {nth} fails after {cut} bytes")
        unit.chip.fail(nth, cut)
        keypad = Keypad(unit)
        unit.chip.press(KEY_PINS)
        unit.chip.wait_for(fail_pending=False)
        unit.barrier()
        wait_for(keypad.is_down, "the held key to be reported")
        keypad.release()
        keypad.check()
        keypad.file.close()
        unit.wait_look(wanted)


def probe_despite(unit, fresh):
    """Bind with a fault armed, and end with the look `fresh`."""
    unit.bind()
    unit.find()
    if unit.hides_faults:
        mend_hidden_fault(unit)
    unit.wait_look(fresh)
    unit.show(1)
    assert unit.shown() == 1


@each(BOTH)
def test_each_transfer_of_probe_and_unbind(guest, unit):
    guest.log.allow("setup of GPIO")
    fresh = unit.look()
    unit.furnish()
    unit.chip.clear()
    unit.unbind()
    leaving = cases(unit, unit.chip["transfers"])
    unit.chip.clear()
    unit.bind()
    unit.find()
    coming = cases(unit, unit.chip["transfers"])

    for going, fault in itertools.zip_longest(scale.sample(f"{unit} unbind", leaving, 1),
                                              scale.sample(f"{unit} probe", coming, 1)):
        print(f"(transfer, bytes): {going} of unbind fails, and {fault} of probe")
        if going:
            unit.furnish()
            unit.chip.fail(*going)
        unit.unbind()
        assert (unit.hides_faults or unit.is_dark()) and not unit.parts_on()
        unit.chip.heal()
        if fault:
            unit.chip.fail(*fault)
        probe_despite(unit, fresh)
        check_that_the_fault_came(unit)


@together(BOTH)
def test_each_transfer_of_sleep(guest, units):
    def arm(faults, now):
        for unit, (phase, fault) in zip(units, faults):
            if phase == now:
                print(f"{unit}: transfer {fault[0]} of {phase} fails after {fault[1]} bytes")
                unit.chip.fail(*fault)

    looks = [unit.furnish() for unit in units]
    for unit in units:
        unit.chip.clear()
    with guest.suspended():
        counts = [unit.chip["transfers"] for unit in units]
    plans = [[("suspend", case) for case in scale.sample(f"{unit} in", cases(unit, count), 1)]
             + [("resume", case) for case in scale.sample(
                 f"{unit} out", cases(unit, unit.chip["transfers"] - count), 1)]
             for unit, count in zip(units, counts)]

    for faults in itertools.zip_longest(*plans, fillvalue=(None, None)):
        arm(faults, "suspend")
        with guest.suspended():
            for unit in units:
                assert (unit.hides_faults or unit.is_dark()) and not unit.parts_on(), unit
            arm(faults, "resume")
        for unit, wanted in zip(units, looks):
            check_that_the_fault_came(unit)
            if unit.hides_faults:
                mend_hidden_fault(unit)
            unit.wait_look(wanted)
            unit.show(1)


@together(SUPPLIED)
def test_a_supply_or_clock_fails_at_probe_and_resume(guest, units):
    guest.log.allow(f"{PROBE_FAILED}|failed to enable")
    for unit in units:
        unit.unbind()
        for name in unit.sources():
            Model(guest, name).dead()
            assert fails(unit.bind)
            assert (unit.interfaces(), unit.parts_on()) == ([], [])
            Model(guest, name).heal()
        unit.bind()
        unit.find()

    looks = [unit.furnish() for unit in units]
    parts = [Model(guest, name) for unit in units for name in unit.sources()]
    with guest.suspended():
        for part in parts:
            part.fail(count=2)
    for unit, wanted in zip(units, looks):
        unit.wait_look(wanted)
        unit.unbind()
        assert unit.parts_on() == []
    assert not any(part["fail_pending"] for part in parts)
