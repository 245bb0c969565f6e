# SPDX-License-Identifier: GPL-2.0-only
"""What a segment display should show, as plainly as the manual's rules can be put."""

import re
from dataclasses import dataclass, field

from .font import CORNERS, GLYPHS, MARKS
from .glass import ABSENT

RING = 40
DARK = "\0"
# Drawn as a space, but never a dark colon
UNKNOWN = "\1"
# Parts the end of a round from the next start, and takes no digit
SEAM = "\2"


@dataclass
class Cell:
    char: str = " "
    marks: set = field(default_factory=set)
    source: str = " "


def symbols(text):
    text = text.replace("\u2212", "-").replace("É", "E")
    return [char if char.isascii() or char == "°" else UNKNOWN for char in text]


def take(digit, char):
    """Return the cell for a character on a digit of its own, or None if it cannot be drawn."""
    if char in MARKS and getattr(digit, MARKS[char]):
        return Cell(" ", {MARKS[char]}, char)
    cell = Cell(" " if char in (DARK, UNKNOWN) else char, source=char)
    return cell if GLYPHS[digit.kind][cell.char] <= digit.segments.keys() else None


def fold(digit, cell, char):
    if char == DARK:
        return bool(digit.colon)
    mark = MARKS.get(char)
    if not mark or not getattr(digit, mark) or mark in cell.marks:
        return False
    cell.marks.add(mark)
    return True


def fill(digits, chars):
    """Put characters on digits until one does not go; return the cells and the rest."""
    cells, chars = [], list(chars)
    for digit in digits:
        if not chars or not (cell := take(digit, chars[0])):
            break
        del chars[0]
        while chars and fold(digit, cell, chars[0]):
            del chars[0]
        if chars[:1] == [SEAM]:
            del chars[0]
        cells.append(cell)
    return cells, chars


def tightened(chars):
    """Return the characters with DARK for each space between numerals."""
    return list(re.sub(r"(?<=[0-9]) (?=[0-9])", DARK, "".join(chars)))


class Line:
    def __init__(self, digits):
        self.digits = digits
        self.right = False
        self.set("")

    def set(self, text):
        self.message = symbols(text)
        self.shift = self.start = 0
        self.scrolling = False
        self.cells = [Cell() for _ in self.digits]
        if not self.place(self.message):
            self.scrolling = bool(self._complete())
            self._window()

    def place(self, chars):
        return (self._place(chars, self._signed(chars) or self._fraction(chars))
                or self._place(tightened(chars), []))

    def _starts(self):
        return range(len(self.digits))[::-1 if self.right else 1]

    def _fraction(self, chars):
        """Return the placements in which every mark folds once a leading zero gives way."""
        match = re.fullmatch("( *[-+]?)0([.,][0-9].*)", "".join(chars), re.DOTALL)
        found = []
        for start in self._starts() if match else ():
            point_before = match[1] and any(
                digit.dot for digit in self.digits[start + len(match[1]) - 1:][:1])
            cells, rest = fill(self.digits[start:],
                               match[1] + ("" if point_before else UNKNOWN) + match[2])
            if not rest and not any(cell.source in MARKS for cell in cells):
                found.append((start, cells))
        return found

    def _signed(self, chars):
        """Return the placement, if any, with a blank partial digit after a minus sign."""
        match = re.fullmatch(" ?-(.+)", "".join(chars), re.DOTALL)
        if not match or len(self.digits) < 3 or self.digits[1].complete:
            return []
        sign, (cells, rest) = take(self.digits[0], "-"), fill(self.digits[2:], match[1])
        if not sign or rest or any(cell.source in MARKS for cell in cells):
            return []
        return [(0, [sign, Cell(), *cells])]

    def _place(self, chars, exceptions):
        tried = [(start, *fill(self.digits[start:], chars)) for start in self._starts()]
        counting = [(start, cells) for start, cells, rest in tried if not rest]
        folding = [(start, cells) for start, cells in counting
                   if not any(cell.source in MARKS for cell in cells)]
        all_dark = [(start, cells) for start, cells in folding
                    if not any(cell.source == DARK for cell in cells)]
        if best := all_dark or folding or exceptions or counting:
            start, cells = best[0]
            self.cells = [Cell() for _ in self.digits]
            self.cells[start:start + len(cells)] = cells
        return bool(best)

    def _complete(self):
        return [column for column, digit in enumerate(self.digits) if digit.complete]

    def _round(self):
        text = "".join(self.message).replace(UNKNOWN, " ")
        if re.search(r" $|^ [^.,:]", text):
            return [*self.message, SEAM]
        return [*self.message, SEAM, *" " * min(max(len(self._complete()) - 1, 1), 3), SEAM]

    def _window(self):
        columns = self._complete()
        cells, _ = fill([self.digits[column] for column in columns],
                        (self._round() * RING)[self.start:])
        for column, cell in zip(columns, cells):
            self.cells[column] = cell

    def step(self):
        """Drop what the first complete digit shows."""
        _, rest = fill([self.digits[self._complete()[0]]], self._round()[self.start:])
        self.start = len(self._round()) - len(rest) if rest else 0
        self._window()

    def lit(self):
        pixels = set()
        for column, digit in enumerate(self.digits):
            source = (column + self.shift) % RING
            cell = self.cells[source] if source < len(self.cells) else Cell()
            glyph = GLYPHS[digit.kind][cell.char]
            if glyph <= digit.segments.keys():
                pixels.update(digit.segments[name] for name in glyph)
                pixels.update(at for at, bars in zip(digit.corners, CORNERS)
                              if at != ABSENT and bars & glyph)
            for mark in cell.marks:
                pixels.update(getattr(digit, mark))
        return pixels


