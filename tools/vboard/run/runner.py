# SPDX-License-Identifier: GPL-2.0-only
"""Runs the tests as jobs, side by side, and counts the results."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from vboard import cache, host, kernels, lint, modules
from vboard.results import Result, Status, tally, verdict
from vboard.run import kunit

E2E = Path("tools/tests/e2e")
HOST = Path("tools/tests/host")
GROUPS = ("lint", "kunit", "host", "e2e")
PYTEST_TIMEOUT_S = 3600
PYTEST_NO_TESTS = 5

Jobs = dict[str, Callable[[], list[Result]]]


def parse_junit(report: Path) -> list[Result]:
    """Return one result for each test, even if its teardown failed as well."""
    results: dict[str, Result] = {}
    for case in ElementTree.parse(report).iter("testcase"):
        name = f"{case.get('classname', '').rpartition('.')[2]}::{case.get('name')}"
        faults = [child.text or "" for child in case if child.tag in ("failure", "error")]
        skips = [child.get("message", "") for child in case.findall("skipped")]
        output = [child.text or "" for child in case if child.tag == "system-out" and faults]
        status: Status = "failed" if faults else "skipped" if skips else "passed"
        if earlier := results.get(name):
            faults.insert(0, earlier.detail)
        results[name] = Result(name, status, "\n".join([*faults, *skips, *output]))
    return list(results.values())


def run_pytest(*arguments: str | Path) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        done = subprocess.run(
            [sys.executable, "-m", "pytest", "-q", f"--junit-xml={report}", *arguments],
            cwd=cache.ROOT, env=host.environment(), timeout=PYTEST_TIMEOUT_S, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        results = parse_junit(report) if report.exists() else []
    explained = done.returncode == 1 and any(result.status == "failed" for result in results)
    if done.returncode not in (0, PYTEST_NO_TESTS) and not explained:
        results.append(verdict("pytest", f"ended with status {done.returncode}:\n{done.stdout}"))
    return results


def _e2e_job(name: str, *arguments: str) -> list[Result]:
    # pytest would do this too, but hide the progress and repeat any error for each test.
    kernel = kernels.get(name)
    for part in ("drivers", "sim", "board"):
        modules.build(kernel, part)
    return run_pytest(f"--kernel={name}", *arguments)


def e2e_jobs(names: list[str], selection: list[str], shards: int = 1) -> Jobs:
    """Return a job for each named kernel; `shards` of them for the slow sanitizer."""
    jobs: Jobs = {}
    for name in sorted(names, key=lambda name: name != "sanitizer"):
        shares = shards if name == "sanitizer" else 1
        for share in range(1, shares + 1):
            label = f"e2e on {name}" + (f" ({share}/{shares})" if shares > 1 else "")
            jobs[label] = partial(_e2e_job, name, f"--shard={share}/{shares}", *selection)
    return jobs


def _whole_e2e_jobs(names: list[str]) -> Jobs:
    jobs: Jobs = {}
    if "sanitizer" in names:
        # A second CPU costs half as much again under emulation, and only races need it.
        faults = [str(path.relative_to(cache.ROOT))
                  for path in sorted((cache.ROOT / E2E).rglob("test_faults_*.py"))]
        others = [str(E2E), "--cpus=1", *(f"--ignore={path}" for path in faults)]
        jobs["faults on sanitizer"] = partial(_e2e_job, "sanitizer", *faults)
        jobs |= e2e_jobs(["sanitizer"], others, shards=2)
    return jobs | e2e_jobs([name for name in names if name != "sanitizer"], [str(E2E)])


def _lint_job(name: str, check: Callable[[], str]) -> list[Result]:
    return [verdict(name, check())]


def _group_jobs(group: str, names: list[str]) -> Jobs:
    if group == "e2e":
        return _whole_e2e_jobs(names)
    if group == "host":
        return {f"host {path.stem}": partial(run_pytest, path)
                for path in sorted((cache.ROOT / HOST).glob("test_*.py"))}
    if group == "kunit":
        return {"KUnit": kunit.run}
    return {name: partial(_lint_job, name, check) for name, check in lint.checks().items()}


def plan(test: str, kernel: str) -> Jobs:
    """Return the jobs for a selection, the longest first."""
    names = kernel.split() or list(kernels.TESTED)
    path = Path(os.path.relpath(test.partition("::")[0] or ".", cache.ROOT))
    if not test:
        groups = ["e2e", "host", "kunit", "lint"] if not kernel else ["e2e"]
        return {name: job for group in groups for name, job in _group_jobs(group, names).items()}
    if test in GROUPS:
        return _group_jobs(test, names)
    if test.startswith("kunit:"):
        return {"KUnit": partial(kunit.run, test.removeprefix("kunit:"))}
    if path.is_relative_to(HOST):
        return {"host": partial(run_pytest, test)}
    if (cache.ROOT / path).exists() and "/" in test:
        return e2e_jobs(names, [test])
    jobs = e2e_jobs(names, [str(E2E), "-k", test])
    return jobs if kernel else jobs | {"host": partial(run_pytest, HOST, "-k", test)}


def _timed(name: str, job: Callable[[], list[Result]]) -> tuple[str, list[Result], float]:
    start = time.monotonic()
    try:
        results = job()
    except host.SetupError as error:
        results = [verdict("set-up", str(error))]
    except Exception:
        results = [verdict("the job died", traceback.format_exc())]
    return name, results, time.monotonic() - start


def execute(jobs: Jobs) -> int:
    """Run the jobs, report, and return the exit status."""
    start = time.monotonic()
    everything: list[Result] = []
    # Guests spend some of their time waiting, so one job more than cores keeps all busy.
    pool = ThreadPoolExecutor(host.CORES + 1)
    try:
        for future in as_completed([pool.submit(_timed, *job) for job in jobs.items()]):
            name, results, seconds = future.result()
            for result in results:
                if result.status == "failed":
                    print(f"\n==== {name}: {result.name}\n{result.detail.rstrip()}\n")
            print(f"{name:<36}{seconds:6.1f} s  {tally(results)}", flush=True)
            everything += [result._replace(name=f"{name}: {result.name}") for result in results]
    finally:
        pool.shutdown(cancel_futures=True)
    if not everything:
        everything.append(verdict("no test matches on these kernels", "nothing ran"))
    for result in everything:
        if result.status != "passed":
            reason = f" ({result.detail})" if result.status == "skipped" else ""
            print(f"{result.status.upper()} {result.name}{reason}")
    print(f"{'all jobs':<36}{time.monotonic() - start:6.1f} s\n{tally(everything)}")
    return int(any(result.status == "failed" for result in everything))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m vboard.run.runner", description=__doc__)
    parser.add_argument("--test", default="", help=f"{', '.join(GROUPS)}, kunit:GLOB, "
                        "FILE[::NAME], or an expression for pytest's -k")
    parser.add_argument("--kernel", default="", help="the kernels for the end-to-end tests")
    options = parser.parse_args()
    host.install(*host.group("board"), *host.group("lint"), *host.group("test"))
    return execute(plan(options.test, options.kernel))


if __name__ == "__main__":
    host.main(main)
