# SPDX-License-Identifier: GPL-2.0-only
"""seglcd-glass against the real drivers.

The guest has no Python, so the tool runs on the host, with its reads and
writes of sysfs passed to the guest.
"""

import random
import re
import shlex
import subprocess
from functools import lru_cache
from pathlib import Path

import attachkit
import pytest

from seglcd_glass.cli import main
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

TOOLS = Path(__file__).resolve().parents[3] / "tools"
TABLES = TOOLS.parent / "dts/glass/tables"
CLASS = "/sys/class/seglcd"


@lru_cache
def overlay(table, *options):
    return subprocess.run([TOOLS / "seglcd-glass", "table", "-", *options], input=table,
                          capture_output=True, text=True, check=True).stdout


def on_model(source):
    """Put what an overlay adds to its bus on a simulated bus."""
    bus, body = re.findall(r"^&(i2c|spi)\d \{$(.*?)^\};", source, re.M | re.S)[-1]
    chip = re.search(r'"holtek,(\w+)"', body)[1]
    wiring = "".join(f"sim,{pin}" for pin in re.findall("vlcd-pin.*", body))
    return f'lcd {{ compatible = "sim,{bus}"; sim,chip = "{chip}"; {wiring} {body} }};'


def example(name, options=""):
    table = (TABLES / f"{name}.csv").read_text()
    own = re.search(r"^# seglcd-glass table \S+ (.*)", table, re.M)[1]
    return on_model(overlay(table, *shlex.split(f"{own} {options}")))


def pixels(text):
    """Parse "6:012 7:3": SEG6 with COM0, COM1 and COM2, and SEG7 with COM3."""
    return {(int(seg), int(com)) for seg, coms in re.findall(r"(\d+):(\d+)", text) for com in coms}


def display(guest):
    (name,) = guest.listdir(CLASS)
    return name


@pytest.mark.board(lambda glass, options: example(glass, options))
@pytest.mark.parametrize("glass, options, text, lit", [
    ("gdc04212", "", "12:3.4", "6:12 4:023 5:012 2:0123 3:2 1:023 0:12"),
    ("lcd-featherwing", "", "-1.2:345", "2:2 3:01 4:023 5:023 0:3 6:0 7:0123 8:1 9:012 "
                                        "10:01 11:123"),
    ("four-and-a-half", "", "1.2345", "8:2 7:123 6:013 4:0123 5:1 2:01 3:12 0:01 1:023"),
    ("ubibot-ld1", "", "123.45\n76\n80", "35:02 34:023 33:01 32:03 31:0123 30:1 29:012 28:013 "
                                         "27:12 8:13 9:3 6:12 7:0123 26:0123 25:123 24:0123 23:13"),
    ("vim-878", "", "X.T     H", "24:13 26:02 23:0 21:3 28:3 22:0 9:12 1:12 10:2 0:1"),
    ("vim-878", "--chip ht16lk24-spi", "X", "24:13 26:02"),
    ("alnum16x10", "", "X.T       H", "18:14 19:35 20:5 16:05 17:01 0:236 1:246"),
    ("alnum16x10", "--chip ht16lk24 --seg-shift 4", "X.", "22:14 23:35 24:5"),
    ("alnum16x10", "--chip ht16c23 --seg-shift 33 --vlcd-pin segment", "      X.",
     "39:14 40:35 55:5"),
    ("r58x-pro", "", "17", "16:02 14:02 15:3"),
], ids=["gdc04212", "lcd-featherwing", "four-and-a-half", "ubibot-ld1", "vim-878", "vim-878-spi",
        "alnum16x10", "alnum16x10-seg4", "last-seg", "r58x-pro"])
def test_each_example_boots_and_shows_text(board, guest, glass, options, text, lit):
    for row, message in enumerate(text.split("\n")):
        guest.write(f"{CLASS}/{display(guest)}/line{row}/message", message)
    assert Model(guest).glass().lit == pixels(lit)


# What the user sees at each pixel of a glass wired at random to SEG0-11.
ELEMENTS = [f"{digit}{letter}" for digit in "1234" for letter in "ABCDEFG"] + [
    "1P", "2COL", "3P", "battery"]
WIRING = dict(zip(random.Random(7).sample([(seg, com) for seg in range(12) for com in range(4)],
                                          len(ELEMENTS)), ELEMENTS))
WIRING_TABLE = "SEG,COM0,COM1,COM2,COM3\n" + "".join(
    f"{seg}," + ",".join(WIRING.get((seg, com), "") for com in range(4)) + "\n"
    for seg in range(12))
BARE = """lcd { compatible = "sim,i2c"; sim,chip = "%s"; #address-cells = <1>; #size-cells = <0>;
                display@%x { compatible = "holtek,%s"; reg = <%d>; %s }; };"""


def bare(chip="ht9b92", address=0x3e, properties=""):
    return BARE % (chip, address, chip, address, properties)


