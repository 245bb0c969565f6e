# SPDX-License-Identifier: GPL-2.0-only
"""A saved display comes back in the next boot, under Debian's udev with and without systemd."""

from contextlib import contextmanager

import pytest
from attach import cp2112
from attachkit import LIT_1234
from segkit.display import labels
from vboard import kernels, tool
from vboard.machine import Machine
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

pytestmark = pytest.mark.slow

BOARDS = {name: f'{name} {{ compatible = "sim,{bus}"; sim,chip = "{chip}"; }};'
          for name, bus, chip in [("lcd", "i2c", "ht9b92"), ("other", "i2c", "ht9b92"),
                                  ("desk", "spi", "ht16lk24"), ("pins", "gpio", "ht1621")]}
PATIENCE_S = 600


@contextmanager
def boot(*boards):
    with Machine(kernels.get("6.12"), BOARDS) as guest:
        tool.install(guest)
        guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\n")
        guest.put("/etc/group", "root:x:0:\nvideo:x:44:\ninput:x:102:\n")
        for board in boards:
            guest.plug(board)
        yield guest


@pytest.fixture(scope="module")
def disk():
    """The files that the first boot has saved."""
    with boot("lcd", "desk", "pins") as guest:
        for words in (f"front --chip ht9b92 --i2c {Model(guest, 'lcd')['bus']}",
                      f"my-desk --chip ht16lk24 --spi {Model(guest, 'desk')['bus']}",
                      "meter --chip ht1621 --gpios pins:0,1,2"):
            guest.run(f"seglcd attach {words} --glass gdc04212 --message 12:3.4 --save")
        return {path: guest.read_bytes(path) for path in guest.glob("/etc/seglcd/*")}


def mount(guest, disk):
    guest.run("mkdir /etc/seglcd")
    for path, content in disk.items():
        guest.put(path, content)


def await_displays(guest):
    for model in "lcd", "desk", "pins":
        wait_equal(lambda: Model(guest, model).glass().lit, LIT_1234, timeout=PATIENCE_S)
    wait_equal(lambda: guest.glob("/dev/display/by-label/*"),
               [f"/dev/display/by-label/{name}" for name in ("front", "meter", "my-desk")],
               timeout=PATIENCE_S)


def replug_under_another_number(guest):
    for board, label, stranger in [("lcd", "front", ("stranger", "i2c", "ht9b92")),
                                   ("pins", "meter", ("expander", "gpio", "ht1621"))]:
        before = Model(guest, board)["bus"]
        guest.unplug(board)
        assert label not in labels(guest)
        guest.plug_bus(*stranger)
        guest.plug(board)
        assert Model(guest, board)["bus"] != before


def test_back_after_a_reboot_and_a_replug_under_udev(disk):
    with boot("other", "lcd", "desk", "pins") as guest:
        mount(guest, disk)
        guest.install("udev")
        guest.spawn("exec /usr/lib/systemd/systemd-udevd")
        wait_for(lambda: guest.exists("/run/udev/control"), "udev to start")
        guest.run("udevadm trigger --action=add -s i2c -s spi_master -s gpio")
        await_displays(guest)
        assert "systemd" in guest.run("udevadm info -q property /dev/seglcd0 | grep TAGS").stdout
        replug_under_another_number(guest)
        await_displays(guest)
        # On a busy host the daemon can hang up on the first call.
        guest.run(" || ".join([f"udevadm settle --timeout={PATIENCE_S}"] * 2), timeout=PATIENCE_S)
        assert Model(guest, "other").trace() + Model(guest, "stranger").trace() == []

        with cp2112.plugged(guest, Model(guest, "other")["bus"]) as first:
            guest.run(f"seglcd attach usb --chip ht9b92 --i2c {first} --glass gdc04212 "
                      "--message 12:3.4 --save")
        Model(guest, "other").brownout()
        guest.plug_bus("squatter", "i2c", "ht9b92")
        with cp2112.plugged(guest, Model(guest, "other")["bus"]) as second:
            assert second != first
            wait_equal(lambda: Model(guest, "other").glass().lit, LIT_1234, timeout=PATIENCE_S)


def test_back_after_a_reboot_under_systemd_and_the_clock_follows(disk):
    with boot("other", "lcd", "desk", "pins") as guest:
        mount(guest, disk)
        guest.install("udev", "systemd")
        guest.put("/etc/machine-id", "1" * 32 + "\n")
        init = guest.spawn("exec unshare --pid --fork --mount-proc /usr/lib/systemd/systemd "
                           "--unit=basic.target systemd.default_timeout_start_sec=0")
        await_displays(guest)
        pid = guest.read(f"/proc/{init.pid}/task/{init.pid}/children").strip()
        inside = ["nsenter", "-m", "-p", "-t", pid, "/usr/bin/systemctl"]
        done = guest.run([*inside, "is-enabled", "seglcd-clock@front"], check=False)
        assert done.stdout == "disabled\n", done.stderr
        guest.run([*inside, "enable", "--now", "seglcd-clock@front", r"seglcd-clock@my\x2ddesk"],
                  timeout=PATIENCE_S)
        for model in "lcd", "desk":
            wait_for(lambda: Model(guest, model).glass().lit not in (LIT_1234, set()), "the time",
                     PATIENCE_S)
        replug_under_another_number(guest)
        wait_for(lambda: Model(guest, "lcd").glass().lit not in (LIT_1234, set()) and
                 "front" in labels(guest), "the time again", PATIENCE_S)
        assert Model(guest, "other").trace() + Model(guest, "stranger").trace() == []
