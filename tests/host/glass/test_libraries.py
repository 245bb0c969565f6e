# SPDX-License-Identifier: GPL-2.0-only
"""The commands import a library only to read a file that needs it, and name one that is missing."""

import subprocess
import sys

import pytest
from glasskit import PLAIN, ROOT
from test_glass_workbook import BOOKS

from seglcd_cli import Error, dtsi
from seglcd_glass.libraries import PACKAGES
from vboard import host

# Run each argument as a command line, and then print every module that was imported.
RUN = """
import contextlib, sys
from seglcd_cli import cli, saved, script
saved.FOLDER, script.exclusive = saved.Path("."), contextlib.nullcontext
for line in sys.argv[1:]:
    with contextlib.suppress(SystemExit):
        print("status", cli.main(line.split()))
print(*sys.modules)
"""
ATTACH = "attach front --chip ht9b92 --i2c 1 --overlay --glass"


@pytest.mark.parametrize("lines, libraries, says", [
    (["--help", "attach --help", "glass table --help", "list", "show --help", "show absent 1",
      "restore"], set(), "status 0"),
    ([f"{ATTACH} gdc04212"], {"libfdt"}, "digit@3"),
    ([f"{ATTACH} glass.csv"], {"charset_normalizer"}, "digit@1"),
    ([f"{ATTACH} glass.xlsx"], {"openpyxl"}, "digit@1"),
    ([f"{ATTACH} glass.ods"], {"odf"}, "digit@1"),
], ids=["no file", "shipped glass", "csv", "xlsx", "ods"])
def test_what_is_imported(tmp_path, lines, libraries, says):
    (tmp_path / "glass.csv").write_text(PLAIN)
    for kind in "xlsx", "ods":
        (tmp_path / f"glass.{kind}").write_bytes(BOOKS[kind])
    (tmp_path / "front.json").write_bytes((ROOT / "tests/released/5248914/saved.json").read_bytes())
    output = subprocess.check_output([sys.executable, "-B", "-c", RUN, *lines], text=True,
                                     cwd=tmp_path, env={"PYTHONPATH": str(ROOT / "tools")})
    assert says in output
    assert set(output.splitlines()[-1].split()) & set(PACKAGES) == libraries


def hide(monkeypatch, library):
    for name in [library, *sys.modules]:
        if name.partition(".")[0] == library:
            monkeypatch.setitem(sys.modules, name, None)


@pytest.mark.parametrize("library, package, content", [
    ("charset_normalizer", "python3-charset-normalizer", PLAIN),
    ("openpyxl", "python3-openpyxl", BOOKS["xlsx"]), ("odf", "python3-odf", BOOKS["ods"])],
    ids=["csv", "xlsx", "ods"])
def test_a_missing_library_is_one_line(run, monkeypatch, library, package, content):
    hide(monkeypatch, library)
    result = run(content)
    line, = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "") and line.endswith(f"install {package}")


def test_a_fragment_names_what_it_lacks(monkeypatch, tmp_path):
    glass = str(dtsi.shipped("gdc04212", from_seg4=False))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(Error, match="^.* install device-tree-compiler$"):
        dtsi.read(glass)
    hide(monkeypatch, "libfdt")
    with pytest.raises(Error, match="^.* install python3-libfdt$"):
        dtsi.read(glass)


def test_the_install_brings_them_all():
    assert set(PACKAGES.values()) <= set(host.tool_packages())
