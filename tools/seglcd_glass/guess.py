# SPDX-License-Identifier: GPL-2.0-only
"""Foresee the digits of regular glass from the first, and choose characters that prove them."""

from __future__ import annotations

from collections import Counter
from typing import Iterator, NamedTuple

from .glass import CORNERS, SEGMENTS, Digit, Pixel

# What each pixel that is known is: its digit, and the names of its strokes.
Known = dict[Pixel, tuple[int, tuple[str, ...]]]

FONT = {entry[0]: entry[2:] for entry in (
    "0=abcdef 1=bc 2=abdeg 3=abcdg 4=bcfg 5=acdfg 6=acdefg 7=abc 8=abcdefg 9=abcdfg A=abcefg "
    "C=adef E=adefg F=aefg H=bcefg L=def P=abefg U=bcdef J=bcd b=cdefg c=deg d=bcdeg h=cefg "
    "n=ceg r=eg t=defg u=cde -=g _=d").split()}
STARBURST_FONT = {entry[0]: entry[2:].split(",") for entry in (
    "K=e,f,g1,j,m M=b,c,e,f,h,j N=b,c,e,f,h,m T=a,i,l V=e,f,j,k W=b,c,e,f,k,m X=h,j,k,m Y=h,j,l "
    "Z=a,d,j,k").split()}
# Only these light one half of the top or the bottom.
HALVED_FONT = {"[": ["a2", "d2", "i", "l"], "]": ["a1", "d1", "i", "l"]}


class Pattern(NamedTuple):
    """Each digit is so many pins further than the one before it."""

    latest: int
    step: int
    # For each group of strokes, a digit that has it, its pixel there, and the pins to the next.
    strokes: dict[tuple[str, ...], tuple[int, Pixel, int]]
    stride: int


def learn(known: Known, pin_done: bool) -> Pattern | None:
    """Return a pattern once a digit is whole. The first alone suggests that the next adjoins it."""
    if not known:
        return None
    history: dict[tuple[str, ...], list[tuple[int, Pixel]]] = {}
    for pixel, (digit, names) in sorted(known.items()):
        history.setdefault(names, []).append((digit, pixel))
    latest, names = known[max(known)]
    if pin_done and all(digit == latest for digit, _ in known.values()):
        step, stride = 1 if latest <= 1 else -1, max(known).seg - min(known).seg + 1
    elif len(history[names]) > 1:
        (before, there), (_, here) = history[names][-2:]
        if here.com != there.com:
            return None
        step, stride = latest - before, here.seg - there.seg
    else:
        return None
    if abs(step) != 1 or not stride:
        return None
    strokes = {}
    for names, seen in history.items():
        places = dict(seen)
        digit = seen[-1][0]
        if digit - step in places and places[digit - step].com == places[digit].com:
            strokes[names] = digit, places[digit], places[digit].seg - places[digit - step].seg
        elif abs(digit - latest) <= 1:
            strokes[names] = digit, places[digit], stride
    whole = {name[0] for names in strokes for name in names} >= set(SEGMENTS[7])
    return Pattern(latest, step, strokes, stride) if whole else None


def foresee(pattern: Pattern, count: int, known: Known, open_pixels: set[Pixel]) -> Known:
    """Return the rest of the digits, up to the first that does not fit the open pixels."""
    have = set(known.values())
    found: Known = {}
    ahead = [number for number in range(1, count + 1)[::pattern.step]
             if (number - pattern.latest) * pattern.step >= 0]
    for number in sorted({*ahead, *(digit for digit, _ in have)},
                         key=lambda each: (each not in ahead, each * pattern.step)):
        wanted = [(Pixel(pixel.seg + (number - digit) * pattern.step * stride, pixel.com), names)
                  for names, (digit, pixel, stride) in pattern.strokes.items()
                  if (number, names) not in have]
        free = {pixel for pixel, _ in wanted if pixel in open_pixels and pixel not in found}
        if len(free) < len(wanted):
            break
        found.update({pixel: (number, names) for pixel, names in wanted})
    return found


def digits_of(known: Known) -> dict[int, Digit]:
    digits: dict[int, Digit] = {}
    for pixel, (number, names) in sorted(known.items(), key=lambda item: item[1]):
        digit = digits.setdefault(number, Digit())
        for name in names:
            (digit.corners if name in CORNERS else digit.segments)[name] = pixel
    return digits


def _characters(digit: Digit) -> dict[str, set[Pixel]]:
    font: dict[str, list[str]] = {char: list(bars) for char, bars in FONT.items()}
    font.update(STARBURST_FONT if "h" in digit.segments else {})
    font.update(HALVED_FONT if "a1" in digit.segments else {})
    return {char: digit.showing([name + half for name in names for half in ("", "1", "2")])
            for char, names in font.items()}


def _confusions(histories: dict[Pixel, str]) -> Counter[str]:
    """Count the pixels that have been lit at the same times. One that is not there is never lit."""
    return Counter([*histories.values(), "0" * len(next(iter(histories.values())))])


def proof(digits: dict[int, Digit], guessed: set[Pixel]) -> Iterator[tuple[str, set[Pixel]]]:
    """Yield texts and their pixels, until no two guessed pixels were always lit together.

    So whichever are exchanged or missing, within a digit or between two, one text looks wrong.
    """
    fonts = [_characters(digit) for digit in digits.values()]
    histories = dict.fromkeys(guessed, "")

    def pixels(text: list[str]) -> set[Pixel]:
        return {pixel for font, char in zip(fonts, text) for pixel in font[char]}

    def after(lit: set[Pixel]) -> dict[Pixel, str]:
        return {pixel: past + ("1" if pixel in lit else "0") for pixel, past in histories.items()}

    def confusion(text: list[str]) -> int:
        return sum(count ** 3 for count in _confusions(after(pixels(text))).values())

    while max((counts := _confusions(histories)).values()) > 1:
        text = ["8"] * len(fonts)
        for index in [*range(len(fonts))] * 3:
            text[index] = min(fonts[index],
                              key=lambda char: confusion([*text[:index], char, *text[index + 1:]]))
        lit = pixels(text)
        if confusion(text) == confusion([]):
            # No character parts what is left, such as a corner and its bar.
            text, lit = [], {min(pixel for pixel, past in histories.items() if counts[past] > 1)}
        histories = after(lit)
        yield "".join(text), lit
