# SPDX-License-Identifier: GPL-2.0-only
"""Our overlays in a Raspberry Pi's config.txt, and why the firmware has not applied one."""

from __future__ import annotations

import re
import time
from difflib import get_close_matches
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

from seglcd_glass.chips import OVERLAYS, plain_name
from seglcd_glass.dts import PI_HDMI
from seglcd_glass.gpio import controllers

from .devices import script, text

CONFIGS = (Path("/boot/firmware/config.txt"), Path("/boot/config.txt"))
# Debian's raspi-firmware writes config.txt anew at each upgrade, and appends this file.
CUSTOM = Path("/etc/default/raspi-firmware-custom")
WRITER = Path("/etc/kernel/postinst.d/z50-raspi-firmware")
REWRITE = "run sudo dpkg-reconfigure raspi-firmware"
LONGEST_LINE = 98
OFF = ("0", "n", "no", "off", "false")


class Line(NamedTuple):
    file: Path
    number: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.number}"


class Place(NamedTuple):
    what: str
    bus: str = ""


def _lines(file: Path, within: tuple[Path, ...] = ()) -> Iterator[Line]:
    for number, line in enumerate(text(file).removeprefix("\ufeff").splitlines(), start=1):
        if not (name := re.match(r"\s*include\s+(.*\S)", line)):
            yield Line(file, number, line.rstrip())
        elif file not in within:
            yield from _lines(file.parent / name[1], (*within, file))


def own_file() -> str:
    """Return the file in which a line of the user's lasts."""
    rewritten = any(str(CUSTOM) in text(path) for path in (CONFIGS[0], WRITER))
    return str(CUSTOM) if rewritten else "config.txt"


def _ours(lines: Iterable[Line]) -> dict[str, Line]:
    return {line.text.strip(): line for line in lines
            if (name := re.match(r"\s*dtoverlay=([^,:]+)", line.text)) and name[1] in OVERLAYS}


def _out_of_step(config: Path) -> Iterator[str]:
    """Compare Debian's config.txt with the file from which it is made."""
    written, wanted = (_ours((line for line in _lines(file) if line.file == file))
                       for file in (config, CUSTOM))
    yield from (f"{line}: the next upgrade will erase this line; keep it in {CUSTOM}"
                for words, line in written.items() if words not in wanted)
    yield from (f"{line}: this line is not yet in {config}; {REWRITE}, and reboot"
                for words, line in wanted.items() if words not in written)


def _files(config: Path, overlay: str) -> list[Path]:
    """Return where the firmware may look for an overlay at an ordinary boot."""
    paths = [Path(f"{prefix}{overlay}.dtbo")
             for prefix in script("prefixes.sh", str(config.parent), "tryboot")]
    return [path for path in paths if path.parent.exists()] or paths


def _guess(word: str, known: list[str]) -> str:
    return "".join(get_close_matches(word, known, n=1, cutoff=0.8))


def _overlay_for(word: str) -> str:
    """Return advice for a name that is no overlay's, but is a marking, a driver's or a near one."""
    name = plain_name(word)
    if name in OVERLAYS:
        return f"write {name}"
    for each, overlay in OVERLAYS.items():
        if name in overlay.variants:
            return f"write {each},{overlay.variants[name]}"
    if meant := [each for each, overlay in OVERLAYS.items() if overlay.chip.driver == name]:
        return f"write {' or '.join(meant)}"
    # It may as well be a chip that we lack.
    near = _guess(name, list(OVERLAYS))
    return near and f"if your chip is the {near.upper().removesuffix('-SPI')}, write {near}"


def _place(overlay: str, words: list[str]) -> Place:
    """Return where an overlay with these parameters puts its chip."""
    if overlay not in OVERLAYS:
        return Place("")
    chip = OVERLAYS[overlay].chip
    given = dict(word.partition("=")[::2] for word in words)
    chosen = [given[name] if name == "i2c-path" else name for name in given
              if re.fullmatch(r"i2c\d|i2c-path|spi\d-\d", name) and given[name] not in OFF]
    if chip.bus == "spi":
        bus, _, select = ["spi0-0", *chosen][-1].partition("-")
        return Place(f"CE{select} on {bus}", bus)
    if chip.address:
        bus = ["i2c1", *chosen][-1]
        return Place(f"{given.get('addr', hex(chip.address)).lower()} on {bus}", bus)
    pin = chip.facts["gpio"]["select"]
    return Place(f"CS on GPIO {given.get(pin['parameter'], pin['default'])}")


