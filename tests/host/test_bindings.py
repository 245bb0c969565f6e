# SPDX-License-Identifier: GPL-2.0-only
"""The bindings, their examples and dts/, under dt-schema."""

import platform
import re
import shutil
import sys
from pathlib import Path

import pytest
from seglcd_cli import limits
from seglcd_glass.chips import CHIPS
from vboard import cache, fdt, host, kernels, pi

BINDINGS = sorted((cache.ROOT / "Documentation/devicetree/bindings/auxdisplay").glob("*.yaml"))
GLASS = sorted(path.stem for path in (cache.ROOT / "dts/glass").glob("*.dtsi"))
CELLS = "#address-cells = <1>; #size-cells = <0>;"
GPIOS = "strobe-gpios = <&gpio 8 0>; dc-gpios = <&gpio 9 0>;"
DATA = "data-gpios = " + ", ".join(f"<&gpio {n} 0>" for n in range(8)) + ";"
WIRES = "cs-gpios = <&gpio 0 1>; wr-gpios = <&gpio 1 0>; data-gpios = <&gpio 2 0>;"
VOP = "vdd-supply = <&gpio>; holtek,vop-microvolt = <3000000>;"
LIMIT = "holtek,vop-max-microvolt = <3300000>;"
SEVEN = "<0 0>, <0 1>, <0 2>, <0 3>, <1 0>, <1 1>, <1 2>"
FIVE = "<2 0>, <2 1>, <255 255>, <255 255>, <2 2>"

# Between them these use every parameter that shapes a node.
OVERLAYS = [
    "ht9b92", "ht9b95", "ht16lk24", "ht16lk24-spi", "ht0610",
    "ht9b92,lcd-featherwing,bias=2,frame_rate=53,drive_current=low1,waveform=b,label=front",
    "ht9b95,variant=g,ubibot-ld1,frame_rate=50,waveform=a,vlcd_microvolt=5000000,"
    "vop_microvolt=3300000",
    "ht9b95,variant=a,alnum16x10",
    "ht9b92,gdc04212,default_message=boot,align=right,refresh_ms=1000,retain_state_shutdown",
    "ht16lk24,vlcd_microvolt=5000000,vop_max_microvolt=3300000,refresh_ms=0",
    "ht0610,depth=32,refresh_ms=1000,retain_state_shutdown",
    "ht16lk24,alnum16x10,bias=4,keypad4x4,int_pin=4,reset_pin=22,debounce=12,autorepeat,"
    "key_diodes,wakeup,leds=3,backlight",
    "ht16lk24-spi,spi0-1,three_wire,speed=4000000,duty=3,frame_rate=91,keypad4x3",
    "ht0610,ce3_pin=19,rw_pin=18,no_reset,duty=16,bias=5,contrast=3,charge_pump=doubler,icons,"
    "temperature_coefficient=22,fast_clock,column_flip,row_flip",
    "ht0610,no_regulator,no_divider,no_internal_contrast,charge_pump=off",
    "ht1621,pdc-6x1,duty=4,bias=2,cs_pin=22,wr_pin=23,data_pin=24,refresh_ms=1000", "tm1621",
    "ht1622,dm8ba10,default_message=boot,align=right,retain_state_shutdown",
    "ht16c21,bias=4,frame_rate=160,vlcd_pin=open,vlcd_microvolt=3300000,vop_microvolt=3000000",
    "vk2c21,r58x-pro", "ht16c23,alnum16x10", "ht16c24,duty=8,bias=5",
    "bu9796,bias=2,frame_rate=53,drive_current=low1,waveform=b", "bu9792", "bu9797", "vkl144",
]


def digit(properties):
    return (f"lines {{ {CELLS} line@0 {{ reg = <0>; {CELLS} "
            f"digit@0 {{ reg = <0>; {properties} }}; }}; }};")


