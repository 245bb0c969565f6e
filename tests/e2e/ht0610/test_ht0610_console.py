# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: how the console and programs take turns on the glass."""

import errno
import os
import signal
import struct

import pytest
from ht0610_card import Client
from ht0610_panel import (EVERYTHING, FBIOBLANK, KD_GRAPHICS, KD_TEXT, KDSETMODE, PICTURE, Panel,
                          fails_with, fragment, get_var, let_pass, noise, pack, pan, put_var, wired)
from vboard.machine import Machine
from vboard.wait import wait_equal, wait_for

pytestmark = wired(depth=None)
KDFONTOP = 0x4b72
KD_FONT_OP_SET_DEFAULT = 2
VT_SETMODE = 0x5602
VT_AUTO, VT_PROCESS = 0, 1
CLEAR = "\033[?25l\033[2J\033[H"
# It also starts the timer for blanking again.
WAKE = "\033[13]"


class Console:
    """The first terminal on a panel. `old` and `new` are two of its pictures; it shows `old`."""

    def __init__(self, guest, panel):
        self.guest, self.panel = guest, panel
        self.tty = guest.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY)
        self.new, self.old = (self.print(CLEAR + text) for text in ("\n\nnew", "old login:"))
        assert self.old and self.new and not self.old & self.new

    def settled(self):
        with self.panel.open() as file:
            file.fsync()
        return self.panel.lit()

    def print(self, text):
        self.tty.write(text)
        return self.settled()

    def scribble(self):
        """Do all that a console does by itself, and end with the picture `new`."""
        self.tty.write("\033[?25h" + "scroll\n" * 9 + "\033[?5h\033[?5l\033]P0ffffff\033]R\033c")
        self.tty.ioctl(KDFONTOP, self.tty.layout("5I4xL").pack(KD_FONT_OP_SET_DEFAULT, *[0] * 5))
        self.tty.ioctl(KDSETMODE, KD_TEXT)
        # The cursor blinks every 200 ms.
        let_pass(self.guest, 0.3)
        self.tty.write(CLEAR + "\n\nnew")

    def give_back(self):
        for mode in (KD_GRAPHICS, KD_TEXT):
            self.tty.ioctl(KDSETMODE, mode)

    def switch(self):
        self.guest.run("chvt 2 && chvt 1")


@pytest.fixture
def panel(guest):
    return Panel(guest)


@pytest.fixture
def console(guest, panel):
    panel.take_console()
    return Console(guest, panel)


def write(file):
    file.write(pack(PICTURE, 32)[:-4 * 120 * 20])
    return {(x, y) for x, y in PICTURE if y < 13}


def store(file):
    with file.mmap(15840) as memory:
        memory.store(4 * (120 * 32 + 7), b"\xff" * 4)
    return {(7, 32)}


def store_at_one_bit(file):
    put_var(file, bpp=1)
    with file.mmap(495) as memory:
        memory.store(15 * 32, b"\x80")
    return {(7, 32)}


def store_and_pan(file):
    put_var(file, bpp=16, yres_virtual=66)
    with file.mmap(15840) as memory:
        memory.store(7920, pack(PICTURE, 16))
    pan(file, 33)
    return PICTURE


def store_and_set_the_offset(file):
    put_var(file, bpp=8, yres_virtual=66)
    with file.mmap(15840) as memory:
        memory.store(0, pack(noise(1), 8) + pack(PICTURE, 8))
    for row in (33, 0, 33):
        assert put_var(file, yoffset=row)["yoffset"] == get_var(file)["yoffset"] == row
    return PICTURE


@pytest.mark.parametrize("draw", [write, store, store_at_one_bit, store_and_pan,
                                  store_and_set_the_offset])
def test_a_picture_stays_until_the_console_is_asked_for(guest, panel, console, draw):
    with panel.open() as file:
        picture = draw(file)
    assert (console.settled(), panel.get("show_console")) == (picture, "0")
    memory = guest.read_bytes(panel.node)

    panel.chip.clear()
    console.scribble()
    assert console.settled() == picture
    panel.expect(gpio_calls=0)
    assert guest.read_bytes(panel.node) == memory

    with panel.open() as file:
        for level in (1, 0):
            file.ioctl(FBIOBLANK, level)
    assert console.settled() == picture

    panel.set("show_console", 1)
    assert (panel.lit(), panel.get("show_console")) == (console.new, "1")


@pytest.mark.home("6.1", "6.12")
@pytest.mark.parametrize("draw", [write, store_and_pan])
def test_a_picture_outlasts_sleep_on_another_terminal(guest, panel, console, draw):
    # That makes the terminal on which the kernel sleeps, with the first depth.
    guest.suspend()
    with panel.open() as file:
        picture = draw(file)
    guest.suspend()
    assert console.settled() == picture


@pytest.mark.home("sanitizer", "6.1")
@pytest.mark.parametrize("ask", [Console.give_back, Console.switch])
def test_the_console_returns_whole_and_a_running_program_finds_its_picture(panel, console, ask):
    with panel.open() as file, file.mmap(15840) as memory:
        memory.store(0, pack(PICTURE, 32))
        console.tty.write(CLEAR + "\n\nnew")
        ask(console)
        assert console.settled() == console.new
        assert console.print(CLEAR + "old login:") == console.old

        memory.store(4 * 60, b"\xff" * 4)
        assert console.settled() == PICTURE | {(60, 0)}


