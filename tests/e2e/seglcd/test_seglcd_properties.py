# SPDX-License-Identifier: GPL-2.0-only
"""Whatever a user does, the glass equals the reference, and each update costs the limit."""

import pytest
from scale import SEED, generator, rounds
from segkit import limit
from segkit.board import fragment
from segkit.glass import lit_of
from segkit.shuffled import random_glass
from segkit.user import User
from vboard.wait import wait_equal

pytestmark = pytest.mark.sanitizer

CHIPS = {
    "ht9b92": ("ht9b92", "i2c", None, limit.HT9B92),
    "ht9b95a": ("ht9b95a", "i2c", None, limit.HT9B95A),
    "ht9b95b-4": ("ht9b95b", "i2c", 4, limit.HT9B95_QUARTER),
    "ht9b95g-8": ("ht9b95g", "i2c", 8, limit.HT9B95_EIGHTH),
    **{f"ht16lk24-{bus}-{duty}": ("ht16lk24", bus, duty, limit.ht16lk24(duty, bus))
       for bus, duty in (("i2c", 4), ("i2c", 8), ("spi", 3), ("spi", 8))},
    "bu9796": ("bu9796", "i2c", None, limit.BU9796),
    "ht1621": ("ht1621", "gpio", None, limit.HT1621),
    "ht1622": ("ht1622", "gpio", None, limit.HT1622),
    "ht16c21-4": ("ht16c21", "i2c", 4, limit.ht16c2x(19, 4)),
    "ht16c24-8": ("ht16c24", "i2c", 8, limit.ht16c2x(71, 8)),
}


def random_board(case, wiring):
    chip, bus, duty, protocol = CHIPS[case]
    glass = random_glass(generator(f"glass {case} {wiring}"), protocol)
    return fragment(chip, glass, f"holtek,duty = <{duty}>;" if duty else "", bus=bus)


class DriversUser(User):
    """Adds what only the driver has."""

    def __init__(self, display, protocol, random):
        super().__init__(display, protocol, random)
        self.actions += (self.icon, self.mode)
        for row in range(len(display.glass.lines)):
            display.step(row)

    def align(self):
        row, side = self.row(), self.random.choice(("left", "right"))
        self.model.align(row, side == "right")
        return self.write(f"line{row}/align", side)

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


@pytest.mark.parametrize("wiring", range(min(rounds(1), 16)))
@pytest.mark.parametrize("case", CHIPS)
@pytest.mark.board(lambda case, wiring: random_board(case, wiring))
def test_the_glass_equals_the_reference_at_the_least_cost(display, case, wiring):
    protocol = CHIPS[case][3]
    user = DriversUser(display, protocol, generator(f"actions {case} {wiring}"))
    model, done = user.model, []
    print(f"HOLTEK_LCD_SEED={SEED}\n{display.glass.source()}")
    for _ in range(rounds(50) // min(rounds(1), 16)):
        before, modes = model.visible(), (model.blank, model.lamp_test)
        display.chip.clear()
        done.append(user.random.choice(user.actions)())
        state = display.chip.state()
        lit = lit_of(state["glass"])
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
