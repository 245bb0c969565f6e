# SPDX-License-Identifier: GPL-2.0-only
"""What make says before it has built anything, and how `make test` picks tests."""

import re
from collections import Counter

import pytest
from vboard import cache, host, kernels
from vboard.run import programs, runner, tiers

TARGETS = """modules tools check test test-all lint clean help bench demo shell soak coverage fuzz
             install uninstall overlays deb kernel-tree test-matrix test-programs html""".split()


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


def test_each_tier_has_the_jobs_of_the_one_before():
    check, test, everything = (set(tiers.plan(tier)) for tier in ("check", "test", "test-all"))
    assert {"native", "e2e on sanitizer", "checkpatch", "mypy", "host test_make"} <= check
    assert check | {"KUnit", "faults on sanitizer", "e2e on 6.1", "e2e on 6.12 (2/2)"} <= test
    assert test | {"slow e2e on 6.12 (2/2)"} <= everything
    assert (cache.ROOT / tiers.EVERY_CHIP).exists()


@pytest.mark.heavy
def test_a_guest_case_runs_once_and_collecting_fetches_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("HOLTEK_LCD_CACHE", str(tmp_path / "cache"))
    runs = Counter(test for name in kernels.TESTED
                   for test in runner.collect(runner.E2E, "--once", f"--kernel={name}"))
    anywhere = {test for name in kernels.TESTED
                for test in runner.collect(runner.E2E, f"--kernel={name}")}
    others = runner.collect(tiers.HOST, tiers.NATIVE, programs.PROGRAMS)

    assert set(runs) == anywhere
    assert {re.search(r"::(\w+)", test)[1]: runs[test] for test in runs if runs[test] > 1} == {
        "test_every_chip_works_and_sleeps": 3,
        "test_a_segment_chip_is_driven_to_its_last_pixel": 3,
        "test_a_picture_outlasts_sleep_on_another_terminal": 2,
        "test_the_connector_is_known_before_any_probe": 2,
        "test_the_console_returns_whole_and_a_running_program_finds_its_picture": 2,
        "test_the_console_returns_when_the_owner_of_its_terminal_closes_the_device": 2,
        "test_the_module_unloads_under_the_console": 2,
        "test_unbind_with_the_device_open_and_mapped": 2}
    assert others and not [test for test in [*runs, *others] if test.startswith("ERROR")]
    assert not (tmp_path / "cache").exists()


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
