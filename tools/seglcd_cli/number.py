# SPDX-License-Identifier: GPL-2.0-only
"""Show a number, on the right, and rounded to a point that the glass has.

  seglcd number front -3.14159
  seglcd number 21540 --scale 1/1000 --unit °C

Decimals give way to the unit, and the unit to the whole part. What still does
not fit is shown as dashes. From a pipe, or with -, each line is shown as it comes.
"""

from __future__ import annotations

import argparse
import os
import re
import unicodedata
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import product

from seglcd_glass.display import Display

from . import Error, drawing
from .drawing import SYSFS, Row

NUMBER = r"(?i:[-+−]?(?:(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|inf(?:inity)?|nan))"
# Such as 1,234, where the comma is a point to some and parts thousands for others.
AMBIGUOUS = r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}"
# More figures than a line has digits. With no traps, a huge exponent gives infinity or zero.
ARITHMETIC = Context(prec=80, rounding=ROUND_HALF_UP, traps=[])
LOOK_ALIKES = str.maketrans({"℃": "°C", "℉": "°F", "º": "°", "˚": "°", "µ": "u", "μ": "u",
                             "²": "2", "³": "3"})

prepare = drawing.protect_dashes


def parse(text: str) -> Decimal | None:
    if not re.fullmatch(NUMBER, text) or re.fullmatch(AMBIGUOUS, text):
        return None
    return ARITHMETIC.create_decimal(text.replace(",", ".").replace("−", "-"))


def _scale(word: str) -> Decimal:
    above, slash, below = drawing.literal(word).partition("/")
    numerator, denominator = parse(above), parse(below if slash else "1")
    if numerator is not None and denominator:
        # With figures to spare, the product of 1/3 and 1.5 is rounded to a half.
        scale = Context(prec=2 * ARITHMETIC.prec, traps=[]).divide(numerator, denominator)
        if scale.is_finite():
            return scale
    raise argparse.ArgumentTypeError(f"{drawing.literal(word)!r} is not like 0.001 or 1/1000")


def _unit(word: str) -> str:
    unit = drawing.decode(os.fsencode(drawing.literal(word))).translate(LOOK_ALIKES)
    # Accents take no digit.
    unit = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", unit))
    if bad := re.search("[^ -~°]|[.,:;]", unit):
        raise argparse.ArgumentTypeError(f"a unit cannot have {bad[0]!r}")
    return unit


def _decimals(word: str) -> int:
    if not re.fullmatch("[0-9]{1,2}", word):
        raise argparse.ArgumentTypeError(f"{drawing.literal(word)!r} is not from 0 to 99")
    return int(word)


def add_options(parser: argparse.ArgumentParser) -> None:
    drawing.add_line_option(parser)
    parser.add_argument("-d", "--decimals", type=_decimals, metavar="N",
                        help="the decimals to aim for (default: those of the scaled value)")
    parser.add_argument("-s", "--scale", type=_scale, default=Decimal(1), metavar="FACTOR",
                        help="multiply by this, such as 0.001 or 1/1000")
    parser.add_argument("-u", "--unit", type=_unit, default="", help="what follows, such as °C")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [DISPLAY] VALUE [options]"
    parser.add_argument("words", nargs="*", type=drawing.literal, help=argparse.SUPPRESS)
    add_options(parser)


def _spell(row: Row, value: Decimal, decimals: int, suffix: str) -> str | None:
    """Return the message for these decimals and this end, if the row can show it."""
    width = len(row.digits)
    point = width - len(suffix) - decimals
    if decimals and (point < 1 or not row.digits[point - 1].dot):
        return None
    rounded = ARITHMETIC.quantize(value, Decimal(f"1e-{decimals}"))
    if not rounded.is_finite():
        return None
    figures = f"{rounded.copy_abs():f}".replace(".", "")
    # The zero before the point yields to a half digit, or to the sign.
    for shown in (figures, figures.removeprefix("0")) if decimals else (figures,):
        text = (shown + suffix).rjust(width)
        if rounded < 0:
            signs = [at for at in range(width - len(shown + suffix)) if row.draws(at, "-")]
            if not signs:
                continue
            text = f"{text[:signs[-1]]}-{text[signs[-1] + 1:]}"
        if row.fits(text):
            return f"{text[:point]}.{text[point:]}" if decimals else text
    return None


def endings(row: Row, text: str) -> list[str]:
    """Return the text as it can end a row, whose last digits may be for a unit alone."""
    last = max((at for at in range(len(row.digits)) if row.draws(at, "0123456789")), default=0)
    return [text + " " * spare for spare in range(len(row.digits) - last)]


def overflow(row: Row) -> str:
    """Return dashes, or where tied segments allow none, something else that is no number."""
    fills = ("".join(char if row.draws(at, char) else " " for at in range(len(row.digits)))
             for char in "-E_")
    return next((fill for fill in fills if fill.strip()), "")


def message(row: Row, value: Decimal, args: argparse.Namespace, unit: str) -> str:
    """Return what shows the value best, given the options of add_options()."""
    value = ARITHMETIC.multiply(value, args.scale)
    if not value.is_finite():
        return overflow(row)
    wanted = max(0, -int(value.as_tuple().exponent)) if args.decimals is None else args.decimals
    # Where the glass lacks the point that is wanted, add zeros sooner than lose figures.
    counts = sorted(range(len(row.digits)), key=lambda count: (count < wanted, abs(count - wanted)))
    for short_unit in dict.fromkeys((unit, "°" if unit.startswith("°") else "", "")):
        for decimals, suffix in product(counts, endings(row, short_unit)):
            if spelt := _spell(row, value, decimals, suffix):
                return spelt
    return overflow(row)


def show(row: Row, text: str, args: argparse.Namespace) -> None:
    match = re.fullmatch(rf"({NUMBER})(?:(?<=[0-9]) ?((?:[^\W\d]|[°%/℃℉])+))?", text.strip())
    if not match:
        raise Error(f"{text!r} is not a number; seglcd show takes text")
    value = parse(match[1])
    if value is None:
        raise Error(f"write {match[1]} as {match[1].replace(',', '.')} or as "
                    f"{match[1].replace(',', '')}")
    try:
        unit = args.unit or _unit(match[2] or "")
    except argparse.ArgumentTypeError as error:
        raise Error(error) from None
    row.write(message(row, value, args, unit))


def run(args: argparse.Namespace) -> int:
    words = args.words
    # The second word may be a unit, and a label may be a number.
    named = (parse(words[0]) is None or drawing.names_display(words[0]) if len(words) > 1 else
             any(parse(word) is None and drawing.names_display(word) for word in words))
    row = Row(Display(SYSFS, words.pop(0) if named else None), args.line)
    if words not in ([], ["-"]):
        show(row, " ".join(words), args)
    elif words or drawing.input_is_piped():
        # One bad reading does not end a sensor's pipe.
        complaints = drawing.Complaints()
        for text in drawing.input_lines():
            with complaints:
                try:
                    show(row, text, args)
                except Error:
                    row.write(overflow(row))
                    raise
        return 0 if complaints.good_rounds else 1
    else:
        raise Error("give the number to show")
    return 0
