# SPDX-License-Identifier: GPL-2.0-only
"""Find the lines of a table among other text, where only spaces separate its cells."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..names import is_nothing, is_segment, is_surely_segment, tidy
from .headings import are_bits, com_number, is_common, pin_number, series
from .limits import MAX_CELL_CHARS

# A quoted cell; a heading with spaces in it, unless it is the corner of a row of numbers; a word.
WORD = re.compile(r'"[^"]{0,200}"|[0-9]+ - (?:COM|SEG)[0-9]+|(?:COM|SEG)[0-9]+ \([^()]{1,20}\)|'
                  r"(?:SEG|COM|PIN|BIT|BP) [0-9]+:?(?!\S)(?! +[0-9]+(?!\S))|"
                  r"PIN (?:NO\b\.?|#)|\S+", re.I)


class Word(NamedTuple):
    text: str
    start: int
    stop: int

    def joined(self, other: Word) -> Word:
        return Word(f"{self.text} {other.text}"[:MAX_CELL_CHARS], self.start, other.stop)


Words = list[Word]


@dataclass
class Block:
    """A heading, and the lines that it governs by their numbers."""

    row: int
    heading: Words
    body: dict[int, Words] = field(default_factory=dict)
    subheadings: dict[int, Words] = field(default_factory=dict)
    # Whether other text has come since its last row.
    ended: bool = False
    # The most lines from one row to the next.
    pitch: int = 1

    @property
    def commons_across(self) -> bool:
        return count_commons(self.heading) > _pins(self.heading) or are_bits(
            [word.text for word in self.heading if not is_plain(word)])


def count_commons(words: Words) -> int:
    return len({com_number(word.text) for word in words} - {None})


def _pins(words: Words) -> int:
    return sum(pin_number(word.text) is not None for word in words)


def is_plain(word: Word) -> bool:
    return not (is_common(word.text) or is_segment(word.text) or is_nothing(word.text) or
                re.search("[0-9]", word.text))


def is_laid_out(words: Words) -> bool:
    return any(second.start - first.stop > 1 for first, second in zip(words, words[1:]))


def is_phrase(first: Word, second: Word) -> bool:
    return second.start - first.stop == 1 and is_plain(first) and is_plain(second)


def words_of(line: str) -> Words:
    return [Word(tidy(match[0][:MAX_CELL_CHARS]), *match.span()) for match in WORD.finditer(line)]


def _is_heading(words: Words) -> bool:
    texts = [word.text for word in words]
    if any(map(is_surely_segment, texts)):
        return False
    core = [word.text for word in words if not is_plain(word)]
    if count_commons(words) == 1:
        titles = {text.upper() for text in texts[:-1]}
        return com_number(texts[-1]) is not None and titles <= {"SEG", "PIN"}
    if count_commons(words):
        # A title may speak of "COM0 to COM3".
        return any(com_number(first) is not None and com_number(second) is not None
                   for first, second in zip(texts, texts[1:]))
    # S1, S2... are as likely to be icons, but not in a line that has nothing else.
    forms = {text.upper().rstrip("0123456789") for text in core}
    # A row of a list has two numbers as well.
    titled = texts == core or re.match("SEG|PIN|COM|LCD|NO|#", texts[0], re.I) and texts[-1] in core
    if len(forms) != 1 or 2 * len(core) < len(texts) or len(core) < 3 and not titled:
        return False
    return bool(series(core)) or _pins(words) == len(core)


def _is_row(words: Words, block: Block, set_off: bool = False) -> bool:
    """Other tables and numbered sections may follow; a row of icons alone must look its part."""
    words = words[:len(words) - len(_remark(words, block))]
    texts = [word.text for word in words]
    numbered = bool(_pins(words[:1])) and texts[0][-1:] != "."
    if block.commons_across:
        labelled = bool(_pins(words[:2] + words[-1:]))
        fits = numbered or len(words) >= len(block.heading) and texts[0][-1:] != "."
    else:
        fits = any(map(is_common, texts[:2] + texts[-1:])) or (
            len(words) == len(block.heading) and bool(block.body))
        labelled = fits
    segments = sum(map(is_segment, texts))
    if any(map(is_surely_segment, texts)):
        return labelled or 3 * segments >= len(texts) > 1
    if not labelled:
        # Under the commons, D3 D2 D1 D0 are the bits of the RAM.
        return 2 * segments > len(texts) > 1 and not block.commons_across
    if set_off and len(words) != len(block.heading) and any(map(is_phrase, words, words[1:])):
        return False
    within = sum(word.start < block.heading[-1].stop for word in words)
    return 2 * segments >= len(texts) or (fits and not block.ended and
                                          within <= len(block.heading) + 2)


def _remark(words: Words, block: Block) -> Words:
    """Return the words in brackets that follow a row's last column."""
    heading = block.heading
    at = next((at for at, word in enumerate(words) if at and word.text.startswith("(")), 0)
    width = len(heading) if is_plain(heading[0]) else len(heading) + 1
    full = at and (words[at - 1].stop > heading[-1].start if is_laid_out(heading) else at >= width)
    return words[at:] if full and block.commons_across and words[-1].text.endswith(")") else []


def _drop_remarks(block: Block) -> None:
    """One space after a name, a remark is part of it, unless another row shows it to be none."""
    remarks = {row: _remark(words, block) for row, words in block.body.items()}
    sure = {remark[0].text for row, remark in remarks.items()
            if remark and not is_phrase(block.body[row][-len(remark) - 1], remark[0])}
    for row, remark in remarks.items():
        if remark and remark[0].text in sure:
            del block.body[row][-len(remark):]


def _begins_block(words: Words, block: Block | None) -> bool:
    if not _is_heading(words):
        return False
    if not block or count_commons(words) > 1:
        return True
    # A lone number or common, or a pin whose icons are numbers, is a row.
    return sum(not is_plain(word) for word in words) > 1 and not (
        block.commons_across and _pins(words[:1]) and len(words) <= len(block.heading) + 1) or (
        words[0].text.upper().startswith(("SEG", "PIN")) and len(words) <= 2 and
        not _is_row(words, block))


def find_blocks(lines: dict[int, Words]) -> list[Block]:
    blocks: list[Block] = []
    last = 0
    for row, words in lines.items():
        block = blocks[-1] if blocks else None
        if not _begins_block(words, block):
            if block and _is_row(words, block, bool(block.body) and row - last > block.pitch):
                block.pitch = max(block.pitch, row - last) if block.body else 1
                block.body[row] = words
                block.ended = False
            elif block:
                block.ended = bool(block.body)
        elif not block or block.body or row - last > 2 or count_commons(words) > _pins(words):
            blocks.append(Block(row, words))
        elif not block.commons_across:
            # Of several headings of pins, the longest gives the columns.
            if len(words) > len(block.heading):
                (block.row, block.heading), (row, words) = (row, words), (block.row, block.heading)
            block.subheadings[row] = words
        last = max(row, last)
    for before, block in zip(blocks, blocks[1:]):
        # The SEGs may be numbered below the table.
        if before.body and not block.body and block.heading[0].text.upper() == "SEG" and (
                not before.commons_across and len(block.heading) == len(before.heading)):
            before.subheadings[block.row] = block.heading
    for block in blocks:
        _drop_remarks(block)
        block.body = block.body and {**block.subheadings, **block.body}
    return [block for block in blocks if block.body]