# The chip, the fault, and what the complaint must name
WRONG = {
    "unknown-property": ("ht9b92", "holtek,colour = <1>;", "holtek,colour"),
    "bias": ("ht9b92", "holtek,bias = <4>;", "holtek,bias"),
    "current": ("ht9b92", 'holtek,drive-current = "loud";', "holtek,drive-current"),
    "six-segments": ("ht9b92", digit(f"segments = {SEVEN[:-7]};"), "segments"),
    "no-segments": ("ht9b92", digit("dot = <1 3>;"), "segments"),
    "five-corners": ("ht9b92", digit(f"segments = {SEVEN}; corners = {FIVE};"), "corners"),
    "seven-corners": ("ht9b92", digit(f"segments = {SEVEN}; corners = {SEVEN};"), "corners"),
    "corners-of-14": ("ht9b92", digit(f"segments = {SEVEN}, {SEVEN}; corners = {FIVE}, <2 3>;"),
                      "segments"),
    "duty-of-the-a": ("ht9b95a", "holtek,duty = <4>;", "holtek,duty"),
    "vop-alone": ("ht9b95b", "holtek,vop-microvolt = <3300000>;", "vlcd-supply"),
    "limit-alone": ("ht16lk24", "holtek,vop-max-microvolt = <3300000>;", "vlcd-supply"),
    "refresh": ("ht9b92", "holtek,refresh-ms = <99>;", "holtek,refresh-ms"),
    "align": ("ht9b92", digit(f"segments = {SEVEN};").replace("digit@0", 'align = "up"; digit@0'),
              "align"),
    "rate-of-another-duty": ("ht16lk24", "holtek,frame-rate-hz = <91>;", "frame-rate-hz"),
    "no-keymap": ("ht16lk24", "keypad,num-rows = <1>; keypad,num-columns = <1>;", "linux,keymap"),
    "five-rows": ("ht16lk24", "keypad,num-rows = <5>; keypad,num-columns = <1>; "
                  "linux,keymap = <2>;", "keypad,num-rows"),
    "seven-data-lines": ("ht0610", GPIOS + DATA.replace(", <&gpio 7 0>", ""), "data-gpios"),
    "no-strobe": ("ht0610", DATA + "dc-gpios = <&gpio 9 0>;", "strobe-gpios"),
    "no-cs": ("ht1621", WIRES.partition(";")[2], "cs-gpios"),
    "duty-of-the-1621": ("ht1621", WIRES + "holtek,duty = <8>;", "holtek,duty"),
    "bias-of-the-1621": ("ht1621", WIRES + "holtek,bias = <4>;", "holtek,bias"),
    "duty-of-the-1622": ("ht1622", WIRES + "holtek,duty = <4>;", "holtek,duty"),
    "bias-of-the-1622": ("ht1622", WIRES + "holtek,bias = <3>;", "holtek,bias"),
    "rate-of-the-1621": ("ht1621", WIRES + "holtek,frame-rate-hz = <64>;", "frame-rate-hz"),
    "current-of-the-1621": ("ht1621", WIRES + 'holtek,drive-current = "high";', "drive-current"),
    "vop-of-the-1621": ("ht1621", WIRES + VOP, "vop-microvolt"),
    "limit-alone-1621": ("ht1621", WIRES + LIMIT, "vdd-supply"),
    "16-commons": ("ht16c24", "holtek,duty = <16>;", "holtek,duty"),
    "bias-of-the-23": ("ht16c23", "holtek,bias = <5>;", "holtek,bias"),
    "current-of-the-21": ("ht16c21", 'holtek,drive-current = "high";', "drive-current"),
    "vlcd-pin": ("ht16c21", 'holtek,vlcd-pin = "vdd";', "holtek,vlcd-pin"),
    "vop-by-default": ("ht16c21", VOP, "holtek,vlcd-pin"),
    "vop-by-resistor": ("ht16c21", VOP + 'holtek,vlcd-pin = "resistor";', "holtek,vlcd-pin"),
    "vop-alone-21": ("ht16c21", VOP.partition(";")[2] + 'holtek,vlcd-pin = "open";', "vdd-supply"),
    "limit-alone-21": ("ht16c21", LIMIT, "vdd-supply"),
}


