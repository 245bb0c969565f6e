# SPDX-License-Identifier: GPL-2.0-only
"""The HT16LK24's glass, its buses, and what it refuses at probe."""

import pytest
from ht16lk24_kit import HIGH, LOW, Keypad, case, chip, keymap, leds, light, matrix, on, sent
from segkit import shipped
from segkit.display import refusal
from segkit.glass import CELLS, Glass

from vboard.wait import wait_equal

CLOCK = shipped.GDC04212


@on()
def test_set_up(display):
    assert display.sent() == [
        "AA", "E0 00", "8E 00 00", "82 32", "80 00 10", "80 00", "80 00" + " 00" * 34,
        "86 52", "88 00", "8A 00", "98 01", "84 03"]
    assert display.state("on garbage_shown duty bias frame_rate_hz") == (True, 0, 4, 3, 64)
    assert "waveform" not in display
    assert display.guest.glob(f"{display.device}/input") == []


@pytest.mark.parametrize("duty, command, bias, corner", [
    case(f"duty{duty}", chip(f"holtek,duty = <{duty}>;"), duty, *rest) for duty, *rest in (
        (1, "82 00", 1, "80 21 01"), (2, "82 11", 2, "80 21 02"), (3, "82 22", 3, "80 21 04"),
        (4, "82 32", 3, "80 21 08"), (8, "82 43", 4, "80 3E 80"))
] + [case("duty2-bias3", chip("holtek,duty = <2>; holtek,bias = <3>;"), 2, "82 12", 3, "80 21 02")])
def test_duty_and_bias(display, duty, command, bias, corner):
    first = 4 if duty == 8 else 0
    assert command in display.sent()
    assert display.state("duty bias") == (duty, bias)
    assert (display["num_segs"], display["num_coms"]) == ("67", str(duty))
    assert display.sends("pixel", f"66 {duty - 1} 1") == [corner]
    assert display.chip["bytes"] == 4
    assert display.sends("pixel", f"{first} 0 1") == ["80 00 01"]
    assert display.lit() == {(66, duty - 1), (first, 0)}
    display.refuses("pixel", f"10 {duty} 1")


@pytest.mark.parametrize("rates, first", [
    case("quarter", chip("holtek,frame-rate-hz = <85>;"), (64, 85, 128, 171), 85),
    case("third", chip("holtek,duty = <3>;"), (68, 91, 137, 182), 68)])
def test_frame_rates(display, rates, first):
    assert display["frame_rate_hz_available"].split() == list(map(str, rates))
    assert display.chip["frame_rate_hz"] == first
    for rate, command in reversed(list(zip(rates, ("86 52", "86 58", "86 13", "86 19")))):
        assert display.sends("frame_rate_hz", rate) == [command]
        assert display.chip["frame_rate_hz"] == rate


@on('holtek,drive-current = "low1";')
def test_currents_and_blink(display):
    assert display.chip["drive_current"] == "low1"
    for name, command in (("high", "98 00"), ("normal", "98 01"), ("low1", "98 02"),
                          ("low2", "98 03")):
        assert display.sends("drive_current", name) == [command]
        assert display.chip["drive_current"] == name
    for period, command in ((500, "88 01"), (1000, "88 02"), (2000, "88 03"), (0, "88 00")):
        assert display.sends("blink_ms", period) == [command]
        assert display.chip["blink_ms"] == period
    assert display.sends("blink_ms", 0) == []


@pytest.mark.parametrize("millivolts", [
    case(f"{top}mV", chip(vdd=3300000, vlcd=top * 1000), [*steps, top]) for top, steps in (
        (6000, (3000, 3200, 3300, 3400, 4400, 4500, 4600, 5000)),
        (5000, (3000, 3200, 3300, 3400, 4400)), (3500, ()))])
def test_contrast_is_the_regulator(display, millivolts):
    top = len(millivolts) - 1
    assert display["max_contrast"] == display["contrast"] == str(top)
    for step, expected in enumerate(millivolts):
        display["contrast"] = step
        assert display.state("vop_microvolt regulator") == (expected * 1000, step < top)
    display.refuses("contrast", top + 1)


