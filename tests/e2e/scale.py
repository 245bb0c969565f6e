# SPDX-License-Identifier: GPL-2.0-only
"""The seed and the length of the seeded tests, which `make soak` varies."""

import os
import random

SEED = int(os.environ.get("HOLTEK_LCD_SEED") or 1)
ROUNDS = int(os.environ.get("HOLTEK_LCD_ROUNDS") or 1)


def rounds(quick):
    """Return how many rounds to run, given the number for `make test`."""
    return quick * ROUNDS


def generator(name):
    """Return random numbers that depend on nothing but the seed and `name`."""
    return random.Random(f"{SEED} {name}")


def sample(name, cases, quick):
    """Return rounds(quick) of the cases, in order, or all if there are no more."""
    cases = list(cases)
    chosen = generator(name).sample(range(len(cases)), min(len(cases), rounds(quick)))
    return [cases[index] for index in sorted(chosen)]
