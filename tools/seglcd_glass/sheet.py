# SPDX-License-Identifier: GPL-2.0-only
"""Split text into rows of cells, whatever separates them."""

from __future__ import annotations

import csv
import io
import re
from typing import Iterator, NamedTuple

from . import GlassError
from .names import com_number, seg_number, tidy

SEPARATORS = "\t,;|"
# The largest chip has 504 pixels.
MAX_WORDS = 5000

# A quoted cell; a heading with a space in it, unless it is the corner of a
# row of numbers; or a word.
WORD = re.compile(r'"[^"]*"|(?:SEG|COM|PIN) [0-9]+(?!\S)(?!\s+[0-9]+(?!\S))|PIN NO\.?|\S+', re.I)
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
# A comment, unless the # is the corner of a table; a footnote; or a ruler.
REMARK = re.compile(r'[ "]*#(?! *[,;\t"]| +(?:COM[0-9]|[0-9]+ +[0-9]))|'
                    r'[ "]*(?i:notes?|注)[ 0-9]*[:：]|[-=+|: ]{4,}$')


class Cell(NamedTuple):
    """Rows and columns count from 1, as in an editor."""

    text: str
    row: int
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"

    def error(self, problem: str) -> GlassError:
        text = self.text if len(self.text) <= 40 else self.text[:37] + "..."
        return GlassError(f"{self.place}: {text!r}: {problem}")


Rows = list[list[str]]
Words = list["re.Match[str]"]


def _separated(text: str, separator: str) -> Rows:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise GlassError(f"row {reader.line_num}: {error}") from None
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            if separator in cell.partition("\n")[2] or cell.endswith("\n") and separator in cell:
                raise Cell(cell, number, column).error("a quote is not closed")
    return [[tidy(cell) for cell in row] for row in rows]


def _count_commons(text: str, separator: str) -> int:
    edge = re.escape(separator)
    common = r'[ "]*COM(?:MON)?[-_. ]?[0-9]+[ "]*'
    return len(re.findall(f"(?:^|(?<={edge})){common}(?={edge})|{edge}{common}$", text,
                          re.I | re.M))


def _is_heading(words: Words) -> bool:
    texts = [word[0].strip('"') for word in words]
    commons = [number for number in map(com_number, texts) if number is not None]
    if texts and com_number(texts[0]) is None and seg_number(texts[0]) is None:
        texts = texts[1:]
    elif len(set(commons)) == 1 and len(texts) > 1:
        return False
    if commons:
        return all(com_number(text) is not None or text.upper() in ("SEG", "PIN") for text in texts)
    # S1, S2... are as likely to be icons as headings.
    return bool(texts) and len({text.upper().rstrip("0123456789") for text in texts}) == 1 and all(
        seg_number(text) is not None for text in texts)


def _blocks(lines: list[Words]) -> Iterator[list[int]]:
    """Yield the line indexes of each part of the table, heading first."""
    block: list[int] = []
    has_body = False
    for index, words in enumerate(lines):
        heading = _is_heading(words)
        if heading and has_body:
            yield block
            block, has_body = [], False
        if words and (heading or block):
            block.append(index)
            has_body |= not heading
    if block:
        yield block


def _aligned(block: list[Words]) -> Rows | None:
    """Place words by the columns that they stand in, if those are distinct."""
    columns: dict[int, int] = {}
    count, end = 0, -1
    for start, stop in sorted({word.span() for words in block for word in words}):
        count += start > end
        end = max(end, stop)
        columns[start] = count - 1
    if count > max(map(len, block)) + 1:
        return None
    rows = []
    for words in block:
        placed = {columns[word.start()]: word[0] for word in words}
        if len(placed) != len(words):
            return None
        rows.append([placed.get(column, "") for column in range(count)])
    return rows


def _spaced(text: str) -> Rows:
    lines = [list(WORD.finditer(line.expandtabs())) for line in text.split("\n")]
    rows: Rows = [[] for _ in lines]
    for indexes in _blocks(lines):
        block = [lines[index] for index in indexes]
        cells = [[word[0] for word in words] for words in block]
        corner = cells[0][0].strip('"')
        if com_number(corner) is not None or seg_number(corner) is not None:
            cells[0].insert(0, "")
        uneven = [(index, row) for index, row in zip(indexes, cells) if len(row) != len(cells[0])]
        if uneven:
            cells = _aligned(block) or []
        if not cells:
            index, row = uneven[0]
            raise GlassError(
                f"row {index + 1}, column {len(row)}: this row has {len(row)} cells, which do not "
                "line up with the heading; write - in an empty cell, quotes around a name with a "
                "space, and # before a remark")
        for index, row in zip(indexes, cells):
            rows[index] = [tidy(cell.strip('"')) for cell in row]
    return rows


def _is_remark(line: str) -> bool:
    return bool(REMARK.match(line)) and not SPREADSHEET_ERROR.match(line.lstrip(' "'))


def split(text: str) -> Rows:
    """Return the rows of a file. A comment or a ruler leaves an empty one."""
    text = re.sub("\r\n?", "\n", text)
    for odd, plain in zip("，；\xa0\u3000\ufeff\x1a", (",", ";", " ", " ", "", "")):
        text = text.replace(odd, plain)
    text = "\n".join("" if _is_remark(line) else line.rstrip(" ") for line in text.split("\n"))
    if len(re.findall(r"[^\s,;|]+", text)) > MAX_WORDS:
        raise GlassError(f"more than {MAX_WORDS} words, so not a pin table")
    squeezed = re.sub('[ "]{2,}', " ", text)
    separator = max(SEPARATORS, key=lambda each: _count_commons(squeezed, each))
    return _separated(text, separator) if _count_commons(squeezed, separator) else _spaced(text)


def cells(text: str) -> list[Cell]:
    """Return the cells of a file that are not empty."""
    found = [Cell(cell, row, column)
             for row, texts in enumerate(split(text), 1)
             for column, cell in enumerate(texts, 1) if cell]
    for cell in found:
        if SPREADSHEET_ERROR.fullmatch(cell.text):
            raise cell.error("a spreadsheet's error has replaced this cell")
    return found
