# SPDX-License-Identifier: GPL-2.0-only
"""Tables that go by a chip's addresses and bits. The pixels are those of the chips' RAM maps."""

import re

import pytest
from glasskit import notes, values

HALVES = ["1A 1B 1C 1P", "1F 1G 1E 1D", "2A 2B 2C 2P", "2F 2G 2E 2D"]
BYTE = "bit7 bit6 bit5 bit4 bit3 bit2 bit1 bit0"


def nibbles(heading, first=2, form="{}"):
    return heading + "".join(f"\n{form.format(at)} {half}" for at, half in enumerate(HALVES, first))


def octets(heading, first="2", second="3"):
    return f"{heading}\n{first} {' '.join(HALVES[:2])}\n{second} {' '.join(HALVES[2:])}\n"


def turned(text):
    return "".join(",".join(row) + "\n" for row in zip(*map(str.split, text.splitlines())))


def listed(titles):
    return titles + "".join(f"\n{name},{2 + at // 4},{3 - at % 4}"
                            for at, name in enumerate(" ".join(HALVES).split()))


DRAWN = """\
// The buffer of the glass is laid out as follows here.
//
// 2: 1A 1B 1C 1P 1F 1G 1E 1D       A
// 3: 2A 2B 2C 2P 2F 2G 2E 2D     F   B
// 4: 3A 3B 3C -- 3F 3G 3E 3D       G
"""
ADDRESSES = nibbles("Address D3 D2 D1 D0")
BYTES = octets(f"Byte {BYTE}")


# The pixels of 1A and 1D, which are in the first and the last place of a byte.
@pytest.mark.parametrize("text, options, a, d", [
    (ADDRESSES, "ht1621", "2 3", "3 0"),
    (ADDRESSES, "ht1622", "1 3", "1 4"),
    (ADDRESSES, "ht1622 --seg-shift 4", "5 3", "5 4"),
    (ADDRESSES, "ht9b92", "2 0", "3 3"),
    (ADDRESSES, "ht9b92 --coms 3-0", "2 0", "3 3"),
    (turned(ADDRESSES), "ht1622", "1 3", "1 4"),
    (nibbles("RAM D3 D2 D1 D0", 10, "{:02X}H"), "ht1622", "5 3", "5 4"),
    (nibbles("D3 D2 D1 D0", 10, "{:#04x}"), "ht1622", "5 3", "5 4"),
    (nibbles("SEG D3 D2 D1 D0"), "ht1622", "2 3", "3 0"),
    (nibbles("SEG bit3 bit2 bit1 bit0", 4), "ht16lk24", "4 3", "5 0"),
    (nibbles("addr bit3 bit2 bit1 bit0"), "ht1621 --first-bit 3", "2 0", "3 3"),
    (nibbles("addr 3 2 1 0"), "ht1622 --first-bit 0", "1 3", "1 4"),
    (nibbles("Address COM3 COM2 COM1 COM0"), "ht1621", "2 3", "3 0"),
    ("Address COM3 COM2 COM1 COM0\n2 1A 1B 1C 1P\n\nAddress COM7 COM6 COM5 COM4\n3 1F 1G 1E 1D\n",
     "ht1622", "1 3", "1 4"),
    (listed("Name,Address,Bit"), "ht1622 --first-bit 0", "1 3", "1 4"),
    (BYTES, "bu9796", "4 0", "5 3"),
    (octets(f"Address {BYTE}", "2", "4"), "bu9796", "2 0", "3 3"),
    (octets(f"Address {BYTE}"), "bu9792", "4 0", "5 3"),
    (BYTES, "ht9b95a", "2 0", "2 7"),
    (BYTES, "ht9b95b --duty 4", "4 0", "5 3"),
    (BYTES, "ht9b95b --coms 7-0", "2 0", "2 7"),
    (BYTES, "ht16lk24 --duty 4", "5 3", "4 0"),
    (BYTES, "ht16lk24 --seg-shift 4", "6 7", "6 0"),
    (BYTES, "ht16c21 --duty 4", "5 3", "4 0"),
    (BYTES, "ht16c24 --duty 8", "6 7", "6 0"),
    (octets("Address " + BYTE.replace("bit", "COM")), "ht16c23", "6 7", "6 0"),
    (BYTES, "ht1621 --first-bit 7", "4 0", "5 3"),
    (BYTES, "ht1621 --first-bit 0", "5 3", "4 0"),
    (BYTES, "ht1621 --first-bit 4", "4 3", "5 0"),
    (BYTES, "ht1621 --first-bit 3", "5 0", "4 3"),
    (BYTES, "ht1622 --first-bit 7", "2 0", "2 7"),
    (DRAWN, "ht1621 --first-bit 7", "4 0", "5 3"),
    (DRAWN, "ht16c21 --first-bit 0 --duty 4", "5 3", "4 0"),
    (DRAWN, "ht9b95b", "2 0", "2 7"),
    (octets("", "0x02", "0x03"), "ht9b95b", "2 0", "2 7"),
])
def test_an_address_and_a_bit_are_a_pixel(convert, text, options, a, d):
    pixels = re.findall("<(.*?)>", values(convert(text, "--chip", *options.split()), "segments")[0])
    assert (pixels[0], pixels[3]) == (a, d)


