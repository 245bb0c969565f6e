# SPDX-License-Identifier: GPL-2.0-only
"""Make a display of a wired chip and its glass, with no overlay and no reboot.

    sudo seglcd attach front --chip ht9b92 --i2c 1 --glass front.csv
    sudo seglcd attach meter --chip ht1621 --gpios 8,11,10 --glass pdc-6x1

A display of the same name is replaced, unless the new one fails. Unless both a
chip and a bus are given, what is not given anew is kept. The options of a pin
table go with --glass, so repeat them with it. --save leaves a working display
as it is, if its description does not change.
"""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Collection

from seglcd_glass import chips, describe, dts
from seglcd_glass.chips import Chip
from seglcd_glass.devicetree import read_configfs
from seglcd_glass.gpio import controllers
from seglcd_glass.node import LABEL_OR_PATH, LINES, Node, from_glass, to_glass
from seglcd_glass.sysfs import LocalSysfs

from . import (Error, buses, configfs, detach, dtsi, limits, note, saved, script, settings, tuning,
               wires)

IDENTITY = ("bus", "compatible", "reg", "label", *LINES)
# What the board of a glass needs. A .dtsi cannot say so, as other chips refuse the property.
BOARDS = {"r58x-pro": {"holtek,vlcd-pin": "resistor"}}


