# SPDX-License-Identifier: GPL-2.0-only
"""Debian's kernel for PCs, which has no device tree."""

import os
import stat

import pytest
from attachkit import LIT_1234, TABLES
from vboard import kernels, tool
from vboard.agent import AMD64_SYS, Sys
from vboard.machine import Machine
from vboard.model import Model

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pc():
    with Machine(kernels.stock("6.12", "amd64")) as guest:
        guest.log.clear()
        yield guest


@pytest.fixture
def guest(pc):
    """The module's one guest, tidied and checked after each test."""
    yield pc
    pc.tidy()
    complaints = pc.complaints()
    pc.log.forget_seen()
    pc.records.forget_seen()
    assert complaints == []


def test_there_is_no_device_tree(guest):
    assert guest.run("uname -m").stdout == "x86_64\n"
    assert "device-tree" not in guest.listdir("/proc")
    assert "\n# CONFIG_OF is not set\n" in (guest.kernel.headers / ".config").read_text()


def test_new_device_lights_a_pixel(guest):
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", "ht9b92 0x3e")
    guest.settle()
    guest.write("/sys/class/seglcd/seglcd0/pixel", "6 3 1")
    assert Model(guest, "lcd").glass().lit == {(6, 3)}


def test_spi_bus(guest):
    bus = guest.plug_bus("lcd", "spi", "ht16lk24")
    assert guest.exists(f"/sys/class/spi_master/spi{bus}")


def test_system_calls(guest):
    assert set(AMD64_SYS) == set(Sys)
    guest.put("/tmp/file", "abcd", 0o600)
    status = guest.stat("/tmp/file")
    assert (status.st_mode, status.st_nlink, status.st_size) == (stat.S_IFREG | 0o600, 1, 4)
    with guest.open("/tmp/file") as file, file.mmap(4) as mapping:
        file.write("x")
        file.fsync()
        mapping.store(3, b"y")
        file.lseek(-4, os.SEEK_END)
        assert file.ioctl(0x541b, bytes(4)) == b"\4\0\0\0"  # FIONREAD
        assert file.read(9) == b"xbcy"
    assert guest.readlink("/bin") == "usr/bin"
    assert 0 < guest.now() <= float(guest.read("/proc/uptime").split()[0]) + 1
    guest.spawn("sleep 1000").close()
    guest.modprobe("configfs")
    guest.modprobe("i2c-dev")
    guest.rmmod("i2c-dev")
    assert "i2c_dev" not in guest.modules()


def test_debian_package(guest):
    guest.install("evtest")
    assert "evtest" in guest.run(["/usr/bin/evtest", "--version"]).stdout


@pytest.mark.parametrize("kind, chip", [("i2c", "ht9b92"), ("spi", "ht16lk24")])
def test_from_a_pin_table_to_lit_pixels(guest, kind, chip):
    tool.install(guest)
    bus = guest.plug_bus("lcd", kind, chip)
    guest.put("/tmp/front.csv", (TABLES / "gdc04212.csv").read_bytes())
    guest.run(f"seglcd attach front --chip {chip} --{kind} {bus} --glass /tmp/front.csv")
    guest.run("seglcd show front 12:3.4")
    assert Model(guest, "lcd").glass().lit == LIT_1234
    guest.run("seglcd detach")
