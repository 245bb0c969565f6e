# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx's settings for the manual."""

project = "holtek-lcd"
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "70em", "body_max_width": "none"}
