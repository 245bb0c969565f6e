# SPDX-License-Identifier: GPL-2.0-only
"""A display as the driver reads it, whether from a device tree or from configfs.

A node maps the name of a property to a string, a list of numbers or True, and that of a
child to a node. A numbered child has its reg in its name alone, as in "digit@a".
"""

from __future__ import annotations

from typing import Any, Iterable

from .glass import ABSENT, CORNERS, SEGMENTS, Digit, Glass, Icon, Line, Pixel

Node = dict[str, Any]

# Patterns, for re.ASCII: a display's label, and the label of a node in device tree source
DISPLAY_LABEL = r"\w[\w.-]{0,29}"
NODE_LABEL = r"[A-Za-z_]\w*"
LABEL_OR_PATH = rf"{NODE_LABEL}|(/[\w,.+@-]+)+"

PIXELS = ("segments", "corners", "dot", "colon")
# In configfs, a GPIO controller's label and an offset
LINES = ("cs-line", "wr-line", "data-line")
# Any other property holds numbers.
STRINGS = {"align", "bus", "compatible", "default-message", "default-state", "function", "label",
           "holtek,drive-current", "holtek,vlcd-pin", "holtek,waveform", "linux,default-trigger",
           "status", *LINES}
FLAGS = {"autorepeat", "backlight", "holtek,direct-keys", "holtek,key-diodes", "pointer",
         "retain-state-shutdown", "spi-3wire"}


def children(node: Node) -> dict[str, Node]:
    return {name: value for name, value in node.items() if isinstance(value, dict)}


def properties(node: Node) -> Node:
    return {name: value for name, value in node.items() if not isinstance(value, dict)}


def reg_of(name: str) -> int:
    return int(name.partition("@")[2], 16)


def pixels(node: Node, name: str) -> list[Pixel]:
    cells = node.get(name, [])
    return list(map(Pixel, cells[::2], cells[1::2]))


def numbered(kind: str, nodes: Iterable[Node]) -> Node:
    """Number the nodes, and drop their empty properties."""
    return {f"{kind}@{index:x}": {name: value for name, value in node.items() if value}
            for index, node in enumerate(nodes)}


def _cells(pixels: Iterable[Pixel]) -> list[int]:
    return [cell for pixel in pixels for cell in pixel]


def _digit_node(digit: Digit, kind: int) -> Node:
    return {"segments": _cells(digit.segments.get(name, ABSENT) for name in SEGMENTS[kind]),
            "corners": _cells(digit.corners.get(name, ABSENT) for name in CORNERS if digit.corners),
            "dot": _cells(digit.dot), "colon": _cells(digit.colon)}


def from_glass(glass: Glass) -> Node:
    lines = numbered("line", (
        {"label": line.label, **numbered("digit", (_digit_node(digit, line.kind)
                                                   for digit in line.digits))}
        for line in glass.lines))
    icons = numbered("icon", (
        {"label": icon.label, "segments": _cells(icon.pixels), "pointer": icon.pointer}
        for icon in glass.icons))
    return {name: nodes for name, nodes in (("lines", lines), ("icons", icons)) if nodes}


def _in_order(node: Node) -> list[tuple[str, Node]]:
    return sorted(children(node).items(), key=lambda child: reg_of(child[0]))


def _present(node: Node, name: str) -> list[Pixel]:
    return [pixel for pixel in pixels(node, name) if pixel != ABSENT]


def _named(names: Iterable[str], pixels: list[Pixel]) -> dict[str, Pixel]:
    return {name: pixel for name, pixel in zip(names, pixels) if pixel != ABSENT}


def _line(node: Node) -> Line:
    line = Line(node.get("label", ""), 7, [])
    for _, digit in _in_order(node):
        segments = pixels(digit, "segments")
        line.kind = len(segments)
        line.digits.append(Digit(_named(SEGMENTS[line.kind], segments), _present(digit, "dot"),
                                 _present(digit, "colon"),
                                 _named(CORNERS, pixels(digit, "corners"))))
    return line


def to_glass(node: Node) -> Glass:
    """Each digit must have 7, 14 or 16 segments."""
    return Glass([_line(line) for _, line in _in_order(node.get("lines", {}))],
                 [Icon(icon.get("label") or name, _present(icon, "segments"), "pointer" in icon)
                  for name, icon in _in_order(node.get("icons", {}))])
