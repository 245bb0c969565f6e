# SPDX-License-Identifier: GPL-2.0-only
"""This machine's GPIO controllers, and which of their lines a user means. No line is touched."""

from __future__ import annotations

import fcntl
import os
import re
import struct
from pathlib import Path
from typing import NamedTuple

from .. import GlassError, note
from ..node import NODE_LABEL
from . import MAIN, Line, Lines, distinct

DEVICES, DEV = Path("/sys/bus/gpio/devices"), Path("/dev")
TREE = Path("/sys/firmware/devicetree/base")
# From linux/gpio.h
GET_CHIPINFO, CHIPINFO = 0x8044b401, struct.Struct("32s32sI")
V2_GET_LINEINFO, LINEINFO = 0xc100b405, struct.Struct("32s32sI4xQ176x")
LINE_FLAG_USED = 1
# The controller of a Raspberry Pi's header, whatever its number. attach.sh knows them too.
PI_LABELS = ("pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1")
PI_HEADER = range(28)


def _string(raw: bytes) -> str:
    return raw.partition(b"\0")[0].decode(errors="replace")


def _ask(name: str, request: int, layout: struct.Struct, *fields: bytes | int) -> bytes:
    with open(DEV / name, "rb", buffering=0) as device:
        return fcntl.ioctl(device, request, layout.pack(*fields))


class Info(NamedTuple):
    name: str
    # None if the line is free. A pin with another function has an empty one.
    consumer: str | None


class Controller(NamedTuple):
    # As in gpiochip0
    name: str
    # None if its device cannot be opened
    label: str | None
    num_lines: int

    def __str__(self) -> str:
        return f"{self.name} ({self.label or 'needs sudo to be read'})"

    def info(self, offset: int) -> Info:
        name, consumer, _, flags = LINEINFO.unpack(
            _ask(self.name, V2_GET_LINEINFO, LINEINFO, b"", b"", offset, 0))
        return Info(_string(name), _string(consumer) if flags & LINE_FLAG_USED else None)

    def tree_property(self, name: str) -> bytes:
        path = DEVICES / self.name / "of_node" / name
        return path.read_bytes() if path.exists() else b""


def _controller(name: str) -> Controller:
    try:
        _, label, num_lines = CHIPINFO.unpack(_ask(name, GET_CHIPINFO, CHIPINFO, b"", b"", 0))
    except OSError:
        return Controller(name, None, 0)
    return Controller(name, _string(label), num_lines)


def present() -> list[Controller]:
    names = [path.name for path in DEVICES.glob("gpiochip*")]
    return [_controller(name) for name in sorted(names, key=lambda name: (len(name), name))]


def labelled(label: str) -> Controller | None:
    return next((each for each in present() if each.label == label), None)


def _listing(known: list[Controller]) -> str:
    return "this machine has " + (", ".join(map(str, known)) or "no GPIO controller")


def _main(known: list[Controller]) -> Controller:
    found = [each for each in known if each.label in PI_LABELS] or known
    if len(found) != 1 or not found[0].label:
        advice = "say which controller, as in gpiochipN:8,11,10; " if len(found) > 1 else ""
        raise GlassError(f"--gpios: {advice}{_listing(known)}")
    return found[0]


def _by_name(name: str, known: list[Controller], elsewhere: bool) -> Line:
    found = [Line(each.name, offset) for each in known for offset in range(each.num_lines)
             if each.info(offset).name.lower() == name.lower()]
    if len(found) > 1:
        raise GlassError(f"--gpios: {name} is the name of {' and '.join(map(str, found))}; "
                         "give one of those")
    if found:
        return found[0]
    labels = [each.label for each in known]
    # Older kernels name some of a Pi's lines after their other function.
    if (pi := re.fullmatch("(?:gpio|bcm)([0-9]{1,2})", name, re.I)) and (
            elsewhere or set(labels) & set(PI_LABELS)):
        return Line(MAIN, int(pi[1]))
    # Rockchip's schematics count a bank's lines in four groups of eight.
    if (rockchip := re.fullmatch("(gpio[0-9])_?([a-d])([0-7])", name.lower())) and (
            elsewhere or rockchip[1] in labels):
        return Line(rockchip[1], 8 * "abcd".index(rockchip[2]) + int(rockchip[3]))
    raise GlassError(f"--gpios: no line is named {name!r}; give a controller and a number, as in "
                     f"gpiochipN:8; {_listing(known)}")


