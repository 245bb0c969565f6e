# SPDX-License-Identifier: GPL-2.0-only
"""The figures as reST tables and a chart, and whether they meet their targets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from . import chart, limit, work
from .contenders import HT16K33, HT0610, HT1621, HT9B92, LUMA, MANY, SSD1307FB, TIMED, Contender
from .run import Figures
from .timing import Timing
from .traffic import Traffic

# The datasheets' least times: 8 bits at 4 MHz and a gap of 2 us; a cycle of 620 ns
BYTE_MS = {"spi": 0.004, "gpio": 0.00062}
WR_KHZ = 150            # the fastest clock of an HT162x at 3 V
# The targets of the segment drivers: shares of ht16k33's CPU time, and the memory of a display
WRITE_SHARE = 0.8
REPEAT_SHARE = 0.5
DISPLAY_KIB = 16
REPEAT = "same again"
Row = Sequence[str]
Cost = Callable[[Timing], float]


class Target(NamedTuple):
    claim: str
    rows: int
    misses: list[str]


def i2c_ms(count: float, transfers: float, khz: int) -> float:
    """A byte takes nine clocks; START and STOP take about one each."""
    return (9 * count + 2 * transfers) / khz


def table(title: str, head: Row, rows: Iterable[Row], names: int = 1) -> str:
    """Return a section with a table whose columns, after the first `names`, are numbers."""
    lines = [head, *rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    rule = "  ".join("=" * width for width in widths)
    first, *rest = ("  ".join(cell.ljust(width) if number < names else cell.rjust(width)
                              for number, (cell, width) in enumerate(zip(line, widths))).rstrip()
                    for line in lines)
    return "\n".join([title, "-" * len(title), "", rule, first, rule, *rest, rule, ""])


def _total(figures: Figures, contender: Contender, name: str) -> Traffic:
    return next(total for total in figures.totals
                if (total.contender, total.work) == (contender, name))


def _whole(total: Traffic) -> int:
    """Return what rewriting the whole RAM for each update would take."""
    ram = total.contender.ram
    return total.updates * (ram.whole if ram else limit.ht0610_whole(work.HEIGHT // 8))


def _ratio(part: float, whole: float) -> str:
    if not whole:
        return "inf" if part else "1.00"
    return f"{part / whole:.{3 if part < whole / 10 else 2}f}"


def _bus_times(contender: Contender, count: int, transfers: int) -> list[str]:
    if contender.three_wire:
        return [f"{count / WR_KHZ:.1f}"]
    if contender.bus == "i2c":
        return [f"{i2c_ms(count, transfers, khz):.1f}" for khz in (100, 400)] + [""]
    return ["", "", f"{count * BYTE_MS[contender.bus]:.1f}"]


def _traffic(figures: Figures, title: str, baseline: Contender) -> str:
    def rows(ours: Traffic) -> Iterator[Row]:
        for total in figures.totals:
            contender = total.contender
            if (total.work, contender.panel, contender.three_wire) == (
                    ours.work, baseline.panel, baseline.three_wire):
                yield [ours.work, contender.name, str(total.updates), str(total.bytes),
                       str(total.transfers),
                       *_bus_times(contender, total.bytes, total.transfers),
                       _ratio(total.bytes, total.limit) if contender.ours or contender.ram else ""]
        whole = _whole(ours)
        yield [ours.work, "whole RAM", str(ours.updates), str(whole),
               "" if baseline.panel else str(ours.updates),
               *_bus_times(baseline, whole, ours.updates), _ratio(whole, ours.limit)]

    counts = (["Clocks", "Frames", f"ms, {WR_KHZ} kHz"] if baseline.three_wire else
              ["Bytes", "Transfers", "ms, 100 kHz", "ms, 400 kHz", "ms, own bus"])
    head = ["Work", "Driver", "Updates", *counts, "To limit"]
    return table(title, head, (row for total in figures.totals if total.contender == baseline
                               for row in rows(total)), 2)


def _rival(contender: Contender) -> Contender:
    return SSD1307FB if contender.panel else HT16K33


def _own_ns(timing: Timing) -> float:
    return timing.cpu_ns - timing.strobing_ns


def _all_ns(timing: Timing) -> float:
    return timing.cpu_ns


def _to_glass_us(timing: Timing) -> float:
    return timing.delay_ns / 1000 + 1000 * i2c_ms(timing.bytes, timing.transfers, 400)


def _writes(figures: Figures, title: str, rival: Contender) -> str:
    measures: dict[str, Cost] = {"CPU, µs": lambda timing: _own_ns(timing) / 1000,
                                 "With strobes, µs": lambda timing: timing.cpu_ns / 1000,
                                 "To glass, µs": _to_glass_us}

    def row(contender: Contender, name: str) -> Row:
        cells = [name, contender.name]
        for measure in measures.values():
            value, reference = (measure(figures.writes[who, name]) for who in (contender, rival))
            cells += [f"{value:.1f}", _ratio(value, reference)] if value else ["", ""]
        return cells

    head = ["Work", "Driver", *(cell for name in measures for cell in (name, "Ratio"))]
    return table(title, head, (row(contender, name) for who, name in figures.writes if who == rival
                               for contender in TIMED if _rival(contender) == rival), 2)


def _floors(figures: Figures) -> str:
    def row(contender: Contender, name: str) -> Row:
        timing, cycles = figures.writes[contender, name], figures.cycles[contender, name]
        floor_ns = _own_ns(timing) + cycles * BYTE_MS["gpio"] * 1e6
        return [name, contender.name, f"{cycles:.1f}", f"{timing.calls:.1f}",
                f"{timing.cpu_ns / 1000:.1f}", f"{floor_ns / 1000:.1f}",
                _ratio(timing.cpu_ns, floor_ns)]

    head = ["Work", "Driver", "Cycles", "GPIO calls", "With strobes, µs", "Floor, µs", "To floor"]
    return table("Time on the parallel bus", head, (row(*key) for key in figures.cycles), 2)


def _stores(figures: Figures) -> str:
    ours = _to_glass_us(figures.stores[HT0610, ""])
    return table("Time from a store in a mapping", ["Driver", "To glass, ms", "ht0610 to it"], (
        [f"{contender.name} {parameter}".strip(), f"{_to_glass_us(timing) / 1000:.1f}",
         _ratio(ours, _to_glass_us(timing))]
        for (contender, parameter), timing in figures.stores.items()))


def _sizes(figures: Figures, contender: Contender) -> tuple[int, int]:
    """Return the bytes of the modules, and of one device."""
    return (sum(figures.module_bytes[name] for name in contender.modules),
            figures.device_bytes[contender])


def _size(figures: Figures) -> str:
    def row(contender: Contender) -> Row:
        cells = [contender.name]
        for value, reference in zip(_sizes(figures, contender), _sizes(figures, _rival(contender))):
            cells += [f"{value / 1024:.1f}", _ratio(value, reference)]
        if contender not in figures.growth:
            return [*cells, "", ""]
        alone, among = figures.growth[contender]
        return [*cells, _ratio(MANY * among.cpu_ns, alone.cpu_ns),
                _ratio(MANY * among.calls, alone.calls)]

    head = ["Driver", "Modules, KiB", "Ratio", "A device, KiB", "Ratio",
            f"CPU, {MANY} to 1", f"Bus calls, {MANY} to 1"]
    return table("Size and growth", head, map(row, TIMED))


def off_the_limit(totals: Iterable[Traffic]) -> list[str]:
    """Name our rows that are not exactly at the limit. One below it would disprove the limit."""
    return [f"{total.contender.name}, {total.work}: {total.bytes} for {total.limit}"
            for total in totals if total.contender.ours and total.bytes != total.limit]


def _shares(figures: Figures, contender: Contender, cost: Cost) -> dict[str, float]:
    """Return the cost of each kind of work, over that of mainline's driver."""
    return {name: cost(timing) / cost(figures.writes[_rival(contender), name])
            for (who, name), timing in figures.writes.items() if who == contender}


