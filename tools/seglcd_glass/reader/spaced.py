# SPDX-License-Identifier: GPL-2.0-only
"""Find the columns of a table whose cells only spaces separate.

An empty cell leaves no word. In text that is laid out, its place shows; in
text whose spaces were squeezed, only those beside a common's own pin are known.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from operator import itemgetter
from typing import Iterator

from ..names import is_segment, is_surely_segment, parse
from ..table import Cell, Faults, doubt
from .blocks import (Block, Word, Words, count_commons, find_blocks, is_laid_out, is_phrase,
                     is_plain, words_of)
from .grid import report_lost
from .headings import is_common, pin_number
from .listed import titled_columns

# In characters off its column: what it costs to skip a column between words that one space parts,
# and what it is worth to stand above or below another segment of the same digit.
SKIP_COST, DIGIT_WORTH = 6, 5
# More than any chip has pins.
MAX_COLUMNS = 100
REMARK = re.compile(r"[\\/#;(<]")
EMPTY_ADVICE = "write - in each empty cell"


def _overlaps(word: Word, starts: list[int], stops: list[int]) -> int:
    return bisect_left(starts, word.stop) - bisect_left(stops, word.start + 1)


def _with_phrases(words: Words, starts: list[int], stops: list[int]) -> Words:
    """Two words are one name if only one column is above them."""
    joined = words[:1]
    for word in words[1:]:
        if is_phrase(joined[-1], word) and _overlaps(joined[-1].joined(word), starts, stops) <= 1:
            word = joined.pop().joined(word)
        joined.append(word)
    return joined


def _is_title(word: Word) -> bool:
    return not is_common(word.text) and pin_number(word.text) is None and not is_segment(word.text)


def _without_remark(words: Words, end: int) -> Words:
    """Beyond the heading, a segment or one number is still a cell."""
    within = [word for word in words if word.start < end or is_segment(word.text)]
    numbered = len(words) > len(within) and pin_number(words[len(within)].text) is not None
    return words[:len(within) + 1] if numbered else within


def _columns(block: Block) -> Words:
    """Return the heading with one word for each column."""
    lead = next((index for index, word in enumerate(block.heading) if not is_plain(word)), 0)
    titles, core = block.heading[:lead], block.heading[lead:]
    if not any(map(is_laid_out, block.body.values())):
        labels = max(max(map(len, block.body.values())) - len(core), min(lead, 1))
        labels = min(labels, max(lead, 1))
        while len(titles) > labels:
            titles[:2] = [titles[0].joined(titles[1])]
        return (titles or [Word("", -2, -1)] * labels) + core
    columns: Words = []
    longest = max((_without_remark(words, block.heading[-1].stop) for words in block.body.values()),
                  key=len)
    starts, stops = [word.start for word in longest], [word.stop for word in longest]
    for word in block.heading:
        if columns and word.start - columns[-1].stop == 1 and _is_title(columns[-1]) and (
                _is_title(word) or " " in columns[-1].text):
            phrase = columns[-1].joined(word)
            if _overlaps(phrase, starts, stops) <= 1:
                word = phrase if _is_title(word) else phrase._replace(text=word.text)
                columns.pop()
        columns.append(word)
    # A column with no title shows in the rows alone.
    middles = [column.start + column.stop for column in columns]
    bare = [word._replace(text="") for word in longest if not is_surely_segment(word.text) and
            _nearest(word, columns, middles)[0] > 0]
    surplus = len(longest) - len(columns)
    least = 1 if not lead and bare and bare[0].stop < columns[0].start else 0
    bare = bare[:max(surplus, least)]
    if surplus > 0 and not bare and not lead:
        bare = [Word("", -2, -1)]
    return sorted(columns + bare, key=lambda word: word.start)


def _nearest(word: Word, columns: Words, middles: list[int]) -> tuple[int, int]:
    """Return the gap to the nearest column, which is negative if they overlap, and its index."""
    after = bisect_left(middles, word.start + word.stop)
    return min((max(columns[index].start - word.stop, word.start - columns[index].stop), index)
               for index in (after - 1, after) if 0 <= index < len(columns))


def _exactly(words: Words, columns: Words) -> dict[int, Word] | None:
    """Return the word in each column, if each stands within its own. A remark may follow."""
    middles = [column.start + column.stop for column in columns]
    placed: dict[int, Word] = {}
    for word in words:
        gap, index = _nearest(word, columns, middles)
        if word.start > columns[-1].stop and REMARK.match(word.text) and (
                len(word.text) > 1 or len(words) > len(columns)):
            break
        if gap >= 0 or index in placed:
            return None
        placed[index] = word
    return placed


def _closest(words: Words, columns: Words, others: list[dict[int, Word]]) -> dict[int, Word]:
    """Give the words the columns, in order, that leave them least far off."""
    def digit(word: Word) -> object:
        name = parse(word.text)
        return name and is_segment(word.text) and name.digit

    digits = [{digit(row[at]) for row in others if at in row} for at in range(len(columns))]
    best: list[tuple[float, tuple[int, ...]]] = []
    for count, word in enumerate(words):
        touching = count and word.start - words[count - 1].stop == 1
        before, best = best, []
        further: tuple[float, tuple[int, ...]] = (float("inf") if count else 0, ())
        for index, column in enumerate(columns):
            cost, path = min(further, before[index - 1]) if count and index else further
            cost += abs(word.start + word.stop - column.start - column.stop) / 2
            if digit(word) and digit(word) in digits[index]:
                cost -= DIGIT_WORTH
            best.append((cost, (*path, index)))
            if count and index:
                further = min(further, (before[index - 1][0] + SKIP_COST * touching,
                                        before[index - 1][1]))
    return dict(zip(min(best, default=(0, ()))[1], words))


def _beside_commons(row: int, block: Block, columns: Words,
                    others: list[dict[int, Word]]) -> dict[int, Word]:
    """Place a common's row. If all the commons' own pins are at one end, no element is there."""
    words = block.body[row]
    owners = [each for each, found in block.body.items() if is_common(found[0].text)]
    for own, first in (1, 1), (-1, len(columns) - len(owners)):
        if row in owners and len(words) - 1 + len(owners) <= len(columns) and all(
                len(block.body[each]) > 1 and is_common(block.body[each][own].text)
                for each in owners):
            free = [index for index in range(1, len(columns))
                    if not first <= index < first + len(owners)]
            placed = _closest(words[2:] if own == 1 else words[1:-1],
                              [columns[index] for index in free],
                              [{at: other[index] for at, index in enumerate(free) if index in other}
                               for other in others])
            return {0: words[0], first + owners.index(row): words[own],
                    **{free[at]: word for at, word in placed.items()}}
    return _closest(words, columns, others)


def _reopened(block: Block, width: int) -> dict[int, list[str]]:
    """Put back the empty cells beside the commons' own pins, in the rows that then fit."""
    rows = {row: [word.text for word in words] for row, words in block.body.items()}
    if block.commons_across:
        blanks = [""] * (count_commons(block.heading) - 1)
        rows = {row: [each for text in texts
                      for each in ([text, *blanks] if is_common(text) else [text])]
                for row, texts in rows.items() if len(texts) < width}
    elif len(rows) <= 12:
        rows = {row: texts for row, texts in rows.items() if is_common(texts[0])}
        # Where a common is named once, that is its own pin as well.
        rows = {row: [texts[0], *texts] if sum(map(is_common, texts)) == 1 else texts
                for row, texts in rows.items()}
        pins = sorted((index - count, row, texts[index]) for row, texts in rows.items()
                      for count, index in enumerate([index for index, text in enumerate(texts)
                                                     if index and is_common(text)][:4]))
        for row, texts in rows.items():
            texts[1:] = [text for text in texts[1:] if not is_common(text)]
            for count, (index, owner, text) in enumerate(pins):
                texts.insert(index + count, text if owner == row else "")
        # One short row puts the pins of the commons out of order in all.
        rows = rows if all(len(texts) == width for texts in rows.values()) else {}
    return {row: texts for row, texts in rows.items() if len(texts) == width}


