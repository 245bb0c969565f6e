# SPDX-License-Identifier: GPL-2.0-only
"""Our udev rules, under Debian's own udev and its rules."""

import posixpath

import pytest
from attachkit import LIT_1234
from segkit import shipped
from segkit.board import fragment
from segkit.display import Display
from vboard import cache, host
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.userland("udev")]

VIDEO, INPUT = 44, 102
UDEV = "/usr/lib/udev"
KEYPAD = "keypad,num-rows = <1>; keypad,num-columns = <1>; linux,keymap = <2>;"
LEDS = "leds { #address-cells = <1>; #size-cells = <0>; led@0 { reg = <0>; }; };"
DATA = ", ".join(f"<&pins {n} 0>" for n in range(8))
PANEL = f"""
    pins: panel {{ compatible = "sim,gpio"; sim,chip = "ht0610"; gpio-controller;
                   #gpio-cells = <2>; }};
    matrix {{
        compatible = "holtek,ht0610"; label = "side";
        data-gpios = {DATA}; strobe-gpios = <&pins 8 0>; dc-gpios = <&pins 9 0>;
        icons {{ #address-cells = <1>; #size-cells = <0>; icon@0 {{ reg = <0>; }}; }};
    }};
    other: pins {{ compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>; }};
    lamps {{ compatible = "gpio-leds"; lamp {{ label = "not-ours"; gpios = <&other 0 0>; }}; }};
"""


def insist(words):
    """On a busy host the daemon now and then drops a request."""
    return " || ".join([f"/usr/bin/udevadm {words}"] * 2)


@pytest.fixture
def udev(guest):
    """Start the daemon, and return a function that waits until it is idle."""
    guest.put("/etc/group", f"root:x:0:\nvideo:x:{VIDEO}:\ninput:x:{INPUT}:\nusers:x:100:\n")
    guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\n" + "".join(
        f"{name}:x:{1000 + gid}:{gid}::/:/bin/sh\n"
        for name, gid in (("viewer", VIDEO), ("typist", INPUT), ("stranger", 100))))
    source = cache.ROOT / "packaging"
    guest.put(f"{UDEV}/rules.d/60-holtek-lcd.rules", host.run(source / "from-chips", "udev-rules"))
    guest.put(f"{UDEV}/holtek-lcd-access", (source / "holtek-lcd-access").read_text(), 0o755)
    daemon = guest.spawn("SYSTEMD_LOG_TARGET=console exec /usr/lib/systemd/systemd-udevd")
    wait_for(lambda: guest.exists("/run/udev/control"), "udev to start")
    yield lambda: guest.run(insist("settle --timeout=300"), timeout=400)
    guest.run(["kill", str(daemon.pid)])
    done = daemon.wait()
    guest.run("rm -rf /run/udev")
    assert "holtek" not in done.stdout + done.stderr


def access(guest, path):
    status = guest.stat(path)
    return status.st_gid, status.st_mode & 0o777


def writable(guest, *folders):
    """Return the group and mode of each attribute that can be written at all."""
    paths = guest.run(["find", *folders, "-maxdepth", "1", "-type", "f", "-perm", "-200"]).stdout
    return {path: access(guest, path) for path in paths.split("\n")[:-1]}


def allowed(guest, user, command):
    done = guest.run(["su", user, "-c", command], check=False)
    assert not done.returncode or "Permission denied" in done.stderr, done.stderr
    return not done.returncode


@pytest.mark.board(
    fragment("ht9b92", shipped.FEATHERWING, 'label = "front door";', labelled=False),
    fragment("ht16lk24", None, KEYPAD, name="desk", nodes=LEDS),
    fragment("ht16lk24", None, KEYPAD, name="plain", bus="spi", labelled=False),
    PANEL, plug=False)
