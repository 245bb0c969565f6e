# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: the kernel's console and Debian's programs, unmodified."""

import os
import struct

import pytest
from ht0610_panel import EVERYTHING, PICTURE, Panel, fragment, noise, pack, wired
from vboard.machine import Machine
from vboard.wait import wait_equal, wait_for

pytestmark = wired()
TIOCGWINSZ = 0x5413
CLEAR = "\033[?25l\033[2J\033[H"


@pytest.fixture
def panel(guest):
    return Panel(guest)


def is_an_l(glyph):
    """A stroke down the left and one along the bottom: not mirrored, not upside down."""
    right, bottom = (max(axis) for axis in zip(*glyph))
    return (right < 8 and all((x, bottom) in glyph for x in range(right + 1))
            and not any(x > right / 2 and y < bottom / 2 for x, y in glyph)
            and len({y for _, y in glyph}) >= 5)


def moved(glyph, right, down):
    return {(x + right, y + down) for x, y in glyph}


def console(guest, panel, text):
    guest.write("/dev/tty1", text)
    with panel.open() as file:
        file.fsync()
    return panel.lit()


@pytest.mark.parametrize("bpp", [1, 8, 16, 32])
def test_console(guest, panel, bpp):
    panel.set_depth(bpp)
    panel.take_console()
    assert console(guest, panel, CLEAR) == set()

    # The font is the kernel's choice.
    with guest.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY) as tty:
        rows, columns = struct.unpack("<HH4x", tty.ioctl(TIOCGWINSZ, bytes(8)))
    width, height = 120 // columns, 33 // rows

    glyph = console(guest, panel, "L")
    assert is_an_l(glyph)
    assert console(guest, panel, f"\033[{rows};{columns}HL") == (
        glyph | moved(glyph, 120 - width, (rows - 1) * height))
    assert console(guest, panel, "\r\n") == moved(glyph, 120 - width, (rows - 2) * height)
    assert console(guest, panel, "\033[A\033[2P") == (
        moved(glyph, 120 - 3 * width, (rows - 2) * height))


@pytest.mark.parametrize("bpp, dither", [(1, 0), (8, 0), (16, 1), (32, 0), (32, 1)])
def test_text_of_any_colour_is_readable_on_any_background(guest, panel, bpp, dither):
    panel.set_depth(bpp)
    panel.set("dither", dither)
    panel.take_console()
    glyph = console(guest, panel, "\033[m" + CLEAR + "L")
    assert is_an_l(glyph)
    cell = console(guest, panel, "\033[H\033[7m \033[m")
    width = max(cell)[0] + 1
    row = set().union(*(moved(cell, width * n, 0) for n in range(8)))
    letters = set().union(*(moved(glyph, width * n, 0) for n in range(8)))

    # At one bit the console has no colours, and makes bright text bold.
    for first in (30,) if bpp == 1 else (30, 90):
        for paper in range(8):
            text = "".join(f"\033[{first + ink};{40 + paper}mL" for ink in range(8))
            light = bpp > 1 and paper in (2, 3, 6, 7)
            assert console(guest, panel, f"\033[H{text}\033[m") == (
                row - letters if light else letters), (first, paper)
            assert console(guest, panel, f"\033[H\033[{40 + paper}m\033[8X\033[m") == (
                row if light else set())


@pytest.mark.parametrize("before, after", [(1, 32), (32, 1), (32, 8)])
def test_the_console_stays_readable_across_a_change_of_depth(guest, panel, before, after):
    panel.set_depth(before)
    panel.take_console()
    glyph = console(guest, panel, CLEAR + "L")
    guest.write(f"/sys/class/graphics/{panel.node[5:]}/bits_per_pixel", str(after))
    assert console(guest, panel, CLEAR + "L") == glyph
    assert console(guest, panel, CLEAR + "\033[34mL\033[m") == glyph


