# SPDX-License-Identifier: GPL-2.0-only
"""Show the local time until stopped, and then blank the line.

A glass with no colon gets a point, or no mark. One whose first digit can only
be a 1 gets 12 hours, which also light the icons am and pm if there are any.
"""

from __future__ import annotations

import argparse
import ctypes
import os
import select
import time
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from . import Error, drawing
from .drawing import KeptRow, Row

NUMERALS = "0123456789"
RETRY_SECONDS = 1
TFD_TIMER_ABSTIME, TFD_TIMER_CANCEL_ON_SET = 1, 2
IN_MOVED_TO, IN_CREATE = 0x80, 0x100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("display", nargs="?", metavar="DISPLAY", help="default: the only one")
    drawing.add_line_option(parser)
    for hours, example in (12, "9:05"), (24, "21:05, the default where it fits"):
        parser.add_argument(f"--{hours}-hour", dest="hours", action="store_const", const=hours,
                            help=f"as in {example}")
    parser.add_argument("--seconds", action="store_true", help="show them too, on six digits")
    parser.add_argument("--no-blink", action="store_true", help="keep the colon lit")


class Face(NamedTuple):
    """Where the time goes on a row, and the mark after each pair of digits but the last."""

    hours: int
    start: int
    marks: list[str]
    leading_zero: bool

    def spell(self, now: time.struct_time, marks_lit: bool, width: int) -> str:
        hour = now.tm_hour if self.hours == 24 else now.tm_hour % 12 or 12
        text = f"{hour:02}" if self.leading_zero else f"{hour:2}"
        for mark, part in zip(self.marks, (now.tm_min, now.tm_sec)):
            text += f"{mark}{part:02}" if marks_lit else f"{part:02}"
        return " " * self.start + text + " " * (width - self.start - 2 - 2 * len(self.marks))


@lru_cache(maxsize=1)
def best_face(row: Row, only_hours: int | None, seconds: bool) -> Face:
    """Choose a place that suits every time of day, so that the digits never move."""
    faces = []
    for hours in [only_hours] if only_hours else [24, 12]:
        needs = ["12" if hours == 24 else "1", NUMERALS] + ["012345", NUMERALS]
        if seconds:
            needs += ["012345", NUMERALS]
        for start in range(len(row.digits) - len(needs) + 1):
            if all(row.draws(at, chars) for at, chars in enumerate(needs, start)):
                marks = [":" if digit.colon else "." if digit.dot else ""
                         for digit in row.digits[start + 1:start + len(needs) - 1:2]]
                faces.append(Face(hours, start, marks, hours == 24 and row.draws(start, "0")))
    if not faces:
        longest = "23:59" if only_hours == 24 else "12:59"
        if seconds:
            longest += ":59"
        raise Error(f"a line of {row.line.likeness()} cannot show {longest}")
    return max(faces, key=lambda face: (face.marks.count(":"), face.marks.count(".")))


def _alarms() -> list[int]:
    """Return files that become readable upon what should end a sleep early."""
    libc = ctypes.CDLL(None)
    # Though never armed, this timer is cancelled when the time is set, and upon resume.
    timer = libc.timerfd_create(time.CLOCK_REALTIME, os.O_CLOEXEC)
    libc.timerfd_settime(timer, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, bytes(32), None)
    # A new time zone is a new /etc/localtime, and a replugged display a new node.
    folders = libc.inotify_init1(os.O_CLOEXEC)
    for folder in b"/etc", b"/dev":
        libc.inotify_add_watch(folders, folder, IN_CREATE | IN_MOVED_TO)
    return [alarm for alarm in (timer, folders) if alarm >= 0]


def _tick(kept: KeptRow, args: argparse.Namespace) -> float:
    """Show the time, and return the seconds until it looks different."""
    time.tzset()
    now = time.time()
    local = time.localtime(now)
    face = best_face(kept.row, args.hours, args.seconds)
    marks_lit = args.no_blink or now % 1 < 0.5
    icons = {"am": local.tm_hour < 12, "pm": local.tm_hour >= 12} if face.hours == 12 else {}
    kept.write(face.spell(local, marks_lit, len(kept.row.digits)), icons)
    period = 0.5 if any(face.marks) and not args.no_blink else 1 if args.seconds else 60
    return now - now % period + period - time.time()


def run(args: argparse.Namespace) -> int:
    kept = KeptRow(args.display, args.line)
    best_face(kept.row, args.hours, args.seconds)
    alarms = _alarms()
    try:
        while True:
            delay: float = RETRY_SECONDS
            with kept.complaints:
                kept.follow()
                delay = _tick(kept, args)
            for alarm in select.select(alarms, [], [], max(0, delay))[0]:
                with suppress(OSError):
                    os.read(alarm, 4096)
    finally:
        kept.clear()
