# SPDX-License-Identifier: GPL-2.0-only
"""make check: what a contributor runs before each commit."""

from collections import Counter
from pathlib import Path

from vboard import host
from vboard.run import kunit, runner

EVERY_CHIP = runner.E2E / "system/test_every_chip.py"


def jobs() -> runner.Jobs:
    """Those that rebuild drivers come first. Both boots use the one build for the sanitizers."""
    boot, = runner.e2e_jobs(["sanitizer"], [str(EVERY_CHIP), "--cpus=1"]).values()
    linters = runner.lint_jobs()
    builds = {name: job for name, job in linters.items() if name.startswith("sparse")}
    return {**builds, "KUnit": kunit.run, "every chip on sanitizer": boot, **linters,
            **runner.host_jobs("-m", "not heavy")}


def left_out() -> str:
    files = Counter(Path(test.partition("::")[0]).stem
                    for test in runner.collect(runner.HOST, "-m", "heavy") if "::" in test)
    return "\n".join([
        "Left to `make test`: the other end-to-end tests, and these host tests, which boot",
        "or build modules of their own (`make test TEST=heavy`):",
        *(f"{count:5} of {name}" for name, count in files.items())])


def main() -> int:
    runner.install_packages()
    return runner.execute(jobs(), note=left_out())


if __name__ == "__main__":
    host.main(main)