@pytest.mark.parametrize("text, options, advice", [
    (BYTES, "ht1621", "give --first-bit 7 if"),
    (BYTES.replace("bit", "D"), "ht1622", "give --first-bit 7 if"),
    (nibbles("addr bit3 bit2 bit1 bit0"), "ht1621", "give --first-bit 3 if"),
    (listed("Name,Address,Bit"), "ht1621", "give --first-bit 3 if"),
    (ADDRESSES, "ht1621 --first-bit 7", "give 0 or 3"),
    (nibbles("SEG COM3 COM2 COM1 COM0"), "ht1621 --first-bit 3", "names its commons"),
    (BYTES, "ht16c21", "give --duty 4 or --duty 8"),
    (octets(f"SEG {BYTE}", "4", "6"), "ht16c21", "give --duty 4 or --duty 8"),
    (octets(f"SEG {BYTE}", "1", "3"), "bu9796", "by its even one"),
    (ADDRESSES, "ht16c21", "has 8 bits, and the table 4"),
    (nibbles("Address COM3 COM2 COM1 COM0"), "ht1622", "2n+1 its COM4-7"),
    (listed("Name,Address,COM"), "ht1622", "2n+1 its COM4-7"),
    (nibbles(""), "ht1622", "title them SEG or Address"),
    (nibbles("Address 4 3 2 1"), "ht1622", "not the 4 or 8 bits"),
    (nibbles("Address D3 D2 D1 D0", 2, "{:06b}"), "ht1621", "cannot read these addresses"),
    (DRAWN, "bu9796", "give --first-bit 7"),
    (DRAWN, "ht16c21", "give --first-bit 0"),
    ("SEG,D3,D2,D1,D0,RAM,D3,D2,D1,D0\n0,1A,1B,1C,1P,1,1F,1G,1E,1D\n", "ht1622", "different ways"),
])
def test_what_is_not_sure_is_asked_for(run, text, options, advice):
    result = run(text, "--chip", *options.split())
    assert (result.returncode, result.stdout) == (1, "")
    assert advice in result.stderr


def test_the_note_says_what_a_row_became(run):
    assert "bit 3 is SEG1 COM3 and bit 0 is SEG1 COM0" in notes(run(ADDRESSES, "--chip=ht1622"))[0]
    assert "taken as COM3, COM2, COM1, COM0;" in notes(run(nibbles("SEG 3 2 1 0")))[0]
    assert "give --duty 4" in run(BYTES, "--chip=ht16c21", "--seg-shift=4").stderr


def test_messages_quote_the_table_and_not_its_prose(run):
    result = run(DRAWN, "--coms", "0-7")
    assert result.returncode == 1 and "row 3, column 6: '1F'" in result.stderr


def test_a_bit_that_has_only_icons_is_kept(convert):
    source = convert(BYTES.replace("1P", "bell").replace("2P", "key"))
    assert values(source, "label") == ['"bell"', '"key"']


def test_numbered_icons_are_no_heading(convert):
    source = convert(nibbles("1 T1 T2 T3 T4").replace(" ", ","))
    assert values(source, "label") == ['"t1"', '"t2"', '"t3"', '"t4"']


@pytest.mark.parametrize("lane", ["D", "COM"])
def test_a_remark_after_a_row_loses_no_icon(run, lane):
    result = run(f"""\
byte  addr  {lane + '3':6}{lane + '2':6}{lane + '1':6}{lane}0
0x00  0     1A    1B    1C    1P
      1     1F    1G    1E    1D
0x01  2     A     h     %     W (signs)
      3     °C    SET   OUT   IN  (signs)
0x02  4     max   min   low   T1 (more signs)
""", "--chip", "ht1621", "--dtsi")
    assert " ".join(values(result.stdout, "label")).replace('"', "") == (
        "a deg-c h in low max min out percent set t1 w")


def test_lines_that_are_alike_are_told_apart_by_their_prefix(run):
    text = re.sub(r"\b([12])([A-P])", r"\1.1\2", BYTES)
    assert "the digits differ in prefix" in run(text).stderr
