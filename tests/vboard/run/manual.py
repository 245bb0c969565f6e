# SPDX-License-Identifier: GPL-2.0-only
"""The manual as HTML: python3 -m vboard.run.manual"""

import sys
from pathlib import Path

from vboard import cache, host


def build(folder: Path) -> Path:
    """Return the front page. Any warning raises SetupError."""
    host.install(*host.group("manual"))
    host.run(sys.executable, "-B", "-m", "sphinx", "-q", "-E", "-W", "--keep-going", "-b", "html",
             cache.ROOT / "Documentation", folder)
    return folder / "index.html"


def main() -> int:
    print(build(cache.ROOT / "build/html"))
    return 0


if __name__ == "__main__":
    host.main(main)
