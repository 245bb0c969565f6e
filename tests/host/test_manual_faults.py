# SPDX-License-Identifier: GPL-2.0-only
"""The manual's table of public reports names tests that exist."""

import re

from vboard.cache import ROOT

TABLE = (ROOT / "Documentation/faults.rst").read_text().partition(".. list-table::")[2]


def test_each_report_has_a_test_that_exists():
    sources = {path.stem: path.read_text() for path in (ROOT / "tests").rglob("test_*.py")}
    rows = TABLE.split("* - ")[2:]
    assert rows
    for row in rows:
        names = re.findall(r"``(test_\w+)::(test_\w+)``", row)
        assert len(names) == row.count("``test_") > 0, row
        for file, name in names:
            assert f"\ndef {name}(" in sources.get(file, ""), f"{file}::{name}"
