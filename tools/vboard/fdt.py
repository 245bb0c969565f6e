# SPDX-License-Identifier: GPL-2.0-only
"""Compiled device trees as Python objects."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import host

MAGIC = 0xd00dfeed
BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


def cells(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def string(text: str) -> bytes:
    return text.encode() + b"\0"


@dataclass
class Node:
    name: str
    properties: dict[str, bytes] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list)

    def get(self, path: str) -> "Node | None":
        first, _, rest = path.strip("/").partition("/")
        if not first:
            return self
        return next((child.get(rest) for child in self.children if child.name == first), None)

    def __getitem__(self, path: str) -> "Node":
        if node := self.get(path):
            return node
        raise KeyError(path)

    def walk(self, path: str = "") -> Iterator[tuple[str, "Node"]]:
        """Yield this node and all below it, each with its path."""
        yield path or "/", self
        for child in self.children:
            yield from child.walk(f"{path}/{child.name}")

    def numbers(self, name: str) -> list[int]:
        return [value for value, in struct.iter_unpack(">I", self.properties[name])]

    def text(self, name: str) -> str:
        return self.properties[name].removesuffix(b"\0").decode()

    def by_phandle(self, phandle: int) -> "Node | None":
        return next((node for _, node in self.walk()
                     if node.properties.get("phandle") == cells(phandle)), None)

    def source(self) -> str:
        body = [f"{name} = [{value.hex(' ')}];" if value else f"{name};"
                for name, value in self.properties.items()]
        body += [child.source() for child in self.children]
        return "\n".join([f"{self.name or '/'} {{", *body, "};"])

    def save(self, path: Path) -> Path:
        host.run("dtc", "-q", "-O", "dtb", "-o", path, stdin="/dts-v1/;\n" + self.source())
        return path


def read(path: Path) -> Node:
    blob = path.read_bytes()
    magic, _, at, names = struct.unpack_from(">4I", blob)
    if magic != MAGIC:
        raise ValueError(f"{path} is no compiled device tree")

    def text(start: int) -> str:
        return blob[start:blob.index(0, start)].decode()

    stack = [Node("")]
    while (token := struct.unpack_from(">I", blob, at)[0]) != END:
        at += 4
        if token == BEGIN_NODE:
            stack.append(Node(text(at)))
            stack[-2].children.append(stack[-1])
            at += len(stack[-1].name) + 1
        elif token == END_NODE:
            stack.pop()
        elif token == PROPERTY:
            size, name = struct.unpack_from(">2I", blob, at)
            stack[-1].properties[text(names + name)] = blob[at + 8:at + 8 + size]
            at += 8 + size
        at += -at % 4
    return stack[0].children[0]
