# SPDX-License-Identifier: GPL-2.0-only
"""HT0610: what crosses the bus, and what runs and is allocated."""

import random
import re
from functools import cache

import pytest
from ht0610_panel import EVERYTHING, PICTURE, Panel, let_pass, noise, pack, wired
from vboard.wait import wait_equal

pytestmark = wired()
TRACING = "/sys/kernel/tracing"


@pytest.fixture
def panel(guest):
    return Panel(guest)


def cost(panel, picture):
    panel.chip.clear()
    panel.draw(picture)
    assert panel.lit() == picture
    return panel.chip["cycles"]


@cache
def fewest_cycles(page, column, cells):
    """Try every order of the changed bytes, each a (page, column)."""
    return min((1 + (p != page) + (c != column) + fewest_cycles(p, c + 1, cells - {(p, c)})
                for p, c in cells), default=0)


def test_an_unchanged_frame_is_free(panel):
    panel.draw(PICTURE)
    assert cost(panel, PICTURE) == 0
    with panel.open() as file, file.mmap(495) as memory:
        memory.store(0, pack(PICTURE))
        file.fsync()
    panel.expect(gpio_calls=0)


def test_one_pixel(panel):
    assert cost(panel, {(50, 19)}) == 3
    assert panel.chip.cycles() == [("cmd", 0x02), ("cmd", 0xb2), ("data", 0x08)]
    assert cost(panel, {(50, 19), (51, 16)}) == 1
    assert cost(panel, {(50, 19), (51, 16), (52, 0)}) == 2


@pytest.mark.parametrize("chips", [pytest.param(n, marks=wired(chips=n)) for n in (0, 1)])
def test_a_full_frame(panel, chips):
    panel.draw(noise(1))
    assert cost(panel, EVERYTHING - noise(1)) <= 610
    assert cost(panel, noise(1)) == 609
    assert panel.chip["gpio_calls"] <= 2.1 * 609


def test_any_change_costs_the_limit(panel):
    rng = random.Random(610)
    picture = set()
    for _ in range(60):
        left = rng.choice((0, 114))
        pixels = {(left + rng.randrange(6), rng.choice((0, 9, 18, 31, 32))) for _ in range(8)}
        picture ^= pixels
        state = panel.chip.state()
        # Where the column goes after the last is not specified.
        column = state["column"] if 0 < state["column"] < 120 else None
        cells = frozenset((y // 8, x) for x, y in pixels)
        assert cost(panel, picture) == fewest_cycles(state["page"], column, cells)
    fewest_cycles.cache_clear()


@pytest.mark.stock
def test_no_work_runs_while_nothing_moves(guest, panel):
    def works():
        return re.findall("ht0610_work|fb_deferred_io_work", guest.read(f"{TRACING}/trace"))

    guest.run(f"mount -t tracefs none {TRACING}")
    switch = f"{TRACING}/events/workqueue/workqueue_execute_start/enable"
    try:
        guest.write(switch, "1")
        with panel.open() as file, file.mmap(495) as memory:
            memory.store(0, pack(PICTURE))
            wait_equal(panel.lit, PICTURE)
            panel.set("refresh_ms", 60000)
            panel.set("refresh_ms", 0)
            file.fsync()
            before = works()
            let_pass(guest, 0.3)
            assert set(before) == {"fb_deferred_io_work"}
            assert works() == before
    finally:
        guest.write(switch, "0")
        guest.run(f"echo > {TRACING}/trace; umount {TRACING}")


@pytest.mark.sanitizer
def test_a_flush_allocates_nothing(guest, panel):
    guest.write(panel.node, pack(noise(1)), fail_nth=1)
    assert not guest.agent.fault_injected
    assert panel.lit() == noise(1)


def test_the_frame_takes_16_kib(guest, panel):
    """The other buffers are bounded when the driver is compiled."""
    pages, = re.findall(r"ht0610.* pages=(\d+)", guest.read("/proc/vmallocinfo"))
    assert int(pages) * guest.kernel.page_size == 16384
