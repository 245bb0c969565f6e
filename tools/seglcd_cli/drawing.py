# SPDX-License-Identifier: GPL-2.0-only
"""What show, number, clock and watch share."""

from __future__ import annotations

import argparse
import errno
import os
import re
import stat
import struct
import sys
from contextlib import suppress
from typing import Iterator

from seglcd_glass.display import Display, labels
from seglcd_glass.glass import SEGMENTS, Digit
from seglcd_glass.sysfs import LocalSysfs

from . import Error, note

SYSFS = LocalSysfs()
MAX_MESSAGE = 4000
# Put before a word, it hides a dash from argparse. No argument can hold it.
LITERAL = "\0"
OPTION = re.compile(r"-[a-z][\d.]*|--[a-z]+(-[a-z]+)*(=.*)?", re.DOTALL)
DEGREE = {"a", "b", "f", "g", "g1", "g2"}


def protect_dashes(words: list[str]) -> list[str]:
    """Let -5.2, ---- and -Hi- be text, and all that follows --."""
    end = words.index("--") if "--" in words[:-1] else len(words)
    return ([LITERAL + word if word.startswith("-") and not OPTION.fullmatch(word) else word
             for word in words[:end]] + [LITERAL + word for word in words[end + 1:]])


def literal(word: str) -> str:
    return word.removeprefix(LITERAL)


def add_line_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-l", "--line", type=literal,
                        help="the line's label, or its number from 0 (default: the first)")


def names_display(word: str) -> bool:
    """One that waits for its adapter counts, so that its text goes to no other."""
    if (word in labels(SYSFS).values() or
            re.fullmatch(r"seglcd\d+|/(dev|sys)/(display/|.*seglcd).*", word)):
        return True
    # This brings much with it that a display which is there does not need.
    from . import detach
    return word in detach.known()


def decode(data: bytes) -> str:
    """Take a degree sign in Latin-1 too. Other stray bytes are kept, for the driver to read."""
    return re.sub("[\udcb0\udcba]", "°", data.decode(errors="surrogateescape"))


def input_is_piped() -> bool:
    return bool(sys.stdin) and not stat.S_ISCHR(os.fstat(0).st_mode)


def input_lines() -> Iterator[str]:
    """Yield each line as it arrives. No input at all is one empty line."""
    with open(0, "rb", closefd=False) as stream:
        line = stream.readline(2 * MAX_MESSAGE)
        while True:
            yield decode(line).rstrip("\r\n")
            if not (line := stream.readline(2 * MAX_MESSAGE)):
                return


def attribute(path: str) -> str:
    return os.fsdecode(SYSFS.read_bytes(path)).removesuffix("\n")


