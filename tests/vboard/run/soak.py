# SPDX-License-Identifier: GPL-2.0-only
"""The seeded tests at full length, and the fuzzers: python3 -m vboard.run.soak"""

import os
import secrets
from functools import partial
from pathlib import Path

from vboard import cache, host
from vboard.results import Result, verdict
from vboard.run import fuzz, runner

SEED, ROUNDS = "HOLTEK_LCD_SEED", "HOLTEK_LCD_ROUNDS"
# This makes 1000 rounds of bind and unbind, a minute of dead bus, and every case of each sweep.
FULL_ROUNDS = 200
FUZZ_SECONDS = 20
TIMEOUT_S = 4 * 3600
IDLE = runner.E2E / "faults/test_faults_idle.py"


def number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or not 0 < int(text) < 2**31:
        raise host.SetupError(f"{name} must be a number from 1 to {2**31 - 1}, not {text!r}")
    return int(text)


def seeded_files() -> list[Path]:
    """Return the test files that take their length from the module `scale`."""
    return [path.relative_to(cache.ROOT)
            for path in sorted((cache.ROOT / runner.E2E.parent).rglob("test_*.py"))
            if any(words in path.read_text() for words in ("import scale", "from scale import"))]


def _fuzz(target: str) -> list[Result]:
    fuzz.run(target, f"-max_total_time={FUZZ_SECONDS}")
    return [verdict(target, "")]


def main() -> int:
    seed, rounds = number(SEED, 1 + secrets.randbelow(10**6)), number(ROUNDS, FULL_ROUNDS)
    os.environ.update({SEED: str(seed), ROUNDS: str(rounds)})
    print(f"To repeat this run: make soak {SEED}={seed} {ROUNDS}={rounds}", flush=True)
    runner.install_packages()

    runner.PYTEST_TIMEOUT_S = TIMEOUT_S
    jobs: runner.Jobs = {}
    for path in seeded_files():
        kernel = "6.12" if path == IDLE else "sanitizer"
        if path.is_relative_to(runner.E2E):
            jobs[path.stem] = partial(runner.e2e_job, kernel, str(path))
        else:
            jobs[path.stem] = partial(runner.run_pytest, path)
    return runner.execute(jobs | {f"fuzz {name}": partial(_fuzz, name) for name in fuzz.TARGETS})


if __name__ == "__main__":
    host.main(main)
