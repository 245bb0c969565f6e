# SPDX-License-Identifier: GPL-2.0-only
"""What the device tree has a display do from probe on, and after shutdown."""

import ht0610_panel
import pytest
from ht0610_panel import PICTURE, Panel
from ht16lk24_kit import leds
from segkit.board import fragment, on
from segkit.display import Display, refusal
from segkit.glass import CELLS, drawn
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

RETAIN = "retain-state-shutdown;"
GLASS = drawn("88:88", "8888", icons={"bell": 1, "lock": 1})
BELL, LOCK = (set(GLASS.icons[name]) for name in ("bell", "lock"))
SUPPLIES = {"vdd": 3300000, "vlcd": 5000000}
LIMIT = "holtek,vop-max-microvolt = <3300000>;"


def board(chip="ht9b92", props="", *, line0="", line1="", lock="", nodes="", **more):
    """`line0`, `line1` and `lock` are more properties of those nodes."""
    source = GLASS.source().replace('label = "lock";', f'label = "lock"; {lock}')
    for row, extra in enumerate((line0, line1)):
        source = source.replace(f"line@{row} {{", f"line@{row} {{ {extra}")
    made = fragment(chip, None, props, nodes=source + nodes, **more)
    made.glass = GLASS
    return made


@pytest.mark.board(board(line0='default-message = "9:05";',
                         line1='default-message = "5°\\n"; align = "right";'))
def test_the_first_text_is_there_when_the_glass_comes_on(display):
    assert display.rows() == [" 9:05", "  5°"]
    assert {GLASS.read(frame.lit) for frame in display.chip.history() if frame.on} == {" 9:05"}
    assert [display[f"line{row}/{name}"] for row in (0, 1) for name in ("message", "align")] == [
        "9:05", "left", "5°", "right"]
    assert display.show("7", 1) == "   7"
    assert display.type("1\n") == ["1   ", "   7"]


@pytest.mark.board(board(line1='default-message = "123456";'))
def test_a_long_first_text_scrolls_with_no_writer(display):
    wait_for(lambda: "2345" in display.history(1), "a step")


@on("ht9b92", drawn("88"), "holtek,refresh-ms = <100>;")
def test_refresh_runs_from_probe(display):
    display.chip.brownout()
    display.chip.wait_for(on=True, garbage=False)
    assert display["refresh_ms"] == "100"


@ht0610_panel.wired("holtek,refresh-ms = <100>;")
def test_refresh_runs_from_probe_on_the_ht0610(guest):
    Model(guest).brownout()
    Model(guest).wait_for(on=True, garbage=False)
    assert Panel(guest).get("refresh_ms") == "100"


@pytest.mark.parametrize("chip, props, first, top, steps", [
    ("ht9b95b", LIMIT, 3260869, 3260869, 14),
    ("ht9b95b", LIMIT + "holtek,vop-microvolt = <3000000>;", 3000000, 3260869, 14),
    ("ht16lk24", LIMIT, 3300000, 3300000, 2),
    ("ht16lk24", LIMIT + "holtek,vop-microvolt = <5000000>;", 3300000, 3300000, 2),
    ("ht16lk24", "holtek,vop-max-microvolt = <5500000>;", 5000000, 5000000, 5)])
@pytest.mark.board(lambda chip, props: fragment(chip, None, props, **SUPPLIES))
def test_contrast_stays_under_the_limit_of_the_glass(display, chip, props, first, top, steps):
    assert (display.chip["vop_microvolt"], display["max_contrast"]) == (first, str(steps))
    display["contrast"] = steps
    display.refuses("contrast", steps + 1)
    assert display.chip["vop_microvolt"] == top

    display["blank"] = 1
    display.chip.brownout()
    display["blank"] = 0
    assert display.state("on vop_microvolt") == (True, top)
    if "waveform" in display:
        display.chip.brownout()
        display["waveform"] = "a"
        assert display.state("on vop_microvolt") == (True, top)


@on("ht9b92", None, LIMIT, vdd=5000000, vlcd=1700000)
def test_a_fixed_voltage_within_the_limit(display):
    assert (display.chip["on"], display["max_contrast"]) == (True, "0")


