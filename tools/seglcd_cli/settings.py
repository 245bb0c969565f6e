# SPDX-License-Identifier: GPL-2.0-only
"""The options of attach that become properties: settings, keys and LEDs."""

from __future__ import annotations

import argparse
import re
from typing import Any, Callable

from seglcd_glass import rules
from seglcd_glass.chips import CHIPS, VLCD_PINS, Chip, having
from seglcd_glass.node import Node, numbered, to_glass

from . import Error, limits, note

# The codes of linux/input-event-codes.h, in runs, each after its first.
KEY_RUNS = {
    1: "esc 1 2 3 4 5 6 7 8 9 0 minus equal backspace tab q w e r t y u i o p", 28: "enter",
    30: "a s d f g h j k l", 44: "z x c v b n m comma dot slash", 55: "kpasterisk", 57: "space",
    59: "f1 f2 f3 f4 f5 f6 f7 f8 f9 f10", 87: "f11 f12",
    102: "home up pageup left right end down pagedown insert delete",
    113: "mute volumedown volumeup power", 119: "pause", 128: "stop", 138: "help menu",
    158: "back forward", 163: "nextsong playpause previoussong", 207: "play", 223: "cancel",
    352: "ok select", 373: "mode", 407: "next", 412: "previous"}
KEYS = {name: first + index for first, names in KEY_RUNS.items()
        for index, name in enumerate(names.split())} | {"*": 55, "#": 28, "-": 0}
KEYPAD_PROPERTIES = ("keypad,num-rows", "keypad,num-columns", "linux,keymap", "holtek,direct-keys",
                     "holtek,key-diodes", "debounce-delay-ms", "poll-interval", "autorepeat")
KEYPADS = {"4x3": "1,2,3/4,5,6/7,8,9/*,0,#", "4x4": "1,2,3,a/4,5,6,b/7,8,9,c/*,0,#,d"}


def _most(part: str, limit: str) -> int:
    """Return the highest of a limit among the chips, as options are read before the chip."""
    return max(int(chip.facts[part][limit]) for chip in CHIPS.values() if part in chip.facts)


def _number(text: str) -> list[int]:
    if not re.fullmatch("[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(f"{text!r}: give a whole number")
    return [int(text)]


def _denominator(text: str) -> list[int]:
    return _number(text.removeprefix("1/"))


def _hertz(text: str) -> list[int]:
    match = re.fullmatch(r"([0-9]{1,7}(?:[.][0-9]+)?) ?([km]?)(?:hz)?", text.lower())
    hertz = round(float(match[1]) * {"": 1, "k": 1e3, "m": 1e6}[match[2]]) if match else 0
    if not 0 < hertz <= (most := _most("spi", "max-hz")):
        raise argparse.ArgumentTypeError(f"{text!r}: give hertz, up to {most / 1e6:g} MHz")
    return [hertz]


def _volts(text: str) -> list[int]:
    match = re.fullmatch("([0-9](?:[.,][0-9]{1,6})?) ?[vV]?", text)
    if not match or not (microvolts := round(float(match[1].replace(",", ".")) * 1e6)):
        raise argparse.ArgumentTypeError(f"{text!r}: give volts below 10, as in 3.3")
    return [microvolts]


def _text(text: str) -> str:
    if not text.isprintable():
        raise argparse.ArgumentTypeError(f"{text!r}: give one line of text")
    return text


def _vlcd_pin(text: str) -> str:
    if text.lower() not in VLCD_PINS:
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(VLCD_PINS)}")
    return text.lower()


def _key(name: str) -> int:
    name = name.strip().lower().removeprefix("key_")
    if re.fullmatch("0x[0-9a-f]{1,3}", name):
        return int(name, 16)
    if name not in KEYS:
        raise argparse.ArgumentTypeError(
            f"{name!r} is no key that seglcd knows; give its code, as in 0x1c for enter")
    return KEYS[name]


def _keypad(text: str) -> Node:
    if text == "none":
        return {"linux,keymap": []}
    # Shops sell the telephone's under both names.
    text = "4x3" if text == "3x4" else text
    if re.fullmatch("[0-9]+x[0-9]+", text) and text[0] != "0" and text not in KEYPADS:
        raise argparse.ArgumentTypeError("give 4x3, 4x4, or each row's keys, as in up,down/ok,esc")
    rows = [list(map(_key, row.split(","))) for row in KEYPADS.get(text, text).split("/")]
    columns = max(map(len, rows))
    most_rows, most_columns = _most("shared-pins", "max-rows"), _most("shared-pins", "count")
    if len(rows) > most_rows or columns > most_columns:
        raise argparse.ArgumentTypeError(
            f"the chip has at most {most_rows} rows and {most_columns} columns")
    return {"keypad,num-rows": [len(rows)], "keypad,num-columns": [columns],
            "linux,keymap": [row << 24 | column << 16 | code for row, codes in enumerate(rows)
                             for column, code in enumerate(codes) if code]}


def _leds(text: str) -> list[int]:
    if _number(text)[0] > (most := _most("shared-pins", "max-leds")):
        raise argparse.ArgumentTypeError(f"the chip has {most}")
    return _number(text)


