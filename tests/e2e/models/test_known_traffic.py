# SPDX-License-Identifier: GPL-2.0-only
"""The models on traffic that others wrote for real chips. Each case names its project on GitHub."""

from pathlib import Path

import pytest
from model_buses import I2C, ThreeWire, recorded, subset, wait_out_reset
from segkit.shipped import PDC_6X1

# "123456" on the PDC-6X1, by the font of valerionew/ht1621-7-seg and of chicory-ru/PDC-6X1_HT1621
ONE_TO_SIX = "5F 5B 63 7A 3E 60"
# Some firmware lights the glass a moment before it says how to drive it.
EARLY = ["unspecified: display on before bias and duty are set"]


def start(guest, chip, before, cleared, after):
    """Send commands, then that many nibbles of zeros, then more commands."""
    guest.plug_bus("lcd", "gpio", chip)
    lcd = ThreeWire(guest)
    lcd.commands(before)
    if cleared:
        lcd.write(0, "0" * cleared)
    lcd.commands(after)
    return lcd


@pytest.mark.parametrize("before, cleared, after, burst, records", [
    pytest.param("29 18 00 05 01 03", 0, "", False, [], id="valerionew/ht1621-7-seg"),
    pytest.param("18 29 01", 12, "03", True, [], id="rm-hull/luma.lcd"),
    pytest.param("01 03 29 04 05 08 80", 32, "", True, EARLY, id="esphome/esphome"),
    pytest.param("01 03", 32, "29", True, EARLY, id="a published trace")])
def test_ht1621(guest, before, cleared, after, burst, records):
    lcd = start(guest, "ht1621", before, cleared, after)
    for n, data in enumerate([ONE_TO_SIX] if burst else ONE_TO_SIX.split()):
        lcd.write(2 * n, data)
    assert PDC_6X1.read(lcd.glass().lit) == "123456"
    subset(lcd.state(), duty=4, bias=3, garbage=cleared < 32)
    assert recorded(guest) == records


@pytest.mark.parametrize("before, cleared, after", [
    pytest.param("01", 64, "03", id="road-t/DM8BA10"),
    pytest.param("01 18 02", 64, "03", id="MartyMacGyver/LCD_HT1622_16SegLcd"),
    pytest.param("01 03 E3", 0, "", id="petrkr/SegLCDLib")])
def test_ht1622(guest, before, cleared, after):
    lcd = start(guest, "ht1622", before, cleared, after)
    assert lcd["on"] and bool(lcd.glass().lit) == (not cleared)


def test_vk2c21_of_armbian(guest):
    """armbian/build, for the Mekotronics R58X-Pro"""
    guest.plug_bus("lcd", "i2c", "ht16c21", vlcd_pin="resistor")
    lcd = I2C(guest, 0x38)
    lcd.send("82 00", "84 03", "86 00", "88 00", "8A 0F", "80 00" + " 00" * 10)
    subset(lcd.state(), on=True, glass=[0] * 20, duty=4, bias=3, num_segs=19, resets=1)
    assert recorded(guest) == ['voltage: at display on, 8A 30 does not suit the wiring "resistor"']


def test_ht16c21_of_wifi_disp(guest):
    """lshw/wifi_disp, which keeps its state in the chip's RAM"""
    guest.plug_bus("lcd", "i2c", "ht16c21", vlcd_pin="segment")
    lcd = I2C(guest, 0x38)
    assert bytes.fromhex(lcd.fetch("80 00", 10)) == lcd.ram()[:10]
    lcd.send("84 03", "8A 31", "82 00")
    subset(lcd.state(), on=True, duty=4, bias=3, num_segs=20)


def test_ht16c24_with_16_commons(guest):
    """From a public project that reports its glass working"""
    guest.plug_bus("lcd", "i2c", "ht16c24")
    lcd = I2C(guest, 0x3D)
    lcd.send("82 0A", "8A 00", "86 00", "88 00", "80 00" + " 00" * 120, "84 03")
    subset(lcd.state(), on=True, glass=[0] * 72, duty=16, bias=3, garbage_shown=0)


@pytest.mark.parametrize("chip, records", [
    ("bu9792", []),
    # Holtek promises less than ROHM, and our driver keeps within that.
    ("ht9b92", ["unspecified: BE follows a reset in its transfer",
                "unspecified: more than three commands in a transfer"])])
def test_cgdk2_capture(guest, chip, records):
    lines = Path(__file__).with_name("cgdk2.txt").read_text().splitlines()
    transfers = [line.split(" ", 1)[1] for line in lines if line[:1].isdigit()]
    guest.plug_bus("lcd", "i2c", chip)
    lcd = I2C(guest)
    # The firmware goes on 0.3 ms after its reset. No replay is that quick, so time is stretched.
    lcd.stretch(10 ** 6 if chip == "bu9792" else 1)
    lcd.send(transfers[0])
    wait_out_reset()
    lcd.send(*transfers[1:])

    assert recorded(guest) == records
    assert lcd.ram() == bytes.fromhex("DF FF EE BF DB FD FA FF 00 FF FF 70 00 00 00 00 00 00")
    assert lcd.glass().columns[:4] == (0xB, 0xF, 0xF, 0xF)
    # The blank glass, then eight readings
    subset(lcd.state(), on=True, frames=9, garbage_shown=0, frame_rate_hz=53, waveform="b")
