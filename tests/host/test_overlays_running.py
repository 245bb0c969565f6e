# SPDX-License-Identifier: GPL-2.0-only
"""sudo dtoverlay, and dtoverlay -r, through the kernel's own code on a board that poses as a Pi."""

import itertools

import pytest
from seglcd_cli.cli import main as seglcd
from seglcd_glass.cli import main as seglcd_glass
from seglcd_glass.gpio import controllers
from segkit import shipped
from segkit.display import Display, labels
from test_overlay_lines import NAMES, TABLE, WIRED, every_word, second_place
from vboard import fdt, host, kernels, pi
from vboard.machine import Machine
from vboard.model import Model
from vboard.wait import wait_for

pytestmark = pytest.mark.heavy

# Debian's kernels lack CONFIG_OF_OVERLAY.
KERNEL = "sanitizer"
TREE, OVERLAYS = "/sys/firmware/devicetree/base", "/sys/kernel/debug/vboard-overlay"
CELLS = "#address-cells = <1>; #size-cells = <0>;"
I2C = {"i2c0": "7e205000", "i2c1": "7e804000", "i2c2": "7e805000", "i2c3": "7e205600",
       "i2c4": "7e205800", "i2c5": "7e205a00", "i2c6": "7e205c00"}
BUSES = {**{name: f"/soc/i2c@{at}" for name, at in I2C.items()}, "gpio7": "/i2c@7",
         "gpio8": "/i2c@8", "spi0": "/soc/spi@7e204000", "spi1": "/soc/spi@7e215080"}
# The Pi's GPIOs, in the order of a model's lines
PINS = {"wires": [8, 11, 10], "wires2": [2, 3, 4], "dots": [*range(20, 28), 17, 16, 18, 12]}
PIN_MAP = ", ".join(f"<{pin} 0 &{name} {line} 0>"
                    for name, pins in PINS.items() for line, pin in enumerate(pins))
LINES = "".join(f"""
    / {{ {name}: {name} {{
        compatible = "sim,gpio"; gpio-controller; #gpio-cells = <2>; status = "disabled";
    }}; }};""" for name in PINS)
CONTROLLERS = "".join(f"""
    / {{ {"soc {" if "/soc" in path else ""} {name}: {path.rpartition("/")[2]} {{
        compatible = "sim,{"spi" if "spi" in name else "i2c"}"; label = "{name}"; {CELLS}
        status = "disabled";
    }}; {"};" if "/soc" in path else ""} aliases {{ {name} = &{name}; }}; }};"""
                      for name, path in BUSES.items())
PI = f"""{LINES}
    / {{ soc {{
        compatible = "simple-bus";
        gpio: gpio@7e200000 {{
            #gpio-cells = <2>; gpio-map = {PIN_MAP};
            gpio-map-mask = <0xff 0>; gpio-map-pass-thru = <0 0xff>;
        }};
    }}; }};
    {CONTROLLERS}
    i2c_arm: &i2c1 {{ }};
    &spi0 {{ spidev0: spidev@0 {{ compatible = "rohm,dh2228fv"; reg = <0>; }}; }};"""


def compiled(source, path):
    host.run("dtc", "-q", "-@", "-o", path, stdin=source)
    return fdt.read(path)


class PiMachine(Machine):
    def _device_tree(self, work):
        plain = host.run("dtc", "-q", "-O", "dts", super()._device_tree(work))
        self.tree = compiled(plain + PI, work / "pi.dtb")
        return work / "pi.dtb"


class Pi:
    def __init__(self, guest, tree, folder):
        self.guest, self.tree, self.folder = guest, tree, folder

    def dtoverlay(self, line, folder=None):
        self.guest.put("/tmp/overlay", pi.for_kernel(line, folder))
        try:
            self.guest.write(f"{OVERLAYS}/apply", "/tmp/overlay")
        except OSError as error:
            raise AssertionError([line, *self.guest.log.lines()[-5:]]) from error

    def own(self, source):
        compiled(source, self.folder / "own.dtbo")
        self.dtoverlay("own", self.folder)
        self.guest.settle()

    def wire(self, place, chip, more=""):
        """Put a model there. A bus stays off unless `more` says otherwise."""
        more += 'status = "okay";' if place in PINS else ""
        self.own(f'/dts-v1/; /plugin/; &{place} {{ sim,chip = "{chip}"; {more} }};')

    def display(self, place, label, glass=None):
        self.guest.settle()
        wait_for(lambda: label in labels(self.guest), f"the display {label}")
        return Display(self.guest, place, glass, label)

    def remove(self):
        self.guest.write(f"{OVERLAYS}/remove", "1")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    machine = PiMachine(kernels.get(KERNEL))
    with machine as guest:
        guest.modprobe("vboard-overlay")
        yield Pi(guest, machine.tree, tmp_path_factory.mktemp("own"))


