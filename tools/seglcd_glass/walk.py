# SPDX-License-Identifier: GPL-2.0-only
"""Map unknown glass: light parts of it, and ask what lit.

The table is its own record of progress: "?" marks a pixel still to come.
"""

from __future__ import annotations

import csv
import io
import os
import re
import sys

from . import GlassError, names, reader
from .assemble import rivals
from .dialogue import (DONE, HOW_MANY, NOTHING, SKIP, WHAT, Answers, Dialogue, Question, cell_of,
                       element)
from .display import Display
from .glass import CORNERS, Pixel
from .names import UNANSWERED, WALK_TITLE
from .offer import offer
from .reader import encoding
from .reader.headings import is_common
from .table import doubt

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
  1BC      two segments at once        back   take back the last answer
  2TL      a corner: TL TR ML MR BL BR skip   nothing more on this SEG
  2P       the point after digit 2     done   nothing more on the glass
  2COL     the colon after digit 2     quit   stop; the same command resumes
  battery  an icon, by any name        help   show this again
"""
BACK, QUIT, HELP = ("back", "<", "undo", "oops"), ("quit", "q", "exit"), ("help", UNANSWERED)
NONE = re.compile(r"(?:no|nope|none|nothing(?: lit)?|blank|dark|empty)[.!]?", re.I)
ALL_DONE = ("done", "end", "finished")
# Other ways to say 1A.
SPOKEN = re.compile(r"(?:d|digit ?)([0-9]+) ?(?:segment )?([a-m][12]?)|([0-9]+)([a-m])\.|"
                    r"segment ([a-m][12]?) of digit ([0-9]+)", re.I)


def _as_text(cell: str) -> str:
    """Spell a cell so that no spreadsheet takes it for a formula, a number or a time."""
    found = element(cell)
    if found and not re.fullmatch("[A-Za-z0-9,/]+", cell):
        return cell_of(*found)
    plain = found or cell in (NOTHING, UNANSWERED) or cell[0].isalpha() or cell[0] in "[°"
    return cell if plain else f"[{cell}]"


def _save(path: str, answers: Answers) -> None:
    """Replace the file in one step, so that a crash cannot leave half of it."""
    coms = sorted({pixel.com for pixel in answers})
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["SEG", *(f"COM{com}" for com in coms)])
    for seg in sorted({pixel.seg for pixel in answers}):
        writer.writerow([f"SEG{seg}", *(_as_text(answers[Pixel(seg, com)]) for com in coms)])
    path = os.path.realpath(path)
    with open(f"{path}.part", "w", encoding="utf-8") as file:
        file.write(f"{WALK_TITLE}\n{text.getvalue()}")
    os.replace(file.name, path)


def _load(path: str, display: Display) -> Answers:
    if not os.path.exists(path):
        return {}
    try:
        text, guess = encoding.decode(reader.read_bytes(path) if os.path.isfile(path) else b"")
        if not text.lstrip('"').startswith(WALK_TITLE):
            raise GlassError("exists and is not from a walk; name another file with --output")
        saved = reader.parse(text)
        if list(saved.coms) != list(range(display.num_coms)) or max(saved.pins) >= display.num_segs:
            raise GlassError("is from a walk of another chip or duty; give --output")
    except GlassError as error:
        raise GlassError(f"{path}: {error}") from None
    if guess:
        doubt((cell for cell in saved.cells.values() if not cell.text.isascii()),
              f"read as {guess}; if that is wrong, type quit, and save {path} as UTF-8")
    return {**{Pixel(seg, com): NOTHING for seg in saved.pins for com in saved.coms},
            **{pixel: cell.text for pixel, cell in saved.cells.items()
               if not names.is_nothing(cell.text)}}


def _spelled(digit: int, parts: tuple[str, ...]) -> str:
    marks = [part.replace("dot", "point") for part in parts if part in ("dot", "colon")]
    if marks:
        return f"the {' and the '.join(marks)} after digit {digit}"
    return f"{'corner' if parts[0] in CORNERS else 'segment'} {'+'.join(parts)} of digit {digit}"


def _cell(text: str, answers: Answers) -> tuple[str, str]:
    """Return the cell for an answer and what it means, unless the table would refuse it."""
    if text.lower() == "skip":
        return SKIP, "nothing more on this SEG"
    if text.lower() in ALL_DONE:
        return DONE, "nothing more on the glass"
    if text in ("-", "−"):
        return "minus", "a minus sign; for nothing, type back and then Enter"
    if names.is_nothing(text) or NONE.fullmatch(text):
        if not text:
            return NOTHING, "nothing"
        return NOTHING, f"nothing; for an icon, type back and then [{text}]"
    if re.fullmatch("[A-MP]|DP|COL|COLON|[.:]", text, re.I):
        raise GlassError(f"which digit? Type 1{text.upper()}, say, or [{text}] for an icon")
    if is_common(text) or text.lower() in ("y", "n", "yes", "stop"):
        raise GlassError("that would read as a heading or a reply; say what lit, or type quit, or "
                         f"[{text}] for an icon")
    if not text.isprintable():
        raise GlassError("that has a control key in it")
    if spoken := SPOKEN.fullmatch(text):
        text = "".join(sorted(filter(None, spoken.groups()))).upper()
    found = element(text)
    if not found:
        if len(names.pieces(text)) > 1:
            raise GlassError("only parts of one digit can share a pixel")
        return text, f"the icon {names.label(text)}"
    for part in found[1]:
        earlier = [pixel for pixel, other in answers.items() if (had := element(other)) and
                   had[0] == found[0] and any(rivals(part, each) for each in had[1])]
        # Each dot of a colon may have a pixel of its own.
        if len(earlier) >= (2 if part == "colon" else 1):
            raise GlassError(f"{_spelled(found[0], (part,))} is already at {earlier[0]}")
    return text, _spelled(*found)


def _reply(question: Question, text: str, answers: Answers) -> tuple[str, str]:
    if question.kind == WHAT:
        return _cell(text, answers)
    if question.kind == HOW_MANY:
        if not (count := re.fullmatch("([0-9]{1,2})(?: digits)?", text)):
            raise GlassError("type a number")
        return count[1], f"{int(count[1])} digits"
    if text.lower() in ALL_DONE and not question.drawing:
        return _cell(text, answers)
    if text.lower() not in ("y", "yes", "n") and not NONE.fullmatch(text):
        raise GlassError("type y or n")
    return ("y", "yes") if text.lower() in ("y", "yes") else ("n", "no")


class Walk:
    """The answers at the start, and the replies since."""

    def __init__(self, start: Answers, few: bool) -> None:
        self.start, self.few = start, few
        self.replies: list[str] = []
        self._replay()

    def _replay(self) -> None:
        self.dialogue = Dialogue(self.start, self.few)
        self.questions = self.dialogue.questions()
        self.question = next(self.questions, None)
        replies, self.replies = self.replies, []
        for reply in replies:
            self.reply(reply)

    def reply(self, reply: str) -> None:
        self.replies.append(reply)
        try:
            self.question = self.questions.send(reply)
        except StopIteration:
            self.question = None

    def back(self) -> str:
        pixels = list(self.start)
        earlier = pixels[:pixels.index((self.dialogue.open() or pixels)[0])]
        if self.replies:
            self.replies.pop()
        elif earlier:
            self.start[earlier[-1]] = UNANSWERED
        else:
            return "this is the first question"
        self._replay()
        return "the last answer is taken back"

    def take(self, question: Question, text: str) -> str:
        """Return what the text was taken for."""
        if text.lower() in HELP:
            return GUIDE
        if text.lower() in BACK:
            return self.back()
        try:
            reply, meaning = _reply(question, text, self.dialogue.answers)
        except GlassError as error:
            return f"not taken: {error}"
        self.reply(reply)
        return meaning


def _ask(question: Question) -> str:
    if question.drawing:
        print(question.drawing)
    try:
        return names.tidy(input(question.prompt))
    except EOFError:
        print()
        return "quit"


def walk(display: Display, path: str, segs: list[int] | None, ask: str | None) -> bool:
    """Return whether the table is complete, and attached if the user wanted that."""
    saved = _load(path, display)
    # Answers in a file or a pipe cannot follow questions that depend on them.
    few = ask == "few" if ask else sys.stdin.isatty()
    with display.borrowed():
        usable = display.segs()
        if segs and not set(segs) <= set(usable):
            raise GlassError(f"--segs: the display has SEG{usable[0]} to SEG{usable[-1]}")
        known = {pixel.seg for pixel in saved if not segs or saved[pixel] != UNANSWERED}
        state = Walk({Pixel(seg, com): saved.get(Pixel(seg, com), UNANSWERED)
                      for seg in sorted({*known, *(segs or known or usable)})
                      for com in range(display.num_coms)}, few)
        # Leave the file alone if nothing is new, in case its code page was misjudged.
        if state.dialogue.answers != saved:
            _save(path, state.dialogue.answers)
        print(GUIDE)
        print(f"Resuming {path}." if saved else f"Saving to {path} as pixels are settled.")
        if not few and not ask:
            print("The answers do not come from a terminal, so each pixel is asked in turn; "
                  "--ask few overrules that.")
        while question := state.question:
            display.light(question.lit)
            text = _ask(question)
            if text.lower() in QUIT:
                print(f"  stopped; {len(state.dialogue.open())} pixels are left, and the same "
                      "command resumes")
                return False
            print(f"  {state.take(question, text)}")
            _save(path, state.dialogue.answers)
    print(f"{path} is complete; to be asked again, put ? in a cell.")
    # A program that follows the few questions through a pipe does not expect one more.
    return offer(display, path, may_ask=sys.stdin.isatty() or not few)