def numbered(kind, properties):
    return f"{kind}s {{ {CELLS} {kind}@0 {{ reg = <0>; {properties} }}; }};"


# Every kind of node that the bindings describe; what is tried goes in place of the %s.
PLACES = {
    "ht9b92": ("ht9b92", "%s"),
    "ht9b95": ("ht9b95b", "%s"),
    "ht16lk24": ("ht16lk24", "%s"),
    "ht1621": ("ht1621", WIRES + "%s"),
    "ht16c21": ("ht16c21", "%s"),
    "ht0610": ("ht0610", GPIOS + DATA + "%s"),
    "lines": ("ht9b92", f"lines {{ {CELLS} %s }};"),
    "line": ("ht9b92", numbered("line", CELLS + "%s")),
    "digit": ("ht9b92", digit(f"segments = {SEVEN}; %s")),
    "icons": ("ht9b92", f"icons {{ {CELLS} %s }};"),
    "icon": ("ht9b92", numbered("icon", "segments = <0 0>; %s")),
    "leds": ("ht16lk24", f"leds {{ {CELLS} %s }};"),
    "led": ("ht16lk24", numbered("led", "%s")),
    "static-icons": ("ht0610", GPIOS + DATA + f"icons {{ {CELLS} %s }};"),
    "static-icon": ("ht0610", GPIOS + DATA + numbered("icon", "%s")),
}
# A misspelt property and stray children, of which most have the name of a property.
STRAYS = {"lable": 'lable = "front";'} | {name: f"{name} {{ }};" for name in (
    "stray", "row@0", "backlight", "vdd-supply", "vlcd-supply", "clocks", "wakeup-source",
    "spi-cpha", "spi-cpol", "spi-3wire")}

# The G is the B as a bare die. The A has less RAM, and its registers are at other addresses.
COMPATIBLES = {
    "ht9b95a": True, "ht9b95b": True, "ht9b95g": True, "ht9b95g ht9b95b": True,
    "ht9b95b ht9b95g": False, "ht9b95b ht9b95a": False, "ht9b95a ht9b95b": False,
    "ht9b95g ht9b95a": False, "ht9b95g ht9b95b ht9b95a": False, "ht9b95b ht9b92": False,
    "rohm,bu9796": True, "rohm,bu9796 ht9b92": False, "rohm,bu9792 ht9b92": True,
    "rohm,bu9792": False, "vinka,vk2c21 ht16c21": True, "vinka,vk2c21": False,
}


def tool(name, *arguments, cwd=None):
    """Run a program of dt-schema. Most of them complain without failing."""
    return host.run(sys.executable, f"/usr/bin/{name}", *arguments, cwd=cwd, merge=True)


@pytest.fixture(scope="module")
def schemas():
    """A folder with our bindings, those of the kernel that they refer to, and all.json."""
    if platform.freedesktop_os_release().get("VERSION_CODENAME") == "trixie":
        pytest.skip("Debian 13 has no package dt-schema")
    host.install(*host.group("schemas"))
    theirs = kernels.source() / "Documentation/devicetree/bindings"

    def fill(folder):
        pending = [(path, Path("auxdisplay", path.name)) for path in BINDINGS]
        while pending:
            source, name = pending.pop()
            copy = folder / "bindings" / name
            if source.exists() and not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, copy)
                for root, ref in re.findall(r"\$ref: \"?(/schemas/)?(\S+\.yaml)", copy.read_text()):
                    other = Path(ref) if root else name.parent / ref
                    pending.append((theirs / other, other))
        tool("dt-mk-schema", "-j", "-o", folder / "all.json", folder / "bindings")

    state = cache.digest(Path(__file__).read_bytes(), *(path.read_bytes() for path in BINDINGS))
    return cache.entry(f"schemas/{state}", fill)


