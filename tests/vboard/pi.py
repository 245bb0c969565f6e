# SPDX-License-Identifier: GPL-2.0-only
"""A model of what a Raspberry Pi's firmware does with a dtoverlay= line, and its command dtoverlay.

Debian has no program that applies parameters. This follows dtmerge/ of
raspberrypi/utils in the forms that our overlays use, and raises ValueError at any other.
"""

import functools
import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from . import cache, fdt, host
from .fdt import Node
from .kernels import Kernel

BOARDS = {"pi3": "bcm2837-rpi-3-b.dtb", "pi4": "bcm2711-rpi-4-b.dtb"}
TRUTH = {"y": 1, "yes": 1, "on": 1, "true": 1, "n": 0, "no": 0, "off": 0, "false": 0}
FORM = re.compile(r"(?P<name>[^.;:#?!\[{=]+)(?::(?P<offset>\d+)|(?P<flag>\?))?"
                  r"(?:=(?P<literal>.+)|\{(?P<table>.+)\})?")


class Target(NamedTuple):
    """One effect of a parameter: on a node's property, or with no node on fragments."""

    node: Node | None
    text: str


@functools.cache
def overlays() -> Path:
    """Return a folder of the compiled overlays."""
    script = cache.ROOT / "packaging/build-overlays"
    sources = [path for folder in ("dts", "packaging", "tools/chips")
               for path in sorted((cache.ROOT / folder).rglob("*")) if path.is_file()]
    state = cache.digest(*(path.read_bytes() for path in sources))
    return cache.entry(f"overlays/{state}", lambda folder: host.run(script, folder))


def mainline(kernel: Kernel, name: str) -> Node:
    """Return Debian's tree of a board, untouched."""
    assert kernel.root, "only the headers of this kernel were fetched"
    return fdt.read(next(kernel.root.rglob(BOARDS[name])))


def board(kernel: Kernel, name: str) -> Node:
    """Return Debian's tree of a board, with the names that Raspberry Pi OS has besides."""
    tree = mainline(kernel, name)
    symbols, aliases = tree["__symbols__"].properties, tree["aliases"].properties
    symbols |= {"i2c_arm": symbols["i2c1"], "spi0": symbols["spi"]}
    aliases |= {label: path for label, path in symbols.items()
                if re.fullmatch(r"(i2c|spi)\d", label)}
    spi = tree["__symbols__"].text("spi")
    for select in (0, 1):
        tree[spi].children.append(Node(f"spidev@{select}", {
            "compatible": fdt.string("spidev"), "reg": fdt.cells(select),
            "phandle": fdt.cells(_last_phandle(tree) + 1)}))
        symbols[f"spidev{select}"] = fdt.string(f"{spi}/spidev@{select}")
    return tree


def _last_phandle(tree: Node) -> int:
    return max(node.numbers("phandle")[0] for _, node in tree.walk()
               if "phandle" in node.properties)


def _patch(node: Node, name: str, offset: int, value: int) -> None:
    old = node.properties.get(name, b"").ljust(offset + 4, b"\0")
    node.properties[name] = old[:offset] + fdt.cells(value) + old[offset + 4:]


def _child(node: Node, name: str) -> Node | None:
    """As in libfdt, a name without a unit address matches the first node that has one."""
    return next((child for child in node.children
                 if name in (child.name, child.name.partition("@")[0])), None)


def _find(tree: Node, path: str) -> Node:
    """`path` may be an alias."""
    if not path.startswith("/"):
        if path not in tree["aliases"].properties:
            raise ValueError(f"cannot find the alias {path}")
        path = tree["aliases"].text(path)
    for name in filter(None, path.split("/")):
        if not (child := _child(tree, name)):
            raise ValueError(f"cannot find {path}")
        tree = child
    return tree