@pytest.fixture
def board(running, monkeypatch, tmp_path):
    monkeypatch.setattr(controllers, "TREE", tmp_path / "none")
    guest = running.guest
    guest.log.clear()
    guest.records.clear()
    # The kernel says so of any change to a node of the board, such as a bus's status.
    guest.log.allow("memory leak will occur if overlay removed, property: /(soc|i2c@|wires|dots)")
    yield running
    running.remove()
    assert labels(guest) == {}
    assert not (complaints := guest.complaints()), "\n".join(complaints[:60])


@pytest.fixture
def unprobed(board):
    """No driver takes the new devices, so the parameters need not make sense."""
    board.guest.write("/sys/bus/platform/drivers_autoprobe", "0")
    yield board
    board.remove()
    board.guest.write("/sys/bus/platform/drivers_autoprobe", "1")


def check_as_at_boot(board, *lines):
    tree = board.tree
    for line in lines:
        board.dtoverlay(line)
        tree = pi.apply(tree, line)
    assert len(pi.displays(tree)) == len(lines)
    for path, node in pi.displays(tree).items():
        assert {*board.guest.listdir(TREE + path)} - {"name"} == {
            *node.properties, *(child.name for child in node.children)}, lines
    assert board.guest.read_bytes(f"{TREE}{BUSES['spi0']}/status") == tree[
        BUSES["spi0"]].properties["status"], lines
    board.remove()


@pytest.mark.parametrize("name", NAMES)
def test_each_parameter_applies(unprobed, name):
    words = every_word(name)
    for chosen in [], *zip(words), words:
        check_as_at_boot(unprobed, ",".join([name, *chosen]))


@pytest.mark.parametrize("name, words", [
    ("ht9b92", "i2c0 i2c1 i2c3 i2c0=off i2c1=off i2c3=off i2c4=off i2c-path=/i2c@7"),
    ("ht16lk24-spi", "spi0-0 spi0-1 spi1-2 spi0-1=off spi1-2=off int_pin=4"),
    ("ht1621", "cs_pin=7 cs_pin=2 wr_pin=3 data_pin=4")])
def test_each_pair_of_places_applies(unprobed, name, words):
    for pair in itertools.permutations(words.split(), 2):
        check_as_at_boot(unprobed, ",".join([name, *pair]))


@pytest.mark.parametrize("one, other", [
    *((name, f"{name},{second_place(name)}") for name in NAMES),
    ("ht16c23", "ht16c24"), ("ht16c21,i2c3", "ht9b95,i2c3"), ("ht16lk24", "ht16lk24-spi"),
    ("ht9b95,addr=0x2f", "ht9b95,addr=0x2e"), ("ht9b95", "ht9b95,i2c3,i2c4=off"),
    ("ht9b95,i2c-path=/i2c@7", "ht9b95,i2c-path=/i2c@8"),
    ("ht1621", "ht1622,cs_pin=7,wr_pin=9,data_pin=4")])
def test_two_displays_apply_one_after_the_other(unprobed, one, other):
    def supplied(line):
        has_vlcd = "vlcd_microvolt=4" in every_word(line.partition(",")[0])
        return f"{line},vlcd_microvolt=5000000" if has_vlcd else line

    check_as_at_boot(unprobed, supplied(one), supplied(other))


@pytest.mark.parametrize("line, path", [
    ("holtek-labels", "aliases/i2c"), ("holtek-bus", "soc"),
    ("holtek-bus,spi0,i2c0,i2c3,i2c4,i2c5,i2c6", "soc/gpio@7e200000/holtek-i2c6")])
def test_the_helpers_apply(unprobed, line, path):
    unprobed.guest.log.allow("memory leak will occur .* /(aliases|__symbols__)/")
    unprobed.dtoverlay(line)
    assert unprobed.guest.exists(f"{TREE}/{path}")


