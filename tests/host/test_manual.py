# SPDX-License-Identifier: GPL-2.0-only
"""The manual builds, and the README leads to it."""

import re

from seglcd_glass.chips import CHIPS
from vboard import cache
from vboard.run import manual


def test_the_manual_builds_without_a_warning(tmp_path):
    assert "Quick start" in manual.build(tmp_path).read_text()


def test_the_readme_links_to_every_page_and_nothing_else():
    links = set(re.findall(r"\]\((.*?)\)", (cache.ROOT / "README.md").read_text()))
    pages = {str(path.relative_to(cache.ROOT))
             for path in (cache.ROOT / "Documentation").rglob("*.rst")}

    assert links ^ pages == {"Documentation/index.rst", "Documentation/images/demo.png",
                             "CHANGELOG.md"}


def test_the_readme_opens_with_a_picture_the_commands_and_the_caveat():
    first_screen = "\n".join((cache.ROOT / "README.md").read_text().splitlines()[:24])

    for words in ("Linux drivers for", "(Documentation/images/demo.png)", "make demo", "make shell",
                  "make test", "tested against models", "not yet run on silicon"):
        assert words in first_screen


def test_the_readme_says_what_is_known_of_each_chip():
    table = (cache.ROOT / "README.md").read_text().partition("## Chips")[2].partition("##")[0]
    known = " ".join(re.findall(r"^\| (.*?) \|.*(?:datasheet|firmware).*\|$", table, re.M))

    # The HT9B95's variants share a row.
    assert [name for name in CHIPS if not re.search(
        re.sub("(?<=ht9b95).|-spi", "", name).upper(), known)] == []
