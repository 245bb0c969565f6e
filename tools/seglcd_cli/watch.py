# SPDX-License-Identifier: GPL-2.0-only
"""Show the first line of a file or of a command's output, again and again.

  seglcd watch /sys/class/hwmon/hwmon0/temp1_input --scale 1/1000 --unit °C
  seglcd watch front --interval 60 -- date +%d.%m

A number is fitted as by seglcd number, and anything else is text. With an option
of that command, the line's first number is shown, as of temp=48.3'C. A source that
fails or hangs shows as Err. The command runs without a shell. A signal that
stops the watch blanks the line.
"""

from __future__ import annotations

import argparse
import itertools
import os
import queue
import re
import select
import shutil
import signal
import subprocess
import threading
import time
from decimal import Decimal

from . import Error, drawing, number
from .drawing import LITERAL, MAX_MESSAGE, Complaints, KeptRow, Row


def prepare(words: list[str]) -> list[str]:
    """Keep the command's own options from argparse."""
    end = words.index("--") if "--" in words else len(words)
    return drawing.protect_dashes(words[:end]) + [
        f"--command-word={LITERAL}{word}" for word in words[end + 1:]]


def _seconds(word: str) -> float:
    word = word.removesuffix("s")
    if not re.fullmatch(r"[0-9]{0,6}\.?[0-9]+", word) or not 0 < float(word) < 1e6:
        raise argparse.ArgumentTypeError(f"{drawing.literal(word)!r} is not a time in seconds")
    return float(word)


def _count(word: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,17}", word):
        raise argparse.ArgumentTypeError(f"{drawing.literal(word)!r} is not 1 or more")
    return int(word)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [DISPLAY] [options] {FILE | -- COMMAND ...}"
    parser.add_argument("words", nargs="*", type=drawing.literal, help=argparse.SUPPRESS)
    parser.add_argument("--command-word", dest="command", action="append", default=[],
                        type=drawing.literal, help=argparse.SUPPRESS)
    parser.add_argument("-n", "--interval", type=_seconds, default=2, metavar="SECONDS",
                        help="from one reading to the next (default: 2)")
    parser.add_argument("--timeout", type=_seconds, default=5, metavar="SECONDS",
                        help="how long a reading may take (default: 5)")
    parser.add_argument("--count", type=_count, metavar="N",
                        help="end after N readings, and leave the last on the glass")
    parser.add_argument("--once", dest="count", action="store_const", const=1, help="--count 1")
    number.add_options(parser)


class File:
    """No signal ends a read that is stuck in a driver, so a thread does the reading."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._answers: queue.SimpleQueue[bytes | OSError] = queue.SimpleQueue()
        self._reading = False

    def _fetch(self) -> None:
        try:
            with open(self.path, "rb") as file:
                self._answers.put(file.readline(MAX_MESSAGE))
        except OSError as error:
            self._answers.put(error)

    def read(self, timeout: float) -> bytes:
        if not self._reading:
            threading.Thread(target=self._fetch, daemon=True).start()
            self._reading = True
        try:
            answer = self._answers.get(timeout=timeout)
        except queue.Empty:
            raise Error(f"{self.path}: no answer in {timeout:g} s") from None
        self._reading = False
        if isinstance(answer, OSError):
            is_command = "/" not in self.path and shutil.which(self.path)
            advice = "; put -- before a command" if is_command else ""
            raise Error(f"{self.path}: {answer.strerror}{advice}")
        return answer


def _run_command(words: list[str], timeout: float) -> bytes:
    deadline = time.monotonic() + timeout
    child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                             stderr=subprocess.PIPE, bufsize=0, start_new_session=True)
    assert child.stdout and child.stderr
    # Only the start of each is kept, since a command may print without end.
    heard = {child.stdout: b"", child.stderr: b""}
    try:
        while (pipes := [pipe for pipe in heard if not pipe.closed]) and (
                left := deadline - time.monotonic()) > 0:
            for pipe in select.select(pipes, [], [], left)[0]:
                if data := pipe.read(65536):
                    heard[pipe] = (heard[pipe] + data)[:MAX_MESSAGE]
                else:
                    pipe.close()
        status = child.wait(deadline - time.monotonic())
    except subprocess.TimeoutExpired:
        raise Error(f"{words[0]}: no answer in {timeout:g} s") from None
    finally:
        if child.returncode is None:
            os.killpg(child.pid, signal.SIGKILL)
        for pipe in heard:
            pipe.close()
    if status:
        ending = f"exit status {status}" if status > 0 else f"killed by signal {-status}"
        said = _first_line(heard[child.stderr]).removeprefix(f"{words[0]}: ")
        raise Error(f"{words[0]}: {said or ending}")
    return heard[child.stdout]


def _first_line(data: bytes) -> str:
    return drawing.decode(data).partition("\n")[0].rstrip()


def _reading(text: str, args: argparse.Namespace) -> Decimal | str:
    if args.decimals is None and args.scale == 1 and not args.unit:
        # With a zero in front it is a time, a date or a code.
        value = None if re.match(" *0[0-9]", text) else number.parse(text.strip())
        return text if value is None else value
    first = re.search(r"(?<![\w.,])[-+−]?[.,]?[0-9](?:[0-9.,]*[0-9])?(?:[eE][-+]?[0-9]+)?", text)
    value = number.parse(first[0] if first else text.strip())
    if value is None:
        raise Error(f"there is no plain number in {text[:40]!r}")
    return value


def _message(row: Row, text: Decimal | str | None, args: argparse.Namespace) -> str:
    if text is None:
        choices = (ending.rjust(len(row.digits))
                   for word in ("Err", "Er", "E") for ending in number.endings(row, word))
        return next(filter(row.fits, choices), number.overflow(row))
    return text if isinstance(text, str) else number.message(row, text, args, args.unit)


def run(args: argparse.Namespace) -> int:
    names = args.words if args.command else args.words[:-1]
    if len(names) > 1 or not (args.command or args.words and
                              not drawing.names_display(args.words[-1])):
        raise Error("give one file to watch, or a command after --")
    file = None if args.command else File(args.words[-1])
    kept, source_complaints = KeptRow(names[0] if names else None, args.line), Complaints()
    due = 0.0
    try:
        for _ in range(args.count) if args.count else itertools.count():
            time.sleep(max(0, due - time.monotonic()))
            due = time.monotonic() + args.interval
            text = None
            with source_complaints:
                text = _reading(_first_line(file.read(args.timeout) if file else
                                            _run_command(args.command, args.timeout)), args)
            with kept.complaints:
                kept.follow()
                kept.write(_message(kept.row, text, args), {})
    except BaseException:
        kept.clear()
        raise
    return 0 if source_complaints.good_rounds and kept.complaints.good_rounds else 1
