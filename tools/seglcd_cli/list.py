# SPDX-License-Identifier: GPL-2.0-only
"""List the segment displays, however they were made, and the saved ones."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import Any

from seglcd_glass.display import Display, labels
from seglcd_glass.glass import Glass
from seglcd_glass.node import to_glass
from seglcd_glass.sysfs import LocalSysfs

from . import printable, saved, wires
from .buses import Place, place_of

Entry = dict[str, Any]


def _glass(glass: Glass) -> Entry:
    return {"lines": [{"label": line.label or f"line{row}", "shows": line.likeness(),
                       "segments": line.kind} for row, line in enumerate(glass.lines)],
            "icons": [{"label": icon.label, "steps": len(icon.pixels)} for icon in glass.icons]}


def _where(bus: str | None, place: Place | None) -> Entry:
    if place and place.lines:
        return {"bus": bus and "gpio", "address": None, "gpios": str(place)}
    return {"bus": bus, "address": place and place.reg}


def _present(entry: str, label: str) -> Entry:
    display = Display(LocalSysfs(), entry)
    device = Path(display.path, "device").resolve()
    origin = ("attach" if display.configfs else
              "device tree" if (device / "of_node").exists() else "other")
    return {"name": label, "device": f"/dev/{entry}",
            "chip": (display.chip() or "").removesuffix("-spi"),
            **_where(device.parent.name, place_of(device)), "origin": origin,
            **_glass(display.glass)}


def _absent(display: saved.Saved) -> Entry:
    node = display.node
    place = (Place("gpio", 0, wires.of_node(node)) if node["bus"] == "gpio" else
             Place(node["bus"], node["reg"][0]))
    return {"name": display.name, "device": None, "chip": node["compatible"].partition(",")[2],
            **_where(display.find_bus(), place), "origin": "attach", **_glass(to_glass(node))}


def _row(entry: Entry) -> tuple[str, ...]:
    bus, reg = entry["bus"], entry["address"]
    place = "absent" if not bus else entry.get("gpios", bus) if reg is None else Place(bus, reg)
    glass = [line["shows"] for line in entry["lines"]]
    if entry["icons"]:
        glass.append("icons: " + " ".join(icon["label"] for icon in entry["icons"]))
    origin = f"{entry['origin']}, saved" if entry["saved"] else entry["origin"]
    row = (entry["name"], entry["device"] or "-", entry["chip"], str(place), origin,
           "  ".join(glass) or "none")
    return tuple(map(printable, row))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print a list of objects")


def run(args: argparse.Namespace) -> int:
    entries = [_present(*each) for each in labels(LocalSysfs()).items()]
    attached = {entry["name"] for entry in entries if entry["origin"] == "attach"}
    stored = {display.name: display for display in saved.load_all()}
    entries += [_absent(display) for name, display in stored.items() if name not in attached]
    for entry in entries:
        entry["saved"] = entry["origin"] == "attach" and entry["name"] in stored
    if args.json:
        print(json.dumps(entries, indent=2))
    elif not entries:
        print("There is no display; see seglcd attach and seglcd doctor.")
    else:
        rows = [("NAME", "DEVICE", "CHIP", "BUS", "FROM", "GLASS"), *map(_row, entries)]
        widths = [max(map(len, column)) for column in zip(*rows)]
        for row in rows:
            print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
