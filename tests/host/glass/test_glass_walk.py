# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass walk: the dialogue, its file and signals, on a folder of plain files."""

import io
import os
import random
import re
import signal
import subprocess
from pathlib import Path

import pytest
from glasskit import TOOL, digits, grid, pictures, values

from seglcd_glass.cli import main
from seglcd_glass.names import WALK_TITLE
from vboard.wait import wait_for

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
    ("A1", "already at SEG0 COM0"), ("b", "which digit"), ("COM1", "heading"),
    ("x" * 40, "30 bytes"), ("y", "say what lit"), ("1B/2B", "one digit"),
])
def test_a_bad_answer_is_asked_again(walk, capsys, answer, why):
    walk(f"1A|{answer}|1B|quit|")
    assert rows()[0] == "SEG0,1A,1B"
    assert why in capsys.readouterr().out


@pytest.mark.parametrize("answer, cell, echo", [
    ("", "-", "nothing"), ("none", "-", "nothing; for an icon, type back and then [none]"),
    ("-", "minus", "a minus sign"), ("nA", "nA", "the icon na"), ("[q]", "[q]", "the icon q"),
    ("2 p", "2P", "the point after digit 2"), ("2:", "2COL", "the colon after digit 2"),
    ("3g1 & 3g2", "3G1/3G2", "segment g1+g2 of digit 3"),
    ("1tl", "1tl", "corner tl of digit 1"), ("skip", "-", "nothing more on this SEG"),
    ("q", "?", "stopped"), ("digit 1 a", "1A", "segment a"), ("Nope.", "-", "nothing"),
    ("1A|undo", "?", "taken back"),
    # A spreadsheet would run these, or make numbers of them.
    ("=A2+1", "[=A2+1]", "the icon"), ("+5V", "[+5V]", "the icon"), ("@x", "[@x]", "the icon"),
    ("-10", "[-10]", "the icon"), ("1-2", "[1-2]", "the icon"),
])
def test_each_answer_is_echoed_and_kept_as_text(walk, capsys, answer, cell, echo):
    walk(f"{answer}|quit|")
    assert rows()[0].split(",")[1] == cell
    assert echo in capsys.readouterr().out.partition("SEG0 COM0: ")[2]


def test_resumes_even_after_a_spreadsheet_saved_the_table(walk):
    assert walk("1A||1B|") == 1
    assert rows() == ["SEG0,1A,-", "SEG1,1B,?", "SEG2,?,?"]
    saved = Path("glass.csv")
    saved.write_text(saved.read_text().replace(",", ";").replace("1A", "?"), encoding="utf-16")
    assert walk("1F|1C|1D|1E|") == 0
    assert rows() == ["SEG0,1F,-", "SEG1,1B,1C", "SEG2,1D,1E"]


def test_a_guessed_code_page_is_announced_before_the_file_changes(walk, capsys):
    walk("电池|")
    saved = Path("glass.csv")
    saved.write_bytes(data := saved.read_text().encode("gbk"))
    walk("quit|")
    assert re.search("row 3, column 2: .*read as .*glass.csv as UTF-8", capsys.readouterr().err)
    assert saved.read_bytes() == data


@pytest.mark.parametrize("channel, options, first, offers", [
    (os.openpty, [], "Is anything at all lit?", True),
    (os.openpty, ["--ask", "each"], "SEG0 COM0: ", True),
    (os.pipe, [], "SEG0 COM0: ", True),
    (os.pipe, ["--ask", "few"], "Is anything at all lit?", False),
])
def test_few_questions_at_a_terminal_and_each_pixel_otherwise(display, monkeypatch, channel,
                                                              options, first, offers):
    """Nothing waits in the pipe, which must make no difference."""
    prompts = []
    monkeypatch.setattr("builtins.input", lambda prompt: prompts.append(prompt) or "done")
    monkeypatch.setattr("seglcd_glass.offer._attach_words", lambda _: ["front"])
    ours, theirs = channel()
    with open(ours) as stdin, open(theirs, "w"):
        monkeypatch.setattr("sys.stdin", stdin)
        assert main(["walk", str(display), *options]) == 0
    assert first in prompts[0]
    assert ("Attach it now?" in prompts[-1]) == offers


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


FONT = {"0": "ABCDEF", "1": "BC", "2": "ABDEG", "3": "ABCDG", "4": "BCFG", "5": "ACDFG",
        "6": "ACDEFG", "7": "ABC", "8": "ABCDEFG", "9": "ABCDFG", "A": "ABCEFG", "C": "ADEF",
        "E": "ADEFG", "F": "AEFG", "H": "BCEFG", "L": "DEF", "P": "ABEFG", "U": "BCDEF", "-": "G",
        "J": "BCD", "b": "CDEFG", "c": "DEG", "d": "BCDEG", "h": "CEFG", "n": "CEG", "r": "EG",
        "t": "DEFG", "u": "CDE", "_": "D",
        "K": "E F G1 J M", "M": "B C E F H J", "N": "B C E F H M", "T": "A I L", "V": "E F J K",
        "W": "B C E F K M", "X": "H J K M", "Y": "H J L", "Z": "A D J K"}


class User:
    """Sees only the glass and the prompt, and knows what characters look like."""

    def __init__(self, display, wiring):
        self.display, self.wiring, self.answers = display, wiring, 0

    def __call__(self, prompt):
        self.answers += 1
        image = bytes.fromhex((self.display / "pixels").read_text())
        seen = {name for (seg, com), name in self.wiring.items() if image[seg] >> com & 1}
        if "How many" in prompt:
            return str(max(int(name[0]) for name in self.wiring.values() if name[0].isdigit()))
        if "anything" in prompt:
            return "y" if seen else "n"
        if shown := re.search(r"exactly (\S+) on digits? (\d)", prompt):
            wanted = {f"{number}{letter}" for number, char in enumerate(shown[1], int(shown[2]))
                      for letter in re.findall("[A-M][12]?", FONT[char])}
            if any(name.endswith("G1") for name in self.wiring.values()):
                wanted = {name + half for name in wanted
                          for half in (("1", "2") if name[-1] == "G" else ("",))}
            return "y" if seen == wanted else "n"
        (name,) = seen or {""}
        return name


