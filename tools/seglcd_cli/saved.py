# SPDX-License-Identifier: GPL-2.0-only
"""Displays that come back at boot, and how their adapters are known under another number."""

from __future__ import annotations

import json
import os
import re
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, NamedTuple

from seglcd_glass.node import FLAGS, LINES, STRINGS, Node, to_glass

from . import Error, buses, note, wires

FOLDER = Path("/etc/seglcd")
VERSION = 1
# What the kernel counts up as devices come: buses, their clients, and HID and platform devices.
COUNTED = re.compile(r"(?<=\bi2c-)\d+|(?<=/spi)\d+(?=$|[/.])|(?<=/)\d+(?=-00[0-7][0-9a-f]\b)|"
                     r"(?<=hidraw)\d+|(?<=bus )\d+ device \d+|(?<=:[0-9A-F]{4}\.)[0-9A-F]{4,}|"
                     r"\d+(?=\.auto\b)|(?<=/usb)\d+|(?<=/)\d+(?=-[1-9][\d.]*(?:[:/]|$))")


class Adapter(NamedTuple):
    # What it is. Off USB that includes where it is, since a board has many alike.
    identity: str
    path: str


def adapter(bus: str) -> Adapter:
    if bus == "gpio":
        # The lines name their controllers.
        return Adapter(bus, "")
    path = buses.folder(bus).resolve()
    identity = place = COUNTED.sub("*", str(path))
    if usb := next((folder for folder in path.parents if (folder / "idVendor").exists()), None):
        below = COUNTED.sub("*", "/" + str(path.relative_to(usb))).partition(":")[2]
        identity = ":".join(["usb", *(buses.attribute(usb, name)
                                      for name in ("idVendor", "idProduct", "serial")), below])
    return Adapter(f"{identity} {COUNTED.sub('*', buses.title(bus))}".strip(), place)


class Saved(NamedTuple):
    name: str
    adapter: Adapter
    node: Node

    def find_bus(self) -> str | None:
        """Of adapters that are alike, take the one in its port, or else one that is no other's."""
        if self.node["bus"] == "gpio":
            return "gpio" if wires.are_present(wires.of_node(self.node)) else None
        alike = {bus: found for bus in buses.present()
                 if (found := adapter(bus)).identity == self.adapter.identity}
        exact = [bus for bus in alike if alike[bus] == self.adapter]
        if exact:
            return self.node["bus"] if self.node["bus"] in exact else exact[0]
        others = {other.adapter for other in load_all(quiet=True)}
        free = [bus for bus in alike if alike[bus] not in others]
        return free[0] if len(free) == 1 else None


def path_of(name: str) -> Path:
    return FOLDER / f"{name}.json"


def is_complete(node: Node) -> bool:
    """Return whether a description says what the chip is, and where."""
    if node.get("bus") == "gpio":
        return "compatible" in node and all(
            re.fullmatch(".+ [0-9]{1,5}", node.get(name, "")) for name in LINES)
    return {"bus", "compatible", "reg"} <= set(node)


def _well_formed(node: Node) -> bool:
    return all(re.fullmatch(r"[\w,@-]+", name) and value != [] and (
        isinstance(value, str) if name in STRINGS else
        _well_formed(value) if isinstance(value, dict) and name != "reg" else
        name in FLAGS or all(isinstance(cell, int) for cell in value))
        for name, value in node.items())


def load(name: str) -> Saved:
    path = path_of(name)
    try:
        content = json.loads(path.read_bytes())
        if content["version"] != VERSION:
            raise Error(f"{path} is of version {content['version']}; this seglcd reads {VERSION}")
        node = content["display"] | {"label": name}
        if not (_well_formed(node) and is_complete(node)):
            raise ValueError
        to_glass(node)
        return Saved(name, Adapter(**content["adapter"]), node)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Error(f"{path} is damaged; save the display again, or detach it") from None


def load_all(quiet: bool = False) -> list[Saved]:
    """One damaged file does not cost the others."""
    found = []
    for path in sorted(FOLDER.glob("*.json")):
        try:
            found.append(load(path.stem))
        except (Error, OSError) as error:
            if not quiet:
                note(str(error))
    return found


@contextmanager
def saving(node: Node) -> Iterator[None]:
    """Save if the block succeeds. A full or read-only disk shows before it starts."""
    content = {"version": VERSION, "adapter": adapter(node["bus"])._asdict(), "display": node}
    text = re.sub(r"\[[\s\d,]*\]", lambda cells: " ".join(cells[0].split()),
                  json.dumps(content, indent=1))
    FOLDER.mkdir(exist_ok=True)
    draft = FOLDER / f".{node['label']}.draft"
    try:
        with draft.open("w") as file:
            file.write(text + "\n")
            file.flush()
            os.fsync(file.fileno())
        yield
        draft.replace(path_of(node["label"]))
        os.sync()
    finally:
        if draft.exists():
            draft.unlink()
