# SPDX-License-Identifier: GPL-2.0-only
"""A picture, settings, icons, LEDs, keys and sleep on each chip: the boot of `make check`."""

from pathlib import Path

import pytest
from faultkit.boards import MIXED, together
from faultkit.units import Keypad
from vboard import cache, host, kernels

LOADED_BY_HAND = {"seglcd_configfs", "ht0610_drm"}


@pytest.mark.home(*kernels.TESTED)
@together(MIXED)
def test_every_chip_works_and_sleeps(guest, units):
    paths = host.run("make", "-s", "-f", cache.ROOT / "packaging/modules.mk", "all").split()
    drivers = {Path(path).name.replace("-", "_") for path in paths} - LOADED_BY_HAND
    assert drivers and drivers <= set(guest.modules()), "a driver has no board in faultkit.boards"

    looks = [unit.furnish() for unit in units]
    guest.suspend()
    for unit, look in zip(units, looks):
        unit.wait_look(look)
        unit.show(0)
        assert unit.shown() == 0, unit
        if unit.spec.has_keys:
            Keypad(unit).check()
