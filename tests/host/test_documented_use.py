# SPDX-License-Identifier: GPL-2.0-only
"""A new test file needs no setting up."""

import shutil
import sys

import pytest
from vboard import cache, host
from vboard.run import runner, tiers

E2E = cache.ROOT / runner.E2E

NEW_TEST = """
import faultkit.units, ht0610_panel, ht16lk24_kit, model_buses, pytest, scale, segkit.board

@pytest.mark.board("", plug=False)
@pytest.mark.kernel("6.1")
@pytest.mark.stock
@pytest.mark.userland("fbset")
def test_new(guest, board, boards, kernel, display, displays):
    pass
"""


def python(*arguments):
    return host.run("env", f"PYTHONPATH={cache.ROOT}/tools", sys.executable, *arguments)


@pytest.mark.parametrize("folder", [".", "new_chip"])
def test_a_new_file_finds_the_kits_markers_and_fixtures(tmp_path, folder):
    tests = shutil.copytree(E2E.parent, tmp_path / "tests",
                            ignore=shutil.ignore_patterns("test_*", "__pycache__"))
    (tests / "e2e" / folder).mkdir(exist_ok=True)
    (tests / "e2e" / folder / "test_new.py").write_text(NEW_TEST)
    assert "test_new.py::test_new" in python("-m", "pytest", tests / "e2e", "--setup-plan",
                                             "--kernel=6.1", "--cpus=1", "--drivers=/none")


@pytest.mark.parametrize("given, found", [
    ("test_vboard.py::test_files", "test_vboard.py::test_files"),
    ("test_ht9b92.py", "ht9b9x/test_ht9b92.py"),
    ("test_faults_bus.py::test_a[b/c]", "faults/test_faults_bus.py::test_a[b/c]"),
    ("ht0610/", "ht0610"),
])
def test_a_path_may_leave_out_the_subfolder(given, found):
    assert tiers.locate(f"{E2E}/{given}") == f"{E2E}/{found}"
