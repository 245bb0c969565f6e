# SPDX-License-Identifier: GPL-2.0-only
"""The text forms of raw pixels, on a chip of 36 x 4."""

from segkit.glass import Glass


def test_a_short_pixels_write_leaves_the_rest(wire):
    display = wire(Glass(), range(36), 4)
    display["pixels"] = "01 02 04 08"
    display["pixels"] = "0A 00"
    assert display.lit() == {(0, 1), (0, 3), (2, 2), (3, 3)}
    assert display.image.hex(" ").startswith("0a 00 04 08 00 ")


def test_bad_raw_writes_change_nothing(wire):
    display = wire(Glass(), range(36), 4)
    display["pixels"] = "01 02"
    for value in ("0f 0g", "0f 1", "0f 001", "0f0f", "0f,0f", "0x0f", "0f 10", "0f -1", "0f \0 0f"):
        display.refuses("pixels", value)
    for value in ("0", "0 1", "0 1 2", "0 1 1 1", "-1 1 1", "a 1 1", "0 1 1x", "256 1 1",
                  "4294967296 1 1", "0 4294967297 1", "\n"):
        display.refuses("pixel", value)
    assert display.image.hex(" ").startswith("01 02 00")
