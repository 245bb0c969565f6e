# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass table on .xlsx and .ods files."""

import io
import random
import re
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


def xlsx(sheets, strings="", merged=(), change=lambda text: text):
    links = "".join(f'<Relationship Id="r{name}" Type="{LINKS}/worksheet" Target="/xl/{name}.xml"/>'
                    for name in sheets)
    links += f'<Relationship Id="s" Type="{LINKS}/sharedStrings" Target="strings.xml"/>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml"
    merges = "".join(f'<mergeCell ref="{area}"/>' for area in merged)
    parts = {
        "[Content_Types].xml":
            f'<Types><Override PartName="/xl/workbook.xml" ContentType="{kind}.sheet.main+xml"/>'
            f'<Override PartName="/xl/strings.xml" ContentType="{kind}.sharedStrings+xml"/>'
            "</Types>",
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINKS}"><sheets>' + "".join(
            f'<sheet name="{name}" sheetId="1" r:id="r{name}"/>' for name in sheets) +
        "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/strings.xml": f"<sst {MAIN}>{strings}</sst>",
        **{f"xl/{name}.xml": f"<worksheet {MAIN}><sheetData>{rows}</sheetData>"
           f"<mergeCells>{merges}</mergeCells></worksheet>" for name, rows in sheets.items()}}
    return zipped({name: change(text) for name, text in parts.items()})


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


def ods_rows(rows=ROWS):
    return "".join("<table:table-row>" + "".join(
        f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in row) +
        '<table:table-cell table:number-columns-repeated="16379"/></table:table-row>'
        for row in rows) + (
        '<table:table-row table:number-rows-repeated="1048570">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>')


def spanned(rows, text, height, width):
    """Merge an .ods cell with the empty ones that follow it."""
    cell = f"<table:table-cell><text:p>{text}</text:p>"
    return rows.replace(cell, cell.replace(">", f' table:number-rows-spanned="{height}" '
                                                f'table:number-columns-spanned="{width}">', 1))


def changed(old, new):
    return xlsx({"LCD": xlsx_rows()}, change=lambda text: text.replace(old, new))


BOOKS = {
    "xlsx": xlsx({"LCD": xlsx_rows()}),
    "xlsx, a styled string": xlsx(
        {"LCD": xlsx_rows().replace(BELL, ' t="s"><v>1</v>')},
        '<si/><si><r><t>be</t></r><r><t>ll</t></r><rPh sb="0" eb="1"><t>x</t></rPh></si>'),
    "xlsx, a formula": xlsx({"LCD": xlsx_rows().replace(BELL, ' t="str"><f>B1</f><v>bell</v>')}),
    "xlsx, after another sheet": xlsx({"Parts": xlsx_rows([["R1", "10"]]), "LCD": xlsx_rows()}),
    "xlsx, numbers with a point": changed("</v>", ".0</v>"),
    "xlsx, strict": xlsx({"LCD": xlsx_rows()}, change=lambda text: re.sub(
        r"schemas.openxmlformats.org/(\w+)/2006", r"purl.oclc.org/ooxml/\1", text)),
    "xlsx, as large as a sheet can be": xlsx(
        {"LCD": xlsx_rows() + '<row r="1048576"><c r="XFD1048576" s="1"/></row>'},
        merged=["A9:XFD1048575"], change=lambda text: text.replace(
            "<sheetData>", '<dimension ref="A1:XFD1048576"/><sheetData>')),
    "xlsx, with what openpyxl warns of": changed(
        "</worksheet>", '<extLst><ext uri="{0}"/></extLst></worksheet>'),
    "xlsx, under a merged title": xlsx({"LCD": xlsx_rows([["Pin table"], *ROWS])},
                                       merged=["Z3:AD3"]),
    "xlsx, each cell two rows high": xlsx(
        {"LCD": xlsx_rows([each for row in ROWS for each in (row, [])])},
        merged=[f"{letters}{row}:{letters}{row + 1}" for row in range(3, 15, 2)
                for letters in ("Z", "AA", "AB", "AC", "AD")]),
    "ods": ods(ods_rows()),
    "ods, grouped, with a comment": ods(
        f"<table:table-row-group>{ods_rows()}</table:table-row-group>".replace(
            "<text:p>bell", "<office:annotation><text:p>loud</text:p></office:annotation>"
                            "<text:p><text:span>bell</text:span>")),
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("book", BOOKS)
def test_a_workbook_gives_what_its_text_would(run, convert, book):
    result = run(BOOKS[book])
    assert (result.stdout, notes(result)) == (convert(PLAIN), [])


WIFI = [*ROWS, ["5", "wifi", "", "moon"], ["6"]]


@pytest.mark.parametrize("book", [xlsx({"LCD": xlsx_rows(WIFI)}, merged=["AA9:AB10"]),
                                  ods(spanned(ods_rows(WIFI), "wifi", 2, 2))], ids=["xlsx", "ods"])
def test_a_merged_cell_counts_at_each_of_its_crossings(convert, book):
    source = convert(book)
    assert source == convert(PLAIN + "5,wifi,wifi,moon\n6,wifi,wifi\n")
    assert values(source, "segments")[-4:] == ["<5 0>", "<5 1>", "<6 0>", "<6 1>"]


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
    (ods(spanned(ods_rows(), "bell", 1_000_000, 16_000)), "more than 50000 cells"),
    (xlsx({"LCD": xlsx_rows()}, merged=["AD8:XFD1048576"]), "more than 50000 cells"),
    (ods(FULL.replace("16000", "-1")), "not a sound"),
    (changed("</sst>", " " * 5_000_000 + "</sst>"), "more than 5 MB unpacked"),
    (xlsx({"LCD": " " * 1_000_000}, change=lambda text: re.sub("<sheet .*?>", r"\g<0>" * 6, text)),
     "more than 5 MB unpacked"),
    (changed("<sst", '<!DOCTYPE x [<!ENTITY a "aaaa">]><sst'), "it has a DOCTYPE"),
    (ods(ods_rows() + "<open>"), "not a sound"),
    (ods(ods_rows() + " " * 5_000_000), "more than 5 MB unpacked"),
    (BOOKS["ods"].ljust(10_000_001), "larger than 10 MB"),
    (ods("&a;", '<!DOCTYPE x [<!ENTITY a "aaaa">]>'), "it has a DOCTYPE"),
    (ods(ods_rows(), compression=zipfile.ZIP_BZIP2), "unusual compression"),
    (ods("<table:table-row-group>" * 5000 + "</table:table-row-group>" * 5000), "not a sound"),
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
