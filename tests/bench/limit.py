# SPDX-License-Identifier: GPL-2.0-only
"""The least that a chip's protocol allows for an update.

The rules are from the datasheets, and the input is glass: no driver has a part in this.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

Cell = tuple[int, int]      # page, column
Run = tuple[int, int, int]  # page, first column, column after the last

COLUMNS = 120
SEARCH_STATES = 100_000
# An FT260 on Linux 6.1 splits a longer write, and no driver can tell.
I2C_WRITE_BYTES = 60


@dataclass(frozen=True)
class SegmentRam:
    """A segment chip's RAM, as a row of nibbles. Costs are in bytes, or on three wires clocks."""

    nibbles: int
    overhead: int       # before the data of a write
    starts: range       # the nibbles at which a write can start
    word: int = 2       # nibbles that travel together
    word_cost: int = 1
    coms: int = 4       # with 8, a SEG is two nibbles
    first_seg: int = 0
    longest: int = 256  # the most nibbles in a write

    def limit(self, old: Sequence[int], new: Sequence[int]) -> int:
        """Return the least traffic that takes the glass from `old` to `new`."""
        return _cover(self, frozenset(
            ((seg - self.first_seg) * self.coms + com) // 4
            for seg, (was, now) in enumerate(zip(old, new)) if was != now
            for com in range(self.coms) if (was ^ now) >> com & 1))

    def cost(self, nibbles: int) -> int:
        return self.overhead + nibbles // self.word * self.word_cost

    @property
    def whole(self) -> int:
        return _cover(self, frozenset(range(self.nibbles)))


HT9B92 = SegmentRam(36, 2, range(32))
HT9B95B = SegmentRam(44, 2, range(0, 44, 2))
HT16LK24_I2C = SegmentRam(68, 3, range(0, 68, 2))
# A neighbour may have used the bus, so a write needs a frame of one byte before it.
HT16LK24_SPI = SegmentRam(68, 3, range(0, 68, 2))
HT16C24 = SegmentRam(72, 3, range(0, 72, 2))
HT16C24_EIGHTH = SegmentRam(136, 3, range(0, 136, 2), coms=8, first_seg=4,
                            longest=2 * (I2C_WRITE_BYTES - 2))
# Three bits of mode and six of address, then any number of nibbles
HT1621 = SegmentRam(32, 9, range(32), word=1, word_cost=4)
HT1622 = SegmentRam(64, 9, range(64), word=1, word_cost=4, coms=8)


@cache
def _cover(ram: SegmentRam, changed: frozenset[int]) -> int:
    """Try every write that holds the first changed nibble."""
    if not changed:
        return 0
    first = min(changed)
    rests = {end: _cover(ram, frozenset(nibble for nibble in changed if nibble >= end))
             for end in range(first + 1, ram.nibbles + 1)}
    return min(ram.cost(end - start) + rest for start in ram.starts if start <= first
               for end, rest in rests.items()
               if (end - start) % ram.word == 0 and end - start <= ram.longest)


def changed_cells(old: Sequence[int], new: Sequence[int]) -> frozenset[Cell]:
    """Return the bytes of an HT0610's RAM in which two frames differ."""
    return frozenset((page, column) for column, (was, now) in enumerate(zip(old, new))
                     if was != now for page in range(5) if (was ^ now) >> 8 * page & 0xff)


def _runs(cells: frozenset[Cell]) -> list[Run]:
    return [(page, start, next(end for end in itertools.count(start) if (page, end) not in cells))
            for page, start in sorted(cells) if (page, start - 1) not in cells]


class _Place(NamedTuple):
    page: int
    column: int                 # COLUMNS where it is still free to choose
    todo: frozenset[int]        # pages with runs that are still to write
    taken: frozenset[Run]       # runs that serve to enter or leave a page


def _fewest_jumps(runs: list[Run], pointer: Cell) -> int:
    """Count the runs that need both a page and a column command, in the best order.

    Any other run needs one: it is on the pointer's page, or starts in its column.
    This is A*. If it ran out of states, its answer would be too low, never too high.
    """
    starting: dict[int, list[Run]] = {}
    for run in runs:
        starting.setdefault(run[1], []).append(run)
    pages = frozenset(run[0] for run in runs)
    exits = [run for run in runs if run[2] in starting]
    paths = {(page, to[0]) for page, _, end in (*exits, (pointer[0], 0, pointer[1]))
             for to in starting.get(end, ())}
    for _ in pages:
        paths |= {(a, d) for a, b in paths for c, d in paths if b == c}

    @cache
    def estimate(page: int, todo: frozenset[int]) -> int:
        rest = todo - {page}
        return min(((0 if (page, to) in paths else 1) + estimate(to, rest) for to in rest),
                   default=0)

    def moves(at: _Place) -> Iterator[tuple[int, _Place]]:
        def enter(column: int, todo: frozenset[int],
                  taken: frozenset[Run]) -> Iterator[tuple[int, _Place]]:
            for run in starting.get(column, ()):
                if run not in taken:
                    yield 0, _Place(run[0], run[2], todo, taken | {run})

        rest = at.todo - {at.page}
        finished = all(run in at.taken for run in runs if run[0] == at.page)
        yield from enter(at.column, rest if finished else at.todo, at.taken)
        for last in exits:
            if last[0] == at.page and last not in at.taken:
                yield from enter(last[2], rest, at.taken | {last})
        for page in rest:
            yield 1, _Place(page, COLUMNS, rest, at.taken)

    order = itertools.count()
    queue = [(0, 0, next(order), 0, _Place(*pointer, pages, frozenset()))]
    seen = set()
    while True:
        bound, _, number, jumps, place = heapq.heappop(queue)
        if place.todo <= {place.page} or number > SEARCH_STATES:
            return bound
        for cost, to in moves(place):
            if (jumps + cost, to) not in seen:
                seen.add((jumps + cost, to))
                heapq.heappush(queue, (jumps + cost + estimate(to.page, to.todo),
                                       len(to.todo - {to.page}) + len(to.taken),
                                       next(order), jumps + cost, to))


@cache
def ht0610_limit(cells: frozenset[Cell], pointer: Cell) -> int:
    """Return the fewest cycles that write `cells`, from the chip's page and column."""
    def commands(cells: frozenset[Cell], pointer: Cell) -> int:
        runs = _runs(cells)
        return len(runs) + _fewest_jumps(runs, pointer)

    # Only the bytes from the pointer on can go with no command before them.
    page, column = pointer
    ahead = set(itertools.takewhile(cells.__contains__,
                                    ((page, at) for at in range(column, COLUMNS))))
    fewest = commands(cells, pointer)
    if ahead:
        fewest = min(fewest, commands(cells - ahead, (page, column + len(ahead))))
    return len(cells) + fewest


def ht0610_whole(pages: int) -> int:
    """Return the cycles of a rewrite that starts on the page where the last one ended."""
    return pages * (COLUMNS + 2) - 1
