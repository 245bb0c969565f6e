# SPDX-License-Identifier: GPL-2.0-only
"""make lint: python3 -m vboard.lint [FILE...]"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from vboard import cache, host
from vboard.lint import checks, project_files
from vboard.results import Result, tally, verdict


def _files(names: list[str]) -> list[Path]:
    files = []
    for name in names:
        path = Path(os.path.relpath(name, cache.ROOT))
        found = [file for file in project_files() if file.is_relative_to(path)]
        if not found:
            raise host.SetupError(f"{name} is no file or folder of this project")
        files += found
    return files


def main() -> int:
    files = _files(sys.argv[1:])
    host.install(*host.group("board"), *host.group("lint"))
    with ThreadPoolExecutor(host.CORES) as pool:
        results: list[Result] = list(pool.map(lambda check: verdict(check[0], check[1]()),
                                              checks(files).items()))
    for result in results:
        print(f"{result.name}: {result.status}\n{result.detail}".rstrip())
    print(tally(results))
    return any(result.status == "failed" for result in results)


if __name__ == "__main__":
    host.main(main)
