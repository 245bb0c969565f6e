# SPDX-License-Identifier: GPL-2.0-only
import posixpath
import re
import signal
from contextlib import suppress

import pytest
from ht0610_panel import Panel
from programkit import FIRST, Program, png
from recipes import RECIPES

LAST_RECIPE = pytest.StashKey[str]()


@pytest.fixture(autouse=True)
def recipe(request, rig):
    """Each has a new guest, where no other's packages can make up for one that the page omits."""
    title, = request.node.get_closest_marker("recipe").args
    if request.session.stash.get(LAST_RECIPE, title) != title:
        rig.discard()
    request.session.stash[LAST_RECIPE] = title
    return RECIPES[title]


@pytest.fixture
def panel(guest):
    return Panel(guest)


@pytest.fixture
def start(guest, panel, recipe):
    """A function that starts the recipe on the panel, with (old, new) changes to its command."""
    programs = []

    def addressed(text):
        for path in guest.glob(f"{panel.sysfs}/drm/card*"):
            text = re.sub(r"(card|DEVICE_INDEX=)0", rf"\g<1>{path.rpartition('card')[2]}", text)
        return text.replace("/dev/fb0", panel.node)

    def start(*changes):
        guest.put("picture.png", png(FIRST))
        for path, text in recipe.files.items():
            guest.run(["mkdir", "-p", posixpath.dirname(path) or "."])
            guest.put(path, addressed(text))
        command = addressed(recipe.command)
        for old, new in changes:
            assert old in command
            command = command.replace(old, new)
        programs.append(Program(guest, panel, command))
        return programs[-1]

    yield start
    # Killed outright, xinit would leave its server behind.
    for program in programs if guest.agent.alive else []:
        program.process.signal(signal.SIGTERM)
        with suppress(TimeoutError):
            program.process.wait(30)
        print(program.messages())