class Row:
    """A line of a display.

    A message with a character for every digit, and marks only where the glass has them, can be
    placed in only one way, whatever `align` is. It scrolls unless each digit draws() its own.
    """

    def __init__(self, display: Display, name: str | None) -> None:
        lines = display.glass.lines
        if not lines:
            raise Error(f"{attribute(f'{display.path}/label')} has no digits; describe its glass "
                        "with seglcd attach, or in its overlay")
        found = [index for index, line in enumerate(lines) if line.label == name] or [
            index for index in range(len(lines)) if name in (None, str(index), f"line{index}")]
        if not found:
            raise Error(f"{name!r} is not one of the lines: " + ", ".join(
                f"{index} ({line.label})" if line.label else str(index)
                for index, line in enumerate(lines)))
        self.display, self.index, self.line = display, found[0], lines[found[0]]
        self.digits = self.line.digits
        self.path = f"{display.path}/line{self.index}"
        self._font = (tuple(SYSFS.read_bytes(f"{self.path}/map_seg7")) if self.line.kind == 7 else
                      struct.unpack(">128H", SYSFS.read_bytes(f"{self.path}/map_seg14")))
        # What is tied in every alphanumeric digit bars no character.
        self._typeface = {name for name in SEGMENTS[self.line.kind] if self.line.kind != 7 and all(
            len(_lit_with(digit, name)) != 1 for digit in self.digits)}

    def _glyph(self, char: str) -> set[str]:
        kind = self.line.kind
        glyph = DEGREE if char == "°" else {name for bit, name in enumerate(SEGMENTS[min(kind, 14)])
                                            if self._font[ord(char)] >> bit & 1}
        # On 16 segments, a and d light both their halves.
        return {name for name in SEGMENTS[kind] if name in glyph or name[0] in glyph}

    def draws(self, column: int, chars: str) -> bool:
        """Tell whether a digit can light each character and no more, as seglcd_can_draw() does."""
        digit = self.digits[column]
        return all(glyph <= set(digit.segments) and
                   all(_lit_with(digit, name) <= glyph for name in glyph - self._typeface)
                   for glyph in map(self._glyph, chars))

    def fits(self, text: str) -> bool:
        """Tell whether text of a character for each digit can be drawn."""
        return len(text) == len(self.digits) and all(map(self.draws, range(len(text)), text))

    def write(self, text: str) -> None:
        if len(text.encode(errors="surrogateescape")) > MAX_MESSAGE:
            raise Error(f"the text is longer than {MAX_MESSAGE} bytes")
        SYSFS.write(f"{self.path}/message", text + "\n")


def _lit_with(digit: Digit, name: str) -> set[str]:
    return {other for other, pixel in digit.segments.items() if pixel == digit.segments.get(name)}


def set_led(led: str, level: int) -> None:
    if SYSFS.exists(f"{led}/trigger") and "[none]" not in attribute(f"{led}/trigger"):
        SYSFS.write(f"{led}/trigger", "none\n")
    SYSFS.write(f"{led}/brightness", f"{level}\n")


class Complaints:
    """A context for each round of a loop. It says a fault once, even one that comes and goes."""

    ROUNDS_TO_FORGET = 100

    def __init__(self) -> None:
        self._said = ""
        self.good_rounds = self.ROUNDS_TO_FORGET

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if not isinstance(error, (Error, OSError)):
            self.good_rounds += 1
            return False
        text = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) else str(error)
        if self.good_rounds >= self.ROUNDS_TO_FORGET or self.good_rounds and text != self._said:
            note(text)
            self._said = text
        self.good_rounds = 0
        return True


class KeptRow:
    """A row that is kept up to date through bus errors, and while its display comes and goes."""

    def __init__(self, name: str | None, line: str | None) -> None:
        self._name, self._line = name, line
        self._find()
        message = f"{self.row.path}/message"
        if not os.access(message, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), message)
        self._name = name or attribute(f"{self.row.display.path}/label")
        self.complaints = Complaints()

    def _find(self) -> None:
        self.row = Row(Display(SYSFS, self._name), self._line)
        self._inode = os.stat(self.row.path).st_ino
        self._text: str | None = None
        self._icons: dict[str, bool] = {}

    def _is_present(self) -> bool:
        """Another display may have taken the number of ours, but not its inode."""
        return SYSFS.exists(self.row.path) and os.stat(self.row.path).st_ino == self._inode

    def follow(self) -> None:
        if not self._is_present():
            self._find()

    def write(self, text: str, icons: dict[str, bool]) -> None:
        """Write what has changed. Icons that the glass lacks are passed over."""
        if icons != self._icons:
            leds = {label.lower(): led for label, led in self.row.display.leds().items()}
            for label in icons.keys() & leds.keys():
                set_led(leds[label], int(icons[label]))
            self._icons = icons
        if text != self._text:
            # After a bus error the driver has the new text, so the old one would be a change.
            self._text = None
            self.row.write(text)
            self._text = text

    def clear(self) -> None:
        with suppress(OSError):
            if self._is_present():
                self.write("", dict.fromkeys(self._icons, False))
