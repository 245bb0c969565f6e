# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's own logic. Nothing here is timed."""

import itertools
import random
import shutil
from dataclasses import replace

import pytest
from bench import __main__ as command
from bench import contenders, limit, memory, refresh, report, run, timing, traffic, work
from vboard import cache, host, luma


@pytest.mark.parametrize("ram, segs, expected", [
    (limit.HT9B92, [], 0),
    (limit.HT9B92, [6, 7], 3),
    (limit.HT9B92, [7, 8], 3),              # an odd start
    (limit.HT9B95B, [7, 8], 4),             # which this chip lacks
    (limit.HT9B92, [32], 3),                # from 1F
    (limit.HT9B92, [35], 5),                # from 1E: from 1F it would wrap
    (limit.HT9B92, [0, 4], 5),              # a gap of one byte is bridged
    (limit.HT9B92, [0, 9], 6),              # one of three is not
    (limit.HT9B92, range(36), 20),
    (limit.HT9B95B, range(43), 24),
    (limit.HT16LK24_I2C, [66], 4),
    (limit.HT16LK24_I2C, [0, 6], 7),
    (limit.HT16LK24_SPI, [0, 10], 8),
    (limit.HT16LK24_I2C, range(67), 37),
    (limit.HT16C24, [69, 70], 5),
    (limit.HT1621, [31], 13),               # one nibble, not a pair
    (limit.HT1621, [5, 6], 17),
    (limit.HT1621, [0, 3], 25),             # a gap of two nibbles is bridged
    (limit.HT1621, [0, 4], 26),             # one of three is not
    (limit.HT1621, range(32), 137),
])
def test_segment_limit(ram, segs, expected):
    assert ram.limit([0] * 72, [1 if seg in segs else 0 for seg in range(72)]) == expected


@pytest.mark.parametrize("ram, columns, expected", [
    (limit.HT1622, {31: 0x80}, 13),
    (limit.HT1622, {0: 0x18}, 17),
    (limit.HT1622, {0: 0x10, 1: 0x08}, 17),
    (limit.HT1622, {0: 0x08, 1: 0x10}, 25),
    (limit.HT16C24_EIGHTH, {71: 0xff}, 4),
    (limit.HT16C24_EIGHTH, {4: 0x10, 5: 0x08}, 5),
    (limit.HT16C24_EIGHTH, dict.fromkeys(range(4, 62), 1), 61),     # the longest write
    (limit.HT16C24_EIGHTH, dict.fromkeys(range(4, 63), 1), 65),
])
def test_segment_limit_with_eight_commons(ram, columns, expected):
    assert ram.limit([0] * 72, [columns.get(seg, 0) for seg in range(72)]) == expected


@pytest.mark.parametrize("cells, pointer, expected", [
    ([], (0, 0), 0),
    ([(2, 7)], (2, 7), 1),
    ([(2, 7)], (2, 0), 2),
    ([(2, 7)], (0, 7), 2),
    ([(2, 7)], (0, 0), 3),
    ([(0, 9), (1, 8), (2, 7)], (2, 7), 5),          # a stair needs only page commands
    ([(0, 7), (1, 7), (2, 7)], (2, 7), 7),          # a column needs both
    ([(0, 3), (0, 4), (0, 5)], (0, 4), 4),
    (itertools.product(range(5), range(120)), (4, 120), 609),
    (itertools.product(range(4), range(120)), (3, 120), 487),
])
def test_ht0610_limit(cells, pointer, expected):
    assert limit.ht0610_limit(frozenset(cells), pointer) == expected


def test_whole_ram():
    assert [ram.whole for ram in (limit.HT9B92, limit.HT9B95B, limit.HT16LK24_I2C)] == [20, 24, 37]
    assert [ram.whole for ram in (limit.HT16C24, limit.HT16C24_EIGHTH)] == [39, 74]
    assert [ram.whole for ram in (limit.HT1621, limit.HT1622)] == [137, 265]
    assert limit.ht0610_whole(4) == 487


