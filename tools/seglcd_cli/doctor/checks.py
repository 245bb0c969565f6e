# SPDX-License-Identifier: GPL-2.0-only
"""Lead through the checks of a chip's data, whose steps bring-up.rst explains."""

from __future__ import annotations

import errno
import fcntl
import os
import re
import select
import struct
from contextlib import ExitStack
from pathlib import Path
from typing import Callable, NamedTuple

from seglcd_glass.chips import ALL
from seglcd_glass.display import Display
from seglcd_glass.sysfs import LocalSysfs

from .. import Error
from .bus import REFUSED, I2c
from .devices import Device, original, text

EVIOCGRAB = 0x40044590
EVENT = struct.Struct("llHHi")
EV_KEY, EV_MSC = 1, 4
# Longer than the driver takes to see a release
KEYS_QUIET_S = 0.3


class Check(NamedTuple):
    inference: str
    steps: list[str]
    # Whether the driver also works if the inference is wrong
    either_way: bool


class Skipped(Exception):
    """The rest of a check cannot be done."""


def checks(chip: str) -> list[Check]:
    return [Check(check["inference"], check["steps"], check.get("either-way", False))
            for check in ALL[chip].facts["checks"]
            if {chip, original(chip)} & set(check.get("only", [chip]))]


def ask(question: str) -> tuple[str, str]:
    """Return y, n or s, or nothing at the end of input, and the remark."""
    choices = "yes/no/skip, and any remark" if question.endswith("?") else "Enter, or skip"
    while True:
        try:
            answer = input(f"{question} [{choices}] ").strip()
        except EOFError:
            print()
            return "", ""
        if match := re.fullmatch(r"(?i)(y|yes|n|no|s|skip)\b[ ,.:;]*(.*)", answer):
            return match[1][0].lower(), match[2]
        if not question.endswith("?"):
            return "y", answer


def _write(path: Path, value: str) -> None:
    LocalSysfs().write(str(path), f"{value}\n")


