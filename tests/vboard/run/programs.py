# SPDX-License-Identifier: GPL-2.0-only
"""make test-programs: Debian's graphical programs on the HT0610."""

import argparse
from pathlib import Path

from vboard import host, kernels
from vboard.run import runner

PROGRAMS = Path("tests/programs")


def plan(test: str, kernel: str) -> runner.Jobs:
    """Ask pytest first, so that nothing is fetched or built for a slip of the hand."""
    names = kernel.split() or ["6.12"]
    for name in names:
        kernels.check_name(name)
    selection = [str(PROGRAMS), f"-k={test}"]
    return runner.e2e_jobs(names, selection) if runner.collect(*selection) else {}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m vboard.run.programs", description=__doc__)
    parser.add_argument("--test", default="", help="an expression for pytest's -k")
    parser.add_argument("--kernel", default="", help="the kernels, in place of 6.12")
    options = parser.parse_args()
    host.install(*host.group("board"), "python3-pytest")
    return runner.execute(runner.selected(plan, options.test, options.kernel))


if __name__ == "__main__":
    host.main(main)
