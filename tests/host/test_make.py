# SPDX-License-Identifier: GPL-2.0-only
"""What make says before it has built anything, and how `make test` picks tests."""

import re

import pytest
from vboard import cache, host
from vboard.run import check, programs, runner

TARGETS = """modules tools check test lint clean help bench demo shell soak coverage fuzz install
             uninstall overlays deb kernel-tree test-matrix test-programs html""".split()


def make(*arguments):
    return host.run("make", "-s", "-C", cache.ROOT, *arguments)


def test_help_lists_each_target_with_its_purpose():
    rows = [line.split(maxsplit=2) for line in make("help").splitlines()]
    assert sorted(target for _, target, purpose in rows) == sorted(TARGETS)


def test_plain_make_names_the_headers_that_it_lacks(monkeypatch):
    monkeypatch.delenv("KDIR", raising=False)
    with pytest.raises(host.SetupError, match="/lib/modules/0.1-none/build.\n"
                                              "Install them: .* linux-headers-0.1-none"):
        make("KVER=0.1-none")


def test_one_test_runs_by_its_name():
    output = make("test", "TEST=tests/host/test_make.py::"
                          "test_help_lists_each_target_with_its_purpose")
    assert output.splitlines()[-1] == "1 passed, 0 failed"


def test_check_runs_or_names_every_host_test():
    jobs = check.jobs()
    assert {"KUnit", "every chip on sanitizer", *runner.lint_jobs(), *runner.host_jobs()} == {*jobs}
    assert (cache.ROOT / check.EVERY_CHIP).exists()
    assert "\n    5 of test_architectures\n" in check.left_out()


@pytest.mark.parametrize("setting, reason", [("TEST=no_such_program", "no test matches"),
                                             ("KERNEL=../6.12", "TEST= or KERNEL=")])
def test_the_programs_target_fails_if_nothing_runs(setting, reason):
    with pytest.raises(host.SetupError, match=f"(?s){reason}.*\n0 passed, 1 failed\n"):
        make("test-programs", setting)


def test_the_programs_target_follows_every_section_of_its_page():
    assert list(programs.plan("", "")) == ["e2e on 6.12"]
    page = (cache.ROOT / "Documentation/programs.rst").read_text()
    tests = "".join(path.read_text() for path in (cache.ROOT / programs.PROGRAMS).glob("test_*"))
    assert ({*re.findall(r"^(.+)\n-+$", page, re.M)}
            == {*re.findall(r'^@follows\("(.*?)"', tests, re.M)})
