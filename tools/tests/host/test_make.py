# SPDX-License-Identifier: GPL-2.0-only
"""What make says before it has built anything, and how `make test` picks tests."""

import pytest
from vboard import cache, host
from vboard.run import check, runner

TARGETS = """modules check test lint clean help bench demo shell soak coverage fuzz install
             uninstall overlays deb kernel-tree test-matrix html""".split()


def make(*arguments):
    return host.run("make", "-s", "-C", cache.ROOT, *arguments)


def test_help_lists_each_target_with_its_purpose():
    rows = [line.split(maxsplit=2) for line in make("help").splitlines()]
    assert sorted(target for _, target, purpose in rows) == sorted(TARGETS)


def test_plain_make_names_the_headers_that_it_lacks(monkeypatch):
    monkeypatch.delenv("KDIR", raising=False)
    with pytest.raises(host.SetupError, match="/lib/modules/0.1-none/build.\n"
                                              "Install linux-headers-0.1-none"):
        make("KVER=0.1-none")


def test_one_test_runs_by_its_name():
    output = make("test", "TEST=tools/tests/host/test_make.py::"
                          "test_help_lists_each_target_with_its_purpose")
    assert output.splitlines()[-1] == "1 passed, 0 failed"


def test_check_runs_or_names_every_host_test():
    jobs = check.jobs()
    assert {"KUnit", "every chip on sanitizer", *runner.lint_jobs(), *runner.host_jobs()} == {*jobs}
    assert (cache.ROOT / check.EVERY_CHIP).exists()
    assert "\n    4 of test_architectures\n" in check.left_out()
