# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass table: from a file to device tree source."""

import random
import re
import shlex
import subprocess
import textwrap

import pytest
from glasskit import (PLAIN, ROOT, TOOL, TURNED, column, compile_dts, digit, grid, notes,
                      pictures, values)

from seglcd_glass.cli import main
from seglcd_glass.names import WALK_TITLE

GLASS = ROOT / "dts" / "glass"


def test_elements_land_on_their_pixels(convert):
    source = convert(PLAIN)
    assert values(source, "segments") == [
        "<2 3>, <2 2>, <2 1>, <2 0>, <3 1>, <3 3>, <3 2>",
        "<0 3>, <0 2>, <0 1>, <0 0>, <1 1>, <1 3>, <1 2>", "<1 0>", "<4 3>"]
    assert values(source, "dot") == ["<3 0>"]
    assert values(source, "colon") == ["<4 1>"]
    assert values(source, "label") == ['"battery"', '"bell"']


@pytest.mark.parametrize("name", sorted(path.stem for path in GLASS.glob("*.dtsi")))
def test_each_shipped_glass_has_a_table_that_describes_it(name, convert):
    text = (GLASS / "tables" / f"{name.removesuffix('-seg4')}.csv").read_text()
    options = shlex.split(re.search(r"^# seglcd-glass table \S+ (.*)", text, re.M)[1])
    if name.endswith("-seg4"):
        options += ["--chip", "ht16lk24", "--seg-shift", "4"]

    def described(source):
        compile_dts(f"/dts-v1/;\n/ {{ lcd {{\n{source}}}; }};")
        lines, _, icons = re.sub(r"/\*.*?\*/|//.*?\n", "", source, flags=re.S).partition("icons {")
        return lines.split(), dict(zip(values(icons, "label"), values(icons, "segments")))

    shipped = (GLASS / f"{name}.dtsi").read_text()
    assert described(convert(text, *options, "--dtsi")) == described(shipped)


@pytest.mark.parametrize("chip, node, duty", [
    ("ht9b92", "&i2c1 .* lcd@3e", []), ("HT9B95A", "&i2c1 .* lcd@3e", []),
    ("ht9b95b", "&i2c1 .* lcd@3e", ["<4>"]), ("ht9b95g", "&i2c1 .* lcd@3e", ["<4>"]),
    ("ht16lk24", "&i2c1 .* lcd@3d", ["<4>"]),
    ("ht16lk24-spi", "&spi0 .* spidev@0 .*&spi0 .* lcd@0", ["<4>"]),
    ("ht1621", "&spi0 . status = .disabled.*cs-gpios = <&gpio 8 1>.* <&gpio 11 0>.* <&gpio 10 0>",
     ["<4>"]),
    ("ht1622", "lcd-gpio-8", []), ("ht16c21", "&i2c1 .* lcd@38", ["<4>"]),
    ("ht16c23", "&i2c1 .* lcd@3e", ["<4>"]), ("ht16c24", "&i2c1 .* lcd@3d", ["<4>"]),
])
def test_overlay_compiles_for_each_chip(convert, chip, node, duty):
    source = convert(PLAIN, "--chip", chip)
    assert b"__fixups__" in compile_dts(source)
    assert re.search(node, " ".join(source.split()))
    assert values(source, "compatible") == [f'"holtek,{chip.lower().removesuffix("-spi")}"']
    assert values(source, "holtek,duty") == duty


@pytest.mark.parametrize("chip, compatible", [
    ("BU9796A", '"rohm,bu9796"'), ("BU9792FUV", '"rohm,bu9792", "holtek,ht9b92"'),
    ("bu9797", '"rohm,bu9797", "holtek,ht9b92"'), ("VKL144A", '"vinka,vkl144", "holtek,ht9b92"'),
    ("vk2c21", '"vinka,vk2c21", "holtek,ht16c21"'),
    ("TM1621", '"titanmec,tm1621", "holtek,ht1621"')])
def test_other_makers_compatibles(convert, chip, compatible):
    source = convert(PLAIN, "--chip", chip)
    assert compile_dts(source) and values(source, "compatible") == [compatible]


@pytest.mark.parametrize("form", [[], ["--dtsi"]])
def test_the_last_seg_of_an_ht16c2x_is_the_users_choice(run, convert, form):
    options = ["--chip", "ht16c21", "--seg-shift", "15", *form]
    refused = run(PLAIN, *options)
    assert not refused.stdout and re.search("uses SEG19.*--vlcd-pin segment", refused.stderr)
    source = convert(PLAIN, *options, "--vlcd-pin", "segment")
    assert 'holtek,vlcd-pin = "segment";\n' in source


