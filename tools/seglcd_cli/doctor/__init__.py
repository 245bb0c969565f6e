# SPDX-License-Identifier: GPL-2.0-only
"""Find out why nothing shows, and say what to do.

With no option it looks at modules, overlays, devices and permissions, and
sends nothing on any bus. With a bus it asks one address only. With --chip it
then leads through the checks for real hardware, and writes a report.

  seglcd doctor
  sudo seglcd doctor --i2c 1 --address 3e
  sudo seglcd doctor --i2c 1 --chip ht9b92
  sudo seglcd doctor --gpios 8,11,10 --chip ht1621
"""

from __future__ import annotations

import argparse
import os
from contextlib import ExitStack
from typing import Iterable

from seglcd_glass.chips import ALL, CHIPS, plain_name
from seglcd_glass.gpio import controllers
from seglcd_glass.node import Node

from .. import Error, buses, wires
from ..buses import Place
from . import system
from .devices import NAMES, Device, kernel_log, original, present

# The options of seglcd attach on which some checks depend
FOR_ATTACH = {"duty": "N", "keypad": "KEYS", "leds": "N", "vlcd": "VOLTS", "vlcd-pin": "USE"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="a display (default: all)")
    parser.add_argument("-o", "--output", metavar="FILE",
                        help="the report, a new file (default: seglcd-report-CHIP.txt)")
    # Here --chip also takes the chips that are on neither bus.
    parser.conflict_handler = "resolve"
    buses.add_options(parser)
    group = parser.add_argument_group("the checks (the last five shape a temporary display)")
    group.add_argument("--chip", type=plain_name, choices=ALL, metavar="CHIP",
                       help=", ".join(NAMES))
    for option, value in FOR_ATTACH.items():
        group.add_argument(f"--{option}", dest=option, metavar=value, help="as for seglcd attach")


def _tell(findings: Iterable[str]) -> int:
    lines = list(dict.fromkeys(findings))
    for line in lines:
        print(line)
    return 1 if lines else 0


def _look(name: str | None) -> int:
    status = _tell(system.findings(name))
    if not status:
        print("Found nothing wrong, without asking any chip. If the glass is dark, give --chip.")
        _tell(system.hints(name))
    if kernel_log() is None:
        print("With sudo, the doctor can also read the kernel's log.")
    return status


def _place(args: argparse.Namespace) -> Place:
    if args.name is not None:
        raise Error("give a display's name or a bus, not both")
    if args.chip in CHIPS:
        return buses.wired(args)[1]
    if args.chip:
        raise Error(f"the {args.chip.upper()} is on GPIOs of the device tree; give no bus")
    if args.gpios:
        return Place("gpio", 0, controllers.resolve(args.gpios, elsewhere=False))
    if args.spi:
        raise Error("give --chip, to say what to ask")
    if not args.address:
        raise Error("give --chip or --address, to say what to ask")
    return Place(args.i2c, args.address)


def _chosen(chip: str, name: str | None) -> Device:
    found = [device for device in present()
             if (original(device.chip) == original(chip) if name is None else
                 device.is_called(name))]
    if len(found) > 1:
        raise Error("name one of the displays: " + ", ".join(map(str, found)))
    if not found:
        raise Error((f"no display has an {chip.upper()}" if name is None else
                     f"no display is called {name!r}") +
                    "; " + (f"give {buses.options_for(chip)}, or " if chip in CHIPS else "") +
                    "run plain seglcd doctor")
    return found[0]


def _shape(args: argparse.Namespace) -> list[str]:
    return [f"--{option}={value}" for option in FOR_ATTACH if (value := getattr(args, option))]


def _temporary(chip: str, place: Place, shape: list[str]) -> Node:
    from .. import attach

    where = ([f"--gpios={place}"] if place.lines else ["--spi", str(place)] if place.on_spi else
             ["--i2c", place.bus, "--address", hex(place.reg)])
    return attach.described([f"doctor-{os.getpid()}", "--chip", chip, *where, *shape])


def _make(undo: ExitStack, chip: str, node: Node) -> Device:
    from .. import attach, detach

    # First, since Ctrl-C can come after the display is made and before make() returns.
    undo.callback(detach.remove, node["label"])
    attach.make(node, save=False)
    return _chosen(chip, node["label"])


def _examine(args: argparse.Namespace, place: Place | None, device: Device | None) -> int:
    # Plain doctor needs none of these, and a small board is slow to compile them.
    from .. import cli, settings
    from . import bus, checks
    from .report import Report

    chip = ALL[args.chip].name
    if device and original(device.chip) != original(chip):
        return _tell([f"{device} is set up as an {device.chip.upper()}; give --chip "
                      f"{device.chip}, or correct the overlay or seglcd attach"])
    if device and _shape(args):
        raise Error(f"{device} is there, and {_shape(args)[0]} is only for a new display")
    if os.geteuid():
        raise Error("--chip needs root; use sudo")
    # Refuse a bad value before anything is sent.
    parser = cli.Parser(prog="seglcd doctor")
    settings.add_options(parser)
    parser.parse_args(_shape(args))
    temporary = _temporary(chip, place, _shape(args)) if place and not device else {}

    with Report(args.output, chip, place) as report, ExitStack() as undo:
        if place and place.on_i2c:
            with bus.I2c(place, report.add, chip) as wire:
                if finding := bus.identify(wire, chip, bound=bool(device and device.node)):
                    report.add(finding)
                    return _tell([finding])
        if device and not device.node:
            return _tell(system.unbound(device))
        if checks.ask("The checks reset the chip and take over its glass. Go on?")[0] != "y":
            return 0
        report.wanted = True
        device = device or _make(undo, chip, temporary)
        # An attached twin has only its original's name.
        device.chip = chip if chip != original(chip) else device.chip
        status = checks.lead(device, report.add)
    return status


def run(args: argparse.Namespace) -> int:
    on_bus = buses.given(args)
    if args.address and on_bus in (None, "gpio"):
        raise Error("--address needs --i2c")
    if not args.chip and (args.output or _shape(args)):
        raise Error("the checks and their report need --chip")
    if not args.chip and not on_bus:
        return _look(args.name)

    if not on_bus:
        chosen = _chosen(ALL[args.chip].name, args.name)
        return _examine(args, chosen.place, chosen)
    from . import bus

    place = _place(args)
    device = next((one for one in present() if one.place == place), None)
    if place.lines:
        if not (device and args.chip) and _tell(wires.conflicts(place.lines)):
            return 1
        if not args.chip:
            print(f"The lines {place} are free. A three-wire chip cannot answer; give --chip to "
                  "light its glass.")
            return 0
        return _examine(args, place, device)
    buses.require(place.bus)
    if finding := bus.stranger(place) or not args.chip and bus.knock(place):
        return _tell([finding])
    if not args.chip:
        print(f"Something answers on {place}. It was sent no data; give --chip to learn more.")
        return 0
    return _examine(args, place, device)
