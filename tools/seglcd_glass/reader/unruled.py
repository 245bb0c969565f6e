# SPDX-License-Identifier: GPL-2.0-only
"""Make cells of tables that have no columns to speak of."""

from __future__ import annotations

import re

from ..names import is_segment, tidy
from ..table import Cell, refuse
from .headings import COM_TITLE, com_number, pin_number
from .limits import MAX_CELL_CHARS

GROUP = re.compile(r"(?<![^\s(:=])[^\s/,():=]{1,20}(?:(?:/|, ?| / )[^\s/,():=]{1,20}){2,7}|"
                   r'(?<=")[^\s"]{1,20}(?: [^\s"]{1,20}){2,7}(?=")')
# The likeliest first.
PIN_FORMS = [re.compile(form, re.I) for form in (
    r"\bSEG ?[0-9]+\b", r"(?<![^\s;{])[0-9]+(?=[\s:.,])", r"\b(?:LCD_?)?(?:PIN|[LPS])[0-9]+\b")]
CODE_PREFIX = re.compile("^(?:(?:LCD|SEG|SEGMENT|ICON|SYM|SYMBOL)_)+(?=.)", re.I)


def packed(lines: list[str]) -> list[Cell]:
    """A line for each pin, with its elements in the order of the commons: 5 PTC17 (1D/1E/1G/1F)."""
    found = {}
    for row, line in enumerate(lines, 1):
        line = re.sub("//+|/[*]|[*]/", " ", line[:MAX_CELL_CHARS])
        if match := GROUP.search(line):
            rest = line.replace(match[0], " ")
            pin = next(filter(None, (form.search(rest) for form in PIN_FORMS)), None)
            texts = tuple(map(tidy, re.split(" *[/,] *| ", match[0])))
            if all(com_number(text) is not None for text in texts):
                found[("PIN", *texts)] = row
            elif pin and not any(com_number(text) is not None for text in texts):
                refuse([Cell(word, row, 1) for word in re.findall(r"\w+", rest)
                        if word[0].isdigit() and is_segment(word)], "one pin a line is expected")
                found[(pin[0], *texts)] = row
    return [Cell(text, row, column) for texts, row in found.items()
            for column, text in enumerate(texts, 1)]


def stacked(lines: list[str]) -> list[Cell]:
    """A line for each cell, as a copy from a web page or a PDF can give. None may be empty."""
    cells = [Cell(tidy(line[:MAX_CELL_CHARS]), row, 1) for row, line in enumerate(lines, 1)
             if line.strip()]
    heading: list[Cell] = []
    rows: list[list[Cell]] = []
    last = None
    for cell in cells:
        number = pin_number(cell.text)
        if not rows and com_number(cell.text) is not None:
            heading.append(cell)
        elif heading and number is not None and (
                last is None or abs(number - last) == 1 and
                cell.text.isdigit() == rows[0][0].text.isdigit()):
            rows.append([cell])
            last = number
        elif rows:
            rows[-1].append(cell)
    refuse((row[0] for row in rows if len(row) <= len(heading)),
           "fewer cells follow than there are commons; write - for each empty one")
    return [Cell(cell.text, row[-1 if row is heading else 0].row, column)
            for row in [heading, *rows] if row
            for column, cell in enumerate(row[:len(heading) + 1], 2 if row is heading else 1)]


def _entry(line: str) -> list[str]:
    """Return the name, the common and the pin in a line of code, in whichever order it has them."""
    line = re.sub(r"(?i)\bS([0-9]+)C([0-9])\b", r"SEG\1COM\2", line[:MAX_CELL_CHARS])
    line = re.sub(r"(?i)\bC([0-9])(?=\W+S[0-9])|(?<=[0-9])_?(?=COM[0-9]|SEG[0-9]|BIT\b)",
                  lambda match: f"COM{match[1]}" if match[1] else " ", line)
    words = [word if pin_number(word) is not None else re.sub(CODE_PREFIX, "", word)
             for word in re.findall(r"[\w%°]+", line) if word not in ("define", "at")]
    common = next((at for at, word in enumerate(words) if com_number(word) is not None), None)
    if common is None:
        fits = sum(map(str.isdigit, words)) == 2 or any(map(COM_TITLE.fullmatch, words))
        return words if len(words) == 3 and fits else []
    beside = [at for at in (common + 1, common - 1)
              if 0 <= at < len(words) and pin_number(words[at]) is not None]
    if not beside:
        return []
    pin = next((at for at in beside if words[at].upper().startswith("SEG")), beside[0])
    # A macro in lower case comes first if the name is in a comment.
    before, after = words[:min(common, pin)][-1:], words[max(common, pin) + 1:][:1]
    name = after if not before or before[0].islower() and "_" in before[0] else before
    return name and [name[0], words[common], words[pin]]


def code(lines: list[str]) -> list[Cell]:
    """A definition for each element: #define LCD_1A SEG3COM0, /* 1A */ {0, 3} or db c1,s4 ;1A."""
    return [Cell(word, row, column) for row, line in enumerate(lines, 1)
            if not re.match(r"\s*//\s*#", line) for column, word in enumerate(_entry(line), 1)]