def targets(figures: Figures) -> list[Target]:
    def time(claim: str, drivers: Iterable[Contender], most: float, cost: Cost = _own_ns,
             only: str | None = None) -> Target:
        rows = {f"{driver.name}, {name}": share for driver in drivers
                for name, share in _shares(figures, driver, cost).items() if only in (None, name)}
        return Target(claim, len(rows),
                      [f"{row}: {share:.3f}" for row, share in rows.items() if share > most])

    segment = [contender for contender in TIMED if contender.ours and not contender.panel]
    return [
        Target("our traffic is 1.00 of the limit",
               len([total for total in figures.totals if total.contender.ours]),
               off_the_limit(figures.totals)),
        time(f"digits on I2C take at most {WRITE_SHARE} of ``ht16k33``'s CPU time",
             [driver for driver in segment if not driver.three_wire], WRITE_SHARE),
        time(f"the same text again takes at most {REPEAT_SHARE} of ``ht16k33``'s CPU time",
             segment, REPEAT_SHARE, only=REPEAT),
        Target(f"a segment display takes at most {DISPLAY_KIB} KiB", len(segment),
               [f"{driver.name}: {figures.device_bytes[driver]} bytes" for driver in segment
                if figures.device_bytes[driver] > DISPLAY_KIB * 1024]),
        time("``ht0610`` takes no more CPU time than ``ssd1307fb``", [HT0610], 1),
        time("with strobes, ``ht162x`` and ``ht0610`` take no more than mainline's",
             [*(driver for driver in segment if driver.three_wire), HT0610], 1, _all_ns),
    ]


