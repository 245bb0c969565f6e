# SPDX-License-Identifier: GPL-2.0-only
"""The command line."""

from __future__ import annotations

import argparse
import os
import re
import signal
import sys
from typing import Callable, Collection

from . import GlassError, chips, describe, dts, gpio, note, rules, unwind
from .check import check
from .display import Display
from .gpio import controllers
from .node import DISPLAY_LABEL, LABEL_OR_PATH, from_glass
from .sysfs import LocalSysfs, Sysfs
from .walk import walk

# As in the overlays for a Raspberry Pi
DEFAULT_GPIOS = "8,11,10"
TABLE_HELP = """\
FILE is the pin table of the glass as it was published: text, Markdown, a code
comment, CSV, .xlsx or .ods, either way round, or a list of name, COM and SEG.
It may go by the chip's RAM, with Address and D3 or bit3 for PIN and COM3.

    PIN   COM1  COM2  COM3  COM4
    5     1D    1C    1B    1A
    6     1P    1E    1G    1F

What was understood is printed on standard error. Compare it with the glass.

    1A, A1 or D1a         a segment: A-G, and G1 G2 H-M (14), A1 A2 D1 D2 (16)
    1P, P1, 1DP or DP1    the point after digit 1
    2COL, COL2 or 2:      the colon after digit 2
    1BC                   segments on one pixel, as in a leading 1
    empty, - or /         nothing
    anything else         an icon

example:
    seglcd-glass table glass.csv --chip ht9b92 > my-glass.dts
    dtc -@ -o my-glass.dtbo my-glass.dts
"""


def _matching(pattern: str, rule: str) -> Callable[[str], str]:
    def checked(text: str) -> str:
        if not re.fullmatch(pattern, text, re.ASCII):
            raise argparse.ArgumentTypeError(f"{text!r}: {rule}")
        return text
    return checked


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the pin table; - is standard input")
    parser.add_argument("--chip", required=True, type=chips.plain_name, choices=chips.CHIPS,
                        metavar="CHIP", help=", ".join(chips.CHIPS))
    describe.add_options(parser)

    add = parser.add_argument_group("output").add_argument
    add("--dtsi", action="store_true", help="print a fragment to include in the controller's node")
    add("--duty", type=int, metavar="N", help="commons to drive (default: the fewest that fit)")
    add("--label", type=_matching(DISPLAY_LABEL, "use up to 30 letters, digits, _, . and -"),
        metavar="NAME", help="a stable name for the display")
    add("--bus", type=_matching(LABEL_OR_PATH, "not a device tree label or path"), metavar="LABEL",
        help="the device tree label or path of the bus (default: i2c1, spi0 or gpio)")
    add("--cs", type=_matching(r"\d{1,2}", "give the chip select's number, as in 1 for CE1"),
        metavar="N", help="the chip select on SPI (default: 0)")
    add("--gpios", type=describe.option(gpio.parse), metavar="CS,WR,DATA",
        help=f"the lines of a three-wire chip (default: {DEFAULT_GPIOS})")
    add("--vlcd-pin", type=str.lower, choices=chips.VLCD_PINS, metavar="USE",
        help=f"what the pin VLCD of an {chips.having('vlcd-seg')} is wired to: " +
             ", ".join(chips.VLCD_PINS))


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="seglcd-glass", description="Describe segment LCD glass to the seglcd drivers.",
        epilog="See seglcd-glass COMMAND --help, and man seglcd-glass.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_table_options(commands.add_parser(
        "table", help="turn a pin table into a device tree overlay", epilog=TABLE_HELP,
        description="Turn a pin table into a device tree overlay, on standard output.",
        formatter_class=argparse.RawDescriptionHelpFormatter))

    walker = commands.add_parser(
        "walk", help="make the pin table of glass that has no datasheet",
        description="Light parts of the glass, ask what lit, and write a pin table.")
    checker = commands.add_parser(
        "check", help="play patterns that show up wiring mistakes",
        description="Play patterns on the glass, and draw what each should look like.")
    for command in walker, checker:
        command.add_argument("display", metavar="DISPLAY", help="such as seglcd0, or its label")
    walker.add_argument("-o", "--output", default="glass.csv", metavar="FILE",
                        help="the table to write or to resume (default: %(default)s)")
    walker.add_argument("--segs", type=describe.option(describe.numbers), metavar="LIST",
                        help="the SEG pins that are wired, as in 0-11 (default: all)")
    walker.add_argument("--ask", choices=("few", "each"),
                        help="few questions, or one for each pixel in turn (default: few at a "
                             "terminal, and each otherwise)")
    checker.add_argument("file", metavar="FILE", nargs="?",
                         help="a pin table to try (default: the display's own description)")
    checker.add_argument("--chip", help=argparse.SUPPRESS)
    describe.add_options(checker)
    pace = checker.add_mutually_exclusive_group()
    pace.add_argument("--delay", type=_matching(r"\d{0,4}\.?\d{1,4}", "not a number of seconds"),
                      default="1", metavar="SECONDS", help="time for each pattern (default: 1)")
    pace.add_argument("--step", action="store_true", help="wait for Enter after each pattern")
    if argv[:1] == ["check"]:
        # Only this way may an optional FILE come after an option.
        args = checker.parse_intermixed_args(argv[1:], argparse.Namespace(command="check"))
        given = {name for name, value in vars(args).items() if value != checker.get_default(name)}
        if not args.file and given - {"command", "display", "delay", "step"}:
            checker.error("the options of a table need its FILE")
        return args
    return parser.parse_args(argv)


