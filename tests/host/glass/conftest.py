# SPDX-License-Identifier: GPL-2.0-only

import subprocess

import pytest

from seglcd_glass.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *options):
        path = tmp_path / "glass.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            status = main(["table", str(path), "--chip", "ht9b92", *options])
        except SystemExit as stop:
            status = stop.code
        return subprocess.CompletedProcess(options, status, *capsys.readouterr())
    return run


@pytest.fixture
def convert(run):
    def convert(content, *options):
        result = run(content, *options)
        assert result.returncode == 0, result.stderr
        return result.stdout
    return convert
