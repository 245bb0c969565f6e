# SPDX-License-Identifier: GPL-2.0-only
"""A user who writes text and pixels at random."""

import itertools

from . import font
from .reference import Reference, symbols

CHARS = sorted(font.SEVEN.keys() & font.FOURTEEN.keys()) + list("11-- ...::,\u2212É€")
L = "\x1b[L"


class User:
    """Each action goes to the display and to the reference, and returns its description.

    A subclass says what it is to `align`.
    """

    def __init__(self, display, protocol, random):
        self.display = display
        self.protocol = protocol
        self.random = random
        self.model = Reference(display.glass,
                               set(itertools.product(protocol.segs, range(protocol.coms))))
        self.actions = (*[self.message] * 6, *[self.type] * 6, *[self.step] * 3, self.align,
                        self.pixel, self.pixel, self.pixels)

    def write(self, attribute, value):
        self.display[attribute] = f"{value}\n"
        return f"{attribute} = {value!r}"

    def row(self):
        return self.random.randrange(len(self.model.lines))

    def image(self, lit, segs):
        return bytes(sum(1 << com for com in range(8) if (seg, com) in lit)
                     for seg in range(segs)).hex(" ")

    def message(self):
        row = self.row()
        length = self.random.randint(0, len(self.model.lines[row].digits) + 3)
        # The reference does not judge whether two texts are mostly the same.
        line = self.model.lines[row]
        chars = [char for char in CHARS if not line.start or symbols(char)[0] not in line.message]
        text = "".join(self.random.choices(chars, k=length))
        if self.random.random() < 0.1:
            text = self.model.texts[row]
        self.show(text, row)
        return f"message {text!r} on line {row}"

    def show(self, text, row):
        self.model.message(row, text)
        self.display.show(text + "\n", row)

    def step(self):
        row = self.row()
        self.model.step(row)
        self.display.step(row)
        return f"step line {row}"

    def pixel(self):
        pixel, value = self.random.choice(sorted(self.model.every_pixel)), self.random.randrange(2)
        self.model.paint([pixel], [pixel] if value else [])
        return self.write("pixel", f"{pixel[0]} {pixel[1]} {value}")

    def pixels(self):
        segs = self.random.choice(self.protocol.segs) + 1
        area = sorted(pixel for pixel in self.model.every_pixel if pixel[0] < segs)
        share = self.random.choice((0.02, 0.1, 0.5))
        lit = {pixel for pixel in area
               if (pixel in self.model.image) != (self.random.random() < share)}
        self.model.paint(area, lit)
        return self.write("pixels", self.image(lit, segs))

    def code(self):
        model, x, y = self.model, self.random.randrange(8), self.random.randrange(3)
        if self.random.random() < 0.7:
            model.print(char := self.random.choice(CHARS))
            return char
        text, effect = self.random.choice((
            ("\b", model.backspace), ("\f", model.clear), ("\n", model.newline),
            ("\n", model.newline), ("\r", model.carriage_return),
            ("\t", lambda: model.print(" ")), ("\x1b[2J", model.clear),
            ("\x1b[H", lambda: model.goto(0, 0)), (f"{L}x{x}y{y};", lambda: model.goto(x, y)),
            (f"{L}l", model.left), (f"{L}r", model.right), (f"{L}k", model.erase),
            (f"{L}L", lambda: model.shift(1)), (f"{L}R", lambda: model.shift(-1)),
            (f"{L}I", model.reinitialise), (f"{L}C", lambda: None)))
        effect()
        return text

    def type(self):
        stream = "".join(self.code() for _ in range(self.random.randint(1, 8)))
        self.display.type(stream)
        return f"type {stream!r}"
