# SPDX-License-Identifier: GPL-2.0-only
"""make test-matrix: the kernels that Debian has today."""

import argparse
import re
import shutil
from collections.abc import Callable
from functools import partial

from vboard import cache, host, kernels, modules
from vboard.fetch import debian
from vboard.results import Result, tally, verdict
from vboard.run import intree, runner

STEPS = ("build", "boot", "in-tree")
# Warnings are errors, or a later, incremental build would not repeat them.
QUICK_W1 = ("W=1", "KCFLAGS=-Werror -g0")


def _codename(alias: str) -> str:
    listing = debian.Archive(suite=alias).apt("apt-get", "indextargets", "--format", "$(CODENAME)")
    return listing.split()[0].partition("-")[0]


def releases() -> dict[str, str]:
    """Return the release of each suite's default kernel, oldest first."""
    old, stable, testing = map(_codename, ("oldstable", "stable", "testing"))
    found: dict[str, str] = {}
    for suite in (old, f"{old}-backports", stable, f"{stable}-backports", testing, "sid"):
        try:
            package = kernels.headers_package(debian.Archive(suite=suite), None)
        except host.SetupError as error:
            if not suite.endswith("-backports"):
                raise
            # Debian closes the backports of an old release.
            host.progress(f"leaving out {suite}: {error}")
            continue
        found[suite] = package.removeprefix("linux-headers-")
    return dict(sorted(found.items(),
                       key=lambda item: [int(n) for n in re.findall(r"\d+", item[1])[:3]]))


def _kernel(suite: str, release: str) -> kernels.Kernel:
    """Return a suite's kernel, replacing an older one in the cache."""
    if kernels.stock(None, suite=suite, image=False).release != release:
        shutil.rmtree(cache.CACHE / f"kernels/{suite}-default-arm64")
    return kernels.stock(None, suite=suite, image=False)


def warnings(kernel: kernels.Kernel) -> str:
    """Build the drivers with W=1, and return the compiler's and modpost's warnings."""
    log = modules.build(kernel, "drivers", QUICK_W1) / modules.LOG
    return "\n".join(re.findall(r"^.*(?:: warning:|WARNING:).*", log.read_text(), re.MULTILINE))


def _build(suite: str, release: str) -> list[Result]:
    return [verdict("warnings", warnings(_kernel(suite, release)))]


def _boot(suite: str, release: str) -> list[Result]:
    _kernel(suite, release)
    return runner.run_pytest(f"--kernel={suite}", runner.E2E)


def _in_tree(suite: str, release: str, value: str) -> list[Result]:
    return [verdict("link", intree.build(suite, _kernel(suite, release), value))]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m vboard.run.matrix", description=__doc__)
    parser.add_argument("--step", choices=STEPS, action="append", help="run only this step")
    steps = parser.parse_args().step or STEPS
    runner.install_packages()

    found = releases()
    newest = list(found.items())[-1]
    jobs: list[tuple[str, str, Callable[[], list[Result]]]] = [
        *(("build", f"{release} ({suite}): W=1 build", partial(_build, suite, release))
          for suite, release in found.items()),
        ("boot", f"{newest[1]}: end-to-end tests", partial(_boot, *newest)),
        ("in-tree", f"{newest[1]}: in its tree, built in", partial(_in_tree, *newest, "y")),
        ("in-tree", f"{newest[1]}: in its tree, as modules", partial(_in_tree, *newest, "m")),
    ]
    everything: list[Result] = []
    for name, job in [(name, job) for step, name, job in jobs if step in steps]:
        try:
            results = job() or [verdict("tests", "nothing ran")]
        except host.SetupError as error:
            results = [verdict("set-up", str(error))]
        for result in results:
            if result.status != "passed":
                print(f"\n==== {result.status}: {result.name}\n{result.detail.rstrip()}\n")
        print(f"{name:<60}{tally(results)}", flush=True)
        everything += results
    print(tally(everything))
    return int(any(result.status == "failed" for result in everything))


if __name__ == "__main__":
    host.main(main)
