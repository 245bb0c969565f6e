# SPDX-License-Identifier: GPL-2.0-only
"""A fully fitted board for each driver."""

from dataclasses import dataclass

import ht0610_panel
import pytest
import scale
from segkit import board
from segkit.glass import CELLS, drawn

KINDS = ("ht9b92", "ht9b95", "ht16lk24-i2c", "ht16lk24-spi", "ht0610", "ht1621", "ht1622",
         "ht16c23")

# After two LEDs and two scan outputs, the first key input is K4.
# The codes are BTN_0 to BTN_3, since the console would keep a keyboard open.
KEY_PINS, KEY_CODE = (0, 4), 0x100
KEYPAD = """
    keypad,num-rows = <2>; keypad,num-columns = <2>; debounce-delay-ms = <12>;
    linux,keymap = <0x00000100 0x00010101 0x01000102 0x01010103>;
"""
LEDS = f"""
    leds {{ {CELLS}
        led@0 {{ reg = <0>; label = "lamp"; }};
        led@1 {{ reg = <1>; label = "spare"; }};
    }};
"""


@dataclass(frozen=True)
class Spec:
    """supplies: the driver can cut the power; sim: more properties of the bus

    refreshed: the refresh is left at its default, and not turned off
    """

    kind: str
    name: str = "lcd"
    supplies: bool = False
    keys: bool = True
    sim: str = ""
    refreshed: bool = False

    def __str__(self):
        return f"{self.kind}-supplies" if self.supplies else self.kind

    @property
    def on_gpios(self):
        return self.kind in ("ht0610", "ht1621", "ht1622")

    @property
    def on_i2c(self):
        return not (self.on_gpios or self.kind.endswith("spi"))

    @property
    def has_reset(self):
        """Without that command, a model takes each refresh for a reset."""
        return self.kind not in ("ht1621", "ht1622", "ht16c23")

    @property
    def can_stall(self):
        """On a slow host, GPIOs that may sleep would miss the HT1622's slowest clock."""
        return self.kind != "ht1622"

    @property
    def has_leds(self):
        return self.kind.startswith("ht16lk24")

    @property
    def has_keys(self):
        return self.has_leds and self.keys

    @property
    def glass(self):
        return drawn("88:88", "8.888", coms=8 if self.kind == "ht9b95" else 4, icons={"bell": 1})

    @property
    def fragment(self):
        source = self._panel() if self.kind == "ht0610" else self._segments()
        return source.replace(board.NO_REFRESH, "") if self.refreshed else source

    def _segments(self):
        chip, _, bus = self.kind.partition("-")
        options = {"name": self.name, "sim": self.sim, "bus": bus or "i2c"}
        props = KEYPAD if self.has_keys else ""
        if self.has_leds:
            options["nodes"] = LEDS
        # The keypad on I2C has an interrupt, and that on SPI is polled.
        if self.has_keys and bus == "i2c":
            options["sim"] += " interrupt-controller; #interrupt-cells = <2>;"
            props += " interrupts = <0 8>;"
        if chip == "ht1621":
            options["sim"] += " sim,sleeping;"
        if self.supplies and chip == "ht16c23":
            options["sim"] += ' sim,vlcd-pin = "segment";'
            props += ' holtek,vlcd-pin = "segment";'
        if self.supplies and chip == "ht9b92":
            options.update(vdd=5000000, vlcd=1000000, clock=True, backlight=True)
        elif self.supplies:
            options.update(vdd=5000000, vlcd=5000000, backlight=True)
        return board.fragment(chip.replace("ht9b95", "ht9b95b"), self.glass, props, **options)

    def _panel(self):
        before = props = sim = ""
        if self.supplies:
            before = f"""
                vdd: {self.name}-vdd {{ compatible = "sim,regulator"; }};
                vlcd: {self.name}-vlcd {{ compatible = "sim,regulator"; }};
                clock: {self.name}-clock {{ compatible = "sim,clock"; #clock-cells = <0>; }};
                light: {self.name}-backlight {{ compatible = "sim,backlight"; }};
            """
            props = ("vdd-supply = <&vdd>; vlcd-supply = <&vlcd>; clocks = <&clock>; "
                     'backlight = <&light>; holtek,charge-pump = "off";')
            sim = "sim,vdd = <&vdd>; sim,vlcd = <&vlcd>; sim,clock = <&clock>;"
        icons = f'icons {{ {CELLS} icon@0 {{ reg = <0>; label = "bell"; }}; }};'
        return ht0610_panel.fragment(props + icons, f"sim,sleeping; {sim} {self.sim}", before,
                                     name=self.name)


def each(specs):
    """Run a test on each board in turn; the fixture `unit` is its display."""
    return pytest.mark.parametrize("spec", [
        pytest.param(spec, id=str(spec), marks=pytest.mark.board(spec.fragment))
        for spec in specs])


def together(specs):
    """Run a test with all the boards plugged in; the fixture `units` lists their displays."""
    return pytest.mark.parametrize("specs", [
        pytest.param(specs, id="all", marks=pytest.mark.board(*(s.fragment for s in specs)))])


PLAIN = [Spec(kind, kind) for kind in KINDS]
REFRESHED = [Spec(kind, kind, refreshed=True) for kind in KINDS]
# The segment drivers share one core, and the HT0610 has its own.
REFRESHED_PER_CORE = [spec for spec in REFRESHED if spec.kind in ("ht9b92", "ht0610")]
SUPPLIED = [Spec(kind, f"{kind}-s", supplies=True) for kind in KINDS]
MIXED = [SUPPLIED[0], PLAIN[1], SUPPLIED[2], PLAIN[3], *SUPPLIED[4:6], *PLAIN[6:]]
# Plugging a board in is the dearest step in the sanitizer kernel.
BOTH = PLAIN + SUPPLIED if scale.ROUNDS > 1 else [
    *PLAIN[:1], *SUPPLIED[1:3], *PLAIN[3:6], *SUPPLIED[6:]]