def test_bus_label_and_duty_options(convert):
    source = convert(PLAIN, "--chip", "ht9b95b", "--bus", "i2c0", "--label", "front", "--duty", "8")
    assert "&i2c0 {" in source
    assert values(source, "label")[0] == '"front"'
    assert values(source, "holtek,duty") == ["<8>"]


def aligned(text):
    return "".join("".join(f"{cell:9}" for cell in line.split(",")) + "\n"
                   for line in text.splitlines())


FORMS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", " "),
    "spaces, no corner": lambda text: text.replace("SEG,", "").replace(",", " "),
    "spaces, title": lambda text: "Pin table of COM0 to COM3, rev 2\n\n" + text.replace(",", " "),
    "spaces, COM 0": lambda text: text.replace(",", "  ").replace("COM", "COM "),
    "aligned with gaps": lambda text: aligned(text.replace("-", "")),
    "padded": lambda text: text.replace(",", " , "),
    "quoted": lambda text: re.sub("([^,\n]+)", r'"\1"', text),
    "markdown": lambda text: re.sub("(.+)", r"| \1 |", text.replace(",", " | ")).replace(
        "\n", "\n|---|---|\n", 1),
    "full width": lambda text: text.replace(",", "，").replace("1A", "１Ａ"),
    "lower case": str.lower,
    "upper case": str.upper,
    "title": lambda text: "Glass 42,rev 2,3\n,,,\n\n" + text,
    "footnote": lambda text: text + "\nViewed from the front\n",
    "spaces, note": lambda text: text.replace(",", " ") + "Note 1: viewed from the front\n",
    "margin": lambda text: re.sub("(.+)", r",\1,,", text),
    "no corner": lambda text: text.replace("SEG", ""),
    "# as the corner": lambda text: text.replace("SEG", "#"),
    "SEG6": lambda text: re.sub(r"\b([0-4])\b", r"SEG\1", text),
    "6.0": lambda text: re.sub(r"\b([0-4])\b", r"\1.0", text),
    "commons first": lambda text: "".join(",".join(line.split(",")[::-1]) + "\n"
                                          for line in text.split()),
    "letter first": lambda text: re.sub(r"\b([12])([A-Z]+)", r"\2\1", text),
    "1DP and 1:": lambda text: text.replace("1P", "1DP").replace("1COL", "1:"),
    "DP1": lambda text: text.replace("1P", "DP1"),
    "empty": lambda text: text.replace("-", ""),
    "slash": lambda text: text.replace("-", "/"),
    "NC": lambda text: text.replace("-", "N.C."),
    "CR LF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
}


@pytest.mark.parametrize("text", [PLAIN, TURNED], ids=["commons across", "commons down"])
def test_forms_give_the_same_overlay(run, convert, text):
    expected = convert(PLAIN)
    results = {name: run(form(text)) for name, form in FORMS.items()}
    assert {name: result.stderr
            for name, result in results.items() if result.stdout != expected} == {}


UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le",
           "utf-32-be"]


@pytest.mark.parametrize("dash", "-—")
@pytest.mark.parametrize("codec, icon, label", [
    *((codec, "电池", "电池") for codec in UNICODE),
    ("cp1252", "°C", "deg-c"), ("cp1252", "Größe", "größe"), ("cp1252", "µA", "ua"),
    ("cp1252", "Tür", "tür"), ("cp1252", "Öl", "öl"), ("cp1252", "Température", "température"),
    ("cp1251", "Звонок", "звонок"), ("big5", "電池電量低", "電池電量低"),
    ("gbk", "电池电量低", "电池电量低"),
])
def test_encodings(convert, codec, icon, label, dash):
    source = convert(PLAIN.replace("bell", icon).replace("-", dash).encode(codec))
    assert source == convert(PLAIN.replace("bell", label))
    assert f'"{label}"' in values(source, "label")


@pytest.mark.parametrize("width", [7, 12])
@pytest.mark.parametrize("codec", UNICODE)
def test_unicode_that_is_mostly_lines_is_no_guess(run, convert, codec, width):
    rule = "├" + "┼".join(["─" * width] * 5) + "┤\n"
    drawn = "".join("│" + "".join(f"{cell:{width}}│" for cell in line.split(",")) + "\n"
                    for line in PLAIN.splitlines())
    result = run((rule + drawn + rule).encode(codec))
    assert (result.stdout, notes(result)) == (convert(PLAIN), [])


