# SPDX-License-Identifier: GPL-2.0-only
"""Finding the driver, and what probe refuses."""

import pytest
from segkit.board import fragment, on
from segkit.display import Display, labels, refusal
from segkit.glass import CELLS, Digit, Glass, container, drawn, pairs
from vboard.model import Model

SEVEN = "<0 0>, <0 1>, <0 2>, <0 3>, <1 0>, <1 1>, <1 2>"
OTHER = "<2 0>, <2 1>, <2 2>, <2 3>, <3 0>, <3 1>, <3 2>"
SIX = "<10 0>, <10 1>, <10 2>, <10 3>, <11 0>, <11 1>"


def node(kind, unit, body, reg=None):
    return f"{kind}@{unit} {{ reg = <{unit if reg is None else reg}>; {body} }};"


def digit(unit=0, segments=SEVEN, more="", reg=None):
    return node("digit", unit, f"segments = {segments}; {more}", reg)


def line(*digits, unit=0, reg=None, more=""):
    return node("line", unit, CELLS + more + " ".join(digits), reg)


def icon(unit=0, segments="<9 0>", reg=None):
    return node("icon", unit, f"segments = {segments};", reg)


def lines(*nodes):
    return container("lines", nodes)


def icons(*nodes):
    return container("icons", nodes)


def digits(*nodes):
    return lines(line(*nodes))


def minus_signs(rows, columns):
    """Digits of one pixel each, so that very many fit on a chip."""
    return Glass([[Digit(7, {"g": divmod(row * columns + column, 8)}) for column in range(columns)]
                  for row in range(rows)])


BAD_GLASS = {
    "seg-outside": (digits(digit(0, SEVEN.replace("<1 2>", "<36 2>"))), "digit@0", "SEG36"),
    "com-outside": (digits(digit(0, SEVEN.replace("<1 2>", "<1 4>"))), "digit@0", "COM4"),
    "seg-wraps-a-byte": (digits(digit(0, SEVEN.replace("<1 2>", "<257 2>"))), "digit@0", "SEG257"),
    "half-absent": (digits(digit(0, SEVEN.replace("<1 2>", "<255 2>"))), "digit@0", "SEG255"),
    "dot-outside": (digits(digit(more="dot = <40 0>;")), "digit@0", "dot.*SEG40"),
    "colon-outside": (digits(digit(more="colon = <8 0>, <8 9>;")), "digit@0", "colon.*COM9"),
    "icon-outside": (icons(icon(0, "<36 0>")), "icon@0", "SEG36"),
    "two-digits-one-pixel": (digits(digit(), digit(1)), "digit@1", "SEG0 COM0.*digit@0"),
    "two-lines-one-pixel": (lines(line(digit()), line(digit(), unit=1)), "line@1", "line@0"),
    "dot-on-another-digit": (digits(digit(), digit(1, OTHER, "dot = <0 1>;")),
                             "digit@1", "SEG0 COM1"),
    "icon-on-a-digit": (digits(digit()) + icons(icon(0, "<1 1>")), "icon@0", "SEG1 COM1.*digit@0"),
    "two-icons-one-pixel": (icons(icon(), icon(1)), "icon@1", "SEG9 COM0.*icon@0"),
    "six-pairs": (digits(digit(0, SEVEN[:-7])), "digit@0", "7, 14 or 16"),
    "eight-pairs": (digits(digit(0, SEVEN + ", <1 3>")), "digit@0", "7, 14 or 16"),
    "odd-cells": (digits(digit(0, SEVEN + ", <1>")), "digit@0", "7, 14 or 16"),
    "too-many-pairs": (digits(digit(0, pairs(divmod(n, 4) for n in range(100)))),
                       "digit@0", "7, 14 or 16"),
    "no-segments": (digits(node("digit", 0, "")), "digit@0", "segments"),
    "two-kinds": (digits(digit(), digit(1, pairs(divmod(n, 4) for n in range(8, 22)))),
                  "digit@1", "14.* 7"),
    "two-dots": (digits(digit(more="dot = <8 0>, <8 1>;")), "digit@0", "dot"),
    "empty-dot": (digits(digit(more="dot;")), "digit@0", "dot"),
    "three-colons": (digits(digit(more="colon = <8 0>, <8 1>, <8 2>;")), "digit@0", "colon"),
    "five-corners": (digits(digit(more=f"corners = {SIX[:-8]};")), "digit@0", "corners.* six"),
    "seven-corners": (digits(digit(more=f"corners = {SIX}, <9 0>;")), "digit@0", "corners.* six"),
    "empty-corners": (digits(digit(more="corners;")), "digit@0", "corners.* six"),
    **{f"corners-of-{kind}": (
        digits(digit(0, pairs(divmod(n, 4) for n in range(kind)), f"corners = {SIX};")),
        "digit@0", f"corners.* 7 segments, not {kind}") for kind in (14, 16)},
    "corner-outside": (digits(digit(more=f"corners = {SIX[:-8]}, <36 0>;")),
                       "digit@0", "corners.*SEG36"),
    "icon-on-a-corner": (digits(digit(more=f"corners = {SIX};")) + icons(icon(0, "<11 1>")),
                         "icon@0", "SEG11 COM1.*digit@0"),
    "icon-without-segments": (icons(node("icon", 0, "")), "icon@0", "segments"),
    "icon-odd-cells": (icons(icon(0, "<1 1 1>")), "icon@0", "segments"),
    "empty-line": (lines(line()), "line@0", "0 digits"),
    "digit-gap": (digits(digit(), digit(2, OTHER)), "digit@2", "gap"),
    "digit-repeat": (digits(digit(), digit(1, OTHER, reg=0)), "digit@1", "repeat"),
    "digit-without-reg": (digits(f"digit {{ segments = {SEVEN}; }};"), "digit", "reg"),
    "line-gap": (lines(line(digit(), unit=1)), "line@1", "gap"),
    "line-repeat": (lines(line(digit()), line(digit(0, OTHER), unit=1, reg=0)), "line@1", "repeat"),
    "icon-gap": (icons(icon(1)), "icon@1", "gap"),
    "icon-repeat": (icons(icon(), icon(1, "<9 1>", reg=0)), "icon@1", "repeat"),
    "line-label": (lines(line(digit(), more="label;")), "line@0", "label"),
}