@pytest.mark.parametrize("line, place, chip, glass", [
    ("ht1621,pdc-6x1", "wires", "ht1621", shipped.PDC_6X1),
    ("tm1621,cs_pin=2,wr_pin=3,data_pin=4,gdc04212", "wires2", "ht1621", shipped.GDC04212),
    ("ht1622,dm8ba10,alnum16x10=off", "wires", "ht1622", shipped.DM8BA10),
    ("ht9b92,gdc04212,align=right", "i2c1", "ht9b92", shipped.GDC04212),
    ("bu9796,i2c0,i2c3,r58x-pro", "i2c3", "bu9796", shipped.R58X_PRO),
    ("ht9b95,i2c-path=/i2c@7,ubibot-ld1,vlcd_microvolt=3300000", "gpio7", "ht9b95b",
     shipped.UBIBOT_LD1),
    ("ht16c24,i2c0,alnum16x10", "i2c0", "ht16c24", shipped.ALNUM16X10_SEG4),
    ("ht16lk24,vim-878,backlight,keypad4x3", "i2c1", "ht16lk24", shipped.VIM_878),
    ("ht16lk24-spi,vim-878", "spi0", "ht16lk24", shipped.VIM_878),
    ("ht16lk24-spi,spi1-0,spi0-1=off,gdc04212,vlcd_microvolt=3300000,backlight", "spi1",
     "ht16lk24", shipped.GDC04212),
], ids=lambda value: value if isinstance(value, str) else "")
def test_the_display_works_and_comes_back(board, line, place, chip, glass):
    for _ in range(2):
        board.wire(place, chip)
        board.dtoverlay(f"{line},label=front")
        assert board.display(place, "front", glass).show("1234").strip() == "1234"
        board.remove()
        assert labels(board.guest) == {}


def test_the_ht0610_works(board):
    board.wire("dots", "ht0610")
    board.dtoverlay("ht0610,depth=1")
    board.guest.settle()
    board.guest.write("/dev/fb0", b"\xff" * 495)
    wait_for(lambda: len(Model(board.guest, "dots").glass().lit) >= 120 * 32, "the picture")
    board.remove()
    assert not board.guest.exists("/dev/fb0")


def written(capsys, command):
    verb, *words = command.split()
    assert not (seglcd_glass([verb, TABLE, "--label", "front", *words]) if verb == "table" else
                seglcd([verb, "front", *words, "--overlay"]))
    return capsys.readouterr().out


def add(board, capsys, how):
    if " " in how:
        board.own(written(capsys, how))
    else:
        board.dtoverlay(f"{how},label=front")


@pytest.mark.parametrize("how", [
    "ht16lk24-spi", "ht16lk24-spi,spi0-0", "table --chip ht16lk24-spi",
    "attach --chip ht16lk24 --spi 0.0 --vlcd 3.3"])
def test_spidev_gives_way(board, capsys, how):
    board.wire("spi0", "ht16lk24", 'status = "okay";')
    assert board.guest.glob("/dev/spidev*")
    add(board, capsys, how)
    board.display("spi0", "front")
    assert not board.guest.glob("/dev/spidev*")


@pytest.mark.parametrize("how", [
    *WIRED, "ht1621,cs_pin=8", "table --chip ht1621",
    "attach --chip ht1621 --gpios 8,11,10 --target gpio --vdd 3.3"])
def test_spi0_gives_up_its_pins_first(board, capsys, how):
    board.wire("wires", "ht1622" if how == "ht1622" else "ht1621")
    # The model hears the other driver too.
    board.guest.records.allow("wires")
    board.own("""/dts-v1/; /plugin/; &spi0 {
        compatible = "spi-gpio"; num-chipselects = <1>; status = "okay";
        cs-gpios = <&gpio 8 1>; sck-gpios = <&gpio 11 0>; mosi-gpios = <&gpio 10 0>;
    };""")
    assert board.guest.glob("/dev/spidev*")
    add(board, capsys, how)
    board.display("wires", "front")


@pytest.mark.parametrize("how", ["table --chip ht9b95b",
                                 "attach --chip ht9b95b --i2c 1 --vlcd 3.3"])
def test_a_written_overlay_on_i2c(board, capsys, how):
    board.wire("i2c1", "ht9b95b")
    add(board, capsys, how)
    display = board.display("i2c1", "front")
    display["pixel"] = "6 3 1"
    assert display.lit() == {(6, 3)}
