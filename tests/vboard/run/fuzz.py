# SPDX-License-Identifier: GPL-2.0-only
"""libFuzzer on the driver's own parser sources: python3 -m vboard.run.fuzz SECONDS"""

import os
import sys
import tempfile
from pathlib import Path

from vboard import cache, host, native
from vboard.results import Result, tally, verdict

TARGETS = ("text", "escapes", "pixels")
HARNESS = cache.ROOT / "tests/fuzz"
FLAGS = ("-O1", "-fsanitize=fuzzer", "-Dfuzz_one=LLVMFuzzerTestOneInput")
MAX_INPUT = 512


def build(target: str) -> Path:
    host.install(*host.group("fuzz"))
    return native.program(HARNESS / f"{target}.c", HARNESS / "glass.c", *native.lib(),
                          compiler="clang", flags=FLAGS)


def run(target: str, *limits: str) -> str:
    """Fuzz from an empty corpus, and return the log. A finding raises SetupError."""
    findings = cache.ROOT / "build/fuzz"
    findings.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as corpus:
        return host.run(build(target), corpus, f"-dict={HARNESS}/words.dict",
                        f"-max_len={MAX_INPUT}", f"-seed={os.environ.get('HOLTEK_LCD_SEED', 1)}",
                        f"-artifact_prefix={findings}/{target}-", *limits, merge=True)


def main() -> int:
    if len(sys.argv) != 2 or not sys.argv[1].isdecimal() or not int(sys.argv[1]):
        raise host.SetupError("give the seconds for each target, as a number above 0")
    results: list[Result] = []
    for target in TARGETS:
        host.progress(f"fuzzing {target} for {sys.argv[1]} s")
        try:
            print(run(target, f"-max_total_time={sys.argv[1]}").splitlines()[-1])
            results.append(verdict(target, ""))
        except host.SetupError as error:
            print(error)
            results.append(verdict(target, str(error)))
    print(tally(results))
    return 1 if any(result.status == "failed" for result in results) else 0


if __name__ == "__main__":
    host.main(main)