def _widened(columns: Words, block: Block) -> Words:
    """A column is as wide as the cells that are surely in it, as long as it meets no other."""
    def merged(first: Word, second: Word) -> Word:
        return Word(first.text, min(first.start, second.start), max(first.stop, second.stop))

    def apart(words: Words) -> bool:
        return all(first.stop < second.start for first, second in zip(words, words[1:]))

    full = [words for words in block.body.values() if len(words) == len(columns) and
            not any(map(is_phrase, words, words[1:]))]
    wide = list(columns)
    if full and not apart(list(map(merged, wide, full[0]))):
        # A spreadsheet sets numbers to the right and names to the left.
        wide = [word._replace(text=column.text) for column, word in zip(columns, full[0])]
    for words in full:
        if apart(wider := list(map(merged, wide, words))):
            wide = wider
    middles = [column.start + column.stop for column in wide]
    for word in (word for words in block.body.values() for word in words):
        gap, index = _nearest(word, wide, middles)
        grown = merged(wide[index], word)
        if gap < 0 and apart([*wide[max(index - 1, 0):index], grown, *wide[index + 1:index + 2]]):
            wide[index] = grown
    return wide


def _block_cells(block: Block, faults: Faults) -> Iterator[Cell]:
    if not block.commons_across:
        # The title of the commons may stand before the first of them.
        for row, words in block.body.items():
            if len(words) > 2 and is_plain(words[0]) and is_common(words[1].text):
                block.body[row] = words[1:]
    if is_laid_out(block.heading) or block.heading[0].start:
        starts = [word.start for word in block.heading]
        stops = [word.stop for word in block.heading]
        block.body = {row: _with_phrases(words, starts, stops) if is_laid_out(words) else words
                      for row, words in block.body.items()}
    columns = _widened(_columns(block), block)
    reopened = _reopened(block, len(columns))
    yield from (Cell(word.text, block.row, index) for index, word in enumerate(columns, 1))
    rows: dict[int, dict[int, Word]] = {}
    unsure: dict[int, Words] = {}
    for row, words in block.body.items():
        laid_out = is_laid_out(words) or is_laid_out(block.heading)
        exact = _exactly(words, columns) if laid_out else None
        if len(words) == len(columns) and not exact:
            rows[row] = dict(enumerate(words))
        elif exact:
            rows[row] = exact
            doubt((Cell(word.text, row, index + 1) for index, word in exact.items()
                   if " " in word.text and len(exact) < len(columns) and is_plain(word)),
                  "taken as one name; if these are two cells, move them apart")
        elif row in reopened:
            rows[row] = {index: Word(text, 0, 0) for index, text in enumerate(reopened[row])}
        elif len(words) > len(columns) and not any(is_segment(word.text)
                                                   for word in words[len(columns):]):
            rows[row], unsure[row] = dict(enumerate(words[:len(columns)])), words
        elif laid_out and len(words) < len(columns) <= MAX_COLUMNS and len(unsure) < MAX_COLUMNS:
            unsure[row] = words
        else:
            faults.add([Cell(words[0].text, row, 1)], "the cells of the row do not line up with "
                       f"the heading; {EMPTY_ADVICE}, quotes around a name with a space, and # "
                       "before a remark")
    if unsure and not block.commons_across:
        # Where one row has drifted, another lines up by chance.
        unsure.update({row: block.body[row] for row in rows if len(rows[row]) < len(columns) <=
                       MAX_COLUMNS and len(rows[row]) == len(block.body[row])})
        rows = {row: placed for row, placed in rows.items() if row not in unsure or
                len(placed) == len(columns)}
    # The fullest rows have the least choice, and then guide the others.
    for row in sorted(unsure.keys() - rows.keys(), key=lambda row: (-len(unsure[row]), row)):
        rows[row] = (_closest(unsure[row], columns, []) if block.commons_across else
                     _beside_commons(row, block, columns, list(rows.values())[:12]))
    doubt((Cell(words[0].text, row, 1) for row, words in unsure.items()), "the row does not line "
          f"up with the heading, so its columns are a guess; to be sure, {EMPTY_ADVICE}")
    yield from (Cell(word.text, row, index + 1) for row, placed in rows.items()
                for index, word in placed.items())


