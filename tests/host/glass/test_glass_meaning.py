# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd-glass makes of the cells, what it says of its doubts, and how to settle them."""

import re
import shlex

import pytest
from glasskit import PLAIN, column, compile_dts, digit, digits, grid, notes, pictures, values

ST = "A B C D E F G M H J K Q P N".split()


def on_com0(*segs):
    return ", ".join("<255 255>" if seg is None else f"<{seg} 0>" for seg in segs)


def test_the_summary(run):
    result = run(PLAIN + "5,wifi1,wifi2,,\n", "--line", "time=1-2", "--bar", "wifi",
                 "--segs", "9-4")
    assert result.stderr == ("line 0 (time): 8.:8  (7 segments)\n"
                             "pins:   SEG9-4 (the table's 0-5), COM0-3\n"
                             "icons:  wifi[2] battery bell\n")
    compile_dts(result.stdout)


@pytest.mark.parametrize("spelling", [r"D\1\2", r"A\1\2", r"A\1-\2", r"DIGIT_\1_\2", r"\1.\2",
                                      r"2.\1\2", r"'\1\2'", r"\1_SEG_\2", r"LCD_\1\2"])
def test_makers_spellings(run, convert, spelling):
    result = run(re.sub(r"\b([12])([A-Z]+)", spelling, PLAIN).lower())
    assert (result.stdout, notes(result)) == (convert(PLAIN), [])


def test_each_prefix_is_a_line(convert):
    text = grid(*(f"{prefix}{cell}" for prefix in "AD" for cell in digits("0P", "1P", first=0)))
    assert pictures(convert(text)) == ["8.8.", "8.8."]
    source = convert(text, "--line", "D1-0", "--line", "A0-A1")
    assert values(source, "dot") == ["<7 3>", "<5 3>", "<1 3>", "<3 3>"]


def test_letters_with_no_digit_are_counted_along_the_pins(convert):
    assert convert(grid(*"A B C D E F G DP A B C D E F G bell".split())) == convert(
        grid(*digits("1P", "bell")))


def test_the_lettering_of_st_ti_and_silicon_labs(convert):
    source = convert(column(*digit(1, ST), "1DP"))
    assert values(source, "segments") == [on_com0(*range(14))]
    assert values(source, "dot") == ["<14 0>"]


@pytest.mark.parametrize("pins, middle", [
    ("X F E D  I J K L  A B C P  H G N M", "<3 1>, <1 2>"),
    ("X F E D  H I K N  A B C P  G J L M", "<3 1>, <1 2>"),
], ids=["Varitronix", "Nuvoton"])
def test_the_wiring_tells_letterings_apart(run, request, pins, middle):
    result = run(grid(*digit(1, pins.split())).replace("1X", ""))
    assert values(result.stdout, "segments")[0].split(", ")[6:8] == middle.split(", ")
    assert request.node.callspec.id in notes(result)[0]


@pytest.mark.parametrize("options", ["", "--line 1 --line 2", "--shows 8 --shows 8.",
                                     f"--letters {','.join(ST)} --line 1 --line 2"])
def test_each_line_has_its_own_number_of_segments(convert, options):
    source = convert(column(*digit(1, ST), *digit(2), "2P"), *options.split())
    assert values(source, "segments") == [on_com0(*range(14)), on_com0(*range(14, 21))]
    assert values(source, "dot") == ["<21 0>"]


def test_options_for_one_line(convert):
    text = grid(*digits("", "2P", "", "4P"))
    lines = "--line", "top=1-2", "--line", "3-4"
    for key in ["top"], ["0"], ["line0"]:
        assert pictures(convert(text, *lines, "--points-before", *key)) == ["8.8", "88."]
    assert pictures(convert(text, *lines, "--points-before=1")) == ["88.", "8.8"]
    source = convert(text, *lines, "--letters", "1=G,F,E,D,C,B,A")
    assert [each[:5] for each in values(source, "segments")] == ["<0 0>", "<2 0>", "<5 2>", "<7 2>"]


@pytest.mark.parametrize("cells, labels", [
    ("m M k V", "M k m v"), ("nA uA mA NC", "ma na ua"), ("? -^- ok", None),
    ("°C °C", "deg-c-seg2-com0 deg-c-seg2-com1"), ("x" * 31, "xxxxxxxxxxxx-seg2-com0"),
])
def test_no_cell_is_dropped(run, cells, labels):
    result = run(grid(*digits(""), *cells.split()))
    expected = (labels or "icon-seg2-com1 ok question-mark").split()
    assert values(result.stdout, "label") == [f'"{label}"' for label in expected]
    assert bool(notes(result)) == any("-" in label for label in expected)


