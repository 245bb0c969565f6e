# SPDX-License-Identifier: GPL-2.0-only
"""A working display: its description, and the settings in which sysfs has left that behind."""

from __future__ import annotations

from bisect import bisect
from pathlib import Path
from typing import NamedTuple

from seglcd_glass.chips import Chip
from seglcd_glass.devicetree import configfs_folder, read_configfs
from seglcd_glass.display import CLASS, labels
from seglcd_glass.node import Node
from seglcd_glass.sysfs import LocalSysfs

from . import limits, settings

# By attribute, the property that gives its first value
PROPERTIES = {"frame_rate_hz": "holtek,frame-rate-hz", "drive_current": "holtek,drive-current",
              "waveform": "holtek,waveform", "refresh_ms": "holtek,refresh-ms",
              "line0/align": "align", "contrast": limits.VOP}
# Some chips have their steps at any voltage, but --vop needs one.
USUAL_VDD = 3_300_000


class Working(NamedTuple):
    node: Node
    # Those of PROPERTIES that it has
    attributes: dict[str, str]

    def _contrast(self, chip: Chip) -> str | None:
        known = limits.voltages(chip, self.node)
        steps = known or limits.voltages(chip, self.node | {"vdd-microvolt": [USUAL_VDD]})
        most = min(self.node.get(name, steps[-1:] or [0])[0]
                   for name in (limits.VOP, limits.VOP_MAX))
        step = int(self.attributes["contrast"])
        if step >= len(steps) or step == bisect(steps, most) - 1:
            return None
        option = f"--vop {limits.volts(steps[step])}"
        return option if known else f"--vdd {limits.volts(USUAL_VDD)} {option}"

    def changes(self, chip: Chip) -> dict[str, str]:
        """Return, for each attribute that is not as described, the options that would keep it."""
        described: Node = {limits.REFRESH: [limits.DEFAULT_REFRESH_MS],
                           **limits.choices(chip, self.node)}
        for owner in self.node, settings.first_line(self.node):
            described |= {name: [limits.scalar(owner[name])] for name in described if name in owner}
        changes = {attribute: f"{settings.OPTION_OF[name]} {value}"
                   for attribute, value in self.attributes.items()
                   if (name := PROPERTIES[attribute]) in described and
                   value != str(described[name][0])}
        if options := self._contrast(chip):
            changes["contrast"] = options
        return changes


def find(name: str) -> Working | None:
    sysfs = LocalSysfs()
    for entry, label in labels(sysfs).items():
        if label == name and (folder := configfs_folder(sysfs, f"{CLASS}/{entry}/device")):
            return Working(read_configfs(sysfs, folder),
                           {attribute: path.read_text().strip() for attribute in PROPERTIES
                            if (path := Path(CLASS, entry, attribute)).exists()})
    return None
