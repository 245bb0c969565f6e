# SPDX-License-Identifier: GPL-2.0-only
"""The shapes in which pin tables are published. Each holds the glass of PLAIN, in its own way."""

import re

import pytest
from glasskit import PLAIN, TURNED, notes, pictures, values

ROWS = [line.split(",") for line in PLAIN.replace("-", "").split()[1:]]
ENTRIES = [(name, seg, com) for seg, *names in ROWS for com, name in enumerate(names) if name]

SHAPES = {
    "a README with other tables": """\
# Kitchen timer

| Glass | Board |
|---|---|
| COM0 | 9 |
| COM1 | 10 |

The glass has 2 digits, 1/4 duty.

| *IC pin* | `COM0` | `COM1` | `COM2` | `COM3` | Remark |
|:--|:-:|:-:|:-:|:-:|---|
| **S0** | 2D | 2C | 2B | 2A | right digit |
| **S1** | _battery_ | 2E | 2G | 2F | |
| **S2** | `1D` | 1C | 1B | <b>1A</b> | left digit |
| **S3** | 1P (the point) | 1E | 1G | 1F | |
| **S4** | | 1COL | | "bell" | |

| Part | Count | Price |
|---|---|---|
| 7 | resistors | 0.10 |
""",
    "commons with their pins": """\
| Pin       | 1  | 2       | 3  | 4  | 5    |
|-----------|----|---------|----|----|------|
|  9 - COM1 | 2D | battery | 1D | 1P |      |
|  8 - COM2 | 2C | 2E      | 1C | 1E | 1COL |
|  7 - COM3 | 2B | 2G      | 1B | 1G |      |
|  6 - COM4 | 2A | 2F      | 1A | 1F | bell |
""",
    "a box with a heading of three rows": """\
+------+-----+---------------------------+
| LCD  | LCD |          commons          |
| Pin  | Pin | COM3 | COM2 | COM1 | COM0 |
| name |     |      |      |      |      |
+======+=====+======+======+======+======+
| COM3 |   1 | COM3 |      |      |      |
| COM2 |   2 |      | COM2 |      |      |
| SEG0 |   3 |  2A  |  2B  |  2C  |  2D  |
| SEG1 |   4 |  2F  |  2G  |  2E  |battery|
| SEG2 |   5 |  1A  |  1B  |  1C  |  1D  |
| SEG3 |   6 |  1F  |  1G  |  1E  |  1P  |
| SEG4 |   7 | bell |      | 1COL |      |
+------+-----+------+------+------+------+
""",
    "a drawn box, with BP": """\
┌─────┬──────┬─────────┬──────┬──────┬──────┐
│     │ SEG0 │ SEG1    │ SEG2 │ SEG3 │ SEG4 │
├─────┼──────┼─────────┼──────┼──────┼──────┤
│ BP0 │ 2D   │ battery │ 1D   │ 1P   │      │
│ BP1 │ 2C   │ 2E      │ 1C   │ 1E   │ 1COL │
│ BP2 │ 2B   │ 2G      │ 1B   │ 1G   │      │
│ BP3 │ 2A   │ 2F      │ 1A   │ 1F   │ bell │
└─────┴──────┴─────────┴──────┴──────┴──────┘
""",
    "COM above its numbers": """\
SEG,COM,,,
,3,2,1,0
0,2A,2B,2C,2D
1,2F,2G,2E,battery
2,1A,1B,1C,1D
3,1F,1G,1E,1P
4,bell,,1COL,
""",
    "a comment for each row": """\
/**********************************************************************/
/*| PIN  |  1 |  2 |  3 |  4 |  5   |    6    |  7   |  8   |  9   |*/
/*|      |    |    |    |    | seg0 |  seg1   | seg2 | seg3 | seg4 |*/
/*| com1 |com1|    |    |    |  2D  | battery |  1D  |  1P  |  /   |*/
/*| com2 |    |com2|    |    |  2C  |   2E    |  1C  |  1E  | 1COL |*/
/*| com3 |    |    |com3|    |  2B  |   2G    |  1B  |  1G  |  /   |*/
/*| com4 |    |    |    |com4|  2A  |   2F    |  1A  |  1F  | bell |*/
""",
    "a C comment with tabs and quotes": """\
/**
 * The map of the timer's glass.
 * SEG/COM\tCOM1\tCOM2\tCOM3\tCOM4
 * SEG0\t2D\t2C\t2B\t2A
 * SEG1\t'battery'\t2E\t2G\t2F
 * SEG2\t1D\t1C\t1B\t1A
 * SEG3\t'p1'\t1E\t1G\t1F
 * SEG4\t--\t1COL\t--\t'bell'
 */
#include <stdint.h>
""",
    "tabs that stop every four columns": """\
\t\tSEG0\tSEG1\tSEG2\tSEG3\tSEG4
COM0\t2D\t\tbattery\t1D\t\t1P
COM1\t2C\t\t2E\t\t1C\t\t1E\t\t1COL
COM2\t2B\t\t2G\t\t1B\t\t1G
COM3\t2A\t\t2F\t\t1A\t\t1F\t\tbell
""",
    "a Python comment": """\
import smbus

# Wiring of the glass:
#        COM0     COM1  COM2  COM3
# SEG0   2D       2C    2B    2A
# SEG1   battery  2E    2G    2F
# SEG2   1D       1C    1B    1A
# SEG3   1P       1E    1G    1F
# SEG4            1COL        bell
A1, B1 = 3, 4
""",
    "a C++ comment with the board's pins": """\
//   glass pin   board pin   segment on COM3  COM2  COM1  COM0
//     SEG0         PA4            2A         2B    2C    2D
//     SEG1         PA5            2F         2G    2E    battery
//     SEG2         PB0            1A         1B    1C    1D
//     SEG3         PB1            1F         1G    1E    1P
//     SEG4         PB2            bell       -     1COL  -
""",
    "addresses between the commons, bits below them": """\
        COM3  COM2          COM1  COM0
         D1    D0   RAM      D1    D0      RAM
SEG00    2A    2B    1       2C    2D       0
SEG01    2F    2G    3       2E    battery  2
SEG02    1A    1B    5       1C    1D       4
SEG03    1F    1G    7       1E    1P       6
SEG04    bell  --    9       1COL  --       8
""",
    "remarks after the rows": """\
     | COM0    COM1 COM2 COM3
-----+-----------------------
SEG0 | 2D      2C   2B   2A     \\ byte 0, bits 0 1 2 3
SEG1 | battery 2E   2G   2F     /              4 5 6 7

SEG2 | 1D      1C   1B   1A     // byte 1
SEG3 | 1P      1E   1G   1F
SEG4 |         1COL      bell   \\ byte 2, bits 0 1 2 3
""",
    "an array": """\
{//com3   com2  com1   com0
   2A,    2B,   2C,    2D,       //seg0
   2F,    2G,   2E,    battery,  //seg1
   1A,    1B,   1C,    1D,       //seg2
   1F,    1G,   1E,    1P,       //seg3
   bell,    ,   1COL,    ,       //seg4
}
""",
    "pdftotext -layout": """\
Model 0815                                  Page 4
5. Pin assignment (1/4 duty, 1/3 bias)

 PIN No.    COM1       COM2       COM3     COM4

   1        COM1
   2                   COM2
   3                              COM3
   4                                       COM4
   5         2D         2C         2B       2A
   6      battery       2E         2G       2F
   7         1D         1C         1B       1A
   8         1P         1E         1G       1F
   9                   1COL                bell

6. Electrical characteristics
Item        Min            Max
1           Frequency      64
\f""",
    "squeezed, with commons at both ends": """\
PIN 1 2 3 4 5 6 7 8 9
COM1 COM1 2D battery 1D 1P /
COM2 COM2 2C 2E 1C 1E 1COL
COM3 2B 2G 1B 1G / COM3
COM4 2A 2F 1A 1F bell COM4
""",
    "squeezed, commons across": """\
LCD Pin COM1 COM2 COM3 COM4
1 COM1
2 COM2
3 2D 2C 2B 2A
4 battery 2E 2G 2F
5 1D 1C 1B 1A
6 1P 1E 1G 1F
7 - 1COL - bell
8 COM3
9 COM4
""",
    "commons named only at their pins": """\
SEG4  SEG3  SEG2  SEG1     SEG0  COM3  COM2  COM1  COM0
bell  1F    1A    2F       2A    COM3
      1G    1B    2G       2B          COM2
1COL  1E    1C    2E       2C                COM1
      1P    1D    battery  2D                      COM0
""",
    "no commons named": "".join(f"{seg},{','.join(names)}\n" for seg, *names in ROWS),
    "pins with letters": """\
line:   P     Q        R    S    T
bp 0:   2D    battery  1D   1P   xx
bp 1:   2C    2E       1C   1E   1COL
bp 2:   2B    2G       1B   1G   xx
bp 3:   2A    2F       1A   1F   bell
""",
    "a SEG column after the pins": "| PIN | COM0 | COM1 | COM2 | COM3 | SEG |\n" + "".join(
        f"| {9 - int(seg)} | {' | '.join(names)} | {seg} |\n" for seg, *names in ROWS),
    "a SEG column before the pins": "Chip SEG,Glass pin,COM0,COM1,COM2,COM3\n" + "".join(
        f"{seg},{9 - int(seg)},{','.join(names)}\n" for seg, *names in ROWS),
    "LaTeX": re.sub("(.+)", r"\1 \\\\", PLAIN.replace(",", " & ")),
    "a cell on each line": "Table 3\n" + PLAIN.replace(",", "\n"),
    "a pin on each line": "".join(
        f" * {seg}   PTB{seg}   ({'/'.join(name or '-' for name in names)})\n"
        for seg, *names in ROWS),
    "a string for each pin": "".join(
        f'{{{40 + int(seg)}, "{" ".join(name or "-" for name in names)}"}}, // seg {seg}\n'
        for seg, *names in ROWS),
    "a list": "name,SEG,COM\n" + "".join(f"{name},{seg},{com}\n" for name, seg, com in ENTRIES),
    "a list, COM first": "COM  SEG  Segment\n" + "".join(
        f"{com}    {seg}    {name}\n" for name, seg, com in ENTRIES),
    "a list with no titles": "".join(f"{name} {com} {seg}\n" for name, seg, com in ENTRIES),
    "a list in words": "".join(f"| {name} | COM{com} | SEG{seg} |\n" for name, seg, com in ENTRIES),
    "a list in C": "/* name, BP, FP */\n" + "".join(
        f"/* SEG_{name} */ {{ {com + 1}, {int(seg) + 1} }}, \\\n" for name, seg, com in ENTRIES),
    "a list of macros": "".join(f"#define LCD_{name} SEG{seg}COM{com}\n"
                                for name, seg, com in ENTRIES),
    "a list with merged cells": "SEG,COM,Name\n" + "".join(
        f"{seg if name in ('2D', 'battery', '1D', '1P', '1COL') else ''},{com},{name}\n"
        for name, seg, com in ENTRIES),
    "a grid, then a list": "".join(f"| {' | '.join(line.split(','))} |\n"
                                   for line in PLAIN.split()[:-1]) + """
| Icon | COM | SEG |
|---|---|---|
| 1COL | 1 | 4 |
| bell | 3 | 4 |
""",
    "the SEGs below": "PIN 9 10 11 12 13\n" + TURNED.replace(",", " ").partition("\n")[2] +
                      "SEG 0 1 2 3 4\n",
    "a corner and bare numbers": re.sub("COM", "", TURNED).replace("SEG", "COM\\SEG"),
    "a pin on each line, COM3 first": "SEG  COM3/COM2/COM1/COM0\n" + "".join(
        f"{seg}    {'/'.join(name or '-' for name in names[::-1])}\n" for seg, *names in ROWS),
    "rows that drift to the left": """\
PIN    1    2        3   4   5      6      7      8      9

COM1   2D battery 1D 1P      COM1

COM2   2C 2E      1C 1E 1COL       COM2

COM3   2B 2G      1B 1G                    COM3

COM4   2A 2F      1A 1F bell                      COM4
""",
    "the RAM map of a datasheet": "      COM0 COM1 COM2 COM3  Address\n" + "".join(
        f"SEG{seg}  {'   '.join(name or '-' for name in names)}    0{seg}H\n"
        for seg, *names in ROWS) + "\n4    Electrical characteristics\n1. Viewing angle: 6 h\n",
    "a list with comments": "// Glass pin 5\n" + "".join(
        f"sbit {name} at SEG{seg}COM{com}_bit; // as on page 2\n" for name, seg, com in ENTRIES),
    "a list in assembler": "".join(f"\tdb_pixel\tc{com},s{seg}\t;;{name}\n"
                                   for name, seg, com in ENTRIES),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_is_read_at_the_first_try(convert, shape):
    assert convert(SHAPES[shape]) == convert(PLAIN)


@pytest.mark.parametrize("mark", ["# ", "// ", "/// ", "; ", "-- ", "% ", " * ", "> "])
@pytest.mark.parametrize("separator", [" ", " | ", "\t", ", "])
def test_a_table_in_any_comment(convert, mark, separator):
    for text in PLAIN, TURNED:
        commented = re.sub("(?m)^(?=.)", mark, text.replace(",", separator))
        assert convert(f"start();\n{commented}stop();\n") == convert(PLAIN)


def test_rows_that_are_commented_out_stay_out(convert):
    old = re.sub("(?m)^(?=.)", "# ", PLAIN + "5,3A,3B,3C,3D\n6,3E,3F,3G,-\n")
    assert convert(old + PLAIN) == convert(PLAIN)
    assert values(convert(old + "SEG,COM0\n7,moon\n"), "segments") == ["<7 0>"]


@pytest.mark.parametrize("text", [
    "PIN,SEGMENT\n1,COM\n2,1A\n3,1B\n4,1C\n5,1D\n6,NC\n7,1E\n8,1F\n9,1G\n10,1P\n11,COM\n",
    "Pin  Name  Pin  Name\n1    BP    6    1E\n2    1A    7    1F\n3    1B    8    1G\n"
    "4    1C    9    1P\n5    1D    10   BP\n",
    "PIN 1 2 3 4 5 6 7 8 9\nSEG COM A B C D E F G DP\n",
    "Board | Glass | LCD\n--|--|--\nP4.0 | COM | 24\n" + "".join(
        f"P3.{pin} | 1{name} | {pin + 9}\n" for pin, name in enumerate("ABCDEFGP")),
], ids=["down", "in two halves", "across, one digit", "beside a board's pins"])
def test_static_glass(convert, text):
    source = convert(text, "--chip", "ht16lk24")
    assert values(source, "segments") == [", ".join(f"<{seg} 0>" for seg in range(7))]
    assert values(source, "dot") == ["<7 0>"]
    assert values(source, "holtek,duty") == ["<1>"]


def test_a_row_for_each_digit(convert):
    source = convert("""\
| Digit | Seg A | Seg B | Seg C | Seg D | Seg E | Seg F | Seg G |
|---|---|---|---|---|---|---|---|
| 1 | COM0 SEG3 | COM1 SEG3 | COM2 SEG3 | COM0 SEG3 | COM2 SEG4 | COM0 SEG4 | COM1 SEG4 |
""")
    assert values(source, "segments") == ["<3 0>, <3 1>, <3 2>, <3 0>, <4 2>, <4 0>, <4 1>"]


def test_one_space_within_a_name_is_not_an_empty_cell_less(convert):
    source = convert(SHAPES["pdftotext -layout"].replace(" 1COL                bell",
                                                         " 1COL              low batt"))
    assert source == convert(PLAIN.replace("bell", "low batt"))


def test_columns_that_do_not_line_up_are_noted(run, convert):
    result = run("""\
SEG     COM0      COM1      COM2      COM3
0       2D        2C        2B        2A
1       battery   2E        2G        2F
2       1D        1C        1B        1A
3       1P        1E        1G        1F
4                     1COL            bell
""")
    assert result.stdout == convert(PLAIN)
    assert re.search("row 6, column 1: '4': the row does not line up", notes(result)[0])


def test_a_full_row_loses_no_cell_to_a_remark_mark(convert):
    source = convert("SEG  COM0  COM1  COM2  COM3\n4    T1    #     key   bell\n")
    assert values(source, "label") == ['"bell"', '"key"', '"number-sign"', '"t1"']


def test_a_list_loses_no_row(run, convert):
    text = "Name        COM   SEG\n" + "".join(f"{name:12}{com:<6}{seg}\n"
                                               for name, seg, com in ENTRIES)
    assert convert(text.replace("bell", "Ch 1")) == convert(PLAIN.replace("bell", "Ch 1"))
    assert "'3A': outside the table" in notes(run("3A,is on another sheet\n" + SHAPES["a list"]))[0]
    result = run(SHAPES["a list"].replace("bell,4,3", "bell,4,2/3"))
    assert result.returncode == 1 and "'bell': a row of the list needs" in result.stderr


def test_what_is_not_understood_is_refused_whole(run):
    result = run("| Digit | even SEG | odd SEG |\n| 1 | f · g · e | a · b · c · d |\n"
                 "| 2 | f · g · e | a · b · c · d |\n")
    assert (result.returncode, result.stdout) == (1, "")
    assert "found no heading" in result.stderr


def test_segments_outside_the_grid_are_not_lost(run):
    text = PLAIN.replace(",", " ")
    result = run(f"{text}\nThe meter also has 3A in a corner of the glass, as shown below.\n")
    assert pictures(result.stdout) == ["8.:8"]
    assert "row 8, column 5: '3A': outside the table" in notes(result)[0]
    result = run(f"3A 3B 3C 3D and more are on a second sheet\n{text}")
    assert result.returncode == 1 and "'3D': under no heading" in result.stderr
