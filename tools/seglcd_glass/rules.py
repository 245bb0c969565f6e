# SPDX-License-Identifier: GPL-2.0-only
"""What a driver refuses in a glass, its keys and its LEDs. A printed node meets no driver here."""

from __future__ import annotations

from . import GlassError
from .chips import Chip, having
from .glass import ABSENT, CORNERS, Glass, Pixel
from .lines import MAX_DIGITS, MAX_LINES
from .node import PIXELS, Node, children, pixels, reg_of, to_glass

MAX_MESSAGE_BYTES = 4000
KEY_MAX = 0x2ff


def check_vlcd_pin(chip: Chip, pin: str | None, glass: Glass) -> None:
    """Only the user knows the board, and "segment" has the chip drive the pin."""
    if pin and chip.shared_seg is None:
        raise GlassError(f"--vlcd-pin is for an {having('vlcd-seg')}, and not the "
                         f"{chip.name.upper()}")
    if pin != "segment" and any(seg == chip.shared_seg for seg, _ in glass.pixels()):
        raise GlassError(f"the glass uses SEG{chip.shared_seg}, which is off by default; if no "
                         "supply is wired to that SEG's pin, give --vlcd-pin segment, which makes "
                         "it an output")


def _numbered(path: str, parent: Node) -> dict[str, Node]:
    """Return the children by their paths."""
    found = children(parent)
    for name in found:
        if reg_of(name) >= len(found):
            raise GlassError(f"{path}/{name}: its reg leaves a gap; number them from 0 to "
                             f"{len(found) - 1}")
    return {f"{path}/{name}": child for name, child in found.items()}


def _check_digit(path: str, digit: Node) -> None:
    if len(pixels(digit, "dot")) > 1:
        raise GlassError(f"{path}: dot must be one <SEG COM> pair")
    if len(pixels(digit, "colon")) > 2:
        raise GlassError(f"{path}: colon must be one or two <SEG COM> pairs")
    if "corners" in digit and len(pixels(digit, "segments")) != 7:
        raise GlassError(f"{path}: corners needs a digit of 7 segments")
    if "corners" in digit and len(pixels(digit, "corners")) != len(CORNERS):
        raise GlassError(f"{path}: corners must be six <SEG COM> pairs, <255 255> where absent")


def _check_line(path: str, line: Node) -> None:
    digits = children(line).values()
    if not 1 <= len(digits) <= MAX_DIGITS:
        raise GlassError(f"{path} has {len(digits)} digits; a line has 1 to {MAX_DIGITS}")
    if len({len(digit["segments"]) for digit in digits}) > 1:
        raise GlassError(f"{path}: its digits must all have the same number of segments")
    if line.get("align", "left") not in ("left", "right"):
        raise GlassError(f"{path}: align must be left or right")
    if len(line.get("default-message", "").encode()) > MAX_MESSAGE_BYTES:
        raise GlassError(f"{path}: its message is longer than {MAX_MESSAGE_BYTES} bytes")


def _check_glass(node: Node) -> None:
    owners: dict[Pixel, str] = {}

    def claim(path: str, pixel: Pixel) -> None:
        if pixel in owners:
            raise GlassError(f"{path}: {pixel} already belongs to {owners[pixel]}")
        owners[pixel] = path

    lines = _numbered("lines", node.get("lines", {}))
    if len(lines) > MAX_LINES:
        raise GlassError(f"the glass has {len(lines)} lines; the most is {MAX_LINES}")
    for line_path, line in lines.items():
        _check_line(line_path, line)
        for path, digit in _numbered(line_path, line).items():
            _check_digit(path, digit)
            # Only a digit may lack an element, or name a pixel twice.
            for pixel in sorted({each for name in PIXELS for each in pixels(digit, name)}):
                if pixel != ABSENT:
                    claim(path, pixel)
    for path, icon in _numbered("icons", node.get("icons", {})).items():
        steps = pixels(icon, "segments")
        if not steps or ABSENT in steps:
            raise GlassError(f"{path}: segments must be one or more of the chip's pixels")
        for pixel in steps:
            claim(path, pixel)


def _count(node: Node, name: str, most: int) -> int:
    cells: list[int] = node.get(name, [])
    if len(cells) != 1 or not 1 <= cells[0] <= most:
        raise GlassError(f"a keypad needs {name}, one number from 1 to {most}")
    return cells[0]


def _keypad_pins(chip: Chip, node: Node) -> tuple[int, int]:
    """Check the keymap, and return the numbers of scan outputs and key inputs."""
    if "linux,keymap" not in node:
        return 0, 0
    shared, direct = chip.facts["shared-pins"], "holtek,direct-keys" in node
    rows = 1 if direct else _count(node, "keypad,num-rows", shared["max-rows"])
    columns = _count(node, "keypad,num-columns", shared["count"])
    seen = set()
    for entry in node["linux,keymap"]:
        row, column, code = entry >> 24, entry >> 16 & 0xff, entry & 0xffff
        key = f"the key of row {row}, column {column}"
        if row >= rows or column >= columns:
            raise GlassError(f"{key} is outside the keypad's {rows} rows of {columns}")
        if (row, column) in seen:
            raise GlassError(f"{key} is there twice")
        if code > KEY_MAX:
            raise GlassError(f"{key} has the code {code:#x}; the highest is {KEY_MAX:#x}")
        seen.add((row, column))
    return 0 if direct else rows, columns


def _led_pins(chip: Chip, node: Node) -> int:
    """A LED takes the pins of those below it too."""
    leds = children(node.get("leds", {}))
    count = max((reg_of(name) + 1 for name in leds), default=0)
    if count > (most := chip.facts["shared-pins"]["max-leds"]):
        raise GlassError(f"there is no pin LED{count - 1}; the {chip.name.upper()} has LED0 to "
                         f"LED{most - 1}")
    if len([led for led in leds.values() if "backlight" in led]) > 1:
        raise GlassError("only one LED can be the backlight")
    return count


def _check_shared_pins(chip: Chip, node: Node) -> None:
    leds, (outputs, inputs) = _led_pins(chip, node), _keypad_pins(chip, node)
    counts = {"--leds": leds, "the keypad's rows": outputs, "the keypad's columns": inputs}
    shares = ", ".join(f"{count} for {what}" for what, count in counts.items() if count)
    used, most = leds + outputs + inputs, chip.facts["shared-pins"]["count"]
    if used > most:
        raise GlassError(f"the {chip.name.upper()} has {most} pins for LEDs and keys, and these "
                         f"need {used} ({shares}); use fewer")
    last = max(segs[-1] for segs in chip.segs.values())
    if taken := [seg for seg, _ in to_glass(node).pixels() if seg > last - used]:
        raise GlassError(f"the glass uses SEG{max(taken)}, but LEDs and keys take the pins from "
                         f"SEG{last - used + 1} up ({shares}); use fewer, or move the glass")


def check(chip: Chip, node: Node) -> None:
    """`node` is the controller's. Its pixels are the chip's, and digits have 7, 14 or 16."""
    if "backlight" in node:
        raise GlassError("backlight belongs in the node of a LED")
    _check_glass(node)
    if "shared-pins" in chip.facts:
        _check_shared_pins(chip, node)
