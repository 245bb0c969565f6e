# SPDX-License-Identifier: GPL-2.0-only
"""Whatever TEST=, KERNEL= or FILES= holds, make answers in plain words."""

import subprocess

import pytest
from vboard import cache, host
from vboard.fetch import debian

LONG = "x" * 300
# The shell or make would turn each of these into RAN.
CODE = "a\"; echo R''AN; \" `echo R''AN` $(shell echo R''AN) $(\n'"
NOT_UTF8 = "\udcff"
NO_MATCH, NO_FILE, NO_KERNEL = "no test matches", "is no test file", "is no kernel"
NO_EXPRESSION, NO_PATTERN, NOT_OURS = "Wrong expression", "is no KUnit pattern", "no file or folder"


def make(*arguments):
    return subprocess.run(["make", "-s", "-C", cache.ROOT, *arguments], text=True, errors="replace",
                          env=host.environment() | {"PYTHONIOENCODING": "utf-8:strict"},
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)


def refusal(*arguments):
    done = make(*arguments)
    assert done.returncode
    for word in ("Traceback", "RAN", "building", "test_vboard.py"):
        assert word not in done.stdout
    return done.stdout


TESTS = {
    "long": (LONG, NO_MATCH),
    "long path": (f"tests/host/{LONG}.py", NO_FILE),
    "long name": (f"tests/host/test_make.py::{LONG}", "not found"),
    "no file": ("tests/e2e/test_none.py", NO_FILE),
    "option": ("--version", NO_MATCH),
    "unfinished": ("scroll and", NO_EXPRESSION),
    "deep": ("(" * 2000, "RecursionError"),
    "code": (CODE, NO_EXPRESSION),
    "not UTF-8": (NOT_UTF8, NO_EXPRESSION),
    "long KUnit": (f"kunit:{LONG * 10}", NO_PATTERN),
    "KUnit and more": ("kunit:a rdinit=/none", NO_PATTERN),
}


@pytest.mark.parametrize("value, words", TESTS.values(), ids=TESTS)
def test_an_odd_test(value, words):
    output = refusal("test", f"TEST={value}", "KERNEL=6.12")
    assert words in output and "\n0 passed, 1 failed\n" in output


@pytest.mark.parametrize("value", [LONG, CODE, NOT_UTF8, "6/../x"],
                         ids=["long", "code", "not UTF-8", "path"])
@pytest.mark.parametrize("target, variable, words", [
    ("test", "KERNEL", NO_KERNEL), ("demo", "KERNEL", NO_KERNEL), ("lint", "FILES", NOT_OURS)],
    ids=["test", "demo", "lint"])
def test_an_odd_kernel_or_file(target, variable, words, value):
    assert words in refusal(target, "TEST=", f"{variable}={value}")


def test_files_may_be_patterns_on_several_lines():
    output = make("lint", "FILES=.ci/r*\ntests/conftest.py").stdout
    assert output == "flake8: passed\nshellcheck: passed\n2 passed, 0 failed\n"


def test_a_suite_that_the_mirror_lacks_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(debian, "_mirrors", lambda: {"Debian": f"file:{tmp_path}"})
    with pytest.raises(host.SetupError, match="^cannot .* suite 'sanitiser':\n(?s:.*)Release"):
        debian.Archive(suite="sanitiser").names("linux")
