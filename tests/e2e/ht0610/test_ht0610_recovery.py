# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: errors, brown-outs, sleep and unbinding."""

import errno

import pytest
from ht0610_panel import (FBIOBLANK, ICONS, PICTURE, POWERED, Panel, fails_with, fragment,
                          let_pass, noise, pack, wired)
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

pytestmark = wired(ICONS)


@pytest.fixture
def panel(guest):
    return Panel(guest)


def furnish(panel):
    panel.draw(PICTURE)
    panel.set("contrast", 12)
    panel.set("icon_contrast", 3)
    panel.icon("icon2", 1)
    panel.chip.wait_for(icons=4)


def wait_furnished(panel):
    panel.chip.wait_for(on=True, contrast=12, icon_contrast_code=0, icons=4, test_mode=False)
    wait_equal(panel.lit, PICTURE)


def test_a_dead_bus_is_reported_once_and_healed(guest, panel):
    furnish(panel)
    panel.draw(set())
    panel.chip.dead()
    for _ in range(5):
        with fails_with(errno.EIO):
            panel.draw(PICTURE)
    with fails_with(errno.EIO):
        panel.set("contrast", 12)
    panel.icon("bell", 1)
    panel.icon("bell", 0)

    panel.chip.brownout()
    panel.chip.heal()
    wait_furnished(panel)
    guest.log.expect(r"display lost \(-(EIO|5)\)", count=1)
    guest.log.expect("display is back", count=1)
    assert len(guest.log.lines()) == 2


def test_retries_back_off(guest, panel):
    panel.chip.dead()
    with fails_with(errno.EIO):
        panel.draw(PICTURE)
    start = guest.now()
    panel.chip.clear()
    with panel.open() as file, file.mmap(495) as memory:
        while panel.chip["faults"] < 4:
            memory.store(0, b"\x01")
            file.fsync()
    # The shortest four in a row, with the first already under way, are 0 + 40 + 80 + 160 ms.
    assert guest.now() - start >= 0.27
    guest.log.expect("display lost", count=1)
    panel.chip.heal()


@pytest.mark.parametrize("calls", [
    # Three cycles of two calls, two changes of DCOM, and the check at the end
    9,
    # Eight more, for the data lines that change
    pytest.param(17, marks=wired(ICONS, model="sim,no-set-multiple;")),
])
def test_each_call_of_an_update_fails_in_turn(guest, panel, calls):
    """A failure is mended at once; one that the kernel hides, by the next refresh."""
    mended = []
    for nth in range(1, calls + 1):
        panel.unbind()
        panel.bind()
        panel.draw({(0, 0)})
        panel.chip.clear()
        panel.chip.fail(nth)
        panel.draw({(0, 0), (10, 8)})
        if panel.chip["cycles"] > 600:
            assert panel.lit() == {(0, 0), (10, 8)}
            mended.append(nth)
        else:
            panel.set("refresh_ms", 100)
        wait_equal(panel.lit, {(0, 0), (10, 8)})
        panel.expect(fail_pending=False, resets=0)
    assert mended == ([*range(1, calls + 1)] if panel.chip["set_reports_errors"] else [3, calls])


@wired(model='sim,commands = "fail 40 0 100000";')
def test_an_error_fails_probe(guest):
    guest.log.expect("cannot start the display", count=1)
    guest.log.allow("probe .* failed with error")
    assert not guest.exists("/dev/fb0")


@pytest.mark.parametrize("upset", [
    Model.brownout, lambda chip: chip.upset("ram"), lambda chip: chip.noise(b"\x3b\x45\x25\x69"),
], ids=["brownout", "ram", "stray-commands"])
def test_refresh_heals(panel, upset):
    furnish(panel)
    upset(panel.chip)
    assert panel.lit() != PICTURE
    panel.set("refresh_ms", 100)
    assert panel.get("refresh_ms") == "100"
    wait_furnished(panel)


