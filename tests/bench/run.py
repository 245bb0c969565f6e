# SPDX-License-Identifier: GPL-2.0-only
"""The guests, and every measurement."""

from dataclasses import dataclass, field

from vboard import host, kernels, modules
from vboard.guest import Guest
from vboard.machine import Machine

from . import contenders, mainline, memory, refresh, script, timing, traffic
from .contenders import MANY, SSD1307FB, Contender
from .timing import Timing

# An instruction takes a nanosecond, and time without one is skipped.
COUNTED_TIME = ("-smp", "1", "-icount", "shift=0,sleep=off")
# The usual map:9 would put the console on the tenth display. This is fb31.
NO_CONSOLE = "fbcon=map:O"
FAST_REFRESH = "refreshrate=60"


@dataclass
class Figures:
    kernel: str
    totals: list[traffic.Traffic] = field(default_factory=list)
    writes: dict[tuple[Contender, str], Timing] = field(default_factory=dict)
    cycles: dict[tuple[Contender, str], float] = field(default_factory=dict)  # of those, on GPIOs
    stores: dict[tuple[Contender, str], Timing] = field(default_factory=dict)  # by module parameter
    growth: dict[Contender, tuple[Timing, Timing]] = field(default_factory=dict)  # 1 and MANY
    refreshes: dict[Contender, refresh.Refresh] = field(default_factory=dict)
    module_bytes: dict[str, int] = field(default_factory=dict)
    device_bytes: dict[Contender, int] = field(default_factory=dict)


def _time(guest: Guest, contender: Contender, figures: Figures) -> None:
    jobs = timing.timed_work(contender)
    with contender.plugged(guest, 1) as displays:
        for job in jobs:
            figures.writes[contender, job.name] = timing.writes(guest, contender, displays, job)
        alone = timing.writes(guest, contender, displays, jobs[0], timing.ROUNDS)
        if contender.panel and not contender.card:
            figures.stores[contender, ""] = timing.stores(guest, contender, displays[0])
    if contender.bus == "gpio" and contender.panel:
        with contender.plugged(guest, "model") as (display,):
            for job in jobs:
                figures.cycles[contender, job.name] = timing.cycles(guest, display, job)
    # A second one fails to probe, since its backlight would have the same name.
    if contender == SSD1307FB:
        return
    with contender.plugged(guest, MANY) as displays:
        if len(displays) != MANY:
            raise host.SetupError(f"{contender.name} made {len(displays)} displays of {MANY}")
        among = timing.writes(guest, contender, displays, jobs[0], timing.ROUNDS)
    figures.growth[contender] = alone, among


def _time_fast_refresh(guest: Guest, figures: Figures) -> None:
    guest.rmmod(SSD1307FB.name)
    guest.modprobe(SSD1307FB.name, FAST_REFRESH)
    with SSD1307FB.plugged(guest, 1) as (display,):
        figures.stores[SSD1307FB, FAST_REFRESH] = timing.stores(guest, SSD1307FB, display)


def _measure(guest: Guest, figures: Figures) -> None:
    script.install(guest)
    for contender in contenders.TIMED:
        host.progress(f"timing {contender.name}")
        _time(guest, contender, figures)
    _time_fast_refresh(guest, figures)

    for contender in contenders.ALL:
        host.progress(f"counting the traffic of {contender.name}")
        figures.totals += traffic.measure(guest, contender)

    host.progress("timing the refresh")
    for contender in contenders.REFRESHED:
        figures.refreshes[contender] = refresh.measure(guest, contender)

    host.progress("counting memory")
    memory.prepare(guest)
    for contender in contenders.TIMED:
        with contender.plugged(guest, 1):
            figures.device_bytes[contender] = memory.of_device(guest, contender)

    if complaints := guest.records.unclaimed() + guest.taints():
        raise host.SetupError("the guest complains:\n" + "\n".join(complaints))


def run() -> Figures:
    kernel = kernels.get("6.12")
    folders = modules.build(kernel, "drivers"), mainline.build(kernel)
    figures = Figures(kernel.release)
    figures.module_bytes = {path.stem: memory.module_size(path)
                            for folder in folders for path in folder.glob("*.ko")}
    boards = {name: board for each in contenders.ALL for name, board in each.boards().items()}
    host.progress(f"booting Linux {kernel.release}")
    with Machine(kernel, boards, drivers=folders[0], extra=folders[1:],
                 command_line=NO_CONSOLE, qemu_options=COUNTED_TIME) as guest:
        _measure(guest, figures)
    host.progress("counting the traffic of luma.lcd")
    # It never waits, so on a CPU as fast as the counted one its clock would be too fast.
    with Machine(kernel, drivers=folders[0]) as guest:
        figures.totals += traffic.of_luma(guest)
    return figures
