# SPDX-License-Identifier: GPL-2.0-only
"""Whole sets of config.txt lines: on each system's tree, with switches off, and for two chips."""

import functools
import itertools
import re
from copy import deepcopy

import pytest
from seglcd_cli import buses
from seglcd_cli.cli import main as seglcd
from seglcd_glass.chips import OVERLAYS
from seglcd_glass.cli import main as seglcd_glass
from seglcd_glass.gpio import controllers
from vboard import cache, fdt, host, kernels, pi
from vboard.fdt import Node

README = (cache.ROOT / "dts/overlays/README.in").read_text()
PAGE = (cache.ROOT / "Documentation/raspberry-pi.rst").read_text()
TABLE = str(cache.ROOT / "tests/released/b95cc14/table.csv")
NAMES = list(OVERLAYS)
WIRED = ["ht1621", "ht1622", "tm1621"]
SPI0, I2C1 = "/soc/spi@7e204000", "/soc/i2c@7e804000"
# The Pi 5's bridge to its header moved between kernels.
RP1 = {"pi5": "/axi/pcie@1000120000/rp1", "pi5-old": "/axi/pcie@120000/rp1"}
GLASS = re.findall(r"[\w-]+", " ".join(re.findall(
    r"^ {8}((?:\S+, )*\S+)", README.partition("Of these glasses")[2], re.M)))
CHOICES = [GLASS, [f"i2c{n}" for n in range(7)], ["keypad4x3", "keypad4x4"],
           ["spi0-0", "spi0-1", "spi1-0", "spi1-1", "spi1-2"]]
# Every other parameter is taken for a switch.
VALUES = (r"\w+_pin|\w+_microvolt|label|default_message|align|refresh_ms|drive_current|waveform|"
          "i2c-path|addr|depth|duty|bias|contrast|charge_pump|temperature_coefficient|frame_rate|"
          "debounce|leds|speed|variant")


def add(tree, path, *labels, **properties):
    node = tree
    for name in path.split("/")[1:]:
        if not node.get(name):
            node.children.append(Node(name))
        node = node[name]
    node.properties |= properties
    for label in labels:
        for names in "aliases", "__symbols__":
            tree[names].properties[label] = fdt.string(path)


@functools.cache
def debian(series, board):
    return pi.mainline(kernels.get(series), board)


@functools.cache
def raspios(board="pi4"):
    """A stand-in with SPI 0 on. The Pi 5's names are those of bcm2712-rpi.dtsi."""
    if board in RP1:
        tree, rp1 = Node("", {}, [Node("aliases"), Node("__symbols__")]), RP1[board]
        add(tree, "/soc@107c000000/spi@7d004000", "spi10", phandle=fdt.cells(1))
        for label, name in {"gpio": "gpio@d0000", "i2c0": "i2c@70000", "i2c1": "i2c@74000",
                            "spi0": "spi@50000", "spidev0": "spi@50000/spidev@0"}.items():
            add(tree, f"{rp1}/{name}", label)
        add(tree, f"{rp1}/i2c@74000", "i2c_arm")
    else:
        tree = pi.board(kernels.get("6.12"), board)
        if board == "pi4":
            # No Pi 4 has it, but the sweep of the switches needs every bus.
            add(tree, "/soc/i2c@7e805000", "i2c2")
    add(tree, tree["aliases"].text("spi0"), status=fdt.string("okay"))
    return tree


def boot(tree, *lines):
    return functools.reduce(pi.apply, lines, tree)


def is_on(node):
    return node.properties.get("status", b"okay\0") == b"okay\0"


def pins(tree, bus):
    group = tree.by_phandle(*tree[bus].numbers("pinctrl-0"))
    assert group in tree["/soc/gpio@7e200000"].children
    return group.numbers("brcm,pins"), *group.numbers("brcm,function")


