# SPDX-License-Identifier: GPL-2.0-only
"""The controllers, from their families' files in tools/chips, whose README explains each key."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from . import GlassError

Facts = dict[str, Any]

FOLDER = Path(__file__).resolve().parents[1] / "chips"


class Chip(NamedTuple):
    # A twin's has its own first, and then that of the chip which the driver knows.
    compatibles: tuple[str, ...]
    # "i2c", "spi" or "gpio"
    bus: str
    facts: Facts

    @property
    def name(self) -> str:
        return self.compatibles[0].partition(",")[2]

    @property
    def original(self) -> str:
        """The name by which the driver knows it."""
        return self.compatibles[-1].partition(",")[2]

    @property
    def key(self) -> str:
        """Its name, with the bus unless that is its first."""
        return self.name if self.bus == self.facts["buses"][0] else f"{self.name}-{self.bus}"

    @property
    def driver(self) -> str:
        return str(self.facts["driver"])

    @property
    def address(self) -> int | None:
        return int(self.facts["i2c"]["address"], 16) if self.bus == "i2c" else None

    @property
    def segs(self) -> dict[int, range]:
        """The SEG pins at each duty, from the lowest duty up."""
        return {int(duty): range(first, last + 1)
                for duty, (first, last) in self.facts["segs"].items()}

    @property
    def shared_seg(self) -> int | None:
        """The SEG whose pin is also VLCD, if there is one."""
        return self.facts.get("vlcd-seg")

    def choices(self, duty: int) -> dict[str, list[Any]]:
        """Return the values of each property, with its default first."""
        return {**self.facts["choices"], **self.facts.get("choices-at-duty", {}).get(str(duty), {})}


class Overlay(NamedTuple):
    # What it describes if it is given no parameter
    chip: Chip
    parameters: list[str]
    # By chip, the parameter that chooses it
    variants: dict[str, str]


def _merged(base: Facts, own: Facts) -> Facts:
    return base | {key: base.get(key, {}) | value if isinstance(value, dict) else value
                   for key, value in own.items()}


def _chips(family: Facts) -> Iterator[Chip]:
    for own in family["chips"].values():
        facts = _merged(family, own)
        for bus in facts["buses"]:
            yield Chip((own["compatible"],), bus, facts)
            for twin in own.get("twins", {}).values():
                yield Chip((twin["compatible"], own["compatible"]), bus, _merged(facts, twin))


def _overlays(chip: Chip) -> Iterator[tuple[str, Overlay]]:
    for name, own in chip.facts["overlays"].items():
        if (own["chip"], own["bus"]) == (chip.original, chip.bus):
            parameters = [each for facts in (chip.facts, own) for key in ("parameters", "help")
                          for each in facts.get(key, ())]
            yield (name if chip.name == chip.original else chip.key,
                   Overlay(chip, parameters, own.get("variants", {})))


ALL = dict(sorted((chip.key, chip) for path in FOLDER.glob("*.json")
                  for chip in _chips(json.loads(path.read_bytes()))))
# Those for segment glass
CHIPS = {key: chip for key, chip in ALL.items() if chip.facts["kind"] == "segments"}
NAMES = [key for key, chip in CHIPS.items() if key == chip.name]
OVERLAYS = dict(each for chip in ALL.values() for each in _overlays(chip))
VLCD_PINS = list(dict.fromkeys(use for chip in CHIPS.values()
                               for use in chip.facts["choices"].get("holtek,vlcd-pin", ())))


def on_bus(name: str, bus: str | None) -> Chip | None:
    return next((chip for chip in CHIPS.values() if (chip.name, chip.bus) == (name, bus)), None)


def having(fact: str) -> str:
    """Name the chips whose data has this key, but for twins, as in "A, B or C"."""
    *others, last = sorted({chip.original.upper() for chip in CHIPS.values() if fact in chip.facts})
    return f"{', '.join(others)} or {last}" if others else last


def plain_name(marking: str) -> str:
    """Return the key in CHIPS for what is printed on a package, or else that in lower case."""
    marking = marking.strip().lower()
    return next((chip.name for chip in ALL.values() if marking.startswith(chip.name) and
                 re.fullmatch(chip.facts.get("marking", ""), marking[len(chip.name):])), marking)


def in_alias(alias: str) -> str:
    """Return which of our chips a modalias or a compatible property names first."""
    vendors = sorted({chip.compatibles[0].partition(",")[0] + "," for chip in ALL.values()})
    names = "|".join(chip.name for chip in ALL.values())
    match = re.search(f"(?:{'|'.join(vendors)}|^i2c:|^spi:|^platform:)({names})(?![0-9a-z-])",
                      alias)
    return match[1] if match else ""


def choose_duty(chip: Chip, commons: int, wanted: int | None) -> int:
    """Unless one is wanted, take the lowest duty that has so many commons."""
    if wanted is None:
        return next((duty for duty in chip.segs if duty >= commons), max(chip.segs))
    if wanted not in chip.segs:
        raise GlassError(f"--duty: the {chip.name.upper()} has {', '.join(map(str, chip.segs))}")
    return wanted
