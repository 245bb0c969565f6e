# SPDX-License-Identifier: GPL-2.0-only
"""The command seglcd. Each subcommand is a module with add_arguments() and run()."""

import sys

from seglcd_glass import GlassError as Error

__all__ = ["Error", "note", "printable"]


def printable(text: str) -> str:
    """What the user typed may hold line ends and a terminal's escapes."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def note(text: str) -> None:
    print(f"seglcd: {printable(text)}", file=sys.stderr)