@pytest.mark.parametrize("series", ["6.1", "6.12"])
@pytest.mark.parametrize("board", pi.BOARDS)
def test_each_overlay_applies_to_debians_own_tree(series, board):
    base = boot(debian(series, board), "holtek-labels")
    assert base["aliases"].text("i2c") == I2C1
    for name in NAMES:
        tree = boot(base, "holtek-bus,spi0", name) if name.endswith("-spi") else boot(base, name)
        path, node = pi.display(tree)
        assert path == pi.display(pi.apply(raspios(board), name))[0]
        assert is_on(tree[path.rpartition("/")[0]])
        for wire in {"cs-gpios", "data-gpios"} & {*node.properties}:
            assert tree.by_phandle(node.numbers(wire)[0]).name == "gpio@7e200000"


@pytest.mark.parametrize("series", ["6.1", "6.12"])
@pytest.mark.parametrize("bus, chip, path, group", [
    ("spi0", "ht16lk24-spi,spi0-1", f"{SPI0}/lcd@1", ([9, 10, 11], 4)),
    ("i2c0", "ht9b92,i2c0", "/soc/i2c@7e205000/lcd@3e", ([0, 1], 4)),
    ("i2c3", "ht9b92,i2c3", "/soc/i2c@7e205600/lcd@3e", ([4, 5], 2)),
    ("i2c4", "ht9b92,i2c4", "/soc/i2c@7e205800/lcd@3e", ([8, 9], 2)),
    ("i2c5", "ht9b92,i2c5", "/soc/i2c@7e205a00/lcd@3e", ([12, 13], 2)),
    ("i2c6", "ht9b92,i2c6", "/soc/i2c@7e205c00/lcd@3e", ([22, 23], 2))])
def test_holtek_bus_gives_a_bus_its_pins_and_name(series, bus, chip, path, group):
    base = boot(debian(series, "pi4"), "holtek-labels")
    tree = boot(base, f"holtek-bus,{bus}", chip)
    assert pi.display(tree)[0] == path
    assert pins(tree, path.rpartition("/")[0]) == group
    if bus == "spi0":
        gpio, = tree["/soc/gpio@7e200000"].numbers("phandle")
        assert tree[SPI0].numbers("cs-gpios") == [gpio, 8, 1, gpio, 7, 1]
    assert boot(base, f"holtek-bus,{bus}=off") == boot(base, "holtek-bus")


@pytest.mark.parametrize("board, line", [
    ("pi3", "holtek-bus,i2c3"), ("pi5", "holtek-bus,spi0"), ("pi5", "holtek-labels")])
def test_the_helpers_refuse_a_board_that_lacks_the_bus(board, line):
    with pytest.raises(ValueError, match="cannot find /soc/"):
        pi.apply(raspios(board), line)


@pytest.mark.parametrize("board", [*pi.BOARDS, *RP1])
def test_each_overlay_applies_under_raspberry_pi_os(board):
    names = raspios(board)["__symbols__"]
    for name in NAMES:
        tree = pi.apply(raspios(board), name)
        bus = ("" if name in [*WIRED, "ht0610"] else
               names.text("spi0" if name.endswith("-spi") else "i2c1"))
        assert pi.display(tree)[0].rpartition("/")[0] == bus
        assert is_on(tree[names.text("spi0")]) == (name not in WIRED)
        assert is_on(tree[names.text("spidev0")]) == (name != "ht16lk24-spi")


@pytest.mark.parametrize("words, bus", [
    ("", "i2c0"), (",i2c3=off", "i2c0"), (",i2c1", "i2c1"), (",i2c1,i2c0=off", "i2c1")])
def test_the_default_bus_is_the_headers_on_the_first_model_b_too(words, bus):
    tree = deepcopy(raspios("pi3"))
    names = tree["__symbols__"]
    add(tree, names.text("i2c0"), "i2c_arm")
    assert pi.display(pi.apply(tree, f"ht9b92{words}"))[0] == f"{names.text(bus)}/lcd@3e"


def switches(name):
    """test_overlays.py holds these to the README's."""
    overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"].properties
    return [each for each in overrides if not re.fullmatch(VALUES, each)]


def every_word(name):
    """Return each parameter, with a value that the loader takes."""
    values = {"variant": "a", "i2c-path": "i2c4", "addr": "0x2d"}
    overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"].properties
    return [f"{each}={values.get(each, 4)}" if re.fullmatch(VALUES, each) else each
            for each in overrides]


