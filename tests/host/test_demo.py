# SPDX-License-Identifier: GPL-2.0-only
"""make demo and make shell, as a user runs them."""

import io
import os
import pty
import re
import select
import struct
import subprocess
import zlib
from pathlib import Path

import pytest

from seglcd_glass.glass import SEGMENTS, Digit, Glass, Icon, Line, Pixel
from vboard import host

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {**{name: value for name, value in os.environ.items() if not name.startswith("MAKE")},
               "LC_ALL": "C.UTF-8", "KERNEL": "", "TERM": "xterm", "NO_COLOR": ""}
TIMEOUT_S = 900

CLOCK = """\
│                ━━━    ━━━                 │
│            ┃      ┃●     ┃  ┃   ┃         │
│                ━━━    ━━━    ━━━          │
│            ┃  ┃    ●     ┃      ┃         │
│                ━━━    ━━━                 │
"""
METER = """\
│  ━━━    ━━━    ━━━           ━━━    ━━━   │
│     ┃      ┃  ┃   ┃      ┃      ┃  ┃      │
│  ━━━    ━━━                  ━━━    ━━━   │
│ ┃          ┃  ┃   ┃      ┃  ┃          ┃  │
│  ━━━    ━━━    ━━━ ●         ━━━    ━━━   │
│ battery ▮▮▯                               │
"""


@pytest.fixture(scope="module", autouse=True)
def packages():
    """Called directly, pytest installs nothing; so Cairo is imported only after this."""
    host.install(*host.group("board"))


def make(target, pictures, *variables, script=""):
    return subprocess.run(["make", "-s", target, f"PICTURES={pictures}", *variables], cwd=ROOT,
                          env=ENVIRONMENT, input=script, capture_output=True, text=True,
                          timeout=TIMEOUT_S)


def ink(png):
    """Return the pixels of a picture that are as dark as a driven segment, within the window."""
    import cairo

    assert png.startswith(b"\x89PNG\r\n\x1a\n")
    width, height = struct.unpack(">II", png[16:24])
    data = zlib.decompress(b"".join(chunk[:-8] for chunk in png.split(b"IDAT")[1:]))
    assert len(data) == height * (1 + 3 * width)
    pixels = cairo.ImageSurface.create_from_png(io.BytesIO(png)).get_data().cast("I")
    return {(x, y) for y in range(30, height - 50) for x in range(30, width - 30)
            if pixels[y * width + x] >> 8 & 0xff < 70}


