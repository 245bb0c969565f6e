# SPDX-License-Identifier: GPL-2.0-only
"""Whatever a user writes, on glass wired at random, lib/ draws what the reference does."""

import pytest
from scale import SEED, generator, rounds
from segkit import limit
from segkit.shuffled import random_glass
from segkit.user import User

SIZES = (limit.BU9796, limit.HT9B92, limit.HT9B95A, limit.ht16lk24(8))


class LibUser(User):
    """Only the driver places a message again when it is aligned, or notices a repeated one."""

    def align(self):
        row, side = self.row(), self.random.choice(("left", "right"))
        self.model.lines[row].right = side == "right"
        self.display.align(side, row)
        return f"align line {row} {side}"

    def show(self, text, row):
        if not self.model.lines[row].scrolling:
            self.model.texts[row] = None
        elif row == self.model.y:
            self.model.goto(self.model.x, row)
        super().show(text, row)


@pytest.mark.parametrize("wiring", range(rounds(16)))
def test_the_image_equals_the_reference(wire, wiring):
    random, size = generator(f"lib {wiring}"), SIZES[wiring % len(SIZES)]
    display = wire(random_glass(random, size), size.segs, size.coms)
    user, done = LibUser(display, size, random), []
    print(f"HOLTEK_LCD_SEED={SEED}\n{display.glass.source()}")
    for _ in range(150):
        done.append(random.choice(user.actions)())
        assert display.lit() == user.model.image, "\n".join(done[-12:])
