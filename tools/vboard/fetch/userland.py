# SPDX-License-Identifier: GPL-2.0-only
"""Debian's programs, cut down to what they need to run in the guest."""

import re
import shutil
import tarfile
from pathlib import Path

from vboard import cache, host
from vboard.fetch import debian

UNWANTED = re.compile(r"usr/share/(bash-completion|bug|doc|info|lintian|locale|man|perl\d*)/")
DATA = ("etc/", "usr/share/")
LIBRARIES = ("usr/lib/", "usr/lib64/")


def _files(root: Path) -> dict[str, Path]:
    """Return a tree's files by their names in the guest, whose /usr is merged."""
    return {re.sub(r"^(?=(bin|lib|lib64|sbin)/)", "usr/", str(path.relative_to(root))): path
            for path in sorted(root.rglob("*")) if path.is_symlink() or path.is_file()}


def _needs(path: Path) -> list[str]:
    """Return the base names of the files that a link or a program cannot do without."""
    if path.is_symlink():
        return [path.readlink().name]
    with path.open("rb") as file:
        if file.read(4) != b"\x7fELF":
            return []
    return re.findall(r"\(NEEDED\).*\[(.*)\]", host.run("aarch64-linux-gnu-readelf", "-d", path))


def _pack(package: str, arch: str, folder: Path) -> None:
    host.progress(f"fetching {package} for the guest")
    source = debian.Archive(arch)
    source.unpack([package], folder / "own")
    source.unpack(source.closure([package]), folder / "all")
    available = _files(folder / "all")
    chosen = {name: path for name, path in available.items() if name.startswith(DATA)}
    pending = list(_files(folder / "own"))
    while pending:
        if path := available.pop(name := pending.pop(), None):
            chosen[name] = path
            needs = _needs(path)
            pending += [other for other in available
                        if other.startswith(LIBRARIES) and other.rpartition("/")[2] in needs]
    with tarfile.open(folder / "files.tar", "w", format=tarfile.GNU_FORMAT) as tar:
        for name, path in sorted(chosen.items()):
            if not UNWANTED.match(name):
                tar.add(path, name, recursive=False)
    shutil.rmtree(folder / "own")
    shutil.rmtree(folder / "all")


def archive(package: str, arch: str = "arm64") -> Path:
    """Return a tar file of a package, with the libraries and data of its dependencies."""
    folder = cache.entry(f"userland/{arch}/{package}", lambda to: _pack(package, arch, to))
    return folder / "files.tar"
