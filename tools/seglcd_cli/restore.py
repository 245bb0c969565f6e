# SPDX-License-Identifier: GPL-2.0-only
"""Attach each saved display that is missing and whose adapter is there.

udev does this for each new bus. Without udev, run it at boot.
"""

from __future__ import annotations

import argparse

from . import Error, detach, note, saved, script


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bus", metavar="BUS", nargs="?", help="only those on this bus, as in i2c-1")


def run(args: argparse.Namespace) -> int:
    status = 0
    with script.exclusive():
        for display in saved.load_all():
            bus = display.find_bus()
            if not bus or args.bus not in (None, bus) or any(
                    map(detach.has_device, detach.folders(display.name))):
                continue
            try:
                script.run(display.node | {"bus": bus})
            except Error as error:
                note(str(error))
                status = 1
    return status
