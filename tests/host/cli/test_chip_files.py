# SPDX-License-Identifier: GPL-2.0-only
"""The chips' data, what is made of it, and that nothing else names a chip."""

import ast
import re

import pytest
from seglcd_cli.doctor import checks
from seglcd_glass.chips import ALL, FOLDER, OVERLAYS
from vboard import host
from vboard.cache import ROOT

PAGE = ROOT / "Documentation/bring-up.rst"


def test_the_page_of_checks_is_up_to_date(tmp_path):
    host.run(ROOT / "Documentation/make-bring-up", tmp_path / "page")
    assert PAGE.read_text() == (tmp_path / "page").read_text(), "run Documentation/make-bring-up"


def test_the_doctor_can_take_every_check_of_the_page():
    head, _, lists = PAGE.read_text().partition(".. make-bring-up")
    by_chip = [checks.checks(chip.name) for chip in ALL.values()]
    every = {(chip.driver, check.inference): check.steps
             for chip, own in zip(ALL.values(), by_chip) for check in own}
    verbs = [{step.split()[0] for step in steps} for steps in every.values()]

    assert all(by_chip)
    assert sorted(inference for _, inference in every) == sorted(
        re.findall(r"(?m)^(\S.*)\n ", lists))
    # Each ends in something to judge or to record.
    assert all(own & {"ask", "read", "events"} for own in verbs)
    assert (set().union(*verbs) ==
            {name[5:] for name in dir(checks.Bench) if name.startswith("step_")} ==
            {"say", "wait", "ask", "set", *re.findall(r"(?m)(?:^|, )``([a-z]+)[ `]", head)})
    # The prompt goes by the end of its sentence.
    assert all(step.endswith("?") == step.startswith("ask ")
               for steps in every.values() for step in steps)


@pytest.mark.parametrize("chip", ALL.values(), ids=ALL)
def test_each_chip_has_an_overlay_and_known_keys(chip):
    assert [name for name, overlay in OVERLAYS.items()
            if overlay.chip.key == chip.key or chip.name in overlay.variants]
    explained = re.findall(r"``([\w-]+)``", (FOLDER / "README.rst").read_text())
    assert set(chip.facts) - {"license", *explained} == set()
    if chip.bus == "i2c":
        assert {"ram-start", "readable", "others"} <= set(chip.facts["i2c"])


def test_the_udev_rules_name_every_driver():
    rules = host.run(ROOT / "packaging/from-chips", "udev-rules")
    drivers, = re.findall(r'"leds", DRIVERS=="(.*?)"', rules)
    assert set(drivers.split("|")) == {chip.driver for chip in ALL.values()}
    assert re.findall(r"@\w+@", rules) == ["@BINDIR@"]


def test_no_tool_knows_a_chip_by_name():
    """Examples in help and messages may name one; a string that is no sentence may not."""
    names = "|".join({name for chip in ALL.values() for name in (chip.name, chip.driver)})
    strings = [(path.name, node.value) for path in (ROOT / "tools").rglob("*.py")
               for node in ast.walk(ast.parse(path.read_bytes()))
               if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    assert strings
    assert [(file, text) for file, text in strings
            if " " not in text and re.search(names, text, re.I)] == []
