# SPDX-License-Identifier: GPL-2.0-only
"""The guest's root file system: BusyBox, the agent and the modules."""

import lzma
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from . import cache, host, modules
from .fetch import debian
from .kernels import Kernel

TARGET = Path(__file__).with_name("target")

# Those of the kernel's own modules that a guest can load, where they are not built in
KERNEL_MODULES = (
    "virtio_mmio", "virtio_console", "rtc-pl031", "evdev", "matrix-keymap", "fixed",
    "i2c-dev", "i2c-gpio", "spi-gpio", "spidev", "leds-gpio", "led_bl", "gpio_backlight",
    "ledtrig-timer", "ledtrig-oneshot", "ledtrig-heartbeat", "ledtrig-default-on",
    "backlight", "fb_sys_fops", "syscopyarea", "sysfillrect", "sysimgblt",
    "hd44780", "ht16k33", "max6959", "seg-led-gpio", "ssd1307fb",
    "configfs", "uhid", "hid-cp2112", "i2c-mux-pinctrl", "drm_kms_helper", "drm_shmem_helper",
)


def _kernel_modules(kernel: Kernel, names: tuple[str, ...]) -> Path:
    """Return a folder of the named modules and those they need, uncompressed."""
    def collect(folder: Path) -> None:
        assert kernel.root, "only the headers of this kernel were fetched"
        paths = [*kernel.root.rglob("*.ko"), *kernel.root.rglob("*.ko.xz")]
        known = {path.name.partition(".")[0].replace("-", "_"): path for path in paths}
        pending = list(names)
        while pending:
            if path := known.pop(pending.pop().replace("-", "_"), None):
                content = path.read_bytes()
                module = folder / path.name.removesuffix(".xz")
                module.write_bytes(lzma.decompress(content) if path.suffix == ".xz" else content)
                pending += host.run("modinfo", "-F", "depends", module).strip().split(",")

    state = cache.digest(str(kernel.root), *names)
    return cache.entry(f"kernel-modules/{kernel.release}-{state}", collect)


def _busybox(arch: str) -> Path:
    folder = cache.entry(f"busybox-{arch}",
                         lambda to: debian.Archive(arch).unpack(["busybox-static"], to))
    return next(folder.glob("**/bin/busybox"))


def _cpio_member(name: str, mode: int, content: bytes, inode: int) -> bytes:
    path = name.encode() + b"\0"
    fields = (inode, mode, 0, 0, 1, 0, len(content), 0, 0, 0, 0, len(path), 0)
    head = b"070701" + b"".join(b"%08x" % field for field in fields) + path
    return head + bytes(-len(head) % 4) + content + bytes(-len(content) % 4)


def _write_cpio(root: Path, output: Path) -> None:
    with output.open("wb") as archive:
        for inode, path in enumerate(sorted(root.rglob("*")), start=1):
            if path.is_symlink():
                content = os.readlink(path).encode()
            else:
                content = path.read_bytes() if path.is_file() else b""
            mode = path.lstat().st_mode | 0o555
            archive.write(_cpio_member(str(path.relative_to(root)), mode, content, inode))
        archive.write(_cpio_member("TRAILER!!!", 0, b"", 0))


def build(kernel: Kernel, folders: Iterable[Path], work: Path,
          kernel_modules: Iterable[str] = ()) -> Path:
    """Write an initramfs into `work`, with every .ko below `folders`."""
    root = work / "root"
    module_folder = root / "usr/lib/modules" / kernel.release
    module_folder.mkdir(parents=True)
    for name in ("dev", "etc", "proc", "root", "run", "sys", "tmp", "usr/bin", "usr/sbin"):
        (root / name).mkdir()
    for name in ("bin", "lib", "lib64", "sbin"):
        (root / name).symlink_to(f"usr/{name}")
    shutil.copy(_busybox(kernel.arch), root / "bin/busybox")
    shutil.copy(TARGET / "init", root / "init")
    for name in ("agent", "hotplug"):
        shutil.copy(modules.program(TARGET / f"{name}.c", arch=kernel.arch),
                    root / f"sbin/vboard-{name}")

    for folder in (_kernel_modules(kernel, (*KERNEL_MODULES, *kernel_modules)), *folders):
        for module in folder.rglob("*.ko"):
            shutil.copy(module, module_folder)
    for name in ("modules.order", "modules.builtin", "modules.builtin.modinfo"):
        (module_folder / name).touch()
    host.run("depmod", "-b", root, kernel.release)

    _write_cpio(root, work / "initramfs")
    shutil.rmtree(root)
    return work / "initramfs"
