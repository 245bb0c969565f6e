# SPDX-License-Identifier: GPL-2.0-only
"""Write a display as device tree source."""

from __future__ import annotations

from . import note
from .chips import Chip
from .glass import Pixel
from .gpio import ROLES, Lines, controllers
from .node import PIXELS, Node, children, pixels, properties, reg_of, to_glass

CELLS = ["#address-cells = <1>;", "#size-cells = <0>;"]
# Where a long list of segments breaks: the outline, the bar, the inner ones.
BREAKS = {14: [0, 6, 8], 16: [0, 4, 8, 10]}
HEXADECIMAL = ("reg", "linux,keymap")
SPI_MODES = ((), ("spi-cpha;",), ("spi-cpol;",), ("spi-cpol;", "spi-cpha;"))
PI_SPI0 = range(7, 12)
PI_HDMI = ("i2c2", "/soc/i2c@7e805000")


def _block(name: str, lines: list[str], blocks: list[list[str]]) -> list[str]:
    body = list(lines)
    for block in blocks:
        body += ["", *block] if body else block
    return [f"{name} {{", *(line and "\t" + line for line in body), "};"]


def _pairs(name: str, pairs: list[Pixel], breaks: list[int] | None) -> list[str]:
    breaks = breaks or list(range(0, len(pairs), 7))
    rows = [", ".join(f"<{seg} {com}>" for seg, com in pairs[start:stop])
            for start, stop in zip(breaks, breaks[1:] + [len(pairs)])]
    return (f"{name} = " + ",\n\t   ".join(rows) + ";").split("\n")


def _quoted(text: str) -> str:
    return '"' + "".join(f"\\x{ord(char):02x}" if char in '"\\' or char < " " else char
                         for char in text) + '"'


def _properties(node: Node, is_digit: bool = False) -> list[str]:
    lines = []
    for name, value in properties(node).items():
        if name in PIXELS:
            pairs = pixels(node, name)
            lines += _pairs(name, pairs, BREAKS.get(len(pairs)) if is_digit else None)
        elif isinstance(value, str):
            lines.append(f"{name} = {_quoted(value)};")
        elif isinstance(value, tuple):
            lines.append(f"{name} = {', '.join(map(_quoted, value))};")
        elif value is True:
            lines.append(f"{name};")
        else:
            cells = " ".join(hex(cell) if name in HEXADECIMAL else str(cell) for cell in value)
            lines.append(f"{name} = <{cells}>;")
    return lines


def _children(node: Node) -> list[list[str]]:
    blocks = []
    for name, child in children(node).items():
        lines = [f"reg = <{reg_of(name)}>;"] if "@" in name else []
        lines += _properties(child, name.startswith("digit"))
        if children(child):
            lines += CELLS
        blocks.append(_block(name, lines, _children(child)))
    return blocks


def _file(node: Node, usage: list[str], sections: list[list[str]]) -> str:
    summary = [f"Line {row}, {line.kind} segments: {line.likeness()}"
               for row, line in enumerate(to_glass(node).lines)]
    texts = [*usage, "", *summary] if summary else usage
    comment = ["/*", *(f" * {text}".rstrip() for text in texts), " */"]
    return "\n\n".join("\n".join(section) for section in [comment, *sections]) + "\n"


def fragment(glass: Node, chip: Chip, duty: int) -> str:
    usage = ["Written by seglcd-glass. Include this file inside the controller's node,",
             "after its properties."]
    if len(chip.segs) > 1:
        usage[-1] += f" The node needs holtek,duty = <{duty}>."
    return _file(glass, usage, [*filter(None, [_properties(glass)]), *_children(glass)])


def controller(chip: Chip, reg: int, label: str | None, duty: int | None) -> Node:
    """Return the properties with which a controller's node starts."""
    node: Node = {"compatible": chip.compatibles[-1]}
    if chip.bus != "gpio":
        node["reg"] = [reg]
    if chip.bus == "spi":
        node["spi-max-frequency"] = [1000000]
    if label:
        node["label"] = label
    if duty and len(chip.segs) > 1:
        node["holtek,duty"] = [duty]
    return node


