# SPDX-License-Identifier: GPL-2.0-only
"""Make a glass of the cells of a table."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from . import GlassError, digits, icons, letters, lines, marks, names, note
from .digits import Sorted, Use
from .glass import CORNERS, SEGMENTS, Digit, Glass, Line, Pixel
from .letters import Lettering
from .lines import Listed
from .names import BARE, DIGIT_FIRST, Name, Number
from .table import Cell, Faults, doubt

# The key of an option that was not given for one line.
ALL_LINES = ""
TURNED = {one: other for pair in "a-d b-e c-f g-g a1-d2 a2-d1 g1-g2 h-m i-l j-k tl-br tr-bl ml-mr"
          .split() for one, other in (pair.split("-"), pair.split("-")[::-1])}


@dataclass
class Layout:
    """What a pin table cannot say."""

    lines: list[Listed] = field(default_factory=list)
    shows: list[str] = field(default_factory=list)
    bars: list[icons.Bar] = field(default_factory=list)
    reverse: bool | None = None
    upside_down: bool = False
    # By a line's label or index.
    points_before: list[str] = field(default_factory=list)
    letters: dict[str, Lettering] = field(default_factory=dict)


def rivals(first: str, second: str) -> bool:
    """An undivided a, d or g stands for both of its halves."""
    return first == second or {first, second} in ({whole, whole + half}
                                                  for whole in "adg" for half in "12")


def _strokes(found: Sorted, number: Number, lettering: Lettering, faults: Faults) -> dict[str, Use]:
    """Return a digit's segments and corners, and pass on its other cells."""
    strokes: dict[str, Use] = {}
    uses = found.digits[number]
    beyond = digits.letters_of(uses) - set(lettering)
    marked = any(use.name.digit == number and "COL" not in use.name.parts for use in found.marks)
    for use in uses:
        if not set(use.name.parts) & beyond:
            for name in map(lettering.__getitem__, use.name.parts):
                earlier = [other.cell for each, other in strokes.items() if rivals(each, name)]
                if earlier:
                    faults.add([*earlier, use.cell], f"each is segment {name} of digit {number}; "
                               "mend one, or put it in [ ] for an icon")
                strokes[name] = use
        elif use.name.is_mark or beyond == {"H"} and not marked and len(uses) > digits.WHOLE:
            # Makers put an H on either side of its digit, so its pin decides.
            style = use.name.style if use.name.is_mark else BARE
            found.marks.append(use._replace(name=Name(number, ("DP",), style)))
            if not use.name.is_mark:
                found.eighths.append(use.cell)
        else:
            found.make_icon(use, use.name.style == DIGIT_FIRST or use.name.parts[0] <= "M")
    return strokes


def _kind(strokes: set[str]) -> int:
    return next(kind for kind in (7, 14, 16)
                if all(name in (*SEGMENTS[kind], *SEGMENTS[7], *CORNERS) for name in strokes))


def _line(found: Sorted, listed: Listed, given: Lettering | None, faults: Faults) -> Line:
    own = [number for number in listed.numbers if not number.is_adopted]
    lettering = letters.choose([found.digits[number] for number in own or listed.numbers], given)
    drawn = {number: _strokes(found, number, lettering if number in own else letters.PLAIN, faults)
             for number in listed.numbers}
    line = Line(listed.label, _kind({name for strokes in drawn.values() for name in strokes}), [])
    for number, strokes in drawn.items():
        if line.kind > 7 and (set(strokes) & set(CORNERS) or _kind(set(strokes)) == 7 and
                              len(strokes) == 7):
            faults.add([next(iter(strokes.values())).cell], f"this digit has 7 segments and others "
                       f"in its line have {line.kind}; give it a line of its own with --line")
        digit = Digit({name: use.pixel for name in SEGMENTS[line.kind]
                       if (use := strokes.get(name) or strokes.get(name[0]))},
                      corners={name: strokes[name].pixel for name in CORNERS if name in strokes})
        lacking = [name for name in SEGMENTS[line.kind] if name not in digit.segments]
        if lacking and digit.likeness() == "8":
            doubt([found.digits[number][0].cell], f"digit {number} lacks {' '.join(lacking)}, and "
                  "shows only characters that do without")
        line.digits.append(digit)
    return line


