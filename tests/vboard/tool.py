# SPDX-License-Identifier: GPL-2.0-only
"""The command seglcd in a guest, as it is installed, on Debian's Python."""

import compileall
import py_compile
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

from . import cache, host
from .guest import Guest

# The guest's packages are of the host's Debian release, and so is its Python.
PYTHON = f"python3.{sys.version_info.minor}"
PACKAGES = (f"{PYTHON}-minimal", f"lib{PYTHON}-minimal", f"lib{PYTHON}-stdlib", "python3-minimal")
# For glass in a .dtsi. Workbooks are read only on the host.
GLASS_PACKAGES = ("device-tree-compiler", "python3-libfdt")
LIBRARIES = Path("/usr/lib/python3/dist-packages")
UNUSED = ("test", "lib2to3", "unittest", "asyncio", "email", "pydoc_data", "distutils", "config-*",
          "__pycache__", "lib-dynload", "dist-packages", "idlelib", "venv", "multiprocessing")


def _pack(root: Path, output: Path) -> None:
    """Compiling under emulation would take most of a test's time, so the byte code goes along."""
    compileall.compile_dir(root, quiet=2, stripdir=str(root), prependdir="/",
                           invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
    with tarfile.open(output, "w", format=tarfile.GNU_FORMAT) as tar:
        for path in sorted(root.rglob("*")):
            if not path.is_dir():
                tar.add(path, str(path.relative_to(root)))


def _library_byte_code(folder: Path) -> None:
    root = folder / "root"
    shutil.copytree(f"/usr/lib/{PYTHON}", root / "usr/lib" / PYTHON, ignore_dangling_symlinks=True,
                    ignore=shutil.ignore_patterns(*UNUSED))
    _pack(root, folder / "files.tar")
    shutil.rmtree(root)


def _readers_byte_code(folder: Path) -> None:
    root = folder / "root"
    target = root / LIBRARIES.relative_to("/")
    shutil.copytree(LIBRARIES / "charset_normalizer", target / "charset_normalizer",
                    ignore=shutil.ignore_patterns("__pycache__", "*.so"))
    shutil.copy(LIBRARIES / "libfdt.py", target)
    _pack(root, folder / "files.tar")
    shutil.rmtree(root)


def install_byte_code(guest: Guest) -> None:
    """Add the compiled standard library, which Debian's packages leave to their scripts."""
    library = cache.entry(f"userland/byte-code-{cache.digest(sys.version)}", _library_byte_code)
    guest.unpack(library / "files.tar")


def install(guest: Guest) -> None:
    """Add Python, and all that `make install` puts there but for the modules."""
    if guest.exists("/usr/bin/seglcd"):
        return
    # The C library opens libgcc by name, to end a thread.
    guest.install(*PACKAGES, *GLASS_PACKAGES, "libgcc-s1")
    install_byte_code(guest)
    host.install(*host.tool_packages())
    readers = cache.entry(f"userland/readers-{cache.digest(sys.version)}", _readers_byte_code)
    guest.unpack(readers / "files.tar")
    with tempfile.TemporaryDirectory() as folder:
        root, ours = Path(folder, "root"), Path(folder, "files.tar")
        host.run("make", "-s", "install", f"DESTDIR={root}", "PREFIX=/usr", "DKMS=yes",
                 "UDEVDIR=/usr/lib/udev", cwd=cache.ROOT)
        shutil.rmtree(root / "usr/src")
        _pack(root, ours)
        guest.unpack(ours)
