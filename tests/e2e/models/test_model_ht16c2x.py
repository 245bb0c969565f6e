# SPDX-License-Identifier: GPL-2.0-only
"""The models of the HT16C21, HT16C23 and HT16C24, driven through i2c-dev."""

import pytest
from model_buses import I2C, SUPPLIES, i2c_board, kinds, recorded, subset

from vboard.model import Model

ADDRESSES = {"ht16c21": 0x38, "ht16c23": 0x3E, "ht16c24": 0x3D}


def plug(guest, chip, **properties):
    guest.plug_bus("lcd", "i2c", chip, **properties)
    return I2C(guest, ADDRESSES[chip])


@pytest.mark.parametrize("chip, drive, last, first_pixel, last_pixel", [
    ("ht16c21", "00", 0x09, (0, 0), (19, 3)), ("ht16c21", "0E", 0x0F, (4, 0), (19, 7)),
    ("ht16c23", "00", 0x1B, (0, 0), (55, 3)), ("ht16c23", "02", 0x33, (4, 0), (55, 7)),
    ("ht16c24", "00", 0x23, (0, 0), (71, 3)), ("ht16c24", "02", 0x43, (4, 0), (71, 7)),
    ("ht16c24", "08", 0x77, (12, 0), (71, 15))])
def test_ram(guest, chip, drive, last, first_pixel, last_pixel):
    lcd = plug(guest, chip, vlcd_pin="open")
    assert 0 not in lcd.ram()
    lcd.send(f"82 {drive}", "80 00 01" + " 00" * (last - 1) + " 80", "84 03")
    assert lcd.glass().lit == {first_pixel, last_pixel} and not lcd["garbage"]
    lcd.send("8A 10")
    assert lcd.glass().lit == {first_pixel} and not recorded(guest)

    assert lcd.fetch(f"80 {last:02X}", 2) == "80 01"
    lcd.send(f"80 {last:02X} 00 00", f"80 {last + 1:02X} 00")
    assert kinds(guest) == ["wrap", "wrap", "address"]


def test_settings_and_breaches(guest):
    lcd = plug(guest, "ht16c24", vlcd_pin="segment", vdd_microvolt=5000000)
    subset(lcd.state(), duty=4, bias=3, display=False, oscillator=False, frame_rate_hz=80,
           blink_ms=0, iva=0x30, vop_microvolt=5000000)
    for transfer, expected in [
            ("84 01", dict(on=False, oscillator=False)), ("84 02", dict(on=False, oscillator=True)),
            ("84 03", dict(on=True)), ("86 01", dict(frame_rate_hz=160)),
            ("88 01", dict(blink_ms=500)), ("88 03", dict(blink_ms=2000)),
            ("82 03", dict(duty=8, bias=4)), ("82 04", dict(duty=4, bias=5))]:
        lcd.send(transfer)
        subset(lcd.state(), **expected)
    for drive, iva, ratio in [("00", "31", 0.944), ("00", "3F", 0.529), ("01", "38", 0.738),
                              ("04", "3F", 0.652), ("04", "2F", 1)]:
        lcd.send(f"82 {drive}", f"8A {iva}")
        assert lcd["vop_microvolt"] == pytest.approx(5000000 * ratio, abs=2500)

    lcd.send("81 00", "8C 00", "7E", "84", "86 00 88 00", "80 00 00")
    lcd.file.read(1)
    assert recorded(guest) == [
        "opcode: 81 is undefined", "opcode: 8C is undefined", "opcode: 7E is undefined",
        "opcode: 84 is incomplete", "unspecified: 88 follows a whole command in its transfer",
        "unspecified: a read with no address before it"]
    lcd.fail(after_bytes=1)
    with pytest.raises(OSError):
        lcd.send("84 00")
    subset(lcd.state(), on=True, blink_ms=2000)


@pytest.mark.parametrize("wiring, suitable, fed_by_00", [
    ("supply", [0x00], True), ("resistor", range(0x01, 0x10), True),
    ("segment", range(0x20, 0x40), False), ("open", range(0x10, 0x40), False)])
def test_the_vlcd_pin(guest, wiring, suitable, fed_by_00):
    lcd = plug(guest, "ht16c21", vlcd_pin=wiring)
    lcd.send("84 03")
    assert kinds(guest) == ([] if 0x30 in suitable else ["voltage"])
    lcd.send(*(f"8A {value:02X}" for value in reversed(range(0x40))))
    refused = {int(record.split()[2], 16) for record in recorded(guest)}
    assert set(range(0x40)) - refused == set(suitable)
    assert lcd["on"] == fed_by_00


def test_only_setting_everything_mends_a_failed_reset(guest):
    lcd = plug(guest, "ht16c21")
    everything = ["82 00", "86 00", "8A 00", "88 00", "84 03"]
    lcd.upset("por")
    subset(lcd.state(), on=True, duty=8, bias=4, frame_rate_hz=160, blink_ms=2000, iva=0x0F)
    for left_out in everything:
        lcd.brownout()
        lcd.send(*(transfer for transfer in everything if transfer != left_out), "80 10")
    assert not lcd["resets"] and not recorded(guest)

    lcd.brownout()
    lcd.send(*everything, "80 10")
    assert lcd["resets"] == 1 and kinds(guest) == ["address"]


@pytest.mark.board(SUPPLIES + i2c_board("ht16c23", "sim,vdd = <&vdd>;"))
def test_power_up(guest):
    lcd, vdd = I2C(guest), Model(guest, "vdd")
    lcd.stretch(10 ** 6)
    for level in "on", "off", "on":
        vdd.control(level)
    lcd.send("8A 00", "84 03")
    assert kinds(guest) == ["timing", "timing", "unspecified"]
