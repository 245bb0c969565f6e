# SPDX-License-Identifier: GPL-2.0-only
"""Debian's programs on /dev/dri/cardN, started as the manual says."""

import re

import pytest
from ht0610_panel import EVERYTHING, PICTURE, wired
from programkit import FIRST, TIMEOUT_S, at, console_text
from recipes import follows
from vboard.wait import wait_equal, wait_for

pytestmark = wired()


def is_light_bar(x, y):
    """Of the SMPTE pattern's colours, only white, grey, yellow and cyan are light."""
    if y < 22:
        return x * 7 // 120 in (0, 1, 2)
    if y < 25:
        return x * 7 // 120 in (4, 6)
    return x * 4 // 85 == 1


BARS = {(x, y) for x, y in EVERYTHING if is_light_bar(x, y)}


@pytest.fixture(autouse=True)
def card(recipe, guest, panel):
    """The framebuffer has a picture, which must return when a program ends."""
    guest.modprobe("ht0610-drm")
    panel.draw(PICTURE)


def first_id(listing, title):
    return re.search(rf"^{title}:\n.*\n(\d+)", listing, re.M)[1]


@follows("modetest", whole=False)
@pytest.mark.parametrize("interface", ["legacy", "atomic"])
def test_modetest(guest, start, panel, interface):
    listing = guest.run("modetest -M ht0610 -p").stdout
    plane = f"{first_id(listing, 'Planes')}@{first_id(listing, 'CRTCs')}:120x33"
    modetest = start((" -s", f" -a -P {plane} -s")) if interface == "atomic" else start()
    modetest.shows(BARS)

    modetest.keyboard.write("\n")
    assert modetest.ends() == 0
    wait_equal(panel.lit, PICTURE)


@follows("modetest", whole=False)
def test_modetest_flips_pages(start):
    modetest = start((" -s", " -v -s"))
    # The other page is dark grey.
    for picture in BARS, set(), BARS, set():
        modetest.shows(picture)

    def rates():
        return [float(rate) for rate in re.findall(r"freq: (.*)Hz", modetest.messages())]

    wait_for(lambda: len(rates()) >= 3, "180 flips", TIMEOUT_S)
    assert min(rates()) < 66


@follows("Weston")
@at(1, second=1)
def test_weston(start, panel, depth):
    weston = start(("--use-pixman", "--use-pixman --idle-time=0"))
    weston.shows(FIRST)

    assert weston.stop() == 0
    wait_equal(panel.lit, PICTURE)


@follows("Weston")
def test_weston_gives_way_to_another_console(guest, start, panel):
    guest.write("/dev/tty2", "\033[?25l\033[2J\033[Htty2")
    guest.run("chvt 2")
    panel.take_console()
    with panel.open() as file:
        file.fsync()
    text = panel.lit()
    assert text not in (set(), PICTURE)
    guest.run("chvt 1")

    weston = start()
    weston.shows(FIRST)
    guest.run("chvt 2")
    weston.shows(text)
    guest.run("chvt 1")
    weston.shows(FIRST)


@follows("Weston")
def test_weston_turns_the_display_off_when_idle(start, panel):
    panel.expect(display=True)
    weston = start(("--use-pixman", "--use-pixman --idle-time=3"))
    wait_for(lambda: not panel.chip.state()["display"], "the display to go off", TIMEOUT_S)

    assert weston.stop() == 0
    wait_equal(panel.lit, PICTURE)


@follows("Xorg with modesetting")
@at(1, second=1)
def test_xorg_modesetting(start, panel, depth):
    xorg = start()
    xorg.shows(FIRST)

    xorg.stop()
    assert "Server terminated successfully" in xorg.messages()
    wait_equal(panel.lit, PICTURE)


@follows("SDL 2")
@at(1, second=1)
def test_sdl(start, panel, depth):
    sdl = start()
    sdl.shows(FIRST)

    assert sdl.stop() == 0
    wait_equal(panel.lit, PICTURE)


@follows("Plymouth", "udev", "systemd", whole=False)
@pytest.mark.parametrize("device", ["card", "framebuffer"])
def test_plymouth(guest, start, panel, device):
    panel.set_depth(32)
    text = console_text(guest, panel)
    if device == "framebuffer":
        guest.rmmod("ht0610-drm")
    # As at boot, Plymouth takes the devices that udev has given to the seat.
    guest.run("rm -rf /run/udev && mkdir -p /run/plymouth")
    guest.spawn("exec /usr/lib/systemd/systemd-udevd")
    wait_for(lambda: guest.exists("/run/udev/control"), "udev to start")
    guest.run("/usr/bin/udevadm trigger --settle -c add -s drm -s graphics", timeout=TIMEOUT_S)

    plymouth = start(("plymouth show-splash", "plymouth show-splash && plymouth --wait"))
    plymouth.shows(FIRST)

    guest.run("plymouth quit")
    assert plymouth.ends() == 0
    wait_equal(panel.lit, text)
