# SPDX-License-Identifier: GPL-2.0-only
"""Map unknown glass: light each pixel and ask what lit.

The table is its own record of progress: "?" marks a pixel still to come.
"""

from __future__ import annotations

import csv
import io
import os
import re
import shlex

from . import GlassError, encoding, names, table
from .assemble import Inventory
from .display import Display
from .glass import Pixel
from .names import UNANSWERED
from .sheet import Cell

TITLE = "# Written by seglcd-glass walk. A cell with ? is still to be asked."
NOTHING = "-"

GUIDE = r"""
   7 segments      14 segments        16 segments
    ---A---         ----A----          -A1- -A2-
   |       |       |\   |   /|        |\   |   /|
   F       B       F H  I  J B        F H  I  J B
   |       |       |  \ | /  |        |  \ | /  |
    ---G---         -G1- -G2-          -G1- -G2-
   |       |       |  / | \  |        |  / | \  |
   E       C       E K  L  M C        E K  L  M C
   |       |       |/   |   \|        |/   |   \|
    ---D---  P      ----D----  P       -D1- -D2-  P

Number the digits from 1 at the left, and carry on in the next row. Say what lit:

  2A       segment A of digit 2        Enter  nothing lit
  1BC      two segments at once        back   ask the last one again
  2P       the point after digit 2     skip   nothing more on this SEG
  2COL     the colon after digit 2     done   nothing more on the glass
  battery  an icon, by any name        quit   stop; the same command resumes
                                       help   show this again
"""

Answers = dict[Pixel, str]


def _save(path: str, answers: Answers) -> None:
    """Replace the file in one step, so that a crash cannot leave half of it."""
    coms = sorted({pixel.com for pixel in answers})
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["SEG", *(f"COM{com}" for com in coms)])
    for seg in sorted({pixel.seg for pixel in answers}):
        writer.writerow([f"SEG{seg}", *(answers.get(Pixel(seg, com), NOTHING) for com in coms)])
    path = os.path.realpath(path)
    with open(f"{path}.part", "w", encoding="utf-8") as file:
        file.write(f"{TITLE}\n{text.getvalue()}")
    os.replace(file.name, path)


def _load(path: str, display: Display) -> Answers:
    if not os.path.exists(path):
        return {}
    try:
        text = encoding.decode(encoding.read_bytes(path))[0] if os.path.isfile(path) else ""
        if not text.lstrip('"').startswith(TITLE):
            raise GlassError("exists and is not from a walk; name another file with --output")
        saved = table.parse(text, may_be_empty=True)
        if list(saved.coms) != list(range(display.num_coms)) or max(saved.segs) >= display.num_segs:
            raise GlassError("is from a walk of another chip or duty; give --output")
    except GlassError as error:
        raise GlassError(f"{path}: {error}") from None
    return {**{Pixel(seg, com): NOTHING for seg in saved.segs for com in saved.coms},
            **{pixel: cell.text for pixel, cell in saved.cells.items()}}


def _accept(answers: Answers, pixel: Pixel, text: str) -> str:
    """Record an answer, unless the table would refuse it; return how it was taken."""
    if re.fullmatch("[A-MP]|DP|COL|COLON|[.:]", text, re.I):
        raise GlassError(f"which digit? Type 1{text.upper()}, say, or [{text}] for an icon")
    if names.is_common(text):
        raise GlassError(f"that would read as a heading; type [{text}] for an icon")
    element = names.element(text)
    meaning = str(element or f"the icon {names.label(text)}")
    found = Inventory()
    segs = sorted({other.seg for other in answers})
    for other, answer in [*answers.items(), (pixel, text)]:
        if answer not in (NOTHING, UNANSWERED):
            found.add(other, Cell(answer, segs.index(other.seg) + 3, other.com + 2))
    answers[pixel] = text
    return meaning


def _ask(prompt: str) -> str:
    try:
        return names.tidy(input(prompt))
    except EOFError:
        print()
        return "quit"


def _step(answers: Answers, pixels: list[Pixel], pixel: Pixel, text: str) -> None:
    command = text.lower()
    if command in ("help", UNANSWERED):
        print(GUIDE)
    elif command in ("back", "<"):
        if pixel == pixels[0]:
            print("  this is the first pixel")
        else:
            previous = pixels[pixels.index(pixel) - 1]
            print(f"  {previous} was {answers[previous]}")
            answers[previous] = UNANSWERED
    elif command in ("skip", "done"):
        for other in pixels:
            if answers[other] == UNANSWERED and (command == "done" or other.seg == pixel.seg):
                answers[other] = NOTHING
    elif names.is_nothing(text):
        answers[pixel] = NOTHING
    else:
        try:
            print(f"  {_accept(answers, pixel, text)}")
        except GlassError as error:
            print(f"  not taken: {error}")


def walk(display: Display, path: str, segs: list[int] | None) -> bool:
    """Return whether the table is complete."""
    answers = _load(path, display)
    resumed = bool(answers)
    with display.borrowed():
        usable = display.segs()
        if segs and not set(segs) <= set(usable):
            raise GlassError(f"--segs: the display has SEG{usable[0]} to SEG{usable[-1]}")
        known = {pixel.seg for pixel in answers}
        pixels = [Pixel(seg, com) for seg in sorted({*known, *(segs or known or usable)})
                  for com in range(display.num_coms)]
        answers = {pixel: answers.get(pixel, UNANSWERED) for pixel in pixels}
        _save(path, answers)
        print(GUIDE)
        print(f"Resuming {path}." if resumed else f"Saving to {path} after each answer.")
        while todo := [pixel for pixel in pixels if answers[pixel] == UNANSWERED]:
            display.light(todo[:1])
            text = _ask(f"[{pixels.index(todo[0]) + 1}/{len(pixels)}] {todo[0]}: ")
            if text.lower() == "quit":
                print(f"{len(todo)} pixels are left. The same command resumes.")
                return False
            _step(answers, pixels, todo[0], text)
            _save(path, answers)
    print(f"{path} is complete; to be asked again, put ? in a cell. Next:\n"
          f"  seglcd-glass table {shlex.quote(path)} --chip {display.chip() or 'CHIP'}"
          " > my-glass.dts")
    return True