def looking_at(model, prompts):
    """Return a user who says what the glass shows, errs once, and stops once for a break."""
    def answer(prompt):
        prompts.append(prompt)
        (pixel,) = model.glass().lit
        if pixel[0] == 12:
            return "done"
        return {5: "wrong", 6: "back", 20: "quit"}.get(len(prompts), WIRING.get(pixel, ""))
    return answer


@pytest.mark.board(bare(), on_model(overlay(WIRING_TABLE, "--chip", "ht9b92")), plug=False)
def test_walk_of_a_randomly_wired_glass(boards, guest, tmp_path, monkeypatch, capsys):
    unknown, described = boards
    unknown.plug()
    model, prompts = Model(guest), []
    guest.write(f"{CLASS}/{display(guest)}/pixel", "3 2 1")
    monkeypatch.setattr("builtins.input", looking_at(model, prompts))
    command = ["walk", display(guest), "-o", str(tmp_path / "glass.csv"), "--ask", "each"]
    assert main(command, guest) == 1
    assert model.glass().lit == {(3, 2)}
    assert main(command, guest) == 0
    assert model.glass().lit == {(3, 2)}
    assert len(prompts) == 48 + 4
    assert "--chip ht9b92 " in capsys.readouterr().out
    unknown.unplug()

    # A stock kernel cannot take an overlay after boot, so the one that boots was made
    # beforehand. The walk's must equal it to the byte.
    walked = overlay((tmp_path / "glass.csv").read_text(), "--chip", "ht9b92")
    assert walked == overlay(WIRING_TABLE, "--chip", "ht9b92")
    described.plug()
    guest.write(f"/dev/{display(guest)}", "2.4:57\n")
    guest.write(guest.glob("/sys/class/leds/*:battery/brightness")[0], "1")
    wait_equal(lambda: {WIRING[pixel] for pixel in Model(guest).glass().lit},
               set("1A 1B 1D 1E 1G 1P 2B 2C 2F 2G 2COL 3A 3C 3D 3F 3G 4A 4B 4C battery".split()))


