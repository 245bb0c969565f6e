# SPDX-License-Identifier: GPL-2.0-only
"""What one periodic refresh of a healthy chip costs."""

import json
import posixpath
from typing import NamedTuple

from vboard import host
from vboard.guest import Guest

from .contenders import RARE_REFRESH_MS, Contender
from .script import Script
from .timing import ACTIVITY, TAKES, Activity
from .traffic import MODEL

# A refresh does the same at any period, and the shortest is soonest over.
PERIOD_MS = 100
# More than a tick
MARGIN_MS = 6


class Refresh(NamedTuple):
    traffic: int
    cpu_ns: int


def _attribute(contender: Contender, display: str) -> str:
    if contender.panel:
        return f"/sys/class/graphics/{posixpath.basename(display)}/device/refresh_ms"
    return display.replace("line0/message", "refresh_ms")


def _traffic(guest: Guest, contender: Contender, attribute: str) -> int:
    script = Script()
    script.write(f"{MODEL}/control", b"clear")
    script.write(attribute, b"%d" % PERIOD_MS)
    script.sleep(3 * PERIOD_MS // 2)
    script.write(attribute, b"%d" % RARE_REFRESH_MS)
    state = script.read(f"{MODEL}/state")
    script.run(guest)
    return int(json.loads(state.text)["cycles" if contender.bus == "gpio" else "bytes"])


def _cpu_ns(guest: Guest, contender: Contender, attribute: str) -> int:
    script = Script()
    takes = []
    for _ in range(TAKES):
        script.write(attribute, b"%d" % PERIOD_MS)
        script.sleep(PERIOD_MS - 2 * MARGIN_MS)
        script.read(ACTIVITY)
        takes.append((script.spin(3 * MARGIN_MS), script.read(ACTIVITY)))
        script.write(attribute, b"%d" % RARE_REFRESH_MS)
    script.run(guest)

    for gap, report in takes:
        bus = Activity.of(report)
        if not gap.start_ns < bus.first_ns <= bus.last_ns < gap.end_ns:
            raise host.SetupError(f"the refresh of {contender.name} was not in one piece")
    return min(gap.end_ns - gap.start_ns for gap, _ in takes)


def measure(guest: Guest, contender: Contender) -> Refresh:
    with contender.plugged(guest, "model") as (display,):
        traffic = _traffic(guest, contender, _attribute(contender, display))
    with contender.plugged(guest, 1) as (display,):
        return Refresh(traffic, _cpu_ns(guest, contender, _attribute(contender, display)))
