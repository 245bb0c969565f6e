# SPDX-License-Identifier: GPL-2.0-only
"""Runs the tests as jobs, side by side, and counts the results."""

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

from vboard import cache, host, kernels, modules
from vboard.results import Result, Status, tally, verdict

E2E = Path("tests/e2e")
PYTEST_TIMEOUT_S = 3600
PYTEST_INTERNAL_ERROR, PYTEST_USAGE_ERROR, PYTEST_NO_TESTS = 3, 4, 5

Job = Callable[[], list[Result]]
Jobs = dict[str, Job]


def install_packages() -> None:
    host.install(*host.group("board"), *host.group("lint"), *host.group("test"),
                 *host.tool_packages())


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
    """Return `shards` jobs for each named kernel."""
    jobs: Jobs = {}
    for name in names:
        for share in range(1, shards + 1):
            label = f"e2e on {name}" + (f" ({share}/{shards})" if shards > 1 else "")
            jobs[label] = partial(e2e_job, name, f"--shard={share}/{shards}", *selection)
    return jobs


def selected(planner: Callable[[str, str], Jobs], test: str, kernel: str) -> Jobs:
    """Return the planner's jobs, or one that fails with its reason for refusing."""
    try:
        return planner(test.strip(), kernel.strip())
    except host.SetupError as error:
        refusal = verdict("TEST= or KERNEL=", str(error))
        return {"selection": lambda: [refusal]}


def _timed(name: str, job: Job) -> tuple[str, list[Result], float]:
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
