# SPDX-License-Identifier: GPL-2.0-only
"""Glass that the core's lib/ draws on, with no driver around it; see calls.c."""

import errno
import struct

from segkit import font
from segkit.glass import ABSENT, lit_of

NO_PIXEL = 0xffff


def _bytes(text):
    return text if isinstance(text, bytes) else text.encode()


def _pixels(pairs, count):
    numbers = [NO_PIXEL if pair == ABSENT else 8 * pair[0] + pair[1] for pair in pairs]
    return numbers + [NO_PIXEL] * (count - len(numbers))


def _wiring(digit):
    elements = [digit.segments.get(name, ABSENT) for name in font.ELEMENTS[digit.kind]]
    return struct.pack("26H", *_pixels(elements, 16), *_pixels(digit.corners, 6),
                       *_pixels(digit.dot, 1), *_pixels(digit.colon, 2), len(digit.corners))


class LibDisplay:
    """Where a method has the name of one of segkit's Display, it does the same."""

    def __init__(self, process, glass, segs, coms):
        self._process = process
        self.glass = glass
        self._change("geometry", data=bytes([segs.start, segs.stop, coms]))
        for digits in glass.lines:
            self._change("line", digits[0].kind, b"".join(map(_wiring, digits)))

    def _call(self, call, number=0, data=b""):
        self._process.stdin.write(f"{call} {number} {len(data)}\n".encode() + data)
        self._process.stdin.flush()
        answer = self._process.stdout.readline()
        assert answer, f"the program died of {call} {data!r}; see its standard error"
        result, size = map(int, answer.split())
        return result, self._process.stdout.read(size)

    def _change(self, call, number=0, data=b"", expected=0):
        result, self.image = self._call(call, number, _bytes(data))
        assert result == expected, f"{call} {data!r}"

    def __setitem__(self, attribute, value):
        """Write "pixels" or "pixel"."""
        self._change(attribute, data=value)

    def refuses(self, attribute, value):
        self._change(attribute, data=value, expected=-errno.EINVAL)

    def align(self, side, row=0):
        """Align the messages that follow."""
        self._change("align_right", row, bytes([["left", "right"].index(side)]))

    def set_font(self, table, row=0):
        self._change("font", row, table)

    def lit(self):
        return lit_of(self.image)

    def text(self, row=0):
        return self.glass.read(self.lit(), row)

    def rows(self):
        return [self.text(row) for row in range(len(self.glass.lines))]

    def read_back(self, row=0):
        """Return the line as lib/ spells it."""
        return self._call("read", row)[1].decode()

    def decoded(self, text):
        """Return the symbols of a text, with "?" for a blank."""
        return self._call("decode", data=_bytes(text))[1].replace(b"\x81", b"?").decode("latin-1")

    def packed(self, ram, size):
        """Return the first bytes of RAM, given the fields of a struct seglcd_ram."""
        return self._call("pack", size, bytes(ram))[1]

    def show(self, message, row=0):
        self._change("message", row, message)
        return self.text(row)

    def show_each(self, messages):
        return {message: self.show(message) for message in messages}

    def step(self, row=0):
        self._change("scroll", row)
        return self.text(row)

    def type(self, data):
        self._change("type", data=data)
        return self.rows()

    def type_each(self, streams):
        """Return the rows, parted by "|", that each stream gives on a clear glass."""
        return {stream: "|".join(self.type("\f" + stream)) for stream in streams}
