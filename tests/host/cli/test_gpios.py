# SPDX-License-Identifier: GPL-2.0-only
"""What --gpios means on boards that QEMU lacks. Their controllers' answers are played here."""

import re
import subprocess

import pytest
from seglcd_cli import Error, cli, wires
from seglcd_glass import gpio
from seglcd_glass.gpio import controllers

# By number, each controller's label and the names of its lines
PI_3 = {0: ("pinctrl-bcm2835", ["SPI_CE0_N" if n == 8 else f"GPIO{n}" for n in range(54)]),
        1: ("raspberrypi-exp-gpio", [""] * 8)}
PI_5 = {0: ("gpio-brcmstb@107d508500", [""] * 32), 2: ("1-0020", ["LCD_CS", "A", "A"]),
        4: ("pinctrl-rp1", [f"GPIO{n}" for n in range(54)])}
ROCKCHIP = {bank: (f"gpio{bank}", [""] * 32) for bank in range(5)}
PC = {0: ("INT34C5:00", [""] * 200)}
TWO_ADAPTERS = {number: ("cp2112_gpio", [""] * 8) for number in (0, 1)}


@pytest.fixture(autouse=True)
def machine(board, tmp_path, monkeypatch):
    def ask(name, request, layout, *fields):
        label, names = board[int(name.removeprefix("gpiochip"))]
        if request == controllers.GET_CHIPINFO:
            return layout.pack(name.encode(), label.encode(), len(names))
        offset = fields[2]
        consumer = b"spi0 CS0" if names[offset] == "SPI_CE0_N" else b""
        return layout.pack(names[offset].encode(), consumer, offset, bool(consumer))

    for number in board:
        (tmp_path / f"gpiochip{number}").mkdir()
    monkeypatch.setattr(controllers, "_ask", ask)
    for name in "DEVICES", "DEV", "TREE":
        monkeypatch.setattr(controllers, name, tmp_path)


def meaning(text, elsewhere=False):
    return gpio.spell(controllers.resolve(gpio.parse(text), elsewhere))


@pytest.mark.parametrize("board, text, lines", [
    (PI_3, "8,11,10", "pinctrl-bcm2835:8,11,10"),
    (PI_3, "GPIO8, gpio11, BCM10", "pinctrl-bcm2835:8,11,10"),
    (PI_3, "DATA=GPIO17,RW=GPIO18,CS=GPIO27", "pinctrl-bcm2835:27,18,17"),
    (PI_5, "8,11,10", "pinctrl-rp1:8,11,10"),
    (PI_5, "DAT=10,cs=GPIO8,WR=/dev/gpiochip4:11", "pinctrl-rp1:8,11,10"),
    (PI_5, "pinctrl-rp1:40,41,GPIO42", "pinctrl-rp1:40,41,42"),
    (PI_5, "lcd_cs,11,10", "cs=1-0020:0,wr=pinctrl-rp1:11,data=pinctrl-rp1:10"),
    *((PI_5, text, "cs=1-0020:1,wr=pinctrl-rp1:11,data=pinctrl-rp1:10")
      for text in ("cs=1-0020:1,wr=GPIO11,data=GPIO10", "wr=11,data=10,cs=1-0020:1")),
    *((ROCKCHIP, text, "gpio1:0,1,2") for text in (
        "gpiochip1:cs=0,wr=1,data=2", "cs=gpio1:0,wr=1,data=2", "data=gpio1:2,cs=0,wr=1")),
    (PC, "INT34C5:00:wr=2,cs=1,data=3", "INT34C5:00:1,2,3"),
    (ROCKCHIP, "gpiochip1:5,6,7", "gpio1:5,6,7"),
    (ROCKCHIP, "GPIO3_B5,gpio1:5,4:5", "cs=gpio3:13,wr=gpio1:5,data=gpio4:5"),
    (PC, "1,2,INT34C5:00:3", "INT34C5:00:1,2,3"),
])
def test_what_people_type(text, lines):
    assert meaning(text) == lines == meaning(lines)


@pytest.mark.parametrize("board, text, said", [
    (ROCKCHIP, "8,11,10", r"say which controller.*gpiochip0 \(gpio0\), gpiochip1 \(gpio1\)"),
    (ROCKCHIP, "gpio1:5,gpio2:5,6", "say which controller"),
    (ROCKCHIP, "GPIO8,GPIO11,GPIO10", "no line is named 'GPIO8'"),
    (ROCKCHIP, "gpio1:5,6,32", "has the lines 0 to 31, and no 32"),
    (ROCKCHIP, "gpio7:5,6,7", "cannot find the controller 'gpio7'; this machine has gpiochip0"),
    ({}, "8,11,10", "no GPIO controller"),
    (TWO_ADAPTERS, "gpiochip1:0,1,2", "gpiochip0 and gpiochip1 are both labelled"),
    (PI_5, "A,11,10", "A is the name of gpiochip2:1 and gpiochip2:2"),
    (PI_5, "29,31,33", "the header has GPIO0 to GPIO27"),
    (PI_5, "8,11,GPIO8", "CS and DATA are the same line, pinctrl-rp1:8"),
    (PI_5, "8,11", "give three lines"),
    (PI_5, "8,11,10,9", "give three lines"),
    (PI_5, "8,,10", "'' is no line"),
    (PI_5, "8,-1,10", "'-1' is no line"),
    (PI_5, "cs=8,11,10", "name each of cs, wr and data once"),
    (PI_5, "cs=8,wr=11,rd=10", "name each of cs, wr and data once"),
])
def test_what_is_not_guessed(text, said):
    with pytest.raises(Error, match=said):
        meaning(text)


@pytest.mark.parametrize("board", [PI_3])
def test_a_line_in_use_names_its_user():
    conflict, = wires.conflicts(controllers.resolve(gpio.parse("11,8,10"), elsewhere=False))
    assert re.search("WR, pinctrl-bcm2835:8, is in use by 'spi0 CS0'.*dtparam=spi=on", conflict)


@pytest.mark.parametrize("board, words, specifiers", [
    (PC, "17,GPIO27,22", "gpio 17 1, gpio 27 0, gpio 22 0"),
    (PI_5, "gpiochip4:17,27,22", "gpio 17 1, gpio 27 0, gpio 22 0"),
    (PC, "8,11,10 --target gpio2", "gpio2 8 1, gpio2 11 0, gpio2 10 0"),
    ({}, "GPIO3_A5,gpio1:5,gpio1:6", "gpio3 5 1, gpio1 5 0, gpio1 6 0"),
    (ROCKCHIP, "gpiochip2:5,6,7", "gpio2 5 1, gpio2 6 0, gpio2 7 0"),
])
def test_an_overlay_can_be_made_anywhere(capsys, words, specifiers):
    assert not cli.main(f"attach meter --chip ht1621 --overlay --gpios {words}".split())
    source = capsys.readouterr().out
    assert ", ".join(re.findall("-gpios = <&(.*)>", source)) == specifiers
    assert "spi0" not in source
    subprocess.run(["dtc", "-@", "-o", "/dev/null"], input=source, text=True, check=True)
