# SPDX-License-Identifier: GPL-2.0-only
"""The drivers that are measured, and their boards."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from vboard.guest import Guest

from . import limit

CELLS = "#address-cells = <1>; #size-cells = <0>;"
ICON = f'icons {{ {CELLS} icon@0 {{ reg = <0>; label = "bell"; segments = <8 0>; }}; }};'
# On the same timer as the default, but never among the updates that are measured
RARE_REFRESH_MS = 3600000
MANY = 10
LUMA_DIGITS = 4


def _glass(segs: Iterable[int], pixels: Sequence[tuple[int, int]]) -> str:
    """Return a digit at each of `segs`. `pixels` are a to g, each a distance from it and a COM."""
    digits = "".join(f"digit@{number} {{ reg = <{number}>; segments = "
                     + ", ".join(f"<{seg + distance} {com}>" for distance, com in pixels) + "; };"
                     for number, seg in enumerate(segs))
    return f"lines {{ {CELLS} line@0 {{ reg = <0>; {CELLS} {digits} }}; }}; {ICON}"


GLASS = f'\n#include "glass/gdc04212.dtsi"\n{ICON}'
QUARTER_DUTY = "holtek,duty = <4>;" + GLASS
EIGHTH_DUTY = "holtek,duty = <8>;" + _glass((4, 5, 6, 7), [(0, com) for com in range(7)])
# The only wiring that luma.lcd knows: the last four digits of a PDC-6X1
LUMA_GLASS = _glass((6, 4, 2, 0), [(0, 3), (0, 2), (0, 1), (1, 0), (1, 1), (1, 3), (1, 2)])


@dataclass(frozen=True)
class Contender:
    name: str
    compatible: str
    bus: str                    # i2c, spi or gpio
    address: int
    properties: str
    modules: tuple[str, ...]
    ram: limit.SegmentRam | None = None
    panel: bool = False
    controller: str = ""        # further properties of a GPIO controller
    timed: bool = True

    @property
    def ours(self) -> bool:
        return self.compatible.startswith("holtek,")

    @property
    def three_wire(self) -> bool:
        return self.bus == "gpio" and not self.panel

    @property
    def card(self) -> bool:
        return "ht0610-drm" in self.modules

    def _node(self, name: str, bus: str, number: int) -> str:
        """Return the display on a bus that has the properties `bus`."""
        device = f'compatible = "{self.compatible}"; label = "{name}";'
        if self.ours:
            device += f" holtek,refresh-ms = <{RARE_REFRESH_MS}>;"
        if self.bus != "gpio":
            return (f"{name} {{ {bus} {CELLS} display@{self.address:x} {{ {device} "
                    f"reg = <{self.address}>; {self.properties} }}; }};")
        *data, strobe, dc = (f"<&pins{number} {line} 0>" for line in range(10))
        wires = (f"cs-gpios = <&pins{number} 0 1>; wr-gpios = <&pins{number} 1 0>; "
                 f"data-gpios = <&pins{number} 2 0>;" if self.three_wire else
                 f"data-gpios = {', '.join(data)}; strobe-gpios = {strobe}; dc-gpios = {dc};")
        return (f"pins{number}: {name} {{ {bus} {self.controller} "
                "gpio-controller; #gpio-cells = <2>; };"
                f"{name}-display {{ {device} {wires} {self.properties} }};")

    def boards(self) -> dict[str, str]:
        """Return a board with a model, "lcd", and boards of displays on empty buses."""
        chip = self.compatible.partition(",")[2] if self.ours else "recorder"
        model = (f'compatible = "sim,{self.bus}"; sim,chip = "{chip}"; '
                 f"sim,address = <{self.address}>;")
        boards = {f"{self.name}-model": self._node("lcd", model, 0)}
        for count in (1, MANY) if self.timed else ():
            boards[f"{self.name}-{count}"] = "\n".join(
                self._node(f"lcd{n}", 'compatible = "sim,empty-bus";', n) for n in range(count))
        return boards

    @contextmanager
    def plugged(self, guest: Guest, board: str | int) -> Iterator[list[str]]:
        """Plug a board in, and give the file that each of its displays is written through."""
        guest.plug(f"{self.name}-{board}")
        if self.card:
            guest.modprobe("ht0610-drm")
            yield guest.glob("/dev/dri/card*")
            guest.rmmod("ht0610-drm")
        elif self.panel:
            yield guest.glob("/dev/fb[0-9]*")
        elif self.ours:
            yield guest.glob("/sys/class/seglcd/*/line0/message")
        else:
            yield guest.glob("/sys/bus/i2c/devices/*-0070/linedisp.*/message")
        guest.unplug(f"{self.name}-{board}")


HT9B92 = Contender("ht9b92", "holtek,ht9b92", "i2c", 0x3e, GLASS,
                   ("seglcd", "ht9b9x", "ht9b92"), limit.HT9B92)
HT9B95 = Contender("ht9b95", "holtek,ht9b95b", "i2c", 0x3e, QUARTER_DUTY,
                   ("seglcd", "ht9b9x", "ht9b95"), limit.HT9B95B)
HT16LK24 = Contender("ht16lk24-i2c", "holtek,ht16lk24", "i2c", 0x3d, QUARTER_DUTY,
                     ("seglcd", "ht16lk24", "ht16lk24-i2c"), limit.HT16LK24_I2C)
HT16LK24_SPI = Contender("ht16lk24-spi", "holtek,ht16lk24", "spi", 0,
                         "spi-max-frequency = <4000000>; spi-cpol; spi-cpha;" + QUARTER_DUTY,
                         ("seglcd", "ht16lk24", "ht16lk24-spi"), limit.HT16LK24_SPI, timed=False)
HT16C24 = Contender("ht16c24", "holtek,ht16c24", "i2c", 0x3d, QUARTER_DUTY,
                    ("seglcd", "ht16c2x"), limit.HT16C24)
HT16C24_EIGHTH = replace(HT16C24, name="ht16c24-8", properties=EIGHTH_DUTY,
                         ram=limit.HT16C24_EIGHTH, timed=False)
HT16K33 = Contender("ht16k33", "adafruit,3108", "i2c", 0x70, "", ("line-display", "ht16k33"))
HT1621 = Contender("ht1621", "holtek,ht1621", "gpio", 0, LUMA_GLASS,
                   ("seglcd", "ht162x"), limit.HT1621)
HT1622 = Contender("ht1622", "holtek,ht1622", "gpio", 0, EIGHTH_DUTY,
                   ("seglcd", "ht162x"), limit.HT1622, controller="sim,exact-clock;")
# A Python library, so only its traffic is measured
LUMA = replace(HT1621, name="luma.lcd", compatible="", modules=(), timed=False)
HT0610 = Contender("ht0610", "holtek,ht0610", "gpio", 0,
                   "holtek,duty = <32>; bits-per-pixel = <1>;", ("ht0610",), panel=True)
HT0610_PLAIN = replace(HT0610, name="ht0610-plain", controller="sim,no-set-multiple;")
HT0610_32 = replace(HT0610, name="ht0610-32",
                    properties="holtek,duty = <32>; bits-per-pixel = <32>;")
HT0610_DRM = replace(HT0610, name="ht0610-drm", modules=("ht0610", "ht0610-drm"))
SSD1307FB = Contender("ssd1307fb", "solomon,ssd1306fb-i2c", "i2c", 0x3c,
                      "solomon,width = <120>; solomon,height = <32>; solomon,page-offset = <0>;",
                      ("ssd1307fb",), panel=True)

ALL = (HT9B92, HT9B95, HT16LK24, HT16LK24_SPI, HT16C24, HT16C24_EIGHTH, HT16K33, HT1621, HT1622,
       HT0610, HT0610_PLAIN, HT0610_32, HT0610_DRM, SSD1307FB)
TIMED = tuple(contender for contender in ALL if contender.timed)
REFRESHED = (HT9B92, HT9B95, HT16LK24, HT16C24, HT1621, HT1622, HT0610)
