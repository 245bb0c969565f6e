# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach --gpios, and all that follows from it, on real GPIO controllers."""

import json
import re

import pytest
from attachkit import LIT_1234, ROOT, attach, attach_refused, clear, one_line, printed
from segkit import shipped
from segkit.board import on
from segkit.display import PROBE_FAILED, Display, labels
from vboard.model import Model

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]

TREE = "/sys/firmware/devicetree/base"
# Lines 3 to 5 are wired to nothing.
NAMED = """pins: lcd { compatible = "sim,gpio"; sim,chip = "ht1621"; gpio-controller;
                      #gpio-cells = <2>; gpio-line-names = "LCD_CS", "LCD_WR", "LCD_DATA"; };
           lamps { compatible = "gpio-leds"; lamp { label = "heart"; gpios = <&pins 3 0>; }; };"""


@pytest.fixture(autouse=True)
def nothing_left(guest):
    yield
    clear(guest)


@pytest.fixture
def meter(seglcd):
    """Attach "meter" to an HT1621 on these lines, with more options."""
    return lambda gpios, *words, check=True: seglcd(
        "attach", "meter", "--chip", "ht1621", "--gpios", gpios, *words, check=check)


@pytest.mark.parametrize("marking, chip, glass, wired, text", [
    ("HT1621B", "ht1621", "pdc-6x1", shipped.PDC_6X1, "123.456"),
    ("TM1621", "ht1621", "gdc04212", shipped.GDC04212, "12:34"),
    ("HT1622", "ht1622", "dm8ba10", shipped.DM8BA10, "ABCDEFGHIJ")])
def test_from_three_wires_to_text(guest, seglcd, marking, chip, glass, wired, text):
    number = guest.plug_bus("lcd", "gpio", chip)
    done = seglcd("attach", "meter", "--chip", marking, "--gpios", f"gpiochip{number}:0,1,2",
                  "--glass", glass)
    assert done.stdout.split()[-1] == ("12:34" if ":" in text else "123456")
    seglcd("show", text)
    assert Display(guest, glass=wired, label="meter").text() == text
    assert seglcd("list").stdout.splitlines()[1].split()[:5] == [
        "meter", "/dev/seglcd0", chip, "lcd:0,1,2", "attach"]
    assert "nothing wrong" in seglcd("doctor").stdout
    seglcd("detach")
    assert (labels(guest), guest.listdir(ROOT)) == ({}, [])


@pytest.mark.board(NAMED)
def test_lines_by_name_and_their_users(guest, seglcd, meter):
    assert re.search(r"say which controller.*\(lcd\)", one_line(meter("0,1,2", check=False)))
    assert "DATA, lcd:3, is in use by 'heart'" in one_line(meter("lcd:0,1,3", check=False))
    assert "are free" in seglcd("doctor", "--gpios", "lcd:0,1,2").stdout
    assert Model(guest).trace() == []

    meter("data=LCD_DATA,cs=lcd_cs,wr=lcd:1", "--glass", "gdc04212", "--message", "12:3.4")

    done = seglcd("attach", "side", "--chip", "ht1621", "--gpios", "lcd:4,1,5", check=False)
    assert "WR, lcd:1, is in use by the display meter" in one_line(done)
    assert "the display meter" in seglcd("doctor", "--gpios", "lcd:4,1,5", check=False).stdout
    guest.log.allow(f"{PROBE_FAILED}|cannot get wr-gpios")
    done = attach(guest, "side --chip ht1621 --gpios lcd:4,1,5", check=False)
    assert one_line(done).endswith("cannot get wr-gpios; gpioinfo shows who has the line")
    assert Model(guest).glass().lit == LIT_1234


def test_replacing_keeps_the_lines_and_a_failure_the_text(guest, seglcd, meter):
    guest.plug_bus("lcd", "gpio", "ht1621")
    meter("lcd:0,1,2")
    seglcd("attach", "meter", "--glass", "gdc04212", "--bias", "2")
    seglcd("show", "12:3.4")
    guest.log.allow(f"{PROBE_FAILED}|already belongs")

    said = attach_refused(guest, "meter --chip ht1621 --gpios lcd:3,4,5")

    assert "SEG6 COM3 already belongs to" in said
    assert (Model(guest).glass().lit, Model(guest)["bias"]) == (LIT_1234, 2)
    assert "has no three-wire bus" in one_line(
        seglcd("attach", "meter", "--chip", "ht9b92", check=False))
    seglcd("attach", "meter", "--chip", "ht9b92", "--i2c", guest.plug_bus("i2c", "i2c", "ht9b92"))
    assert "are free" in seglcd("doctor", "--gpios", "lcd:0,1,2").stdout


