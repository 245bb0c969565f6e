# SPDX-License-Identifier: GPL-2.0-only
"""Chips that are absent, leave and return, or brown out; buses that die, or can do little."""

import errno

import pytest
import scale
from faultkit.boards import KEY_PINS, PLAIN, REFRESHED_PER_CORE, SUPPLIED, Spec, each, together
from faultkit.units import FASTEST_REFRESH_MS, LOST, Keypad, fails
from ht0610_panel import let_pass
from vboard.wait import wait_for

pytestmark = pytest.mark.sanitizer

ON_I2C = [spec for spec in PLAIN if spec.on_i2c]


def wait_glass(unit, wanted):
    """Not the HT16LK24's shared pins, which are set again only if RAM reads back wrong"""
    count = int(unit.get("num_segs"))
    unit.chip.wait_for(on=True, **{key: wanted[key] for key in wanted.keys() & {"drive_current"}})
    wait_for(lambda: unit.chip["glass"][:count] == wanted["glass"][:count], "the glass")


@each([spec for spec in SUPPLIED if not spec.on_gpios])
def test_an_absent_chip_fails_probe_with_one_line(guest, unit):
    unit.unbind()
    unit.chip.absent()
    assert fails(unit.bind, codes=(errno.ENXIO,))
    guest.log.expect("cannot reach the chip", count=1)
    assert (unit.interfaces(), unit.parts_on()) == ([], [])

    unit.chip.heal()
    unit.bind()
    unit.find()
    unit.furnish()


@each(ON_I2C)
def test_a_chip_leaves_and_returns(guest, unit):
    wanted = unit.furnish()
    unit.show(0)
    unit.chip.absent()
    assert fails(unit.show, 1, codes=(errno.ENXIO,))
    unit.chip.clear()
    unit.chip.wait(lambda state: state["transfers"] > 2, "retries")
    unit.chip.heal()
    unit.wait_set_up(wanted)
    assert not unit.chip["garbage_shown"]
    guest.log.expect("chip lost", count=1)
    guest.log.expect("chip is back", count=1)
    if unit.spec.has_keys:
        Keypad(unit).check()


@together(PLAIN)
def test_refresh_finds_a_chip_that_was_away(guest, units):
    """SPI and GPIOs have no acknowledgement, so only a refresh can."""
    guest.log.allow(LOST)
    looks = [unit.furnish() for unit in units]
    keypads = [Keypad(unit) for unit in units if unit.spec.has_keys]
    for unit in units:
        unit.set("refresh_ms", FASTEST_REFRESH_MS)
        unit.chip.absent()
        unit.chip.clear()
    for unit, wanted in zip(units, looks):
        unit.chip.wait(lambda state: state["transfers"] > 4, "traffic")
        unit.chip.heal()
        unit.wait_look(wanted)
    # An empty SPI bus reads FF, which must not pass for every key being down.
    for keypad in keypads:
        assert keypad.read() == []
        keypad.check()


@together(PLAIN)
def test_refresh_heals_a_chip_upset_unseen(guest, units):
    looks = [unit.furnish() for unit in units]
    keypads = [Keypad(unit) for unit in units if unit.spec.has_keys]
    for upset in ("upset ram", "upset settings", "brownout") * min(scale.ROUNDS, 10):
        for unit, wanted in zip(units, looks):
            unit.set("refresh_ms", 0)
            unit.chip.control(upset)
            assert unit.look() != wanted, f"{unit}: {upset}"
            unit.set("refresh_ms", FASTEST_REFRESH_MS)
        for unit, wanted in zip(units, looks):
            if unit.spec.has_leds and upset == "upset settings":
                wait_glass(unit, wanted)
            else:
                unit.wait_look(wanted)
    for keypad in keypads:
        assert keypad.read() == []
        keypad.check()


@together(REFRESHED_PER_CORE)
def test_the_default_refresh_outlasts_sleep_and_ends_with_the_driver(guest, units):
    """Only so long a period has a timer of its own, which the sanitizers must see too."""
    looks = [unit.furnish() for unit in units]
    guest.suspend()
    for unit, wanted in zip(units, looks):
        unit.wait_look(wanted)
        unit.chip.brownout()
    for unit, wanted in zip(units, looks):
        unit.wait_look(wanted)
        unit.unbind()
        unit.chip.clear()
    let_pass(guest, 5.5)
    assert [unit.chip["transfers"] for unit in units] == [0, 0]


