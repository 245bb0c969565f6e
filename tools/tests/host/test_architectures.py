# SPDX-License-Identifier: GPL-2.0-only
"""The drivers build without a warning for the architectures that no test boots."""

import pytest
from vboard import host, kernels, modules
from vboard.run import matrix

MODULES = ["ht0610", "ht16lk24", "ht16lk24-i2c", "ht16lk24-spi", "ht9b92", "ht9b95", "seglcd"]


@pytest.mark.parametrize("arch, machine", [("armhf", "ARM"), ("amd64", "X86-64")])
@pytest.mark.heavy
def test_builds_without_a_warning(arch, machine):
    kernel = kernels.stock("6.12", arch=arch, image=False)
    assert matrix.warnings(kernel) == ""
    folder = modules.build(kernel, "drivers", matrix.QUICK_W1)
    assert sorted(path.stem for path in folder.glob("*.ko")) == MODULES
    assert f" {machine}\n" in host.run("readelf", "-h", folder / "seglcd.ko")
