# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: each device-tree property, right and wrong."""

import pytest
from ht0610_panel import (DRIVER, ICONS, PICTURE, POWERED, Panel, fragment, get_fix, get_var,
                          lines, noise, wired)
from vboard.model import Model


@wired()
def test_power_up_sequence(guest):
    panel = Panel(guest)
    assert panel.commands() == bytes.fromhex(
        "3a 76  32 7a 7f  60 62 64 66  68 20 6a 3d 38  2b 2d 6c 31 18 2f  0e 22 24 40"
        "00 80 01 80 02 80 03 80 04 80  29")
    assert panel.chip.ram() == bytes(600)
    panel.expect(on=True, duty=33, bias=7, pump="tripler", garbage_shown=0, resets=1)
    assert panel.chip["reset_pulse_ns"] >= 1_000_000
    assert not guest.log.lines("ht0610")


@pytest.mark.board(lambda properties: fragment(properties))
@pytest.mark.parametrize("properties, state", [
    ("holtek,duty = <16>;", {"duty": 16, "bias": 5, "pump": "tripler"}),
    ('holtek,duty = <16>; holtek,bias = <7>; holtek,charge-pump = "doubler";',
     {"duty": 16, "bias": 7, "pump": "doubler"}),
    ('holtek,duty = <32>; holtek,bias = <5>; holtek,charge-pump = "doubler";',
     {"duty": 32, "bias": 5, "pump": "doubler"}),
    ('holtek,charge-pump = "off"; holtek,no-regulator; holtek,no-divider;',
     {"pump": "off", "regulator": False, "divider": False, "contrast_control": False}),
    ("holtek,no-internal-contrast; holtek,temperature-coefficient = <18>;",
     {"regulator": True, "contrast_control": False, "temperature_code": 1}),
    ("holtek,contrast = <15>; holtek,temperature-coefficient = <22>;",
     {"contrast": 15, "temperature_code": 2}),
    ("holtek,fast-clock; holtek,contrast = <0>; holtek,temperature-coefficient = <35>;",
     {"fast_clock": True, "contrast": 0, "temperature_code": 3}),
], ids=["duty16", "duty16-doubler", "duty32", "external", "no-contrast", "contrast", "clock"])
def test_settings(guest, properties, state):
    Panel(guest).expect(display=True, **state)


@pytest.mark.board(lambda duty, flips: fragment(
    f"holtek,duty = <{duty}>;" + "".join(f"holtek,{flip}-flip;" for flip in flips.split())))
@pytest.mark.parametrize("duty, flips", [
    (16, ""), (32, ""), (33, "column"), (33, "row"), (32, "column row"), (16, "column row")])
def test_duty_and_flips(guest, duty, flips):
    def on_glass(picture):
        last = min(duty, 32) - 1
        return {(119 - x if "column" in flips else x,
                 last - y if "row" in flips and y <= last else y) for x, y in picture}

    panel = Panel(guest)
    with panel.open() as file:
        assert (get_var(file)["yres"], get_fix(file)["size"]) == (duty, 480 * duty)
    assert guest.exists(f"{panel.sysfs}/icon_only") == (duty == 33)

    picture = {(x, y) for x, y in PICTURE if y < duty}
    panel.draw(picture, height=duty)
    assert panel.lit() == on_glass(picture)

    panel.set("scroll", 2)
    assert panel.lit() == on_glass({(x, y - 2 if y < 32 else y) for x, y in picture})


@pytest.mark.board(lambda chips: fragment(chips=chips))
@pytest.mark.parametrize("chips", [1, 2, 3, 4])
def test_chips_side_by_side(guest, chips):
    panel = Panel(guest)
    width = 120 * chips
    for bpp in (1, 16):
        picture = noise(bpp, width)
        panel.set_depth(bpp)
        panel.draw(picture, bpp=bpp, width=width)
        assert panel.lit() == picture

    panel.chip.clear()
    panel.draw(picture ^ {(width - 1, 9)}, bpp=16, width=width)
    assert {event.unit for event in panel.chip.trace()} == {1 << chips - 1}

    panel.chip.clear()
    panel.set("contrast", 3)
    assert panel.chip.cycles() == [("cmd", 0x13)]
    assert [chip["contrast"] for chip in panel.chip["chips"]] == [3] * chips


@wired("""icons {
    #address-cells = <1>;
    #size-cells = <0>;
    icon@0 { reg = <0>; default-state = "on"; };
    icon@1 { reg = <1>; default-state = "on"; status = "disabled"; };
    icon@6 { reg = <6>; linux,default-trigger = "default-on"; default-state = "on"; };
};""", chips=2)
def test_icons_of_two_chips(guest):
    panel = Panel(guest)
    panel.chip.wait(lambda state: [chip["icons"] for chip in state["chips"]] == [0b0001, 0b0100])
    assert guest.glob("/sys/class/leds/lcd*") == [
        "/sys/class/leds/lcd:icon0", "/sys/class/leds/lcd:icon6"]
    assert guest.read("/sys/class/leds/lcd:icon0/brightness") == "1\n"


