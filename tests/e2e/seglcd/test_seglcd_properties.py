# SPDX-License-Identifier: GPL-2.0-only
"""Whatever a user does, the glass equals the reference, and each update costs the limit."""

import itertools

import pytest
from scale import SEED, generator, rounds
from segkit import font, limit
from segkit.board import fragment
from segkit.reference import Reference
from segkit.shuffled import random_glass
from vboard.wait import wait_equal

pytestmark = pytest.mark.sanitizer

CHIPS = {
    "ht9b92": ("ht9b92", "i2c", None, limit.HT9B92),
    "ht9b95a": ("ht9b95a", "i2c", None, limit.HT9B95A),
    "ht9b95b-4": ("ht9b95b", "i2c", 4, limit.HT9B95_QUARTER),
    "ht9b95g-8": ("ht9b95g", "i2c", 8, limit.HT9B95_EIGHTH),
    **{f"ht16lk24-{bus}-{duty}": ("ht16lk24", bus, duty, limit.ht16lk24(duty))
       for bus, duty in (("i2c", 4), ("i2c", 8), ("spi", 3), ("spi", 8))},
    "bu9796": ("bu9796", "i2c", None, limit.BU9796),
    "ht1621": ("ht1621", "gpio", None, limit.HT1621),
    "ht1622": ("ht1622", "gpio", None, limit.HT1622),
    "ht16c21-4": ("ht16c21", "i2c", 4, limit.ht16c2x(19, 4)),
    "ht16c24-8": ("ht16c24", "i2c", 8, limit.ht16c2x(71, 8)),
}
CHARS = sorted(font.SEVEN.keys() & font.FOURTEEN.keys()) + list("11-- ...::,\u2212é€")
AN_HOUR_MS = 3600000
L = "\x1b[L"


def random_board(case, wiring):
    chip, bus, duty, protocol = CHIPS[case]
    glass = random_glass(generator(f"glass {case} {wiring}"), protocol)
    return fragment(chip, glass, f"holtek,duty = <{duty}>;" if duty else "", bus=bus)


class User:
    """Each action goes to the display and to the reference, and returns its description."""

    def __init__(self, display, protocol, random):
        self.display = display
        self.protocol = protocol
        self.random = random
        self.model = Reference(display.glass,
                               set(itertools.product(protocol.segs, range(protocol.coms))))
        self.actions = (*[self.message] * 6, *[self.type] * 6, *[self.step] * 3, self.align,
                        self.pixel, self.pixel, self.pixels, self.icon, self.mode)
        for row in range(len(display.glass.lines)):
            display[f"line{row}/scroll_step_ms"] = AN_HOUR_MS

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
        text = "".join(self.random.choices(CHARS, k=length))
        if self.random.random() < 0.1:
            text = self.model.texts[row]
        self.model.message(row, text)
        return self.write(f"line{row}/message", text)

    def align(self):
        row, side = self.row(), self.random.choice(("left", "right"))
        self.model.align(row, side == "right")
        return self.write(f"line{row}/align", side)

    def step(self):
        row = self.row()
        self.model.step(row)
        return self.write(f"line{row}/scroll_step_ms", AN_HOUR_MS)

    def pixel(self):
        pixel, value = self.random.choice(sorted(self.model.every_pixel)), self.random.randrange(2)
        self.model.paint([pixel], [pixel] * value)
        return self.write("pixel", f"{pixel[0]} {pixel[1]} {value}")

    def pixels(self):
        segs = self.random.choice(self.protocol.segs) + 1
        area = sorted(pixel for pixel in self.model.every_pixel if pixel[0] < segs)
        share = self.random.choice((0.02, 0.1, 0.5))
        lit = {pixel for pixel in area
               if (pixel in self.model.image) != (self.random.random() < share)}
        self.model.paint(area, lit)
        return self.write("pixels", self.image(lit, segs))

    def icon(self):
        name, pixels = self.random.choice(sorted(self.display.glass.icons.items()))
        # A LED is set later, by a worker, so only a change tells when that is over.
        level = self.random.choice([level for level in range(len(pixels) + 1)
                                    if self.model.image & set(pixels) != set(pixels[:level])])
        self.model.paint(pixels, pixels[:level])
        self.display.guest.write(f"{self.display.led(name)}/brightness", str(level))
        wait_equal(lambda: self.display["pixels"],
                   self.image(self.model.image, self.protocol.segs.stop))
        return f"{name} = {level}"

    def mode(self):
        name = self.random.choice(("blank", "lamp_test"))
        if self.model.blank or self.model.lamp_test:
            name = self.random.choice((name, "blank" if self.model.blank else "lamp_test"))
        setattr(self.model, name, not getattr(self.model, name))
        return self.write(name, int(getattr(self.model, name)))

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
        self.display.guest.write(self.display.dev, stream)
        return f"type {stream!r}"


@pytest.mark.parametrize("wiring", range(min(rounds(1), 16)))
@pytest.mark.parametrize("case", CHIPS)
@pytest.mark.board(lambda case, wiring: random_board(case, wiring))
def test_the_glass_equals_the_reference_at_the_least_cost(display, case, wiring):
    protocol = CHIPS[case][3]
    user = User(display, protocol, generator(f"actions {case} {wiring}"))
    model, done = user.model, []
    print(f"HOLTEK_LCD_SEED={SEED}\n{display.glass.source()}")
    for _ in range(rounds(150) // min(rounds(1), 16)):
        before, modes = model.visible(), (model.blank, model.lamp_test)
        display.chip.clear()
        done.append(user.random.choice(user.actions)())
        state = display.chip.state()
        lit = {(seg, com) for seg, column in enumerate(state["glass"])
               for com in range(8) if column >> com & 1}
        story = "\n".join(done[-12:])
        assert lit == model.visible(), story
        # ESC[LI sets the whole chip up again.
        if modes == (model.blank, model.lamp_test) != (False, True) and "[LI" not in done[-1]:
            cost = state["cycles" if case.startswith("ht162") else "bytes"]
            extra = cost - protocol.limit(before, lit)
            # A busy host can hold an HT1622's frame up, and the next has a header of its own.
            assert extra == 0 or case == "ht1622" and extra in range(0, 9 * state["messages"], 9), (
                story)
    assert display["pixels"] == user.image(model.image, protocol.segs.stop)
