# SPDX-License-Identifier: GPL-2.0-only
"""Read a glass that is a fragment of device tree source, as the shipped ones are."""

from __future__ import annotations

import re
from pathlib import Path

from seglcd_glass import reader
from seglcd_glass.glass import SEGMENTS
from seglcd_glass.node import FLAGS, PIXELS, STRINGS, Node
from seglcd_glass.reader import encoding

from . import Error

SHIPPED = Path(__file__).resolve().parents[2] / "dts/glass"

STRING = r'"(?:\\.|[^"\\\n])*"'
COMMENT = re.compile(rf"({STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)", re.S)
STATEMENT = re.compile(
    r"(?:\w+:\s*)?(?P<open>(?:line|digit|icon|led)(?:s|@[0-9a-fA-F]+))\s*\{|(?P<close>\})\s*;|"
    rf"(?P<name>#?[\w,-]+)\s*(?:=\s*(?:(?P<string>{STRING})\s*|(?P<cells><[\w\s<>,]*)))?;", re.A)
SPACE = re.compile(r"\s*")
PARENTS = {"lines": "", "icons": "", "leds": "", "line": "lines", "digit": "line", "icon": "icons",
           "led": "leds"}


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.dtsi") if not path.stem.endswith("-seg4"))


def shipped(name: str, from_seg4: bool) -> Path:
    """As in the overlays, a chip whose SEG0-3 become commons gets a glass's other wiring."""
    path = SHIPPED / f"{name}.dtsi"
    for moved in SHIPPED.glob("*-seg4.dtsi") if from_seg4 else []:
        # A glass's second name is a link in a checkout, and a copy once installed.
        if moved.with_name(moved.name.replace("-seg4", "")).read_bytes() == path.read_bytes():
            return moved
    return path


def _value(statement: re.Match[str]) -> str | list[int] | bool:
    name, string, cells = statement.group("name", "string", "cells")
    if bool(string) != (name in STRINGS) or not (string or cells) != (name not in FLAGS):
        raise ValueError(f"{name} must be " + (
            "a string" if name in STRINGS else "bare" if name in FLAGS else "numbers in < >"))
    if string:
        return str(string[1:-1].encode().decode("unicode_escape").encode("latin-1").decode())
    if not cells:
        return True
    words = re.findall(r"\w+", cells)
    if not all(re.fullmatch("0x[0-9a-f]{1,8}|0[0-7]{0,10}|[1-9][0-9]{0,8}", word, re.I)
               for word in words) or not words:
        raise ValueError(f"{name} must be plain numbers")
    if name in PIXELS and len(words) % 2:
        raise ValueError(f"{name} must be <SEG COM> pairs")
    return [int(word, 8 if re.match("0[0-7]", word) else 0) for word in words]


def _close(name: str, node: Node, parent: Node) -> None:
    kind, numbered, _ = name.partition("@")
    if node.pop("status", "okay") not in ("ok", "okay"):
        return
    if numbered:
        if len(node.get("reg", [])) != 1:
            raise ValueError(f"{name} needs a reg of one number")
        name = f"{kind}@{node.pop('reg')[0]:x}"
    if name in parent:
        raise ValueError(f"{name} is there twice")
    if kind == "digit" and len(node.get("segments", [])) // 2 not in SEGMENTS:
        raise ValueError(f"{name}: segments must be 7, 14 or 16 <SEG COM> pairs")
    parent[name] = node


def _take(statement: re.Match[str] | None, path: list[tuple[str, Node]]) -> int:
    """`path` has the open nodes. Return where the statement ends."""
    if not statement or statement["close"] and len(path) == 1:
        raise ValueError("this is not what seglcd glass table --dtsi writes; macros, references "
                         "and includes cannot be read")
    if name := statement["open"]:
        if PARENTS[name.partition("@")[0]] != path[-1][0].partition("@")[0]:
            raise ValueError(f"{name} does not belong here")
        path.append((name, {}))
    elif statement["close"]:
        _close(*path.pop(), path[-1][1])
    elif statement["name"] in PARENTS:
        raise ValueError(f"{statement['name']} must be a node")
    elif not statement["name"].endswith("-cells"):
        path[-1][1][statement["name"]] = _value(statement)
    return statement.end()


def read(file: str) -> Node:
    try:
        text, _ = encoding.decode(reader.read_bytes(file))
    except Error as error:
        raise Error(f"{file}: {error}") from None
    # Line numbers stay.
    text = COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"),
                       re.sub(r"\r\n?", "\n", text))
    path: list[tuple[str, Node]] = [("", {})]
    position = 0
    try:
        while (space := SPACE.match(text, position)) and (position := space.end()) < len(text):
            position = _take(STATEMENT.match(text, position), path)
        if len(path) > 1:
            raise ValueError(f"{path[-1][0]} is not closed")
    except ValueError as error:
        line = text.count("\n", 0, position) + 1
        raise Error(f"{file}: line {line}: {error}") from None
    if not path[0][1].get("lines") and not path[0][1].get("icons"):
        raise Error(f"{file} has neither lines nor icons")
    return path[0][1]
