# SPDX-License-Identifier: GPL-2.0-only
"""What users stored with a release still opens. The files in ../released never change."""

import io
import re
import shutil
from pathlib import Path

import pytest
from seglcd_cli import cli, saved
from seglcd_glass.cli import main
from vboard import fdt, host, pi

RELEASED = Path(__file__).parents[1] / "released"


def each_release_with(file):
    folders = sorted(path.parent for path in RELEASED.glob(f"*/{file}"))
    assert folders
    return pytest.mark.parametrize("release", folders, ids=lambda folder: folder.name)


def tree(source):
    return host.run("dtc", "-q", "-@", "-s", "-O", "dts", stdin=source)


@each_release_with("table.csv")
def test_a_pin_table_gives_the_same_overlay(release, capsys):
    assert main(["table", str(release / "table.csv"), "--chip", "ht9b92", "--label", "front"]) == 0
    assert tree(capsys.readouterr().out) == tree((release / "overlay.txt").read_text())


@each_release_with("glass-dtsi.txt")
def test_a_fragment_gives_the_same_overlay(release, tmp_path, capsys):
    glass = shutil.copy(release / "glass-dtsi.txt", tmp_path / "glass.dtsi")
    assert cli.main(["attach", "front", "--chip", "ht9b92", "--i2c", "1", "--glass",
                     str(glass), "--overlay"]) == 0
    assert tree(capsys.readouterr().out) == tree((release / "overlay.txt").read_text())


@each_release_with("saved.json")
def test_a_saved_display_gives_the_same_overlay_and_script(release, tmp_path, monkeypatch, capsys):
    def steps(script):
        return sorted(re.findall(r"^\t(?:put|mkdir) [^$]*?$", script, re.MULTILINE))

    shutil.copy(release / "saved.json", tmp_path / "desk.json")
    monkeypatch.setattr(saved, "FOLDER", tmp_path)
    assert cli.main(["attach", "desk", "--overlay"]) == 0
    assert tree(capsys.readouterr().out) == tree((release / "attached-overlay.txt").read_text())
    assert cli.main(["attach", "desk", "--script"]) == 0
    assert steps(capsys.readouterr().out) == steps((release / "script.txt").read_text()) != []


@each_release_with("walk.csv")
def test_a_saved_walk_resumes(release, tmp_path, monkeypatch):
    for name, value in {"label": "front", "num_segs": 3, "num_coms": 2, "pixels": "00 00 00",
                        "pixel": "", "blank": 0, "lamp_test": 0, "blink_ms": 0}.items():
        (tmp_path / name).write_text(f"{value}\n")
    table = Path(shutil.copy(release / "walk.csv", tmp_path))
    monkeypatch.setattr("sys.stdin", io.StringIO("1D\n1E\n"))
    assert main(["walk", str(tmp_path), "--output", str(table)]) == 0
    assert re.findall("^SEG[0-9].*", table.read_text(), re.MULTILINE) == [
        "SEG0,1A,1BC", "SEG1,-,bell", "SEG2,1D,1E"]


@each_release_with("parameters.txt")
def test_every_overlay_parameter_remains(release):
    for line in (release / "parameters.txt").read_text().splitlines():
        name, *parameters = line.split()
        overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"]
        assert set(parameters) <= set(overrides.properties), name
