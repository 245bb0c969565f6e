# SPDX-License-Identifier: GPL-2.0-only
"""make demo: run commands in the guest, and show what the chip models make of them."""

import os
import sys
import time
from pathlib import Path

from seglcd_glass import terminal
from vboard import host
from vboard.wait import wait_for

from . import picture, text
from .board import CLOCK, DESK, LANDSCAPE, MATRIX, METER, WEATHER, Board, Unit
from .picture import View

SCROLL_FRAMES = 14
READING_TIME_S = 1.2


def save(view: View, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.draw(view, *picture.size_for(view)).write_to_png(str(path))


class Tour:
    def __init__(self, board: Board, folder: Path) -> None:
        self.board = board
        self.folder = folder
        self.watched = sys.stdout.isatty()

    def heading(self, title: str) -> None:
        print(f"\n\033[1m{title}\033[0m" if terminal.has_colour() else f"\n{title}")

    def run(self, *commands: str) -> None:
        for command in commands:
            print(f"# {command}", flush=True)
            done = self.board.guest.run(command, check=False)
            if done.returncode:
                raise host.SetupError(f"the command failed: {done.stderr}")
            print(done.stdout, end="")

    def show(self, name: str, view: View) -> View:
        print(text.draw(view), flush=True)
        save(view, self.folder / f"demo-{name}.png")
        if self.watched:
            time.sleep(READING_TIME_S)
        return view

    def scene(self, name: str, title: str, unit: Unit, *commands: str) -> View:
        self.heading(title)
        self.run(*commands)
        return self.show(name, self.board.view(unit.name, self.board.settled(unit.name)))

    def scrolling(self) -> None:
        line = f"/sys/class/seglcd/{CLOCK.name}/line0"
        model = self.board.model(CLOCK.name)
        self.heading("Text that does not fit scrolls")
        self.run(f"echo 200 > {line}/scroll_step_ms")
        model.clear()
        self.run(f"echo 'HELLO 0123456789' > {line}/message")
        for count in range(1, SCROLL_FRAMES if self.watched else 4):
            frames = wait_for(lambda: model.history()[count:], "the text to move")
            if self.watched:
                drawing = text.draw(self.board.view(CLOCK.name, frames[0]))
                print(f"{drawing}\n\033[{len(drawing.splitlines())}A", end="", flush=True)
        self.board.guest.write(f"{line}/scroll_step_ms", "0")
        self.show("scroll", self.board.view(CLOCK.name))

    def key(self) -> None:
        self.heading("A finger on key 5 of its keypad, read from evdev")
        events = self.board.press("5")
        if not events:
            raise host.SetupError("evdev reported no key")
        print("evdev: " + ", ".join(events))
        self.run(f"printf '\\f%s' {events[0].split()[0]} > /dev/{DESK.name}")
        self.show("key", self.board.view(DESK.name))

    def play(self) -> None:
        leds, weather = "/sys/class/leds", f"/sys/class/seglcd/{WEATHER.name}"
        self.heading("Each display is a chip model behind a simulated bus")
        self.run("uname -rm")
        self.scene("clock", "A clock on an HT9B92: the colon takes no digit", CLOCK,
                   "echo 12:34 > /dev/seglcd0")
        clock = self.scene("battery", "Icons are LEDs", CLOCK,
                           f"echo 1 > {leds}/clock:battery/brightness",
                           f"echo 1 > {leds}/clock:pm/brightness")
        self.scrolling()
        meter = self.scene("meter", "A PDC-6X1 module: an HT1621 on three GPIOs", METER,
                           "echo 230.125 > /dev/seglcd3",
                           f"echo 2 > {leds}/meter:battery/brightness")
        station = self.scene(
            "temperature", "Three lines and bar graphs on an HT9B95B: 23.5 finds the only point",
            WEATHER, f"echo 23.5C > {weather}/line0/message",
            f"echo 48.0H > {weather}/line1/message",
            f"echo 3 > {leds}/weather:wifi/brightness",
            f"echo 2 > {leds}/weather:mobile/brightness",
            f"echo 1 > {leds}/weather:internet/brightness")
        self.scene("text", "14 segments on an HT16LK24", DESK, "echo HT16LK24 > /dev/seglcd2")
        self.key()
        desk = self.scene("leds", "Its LEDs: the backlight, one dimmed and one full", DESK,
                          r"printf '\fLINUX OK' > /dev/seglcd2",
                          f"echo 128 > {leds}/desk:backlight/brightness",
                          f"echo 16 > {leds}/desk:red/brightness",
                          f"echo 128 > {leds}/desk:green/brightness")
        matrix = self.scene("picture", "A picture and a static icon on an HT0610", MATRIX,
                            f"cat {LANDSCAPE} > /dev/fb0",
                            f"echo 1 > {leds}/matrix:battery/brightness")
        self.board.attach_console()
        self.scene("console", "The kernel's console on the same glass", MATRIX,
                   r"printf '\033[?25l\033[H\033[2J' > /dev/tty1",
                   r"printf 'Hello from\n%s\n%s' $(uname -sm) > /dev/tty1")

        overview = picture.overview([clock, desk, matrix], station, meter)
        overview.write_to_png(str(self.folder / "demo.png"))
        folder = os.path.relpath(self.folder)
        print(f"\nThe pictures are {folder}/demo.png and {folder}/demo-*.png. "
              "To try it yourself: make shell")
