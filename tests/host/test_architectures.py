# SPDX-License-Identifier: GPL-2.0-only
"""The drivers build without a warning for other architectures, and without a bus."""

import pytest
from vboard import cache, host, kernels, modules
from vboard.run import matrix

MODULES = ["ht0610", "ht0610-drm", "ht162x", "ht16c2x", "ht16lk24", "ht16lk24-i2c", "ht16lk24-spi",
           "ht9b92", "ht9b95", "ht9b9x", "seglcd", "seglcd-configfs"]


@pytest.mark.parametrize("arch, mark", [("armhf", "Tag_CPU_arch: v7"), ("amd64", "X86-64"),
                                        ("armv6", "Tag_CPU_arch: v6")])
@pytest.mark.slow
def test_builds_without_a_warning(arch, mark):
    kernel = kernels.armv6() if arch == "armv6" else kernels.stock("6.12", arch=arch, image=False)
    assert matrix.warnings(kernel) == ""
    folder = modules.build(kernel, "drivers", matrix.QUICK_W1)
    assert sorted(path.stem for path in folder.glob("*.ko")) == MODULES
    assert mark in host.run("readelf", "-hA", folder / "seglcd.ko")


@pytest.mark.parametrize("options, calls", [(("I2C",), "i2c_"), (("SPI", "SPI_MASTER"), "spi_")])
@pytest.mark.slow
def test_builds_without_a_bus(options, calls):
    header = cache.entry(f"without/{options[0]}", lambda folder: (folder / "undo.h").write_text(
        "".join(f"#undef CONFIG_{option}\n" for option in options))) / "undo.h"
    flags = (*(f"CONFIG_{option}=" for option in options), f"KCFLAGS=-g0 -Werror -include {header}")
    folder = modules.build(kernels.stock("6.12", image=False), "drivers", flags)
    needed = host.run("aarch64-linux-gnu-nm", "-u", folder / "seglcd-configfs.ko")
    assert "configfs_register_subsystem" in needed and f" U {calls}" not in needed