@pytest.mark.parametrize("codec, icon, label", [
    ("gbk", "电池", "电池"), ("gbk", "℃", "deg-c"), ("gbk", "°C", "deg-c"), ("big5", "電池", "電池"),
    ("big5", "℃", "deg-c"), ("cp1252", "déjà", "déjà")])
def test_a_short_table_that_may_be_misjudged_has_a_note_whose_option_settles_it(
        run, convert, codec, icon, label):
    data = PLAIN.replace("bell", icon).encode(codec)
    assert re.search("row 6, column 5: .*: read as .*give --encoding", run(data).stderr)
    result = run(data, "--encoding", codec)
    assert (result.stdout, notes(result)) == (convert(PLAIN.replace("bell", label)), [])
    assert f'"{label}"' in values(result.stdout, "label")


def test_a_guessed_code_page_is_announced_and_can_be_overruled(run):
    data = PLAIN.replace("bell", "Řez").encode("cp1250")
    assert "row 6, column 5: 'Øez': read as cp1252" in run(data).stderr
    result = run(data, "--encoding", "cp1250")
    assert '"řez"' in result.stdout and not notes(result)


@pytest.mark.parametrize("text, options", [
    ("""PIN  1    2    3    4    5  6       7  8  9
        COM1 COM1 /    /    /    2D battery 1D 1P /
        COM2 /    COM2 /    /    2C 2E      1C 1E 1COL
        COM3 /    /    COM3 /    2B 2G      1B 1G /
        COM4 /    /    /    COM4 2A 2F      1A 1F bell""", "--seg-shift -5 --com-shift -1"),
    ("""PIN,1,2,3,4,5,6,7,8,9
        SEG,,,,,0,1,2,3,4
        COM0,COM0,,,,2D,battery,1D,1P,
        COM1,,COM1,,,2C,2E,1C,1E,1COL
        COM2,,,COM2,,2B,2G,1B,1G,
        COM3,,,,COM3,2A,2F,1A,1F,bell""", ""),
    ("""PIN 1 2 3
        COM0 2D battery 1D
        COM1 2C 2E 1C
        COM2 2B 2G 1B
        COM3 2A 2F 1A

        PIN 4 5
        COM0 1P --
        COM1 1E 1COL
        COM2 1G --
        COM3 1F bell""", "--seg-shift -1"),
    ("""PIN No.,COM3,COM2,COM1,COM0,PIN No.,COM3,COM2,COM1,COM0,Remarks
        0,2A,2B,2C,2D,3,1F,1G,1E,1P,left
        1,2F,2G,2E,battery,4,bell,,1COL,,
        2,1A,1B,1C,1D""", ""),
], ids=["common pins", "pin and SEG rows", "two parts", "side by side"])
def test_tables_as_datasheets_print_them(convert, text, options):
    assert convert(text, *options.split()) == convert(PLAIN)


@pytest.mark.parametrize("cell", ["1BC", "BC1", "1B,C", "1B/1C"])
def test_leading_one(convert, cell):
    assert values(convert(column("-", cell)), "segments") == [
        "<255 255>, <1 0>, <1 0>, <255 255>, <255 255>, <255 255>, <255 255>"]


def test_icons_that_resemble_segments(convert):
    source = convert(column(*digit(1), "CA1", "DEG1", "[K1]", "S1", "F"))
    assert values(source, "label") == ['"ca1"', '"deg1"', '"f"', '"k1"', '"s1"']


def test_colon_of_two_pixels(convert):
    assert values(convert(column(*digit(1), "1COL", "COL1")), "colon") == ["<7 0>, <8 0>"]


def test_colon_without_a_number_is_a_clocks(run):
    result = run(column(*digit(1), *digit(2), *digit(3), *digit(4), "COL"))
    assert "88:88" in result.stdout and "'COL': placed so that the line is 88:88" in result.stderr


