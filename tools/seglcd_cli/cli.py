# SPDX-License-Identifier: GPL-2.0-only
"""The command line."""

from __future__ import annotations

import argparse
import errno
import importlib
import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from seglcd_glass import unwind

from . import Error, note, printable

VERSION_FILE = Path(__file__).parents[2] / "VERSION"

# Only the one that runs is imported, since a small board is slow to compile Python.
COMMANDS = {
    "attach": "make a display of a wired chip and its glass",
    "detach": "remove a display that was attached",
    "list": "list the displays",
    "show": "show text, and set icons",
    "number": "show a number, fitted to the glass",
    "clock": "show the time",
    "watch": "show a file or a command's output, again and again",
    "doctor": "find out why nothing shows",
    "glass": "read a pin table, or find the wiring: the same as seglcd-glass",
    "restore": "attach the saved displays",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}; see {self.prog} --help\n")


def _command(argv: list[str]) -> str:
    parser = Parser(prog="seglcd", usage="seglcd COMMAND ...",
                    formatter_class=argparse.RawDescriptionHelpFormatter,
                    description="Attach segment LCDs, and show things on them.\n\n" + "".join(
                        f"  {name:9}{purpose}\n" for name, purpose in COMMANDS.items()),
                    epilog="See seglcd COMMAND --help, and man seglcd.")
    parser.add_argument("--version", action="store_true", help="print the version")
    parser.add_argument("command", metavar="COMMAND", choices=COMMANDS, help=argparse.SUPPRESS)
    return str(parser.parse_args(["--help"] if argv[:1] in ([], ["help"]) else argv[:1]).command)


def _run(argv: list[str]) -> int:
    if argv[:1] == ["--version"]:
        print("seglcd", VERSION_FILE.read_text().strip())
        return 0
    command = _command(argv)
    if command == "glass":
        from seglcd_glass.cli import main
        return main(argv[1:])
    module = importlib.import_module(f"{__package__}.{command}")
    parser = Parser(prog=f"seglcd {command}", description=module.__doc__,
                    formatter_class=argparse.RawDescriptionHelpFormatter)
    module.add_arguments(parser)
    # A module may mend what argparse would misread, such as text that starts with a dash.
    words = getattr(module, "prepare", list)(argv[1:])
    status: int = module.run(parser.parse_intermixed_args(words))
    sys.stdout.flush()
    return status


def _advice(error: OSError) -> str:
    if not str(error.filename).startswith("/sys"):
        return ""
    if error.errno in (errno.ENXIO, errno.EREMOTEIO, errno.EIO, errno.ETIMEDOUT):
        return "; the chip does not answer, see seglcd doctor"
    if isinstance(error, PermissionError):
        return "; use sudo, or join the group video"
    return ""


def main(argv: list[str]) -> int:
    for number in signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, unwind)
    try:
        return _run(argv)
    except Error as error:
        # The faults of a table take a line each.
        for line in str(error).split("\n"):
            note(line)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        note(f"{error.filename or argv[0]}: {error.strerror}{_advice(error)}")
    except (KeyboardInterrupt, EOFError):
        return 128 + signal.SIGINT
    return 1
