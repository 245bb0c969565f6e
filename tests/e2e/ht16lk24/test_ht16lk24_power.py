# SPDX-License-Identifier: GPL-2.0-only
"""The HT16LK24's oscillator, sleep and wake, and its recovery from faults."""

import re

import pytest
from ht16lk24_kit import HIGH, LOST, LOW, Keypad, case, chip, leds, light, matrix, sent, wait_quiet
from segkit import shipped

from vboard.model import Model
from vboard.wait import wait_equal, wait_for

PAD = matrix(2, 2)
WAKING = PAD + "wakeup-source;"
SUPPLIES = {"vdd": 3300000, "vlcd": 5000000}
LIT = [128, 33] + [0] * 10


def board(props=PAD, **more):
    return chip(props, leds(2), glass=shipped.GDC04212, **more)


def boards(**sources):
    return pytest.mark.parametrize("variant", [
        case(name, source, name) for name, source in sources.items()])


def fill(display):
    display.show("12:34")
    light(display, 0, 128)
    light(display, 1, 33)


def wait_restored(display):
    wait_equal(lambda: (display.text(), display.chip["leds"]), ("12:34", LIT))


def interrupts(display):
    name = display.device.rpartition("/")[2]
    [line] = re.findall(rf"^ *\d+:((?: +\d+)+) .* {re.escape(name)}$",
                        display.guest.read("/proc/interrupts"), re.MULTILINE)
    return sum(map(int, line.split()))


@pytest.mark.board(board(irq=LOW))
def test_oscillator_runs_only_when_needed(display):
    def running():
        return display.chip["oscillator"]

    assert display.sends("blank", 1) == ["84 02", "84 00"]
    light(display, 0, 128)
    assert not running()

    display.chip.clear()
    light(display, 0, 10)
    light(display, 0, 128)
    assert display.sent() == ["84 02", "92 00 09", "94 01 01", "94 00 01", "84 00"]

    keypad = Keypad(display)
    assert running()
    keypad.stroke((0, 0))
    display.guest.write(f"{keypad.path}/inhibited", "1")
    assert not running()
    display.guest.write(f"{keypad.path}/inhibited", "0")
    keypad.stroke((1, 1))
    keypad.file.close()
    assert display.state("oscillator on") == (False, False)
    assert display.sends("blank", 0) == ["84 03"]


@pytest.mark.board(board("holtek,vop-microvolt = <3300000>;", **SUPPLIES))
def test_the_regulator_is_off_in_standby_and_never_while_the_glass_is_on(display):
    assert display.sends("blank", 1) == ["84 02", "8A 00", "84 00"]
    assert display.sends("contrast", 0) == []
    assert display.sends("blank", 0) == ["8A 10", "84 03"]
    assert display.chip["vop_microvolt"] == 3000000
    display.chip.clear()
    display.unbind()
    assert display.sent() == ["84 02", "8A 00", "84 00"]


@pytest.mark.board(board(WAKING + "holtek,vop-microvolt = <3300000>;", irq=LOW, **SUPPLIES))
def test_the_regulator_is_off_while_the_chip_waits_for_a_waking_key(guest, display):
    with guest.suspended():
        assert display.state("vdd oscillator regulator") == (True, False, False)
    assert display.state("on vop_microvolt") == (True, 3300000)


@pytest.mark.board(board(irq=LOW))
def test_key_does_not_end_standby_for_good(display):
    display["blank"] = 1
    for wakes in (1, 2):
        display.chip.press((0, 4))
        display.chip.wait_for(wakes=wakes, oscillator=False, on=False)
        display.chip.release()
        wait_quiet(display)


@pytest.mark.board(board(irq=LOW))
def test_blanking_leaves_keys_and_leds(display):
    fill(display)
    keypad = Keypad(display)
    keypad.down((0, 1))
    display.chip.clear()
    display["blank"] = 1
    assert sent(display) == ["84 02"]
    assert display.state("on leds") == (False, LIT)
    keypad.stroke((1, 0))
    light(display, 1, 7)
    keypad.up((0, 1))


@boards(low=board(irq=LOW, **SUPPLIES), high=board(irq=HIGH, **SUPPLIES), polled=board(bus="spi"))
def test_suspend_releases_keys_and_resume_restores(guest, display, variant):
    fill(display)
    keypad = Keypad(display)
    keypad.down((1, 0))
    with guest.suspended():
        assert display.state("on oscillator leds") == (False, False, [0] * 12)
        assert display.chip["vdd"] == (variant == "polled")
        keypad.release((1, 0))
    keypad.expect(0, (1, 0))
    wait_restored(display)
    keypad.stroke((0, 1))


@pytest.mark.parametrize("reading", [
    case("i2c", board(WAKING, irq=LOW, **SUPPLIES), "once"),
    case("spi", board(WAKING, irq=HIGH, bus="spi", **SUPPLIES), "each-scan")])
def test_key_wakes_the_system_and_is_reported(guest, display, reading):
    display.chip.held(reading)
    fill(display)
    keypad = Keypad(display)
    keypad.down((0, 0))
    with guest.suspended() as sleep:
        assert display.state("vdd irq_wake oscillator") == (True, True, False)
        keypad.release((0, 0))
        assert sleep.asleep()
        keypad.tap((1, 1), ms=20)
        sleep.wait_woken()
    keypad.expect(0, (0, 0))
    keypad.expect(1, (1, 1))
    keypad.expect(0, (1, 1))
    wait_restored(display)

    guest.write(f"{display.device}/power/wakeup", "disabled")
    guest.suspend()
    assert not display.chip.suspended()["vdd"]
    keypad.stroke((0, 1))


