# SPDX-License-Identifier: GPL-2.0-only
"""Runs the tests as jobs, side by side, and counts the results."""

import argparse
import os
import re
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

E2E = Path("tests/e2e")
ATTACH = E2E / "attach"
HOST = Path("tests/host")
GROUPS = ("lint", "kunit", "host", "e2e")
PYTEST_TIMEOUT_S = 3600
PYTEST_INTERNAL_ERROR, PYTEST_USAGE_ERROR, PYTEST_NO_TESTS = 3, 4, 5

Jobs = dict[str, Callable[[], list[Result]]]


def install_packages() -> None:
    host.install(*host.group("board"), *host.group("lint"), *host.group("test"))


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


def _pytest(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *arguments], cwd=cache.ROOT, env=host.environment(),
        timeout=PYTEST_TIMEOUT_S, text=True, errors="replace", stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def collect(*arguments: str | Path) -> list[str]:
    """Return the tests that pytest would run, and the files that it cannot import."""
    done = _pytest("--collect-only", *arguments)
    if done.returncode in (PYTEST_INTERNAL_ERROR, PYTEST_USAGE_ERROR):
        reason = re.search(r"^ERROR: (?s:.*)|(?<=^INTERNALERROR> )\w+Error.*", done.stdout,
                           re.MULTILINE)
        raise host.SetupError(f"pytest cannot select this:\n{reason[0] if reason else done.stdout}")
    return re.findall(r"^(?:\S.*\.py::|ERROR ).*", done.stdout, re.MULTILINE)


def run_pytest(*arguments: str | Path) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        done = _pytest(f"--junit-xml={report}", *arguments)
        results = parse_junit(report) if report.exists() else []
    explained = done.returncode == 1 and any(result.status == "failed" for result in results)
    if done.returncode not in (0, PYTEST_NO_TESTS) and not explained:
        results.append(verdict("pytest", f"ended with status {done.returncode}:\n{done.stdout}"))
    return results


def e2e_job(name: str, *arguments: str) -> list[Result]:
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
            jobs[label] = partial(e2e_job, name, f"--shard={share}/{shares}", *selection)
    return jobs


def whole_e2e_jobs(names: list[str]) -> Jobs:
    stock = [name for name in names if name != "sanitizer"]
    # Python starts slowly under emulation, so on one kernel these take longer than all the rest.
    jobs: Jobs = {f"attach on {name}": partial(e2e_job, name, str(ATTACH)) for name in stock[::-1]}
    if "sanitizer" in names:
        # A second CPU costs half as much again under emulation, and only races need it.
        faults = [str(path.relative_to(cache.ROOT))
                  for path in sorted((cache.ROOT / E2E).rglob("test_faults_*.py"))]
        others = [str(E2E), "--cpus=1", *(f"--ignore={path}" for path in faults)]
        jobs["faults on sanitizer"] = partial(e2e_job, "sanitizer", *faults)
        jobs |= e2e_jobs(["sanitizer"], others, shards=2)
    return jobs | e2e_jobs(stock, [str(E2E), f"--ignore={ATTACH}"])


def _lint_job(name: str, check: Callable[[], str]) -> list[Result]:
    return [verdict(name, check())]


def lint_jobs() -> Jobs:
    return {name: partial(_lint_job, name, check) for name, check in lint.checks().items()}


def host_jobs(*options: str) -> Jobs:
    return {f"host {path.stem}": partial(run_pytest, path, *options)
            for path in sorted((cache.ROOT / HOST).rglob("test_*.py"))}


def _group_jobs(group: str, names: list[str]) -> Jobs:
    if group == "e2e":
        return whole_e2e_jobs(names)
    if group == "kunit":
        return {"KUnit": kunit.run}
    return host_jobs() if group == "host" else lint_jobs()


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


def _chosen_jobs(test: str, names: list[str], with_host: bool) -> Jobs:
    """Ask pytest first, so that no kernel is fetched or built for a slip of the hand."""
    if not (path := locate(test)):
        # With no tests to import, pytest refuses a bad expression at once.
        collect(Path(__file__).parent, f"-k={test}")
        on_guest, on_host = [str(E2E), f"-k={test}"], [str(HOST), f"-k={test}"] * with_host
    elif Path(path.partition("::")[0]).is_relative_to(cache.ROOT / HOST):
        on_guest, on_host = [], [path]
    else:
        on_guest, on_host = [path], []
    jobs: Jobs = {}
    if on_guest and any(collect(f"--kernel={name}", *on_guest) for name in names):
        jobs |= e2e_jobs(names, on_guest)
    if on_host and collect(*on_host):
        jobs["host"] = partial(run_pytest, *on_host)
    return jobs


def plan(test: str, kernel: str) -> Jobs:
    """Return the jobs for a selection, the longest first."""
    names = kernel.split() or list(kernels.TESTED)
    for name in names:
        kernels.check_name(name)
    if not test:
        groups = ["e2e", "host", "kunit", "lint"] if not kernel else ["e2e"]
        return {name: job for group in groups for name, job in _group_jobs(group, names).items()}
    if test in GROUPS:
        return _group_jobs(test, names)
    if test.startswith("kunit:"):
        return {"KUnit": partial(kunit.run, test.removeprefix("kunit:"))}
    return _chosen_jobs(test, names, with_host=not kernel)


def selected(planner: Callable[[str, str], Jobs], test: str, kernel: str) -> Jobs:
    """Return the planner's jobs, or one that fails with its reason for refusing."""
    try:
        return planner(test.strip(), kernel.strip())
    except host.SetupError as error:
        refusal = verdict("TEST= or KERNEL=", str(error))
        return {"selection": lambda: [refusal]}


def _timed(name: str, job: Callable[[], list[Result]]) -> tuple[str, list[Result], float]:
    start = time.monotonic()
    try:
        results = job()
    except host.SetupError as error:
        results = [verdict("set-up", str(error))]
    except Exception:
        results = [verdict("the job died", traceback.format_exc())]
    return name, results, time.monotonic() - start


def execute(jobs: Jobs, note: str = "") -> int:
    """Run the jobs, report, and return the exit status. The note follows the jobs' lines."""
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
    if note:
        print(note)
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
    install_packages()
    return execute(selected(plan, options.test, options.kernel))


if __name__ == "__main__":
    host.main(main)