def _table(args: argparse.Namespace) -> str:
    chip = chips.CHIPS[args.chip]
    if args.gpios and chip.bus != "gpio":
        raise GlassError(f"--gpios is for three-wire chips, and not the {chip.name.upper()}")
    if args.gpios and args.dtsi:
        raise GlassError("--gpios is for an overlay; a fragment leaves the lines to its node")
    if args.cs and chip.bus != "spi":
        on_spi = " or ".join(key for key, each in chips.CHIPS.items() if each.bus == "spi")
        advice = "; the line CS goes into --gpios" if chip.bus == "gpio" else ""
        raise GlassError(f"--cs is for --chip {on_spi}{advice}")
    if args.cs and args.dtsi:
        raise GlassError("--cs is for an overlay; a fragment leaves the chip select to its node")

    def pins(commons: int) -> tuple[int, Collection[int]]:
        duty = chips.choose_duty(chip, commons, args.duty)
        return duty, chip.segs[duty]

    glass, duty = describe.describe(args, pins)
    rules.check_vlcd_pin(chip, args.vlcd_pin, glass)
    node = ({"holtek,vlcd-pin": args.vlcd_pin} if args.vlcd_pin else {}) | from_glass(glass)
    rules.check(chip, node)
    if args.dtsi:
        return dts.fragment(node, chip, duty)
    node = dts.controller(chip, chip.address or int(args.cs or 0), args.label, duty) | node
    if chip.bus != "gpio":
        return dts.overlay(node, chip, args.bus)
    if not args.gpios:
        note(f"CS, WR and DATA are taken to be on the GPIOs {DEFAULT_GPIOS}; if they are wired "
             "otherwise, give --gpios")
    lines = controllers.resolve(args.gpios or gpio.parse(DEFAULT_GPIOS), elsewhere=True)
    return dts.overlay(node, chip, args.bus, controllers.in_tree(lines, args.bus))


def _run(args: argparse.Namespace, sysfs: Sysfs) -> int:
    if args.command == "table":
        # Device tree source is UTF-8, whatever the locale.
        sys.stdout.buffer.write(_table(args).encode())
        sys.stdout.flush()
    elif args.command == "walk":
        return 0 if walk(Display(sysfs, args.display), args.output, args.segs, args.ask) else 1
    else:
        display = Display(sysfs, args.display)
        with display.borrowed():
            glass, segs = display.glass, display.segs()
            if args.file:
                args.chip = display.chip() or chips.plain_name(args.chip or "")
                glass, _ = describe.describe(args, lambda _: (display.num_coms, segs))
            check(display, segs, glass, None if args.step else float(args.delay))
    return 0


def main(argv: list[str], sysfs: Sysfs = LocalSysfs()) -> int:
    args = _parse(describe.attach_values(argv))
    handlers = {number: signal.signal(number, unwind)
                for number in (signal.SIGTERM, signal.SIGHUP)}
    try:
        return _run(args, sysfs)
    except GlassError as error:
        print(f"seglcd-glass: {error}", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        denied = isinstance(error, PermissionError) and str(error.filename).startswith("/sys")
        advice = "; use sudo, or join the group video" if denied else ""
        print(f"seglcd-glass: {error.filename or args.command}: {error.strerror}{advice}",
              file=sys.stderr)
    except (KeyboardInterrupt, EOFError):
        print()
        return 128 + signal.SIGINT
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return 1
