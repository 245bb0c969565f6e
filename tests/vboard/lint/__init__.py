# SPDX-License-Identifier: GPL-2.0-only
"""The linters and type checkers."""

import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from vboard import cache, host, kernels, modules

KINDS = {".c": "c", ".h": "c", ".dts": "dts", ".dtsi": "dts", ".dtso": "dts",
         ".py": "python", ".sh": "shell"}
SUITES = ("tests/conftest.py", "tests/e2e", "tests/host", "tests/native", "tests/programs")
STRICT_BUILD = ("W=1", "C=2", "KCFLAGS=-Werror -g0")

# checkpatch looks for bindings in the kernel's tree only; dt-schema checks against ours.
CHECKPATCH_IGNORES = "UNDOCUMENTED_DT_STRING"
COMPAT_IGNORES = ",LINUX_VERSION_CODE,CONSTANT_COMPARISON"
# checkpatch allows uint32_t and its like only below a folder named tools.
USER_SPACE_IGNORES = ",PREFER_KERNEL_TYPES"
# In the kernel's tree it would know these from the regulator headers.
UNIT_SUFFIX = re.compile(r".*CAMELCASE: .*<\w+_u[AV]>\n")


def _kind(path: Path) -> str | None:
    if path.suffix in KINDS:
        return KINDS[path.suffix]
    with path.open("rb") as file:
        first = file.readline(100).rstrip()
    if first.startswith(b"#!") and b"python" in first:
        return "python"
    if first.startswith(b"#!") and first.removesuffix(b" -e").endswith(b"sh"):
        return "shell"
    return None


def project_files() -> list[Path]:
    """Return the files below the root, which need not be a Git checkout."""
    found = []
    for folder, folders, names in os.walk(cache.ROOT):
        here = Path(folder).relative_to(cache.ROOT)
        folders[:] = [name for name in folders
                      if name not in (".git", "__pycache__") and here / name != Path("build")]
        found += [here / name for name in names if not name.endswith(".mod.c")]
    return sorted(found)


def _complaints(*command: str | Path, cwd: Path = cache.ROOT) -> str:
    try:
        host.run(*command, cwd=cwd)
    except host.SetupError as error:
        return str(error).partition(" failed:\n")[2] or str(error)
    return ""


def _checkpatch(files: list[Path]) -> str:
    """checkpatch is slow, so remember the contents that it has passed."""
    script = kernels.source() / "scripts/checkpatch.pl"
    passed = cache.CACHE / "checkpatch" / cache.digest(script.read_bytes(), CHECKPATCH_IGNORES)
    passed.mkdir(parents=True, exist_ok=True)
    report = ""
    for path in files:
        stamp = passed / cache.digest(str(path), (cache.ROOT / path).read_bytes())
        if stamp.exists():
            continue
        ignores = CHECKPATCH_IGNORES
        if path.name == "compat.h":
            ignores += COMPAT_IGNORES
        if path.is_relative_to("tests"):
            ignores += USER_SPACE_IGNORES
        # It leaves files where it runs.
        complaints = _complaints("perl", script, "--strict", "--no-tree", "--terse",
                                 "--show-types", "--no-summary", "--ignore", ignores,
                                 "--file", cache.ROOT / path, cwd=passed)
        complaints = UNIT_SUFFIX.sub("", complaints).replace(f"{cache.ROOT}/", "")
        if not complaints:
            stamp.touch()
        report += complaints
    return report


def _mypy(files: list[Path]) -> str:
    return _complaints(sys.executable, "-m", "mypy", "--strict", "--scripts-are-modules",
                       "--cache-dir", cache.private("mypy"), *files)


def _strict_build(part: str) -> str:
    try:
        folder = modules.build(kernels.stock("6.12", image=False), part, STRICT_BUILD)
    except host.SetupError as error:
        return str(error)
    return "\n".join(line for line in (folder / modules.LOG).read_text().splitlines()
                     if ": warning:" in line or ": error:" in line)


def checks(files: list[Path] | None = None) -> dict[str, Callable[[], str]]:
    """Return the checks for some files, or all; each returns its complaints."""
    files = files or project_files()
    c, dts, python, shell = ([path for path in files if _kind(cache.ROOT / path) == kind]
                             for kind in ("c", "dts", "python", "shell"))
    typed = [path for path in python if not any(map(path.is_relative_to, SUITES))]
    tools: list[tuple[str, list[Path], Callable[[list[Path]], str]]] = [
        ("checkpatch", c + dts, _checkpatch),
        ("flake8", python, lambda paths: _complaints(sys.executable, "-m", "flake8", *paths)),
        ("mypy", typed, _mypy),
        ("shellcheck", shell, lambda paths: _complaints("shellcheck", *paths)),
    ]
    found: dict[str, Callable[[], str]] = {
        name: partial(tool, paths) for name, paths, tool in tools if paths}
    for part in ("drivers", "sim", "board"):
        if any(path.is_relative_to(folder) for path in c for folder in modules.PARTS[part][1]):
            found[f"sparse and W=1 ({part})"] = partial(_strict_build, part)
    return found