def fewest_cycles(cells, pointer, pages, columns):
    """Try every sequence of data, page and column cycles, the shortest first."""
    states = seen = {(cells, *pointer)}
    for cycles in itertools.count():
        if any(not left for left, _, _ in states):
            return cycles
        states = {state for left, page, column in states for state in (
            (left - {(page, column)}, page, min(column + 1, columns)),
            *((left, to, column) for to in range(pages)),
            *((left, page, to) for to in range(columns)))} - seen
        seen = seen | states


def test_ht0610_limit_equals_an_exhaustive_search():
    dice = random.Random(1)
    for _ in range(120):
        pages, columns = dice.randint(2, 4), dice.randint(3, 6)
        grid = list(itertools.product(range(pages), range(columns)))
        cells, pointer = frozenset(dice.sample(grid, dice.randint(3, 6))), dice.choice(grid)
        assert (limit.ht0610_limit(cells, pointer)
                == fewest_cycles(cells, pointer, pages, columns)), (cells, pointer)


def test_changed_cells():
    assert limit.changed_cells([0, 0x100, 5], [0x80, 0x100, 1 << 32 | 0x105]) == {
        (0, 0), (1, 2), (4, 2)}


def test_updates_begin_at_a_write_or_after_a_silence():
    history = ("0 1 0 0=0 1=7 2=0\n"
               "110 1 0 0=1\n120 1 0 2=100\n"
               "210 1 0 1=0\n"
               "500000000 1 0 0=0 1=1\n")
    assert list(traffic.split_history(history, [100, 150, 200], (3, 9))) == [
        ((0, 7, 0), (1, 7, 0x100), (3, 9)),
        ((1, 7, 0x100), (1, 0, 0x100), (1, 3)),
        ((1, 0, 0x100), (0, 1, 0x100), (0, 2)),
    ]


def test_luma_is_counted_after_its_first_step():
    steps = [luma.Step(["1" * 41], {(0, 0)}), luma.Step(["1" * 41], {(0, 0), (6, 3), (7, 1)}),
             luma.Step(["1" * 12, "1" * 41], {(0, 0), (6, 3), (7, 1)})]
    assert traffic.luma_total("clock", steps) == traffic.Traffic(
        contenders.LUMA, "clock", updates=2, bytes=94, transfers=3, limit=17)


def test_a_frame_as_glass():
    frame = bytearray(work.FRAME_BYTES)
    frame[0], frame[-1] = 0x02, 0x80
    assert work.columns(frame) == (0, 1, *[0] * 117, 1 << 31)


def test_memory_that_is_kept():
    assert memory.kept("""
kfree: call_site=f+0x1/0x2 ptr=ffff01
kmalloc: call_site=f+0x1/0x2 [m] ptr=ffff01 bytes_req=100 bytes_alloc=128 gfp_flags=GFP_KERNEL
kmem_cache_alloc: call_site=f+0x1/0x2 ptr=ffff02 bytes_req=64 bytes_alloc=64 gfp_flags=GFP_KERNEL
kmem_cache_free: call_site=f+0x1/0x2 ptr=ffff02 name=filp
mm_page_alloc: page=fffc01 pfn=0x41 order=1 migratetype=0 gfp_flags=GFP_KERNEL|__GFP_ZERO
mm_page_alloc: page=fffc02 pfn=0x44 order=0 migratetype=0 gfp_flags=GFP_KERNEL|__GFP_COMP
mm_page_alloc: page=fffc03 pfn=0x45 order=0 migratetype=0 gfp_flags=GFP_KERNEL
mm_page_free: page=fffc03 pfn=0x45 order=0
""") == 128 + 8192


