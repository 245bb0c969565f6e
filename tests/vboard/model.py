# SPDX-License-Identifier: GPL-2.0-only
"""Client of the chip models in a guest; see tests/models/README.rst."""

from __future__ import annotations

import json
import time
from dataclasses import dataclass
from typing import Any, Callable, Protocol

ROOT = "/sys/kernel/debug/holtek-lcd-sim"
WAIT_TIMEOUT_S = 120.0
POLL_S = 0.01

State = dict[str, Any]
Key = tuple[int, int]


class Files(Protocol):
    """What the client needs of a guest."""

    def read(self, path: str, /) -> str:
        """Return the text of a file."""

    def write(self, path: str, data: str, /) -> object:
        """Write to a file with one write()."""


@dataclass(frozen=True)
class Frame:
    """What the glass shows: a number for each SEG pin, bit n being COMn."""

    time_ns: int
    on: bool
    garbage: bool
    columns: tuple[int, ...]

    @property
    def lit(self) -> set[tuple[int, int]]:
        return {(seg, com) for seg, column in enumerate(self.columns)
                for com in range(column.bit_length()) if column >> com & 1}

    def pixel(self, seg: int, com: int) -> bool:
        return bool(self.columns[seg] >> com & 1)

    def art(self, coms: int | None = None) -> str:
        """Draw a row of '#' and '.' for each COM, to the last lit one."""
        if coms is None:
            coms = max(self.columns, default=0).bit_length()
        return "\n".join(
            "".join(".#"[column >> com & 1] for column in self.columns)
            for com in range(coms))


@dataclass(frozen=True)
class Event:
    """A transfer, or a change on one of the chip's other pins."""

    time_ns: int
    kind: str
    unit: int
    failed: bool
    data: bytes


def records(guest: Files) -> list[str]:
    """Return every model's breaches and uses of unspecified behaviour."""
    return guest.read(f"{ROOT}/records").splitlines()


def clear_records(guest: Files) -> None:
    guest.write(f"{ROOT}/records", "\n")


class Model:
    """One sim,* node of a plugged board, by its name."""

    def __init__(self, guest: Files, name: str = "lcd") -> None:
        self.guest = guest
        self.name = name
        self.path = f"{ROOT}/models/{name}"

    def _read(self, file: str) -> str:
        return self.guest.read(f"{self.path}/{file}")

    def state(self) -> State:
        state: State = json.loads(self._read("state"))
        return state

    def __getitem__(self, key: str) -> Any:
        return self.state()[key]

    def suspended(self) -> State:
        """Return the state in the depth of the last system suspend."""
        text = self._read("suspended")
        if not text:
            raise LookupError(f"model {self.name} has seen no suspend")
        state: State = json.loads(text)
        return state

    def glass(self) -> Frame:
        state = self.state()
        return Frame(state["time_ns"], state["on"], state["garbage"],
                     tuple(state["glass"]))

    def ram(self) -> bytes:
        return bytes.fromhex(self["ram"])

    def history(self) -> list[Frame]:
        """Return the frame shown at clear(), and each one since."""
        frames = []
        columns: dict[int, int] = {}
        for line in self._read("history").splitlines():
            time_ns, on, garbage, *changes = line.split()
            for change in changes:
                seg, column = change.split("=")
                columns[int(seg)] = int(column, 16)
            frames.append(Frame(int(time_ns), on == "1", garbage == "1",
                                tuple(columns.values())))
        return frames

    def trace(self) -> list[Event]:
        events = []
        for line in self._read("trace").splitlines():
            time_ns, kind, unit, result, *data = line.split()
            events.append(Event(int(time_ns), kind, int(unit, 16),
                                result == "failed",
                                bytes.fromhex("".join(data))))
        return events

    def writes(self) -> list[bytes]:
        """Return the bytes that each write brought to the chip."""
        return [event.data for event in self.trace() if event.kind == "write"]

    def cycles(self) -> list[tuple[str, int]]:
        """Return each parallel cycle as ("cmd" or "data", byte)."""
        return [(event.kind, byte) for event in self.trace()
                if event.kind in ("cmd", "data") for byte in event.data]

    def frames(self) -> list[str]:
        """Return the bits of each CS period of a three-wire chip, as a string of 0 and 1."""
        return ["".join(f"{byte:08b}" for byte in event.data)[:8 * len(event.data) - event.unit]
                for event in self.trace() if event.kind == "frame"]

    def wait(self, predicate: Callable[[State], object],
             what: str = "a condition",
             timeout: float = WAIT_TIMEOUT_S) -> State:
        deadline = time.monotonic() + timeout
        while not predicate(state := self.state()):
            if time.monotonic() > deadline:
                raise TimeoutError(
                    f"model {self.name}: no {what} in {timeout:g} s: {state}")
            time.sleep(POLL_S)
        return state

    def wait_for(self, **expected: object) -> State:
        return self.wait(
            lambda state: all(state[k] == v for k, v in expected.items()),
            str(expected))

    def control(self, command: str) -> None:
        self.guest.write(f"{self.path}/control", command)

    def clear(self) -> None:
        self.control("clear")

    def fail(self, nth: int = 1, after_bytes: int = 0, count: int = 1) -> None:
        self.control(f"fail {nth} {after_bytes} {count}")

    def dead(self, ms: int = 0) -> None:
        self.control(f"dead {ms}")

    def absent(self) -> None:
        self.control("absent")

    def heal(self) -> None:
        self.control("heal")

    def brownout(self) -> None:
        self.control("brownout")

    def upset(self, what: str) -> None:
        """Lose the "ram" or the "settings", or garble both as a failed "por" may."""
        self.control(f"upset {what}")

    def noise(self, data: bytes) -> None:
        self.control(f"noise {data.hex(' ')}")

    def stretch(self, factor: int) -> None:
        self.control(f"stretch {factor}")

    def pins(self, mask: int, *levels: int) -> None:
        self.control(f"pins {mask:#x} " + " ".join(map(hex, levels)))

    def _move(self, verb: str, keys: tuple[Key, ...], options: str) -> None:
        names = " ".join(f"{row}:{k}" for row, k in keys)
        self.control(f"{verb} {names} {options}")

    def press(self, *keys: Key, after_ms: int = 0) -> None:
        self._move("press", keys, f"after={after_ms}")

    def release(self, *keys: Key, after_ms: int = 0) -> None:
        """Release these keys, or with none named, all."""
        self._move("release", keys, f"after={after_ms}")

    def tap(self, *keys: Key, ms: int = 40, after_ms: int = 0) -> None:
        """Press for ms of the model's time; this returns at once."""
        self._move("press", keys, f"after={after_ms} for={ms}")

    def held(self, reading: str) -> None:
        """Interrupt "each-scan" or "once" for a held key."""
        self.control(f"held {reading}")

    def diodes(self, fitted: bool = True) -> None:
        self.control(f"diodes {fitted:d}")

    def direct_row(self, row: int) -> None:
        self.control(f"direct-row {row}")

    def scan_percent(self, percent: int) -> None:
        self.control(f"scan-percent {percent}")
