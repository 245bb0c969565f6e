# SPDX-License-Identifier: GPL-2.0-only
"""Buses that are plugged without a device tree."""

import errno

import pytest
from vboard.guest import SIM
from vboard.model import Model


@pytest.mark.parametrize("bus, folder", [("i2c", "/sys/bus/i2c/devices/i2c-"),
                                         ("spi", "/sys/class/spi_master/spi"),
                                         ("gpio", "/dev/gpiochip")])
def test_plugs_again(guest, bus, folder):
    for _ in range(2):
        number = guest.plug_bus("lcd", bus, "ht16lk24")
        assert guest.exists(f"{folder}{number}") and guest.read(f"{SIM}/plug") == "lcd\n"
        guest.unplug("lcd")
        assert not guest.exists(f"{folder}{number}")


def test_properties_reach_the_model(guest):
    bus = guest.plug_bus("lcd", "i2c", "ht9b95b", vlcd_microvolt=5000000)
    guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", "ht9b95b 0x3e")
    guest.settle()
    assert Model(guest, "lcd")["vop_microvolt"] == 5000000


@pytest.mark.parametrize("words", [
    "lcd:i2c", ":i2c:ht9b92", "lcd:uart:ht0610", "lcd:gpio:ht9b92", "lcd:spi:ht9b92",
    "lcd:i2c:ht9b92:a", "lcd:i2c:ht9b92:a=b", 'lcd:i2c:ht9b92:a="b',
    'lcd:i2c:ht16c21:sim,vlcd-pin="loose"', "lcd:i2c:ht16c21:sim,vlcd-pin=1",
    "lcd:i2c:ht9b92" + ":a=1" * 7])
def test_bad_words_plug_nothing(guest, words):
    guest.log.allow("sim-(spi|gpio|i2c)")
    with pytest.raises(OSError) as caught:
        guest.write(f"{SIM}/plug", words)
    assert caught.value.errno == errno.EINVAL
    assert guest.read(f"{SIM}/plug") == ""
