# SPDX-License-Identifier: GPL-2.0-only
"""What the text of a cell means, taken alone."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from . import GlassError
from .glass import CORNERS

# An LED's name, "<display label>:<icon label>", has room for 63 bytes.
MAX_LABEL_BYTES = 30
UNANSWERED = "?"
# The first line of a walk's table.
WALK_TITLE = "# Written by seglcd-glass walk. A cell with ? is still to be asked."

OUTLINE = frozenset("ABCDEFG")
# P is also a segment in some letterings, so it keeps its spelling.
MARKS = {"P": "P", "DP": "DP", ".": "DP", "DOT": "DP", "POINT": "DP",
         "COL": "COL", "COLON": "COL", ":": "COL"}
CORNER_NAMES = tuple(map(str.upper, CORNERS))
SYMBOLS = {"°": "deg", "%": "percent", "+": "plus", "ω": "ohm", "μ": "u"}
MARKUP = re.compile(r"</?(?:b|i|u|em|strong|code|su[bp]|br ?/?)>|&nbsp;|\x1b\[[0-9;]*m")
# In a walk's table, where the guide said how to name a point, these are icons.
SPELLED_POINT = re.compile("(?:DOT|POINT)[-_ ]?[0-9]*", re.I)

# The styles of a name.
DIGIT_FIRST, LETTER_FIRST, PREFIXED, BARE = "1A", "A1", "D1A", "A"
_DIGIT, _PART = "(?P<digit>[0-9]{1,3})", "(?:SEG[-_ ]?)?(?P<part>[A-Z]+[12]?|[.:])"
FORMS = [(style, re.compile(pattern)) for style, pattern in (
    (DIGIT_FIRST, f"{_DIGIT}[-_ .]??{_PART}"),
    (LETTER_FIRST, f"(?P<part>[A-Z]+|:)[-_ ]?{_DIGIT}"),
    (LETTER_FIRST, f"(?P<part>[A-Z][12])[-_ ]{_DIGIT}"),
    (PREFIXED, f"(?P<prefix>[A-Z][A-Z_]{{0,11}}?|[0-9][.])[-_ ]?{_DIGIT}[-_ .]??{_PART}"),
    (BARE, "(?P<part>[A-Z]+|[.:])"))]
# A program's prefix, a footnote's star, or a remark in brackets.
DECORATION = re.compile(r"^(?:LCD_|SEG_)+(?![0-9]+$)|^#|(?<=\w)\*+$|(?<=[0-9][A-Z]) ?\(.*\)$")
JOINER = re.compile(r" ?[,/+&、] ?| (?=[0-9])|(?<=[0-9][A-G])[-_\\]?(?=[0-9]+[A-G])")


class Number(NamedTuple):
    """A digit as the table calls it: 3, or D3."""

    prefix: str
    value: int

    def __str__(self) -> str:
        return f"{self.prefix}{self.value}"

    @property
    def is_adopted(self) -> bool:
        """Whether --shows made it of an icon; the prefix is then what it shows."""
        return self.prefix in ("-", "1")


class Name(NamedTuple):
    """Parts of a digit that share a pixel, in the table's letters."""

    digit: Number
    parts: tuple[str, ...]
    style: str

    @property
    def is_mark(self) -> bool:
        return set(self.parts) <= {"P", "DP", "COL"}


def tidy(text: str) -> str:
    """Fold full-width forms and odd spaces; drop invisible characters, quotes and emphasis."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKC", text)
                       if unicodedata.category(char) != "Cf")
    text = " ".join(MARKUP.sub(" ", text).split())
    wrapped = re.fullmatch(r"""[*_`'"‘“]{1,5} ?([^*_`'"‘“ ].*?) ?[*_`'"’”]{1,5}""", text)
    return wrapped[1] if wrapped else text


def is_nothing(text: str) -> bool:
    """nA and nC are units."""
    return bool(re.fullmatch(r"[-‐-―−─_/\\ ]*|(?!n[AC]$)[Nn][./]?[CAca]\.?", text))


def _parts(text: str) -> tuple[str, ...] | None:
    if text in MARKS:
        return (MARKS[text],)
    if re.fullmatch("[A-Z][12]?", text) or text in CORNER_NAMES:
        return (text,)
    return tuple(text) if set(text) <= OUTLINE and len(set(text)) == len(text) else None


def _single(text: str) -> Name | None:
    for style, form in FORMS:
        match = form.fullmatch(text)
        parts = match and _parts(match["part"])
        if not match or not parts:
            continue
        # CA1, DEG1 and TR1 are icons; BC1 and ADEG1 are the partial digits of a meter and a clock.
        if style in (LETTER_FIRST, BARE) and (len(parts) in (2, 3) and match["part"] != "BC" or
                                              match["part"] in CORNER_NAMES):
            return None
        groups = match.groupdict()
        return Name(Number(groups.get("prefix", ""), int(groups.get("digit", 0))), parts, style)
    return None


@lru_cache(maxsize=None)
def pieces(text: str) -> tuple[Name, ...]:
    """Parse "1A", "A1", "D3a", "3G2", "DP1", "1BC" or "1B/1C". An icon has no pieces."""
    if len(text) > 60:
        return ()
    text = DECORATION.sub("", text.upper().replace("D.P.", "DP").replace("D.P", "DP"))
    text = re.sub(r"(?<=.)[(\[](\w+)[)\]]$", r"\1", text)
    if whole := _single(text):
        return (whole,)
    first, *others = map(_single, JOINER.split(text))
    if not first or not all(others):
        return ()
    return first, *(other._replace(digit=first.digit) if other.style == BARE else other
                    for other in others if other)


def parse(text: str) -> Name | None:
    """Return what a cell names, if it is all of one digit."""
    found = pieces(text)
    if len({name.digit for name in found}) != 1:
        return None
    return found[0]._replace(
        parts=tuple(dict.fromkeys(part for name in found for part in name.parts)))


def is_segment(text: str) -> bool:
    """Whether a cell is likely part of a digit. Such cells show where the grid is."""
    return text[-1:] not in ".:" and any(
        name.parts[0][0] in OUTLINE and name.parts[0] != "COL" or
        name.style == DIGIT_FIRST and name.parts[0] < "R" for name in pieces(text))


def is_surely_segment(text: str) -> bool:
    """D3 may as well be a pin of some board, or a bit; and 10H an address."""
    return is_segment(text) and (pieces(text)[0].style in (DIGIT_FIRST, PREFIXED) and
                                 pieces(text)[0].parts != ("H",))


def _spell(char: str) -> str:
    if char.lower() in SYMBOLS:
        word = SYMBOLS[char.lower()]
        return f"-{word}" if char == "μ" else f"-{word}-"
    if char.isalnum() or char == "_":
        return char
    if not char.isascii() and unicodedata.category(char).startswith("S"):
        return f"-{unicodedata.name(char, '').lower()}-"
    return "-"


def label(text: str, keep_case: bool = False) -> str:
    """Reduce a name to letters, digits, "_" and "-".

    Nothing else reaches the output, so a cell cannot become device tree
    syntax or a path.
    """
    spelled = "".join(map(_spell, tidy(text) if keep_case else tidy(text).lower()))
    if not spelled.strip("-"):
        spelled = "-".join(unicodedata.name(char, "").lower()
                           for char in re.sub(r"^\[(.+)\]$", r"\1", text)[:MAX_LABEL_BYTES])
    name = re.sub("[- ]+", "-", spelled).strip("-")
    if not name or len(name.encode()) > MAX_LABEL_BYTES:
        raise GlassError(f"a name must have 1 to {MAX_LABEL_BYTES} bytes")
    return name