@pytest.mark.parametrize("letters, options, segs", [
    ("A B C D E F G1 G2 H I J K L M", "", range(14)),
    ("A B C D E F G1 G2 H J K L M N", "", range(14)),
    ("A B C D E F G H I J K L M", "", [*range(7), *range(6, 13)]),
    ("A1 A2 B C D1 D2 E F G1 G2 H I J K L M", "", range(16)),
    ("A B C D E F G H I J K L M N", "--letters a,b,c,d,e,f,g,k,h,i,j,n,m,l",
     [0, 1, 2, 3, 4, 5, 6, 10, 7, 8, 9, 13, 12, 11]),
    ("A B C D E F G H U P K M N T S R", "--letters A,B,C,D,F,E,G,H,U,P,K,M,N,T,S,R",
     [0, 1, 2, 3, 5, 4, *range(6, 16)]),
])
def test_letters(convert, letters, options, segs):
    source = convert(column(*digit(1, letters.split())), *options.split())
    assert values(source, "segments") == [", ".join(f"<{seg} 0>" for seg in segs)]


@pytest.mark.parametrize("options, lines", [
    ("", ["-18.8"]), ("--reverse", ["88.1-"]), ("--points-before", ["-1.88"]),
    ("--line 3-4 --line top=1,2", ["8.8", "-1"]), ("--line 4-1", ["88.1-"]),
])
def test_lines(convert, options, lines):
    source = convert(column("1G", "2BC", *digit(3), "3P", *digit(4)), *options.split())
    assert pictures(source) == lines


def test_bar_graphs(convert):
    source = convert(column("T1", "T2", "T3", "wifi10", "wifi2", "24H"), "--bar", "Battery=T3,t1",
                     "--bar", "wifi")
    assert values(source, "label") == ['"battery"', '"wifi"', '"24h"', '"t2"']
    assert values(source, "segments") == ["<2 0>, <0 0>", "<4 0>, <3 0>", "<5 0>", "<1 0>"]


@pytest.mark.parametrize("text, words", [
    (column(*digit(1, "ABCDEF")), "digit 1 lacks g"),
    (PLAIN.replace("\n0,", "\n5,"), "--seg-shift -1"),
])
def test_notes(run, text, words):
    result = run(text)
    assert result.returncode == 0 and words in result.stderr


@pytest.mark.parametrize("text, options, message", [
    (TURNED.replace("bell", "2A"), "",
     "row 5, column 2: '2A'; row 5, column 6: '2A': each is segment a of digit 2"),
    (PLAIN.replace("bell", "1G1"), "", "row 5, column 4: '1G'; row 6, column 5: '1G1': each is"),
    (PLAIN.replace("bell", "DP1"), "", "row 5, column 2: '1P'; row 6, column 5: 'DP1': .*point"),
    (PLAIN.replace("\n4,", "\n36,"), "", "row 6, column 1: '36': off the chip.*--segs 0-4"),
    (PLAIN.replace("COM3", "COM4"), "", "row 1, column 5: 'COM4': off the chip.*--coms 0-3"),
    (PLAIN, "--seg-shift -1", "row 2, column 1: .*off the chip"),
    (PLAIN, "--chip ht16lk24 --duty 8", "row 2, column 1: .*has SEG4-66"),
    (PLAIN, "--duty 8", "the HT9B92 has 4"),
    (PLAIN.replace("bell", "COM3"), "", "row 6, column 5: .*cannot be a common"),
    (PLAIN.replace("\n4,", "\n3,"), "", "row 6, column 3: '1COL'.*one pin and common"),
    (PLAIN.replace("\n4,", "\nfour,"), "", "row 6, column 1: .*not a SEG number"),
    (PLAIN.replace("\n4,", "\n,"), "", "row 6, column 3: .*no SEG number"),
    (PLAIN.replace("COM3", "COM2"), "", "row 1, column 5: .*twice"),
    (PLAIN.replace("COM3", "last"), "", "row 2, column 5: .*no heading"),
    (PLAIN.replace("COM0", "C0M0"), "--com-shift 0", "row 1, column 2: .*COM0"),
    (PLAIN.replace("COM0", "first"), "--com-shift 0", "row 2, column 2: .*no heading"),
    (PLAIN.replace("bell", "bell,moon"), "", "row 6, column 6: .*no heading"),
    (PLAIN.replace(",", " ").replace("- ", ""), "", "row 6, column 1: .*do not line up"),
    (PLAIN.replace("bell", "1B/2B"), "", "row 6, column 5: .*one digit"),
    (f"{WALK_TITLE}\n" + PLAIN.replace("bell", "?"), "", "row 7, column 5: .*walk"),
    (column(*digit(1, "ABCDEFGHIJKLMNOP")), "", "row 9, column 2: .*--letters"),
    (column(*digit(1, "ABCDEFGHIJKLM"), *digit(2)), "--line 1-2", "row 15, column 2: .*--line"),
    (PLAIN, "--line 1", "row 2, column 2: .*in no --line"),
    (PLAIN, "--line 1-3", "no digit 3"),
    (grid(*(f"{number}G" for number in range(73))), "", "16 lines of 72 digits"),
    (PLAIN, "--line 1,2 --line 2", "listed twice"),
    (PLAIN, "--bar level=bell,moon", "moon is not in the table"),
    (PLAIN, "--bar bell=battery", "another icon is called bell"),
    (PLAIN, "--bar wifi", "no icons wifi1"),
    (PLAIN, "--encoding nonsense", "not a text encoding"),
    (PLAIN, "--label a\\\"b", "--label"),
    (PLAIN, "--bus 'x{'", "--bus"),
    (PLAIN, "--letters A,B", "7, 14 or 16"),
    (PLAIN.replace("1P", '"1P'), "", "row 5, column 2: .*quote is not closed"),
    (PLAIN.replace("\n4,", "\n#DIV/0!,"), "", "row 6, column 1: .*spreadsheet's error"),
    (PLAIN * 2000, "", "more than 50000 words"),
    ("", "", "no heading"),
    ("SEG,COM0,COM1\n", "", "no element"),
    (b"PK\3\4workbook", "", "save the table as CSV"),
    (b"%PDF-1.7", "", "pdftotext -layout"),
    (PLAIN.encode("utf-16")[:-1], "", "not a text file, or a damaged one"),
    (PLAIN.encode("utf-16")[:-1], "--encoding utf-16", "not valid utf-16"),
], ids=lambda value: "table" if isinstance(value, bytes) or "\n" in value else value[:30])
def test_refusals(run, text, options, message):
    result = run(text, *shlex.split(options))
    assert result.returncode != 0 and result.stdout == ""
    assert re.search(message, result.stderr), result.stderr


