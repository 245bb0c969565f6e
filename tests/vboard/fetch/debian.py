# SPDX-License-Identifier: GPL-2.0-only
"""Packages of any Debian architecture and suite, without a change to the system."""

import platform
import re
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from vboard import cache, host

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"
LISTS_LAST_S = 3600
SOURCE = "source"


def host_architecture() -> str:
    return host.run("dpkg", "--print-architecture").strip()


def _mirrors() -> dict[str, str]:
    """Return the system's Debian mirrors, by the label of their archive."""
    def listed() -> dict[str, str]:
        rows = host.run("apt-get", "indextargets", "--format", "$(LABEL) $(REPO_URI)")
        return {label: uri for label, _, uri in (r.rpartition(" ") for r in rows.splitlines())}

    mirrors = listed()
    if "Debian" not in mirrors:
        host.update()
        mirrors = listed()
    if "Debian" not in mirrors:
        raise host.SetupError("apt's sources name no Debian mirror that answers")
    return mirrors


class Archive:
    """One architecture, or SOURCE, of one suite (by default the host's), with private apt state."""

    def __init__(self, arch: str = "arm64", suite: str | None = None) -> None:
        self.arch = arch
        self.suite = suite or platform.freedesktop_os_release()["VERSION_CODENAME"]
        self._state = cache.CACHE / "apt" / f"{self.suite}-{arch}"
        settings = {
            "APT::Architecture": arch,
            "APT::Architectures::": arch,
            "APT::Sandbox::User": "root",
            "Acquire::Languages": "none",
            "Acquire::Retries": "3",
            "Dir::Cache": self._state,
            "Dir::Cache::pkgcache": "pkgcache.bin",
            "Dir::Etc::preferences": "/dev/null",
            "Dir::Etc::preferencesparts": self._state / "empty",
            "Dir::Etc::sourcelist": self._state / "sources.list",
            "Dir::Etc::sourceparts": self._state / "empty",
            "Dir::State::lists": self._state / "lists",
            "Dir::State::status": self._state / "status",
        }
        self._options = [f"-o{key}={value}" for key, value in settings.items()]

    def _sources(self) -> str:
        mirrors = _mirrors()
        release = self.suite.partition("-")[0]
        sources = [(mirrors["Debian"], suite) for suite in sorted({release, self.suite})]
        if "Debian-Security" in mirrors and release not in ("sid", "unstable", "experimental"):
            sources.append((mirrors["Debian-Security"], f"{release}-security"))
        kind = "deb-src" if self.arch == SOURCE else "deb"
        return "".join(f"{kind} [arch={self.arch} signed-by={KEYRING}] {uri} {suite} main\n"
                       for uri, suite in sources)

    def refresh(self) -> None:
        """Fetch the lists if they are old: a mirror drops the files of old versions."""
        stamp = self._state / "updated"
        with cache.locked(self._state):
            if stamp.exists() and time.time() - stamp.stat().st_mtime < LISTS_LAST_S:
                return
            host.progress(f"reading Debian's package lists ({self.suite}, {self.arch})")
            for folder in ("lists/partial", "archives/partial", "empty"):
                (self._state / folder).mkdir(parents=True, exist_ok=True)
            (self._state / "status").touch()
            (self._state / "sources.list").write_text(self._sources())
            try:
                host.run("apt-get", *self._options, "-qq", "--error-on=any", "update")
            except host.SetupError as error:
                output = str(error).split(" failed:\n", 1)[-1]
                raise host.SetupError(f"cannot read the package lists of the Debian suite "
                                      f"{self.suite!r}:\n{output}") from None
            stamp.touch()

    def apt(self, tool: str, *arguments: str, cwd: Path | None = None) -> str:
        """Run apt-get or apt-cache on this archive."""
        self.refresh()
        # Backports are not candidates unless asked for.
        target = ["-t", self.suite] if "-" in self.suite else []
        return host.run(tool, *self._options, *target, *arguments, cwd=cwd)

    def names(self, prefix: str) -> list[str]:
        """Return the packages whose names start so."""
        return self.apt("apt-cache", "pkgnames", prefix).split()

    def fields(self, package: str) -> dict[str, str]:
        """Return a package's control fields; none if there is no such package."""
        if package not in self.names(package):
            return {}
        text = self.apt("apt-cache", "show", "--no-all-versions", package)
        return dict(re.findall(r"^([\w-]+): (.*)", text, re.MULTILINE))

    def depends(self, package: str, pattern: str) -> list[str]:
        """Return the dependencies that match `pattern`, and theirs in turn."""
        names = re.findall(r"(?:^|, )([^ ,:]+)", self.fields(package).get("Depends", ""))
        found = []
        for name in names:
            if re.match(pattern, name):
                found += [name, *self.depends(name, pattern)]
        return list(dict.fromkeys(found))

    def closure(self, packages: Iterable[str]) -> list[str]:
        """Return all that apt would install for the packages on an empty system."""
        plan = self.apt("apt-get", "--simulate", "--no-install-recommends", "install", *packages)
        return re.findall(r"^Inst (\S+)", plan, re.MULTILINE)

    def unpack(self, packages: Iterable[str], folder: Path) -> None:
        """Download the packages and unpack their files; none of their scripts runs."""
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as downloads:
            self.apt("apt-get", "-qq", "download", *packages, cwd=Path(downloads))
            for deb in sorted(Path(downloads).glob("*.deb")):
                host.run("dpkg-deb", "-x", deb, folder)


def _codename(alias: str) -> str:
    listing = Archive(suite=alias).apt("apt-get", "indextargets", "--format", "$(CODENAME)")
    return listing.split()[0].partition("-")[0]


def suites() -> Iterator[str]:
    """Yield today's suites from oldstable to sid, with their backports."""
    old, stable, testing = map(_codename, ("oldstable", "stable", "testing"))
    for suite in (old, f"{old}-backports", stable, f"{stable}-backports", testing, "sid"):
        try:
            Archive(suite=suite).refresh()
        except host.SetupError as error:
            if not suite.endswith("-backports"):
                raise
            # Debian closes the backports of an old release.
            host.progress(f"leaving out {suite}: {error}")
        else:
            yield suite
