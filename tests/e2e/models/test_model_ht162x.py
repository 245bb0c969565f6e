# SPDX-License-Identifier: GPL-2.0-only
"""The models of the HT1621 and HT1622, driven pin by pin."""

import re
import time

import pytest
from model_buses import SUPPLIES, ThreeWire, kinds, recorded, subset, wait_out_reset

from vboard.model import Model

EVERYTHING = {"ht1621": "E3 18 04 05 08 80 29 01 03", "ht1622": "E3 18 04 05 08 80 01 03"}
QUIET = dict(timer=False, watchdog=False, tone=False, irq=False, test_mode=False, clock_source="rc")
both = pytest.mark.parametrize("chip", EVERYTHING)


def plug(guest, chip, **properties):
    guest.plug_bus("lcd", "gpio", chip, **properties)
    return ThreeWire(guest)


def supplied(chip):
    return pytest.mark.board(SUPPLIES + f"""
        lcd {{ compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>; sim,chip = "{chip}";
               sim,vdd = <&vdd>; sim,clock = <&clock>; }};""")


def test_ht1621_ram_and_drive(guest):
    lcd = plug(guest, "ht1621")
    subset(lcd.state(), lines=7, duty=0, bias=0, display=False, oscillator=False, **QUIET)
    assert 0 not in lcd.ram()
    lcd.write(0, "0" * 32)
    lcd.clear()
    frames = ["100" "001010011" "000000011" "000000111", "101" "011110" "1000" "0111", "101000000"]
    lcd.send(*frames)
    assert lcd.glass().lit == {(30, 0), (31, 1), (31, 2), (31, 3)}
    assert lcd.frames() == frames
    subset(lcd.state(), duty=4, bias=3, cycles=56, messages=3, garbage_shown=0)

    for code, duty, bias, column in [("20", 2, 2, 0x2), ("27", 3, 3, 0x6), ("2A", 4, 2, 0xE)]:
        lcd.commands(code)
        assert (lcd["duty"], lcd["bias"], lcd["glass"][31]) == (duty, bias, column)
    lcd.commands("00 01")
    subset(lcd.state(), on=False, oscillator=True)


def test_ht1622_ram(guest):
    lcd = plug(guest, "ht1622")
    lcd.commands("01 03")
    subset(lcd.state(), on=True, garbage=True, duty=8, bias=4)
    lcd.write(0, "84" + "0" * 61 + "1")
    assert lcd.glass().lit == {(0, 0), (0, 5), (31, 7)} and not lcd["garbage"]


@pytest.mark.parametrize("chip, undefined, tone", [
    ("ht1621", "0A-0B 10-13 2C-3F C0-DF E1-E2 E4-FF", "09"),
    ("ht1622", "09-0C 0E-0E 10-17 20-3F 70-7F A8-AF B8-DF E1-E2 E4-FF", "60")])
def test_every_code(guest, chip, undefined, tone):
    lcd = plug(guest, chip)
    codes = sorted(set(range(256)) - {0x03, 0xE0})
    lcd.send("100" + "".join(f"{code:08b}0" for code in codes[:128]),
             "100" + "".join(f"{code:08b}1" for code in codes[128:]))
    assert recorded(guest) == [
        f"opcode: {code:02X} is undefined" for span in undefined.split()
        for code in range(int(span[:2], 16), int(span[3:], 16) + 1)]

    for key, on, off in [("timer", "06", "04"), ("watchdog", "07", "05"), ("irq", "88", "80"),
                         ("tone", tone, "08")]:
        lcd.commands("04 05 08 18 80 " + on)
        subset(lcd.state(), **QUIET | {key: True})
        lcd.commands(off)
        subset(lcd.state(), **QUIET)


def test_breaches_of_the_framing(guest):
    lcd = plug(guest, "ht1621", vdd_microvolt=3300000, vlcd_microvolt=3400000)
    for frame, *records in [
            ("10", "unspecified: a frame ends after 2 bits of the mode"),
            ("101", "unspecified: a frame ends after 0 bits of the address"),
            ("100 00000001", "unspecified: a frame ends after 8 bits of a command"),
            ("101 000000 1111 000", "unspecified: a frame ends after 3 bits of a nibble"),
            ("101 100000 0000", "address: 20 is past 1F"),
            ("101 011111 0000 0000 0000", "wrap: a write runs on past 1F"),
            ("110 000000", "bus: a read, but RD is not wired"),
            ("011 0", "opcode: mode 011 is undefined"),
            ("100 111000000", "opcode: E0 enters the test mode"),
            ("100 000000110", "unspecified: display on before bias and duty are set",
             "voltage: display on with VLCD above VDD",
             "order: display on without a running clock")]:
        lcd.send(frame)
        assert recorded(guest) == records, frame
    assert lcd.ram()[0] & 0xF == 0xF and not lcd["oscillator"]

    lcd.clock("101 000000 0000")
    lcd.pins(lcd.LINES, 0, lcd.LINES)
    assert recorded(guest) == ["timing: WR rises together with CS"]


