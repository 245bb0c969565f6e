# SPDX-License-Identifier: GPL-2.0-only
"""The model of the HT16LK24, through i2c-dev, spidev and spi-gpio."""

import pytest
from model_buses import I2C, SPI, i2c_board, kinds, recorded, wait_out_reset

from vboard.model import Model

ON_I2C = i2c_board("ht16lk24", "sim,vlcd-microvolt = <5000000>;"
                   "gpio-controller; #gpio-cells = <2>;")
NO_KEYS = "00 00 00 00 00 00 00 00"
SPI_3WIRE = 0x10
CSB, CLK, DIO = 2, 4, 8


def spidev(properties=""):
    return f"""
        #address-cells = <1>; #size-cells = <0>;
        device@0 {{
            compatible = "rohm,dh2228fv"; reg = <0>; spi-max-frequency = <8000000>;
            spi-cpol; spi-cpha; {properties}
        }};"""


ON_SPI = f'lcd {{ compatible = "sim,spi"; sim,chip = "ht16lk24"; sim,three-wire; {spidev()} }};'
ON_PINS = """pins: lcd {
    compatible = "sim,gpio"; sim,chip = "ht16lk24"; gpio-controller; #gpio-cells = <2>;
};"""


def on_spi_gpio(wires):
    return ON_PINS + f"""spi {{
        compatible = "spi-gpio"; num-chipselects = <1>;
        cs-gpios = <&pins 1 1>; sck-gpios = <&pins 2 0>; mosi-gpios = <&pins 3 0>;
        {"miso-gpios = <&pins 4 0>;" if wires == 4 else ""}
        {spidev("spi-3wire;" if wires == 3 else "")}
    }};"""


def after_ms(lcd, ms):
    until = lcd["time_ns"] + ms * 1000000
    return lcd.wait(lambda state: state["time_ns"] > until)


def keypad(guest):
    """A 4 x 4 matrix on K4 to K7, scanned every 4 ms."""
    lcd = I2C(guest, 0x3D)
    lcd.send("8E 00 84", "90 00", "84 02")
    return lcd


def keys_seen(lcd, *keys):
    lcd.tap(*keys, ms=12)
    lcd.wait_for(keys_pending=0)
    return lcd.fetch("C0 00", 8)


@pytest.mark.board(ON_I2C)
def test_glass_and_settings(guest):
    lcd = I2C(guest, 0x3D)
    lcd.send("80 00 81" + " 00" * 32 + " F2", "84 03")
    assert lcd.glass().lit == {(0, 0), (1, 3), (66, 1)}
    lcd.send("82 11")
    assert lcd.glass().lit == {(0, 0), (66, 1)}
    lcd.send("82 43", "80 21" + " 00" * 29 + " 80")
    assert lcd.glass().lit == {(4, 0), (4, 7), (66, 7)}
    assert lcd.fetch("80 3D", 2) == "00 80"

    lcd.send("82 22", "86 03", "88 01", "98 03", "8A 14")
    state = lcd.state()
    assert [state[key] for key in ("duty", "bias", "frame_rate_hz", "blink_ms", "drive_current",
                                   "vop_microvolt")] == [3, 3, 137, 500, "low2", 4400000]
    lcd.pins(1, 0, 1)
    assert (lcd["duty"], lcd["frame_rate_hz"], lcd["on"], lcd.ram()[0]) == (4, 64, False, 0x81)


@pytest.mark.board(ON_I2C)
def test_leds(guest):
    lcd = I2C(guest, 0x3D)
    lcd.send("8E 0C 00", "86 42", "92 01 3F", "94 06 07", "96 00 08", "84 02")
    assert lcd["leds"] == [128, 64, 1, 0, 0, 0, 0, 0, 0, 0, 0, 128] and lcd["num_segs"] == 55
    lcd.send("84 00")
    assert lcd["leds"] == [128] + [0] * 10 + [128]
    lcd.send("8E 0C 00")
    assert lcd["leds"] == lcd["led_value"] == [0] * 12


@pytest.mark.board(ON_I2C)
def test_breaches(guest):
    lcd = I2C(guest, 0x3D)
    for transfers, kind in [
            ("8C 00", "opcode"), ("81 00", "opcode"), ("84", "opcode"), ("92 0C 00", "opcode"),
            ("98 04", "opcode"), ("80 22", "address"), ("C0 00 00", "address"),
            ("8E 04 89", "address"), ("80 21 00 00", "wrap"), ("8A 15", "voltage"),
            ("84 03, 8E 00 00", "order"), ("84 00", "order"), ("88 00 88 00", "unspecified"),
            ("84 02, 8E 01 00, 92 00 40, 94 01 01", "unspecified")]:
        lcd.send(*transfers.split(","))
        assert kinds(guest) == [kind], transfers
    lcd.fetch("C0 00", 9)
    lcd.stretch(1000000)
    lcd.send("AA", "84 02")
    assert kinds(guest) == ["wrap", "timing"]


