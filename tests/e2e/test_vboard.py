# SPDX-License-Identifier: GPL-2.0-only
"""The virtual board itself: what other tests take for granted."""

import errno
import io
import os
import signal
import struct
import tarfile

import pytest

from vboard.host import SetupError
from vboard.wait import wait_equal

TIOCGPTN, TIOCSPTLCK = 0x80045430, 0x40045431
LED = """
    #include <dt-bindings/gpio/gpio.h>
    pins: pins { compatible = "sim,gpio"; label = "%s"; gpio-controller; #gpio-cells = <2>; };
    leds-%s {
        compatible = "gpio-leds";
        led { label = "%s"; gpios = <&pins 0 GPIO_ACTIVE_HIGH>; };
    };
"""


def led(name):
    return LED % (name, name, name)


def test_files(guest):
    content = bytes(range(256)) * 1000
    guest.put("/tmp/file", content)
    assert guest.read_bytes("/tmp/file") == content
    assert guest.stat("/tmp/file").st_size == 256000
    assert "file" in guest.listdir("/tmp")
    assert guest.glob("/tmp/fil?") == ["/tmp/file"]
    assert guest.readlink("/bin") == "usr/bin"
    assert guest.realpath("/bin/sh") == "/usr/bin/busybox"
    assert not guest.exists("/tmp/none")


def test_errors_carry_errno(guest):
    with pytest.raises(OSError) as error:
        guest.write("/dev/full", "x")
    assert (error.value.errno, error.value.filename) == (errno.ENOSPC, "/dev/full")
    for call in (guest.read, guest.listdir, guest.open, lambda path: guest.spawn([path])):
        with pytest.raises(FileNotFoundError):
            call("/none")


def test_open_file_and_mapping(guest):
    guest.put("/tmp/mapped", b"abcd")
    file = guest.open("/tmp/mapped")
    mapping = file.mmap(2 * guest.kernel.page_size)
    mapping.store(1, b"XY")
    assert file.lseek(1) == 1
    assert file.ioctl(0x541B, bytes(4)) == b"\3\0\0\0"     # FIONREAD
    assert file.poll()
    assert file.read(10) == b"XYd"
    assert file.write("e") == 1
    assert mapping.load(0, 5) == b"aXYde"
    with pytest.raises(OSError) as error:
        mapping.load(guest.kernel.page_size, 1)
    assert error.value.errno == errno.EFAULT


def test_commands(guest):
    done = guest.run("echo out; echo err >&2; exit 3", check=False)
    assert (done.returncode, done.stdout, done.stderr) == (3, "out\n", "err\n")
    sleeper = guest.spawn("echo ready; exec sleep 1000")
    wait_equal(sleeper.output, "ready\n")
    assert sleeper.poll() is None
    sleeper.signal(signal.SIGTERM)
    assert sleeper.wait().returncode == -signal.SIGTERM


def test_a_warning_is_a_complaint_until_claimed(guest):
    guest.write("/dev/kmsg", "<6>all is well\n")
    guest.write("/dev/kmsg", "<4>20 °C is too warm\n")
    assert guest.complaints() == ["kernel log: 20 °C is too warm"]
    with pytest.raises(AssertionError):
        guest.log.expect("is ", count=1)
    assert guest.complaints() == []


@pytest.mark.board(led("one"), led("two"))
def test_boards_share_no_labels(guest, boards):
    assert guest.listdir("/sys/class/leds") == ["one", "two"]
    boards[0].unplug()
    assert guest.listdir("/sys/class/leds") == ["two"]


@pytest.mark.parametrize("name", ["late"])
@pytest.mark.board(lambda name: led(name), plug=False)
def test_modules_load_by_alias(guest, board, name):
    assert not guest.exists(f"/sys/class/leds/{name}")
    if "leds_gpio" in guest.modules():
        guest.rmmod("leds-gpio")
    board.plug()
    assert "leds_gpio" in guest.modules()
    assert guest.exists(f"/sys/class/leds/{name}")


def test_suspend_is_real_and_the_agent_runs_on(guest):
    before = int(guest.read("/sys/power/suspend_stats/success"))
    with guest.suspended() as sleep:
        assert sleep.asleep()
    assert not sleep.asleep()
    assert int(guest.read("/sys/power/suspend_stats/success")) == before + 1


@pytest.mark.sanitizer
def test_allocations_can_fail(guest):
    path = "/sys/power/sync_on_suspend"
    with guest.open(path, os.O_WRONLY) as file:
        with pytest.raises(OSError) as error:
            file.write("0", fail_nth=1)
        assert error.value.errno == errno.ENOMEM and guest.agent.fault_injected
    assert guest.write(path, "0", fail_nth=1000) == 1
    assert not guest.agent.fault_injected


@pytest.mark.userland("fbset")
def test_debian_programs_run(guest):
    assert "Linux Frame Buffer Device Configuration" in guest.run("/bin/fbset -V", False).stdout


def test_a_pseudo_terminal_carries_text(guest):
    with guest.open("/dev/ptmx", os.O_RDWR | os.O_NOCTTY) as master:
        master.ioctl(TIOCSPTLCK, bytes(4))
        number, = struct.unpack("<I", master.ioctl(TIOCGPTN, bytes(4)))
        guest.run(f"printf hello > /dev/pts/{number}")
        assert master.poll(60) and master.read(10) == b"hello"


def test_shared_memory_has_its_place(guest):
    assert "tmpfs /dev/shm tmpfs rw" in guest.read("/proc/mounts")


def tar_file(folder, name, content):
    member = tarfile.TarInfo(name)
    member.size = len(content)
    with tarfile.open(folder / "files.tar", "w") as tar:
        tar.addfile(member, io.BytesIO(content))
    return folder / "files.tar"


def test_an_archive_needs_room_once_and_is_refused_without(guest, tmp_path):
    content = os.urandom(2 << 20)
    pages, free, size = map(int, guest.run("stat -f -c '%b %a %S' /").stdout.split())
    guest.run(f"mount -o remount,size={(pages - free) * size + (3 << 20)} /")
    try:
        guest.unpack(tar_file(tmp_path, "tmp/first", content))
        assert guest.read_bytes("/tmp/first") == content
        with pytest.raises(SetupError, match="take 2 MiB, and the guest has room for 0;.*--memory"):
            guest.unpack(tar_file(tmp_path, "tmp/second", content))
        assert not guest.exists("/tmp/second")
    finally:
        guest.run(f"mount -o remount,size={pages * size} / && rm -f /tmp/first")


def test_a_tar_that_gives_up_is_quoted(guest, tmp_path):
    with pytest.raises(SetupError, match="cannot unpack .*\n.*proc/none"):
        guest.unpack(tar_file(tmp_path, "proc/none", bytes(2 << 20)))