def complaints(schemas, *trees):
    """Return what our bindings say of the trees, and the nodes that each of them judged."""
    output = tool("dt-validate", "--show-matched", "-l", "auxdisplay/", "-s", schemas / "all.json",
                  *trees)
    matches = r"^.*: (\S+): matched on schema\(s\)\n((?:\thttp.*\n)+)"
    judged = [node for node, ids in re.findall(matches, output, re.MULTILINE) if "holtek," in ids]
    return re.sub(matches, "", output, flags=re.MULTILINE), judged


def compile_nodes(path, nodes):
    """Write a tree with a bus for each (chip, properties)."""
    body = ""
    for name, (chip, text) in nodes.items():
        strings = ", ".join(f'"{"" if "," in each else "holtek,"}{each}"' for each in chip.split())
        body += (f"{name} {{ lcd {{" if chip in ("ht0610", "ht1621", "ht1622") else
                 f"{name} {{ {CELLS} lcd@3e {{ reg = <0x3e>;")
        body += f" compatible = {strings}; {text} }}; }};\n"
    host.run("dtc", "-q", "-i", cache.ROOT / "dts", "-o", path, "-O", "dtb", stdin=(
        f"/dts-v1/; / {{ gpio: gpio {{ gpio-controller; #gpio-cells = <2>; }};\n{body} }};"))
    return path


def test_bindings_are_valid_schemas(schemas):
    folder = schemas / "bindings"
    assert tool("dt-doc-validate", "-u", folder, folder / "auxdisplay") == ""


def test_bindings_follow_the_kernels_yaml_style():
    style = kernels.source() / "Documentation/devicetree/bindings/.yamllint"
    assert host.run(sys.executable, "-m", "yamllint", "--strict", "-c", style, *BINDINGS) == ""


def test_examples(schemas, tmp_path):
    trees, count = [], 0
    for binding in [path for path in BINDINGS if path.name.startswith("holtek,")]:
        source = host.run(
            "cpp", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp", "-I",
            kernels.source() / "scripts/dtc/include-prefixes", "-",
            stdin=tool("dt-extract-example", binding))
        assert "holtek," in source, f"{binding.name} has no example"
        count += source.count('compatible = "holtek,')
        trees.append(tmp_path / f"{binding.stem}.dtb")
        assert host.run("dtc", "-Wno-avoid_unnecessary_addr_size", "-Wno-interrupt_provider",
                        "-O", "dtb", "-o", trees[-1], stdin=source, merge=True) == ""
    output, judged = complaints(schemas, *trees)
    assert output == ""
    assert len(judged) == count >= 6


def test_glass(schemas, tmp_path):
    nodes = {name: ("ht9b95b", f'/include/ "glass/{name}.dtsi"') for name in GLASS}
    output, judged = complaints(schemas, compile_nodes(tmp_path / "glass.dtb", nodes))
    assert output == ""
    assert judged == [f"/{name}/lcd@3e" for name in GLASS]


def test_overlays(schemas, kernel, tmp_path):
    board = pi.board(kernel, "pi4")
    trees = []
    for index, line in enumerate(OVERLAYS):
        tree = pi.apply(board, line)
        # The rest of the board is not ours, and is slow to check.
        kept = [node for _, node in tree.walk() if "gpio-controller" in node.properties]
        bus = fdt.Node("bus", {"#address-cells": fdt.cells(1), "#size-cells": fdt.cells(0)},
                       [pi.display(tree)[1]])
        small = [fdt.Node(node.name, node.properties) for node in kept]
        trees.append(fdt.Node("", {}, [*small, bus]).save(tmp_path / f"{index}.dtb"))
    output, judged = complaints(schemas, *trees)
    assert output == ""
    assert len(judged) == len(OVERLAYS)


def verdicts_on(schemas, folder, nodes):
    """Return the complaints about each (chip, properties), by its name."""
    output, judged = complaints(schemas, *(compile_nodes(folder / f"{name}.dtb", {"bus": node})
                                           for name, node in nodes.items()))
    assert len(judged) == len(nodes)
    return {name: "\n".join(re.findall(rf"/{name}\.dtb(.*(?:\n\t.*)*)", output)) for name in nodes}


