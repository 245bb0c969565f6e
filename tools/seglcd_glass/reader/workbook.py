# SPDX-License-Identifier: GPL-2.0-only
"""Read the sheets of an .xlsx or .ods file. Formulas give their saved results.

The libraries' own load functions unpack every picture and fill every merged range, with no
limit. So their parsers get only the parts that hold cells, from an archive that counts.
"""

from __future__ import annotations

import io
import warnings
import xml.sax
import zipfile
from typing import Any, Iterator, NamedTuple
from xml.parsers import expat

from .. import GlassError, libraries
from ..names import tidy
from ..table import Cell
from .limits import MAX_CELL_CHARS, MAX_CELLS, MAX_UNPACKED_MB, MB

SIGNATURE = b"PK\x03\x04"
# Excel's "Strict" format has other namespaces, which openpyxl does not know.
STRICT = {b"http://purl.oclc.org/ooxml/" + part + b"/":
          b"http://schemas.openxmlformats.org/" + part + b"/2006/"
          for part in (b"spreadsheetml", b"officeDocument")}
ODF_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0"


class Block(NamedTuple):
    """A cell with its repeats, or a merged one."""

    text: str
    rows: range
    columns: range
    merged: bool = False


Sheets = Iterator[tuple[str, Iterator[Block]]]


def _too_large(limit: str) -> GlassError:
    return GlassError(f"more than {limit}; copy the table into a workbook of its own")


def _refuse_doctype(*_: object) -> None:
    """Entities could unfold without limit, and no spreadsheet writes them."""
    raise ValueError("it has a DOCTYPE")


class _Archive:
    """Stands in for a ZipFile."""

    def __init__(self, data: bytes) -> None:
        self.zip = zipfile.ZipFile(io.BytesIO(data))
        self.bytes_left = MAX_UNPACKED_MB * MB

    def read(self, name: str) -> bytes:
        # Only deflate unpacks no more than is asked for.
        if self.zip.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("unusual compression")
        with self.zip.open(name) as file:
            data = file.read(self.bytes_left + 1)
        self.bytes_left -= len(data)
        if self.bytes_left < 0:
            raise _too_large(f"{MAX_UNPACKED_MB} MB unpacked")
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.Parse(data, True)
        for strict, usual in STRICT.items():
            data = data.replace(strict, usual)
        return data

    def open(self, name: str) -> io.BytesIO:
        return io.BytesIO(self.read(name))


def _saved_result(cell: Any) -> str:
    if result := cell.findtext("{*}v"):
        return str(result)
    return "" if cell.get("t") == "str" else "#UNCALCULATED!"


def _xlsx_blocks(source: io.BytesIO, strings: list[str]) -> Iterator[Block]:
    parser = libraries.load("openpyxl.worksheet._reader").WorkSheetParser(source, strings)
    # With data_only, a formula that was never calculated would pass for an empty cell.
    parser.parse_formula = _saved_result
    texts = {}
    for _, cells in parser.parse():
        for cell in cells:
            row, column, value = cell["row"], cell["column"], cell["value"]
            if value is not None:
                text = f"{value:.15g}" if isinstance(value, (int, float)) else str(value)
                texts[row, column] = text
                yield Block(text, range(row, row + 1), range(column, column + 1))
    for area in parser.merged_cells.mergeCell if parser.merged_cells else []:
        yield Block(texts.get((area.min_row, area.min_col), ""),
                    range(area.min_row, area.max_row + 1), range(area.min_col, area.max_col + 1),
                    merged=True)


def _xlsx(archive: _Archive) -> Sheets:
    book = libraries.load("openpyxl.reader.excel").ExcelReader(archive.zip.fp, keep_links=False)
    book.archive = archive
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    for sheet, link in book.parser.find_sheets():
        if link.Type.endswith("/worksheet"):
            yield sheet.name, _xlsx_blocks(archive.open(link.target), book.shared_strings)


def _children(parent: Any, *tags: str) -> list[Any]:
    return [child for child in parent.childNodes
            if child.nodeType == child.ELEMENT_NODE and child.qname[1] in tags]


def _count(element: Any, what: str) -> int:
    count = int(element.getAttrNS(ODF_TABLE, f"number-{what}") or 1)
    if count < 1:
        raise ValueError(f"number-{what} is {count}")
    return count


def _ods_rows(parent: Any) -> Iterator[Any]:
    for child in _children(parent, "table-row", "table-rows", "table-header-rows",
                           "table-row-group"):
        yield from [child] if child.qname[1] == "table-row" else _ods_rows(child)


def _ods_blocks(sheet: Any) -> Iterator[Block]:
    row = 1
    for line in _ods_rows(sheet):
        next_row, column = row + _count(line, "rows-repeated"), 1
        for cell in _children(line, "table-cell", "covered-table-cell"):
            next_column = column + _count(cell, "columns-repeated")
            if cell.qname[1] == "table-cell":
                text = " ".join(map(str, _children(cell, "p")))
                yield Block(text, range(row, next_row), range(column, next_column))
                height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if height > 1 or width > 1:
                    yield Block(text, range(row, next_row + height - 1),
                                range(column, next_column + width - 1), merged=True)
            column = next_column
        row = next_row


def _ods(archive: _Archive) -> Sheets:
    document = libraries.load("odf.opendocument").OpenDocument("", add_generator=False)
    document._parsing = "content.xml"
    parser: Any = xml.sax.make_parser()
    parser.setFeature(xml.sax.handler.feature_namespaces, True)
    parser.setContentHandler(libraries.load("odf.load").LoadParser(document))
    parser.parse(archive.open("content.xml"))
    for content in _children(document.body, "spreadsheet", "text"):
        for sheet in _children(content, "table"):
            yield sheet.getAttrNS(ODF_TABLE, "name") or "", _ods_blocks(sheet)


def _cells(blocks: list[Block]) -> list[Cell]:
    """A row or column in which no cell begins only makes merged cells larger, and crosses none."""
    rows = {row for block in blocks if not block.merged for row in block.rows}
    columns = {column for block in blocks if not block.merged for column in block.columns}
    texts = {(row, column): block.text for block in blocks for row in block.rows if row in rows
             for column in block.columns if column in columns}
    return [Cell(texts[place], *place) for place in sorted(texts)]


def _filled(found: Sheets) -> Iterator[tuple[str, list[Cell]]]:
    room = MAX_CELLS
    for name, blocks in found:
        kept = []
        for block in blocks:
            if text := tidy(block.text[:MAX_CELL_CHARS]):
                room -= len(block.rows) * len(block.columns)
                if room < 0:
                    raise _too_large(f"{MAX_CELLS} cells")
                kept.append(block._replace(text=text))
        yield name, _cells(kept)


def sheets(data: bytes) -> dict[str, list[Cell]]:
    """Return the cells that are not empty, by the name of their sheet."""
    try:
        with warnings.catch_warnings():
            # They tell of what would be lost if the workbook were saved again.
            warnings.simplefilter("ignore")
            archive = _Archive(data)
            return dict(_filled(_ods(archive) if "content.xml" in archive.zip.namelist() else
                                _xlsx(archive)))
    except GlassError:
        raise
    # The libraries have no error of their own for a damaged file, and raise nearly any.
    except Exception as error:
        raise GlassError(f"not a sound .xlsx or .ods file ({tidy(str(error)[:80])}); "
                         "save the table as CSV") from None
