# SPDX-License-Identifier: GPL-2.0-only
"""The drivers inside a kernel's own tree, put there by `make kernel-tree`."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from vboard import cache, host, kernels
from vboard.fetch import debian

FOLDERS = ("drivers/auxdisplay/seglcd", "drivers/auxdisplay/holtek")


def _source(suite: str, kernel: kernels.Kernel) -> Path:
    """Return a folder with the kernel's source in tree/, for this checkout to change."""
    package = "linux-source-" + ".".join(kernel.release.split(".")[:2])

    def fetch(folder: Path) -> None:
        host.progress(f"fetching {package}")
        debian.Archive(suite=suite).unpack([package], folder / "deb")
        (folder / "tree").mkdir()
        host.run("tar", "-x", "-I", "xz -T0", "-f", folder / f"deb/usr/src/{package}.tar.xz",
                 "-C", folder / "tree", "--strip-components=1")
        shutil.rmtree(folder / "deb")

    return cache.entry(str(cache.private("in-tree") / kernel.release), fetch)


def _symbols() -> list[str]:
    return [symbol for path in sorted(cache.ROOT.glob("drivers/**/Kconfig"))
            for symbol in re.findall(r"^config (\w+)\n\ttristate", path.read_text(), re.MULTILINE)]


def missing(built: set[str]) -> str:
    """Return a complaint for each of our modules that is not among these."""
    paths = host.run("make", "-s", "-f", cache.ROOT / "packaging/modules.mk", "all")
    expected = {Path(path).name for path in paths.split()}
    return "\n".join(f"{name} is missing" for name in sorted(expected - built))


def build(suite: str, kernel: kernels.Kernel, value: str) -> str:
    """Link a small kernel with every driver set to `value`, y or m; return the complaints."""
    folder = _source(suite, kernel)
    tree, objects = folder / "tree", folder / "objects"
    host.run("make", "-C", cache.ROOT, "kernel-tree", f"KSRC={tree}")
    make = [*replace(kernel, headers=tree).make, f"O={objects}"]

    lines = Path(__file__).with_name("intree.config").read_text().splitlines()
    wanted = [line for line in lines if line.startswith("CONFIG_")]
    wanted += [f"CONFIG_{symbol}={value}" for symbol in _symbols()]
    host.run(*make, "tinyconfig")
    config = objects / ".config"
    config.write_text(config.read_text() + "\n".join(wanted) + "\n")
    output = host.run(*make, "olddefconfig", merge=True)
    if dropped := kernels.dropped_options(wanted, config.read_text()):
        return "Kconfig dropped " + " ".join(dropped)

    host.progress(f"building Linux {kernel.release} with the drivers set to {value}")
    for name in FOLDERS:
        shutil.rmtree(objects / name, ignore_errors=True)
    output += host.run(*make, "vmlinux", "modules", merge=True)
    complaints = [line for line in output.splitlines() if "unmet direct dependencies" in line
                  or "warning" in line.lower() and re.search("seglcd|holtek", line.replace(
                      str(folder), ""))]

    # modules.builtin lists what went into vmlinux.
    listed = (objects / ("modules.builtin" if value == "y" else "modules.order")).read_text()
    return "\n".join([*complaints, missing({Path(line).stem for line in listed.split()})]).strip()