class Reference:
    """One image, and the writers of it."""

    def __init__(self, glass, every_pixel):
        self.glass = glass
        self.every_pixel = every_pixel
        self.lines = [Line(digits) for digits in glass.lines]
        self.texts = ["" for _ in glass.lines]
        self.image = set()
        self.blank = self.lamp_test = False
        self.goto(0, 0)

    def visible(self):
        return set() if self.blank else self.every_pixel if self.lamp_test else set(self.image)

    def paint(self, area, lit):
        self.image = self.image - set(area) | set(lit)

    def _draw(self, line):
        self.paint(set().union(*(digit.pixels for digit in line.digits)), line.lit())

    # The attributes of a line

    def message(self, row, text):
        if text != self.texts[row] or not self.lines[row].scrolling:
            self.lines[row].set(text)
            if row == self.y:
                self.goto(self.x, self.y)
        self.texts[row] = text
        self._draw(self.lines[row])

    def align(self, row, right):
        self.lines[row].right = right
        if self.texts[row] and not self.lines[row].scrolling:
            self.lines[row].set(self.texts[row])
            self._draw(self.lines[row])

    def step(self, row):
        if self.lines[row].scrolling:
            self.lines[row].step()
            self._draw(self.lines[row])

    # The character device

    def _typed(self, row, column):
        """Draw one column, on the digit that shifts have moved it to."""
        line = self.lines[row]
        self.texts[row] = ""
        line.scrolling = False
        for digit in line.digits[(column - line.shift) % RING:][:1]:
            self.paint(digit.pixels, line.lit() & digit.pixels)

    def _width(self):
        return len(self.glass.lines[self.y]) if self.y < len(self.lines) else 0

    def goto(self, x, y):
        self.x, self.y = x, y
        self.past_the_end = self.astray = False
        self.from_start = None
        self.text_end = 0

    def _step(self, x):
        end = min(self.text_end, x)
        self.goto(x, self.y)
        self.text_end = end

    def carriage_return(self):
        self.x = 0

    def print(self, char):
        char, = symbols(char)
        if not self.x:
            self.goto(0, self.y)
            self.from_start = []
        if self.from_start is not None:
            self.from_start.append(char)
        self._put(char)
        self.text_end = self.x

    def _put(self, char):
        width = self._width()
        line = self.lines[self.y] if width else None
        if 0 < self.x <= width and not self.past_the_end and fold(
                line.digits[self.x - 1], line.cells[self.x - 1], char):
            self._typed(self.y, self.x - 1)
            return
        self.astray |= char in MARKS
        while self.x < width:
            cell = take(line.digits[self.x], char)
            line.cells[self.x] = cell or Cell()
            self._typed(self.y, self.x)
            self.x += 1
            if cell:
                return
            self.astray |= len(self.from_start or "") > 1
        self.past_the_end = self.astray = True

    def erase(self, count=None):
        if self.x < self.text_end:
            self.goto(self.x, self.y)
        for column in range(self.x, self._width())[:count]:
            self.lines[self.y].cells[column] = Cell()
            self._typed(self.y, column)

    def left(self):
        self._step(max(self.x - 1, 0))

    def right(self):
        if self.x < self._width():
            self._step(self.x + 1)

    def backspace(self):
        self.left()
        self.erase(1)

    def newline(self):
        self.x = max(self.x, self.text_end)
        self.erase()
        text = "".join(self.from_start or "")
        if text and self.astray and self._width() and any(
                self.lines[self.y].place(text[:end])
                for end in range(len(text), len(text.rstrip(" ")) - 1, -1)):
            for column in range(self._width()):
                self._typed(self.y, column)
        self.goto(0, (self.y + 1) % len(self.lines))

    def clear(self):
        for row in range(len(self.lines)):
            self.message(row, "")
        self.goto(0, 0)

    def shift(self, columns):
        for row, line in enumerate(self.lines):
            line.shift += columns
            for column in range(len(line.digits)):
                self._typed(row, column + line.shift)

    def reinitialise(self):
        self.clear()
        self.blank = False
