# SPDX-License-Identifier: GPL-2.0-only
"""Each file of tools/chips against the running drivers. A new chip needs only its model."""

import itertools
from contextlib import contextmanager

import ht0610_panel
import pytest
from attachkit import ROOT, clear, mount
from seglcd_cli import Error, configfs, limits, script
from seglcd_glass import dts, rules
from seglcd_glass.chips import ALL, CHIPS
from seglcd_glass.node import LINES, properties
from segkit.display import Display
from vboard.model import Model

pytestmark = pytest.mark.kernel("6.12")

FRONT = f"{ROOT}/front"
ORIGINALS = [chip for chip in CHIPS.values() if chip.name == chip.original]
ON_ONE_BUS = [chip for chip in ORIGINALS if chip.key == chip.name]
# A driver has one piece of code for the voltages of all its chips.
BY_VOLTAGES = {repr([chip.facts.get(key) for key in ("driver", "voltage", "contrast")]): chip
               for chip in ON_ONE_BUS}.values()
# The keys of the models' state
SHOWN = {"holtek,bias": "bias", "holtek,frame-rate-hz": "frame_rate_hz",
         "holtek,drive-current": "drive_current", "holtek,waveform": "waveform"}


def each(chips, having="driver"):
    return pytest.mark.parametrize("chip", [pytest.param(chip, id=chip.key)
                                            for chip in chips if having in chip.facts])


class Bench:
    """A chip's model, with a display in configfs that one node after another describes."""

    def __init__(self, guest, chip):
        self.guest, self.chip = guest, chip
        wiring = {"vlcd_pin": "segment"} if chip.shared_seg else {}
        number = guest.plug_bus("lcd", chip.bus, chip.name, **wiring)
        self.model = Model(guest)
        # Probe fails unless the model, which knows its own address, is at the data's.
        node = dts.controller(chip, chip.address or 0, "front", None)
        node["bus"] = {"i2c": f"i2c-{number}", "spi": f"spi{number}", "gpio": "gpio"}[chip.bus]
        if chip.bus == "gpio":
            node |= {name: f"lcd {offset}" for offset, name in enumerate(LINES)}
        self.usual = {"holtek,vlcd-pin": "segment"} if chip.shared_seg else {}
        self.folders = []
        guest.run(["mkdir", "-p", f"{FRONT}/icons", f"{FRONT}/leds"])
        self._put(node)

    def _put(self, node, path=FRONT):
        for name, value in node.items():
            if isinstance(value, dict):
                self._put(value, f"{path}/{name}")
            else:
                self.guest.write(f"{path}/{name}", f"{script.spell(value)}\n")

    @contextmanager
    def described(self, node):
        folders = [f"{FRONT}/{kind}/{name}" for kind in ("icons", "leds")
                   for name in node.get(kind, {})]
        if folders != self.folders:
            self.guest.run(f"rmdir {FRONT}/*/*@*; mkdir -p {FRONT} {' '.join(folders)}")
            self.folders = folders
        self._put(node)
        yield
        self.guest.write(f"{FRONT}/live", "0")
        self._put(dict.fromkeys(properties(node), ""))

    @contextmanager
    def live(self, node):
        with self.described(node):
            self.guest.write(f"{FRONT}/live", "1")
            yield Display(self.guest, label="front")

    def takes(self, node):
        with self.described(node):
            try:
                self.guest.write(f"{FRONT}/live", "1")
            except OSError:
                return False
        return True

    def at(self, duty):
        return self.usual | {"holtek,duty": [duty]}


@pytest.fixture
def bench(guest, chip):
    mount(guest)
    guest.log.allow(r"failed with error|: error -EINVAL: |is the low rail")
    # The driver is told of many supplies, and the model has one.
    guest.records.allow(": voltage: ")
    yield Bench(guest, chip)
    clear(guest)


def cell(value):
    return value if isinstance(value, str) else [value]


def icon(seg, com=0):
    return {"icons": {"icon@0": {"segments": [seg, com]}}}


def tool_takes(chip, node):
    try:
        rules.check(chip, node)
    except Error:
        return False
    return True


