# SPDX-License-Identifier: GPL-2.0-only
"""Each form of `compatible` that the bindings allow loads its module, and drives that chip."""

import re

import pytest
from ht0610_panel import wired
from segkit.board import fragment
from segkit.display import Display
from vboard import kernels
from vboard.model import Model


def board_of(form, bus):
    """A name without a vendor is Holtek's. A twin has the model of its fallback."""
    names = [name if "," in name else f"holtek,{name}" for name in form.split()]
    chip = (names[-1] if "," in form else names[0]).partition(",")[2]
    strings = ", ".join(f'"{name}"' for name in names)
    return re.sub(rf'"\w+,{chip}"', strings, fragment(chip, bus=bus))


def plug_unloaded(guest, board, module):
    if module in guest.modules():
        guest.rmmod(module)
    board.plug()
    assert module in guest.modules()


@pytest.mark.home(*kernels.TESTED)
@pytest.mark.parametrize("form, bus, module, segs, coms", [
    ("ht9b92", "i2c", "ht9b92", 36, 4),
    ("ht9b95a", "i2c", "ht9b95", 35, 8),
    ("ht9b95b", "i2c", "ht9b95", 39, 8),
    ("ht9b95g", "i2c", "ht9b95", 39, 8),
    ("ht9b95g ht9b95b", "i2c", "ht9b95", 39, 8),
    ("ht16lk24", "i2c", "ht16lk24_i2c", 67, 4),
    ("ht16lk24", "spi", "ht16lk24_spi", 67, 4),
    ("rohm,bu9792 ht9b92", "i2c", "ht9b92", 36, 4),
    ("rohm,bu9797 ht9b92", "i2c", "ht9b92", 36, 4),
    ("vinka,vkl144 ht9b92", "i2c", "ht9b92", 36, 4),
    ("rohm,bu9796", "i2c", "ht9b92", 20, 4),
    ("ht1621", "gpio", "ht162x", 32, 4),
    ("titanmec,tm1621 ht1621", "gpio", "ht162x", 32, 4),
    ("ht1622", "gpio", "ht162x", 32, 8),
    ("ht16c21", "i2c", "ht16c2x", 19, 4),
    ("vinka,vk2c21 ht16c21", "i2c", "ht16c2x", 19, 4),
    ("ht16c23", "i2c", "ht16c2x", 55, 4),
    ("ht16c24", "i2c", "ht16c2x", 71, 4),
])
@pytest.mark.board(lambda form, bus: board_of(form, bus), plug=False)
def test_a_segment_chip_is_driven_to_its_last_pixel(guest, board, form, bus, module, segs, coms):
    plug_unloaded(guest, board, module)
    display = Display(guest)
    display["pixel"] = f"{segs - 1} {coms - 1} 1"
    assert display.lit() == {(segs - 1, coms - 1)}
    assert display.state("num_segs num_coms garbage_shown") == (segs, coms, 0)
    display.refuses("pixel", f"{segs} 0 1")


@pytest.mark.parametrize("compatible, address, segs", [
    ("holtek,ht9b92", 0x3e, 36), ("rohm,bu9796", 0x3e, 20), ("holtek,ht9b95a", 0x3e, 35),
    ("holtek,ht16c24", 0x3d, 71)])
def test_new_device_takes_a_name_or_a_compatible(guest, compatible, address, segs):
    chip = compatible.partition(",")[2]
    bus = guest.plug_bus("lcd", "i2c", chip)
    for name in chip, compatible:
        guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", f"{name} {address}")
        guest.settle()
        assert Display(guest, label=f"{bus}-{address:04x}")["num_segs"] == str(segs)
        guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/delete_device", str(address))


@wired(rw="", plug=False)
def test_the_ht0610_is_driven_to_its_last_pixel(guest, board):
    plug_unloaded(guest, board, "ht0610")
    with guest.open("/dev/fb0") as framebuffer:
        framebuffer.write(bytes(120 * 33 // 8 - 1) + b"\x80")
        framebuffer.fsync()
    assert Model(guest).glass().lit == {(119, 32)}
