# SPDX-License-Identifier: GPL-2.0-only
"""make test-matrix: the kernels that Debian has today, as packages or as source."""

import argparse
import re
import shutil
from functools import partial

from vboard import cache, host, kernels, modules
from vboard.fetch import debian, linux
from vboard.machine import Machine
from vboard.results import Result, verdict
from vboard.run import intree, runner

STEPS = ("build", "boot", "in-tree")
# Warnings are errors, or a later, incremental build would not repeat them.
QUICK_W1 = ("W=1", "KCFLAGS=-Werror -g0")
# Raspberry Pi OS's series, a Pi 5's pages, and 32 bits
BOOTED = ("6.18", "6.12-16k", "6.12-armhf")
NO_SYMVERS = re.compile(r"Module\.symvers is missing|modpost: .* undefined!|unresolved symbol")


def _number(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)[:3]))


def releases() -> dict[str, str]:
    """Return the release of each suite's default kernel, oldest first."""
    found = {suite: kernels.headers_package(debian.Archive(suite=suite), None)
             .removeprefix("linux-headers-") for suite in debian.suites()}
    return dict(sorted(found.items(), key=lambda item: _number(item[1])))


def only_as_source(sources: list[linux.Source], packaged: list[str]) -> list[str]:
    """Return the oldest release, and each series that is no suite's default."""
    series = {source.number[:2] for source in sources} - {_number(name)[:2] for name in packaged}
    return [str(sources[0]), *(f"{major}.{minor}" for major, minor in sorted(series))]


def _kernel(suite: str, release: str) -> kernels.Kernel:
    """Return a suite's kernel, replacing an older one in the cache."""
    if kernels.stock(None, suite=suite, image=False).release != release:
        shutil.rmtree(cache.CACHE / f"kernels/{suite}-default-arm64")
    return kernels.stock(None, suite=suite, image=False)


def warnings(kernel: kernels.Kernel) -> str:
    """Build the drivers with W=1, and return the compiler's and modpost's warnings."""
    log = modules.build(kernel, "drivers", QUICK_W1) / modules.LOG
    lines = re.findall(r"^.*(?:: warning:|WARNING:).*", log.read_text(), re.MULTILINE)
    return "\n".join(line for line in lines if kernel.symbols or not NO_SYMVERS.search(line))


def _built(kernel: kernels.Kernel) -> list[Result]:
    found = warnings(kernel)
    built = {path.stem for path in modules.build(kernel, "drivers", QUICK_W1).glob("*.ko")}
    return [verdict("warnings", found), verdict("every module", intree.missing(built))]


def _build(suite: str, release: str) -> list[Result]:
    return _built(_kernel(suite, release))


def _build_from_source(name: str) -> list[Result]:
    try:
        kernel = kernels.from_source(name)
    except host.SetupError as error:
        if "404  Not Found" not in str(error):
            raise
        return [Result("source", "skipped", "the mirror lists it, but lacks its files")]
    results = _built(kernel)
    if kernel.image:
        folder = modules.build(kernel, "drivers", QUICK_W1)
        with Machine(kernel, drivers=folder) as guest:
            guest.log.clear()
            guest.run(["modprobe", "-a", *(path.stem for path in folder.glob("*.ko"))])
            results.append(verdict("loading", "\n".join(guest.complaints())))
    return results


def _boot(suite: str, release: str) -> list[Result]:
    _kernel(suite, release)
    return runner.e2e_job(suite, str(runner.E2E))


def _in_tree(suite: str, release: str, value: str) -> list[Result]:
    return [verdict("link", intree.build(suite, _kernel(suite, release), value))]


def plan(steps: list[str]) -> runner.Jobs:
    found = releases()
    suite, release = list(found.items())[-1]
    jobs: runner.Jobs = {}
    if "build" in steps:
        jobs |= {f"{name}: build": partial(_build_from_source, name)
                 for name in only_as_source(linux.sources(), list(found.values()))}
        jobs |= {f"{each[1]}: build": partial(_build, *each) for each in found.items()}
    if "boot" in steps:
        jobs |= runner.e2e_jobs(list(BOOTED), [str(runner.E2E)], shards=2)
        jobs[f"e2e on {release}"] = partial(_boot, suite, release)
    if "in-tree" in steps:
        # Both use one tree.
        jobs[f"{release}: in its tree"] = lambda: [
            result for value in "ym" for result in _in_tree(suite, release, value)]
    return jobs


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m vboard.run.matrix", description=__doc__)
    parser.add_argument("--step", choices=STEPS, action="append", help="run only this step")
    steps = parser.parse_args().step or list(STEPS)
    runner.install_packages()
    return runner.execute(plan(steps))


if __name__ == "__main__":
    host.main(main)