def test_vmalloc_of_a_module():
    assert memory.vmalloced("""
0xffff1-0xffff2   20480 ht0610_fb_register+0x1/0x2 [ht0610] pages=4 vmalloc N0=4
0xffff3-0xffff4   12288 sim_trace_init+0x1/0x2 [holtek_lcd_sim] pages=2 vmalloc N0=2
0xffff5-0xffff6   20480 copy_process+0x1/0x2 pages=4 vmalloc N0=4
""", ["ht0610"]) == 16384


def test_i2c_time():
    assert report.i2c_ms(11, 1, 100) == 1.01


def test_only_the_exact_limit_passes():
    totals = [traffic.Traffic(contenders.HT9B92, "over", bytes=1001, limit=1000),
              traffic.Traffic(contenders.HT9B92, "exact", bytes=3, limit=3),
              traffic.Traffic(contenders.HT0610, "under", bytes=2, limit=3),
              traffic.Traffic(contenders.HT16K33, "mainline", bytes=11),
              traffic.Traffic(contenders.LUMA, "library", bytes=41, limit=17)]
    assert report.off_the_limit(totals) == ["ht9b92, over: 1001 for 1000", "ht0610, under: 2 for 3"]


@pytest.fixture
def figures():
    """A run in which the segment drivers meet each target exactly."""
    made = run.Figures("6.12.0")
    for contender in contenders.TIMED:
        for name, ours_ns in ("clock", 6000), ("noise", 8000), ("same again", 5000):
            made.totals.append(traffic.Traffic(contender, name, 10, 31, 10, 31))
            made.writes[contender, name] = timing.Timing(
                ours_ns if contender.ours else 10000, 0, 1000, 3, 1, 1)
        made.device_bytes[contender] = (40 if contender.panel else 16) * 1024
        made.module_bytes.update(dict.fromkeys(contender.modules, 1024))
    made.refreshes = dict.fromkeys(contenders.REFRESHED, refresh.Refresh(600, 1234567))
    made.totals.append(traffic.Traffic(contenders.LUMA, "clock", 10, 410, 10, 31))
    made.stores[contenders.HT0610, ""] = made.writes[contenders.HT0610, "clock"]
    return made


def slow_down(figures, contender, name, **times):
    figures.writes[contender, name] = replace(figures.writes[contender, name], **times)


def missed(figures):
    return [target.misses for target in report.targets(figures) if target.misses]


def test_the_refresh_has_a_row_of_its_own(figures):
    figures.refreshes[contenders.HT9B95] = refresh.Refresh(33, 19700)
    rows = [line.split() for line in report.summary(figures).splitlines()]

    assert rows[rows.index(["a", "refresh", "33.0", "19.7"]) - 1][:3] == ["ht9b95", "3.1", "6.0"]


def test_a_figure_at_its_target_meets_it(figures):
    assert missed(figures) == []
    for words in ("at most 0.8 of ``ht16k33``", "at most 0.5 of", "at most 16 KiB", "1.00"):
        assert any(line.startswith("* Met: ") and words in line
                   for line in report.text(figures).splitlines()), words


@pytest.mark.parametrize("contender, name, cpu_ns, expected", [
    (contenders.HT9B92, "clock", 8010, "ht9b92, clock: 0.801"),
    (contenders.HT16LK24, "noise", 10600, "ht16lk24-i2c, noise: 1.060"),
    (contenders.HT9B95, "same again", 5010, "ht9b95, same again: 0.501"),
])
def test_one_slow_row_misses_its_target(figures, contender, name, cpu_ns, expected):
    slow_down(figures, contender, name, cpu_ns=cpu_ns)

    assert missed(figures) == [[expected]]
    assert expected in report.text(figures)
    assert report.text(figures).count("**Missed** in 1 of ") == 1


@pytest.mark.parametrize("contender", [contenders.HT0610, contenders.HT1621, contenders.HT1622])
def test_strobes_count_against_one_target_only(figures, contender):
    slow_down(figures, contender, "clock", cpu_ns=16000, strobing_ns=7000)

    assert missed(figures) == [[f"{contender.name}, clock: 1.600"]]