def _link(base: Node, overlay: Node) -> None:
    """Resolve the board's labels, even in dormant fragments; move own phandles above its."""
    outer, symbols = (overlay.get("__fixups__") or Node("")), base.get("__symbols__")
    for label in outer.properties:
        if not symbols or label not in symbols.properties:
            raise ValueError(f"cannot find the symbol {label}")
        node = _find(base, symbols.text(label))
        if "phandle" not in node.properties:
            _patch(node, "phandle", 0, _last_phandle(base) + 1)
        for place in outer.text(label).split("\0"):
            path, name, at = place.split(":")
            _patch(_find(overlay, path), name, int(at), *node.numbers("phandle"))
    shift = _last_phandle(base)
    for _, node in overlay.walk():
        if "phandle" in node.properties:
            _patch(node, "phandle", 0, node.numbers("phandle")[0] + shift)
    for path, fixups in (overlay.get("__local_fixups__") or Node("")).walk():
        for name in fixups.properties:
            node = _find(overlay, path)
            for offset in fixups.numbers(name):
                old = int.from_bytes(node.properties[name][offset:offset + 4], "big")
                _patch(node, name, offset, old + shift)
    _drop(overlay, "__fixups__", "__local_fixups__")


def _drop(node: Node, *names: str) -> None:
    node.children = [child for child in node.children if child.name not in names]


def _path(overlay: Node, node: Node) -> str:
    return next(path for path, each in overlay.walk() if each is node)


def _edit_fixups(overlay: Node, pattern: str, replacement: str) -> None:
    """References to the board's labels that are still open are listed as PATH:NAME:OFFSET."""
    if fixups := overlay.get("__fixups__"):
        edited = {label: re.sub(pattern, replacement, places.decode()).encode()
                  for label, places in fixups.properties.items()}
        fixups.properties = {label: places for label, places in edited.items() if places}


def _rename(overlay: Node, node: Node, name: str) -> None:
    if overlay.get("__fixups__") or overlay.get("__local_fixups__"):
        path = _path(overlay, node)
        _edit_fixups(overlay, f"{path}(?=[:/])", f"{path.rpartition('/')[0]}/{name}")
        with suppress(ValueError):
            _find(overlay, f"/__local_fixups__{path}").name = name
    node.name = name


def targets(overlay: Node, parameter: str) -> Iterator[Target]:
    data = overlay["__overrides__"].properties[parameter]
    while data:
        phandle = int.from_bytes(data[:4], "big")
        text, _, data = data[4:].partition(b"\0")
        if re.search(rb":\d+=$", text):
            # The literal is the next cell.
            text, data = text + b"%d" % int.from_bytes(data[:4], "big"), data[4:]
        node = overlay.by_phandle(phandle)
        if phandle and not node:
            raise ValueError(f"{parameter} points outside the overlay")
        yield Target(node, text.decode())


def _number(value: str) -> int:
    return TRUTH[value] if value in TRUTH else int(value, 0)


def _switch_fragments(overlay: Node, text: str, value: str) -> None:
    if not re.fullmatch(r"([-+=!]\d+)+", text):
        raise ValueError(f"cannot read {text}")
    # Even + and - refuse a value that is no number.
    on = bool(_number(value))
    for sign, number in re.findall(r"(\D)(\d+)", text):
        active = {"+": True, "-": False, "=": on, "!": not on}[sign]
        states = "__dormant__", "__overlay__"
        if body := _child(overlay[f"fragment@{number}"], states[not active]):
            _rename(overlay, body, states[active])


def _assign(overlay: Node, node: Node, text: str, value: str) -> None:
    if not (form := FORM.fullmatch(text)):
        raise ValueError(f"cannot read {text}")
    name, value = form["name"], form["literal"] or value
    if form["table"]:
        table = dict(re.findall(r"([^=,]*)=('[^']*'|[^,]*),?", form["table"]))
        if value not in table and "" not in table:
            raise ValueError(f"{text} has no {value}")
        value = table[value if value in table else ""].strip("'")

    if form["flag"] and _number(value):
        node.properties[name] = b""
    elif form["flag"]:
        node.properties.pop(name, None)
        _edit_fixups(overlay, f"{_path(overlay, node)}:{name}:0\0", "")
    elif form["offset"]:
        # "reg" renames the node, and is never created.
        if name != "reg" or name in node.properties:
            _patch(node, name, int(form["offset"]), _number(value))
        if name == "reg":
            _rename(overlay, node, re.sub("@.*", f"@{_number(value):x}", node.name))
    elif name == "name":
        _rename(overlay, node, value)
    elif name == "status":
        node.properties[name] = fdt.string("okay" if _number(value) else "disabled")
    else:
        node.properties[name] = fdt.string(value)


