# SPDX-License-Identifier: GPL-2.0-only

import subprocess
import tempfile
from pathlib import Path

import pytest

from seglcd_glass.cli import main


@pytest.fixture
def tmp_path():
    """In memory: a disk is flushed for each file that is written over, and a walk does so often."""
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        yield Path(folder)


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