@functools.cache
def bare():
    """The Pi 4 with no more than the overlays touch, which is quicker to copy."""
    tree = Node("", {}, [Node("aliases"), Node("__symbols__")])
    for number, (label, path) in enumerate(raspios()["__symbols__"].properties.items(), 1):
        if re.fullmatch(r"gpio|(i2c|spi|spidev)\d", label):
            add(tree, path[:-1].decode(), label, phandle=fdt.cells(number))
    add(tree, I2C1, "i2c_arm")
    return tree


@pytest.mark.parametrize("name", NAMES)
def test_a_switch_that_is_off_is_as_if_absent(name):
    absent = pi.apply(bare(), name)
    assert switches(name)
    for switch in switches(name):
        on = pi.apply(bare(), f"{name},{switch}")
        assert (on == absent) == (switch in ("i2c1", "spi0-0")), switch
        assert pi.apply(bare(), f"{name},{switch}=off,{switch}=on") == on, switch
        for value in "off", "0", "no", f"on,{switch}=off":
            assert pi.apply(bare(), f"{name},{switch}={value}") == absent, (switch, value)


@pytest.mark.parametrize("name", ["ht1621", "ht1622", "ht16c24", "ht16lk24-spi", "ht9b92",
                                  "ht9b95"])
def test_among_choices_the_last_that_is_on_counts(name):
    for group in CHOICES:
        group = [each for each in group if each in switches(name)]
        for one, other in itertools.permutations(group, 2):
            wanted = pi.apply(bare(), f"{name},{one}")
            for line in f"{other},{one}", f"{one},{other}=off", f"{other}=off,{one}":
                assert pi.apply(bare(), f"{name},{line}") == wanted, line


@pytest.mark.parametrize("name", NAMES)
def test_refresh_is_left_to_the_driver_unless_it_is_given(name):
    others = [word for word in every_word(name) if not word.startswith("refresh_ms")]
    assert "holtek,refresh-ms" not in pi.display(
        pi.apply(bare(), ",".join([name, *others])))[1].properties
    node = pi.display(pi.apply(bare(), f"{name},refresh_ms=0"))[1]
    assert node.numbers("holtek,refresh-ms") == [0]


@pytest.mark.parametrize("line, switch", [
    ("ht16lk24,leds=3", "backlight"), ("ht16lk24,duty=3", "gdc04212"),
    ("ht9b95,duty=4", "dm8ba10"), ("ht9b95,vim-878,gdc04212,duty=8", "ubibot-ld1"),
    ("ht0610,reset_pin=4", "no_reset"), ("ht9b92,i2c-path=i2c4", "i2c1"),
    ("ht9b92,i2c3,i2c-path=i2c4", "i2c5"), ("ht9b95,vlcd_microvolt=5000000", "i2c3"),
    ("ht16lk24-spi,vlcd_microvolt=5000000", "spi1-0")])
def test_a_switch_that_is_off_leaves_a_value_alone(line, switch):
    assert pi.apply(bare(), f"{line},{switch}=off") == pi.apply(bare(), line)


@pytest.mark.parametrize("line", [
    *NAMES, "ht1621,cs_pin=7", "ht1622,cs_pin=2,wr_pin=3", "ht9b92,i2c0,i2c3", "ht9b92,i2c3=off",
    "ht9b92,i2c3,i2c4=off", "ht16lk24-spi,spi0-1", "holtek-bus,i2c3,i2c4"])
def test_the_kernels_rules_for_a_running_system(line, tmp_path):
    """The quick part of test_overlays_running.py"""
    (tmp_path / "handed").write_bytes(pi.for_kernel(line))
    changes = []
    for fragment in fdt.read(tmp_path / "handed").children:
        if body := fragment.get("__overlay__"):
            target, = (fragment.properties[name] for name in ("target", "target-path")
                       if name in fragment.properties)
            changes += [(target, path, name) for path, node in body.walk()
                        for name in node.properties if not name.endswith("-cells")]
    assert len(set(changes)) == len(changes) > 0
    assert not [path for _, path, name in changes if "spidev" in path and name == "phandle"]


