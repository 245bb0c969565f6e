# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass walk: the dialogue, its file and signals, on a folder of plain files."""

import io
import signal
import subprocess
from pathlib import Path

import pytest

from seglcd_glass.cli import main
from vboard.wait import wait_for

TOOL = Path(__file__).resolve().parents[2] / "seglcd-glass"
SETTINGS = {"label": "front", "num_segs": "3", "num_coms": "2", "pixels": "01 02 03",
            "blank": "1", "lamp_test": "1", "blink_ms": "500"}


@pytest.fixture
def display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "seglcd0"
    folder.mkdir()
    for name, value in {**SETTINGS, "pixel": ""}.items():
        (folder / name).write_text(value + "\n")
    return folder


@pytest.fixture
def walk(display, monkeypatch):
    def walk(answers, *options):
        monkeypatch.setattr("sys.stdin", io.StringIO(answers.replace("|", "\n")))
        return main(["walk", str(display), *options])
    return walk


def settings(display):
    return {name: (display / name).read_text().strip() for name in SETTINGS}


def rows():
    return Path("glass.csv").read_text().splitlines()[2:]


def test_answers_back_skip_and_done(walk, display, capsys):
    assert walk("back|1a|1b|back|1B,C|skip|low, batt|done|") == 0
    assert rows() == ['SEG0,1a,"1B,C"', "SEG1,-,-", 'SEG2,"low, batt",-']
    assert "segment b+c of digit 1" in capsys.readouterr().out
    assert settings(display) == SETTINGS


@pytest.mark.parametrize("answer, why", [
    ("A1", "already at row 3, column 2"), ("b", "which digit"), ("COM1", "heading"),
    ("x" * 40, "30 bytes"),
])
def test_a_bad_answer_is_asked_again(walk, capsys, answer, why):
    walk(f"1A|{answer}|1B|quit|")
    assert rows()[0] == "SEG0,1A,1B"
    assert why in capsys.readouterr().out


def test_resumes_even_after_a_spreadsheet_saved_the_table(walk):
    assert walk("1A||1B|") == 1
    assert rows() == ["SEG0,1A,-", "SEG1,1B,?", "SEG2,?,?"]
    saved = Path("glass.csv")
    saved.write_text(saved.read_text().replace(",", ";").replace("1A", "?"), encoding="utf-16")
    assert walk("1F|1C|1D|1E|") == 0
    assert rows() == ["SEG0,1F,-", "SEG1,1B,1C", "SEG2,1D,1E"]


def test_some_segs_and_later_more(walk, capsys):
    assert walk("||", "--segs", "2") == 0
    assert walk("1A|1B|", "--segs", "0") == 0
    assert rows() == ["SEG0,1A,1B", "SEG2,-,-"]
    assert walk("", "--segs", "3") == 1
    assert "SEG0 to SEG2" in capsys.readouterr().err


def test_keeps_off_a_file_that_is_not_its_own(walk, display, capsys):
    Path("glass.csv").write_text("SEG,COM0,COM1\n0,1A,1B\n")
    assert walk("done|") == 1
    assert "not from a walk" in capsys.readouterr().err
    assert Path("glass.csv").read_text() == "SEG,COM0,COM1\n0,1A,1B\n"

    walk("1A|", "-o", "other.csv")
    (display / "num_coms").write_text("4\n")
    assert walk("done|", "-o", "other.csv") == 1
    assert "another chip or duty" in capsys.readouterr().err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_keeps_the_answers_and_restores_the_display(display, number):
    with subprocess.Popen(
            [TOOL, "walk", display], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        process.stdin.write(b"1A\n")
        output = b""
        while b"SEG0 COM1: " not in output:
            chunk = process.stdout.read(4096)
            assert chunk, output
            output += chunk
        assert settings(display) == {**SETTINGS, "pixels": "02 00 00",
                                     "blank": "0", "lamp_test": "0", "blink_ms": "0"}
        # Python holds a signal that comes just before a read until that read returns.
        wait_for(lambda: ") S " in Path(f"/proc/{process.pid}/stat").read_text(), "the read")
        process.send_signal(number)
        assert process.wait(120) == 128 + number
    assert rows()[0] == "SEG0,1A,?"
    assert settings(display) == SETTINGS