def test_clocks_have_a_table_of_their_own(figures):
    in_bytes, _, rest = report.text(figures).partition("on three wires")
    rows = [" ".join(line.split()) for line in rest.partition("Traffic of")[0].splitlines()]

    assert "ht162" not in in_bytes and "luma" not in in_bytes
    assert [row for row in rows if row.startswith("clock")] == [
        "clock ht1621 10 31 10 0.2 1.00", "clock ht1622 10 31 10 0.2 1.00",
        "clock luma.lcd 10 410 10 2.7 13.23", "clock whole RAM 10 1370 10 9.1 44.19"]


def test_the_floor_is_the_cpu_time_and_620_ns_a_cycle(figures):
    for contender, cpu_ns in (contenders.HT0610, 136000), (contenders.HT0610_PLAIN, 204000):
        slow_down(figures, contender, "clock", cpu_ns=cpu_ns, strobing_ns=cpu_ns - 6000, calls=230)
        figures.cycles[contender, "clock"] = 100
    rows = [" ".join(line.split()) for line in report.text(figures).splitlines()]

    assert "clock ht0610 100.0 230.0 136.0 68.0 2.00" in rows
    assert "clock ht0610-plain 100.0 230.0 204.0 68.0 3.00" in rows


def test_one_byte_too_many_misses_the_memory_target(figures):
    figures.device_bytes[contenders.HT9B95] += 1

    assert missed(figures) == [["ht9b95: 16385 bytes"]]


def test_the_summary_has_a_row_for_each_driver(figures):
    slow_down(figures, contenders.HT0610, "clock", cpu_ns=16000, strobing_ns=10000)
    rows = [" ".join(line.split()) for line in report.summary(figures).splitlines()]

    assert "ht9b92 3.1 6.0 73.5 0.60-0.80 0.50 16.0 3.0" in rows
    assert "ht16k33 3.1 10.0 73.5 1.00 1.00 16.0 2.0" in rows
    assert "ht0610 3.1 6.0 73.5 0.60-0.80 0.50 40.0 1.0" in rows
    assert "with strobes 16.0 0.80-1.60 0.50" in rows
    assert "luma.lcd 41.0" in rows


@pytest.fixture
def bench(figures, tmp_path, monkeypatch):
    """Run the command on `figures`, in a copy of the manual."""
    shutil.copytree(cache.ROOT / "Documentation", tmp_path / "Documentation")
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    monkeypatch.setattr(run, "run", lambda: figures)

    def call(*arguments):
        monkeypatch.setattr("sys.argv", ["bench", *arguments])
        return command.main()

    return call


def test_the_manual_gets_only_a_summary_that_fits_a_screen(bench, figures, tmp_path, capsys):
    for contender, name in figures.writes:
        if contender.ours:
            slow_down(figures, contender, name, cpu_ns=1234567,
                      strobing_ns=1000 if contender.bus == "gpio" else 0)
    page = tmp_path / "Documentation/figures.rst"
    before = page.read_text()
    bench()
    assert page.read_text() == before

    bench("--manual")
    method, _, results = page.read_text().partition(command.MARK)
    assert method == before.partition(command.MARK)[0]
    assert results == report.summary(figures)
    assert "Met" not in results and "Missed" not in results
    assert len(results.splitlines()) <= 37 and max(map(len, results.splitlines())) <= 100
    assert report.text(figures) in capsys.readouterr().out
    assert "Traffic of four digits" in (tmp_path / "build/bench.rst").read_text()


def test_only_traffic_fails_the_run(bench, figures, capsys):
    slow_down(figures, contenders.HT9B92, "same again", cpu_ns=20000)
    figures.device_bytes[contenders.HT9B92] *= 2
    assert bench() == 0
    assert capsys.readouterr().out.count("**Missed**") == 3

    figures.totals[0].bytes += 1
    with pytest.raises(host.SetupError, match="ht9b92, clock: 32 for 31"):
        bench()