def second_place(name):
    return ("cs_pin=22,wr_pin=23,data_pin=24" if name in WIRED else "spi0-1" if "-spi" in name else
            "strobe_pin=18" if name == "ht0610" else "i2c3")


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("name", NAMES)
def test_two_lines_give_two_whole_displays(name, order):
    overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"].properties
    lines = [",".join([name, *(word for word in f"{own},vlcd_microvolt=5000000,backlight".split(",")
                               if word.partition("=")[0] in overrides)])
             for own in ("label=a,int_pin=4", f"label=b,int_pin=5,{second_place(name)}")]
    tree = boot(bare(), *lines[::order])
    a, b = sorted(pi.displays(tree).values(), key=lambda node: node.text("label"))
    assert (a.text("label"), b.text("label")) == ("a", "b")
    for reference in {"backlight", "pinctrl-0"} & {*a.properties}:
        own, other = (tree.by_phandle(*node.numbers(reference)) for node in (a, b))
        assert own and other and own is not other, reference


def examples(text):
    """Return each indented block of lines, with any dtparam line joined to its overlay's."""
    return [re.findall("dtoverlay=(.*)", block.replace("\n    dtparam=", ","))
            for block in re.findall(r"\n\n((?:    dt\S+\n)+)", text)]


def with_i2c_gpio(tree, line):
    """Raspberry Pi's overlay has /i2c@0, and its parameter "bus" sets that node's reg."""
    tree = deepcopy(tree)
    add(tree, f"/i2c@{int(re.search('bus=([0-9]+)', line)[1]):x}")
    return tree


@pytest.mark.parametrize("text", [README, PAGE], ids=["README", "page"])
def test_the_manuals_lines_for_i2c_gpio(text):
    lines, = [lines for lines in examples(text) if "i2c-gpio" in "".join(lines)]
    tree = raspios("pi3")
    for line in lines:
        tree = (with_i2c_gpio if line.startswith("i2c-gpio") else pi.apply)(tree, line)
    assert "/i2c@7/lcd@3e" in pi.displays(tree)
    assert len(pi.displays(tree)) == len(lines) - 1


def test_the_manuals_two_ht0610s_share_no_pin():
    lines, = [lines for lines in examples(PAGE) if "label=left" in lines[0]]
    used = [pin for node in pi.displays(boot(raspios(), *lines)).values()
            for name in node.properties if name.endswith("-gpios")
            for pin in node.numbers(name)[1::3]]
    assert len(set(used)) == 22


def test_the_manuals_lines_for_debian():
    lines, = [lines for lines in examples(PAGE) if lines[0] == "holtek-labels"]
    assert pi.display(boot(debian("6.1", "pi3"), *lines))[0] == f"{SPI0}/lcd@0"


@pytest.fixture
def running(tmp_path, monkeypatch):
    """Make a tree the running one, with these I2C buses. Until then there is none."""
    root = tmp_path / "tree"
    monkeypatch.setattr(controllers, "TREE", root)
    monkeypatch.setattr(buses, "I2C", tmp_path)

    def running(tree, *adapters):
        for path, node in tree.walk():
            (folder := root / path[1:]).mkdir()
            for name, value in node.properties.items():
                (folder / name).write_bytes(value)
        for number, path in adapters:
            (tmp_path / f"i2c-{number}").mkdir()
            (tmp_path / f"i2c-{number}/of_node").symlink_to(root / path[1:])
    return running


@pytest.fixture
def written(tmp_path, capsys, running):
    """Return a tree after the overlay of "table ..." or "attach ...", and what was said."""
    def written(tree, command):
        verb, *words = command.split()
        assert not (seglcd_glass([verb, TABLE, *words]) if verb == "table" else
                    seglcd([verb, *words, "--overlay"]))
        source, notes = capsys.readouterr()
        assert not host.run("dtc", "-@", "-o", tmp_path / "own.dtbo", stdin=source, merge=True)
        return pi.apply(tree, "own", tmp_path), notes
    return written


@pytest.mark.parametrize("command, select", [
    ("table --chip ht16lk24-spi", 0), ("table --chip ht16lk24-spi --bus spi0", 0),
    ("table --chip ht16lk24-spi --cs 1", 1), (f"table --chip ht16lk24-spi --bus {SPI0} --cs 1", 1),
    ("attach a --chip ht16lk24 --spi 0.1", 1),
    ("attach a --chip ht16lk24 --spi 0.1 --target spi0", 1)])
