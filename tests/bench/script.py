# SPDX-License-Identifier: GPL-2.0-only
"""Scripts for player.c, which runs them in the guest with no call to the host between."""

import struct
from dataclasses import dataclass
from pathlib import Path

from vboard import modules
from vboard.guest import Guest

PLAYER = "bench-player"
STEP = struct.Struct("<4I")
REPORT = struct.Struct("<3Q")
OPEN, WRITE, STORE, SLEEP, READ, SPIN = range(6)
TIMEOUT_S = 900


@dataclass
class Report:
    """What came of a step; empty until the script has run."""

    start_ns: int = 0
    end_ns: int = 0
    text: str = ""


def install(guest: Guest) -> None:
    program = modules.program(*sorted(Path(__file__).parent.glob("player*.[ch]")))
    guest.put(f"/usr/bin/{PLAYER}", program.read_bytes(), 0o755)


class Script:
    """A file that is written to stays open to the end."""

    def __init__(self) -> None:
        self._steps: list[bytes] = []
        self._files: dict[str, int] = {}
        self._reports: list[Report] = []

    def _add(self, op: int, data: bytes = b"", file: int = 0, milliseconds: int = 0) -> None:
        self._steps.append(STEP.pack(op, file, len(data), milliseconds) + data)

    def _reported(self, op: int, data: bytes, file: int = 0, milliseconds: int = 0) -> Report:
        self._add(op, data, file, milliseconds)
        self._reports.append(Report())
        return self._reports[-1]

    def open(self, path: str) -> int:
        if path not in self._files:
            self._files[path] = len(self._files)
            self._add(OPEN, path.encode(), self._files[path])
        return self._files[path]

    def write(self, path: str, data: bytes) -> Report:
        return self._reported(WRITE, data, self.open(path))

    def store(self, path: str, data: bytes) -> Report:
        """Copy to the start of a mapping of the file."""
        return self._reported(STORE, data, self.open(path))

    def read(self, path: str) -> Report:
        return self._reported(READ, path.encode())

    def spin(self, milliseconds: int) -> Report:
        """Stay busy. The report is of the longest time for which the kernel took the CPU."""
        return self._reported(SPIN, b"", milliseconds=milliseconds)

    def sleep(self, milliseconds: int) -> None:
        if milliseconds:
            self._add(SLEEP, milliseconds=milliseconds)

    def run(self, guest: Guest) -> None:
        guest.put("/tmp/script", b"".join(self._steps))
        guest.run(f"exec {PLAYER} < /tmp/script > /tmp/reports", timeout=TIMEOUT_S)
        output = guest.read_bytes("/tmp/reports")
        offset = 0
        for report in self._reports:
            report.start_ns, report.end_ns, size = REPORT.unpack_from(output, offset)
            offset += REPORT.size + size
            report.text = output[offset - size:offset].decode()