def _titled_lists(lines: dict[int, Words]) -> Iterator[Cell]:
    """A list goes on from its titles to the next empty line, but for a ruler or two."""
    titles: Words = []
    last = 0
    for row, words in lines.items():
        if is_laid_out(words) and (not titles or len(words) != len(titles)):
            words = _with_phrases(words, [], [])
        placed = dict(enumerate(words))
        if titled_columns({index: Cell(word.text, row, 0) for index, word in placed.items()}):
            titles = words[:MAX_COLUMNS]
        elif not titles or row > last + 1 and len(words) != len(titles):
            titles = []
            continue
        elif len(words) != len(titles) and is_laid_out(titles):
            placed = {}
            middles = [title.start + title.stop for title in titles]
            for word in words:
                index = _nearest(word, titles, middles)[1]
                placed[index] = placed[index].joined(word) if index in placed else word
        last = row
        yield from (Cell(word.text, row, index + 1) for index, word in placed.items())


def _counted(lines: dict[int, Words]) -> Iterator[Cell]:
    """With no heading to go by, the nth word is in the nth column."""
    usual = max(Counter(map(len, lines.values())).items(), key=itemgetter(1), default=(0, 0))[0]
    for row, words in lines.items():
        if len(words) != usual and is_laid_out(words):
            words = _with_phrases(words, [], [])
        yield from (Cell(word.text, row, column) for column, word in enumerate(words, 1))


def _without(lines: dict[int, Words], cells: list[Cell]) -> dict[int, Words]:
    rows = {cell.row for cell in cells}
    return {row: words for row, words in lines.items() if row not in rows}


def cells(text: list[str]) -> list[Cell]:
    lines = {row: words for row, line in enumerate(text, 1) if (words := words_of(line))}
    found, faults = list(_titled_lists(lines)), Faults()
    found += [cell for block in find_blocks(_without(lines, found))
              for cell in _block_cells(block, faults)]
    faults.check()
    outside = list(_counted(_without(lines, found)))
    if found:
        report_lost(outside, found)
        top = min(cell.row for cell in found)
        doubt((cell for cell in outside if cell.row > top and is_laid_out(lines[cell.row]) and (
            is_common(cell.text) or cell.column == 1 and pin_number(cell.text) is not None)),
            "this line is not taken as a row of the table")
    return sorted((cell for cell in found or outside if cell.text), key=lambda cell: cell.row)