@on("holtek,vop-microvolt = <3350000>;", vdd=3300000, vlcd=5000000)
def test_first_contrast(display):
    assert display["contrast"] == "2"
    assert display.sent().index("8A 12") < display.sent().index("84 03")


@on(matrix(2, 2), leds(1), glass=CLOCK, irq=LOW)
def test_lamp_test_keeps_the_image(display):
    display.show("12:34")
    display["lamp_test"] = 1
    assert display.lit() == {(seg, com) for seg in range(62) for com in range(4)}
    assert display.chip["leds"][0] == 0
    display["lamp_test"] = 0
    assert display.text() == "12:34"


@on("reset-gpios = <&pins 0 1>;", vdd=3300000, vlcd=5000000)
def test_hardware_reset(display):
    def pins():
        return [(event.kind, event.data[0]) for event in display.chip.trace()
                if event.kind in ("reset-pin", "vdd", "vlcd")]

    display.chip.clear()
    display.unbind()
    assert pins() == [("reset-pin", 0), ("vlcd", 0), ("vdd", 0)]
    display.chip.clear()
    display.bind()
    assert pins()[-5:] == [("vdd", 1), ("vlcd", 1), ("reset-pin", 1), ("reset-pin", 0),
                           ("reset-pin", 1)]
    assert display.chip["on"]


@pytest.mark.parametrize("bus, cost", [
    case(name, chip("holtek,duty = <8>;" + matrix(2, 3), leds(2), glass=shipped.ALNUM16X10_SEG4,
                    irq=LOW, bus=bus, sim=sim), bus, cost)
    for name, bus, sim, cost in (
        ("i2c", "i2c", "", 4),
        ("short-i2c", "i2c", "sim,max-write-len = <4>; sim,max-read-len = <3>;", 4),
        *((bus, bus, "", 4) for bus in ("spi", "spi3", "spi-gpio", "spi3-gpio")))])
def test_everything_on_each_bus(display, bus, cost):
    """The model records any missing byte gap, too fast a clock, or a clash on DIO."""
    assert display.show("HOLTEK 123") == "HOLTEK 123"
    display.chip.clear()
    display["pixel"] = "40 7 1"
    assert display.chip["bytes"] == cost
    light(display, 1, 40)
    Keypad(display).stroke((1, 2))
    if bus in ("spi", "spi3"):
        assert display.chip["spi_three_wire"] == (bus == "spi3")

    display.chip.clear()
    display["refresh_ms"] = 100
    display.chip.wait(lambda _: "84 03" in display.sent(), "a refresh")
    assert display.state("resets frames") == (0, 0)


@pytest.mark.parametrize("longest", [
    case(name, chip(props, leds(1), glass=CLOCK, **more), longest)
    for name, props, more, longest in (
        ("smbus-block", "", {"sim": 'sim,smbus = "write-byte", "write-i2c-block";'}, 33),
        ("smbus-word", "",
         {"sim": 'sim,smbus = "write-byte", "write-byte-data", "write-word-data";'}, 3),
        ("no-reads", "", {"sim": "sim,no-reads;"}, 35),
        ("spi-no-rx", "spi-rx-bus-width = <0>;", {"bus": "spi"}, 35))])
def test_bus_that_cannot_read(display, longest):
    assert max(map(len, display.chip.writes())) == longest
    assert display.show("12:34") == "12:34"
    light(display, 0, 5)
    display.chip.upset("ram")
    display["refresh_ms"] = 100
    wait_equal(display.text, "12:34")
    assert display.state("reads leds") == (0, [5] + [0] * 11)


@on(matrix(4, 4) + "debounce-delay-ms = <16>;", leds(4), irq=HIGH)
def test_shared_pins_follow_the_device_tree(display):
    assert {"8E 04 84", "90 83"} <= set(sent(display))
    assert display["num_segs"] == "55"
    display["pixel"] = "54 3 1"
    assert display.lit() == {(54, 3)}
    display.refuses("pixel", "55 0 1")


