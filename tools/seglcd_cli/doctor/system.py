# SPDX-License-Identifier: GPL-2.0-only
"""The causes that show without a word on any bus. Each finding is "cause; what to do"."""

from __future__ import annotations

import grp
import os
import pwd
import re
import shlex
import time
from contextlib import suppress
from pathlib import Path
from typing import Iterator

from seglcd_glass.chips import ALL, in_alias
from seglcd_glass.devicetree import configfs_folder
from seglcd_glass.gpio import spell
from seglcd_glass.sysfs import LocalSysfs

from .. import buses, saved, wires
from . import devices, overlays
from .devices import Device, family, kernel_log, script, text

TREE = Path("/proc/device-tree")
MODULES = Path("/lib/modules", os.uname().release)
# An install has at least one of these.
BASE_MODULES = "|".join({"seglcd" if chip.facts["kind"] == "segments" else chip.driver
                         for chip in ALL.values()})
# What to do about a line of the kernel's
ADVICE = {
    "cannot reach|cannot set the chip up|lost": "check the chip's power and wires",
    "does not read back": "check the wires, and which chip it is",
}


def _has_module(folder: Path, pattern: str) -> bool:
    return any(re.search(rf"(?m)(^|/)({pattern})\.ko", text(folder / f"modules.{kind}"))
               for kind in ("dep", "builtin"))


def _no_module(pattern: str) -> str:
    others = [folder.name for folder in sorted(MODULES.parent.glob("*"))
              if folder != MODULES and _has_module(folder, pattern)]
    if not MODULES.exists():
        advice = "its modules are gone, as after an upgrade, so reboot"
    elif obstacle := " ".join(script("headers.sh", MODULES.name)):
        advice = obstacle.replace("There", "there", 1)
    elif (log := Path(f"/var/log/holtek-lcd-{MODULES.name}.log")).exists():
        advice = f"its build failed, as {log} shows; update holtek-lcd, or boot another kernel"
    else:
        advice = "run sudo dkms autoinstall" if others else "install holtek-lcd (sudo make install)"
    only = f", only for {', '.join(others)}" if others else ""
    return f"there is no module for this kernel, {MODULES.name}{only}; {advice}"


def _secure_boot() -> str:
    return " ".join(script("secure-boot.sh", MODULES.name))


def _said(device: Device, pattern: str, since: float = 0) -> str:
    """Return the driver's last line about a device that starts with `pattern`."""
    lines = [line.partition(": ")[2] for when, line in kernel_log() or [] if when >= since and
             re.match(rf"\S+ {re.escape(device.path.name)}: {pattern}", line)]
    return lines[-1] if lines else ""


def _advice(line: str) -> str:
    return next((advice for pattern, advice in ADVICE.items() if re.search(pattern, line)),
                "correct that in the overlay or the device tree")


def unbound(device: Device) -> Iterator[str]:
    driver = (device.path / "subsystem").resolve() / "drivers" / family(device.chip)
    deferred = dict(line.partition("\t")[::2] for line in
                    text(Path("/sys/kernel/debug/devices_deferred")).splitlines())
    chip = ALL[device.chip]
    if chip.original not in text(device.path / "modalias"):
        compatibles = ", ".join(f'"{each}"' for each in chip.compatibles)
        where = ", on an I2C bus" if chip.bus == "i2c" else ""
        yield (f"{device}: the driver knows this chip only as {chip.original}; give it "
               f"compatible = {compatibles}{where}")
    elif not driver.exists():
        bus = driver.parents[1].name
        alias = rf"\S+{chip.compatibles[-1]}" if bus == "platform" else f"{bus}:{chip.original}"
        if module := re.search(rf"(?m)^alias {alias} (\S+)", text(MODULES / "modules.alias")):
            yield f"{device}: its module is not loaded; " + (
                _secure_boot() or f"run sudo modprobe {module[1]}, which says why if it cannot")
        else:
            yield _no_module(driver.name)
    elif chip.bus == "gpio" and (device.path / "software_node").exists():
        name = re.sub("^seglcd-|@2$", "", (device.path / "software_node").resolve().name)
        yield (f"the display {name!r} has lost its GPIO controller; bring that back, and run sudo "
               f"seglcd attach {name}")
    elif (drm := chip.facts.get("drm-module")) and (device.path / "driver").exists():
        yield (f"{device}: this kernel gives it no /dev/fbN; " + (
            f"run sudo modprobe {drm}" if _has_module(MODULES, drm) else
            "use one with CONFIG_FB_DEVICE or CONFIG_DRM"))
    elif device.path.name in deferred or text(device.path / "waiting_for_supplier") == "1":
        what = deferred.get(device.path.name, "").strip() or "a GPIO, supply, clock or backlight"
        yield (f"{device}: its probe is deferred ({what}); load the driver of what it waits for, "
               "or correct the GPIO's number")
    elif device.place and (busy := list(wires.conflicts(device.place.lines))):
        yield from (f"{device}: {conflict}" for conflict in busy)
    elif line := _said(device, "error "):
        yield (f"{device}: the driver refused it: \"{line}\"; {_advice(line)}, and then reboot, "
               f"or write {device.path.name} to {driver}/bind")
    else:
        yield f"{device}: the driver does not have it; write {device.path.name} to {driver}/bind"


