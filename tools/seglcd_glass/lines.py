# SPDX-License-Identifier: GPL-2.0-only
"""Decide which digits form each line, and in which order."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Iterable, NamedTuple

from . import GlassError, names, note
from .digits import STUBS, WHOLE, Sorted, Use, is_starburst, letters_of
from .glass import Pixel
from .names import BARE, DIGIT_FIRST, OUTLINE, Name, Number
from .table import doubt, refuse

# The limits of the drivers.
MAX_LINES = 16
MAX_DIGITS = 72
MINUS = re.compile(r"neg(?:ative)?(?![a-z]).*|.*minus.*|sign[-_ ]?[0-9]?|[0-9]-|负号?", re.I)
LEADING_ONE = re.compile(r"1|one|bc|k|y|(?:half|leading)\b.*", re.I)


class Listed(NamedTuple):
    label: str
    numbers: list[Number]


def _strokes(digit: list[Use]) -> set[str]:
    """A partial digit's P is its point."""
    return letters_of(digit) - {"P"}


def _has_seven(digit: list[Use]) -> bool | None:
    """None if a digit is too partial to tell."""
    letters = letters_of(digit)
    if is_starburst(digit) or letters & {"G1", "G2"}:
        return False
    return letters >= OUTLINE or None


def _by_kind(found: Sorted) -> list[Listed]:
    """A new line begins with another prefix, or another number of segments."""
    lines: list[Listed] = []
    kind = None
    for number in sorted(found.digits, reverse=True):
        seven = _has_seven(found.digits[number])
        differs = {kind, seven} == {True, False}
        if not lines or differs or number.prefix != lines[0].numbers[0].prefix:
            lines.insert(0, Listed("", []))
            kind = None
        lines[0].numbers.insert(0, number)
        kind = kind if seven is None else seven
    if len(lines) > 1:
        prefixed = len({line.numbers[0].prefix for line in lines}) == len(lines)
        note(f"the digits differ in {'prefix' if prefixed else 'kind'}, so they are taken as " +
             " ".join(f"--line {line.numbers[0]}-{line.numbers[-1].value}" for line in lines))
    return lines


def _claim(found: Sorted, number: Number) -> None:
    """A lone 5B passes for an icon, until --line lists its digit."""
    for pixel, cell in list(found.icons.items()):
        name = names.parse(cell.text)
        if name and name.style != BARE and name.digit == number and set(name.parts) <= OUTLINE:
            found.digits.setdefault(number, []).append(Use(pixel, found.icons.pop(pixel), name))


def _as_listed(found: Sorted, given: list[Listed]) -> list[Listed]:
    # Where all digits have one prefix, it goes without saying.
    prefixes = {number.prefix for number in found.digits}
    prefix = min(prefixes) if len(prefixes) == 1 else ""
    lines = [Listed(label, [Number(number.prefix or prefix, number.value) for number in numbers])
             for label, numbers in given]
    seen = set()
    for number in (number for line in lines for number in line.numbers):
        if number not in found.digits:
            _claim(found, number)
        if number not in found.digits:
            raise GlassError(f"--line: the table has no digit {number}, only " +
                             ", ".join(map(str, sorted(found.digits))))
        if number in seen:
            raise GlassError(f"--line: digit {number} is listed twice")
        seen.add(number)
    refuse((uses[0].cell for number, uses in found.digits.items() if number not in seen),
           "the digit is in no --line; list it, or put the name in [ ] for an icon")
    return lines


def _nearest(cells: Iterable[Pixel], digit: list[Use]) -> Pixel:
    """Return the one whose pin is nearest to the digit's."""
    return min(sorted(cells),
               key=lambda pixel: min(abs(pixel.seg - use.pixel.seg) for use in digit))


def _adopt(found: Sorted, char: str, before: Number) -> Number:
    """Make a digit of the minus sign or the leading 1 that comes before another."""
    pattern, parts = (MINUS, ("G",)) if char == "-" else (LEADING_ONE, ("B", "C"))
    number, digit = Number(char, len(found.digits)), found.digits[before]
    if char == "-" and _strokes(digit) == {"B", "C", "G"}:
        found.digits[number] = [use for use in digit if use.name.parts == parts]
        found.digits[before] = [use for use in digit if use.name.parts != parts]
        if found.digits[number]:
            return number
    icons = [pixel for pixel, cell in found.icons.items() if pattern.fullmatch(cell.text)]
    guessed = char == "1" or not icons
    icons = icons or [pixel for pixel, cell in found.icons.items()
                      if char == "-" and names.is_nothing(cell.text)]
    if not icons:
        raise GlassError(f"--shows: the table has nothing for the {char}; name its cell " +
                         ("minus" if char == "-" else "one"))
    pixel = _nearest(icons, digit)
    if guessed:
        doubt([found.icons[pixel]], f"taken as the {char} of --shows")
    found.digits[number] = [Use(pixel, found.icons.pop(pixel), Name(number, parts, DIGIT_FIRST))]
    return number


def _is_one(digit: list[Use]) -> bool:
    return _strokes(digit) == {"B", "C"}