def _merge(into: Node, body: Node, top: bool = True, in_front: bool = False) -> None:
    """libfdt puts each new node in front, which matters only to a running kernel."""
    into.properties |= {name: value for name, value in body.properties.items()
                        if not (top and name == "phandle")}
    for child in body.children:
        if not (same := _child(into, child.name)):
            into.children.insert(0 if in_front else len(into.children), same := Node(child.name))
        _merge(same, child, False, in_front)


def _destination(tree: Node, fragment: Node) -> Node | None:
    if "target-path" in fragment.properties:
        return _find(tree, fragment.text("target-path"))
    return tree.by_phandle(fragment.numbers("target")[0])


def _awake(overlay: Node) -> Iterator[tuple[Node, Node]]:
    for fragment in overlay.children:
        if fragment.name.startswith("fragment@") and (body := _child(fragment, "__overlay__")):
            yield fragment, body


def _move_fixups(overlay: Node, body: Node, into: Node) -> None:
    """Of the references to the board, only those of the body itself move, not its children's."""
    old, new = _path(overlay, body), _path(overlay, into)
    _edit_fixups(overlay, f"{old}:", f"{new}:")
    if local := overlay.get(f"__local_fixups__{old}"):
        for name in new.split("/")[:0:-1]:
            local = Node("", {}, [Node(name, local.properties, local.children)])
        _merge(overlay["__local_fixups__"], local)


def _configure(overlay: Node, parameters: list[str], running: bool = False) -> None:
    """Apply the parameters, and then the fragments that aim at the overlay itself."""
    _drop(overlay, "__symbols__")
    for parameter in parameters:
        key, _, value = parameter.partition("=")
        for node, text in targets(overlay, key):
            if node:
                _assign(overlay, node, text, value or "true")
            else:
                _switch_fragments(overlay, text, value or "true")
    for fragment, body in _awake(overlay):
        if "target-path" not in fragment.properties and (own := _destination(overlay, fragment)):
            if running:
                _move_fixups(overlay, body, own)
            _merge(own, body, in_front=running)
            _rename(overlay, body, "__dormant__")


def apply(base: Node, line: str, folder: Path | None = None) -> Node:
    """Return the tree after "dtoverlay=<line>", such as "ht9b92,i2c0,label=front"."""
    name, *parameters = line.split(",")
    tree, overlay = deepcopy(base), fdt.read((folder or overlays()) / f"{name}.dtbo")
    _link(tree, overlay)
    _configure(overlay, parameters)
    for fragment, body in _awake(overlay):
        if not (destination := _destination(tree, fragment)):
            raise ValueError(f"{fragment.name} has no target")
        _merge(destination, body)
    return tree


def for_kernel(line: str, folder: Path | None = None) -> bytes:
    """Return what "sudo dtoverlay <line>" hands to the running kernel."""
    name, *parameters = line.split(",")
    overlay = fdt.read((folder or overlays()) / f"{name}.dtbo")
    _configure(overlay, parameters, running=True)
    return overlay.blob()


def displays(tree: Node) -> dict[str, Node]:
    """Return the nodes of our chips by their paths."""
    return {path: node for path, node in tree.walk()
            if re.search(b"holtek,|rohm,bu9796", node.properties.get("compatible", b""))}


def display(tree: Node) -> tuple[str, Node]:
    """Return the path and the node of the one chip of ours in a tree."""
    found, = displays(tree).items()
    return found


def dtb(kernel: Kernel, name: str) -> Path:
    """Return a file that holds board()."""
    def write(folder: Path) -> None:
        board(kernel, name).save(folder / BOARDS[name])

    state = cache.digest(kernel.release, name, Path(__file__).read_bytes())
    return cache.entry(f"overlays/board-{state}", write) / BOARDS[name]