def icon_on(seg):
    return Glass(icons={"misplaced": ((seg, 0),)})


def led_nodes(*regs):
    nodes = "".join(f"led-{n} {{ {reg} }};" for n, reg in enumerate(regs))
    return f"leds {{ {CELLS} {nodes} }};"


ONE_KEY = keymap({(0, 0): 2})
REFUSED = {
    "17-pins": (chip(matrix(4, 12), leds(1)),
                "1 LEDs, 4 scan outputs and 12 key inputs need 17 shared pins; SEG50 is not"),
    "glass-on-led": (chip(nodes=leds(2), glass=icon_on(65)), "pin SEG65 is in use as LED1$"),
    "glass-on-row": (chip(matrix(2, 2), leds(2), glass=icon_on(63)), "SEG63 .* scan output KS1$"),
    "glass-on-column": (chip(matrix(2, 2), leds(2), glass=icon_on(61)), "SEG61 .* key input K5$"),
    "glass-on-com": (chip("holtek,duty = <8>;", glass=icon_on(3)), "SEG3 is in use as COM7$"),
    "duty": (chip("holtek,duty = <5>;"), "holtek,duty is 5; the chip has: 1 2 3 4 8$"),
    "bias": (chip("holtek,bias = <0>;"), "holtek,bias is 0; the chip has: 1 2 3 4$"),
    "led12": (chip(nodes=leds([12])), "led@c: no pin LED12"),
    "led-twice": (chip(nodes=led_nodes("reg = <1>;", "reg = <1>;")), "pin LED1 is repeated"),
    "led-no-reg": (chip(nodes=led_nodes("")), "led-0: reg must be one number"),
    "rows": (chip(matrix(5, 1)), "keypad,num-rows is 5; the chip has: 1 to 4$"),
    "columns": (chip(matrix(0, 17)), "keypad,num-columns is 17; the chip has: 1 to 16$"),
    "no-shape": (chip(ONE_KEY), "needs keypad,num-rows"),
    "direct-rows": (chip(matrix(2, 2) + "holtek,direct-keys;"), "direct-keys are one row"),
    "no-keymap": (chip("holtek,direct-keys; keypad,num-columns = <2>;"),
                  "needs a linux,keymap of 1 to 2 entries"),
    "key-outside": (chip(matrix(2, 3, {(1, 3): 2})), "row 1 column 3 is outside"),
    "key-twice": (chip("holtek,direct-keys; keypad,num-columns = <2>; linux,keymap = <2 3>;"),
                  "row 0 column 0 is repeated"),
    "key-code": (chip(matrix(1, 1, {(0, 0): 0xFFFF})), "has code 65535; the highest is 767"),
    "debounce": (chip(matrix(1, 1) + "debounce-delay-ms = <10>;"), "the chip has: 4 8 12 16$"),
    "poll-interval": (chip(matrix(1, 1) + "poll-interval;"), "poll-interval must be a number"),
    "edge": (chip(matrix(1, 1), irq=2), "the interrupt must be a level"),
    "smbus-keys": (chip(matrix(1, 1), sim='sim,smbus = "write-byte", "write-i2c-block";'),
                   "this bus cannot read the chip, so it can have no keys"),
    "short-writes": (chip(sim="sim,max-write-len = <2>;"), "the chip needs 3$"),
    "absent-i2c": (chip(sim='sim,commands = "absent";'), "cannot reach the chip"),
    "absent-spi": (chip(bus="spi", sim='sim,commands = "absent";'), "cannot reach the chip"),
    "other-chip": (chip(model="recorder", sim="sim,address = <0x3d>;"), "RAM does not read back"),
}


@pytest.mark.parametrize("line", [case(name, *fault) for name, fault in REFUSED.items()])
def test_probe_names_the_fault(guest, line):
    refusal(guest, line)