@each(ORIGINALS)
def test_pins(bench, chip):
    with bench.live({}) as display:
        assert int(display["num_coms"]) == chip.facts["duty"]
        assert display.driver.rpartition("/")[2] == chip.driver
        # With its default wiring, the pin VLCD is no SEG.
        assert int(display["num_segs"]) == (chip.shared_seg or chip.segs[chip.facts["duty"]].stop)
    assert [duty for duty in range(1, 17) if bench.takes(bench.at(duty))] == list(chip.segs)
    for duty, segs in chip.segs.items():
        with bench.live(bench.at(duty)) as display:
            for seg in segs[0], segs[-1]:
                display["pixel"] = f"{seg} {duty - 1} 1"
            assert display.lit() == {(segs[0], duty - 1), (segs[-1], duty - 1)}
            for seg, com in (segs[0] - 1, 0), (segs[-1] + 1, 0), (segs[0], duty):
                display.refuses("pixel", f"{seg} {com} 1")


def address_written(bench):
    """The model's pointer, or the address in a three-wire frame. Only differences count."""
    if bench.chip.bus == "gpio":
        return int(bench.model.frames()[-1][3:9], 2)
    return bench.model["pointer"]


@each(ON_ONE_BUS)
def test_ram_order(bench, chip):
    ram = chip.facts["ram"]
    for duty, segs in chip.segs.items():
        places = 8 if duty > 4 else 4
        with bench.live(bench.at(duty)) as display:
            before, addresses = bench.model.ram(), []
            wanted = bytearray(len(before))
            for offset, com in (1, 0), (2, duty - 1), (10, duty - 1):
                display["pixel"] = f"{segs[offset]} {com} 1"
                addresses.append(address_written(bench))
                byte, bit = divmod(offset * places + com, 8)
                # The models keep bits that are sent singly from the bottom up.
                wanted[byte] |= 0x80 >> bit if ram["first-bit"] == "top" else 1 << bit
            assert bytes(old ^ new for old, new in zip(before, bench.model.ram())) == wanted
            assert (addresses[2] - addresses[1]) * ram["address-bits"] == 8 * places
    assert (ram["first-bit"] == "either") == (chip.bus == "gpio")


def listed_by_the_driver(bench, node, name, sample):
    """The driver refuses a wrong value with the list of all that it has."""
    assert not bench.takes(node | {name: "none" if isinstance(sample, str) else [999]})
    return bench.guest.log.lines(name)[-1].partition("the chip has: ")[2].split()


def keypad(rows, columns, direct=False):
    node = {"keypad,num-rows": [rows], "keypad,num-columns": [columns],
            "linux,keymap": [rules.KEY_MAX]}
    return node | {"holtek,direct-keys": True} if direct else node


@each(ON_ONE_BUS)
def test_choices_and_defaults(bench, chip):
    samples = {name: values[0] for other in CHIPS.values()
               for name, values in other.facts["choices"].items()}
    for duty in chip.segs:
        node = bench.at(duty)
        if "keypad" in chip.facts:
            node |= keypad(1, 1)
        choices = chip.choices(duty)
        # Only the core's settings are refused where a chip lacks them.
        for name in {*choices, *SHOWN}:
            assert sorted(listed_by_the_driver(bench, node, name, samples[name])) == sorted(
                map(str, choices.get(name, []))), (duty, name)
        with bench.live(node):
            state = bench.model.state()
        keys = SHOWN | {"debounce-delay-ms": "scan_ms"}
        assert {name: state[keys[name]] for name in choices if name in keys} == {
            name: values[0] for name, values in choices.items() if name in keys}, duty


def supplies():
    """Yield nodes with no known voltage, with each supply alone, and with both."""
    yield {}
    for vdd, vlcd in (3.0, 0), (2.99, 0), (0, 3.5), (0, 5.6), (5.0, 3.3), (3.3, 0.31):
        yield {f"{pin}-microvolt": [round(volts * 1e6)]
               for pin, volts in (("vdd", vdd), ("vlcd", vlcd)) if volts}


@each(BY_VOLTAGES)
def test_voltages(bench, chip):
    """The tool and the driver agree on the steps, and on the settings that need a voltage."""
    bench.guest.log.allow("needs a")
    boards = [bench.usual | supply for supply in supplies()]
    boards += [bench.at(duty) | {"vlcd-microvolt": [5_000_000]}
               for duty in {min(chip.segs), max(chip.segs)}]
    boards += [{"holtek,vlcd-pin": use, "vdd-microvolt": [5_000_000]}
               for use in chip.facts["choices"].get("holtek,vlcd-pin", [])]
    for node in boards:
        steps = limits.voltages(chip, node)
        lowest = steps[0] if steps else 9_000_000
        tried = [(limits.VOP, lowest), (limits.VOP_MAX, lowest), (limits.VOP_MAX, lowest - 1)]
        tried += [(name, value) for name, needs in chip.facts["voltage"].get(
            "choices-need-microvolt", {}).items() for value in needs]
        for name, value in tried:
            whole = node | {name: cell(value)}
            objection = limits.objection(chip, whole, name, whole[name])
            assert bench.takes(whole) == (objection is None), whole
        if steps:
            with bench.live(node) as display:
                assert int(display["max_contrast"]) == len(steps) - 1, node