@pytest.mark.home("sanitizer", "6.1")
def test_the_console_returns_when_the_owner_of_its_terminal_closes_the_device(panel, console):
    """As fbterm does, which stays in text mode."""
    def set_mode(mode):
        console.tty.ioctl(VT_SETMODE, struct.pack("<BB3h", mode, 0, *[signal.SIGWINCH] * 3))

    set_mode(VT_PROCESS)
    try:
        with panel.open() as file:
            picture = store(file)
            assert console.settled() == picture
        wait_equal(panel.lit, console.old)
    finally:
        set_mode(VT_AUTO)


def test_mapping_a_terminal_here_asks_for_the_console(guest, panel):
    panel.draw(PICTURE, bpp=32)
    with fails_with(errno.ENXIO):
        panel.set("show_console", 1)
    guest.write("/dev/tty1", CLEAR)
    panel.take_console()
    wait_equal(panel.lit, set())


def test_a_switch_of_terminals_keeps_the_depth(guest, panel, console):
    console.switch()
    panel.set_depth(8)
    guest.run("chvt 2")
    with panel.open() as file:
        assert get_var(file)["bpp"] == 8
    guest.run("chvt 1")


def test_looking_takes_nothing_away(guest, panel, console):
    white = bytes.fromhex("ffffff00")
    shot = b"".join(white if (x, y) in console.old else bytes(4)
                    for y in range(33) for x in range(120))
    with panel.open() as file, file.mmap(15840) as memory:
        assert guest.read_bytes(panel.node) == memory.load(0, 15840) == shot
        put_var(file)
        pan(file, 0)
        assert file.write(b"") == 0
        file.lseek(15840)
        with fails_with(errno.ENOSPC):
            file.write(b"x")
    assert console.print(CLEAR + "\n\nnew") == console.new


@wired("holtek,no-console;", depth=None)
def test_a_console_that_is_off_stays_off_until_it_is_turned_on(guest, panel):
    def stays(picture):
        panel.chip.clear()
        with guest.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY) as tty:
            tty.write("login:")
            for mode in (KD_GRAPHICS, KD_TEXT):
                tty.ioctl(KDSETMODE, mode)
        guest.run("chvt 2 && chvt 1")
        with panel.open() as file:
            file.fsync()
        assert (panel.lit(), panel.get("show_console")) == (picture, "0")
        panel.expect(gpio_calls=0)

    panel.take_console()
    stays(set())
    panel.draw(PICTURE, bpp=32)
    panel.set("show_console", 1)
    Console(guest, panel)
    panel.set("show_console", 0)
    stays(PICTURE)


def test_a_drm_clients_picture_stays_even_after_it_lets_go(guest, panel, console):
    guest.modprobe("ht0610-drm")
    with Client(panel) as client:
        client.show(PICTURE)
        client.call("drop_master")
        panel.chip.clear()
        console.scribble()
        assert console.settled() == PICTURE
        panel.expect(gpio_calls=0)
        guest.suspend()
        assert console.settled() == PICTURE
        console.switch()
        assert console.settled() == console.new
    guest.rmmod("ht0610-drm")


@pytest.mark.home("sanitizer", "6.1")
@pytest.mark.board(fragment(), fragment(name="other"))
def test_the_module_unloads_under_the_console(guest, panel, console):
    panel.draw(PICTURE)
    panel.set("show_console", 1)
    with panel.open(), fails_with(errno.EWOULDBLOCK):
        guest.rmmod("ht0610")
    guest.rmmod("ht0610")
    guest.modprobe("ht0610")
    guest.settle()
    panel = Panel(guest)
    panel.take_console()
    assert Console(guest, panel).old == console.old


@pytest.mark.stock
def test_a_headless_board(kernel, pytestconfig):
    """The console takes the display by itself, prints the kernel's log there, and blanks."""
    with Machine(kernel, {"lcd": fragment(depth=None)}, drivers=pytestconfig.getoption("drivers"),
                 command_line="console=tty0 console=ttyAMA0 fbcon=map:0 consoleblank=1") as guest:
        guest.plug("lcd")
        panel = Panel(guest)
        tty = guest.open("/dev/tty1", os.O_RDWR | os.O_NOCTTY)

        tty.write(WAKE + "login:")
        wait_for(lambda: not panel.chip.state()["display"], "the console to blank")
        panel.draw(PICTURE, bpp=32)
        assert panel.lit() == PICTURE

        panel.chip.clear()
        tty.write(WAKE)
        guest.write("/dev/kmsg", "<3>message\n")
        let_pass(guest, 2)
        assert panel.lit() == PICTURE
        panel.expect(gpio_calls=0)

        tty.write("\033[9;0]" + CLEAR + "\033[7m \033[m")
        panel.set("show_console", 1)
        assert panel.lit() == {(x, y) for x, y in EVERYTHING if x < 8 and y < 8}