@pytest.mark.board(bare("ht16lk24", 0x3d, "holtek,duty = <8>;"))
def test_walk_passes_over_pins_that_are_not_segs(board, guest, tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr("builtins.input", lambda _: seen.append(Model(guest).glass().lit) or "done")
    assert main(["walk", display(guest), "-o", str(tmp_path / "glass.csv"), "--ask", "each"],
                guest) == 0
    assert seen == [{(4, 0)}]


SIX_DIGITS = {(20 + 2 * index + at // 4, at % 4): f"{index + 1}{letter}"
              for index in range(6) for at, letter in enumerate("FGEDABCP")}
CHARACTERS = dict(zip("0123456789ACEFHLPU-Jbcdhnrtu_", (
    "ABCDEF BC ABDEG ABCDG BCFG ACDFG ACDEFG ABC ABCDEFG ABCDFG ABCEFG ADEF ADEFG AEFG BCEFG DEF "
    "ABEFG BCDEF G BCD CDEFG DEG BCDEG CEFG CEG EG DEFG CDE D").split()))


@pytest.mark.board(lambda chip, address: bare(chip, address))
@pytest.mark.parametrize("chip, address", [("ht9b92", 0x3e), ("ht16lk24", 0x3d), ("ht16c23", 0x3e)])
def test_walk_of_six_digits_in_30_answers(board, guest, tmp_path, monkeypatch, chip, address):
    prompts = []

    def answer(prompt):
        prompts.append(prompt)
        seen = {SIX_DIGITS[pixel] for pixel in Model(guest).glass().lit if pixel in SIX_DIGITS}
        if shown := re.search(r"exactly (\S+) on digits (\d)", prompt):
            wanted = {f"{number}{letter}" for number, char in enumerate(shown[1], int(shown[2]))
                      for letter in CHARACTERS[char]}
            return "y" if seen == wanted else "n"
        if "y/n" in prompt:
            return "y" if seen else "n"
        return "6" if "How many" in prompt else "".join(seen)

    monkeypatch.setattr("builtins.input", answer)
    assert main(["walk", display(guest), "-o", str(tmp_path / "glass.csv"), "--ask", "few"],
                guest) == 0
    assert len(prompts) <= 30
    assert "SEG29,5A,5B,5C,5P\nSEG30,6F,6G,6E,6D\n" in (tmp_path / "glass.csv").read_text()


# As a datasheet prints it: pins and commons from 1, the commons' own pins, and counted marks.
PRINTED = """\
PIN   1     2     3     4     5   6   7   8   9    10   11
COM1  COM1                    1F  1A  2F  2A  1TL  S1   S2
COM2        COM2              1G  1B  2G  2B  1ML  S3
COM3              COM3        1E  1C  2E  2C
COM4                    COM4  1D  P1  2D
"""


@pytest.mark.board(lambda options: on_model(overlay(PRINTED, "--chip", "ht9b92", *options.split())))
@pytest.mark.parametrize("options, text, lit", [
    ("--shows 8:8 --pointer s", "4:1", "0:01 1:123 3:12 4:01 6:0"),
    ("--shows 8:8 --pointer s --segs 6-0 --coms 3-0", "4:1", "6:23 5:012 3:12 2:23 0:3"),
    ("--shows 8:8 --pointer s --upside-down", "7:1", "2:023 1:3 0:02 4:01 6:0"),
], ids=["as printed", "wired backwards", "upside down"])
def test_a_printed_table_on_the_glass(board, guest, options, text, lit):
    guest.write(f"{CLASS}/{display(guest)}/line0/message", text)
    guest.write(guest.glob("/sys/class/leds/*:s/brightness")[0], "2")
    wait_equal(lambda: Model(guest).glass().lit, pixels(lit))


def step_through(guest, monkeypatch, *arguments):
    seen = []
    monkeypatch.setattr("builtins.input", lambda _: seen.append(Model(guest).glass().lit))
    assert main(["check", *arguments, "--step"], guest) == 0
    return seen


@pytest.mark.board(example("lcd-featherwing", "--label front"))
def test_check_plays_its_patterns_and_restores_the_display(board, guest, monkeypatch, capsys):
    folder, led = f"{CLASS}/{display(guest)}", "/sys/class/leds/front:bell"
    if "timer" not in guest.read(f"{led}/trigger").split():
        guest.modprobe("ledtrig-timer")
    settings = {f"{folder}/line0/message": "0123456789", f"{folder}/line0/scroll_step_ms": "50",
                f"{folder}/blink_ms": "500", f"{folder}/blank": "1",
                f"{led}/trigger": "timer", f"{led}/delay_on": "30", f"{led}/delay_off": "70"}
    for path, value in settings.items():
        guest.write(path, value)
    before = {path: guest.read(path) for path in settings}

    seen = step_through(guest, monkeypatch, "front")
    assert seen[0] == {(seg, com) for seg in range(12) for com in range(4)}
    assert seen[1] == {(seg, com) for seg in range(12, 36) for com in range(4)}
    assert seen[2] == pixels("2:0 4:0 6:0 8:0 10:0")
    assert seen[9:12] == [pixels("2:2"), pixels("2:013 3:0123"), pixels("4:2")]
    assert seen[-7:] == [pixels(at) for at in "0:0 0:2 1:0 1:2 1:3 0:1 1:1".split()]
    assert "Segment A (top) of every digit" in capsys.readouterr().out

    assert {path: guest.read(path) for path in settings} == before
    guest.write(f"{folder}/blank", "0")
    digits = {frozenset(Model(guest).glass().lit - {(1, 0)})}
    wait_for(lambda: frozenset(Model(guest).glass().lit - {(1, 0)}) not in digits, "scrolling")


@pytest.mark.board(bare())
def test_check_without_glass_goes_pin_by_pin(board, guest, monkeypatch, capsys):
    seen = step_through(guest, monkeypatch, f"/dev/{display(guest)}")
    assert len(seen) == 1 + 4 + 36
    assert seen[1] == {(seg, 0) for seg in range(36)}
    assert seen[-1] == pixels("35:0123")
    assert main(["check", "seglcd99"], guest) == 1
    assert f"not one of the displays: {display(guest)}" in capsys.readouterr().err


@pytest.mark.board(bare())
def test_check_of_a_table_needs_no_overlay(board, guest, tmp_path, monkeypatch):
    (tmp_path / "glass.txt").write_text(PRINTED)
    seen = step_through(guest, monkeypatch, display(guest), str(tmp_path / "glass.txt"),
                        "--segs", "10-16", "--pointer", "s")
    assert seen[2] == pixels("11:0 13:0")
    assert seen[-3:] == [pixels("15:0"), pixels("16:0"), pixels("15:1")]
    assert Model(guest).glass().lit == set()


@pytest.mark.parametrize("script", sorted(TOOLS.parent.glob("tests/released/*/script.txt")),
                         ids=lambda path: path.parent.name)
@pytest.mark.board('lcd { compatible = "sim,i2c"; sim,chip = "ht16lk24"; };')
def test_a_script_that_a_release_exported(board, guest, script):
    guest.put("/tmp/attach", script.read_bytes())
    try:
        guest.run(["sh", "/tmp/attach", str(Model(guest)["bus"])])
        folder = f"{CLASS}/{display(guest)}"
        assert Model(guest).glass().lit == pixels("2:12 4:1 0:123")
        assert guest.read(f"{folder}/refresh_ms").strip() == "5000"
        assert guest.glob(f"{folder}/device/input/input*")
        assert guest.exists("/sys/class/leds/desk:deg-c")
    finally:
        attachkit.clear(guest)