@each(BY_VOLTAGES, "contrast")
def test_each_step_of_contrast(bench, chip):
    node = bench.usual | {"vlcd-microvolt": [5_600_000]}
    for contrast, microvolts in enumerate(limits.voltages(chip, node)[1:], start=1):
        edge = {limits.VOP: [microvolts - 1], limits.VOP_MAX: [microvolts]}
        with bench.live(node | edge) as display:
            assert int(display["contrast"]) + 1 == int(display["max_contrast"]) == contrast


@each(ON_ONE_BUS, "shared-pins")
def test_keys_and_leds_take_pins(bench, chip):
    shared = chip.facts["shared-pins"]
    count, leds, rows = shared["count"], shared["max-leds"], shared["max-rows"]
    last = chip.segs[chip.facts["duty"]][-1]

    def led(count):
        return {"leds": {f"led@{count - 1:x}": {}}}

    # What is just taken, and then just refused
    edges = [
        (led(leds), led(leds + 1)),
        (keypad(rows, 1), keypad(rows + 1, 1)),
        (keypad(1, count, direct=True), keypad(1, count)),
        (led(leds) | keypad(2, count - leds - 2), led(leds) | keypad(2, count - leds - 1)),
        (keypad(1, 1), keypad(1, 1) | {"linux,keymap": [rules.KEY_MAX + 1]}),
        *((node | icon(last - used), node | icon(last - used + 1)) for node, used in (
            (led(1), 1), (keypad(1, 3, direct=True), 3), (led(2) | keypad(3, 4), 9)))]
    for node, taken in zip(itertools.chain(*edges), itertools.cycle([True, False])):
        assert (bench.takes(node), tool_takes(chip, node)) == (taken, taken), node
    with bench.live(keypad(1, 1)) as display:
        name, = bench.guest.glob(f"{display.device}/input/input*/name")
        assert bench.guest.read(name) == chip.facts["keypad"] + "\n"


def test_the_files_of_configfs(guest):
    mount(guest)
    folders = {"": "", "line": "lines/line@0", "digit": "lines/line@0/digit@0",
               "icon": "icons/icon@0", "led": "leds/led@0"}
    guest.run(["mkdir", "-p", *(f"{FRONT}/{folder}" for folder in folders.values())])
    others = {"live", "dev_name", "lines", "icons", "leds", "digit@0"}
    found = {kind: {*guest.listdir(f"{FRONT}/{path}")} - others for kind, path in folders.items()}
    clear(guest)
    assert found == configfs.FILES


# A framebuffer needs a device tree, and so a board of its own.
BOARDS = {"ht0610": ht0610_panel.fragment}


@pytest.mark.parametrize("key, duty", [
    (key, duty) for key in ALL if key not in CHIPS for duty in (None, *ALL[key].segs)])
@pytest.mark.board(lambda key, duty: BOARDS[key](f"holtek,duty = <{duty}>;" if duty else ""))
def test_a_framebuffer(guest, key, duty):
    chip, device = ALL[key], "/sys/class/graphics/fb0/device"
    duty = duty or chip.facts["duty"]
    assert guest.read("/sys/class/graphics/fb0/virtual_size") == f"{len(chip.segs[duty])},{duty}\n"
    assert guest.read(f"{device}/of_node/compatible") == chip.compatibles[0] + "\0"
    assert guest.realpath(f"{device}/driver").rpartition("/")[2] == chip.driver
    assert Model(guest)["bias"] == chip.choices(duty)["holtek,bias"][0]
    writable = {name for name in guest.listdir(device)
                if guest.stat(f"{device}/{name}").st_mode & 0o170200 == 0o100200}
    # Some need the icon line, which the default duty has.
    if duty == chip.facts["duty"]:
        assert writable - {"uevent", "driver_override"} == set(chip.facts["attributes"])
    assert guest.glob(f"/lib/modules/*/{chip.facts['drm-module']}.ko")
