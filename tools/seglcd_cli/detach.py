# SPDX-License-Identifier: GPL-2.0-only
"""Remove a display that was attached, and its saved form."""

from __future__ import annotations

import argparse
import os
import re
from pathlib import Path

from seglcd_glass.devicetree import CONFIGFS, configfs_folder
from seglcd_glass.display import CLASS, labels
from seglcd_glass.node import DISPLAY_LABEL
from seglcd_glass.sysfs import LocalSysfs

from . import Error, saved, script


def name(text: str) -> str:
    """A name becomes part of paths, of LEDs' names and of units' names."""
    if not re.fullmatch(DISPLAY_LABEL, text, re.ASCII):
        raise argparse.ArgumentTypeError(
            f"{text!r}: use up to 30 of A-Z, a-z, 0-9 and _, and after the first also . and -")
    if re.fullmatch("seglcd[0-9]+", text):
        raise argparse.ArgumentTypeError(f"{text}: such names are the kernel's to give")
    return text


def _name_of(folder: Path) -> str:
    """A replacement is built beside the old display, so either may end in @2."""
    return folder.name.partition("@")[0]


def folders(name: str) -> list[Path]:
    return [folder for folder in sorted(Path(CONFIGFS).glob("*")) if _name_of(folder) == name]


def has_device(folder: Path) -> bool:
    return bool((folder / "dev_name").read_text())


def _remove(name: str) -> None:
    for folder in folders(name):
        LocalSysfs().write(f"{folder}/live", "0")
        for path, _, _ in os.walk(folder, topdown=False):
            os.rmdir(path)


def remove(name: str) -> None:
    with script.exclusive(name):
        _remove(name)


def known() -> list[str]:
    """Return the displays that are attached or saved, whether or not their adapters are there."""
    return sorted({*map(_name_of, Path(CONFIGFS).glob("*")),
                   *(path.stem for path in saved.FOLDER.glob("*.json"))})


def _choose(given: str | None) -> str:
    names = known()
    displays = labels(LocalSysfs())
    label = displays.get(given.removeprefix("/dev/"), given) if given else None
    if label in names or label is None and len(names) == 1:
        return label or names[0]
    for entry in displays:
        if displays[entry] != label:
            continue
        # One that was made by hand need not be labelled as its folder is named.
        if folder := configfs_folder(LocalSysfs(), f"{CLASS}/{entry}/device"):
            return _name_of(Path(folder))
        if Path(CLASS, entry, "device/of_node").exists():
            raise Error(f"{label!r} comes from the device tree; boot without its overlay")
    if not names:
        raise Error("no display is attached or saved")
    raise Error(("name one of " if given is None else f"{given!r} is not one of ") +
                ", ".join(names))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="(default: the only one)")
    parser.add_argument("--keep", action="store_true", help="keep the saved form")


def run(args: argparse.Namespace) -> int:
    chosen = _choose(args.name)
    with script.exclusive(chosen):
        if not args.keep and saved.path_of(chosen).exists():
            saved.path_of(chosen).unlink()
            print(f"{chosen} is no longer saved")
        _remove(chosen)
    return 0