def test_an_ht1622_is_refused_on_an_expander(guest):
    guest.plug_bus("lcd", "gpio", "ht1622", sleeping=True, call_us=200)
    guest.log.allow(f"{PROBE_FAILED}|cannot be held")
    assert "cannot be held to 125 us an edge" in one_line(
        attach(guest, "meter --chip ht1622 --gpios lcd:0,1,2", check=False))


def test_a_saved_display_waits_for_each_controller_under_any_number(guest, seglcd, meter):
    first = guest.plug_bus("lcd", "gpio", "ht1621")
    guest.plug_bus("bank", "gpio", "ht1621")
    meter("lcd:3,lcd:4,bank:5", "--save")
    assert "gpiochip" not in guest.read("/etc/seglcd/meter.json")
    guest.unplug("lcd")
    assert guest.plug_bus("stranger", "gpio", "ht1621") == first

    seglcd("restore")
    entry, = json.loads(seglcd("list", "--json").stdout)
    assert (entry["device"], entry["bus"], entry["gpios"]) == (
        None, None, "cs=lcd:3,wr=lcd:4,data=bank:5")
    said = seglcd("doctor", check=False).stdout
    assert "'meter' has lost its GPIO controller" in said and "waits for the GPIO" in said

    second = guest.plug_bus("lcd", "gpio", "ht1621")
    seglcd("restore", f"gpiochip{first}")
    assert labels(guest) == {}
    seglcd("restore", f"gpiochip{second}")
    assert list(labels(guest)) == ["meter"] == [name[:5] for name in guest.listdir(ROOT)]


@pytest.mark.parametrize("soc, label", [("bcm2837", "pinctrl-bcm2835"),
                                        ("bcm2711", "pinctrl-bcm2711"), ("bcm2712", "pinctrl-rp1")])
def test_a_script_finds_the_header_of_any_pi(guest, soc, label):
    guest.plug_bus(label, "gpio", "ht1621")
    words = "meter --chip ht1621 --gpios 0,1,2 --glass gdc04212 --message 12:3.4"
    assert "this is no Raspberry Pi" in one_line(attach(guest, words, check=False))
    guest.put("/tmp/compatible", f"raspberrypi,any\0brcm,{soc}\0")
    guest.run(["unshare", "-m", "sh", "-ec",
               f"mount --bind /tmp/compatible {TREE}/compatible; sh /tmp/attach"])
    assert Model(guest, label).glass().lit == LIT_1234


@on("ht1621", shipped.GDC04212, name="tree")
def test_a_display_of_the_device_tree(guest, seglcd, meter):
    assert seglcd("list").stdout.splitlines()[1].split()[:6] == [
        "tree", "/dev/seglcd0", "ht1621", "tree:0,1,2", "device", "tree"]
    assert "the display tree, of the device tree" in one_line(meter("tree:2,3,4", check=False))
    guest.put("/tmp/answers", "done\n")
    done = guest.run("cd /tmp; rm -f glass.csv; seglcd glass walk tree <answers")
    assert "seglcd-glass table glass.csv --chip ht1621 --gpios 0,1,2 >" in done.stdout


def as_board():
    source = printed("meter", "--chip", "tm1621", "--gpios", "pins:0,1,2", "--glass", "gdc04212",
                     "--vdd", "3.3", "--message", "12:3.4", "--overlay")
    body, = re.findall(r"^&\S+ \{$(.*?)^\};", source, re.M | re.S)
    return NAMED + body


@pytest.mark.board(lambda: as_board())
def test_the_overlay_describes_the_same(guest, seglcd):
    assert Model(guest).glass().lit == LIT_1234
    assert json.loads(seglcd("list", "--json").stdout)[0]["chip"] == "tm1621"
