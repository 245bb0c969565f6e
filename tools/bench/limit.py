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


@dataclass(frozen=True)
class SegmentRam:
    """A segment chip at 1/4 duty, where a data byte is two SEGs."""

    segs: int           # in RAM, rounded up to whole bytes
    overhead: int       # bytes before the data of a write
    starts: range       # the SEGs at which a write can start

    def limit(self, old: Sequence[int], new: Sequence[int]) -> int:
        """Return the fewest bus bytes that take the glass from `old` to `new`."""
        return _cover(self, frozenset(seg for seg, column in enumerate(old) if column != new[seg]))

    @property
    def whole(self) -> int:
        return self.overhead + self.segs // 2


HT9B92 = SegmentRam(36, 2, range(32))
HT9B95B = SegmentRam(44, 2, range(0, 44, 2))
HT16LK24_I2C = SegmentRam(68, 3, range(0, 68, 2))
# A neighbour may have used the bus, so a write needs a frame of one byte before it.
HT16LK24_SPI = SegmentRam(68, 3, range(0, 68, 2))


@cache
def _cover(ram: SegmentRam, changed: frozenset[int]) -> int:
    """Try every write that holds the first changed SEG."""
    if not changed:
        return 0
    first = min(changed)
    rests = {end: frozenset(seg for seg in changed if seg >= end)
             for end in range(first + 1, ram.segs + 1)}
    return min(ram.overhead + (end - start) // 2 + _cover(ram, rest)
               for start in ram.starts if start <= first
               for end, rest in rests.items() if (end - start) % 2 == 0)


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
        return min((((page, to) not in paths) + estimate(to, rest) for to in rest), default=0)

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