class Bench:
    """A borrowed display. Each step_ method is a step of a check."""

    def __init__(self, device: Device, record: Callable[[str], None], whole: ExitStack) -> None:
        assert device.node
        self.device, self.node, self.record = device, device.node, record
        self.undo = whole
        self.verdicts: list[bool] = []
        self.facts = {device.chip, original(device.chip)}
        self.bus = self.keypad = None
        if device.place and not device.place.lines:
            self.facts.add("spi" if device.place.on_spi else "i2c")
            if device.place.on_i2c:
                self.bus = whole.enter_context(I2c(device.place, record, device.chip))
        icons = self._borrow_segments() if device.segments else self._borrow_framebuffer()
        for event in device.path.glob("input/input*/event*"):
            self.keypad = os.open(f"/dev/input/{event.name}", os.O_RDONLY)
            whole.callback(os.close, self.keypad)
            # Otherwise its keys would type into the answers.
            fcntl.ioctl(self.keypad, EVIOCGRAB, 1)
        self.facts |= {fact for fact, holds in {
            "keypad": self.keypad is not None,
            "leds": len(list(device.path.glob("leds/*"))) > icons,
            "contrast": text(device.attributes / "max_contrast") != "0" and device.segments,
            "wakeup": text(device.path / "power/wakeup") == "enabled"}.items() if holds}
        self.step_set("refresh_ms", "0")
        self._clear()

    def _borrow_segments(self) -> int:
        display = Display(LocalSysfs(), str(self.device.segments))
        self.facts.add(f"duty={display.num_coms}")
        if ALL[self.device.chip].shared_seg == display.num_segs - 1:
            self.facts.add("vlcd-pin=segment")
        self.undo.enter_context(display.borrowed())
        # A reset clears the text.
        for path in self.device.attributes.glob("line*/message"):
            self.undo.callback(path.write_bytes, path.read_bytes() or b"\n")
        self.dark = " ".join(["00"] * display.num_segs).encode()
        return len(display.glass.icons)

    def _borrow_framebuffer(self) -> int:
        folder = self.device.framebuffer
        if not folder:
            raise Error("the checks need /dev/fbN, which this kernel does not give")
        self.pixel_bytes = int(text(folder / "bits_per_pixel")) // 8
        self.facts.add(f"duty={text(folder / 'virtual_size').partition(',')[2]}")
        self.stride = int(text(folder / "stride"))
        # A picture takes the glass from the console. Restoring a 0 would keep that off for good.
        if text(self.device.attributes / "show_console") == "1":
            self.step_set("show_console", "0")
        picture = self.node.read_bytes()
        self.undo.callback(self.node.write_bytes, picture)
        self.dark = bytes(len(picture))
        for setting in "invert", "scroll":
            self.step_set(setting, "0")
        return 0

    def _clear(self) -> None:
        if self.device.segments:
            self.step_reset()
        (self.device.segments / "pixels" if self.device.segments else
         self.node).write_bytes(self.dark)

    def _events(self, wait: float) -> list[str]:
        words, scan_code = [], 0
        while self.keypad is not None and select.select([self.keypad], [], [], wait)[0]:
            *_, kind, _, value = EVENT.unpack(os.read(self.keypad, EVENT.size))
            if kind == EV_MSC:
                scan_code = value
            elif kind == EV_KEY and value < 2:
                words += ["press" if value else "release", str(scan_code)]
            elif kind == EV_KEY:
                # A key that repeats would never leave the keypad quiet.
                wait = min(wait, 0.01)
        return words

    def _compare(self, found: list[str], wanted: tuple[str, ...]) -> None:
        print(f"Found: {' '.join(found) or 'nothing'}")
        self.record(f"    found {' '.join(found) or 'nothing'}; expected {' '.join(wanted)}")
        if set(wanted) != {"*"}:
            self.verdicts.append(len(found) == len(wanted) and
                                 all(word in ("*", got) for got, word in zip(found, wanted)))

    def _prompt(self, sentence: str, word_for_yes: str) -> str:
        """Return y or n. Only the keys that are pressed from now on count."""
        self._events(0)
        answer, remark = ask(sentence)
        if not answer:
            raise EOFError
        line = f"    {sentence} " + {"y": word_for_yes, "n": "no", "s": "skip"}[answer]
        self.record(f"{line} ({remark})" if remark else line)
        if answer == "s":
            raise Skipped("as you chose")
        return answer

    def step_say(self, *words: str) -> None:
        print(*words)

    def step_wait(self, *words: str) -> None:
        if self._prompt(" ".join(words), "done") == "n":
            raise Skipped("as you chose")

    def step_ask(self, *words: str) -> None:
        self.verdicts.append(self._prompt(" ".join(words), "yes") == "y")

    def step_needs(self, *facts: str) -> None:
        if not self.facts.intersection(facts):
            raise Skipped(f"it needs {' or '.join(facts)}")

    def step_set(self, attribute: str, *value: str) -> None:
        if not (path := next(self.device.attributes.glob(attribute), None)):
            raise Skipped(f"it needs {attribute}")
        if not attribute.startswith("pixel"):
            # A framebuffer's blank reads as nothing.
            self.undo.callback(_write, path, text(path) or "0")
        _write(path, " ".join(value))

    def step_send(self, *data: str) -> None:
        assert self.bus
        self.bus.transfer(bytes.fromhex("".join(data)))

    def step_read(self, *words: str) -> None:
        assert self.bus
        head, wanted = words[:words.index("=")], words[words.index("=") + 1:]
        found = self.bus.transfer(bytes.fromhex("".join(head)), len(wanted))
        self._compare(found.hex(" ").split(), wanted)

    def step_events(self, *wanted: str) -> None:
        self._compare(self._events(KEYS_QUIET_S), wanted)

    def step_reset(self) -> None:
        LocalSysfs().write(str(self.node), "\x1b[LI")

    def step_sweep(self) -> None:
        for step in range(int(text(self.device.attributes / "max_contrast")) + 1):
            self.step_set("contrast", str(step))
            self.step_wait(f"This is step {step}; you can type its voltage:")

    def step_draw(self, row: str, byte: str) -> None:
        pixels = b"".join(bytes([255 * (int(byte, 16) >> x & 1)]) * self.pixel_bytes
                          for x in range(8)) if self.pixel_bytes else bytes.fromhex(byte)
        with self.node.open("r+b", buffering=0) as framebuffer:
            os.pwrite(framebuffer.fileno(), pixels, int(row) * self.stride)

    def run(self, check: Check) -> str:
        self.verdicts = []
        skipped = ""
        with ExitStack() as self.undo:
            # Last, so that it also mends what was sent behind the driver's back
            self.undo.callback(self._clear)
            try:
                for step in check.steps:
                    verb, *words = step.split()
                    getattr(self, f"step_{verb}")(*words)
                if check.either_way:
                    print("The driver works either way.")
            except Skipped as reason:
                skipped = f"skipped, {reason}"
            except OSError as error:
                if error.errno != errno.EOPNOTSUPP:
                    return f"FAILS: {error.strerror}"
                skipped = "skipped, as the adapter cannot do it"
        if not all(self.verdicts):
            return "differs, which is fine" if check.either_way else "FAILS"
        if self.verdicts and skipped:
            return f"holds so far; the rest is {skipped}"
        return skipped or ("holds" if self.verdicts else "recorded")


def lead(device: Device, record: Callable[[str], None]) -> int:
    todo = checks(device.chip)
    results = []
    with ExitStack() as whole:
        try:
            bench = Bench(device, record, whole)
        except OSError as error:
            if error.errno not in REFUSED:
                raise
            raise Error(f"no answer from {device}; check its power and wires") from None
        record(f"Display: {' '.join(sorted(bench.facts))}")
        for number, check in enumerate(todo, start=1):
            title = f"\n{number} of {len(todo)}. {check.inference}"
            print(title)
            record(title)
            result = "not finished, nor any after it"
            try:
                result = bench.run(check)
            except EOFError:
                break
            finally:
                results.append(result)
                record(f"    Result: {result}")
            print(f"Result: {result}")
    return 1 if any(result.startswith("FAILS") for result in results) else 0