def _link_parts(node: Node) -> list[list[str]]:
    """Put phandles where configfs has a voltage or a flag, and return the supplies' nodes."""
    label = node.get("label", "")
    prefix = "lcd_" + "".join(char if char.isalnum() else "_" for char in label)
    supplies = []
    for pin in "vdd", "vlcd":
        if voltage := node.pop(f"{pin}-microvolt", None):
            name = f"{prefix}_{pin}"
            node[f"{pin}-supply"] = [f"&{name}"]
            # The labels a-b and a_b must not come to share a node.
            supplies.append(_block(f"{name}: regulator-lcd-{label}-{pin}", _properties({
                "compatible": "regulator-fixed", "regulator-name": pin,
                "regulator-min-microvolt": voltage, "regulator-max-microvolt": voltage,
                "regulator-always-on": True}), []))
    for name, led in children(node.get("leds", {})).items():
        if led.pop("backlight", None):
            node["backlight"] = [f"&{prefix}_backlight"]
            node["leds"][f"{prefix}_backlight: {name}"] = node["leds"].pop(name)
    return supplies


def _reference(target: str) -> str:
    return f"&{{{target}}}" if target.startswith("/") else f"&{target}"


def _on_bus(node: Node, chip: Chip, bus: str | None) -> list[list[str]]:
    on_spi = chip.bus == "spi"
    bus = bus or ("spi0" if on_spi else "i2c1")
    if bus in PI_HDMI:
        note(f"on a Raspberry Pi Zero, 1, 2 or 3, {bus} is the HDMI connector's bus; the header's "
             "is i2c1")
    sections = []
    lines = _properties(node)
    reg, = node["reg"]
    if on_spi:
        lines[3:3] = SPI_MODES[chip.facts["spi"]["mode"]]
        spidev = _block(f"spidev@{reg:x}", [f"reg = <{reg}>;", 'status = "disabled";'], [])
        sections.append(["/* It would take the chip select, if the board has it. */",
                         *_block(_reference(bus), CELLS, [spidev])])
    return [*sections, _block(_reference(bus), [*CELLS, 'status = "okay";'],
                              [_block(f"lcd@{reg:x}", lines, _children(node))])]


def _meets_spi0(gpios: Lines) -> bool:
    """A running tree with the label gpio and no spi0 is mainline's, where that bus is off."""
    known = {symbol.name for symbol in controllers.TREE.glob("__symbols__/*")}
    return ("spi0" in known or "gpio" not in known) and any(
        label == "gpio" and offset in PI_SPI0 for label, offset in gpios)


def _on_gpios(node: Node, gpios: Lines) -> list[str]:
    lines = _properties(node)
    lines[1:1] = [f"{role}-gpios = <&{label} {offset} " +
                  ("1>;\t/* active low */" if role == "cs" else "0>;")
                  for role, (label, offset) in zip(ROLES, gpios)]
    # Named after CS, so that the overlays of two displays do not merge
    name = f"lcd-{gpios[0].controller}-{gpios[0].offset}".replace("_", "-")
    return _block(name, lines, _children(node))


def overlay(node: Node, chip: Chip, bus: str | None, gpios: Lines = ()) -> str:
    """`node` is the controller's, and is changed. `bus` is a label, a path, or None."""
    node["compatible"] = chip.compatibles
    in_root = _link_parts(node)
    if gpios:
        in_root.append(_on_gpios(node, gpios))
    sections = [["/dts-v1/;", "/plugin/;"]]
    # A running kernel probes in this order.
    if gpios and _meets_spi0(gpios):
        sections.append(["/* It would take these pins. */",
                         *_block("&spi0", ['status = "disabled";'], [])])
    if in_root:
        sections.append(_block("&{/}", [], in_root))
    if not gpios:
        sections += _on_bus(node, chip, bus)
    return _file(node, ["Written by seglcd-glass. On a Raspberry Pi:",
                        "  dtc -@ -o my-glass.dtbo my-glass.dts",
                        "  sudo cp my-glass.dtbo /boot/firmware/overlays/",
                        "and put dtoverlay=my-glass in config.txt."], sections)
