# SPDX-License-Identifier: GPL-2.0-only
"""Adapters with limits that they do not declare, as those on USB have."""

import random
from contextlib import contextmanager

import cp2112
import pytest
from ht16lk24_kit import Keypad, case, matrix
from segkit.board import fragment, on
from segkit.display import Display, labels, refusal
from vboard import cache, host
from vboard.model import Model
from vboard.wait import wait_equal

EIGHTH = "holtek,duty = <8>;"
KEY_5 = 6
NO_KEYS = "this bus cannot read the chip, so it can have no keys"
NO_READ = "Multi-message I2C transactions not supported"


def limit(length):
    return f"sim,hidden-max-write-len = <{length}>;"


def check_every_pixel(display):
    """Change all of RAM, twice; then heal a brown-out, which takes a refresh."""
    count, coms = int(display["num_segs"]), int(display["num_coms"])
    first = 4 if display.chip["chip"].startswith("ht16") and coms == 8 else 0
    columns = [random.Random(seg).randrange(1 << coms) for seg in range(first, count)]
    for flip in (0, (1 << coms) - 1):
        image = [0] * first + [column ^ flip for column in columns]
        display["pixels"] = bytes(image).hex(" ")
        assert display.chip["glass"][:count] == image
    display.chip.control("upset ram")
    display["refresh_ms"] = 100
    wait_equal(lambda: display.chip["glass"][:count], image)


@pytest.mark.parametrize("segs, longest", [
    case(f"{chip}-{most}", fragment(chip, props=props, sim=limit(most)), segs, longest)
    for chip, props, most, segs, longest in [
        ("ht16lk24", EIGHTH, 61, 67, 60), ("ht16lk24", EIGHTH, 3, 67, 3),
        ("ht9b95b", "", 32, 39, 21), ("ht9b95b", "", 4, 39, 4), ("ht9b92", "", 4, 36, 4)]])
def test_writes_shrink_to_a_hidden_limit(display, segs, longest):
    # All in one try; the HT9B92's driver resets twice in each.
    assert display.chip["resets"] == (2 if display.chip["chip"] == "ht9b92" else 1)
    assert max(map(len, display.chip.writes())) == longest
    assert int(display["num_segs"]) == segs
    display.chip.clear()
    check_every_pixel(display)
    assert display.chip["refused"] == 0


def longest_message(display):
    return max(len(event.data) for event in display.chip.trace())


@pytest.mark.parametrize("chip", ["ht16lk24", "ht16c24"])
@pytest.mark.board(lambda chip: fragment(chip, props=EIGHTH, sim="sim,split-len = <60>;"))
def test_no_message_is_long_enough_for_an_ft260_to_split(display, chip):
    display["lamp_test"] = 1
    display["lamp_test"] = 0
    check_every_pixel(display)
    assert longest_message(display) == 60


@on("ht9b95b", name="i2c-ch341-usb")
def test_a_ch341_gets_no_message_over_26_bytes(display):
    check_every_pixel(display)
    assert display.chip["reads"] and longest_message(display) == 26


@on("ht9b92", sim=limit(3))
def test_writes_never_shrink_out_of_a_pixels_reach(guest):
    refusal(guest, "cannot set the chip up")


@pytest.mark.parametrize("chip", ["ht16lk24", "ht9b95b"])
@pytest.mark.board(lambda chip: fragment(chip, sim="sim,no-reads;"))
def test_a_refused_read_is_not_repeated(display, chip):
    assert display.chip["refused"] == 1
    display.chip.clear()
    check_every_pixel(display)
    assert display.chip["refused"] == 0


@on("ht16lk24", props=matrix(4, 3), sim="sim,no-reads;")
def test_a_refused_read_rules_out_keys(guest):
    refusal(guest, NO_KEYS)
    state = Model(guest).state()
    assert (state["refused"], state["on"]) == (1, False)


@contextmanager
def behind_cp2112(guest, chip, revision):
    """Give the bus of a CP2112 with the model "lcd" behind it."""
    with cp2112.plugged(guest, guest.plug_bus("lcd", "i2c", chip), revision) as bus:
        yield bus
        # The driver's last words go nowhere once the adapter is unplugged.
        guest.log.allow("chip lost")
    assert labels(guest) == {}


@pytest.mark.stock
@pytest.mark.parametrize("revision", [1, 2])
@pytest.mark.parametrize("chip, address", [("ht16lk24", 0x3d), ("ht9b95b", 0x3e)])
def test_cp2112_is_asked_to_read_only_if_it_can(guest, chip, address, revision):
    with behind_cp2112(guest, chip, revision) as bus:
        guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", f"{chip} {address:#x}")
        guest.settle()
        [label] = labels(guest)
        display = Display(guest, label=label)
        check_every_pixel(display)
        assert bool(display.chip["reads"]) == (revision == 2)
        guest.log.expect(NO_READ, count=int(revision == 1))
        assert guest.log.unclaimed() == []


@pytest.mark.stock
def test_first_cp2112_can_read_an_ht16c2x(guest):
    with behind_cp2112(guest, "ht16c24", 1) as bus:
        guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", "ht16c24 0x3d")
        guest.settle()
        [label] = labels(guest)
        display = Display(guest, label=label)
        check_every_pixel(display)
        assert display.chip["reads"] > 1 and guest.log.unclaimed() == []


@contextmanager
def attached(guest, bus, *options):
    """Give the result of attaching an HT16LK24 at 1/8 duty as "lcd"."""
    script = host.run(cache.ROOT / "tools/seglcd", "attach", "lcd", "--chip", "ht16lk24",
                      "--i2c", str(bus), "--duty", "8", "--script", *options)
    guest.put("/tmp/attach", script)
    try:
        done = guest.run("sh /tmp/attach", check=False)
        guest.settle()
        yield done
    finally:
        guest.run("cd /sys/kernel/config/seglcd && echo 0 > lcd/live && "
                  "find lcd -depth -type d -exec rmdir {} +", check=False)


@pytest.mark.stock
@pytest.mark.parametrize("revision", [1, 2])
def test_cp2112_carries_the_largest_ram(guest, revision):
    guest.log.allow(NO_READ)
    with behind_cp2112(guest, "ht16lk24", revision) as bus, attached(guest, bus) as done:
        assert done.returncode == 0, done.stderr
        check_every_pixel(Display(guest))
        assert guest.log.unclaimed() == []


@pytest.mark.stock
def test_cp2112_carries_keys(guest):
    with behind_cp2112(guest, "ht16lk24", 2) as bus, attached(guest, bus, "--keypad", "4x3"):
        keypad = Keypad(Display(guest))
        keypad.press((1, 1))
        keypad.expect(1, KEY_5)
        keypad.release((1, 1))
        keypad.expect(0, KEY_5)


@pytest.mark.stock
def test_first_cp2112_refuses_keys(guest):
    with (behind_cp2112(guest, "ht16lk24", 1) as bus,
          attached(guest, bus, "--keypad", "4x3") as done):
        assert done.returncode == 1
        guest.log.expect(NO_READ, count=1)
        refusal(guest, NO_KEYS)