def test_names_and_access(guest, boards, udev):
    for board in boards:
        board.plug()
    udev()
    front = Display(guest, glass=shipped.FEATHERWING, label="front door")
    desk = Display(guest, "desk")
    plain = f"spi{Model(guest, 'plain')['bus']}.0"
    panel = guest.realpath("/sys/class/graphics/fb0/device")

    names = "/dev/display/by-label"
    assert guest.listdir(names) == ["desk", "front_door", "side", plain]
    assert guest.realpath(f"{names}/front_door") == front.dev
    assert guest.realpath(f"{names}/desk") == desk.dev
    assert guest.realpath(f"{names}/side") == "/dev/fb0"
    assert {access(guest, path) for path in guest.glob(f"{names}/*")} == {(VIDEO, 0o660)}
    assert guest.listdir("/dev/input/by-label") == ["desk", plain]
    event, = guest.glob(f"{desk.device}/input/input*/event*")
    assert guest.realpath("/dev/input/by-label/desk") == f"/dev/input/{posixpath.basename(event)}"
    assert access(guest, "/dev/input/by-label/desk") == (INPUT, 0o660)
    assert access(guest, f"{posixpath.dirname(event)}/inhibited") == (INPUT, 0o660)

    leds = [f"{path}/" for path in guest.glob("/sys/class/leds/*") if "not-ours" not in path]
    assert len(leds) == 7 + 1 + 1
    found = writable(guest, f"{front.path}/", f"{front.path}/line0", f"{desk.path}/", panel, *leds)
    assert {f"{front.path}/line0/message", f"{front.path}/pixel", f"{panel}/contrast"} < set(found)
    for path, (group, mode) in found.items():
        if posixpath.basename(path) in ("uevent", "driver_override"):
            assert (group, mode) == (0, 0o644), path
        else:
            assert group == VIDEO and mode in (0o660, 0o220), path
    assert access(guest, "/sys/class/graphics/fb0/blank") == (VIDEO, 0o660)
    assert set(writable(guest, "/sys/class/leds/not-ours/").values()) == {(0, 0o644)}

    guest.modprobe("ledtrig-timer")
    battery = front.led("battery")
    assert allowed(guest, "viewer",
                   f"echo 42 >{names}/front_door && echo timer >'{battery}/trigger'")
    assert front.text().strip() == "42"
    wait_equal(lambda: guest.exists(f"{battery}/delay_on") and access(guest, f"{battery}/delay_on"),
               (VIDEO, 0o660))
    assert not allowed(guest, "stranger", f"echo 1 >{names}/front_door")
    assert not allowed(guest, "typist", f"echo 1 >{front.path}/line0/message")
    assert allowed(guest, "typist", "true </dev/input/by-label/desk")
    assert not allowed(guest, "viewer", "true </dev/input/by-label/desk")

    for board in boards:
        board.unplug()
    udev()
    assert guest.glob("/dev/display/*/*") + guest.glob("/dev/input/by-label/*") == []


@pytest.mark.parametrize("chip", ["ht1621", "ht16c24"])
@pytest.mark.board(lambda chip: fragment(chip, shipped.PDC_6X1), plug=False)
def test_icons_of_the_siblings(guest, board, udev, chip):
    board.plug()
    udev()
    assert access(guest, "/sys/class/leds/lcd:battery/brightness") == (VIDEO, 0o660)


@pytest.mark.board(PANEL)
def test_name_and_access_of_a_card(guest, udev):
    guest.modprobe("ht0610-drm")
    udev()
    assert guest.realpath("/dev/dri/by-label/side") == "/dev/dri/card0"
    assert access(guest, "/dev/dri/card0") == (VIDEO, 0o660)
    guest.rmmod("ht0610-drm")
    udev()
    assert guest.glob("/dev/dri/by-label/*") == []


def test_attach_waits_until_the_group_may_write(guest, seglcd, udev):
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    # This udev is so slow that it does nothing until it is waited for.
    guest.run(f"{insist('control --stop-exec-queue')}; mkdir -p /tmp/bin")
    guest.put("/tmp/bin/udevadm", f"#!/bin/sh\n{insist('control --start-exec-queue')}\n"
              'exec /usr/bin/udevadm "$@" --timeout=300\n', 0o755)
    guest.run(f"PATH=/tmp/bin:$PATH seglcd attach front --chip ht9b92 --i2c {bus} --glass gdc04212")
    assert allowed(guest, "viewer", "seglcd show front 12:3.4")
    assert Model(guest, "lcd").glass().lit == LIT_1234
    seglcd("detach")
