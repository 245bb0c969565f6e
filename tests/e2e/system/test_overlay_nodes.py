# SPDX-License-Identifier: GPL-2.0-only
"""What the Raspberry Pi overlays make of a dtoverlay= line, moved onto a model's bus."""

import functools
import os
from pathlib import Path

import pytest
from input_events import read_events
from segkit import shipped
from segkit.display import Display, refusal
from vboard import kernels, pi
from vboard.model import Model
from vboard.wait import wait_equal

pytestmark = pytest.mark.kernel("6.12")

EV_KEY = 1


@functools.cache
def pi4():
    return pi.board(kernels.get("6.12"), "pi4")


def board_of(line):
    """Keep the chip's node, but for the Pi's pins, which give way to the model's."""
    tree = pi.apply(pi4(), line)
    node = pi.display(tree)[1]
    chip = node.text("compatible").rpartition(",")[2]
    for name in ("pinctrl-0", "pinctrl-names", "interrupt-parent"):
        node.properties.pop(name, None)
    if "interrupts" in node.properties:
        node.properties["interrupts"] = bytes(4) + node.properties["interrupts"][4:]

    # All boards share one tree, so numbered phandles become labels.
    references, sim = "", ""
    if "vlcd-microvolt" in node.properties:
        sim = f"sim,vlcd-microvolt = <{node.numbers('vlcd-microvolt')[0]}>;"
    if phandle := node.properties.pop("backlight", None):
        led = tree.by_phandle(int.from_bytes(phandle, "big"))
        led.name = f"bl: {led.name}"
        references += "backlight = <&bl>;"
    for _, each in node.walk():
        each.properties.pop("phandle", None)
    if "cs-gpios" in node.properties:
        for number, wire in enumerate(("cs-gpios", "wr-gpios", "data-gpios")):
            references += f"{wire} = <&wires {number} {node.numbers(wire)[2]}>;"
            del node.properties[wire]
        return f"""wires: lcd {{
                compatible = "sim,gpio"; sim,chip = "{chip}"; gpio-controller; #gpio-cells = <2>;
            }};
            {node.source().replace("{", "{ " + references, 1)}"""
    if "holtek,vlcd-pin" in node.properties:
        sim += f'sim,vlcd-pin = "{node.text("holtek,vlcd-pin")}";'
    if chip == "ht16lk24":
        sim += "interrupt-controller; #interrupt-cells = <2>;"
    if "spi-3wire" in node.properties:
        sim += "sim,three-wire;"
    return f"""
        lcd {{
            compatible = "sim,{"spi" if "-spi" in line else "i2c"}"; sim,chip = "{chip}"; {sim}
            #address-cells = <1>; #size-cells = <0>;
            {node.source().replace("{", "{ " + references, 1)}
        }};"""


on_line = pytest.mark.board(lambda line: board_of(line))


def display_of(guest, line, glass=None):
    return Display(guest, glass=glass, label=line.partition(",")[0].removesuffix("-spi"))


@on_line
@pytest.mark.parametrize("line", [
    "ht9b92", "ht9b95", "ht9b95,variant=a", "ht9b95,variant=g", "ht16lk24", "ht16lk24-spi",
    "ht16lk24-spi,three_wire,speed=4000000", "ht1621", "ht1622", "ht16c21", "ht16c23", "ht16c24",
    "bu9796", "bu9792", "bu9797", "vkl144", "vk2c21", "tm1621"])
def test_raw_display(guest, line):
    display = display_of(guest, line)
    display["pixel"] = "6 3 1"
    assert display.lit() == {(6, 3)}


@on_line
@pytest.mark.parametrize("line, glass, duty", [
    ("ht9b92,gdc04212", shipped.GDC04212, 4),
    ("ht9b92,lcd-featherwing", shipped.FEATHERWING, 4),
    ("ht9b92,four-and-a-half", shipped.FOUR_AND_A_HALF, 4),
    ("ht9b92,vim-878", shipped.VIM_878, 4),
    ("ht9b95,ubibot-ld1", shipped.UBIBOT_LD1, 4),
    ("ht9b95,alnum16x10", shipped.ALNUM16X10, 8),
    ("ht9b95,variant=a,gdc04212,duty=8", shipped.GDC04212, 8),
    ("ht16lk24,ubibot-ld1", shipped.UBIBOT_LD1, 4),
    ("ht16lk24,alnum16x10", shipped.ALNUM16X10_SEG4, 8),
    ("ht16lk24-spi,vim-878", shipped.VIM_878, 4),
    ("ht1621,pdc-6x1", shipped.PDC_6X1, 4),
    ("tm1621,lcd-featherwing", shipped.FEATHERWING, 4),
    ("ht1622,dm8ba10", shipped.DM8BA10, 8),
    ("ht16c21,four-and-a-half", shipped.FOUR_AND_A_HALF, 4),
    ("vk2c21,r58x-pro", shipped.R58X_PRO, 4),
    ("ht16c23,ubibot-ld1", shipped.UBIBOT_LD1, 4),
    ("ht16c23,vim-878", shipped.VIM_878, 4),
    ("ht16c24,alnum16x10", shipped.ALNUM16X10_SEG4, 8),
    ("bu9796,r58x-pro", shipped.R58X_PRO, 4),
], ids=lambda value: value if isinstance(value, str) else "")
def test_glass(guest, line, glass, duty):
    display = display_of(guest, line, glass)
    assert display.show("1234").strip() == "1234"
    assert display.chip["duty"] == duty


