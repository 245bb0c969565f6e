# SPDX-License-Identifier: GPL-2.0-only
"""Which stroke each of a line's letters stands for."""

from __future__ import annotations

import re
from itertools import combinations

from . import GlassError
from .digits import INNER, Use, is_starburst, letters_of
from .glass import CORNERS, SEGMENTS
from .names import OUTLINE
from .table import doubt, refuse

Lettering = dict[str, str]

ORDERS = {**SEGMENTS, 13: (*SEGMENTS[7], *CORNERS)}
OWN = {name.upper(): name for order in ORDERS.values() for name in order}
PLAIN = {letter: name for letter, name in OWN.items() if letter not in INNER}
WITHOUT_I = {**PLAIN, **dict(zip("HJKLMN", "hijklm"))}
# As --letters would give them.
MAKERS = {
    "ST, TI and Silicon Labs": "A,B,C,D,E,F,G,M,H,J,K,Q,P,N",
    "Varitronix": "A,B,C,D,E,F,G,K,H,I,J,N,M,L",
    "Nuvoton": "A,B,C,D,E,F,J,K,G,H,I,L,M,N",
    "ST's evaluation boards": "A,B,C,D,E,F,M,N,G,H,I,L,K,J",
    "most 16-segment glass": "A,B,C,D,F,E,G,H,U,P,K,M,N,T,S,R",
}
# Where each stroke lies, from the top left.
PLACES = {name: (x, y) for y, row in enumerate((". a1 a a2 .", "f h i j b", ". g1 g g2 .",
                                                "e k l m c", ". d1 d d2 ."))
          for x, name in enumerate(row.split())}
CORNERS_ADVICE = ("for 7 bars with corners, give --letters with 13 names: the bars, then the "
                  "corners top left, top right, middle left, middle right, bottom left and bottom "
                  "right, with - for each that is not there")


def parse(option: str) -> Lettering:
    """Parse --letters: the table's names for the segments, in our order."""
    given = re.split("[, ]+", option.strip().upper())
    letters = [letter for letter in given if letter != "-"]
    if (len(given) not in ORDERS or len(set(letters)) != len(letters) or
            not all(re.fullmatch("[A-Z][12]?", letter) for letter in letters)):
        raise GlassError(f"give 7, 14 or 16 different letters, separated by commas; "
                         f"{CORNERS_ADVICE}")
    return {letter: name for letter, name in zip(given, ORDERS[len(given)]) if letter != "-"}


def _detour(digit: list[Use], lettering: Lettering) -> int:
    """A pin runs down a digit and a common across it, so the true lettering keeps both short."""
    places = {use.pixel: PLACES[lettering[use.name.parts[0]]]
              for use in digit[:20] if use.name.parts[0] in lettering}
    detour = 0
    for one, other in combinations(places, 2):
        if one.seg == other.seg:
            detour += abs(places[one][0] - places[other][0])
        if one.com == other.com:
            detour += abs(places[one][1] - places[other][1])
    return detour


def _fits(option: str, letters: set[str]) -> bool:
    """A Q is so rare that it shows the maker even if another letter is missing."""
    lacking = set(option.split(",")) - letters
    return not lacking or len(lacking) == 1 and "Q" in letters and "Q" in option


def _starburst(digit: list[Use], letters: set[str]) -> Lettering:
    cells = [use.cell for use in digit if not set(use.name.parts) <= OUTLINE]
    halved = bool(letters & {"G1", "G2"})
    if letters >= set("HIJKLMNOP"):
        refuse(cells, "16 segments in a lettering that is not known; give --letters, in the order "
                      "A1 A2 B C D1 D2 E F G1 G2 H I J K L M of the man page")
    makers = {maker: parse(option) for maker, option in MAKERS.items()
              if not halved and _fits(option, letters)}
    if makers:
        maker = min(makers, key=lambda each: (-len(makers[each]), _detour(digit, makers[each])))
        doubt(cells, f"read as in the lettering of {maker}, --letters {MAKERS[maker]}; if the "
                     "drawing differs, give its own")
        return makers[maker]
    if letters >= set("HJKLMN") and "I" not in letters:
        reading = ("there is no I, so H J K are taken as the upper and L M N as the lower inner "
                   "segments, each from left to right; if the drawing differs, give --letters")
        doubt(cells, reading if halved else f"{reading}; {CORNERS_ADVICE}")
        return WITHOUT_I
    if not halved:
        doubt(cells, f"the digit has {len(letters & {*OUTLINE, *INNER})} letters, and is taken as "
                     f"a starburst whose middle bar is in one piece; {CORNERS_ADVICE}")
    return OWN


def choose(digits: list[list[Use]], given: Lettering | None) -> Lettering:
    """Return the lettering of a line. One given for 14 segments passes over a line of 7."""
    fullest = max(digits, key=lambda digit: len(letters_of(digit)))
    letters = {letter for digit in digits for letter in letters_of(digit)}
    if given and (len(given) <= 7 or (letters - OUTLINE - {"P"}) & set(given)):
        return given
    return _starburst(fullest, letters) if is_starburst(fullest) else PLAIN
