# SPDX-License-Identifier: GPL-2.0-only
"""Linux's releases in Debian's source archive, which keeps them after their headers have gone."""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from vboard import host
from vboard.fetch import debian

# Most of the tree, of which a module's build reads nothing
UNWANTED = ("Documentation/*.rst", "Documentation/*.yaml", "*.dts", "*.dtsi", "tools/perf",
            "tools/testing", *(f"{top}/*.[ch]" for top in ("drivers", "fs", "net", "sound")))


class Source(NamedTuple):
    number: tuple[int, ...]
    version: str    # Debian's
    suite: str

    def __str__(self) -> str:
        return ".".join(map(str, self.number))

    def unpack(self, tree: Path) -> None:
        """Unpack the release without Debian's patches."""
        host.progress(f"fetching the source of Linux {self}")
        tree.mkdir()
        with tempfile.TemporaryDirectory(dir=tree.parent) as downloads:
            debian.Archive(debian.SOURCE, self.suite).apt(
                "apt-get", "-qq", "source", "--download-only", "--only-source",
                f"linux={self.version}", cwd=Path(downloads))
            host.run("tar", "-x", "-I", "xz -T0", "-f", next(Path(downloads).glob("*.orig.tar.xz")),
                     "-C", tree, "--strip-components=1", "--anchored",
                     *(f"--exclude=linux-*[0-9]/{pattern}" for pattern in UNWANTED))


def sources() -> list[Source]:
    """Return every suite's releases, oldest first."""
    return sorted(Source(tuple(map(int, release.split("."))), version, suite)
                  for suite in debian.suites() for version, release in re.findall(
                      r"\| +(([\d.]+)-\S+) \|.* Sources$",
                      debian.Archive(debian.SOURCE, suite).apt("apt-cache", "madison", "linux"),
                      re.MULTILINE))


def find(name: str) -> Source:
    """Return a release such as "6.1.4", or the last of a series such as "6.18"."""
    present = sources()
    if found := [source for source in present if f"{source}.".startswith(f"{name}.")]:
        return found[-1]
    series = dict.fromkeys("{}.{}".format(*source.number) for source in present)
    raise host.SetupError(f"Debian has no Linux {name}, only {', '.join(series)}")
