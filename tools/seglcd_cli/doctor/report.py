# SPDX-License-Identifier: GPL-2.0-only
"""The report that an owner of real hardware can send. It names no host and no serial number."""

from __future__ import annotations

import itertools
import os
from contextlib import suppress
from pathlib import Path

from .. import Error, buses
from .devices import kernel_log, text


class Report:
    """Written on leaving the block, however that happens, if it is `wanted`."""

    def __init__(self, output: str | None, chip: str, place: buses.Place | None) -> None:
        names = (f"seglcd-report-{chip}-{number}.txt" if number > 1 else f"seglcd-report-{chip}.txt"
                 for number in itertools.count(1))
        self.name = output or next(name for name in names if not os.path.lexists(name))
        # Now, so that no answers are lost to a file that cannot be made
        try:
            self._file = open(self.name, "x", encoding="utf-8", errors="replace")
        except OSError as error:
            raise Error(f"cannot make the report {self.name!r}: {error.strerror}; "
                        "name a new file with -o") from None
        self.wanted = bool(output)
        board = (text(Path("/proc/device-tree/model")) or
                 text(Path("/sys/class/dmi/id/product_name")) or "unknown")
        self.add(f"Report of seglcd doctor\n\nChip: {chip.upper()}\n"
                 f"Kernel: {os.uname().release} {os.uname().machine}\nBoard: {board}")
        if place and place.lines:
            self.add(f"Lines: {place}")
        elif place:
            parent = buses.folder(place.bus).resolve().parent
            if place.on_spi:
                parent = parent.parent
            self.add(f"Adapter: {buses.title(place.bus) or (parent / 'driver').resolve().name}, "
                     f"{place}")

    def add(self, line: str) -> None:
        print(line, file=self._file, flush=True)

    def __enter__(self) -> Report:
        return self

    def __exit__(self, _kind: object, error: object, _traceback: object) -> None:
        with self._file:
            if isinstance(error, (Error, OSError)):
                self.add(f"\nStopped: {error}")
            if not self.wanted:
                os.unlink(self.name)
                return
            self.add("\nThe drivers' last lines in the kernel's log:")
            for when, line in (kernel_log() or [])[-100:]:
                self.add(f"    [{when:.3f}] {line}")
            with suppress(KeyError, ValueError, OSError):
                os.fchown(self._file.fileno(), *(int(os.environ[f"SUDO_{x}ID"]) for x in "UG"))
        print(f"\nThe report is {self.name!r}. Please send it to holtek-lcd's maintainers.")