@pytest.mark.parametrize("chip, microvolt, least_ns", [
    ("ht1621", 0, (3340, 120, 120, 100, 100, 250)),
    ("ht1621", 4900000, (3340, 120, 120, 100, 100, 250)),
    ("ht1622", 5000000, (1670, 60, 500, 500, 700, 500))])
def test_least_times(guest, chip, microvolt, least_ns):
    names = "WR pulse", "data set-up", "data hold", "CS set-up", "CS hold", "CS pulse"
    lcd = plug(guest, chip, vdd_microvolt=microvolt)
    lcd.commands("01")
    assert set(lcd["shortest_ns"]) == {f"the {name}" for name in names} and not recorded(guest)
    lcd.stretch(10 ** 9)
    lcd.commands("01")
    limits = {re.fullmatch(r"timing: the (.*) is \d+ ns, under (\d+)0{9}", record).groups()
              for record in recorded(guest)}
    assert limits == set(zip(names, map(str, least_ns)))


def test_lines_that_change_together_have_no_set_up(guest):
    lcd = plug(guest, "ht1621")
    lcd.pins(lcd.LINES, 0, lcd.WR | lcd.DATA)
    assert recorded(guest) == ["timing: the CS set-up is 0 ns, under 100",
                               "timing: the data set-up is 0 ns, under 120"]


@pytest.mark.parametrize("chip, exact, breach", [
    ("ht1622", True, True), ("ht1622", False, False), ("ht1621", True, False)])
def test_slowest_clock(guest, chip, exact, breach):
    lcd = plug(guest, chip, exact_clock=exact)
    lcd.clock("1")
    time.sleep(0.01)
    lcd.send("00")
    assert lcd["longest_pulse_ns"] > 5_000_000
    assert {record.split(", ")[1] for record in recorded(guest)} == ({"over 125000"} if breach
                                                                     else set())


@both
def test_only_setting_everything_mends_a_failed_reset(guest, chip):
    lcd = plug(guest, chip)
    codes = EVERYTHING[chip].split()
    for left_out in codes:
        lcd.upset("por")
        subset(lcd.state(), on=False, timer=True, watchdog=True, tone=True, irq=True,
               test_mode=True, clock_source="external")
        lcd.commands(" ".join(code for code in codes if code != left_out))
        assert not lcd["resets"], left_out

    lcd.brownout()
    lcd.commands("03 02")
    assert not recorded(guest)
    lcd.commands(EVERYTHING[chip])
    subset(lcd.state(), on=True, resets=1, **QUIET)
    lcd.commands("00 03")
    assert kinds(guest) == ["order"]


def test_faults_are_no_breach(guest):
    lcd = plug(guest, "ht1621", sleeping=True)
    lcd.commands(EVERYTHING["ht1621"])
    lcd.fail(10)
    with pytest.raises(OSError):
        lcd.commands("02")
    lcd.pins(lcd.LINES, lcd.LINES)
    assert lcd["on"] and lcd.frames()[-1] == "1000"

    lcd.clock("101 000000 11")
    lcd.noise(bytes.fromhex("80 4F"))
    lcd.send("11")
    assert not lcd["display"] and lcd.ram()[0] & 0xF == 0xF

    lcd.absent()
    lcd.commands("01")
    lcd.clock("100")
    lcd.heal()
    lcd.send("000000010")
    assert not lcd["oscillator"] and not recorded(guest)
    lcd.send("1")
    assert kinds(guest) == ["unspecified"]


@supplied("ht1622")
def test_power(guest):
    lcd, vdd = ThreeWire(guest), Model(guest, "vdd")
    lcd.pins(lcd.CS, lcd.CS)
    assert recorded(guest) == ["supply: a line is driven high without VDD"]
    lcd.send("1")
    assert "supply: traffic without VDD" in recorded(guest)

    lcd.pins(lcd.WR | lcd.DATA, 0)
    lcd.pins(lcd.CS, 0)
    vdd.control("on")
    wait_out_reset()
    lcd.commands("01")
    assert recorded(guest) == ["order: a clock, but CS has not been high since power-up"]
    assert not lcd["oscillator"]

    lcd.pins(lcd.LINES, 0)
    lcd.stretch(10 ** 6)
    vdd.control("off")
    vdd.control("on")
    lcd.stretch(1)
    lcd.pins(lcd.CS, lcd.CS)
    lcd.send("100 000000010 000000110")
    assert kinds(guest) == ["timing", "unspecified"]
    vdd.control("off")
    assert recorded(guest) == ["supply: a line is driven high without VDD"]


@supplied("ht1621")
def test_external_clock(guest):
    lcd, clock = ThreeWire(guest), Model(guest, "clock")
    Model(guest, "vdd").control("on")
    clock.control("on")
    lcd.commands("1C 29 01 03 00")
    subset(lcd.state(), on=True, clock_source="external")
    clock.control("off")
    assert not lcd["on"] and kinds(guest) == ["order"]
    lcd.commands("14 00")
    subset(lcd.state(), oscillator=False, clock_source="crystal")
