# SPDX-License-Identifier: GPL-2.0-only
"""Compiled device trees as Python objects."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import host

try:
    import libfdt
except ImportError:
    # Called directly, pytest imports this file before anything is installed.
    host.install(*host.group("board"))
    import libfdt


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

    def blob(self) -> bytes:
        """Unlike dtc, this takes two children of one name."""
        def write(node: Node) -> None:
            with writer.add_node(node.name):
                for name, value in node.properties.items():
                    writer.property(name, value)
                for child in node.children:
                    write(child)

        writer = libfdt.FdtSw(1 << 17)
        writer.finish_reservemap()
        write(self)
        tree = writer.as_fdt()
        tree.pack()
        return bytes(tree.as_bytearray())

    def save(self, path: Path) -> Path:
        host.run("dtc", "-q", "-O", "dtb", "-o", path, stdin="/dts-v1/;\n" + self.source())
        return path


def read(path: Path) -> Node:
    tree = libfdt.FdtRo(path.read_bytes())

    def offsets(at: int, first: Callable[..., int], step: Callable[..., int]) -> Iterator[int]:
        at = first(at, libfdt.QUIET_NOTFOUND)
        while at >= 0:
            yield at
            at = step(at, libfdt.QUIET_NOTFOUND)

    def node(at: int) -> Node:
        properties = map(tree.get_property_by_offset,
                         offsets(at, tree.first_property_offset, tree.next_property_offset))
        return Node(tree.get_name(at), {each.name: bytes(each) for each in properties},
                    list(map(node, offsets(at, tree.first_subnode, tree.next_subnode))))

    return node(0)