def _check_stubs(found: Sorted, chars: str, numbers: list[Number]) -> None:
    """An 8 may stand for any digit, and a 1 for a whole one, unless the leading 1 is elsewhere."""
    ones = [index for index, number in enumerate(numbers) if _is_one(found.digits[number])]
    refuse((found.digits[number][0].cell for index, (char, number) in enumerate(zip(chars, numbers))
            if char == "-" and _strokes(found.digits[number]) != {"G"} or
            index in ones and char != "1" and "1" in chars),
           "this digit is not what --shows has in its place; for another order give --line or "
           "--reverse")


def _fit_pictures(found: Sorted, lines: list[Listed], pictures: list[str],
                  listed: bool) -> list[Listed]:
    """Cut the digits into the lines of --shows, with its signs and without the strays."""
    wanted = [re.sub("[.:]", "", picture) for picture in pictures]
    if listed and len(lines) != len(wanted):
        raise GlassError("give --shows once for each --line")
    queue = [number for line in lines for number in line.numbers]
    ends = list(accumulate(len(line.numbers) for line in lines))
    total, fitted = len(queue), []
    misfit = GlassError(f"--shows has {' + '.join(str(len(each)) for each in wanted)} digits, and "
                        f"the table {' + '.join(str(len(line.numbers)) for line in lines) or 0}; "
                        "give it once for each line")

    def stub(number: Number) -> bool:
        return len(_strokes(found.digits[number])) < WHOLE - 1

    def drop_strays() -> None:
        while queue and stub(queue[0]) and not listed:
            for use in found.digits.pop(queue.pop(0)):
                found.make_icon(use, True)

    for index, chars in enumerate(wanted):
        numbers = []
        for at, char in enumerate(chars):
            sign = [number for number in queue if letters_of(found.digits[number]) == {"G"}]
            whole = sum(not stub(number) for number in queue)
            to_come = len(re.findall("[^-]", "".join([chars[at:], *wanted[index + 1:]])))
            if char == "-" and sign and (not listed or sign[0] == queue[0]):
                numbers.append(queue.pop(queue.index(sign[0])))
            elif queue and (char == "-" and len(queue) <= to_come or
                            char == "1" and not stub(queue[0]) and len(queue) < to_come):
                numbers.append(_adopt(found, char, queue[0]))
            else:
                if char not in "1-" and whole >= to_come:
                    drop_strays()
                numbers += queue[:1]
                del queue[:1]
        if len(numbers) < len(chars) or listed and total - len(queue) != ends[index]:
            raise misfit
        _check_stubs(found, chars, numbers)
        fitted.append(Listed(lines[index].label if listed else "", numbers))
    drop_strays()
    if queue:
        raise misfit
    return fitted


def _question(found: Sorted, lines: list[Listed]) -> None:
    for _, numbers in lines:
        for index, number in enumerate(numbers):
            uses = found.digits[number]
            letters = _strokes(uses)
            gap = index and abs(number.value - numbers[index - 1].value) > 1
            if len(letters) == 1 and letters not in STUBS or letters in STUBS and (
                    gap or index > 1 or len(numbers) > 1 and index == len(numbers) - 1 or
                    numbers[1:] and abs(number.value - numbers[1].value) > 1):
                doubt((use.cell for use in uses), f"taken as digit {number}, which has no more "
                      "segments; for an icon put the name in [ ], and for another order give "
                      "--line or --reverse")
            elif gap:
                doubt([uses[0].cell], f"digit {number} follows digit {numbers[index - 1]}; if it "
                      "begins another line, give --line or --shows for each")
        if len(numbers) > 8 and _has_seven(found.digits[numbers[1]]):
            note(f"all {len(numbers)} digits from {numbers[0]} on are taken as one line; if there "
                 "are several, give --line or --shows for each")


def arrange(found: Sorted, given: list[Listed], reverse: bool | None,
            pictures: list[str]) -> list[Listed]:
    """With None for reverse, a leading 1 shows which end is the left."""
    if given:
        lines = _as_listed(found, given)
    else:
        lines = [Listed("", sorted(found.digits))] if pictures else _by_kind(found)
    if reverse is None and not given and len(lines) == 1 and found.digits and not any(
            picture.rstrip(".:").endswith("1") for picture in pictures):
        first, last = (found.digits[lines[0].numbers[end]] for end in (0, -1))
        reverse = _is_one(last) and len(letters_of(first)) >= WHOLE
        if reverse and not pictures:
            doubt([last[0].cell], "a leading 1 has the highest number, so the digits are taken to "
                  "be numbered from the right; if not, give --line")
    if reverse:
        lines = [Listed(label, numbers[::-1]) for label, numbers in lines]
    if pictures:
        lines = _fit_pictures(found, lines, pictures, bool(given))
    elif not given:
        _question(found, lines)
    if len(lines) > MAX_LINES or any(len(numbers) > MAX_DIGITS for _, numbers in lines):
        raise GlassError(f"--line: a display has up to {MAX_LINES} lines of {MAX_DIGITS} digits")
    return lines