def _verdict(target: Target) -> str:
    if not target.misses:
        return f"* Met: {target.claim}."
    return f"* **Missed** in {len(target.misses)} of {target.rows} rows: {target.claim}."


def _verdicts(figures: Figures) -> str:
    lines = ["Targets", "-------", ""]
    for target in targets(figures):
        lines += [_verdict(target), ""]
        if target.misses:
            lines += [*(f"  * {miss}" for miss in target.misses), ""]
    return "\n".join(lines)


def _overview(figures: Figures) -> str:
    def ratios(contender: Contender, cost: Cost) -> list[str]:
        shares = _shares(figures, contender, cost)
        repeat = shares.pop(REPEAT)
        least, most = (f"{pick(shares.values()):.2f}" for pick in (min, max))
        return [least if least == most else f"{least}-{most}", f"{repeat:.2f}"]

    def traffic(contender: Contender) -> Row:
        total = _total(figures, contender, "clock")
        return [contender.name, f"{total.bytes / total.updates:.1f}"]

    def rows(contender: Contender) -> Iterator[Row]:
        clock = figures.writes[contender, "clock"]
        modules, device = _sizes(figures, contender)
        yield [*traffic(contender), f"{_own_ns(clock) / 1000:.1f}",
               f"{_to_glass_us(clock):.1f}", *ratios(contender, _own_ns),
               f"{device / 1024:.1f}", f"{modules / 1024:.1f}"]
        if clock.strobing_ns:
            yield ["with strobes", "", f"{clock.cpu_ns / 1000:.1f}", "",
                   *ratios(contender, _all_ns), "", ""]
        if refresh := figures.refreshes.get(contender):
            yield ["a refresh", f"{refresh.traffic:.1f}", f"{refresh.cpu_ns / 1000:.1f}", *[""] * 5]
        if contender == HT1621:
            yield [*traffic(LUMA), *[""] * 6]

    head = ["Driver", "Traffic", "CPU, µs", "To glass, µs", "CPU ratio", "Same again",
            "A device, KiB", "Modules, KiB"]
    return table("Summary", head, (row for contender in TIMED for row in rows(contender)))


def summary(figures: Figures) -> str:
    """Return what the manual keeps: one screen of figures, and no verdict on them."""
    return "\n".join([
        _overview(figures),
        f"The kernel is Linux {figures.kernel}. Traffic is in bytes, or on GPIOs in cycles.",
        "It and the times are for one update of the clock. *CPU ratio* is the range over the timed",
        "work that changes the glass, and *same again* is the ratio for a write that does not.",
        ""])


def text(figures: Figures) -> str:
    """Return every figure. The summary is last, so that it stays on the terminal."""
    return "\n".join([
        _traffic(figures, "Traffic of four digits", HT9B92),
        _traffic(figures, "Traffic of four digits on three wires", HT1621),
        _traffic(figures, f"Traffic of {work.WIDTH} x {work.HEIGHT} pixels", HT0610),
        _writes(figures, "Time for a write() of digits", HT16K33),
        _writes(figures, "Time for a write() of pixels", SSD1307FB),
        _floors(figures), _stores(figures), _size(figures), _verdicts(figures), summary(figures)])


def picture(figures: Figures) -> str:
    def panel(title: str, ours: Contender, rival: Contender, origin: str) -> chart.Panel:
        rows = {}
        for total in figures.totals:
            if total.contender == rival and total.updates:
                mine = _total(figures, ours, total.work)
                rows[total.work] = [mine.bytes / mine.updates, total.bytes / total.updates,
                                    _whole(mine) / mine.updates]
        return chart.Panel(title, [ours.name, f"{rival.name} ({origin})",
                                   f"the whole RAM of the {ours.name.upper()}"], rows)

    return chart.svg([
        panel("Four digits: I2C bytes an update", HT9B92, HT16K33, "mainline"),
        panel("Four digits: cycles of WR", HT1621, LUMA, "Python"),
        panel(f"{work.WIDTH} x {work.HEIGHT} pixels: bytes or cycles", HT0610, SSD1307FB,
              "mainline")])