@pytest.mark.stock
def test_the_console_can_be_turned_upside_down(guest, panel):
    panel.take_console()
    glyph = console(guest, panel, CLEAR + "L")
    guest.write("/sys/class/graphics/fbcon/rotate", "2")
    assert console(guest, panel, CLEAR + "L") == {(119 - x, 32 - y) for x, y in glyph}
    guest.write("/sys/class/graphics/fbcon/rotate", "0")


@pytest.mark.kernel("6.1", "sanitizer")
def test_the_console_takes_over_by_itself_and_shows_kernel_messages(kernel, pytestconfig):
    """printk() draws with interrupts off; here on the smallest screen, over GPIOs that sleep."""
    board = fragment("holtek,duty = <16>;", model="sim,sleeping;")
    with Machine(kernel, {"tiny": board}, drivers=pytestconfig.getoption("drivers"),
                 command_line="console=tty0 console=ttyAMA0 fbcon=map:0") as guest:
        guest.log.clear()
        guest.plug("tiny")
        guest.log.expect("switching to .* frame buffer device", count=1)
        panel = Panel(guest)
        assert console(guest, panel, CLEAR) == set()

        for line in ("flood " * 100, "L"):
            guest.write("/dev/kmsg", f"<3>{line}\n")
        guest.log.expect("^(flood|L$)", count=2)
        assert wait_for(panel.lit)
        glyph = console(guest, panel, CLEAR + "L")
        assert is_an_l(glyph)

        panel.chip.dead()
        guest.write("/dev/tty1", "\r L")
        guest.log.expect("display lost", count=1)
        panel.chip.heal()
        guest.log.expect("display is back", count=1)
        assert console(guest, panel, CLEAR + "L") == glyph

        # The kernel sleeps on another console, and draws this one again afterwards.
        guest.suspend()
        wait_equal(panel.lit, glyph)
        guest.tidy()
        assert not guest.complaints()


@pytest.mark.userland("fbset")
def test_fbset(guest, panel):
    info = guest.run(["/usr/bin/fbset", "-fb", panel.node, "-i"]).stdout
    assert "geometry 120 33 120 33 1\n" in info
    assert "ht0610" in info and "MONO10" in info

    guest.run(["/usr/bin/fbset", "-fb", panel.node, "-depth", "16"])
    panel.draw(PICTURE, bpp=16)
    assert panel.lit() == PICTURE

    refused = guest.run(["/usr/bin/fbset", "-fb", panel.node, "-xres", "640"], check=False)
    assert refused.returncode and "Invalid argument" in refused.stderr


@pytest.mark.userland("fbcat")
@pytest.mark.parametrize("bpp", [1, 8, 16, 32])
def test_fbcat_saves_the_glass(guest, panel, bpp):
    panel.set_depth(bpp)
    panel.draw(noise(bpp), bpp=bpp)
    guest.run(f"fbcat {panel.node} > /tmp/shot")
    shot = guest.read_bytes("/tmp/shot")

    # A driven pixel is white in the file.
    if bpp == 1:
        assert shot[:-495].split() == [b"P4", b"120", b"33"]
        white = {(x, y) for x, y in EVERYTHING if not shot[-495 + 15 * y + x // 8] >> 7 - x % 8 & 1}
    else:
        assert shot[:-11880].split() == [b"P6", b"120", b"33", b"255"]
        white = {(x, y) for x, y in EVERYTHING if shot[-11880 + 360 * y + 3 * x] > 127}
    assert white == panel.lit() == noise(bpp)


@pytest.mark.userland("fbi", "fonts-dejavu-core")
@pytest.mark.parametrize("bpp", [16, 32])
def test_fbi_shows_a_picture(guest, panel, bpp):
    panel.set_depth(bpp)
    guest.put("/tmp/picture.ppm", b"P6\n120 33\n255\n" + pack(PICTURE, 24))
    viewer = guest.spawn(f"fbi -d {panel.node} -noverbose /tmp/picture.ppm < /dev/tty1")
    wait_for(lambda: viewer.poll() is not None or panel.lit() == PICTURE)
    assert viewer.poll() is None, viewer.wait()
    wait_equal(panel.lit, PICTURE)