def _by_controller(wanted: str, known: list[Controller], elsewhere: bool) -> Controller | None:
    """Return None for a label that must be taken on trust."""
    # A Pi 5 keeps its header's earlier name as a link.
    name = os.path.basename(os.path.realpath(DEV / wanted))
    found = ([each for each in known if each.label == wanted] or
             [each for each in known if each.label and
              each.name in (name, f"gpiochip{wanted}")])
    if not found:
        if re.fullmatch("(gpiochip)?[0-9]+", wanted) or not elsewhere and all(
                each.label for each in known):
            advice = "; for another machine, give its label there" if elsewhere else ""
            raise GlassError(f"--gpios: cannot find the controller {wanted!r}; "
                             f"{_listing(known)}{advice}")
        return None
    if len(alike := [each.name for each in known if each.label == found[0].label]) > 1:
        raise GlassError(f"--gpios: {' and '.join(alike)} are both labelled {found[0].label!r}, "
                         "and the kernel can tell them apart only in a device tree")
    return found[0]


def _resolve(line: Line, known: list[Controller], elsewhere: bool) -> Line:
    if isinstance(line.offset, str):
        if not line.controller:
            return _resolve(_by_name(line.offset, known, elsewhere), known, elsewhere)
        within = _by_controller(line.controller, known, elsewhere)
        line = line._replace(offset=_by_name(line.offset, [within] if within else [], False).offset)
    if not line.controller:
        if elsewhere and not any(each.label in PI_LABELS for each in known):
            return line
        main = _main(known)
        if main.label in PI_LABELS and line.offset not in PI_HEADER and not elsewhere:
            raise GlassError(f"--gpios: the header has GPIO0 to GPIO27, so give those numbers, and "
                             f"not its pins'; a Compute Module's is {main.label}:{line.offset}")
        line = line._replace(controller=main.name)
    controller = _by_controller(line.controller, known, elsewhere)
    if not controller:
        return line
    if line.offset not in range(controller.num_lines):
        raise GlassError(f"--gpios: {controller} has the lines 0 to {controller.num_lines - 1}, "
                         f"and no {line.offset}")
    # What is printed on one Pi is to work on every model.
    return line._replace(
        controller=MAIN if elsewhere and controller.label in PI_LABELS else str(controller.label))


def resolve(lines: Lines, elsewhere: bool) -> Lines:
    """Return each line as a label and an offset.

    If they may be for use `elsewhere`, a label need not be known here, and MAIN is a Pi's header.
    """
    known = present()
    return distinct(tuple(_resolve(line, known, elsewhere) for line in lines))


def symbols(node: Path) -> list[str]:
    """Return the labels of a node of the running device tree."""
    return [symbol.name for symbol in sorted(TREE.glob("__symbols__/*"))
            if TREE / _string(symbol.read_bytes()).lstrip("/") == node]


def _symbol(label: str) -> str:
    """Return the device tree's label for the controller that the kernel labels so."""
    if label in PI_LABELS:
        return "gpio"
    if controller := labelled(label):
        if controller.tree_property("#gpio-cells") not in (b"", b"\0\0\0\2"):
            raise GlassError(f"{controller} does not number its lines in two cells, so write the "
                             "node by hand, around the fragment of seglcd-glass table --dtsi")
        if found := symbols((DEVICES / controller.name / "of_node").resolve()):
            return found[0]
    if not re.fullmatch(NODE_LABEL, label, re.ASCII):
        raise GlassError(f"--gpios: the device tree has no label for {label!r} here; put the label "
                         "of its node in its place, as in gpio1:5")
    note(f"{label} is taken for the label of the controller's node in the device tree")
    return label


def in_tree(lines: Lines, main: str | None) -> Lines:
    """Return resolved lines by the labels of their controllers' nodes. `main` is that of MAIN."""
    if main and main.startswith("/"):
        raise GlassError(f"{main}: a GPIO controller goes by its label, and not by its path")
    labels = dict.fromkeys(line.controller for line in lines)
    if main and len(labels) == 1:
        names = dict.fromkeys(labels, main)
    else:
        names = {label: _symbol(label) if label else main or "gpio" for label in labels}
    return distinct(tuple(Line(names[line.controller], line.offset) for line in lines))
