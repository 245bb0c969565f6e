# SPDX-License-Identifier: GPL-2.0-only
"""The command line."""

from __future__ import annotations

import argparse
import os
import re
import signal
import sys
from typing import Callable, NoReturn, TypeVar

from . import GlassError, chips, dts, names, table
from .assemble import Layout, assemble
from .check import check
from .display import Display
from .sysfs import LocalSysfs, Sysfs
from .walk import walk

T = TypeVar("T")

TABLE_HELP = """\
FILE is the pin table of the glass, with SEG numbers for its pin numbers:

    SEG   COM0  COM1  COM2  COM3
    0     1D    1C    1B    1A
    1     1P    1E    1G    1F

It may be the other way round, and commas, semicolons or tabs may separate it.

    1A or A1              a segment: A-G, and G1 G2 H-M (14), A1 A2 D1 D2 (16)
    1P, P1, 1DP or DP1    the point after digit 1
    2COL, COL2 or 2:      the colon after digit 2
    1BC                   segments on one pixel, as in a leading 1
    empty, - or /         nothing
    anything else         an icon

example:
    seglcd-glass table glass.csv --chip ht9b92 > my-glass.dts
    dtc -@ -o my-glass.dtbo my-glass.dts
"""


def _option(parse: Callable[[str], T]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        try:
            return parse(text)
        except GlassError as error:
            raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None
    return checked


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(" *([0-9]{1,3})(?:-([0-9]{1,3}))? *", part)
        if not match:
            raise GlassError("give numbers, as in 1-4 or 1,2,5")
        first, last = int(match[1]), int(match[2] or match[1])
        numbers += range(first, last + 1) if first <= last else range(first, last - 1, -1)
    return numbers


def _line(text: str) -> tuple[str, list[int]]:
    label, _, digits = text.rpartition("=")
    return label and names.label(label), _numbers(digits)


def _bar(text: str) -> tuple[str, list[str]]:
    label, _, steps = text.partition("=")
    return names.label(label), [names.label(step) for step in steps.split(",") if step]


def _matching(pattern: str, rule: str) -> Callable[[str], str]:
    def checked(text: str) -> str:
        if not re.fullmatch(pattern, text, re.ASCII):
            raise argparse.ArgumentTypeError(f"{text!r}: {rule}")
        return text
    return checked


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the pin table; - is standard input")
    parser.add_argument("--chip", required=True, type=str.lower, choices=chips.CHIPS,
                        metavar="CHIP", help=", ".join(chips.CHIPS))

    add = parser.add_argument_group("reading the table").add_argument
    add("--seg-shift", type=int, metavar="N",
        help="add N to each SEG: -1 if the table counts from 1")
    add("--com-shift", type=int, metavar="N",
        help="add N to each COM: -1 if the table counts from 1")
    add("--points-before", action="store_true", help="2P is the point before digit 2, not after it")
    add("--letters", type=_option(names.own_lettering), metavar="A,B,...",
        help="the table's names for the 7, 14 or 16 segments, in the order of the man page")
    add("--encoding", metavar="NAME", help="the file's code page, such as gbk, big5 or cp1250")

    add = parser.add_argument_group("arranging the glass").add_argument
    add("--line", type=_option(_line), action="append", default=[], metavar="[LABEL=]DIGITS",
        help="a line and its digits from the left, as in time=1-4; once for each line "
             "(default: one line of all)")
    add("--reverse", action="store_true", help="the digits are numbered from the right")
    add("--bar", type=_option(_bar), action="append", default=[], metavar="LABEL[=ICON,...]",
        help="join icons into a bar graph, lowest first (default: LABEL1, LABEL2...)")

    add = parser.add_argument_group("output").add_argument
    add("--dtsi", action="store_true", help="print a fragment to include in the controller's node")
    add("--duty", type=int, metavar="N", help="commons to drive (default: the fewest that fit)")
    add("--label", type=_matching(r"\w[\w.-]{0,29}", "use up to 30 letters, digits, _, . and -"),
        metavar="NAME", help="a stable name for the display")
    add("--bus", type=_matching(r"[A-Za-z_]\w*", "not a device tree label"), metavar="LABEL",
        help="the device tree label of the bus (default: i2c1, or spi0)")


def _parser() -> argparse.ArgumentParser:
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
        description="Light one pixel at a time, ask what lit, and write a pin table.")
    checker = commands.add_parser(
        "check", help="play patterns that show up wiring mistakes",
        description="Play patterns on the glass, and draw what each should look like.")
    for command in walker, checker:
        command.add_argument("display", metavar="DISPLAY", help="such as seglcd0, or its label")
    walker.add_argument("-o", "--output", default="glass.csv", metavar="FILE",
                        help="the table to write or to resume (default: %(default)s)")
    walker.add_argument("--segs", type=_option(_numbers), metavar="LIST",
                        help="the SEG pins that are wired, as in 0-11 (default: all)")
    pace = checker.add_mutually_exclusive_group()
    pace.add_argument("--delay", type=_matching(r"\d{0,4}\.?\d{1,4}", "not a number of seconds"),
                      default="1", metavar="SECONDS", help="time for each pattern (default: 1)")
    pace.add_argument("--step", action="store_true", help="wait for Enter after each pattern")
    return parser


def _table(args: argparse.Namespace) -> str:
    chip = chips.CHIPS[args.chip]
    try:
        pins = table.read(args.file, args.encoding).shifted(args.seg_shift, args.com_shift)
        duty = chips.choose_duty(chip, pins, args.duty)
        chips.check_pins(chip, duty, pins)
        layout = Layout(args.line, args.bar, args.reverse, args.points_before, args.letters)
        glass = assemble(pins.cells, layout)
    except GlassError as error:
        raise GlassError(f"{args.file}: {error}") from None
    if args.dtsi:
        return dts.fragment(glass, chip, duty)
    return dts.overlay(glass, chip, duty, args.bus, args.label)


def _run(args: argparse.Namespace, sysfs: Sysfs) -> int:
    if args.command == "table":
        # Device tree source is UTF-8, whatever the locale.
        sys.stdout.buffer.write(_table(args).encode())
        sys.stdout.flush()
    elif args.command == "walk":
        return 0 if walk(Display(sysfs, args.display), args.output, args.segs) else 1
    else:
        check(Display(sysfs, args.display), None if args.step else float(args.delay))
    return 0


def _unwind(number: int, _frame: object) -> NoReturn:
    """Leave through the code that restores the display."""
    raise SystemExit(128 + number)


def main(argv: list[str], sysfs: Sysfs = LocalSysfs()) -> int:
    args = _parser().parse_args(argv)
    handlers = {number: signal.signal(number, _unwind)
                for number in (signal.SIGTERM, signal.SIGHUP)}
    try:
        return _run(args, sysfs)
    except GlassError as error:
        print(f"seglcd-glass: {error}", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        denied = isinstance(error, PermissionError) and str(error.filename).startswith("/sys")
        print(f"seglcd-glass: {error.filename or args.command}: {error.strerror}" +
              "; use sudo, or join the group video" * denied, file=sys.stderr)
    except (KeyboardInterrupt, EOFError):
        print()
        return 128 + signal.SIGINT
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return 1