@pytest.fixture(scope="module")
def verdicts(schemas, tmp_path_factory):
    nodes = {name: (chip, text) for name, (chip, text, _) in WRONG.items()}
    nodes |= {"right-digit": ("ht9b92", digit(f"segments = {SEVEN};")),
              "right-gpios": ("ht0610", GPIOS + DATA),
              "right-wires": ("ht1622", WIRES + LIMIT + "vdd-supply = <&gpio>;"),
              "right-vop": ("ht16c21", VOP + LIMIT + 'holtek,vlcd-pin = "segment";')}
    return verdicts_on(schemas, tmp_path_factory.mktemp("trees"), nodes)


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_node_fails(verdicts, name):
    assert WRONG[name][2] in verdicts[name]


def test_the_wrong_nodes_have_no_other_fault(verdicts):
    assert {said for name, said in verdicts.items() if name.startswith("right-")} == {""}


def test_corners_pointers_and_a_colon_on_the_point_are_valid(schemas, tmp_path):
    nodes = {"corners": digit(f"segments = {SEVEN}; corners = {FIVE}, <2 3>;"),
             "colon": digit(f"segments = {SEVEN}; dot = <1 3>; colon = <1 3>, <3 3>;"),
             "pointer": numbered("icon", "segments = <0 0>, <0 1>; pointer;")}
    said = verdicts_on(schemas, tmp_path, {name: ("ht9b92", text) for name, text in nodes.items()})
    assert said == dict.fromkeys(nodes, "")


@pytest.mark.parametrize("place", PLACES)
def test_every_node_is_closed(schemas, tmp_path, place):
    chip, template = PLACES[place]
    said = verdicts_on(schemas, tmp_path, {name: (chip, template % text)
                                           for name, text in (STRAYS | {"nothing": ""}).items()})
    assert said["nothing"] == ""
    assert [name for name in STRAYS if name not in said[name]] == []


def test_only_compatible_chips_fall_back(schemas, tmp_path):
    said = verdicts_on(schemas, tmp_path, {form: (form, "") for form in COMPATIBLES})
    assert {form: not said[form] for form in COMPATIBLES} == COMPATIBLES


def test_released_overlays_stay_valid(schemas, tmp_path):
    sources = sorted((cache.ROOT / "tests/released").glob("*/overlay.txt"))
    trees = [tmp_path / f"{source.parent.name}.dtb" for source in sources]
    for source, tree in zip(sources, trees):
        host.run("dtc", "-q", "-O", "dtb", "-o", tree,
                 stdin=source.read_text().replace("/plugin/;", "/ { i2c1: i2c { }; };"))
    output, judged = complaints(schemas, *trees)
    assert output == ""
    assert len(judged) == len(sources) > 0


def test_seglcd_attach_takes_the_same_values(schemas, tmp_path):
    tried = {"holtek,bias": range(1, 7), "holtek,refresh-ms": (0, 99, 100),
             "holtek,frame-rate-hz": (50, 53, 64, 68, 71, 80, 85, 91, 128, 137, 160, 171, 182),
             "holtek,drive-current": ("low2", "low1", "normal", "high", "loud"),
             "holtek,waveform": "abc"}
    nodes, refused = {}, set()
    for chip in CHIPS.values():
        for duty in chip.segs if chip.name == chip.original and chip.bus != "spi" else ():
            for name, value in ((name, value) for name in tried for value in tried[name]):
                key = f"{chip.name}-{duty}-{name[7:]}-{value}"
                source = f'"{value}"' if isinstance(value, str) else f"<{value}>"
                wires = WIRES if chip.bus == "gpio" else ""
                nodes[key] = (chip.compatibles[0].removeprefix("holtek,"),
                              f"{wires}holtek,duty = <{duty}>; {name} = {source};")
                if limits.objection(chip, {"holtek,duty": [duty]}, name,
                                    value if isinstance(value, str) else [value]):
                    refused.add(key)
    assert refused == {key for key, said in verdicts_on(schemas, tmp_path, nodes).items() if said}
