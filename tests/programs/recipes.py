# SPDX-License-Identifier: GPL-2.0-only
"""The sections of Documentation/programs.rst, as packages, files and a command each."""

import re
import shlex
import textwrap
from typing import NamedTuple

import pytest
from vboard import cache

PAGE = cache.ROOT / "Documentation/programs.rst"
BLOCK = re.compile(r"^\.\. code-block:: (\w+)\n(?: +:caption: (.*)\n)?\n((?:    .*\n|\n)+)", re.M)


class Recipe(NamedTuple):
    packages: list[str]
    files: dict[str, str]
    command: str


def _recipe(text):
    """A block with a caption is a file, and the one without is run."""
    blocks = [(language, caption, textwrap.dedent(body).strip())
              for language, caption, body in BLOCK.findall(text)]
    command, = (f"python3 -c {shlex.quote(body)}" if language == "python" else body
                for language, caption, body in blocks if not caption)
    return Recipe(re.search(r"^Packages: ``(.*)``$", text, re.M)[1].split(),
                  {caption: f"{body}\n" for _, caption, body in blocks if caption}, command)


_, *_parts = re.split(r"^(.+)\n-+\n", PAGE.read_text(), flags=re.M)
RECIPES = {title: _recipe(text) for title, text in zip(_parts[::2], _parts[1::2])}


def follows(title, *more, whole=True):
    """Give a test the packages of a section, and `more`; its fixture `start` runs the command."""
    def mark(test):
        packages = pytest.mark.userland(*RECIPES[title].packages, *more, whole=whole)
        return pytest.mark.recipe(title)(packages(test))
    return mark