def _label(text: str) -> str:
    if not re.fullmatch(LABEL_OR_PATH, text, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is no device tree label or path")
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = ("%(prog)s NAME --chip CHIP (--i2c BUS | --spi BUS.CS | --gpios CS,WR,DATA)\n"
                    "                     --glass FILE [OPTION...]")
    parser.add_argument("name", type=detach.name, metavar="NAME", help="the display's label")
    parser.add_argument("--glass", dest="file", metavar="FILE",
                        help=f"a pin table, a .dtsi, or one of {', '.join(dtsi.shipped_names())}; "
                             "without it there are only raw pixels")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--save", action="store_true", help="bring it back at each boot, and with its adapter")
    add("--script", action="store_true", help="only print a shell script that attaches it")
    add("--overlay", action="store_true", help="only print it as a device tree overlay")
    parser.add_argument("--target", type=_label, metavar="LABEL",
                        help="the label or path of the bus, or the GPIO controller's label, for "
                             "--overlay (default: as on a Raspberry Pi)")
    buses.add_options(parser)
    settings.add_options(parser)
    describe.add_options(parser)


def prepare(words: list[str]) -> list[str]:
    """A first message may well be dashes."""
    words = describe.attach_values(words)
    while "--message" in words[:-1]:
        index = words.index("--message")
        words[index:index + 2] = [f"--message={words[index + 1]}"]
    return words


def _existing(name: str, chip: str | None) -> tuple[Node, str | None]:
    """Return a display's description, and its bus unless that is gone."""
    folders = sorted(detach.folders(name), key=lambda folder: not detach.has_device(folder))
    if saved.path_of(name).exists() and not any(map(detach.has_device, folders)):
        display = saved.load(name)
        return display.node, display.find_bus()
    node = read_configfs(LocalSysfs(), str(folders[0])) if folders else {}
    if not saved.is_complete(node):
        raise Error(f"say where the {chips.CHIPS[chip].name.upper()} is: give "
                    f"{buses.options_for(chip)}" if chip else
                    "give --chip, and --i2c or --spi or --gpios")
    # One that is live with no device has lost its adapter, whose number may be another's by now.
    gone = (folders[0] / "live").read_text() == "1\n" and not detach.has_device(folders[0])
    return node, None if gone else node["bus"]


def _start(args: argparse.Namespace) -> tuple[Chip, Node]:
    """Return the chip, and a node with its place and all that is kept."""
    old: Node = {}
    if not args.chip or not buses.given(args):
        old, bus = _existing(args.name, args.chip)
        before = old["compatible"].partition(",")[2]
        if not (args.chip or before in chips.CHIPS):
            raise Error(f"{args.name} has a chip that seglcd does not know; give --chip")
        args.chip = args.chip or before
        if before in chips.CHIPS and _commons(old):
            old.setdefault("holtek,duty", [limits.duty(chips.CHIPS[before], old)])
        if not buses.given(args) and old["bus"] == "gpio":
            args.gpios = wires.of_node(old)
        elif not buses.given(args):
            if not (bus or args.script or args.overlay):
                raise Error(f"the adapter of {args.name} is absent; plug it in, or give a bus")
            if old["bus"].startswith("spi"):
                args.spi = buses.Place(bus or old["bus"], old["reg"][0])
            else:
                args.i2c = bus or old["bus"]
        if not args.spi:
            old = {name: old[name] for name in old if not name.startswith("spi-")}
        if args.i2c and chips.CHIPS[args.chip].original == before and old["bus"].startswith("i2c"):
            args.address = args.address or old["reg"][0]
    chip, place = buses.wired(args, elsewhere=args.script or args.overlay)
    if "holtek,duty" in old and old["holtek,duty"][0] not in chip.segs:
        old["holtek,duty"] = [chips.choose_duty(chip, _commons(old), None)]
    fresh = (dts.controller(chip, place.reg, args.name, None) | {"bus": place.bus} |
             wires.to_node(place.lines))
    return chip, fresh | {name: old[name] for name in old if name not in IDENTITY}


def _table_options_given(args: argparse.Namespace) -> bool:
    parser = argparse.ArgumentParser()
    describe.add_options(parser)
    return any(getattr(args, name) != value for name, value in vars(parser.parse_args([])).items())


def _fragment_path(file: str, chip: Chip) -> str | None:
    """Return the .dtsi that --glass names, or None for a pin table."""
    if file.lower().endswith((".dts", ".dtso", ".dtbo")):
        raise Error(f"{file} is a whole overlay; --glass takes its pin table, or a .dtsi")
    if file == "-" or os.path.exists(file):
        return file if file.lower().endswith(".dtsi") else None
    name = file.lower().removesuffix(".dtsi")
    if name not in dtsi.shipped_names():
        raise Error(f"{file!r} is neither a file nor one of {', '.join(dtsi.shipped_names())}")
    return str(dtsi.shipped(name, from_seg4=0 not in chip.segs[max(chip.segs)]))


def _commons(node: Node) -> int:
    return max((com + 1 for _, com in to_glass(node).pixels()), default=0)


def _glass(args: argparse.Namespace, chip: Chip, old: Node) -> Node:
    """Return the lines and icons, and the duty."""
    wanted, = getattr(args, "holtek,duty") or [None]
    # A duty that only followed from the old glass is not kept.
    least, = old.get("holtek,duty", [0])
    if _commons(old) and least == chips.choose_duty(chip, _commons(old), None):
        least = 0

    def pins(commons: int) -> tuple[int, Collection[int]]:
        duty = chips.choose_duty(chip, max(commons, least), wanted)
        return duty, chip.segs[duty]

    path = _fragment_path(args.file, chip)
    if not path:
        glass, duty = describe.describe(args, pins)
        return {"holtek,duty": [duty], **from_glass(glass)}
    if _table_options_given(args):
        raise Error(f"{args.file} is no pin table, so the options of one do not apply")
    node = dtsi.read(path)
    duty, _ = pins(max([*node.get("holtek,duty", []), _commons(node)]))
    return BOARDS.get(Path(path).stem, {}) | node | {"holtek,duty": [duty]}


def _check_fit(what: str, chip: Chip, node: Node) -> None:
    duty = chips.choose_duty(chip, 0, limits.duty(chip, node))
    segs = chip.segs[duty]
    if outside := sorted(pixel for pixel in to_glass(node).pixels()
                         if pixel.seg not in segs or pixel.com >= duty):
        at_duty = f" at duty {duty}" if len(chip.segs) > 1 else ""
        raise Error(f"{what} uses {outside[-1]}; the {chip.name.upper()} has "
                    f"SEG{min(segs)}-{max(segs)} COM0-{duty - 1}{at_duty}")


def _describe(args: argparse.Namespace) -> tuple[Chip, Node]:
    chip, node = _start(args)
    if args.file is not None:
        glass = _glass(args, chip, node)
        old_line, new_line = map(settings.first_line, (node, glass))
        for name in sorted({"default-message", "align"} & set(old_line)):
            new_line.setdefault(name, old_line[name])
        # It describes the board, which a new glass does not change.
        if "holtek,vlcd-pin" in node:
            glass.pop("holtek,vlcd-pin", None)
        node = ({name: node[name] for name in node if name not in ("lines", "icons")} |
                {name: glass[name] for name in glass if name not in IDENTITY})
    elif _table_options_given(args):
        raise Error("the options of a pin table need --glass, since the table itself is not kept")
    if duty := getattr(args, "holtek,duty"):
        node["holtek,duty"] = duty
    _check_fit(args.file or "the glass, which is kept without --glass,", chip, node)
    settings.apply(args, chip, node)
    if len(chip.segs) == 1:
        node.pop("holtek,duty", None)
    return chip, node


def _overlay(chip: Chip, node: Node, target: str | None) -> str:
    bus = node.pop("bus")
    if bus != "gpio":
        return dts.overlay(node, chip, target or buses.in_tree(bus))
    return dts.overlay({name: node[name] for name in node if name not in LINES}, chip, target,
                       controllers.in_tree(wires.of_node(node), target))


def make(node: Node, save: bool) -> tuning.Working | None:
    """Return the display as it was, if it worked."""
    buses.require(node["bus"])
    with script.exclusive(node["label"]), saved.saving(node) if save else nullcontext():
        before = tuning.find(node["label"])
        # Otherwise the same again starts the chip afresh, as after mending its wires.
        if not (save and before and before.node == node):
            script.run(node)
    # The next command may be a user's, who cannot write until udev has seen the display.
    if os.path.exists("/run/udev/control") and shutil.which("udevadm"):
        subprocess.run(["udevadm", "settle", "--timeout=10"], stderr=subprocess.DEVNULL)
    return before


def described(words: list[str]) -> Node:
    """Return the node that the command would attach, given these words."""
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    return _describe(parser.parse_args(words))[1]


def _hint(node: Node) -> str:
    if not (lines := to_glass(node).lines):
        return f"seglcd glass {'check' if node.get('icons') else 'walk'} {node['label']}"
    shape = lines[0].likeness().replace(".", "")
    text = "12:34" if "88:88" in shape else "123456"[:max(shape.count("8"), 1)]
    return f"seglcd show {node['label']} {text}"


def _note_changes(args: argparse.Namespace, chip: Chip, node: Node, old: tuning.Working) -> None:
    # With any of these, the old settings may not even exist.
    if any(old.node.get(name) != node.get(name)
           for name in ("compatible", "holtek,duty", "holtek,vlcd-pin")):
        return
    stays = args.save and old.node == node
    changes = {attribute: options for attribute, options in old.changes(chip).items()
               if stays or not getattr(args, tuning.PROPERTIES[attribute])}
    if changes:
        words = " ".join(changes.values())
        fate = "will be lost at boot" if stays else "is lost"
        own_vdd = ", with your own VDD" if "--vdd" in words else ""
        save = " --save" if args.save else ""
        note(f"what was set in sysfs ({', '.join(changes)}) {fate}; to keep it{own_vdd}: "
             f"seglcd attach {args.name} {words}{save}")


def run(args: argparse.Namespace) -> int:
    if args.target and not args.overlay:
        raise Error("--target goes with --overlay")
    chip, node = _describe(args)
    if args.script:
        configfs.check(node)
    if args.script or args.overlay:
        text = script.text(node) if args.script else _overlay(chip, node, args.target)
        sys.stdout.buffer.write(text.encode())
        return 0
    before = make(node, args.save)
    print(f"{args.name} is attached{' and saved' if args.save else ''}. Try: {_hint(node)}")
    if before:
        _note_changes(args, chip, node, before)
    if not args.save and saved.path_of(args.name).exists():
        note(f"the {args.name} that comes back at boot is still the old one; --save replaces it")
    return 0
