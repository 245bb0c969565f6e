# SPDX-License-Identifier: GPL-2.0-only
"""Line coverage of drivers/, by gcov in the sanitizer kernel: python3 -m vboard.run.coverage

This is also the pytest plugin that saves each guest's counters before the guest ends.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import pytest

from vboard import cache, host, kernels, modules
from vboard.guest import Guest
from vboard.machine import Machine
from vboard.plugin import Rig
from vboard.results import Result, verdict
from vboard.run import kunit, runner

REQUIRED_PERCENT = 95
FLAGS = ("GCOV_PROFILE=y",)
GCOV = "/sys/kernel/debug/gcov"
REPORT = cache.ROOT / "build/coverage.txt"

# For each file, whether each of its lines with code has run
Lines = dict[str, dict[int, bool]]


def save_counters(folder: Path, guest: Guest) -> None:
    """Copy the guest's counters into a new subfolder of `folder`."""
    subfolder = Path(tempfile.mkdtemp(dir=folder))
    for name in guest.run(["find", GCOV, "-name", "*.gcda"]).stdout.splitlines():
        (subfolder / Path(name).name).write_bytes(guest.read_bytes(name))


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--counters", type=Path, help="where to save gcov's counters")


@pytest.fixture(scope="session", autouse=True)
def _count(rig: Rig, pytestconfig: pytest.Config) -> None:
    rig.machine.before_stop.append(partial(save_counters, pytestconfig.getoption("counters")))


def read_lines(notes: Iterable[Path]) -> Lines:
    """Merge gcov's findings on drivers/, from the compiler's notes and any counters beside them."""
    lines: Lines = {}
    output = host.run("aarch64-linux-gnu-gcov", "--json-format", "--stdout", *notes)
    for file in (file for text in output.splitlines() for file in json.loads(text)["files"]):
        # Modules are built in a copy of the checkout, named "source".
        name = os.path.normpath(file["file"]).rpartition("/source/")[2]
        if name.startswith("drivers/") and (cache.ROOT / name).exists():
            ran = lines.setdefault(name, {})
            for line in file["lines"]:
                number = line["line_number"]
                ran[number] = ran.get(number, False) or line["count"] > 0
    return lines


def measure(counters: Path, drivers: Path, suites: Path) -> Lines:
    """The lines are those of the driver modules, so a file that no test loads counts too."""
    notes = {path.stem: path for folder in (drivers, suites) for path in folder.glob("*.gcno")}
    counted = read_lines([Path(shutil.copy(notes[path.stem], path.parent))
                          for path in counters.glob("*/*.gcda") if path.stem in notes])
    return {name: {number: counted.get(name, {}).get(number, False) for number in numbers}
            for name, numbers in sorted(read_lines(drivers.glob("*.gcno")).items()) if numbers}


def _row(name: str, ran: list[bool]) -> str:
    return f"{name:<52}{sum(ran):5} of {len(ran):4} {100 * sum(ran) / len(ran):6.1f}%"


def _missed(lines: Lines) -> Iterable[str]:
    for name, ran in lines.items():
        text = (cache.ROOT / name).read_text().split("\n")
        yield from (f"{name}:{number}: {text[number - 1].strip()}\n"
                    for number in sorted(ran) if not ran[number])


def report(lines: Lines) -> bool:
    """Print the table, list the lines that never ran in REPORT, and tell if enough did."""
    everything = [value for ran in lines.values() for value in ran.values()]
    for name, ran in lines.items():
        print(_row(name, list(ran.values())))
    print(_row("total", everything))
    REPORT.parent.mkdir(exist_ok=True)
    REPORT.write_text("".join(_missed(lines)))
    print(f"The lines that never ran are in {REPORT.relative_to(cache.ROOT)}.")
    return 100 * sum(everything) >= REQUIRED_PERCENT * len(everything)


def _kunit(kernel: kernels.Kernel, drivers: Path, suites: Path, counters: Path) -> list[Result]:
    with Machine(kernel, drivers=drivers, extra=[suites]) as guest:
        for module in sorted(suites.glob("*.ko")):
            guest.run(["modprobe", module.stem], timeout=kunit.TIMEOUT_S)
        save_counters(counters, guest)
        return [result for path in guest.glob("/sys/kernel/debug/kunit/*/results")
                for result in kunit.parse_ktap(path.split("/")[-2], guest.read(path))
                ] or [verdict("KUnit", "no case ran")]


def main() -> int:
    runner.install_packages()
    kernel = kernels.get("sanitizer")
    drivers, suites = (modules.build(kernel, part, FLAGS) for part in ("drivers", "kunit"))
    with tempfile.TemporaryDirectory() as folder:
        options = ("-p", "vboard.run.coverage", f"--counters={folder}", f"--drivers={drivers}")
        jobs = runner.e2e_jobs(["sanitizer"], [str(runner.E2E), *options], shards=2)
        jobs["KUnit"] = partial(_kunit, kernel, drivers, suites, Path(folder))
        status = runner.execute(jobs)
        if not report(measure(Path(folder), drivers, suites)):
            raise host.SetupError(f"the coverage is under {REQUIRED_PERCENT}%")
    return status


if __name__ == "__main__":
    host.main(main)
