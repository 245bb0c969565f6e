# SPDX-License-Identifier: GPL-2.0-only
"""The model of the HT0610, driven pin by pin."""

import errno

import pytest
from model_buses import SUPPLIES, kinds, recorded

from vboard.model import Model

CS, DCOM, RW, RES, CE0, CE1 = (1 << line for line in range(8, 14))
ALL = 0xFFFF
POWER_UP = "7A 7F 3D 2B 2D 31 1A 2F"


def panel(properties=""):
    return f"""lcd {{
        compatible = "sim,gpio"; sim,chip = "ht0610"; gpio-controller; #gpio-cells = <2>;
        {properties}
    }};"""


class Bus(Model):
    def cycles_of(self, text, address):
        levels = [RES | address]
        for byte in bytes.fromhex(text):
            levels += [RES | address | byte | CS, RES | address | byte]
        self.pins(ALL, *levels)

    def command(self, text, ce=0):
        self.cycles_of(text, ce)

    def data(self, text, ce=0):
        self.cycles_of(text, DCOM | ce)

    def start(self, ce=0):
        self.command(POWER_UP, ce)
        for page in range(5):
            self.command(f"0{page} 80", ce)
            self.data("00" * 120, ce)
        self.command("29", ce)


@pytest.mark.board(panel())
def test_glass_follows_the_mapping(guest):
    lcd = Bus(guest)
    lcd.start()
    state = lcd.state()
    assert [state[key] for key in ("duty", "pump", "contrast", "cycles", "garbage_shown")] == [
        33, "tripler", 10, 619, 0]

    lcd.clear()
    lcd.command("01 85")
    lcd.data("02")
    assert lcd.cycles() == [("cmd", 0x01), ("cmd", 0x85), ("data", 0x02)]
    assert (lcd["gpio_calls"], lcd["page"], lcd["column"], lcd.ram()[125]) == (8, 1, 6, 2)
    lcd.command("04 F7")
    lcd.data("FF")

    icon = {(119, 32)}
    for commands, lit in [("", {(5, 9)} | icon), ("41", {(5, 8)} | icon),
                          ("4A", {(5, 31)} | icon), ("40 25", {(5, 22)} | icon),
                          ("24 23", {(114, 9)} | icon), ("22 3E", icon), ("3C", {(5, 9)}),
                          ("69", {(5, 9)}), ("4A", set()), ("68", {(5, 31)}), ("28", set())]:
        lcd.command(commands)
        assert lcd.glass().lit == lit, commands

    lcd.command("61 67 69 70")
    assert (lcd["icons"], lcd["pump"], lcd["contrast"]) == (0b1001, "doubler", 9)
    lcd.command("7E")
    assert (lcd["icons"], lcd["icon_bits"]) == (0, 0b1001)
    lcd.pins(RES, 0, RES)
    assert (lcd["icon_bits"], lcd["resets"], lcd.ram()[125]) == (0, 1, 2)


@pytest.mark.board(panel("sim,chips = <2>; sim,sleeping;"))
def test_chips_side_by_side(guest):
    lcd = Bus(guest)
    lcd.start(CE0 | CE1)
    lcd.command("00 80 13", CE1)
    lcd.data("01", CE1)
    lcd.data("FF")
    assert lcd.glass().lit == {(120, 0)}
    assert [chip["contrast"] for chip in lcd["chips"]] == [10, 3]


@pytest.mark.board(SUPPLIES + panel("sim,clock = <&clock>;"))
def test_commands_out_of_place(guest):
    lcd = Bus(guest)
    lcd.command("26 27 72 73 74 75 78 79 7C 7D 3B 77 08 0B 3F")
    assert kinds(guest) == ["opcode"] * 15 and lcd["test_mode"]

    for commands, data, kind in [
            ("05", "", "address"), ("F8", "", "address"), ("F7", "00 00", "wrap"),
            ("29", "", "order"), ("2B", "", "order"), ("7F 29 2F", "", "order"),
            ("7F 7B", "", "order"), ("7B 7F 29", "", "order"), ("7F 29 7E", "", "order"),
            ("04", "01", "unspecified"), ("34", "", "unspecified"),
            ("7F 69 3D 29", "", "unspecified"), ("36", "FF", "unspecified")]:
        lcd.pins(RES, 0, RES)
        lcd.command(commands)
        lcd.data(data)
        assert kinds(guest) == [kind], commands
    assert lcd.ram()[:480] == bytes(480) and lcd["column"] == 0


@pytest.mark.board(panel())
def test_edges_and_timing(guest):
    lcd = Bus(guest)
    for levels, record in [
            ([DCOM | CS, DCOM], "timing: the address set-up"),
            ([CS, 0x01], "timing: the data hold"),
            ([CS, DCOM], "timing: the address hold"),
            ([CS, CS | DCOM, DCOM], "timing: DCOM, RW or CE changes"),
            ([RW, RW | CS, RW], "unspecified: a read")]:
        lcd.pins(ALL, RES, *(RES | level for level in levels))
        [found] = recorded(guest)
        assert found.startswith(record)

    lcd.pins(ALL, 0, CS, 0, RES)
    assert recorded(guest) == ["order: traffic during reset"]
    lcd.stretch(10**9)
    lcd.command("10")
    assert {record.split(" is ")[0] for record in recorded(guest)} >= {
        "timing: the cycle", "timing: the strobe pulse", "timing: the data set-up"}


@pytest.mark.board(panel())
def test_the_shortest_and_longest_times_are_kept(guest):
    lcd = Bus(guest)
    assert lcd["shortest_ns"] == {}
    lcd.command("10")
    pulse = lcd["shortest_ns"]["the strobe pulse"]
    assert pulse == lcd["longest_pulse_ns"] and "the cycle" not in lcd["shortest_ns"]

    lcd.pins(CS, CS, *[CS] * 100, 0)
    assert lcd["shortest_ns"]["the strobe pulse"] <= pulse
    assert lcd["longest_pulse_ns"] >= 100 * 2000


@pytest.mark.board(panel())
def test_a_lost_call_is_excused_for_two_cycles(guest):
    lcd = Bus(guest)
    lcd.fail(3)
    with pytest.raises(OSError) as failure:
        lcd.command("10")
    assert failure.value.errno == errno.EIO and lcd["lines"] & CS
    lcd.command("26")
    assert not kinds(guest)
    lcd.command("26")
    assert kinds(guest) == ["opcode"]
