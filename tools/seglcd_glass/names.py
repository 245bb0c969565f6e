# SPDX-License-Identifier: GPL-2.0-only
"""What the text of a cell means."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from . import GlassError
from .glass import SEGMENTS

# An LED's name, "<display label>:<icon label>", has room for 63 bytes.
MAX_LABEL_BYTES = 30
UNANSWERED = "?"

OWN_LETTERS = {name.upper(): name for kind in SEGMENTS.values() for name in kind}
# The other common lettering of 14 and 16 segments leaves out the I.
LETTERS_WITHOUT_I = {
    **{letter: name for letter, name in OWN_LETTERS.items() if letter != "I"},
    **dict(zip("JKLMN", "ijklm")),
}
MARKS = {"P": "dot", "DP": "dot", ".": "dot", "COL": "colon", "COLON": "colon", ":": "colon"}
SYMBOLS = {"°": "deg", "%": "percent", "+": "plus", "ω": "ohm", "μ": "u"}


class Element(NamedTuple):
    """Parts of a digit that share a pixel: segments, or "dot", or "colon"."""

    digit: int
    parts: tuple[str, ...]

    def __str__(self) -> str:
        if self.parts[0] in ("dot", "colon"):
            return f"the {self.parts[0].replace('dot', 'point')} of digit {self.digit}"
        return f"segment {'+'.join(self.parts)} of digit {self.digit}"


def tidy(text: str) -> str:
    """Fold full-width forms and odd spaces, and drop invisible characters."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKC", text)
                       if unicodedata.category(char) != "Cf")
    return " ".join(text.split())


def is_nothing(text: str) -> bool:
    return bool(re.fullmatch(r"[-‐-―−─_/\\ ]*|N[./]?[CA]\.?", text, re.I))


def com_number(text: str) -> int | None:
    match = re.fullmatch(r"COM(?:MON)?[-_. ]?([0-9]{1,4})", text, re.I)
    return int(match[1]) if match else None


def is_common(text: str) -> bool:
    return text.upper() in ("COM", "COMMON") or com_number(text) is not None


def seg_number(text: str) -> int | None:
    # A spreadsheet may write 6 as 6.0.
    match = re.fullmatch(r"(?:(?:SEG|PIN|S)[-_. ]?)?([0-9]{1,4})(?:[.,]0+)?", text, re.I)
    return int(match[1]) if match else None


def is_bare_colon(text: str) -> bool:
    return MARKS.get(text.upper()) == "colon"


def _parts(name: str, letters: dict[str, str]) -> tuple[str, ...] | None:
    if name in letters:
        return (letters[name],)
    if name in MARKS:
        return (MARKS[name],)
    if re.fullmatch("[A-G]+", name) and len(set(name)) == len(name) and set(name) <= set(letters):
        return tuple(letters[letter] for letter in name)
    return None


def _single(text: str, letters: dict[str, str]) -> Element | None:
    match = (re.fullmatch(r"(?P<digit>[0-9]{1,3})[-_ ]?(?P<name>[A-Z]+[12]?|[.:])", text) or
             re.fullmatch(r"(?P<name>[A-Z]+|:)[-_ ]?(?P<digit>[0-9]{1,3})", text) or
             re.fullmatch(r"(?P<name>[A-Z][12])[-_ ](?P<digit>[0-9]{1,3})", text))
    parts = _parts(match["name"], letters) if match else None
    if not match or not parts:
        return None
    # CA1, DC1 and DEG1 are icons; BC1 and ADEG1 are the partial digits of a meter and a clock.
    if not text[0].isdigit() and len(parts) in (2, 3) and match["name"] != "BC":
        return None
    return Element(int(match["digit"]), parts)


def element(text: str, letters: dict[str, str] = OWN_LETTERS) -> Element | None:
    """Parse "1A", "A1", "3G2", "DP1", "2COL", "1BC" or "1B/1C". None is an icon."""
    first, *others = re.split(r" ?[,/+&] ?", text.upper())
    found = _single(first, letters)
    for other in others:
        more = found and (_single(other, letters) or _single(f"{found.digit}{other}", letters))
        if not found or not more:
            return None
        if more.digit != found.digit or {"dot", "colon"} & {*found.parts, *more.parts}:
            raise GlassError("only segments of one digit can share a pixel")
        found = Element(found.digit, tuple(dict.fromkeys(found.parts + more.parts)))
    return found


def _spell(char: str) -> str:
    if char in SYMBOLS:
        return f"-{SYMBOLS[char]}" + "-" * (char != "μ")
    if char.isalnum() or char == "_":
        return char
    if not char.isascii() and unicodedata.category(char).startswith("S"):
        return f"-{unicodedata.name(char, '')}-"
    return "-"


def label(text: str) -> str:
    """Reduce a name to lower-case letters, digits, "_" and "-".

    Nothing else reaches the output, so a cell cannot become device tree
    syntax or a path.
    """
    spelled = "".join(map(_spell, tidy(text).lower()))
    if not spelled.strip("-"):
        spelled = "-".join(unicodedata.name(char, "") for char in text[:MAX_LABEL_BYTES])
    name = re.sub("[- ]+", "-", spelled.lower()).strip("-")
    if not name or len(name.encode()) > MAX_LABEL_BYTES:
        raise GlassError(f"a name must have 1 to {MAX_LABEL_BYTES} bytes")
    return name


def own_lettering(option: str) -> dict[str, str]:
    """Parse --letters: the table's names for the segments, in our order."""
    given = re.split("[, ]+", option.strip().upper())
    if (len(given) not in SEGMENTS or len(set(given)) != len(given) or
            not all(re.fullmatch("[A-Z][12]?", letter) for letter in given)):
        raise GlassError("give 7, 14 or 16 different letters, separated by commas")
    return dict(zip(given, SEGMENTS[len(given)]))