def regular(first_seg, numbers=range(1, 7), letters="A B C D F G E P", coms=4, gap=0):
    pins = -(-len(letters.split()) // coms) + gap
    return {(first_seg + pins * index + at // coms, at % coms): f"{number}{letter}"
            for index, number in enumerate(numbers) for at, letter in enumerate(letters.split())
            if letter != "-" and (number, letter) != (max(numbers), "P")}


@pytest.fixture
def walk_of(display, monkeypatch):
    def walk_of(wiring, segs=36, coms=4, user=User):
        (display / "num_segs").write_text(str(segs))
        (display / "num_coms").write_text(str(coms))
        Path("glass.csv").unlink(missing_ok=True)
        monkeypatch.setattr("builtins.input", person := user(display, wiring))
        assert main(["walk", str(display), "--ask", "few"]) == 0
        assert {(seg, com): cell for seg, row in enumerate(rows())
                for com, cell in enumerate(row.split(",")[1:]) if cell != "-"} == wiring
        return person.answers
    return walk_of


@pytest.mark.parametrize("segs", [36, 67], ids=["HT9B92", "HT16LK24"])
@pytest.mark.parametrize("numbers", [range(1, 7), range(6, 0, -1)], ids=["from left", "from right"])
@pytest.mark.parametrize("letters", ["A B C D F G E P", "P E G F D C B A", "F G E D A B C -"])
def test_six_regular_digits_take_30_answers_or_fewer(walk_of, segs, numbers, letters):
    for first in 0, 1, 13, segs // 2, segs - 12:
        assert walk_of(regular(first, numbers, letters), segs) <= 30, first


@pytest.mark.parametrize("wiring, coms", [
    (regular(4, coms=8), 8), (regular(0, letters="A B C D E F G", coms=1), 1),
    (regular(0, letters="B C P A G D F E", coms=3), 3),
], ids=["8 commons", "static", "3 commons"])
def test_other_duties_take_as_few(walk_of, wiring, coms):
    assert walk_of(wiring, 67, coms) <= 30


def test_starbursts_are_foreseen_too(walk_of):
    assert walk_of(regular(0, letters="A B C P I J G2 M H G1 K L F E D -")) < 45


def test_any_two_exchanged_pixels_are_found_out(walk_of):
    rng = random.Random(3)
    for _ in range(25):
        wiring = {**regular(2), (13, 3): "bell"}
        first, second = rng.sample(sorted(wiring), 2)
        wiring[first], wiring[second] = wiring[second], wiring[first]
        walk_of(wiring)


@pytest.mark.parametrize("wiring", [
    {**regular(0, range(1, 4)), **regular(20, range(6, 3, -1), "D C B A P E G F"), (35, 2): "moon"},
    {**regular(3, gap=1), (5, 0): "bell", (11, 3): "2COL"},
    {pixel: name for pixel, name in regular(0).items() if name != "5F"},
    dict(zip(random.Random(5).sample([(seg, com) for seg in range(36) for com in range(4)], 47),
             regular(0).values())),
    {(35, 3): "bell"}, {},
], ids=["two rows", "icons between", "a segment short", "at random", "one icon", "no glass"])
def test_irregular_glass_comes_out_right(walk_of, wiring):
    assert walk_of(wiring) < 36 * 4 + 36


@pytest.mark.parametrize("slip", [1, 2, 4])
def test_one_wrong_no_loses_nothing(walk_of, slip):
    class Careless(User):
        def __call__(self, prompt):
            right = super().__call__(prompt)
            return "n" if self.answers == slip else right

    walk_of(regular(1), user=Careless)


def test_a_walk_is_read_as_it_was_answered(run):
    result = run(f"{WALK_TITLE}\n" + grid(*digits("dot", "3BC")))
    assert (pictures(result.stdout), values(result.stdout, "label")) == (["881"], ['"dot"'])


def test_any_answer_can_be_taken_back(walk_of):
    class Hesitant(User):
        def __call__(self, prompt):
            right = super().__call__(prompt)
            wrong = {"y": "n", "n": "y", "6": "2"}.get(right, "wrong")
            return [right, wrong, "undo"][self.answers % 3] if self.answers < 80 else right

    walk_of(regular(5), user=Hesitant)


def test_check_takes_a_table(display, monkeypatch, capsys):
    Path("glass.txt").write_text("PIN COM1 COM2\n1 1A 1B\n2 1C 1G\n3 moon -\n")
    seen = []
    monkeypatch.setattr("builtins.input", lambda _: seen.append((display / "pixels").read_text()))
    assert main(["check", str(display), "--step", "glass.txt", "--segs", "2-0"]) == 0
    assert [image.strip() for image in seen[:3]] == ["01 03 03", "02 00 00", "00 00 01"]
    assert "icons:  moon" in capsys.readouterr().err
    assert main(["check", str(display), "glass.txt", "--seg-shift", "0"]) == 1
    assert "off the chip, which has SEG0-2" in capsys.readouterr().err
    assert settings(display) == SETTINGS
    with pytest.raises(SystemExit):
        main(["check", str(display), "--upside-down"])
    assert "need its FILE" in capsys.readouterr().err