BAD_VALUES = {
    "ht9b92-bias": ("ht9b92", "holtek,bias = <4>;", {}, r"holtek,bias.*(2,? 3|3,? 2)"),
    "ht9b92-rate": ("ht9b92", "holtek,frame-rate-hz = <50>;", {}, "frame-rate-hz.*53"),
    "ht9b95-rate": ("ht9b95a", "holtek,frame-rate-hz = <53>;", {}, "frame-rate-hz.*50"),
    "empty-rate": ("ht9b92", "holtek,frame-rate-hz;", {}, "frame-rate-hz"),
    "current": ("ht9b92", 'holtek,drive-current = "max";', {}, "current.*low2.*low1.*normal.*high"),
    "current-as-number": ("ht9b95b", "holtek,drive-current = <1>;", {}, "drive-current"),
    "high-under-3v": ("ht9b92", 'holtek,drive-current = "high";', {"vdd": 2800000},
                      "drive-current.*low2.*low1.*normal$"),
    "waveform": ("ht9b95b", 'holtek,waveform = "c";', {}, "waveform.*a,? b"),
    "duty": ("ht9b95b", "holtek,duty = <3>;", {}, r"holtek,duty.*(4,? 8|8,? 4)"),
    "ht9b95a-duty": ("ht9b95a", "holtek,duty = <4>;", {}, "holtek,duty"),
    "ht9b92-duty": ("ht9b92", "holtek,duty = <8>;", {}, "holtek,duty"),
    "ht9b95-bias": ("ht9b95b", "holtek,bias = <2>;", {}, "holtek,bias"),
    "ht9b92-vop": ("ht9b92", "holtek,vop-microvolt = <3000000>;", {"vdd": 3300000}, "vop-micro"),
    "vop-no-supply": ("ht9b95b", "holtek,vop-microvolt = <3000000>;", {}, "vop-micro.*vlcd-supply"),
    "vop-too-low": ("ht9b95b", "holtek,vop-microvolt = <2499999>;", {"vlcd": 5000000},
                    "vop-microvolt.*2500000"),
    "label": ("ht9b92", "label;", {"labelled": False}, "label"),
    "backlight": ("ht9b92", "backlight;", {}, "backlight"),
}


@pytest.mark.parametrize("case", BAD_GLASS)
@pytest.mark.board(lambda case: fragment("ht9b92", nodes=BAD_GLASS[case][0], vdd=3300000))
def test_bad_glass_is_refused(guest, case):
    _, where, cause = BAD_GLASS[case]
    refusal(guest, rf"/{where}\b.*{cause}")
    assert not Model(guest, "lcd-vdd")["on"]


