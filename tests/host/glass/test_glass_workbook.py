# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass table on .xlsx and .ods files."""

import io
import random
import zipfile

import pytest
from glasskit import PLAIN, notes, values

ROWS = [line.split(",") for line in PLAIN.replace("-", "").split()]
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
ODF = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
               for name in ("office", "table", "text"))


def zipped(parts, compression=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", compression) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return data.getvalue()


def xlsx(sheets, strings=""):
    links = "".join(f'<Relationship Id="r{name}" Type="{LINKS}/worksheet" Target="/xl/{name}.xml"/>'
                    for name in sheets)
    links += f'<Relationship Id="s" Type="{LINKS}/sharedStrings" Target="strings.xml"/>'
    return zipped({
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINKS}"><sheets>' + "".join(
            f'<sheet name="{name}" r:id="r{name}"/>' for name in sheets) + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/strings.xml": f"<sst {MAIN}>{strings}</sst>",
        **{f"xl/{name}.xml": f"<worksheet {MAIN}><sheetData>{rows}</sheetData></worksheet>"
           for name, rows in sheets.items()}})


def xlsx_rows(rows=ROWS):
    """The table begins at Z3, so that it crosses into the columns of two letters."""
    return "".join(f'<row r="{number}">' + "".join(
        f'<c r="{letters}{number}"' + (f"><v>{text}</v></c>" if text.isdigit() else
                                       f' t="inlineStr"><is><t>{text}</t></is></c>')
        for letters, text in zip(["Z", "AA", "AB", "AC", "AD"], row) if text) + "</row>"
        for number, row in enumerate(rows, 3))


BELL = ' t="inlineStr"><is><t>bell</t></is>'


def ods(rows, head="", **options):
    return zipped({"content.xml": f"{head}<office:document-content {ODF}><office:body>"
                   f'<office:spreadsheet><table:table table:name="LCD">{rows}</table:table>'
                   "</office:spreadsheet></office:body></office:document-content>"}, **options)


def ods_rows():
    return "".join("<table:table-row>" + "".join(
        f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in row) +
        '<table:table-cell table:number-columns-repeated="16379"/></table:table-row>'
        for row in ROWS) + (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>')


BOOKS = {
    "xlsx": xlsx({"LCD": xlsx_rows()}),
    "xlsx, a styled string": xlsx(
        {"LCD": xlsx_rows().replace(BELL, ' t="s"><v>1</v>')},
        "<si/><si><r><t>be</t></r><r><t>ll</t></r><rPh><t>x</t></rPh></si>"),
    "xlsx, a formula": xlsx({"LCD": xlsx_rows().replace(BELL, ' t="str"><f>B1</f><v>bell</v>')}),
    "xlsx, after another sheet": xlsx({"Parts": xlsx_rows([["R1", "10"]]), "LCD": xlsx_rows()}),
    "ods": ods(ods_rows()),
    "ods, grouped, with a comment": ods(
        f"<table:table-row-group>{ods_rows()}</table:table-row-group>".replace(
            "<text:p>bell", "<office:annotation><text:p>loud</text:p></office:annotation>"
                            "<text:p><text:span>bell</text:span>")),
}


@pytest.mark.parametrize("book", BOOKS)
def test_a_workbook_gives_what_its_text_would(run, convert, book):
    result = run(BOOKS[book])
    assert (result.stdout, notes(result)) == (convert(PLAIN), [])


def test_of_two_tables_one_is_chosen_and_named(run):
    book = xlsx({"Old": xlsx_rows(ROWS[:3]), "New": xlsx_rows()})
    assert "reading the sheet 'New'; for 'Old', give --sheet" in notes(run(book))[0]
    assert values(run(book, "--sheet", "Old").stdout, "label") == ['"battery"']
    assert "the sheets are 'Old', 'New'" in run(book, "--sheet", "old").stderr


FULL = ('<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="16000"><text:p>1A</text:p></table:table-cell>'
        "</table:table-row>")


@pytest.mark.parametrize("book, message", [
    (xlsx({"LCD": xlsx_rows().replace(BELL, ' t="e"><v>#REF!</v>')}), "row 8, column 30: '#REF!'"),
    (xlsx({"LCD": xlsx_rows().replace(BELL, "><f>B1</f>")}), "row 8, column 30: '#UNCALC"),
    (xlsx({"LCD": xlsx_rows().replace(BELL, ' t="s"><v>9</v>')}), "not a sound"),
    (ods(FULL), "more than 50000 cells"),
    (ods(ods_rows() + " " * 5_000_000), "more than 5 MB unpacked"),
    (BOOKS["ods"].ljust(10_000_001), "larger than 10 MB"),
    (ods("&a;", '<!DOCTYPE x [<!ENTITY a "aaaa">]>'), "it has a DOCTYPE"),
    (ods(ods_rows(), compression=zipfile.ZIP_BZIP2), "unusual compression"),
    (ods("<a>" * 5000 + "</a>" * 5000), "not a sound"),
    (zipped({"word/document.xml": ""}), "not a sound .xlsx or .ods"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refusals(run, book, message):
    result = run(book)
    assert (result.returncode, result.stdout) == (1, "") and message in result.stderr


def test_a_damaged_workbook_gives_the_overlay_or_a_message(run, convert):
    rng, whole = random.Random(1), convert(PLAIN)
    for _ in range(400):
        data = bytearray(BOOKS[rng.choice(["xlsx", "ods"])])
        data[rng.randrange(4, len(data))] = rng.randrange(256)
        result = run(bytes(data))
        assert (result.returncode, result.stdout) in ((0, whole), (1, ""))
