# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx's settings for the manual."""

import subprocess
import textwrap
from pathlib import Path
from typing import Any

project = "holtek-lcd"
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "70em", "body_max_width": "none"}


def _fill(_app: object, _page: str, source: list[str]) -> None:
    """Put the overlays' README, which is made of the chips' data, in the place of its mark."""
    before, mark, after = source[0].partition(".. overlay-parameters\n")
    if mark:
        readme = subprocess.check_output(
            [Path(__file__).parents[1] / "packaging/from-chips", "overlays-readme"], text=True)
        body = textwrap.indent(readme[readme.index("Add one line"):], "    ")
        source[0] = f"{before}::\n\n{body}{after}"


def setup(app: Any) -> None:
    app.connect("source-read", _fill)
