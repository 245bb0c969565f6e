# SPDX-License-Identifier: GPL-2.0-only
"""Where a chip is wired: the options that say so, and the buses that this machine has."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import NamedTuple

from seglcd_glass import dts, gpio
from seglcd_glass.chips import ALL, CHIPS, NAMES, Chip, on_bus, plain_name
from seglcd_glass.devicetree import configfs_folder
from seglcd_glass.gpio import Lines, controllers
from seglcd_glass.sysfs import LocalSysfs

from . import Error, note, wires

I2C = Path("/sys/bus/i2c/devices")
SPI = Path("/sys/class/spi_master")
OPTIONS = {"i2c": "--i2c", "spi": "--spi", "gpio": "--gpios CS,WR,DATA"}


class Place(NamedTuple):
    # As the kernel names it: i2c-1 or spi0; or gpio
    bus: str
    # The I2C address or the chip select
    reg: int
    lines: Lines = ()

    @property
    def on_i2c(self) -> bool:
        return self.bus.startswith("i2c")

    @property
    def on_spi(self) -> bool:
        return self.bus.startswith("spi")

    def __str__(self) -> str:
        if self.lines:
            return gpio.spell(self.lines)
        return f"{self.bus}.{self.reg}" if self.on_spi else f"{self.bus} at {self.reg:#04x}"


def folder(bus: str) -> Path:
    return (SPI if bus.startswith("spi") else I2C) / bus


def present() -> list[str]:
    found = [path.name for path in (*I2C.glob("i2c-*"), *SPI.glob("spi*"))
             if re.fullmatch("(i2c-|spi)[0-9]+", path.name)]
    return sorted(found, key=lambda bus: (bus[0], len(bus), bus))


def attribute(device: Path, name: str) -> str:
    path = device / name
    return path.read_text(errors="replace").strip() if path.exists() else ""


def place_of(path: Path) -> Place | None:
    """Return where a bus device is, if its name or its folder in configfs tells."""
    if match := re.fullmatch(r"(\d+)-([0-9a-f]{4})", path.name):
        return Place(f"i2c-{match[1]}", int(match[2], 16))
    if match := re.fullmatch(r"(spi\d+)\.(\d+)", path.name):
        return Place(match[1], int(match[2]))
    if lines := wires.of_device(path):
        return Place("gpio", 0, lines)
    # Newer kernels name an attached SPI device after its software node.
    if folder := configfs_folder(LocalSysfs(), str(path)):
        return Place(path.resolve().parent.name, int(attribute(Path(folder), "reg")))
    return None


def title(bus: str) -> str:
    """Return what an I2C adapter calls itself; an SPI controller has no such name."""
    return attribute(folder(bus), "name")


def in_tree(bus: str) -> str:
    """Return the label or path of a bus's node, as on a Raspberry Pi.

    The number of an i2c-gpio bus, or of any in a mainline tree, is not that in its label.
    """
    label, node = bus.replace("-", ""), (folder(bus) / "of_node").resolve()
    if "raspberrypi," not in attribute(controllers.TREE, "compatible") or not node.exists():
        return label
    labels = [each for each in controllers.symbols(node) if re.fullmatch(r"(i2c|spi)\d+", each)]
    return labels[0] if labels else f"/{node.relative_to(controllers.TREE)}"


def require(bus: str) -> None:
    """Refuse a bus that this machine lacks, and name those of its kind that it has."""
    if bus == "gpio":
        return
    if folder(bus).exists():
        if str((folder(bus) / "of_node").resolve()).endswith(dts.PI_HDMI[1]):
            note(f"{bus} is the HDMI connector's bus, and is not on the header")
        return
    others = [f"{other} ({title(other)})".removesuffix(" ()")
              for other in present() if other[:3] == bus[:3]]
    raise Error(f"there is no bus {bus}" + (f", only {', '.join(others)}" if others else "") +
                "; plug its adapter in, or turn it on (Raspberry Pi: sudo dtparam "
                f"{'spi' if bus.startswith('spi') else 'i2c_arm'}=on, and the same in config.txt)")


def _i2c(text: str) -> str:
    if match := re.fullmatch("(?:(?:/dev/)?i2c-?)?([0-9]{1,5})", text.lower()):
        return f"i2c-{int(match[1])}"
    raise argparse.ArgumentTypeError(f"{text!r}: give the bus's number, as in 1 or /dev/i2c-1")


def _spi(text: str) -> Place:
    if match := re.fullmatch("(?:(?:/dev/)?spi(?:dev)?)?([0-9]{1,5})(?:[-.:]([0-9]{1,2}))?",
                             text.lower()):
        return Place(f"spi{int(match[1])}", int(match[2] or 0))
    raise argparse.ArgumentTypeError(f"{text!r}: give the bus and chip select, as in 0.1")


def _address(text: str) -> int:
    # i2cdetect prints hexadecimal without 0x.
    match = re.fullmatch("(?:0x)?([0-9a-f]{1,2})h?", text.lower())
    address = int(match[1], 16) if match else 0
    if address > 0x77:
        raise argparse.ArgumentTypeError(
            f"{text!r} has the bit for reading, as in datasheets; give 7 bits: {address >> 1:#x}")
    if address < 0x08:
        raise argparse.ArgumentTypeError(f"{text!r}: give hexadecimal, from 0x08 to 0x77")
    return address


def _gpios(text: str) -> Lines:
    try:
        return gpio.parse(text)
    except Error as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _chip(text: str) -> str:
    name = plain_name(text)
    if name in CHIPS:
        return name
    if name in ALL:
        raise argparse.ArgumentTypeError(
            f"the {name.upper()} needs a device tree, as by dtoverlay={name}")
    raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(NAMES)}")


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the chip")
    group.add_argument("--chip", type=_chip, metavar="CHIP", help=", ".join(NAMES))
    add = group.add_mutually_exclusive_group().add_argument
    add("--i2c", type=_i2c, metavar="BUS", help="the number of its I2C bus")
    add("--spi", type=_spi, metavar="BUS[.CS]", help="its SPI bus and chip select (default: 0)")
    add("--gpios", type=_gpios, metavar="CS,WR,DATA", help=f"its three lines, {gpio.USAGE}")
    group.add_argument("--address", type=_address, metavar="HEX",
                       help="its I2C address, if a translator changes it")


def given(args: argparse.Namespace) -> str | None:
    """Return the kind of bus that the options name."""
    return "i2c" if args.i2c else "spi" if args.spi else "gpio" if args.gpios else None


def options_for(name: str) -> str:
    return " or ".join(OPTIONS[kind] for kind in CHIPS[name].facts["buses"])


def wired(args: argparse.Namespace, elsewhere: bool = False) -> tuple[Chip, Place]:
    """Return what --chip and one of --i2c, --spi and --gpios say, perhaps for use `elsewhere`."""
    name, kind = CHIPS[args.chip].name, given(args)
    chip = on_bus(name, kind)
    if not chip:
        lacked = "three-wire bus" if args.gpios else str(kind).upper()
        raise Error(f"the {name.upper()} has no {lacked}; give {options_for(name)}")
    if chip.address:
        return chip, Place(args.i2c, args.address or chip.address)
    if args.address:
        advice = "; the chip select goes into --spi, as in 0.1" if args.spi else ""
        raise Error(f"--address is for I2C{advice}")
    return chip, args.spi or Place("gpio", 0, controllers.resolve(args.gpios, elsewhere))
