# SPDX-License-Identifier: GPL-2.0-only
"""Debian's luma.lcd and our driver, each on an HT1621 with the glass of the PDC-6X1."""

import string

import pytest
from model_buses import bits_of
from segkit import board
from segkit.display import Display
from segkit.shipped import PDC_6X1
from vboard import luma
from vboard.machine import Machine

TEXTS = ["123456", "7890", "123.456", "1234.56", "12345.6", "888.8.8.8", "-273.15", "HELL0", "  42",
         " ", *string.digits, *string.ascii_letters, *"-_'"]
# luma.lcd draws these letters in another way than our font, or (k, m, w, x) not at all.
OTHER_GLYPHS = "aegklmwxBDKMNRWX"


@pytest.mark.slow
@pytest.mark.kernel("6.12")
def test_both_light_the_same_pixels(kernel, pytestconfig):
    """In a guest of its own, since packages stay."""
    boards = {"ours": board.fragment("ht1621", PDC_6X1)}
    with Machine(kernel, boards, drivers=pytestconfig.getoption("drivers")) as guest:
        guest.log.clear()
        guest.plug("ours")
        display = Display(guest, glass=PDC_6X1)
        guest.plug_bus("luma", "gpio", "ht1621")
        _, *steps = luma.run(guest, "luma", TEXTS)
        assert steps[0].frames == ["101" "000000" + bits_of("5F 5B 63 7A 3E 60")]

        differ = []
        for text, step in zip(TEXTS, steps, strict=True):
            display.show(text)
            # luma.lcd leaves garbage in the RAM of the SEGs that the glass does not have.
            if display.lit() != {(seg, com) for seg, com in step.lit if seg < 12}:
                differ.append(text)
        assert differ == list(OTHER_GLYPHS)
        assert not guest.complaints()