@wired(ICONS, model="sim,sleeping;", rw="", reset="")
def test_sleeping_gpios_and_fewest_wires(guest):
    panel = Panel(guest)
    panel.draw(PICTURE)
    assert panel.lit() == PICTURE
    panel.icon("bell", 1)
    panel.chip.wait_for(icons=1)


@pytest.mark.board(POWERED)
def test_supplies_clock_and_backlight(guest):
    def switched():
        return [(event.kind, byte) for event in panel.chip.trace() for byte in event.data
                if event.kind in ("vdd", "vlcd", "clock")
                or (event.kind == "cmd" and byte in (0x28, 0x29))]

    panel = Panel(guest)
    light = Model(guest, "light")
    panel.expect(external_clock=True, pump="off")
    assert switched() == [("vdd", 1), ("vlcd", 1), ("clock", 1), ("cmd", 0x29)]
    assert light["on"]

    panel.blank(1)
    assert not light["on"]
    panel.blank(0)
    assert light["on"]

    panel.chip.clear()
    panel.unbind()
    assert switched() == [("cmd", 0x28), ("clock", 0), ("vlcd", 0), ("vdd", 0)]
    assert not light["on"]


@pytest.mark.board(fragment().replace('label = "lcd";', ""))
def test_label_defaults_to_the_device_name(guest):
    device, = guest.glob(f"{DRIVER}/*display")
    assert guest.read(f"{device}/label") == device.rpartition("/")[2] + "\n"


@pytest.mark.board(fragment(name="left"), fragment(name="right"), plug=False)
def test_labels_outlast_the_order_of_probing(guest, boards):
    for order, node in ((boards, "/dev/fb0"), (boards[::-1], "/dev/fb1")):
        for board in order:
            board.plug()
        left, right = Panel(guest, "left"), Panel(guest, "right")
        left.draw(PICTURE)
        assert (left.node, left.lit(), right.lit()) == (node, PICTURE, set())
        for board in order:
            board.unplug()


def icons(*nodes):
    return "icons { #address-cells = <1>; #size-cells = <0>; " + "".join(nodes) + " };"


FAULTS = {
    "data-gpios has 7 entries, but takes 8": fragment(data=lines(*range(7))),
    "data-gpios has 9 entries, but takes 8": fragment(data=lines(*range(8), 20)),
    "cannot get entry 7 of data-gpios":
        fragment(data=lines(*range(7), 15),
                 model="taken-hog { gpio-hog; gpios = <15 0>; output-low; };"),
    "strobe-gpios has 0 entries, but takes 1": fragment(strobe=""),
    "dc-gpios has 2 entries, but takes 1": fragment(dc=lines(9, 20)),
    "rw-gpios has 2 entries, but takes at most 1": fragment(rw=lines(10, 20)),
    "reset-gpios has 2 entries, but takes at most 1": fragment(reset=lines(11, 20)),
    "enable-gpios has 5 entries, but takes at most 4": fragment(enable=lines(*range(12, 17))),
    "rw-gpios is malformed": fragment(rw="<&pins 10>"),
    "holtek,duty is 8, but the chip has 16 32 33": fragment("holtek,duty = <8>;"),
    "bits-per-pixel is 24, but the driver has 1 8 16 32": fragment(depth=24),
    "holtek,duty must be one number": fragment("holtek,duty;"),
    "holtek,bias is 6, but the chip has 7 5": fragment("holtek,bias = <6>;"),
    "holtek,contrast is 16, but the chip has 0 to 15": fragment("holtek,contrast = <16>;"),
    "holtek,contrast has no effect with holtek,no-internal-contrast":
        fragment("holtek,contrast = <1>; holtek,no-internal-contrast;"),
    "holtek,charge-pump must be tripler, doubler or off": fragment('holtek,charge-pump = "x";'),
    "holtek,temperature-coefficient is 20, but the chip has 0 18 22 35":
        fragment("holtek,temperature-coefficient = <20>;"),
    "holtek,temperature-coefficient has no effect with holtek,no-regulator":
        fragment("holtek,temperature-coefficient = <18>; holtek,no-regulator;"),
    "label must be a string": fragment().replace('label = "lcd";', "label;"),
    "icon@4: reg must be 0 to 3": fragment(icons("icon@4 { reg = <4>; };")),
    "reg 1 is used twice": fragment(icons("icon@0 { reg = <1>; }; icon@1 { reg = <1>; };")),
}


@pytest.mark.board(lambda message: FAULTS[message])
@pytest.mark.parametrize("message", FAULTS)
def test_a_wrong_property_is_named(guest, message):
    assert not guest.glob(f"{DRIVER}/*display")
    guest.log.expect(message, count=1)
    guest.log.allow("probe .* failed with error|OF: .*display")
    assert not Model(guest)["on"]


@wired(data=lines(*range(7), 99))
def test_a_line_that_no_controller_has_defers_the_probe_and_is_named(guest):
    guest.log.allow("deferred probe pending")
    assert not guest.glob(f"{DRIVER}/*display")
    assert "cannot get entry 7 of data-gpios" in guest.read("/sys/kernel/debug/devices_deferred")