REFUSED = {
    "align": (board(line0='align = "centre";'), "line@0: align must be left or right"),
    "align-empty": (board(line0="align;"), "line@0: align must be a string"),
    "message-empty": (board(line1="default-message;"), "line@1: default-message must be a string"),
    "message-long": (board(line0=f'default-message = "{"8" * 4001}";'), "longer than 4000 bytes"),
    "refresh": (board(props="holtek,refresh-ms = <99>;"), "refresh-ms is 99; .* 100 or more"),
    "refresh-empty": (board(props="holtek,refresh-ms;"), "refresh-ms must be one number"),
    "limit-low": (board("ht16lk24", "holtek,vop-max-microvolt = <2900000>;", **SUPPLIES),
                  "vop-max-microvolt is 2900000; the chip has: 3000000 to"),
    "limit-no-step": (board("ht9b95b", "holtek,vop-max-microvolt = <2800000>;", vlcd=3000000),
                      "the chip has: 3000000 to"),
    "limit-fixed": (board("ht9b92", LIMIT, vdd=5000000), "the chip has: 5000000 to"),
    "limit-no-vlcd": (board("ht9b95b", LIMIT), "needs a vlcd-supply of known voltage"),
    "limit-no-vdd": (board("ht9b92", LIMIT), "needs a vdd-supply of known voltage"),
    "ht0610-limit": (ht0610_panel.fragment(LIMIT), "vop-max-microvolt cannot be met"),
    "ht0610-refresh": (ht0610_panel.fragment("holtek,refresh-ms = <99>;"),
                       "refresh-ms is 99, but must be 0, or 100 to 3600000"),
}


@pytest.mark.parametrize("case", REFUSED)
@pytest.mark.board(lambda case: REFUSED[case][0])
def test_a_wrong_property_is_named(guest, case):
    refusal(guest, REFUSED[case][1])
    assert not any(frame.on for frame in Model(guest).history())


def switch_on(display, *names):
    for name in names:
        display.guest.write(f"{display.led(name)}/brightness", "40" if name == "led1" else "255")


def led_pins(*retained):
    return leds(3, **{f"led{pin}": RETAIN for pin in retained})


def panel(name, props="", icon=""):
    return ht0610_panel.fragment(props + ht0610_panel.ICONS.replace("reg = <1>;",
                                                                    f"reg = <1>; {icon}"),
                                 name=name)


@pytest.mark.stock
@pytest.mark.board(
    board("ht9b92", RETAIN, lock=RETAIN, name="text", vdd=3300000, clock=True, backlight=True),
    board("ht9b95b", RETAIN, name="blinking", **SUPPLIES),
    board("ht9b92", RETAIN, lock=RETAIN, name="blanked", vdd=3300000),
    board("ht9b92", lock=RETAIN, name="icon", vdd=3300000, backlight=True),
    board("ht9b92", lock=RETAIN, name="unlit-icon", vdd=3300000),
    board("ht16lk24", "reset-gpios = <&pins 0 1>; backlight = <&led0>;", nodes=led_pins(0, 1),
          name="lamps", sim="gpio-controller; #gpio-cells = <2>;",
          **SUPPLIES).replace(" lamps {", " pins: lamps {", 1),
    board("ht16lk24", RETAIN + LIMIT + "backlight = <&led0>;", nodes=led_pins(), name="spi",
          bus="spi", **SUPPLIES),
    panel("picture", RETAIN), panel("static-icon", icon=RETAIN))
def test_what_asks_for_it_outlasts_shutdown(guest):
    names = ("text", "blinking", "blanked", "icon", "unlit-icon", "lamps", "spi")
    lcd = {name: Display(guest, name, GLASS) for name in names}
    for name, display in lcd.items():
        display["line0/message"] = "0FF"
        switch_on(display, "bell")
        if name != "unlit-icon":
            switch_on(display, "lock")
        wait_for(lambda: display.lit() >= BELL | (LOCK if name != "unlit-icon" else BELL))
    for display in (lcd["lamps"], lcd["spi"]):
        switch_on(display, "led1", "led2")
        wait_equal(lambda: display.chip["leds"][:3], [128, 40, 128])
    text = lcd["text"].lit() - BELL - LOCK
    panels = [Panel(guest, name) for name in ("picture", "static-icon")]
    for each in panels:
        each.draw(PICTURE)
        each.icon("bell", 1)
        each.icon("icon1", 1)
        each.chip.wait_for(icons=3)
    lcd["blanked"]["blank"] = 1
    lcd["blinking"]["blink_ms"] = 2000
    lcd["blinking"].chip.wait_for(all_pixels="off")

    guest.shut_down()
    assert {name: (display.lit(), display.chip["vdd"]) for name, display in lcd.items()} == {
        "text": (text | LOCK, True), "blinking": (text, True), "blanked": (set(), False),
        "icon": (LOCK, True), "unlit-icon": (set(), False), "lamps": (set(), True),
        "spi": (text, True)}
    assert lcd["text"].part("backlight")["on"] and lcd["text"].chip["clock"]
    assert not lcd["icon"].part("backlight")["on"]
    assert lcd["lamps"].chip["leds"][:3] == [128, 40, 0]
    assert lcd["spi"].state("leds vop_microvolt") == ([0] * 12, 3300000)
    assert [(each.lit(), each.chip["icons"]) for each in panels] == [(PICTURE, 0), (set(), 2)]


