# SPDX-License-Identifier: GPL-2.0-only
"""The drivers that are measured, and their boards."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from vboard.guest import Guest

from . import limit

CELLS = "#address-cells = <1>; #size-cells = <0>;"
GLASS = f"""
    #include "glass/gdc04212.dtsi"
    icons {{ {CELLS} icon@0 {{ reg = <0>; label = "bell"; segments = <8 0>; }}; }};
"""
QUARTER_DUTY = "holtek,duty = <4>;" + GLASS
MANY = 10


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

    @property
    def ours(self) -> bool:
        return self.compatible.startswith("holtek,")

    @property
    def card(self) -> bool:
        return "ht0610-drm" in self.modules

    def _node(self, name: str, bus: str, number: int) -> str:
        """Return the display on a bus that has the properties `bus`."""
        device = f'compatible = "{self.compatible}"; label = "{name}";'
        if self.bus != "gpio":
            return (f"{name} {{ {bus} {CELLS} display@{self.address:x} {{ {device} "
                    f"reg = <{self.address}>; {self.properties} }}; }};")
        *data, strobe, dc = (f"<&pins{number} {line} 0>" for line in range(10))
        return (f"pins{number}: {name} {{ {bus} {self.controller} "
                "gpio-controller; #gpio-cells = <2>; };"
                f"{name}-display {{ {device} data-gpios = {', '.join(data)}; "
                f"strobe-gpios = {strobe}; dc-gpios = {dc}; {self.properties} }};")

    def boards(self) -> dict[str, str]:
        """Return a board with a model, "lcd", and boards of displays on empty buses."""
        chip = self.compatible.partition(",")[2] if self.ours else "recorder"
        model = (f'compatible = "sim,{self.bus}"; sim,chip = "{chip}"; '
                 f"sim,address = <{self.address}>;")
        boards = {f"{self.name}-model": self._node("lcd", model, 0)}
        for count in (1, MANY) if self.bus != "spi" else ():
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
                   ("seglcd", "ht9b92"), limit.HT9B92)
HT9B95 = Contender("ht9b95", "holtek,ht9b95b", "i2c", 0x3e, QUARTER_DUTY,
                   ("seglcd", "ht9b95"), limit.HT9B95B)
HT16LK24 = Contender("ht16lk24-i2c", "holtek,ht16lk24", "i2c", 0x3d, QUARTER_DUTY,
                     ("seglcd", "ht16lk24", "ht16lk24-i2c"), limit.HT16LK24_I2C)
HT16LK24_SPI = Contender("ht16lk24-spi", "holtek,ht16lk24", "spi", 0,
                         "spi-max-frequency = <4000000>; spi-cpol; spi-cpha;" + QUARTER_DUTY,
                         ("seglcd", "ht16lk24", "ht16lk24-spi"), limit.HT16LK24_SPI)
HT16K33 = Contender("ht16k33", "adafruit,3108", "i2c", 0x70, "", ("line-display", "ht16k33"))
HT0610 = Contender("ht0610", "holtek,ht0610", "gpio", 0, "holtek,duty = <32>;", ("ht0610",),
                   panel=True)
HT0610_PLAIN = replace(HT0610, name="ht0610-plain", controller="sim,no-set-multiple;")
HT0610_32 = replace(HT0610, name="ht0610-32",
                    properties=HT0610.properties + "bits-per-pixel = <32>;")
HT0610_DRM = replace(HT0610, name="ht0610-drm", modules=("ht0610", "ht0610-drm"))
SSD1307FB = Contender("ssd1307fb", "solomon,ssd1306fb-i2c", "i2c", 0x3c,
                      "solomon,width = <120>; solomon,height = <32>; solomon,page-offset = <0>;",
                      ("ssd1307fb",), panel=True)

ALL = (HT9B92, HT9B95, HT16LK24, HT16LK24_SPI, HT16K33, HT0610, HT0610_PLAIN, HT0610_32,
       HT0610_DRM, SSD1307FB)
TIMED = tuple(contender for contender in ALL if contender.bus != "spi")
