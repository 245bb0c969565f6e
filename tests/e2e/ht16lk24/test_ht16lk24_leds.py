# SPDX-License-Identifier: GPL-2.0-only
"""The HT16LK24's LEDs, through the LED class."""

import pytest
from ht16lk24_kit import case, chip, leds, light, on

from vboard.wait import wait_equal, wait_for


def attribute(display, led, name):
    return display.guest.read(f"{display.led(led)}/{name}").strip()


def load_trigger(display, name):
    """Some kernels have it built in."""
    display.guest.run(["modprobe", f"ledtrig-{name}"], check=False)


@on(nodes=leds(12))
def test_twelve_leds(display):
    assert display.chip["leds"] == [0] * 12
    levels = [1, 2, 10, 32, 63, 64, 65, 100, 126, 127, 128, 50]
    for pin, level in enumerate(levels):
        light(display, pin, level)
    assert display.chip["leds"] == levels
    assert [bool(pwm) for pwm in display.chip["led_pwm"]] == [level < 128 for level in levels]


@on(nodes=leds(12))
def test_only_commands_that_differ(display):
    for pin, brightness, commands in (
            (0, 128, ["94 00 01"]),
            (0, 128, []),
            (9, 64, ["92 09 3F", "96 02 02"]),
            (9, 65, ["92 09 40"]),
            (9, 0, ["96 00 00"]),
            (9, 65, ["96 02 02"]),
            (9, 128, ["96 00 02"]),
            (7, 1, ["94 80 81"])):
        display.chip.clear()
        light(display, pin, brightness)
        assert display.sent() == commands
    assert display.sends("pixel", "0 0 1") == ["80 00 01"]


@pytest.mark.parametrize("steps, pwm_hz", [
    case(f"{hz}Hz", chip(f"holtek,frame-rate-hz = <{hz}>;", leds(1)), *rest)
    for hz, *rest in ((64, 128, 171), (85, 128, 256), (128, 64, 171), (171, 64, 256))])
def test_steps_follow_the_first_frame_rate(display, steps, pwm_hz):
    assert attribute(display, "led0", "max_brightness") == str(steps)
    assert display.state("pwm_steps pwm_hz") == (steps, pwm_hz)
    light(display, 0, steps - 1)
    display["frame_rate_hz"] = 64
    assert display.state("pwm_steps leds") == (steps, [steps - 1] + [0] * 11)
    light(display, 0, steps)
    assert not display.chip["led_pwm"][0]


@on(nodes=leds(1))
def test_brightness_survives_a_faster_frame_rate(display):
    light(display, 0, 100)
    assert display.sends("frame_rate_hz", 128) == ["92 00 31", "86 13"]
    assert display.state("pwm_steps leds") == (64, [50] + [0] * 11)
    assert display.sends("frame_rate_hz", 64) == ["86 52", "92 00 63"]
    assert attribute(display, "led0", "brightness") == "100"


@on(nodes=leds([0, 1, 2, 5, 7], led0='default-state = "on"; label = "power";',
               led1='default-state = "off";', led2='default-state = "on"; max-brightness = <20>;',
               led5='linux,default-trigger = "default-on";', led7='status = "disabled";'))
def test_properties(guest, display):
    load_trigger(display, "default-on")
    wait_equal(lambda: display.chip["leds"][:6], [128, 0, 20, 0, 0, 128])
    assert (display.chip["num_leds"], display["num_segs"]) == (6, "61")
    assert sorted(guest.listdir(f"{display.device}/leds")) == [
        "lcd:led1", "lcd:led2", "lcd:led5", "lcd:power"]
    assert attribute(display, "power", "brightness") == "128"
    assert attribute(display, "led2", "max_brightness") == "20"


@on(nodes=leds(1))
def test_trigger(guest, display):
    load_trigger(display, "timer")
    guest.write(f"{display.led('led0')}/trigger", "timer")
    for name in ("delay_on", "delay_off"):
        guest.write(f"{display.led('led0')}/{name}", "20")
    display.chip.clear()
    wait_for(lambda: len(display.sent()) >= 4, "blinking")
    assert set(display.sent()) == {"94 00 01", "94 00 00"}
    guest.write(f"{display.led('led0')}/trigger", "none")
    wait_equal(lambda: display.chip["leds"][0], 0)


@on("backlight = <&led1>;", leds(2))
def test_own_led_as_the_backlight(display):
    assert display.chip["leds"][:2] == [0, 128]
    light(display, 0, 128)
    light(display, 1, 30)
    display["blank"] = 1
    assert display.state("leds oscillator") == ([128] + [0] * 11, False)
    display["blank"] = 0
    assert display.chip["leds"][:2] == [128, 30]
    display.type("\x1b[L-")
    assert display.chip["leds"][:2] == [128, 0]


@on("backlight = <&lamp>;", leds(1), beside="""
    lamp: lamp { compatible = "led-backlight"; leds = <&led0>; default-brightness-level = <40>; };
""")
def test_led_backlight(guest, display):
    def lamp():
        return display.chip["leds"][0]

    if "CONFIG_BACKLIGHT_LED=" not in (guest.kernel.headers / ".config").read_text():
        pytest.skip("this kernel has no led-backlight")
    [folder] = wait_for(lambda: guest.glob("/sys/class/backlight/*lamp"), "the backlight")
    guest.settle()
    display["pixel"] = "0 0 1"
    wait_equal(lamp, 40)
    guest.write(f"{folder}/brightness", "90")
    wait_equal(lamp, 90)
    display["blank"] = 1
    wait_equal(lamp, 0)
    display["blank"] = 0
    wait_equal(lamp, 90)