@pytest.mark.slow
def test_demo(tmp_path):
    done = make("demo", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    for words in ("booting Linux 6.12", CLOCK, "pm  battery", "wifi ▮▮▮▯",
                  "evdev: KEY_5 down, KEY_5 up", "backlight 100%, red 12%, green 100%, blue 0%",
                  "icons: battery", METER):
        assert words in done.stdout + done.stderr
    scenes = "clock battery scroll meter temperature text key leds picture console".split()
    inks = {scene: frozenset(ink((tmp_path / f"demo-{scene}.png").read_bytes()))
            for scene in scenes}
    assert all(inks.values()) and len(set(inks.values())) == len(scenes)
    assert inks["clock"] < inks["battery"]
    assert ink((tmp_path / "demo.png").read_bytes())


@pytest.mark.slow
def test_shell_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()

    def until_prompt(command=None):
        if command:
            os.write(ours, command.encode() + b"\r")
        output = b""
        while b"board# " not in output:
            assert select.select([ours], [], [], TIMEOUT_S)[0], output
            output += os.read(ours, 65536)
        return output.decode()

    with subprocess.Popen(["make", "-s", "shell", f"PICTURES={tmp_path}"], cwd=ROOT,
                          env=ENVIRONMENT, stdin=theirs, stdout=theirs, stderr=theirs,
                          start_new_session=True) as process:
        os.close(theirs)
        try:
            assert "show [DISPLAY...]" in until_prompt()
            assert "━" in until_prompt("echo 12:34 > /dev/seglcd0; show seglcd0")
            assert "evdev: KEY_ENTER down, KEY_ENTER up" in until_prompt("press enter")
            assert "status 1" in until_prompt("press x; echo status $?")
            os.write(ours, b"exit\r")
            assert process.wait(TIMEOUT_S) == 0
        finally:
            if process.poll() is None:
                os.killpg(process.pid, 15)
            os.close(ours)
    assert ink((tmp_path / "shell-seglcd0.png").read_bytes())


@pytest.mark.slow
def test_shell_offers_the_quick_start(tmp_path):
    done = make("shell", tmp_path, script='set -e; eval "$(hints | grep "^  seglcd ")"')
    assert not done.returncode, done.stdout + done.stderr
    assert "--i2c 3" in (ROOT / "Documentation/demo.rst").read_text()
    assert "seglcd4: HT9B92 / attached" in done.stdout
    assert "│     ┃      ┃● " in done.stdout


@pytest.mark.slow
def test_shell_runs_a_script_on_ones_own_glass(tmp_path):
    table = tmp_path / "my glass.csv"
    table.write_text("PIN;COM1;COM2;COM3;COM4\n1;1A;1B;1C;1D\n2;1E;1F;1G;Oil\n")
    done = make("shell", tmp_path, f"GLASS={table}", "CHIP=ht9b95b",
                "GLASS_OPTIONS=--seg-shift -1 --com-shift -1", script="""
                cat /sys/class/seglcd/seglcd0/num_coms
                echo 7 > /dev/seglcd0; show /dev/seglcd0; ls /sys/class/leds
                exec 3< /dev/input/event0
                events() { dd bs=24 count=3 <&3 | od -An -v -tx2 | tr -d '\\n'; }
                hold enter; events; release; events; exit 3""")
    assert done.stdout.startswith("4\nseglcd0: HT9B95B / my glass"), done.stderr
    assert "│  ━━━   │\n│     ┃  │\n│        │\n│     ┃  │\n│        │\n" in done.stdout
    assert "own:oil" in done.stdout and "icons:  oil" in done.stderr
    assert re.search("0001 001c 0001 0000.*0001 001c 0000 0000", done.stdout, re.S)
    assert "Error 3" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("chip, glass, title", [
    ("TM1621B", "pdc-6x1", "TM1621 / pdc-6x1"), ("vk2c21", "r58x-pro", "VK2C21 / r58x-pro")])
def test_shell_takes_a_twin(tmp_path, chip, glass, title):
    done = make("shell", tmp_path, f"GLASS={glass}", f"CHIP={chip}",
                script="echo 7 > /dev/seglcd0; show own")
    assert done.stdout.startswith(f"seglcd0: {title}"), done.stderr
    assert (done.stdout.count("━━━"), done.stdout.count("┃")) == (1, 2)


@pytest.mark.parametrize("variables, message", [
    (["GLASS=nothing"], "neither a file nor one of alnum16x10"),
    (["GLASS=gdc04212", "CHIP=ht1632"], "not one of bu9792"),
    (["GLASS=dts/glass/tables/ubibot-ld1.csv"], "'36': off the chip"),
    (["CHIP=ht9b92"], "go with GLASS"),
])
def test_shell_refuses_before_it_boots(tmp_path, variables, message):
    done = make("shell", tmp_path, *variables)
    assert done.returncode and message in done.stderr and "booting" not in done.stderr


def drawn(glass, lit):
    from demo import picture

    png = io.BytesIO()
    picture.draw(picture.View("", glass, lit), 160, 220).write_to_png(png)
    return ink(png.getvalue())


def test_an_unknown_icon_is_drawn_as_its_name():
    oil, gas = (drawn(Glass([], [Icon(label, [Pixel(0, 0)])]), {Pixel(0, 0)})
                for label in ("oil", "gas"))
    assert oil and gas and oil != gas


def test_each_segment_is_drawn_in_its_place():
    names = SEGMENTS[16]
    glass = Glass([Line("", 16, [Digit({name: Pixel(n, 0) for n, name in enumerate(names)})])], [])
    x, y = {}, {}
    for n, name in enumerate(names):
        dark = drawn(glass, {Pixel(n, 0)})
        x[name], y[name] = (sum(axis) / len(dark) for axis in zip(*dark))
    for row in "a1 a2", "f h i j b", "g1 g2", "e k l m c", "d1 d2":
        assert sorted(row.split(), key=x.get) == row.split()
    for column in "a1 h g1 k d1", "a2 j g2 m d2", "f e", "i l", "b c":
        assert sorted(column.split(), key=y.get) == column.split()