@pytest.mark.home("sanitizer")
@boards(interrupt=board(irq=HIGH), polled=board(bus="spi"))
def test_unbind_with_a_key_down(guest, display, variant):
    fill(display)
    keypad = Keypad(display)
    keypad.down((0, 0))
    display.unbind()
    assert guest.glob(f"{display.device}/input/*") == []
    assert display.state("on oscillator leds") == (False, False, [0] * 12)
    with pytest.raises(OSError, match="No such device"):
        keypad.read()

    keypad.release()
    display.bind()
    Keypad(display).stroke((0, 0))


@pytest.mark.kernel("6.12")
@pytest.mark.board(board(WAKING, irq=LOW))
def test_shutdown(guest, display):
    fill(display)
    Keypad(display).down((0, 0))
    guest.shut_down()
    assert display.state("on oscillator leds") == (False, False, [0] * 12)


@boards(low=board(irq=LOW), high=board(irq=HIGH, bus="spi"), polled=board())
def test_dead_bus_releases_keys_and_recovery_restores_all(guest, display, variant):
    fill(display)
    keypad = Keypad(display)
    keypad.down((0, 0))
    display.chip.dead()
    keypad.expect(0, (0, 0))

    # The key keeps INT active, yet only the retries happen, and they back off.
    before = variant != "polled" and interrupts(display)
    display.chip.clear()
    display.chip.wait(lambda state: state["transfers"] >= 3, "retries")
    # The first gap, of 100 ms, leaves no room for jiffies to lag on a stalled host.
    times = [event.time_ns for event in display.chip.trace() if event.failed][1:]
    assert times[1] - times[0] > 90 * 10**6
    assert variant == "polled" or interrupts(display) <= before + 1

    display.chip.brownout()
    display.chip.heal()
    wait_restored(display)
    keypad.expect(1, (0, 0))
    keypad.up((0, 0))
    guest.log.expect(LOST, count=1)


@pytest.mark.board(board(bus="spi"))
def test_spi_chip_that_leaves_presses_no_keys(guest, display):
    fill(display)
    keypad = Keypad(display)
    display.chip.absent()
    guest.log.expect(LOST, count=1)
    display.chip.clear()
    display.chip.wait(lambda state: state["transfers"] >= 6, "two retries")
    keypad.expect_nothing()
    assert guest.log.lines("chip is back") == []
    display.chip.heal()
    wait_restored(display)
    keypad.stroke((1, 1))


@pytest.mark.board(board(irq=LOW, bus="spi"))
def test_spi_read_broken_after_its_command(guest, display):
    fill(display)
    keypad = Keypad(display)
    display.chip.clear()
    display.chip.fail(1, after_bytes=3)
    keypad.down((0, 1))
    assert display.state("faults resets frames") == (1, 0, 0)

    display.chip.fail(1, after_bytes=3, count=2)
    keypad.expect(0, (0, 1))
    keypad.expect(1, (0, 1))
    guest.log.expect(LOST, count=1)
    assert display.chip["resets"] == 1
    wait_restored(display)


@pytest.mark.board(board(irq=HIGH))
def test_stuck_interrupt_is_polled_and_named_once(guest, display):
    """After a brown-out INT idles high, which is active here."""
    fill(display)
    keypad = Keypad(display)
    display.chip.clear()
    display.chip.brownout()
    guest.log.expect("the interrupt is active without a key")
    times = [event.time_ns for event in display.chip.trace() if event.kind == "read"]
    assert times[15] - times[0] >= 7 * 24 * 10**6

    display["refresh_ms"] = 100
    wait_restored(display)
    display["refresh_ms"] = 0
    keypad.stroke((0, 0))
    guest.log.expect("the interrupt is active without a key", count=1)


@pytest.mark.board(board(irq=LOW))
def test_refresh_disturbs_nothing_and_heals_settings(display):
    fill(display)
    keypad = Keypad(display)
    keypad.down((1, 0))
    display.chip.clear()
    display["refresh_ms"] = 100
    wait_for(lambda: sent(display).count("84 03") >= 2, "two refreshes")
    keypad.expect_nothing(reads=2)
    assert display.state("resets frames leds") == (0, 0, LIT)
    assert not [text for text in sent(display) if text.startswith("8E")]

    for noise in ("94 00 00", "84 02"):
        display.chip.noise(bytes.fromhex(noise))
    wait_restored(display)
    keypad.up((1, 0))


@pytest.mark.sanitizer
@boards(i2c=board(irq=LOW), spi=board(irq=HIGH, bus="spi"))
def test_each_transfer_of_probe_fails(guest, display, variant):
    for nth in range(1, display.chip["transfers"] + 1):
        display.unbind()
        display.chip.fail(nth)
        display.bind()
        assert display.state("on fail_pending") == (True, False)
    fill(display)
    wait_restored(display)
    Keypad(display).stroke((1, 1))


@pytest.mark.board(chip("reset-gpios = <&rp1 0 1>;", beside="""
    rp1: rp1 {
        compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>;
        sim,posted; sim,parent = "pci-host";
    };"""))
def test_each_edge_of_a_reset_pin_behind_pci_arrives_before_its_wait(guest, display):
    rp1 = Model(guest, "rp1").state()
    # Released at power-up, and the two edges of the pulse
    assert (rp1["gpio_reads"], rp1["posted"], rp1["lines"]) == (3, 0, 1)
