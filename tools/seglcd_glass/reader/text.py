# SPDX-License-Identifier: GPL-2.0-only
"""Split text into cells, whatever separates and surrounds them."""

from __future__ import annotations

import csv
import io
import re
from functools import partial
from typing import Callable, Iterable, Iterator

from .. import GlassError
from ..names import is_segment, tidy
from ..table import Cell, refuse
from . import spaced, unruled
from .headings import com_number, crossing
from .limits import MAX_CELL_CHARS, MAX_CELLS

SEPARATORS = "\t,;|&"
PLAIN = str.maketrans({"，": ",", "；": ";", "\xa0": " ", "\u3000": " ", "\ufeff": "", "\x1a": "",
                       "\f": "", **dict.fromkeys("│┃║╎┆｜¦", "|")})
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
# A comment, unless the # is the corner of a table; or a footnote.
REMARK = re.compile(r'[ "]*(?:#(?! *[,;\t"]| +(?:COM[0-9]|[0-9]+ +[0-9]))|//(?![,;])|'
                    r'(?i:notes?|注)[ 0-9]*[:：])')
RULER = re.compile(r"[-=+|:_~* \t\u2500-\u257f]{4,}")
# What a block comment, a quotation or the rows of an array put around a line.
OPENING = re.compile(r'^[ \t]*(?:/\*+[!<]?|\*+/|\*+(?=[\s|+])|>+|[{\[](?=[ "\'])|\{)')
CLOSING = re.compile(r'(?:\*/|(?<!\S)\\\\|\},?|(?<=[ "\'])\],?)$')
LINE_COMMENTS = ("#+:?", "//[/!]*", ";+", "-- ", "%", "'(?=[ \t|+])", "!")
# What stands between the words of a box or an array, or before the label of a row.
PUNCTUATION = re.compile(r"[|{}]|,(?!\S)|(?<![^\s{])//+(?=\s*(?i:seg|com))|\.{4,}")
# Enough to be sure that a table is here.
WEIGHT_OF_A_DIGIT = 7

Reading = Callable[[], list[Cell]]


def weight(texts: Iterable[str]) -> int:
    """How much these cells look like a pin table."""
    return sum(com_number(text) is not None or len(text) > 1 and is_segment(text) or
               bool(crossing(text)) for text in texts)


def _is_remark(line: str) -> bool:
    return bool(REMARK.match(line)) and not SPREADSHEET_ERROR.match(line.lstrip(' "'))


def without_remarks(cells: list[Cell]) -> list[Cell]:
    """Leave out the rows of a sheet that begin with a remark."""
    first = {cell.row: cell.text for cell in reversed(cells)}
    return [cell for cell in cells if first[cell.row] == "#" or not _is_remark(first[cell.row])]


def _spaces(match: re.Match[str]) -> str:
    """Blank a match, so that the columns stay where they are."""
    return re.sub(r"\S", " ", match[0])


def _bare(line: str) -> str:
    if line.count('"') == 3:
        line = line.replace('"""', "   ")
    line = CLOSING.sub("", OPENING.sub(_spaces, line).rstrip(" ")).rstrip(" ")
    return "" if RULER.fullmatch(line) else line


def _separated(lines: list[str], separator: str) -> list[Cell]:
    # Only a spreadsheet's quotes can hold a separator or a line break.
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True,
                        quoting=csv.QUOTE_NONE if separator in "|&" else csv.QUOTE_MINIMAL)
    cells = []
    try:
        for number, row in enumerate(reader, 1):
            cells += [Cell(text, number, column) for column, text in enumerate(row, 1) if text]
    except csv.Error as error:
        raise GlassError(f"row {reader.line_num}: {error}") from None
    refuse((cell for cell in cells if separator in cell.text.partition("\n")[2] or
            cell.text.endswith("\n") and separator in cell.text), "a quote is not closed")
    return [cell._replace(text=text) for cell in cells
            if (text := tidy(cell.text[:MAX_CELL_CHARS]))]


def _weight_by(lines: list[str], separator: str) -> int:
    return weight(tidy(text) for line in lines if separator in line
                  for text in line.split(separator) if 0 < len(text) < MAX_CELL_CHARS)


def _splits(lines: list[str]) -> tuple[int, list[Reading]]:
    """Return the weight of the lines, and the ways to split them that are worth a try."""
    weights = {separator: _weight_by(lines, separator) for separator in SEPARATORS}
    separator = max(weights, key=lambda each: weights[each])
    loose = [line and PUNCTUATION.sub(_spaces, line) for line in lines]
    by_spaces = _weight_by([line.replace("\t", " ") for line in loose], " ")
    stops = (8, 4, 2) if any("\t" in line for line in lines) else (8,)
    laid_out: list[Reading] = [partial(spaced.cells, [line.expandtabs(stop) for line in loose])
                               for stop in stops]
    # Words are also found in titles and within cells, so they must be clearly more.
    if by_spaces > 2 * weights[separator] or not weights[separator]:
        return by_spaces, laid_out
    # Tabs may only be there to line up the columns, and commas and bars for the eye.
    return weights[separator], [partial(_separated, lines, separator), *laid_out]


def _in_comments(lines: list[str]) -> Iterator[tuple[int, list[Reading]]]:
    for mark in (re.compile(f"[ \t]*{mark}") for mark in LINE_COMMENTS):
        if any(map(mark.match, filter(None, lines))):
            yield _splits([line and (_bare(mark.sub(_spaces, line, 1)) if mark.match(line) else "")
                           for line in lines])


def readings(text: str) -> tuple[list[Reading], list[Reading]]:
    """Return ways to read the text by columns, and the last resorts; the likeliest first."""
    text = text.translate(PLAIN)
    if len(re.findall(r'"[^"]{0,200}"|[^\s,;|&]+', text)) > MAX_CELLS:
        raise GlassError(f"more than {MAX_CELLS} words; copy the table into a file of its own")
    lines = re.split("\r\n?|\n", text)
    active = [line and ("" if _is_remark(line) else _bare(line)) for line in lines]
    heft, found = _splits(active)
    commented, within = max(_in_comments(lines), key=lambda each: each[0], default=(0, []))
    headed = any(re.search("(?i)COM[-_. ]?[0-9]", line) for line in filter(None, active))
    # Rows that were commented out of a table must not take its place.
    if commented > heft and not (headed and heft >= WEIGHT_OF_A_DIGIT):
        found = [*found, *within] if headed else [*within]
    return found, [partial(unruled.packed, lines), partial(unruled.stacked, active),
                   partial(unruled.code, lines)]
