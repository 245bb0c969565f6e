# SPDX-License-Identifier: GPL-2.0-only
"""Debian's programs for the guest: whole, or cut down to what they are linked with."""

import re
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from vboard import cache, host
from vboard.fetch import debian

UNWANTED = re.compile(r"usr/share/(bash-completion|bug|doc|info|lintian|locale|man|perl\d*)/")
DATA = ("etc/", "usr/share/")
LIBRARIES = ("usr/lib/", "usr/lib64/")
ALTERNATIVES = ("blas", "lapack")


def _files(root: Path) -> dict[str, Path]:
    """Return a tree's files by their names in the guest, whose /usr is merged."""
    return {re.sub(r"^(?=(bin|lib|lib64|sbin)/)", "usr/", str(path.relative_to(root))): path
            for path in sorted(root.rglob("*")) if path.is_symlink() or path.is_file()}


def _link_alternatives(root: Path) -> None:
    """Put libraries on the search path, as their packages' scripts would."""
    for name in ALTERNATIVES:
        for library in root.glob(f"usr/lib/*/{name}/lib{name}.so.?"):
            (library.parent.parent / library.name).symlink_to(f"{name}/{library.name}")


def _needs(path: Path) -> list[str]:
    """Return the base names of the files that a link or a program cannot do without."""
    if path.is_symlink():
        return [path.readlink().name]
    with path.open("rb") as file:
        if file.read(4) != b"\x7fELF":
            return []
    return re.findall(r"\(NEEDED\).*\[(.*)\]", host.run("aarch64-linux-gnu-readelf", "-d", path))


def _cut(available: dict[str, Path], own: Iterable[str]) -> dict[str, Path]:
    """Return the files named `own`, the libraries that they are linked with, and all data."""
    libraries = defaultdict(list)
    for name in available:
        if name.startswith(LIBRARIES):
            libraries[name.rpartition("/")[2]].append(name)
    chosen = {name: path for name, path in available.items() if name.startswith(DATA)}
    pending = list(own)
    while pending:
        if path := available.get(name := pending.pop()):
            chosen[name] = path
            pending += [other for need in _needs(path) for other in libraries.pop(need, [])]
    return chosen


def _pack(packages: Sequence[str], arch: str, whole: bool, folder: Path) -> None:
    host.progress(f"fetching {' '.join(packages)} for the guest")
    source = debian.Archive(arch)
    with tempfile.TemporaryDirectory(dir=folder) as work:
        everything, own = Path(work, "all"), Path(work, "own")
        source.unpack(source.closure(packages), everything)
        _link_alternatives(everything)
        chosen = _files(everything)
        if not whole:
            source.unpack(packages, own)
            chosen = _cut(chosen, _files(own))
        with tarfile.open(folder / "files.tar", "w", format=tarfile.GNU_FORMAT) as tar:
            for name, path in sorted(chosen.items()):
                if not UNWANTED.match(name):
                    tar.add(path, name, recursive=False)


def archive(package: str, arch: str = "arm64") -> Path:
    """Return a tar file of a package, with the libraries and data of its dependencies."""
    return cache.entry(f"userland/{arch}-cut/{package}",
                       partial(_pack, [package], arch, False)) / "files.tar"


def whole_archive(packages: Sequence[str], arch: str = "arm64") -> Path:
    """Return a tar file of the packages and of all that they depend on."""
    return cache.entry(f"userland/{arch}-whole/{cache.digest(*sorted(packages))}",
                       partial(_pack, packages, arch, True)) / "files.tar"
