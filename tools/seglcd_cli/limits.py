# SPDX-License-Identifier: GPL-2.0-only
"""The settings that a driver takes. An overlay or a script is printed with no driver to ask."""

from __future__ import annotations

from typing import Any

from seglcd_glass.chips import CHIPS, Chip
from seglcd_glass.node import Node

VOP, VOP_MAX, REFRESH = "holtek,vop-microvolt", "holtek,vop-max-microvolt", "holtek,refresh-ms"
MIN_REFRESH_MS, DEFAULT_REFRESH_MS = 100, 5000
# The properties of which some chip has a choice
CHOSEN = sorted({name for chip in CHIPS.values() for name in chip.facts["choices"]})


def scalar(value: str | list[int]) -> str | int:
    return value if isinstance(value, str) else value[0]


def duty(chip: Chip, node: Node) -> int:
    return int(node.get("holtek,duty", [chip.facts["duty"]])[0])


def _full_voltage(chip: Chip, node: Node) -> int | None:
    """Return the most microvolts that the glass can get, or None if the supply is unknown."""
    def at(pin: str) -> int:
        return int(node.get(f"{pin}-microvolt", [0])[0])

    voltage = chip.facts["voltage"]
    if not (supply := next(filter(None, map(at, voltage["supplies"])), None)):
        return None
    return supply - at(voltage["low-rail"]) if "low-rail" in voltage else supply


def choices(chip: Chip, node: Node) -> dict[str, list[Any]]:
    """Return the values that each setting can have here, with its default first."""
    own = chip.choices(duty(chip, node))
    found = {name: own.get(name, []) for name in CHOSEN}
    if (full := _full_voltage(chip, node)) is not None:
        for name, needs in chip.facts["voltage"].get("choices-need-microvolt", {}).items():
            found[name] = [value for value in found[name] if needs.get(value, full) <= full]
    return found | {"align": ["left", "right"]}


def _adjusts(chip: Chip, node: Node) -> bool:
    if "contrast" not in chip.facts:
        return False
    wirings = chip.facts["contrast"].get("vlcd-pin")
    return not wirings or node.get("holtek,vlcd-pin") in wirings


def _lower_steps(chip: Chip, node: Node, full: int) -> list[int]:
    contrast = chip.facts["contrast"]
    if divider := contrast.get("divider"):
        base = divider["base"]
        if divider.get("times-bias"):
            base *= node.get("holtek,bias", choices(chip, node)["holtek,bias"])[0]
        steps = [full * base // (base + divider["step"] * code)
                 for code in range(divider["last-code"], 0, -1)]
    else:
        steps = contrast["regulator-microvolt"]
    return [step for step in steps if contrast.get("min-microvolt", 0) <= step <
            full - contrast.get("drop-over-microvolt", 0)]


def voltages(chip: Chip, node: Node) -> list[int]:
    """Return the glass's microvolts at each contrast, or nothing if the supply is unknown."""
    full = _full_voltage(chip, node)
    if full is None or full <= 0:
        return []
    return [*_lower_steps(chip, node, full), full] if _adjusts(chip, node) else [full]


def volts(microvolts: int) -> str:
    """Round up, since a driver takes the step at or below a voltage."""
    return f"{-(-microvolts // 10_000) / 100:g}"


def _voltage_objection(chip: Chip, node: Node, name: str) -> str | None:
    if name == VOP and "contrast" not in chip.facts:
        return f": the {chip.name.upper()} has no such setting"
    if name == VOP and not _adjusts(chip, node):
        return (f" needs --vlcd-pin {' or '.join(chip.facts['contrast']['vlcd-pin'])}; otherwise "
                "the board sets the voltage")
    if not (steps := voltages(chip, node)):
        voltage = chip.facts["voltage"]
        above = f", above any --{voltage['low-rail']}" if "low-rail" in voltage else ""
        return f" needs --{' or --'.join(voltage['supplies'])}{above}"
    if node[name][0] < steps[0]:
        return f": the glass gets at least {volts(steps[0])} V"
    return None


def objection(chip: Chip, node: Node, name: str, value: str | list[int]) -> str | None:
    """Return why the driver would refuse a property, in words that follow its option."""
    if name in (VOP, VOP_MAX, REFRESH, *CHOSEN) and isinstance(value, list) and len(value) > 1:
        return ": give one number"
    if name in (VOP, VOP_MAX):
        return _voltage_objection(chip, node, name)
    if name == REFRESH and 0 < int(value[0]) < MIN_REFRESH_MS:
        return f": give 0, or {MIN_REFRESH_MS} or more"
    allowed = choices(chip, node).get(name)
    if allowed is None or scalar(value) in allowed:
        return None
    if name == "align":
        return ": give left or right"
    listed = ", ".join(map(str, sorted(allowed))) or "no such setting"
    if any({*choices(chip, node | {"holtek,duty": [other]})[name]} != {*allowed}
           for other in chip.segs):
        listed += f" at duty {duty(chip, node)}"
    return f": the {chip.name.upper()} has {listed}"
