# SPDX-License-Identifier: GPL-2.0-only
"""Debian's luma.lcd, unmodified, driving a model of the HT1621 in a guest."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from vboard import tool
from vboard.guest import Guest
from vboard.model import Model

PACKAGE = "python3-luma.lcd"
SCRIPT, TEXTS, STEPS = "/tmp/luma-ht1621.py", "/tmp/luma-texts", "/tmp/luma-steps"
TIMEOUT_S = 1800


class Step(NamedTuple):
    """The bits of each CS period that luma.lcd sent, and the pixels lit after them."""

    frames: list[str]
    lit: set[tuple[int, int]]


class _Snapshot(Model):
    """A model as it was after a step."""

    def __init__(self, model: Model, files: dict[str, str]) -> None:
        super().__init__(model.guest, model.name)
        self._files = files

    def _read(self, file: str) -> str:
        return self._files[file]


def run(guest: Guest, name: str, texts: Iterable[str], width: int = 6) -> list[Step]:
    """Show each text on `width` digits; return a step for the start-up and one for each text.

    `name` is the model. No driver may hold its lines.
    """
    guest.install(PACKAGE, whole=True)
    tool.install_byte_code(guest)
    guest.put(SCRIPT, Path(__file__).with_name("in_guest.py").read_text())
    guest.put(TEXTS, json.dumps(list(texts)))

    model = Model(guest, name)
    model.clear()
    guest.run(["python3", SCRIPT, f"/dev/gpiochip{model['bus']}", model.path, str(width), TEXTS,
               STEPS], timeout=TIMEOUT_S)
    snapshots = [_Snapshot(model, files) for files in json.loads(guest.read(STEPS))]
    return [Step(snapshot.frames(), snapshot.glass().lit) for snapshot in snapshots]