def test_a_cell_cannot_become_syntax(convert):
    cells = ['a""; x = <1>; y = ""', "*/ }; &gpio {", '/include/ ""b""', "c\\", "d\ne", "../../f",
             "*"]
    source = convert(column(*cells))
    assert values(source, "label") == [f'"{label}"' for label in (
        "a-x-1-y", "asterisk", "c", "d-e", "f", "gpio", "include-b")]
    compile_dts(source)


def test_size_limit(run, convert):
    assert convert(PLAIN.ljust(1_000_000, "\n")) == convert(PLAIN)
    assert "larger than 1 MB" in run(PLAIN.ljust(1_000_001, "\n")).stderr
    endless = subprocess.run([TOOL, "table", "/dev/zero", "--chip", "ht9b92"],
                             capture_output=True, text=True, timeout=120)
    assert (endless.returncode, endless.stdout) == (1, "")
    assert "larger than 1 MB" in endless.stderr


def test_damaged_tables_give_an_overlay_or_a_message(run):
    rng = random.Random(1)
    pieces = [*',;\t \n"|#-/:?°\xa0\x0c', "COM0", "COM9", "SEG", "1", "1A", "1G2", "1H", "COL",
              "\n\n", ""]
    statuses = set()
    for _ in range(300):
        parts = re.split(r"(\W)", rng.choice(list(FORMS.values()))(rng.choice([PLAIN, TURNED])))
        for _ in range(rng.randint(1, 6)):
            parts[rng.randrange(len(parts))] = rng.choice(pieces)
        result = run("".join(parts))
        assert bool(result.stdout) == (result.returncode == 0), "".join(parts)
        statuses.add(result.returncode)
    assert statuses == {0, 1}


def test_the_manuals_example(run):
    command, output = re.search(r"table printed.txt (.*) > my-glass.dts\n((?: .*\n)+)",
                                (ROOT / "Documentation/glass.rst").read_text()).groups()
    result = run((GLASS / "tables/printed.txt").read_text(), *command.split())
    assert result.stderr.endswith(textwrap.dedent(output))


def test_man_page_has_every_option(capsys):
    page = (ROOT / "Documentation/seglcd-glass.1").read_text().replace("\\-", "-")
    options = set()
    for command in "table", "walk", "check":
        with pytest.raises(SystemExit):
            main([command, "--help"])
        options |= set(re.findall("--[a-z-]+", capsys.readouterr().out))
    assert options == set(re.findall("--[a-z][a-z-]+", page))