@together(PLAIN)
def test_a_dead_bus_gives_two_lines_and_no_busy_loop(guest, units):
    """With all that moves by itself running. `make soak` holds it for a minute."""
    looks = [unit.furnish() for unit in units]
    keypads = [Keypad(unit) for unit in units if unit.spec.has_keys]
    for keypad in keypads:
        keypad.press()
    for unit in units:
        unit.animate()

    guest.log.clear()
    start = guest.now()
    for unit in units:
        unit.chip.dead()
        unit.chip.clear()
    for unit in units:
        guest.log.expect(f"{unit.log_name}: {LOST}", count=1)
    until_noticed = {unit: unit.chip["faults"] for unit in units}
    for keypad in keypads:
        wait_for(lambda: not keypad.is_down(), "the key to come up")
    for _ in range(min(scale.rounds(1), 60)):
        let_pass(guest, 1)
    attempts = {unit: unit.chip["faults"] for unit in units}
    seconds = guest.now() - start

    # At most 8 tries while backing off, then one in 2 s. A try may be a few transfers.
    retries = 3 * (8 + seconds / 2)
    for unit, count in attempts.items():
        # GPIOs fail silently, so the HT0610 may finish 16 cycles of two calls unawares.
        blind = min(until_noticed[unit], 2 * 16) if unit.spec.kind == "ht0610" else 0
        assert count - blind <= retries, f"{unit}: {count} transfers in {seconds:.1f} s"

    for unit in units:
        unit.chip.heal()
    for unit, wanted in zip(units, looks):
        guest.log.expect(f"{unit.log_name}: (chip|display) is back", count=1)
        unit.stand_still()
        unit.wait_look(wanted)
    assert len(guest.log.lines()) == 2 * len(units), guest.log.lines()
    for keypad in keypads:
        wait_for(keypad.is_down, "the key that is still held")
        keypad.release()


@each(PLAIN[2:3])
def test_a_key_pressed_on_a_dead_bus_causes_no_interrupt_storm(guest, unit):
    """The interrupt is a level, and only a read of the keys can end it."""
    keypad = Keypad(unit)
    start = guest.now()
    unit.chip.dead()
    unit.chip.clear()
    unit.chip.press(KEY_PINS)
    guest.log.expect(LOST, count=1)
    before = unit.interrupts()
    let_pass(guest, 0.3)
    assert unit.interrupts() - before < 10
    assert unit.chip["faults"] <= 3 * (8 + (guest.now() - start) / 2)
    unit.chip.heal()
    wait_for(keypad.is_down, "the key that is still held")
    keypad.release()


@together([PLAIN[0], *PLAIN[4:]])
def test_a_flapping_bus_does_not_flood_the_log(guest, units):
    guest.log.allow(LOST)
    start = guest.now()
    for unit in units:
        for _ in range(12):
            unit.chip.dead()
            assert fails(unit.show, 0)
            unit.chip.heal()
            unit.show(1)
        assert unit.shown() == 1
    minutes = 1 + (guest.now() - start) // 60
    for unit in units:
        assert 2 <= len(guest.log.lines(f"{unit.log_name}: ")) <= 10 * minutes, guest.log.lines()


@together([SUPPLIED[2], *SUPPLIED[4:]])
def test_sleep_and_unbind_on_a_dead_bus(guest, units):
    guest.log.allow(LOST)
    looks = [unit.furnish() for unit in units]
    for unit in units:
        unit.chip.dead()
    with guest.suspended():
        assert [unit.parts_on() for unit in units] == [[]] * len(units)
    for unit, wanted in zip(units, looks):
        unit.chip.heal()
        unit.wait_look(wanted)
        unit.chip.dead()
        unit.unbind()
        assert unit.parts_on() == []


def smbus(*functions):
    return "sim,smbus = " + ", ".join(f'"{name}"' for name in functions) + ";"


WRITES = ("write-byte", "write-byte-data", "write-word-data")
# The adapter, the longest write that it takes, and whether the HT16LK24's keys can be read
ADAPTERS = {
    "smbus-block": (smbus(*WRITES, "write-i2c-block", "read-i2c-block"), 33, False),
    "smbus-word": (smbus(*WRITES, "read-byte-data"), 3, False),
    **{f"write-{most}": (f"sim,max-write-len = <{most}>; sim,max-read-len = <8>;", most, True)
       for most in (4, 5, 6, 7, 8, 16, 32)[:scale.rounds(1)]},
}
if scale.ROUNDS > 1:
    ADAPTERS["no-reads"] = ("sim,no-reads;", 255, False)


@pytest.mark.parametrize("specs, most", [
    pytest.param(specs, most, id=name, marks=pytest.mark.board(*(s.fragment for s in specs)))
    for name, (sim, most, keys) in ADAPTERS.items()
    for specs in [[Spec(spec.kind, spec.name, keys=keys, sim=sim) for spec in ON_I2C]]])
def test_limited_adapters(guest, units, most):
    if most < 4:
        guest.log.expect("short writes cannot reach SEG35", count=1)
    for unit in units:
        unit.furnish()
        count = int(unit.get("num_segs"))
        mask = (1 << int(unit.get("num_coms"))) - 1
        generator = scale.generator(f"{unit} {most}")
        for _ in range(min(scale.rounds(2), 20)):
            image = [generator.randrange(256) & mask for _ in range(count)]
            unit.set("pixels", bytes(image).hex(" "))
            assert unit.chip["glass"][:count] == image
        assert max(map(len, unit.chip.writes())) <= most

        wanted = unit.look()
        unit.chip.brownout()
        unit.set("refresh_ms", FASTEST_REFRESH_MS)
        if not unit.spec.keys:
            wait_glass(unit, wanted)
        else:
            unit.wait_look(wanted)
        if unit.spec.has_keys:
            Keypad(unit).check()
