# SPDX-License-Identifier: GPL-2.0-only
"""The models of the HT9B92 and HT9B95, driven through i2c-dev."""

import errno

import pytest
from model_buses import I2C, SUPPLIES, i2c_board, kinds, recorded, subset, wait_out_reset

from vboard.model import Model

HT9B92 = i2c_board("ht9b92")
HT9B95B = i2c_board("ht9b95b")


@pytest.mark.board(HT9B92)
def test_teatime_firmware_shows_hel0(guest):
    lcd = I2C(guest)
    assert not lcd.glass().on and 0 not in lcd.ram()
    lcd.send("48 F5 85 97 67")
    # On the GDC04212: 0, L, E and H from SEG0 up, as d c b a and P e g f
    assert lcd.glass().columns[:8] == (0xF, 0xA, 0x1, 0xA, 0x9, 0xE, 0x6, 0xE)
    assert lcd.glass().garbage
    subset(lcd.state(), bytes=6, transfers=1, garbage_shown=1)


@pytest.mark.board(HT9B92)
def test_rohm_and_featherwing_sequences(guest):
    lcd = I2C(guest)
    lcd.send("EA C0 00 80" + " 00" * 16 + " 01")
    wait_out_reset()
    lcd.send("E8 BF F0 FC C8")
    assert lcd.glass().lit == {(0, 0), (35, 3)}
    subset(lcd.state(), frame_rate_hz=53, waveform="b", drive_current="high", garbage_shown=0)
    lcd.send("E8 C0")
    assert [frame.on for frame in lcd.history()] == [False, True, False]
    assert recorded(guest) == ["unspecified: C0 follows a reset in its transfer",
                               "unspecified: more than three commands in a transfer"]

    lcd.send("3C", "48", "00 00 00 00 00 00 42")
    assert lcd.glass().lit == {(10, 1), (11, 2), (35, 3)}
    subset(lcd.state(), frame_rate_hz=53, waveform="b", drive_current="low2", bias=3)


@pytest.mark.board(i2c_board("ht9b92", "sim,vdd-microvolt = <2900000>;"))
def test_ht9b92_commands_and_breaches(guest):
    lcd = I2C(guest)
    lcd.send("00" + " 00" * 18, "CC F1 2A", "1F 81 24")
    assert lcd.glass().lit == {(31, 0), (32, 3), (33, 2), (34, 1)}
    subset(lcd.state(), bias=2, blink_ms=2000, frame_rate_hz=71, drive_current="normal")
    lcd.send("7E")
    assert lcd.glass().columns == (0xF,) * 36
    lcd.send("7D")
    assert lcd.glass().on and not lcd.glass().lit
    lcd.send("7C", "40")

    for transfer, kind in [("1F 00 00 00", "wrap"), ("60", "opcode"), ("78", "opcode"),
                           ("23", "voltage"), ("7E", "unspecified"), ("E9 48", "order"),
                           ("6B", "unspecified")]:
        lcd.send(transfer)
        assert kinds(guest) == [kind], transfer
    subset(lcd.state(), display=False, bias=3, blink_ms=0, external_clock=False, resets=1)

    wait_out_reset()
    with pytest.raises(OSError) as refusal:
        lcd.file.read(1)
    assert refusal.value.errno == errno.ENXIO
    lcd.control("ack-reads 1")
    assert lcd.file.read(1) == b"\xff"

    lcd.stretch(1000000)
    lcd.send("6A", "40")
    assert kinds(guest) == ["timing"]


@pytest.mark.board(i2c_board("bu9796", "sim,vdd-microvolt = <2900000>;"))
def test_bu9796(guest):
    lcd = I2C(guest)
    lcd.send("EA C0 00 80" + " 00" * 8 + " 01", "E8 BF F0 FC C8")
    assert lcd.glass().lit == {(0, 0), (19, 3)} and not recorded(guest)
    lcd.send("13 24")
    assert lcd.glass().lit == {(19, 2), (0, 1)}
    lcd.send("14 10")
    assert lcd.glass().lit == {(19, 2), (0, 3)}
    assert recorded(guest) == ["wrap: a write runs on from 13 to 00", "address: 14 is past 13"]


@pytest.mark.parametrize("chip, seg", [("ht9b92", 2), ("bu9792", 34)])
def test_only_the_twin_has_address_bit_5(guest, chip, seg):
    guest.plug_bus("lcd", "i2c", chip)
    lcd = I2C(guest)
    lcd.send("00" + " 00" * 18, "EC C8 02 80")
    assert lcd.glass().lit == {(seg, 0)}


@pytest.mark.board(SUPPLIES + i2c_board("ht9b92", "sim,clock = <&clock>;"))
def test_external_clock(guest):
    lcd, clock = I2C(guest), Model(guest, "clock")
    clock.control("on")
    lcd.send("E9 48")
    assert lcd["on"] and not kinds(guest)
    clock.control("off")
    assert not lcd["on"] and kinds(guest) == ["order"]


@pytest.mark.board(HT9B95B)
def test_ubibot_firmware_blanks_quarter_duty(guest):
    lcd = I2C(guest)
    lcd.send("F6")
    wait_out_reset()
    lcd.send("FD", "C0", "E2", "F8", "F5", *(f"{address:02X} 00" for address in range(0x16)))
    subset(lcd.state(), on=True, duty=4, bias=3, glass=[0] * 43, garbage=False, waveform="b")

    lcd.send("00 81", "15 1F")
    assert lcd.glass().lit == {(0, 0), (1, 3), (42, 3)}
    assert lcd.fetch("14", 2) == "00 1F"
    assert (lcd.fetch("27", 1), lcd.fetch("28", 1)) == ("40", "2C")
    for transfer, kind in [("16 00", "address"), ("15 00 00", "wrap"), ("27 00", "address"),
                           ("FE", "opcode"), ("C5", "voltage")]:
        lcd.send(transfer)
        assert kinds(guest) == [kind], transfer


@pytest.mark.board(i2c_board("ht9b95a"))
def test_ht9b95a(guest):
    lcd = I2C(guest)
    lcd.send("00 80" + " 00" * 33 + " 01", "EF 71")
    assert lcd.glass().lit == {(0, 0), (34, 7)}
    subset(lcd.state(), duty=8, bias=4, frame_rate_hz=50, drive_current="high", waveform="a")
    assert lcd.fetch("24", 1) == "F4"

    lcd.send("FC", "25")
    lcd.fetch("22", 2)
    lcd.fetch("23", 2)
    lcd.file.read(1)
    assert kinds(guest) == ["opcode", "address", "wrap", "unspecified", "unspecified"]


@pytest.mark.board(*(i2c_board("ht9b95g", f"sim,vlcd-microvolt = <{mv}000>;", f"lcd{mv}")
                     for mv in (5000, 3300, 3000)))
def test_ht9b95_allowed_voltages(guest):
    for millivolt, allowed in [(5000, range(5, 31)), (3300, range(7, 10)), (3000, [])]:
        I2C(guest, name=f"lcd{millivolt}").send(bytes(range(0xC0, 0xE0)).hex())
        refused = {int(record.split()[3]) for record in recorded(guest)}
        assert set(range(32)) - refused == {0, *allowed}