def test_a_written_overlay_takes_its_chip_select(written, command, select):
    for base, left in (raspios(), [f"spidev@{1 - select}"]), (
            boot(debian("6.12", "pi3"), "holtek-bus,spi0"), []):
        spi = written(base, command)[0][SPI0]
        assert [node.name for node in spi.children if is_on(node)] == [*left, f"lcd@{select}"]
        assert spi[f"lcd@{select}"].numbers("reg") == [select]


def test_spidev_gives_way_on_any_bus(written):
    base = deepcopy(raspios())
    add(base, "/soc/spi@7e215080/spidev@2", status=fdt.string("okay"))
    for tree in (pi.apply(base, "ht16lk24-spi,spi1-2"),
                 written(base, "attach a --chip ht16lk24 --spi 1.2")[0]):
        assert not is_on(tree["/soc/spi@7e215080/spidev@2"])


@pytest.mark.parametrize("options, said", [
    ("--chip ht9b92 --cs 1", "--cs is for --chip ht16lk24-spi"),
    ("--chip ht1621 --cs 0", "CS goes into --gpios"),
    ("--chip ht16lk24-spi --cs 1 --dtsi", "--cs is for an overlay"),
    ("--chip ht1621 --bus /soc/gpio", "goes by its label")])
def test_options_that_do_not_fit_are_refused(capsys, options, said):
    assert seglcd_glass(["table", TABLE, *options.split()]) == 1
    assert said in capsys.readouterr().err


@pytest.mark.parametrize("command", [
    "table --chip ht1621", "table --chip ht1621 --bus gpio",
    "attach a --chip ht1621 --gpios 8,11,10 --target gpio"])
def test_written_three_wires_take_spi0s_pins_on_each_system(written, running, command):
    mainline = debian("6.12", "pi4")
    for base in raspios(), pi.apply(mainline, "holtek-labels"):
        assert not is_on(written(base, command)[0][SPI0])
    running(mainline)
    assert pi.display(written(mainline, command)[0])[0] == "/lcd-gpio-8"


def test_two_written_overlays_keep_their_supplies(written):
    tree = raspios()
    for name, bus, volts in ("a-b", 1, 5), ("a_b", 3, 3):
        tree, _ = written(tree, f"attach {name} --chip ht9b95b --i2c {bus} --vlcd {volts}")
    assert {node.text("label"): tree.by_phandle(*node.numbers("vlcd-supply")).numbers(
        "regulator-min-microvolt") for node in pi.displays(tree).values()} == {
            "a-b": [5000000], "a_b": [3000000]}


@pytest.mark.parametrize("command, warned", [
    ("table --chip ht9b92 --bus i2c2", True), ("attach a --chip ht9b92 --i2c 2", True),
    ("table --chip ht9b92 --bus i2c1", False)])
def test_the_hdmi_connectors_bus_gets_a_note(written, command, warned):
    assert ("HDMI" in written(raspios("pi3"), command)[1]) == warned


@pytest.mark.parametrize("command, bus", [
    ("table --chip ht9b92 --bus /i2c@7", "/i2c@7"), ("attach a --chip ht9b92 --i2c 7", "/i2c@7"),
    ("attach a --chip ht9b92 --i2c 3", I2C1)])
def test_a_written_overlay_finds_a_bus_that_is_numbered_otherwise(written, running, command, bus):
    tree = with_i2c_gpio(debian("6.12", "pi4"), "bus=7")
    running(tree, (7, "/i2c@7"), (3, I2C1))
    assert pi.display(written(tree, command)[0])[0] == f"{bus}/lcd@3e"


@pytest.mark.parametrize("node, warned", [("/soc/i2c@7e805000", True), (I2C1, False)])
def test_attaching_on_the_hdmi_connectors_bus_gets_a_note(running, capsys, node, warned):
    running(debian("6.12", "pi3"), (5, node))
    buses.require("i2c-5")
    assert ("HDMI" in capsys.readouterr().err) == warned
