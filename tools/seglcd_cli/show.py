# SPDX-License-Identifier: GPL-2.0-only
"""Show text, and set icons. With only one display, its name may be left out.

  seglcd show front 12:34
  seglcd show --line lower -5.2
  seglcd show --icon battery=2 --icon bell=off
  date +%H:%M | seglcd show

Text that does not fit scrolls, and a newline goes on to the next line. Lines of
standard input (a pipe, or -) are shown as they come, on each line in turn.
"""

from __future__ import annotations

import argparse
import itertools
import os
import re

from seglcd_glass.display import Display, labels

from . import Error, drawing, note
from .drawing import SYSFS, Row

prepare = drawing.protect_dashes


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [DISPLAY] [TEXT ...] [options]"
    parser.add_argument("words", nargs="*", type=drawing.literal, help=argparse.SUPPRESS)
    drawing.add_line_option(parser)
    parser.add_argument("-i", "--icon", action="append", default=[], type=drawing.literal,
                        metavar="LABEL[=LEVEL]", help="set an icon: on (default), off or a number")
    parser.add_argument("-c", "--clear", action="store_true",
                        help="blank all other lines and icons, or with --line only that line")


def _starts_with_name(words: list[str], has_options: bool) -> bool:
    """Tell "frnt 12:34", which is a mistake, from "hello world"."""
    if not words or drawing.names_display(words[0]):
        return bool(words)
    more_follows = len(words) > 1 or has_options
    if not any(map(str.isalpha, words[0])) or not (more_follows or drawing.input_is_piped()):
        return False
    from difflib import get_close_matches
    known = labels(SYSFS)
    names = [name.lower() for name in (*known, *known.values())]
    if len(known) != 1 or get_close_matches(words[0].lower(), names, cutoff=0.7):
        return True
    if more_follows and words[0][0].isalnum() and " " not in words[0]:
        note(f"no display is named {words[0]!r}, so that is taken as text")
    return False


def _icon_level(leds: dict[str, str], setting: str) -> tuple[str, int]:
    label, level = (setting, "on") if setting in leds or "=" not in setting else (
        setting.rsplit("=", 1))
    if label not in leds:
        raise Error(f"{label!r} is not one of the icons: {', '.join(leds) or 'there are none'}")
    most = drawing.attribute(f"{leds[label]}/max_brightness")
    number = {"on": most, "off": "0"}.get(level.lower(), level)
    if not re.fullmatch("[0-9]{1,9}", number) or int(number) > int(most):
        raise Error(f"the icon {label!r} takes on, off or 0 to {most}, not {level!r}")
    return leds[label], int(number)


def _note_missing_point(row: Row, text: str) -> None:
    """A number that has few enough figures may yet scroll, since its point takes a digit."""
    if match := re.fullmatch("(-?[0-9]+)[.]([0-9]+)", text):
        whole, decimals = map(len, match.groups())
        # The zero gives way to a sign that has a point.
        if text.startswith("-0.") and row.digits[0].dot:
            return
        if whole + decimals == len(row.digits) and not row.digits[whole - 1].dot:
            note(f"{text} scrolls, since {row.line.likeness()} has no point there; "
                 "seglcd number rounds to fit")


def run(args: argparse.Namespace) -> int:
    words, has_options = args.words, bool(args.icon or args.clear)
    name = words.pop(0) if _starts_with_name(words, has_options) else None
    display = Display(SYSFS, name)
    from_input = words == ["-"] or not (words or has_options) and drawing.input_is_piped()
    if not (words or has_options or from_input):
        raise Error(f"nothing to show{f' on {name!r}' if name else ''}; give text, --icon or "
                    "--clear")

    leds = display.leds()
    levels = dict.fromkeys(display.icon_leds() if args.clear and args.line is None else [], 0)
    levels.update(_icon_level(leds, setting) for setting in args.icon)

    only_icons = levels and not words and args.line is None
    first = 0 if only_icons else Row(display, args.line).index
    rows = [Row(display, f"line{index}") for index in range(first, len(display.glass.lines))]
    own_rows = rows if args.line is None else rows[:1]
    text = drawing.decode(os.fsencode(" ".join(words)))
    texts = re.split(r"\r?\n", text.rstrip("\r\n")) if words and not from_input else []
    if len(texts) > len(rows):
        raise Error(f"the text has {len(texts)} lines, and there is room for {len(rows)}")
    if args.clear:
        texts += [""] * (len(own_rows) - len(texts))

    for led, level in levels.items():
        drawing.set_led(led, level)
    for row, text in zip(rows, texts):
        row.write(text)
        _note_missing_point(row, text)
    if from_input:
        for row, text in zip(itertools.cycle(own_rows), drawing.input_lines()):
            row.write(text)
    return 0
