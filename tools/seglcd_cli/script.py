# SPDX-License-Identifier: GPL-2.0-only
"""The shell script that attaches a display. It is the only way in which this tool does so."""

from __future__ import annotations

import fcntl
import os
import shlex
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from seglcd_glass.node import LINES, Node, children, properties

from . import Error, wires

TEMPLATE = Path(__file__).with_name("attach.sh")
MARK = "# The display\n"


def _walk(node: Node, path: str = "") -> Iterator[tuple[str, Node]]:
    yield path, node
    for name, child in children(node).items():
        yield from _walk(child, f"{path}{name}/")


def spell(value: str | list[int] | bool) -> str:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "1" if value is True else str(value)


def _word(name: str, value: str | list[int] | bool) -> str:
    if name in LINES and spell(value).startswith(" "):
        # No controller is named, so the script looks for a Pi's.
        return f'"$(header){value}"'
    return shlex.quote(spell(value))


def text(node: Node) -> str:
    """`node` is the controller's, with its label and its bus."""
    nodes = dict(_walk(node))
    on_header = any(node.get(name, "").startswith(" ") for name in LINES)
    variables = {"name": node["label"], "chip": node["compatible"].partition(",")[2],
                 "reg": spell(node.get("reg", "")), "on_header": "yes" if on_header else ""}
    lines = [f"{name}={shlex.quote(value)}" for name, value in variables.items()]
    lines += [f"bus={shlex.quote(node['bus'])}", "", "describe() {"]
    for path, each in nodes.items():
        if path:
            lines.append(f"\tmkdir -- {shlex.quote(path)}")
        lines += [f"\tput {shlex.quote(path + name)} {_word(name, value)}"
                  for name, value in properties(each).items()
                  if path or name not in ("bus", "reg")]
    head, _, rest = TEMPLATE.read_text().partition(MARK)
    return head + MARK + "\n".join(lines) + "\n" + rest[rest.index("}\n"):]


@contextmanager
def exclusive(name: str) -> Iterator[None]:
    """Keep udev's restore and a user's command from working on a display at once.

    Each has its own lock, since its bus may hang.
    """
    if os.geteuid():
        raise Error("this needs root; use sudo")
    with open(os.open(f"/run/seglcd-{name}.lock", os.O_WRONLY | os.O_CREAT, 0o600), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def run(node: Node) -> None:
    wires.require_free(node)
    # In a session of its own, Ctrl-C does not reach it between the old display and the new.
    with subprocess.Popen(["/bin/sh"], stdin=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True) as shell:
        said = shell.communicate(text(node).encode())[1].decode(errors="replace")
    if shell.returncode:
        raise Error(said.strip().removeprefix("seglcd: ") or "the shell failed")
