# SPDX-License-Identifier: GPL-2.0-only
"""make shell: a prompt in the guest, with commands that the host carries out."""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from seglcd_glass.display import Display, labels
from seglcd_glass.glass import Pixel
from vboard import host, tool

from . import text
from .board import DESK, KEYS, LANDSCAPE, Board
from .picture import View
from .tour import save

REQUESTS = "/run/demo-requests"
RELAY = Path(__file__).with_name("relay.sh")

SPARE = "spare"
# Python takes a while to come, so it waits until it is wanted.
SEGLCD = '#!/bin/sh\n[ -x /usr/bin/seglcd ] || fetch seglcd || exit\nexec /usr/bin/seglcd "$@"\n'

HELP = f"""\
Try:
  seglcd attach front --chip ht9b92 --i2c {{bus}} --glass gdc04212
  seglcd show front 12:34; show front
  echo 12:34 > /dev/seglcd0; show seglcd0
  cat {LANDSCAPE} > /dev/fb0; show fb0
  ls /sys/class/seglcd/seglcd0/ /sys/class/leds/

Besides BusyBox:
  show [DISPLAY...]   draw the glass, and save it as a PNG on the host
  press KEY...        press and release keys of {DESK.name}: {" ".join(KEYS)}
  hold KEY...         keep keys down, until: release [KEY...]
  console             put the kernel's console, /dev/tty1, on fb0
  fetch PACKAGE...    add programs from Debian, such as evtest or fbset
  hints               this text
  exit                switch the board off; nothing in it is kept"""


class Refusal(Exception):
    """A command was used wrongly."""


def _known(words: list[str], choices: list[str]) -> list[str]:
    for word in words:
        if word not in choices:
            raise Refusal(f"{word} is not one of {' '.join(choices)}")
    return words


def _keys(words: list[str]) -> list[str]:
    if not words:
        raise Refusal(f"name some of {' '.join(KEYS)}")
    return _known(words, list(KEYS))


class Shell:
    def __init__(self, board: Board, folder: Path) -> None:
        self.board = board
        self.guest = board.guest
        self.folder = folder
        self.spare_bus = self.guest.plug_bus(SPARE, "i2c", "ht9b92")
        self.commands: dict[str, Callable[[list[str]], str | None]] = {
            "show": self.show,
            "press": self.press,
            "hold": lambda words: board.hold(_keys(words)),
            "release": lambda words: board.release(_known(words, list(KEYS))),
            "console": lambda words: board.attach_console(),
            "fetch": self.fetch,
            "hints": self.hints,
        }

    def _view(self, name: str) -> View:
        if name in self.board.units:
            return self.board.view(name)
        return View("HT9B92 / attached", Display(self.guest, name).glass,
                    {Pixel(*pixel) for pixel in self.board.model(SPARE).glass().lit})

    def show(self, words: list[str]) -> str:
        displays = labels(self.guest)
        names = list(dict.fromkeys([*self.board.units, *displays]))
        by_label = {label: name for name, label in displays.items()}
        drawings = []
        for name in _known([by_label.get(word, word.removeprefix("/dev/")) for word in words],
                           names) or names:
            view, path = self._view(name), self.folder / f"shell-{name}.png"
            save(view, path)
            drawings.append(f"{name}: {view.title} ({os.path.relpath(path)})\n{text.draw(view)}")
        return "\n".join(drawings)

    def press(self, words: list[str]) -> str:
        return "\n".join("evdev: " + (", ".join(self.board.press(key)) or "nothing")
                         for key in _keys(words))

    def fetch(self, words: list[str]) -> None:
        if not words or not all(word[0].isalnum() and "/" not in word for word in words):
            raise Refusal("name a Debian package")
        try:
            for word in words:
                if word == "seglcd":
                    tool.install(self.guest)
                else:
                    self.guest.install(word)
        except host.SetupError as error:
            raise Refusal(str(error).strip().splitlines()[-1]) from None

    def hints(self, _words: list[str]) -> str:
        units = "".join(f"  /dev/{name:14} {unit.title}\n"
                        for name, unit in self.board.units.items())
        return (f"The displays, each a chip model behind a simulated bus:\n{units}"
                f"An HT9B92 on I2C bus {self.spare_bus} waits to be attached.\n\n" +
                HELP.format(bus=self.spare_bus))

    def _answer(self, request: str) -> None:
        """See relay.sh for the other end."""
        process, command, *words = request.split()
        try:
            status, reply = 0, self.commands[command](words)
        except (Refusal, OSError, host.SetupError) as error:
            status, reply = 1, f"{command}: {error}"
        self.guest.put(f"/run/demo-{process}.text", f"{reply}\n" if reply else "")
        self.guest.put(f"/run/demo-{process}.status", f"{status}\n")

    def _start(self) -> str:
        if not sys.stdin.isatty():
            self.guest.put("/run/script", sys.stdin.read())
            return "cd; sh /run/script 2>&1"
        columns, rows = shutil.get_terminal_size()
        return (f"cd; exec <>/dev/ttyAMA0 >&0 2>&0; stty rows {rows} cols {columns}; hints; "
                "TERM=vt100 PS1='board# ' setsid -c sh -i; exit 0")

    def run(self) -> int:
        """Serve the terminal, or else the script on standard input, until it ends."""
        for command in self.commands:
            self.guest.put(f"/usr/sbin/{command}", RELAY.read_bytes(), 0o755)
        self.guest.put("/usr/sbin/seglcd", SEGLCD, 0o755)
        self.guest.run(["mkfifo", REQUESTS])
        with self.guest.open(REQUESTS) as requests, self.guest.spawn(self._start()) as shell:
            while shell.poll() is None:
                if requests.poll(0.2):
                    for request in requests.read(65536).decode(errors="replace").splitlines():
                        self._answer(request)
            done = shell.wait()
        print(done.stdout, end="")
        return done.returncode
