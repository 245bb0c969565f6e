# SPDX-License-Identifier: GPL-2.0-only
"""The HT0610 on a kernel that gives it no /dev/fb: what install and probe say, and its card."""

from contextlib import contextmanager

import pytest
from ht0610_card import Client
from ht0610_panel import EVERYTHING, PICTURE, Panel, fragment
from vboard import cache, host, kernels, modules, tool
from vboard.machine import Machine


@pytest.mark.parametrize("series, dropped, said", [
    ("6.1", "", []),
    ("6.12", "", []),
    ("6.12", "FB", []),
    ("6.12", "FB_DEVICE", ["an HT0610 gets no /dev/fbN: this kernel lacks CONFIG_FB_DEVICE"]),
    ("6.1", "FB", ["an HT0610 gets no /dev/fbN: this kernel lacks CONFIG_FB"]),
    ("6.1", "DRM_GEM_SHMEM_HELPER",
     ["skipping ht0610-drm: this kernel lacks CONFIG_DRM_GEM_SHMEM_HELPER"]),
    ("6.12", "GPIOLIB", ["skipping ht0610: this kernel lacks CONFIG_GPIOLIB",
                         "skipping ht0610-drm: this kernel lacks CONFIG_GPIOLIB",
                         "skipping ht162x: this kernel lacks CONFIG_GPIOLIB"]),
])
def test_install_says_what_is_missing(series, dropped, said):
    output = host.run("make", "-s", "-C", cache.ROOT, "skipped-drivers", f"CONFIG_{dropped}=",
                      f"KDIR={kernels.stock(series, image=False).headers}", merge=True)
    assert output.splitlines() == [f"holtek-lcd: {line}" for line in said]


@contextmanager
def boot(kernel, *flags):
    drivers = modules.build(kernel, "drivers", (*flags, "KCFLAGS=-g0 -Werror"))
    with Machine(kernel, {"lcd": fragment()}, drivers=drivers) as guest:
        guest.log.clear()
        guest.plug("lcd")
        yield guest
        assert not guest.complaints()


@pytest.mark.slow
def test_without_a_framebuffer(kernel):
    with boot(kernel, "CONFIG_FB_DEFERRED_IO=") as guest:
        guest.log.expect("no /dev/fbN, since the kernel lacks CONFIG_FB or", count=1)
        assert guest.glob("/dev/fb*") == []
        panel = Panel(guest)
        with Client(panel) as client:
            client.show(PICTURE)
            assert panel.lit() == PICTURE
        assert panel.lit() == set()
        panel.set("invert", 1)
        assert panel.lit() == EVERYTHING

        tool.install(guest)
        guest.run("seglcd doctor")
        guest.rmmod("ht0610-drm")
        assert "run sudo modprobe ht0610-drm" in guest.run("seglcd doctor", check=False).stdout


@pytest.mark.slow
def test_without_fb_device(kernel):
    """Only the files that ask are told so, since the option changes the kernel's structs."""
    header = cache.entry("without/fb-device", lambda folder: (folder / "undo.h").write_text(
        "#undef CONFIG_FB_DEVICE\n")) / "undo.h"
    with boot(kernel, *(f"CFLAGS_ht0610-{name}.o=-include {header}"
                        for name in ("platform", "drm"))) as guest:
        guest.log.expect("no /dev/fbN, since the kernel lacks CONFIG_FB_DEVICE;", count=1)
        assert guest.glob("/dev/dri/card*") == ["/dev/dri/card0"]
