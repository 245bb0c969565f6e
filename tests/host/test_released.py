# SPDX-License-Identifier: GPL-2.0-only
"""What users stored with a release still opens. The files in ../released never change."""

import io
import re
import shutil
from pathlib import Path

import pytest
from seglcd_glass.cli import main
from vboard import fdt, host, pi

pytestmark = pytest.mark.parametrize(
    "release", sorted((Path(__file__).parents[1] / "released").iterdir()), ids=lambda p: p.name)


def test_a_pin_table_gives_the_same_overlay(release, capsys):
    def tree(source):
        return host.run("dtc", "-q", "-@", "-s", "-O", "dts", stdin=source)

    assert main(["table", str(release / "table.csv"), "--chip", "ht9b92", "--label", "front"]) == 0
    assert tree(capsys.readouterr().out) == tree((release / "overlay.txt").read_text())


def test_a_saved_walk_resumes(release, tmp_path, monkeypatch):
    for name, value in {"label": "front", "num_segs": 3, "num_coms": 2, "pixels": "00 00 00",
                        "pixel": "", "blank": 0, "lamp_test": 0, "blink_ms": 0}.items():
        (tmp_path / name).write_text(f"{value}\n")
    saved = Path(shutil.copy(release / "walk.csv", tmp_path))
    monkeypatch.setattr("sys.stdin", io.StringIO("1D\n1E\n"))
    assert main(["walk", str(tmp_path), "--output", str(saved)]) == 0
    assert re.findall("^SEG[0-9].*", saved.read_text(), re.MULTILINE) == [
        "SEG0,1A,1BC", "SEG1,-,bell", "SEG2,1D,1E"]


def test_every_overlay_parameter_remains(release):
    for line in (release / "parameters.txt").read_text().splitlines():
        name, *parameters = line.split()
        overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"]
        assert set(parameters) <= set(overrides.properties), name
