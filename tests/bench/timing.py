# SPDX-License-Identifier: GPL-2.0-only
"""CPU time and delay, on buses that cost nothing themselves."""

import json
from dataclasses import dataclass
from itertools import chain
from statistics import mean
from typing import NamedTuple

from vboard import host
from vboard.guest import Guest

from . import work
from .contenders import Contender
from .script import Report, Script
from .traffic import MODEL
from .work import Work

ACTIVITY = "/sys/kernel/debug/bench-sim"
FRAMES = 120
ROUNDS = 30
STORES = 8
# The best of them is free of the kernel's tick and chores.
TAKES = 3


class Activity(NamedTuple):
    first_ns: int
    last_ns: int
    calls: int
    bytes: int

    @classmethod
    def of(cls, report: Report) -> "Activity":
        return cls(*map(int, report.text.split()))


@dataclass(frozen=True)
class Timing:
    """Means over the updates."""

    cpu_ns: float           # all of it
    strobing_ns: float      # of which, from the first GPIO call to the last
    delay_ns: float         # to the last call of the bus
    bytes: float            # on I2C, where they take further time
    transfers: float
    calls: float            # of either bus


def _duration(step: tuple[Report, Report]) -> int:
    return step[0].end_ns - step[0].start_ns


def _summary(contender: Contender, steps: list[tuple[Report, Report]]) -> Timing:
    samples = [(step, Activity.of(report)) for step, report in steps]
    on_pins = contender.bus == "gpio"
    calls = mean(bus.calls for _, bus in samples)
    return Timing(mean(map(_duration, steps)),
                  mean(bus.last_ns - bus.first_ns for _, bus in samples) if on_pins else 0,
                  mean(bus.last_ns - step.start_ns if bus.calls else 0 for step, bus in samples),
                  mean(bus.bytes for _, bus in samples),
                  0 if on_pins else calls, calls)


def timed_work(contender: Contender) -> list[Work]:
    jobs = work.panel_work() if contender.panel else work.segment_work()
    return [job for job in jobs if job.plain]


def writes(guest: Guest, contender: Contender, displays: list[str], job: Work,
           frames: int = FRAMES) -> Timing:
    """Time the start of some work, which goes to each display in turn."""
    script = Script()
    takes = []
    for _ in range(TAKES):
        for display in displays:
            script.write(display, job.writes[-1])
        script.read(ACTIVITY)
        takes.append([(script.write(display, data), script.read(ACTIVITY))
                      for data in job.writes[:frames] for display in displays])
    script.run(guest)

    for step, report in chain(*takes):
        bus = Activity.of(report)
        if bus.last_ns > step.end_ns or not (bus.calls or contender.ours):
            raise host.SetupError(f"{contender.name} was still at work when write() returned")
    return _summary(contender, [min(same, key=_duration) for same in zip(*takes)])


def cycles(guest: Guest, display: str, job: Work) -> float:
    """Return the mean cycles of the updates that writes() times. Only a model can count them."""
    frames = job.writes[:FRAMES]
    script = Script()
    # The first take leaves the chip's pointer where the later ones find it.
    for _ in range(2):
        script.write(display, job.writes[-1])
        script.write(f"{MODEL}/control", b"clear")
        for data in frames:
            script.write(display, data)
    state = script.read(f"{MODEL}/state")
    script.run(guest)
    return int(json.loads(state.text)["cycles"]) / len(frames)


def stores(guest: Guest, contender: Contender, display: str) -> Timing:
    """Time the clock's frames through a mapping, at various phases of the kernel's tick."""
    script = Script()
    steps = []
    for number, frame in enumerate(timed_work(contender)[0].writes[:1 + STORES]):
        stored = script.store(display, frame)
        script.sleep(1501 + number)
        steps.append((stored, script.read(ACTIVITY)))
    script.run(guest)

    if not all(Activity.of(report).calls for _, report in steps):
        raise host.SetupError(f"{contender.name} did not show a store to its mapping")
    return _summary(contender, steps[1:])
