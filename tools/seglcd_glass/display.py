# SPDX-License-Identifier: GPL-2.0-only
"""A segment display, through its attributes in sysfs."""

from __future__ import annotations

import errno
import os
import re
from contextlib import ExitStack, contextmanager
from typing import Iterable, Iterator

from . import GlassError
from .devicetree import configfs_folder, read_configfs, read_glass
from .glass import Glass, Pixel
from .node import to_glass
from .sysfs import Sysfs

CLASS = "/sys/class/seglcd"
# What every LED has. Anything else in its folder belongs to its trigger.
LED_FILES = {"brightness", "max_brightness", "trigger", "uevent", "device", "power", "subsystem",
             "of_node", "color", "brightness_hw_changed"}


def labels(sysfs: Sysfs) -> dict[str, str]:
    """Return the label of each display, by its name in the class."""
    entries = sysfs.listdir(CLASS) if sysfs.exists(CLASS) else []
    found = {}
    for entry in sorted(entries, key=lambda entry: (len(entry), entry)):
        try:
            found[entry] = sysfs.read_bytes(f"{CLASS}/{entry}/label").decode(errors="replace")[:-1]
        except OSError as error:
            # One that is just coming or going must not cost the others.
            if error.errno not in (errno.ENOENT, errno.ENODEV):
                raise
    return found


def _find(sysfs: Sysfs, name: str | None) -> str:
    if name and "/" in name and sysfs.exists(f"{name}/pixels"):
        return name
    known = labels(sysfs)
    base = name
    if name and "/" in name and name not in known.values():
        base = os.path.basename(os.path.realpath(name))
    found = [base] if base in known else [entry for entry in known if base in (None, known[entry])]
    if len(found) == 1:
        return f"{CLASS}/{found[0]}"
    if not known:
        raise GlassError("there is no segment display; make one with seglcd attach or an overlay "
                         "such as dtoverlay=ht9b92, or ask seglcd doctor")
    raise GlassError(("name one of" if found else f"{name!r} is not one of") + " the displays: " +
                     ", ".join(f"{entry} ({label if label.isprintable() else ascii(label)})"
                               for entry, label in known.items()))


class Display:
    """Found by its name (seglcd0), label, device node or folder; None is the only one."""

    def __init__(self, sysfs: Sysfs, name: str | None) -> None:
        self.sysfs = sysfs
        self.path = _find(sysfs, name)
        self.num_segs = int(self._read(f"{self.path}/num_segs"))
        self.num_coms = int(self._read(f"{self.path}/num_coms"))
        # Its folder, if it was attached
        self.configfs = configfs_folder(sysfs, f"{self.path}/device")
        self.glass: Glass = (to_glass(read_configfs(sysfs, self.configfs)) if self.configfs else
                             read_glass(sysfs, f"{self.path}/device/of_node"))

    def _read(self, path: str) -> str:
        return self.sysfs.read_bytes(path).decode(errors="replace").strip()

    def _write(self, path: str, value: str) -> None:
        self.sysfs.write(path, value + "\n")

    def chip(self) -> str | None:
        """Return the controller's name, as --chip takes it."""
        # Only here, so that showing text does not wait for the chips' files.
        from .chips import in_alias

        path = f"{self.path}/device/modalias"
        alias = self._read(path) if self.sysfs.exists(path) else ""
        name = in_alias(alias)
        on_spi = self.sysfs.exists(f"{self.path}/device/statistics/spi_sync")
        return f"{name}-spi" if name and on_spi else name or None

    def light(self, pixels: Iterable[Pixel]) -> None:
        """Light these pixels and no others."""
        image = bytearray(self.num_segs)
        for seg, com in pixels:
            image[seg] |= 1 << com
        self._write(f"{self.path}/pixels", image.hex(" "))

    def segs(self) -> list[int]:
        """Return the SEGs that drive glass, and not commons, keys or LEDs.

        It clears pixels to find out, so call it on a borrowed display.
        """
        found = []
        for seg in range(self.num_segs):
            try:
                self._write(f"{self.path}/pixel", f"{seg} 0 0")
                found.append(seg)
            except OSError as error:
                if error.errno != errno.EINVAL:
                    raise
        return found

    def _override(self, undo: ExitStack, path: str, value: str) -> None:
        before = self._read(path)
        if before != value:
            undo.callback(self._write, path, before)
            self._write(path, value)

    def leds(self) -> dict[str, str]:
        """Return each LED's folder, by its icon's label, or else by the end of its own name."""
        folder = f"{self.path}/device/leds"
        # Sysfs spells a slash as "!", and the LED core numbers a name that is taken.
        label = os.fsdecode(self.sysfs.read_bytes(f"{self.path}/label"))[:-1]
        icons = {icon.label.replace("/", "!"): icon.label for icon in self.glass.icons}
        leds: dict[str, str] = {}
        for led in sorted(self.sysfs.listdir(folder)) if self.sysfs.exists(folder) else []:
            name = led.removeprefix(label.replace("/", "!") + ":")
            icon = icons.get(name) or icons.get(re.sub(r"_\d+$", "", name)) or name
            leds[name if icon in leds else icon] = f"{folder}/{led}"
        return leds

    def icon_leds(self) -> list[str]:
        """Leave out real LEDs, such as the backlight. Only a device tree's nodes are in uevents."""
        icons = {icon.label for icon in self.glass.icons}
        return [led for label, led in self.leds().items()
                if {label, label.replace("icon", "icon@")} & icons or
                "/icons/" in self._read(f"{led}/uevent")]

    def _stop_trigger(self, undo: ExitStack, led: str) -> None:
        active = re.search(r"\[(.+)\]", self._read(f"{led}/trigger"))
        if not active or active[1] == "none":
            return
        for name in sorted(set(self.sysfs.listdir(led)) - LED_FILES):
            try:
                undo.callback(self._restore_setting, f"{led}/{name}", self._read(f"{led}/{name}"))
            except (PermissionError, IsADirectoryError):
                pass
        undo.callback(self._write, f"{led}/trigger", active[1])
        self._write(f"{led}/trigger", "none")

    def _restore_setting(self, path: str, value: str) -> None:
        if self._read(path) != value:
            self._write(path, value)

    @contextmanager
    def borrowed(self) -> Iterator[None]:
        """Make the glass dark and still, and put everything back afterwards."""
        with ExitStack() as undo:
            for row in range(len(self.glass.lines)):
                self._override(undo, f"{self.path}/line{row}/scroll_step_ms", "0")
            image = self._read(f"{self.path}/pixels")
            for led in self.icon_leds():
                if self.sysfs.exists(f"{led}/trigger"):
                    self._stop_trigger(undo, led)
            for setting in ("blank", "lamp_test", "blink_ms"):
                self._override(undo, f"{self.path}/{setting}", "0")
            undo.callback(self._restore_setting, f"{self.path}/pixels", image)
            self.light([])
            yield