@pytest.mark.board(ON_I2C)
def test_scan_debounce_and_ghosts(guest):
    lcd = keypad(guest)
    lcd.tap((0, 4), ms=3)
    assert not after_ms(lcd, 15)["int_flag"]
    assert keys_seen(lcd, (0, 4), (3, 7), (1, 9)) == "10 00 00 00 00 00 80 00"
    assert lcd.fetch("C0 00", 8) == NO_KEYS
    assert [event.data for event in lcd.trace() if event.kind == "int"] == [b"\0", b"\1"]

    corner = (0, 4), (0, 5), (1, 4)
    assert keys_seen(lcd, *corner) == "30 00 30 00 00 00 00 00"
    lcd.diodes()
    assert keys_seen(lcd, *corner) == "30 00 10 00 00 00 00 00"
    lcd.send("8E 00 10")
    lcd.direct_row(2)
    assert keys_seen(lcd, (0, 0), (0, 15)) == "00 00 00 00 01 80 00 00"

    lcd.scan_percent(150)
    lcd.send("90 83")
    after_ms(lcd, 5)
    lcd.tap((0, 0), ms=23)
    assert after_ms(lcd, 50)["int_level"] == 0


@pytest.mark.board(ON_I2C)
def test_both_readings_of_a_held_key(guest):
    lcd = keypad(guest)
    lcd.press((1, 4))
    lcd.wait_for(int_level=0)
    for reading, flag in [("each-scan", "01"), ("once", "00")]:
        lcd.held(reading)
        lcd.fetch("C0 00", 8)
        lcd.wait_for(key_ram="0000100000000000")
        assert lcd.fetch("E0 00", 1) == flag


@pytest.mark.board(ON_I2C)
def test_standby_and_wake(guest):
    lcd = keypad(guest)
    lcd.press((3, 4))
    lcd.wait_for(int_flag=True)
    lcd.send("84 00")
    assert keys_seen(lcd, (0, 4)) == NO_KEYS and not lcd["oscillator"]
    assert keys_seen(lcd, (0, 5)) == "20 00 00 00 00 00 10 00"
    assert (lcd["oscillator"], lcd["on"], lcd["wakes"]) == (True, False, 1)


@pytest.mark.board(ON_SPI)
def test_spi_controller(guest):
    lcd = SPI(guest)
    for mode in (3, 3 | SPI_3WIRE):
        lcd.mode(mode)
        lcd.clear()
        lcd.send(f"80 05 {mode:02X} A5")
        assert lcd.message("81 05", read=2) == f"{mode:02X} A5"
        assert (lcd["bytes"], lcd["messages"], lcd["transfers"]) == (8, 3, 2)
    assert not kinds(guest)

    for words, options, record in [
            ("8402", {}, "timing: the gap after a byte"),
            ("84 02", {"gap_us": 1}, "timing: the CS hold time"),
            ("84 02", {"write_hz": 4100000}, "timing: write at"),
            ("E1 00", {"read": 1, "read_hz": 1100000}, "timing: read at"),
            ("E1 00", {"read": 1, "pulse": False}, "order: no CS pulse"),
            ("84 02", {}, "bus: both ends")]:
        lcd.message(words, **options)
        assert any(found.startswith(record) for found in recorded(guest)), record
    lcd.mode(0)
    lcd.send("84 02")
    assert set(kinds(guest)) == {"bus"}


@pytest.mark.board(ON_SPI)
def test_a_broken_off_spi_read_takes_the_next_frame(guest):
    lcd = SPI(guest)
    lcd.fail(after_bytes=2)
    with pytest.raises(OSError):
        lcd.message("C1 00", read=8)
    lcd.send("84 02")
    assert not lcd["oscillator"]
    lcd.send("84 02")
    assert lcd["oscillator"]


@pytest.mark.parametrize("wires", [3, 4])
@pytest.mark.board(lambda wires: on_spi_gpio(wires))
def test_behind_spi_gpio(guest, wires):
    lcd = SPI(guest)
    lcd.send("FF", "AA")
    wait_out_reset()
    lcd.send("80 00 C3 5A", "84 03")
    assert lcd.message("81 00", read=2) == "C3 5A"
    assert lcd.glass().columns[:4] == (0x3, 0xC, 0xA, 0x5)

    lcd.stretch(10**8)
    lcd.send("84 02")
    assert [record.split(" is ")[0] for record in recorded(guest)] == [
        "timing: the gap after a byte", "timing: the CS hold time"]


@pytest.mark.board(on_spi_gpio(4))
def test_a_frame_after_mode_0_is_one_bit_late(guest):
    lcd = SPI(guest)
    lcd.send("FF", "80 00 00 00", "84 03")
    lcd.pins(CLK, 0)
    lcd.send("FF", "80 00 FF")
    assert (lcd.ram()[:2], recorded(guest)) == (b"\xff\0", [])

    lcd.pins(CLK | DIO, 0)
    lcd.send("80 01 FF")
    assert lcd.ram()[:2] == b"\xff\0"
    # The chip's bytes now end within the sender's, so on a fast host their gaps are short too.
    assert [record for record in recorded(guest) if "the gap after a byte" not in record] == [
        "opcode: 40 is undefined", "bus: CLK is low as CSB falls", "bus: a frame of 25 bits"]


@pytest.mark.board(ON_PINS)
def test_spi_pins(guest):
    lcd = Model(guest)
    lcd.pins(CSB | CLK | DIO, CSB | CLK, CLK, 0, CLK | DIO, CSB | CLK, CSB, 0, CSB)
    assert recorded(guest) == ["timing: DIO changes as CLK rises", "bus: a frame of 1 bits",
                               "bus: CLK is low as CSB falls"]
