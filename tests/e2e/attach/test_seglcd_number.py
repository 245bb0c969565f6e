# SPDX-License-Identifier: GPL-2.0-only
"""seglcd number. The sweeps run its code on the host, against the guest's driver."""

import argparse
import random
import re
from fractions import Fraction

import pytest
from seglcd_cli import drawing, number
from segkit import shipped
from segkit.board import fragment, on
from segkit.glass import drawn
from vboard.wait import wait_equal

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]


def tied(glass, columns, *names):
    for column in columns:
        segments = glass.lines[0][column].segments
        segments.update(dict.fromkeys(names, segments[names[0]]))
    return glass


def with_unit_digit(glass):
    """The last digit can be only a C or an F."""
    for name in "bc":
        del glass.lines[0][-1].segments[name]
    return glass


# By name: a glass, the whole numbers that it can show if they are a range, and examples.
GLASSES = {
    "888.8": (drawn("888.8"), (-999, 9999), {
        "5": "   5", "5.0": "  5.0", "5 -d 1": "  5.0", "5.25": "  5.3", "0.15": "  0.2",
        "-0.04": "  0.0", "-0": "   0", "-0.05": " -0.1", "999.95": "1000", "-99.95": "-100",
        "9999.5": "----", "-999.5": "----", "1e3": "1000", "+5": "   5", "1,5": "  1.5",
        "−.5": " -0.5", "nan": "----", "-Inf": "----", "1e99999999999999999999": "----",
        "1e-99999999999999999999": "  0.0", "1e999": "----", "21.5 -u C": " 22C"}),
    "88.8": (drawn("88.8"), (-99, 999), {"99.94": "99.9", "99.96": "100", "21.5 -u °C": "22°"}),
    "8.8.:8.8": (drawn("8.8.:8.8"), (-999, 9999), {
        "3.14159": "3.142", "1.005 -d 2": " 1.01", "2.5 -d 0": "   3", "-0.1234": "-.123",
        "9.9996": "10.00", "21000 -s 1/1000": "21.00", "1.5 -s 1/3 -d 0": "   1",
        "5 -s -1e-1": " -0.5", "21.5 -u ℃": "22°C", "5.25°C": "5.3°C", "-12 °C": "-12°",
        "-123 -u °C": "-123"}),
    "88:88": (drawn("88:88"), (-999, 9999), {"12.5": "  13", "-0.4": "   0"}),
    "88.88": (drawn("88.88"), (-999, 9999), {"5.2": " 5.20", "123.4": " 123"}),
    "-188.8": (drawn("-188.8"), (-1999, 1999), {
        "-25.2": "- 25.2", "-5.2": "  -5.2", "-125.2": "-125.2", "199.96": "  200",
        "2000": "- ---"}),
    "1.888": (drawn("1.888"), (-99, 1999), {"0.999": " .999", "0.9996": "1.000", "2.4": "   2"}),
    "1.8.8.8.8": (shipped.FOUR_AND_A_HALF, (-999, 19999), {
        "1.99994": "1.9999", "1.99995": " 2.000", "20000": " ----"}),
    "featherwing": (shipped.FEATHERWING, (-99999, 99999), {"-1234.56": "-1234.6"}),
    "14": (shipped.VIM_878, (-9999999, 99999999), {"-1.5 -u KW": "   -1.5KW"}),
    "16": (drawn("8.8.8.8", kind=16, coms=8), (-999, 9999), {"-1.25 -u V": "-1.3V"}),
    "14-one-bar": (tied(drawn("88.8", kind=14), range(3), "g1", "g2"), None, {"-2.4": "-2.4"}),
    "14-half": (drawn("188", kind=14), (-9, 99), {"100": " --"}),
    "tied": (tied(drawn("88.8"), [0], "a", "d", "g"), None, {
        "21.5": "21.5", "41.5": " 42", "-1.5": " -2", "415": " --"}),
    "no-dash": (tied(drawn("88"), range(2), "a", "g"), None, {"100": "EE"}),
    "unit-digit": (with_unit_digit(drawn("88.88")), (-99, 999), {
        "21.5": "21.5 ", "21.5 -u F": "21.5F", "21.5 -u H": "22H "}),
}
each_glass = pytest.mark.parametrize("name", [
    pytest.param(name, marks=pytest.mark.board(fragment("ht9b95a" if name == "16" else "ht9b92",
                                                        glass)))
    for name, (glass, _, _) in GLASSES.items()])


@pytest.fixture
def shown(guest, display, monkeypatch):
    """A function from a command line to what the glass then reads."""
    monkeypatch.setattr(drawing, "SYSFS", guest)
    row = drawing.Row(drawing.Display(guest, None), None)
    parser = argparse.ArgumentParser()
    number.add_arguments(parser)

    def shown(line):
        args = parser.parse_intermixed_args(number.prepare(line.split()))
        number.show(row, " ".join(args.words), args)
        return display.text()
    return shown


@each_glass
def test_fitting(name, display, shown):
    _, limits, examples = GLASSES[name]
    chance = random.Random(name)
    for align in "left", "right":
        display["line0/align"] = align
        assert {line: shown(line) for line in examples} == examples
        if not limits:
            continue
        low, high = limits
        edges = [f"{limit}.{tail}" for limit in limits for tail in (49, 5)]
        for typed in edges + [f"{chance.uniform(-1, 1) * 10 ** chance.randint(-1, len(str(high)))}"
                              for _ in range(40)]:
            value, text = Fraction(typed), shown(typed)
            if not low - Fraction(1, 2) < value < high + Fraction(1, 2):
                assert set(text) - {" "} == {"-"}, typed
                continue
            unit = " " if name == "unit-digit" else ""
            match = re.fullmatch(r" *(-?) *(\d*\.?(\d*))" + unit, text)
            assert match, (typed, text)
            read = Fraction(match[1] + match[2])
            step = Fraction(1, 10 ** len(match[2].partition(".")[2]))
            assert abs(read - value) <= step / 2 and (read or not match[1]), (typed, text)


@on("ht9b92", drawn("8.8.8.8"), name="front")
def test_number_command(guest, seglcd, display):
    seglcd("number", "-5.2")
    assert (display.text(), display["line0/align"]) == (" -5.2", "left")
    seglcd("number", "front", "21540", "--scale", "0.001", "--unit", "°")
    assert display.text() == "21.5°"
    guest.spawn("(echo 1; echo 12345; sleep 1000) | seglcd number front")
    wait_equal(display.text, "----")

    for words, complaint in ((["frnt", "1"], "'frnt' is not one of the displays"),
                             (["$(1)\n"], r"'$(1)\n' is not a number"),
                             (["1,234"], "write 1,234 as 1.234 or as 1234"),
                             (["1", "--scale", "1/0"], "'1/0' is not like 0.001 or 1/1000")):
        done = seglcd("number", *words, check=False)
        assert done.returncode and complaint in done.stderr and done.stderr.count("\n") == 1
    assert display.text() == "----"


@on("ht9b92", drawn("8888"))
def test_a_bad_line_does_not_end_a_pipe(guest, seglcd, display):
    display.chip.clear()
    done = guest.run(r"printf '21\n\nfoo\n22\n' | seglcd number")
    assert display.history()[1:] == ["  21", "----", "  22"]
    assert len(done.stderr.splitlines()) == 1
