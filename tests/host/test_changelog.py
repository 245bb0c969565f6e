# SPDX-License-Identifier: GPL-2.0-only
"""The changelog has this version, and its steps for pin tables give what 0.1.0 read."""

import re

import pytest
from seglcd_glass.cli import main
from vboard import cache

CHANGELOG = (cache.ROOT / "CHANGELOG.md").read_text()
TABLE = """\
SEG,COM0,COM1,COM2,COM3
0,1A,1B,1C,1D
1,1E,1F,1G,{}
2,2A,2B,2C,2D
3,2E,2F,2G,-
4,3A,3B,3C,3D
5,3E,3F,3G,-
"""
FOURTH_DIGIT = "6,4A,4B,4C,4D\n7,4E,4F,4G,-\n"


def test_the_first_section_is_this_version():
    version = (cache.ROOT / "VERSION").read_text().strip()

    assert re.findall("^## (.*)", CHANGELOG, re.M)[0] == version


@pytest.fixture
def read(tmp_path, capsys):
    """Return a table's line with everything lit, its number of segments, and its icons."""
    def call(cell, *options):
        table = TABLE.format(cell)
        if cell != "4BC":
            table += FOURTH_DIGIT
        path = tmp_path / "glass.csv"
        path.write_text(table)
        assert main(["table", str(path), "--chip", "ht9b92", *options]) == 0
        *_, line, _, icons = (" ".join(row.split()) for row in capsys.readouterr().err.splitlines())
        return line.removeprefix("line 0: "), icons.removeprefix("icons: ")

    return call


@pytest.mark.parametrize("cell, step, old", [
    ("4BC", "--line 1-4", ("8881 (7 segments)", "(none)")),
    ("5B", "--line 1-5", ("88888 (7 segments)", "(none)")),
    ("DOT1", "--shows 8888", ("8888 (7 segments)", "dot1")),
    ("POINT1", "--shows 8888", ("8888 (7 segments)", "point1")),
    ("DP", "--shows 8888", ("8888 (7 segments)", "dp")),
    ("1TL", "--letters A,B,C,D,E,F,G", ("8888 (7 segments)", "1tl")),
])
def test_an_option_gives_the_old_reading(read, cell, step, old):
    row, = (line for line in CHANGELOG.splitlines() if line.startswith("|") and f"`{cell}`" in line)

    assert f"`{step}`" in row
    assert read(cell) != old
    assert read(cell, *step.split()) == old


@pytest.mark.parametrize("cell, label", [("[DOT1]", "dot1"), ("[1TL]", "1tl")])
def test_brackets_keep_an_icon(read, cell, label):
    assert f"`{cell}`" in CHANGELOG
    assert read(cell) == ("8888 (7 segments)", label)
