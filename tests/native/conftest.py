# SPDX-License-Identifier: GPL-2.0-only
import subprocess
from pathlib import Path

import pytest
from vboard import native

pytest.register_assert_rewrite("lib_display")


@pytest.fixture(scope="session")
def calls():
    return native.program(Path(__file__).with_name("calls.c"), *native.lib())


@pytest.fixture
def wire(calls):
    """A function, for one use, that returns the LibDisplay of a glass."""
    from lib_display import LibDisplay

    with subprocess.Popen(calls, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield lambda glass, segs=range(128), coms=8: LibDisplay(process, glass, segs, coms)
    assert process.returncode == 0