def _dark(device: Device, node: Path) -> Iterator[str]:
    # An earlier display may have had this address. The log's clock is not the files'.
    made = node.stat().st_mtime - time.time() + time.clock_gettime(time.CLOCK_MONOTONIC_RAW)
    if "lost" in (line := _said(device, "(chip|display) (lost|is back)", since=made)):
        yield f"{device}: the driver has lost the chip: \"{line}\"; {_advice(line)}"
    if ALL[device.chip].bus == "gpio" and (line := _said(device, "cs-gpios should")):
        yield f"{device}: the driver warns: \"{line}\"; {_advice(line)}"
    if not (folder := device.segments):
        return
    if text(folder / "blank") == "1":
        yield f"{device}: it is blanked; write 0 to {folder}/blank"
    if text(folder / "lamp_test") == "1":
        yield f"{device}: the lamp test hides the text; write 0 to {folder}/lamp_test"
    if text(folder / "num_lines") == "0":
        yield (f"{device}: no glass with digits is described, so text cannot show; name one in the "
               "overlay or to seglcd attach --glass, or describe yours with seglcd glass")
    elif re.fullmatch("[0 ]+", text(folder / "pixels")):
        yield f"{device}: its text is empty; try seglcd show {node.name} 1234"


def _forbidden(device: Device, node: Path) -> Iterator[str]:
    user, groups = None, [os.getegid(), *os.getgroups()]
    with suppress(KeyError):
        user = pwd.getpwuid(os.geteuid())
        if not os.geteuid():
            user = pwd.getpwnam(os.environ["SUDO_USER"])
            groups = os.getgrouplist(user.pw_name, user.pw_gid)
    uid, name = (user.pw_uid, user.pw_name) if user else (os.geteuid(), str(os.geteuid()))
    for path in node, device.attributes / "refresh_ms":
        stat = path.stat()
        if not uid or stat.st_mode & (0o200 if stat.st_uid == uid else
                                      0o020 if stat.st_gid in groups else 0o002):
            continue
        advice = "install holtek-lcd's udev rules, and run sudo udevadm trigger"
        with suppress(KeyError):
            if stat.st_gid and stat.st_mode & 0o020:
                group = grp.getgrgid(stat.st_gid)
                advice = "log in again"
                if name not in group.gr_mem:
                    command = shlex.join(["usermod", "-aG", group.gr_name, name])
                    advice = f"run sudo {command}, and {advice}"
        yield f"{device}: {name} has no permission to write {path}; {advice}"
        return


def _nodes(parent: Path) -> Iterator[tuple[Path, str]]:
    """Yield our nodes with their chips, from the parts of the tree that describe devices."""
    for node in sorted(Path(entry) for entry in os.scandir(parent) if entry.is_dir()):
        if chip := in_alias(compatible := text(node / "compatible")):
            yield node, chip
        elif compatible or (node / "reg").exists():
            yield from _nodes(node)


def _no_device(node: Path) -> str:
    where = f"the node /{node.relative_to(TREE)}"
    for path in node, *node.parents:
        if text(path / "status") not in ("", "ok", "okay"):
            return (f"{where} is disabled; set its status to \"okay\"" if path == node else
                    f"{where} is on a bus that is off; turn it on (Raspberry Pi: "
                    f"dtparam=i2c_arm=on or dtparam=spi=on in {overlays.own_file()}), and reboot")
    return (f"{where} has no device; load the driver of its bus, or remove whatever else has its "
            "address or chip select")


def _not_attached(display: saved.Saved) -> str:
    if display.node["bus"] == "gpio":
        lines = wires.of_node(display.node)
        if not display.find_bus():
            return (f"waits for the GPIO controller of {spell(lines)}; plug that in or load its "
                    "driver, or use seglcd detach")
        if conflict := next(wires.conflicts(lines), ""):
            return f"is not attached, and {conflict}"
    return ("is not attached; run sudo seglcd restore" if display.find_bus() else
            "waits for its adapter; plug that in or turn its bus on, or use seglcd detach")


def _machine(present: list[Device]) -> Iterator[str]:
    if not present and not _has_module(MODULES, BASE_MODULES):
        yield _no_module(BASE_MODULES)
    elif not present and not Path("/sys/module/seglcd").exists() and (advice := _secure_boot()):
        yield f"no module is loaded; {advice}"
    nodes = dict(_nodes(TREE)) if TREE.exists() else {}
    yield from overlays.findings(
        [(chip, text(node / "label")) for node, chip in nodes.items()] +
        [(device.chip, device.label) for device in present if (device.path / "of_node").exists()])
    taken = {(device.path / "of_node").resolve() for device in present}
    yield from (_no_device(node) for node in nodes if node.resolve() not in taken)


def hints(name: str | None) -> Iterator[str]:
    """Name the usual cause of dark glass that no software can see."""
    for device in devices.present():
        if name is not None and not device.is_called(name):
            continue
        if not (hint := ALL[device.chip].facts.get("hint")):
            continue
        folder = configfs_folder(LocalSysfs(), str(device.path)) or device.path / "of_node"
        if "unless" not in hint or not text(Path(folder, hint["unless"])):
            yield f"{device} {hint['text']}"


def findings(name: str | None) -> list[str]:
    present = devices.present()
    chosen = [device for device in present if name is None or device.is_called(name)]
    found = [] if chosen and name is not None else list(_machine(present))
    for device in chosen:
        if not device.node:
            found += unbound(device)
        else:
            found += [*_dark(device, device.node), *_forbidden(device, device.node)]
    for display in saved.load_all():
        if name in (None, display.name) and display.name not in (one.label for one in present):
            if not _has_module(MODULES, "seglcd-configfs"):
                found.append(_no_module("seglcd-configfs"))
            found.append(f"the saved display {display.name!r} {_not_attached(display)}")
    if not found and not chosen:
        if present:
            return [f"no display is called {name!r}; there is {', '.join(map(str, present))}"]
        found.append("there is no display; " + (
            "" if buses.present() else "no I2C or SPI bus is on either, so unless the chip is on "
            "GPIOs turn one on or plug an adapter in, and ") +
            "make one with seglcd attach, or with an overlay and a reboot")
    return found
