# SPDX-License-Identifier: GPL-2.0-only
"""The manual's example programs, run in the guest as they stand."""

import posixpath

import pytest
from ht0610_panel import EVERYTHING, Panel, wired
from segkit.board import on
from segkit.glass import drawn
from vboard import cache, modules
from vboard.tool import PYTHON
from vboard.wait import wait_equal

pytestmark = pytest.mark.kernel("6.12")

EXAMPLES = cache.ROOT / "Documentation/examples"
with_python = pytest.mark.userland(f"{PYTHON}-minimal", f"lib{PYTHON}-minimal", "python3-minimal")


def install(guest, name):
    source = EXAMPLES / name
    program = modules.program(source, arch=guest.kernel.arch) if source.suffix == ".c" else source
    guest.put(f"/tmp/{source.stem}", program.read_bytes(), 0o755)
    return f"/tmp/{source.stem}"


@on("ht9b92", drawn("88:88", icons={"battery": 3}))
def test_example_clock(guest, display):
    guest.spawn([install(guest, "clock.sh"), posixpath.basename(display.path), "2"])

    wait_equal(lambda: display.text() == guest.run("date +%H:%M").stdout.strip(), True)
    bars = display.glass.icons["battery"]
    wait_equal(lambda: [bar in display.lit() for bar in bars], [True, True, False])


@with_python
@on("ht9b92", drawn("8.8.8.8.8"))
def test_example_thermometer(guest, display):
    guest.put("/tmp/temp", b"21540\n")

    guest.run(["python3", install(guest, "thermometer.py"), posixpath.basename(display.path),
               "/tmp/temp"])

    assert display.text() == " 21.5°"


@on("ht16lk24", drawn("8888"), """
    keypad,num-rows = <1>; keypad,num-columns = <2>; linux,keymap = <0x00000067 0x0001006c>;
""")
def test_example_counter(guest, display):
    [event] = guest.glob(f"{display.device}/input/input*/event*")
    up, down = (0, 1), (0, 2)
    guest.spawn([install(guest, "counter.c"), f"/dev/input/{posixpath.basename(event)}",
                 display.dev])
    wait_equal(display.text, "   0")

    display.chip.press(down)
    wait_equal(display.text, "  -1")
    display.chip.press(up)
    wait_equal(display.text, "   0")


@with_python
@wired()
@pytest.mark.parametrize("bpp", [1, 32])
def test_example_bars(guest, bpp):
    panel = Panel(guest)
    panel.set_depth(bpp)

    guest.run(["python3", install(guest, "bars.py"), panel.node, "1", "40"])

    assert panel.lit() == ({(x, 31) for x in range(4)}
                           | {(x, y) for x in range(5, 9) for y in range(32)})


@wired()
def test_example_border(guest):
    panel = Panel(guest)

    guest.run([install(guest, "border.c"), panel.node])

    assert panel.lit() == {(x, y) for x, y in EVERYTHING if x in (0, 119) or y in (0, 32)}