@on_line
@pytest.mark.parametrize("line, state", [
    ("ht9b92,bias=2,frame_rate=53,drive_current=low1,waveform=b",
     {"bias": 2, "frame_rate_hz": 53, "drive_current": "low1", "waveform": "b"}),
    ("ht9b95,duty=4,frame_rate=50,waveform=a,vlcd_microvolt=5000000,vop_microvolt=3000000",
     {"duty": 4, "frame_rate_hz": 50, "waveform": "a", "vop_microvolt": 3000000}),
    ("ht16lk24,duty=3,bias=2,frame_rate=91,vlcd_microvolt=5000000,vop_microvolt=3300000",
     {"duty": 3, "bias": 2, "frame_rate_hz": 91, "vop_microvolt": 3300000}),
    ("ht9b95,vlcd_microvolt=5000000,vop_max_microvolt=3000000", {"vop_microvolt": 3000000}),
    ("ht16lk24,vlcd_microvolt=5000000,vop_max_microvolt=3250000", {"vop_microvolt": 3200000}),
    ("ht16lk24,leds=3,keypad4x3,debounce=16",
     {"num_leds": 3, "scan_outputs": 4, "key_inputs": 3, "scan_ms": 16}),
    ("ht1621,duty=3,bias=2", {"duty": 3, "bias": 2}),
    ("ht16c24,duty=8,bias=5,frame_rate=160", {"duty": 8, "bias": 5, "frame_rate_hz": 160}),
    ("vk2c21,r58x-pro", {"iva": 0x0f}),
    ("vk2c21,r58x-pro,gdc04212", {"iva": 0x00}),
    ("vk2c21,vlcd_pin=segment,r58x-pro", {"iva": 0x30}),
    # Step 2 is 0.894 of the supply, and step 1 is 0.944.
    ("ht16c21,vlcd_pin=open,vlcd_microvolt=3300000,vop_microvolt=3000000", {"iva": 0x12}),
    ("bu9796,bias=2,frame_rate=64,drive_current=low1,waveform=b",
     {"bias": 2, "frame_rate_hz": 64, "drive_current": "low1", "waveform": "b"}),
], ids=lambda value: value if isinstance(value, str) else "")
def test_settings(guest, line, state):
    found = display_of(guest, line).chip.state()
    assert {key: found[key] for key in state} == state


@on_line
@pytest.mark.parametrize("line", [
    "ht9b92,default_message=42,align=right,refresh_ms=500,gdc04212",
    "ht1621,cs_pin=22,gdc04212,default_message=42,align=right,refresh_ms=500",
    "ht9b95,gdc04212,default_message=42,align=right,refresh_ms=500",
    "ht16lk24-spi,gdc04212,align=right,default_message=42,refresh_ms=500"])
def test_first_text_and_refresh(guest, line):
    display = display_of(guest, line, shipped.GDC04212)
    assert (display.text(), display["refresh_ms"]) == ("  42", "500")


@on_line
@pytest.mark.parametrize("line", ["ht9b92,default_message=42"])
def test_first_text_needs_a_glass(guest, line):
    refusal(guest, "line@0: 0 digits; .*is a glass described")


@on_line
@pytest.mark.parametrize("line", ["ht9b92,gdc04212,default_message=0FF,retain_state_shutdown"])
def test_last_text(guest, line):
    display = display_of(guest, line, shipped.GDC04212)
    guest.shut_down()
    assert display.text() == "0FF "


@on_line
@pytest.mark.parametrize("line", ["ht16lk24,backlight"])
def test_backlight(guest, line):
    display = display_of(guest, line)
    assert display.chip["leds"][0] == display.chip["pwm_steps"]
    display["blank"] = 1
    wait_equal(lambda: display.chip["leds"][0], 0)


@on_line
@pytest.mark.parametrize("line, key, code", [
    ("ht16lk24,keypad4x3", (3, 4 + 2), 28),             # KEY_ENTER
    ("ht16lk24,keypad4x4,int_pin=4", (1, 4 + 3), 48),   # KEY_B
], ids=["polled", "interrupt"])
def test_keypad(guest, line, key, code):
    event, = guest.glob(f"{display_of(guest, line).device}/input/input*/event*")
    assert ("ht16lk24" in guest.read("/proc/interrupts")
            or "003d" in guest.read("/proc/interrupts")) == ("int_pin" in line)
    with guest.open(f"/dev/input/{os.path.basename(event)}", os.O_RDONLY) as keypad:
        Model(guest, "lcd").press(key)
        assert keypad.poll(60)
        events = [event[1:] for event in read_events(keypad)]
    assert (EV_KEY, code, 1) in events


def stored_board(release):
    """Move the one fragment of a stored overlay onto a model's bus."""
    body = (release / "overlay.txt").read_text().partition("&i2c1 {")[2]
    return f'lcd {{ compatible = "sim,i2c"; sim,chip = "ht9b92"; {body}'


@pytest.mark.parametrize("release", sorted((Path(__file__).parents[2] / "released").iterdir()),
                         ids=lambda path: path.name)
@pytest.mark.board(lambda release: stored_board(release))
def test_an_overlay_of_an_earlier_release(guest, release):
    display = Display(guest, label="front")
    assert (display.lit(), display["line0/align"], display["refresh_ms"]) == (
        set(), "left", "5000")
    display["line0/message"] = "1:7"
    guest.write(f"{display.led('bell')}/brightness", "1")
    wait_equal(display.lit, {(2, 2), (2, 1), (4, 1), (0, 3), (0, 2), (0, 1), (4, 3)})