# By group, the option, its property, the reader of its value (None: it has none), and its help.
# Those of a line go to the first.
OPTIONS: dict[str, list[tuple[str, str, Callable[[str], Any] | None, str]]] = {
    "settings (see the manual for each chip's values)": [
        ("--duty N", "holtek,duty", _denominator, "commons (default: the fewest that fit)"),
        ("--bias N", "holtek,bias", _denominator, "the denominator of the bias"),
        ("--frame-rate HZ", "holtek,frame-rate-hz", _hertz, "frames a second"),
        ("--drive-current NAME", "holtek,drive-current", _text, "low2, low1, normal or high"),
        ("--waveform NAME", "holtek,waveform", _text, "a or b"),
        ("--refresh-ms MS", "holtek,refresh-ms", _number, "heal a brown-out this often, or 0"),
        ("--vdd VOLTS", "vdd-microvolt", _volts, "what is on the pin VDD"),
        ("--vlcd VOLTS", "vlcd-microvolt", _volts, "what is on the pin VLCD; contrast may need it"),
        ("--vlcd-pin USE", "holtek,vlcd-pin", _vlcd_pin,
         f"what the pin VLCD of an {having('vlcd-seg')} is wired to: {', '.join(VLCD_PINS)}"),
        ("--vop VOLTS", "holtek,vop-microvolt", _volts, "the glass's voltage at first"),
        ("--vop-max VOLTS", "holtek,vop-max-microvolt", _volts, "the most that the glass may see"),
        ("--retain", "retain-state-shutdown", None, "keep the text after shutdown")],
    "the first line": [
        ("--message TEXT", "default-message", _text, "what it shows at first"),
        ("--align SIDE", "align", _text, "left or right")],
    "SPI": [
        ("--speed HZ", "spi-max-frequency", _hertz, "the clock (default: 1000000)"),
        ("--three-wire", "spi-3wire", None, "DIO is on MOSI alone")],
    "keys and LEDs": [
        ("--keypad KEYS", "keypad", _keypad, "4x3, 4x4, none, or each row's: up,down/ok,esc"),
        ("--direct-keys", "holtek,direct-keys", None, "one row, with no scan output"),
        ("--key-diodes", "holtek,key-diodes", None, "each key has a diode"),
        ("--debounce MS", "debounce-delay-ms", _number, "4, 8, 12 or 16"),
        ("--autorepeat", "autorepeat", None, "held keys repeat"),
        ("--leds N", "leds", _leds, "the number of LEDs, from the pin LED0 on"),
        ("--backlight", "backlight", None, "LED0 is the backlight of the glass")],
}
OPTION_OF = {name: usage.split()[0] for options in OPTIONS.values() for usage, name, *_ in options}


def add_options(parser: argparse.ArgumentParser) -> None:
    for title, options in OPTIONS.items():
        add = parser.add_argument_group(title).add_argument
        for usage, name, read, purpose in options:
            option, _, metavar = usage.partition(" ")
            if read:
                add(option, dest=name, type=read, metavar=metavar, help=purpose)
            else:
                add(option, dest=name, action="store_true", help=purpose)


def first_line(node: Node) -> Node:
    line: Node = node.get("lines", {}).get("line@0", {})
    return line


def _check_values(args: argparse.Namespace, chip: Chip, node: Node) -> None:
    """Refuse what was typed, and drop what was kept or came with the glass."""
    dropped = []
    for name, option in OPTION_OF.items():
        owner = node if name in node else first_line(node)
        if name not in owner or not (why := limits.objection(chip, node, name, owner[name])):
            continue
        if getattr(args, name):
            raise Error(option + why)
        if name == limits.VOP_MAX:
            raise Error(f"the earlier {option} protects the glass, and is kept unless both --chip "
                        f"and a bus are given; {option}{why}")
        del owner[name]
        dropped.append(f"the earlier {option} is dropped; {option}{why}")
    for line in dropped:
        note(line)


def apply(args: argparse.Namespace, chip: Chip, node: Node) -> None:
    """A driver ignores the properties of other chips, so those are refused here."""
    has_keys = "shared-pins" in chip.facts
    lacking = {}
    if not first_line(node):
        lacking["the first line"] = "a glass with digits"
    if chip.bus != "spi":
        lacking["SPI"] = "--spi"
    if not has_keys:
        lacking["keys and LEDs"] = f"an {having('shared-pins')}"
    # What came with another chip, or with the glass
    if chip.shared_seg is None:
        node.pop("holtek,vlcd-pin", None)
    for title, options in OPTIONS.items():
        for usage, name, _, _ in options:
            if not (value := getattr(args, name)):
                continue
            if need := lacking.get(title):
                raise Error(f"{usage.split()[0]} needs {need}")
            if name == "keypad":
                node.update(value)
            elif name == "leds":
                node[name] = {led: node.get(name, {}).get(led, {})
                              for led in numbered("led", [{}] * value[0])}
            elif name == "backlight":
                node.setdefault("leds", {}).setdefault("led@0", {})[name] = True
            else:
                (first_line(node) if title == "the first line" else node)[name] = value
    # What was kept from another chip or an earlier keypad
    if not has_keys or not node.get("leds"):
        node.pop("leds", None)
    if not has_keys or not node.get("linux,keymap"):
        for name in KEYPAD_PROPERTIES:
            if getattr(args, name, None):
                raise Error("the options of keys need --keypad")
            node.pop(name, None)
    if "holtek,direct-keys" in node and node.get("keypad,num-rows", [1]) != [1]:
        if getattr(args, "holtek,direct-keys"):
            raise Error("--direct-keys needs a --keypad of one row")
        del node["holtek,direct-keys"]
    rules.check_vlcd_pin(chip, node.get("holtek,vlcd-pin"), to_glass(node))
    _check_values(args, chip, node)
    rules.check(chip, node)