@pytest.mark.parametrize("mode", ["normal", "icon_only", "blank"])
def test_refresh_does_not_flicker(panel, mode):
    furnish(panel)
    panel.set("icon_only", int(mode == "icon_only"))
    panel.blank(int(mode == "blank"))
    panel.chip.clear()
    panel.set("refresh_ms", 100)
    panel.chip.wait(lambda state: state["cycles"] > 600)
    panel.set("refresh_ms", 0)
    assert len(panel.chip.history()) == 1
    panel.expect(resets=0, icons=4)


@pytest.mark.board(fragment(name="slow", model="sim,sleeping;"), fragment())
def test_another_display_works_while_a_bus_times_out(guest, panel):
    slow = Panel(guest, "slow")
    slow.chip.clear()
    slow.chip.dead(ms=100)
    with slow.open() as stuck, stuck.mmap(495) as memory:
        memory.store(0, pack(PICTURE))
        with panel.open() as file, file.mmap(495) as other:
            other.store(0, pack(PICTURE))
            wait_equal(panel.lit, PICTURE)
        guest.log.expect(r"slow-display: display lost \(-(ETIMEDOUT|110)\)", count=1)
        slow.chip.heal()
        wait_equal(slow.lit, PICTURE)


def test_suspend_is_standby(guest, panel):
    furnish(panel)
    with guest.suspended():
        panel.expect(display=False, oscillator=False, icon_bits=0, resets=1)
    assert panel.lit() == PICTURE
    wait_furnished(panel)


@pytest.mark.board(POWERED)
def test_suspend_cuts_the_power_and_keeps_blanking(guest, panel):
    furnish(panel)
    panel.blank(1)
    with guest.suspended():
        panel.expect(vdd=False, vlcd=False, clock=False, lines=0)
    panel.expect(display=False, icons=4, external_clock=True)
    assert not Model(guest, "light")["on"]
    panel.blank(0)
    wait_furnished(panel)


@pytest.mark.board(POWERED)
def test_a_supply_fails_at_resume(guest, panel):
    furnish(panel)
    with guest.suspended():
        Model(guest, "vlcd").fail(count=2)
    guest.log.expect("display lost", count=1)
    guest.log.allow("vlcd: ")
    wait_furnished(panel)


@pytest.mark.home("sanitizer", "6.1")
def test_unbind_with_the_device_open_and_mapped(guest, panel):
    furnish(panel)
    with panel.open() as file, file.mmap(495) as memory:
        memory.store(0, b"\x01")
        panel.unbind()
        panel.expect(display=False, oscillator=False, icon_bits=0)

        panel.bind()
        panel.chip.clear()
        memory.store(0, b"\xff")
        file.fsync()
        for call in (lambda: file.write(b"\xff"), lambda: file.read(1),
                     lambda: file.ioctl(FBIOBLANK, 1), lambda: file.mmap(495)):
            with fails_with(errno.ENODEV):
                call()
    panel.expect(on=True, cycles=0)
    panel.draw(PICTURE)
    assert panel.lit() == PICTURE


@pytest.mark.home("sanitizer")
def test_updates_flow_and_the_module_unloads_under_sustained_writes(guest, panel):
    guest.put("/tmp/a", pack(noise(1)))
    guest.put("/tmp/b", pack(noise(2)))
    writer = guest.spawn(f"exec 3<> {panel.node}; while cat /tmp/a > /proc/self/fd/3 && "
                         "cat /tmp/b > /proc/self/fd/3; do :; done")
    for picture in (noise(1), noise(2), noise(1)):
        wait_equal(panel.lit, picture)
    panel.unbind()
    wait_for(lambda: writer.poll() is not None, "the writer to see that the device is gone")
    guest.rmmod("ht0610")
    assert "ht0610" not in guest.modules()


@pytest.mark.home("sanitizer")
def test_no_refresh_after_unbind(guest, panel):
    panel.set("refresh_ms", 100)
    panel.unbind()
    panel.chip.clear()
    let_pass(guest, 0.15)
    panel.expect(gpio_calls=0, on=False)


@pytest.mark.stock
def test_shutdown_leaves_the_glass_off(guest, panel):
    furnish(panel)
    panel.set("refresh_ms", 100)
    guest.shut_down()
    let_pass(guest, 0.15)
    panel.expect(display=False, oscillator=False, icon_bits=0)