def _places(lines: list[Line]) -> dict[Line, Place]:
    overlays: dict[Line, list[str]] = {}
    words: list[str] = []
    for line in lines:
        key, _, value = line.text.strip().partition("=")
        if key == "dtoverlay":
            words = overlays[line] = re.split("[,:]", value)
        elif key == "dtparam":
            words += value.split(",")
    return {line: _place(overlay, words) for line, (overlay, *words) in overlays.items()}


def _obstacle(line: Line, places: dict[Line, Place]) -> str:
    """Return advice if another overlay wants this one's place, or a Pi's tree lacks it."""
    what, bus = places[line]
    if rivals := [other for other in places if other != line and places[other].what == what]:
        return f"{rivals[-1]} also has {what}, so remove one or wire its chip elsewhere; "
    if "raspberrypi," not in text(controllers.TREE / "compatible"):
        return ""
    if not (controllers.TREE / "__symbols__/i2c_arm").exists():
        return "the board's device tree lacks labels, so put dtoverlay=holtek-labels before it; "
    if bus not in ("", "i2c0", "i2c1") and not (
            controllers.TREE / (bus[1:] if bus.startswith("/") else f"aliases/{bus}")).exists():
        how = "" if bus.startswith("/") else f" (on Debian: dtoverlay=holtek-bus,{bus})"
        return f"the board's device tree has no {bus}, so put that bus's overlay before it{how}; "
    return ""


def _makes(overlay: str, chip: str) -> bool:
    return chip == OVERLAYS[overlay].chip.name or chip in OVERLAYS[overlay].variants


def _why_not_applied(line: Line, files: list[Path], condition: str, obstacle: str) -> str:
    if missing := [file for file in files if not file.exists()]:
        return f"{missing[0]} is missing; install holtek-lcd again, and reboot"
    if line.file.stat().st_mtime > time.time() - time.clock_gettime(time.CLOCK_BOOTTIME):
        advice = "the file has changed since boot; reboot"
        if condition:
            advice += f", after checking that this board passes the filter {condition!r}"
        return advice
    if condition:
        return f"it is under the filter {condition!r}; put [all] before it, and reboot"
    return f"{obstacle}reboot, and if that does not help, sudo vclog --msg says why"


def _faults(config: Path, nodes: list[tuple[str, str]]) -> Iterator[str]:
    condition = overlay = ""
    lines = list(_lines(config))
    places = _places(lines)
    for line in lines:
        key, _, value = line.text.strip().partition("=")
        words = value.split(",")
        if key.startswith("["):
            condition = "" if key.startswith("[all]") else line.text.strip()
        elif key == "dtoverlay":
            overlay, *words = re.split("[,:]", value, maxsplit=1)
            words = ",".join(words).split(",")
            if overlay in OVERLAYS:
                labels = [word[6:] for word in words if word.startswith("label=")]
                if not any(_makes(overlay, chip) and
                           (labels[-1:] in ([], [label]) or len(line.text) > LONGEST_LINE)
                           for chip, label in nodes):
                    yield (f"{line}: the overlay {overlay} is not applied: " +
                           _why_not_applied(line, _files(config, overlay), condition,
                                            _obstacle(line, places)))
                if places[line].bus == "i2c2" and PI_HDMI[1] == text(
                        controllers.TREE / "aliases/i2c2"):
                    yield f"{line}: i2c2 is the HDMI connector's bus; the header's is i2c1"
            elif ((advice := _overlay_for(overlay)) and
                  not any(file.exists() for file in _files(config, overlay))):
                yield f"{line}: there is no overlay {overlay!r}; {advice}, and reboot"
        if key not in ("dtoverlay", "dtparam") or overlay not in OVERLAYS:
            continue
        if len(line.text) > LONGEST_LINE:
            yield (f"{line}: the firmware reads only {LONGEST_LINE} characters; move the rest to "
                   "a dtparam= line straight after it, and reboot")
        for name in (word.partition("=")[0] for word in words):
            meant = _guess(name, OVERLAYS[overlay].parameters)
            # A dtparam line may also hold the board's own parameters, such as i2c.
            if name and name != meant and (key == "dtoverlay" or meant and name != "i2c"):
                yield (f"{line}: {overlay} has no parameter {name!r}; " +
                       (f"write {meant}" if meant else "remove it") + ", and reboot")


def findings(nodes: list[tuple[str, str]]) -> Iterator[str]:
    """`nodes` has the chip and label of each of ours in the running device tree."""
    config = next((path for path in CONFIGS if path.exists()), None)
    if not config:
        return
    faults = list(_faults(config, nodes))
    yield from faults
    if own_file() == str(CUSTOM):
        yield from _out_of_step(config)
        if faults:
            yield f"each upgrade writes {config} anew; make any change in {CUSTOM}, and {REWRITE}"
