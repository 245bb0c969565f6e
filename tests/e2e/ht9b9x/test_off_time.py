# SPDX-License-Identifier: GPL-2.0-only
"""VDD stays off for as long as each chip's power-on reset needs, however soon it is wanted back."""

import pytest
from segkit.board import fragment
from segkit.display import Display
from vboard.model import Model

LEAST_MS = {"bu9796": 100, "bu9792": 100, "ht9b92": 10, "ht9b95b": 10, "ht16lk24": 10,
            "ht16c21": 10, "ht1622": 20}


def board(chip):
    """The BU9792 is bound by its fallback."""
    return fragment("ht9b92" if chip == "bu9792" else chip, model=chip, vdd=5000000,
                    vlcd=1000000 if chip.startswith(("bu", "ht9b92")) else 5000000)


def gaps_ms(guest):
    events = [event for event in Model(guest).trace() if event.kind == "vdd"]
    return [(on.time_ns - off.time_ns) / 1e6 for off, on in zip(events, events[1:]) if on.data[0]]


@pytest.mark.parametrize("chip", LEAST_MS)
@pytest.mark.board(lambda chip: board(chip))
def test_a_quick_bind(guest, display, chip):
    name = display.device.rpartition("/")[2]
    guest.run(f"cd {display.driver} && echo {name} > unbind && echo {name} > bind")
    [gap] = gaps_ms(guest)
    assert gap > LEAST_MS[chip]


@pytest.mark.board(board("bu9796"))
def test_a_quick_resume(guest, display):
    guest.suspend()
    [gap] = gaps_ms(guest)
    assert gap > 100 and display.chip["on"]


@pytest.mark.board(board("bu9796").replace(
    "sim,microvolt = <1000000>;", 'sim,microvolt = <1000000>; sim,commands = "fail 1";'))
def test_probe_tries_again_after_vlcd_failed(guest):
    guest.log.allow("Failed to enable")
    [gap] = gaps_ms(guest)
    assert gap > 100 and Display(guest).chip["on"]


@pytest.mark.board(board("bu9796"))
def test_recovery_after_vlcd_failed_at_resume(guest, display):
    guest.log.allow("Failed to enable|chip lost|chip is back")
    display.part("vlcd").fail(count=2)
    guest.suspend()
    display.chip.wait_for(on=True)
    gaps = gaps_ms(guest)
    assert len(gaps) == 3 and min(gaps) > 100
