# SPDX-License-Identifier: GPL-2.0-only
"""What crosses the bus, counted by a model, beside the limit for what its glass showed."""

import bisect
import json
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

from vboard import host, luma
from vboard.guest import Guest
from vboard.model import ROOT, Model, State

from . import limit, work
from .contenders import LUMA, LUMA_DIGITS, Contender
from .script import Script
from .work import Work

MODEL = f"{ROOT}/models/lcd"
FBIOPUT_CON2FBMAP = 0x4610
SETTLE_MS = 100
# No driver is so slow, and no scroll so fast, that this could split or join updates.
UPDATE_GAP_NS = 200_000_000


@dataclass
class Traffic:
    """Totals for one piece of work. On GPIOs, a byte is a cycle of the strobe or of WR."""

    contender: Contender
    work: str
    updates: int = 0
    bytes: int = 0
    transfers: int = 0
    limit: int = 0


class Update(NamedTuple):
    old: tuple[int, ...]
    new: tuple[int, ...]
    pointer: limit.Cell         # an HT0610's, before it


def split_history(history: str, writes_ns: Sequence[int], pointer: limit.Cell) -> Iterator[Update]:
    """Join a model's frames into updates. One begins at each write, or after a silence.

    How the driver divides an update into transfers must not move the limit.
    """
    first, *lines = (line.split() for line in history.splitlines())
    glass = [int(field.partition("=")[2], 16) for field in first[3:]]
    groups: list[list[str]] = []
    previous_ns, previous_write = 0, -1
    for time, _, _, *changes in lines:
        write = bisect.bisect(writes_ns, int(time))
        if write != previous_write or int(time) - previous_ns > UPDATE_GAP_NS:
            groups.append([])
        groups[-1] += changes
        previous_ns, previous_write = int(time), write

    for changes in groups:
        old, before = tuple(glass), pointer
        for change in changes:
            name, _, value = change.partition("=")
            seg, column = int(name), int(value, 16)
            pointer = ((glass[seg] ^ column).bit_length() - 1) // 8, seg + 1
            glass[seg] = column
        yield Update(old, tuple(glass), before)


def _aim(guest: Guest, contender: Contender, job: Work, display: str) -> tuple[str, list[bytes]]:
    """Return the file that takes this work on this driver, and the writes for it."""
    if job.target == "console" and contender.panel:
        with guest.open(display) as file:
            file.ioctl(FBIOPUT_CON2FBMAP, struct.pack("<II", 1, int(display[len("/dev/fb"):])))
        return "/dev/tty1", job.writes
    if job.target == "icon" and not contender.ours:
        # ht16k33 has no icons, so one segment of a digit stands in.
        return display, [b"-" if level == b"1" else b" " for level in job.writes]
    if job.target == "icon":
        return "/sys/class/leds/lcd:bell/brightness", job.writes
    if job.target == "pixels":
        return display.replace("line0/message", "pixels"), job.writes
    if job.target == "console" and contender.ours:
        return guest.glob("/dev/seglcd*")[0], [b"\f" + text for text in job.writes]
    return display, job.writes


def _add(total: Traffic, job: Work, after: State, updates: list[Update]) -> None:
    contender = total.contender
    if after["history_dropped"]:
        raise host.SetupError(f"{job.name} overflows the history of {contender.name}'s model")
    on_pins = contender.bus == "gpio"
    total.bytes += after["cycles" if on_pins else "bytes"]
    total.transfers += after["gpio_calls" if on_pins and contender.panel else "messages"]
    for old, new, pointer in updates:
        total.limit += (contender.ram.limit(old, new) if contender.ram else
                        limit.ht0610_limit(limit.changed_cells(old, new), pointer))
    if job.writes and job.linger_ms:
        total.updates += len(updates) if contender.ours else after["messages"]


def _check_shown(contender: Contender, job: Work, total: Traffic, updates: list[Update]) -> None:
    """A driver that dropped its work would otherwise look cheap."""
    if contender.ours and not job.linger_ms:
        changes = [new for old, new in pairwise([job.before, *job.writes]) if old != new]
        shown = len(updates) == len(changes)
        if shown and updates and contender.panel and job.target == "display":
            shown = updates[-1].new == work.columns(job.writes[-1])
    else:
        shown = total.transfers >= len(job.writes)
    if not shown:
        raise host.SetupError(f"{contender.name} did not show every update of {job.name}")


def _measure(guest: Guest, contender: Contender, job: Work, display: str) -> Traffic:
    path, writes = _aim(guest, contender, job, display)
    script = Script()
    if path != "/dev/tty1":
        script.write(display, bytes(work.FRAME_BYTES) if contender.panel else b"\n")
    if job.before:
        script.write(path, job.before)
    script.sleep(SETTLE_MS)

    batches = []
    for first in range(0, len(writes) or 1, job.batch):
        script.write(f"{MODEL}/control", b"clear")
        before = script.read(f"{MODEL}/state")
        written = []
        for data in writes[first:first + job.batch]:
            written.append(script.write(path, data))
            script.sleep(job.pause_ms)
        script.sleep(job.linger_ms)
        after = script.read(f"{MODEL}/state")
        history = script.read(f"{MODEL}/history") if contender.ours else None
        batches.append((before, written, after, history))
    if job.linger_ms and not contender.panel:
        script.write(display, b"\n")
    script.run(guest)

    total = Traffic(contender, job.name, 0 if job.linger_ms else len(writes))
    shown = []
    for before, written, after, history in batches:
        state = json.loads(before.text)
        updates = list(split_history(history.text, [report.start_ns for report in written],
                                     (state.get("page"), state.get("column")))) if history else []
        _add(total, job, json.loads(after.text), updates)
        shown += updates
    _check_shown(contender, job, total, shown)
    return total


def measure(guest: Guest, contender: Contender) -> list[Traffic]:
    jobs = work.panel_work() if contender.panel else work.segment_work()
    if contender.card:
        jobs = [job for job in jobs if job.target != "console"]
    with contender.plugged(guest, "model") as (display,):
        if contender.ram:
            segs = range(contender.ram.first_seg, Model(guest)["num_segs"])
            jobs = [*jobs, work.pixel_noise(segs, contender.ram.coms)]
        # Once the console has a panel, it keeps it.
        totals = {job.name: _measure(guest, contender, job, display)
                  for job in sorted(jobs, key=lambda job: job.target == "console")}
    return [totals[job.name] for job in jobs]


def of_luma(guest: Guest) -> list[Traffic]:
    """Give luma.lcd the work that is only texts. It has no icons, console or scrolling."""
    jobs = [job for job in work.segment_work() if job.plain]
    texts = [text.decode() for job in jobs for text in (job.before, *job.writes)]
    guest.plug_bus("lcd", "gpio", "ht1621")
    steps = iter(luma.run(guest, "lcd", texts, LUMA_DIGITS)[1:])
    return [luma_total(job.name, [*islice(steps, 1 + len(job.writes))]) for job in jobs]


def luma_total(name: str, steps: Sequence[luma.Step]) -> Traffic:
    """The first step only prepares the glass."""
    frames = [frame for step in steps[1:] for frame in step.frames]
    glasses = ([sum(1 << com for at, com in step.lit if at == seg)
                for seg in range(limit.HT1621.nibbles)] for step in steps)
    return Traffic(LUMA, name, len(steps) - 1, sum(map(len, frames)), len(frames),
                   sum(limit.HT1621.limit(old, new) for old, new in pairwise(glasses)))
