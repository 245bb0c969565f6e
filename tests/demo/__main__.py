# SPDX-License-Identifier: GPL-2.0-only
"""The command line behind make demo and make shell."""

import argparse
import sys
from pathlib import Path

from vboard import host


def main() -> int:
    parser = argparse.ArgumentParser(prog="demo", description=__doc__)
    parser.add_argument("mode", choices=("tour", "shell"))
    parser.add_argument("--pictures", type=Path, required=True)
    for option in "--kernel", "--glass", "--chip", "--glass-options":
        parser.add_argument(option, default="")
    args = parser.parse_args()

    # These need Cairo, so they cannot be imported before it is installed.
    host.install(*host.group("board"))
    from . import board, own_glass
    from .shell import Shell
    from .tour import Tour

    units = list(board.UNITS)
    if args.glass:
        units[0] = own_glass.unit(args.glass, args.chip or units[0].chip, args.glass_options)
    elif args.chip or args.glass_options:
        raise host.SetupError("CHIP and GLASS_OPTIONS go with GLASS")
    interactive = args.mode == "shell" and sys.stdin.isatty()
    with board.boot(units, args.kernel or "6.12", interactive) as running:
        if args.mode == "shell":
            return Shell(running, args.pictures).run()
        Tour(running, args.pictures).play()
    return 0


host.main(main)
