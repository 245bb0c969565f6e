# SPDX-License-Identifier: GPL-2.0-only
"""Starts load.c in the guest."""

from pathlib import Path

import scale
from vboard import modules
from vboard.wait import wait_for

from .boards import KEY_PINS
from .units import load_triggers

PROGRAM = "/tmp/load"


def start(guest, units, rounds=0):
    """Hold a key on each keypad, and return the process once every kind of user is at work."""
    if not guest.exists(PROGRAM):
        guest.put(PROGRAM, modules.program(Path(__file__).with_suffix(".c")).read_bytes(), 0o755)
    load_triggers(guest)
    for unit in units:
        if unit.spec.has_keys:
            unit.chip.press(KEY_PINS)
    process = guest.spawn([PROGRAM, str(scale.SEED), str(rounds), *(u.device for u in units)])
    wait_for(lambda: "ready" in process.output() or process.poll() is not None, "the load")
    assert "ready" in process.output(), process.wait().stderr
    return process


def stop(process):
    assert process.poll() is None, process.wait().stderr
    process.close()
