# SPDX-License-Identifier: GPL-2.0-only
"""The files of a display's folders. A device tree may have other properties; configfs cannot."""

from __future__ import annotations

from seglcd_glass.node import LINES, PIXELS, Node, children, properties

from . import Error, script, settings

MAX_BYTES = 4000
LINE = {"label", "default-message", "align"}
LED = {"label", "function", "color", "function-enumerator", "linux,default-trigger", "led-pattern",
       "max-brightness", "default-state", "retain-state-shutdown"}
DISPLAY = ({*settings.OPTION_OF, *settings.KEYPAD_PROPERTIES} - {"keypad", "leds", "backlight"} -
           LINE | {"bus", "compatible", "reg", "label", *LINES})
# By the kind of folder
FILES = {"": DISPLAY, "line": LINE, "digit": {*PIXELS}, "icon": LED | {"segments", "pointer"},
         "led": LED | {"backlight"}}


def check(node: Node, path: str = "", kind: str = "") -> None:
    """Refuse a script that would fail wherever it ran."""
    for name, value in properties(node).items():
        if name not in FILES.get(kind, ()):
            raise Error(f"{path}{name} has no file in configfs; remove it, or use --overlay")
        if len(script.spell(value).encode()) > MAX_BYTES:
            raise Error(f"{path}{name} is longer than the {MAX_BYTES} bytes that configfs takes")
    for name, child in children(node).items():
        check(child, f"{path}{name}/", name.partition("@")[0])
