# SPDX-License-Identifier: GPL-2.0-only
"""Attach each saved display that is missing and whose adapter is there.

udev does this for each new bus and GPIO controller.
Without udev, run it at boot.
"""

from __future__ import annotations

import argparse

from seglcd_glass.gpio import controllers

from . import Error, detach, note, saved, script, wires


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bus", metavar="BUS", nargs="?",
                        help="only those on this bus or GPIO controller, as in i2c-1 or gpiochip0")


def _names(display: saved.Saved, bus: str) -> list[str]:
    """Return what BUS may call the display's bus."""
    if bus != "gpio":
        return [bus]
    labels = [line.controller for line in wires.of_node(display.node)]
    return [bus, *labels, *(each.name for each in controllers.present() if each.label in labels)]


def _restore(name: str, bus: str) -> None:
    with script.exclusive(name):
        # A detach may have come first.
        if saved.path_of(name).exists() and not any(map(detach.has_device, detach.folders(name))):
            script.run(saved.load(name).node | {"bus": bus})


def run(args: argparse.Namespace) -> int:
    status = 0
    for display in saved.load_all():
        if not (bus := display.find_bus()) or args.bus not in (None, *_names(display, bus)):
            continue
        try:
            _restore(display.name, bus)
        except Error as error:
            note(str(error))
            status = 1
    return status
