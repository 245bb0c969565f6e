# SPDX-License-Identifier: GPL-2.0-only
"""Read a glass that is a fragment of device tree source, as the shipped ones are.

dtc compiles it, and libfdt reads the result. That would have no line numbers, so each statement
goes to dtc in a node of its own, which is named for the statement's offset in the text.
"""

from __future__ import annotations

import re
import struct
import subprocess
from pathlib import Path
from typing import Any

from seglcd_glass import libraries, reader
from seglcd_glass.glass import SEGMENTS
from seglcd_glass.node import PIXELS, STRINGS, Node
from seglcd_glass.reader import encoding

from . import Error, note

SHIPPED = Path(__file__).resolve().parents[2] / "dts/glass"
# Several times what the largest chip can use. dtc's time grows with the square.
MAX_STATEMENTS = 10_000

STRING = r'"(?:\\.|[^"\\\n])*"'
# Comments, labels, and spaces that dtc does not know
BLANK = re.compile(rf'({STRING}|".*)|//.*|/\*(?s:.*?)(?:\*/|\Z)|\b\w+:|[^\S\n ]')
# Without / and &, nothing can open a file or reach a node outside. The others could hide those.
TOKEN = re.compile(rf"""(?P<string>{STRING})|=\s*(?P<cells><[\w\s<>,]*)(?=;)|"""
                   r"""(?P<end>[{;])\s*|(?P<close>\})|"""
                   r"""(?P<foreign>[/&"'\\]|#(?:include|define)\s)""")
NODE = re.compile(r"(?:lines|icons|leds|(?:line|digit|icon|led)@[0-9a-fA-F]+)\s*")
FOREIGN = ("this is not what seglcd glass table --dtsi writes; macros, references and includes "
           "cannot be read")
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


def _fault(text: str, offset: int, problem: object) -> Error:
    line = text.count("\n", 0, offset) + 1
    return Error(f"line {line}: {problem}")


def _source(text: str) -> str:
    """Return a whole tree for dtc, with each line where it was."""
    starts = [len(text) - len(text.lstrip())]
    open_nodes: list[int] = []

    def name_at(start: int) -> str:
        return re.split("[={]", text[start:], maxsplit=1)[0].strip()[:40]

    def rewritten(token: re.Match[str]) -> str:
        if token["foreign"] or token["close"] and not open_nodes:
            raise _fault(text, token.start(), FOREIGN)
        if token["string"]:
            # dtc would drop a backslash that escapes nothing.
            return re.sub(r"""(\\[\\"'abfnrtvx0-7])|\\""", lambda at: at[1] or r"\\", token[0])
        if token["cells"]:
            if re.search(r"\b[^\W\d]", token["cells"]):
                raise _fault(text, starts[-1], f"{name_at(starts[-1])} must be plain numbers")
            return f"= <{re.sub('[<>,]', ' ', token[0][1:])}>"
        if token["close"]:
            if token.start() != starts[-1]:
                raise _fault(text, starts[-1], "a ; is missing")
            open_nodes.pop()
            return "}; }"
        if len(starts) > MAX_STATEMENTS:
            raise Error(f"more than {MAX_STATEMENTS} statements")
        starts.append(token.end())
        if token["end"] == "{":
            if not NODE.fullmatch(text, starts[-2], token.start()):
                raise _fault(text, starts[-2], FOREIGN)
            open_nodes.append(starts[-2])
            return f"{token[0]} {token.end()} {{ "
        return f"{token[0]} }}; {token.end()} {{ "

    body = TOKEN.sub(rewritten, text)
    if open_nodes:
        raise _fault(text, open_nodes[-1], f"{name_at(open_nodes[-1])} is not closed")
    return f"/dts-v1/; / {{ {starts[0]} {{ {body.rstrip()} }}; }};"


def _compile(source: str) -> bytes:
    try:
        # Its checks are for a whole tree, so -f passes over them. A syntax error still stops it.
        done = subprocess.run(["dtc", "-f", "-qqq", "-I", "dts", "-O", "dtb"],
                              input=source.encode(), capture_output=True)
    except FileNotFoundError:
        raise libraries.missing("dtc", "device-tree-compiler") from None
    # From 1.7 on, it only warns of a number that it has cut short.
    if done.returncode or done.stderr:
        said = " ".join(done.stderr.decode(errors="replace").split("\n")[0].split())[:120]
        if found := re.search(r"<stdin>:(\d+)\S* (.*)", said):
            raise Error(f"line {found[1]}: {FOREIGN} (dtc: {found[2]})")
        raise Error(f"dtc has failed: {said}")
    return done.stdout


def _value(name: str, data: bytes, statement: str) -> str | list[int] | bool:
    """A compiled tree has no types, so the statement tells them."""
    quoted = '"' in statement
    if name in STRINGS:
        if not quoted or data.find(0) != len(data) - 1:
            raise ValueError(f"{name} must be a string")
        return data[:-1].decode()
    if "=" not in statement and name not in (*PIXELS, "reg", "holtek,duty"):
        return True
    if quoted or not data or len(data) % 4:
        raise ValueError(f"{name} must be numbers in < >")
    if name in PIXELS and len(data) % 8:
        raise ValueError(f"{name} must be <SEG COM> pairs")
    return [cell for cell, in struct.iter_unpack(">I", data)]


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


def _node(tree: Any, offset: int, kind: str, text: str) -> Node:
    quiet = libraries.load("libfdt").QUIET_NOTFOUND
    node: Node = {}
    statement = tree.first_subnode(offset, quiet)
    while statement >= 0:
        start = int(tree.get_name(statement))
        try:
            if (child := tree.first_subnode(statement, quiet)) >= 0:
                name = tree.get_name(child)
                child_kind = name.partition("@")[0]
                if PARENTS[child_kind] != kind:
                    raise ValueError(f"{name} does not belong here")
                _close(name, _node(tree, child, child_kind, text), node)
            elif (at := tree.first_property_offset(statement, quiet)) >= 0:
                found = tree.get_property_by_offset(at)
                if found.name in PARENTS:
                    raise ValueError(f"{found.name} must be a node")
                if not found.name.endswith("-cells"):
                    # The name will be that of a file.
                    if not re.fullmatch(r"#?[\w,-]+", found.name):
                        raise ValueError(FOREIGN)
                    node[found.name] = _value(found.name, bytes(found),
                                              text[start:text.find(";", start)])
        except ValueError as error:
            raise _fault(text, start, error) from None
        statement = tree.next_subnode(statement, quiet)
    return node


def read(file: str) -> Node:
    try:
        known = "utf-8" if Path(file).parent == SHIPPED else None
        text, guess = encoding.decode(reader.read_bytes(file), known)
        text = BLANK.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"),
                         re.sub(r"\r\n?", "\n", text))
        node = _node(libraries.load("libfdt").FdtRo(_compile(_source(text))), 0, "", text)
    except Error as error:
        raise Error(f"{file}: {error}") from None
    if not node.get("lines") and not node.get("icons"):
        raise Error(f"{file} has neither lines nor icons")
    if guess and (doubtful := [each for each in re.findall(STRING, text) if not each.isascii()]):
        note(f"{file}: {', '.join(doubtful)}: read as {guess}; if that is wrong, save it as UTF-8")
    return node
