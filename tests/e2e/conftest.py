# SPDX-License-Identifier: GPL-2.0-only
import pytest
from vboard import tool
from vboard.plugin import WANTED

pytest.register_assert_rewrite("faultkit", "model_buses", "segkit")


@pytest.fixture
def displays(request, guest):
    """The segment display of each plugged board that segkit.board made."""
    from segkit.display import Display

    return [Display(guest, wanted.fragment.name, wanted.fragment.glass)
            for wanted in request.node.stash[WANTED]
            if wanted.plug and hasattr(wanted.fragment, "glass")]


@pytest.fixture
def display(displays):
    return displays[0]


@pytest.fixture
def unit(guest, spec):
    """The display of faultkit.boards.each()"""
    from faultkit.units import attach

    return attach(guest, spec)


@pytest.fixture
def units(guest, specs):
    """The displays of faultkit.boards.together()"""
    from faultkit.units import attach

    return [attach(guest, spec) for spec in specs]


@pytest.fixture
def seglcd(guest):
    """A function that runs the installed command in the guest; `check` is as for guest.run()."""
    tool.install(guest)
    return lambda *words, check=True: guest.run(["seglcd", *map(str, words)], check=check)