@pytest.mark.parametrize("cells, picture, named", [
    (digits("P1", "P2", "P3"), "8.8.8.", "P1 P2 P3"),
    (digits("", "COL1", "", ""), "8:888", "COL1"),
    (digits("", "2P", "3P"), "88.8.", "2P 3P"),
    (digits("", "COL1", "COL2", "", order="ABCDEFG"), "8:8:88", "COL1 COL2"),
    (digits("P3", "P2", "P1", ""), "8.8.8.8", "P1 P2 P3"),
    (digits("MINUS1", "none"), "88", "MINUS1 none"),
    (digits("DP", "DP", ""), "8.8.8", "DP"),
    (digits("", "2H", "3H"), "8.8.8", "2H 3H"),
    (digits("", "") + ["P1", "P2", "P3", "P4"], "88", "P1 P2 P3 P4"),
    (digits("", "") + ["L1", "L2", "L3", "m3"], "88", "L1 L2 L3 m3"),
    (digits("", "") + ["B1", "B2", "B3", "A0"], "88", "B1 B2 B3 A0"),
    (digits("24H", "COL"), "8:8", "24H COL"),
    (digits("4G", ""), "88-", "4G"),
    (digits("", "10A"), "88", "10A"),
    (digits("") + digits("", first=5), "88", "5A"),
    (digits("", "3BC"), "188", "3BC"),
    (digit(1, "ABCDEFGHIJKLM"), "8", "1H 1M"),
    (digit(1, "ABCDEFGHI"), "8", "1H 1I"),
    (digits("NEG", ""), "88", "NEG"),
    (digits("-", ""), "88", "-"),
    (digits("xx", "xx"), "88", "xx"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_second_reading_is_noted_with_its_cells(run, cells, picture, named):
    result = run(grid(*cells))
    assert pictures(result.stdout) == [picture]
    for name in named.split():
        assert re.search(f"row [0-9]+, column [0-9]+: '{name}'", "".join(notes(result))), name


@pytest.mark.parametrize("cells", [digits("1P", "2COL", "3P", "bell"), digits("P1", "P2", "S1"),
                                   ["1BC", "", "", ""] + digits("2P", "", first=2)],
                         ids=["numbered by digits", "a point in each gap", "a leading 1"])
def test_a_plain_table_has_no_note(run, cells):
    assert notes(run(grid(*cells))) == []


@pytest.mark.parametrize("cells, shows, dots, colons", [
    (digits("P1", "P2", "P3", "P4"), "8.8.:8.8", "1 3 7", "5"),
    (digits("P1", "P2", "P3", "P4"), "8.8:.8.8", "1 5 7", "3"),
    (digits("P3", "P2", "P1", ""), "8.8.8:8", "1 3", "5"),
    (digits("", "COL1", "P1", ""), "88:8.8", "5", "3"),
    (digits("", "COL2", "DP3"), "8:8.8", "5", "3"),
    (digits("", "2P", "3P"), "1.2.3", "3 5", ""),
    (digits("S1", "S2", "S3"), "88.8", "5", ""),
    (digits("1P", "2P", "3P"), "8.8.8.", "1 3 5", ""),
], ids=lambda value: value if isinstance(value, str) else "")
def test_shows_places_the_marks(convert, cells, shows, dots, colons):
    source = convert(grid(*cells), "--shows", shows)
    assert pictures(source) == [re.sub("[0-9]", "8", shows).replace(":.", ".:")]
    assert values(source, "dot") == [f"<{seg} 3>" for seg in dots.split()]
    assert values(source, "colon") == [f"<{seg} 3>" for seg in colons.split()]


@pytest.mark.parametrize("cells, shows, icons", [
    (digits("NEG", ""), "-88", ""), (digits("-", "2P", ""), "-88.8", ""),
    (digits("4G", ""), "-88", ""), (digits("4G", ""), "88", "4g"),
    (digits("minus", "K"), "-188", ""), (digits("P1", "P2"), ".8.8", "p1"),
    (digits("", "P1", "", "P2", ""), "8.8 8.88", ""), (digits("P1", "P2"), "88", "p1 p2"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_shows_finds_signs_lines_and_icons(convert, cells, shows, icons):
    source = convert(grid(*cells), *(word for line in shows.split() for word in ("--shows", line)))
    assert pictures(source) == shows.lstrip(".").split()
    assert values(source, "label") == [f'"{label}"' for label in icons.split()]


@pytest.mark.parametrize("options, message", [
    ("--shows 888", "--shows has 3 digits, and the table 2"),
    ("--shows 8", "--shows has 1 digits, and the table 2"),
    ("--shows -88", "nothing for the -; name its cell minus"),
    ("--shows 8.:8.:", "has 4 points and colons.*'1P'.*'1COL'"),
    ("--shows 8..8", "with everything lit"),
    ("--shows 88 --line 1 --line 2", "once for each --line"),
    ("--points-before=top", "no line top; the lines are 0"),
    ("--segs 0-3", "--segs lists 4, and the table has 5: 0-4"),
    ("--coms 0,1,1,2", "listed twice"),
    ("--segs 0-4 --seg-shift 1", "not allowed with"),
    ("--segs 32-36", "row 6, column 1: '4': off the chip"),
])
def test_an_option_that_cannot_be_met(run, options, message):
    result = run(PLAIN, *options.split())
    assert result.returncode and not result.stdout and re.search(message, result.stderr)


def test_one_message_names_every_fault(run):
    result = run(grid(*digits("1A", "2B"), "2C"))
    assert re.findall("row (.), column (.)", result.stderr) == [
        ("2", "2"), ("3", "5"), ("4", "3"), ("5", "5"), ("4", "4"), ("6", "2")]


MIDDLE = ("PIN,1,2,3,4,5,6\nCOM0,1A,1E,COM0,,2A,2E\nCOM1,1B,1F,,COM1,2B,2F\n"
          "COM2,1C,1G,,,2C,2G\nCOM3,1D,,,,2D,\n")


@pytest.mark.parametrize("text, options, segments", [
    (grid(*digits("", "2P", "3P")), "", None),
    (grid(*digits("", "COL2", "DP3")), "--points-before", None),
    (grid(*digits("NEG", "")), "", None),
    (MIDDLE, "--seg-shift -1", "<2 0>"),
    (grid(*digits("", "")).replace("\n3,", "\n40,"), "", "<2 0>"),
], ids=["points before", "colon before", "minus", "gap", "off the chip"])
def test_the_advice_leads_to_the_result(run, text, options, segments):
    said = run(text, *options.split()).stderr
    advice = re.findall(r"(--shows|--segs) ([-0-9.:]*[0-9])", said)[-1]
    result = run(text, *advice)
    assert result.returncode == 0 and not notes(result)
    if segments:
        assert values(result.stdout, "segments")[1].startswith(segments)
    else:
        assert pictures(result.stdout)[0] in ("8.8.8", "8:8.8", "-88")


@pytest.mark.parametrize("options, first", [
    ("", "<0 0>, <0 1>, <0 2>, <0 3>, <1 0>"),
    ("--segs 11-8", "<11 0>, <11 1>, <11 2>, <11 3>, <10 0>"),
    ("--segs 'SEG4, 9, 0..1' --coms 3-0", "<4 3>, <4 2>, <4 1>, <4 0>, <9 3>"),
    ("--coms 1,0,2-3", "<0 1>, <0 0>, <0 2>, <0 3>, <1 1>"),
])
def test_wiring(convert, options, first):
    assert values(convert(MIDDLE, *shlex.split(options)), "segments")[0].startswith(first)


def test_a_list_of_segs_goes_by_the_pins_of_the_glass(convert):
    text = "PIN,SEG,COM0,COM1,COM2,COM3\n1,SEG9,1A,1B,1C,1D\n2,SEG3,1E,1F,1G,\n3,SEG5,,,,\n"
    assert values(convert(text), "segments")[0].startswith("<9 0>")
    assert values(convert(text, "--segs", "20,21"), "segments")[0].startswith("<20 0>")
    assert values(convert(text, "--segs", "22-20"), "segments")[0].startswith("<22 0>")


def test_upside_down(run):
    result = run(column(*digit(1), *digit(2), *digit(3), "1COL", "2P"), "--upside-down")
    assert pictures(result.stdout) == ["88:8"]
    assert values(result.stdout, "segments") == [
        on_com0(17, 18, 19, 14, 15, 16, 20), on_com0(10, 11, 12, 7, 8, 9, 13),
        on_com0(3, 4, 5, 0, 1, 2, 6), "<22 0>"]
    assert values(result.stdout, "label") == ['"point2"']
    assert "'2P': upside down" in notes(result)[0]


def test_upside_down_starbursts_and_lines(convert):
    sixteen = "A1 A2 B C D1 D2 E F G1 G2 H I J K L M".split()
    source = convert(column(*digit(1, sixteen), *digit(2), "2TL"), "--upside-down")
    assert values(source, "segments") == [
        on_com0(19, 20, 21, 16, 17, 18, 22),
        on_com0(5, 4, 6, 7, 1, 0, 2, 3, 9, 8, 15, 14, 13, 12, 11, 10)]
    assert values(source, "corners") == [on_com0(*[None] * 5, 23)]


@pytest.mark.parametrize("cells, letters, corners", [
    (digit(1, "ABCDEFGHIJKLM"), "A,B,C,D,E,F,G,H,I,J,K,L,M", range(7, 13)),
    (digit(1, "ACEGIKMLBJDHF"), "A,C,E,G,I,K,M,L,B,J,D,H,F", range(7, 13)),
    (digit(1, "ABCDEFGHIJK"), "A,B,C,D,E,F,G,H,-,I,J,K,-", [7, None, 8, 9, 10, None]),
    (digit(1) + ["1ML", "1MR"], None, [None, None, 7, 8, None, None]),
], ids=["13", "13 in a ring", "11", "9"])
def test_bars_with_corners(run, cells, letters, corners):
    result = run(column(*cells), *(["--letters", letters] if letters else []))
    assert values(result.stdout, "segments") == [on_com0(*range(7))]
    assert values(result.stdout, "corners") == [on_com0(*corners)]
    assert result.stderr.startswith(f"line 0: 8  ({len(cells)} segments)")


@pytest.mark.parametrize("cell, line", [("5B", "1-2,5"), ("B3", "1-3"), ("10A", "1,2,10")])
def test_a_lone_segment_is_a_digit_if_a_line_lists_it(run, cell, line):
    table = grid(*digits("", cell))
    assert "list their digit in --line" in run(table).stderr
    result = run(table, "--line", line)
    assert (values(result.stdout, "label"), len(values(result.stdout, "segments"))) == ([], 3)
    assert "<3 3>" in values(result.stdout, "segments")[2]


def test_a_colon_whose_lower_dot_is_the_point(convert):
    source = convert(grid(*digits("1P/1COL", "1COL")))
    assert (values(source, "dot"), values(source, "colon")) == (["<1 3>"], ["<1 3>, <3 3>"])


@pytest.mark.parametrize("cells, options", [
    (digits("", "COL", "COL", ""), ""), (digits("", "COL1", "COL2", ""), "--shows 88:88")])
def test_a_colon_of_two_dots_on_two_pins(convert, cells, options):
    assert values(convert(grid(*cells), *options.split()), "colon") == ["<3 3>, <5 3>"]


def test_each_line_takes_the_sign_on_its_own_pins(convert):
    source = convert(grid(*digits("SIGN", "NEG")), "--line", "2", "--line", "1", "--shows", "-8",
                     "--shows", "-8")
    assert [each[-5:] for each in values(source, "segments")[::2]] == ["<3 3>", "<1 3>"]


def test_shows_does_not_overrule_the_table_in_silence(run):
    one_last = grid(*digits("", "3BC"))
    assert pictures(run(one_last, "--shows", "188").stdout) == ["188"]
    refused = run(one_last, "--shows", "188", "--line", "1-3")
    assert "'3BC': this digit is not what" in refused.stderr
    moved = run(grid(*digits("1P", "2COL", "")), "--shows", "8:8.8")
    assert re.search("'1P'.*'2COL': --shows puts these elsewhere", notes(moved)[0])


def test_a_pointer(convert):
    source = convert(column("scale2", "scale1", "wifi1", "wifi2"), "--pointer", "scale",
                     "--bar", "wifi")
    assert re.findall(r"segments = (.*);\s+(pointer;)?", source) == [
        ("<1 0>, <0 0>", "pointer;"), ("<2 0>, <3 0>", "")]
