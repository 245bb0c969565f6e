# SPDX-License-Identifier: GPL-2.0-only
"""The three lines of a chip on GPIOs, as --gpios spells them."""

from __future__ import annotations

import re
from typing import NamedTuple

from .. import GlassError

ROLES = ("cs", "wr", "data")
# As modules and libraries also call them
SYNONYMS = {"dat": "data", "clk": "wr", "rw": "wr"}
USAGE = "as in 8,11,10 or cs=GPIO8,wr=GPIO11,data=GPIO10 or gpiochip1:5,gpiochip1:6,gpiochip2:0"
# The controller of a bare number
MAIN = ""


class Line(NamedTuple):
    controller: str
    # Until the line has been looked up, this may be its name.
    offset: int | str

    def __str__(self) -> str:
        return f"{self.controller}:{self.offset}" if self.controller else str(self.offset)


# In the order of ROLES
Lines = tuple[Line, ...]


def _line(text: str) -> Line:
    controller, colon, line = map(str.strip, text.rpartition(":"))
    if not line or colon and not controller or re.fullmatch(r"-?[0-9]*[-. ][0-9. ]*|\d{6,}", line):
        raise GlassError(f"{text.strip()!r} is no line; give them {USAGE}")
    offset: int | str = int(line) if re.fullmatch("[0-9]+", line) else line
    return Line(controller.removeprefix("/dev/"), offset)


def parse(text: str) -> Lines:
    if text.count(",") != 2 or not text.isprintable():
        raise GlassError(f"give three lines, CS,WR,DATA, {USAGE}")
    # In gpiochip1:cs=0, the controller belongs to the line.
    items = [re.sub("^([^=]*:)([^:=]*=)", r"\2\1", item) for item in text.split(",")]
    roles, _, places = zip(*(item.rpartition("=") for item in items))
    lines = tuple(map(_line, places))
    if not any(line.controller for line in lines[1:]):
        lines = tuple(Line(lines[0].controller, line.offset) if isinstance(line.offset, int) else
                      line for line in lines)
    if not any(roles):
        return lines
    named = [SYNONYMS.get(role, role) for role in (role.strip().lower() for role in roles)]
    if sorted(named) != sorted(ROLES):
        raise GlassError("name each of cs, wr and data once, or none of them")
    return tuple(lines[named.index(role)] for role in ROLES)


def spell(lines: Lines) -> str:
    if len({line.controller for line in lines}) == 1:
        return ",".join([str(lines[0]), *(str(line.offset) for line in lines[1:])])
    return ",".join(f"{role}={line}" for role, line in zip(ROLES, lines))


def distinct(lines: Lines) -> Lines:
    for line in lines:
        if len(roles := [role.upper() for role, each in zip(ROLES, lines) if each == line]) > 1:
            raise GlassError(f"--gpios: {' and '.join(roles)} are the same line, {line}")
    return lines