def _turn(line: Line) -> dict[Pixel, str]:
    """Turn a line upside down, and name the marks that text can no longer use."""
    spare = {}
    old = line.digits[::-1]
    line.digits = [Digit() for _ in old]
    for index, (digit, turned) in enumerate(zip(old, line.digits)):
        # A leading 1 is a 1 either way up.
        upright = digit.likeness() == "1"
        turned.segments = {name if upright else TURNED[name]: pixel
                           for name, pixel in digit.segments.items()}
        turned.corners = {TURNED[name]: pixel for name, pixel in digit.corners.items()}
        if index:
            line.digits[index - 1].colon = digit.colon
        for pixel in {*digit.dot, *digit.colon}:
            if not index or pixel not in digit.colon:
                spare[pixel] = f"{'colon' if pixel in digit.colon else 'point'}{len(old) - index}"
    return spare


def _keys(layout: Layout, listed: list[Listed]) -> list[list[str]]:
    """Return the ways in which an option can mean each line, the most particular first."""
    keys = [[*filter(None, [line.label]), str(index), f"line{index}", ALL_LINES]
            for index, line in enumerate(listed)]
    for key in {*layout.points_before, *layout.letters} - {ALL_LINES}:
        if not any(key in each for each in keys):
            raise GlassError(f"there is no line {key}; the lines are " +
                             (", ".join(each[0] for each in keys) or "none"))
    return keys


def _question_signs(found: Sorted, cells: dict[Pixel, Cell], found_lines: list[Line]) -> None:
    """Note the icons that may be a minus sign, with the --shows that makes them one."""
    def distance(line: Line, pixel: Pixel) -> int:
        return min((abs(pixel.seg - other.seg) for other in line.digits[0].pixels()), default=0)

    # Where no other cell is empty, a dash is likelier to be the first.
    gaps = len({pixel.seg for pixel in cells}) * len({pixel.com for pixel in cells}) > len(cells)
    signs = {pixel: cell for pixel, cell in found.icons.items()
             if lines.MINUS.fullmatch(cell.text) or gaps and names.is_nothing(cell.text)}
    signed = [min(found_lines, key=lambda line: distance(line, pixel)) for pixel in signs]
    options = []
    for line in found_lines:
        sign = "-" if any(line is each for each in signed) else ""
        options.append(f"--shows {sign}{line.likeness()}")
    doubt(signs.values(),
          f"text will not use this as a minus sign, unless you give {' '.join(options)}")


def assemble(cells: dict[Pixel, Cell], layout: Layout) -> Glass:
    found = digits.sort(cells, {letter for each in layout.letters.values() for letter in each})
    listed = lines.arrange(found, layout.lines, layout.reverse, layout.shows)
    rows, faults = [], Faults()
    for index, (each, keys) in enumerate(zip(listed, _keys(layout, listed))):
        given = next((layout.letters[key] for key in keys if key in layout.letters), None)
        rows.append(marks.Row(_line(found, each, given, faults), each.numbers,
                              any(key in layout.points_before for key in keys),
                              re.sub("[^.:]", "8", layout.shows[index]) if layout.shows else None))
    faults.check()
    doubt(found.eighths, "H is taken as a point; for an icon, put the name in [ ]")
    marks.place(found, rows)
    left = set(found.icons.values())
    doubt((cell for cell in found.lookalikes if cell in left),
          "taken as icons, though they look like parts of a digit; if they are, name them as in 1A "
          "and 1P, list their digit in --line, or give --letters, which also takes bars with "
          "corners")

    glass = Glass([row.line for row in rows], [])
    if glass.lines and not layout.shows:
        _question_signs(found, cells, glass.lines)
    elif not glass.lines and len(cells) >= len(SEGMENTS[7]):
        note("no cell is taken as a segment; segments are named as in 1A, A1 or D1a")
    if layout.upside_down:
        glass.lines.reverse()
        spare = {pixel: name for line in glass.lines for pixel, name in _turn(line).items()}
        found.icons.update({pixel: cells[pixel]._replace(text=spare[pixel]) for pixel in spare})
        doubt((cells[pixel] for pixel in spare),
              "upside down, no text can use these marks, so they are icons")
    glass.icons = icons.gather({pixel: cell for pixel, cell in found.icons.items()
                                if not names.is_nothing(cell.text)}, layout.bars)
    return glass
