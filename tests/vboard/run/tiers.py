# SPDX-License-Identifier: GPL-2.0-only
"""What make check, make test and make test-all run, and what TEST= and KERNEL= pick."""

import argparse
import compileall
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from vboard import cache, host, kernels, lint
from vboard.results import Result, verdict
from vboard.run import kunit, runner
from vboard.run.runner import E2E, Jobs

NATIVE = Path("tests/native")
HOST = Path("tests/host")
GROUPS = ("e2e", "host", "native", "kunit", "lint")
# Each tier's tests, as an expression for pytest's -m
TIERS = {"check": "not heavy and not slow", "test": "not slow", "test-all": ""}
EVERY_CHIP = E2E / "system/test_every_chip.py"
FAULTS = E2E / "faults"
# Most guest tests are this kernel's, and in one job they would outlast all the others.
SHARDS = {"6.12": 2}


def _lint_job(name: str, check: Callable[[], str]) -> list[Result]:
    return [verdict(name, check())]


def _guest_jobs(tier: str, names: list[str], *options: str) -> Jobs:
    """Return the guest tests in jobs of some minutes each, the longest first."""
    fast = [f"-m={TIERS['test']}", *options]
    jobs: Jobs = {}
    if tier == "test-all":
        for name in names:
            slow = runner.e2e_jobs([name], [str(E2E), "-m=slow", *options], SHARDS.get(name, 1))
            jobs |= {f"slow {label}": job for label, job in slow.items()}
    if "sanitizer" in names:
        jobs["faults on sanitizer"] = partial(runner.e2e_job, "sanitizer", str(FAULTS), *fast)
        # A second CPU costs half as much again here, and only the races of those tests need it.
        jobs |= runner.e2e_jobs(["sanitizer"], [str(E2E), f"--ignore={FAULTS}", "--cpus=1", *fast])
    for name in names:
        if name != "sanitizer":
            jobs |= runner.e2e_jobs([name], [str(E2E), *fast], SHARDS.get(name, 1))
    return jobs


def _group_jobs(group: str, tier: str, kernel_names: list[str]) -> Jobs:
    marks = f"-m={TIERS[tier]}"
    if group == "e2e" and tier == "check":
        return runner.e2e_jobs(["sanitizer"], [str(EVERY_CHIP), "--cpus=1"])
    if group == "e2e":
        if kernel_names:
            return _guest_jobs(tier, kernel_names)
        return _guest_jobs(tier, list(kernels.TESTED), "--once")
    if group == "host":
        return {f"host {path.stem}": partial(runner.run_pytest, path, marks)
                for path in sorted((cache.ROOT / HOST).rglob("test_*.py"))}
    if group == "native":
        return {"native": partial(runner.run_pytest, NATIVE, marks)}
    if group == "kunit":
        # The native tests run the same suites, without a boot.
        return {} if tier == "check" else {"KUnit": kunit.run}
    return {name: partial(_lint_job, name, check) for name, check in lint.checks().items()}


def locate(test: str) -> str | None:
    """Return FILE[::NAME] with the file's whole path, or None if `test` is not of that form."""
    file, colons, name = test.partition("::")
    path = Path(os.path.abspath(file))
    # Unlike Path.exists(), this takes a name of any length.
    if "/" in file and os.path.exists(path):
        return f"{path}{colons}{name}"
    if not path.is_relative_to(cache.ROOT / E2E.parent):
        return None
    # The names of test files are unique, so the subfolder may be left out.
    for found in (cache.ROOT / E2E).rglob("test_*.py"):
        if found.name == path.name and found.is_relative_to(path.parent):
            return f"{found}{colons}{name}"
    raise host.SetupError(f"{file!r} is no test file or folder")


def _chosen_jobs(test: str, kernel_names: list[str]) -> Jobs:
    """Ask pytest first, so that no kernel is fetched or built for a slip of the hand."""
    on_guest, on_host = [], []
    if not (path := locate(test)):
        # With no tests to import, pytest refuses a bad expression at once.
        runner.collect(Path(__file__).parent, f"-k={test}")
        on_guest = [str(E2E), f"-k={test}"]
        if not kernel_names:
            on_host = [str(HOST), str(NATIVE), f"-k={test}"]
    elif any(Path(path.partition("::")[0]).is_relative_to(cache.ROOT / folder)
             for folder in (HOST, NATIVE)):
        on_host = [path]
    else:
        on_guest = [path]
    jobs: Jobs = {}
    if on_guest:
        if not kernel_names:
            on_guest.append("--once")
        jobs |= runner.e2e_jobs([name for name in kernel_names or kernels.TESTED
                                 if runner.collect(f"--kernel={name}", *on_guest)], on_guest)
    if on_host and runner.collect(*on_host):
        jobs["host"] = partial(runner.run_pytest, *on_host)
    return jobs


def plan(tier: str, test: str = "", kernel: str = "") -> Jobs:
    """Return the jobs for a selection, the longest first."""
    names = kernel.split()
    for name in names:
        kernels.check_name(name)
    if test in GROUPS:
        return _group_jobs(test, tier, names)
    if test.startswith("kunit:"):
        return {"KUnit": partial(kunit.run, test.removeprefix("kunit:"))}
    if test:
        return _chosen_jobs(test, names)
    if names:
        return _group_jobs("e2e", tier, names)
    return {name: job for group in GROUPS for name, job in _group_jobs(group, tier, []).items()}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m vboard.run.tiers", description=__doc__)
    parser.add_argument("tier", choices=TIERS)
    parser.add_argument("--test", default="", help=f"{', '.join(GROUPS)}, kunit:GLOB, "
                        "FILE[::NAME], or an expression for pytest's -k")
    parser.add_argument("--kernel", default="", help="run the guest tests on each of these")
    options = parser.parse_args()
    runner.install_packages()
    # The commands write no byte code, and would compile themselves for each test.
    compileall.compile_dir(cache.ROOT / "tools", quiet=2)
    return runner.execute(runner.selected(partial(plan, options.tier), options.test,
                                          options.kernel))


if __name__ == "__main__":
    host.main(main)
