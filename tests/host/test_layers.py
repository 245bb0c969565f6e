# SPDX-License-Identifier: GPL-2.0-only
"""Calls in the segment core go one way, as architecture.rst draws them."""

import graphlib
import re

from vboard.cache import ROOT

CORE = ROOT / "drivers/auxdisplay/seglcd"
# From the bottom up
LAYERS = ["compat", "image ram text font cell layout place scroll follow line term",
          "led-register posted-gpio seglcd i2c 3wire timer refresh", "backlight commit", "display",
          "device core pm glass settings sysfs line-sysfs cdev led",
          "configfs tree property plug gpio"]


def layer(path):
    name = path.stem.removeprefix("seglcd-")
    height, = [height for height, names in enumerate(LAYERS) if name in names.split()]
    return height


def sources(pattern):
    return {path: re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
            for path in CORE.rglob(pattern) if not path.name.endswith(".mod.c")}


def test_no_file_includes_a_layer_above_its_own():
    includes = [(path, path.parent / name) for path, text in sources("*.[ch]").items()
                for name in re.findall(r'#include "(.*)"', text)]

    assert includes
    assert [(user.name, used.name) for user, used in includes if layer(used) > layer(user)] == []


def test_no_call_goes_up_or_round_a_circle():
    texts = sources("*.c")
    homes = {name: path for path, text in texts.items()
             for name in re.findall(r"^(?!static)\w[\w *]*?\b(\w+)(?:\(|\[| =)", text, re.M)}
    uses = {path: {homes[name] for name in re.findall(r"\w+", text) if name in homes} - {path}
            for path, text in texts.items()}

    assert CORE / "seglcd-commit.c" in uses[CORE / "seglcd-display.c"]
    assert [(user.name, used.name) for user in uses for used in uses[user]
            if layer(used) > layer(user)] == []
    assert len(list(graphlib.TopologicalSorter(uses).static_order())) == len(texts)