@pytest.mark.board(board("ht16lk24", RETAIN, lock=RETAIN, nodes=led_pins(0)),
                   panel("panel", RETAIN, RETAIN))
def test_suspend_and_unbind_retain_nothing(guest, display):
    def dark():
        return (display.state("on leds") == (False, [0] * 12)
                and (other.chip["on"], other.chip["icons"]) == (False, 0))

    other = Panel(guest, "panel")
    other.icon("icon1", 1)
    switch_on(display, "lock", "led0")
    wait_for(lambda: display.chip["leds"][0] and other.chip["icons"], "the LEDs")
    with guest.suspended():
        assert dark()
    assert display.chip["leds"][0]
    display.unbind()
    other.unbind()
    assert dark()


COMMON = ('function = "status"; color = <2>; function-enumerator = <3>; default-state = "on";',
          'label = "slow"; linux,default-trigger = "timer"; led-pattern = <30 40>;',
          'label = "kept"; default-state = "keep"; panic-indicator;')


def common(kind, more=lambda reg: ""):
    return f"{kind}s {{ {CELLS}" + "".join(
        f"{kind}@{reg} {{ reg = <{reg}>; {more(reg)} {props} }};"
        for reg, props in enumerate(COMMON)) + "};"


@pytest.mark.home("6.1")
@pytest.mark.parametrize("source, lit", [
    pytest.param(fragment(nodes=common("icon", lambda reg: f"segments = <{reg} 0>;")),
                 lambda state: state["glass"][:3], id="icons"),
    pytest.param(fragment("ht16lk24", nodes=common("led")),
                 lambda state: [level // 128 for level in state["leds"][:3]], id="leds"),
    pytest.param(ht0610_panel.fragment(common("icon")),
                 lambda state: [state["icons"] >> bit & 1 for bit in range(3)], id="ht0610")])
@pytest.mark.board(lambda source: source)
def test_the_common_led_properties(guest, source, lit):
    guest.run(["modprobe", "ledtrig-timer"], check=False)
    assert guest.glob("/sys/class/leds/lcd:*") == [
        f"/sys/class/leds/lcd:{name}" for name in ("green:status-3", "kept", "slow")]
    for slow in (1, 0, 1):
        wait_equal(lambda: list(lit(Model(guest).state())), [1, slow, 0])
    assert [guest.read(f"/sys/class/leds/lcd:slow/delay_{phase}") for phase in ("on", "off")] == [
        "30\n", "40\n"]
    guest.log.expect("@2: panic-indicator cannot work", count=1)


@on("ht16lk24", None, "backlight = <&led0>;", nodes=leds(1, led0='default-state = "keep";'))
def test_a_backlight_with_no_state_to_keep_starts_lit(display):
    assert display.chip["leds"][0] == 128


def namesake(source, name, label, icon):
    icons = f"icons {{ {CELLS}" + "".join(
        f'icon@{reg} {{ reg = <{reg}>; segments = <{reg} 0>; label = "{icon}"; '
        'linux,default-trigger = "timer"; led-pattern = <30 40>; };' for reg in (0, 1)) + "};"
    return source(name, icons).replace(f'label = "{name}"', f'label = "{label}"')


@pytest.mark.parametrize("source", [
    pytest.param(lambda name, icons: fragment(name=name, nodes=icons), id="icons"),
    pytest.param(lambda name, icons: ht0610_panel.fragment(icons, name=name), id="ht0610")])
@pytest.mark.parametrize("label, icon", [("a", "km/h"), ("a/b", "kmh")])
@pytest.mark.board(lambda source, label, icon: namesake(source, "lcd", label, icon),
                   lambda source, label, icon: namesake(source, "two", label, icon))
def test_a_led_whose_name_is_taken_is_numbered_despite_a_slash(guest, source, label, icon):
    guest.run(["modprobe", "ledtrig-timer"], check=False)
    guest.log.expect("renamed to .* due to name collision", count=3)
    name = f"/sys/class/leds/{label.replace('/', '!')}:{icon.replace('/', '!')}"
    leds = guest.glob("/sys/class/leds/a*")
    assert leds == [name, f"{name}_1", f"{name}_2", f"{name}_3"]
    for led in leds:
        assert guest.read(f"{led}/delay_off") == "40\n"
        assert "OF_NAME=icon" in guest.read(f"{led}/uevent")