@pytest.mark.parametrize("case", BAD_VALUES)
@pytest.mark.board(lambda case: fragment(BAD_VALUES[case][0], None, BAD_VALUES[case][1],
                                         **BAD_VALUES[case][2]))
def test_a_value_that_the_chip_lacks_is_refused(guest, case):
    refusal(guest, f"display@3e.*{BAD_VALUES[case][3]}")
    assert not Model(guest)["on"]


@pytest.mark.parametrize("chip, props, pixel", [
    ("ht9b95a", "", "35 0"), ("ht9b95b", "", "39 0"), ("ht9b95b", "", "0 8"),
    ("ht9b95g", "holtek,duty = <4>;", "43 0"), ("ht9b95g", "holtek,duty = <4>;", "0 4")])
@pytest.mark.board(lambda chip, props, pixel:
                   fragment(chip, None, props, nodes=icons(icon(0, f"<{pixel}>"))))
def test_the_edge_of_the_chip_follows_its_duty(guest, chip, props, pixel):
    refusal(guest, "icon@0.*SEG{} COM{}".format(*pixel.split()))


@pytest.mark.home("sanitizer")
@pytest.mark.parametrize("rows, columns, cause", [(1, 73, "line@0.*72"), (17, 1, "lines.*16")])
@pytest.mark.board(lambda rows, columns: fragment("ht9b95b", minus_signs(rows, columns)))
def test_too_much_glass_is_refused(guest, rows, columns, cause):
    refusal(guest, cause)


@pytest.mark.home("sanitizer")
@pytest.mark.parametrize("rows, columns", [(4, 72), (16, 1)])
@pytest.mark.board(lambda rows, columns: fragment("ht9b95b", minus_signs(rows, columns)))
def test_the_most_glass_works(display, rows, columns):
    full = ["-" * columns] * rows
    assert display.type("\n".join(full)) == full
    assert display[f"line{rows - 1}/message"] == full[0]
    assert display.show("-", rows - 1) == "-".ljust(columns)


@on("ht9b92", nodes=lines(line(digit(0, "<8 0>, <8 1>, <8 2>, <8 3>, <9 0>, <9 1>, <9 2>"), unit=1),
                          line(digit(1, OTHER), digit(0))))
def test_reg_orders_lines_and_digits(display):
    display.type("1-\n_")
    assert display.lit() == {(0, 1), (0, 2), (3, 2), (8, 3)}


@pytest.mark.parametrize("chip", ["ht9b92", "ht9b95b"])
@pytest.mark.board(lambda chip: fragment(chip, sim='sim,commands = "absent";', vdd=3300000))
def test_an_absent_chip_is_refused(guest, chip):
    guest.log.allow("cannot (reach|set) the chip")
    assert labels(guest) == {}
    assert len(guest.log.lines("cannot (reach|set) the chip")) == 1
    assert not Model(guest, "lcd-vdd")["on"]


def unload(guest, module):
    if module in guest.modules():
        guest.rmmod(module)


@pytest.mark.parametrize("chip", ["ht9b92", "ht9b95a", "ht9b95b", "ht9b95g"])
@pytest.mark.board(lambda chip: fragment(chip, drawn("88")), plug=False)
def test_the_module_loads_by_its_compatible(guest, board, chip):
    unload(guest, chip[:6])
    board.plug()
    display = Display(guest, glass=drawn("88"))
    assert display.show("42") == "42"
    guest.rmmod(chip[:6])
    assert (labels(guest), display.chip["on"]) == ({}, False)


@pytest.mark.home("6.1")
@pytest.mark.parametrize("chip, segs", [
    ("ht9b92", 36), ("ht9b95a", 35), ("ht9b95b", 39), ("ht9b95g", 39)])
@pytest.mark.board(lambda chip: f'lcd {{ compatible = "sim,i2c"; sim,chip = "{chip}"; }};')
def test_new_device_gives_raw_pixels(guest, chip, segs):
    unload(guest, chip[:6])
    bus = Model(guest)["bus"]
    guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", f"{chip} 0x3e")
    guest.settle()
    display = Display(guest, label=f"{bus}-003e")
    display["pixel"] = "6 3 1"
    assert (display["num_segs"], display.lit()) == (str(segs), {(6, 3)})
    guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/delete_device", "0x3e")
    assert (labels(guest), display.chip["on"]) == ({}, False)
