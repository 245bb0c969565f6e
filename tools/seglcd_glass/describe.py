# SPDX-License-Identifier: GPL-2.0-only
"""From a file and the options that go with it to a glass, for each command that takes a table."""

from __future__ import annotations

import argparse
import re
import sys
import textwrap
from typing import Callable, Collection, TypeVar

from . import GlassError, letters, names, reader
from .assemble import ALL_LINES, Layout, assemble
from .chips import CHIPS
from .glass import Glass
from .icons import Bar
from .lines import Listed
from .names import Number
from .reader import ram
from .wiring import Wired, Wiring, wire

T = TypeVar("T")


def option(parse: Callable[[str], T]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        try:
            return parse(text)
        except GlassError as error:
            raise argparse.ArgumentTypeError(f"{text!r}: {error}") from None
    return checked


def _prefixed(text: str) -> list[Number]:
    found: list[Number] = []
    for part in re.sub(r" *(?:-|–|\.\.) *", "-", text.upper()).replace(",", " ").split() or [""]:
        match = re.fullmatch(r"([A-Z_]*|[0-9][.])([0-9]{1,3})(?:-\1??([0-9]{1,3}))?", part)
        if not match:
            raise GlassError("give numbers, as in 1-4, 7-0 or 1,2,5")
        first, last = int(match[2]), int(match[3] or match[2])
        step = 1 if first <= last else -1
        found += [Number(match[1], value) for value in range(first, last + step, step)]
    return found


def numbers(text: str) -> list[int]:
    return [number.value for number in _prefixed(text)]


def _line(text: str) -> Listed:
    label, _, digits = text.rpartition("=")
    return Listed(label and names.label(label), _prefixed(digits))


def _line_key(text: str) -> str:
    return text and names.label(text)


def _letters(text: str) -> tuple[str, letters.Lettering]:
    line, _, given = text.rpartition("=")
    return _line_key(line), letters.parse(given)


def _picture(text: str) -> str:
    picture = text.translate(str.maketrans(",+−", ".--", " "))
    if not re.fullmatch(r"(?:[.:]|\.:|:\.)?(?:[-0-9A-Za-z](?:[.:]|\.:|:\.)?){1,72}", picture):
        raise GlassError("give the line with everything lit, in 8, 1, -, . and :, as in -18.8:8")
    return picture


def _bar(pointer: bool) -> Callable[[str], Bar]:
    def parse(text: str) -> Bar:
        label, _, steps = text.partition("=")
        if re.fullmatch("([A-Za-z]+)[0-9]+-\\1[0-9]+", steps):
            steps = ",".join(map(str, _prefixed(steps)))
        icons = [names.label(step, keep_case=True) for step in steps.split(",") if step]
        return Bar(names.label(label), icons, pointer)
    return parse


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the table").add_argument
    add("--encoding", metavar="NAME", help="the file's code page, such as gbk, big5 or cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook (default: the likeliest)")
    add("--first-bit", type=int, choices=(0, 3, 4, 7), metavar="N",
        help="in a table by address and bit, the bit that is COM0 of a row's first SEG: 7 or 3 if "
             "the firmware sends the top bit first, 0 if the bottom one")
    add("--letters", type=option(_letters), action="append", default=[], metavar="[LINE=]A,B,...",
        help="the table's names for the 7, 13, 14 or 16 segments, in the order of the man page")
    add("--points-before", type=option(_line_key), action="append", default=[], nargs="?",
        const=ALL_LINES, metavar="LINE", help="2P is the point before digit 2, not after it")

    group = parser.add_argument_group("wiring")
    for kind in "seg", "com":
        add = group.add_mutually_exclusive_group().add_argument
        add(f"--{kind}s", type=option(numbers), metavar="LIST",
            help=f"the chip's {kind.upper()} for each of the table's, from its lowest number up, "
                 "as in 3-0 or 0,1,4-7")
        add(f"--{kind}-shift", type=int, metavar="N", help=f"add N to each {kind.upper()}")

    add = parser.add_argument_group("arranging the glass").add_argument
    add("--shows", type=option(_picture), action="append", default=[], metavar="PICTURE",
        help="a line with everything lit, as in 8.8.:8.8 or -188; once for each line")
    add("--line", type=option(_line), action="append", default=[], metavar="[LABEL=]DIGITS",
        help="a line and its digits from the left, as in time=1-4; once for each line")
    add("--reverse", action="store_true", help="the digits are numbered from the right")
    add("--upside-down", action="store_true", help="the glass is mounted upside down")
    add("--bar", type=option(_bar(False)), action="append", default=[], metavar="LABEL[=ICON,...]",
        help="join icons into a bar graph, lowest first (default: LABEL1, LABEL2...)")
    add("--pointer", type=option(_bar(True)), action="append", dest="bar",
        metavar="LABEL[=ICON,...]", help="as --bar, but one step is lit at a time")


def attach_values(argv: list[str]) -> list[str]:
    """argparse would take -8.8.8 for an option, and the file for the line of --points-before."""
    labels = {word.split("=")[-2].lower() for word in argv if "=" in word}
    attached: list[str] = []
    for word, following in zip(argv, argv[1:] + [""]):
        if attached[-1:] == ["--shows"]:
            attached[-1] += f"={word}"
        elif len(word) > 2 and "--points-before".startswith(word) and not (
                following.lower() in labels or re.fullmatch("(?:line)?[0-9]+", following)):
            attached.append(f"--points-before={ALL_LINES}")
        else:
            attached.append(word)
    return attached


def _summary(glass: Glass, wired: Wired) -> str:
    rows = []
    for index, line in enumerate(glass.lines):
        name = f"{index} ({line.label})" if line.label else str(index)
        segments = line.kind + max(len(digit.corners) for digit in line.digits)
        rows.append(f"line {name}: {line.likeness()}  ({segments} segments)")
    icons = [f"{icon.label}[{len(icon.pixels)}]" if len(icon.pixels) > 1 else icon.label
             for icon in glass.icons]
    return "\n".join([*rows, f"pins:   {wired}",
                      textwrap.fill(" ".join(icons) or "(none)", 80, initial_indent="icons:  ",
                                    subsequent_indent=" " * 8, break_on_hyphens=False)])


def describe(args: argparse.Namespace,
             chip: Callable[[int], tuple[int, Collection[int]]]) -> tuple[Glass, int]:
    """Return the glass and its duty, and say on standard error what was understood."""
    try:
        table = reader.read(args.file, args.encoding, args.sheet, by_pin=bool(args.segs))
        wiring = Wiring(args.segs, args.coms, args.seg_shift, args.com_shift, args.first_bit)
        wired = wire(*ram.to_pins(table, wiring, CHIPS.get(args.chip), chip), chip)
        # A walk numbers its digits from the left.
        reverse = args.reverse or (False if table.walked else None)
        glass = assemble(wired.cells, Layout(args.line, args.shows, args.bar, reverse,
                                             args.upside_down, args.points_before,
                                             dict(args.letters)))
    except GlassError as error:
        raise GlassError(f"{args.file}: {error}") from None
    print(_summary(glass, wired), file=sys.stderr)
    return glass, wired.duty
