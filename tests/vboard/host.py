# SPDX-License-Identifier: GPL-2.0-only
"""Commands and packages on the host."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from . import cache

CORES = len(os.sched_getaffinity(0))


class SetupError(Exception):
    """Something could not be fetched, built or started; the text says why."""


def main(function: Callable[[], int]) -> NoReturn:
    """Run a command-line tool, turning a SetupError into a plain message."""
    try:
        sys.exit(function())
    except SetupError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def progress(text: str) -> None:
    print(f"  ... {text}", file=sys.stderr, flush=True)


def environment() -> dict[str, str]:
    """Return the environment for tools, free of a calling make's settings."""
    inherited = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "ARCH", "CROSS_COMPILE"}
    env = {key: value for key, value in os.environ.items() if key not in inherited}
    return env | {"LC_ALL": "C.UTF-8", "PATH": f"{env.get('PATH', os.defpath)}:/usr/sbin:/sbin"}


def run(*command: str | Path, cwd: Path | None = None, stdin: str = "",
        merge: bool = False) -> str:
    """Return a command's output (with `merge`, its errors too), or raise SetupError."""
    argv = [str(word) for word in command]
    try:
        done = subprocess.run(argv, cwd=cwd, input=stdin, env=environment(), text=True,
                              errors="replace", stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT if merge else subprocess.PIPE)
    except FileNotFoundError as error:
        raise SetupError(f"cannot run {argv[0]}: {error.strerror}") from None
    if done.returncode:
        raise SetupError(f"{shlex.join(argv)} failed:\n{done.stdout}{done.stderr or ''}")
    return done.stdout


def group(name: str) -> list[str]:
    """Return the packages of one section of packages.txt, but for "name [!this machine]"."""
    section = ""
    packages = []
    for line in Path(__file__).with_name("packages.txt").read_text().splitlines():
        line = line.partition("#")[0].strip()
        if line.startswith("["):
            section = line.strip("[]")
        elif section == name and not line.endswith(f"[!{platform.machine()}]"):
            packages += line.partition("[")[0].split()
    return packages


def tool_packages() -> list[str]:
    """Return the packages that the install brings for the commands."""
    return run(cache.ROOT / "packaging/tool-needs", "list").split()


def _missing(packages: tuple[str, ...]) -> list[str]:
    present = set()
    listing = run("dpkg-query", "-W", "-f", "${db:Status-Status} ${Package} ${Provides}\n")
    for line in listing.splitlines():
        status, *names = line.replace(",", " ").split()
        if status == "installed":
            present.update(names)
    return [package for package in packages if package not in present]


def _apt(*arguments: str) -> None:
    run(*(["sudo"] if os.geteuid() else []), "env", "DEBIAN_FRONTEND=noninteractive",
        "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=600", *arguments)


def update() -> None:
    """Refresh the system's package lists; one broken source need not stop us."""
    try:
        _apt("update")
    except SetupError as error:
        progress(str(error))


def install(*packages: str) -> None:
    """Install those of the Debian packages that are missing."""
    if platform.freedesktop_os_release().get("ID") != "debian":
        raise SetupError("the virtual board needs Debian 12 or 13 (a container will do), "
                         "whose kernels it fetches with apt, and these packages: "
                         + " ".join(packages))
    if not _missing(packages):
        return
    with cache.locked(cache.CACHE / "install"):
        missing = _missing(packages)
        if not missing:
            return
        if os.geteuid() and not shutil.which("sudo"):
            raise SetupError("there is no sudo; as root, run: apt-get install "
                             + " ".join(missing))
        progress("installing " + " ".join(missing))
        update()
        _apt("install", "--no-install-recommends", *missing)
