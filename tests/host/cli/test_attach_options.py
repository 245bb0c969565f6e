# SPDX-License-Identifier: GPL-2.0-only
"""What seglcd attach makes of its options, and of adapters; no kernel is asked."""

import json
import re
import shlex
import subprocess
from contextlib import nullcontext

import pytest
from seglcd_cli import buses, cli, saved, settings
from vboard import kernels
from vboard.cache import ROOT

TOOL = ROOT / "tools/seglcd"
FRONT = "front --chip ht9b92 --i2c 1"
METER = "meter --chip ht1621 --gpios 8,11,10"
PAD = "front --chip ht16lk24 --i2c 1"
C21 = "front --chip ht16c21 --i2c 1"
DIGIT = ("lines { line@0 { reg = <0>; digit@0 { reg = <0>; "
         "segments = <0 0 0 1 0 2 0 3 1 0 1 1 1 2>; %s }; }; };")


def seglcd(*words):
    return subprocess.run([TOOL, *words], capture_output=True, text=True, stdin=subprocess.DEVNULL)


def refusal(*words):
    done = seglcd("attach", "--script", *words)
    assert done.returncode and not done.stdout
    line, = done.stderr.splitlines()
    return line


@pytest.mark.parametrize("name", ["a'b", 'a"b', "$(id)", "a%i", "a/b", "..", "a\nb", "a b", "",
                                  "a@2", "x" * 31, "seglcd0", "\x1b[2J"])
def test_a_name_cannot_become_syntax(name):
    line = refusal(name, "--chip", "ht9b92", "--i2c", "1")
    assert "argument NAME" in line and line.isprintable()


@pytest.mark.parametrize("words, said", [
    ("front --chip ht0610", "the HT0610 needs a device tree"),
    ("nothing-by-this-name", "give --chip, and --i2c or --spi"),
    ("front --chip ht9b92 --spi 0", "the HT9B92 has no SPI"),
    ("front --chip ht9b92 --i2c one", "give the bus's number"),
    (f"{FRONT} --address 0x7c", "give 7 bits: 0x3e"),
    (f"{FRONT} --glass nothing.csv", "neither a file nor one of alnum16x10, dm8ba10, four-"),
    (f"{FRONT} --glass /", "Is a directory"),
    (f"{FRONT} --glass a.dts", "is a whole overlay"),
    (f"{FRONT} --glass ubibot-ld1", "uses SEG36 COM3; the HT9B92 has SEG0-35 COM0-3"),
    (f"{FRONT} --glass gdc04212 --reverse", "is no pin table"),
    (f"{FRONT} --reverse", "need --glass"),
    (f"{FRONT} --duty 8", "the HT9B92 has 4"),
    (f"{FRONT} --message hi", "--message needs a glass with digits"),
    (f"{FRONT} --keypad 4x3", "--keypad needs an HT16LK24"),
    (f"{FRONT} --speed 5", "--speed needs --spi"),
    (f"{FRONT} --vlcd 3300000", "give volts"),
    (f"{FRONT} --target i2c3", "--target goes with --overlay"),
    ("front --chip ht9b95b --i2c 1 --vop 3", "--vop needs --vlcd"),
    ("front --chip ht16lk24 --i2c 1 --keypad up,dwon", "'dwon' is no key"),
    ("front --chip ht16lk24 --i2c 1 --autorepeat", "need --keypad"),
    ("front --chip ht16lk24 --i2c 1 --keypad 2x2", "give 4x3, 4x4, or each row's keys"),
    ("front --chip ht1621", "give --gpios CS,WR,DATA"),
    ("front --chip tm1621 --i2c 1", "the TM1621 has no I2C; give --gpios"),
    ("front --chip ht16c21 --gpios 1,2,3", "the HT16C21 has no three-wire bus; give --i2c"),
    (f"{METER} --address 3e", "--address is for I2C"),
    (f"{METER} --speed 5", "--speed needs --spi"),
    (f"{METER} --frame-rate 64", "--frame-rate: the HT1621 has no such setting"),
    (f"{METER} --vop 3 --vdd 5", "--vop: the HT1621 has no such setting"),
    (f"{METER} --vop-max 3", "needs --vlcd or --vdd"),
    (f"{METER} --vlcd-pin open", "--vlcd-pin is for an HT16C21"),
    (f"{METER} --glass dm8ba10", "the HT1621 has SEG0-31 COM0-3"),
    (f"{C21} --waveform a", "--waveform: the HT16C21 has no such setting"),
    (f"{C21} --vlcd-pin vdd", "not one of supply, resistor, segment, open"),
    (f"{C21} --vop 3 --vdd 5", "--vop needs --vlcd-pin segment or open"),
    (f"{C21} --frame-rate 64", "--frame-rate: the HT16C21 has 80, 160"),
    (f"{C21} --refresh-ms 50", "--refresh-ms: give 0, or 100 or more"),
    (f"{C21} --vlcd-pin open --vdd 5 --vop 2.6", "--vop: the glass gets at least 2.65 V"),
    (f"{METER} --vdd 5 --vop-max 3.3", "--vop-max: the glass gets at least 5 V"),
    (f"{METER} --glass pdc-6x1 --align up", "--align: give left or right"),
    (f"{FRONT} --vdd 5 --vop 3", "--vop: the HT9B92 has no such setting"),
    (f"{FRONT} --vdd 2.8 --drive-current high", "the HT9B92 has low1, low2, normal"),
    ("front --chip ht9b95b --i2c 1 --bias 3", "--bias: the HT9B95B has 4 at duty 8"),
    ("front --chip ht16lk24 --i2c 1 --keypad 4x3 --direct-keys", "a --keypad of one row"),
    ("front --chip ht16lk24 --i2c 1 --keypad 1/2/3/4/5", "at most 4 rows"),
    ("front --chip ht16lk24 --i2c 1 --keypad 4x3 --debounce 5", "has 4, 8, 12, 16"),
    (f"{PAD} --glass gdc04212 --keypad 4x4 --leds 12", "has 16 pins for LEDs and keys, and these "
     "need 20 (12 for --leds, 4 for the keypad's rows, 4 for the keypad's columns)"),
    (f"{PAD} --keypad a,b,c,d --leds 12", "need 17"),
    (f"{PAD} --keypad a,b,c,d,e --direct-keys --leds 12", "need 17"),
    (f"{PAD} --leds 13", "the chip has 12"),
    (f"{PAD} --keypad up,0x300", "row 0, column 1 has the code 0x300; the highest is 0x2ff"),
    pytest.param(f"{FRONT} --glass gdc04212 --message {'é' * 2001}", "longer than 4000 bytes",
                 id="a long message"),
    (f"{FRONT} --vdd 3.3 --vlcd 3.3 --drive-current high", "the HT9B92 has low1, low2, normal"),
    ("front --chip ht16c24 --i2c 1 --duty 16", "the HT16C24 has 4, 8"),
    ("front --chip bu9796 --i2c 1 --glass vim-878", "the BU9796 has SEG0-19"),
    *((f"front --chip {chip} --i2c 1", "is not one of")
      for chip in ("HT16220", "HT1620", "TM1621D", "HT16C22", "BU97950", "BU9795", "BL55028")),
])
def test_each_error_is_a_line_with_its_cause(words, said):
    assert said in refusal(*shlex.split(words))


@pytest.mark.parametrize("words, lines", [
    ("--chip HT9B92 --i2c /dev/i2c-7 --address 3Fh --bias 1/2",
     ["bus=i2c-7", "reg=63", "put holtek,bias 2"]),
    ("--chip ht16lk24 --spi /dev/spidev1.2 --three-wire", ["bus=spi1", "reg=2", "put spi-3wire 1"]),
    ("--chip ht16lk24-spi --spi spi0-1 --speed 2.5MHz",
     ["bus=spi0", "reg=1", "put spi-max-frequency 2500000"]),
    ("--chip ht16lk24 --i2c 1 --keypad KEY_UP,-/0x1c", [f"put linux,keymap '103 {1 << 24 | 28}'"]),
    ("--chip ht9b95b --i2c 1 --glass GDC04212 --message --:--",
     ["put holtek,duty 4", "put lines/line@0/default-message --:--"]),
    ("--chip HT1621B --gpios 8,11,10 --glass PDC-6X1",
     ["bus=gpio", "put compatible holtek,ht1621", 'put wr-line "$(header) 11"']),
    ("--chip TM1621 --gpios gpio3:1,2,3 --vop-max 3.3 --vdd 3.3",
     ["chip=ht1621", "put data-line 'gpio3 3'"]),
    ("--chip BU9792FUV --i2c 1", ["put compatible holtek,ht9b92"]),
    ("--chip VKL144B --i2c 1", ["put compatible holtek,ht9b92"]),
    ("--chip BU9796AFS --i2c 1", ["put compatible rohm,bu9796"]),
    ("--chip VK2C21A --i2c 1 --vlcd-pin Resistor", ["reg=56", "put holtek,vlcd-pin resistor"]),
    ("--chip vk2c21 --i2c 1 --glass R58X-Pro", ["put holtek,vlcd-pin resistor"]),
    ("--chip vk2c21 --i2c 1 --glass r58x-pro --vlcd-pin segment", ["put holtek,vlcd-pin segment"]),
    ("--chip HT16C24A --i2c 1 --glass dm8ba10",
     ["reg=61", "put holtek,duty 8", "put lines/line@0/digit@0/dot '24 5'"]),
])
def test_what_people_type(words, lines):
    script = seglcd("attach", "front", *words.split(), "--script").stdout
    assert set(lines) <= {line.strip() for line in script.splitlines()}
    subprocess.run(["shellcheck", "--shell=sh", "-"], input=script, text=True, check=True)


@pytest.mark.parametrize("source, said", [
    ("", "has neither lines nor icons"),
    ("\n/* a\nb */ #include <a.h>", "line 3: this is not what"),
    ("// a\r// b\r#include", "line 3: this is not what"),
    ("lines {", "lines is not closed"),
    ("};", "this is not what"),
    ("digit@0 { };", "digit@0 does not belong here"),
    ("lines = <1>;", "lines must be a node"),
    ("icons { icon@0 { }; };", "icon@0 needs a reg"),
    ("icons { }; icons { };", "icons is there twice"),
    (DIGIT % "dot = <1>;", "dot must be <SEG COM> pairs"),
    (DIGIT % "dot = <A B>;", "dot must be plain numbers"),
    (DIGIT % 'dot = "1 3";', "dot must be numbers in < >"),
    (DIGIT % "segments = <1 3>;", "segments must be 7, 14 or 16"),
    ("label = <1>;", "label must be a string"),
])
def test_a_bad_fragment_is_refused(tmp_path, source, said):
    (tmp_path / "a.dtsi").write_text(source)
    assert said in refusal(*FRONT.split(), "--glass", tmp_path / "a.dtsi")


def lines(*bodies):
    return "lines { %s };" % "".join(
        f"line@{row:x} {{ reg = <{row}>; {body} }};" for row, body in enumerate(bodies))


def digit(reg=0, more="", segments=7):
    return f"digit@{reg:x} {{ reg = <{reg}>; segments = <{'255 255 ' * segments}>; {more} }};"


def icon(more, reg=0):
    return f"icons {{ icon@{reg} {{ reg = <{reg}>; {more} }}; }};"


ICON = icon("segments = <0 0>;")
KEYS = "keypad,num-rows = <1>; keypad,num-columns = <2>; linux,keymap = <%s>;"
LED = "led@%x { reg = <%d>; backlight; };"


def attach_fragment(tmp_path, capsys, source, *words):
    (tmp_path / "a.dtsi").write_text(source)
    status = cli.main(["attach", *PAD.split(), "--glass", str(tmp_path / "a.dtsi"), *words])
    return status, *capsys.readouterr()


REFUSED = {
    "lines/line@0/digit@1: SEG6 COM3 already belongs to lines/line@0/digit@0":
        lines(digit(0, "dot = <6 3>;") + digit(1, "colon = <6 3>;")),
    "icon@0: SEG0 COM0 already belongs to lines": lines(digit(0, "dot = <0 0>;")) + ICON,
    "icon@0: SEG1 COM0 already belongs to icons/icon@0": icon("segments = <1 0 1 0>;"),
    "segments must be one or more": icon(""),
    "of the chip's pixels": icon("segments = <255 255>;"),
    "icons/icon@1: its reg leaves a gap": icon("segments = <0 0>;", reg=1),
    "digit@2: its reg leaves a gap": lines(digit(0) + digit(2)),
    "has 0 digits": lines(""),
    "has 73 digits": lines("".join(map(digit, range(73)))),
    "has 17 lines": lines(*[digit()] * 17),
    "the same number of segments": lines(digit(0) + digit(1, segments=14)),
    "dot must be one": lines(digit(0, "dot = <0 0 0 1>;")),
    "colon must be one or two": lines(digit(0, "colon = <0 0 0 1 0 2>;")),
    "corners must be six": lines(digit(0, "corners = <0 0>;")),
    "corners needs a digit of 7": lines(digit(0, "corners = <0 0>;", segments=16)),
    "line@1: align must be": lines(digit(), 'align = "up";' + digit()),
    "needs keypad,num-rows": "linux,keymap = <2>;" + ICON,
    "column 2 is outside": KEYS % "0x20002" + ICON,
    "column 0 is there twice": KEYS % "2 3" + ICON,
    "no pin LED12": ICON + "leds { %s };" % (LED % (12, 12)),
    "only one LED": ICON + "leds { %s };" % (LED % (0, 0) + LED % (1, 1)),
    "backlight belongs": "backlight;" + ICON,
    "uses SEG64, but LEDs and keys take the pins from SEG64 up":
        KEYS % "2" + icon("segments = <64 0>;"),
}


@pytest.mark.parametrize("form", ["--script", "--overlay"])
@pytest.mark.parametrize("reason", REFUSED)
def test_a_fragment_that_the_driver_would_refuse(tmp_path, capsys, reason, form):
    status, text, said = attach_fragment(tmp_path, capsys, REFUSED[reason], form)
    assert (status, text) == (1, "") and reason in said


@pytest.mark.parametrize("source, words", [
    (lines(digit(0, "dot = <0 0>; colon = <0 0 0 1>;")), ""),
    (lines("".join(map(digit, range(72))), *[digit()] * 15), ""),
    (lines(digit()), "--message " + "é" * 2000),
    (KEYS % "0x2ff" + icon("segments = <63 0>;"), ""),
    (icon("segments = <50 0>;"), "--keypad 4x4 --leds 8"),
    (ICON, "--keypad a,b,c,d --direct-keys --leds 12")], ids=range(6))
def test_what_the_driver_just_takes(tmp_path, capsys, source, words):
    status, _, said = attach_fragment(tmp_path, capsys, source, "--script", *words.split())
    assert (status, said) == (0, "")


def test_a_setting_of_two_numbers_is_dropped_aloud(tmp_path, capsys):
    _, text, said = attach_fragment(tmp_path, capsys, "holtek,bias = <2 3>;" + ICON, "--overlay")
    assert "icon@0" in text and "bias" not in text and "--bias: give one number" in said


@pytest.mark.parametrize("more, reason", [
    ("colour = <1>;", "icons/icon@0/colour has no file in configfs"),
    (f'function = "{"x" * 4001}";', "longer than the 4000 bytes")], ids=["unknown", "long"])
def test_only_an_overlay_can_have_what_configfs_cannot(tmp_path, capsys, more, reason):
    source = icon(f"segments = <0 0>; {more}")
    status, text, said = attach_fragment(tmp_path, capsys, source, "--script")
    assert (status, text) == (1, "") and reason in said
    assert more in attach_fragment(tmp_path, capsys, source, "--overlay")[1]


def test_a_fragment_of_the_glass_tool_gives_the_same_as_its_table(tmp_path):
    table = ROOT / "dts/glass/tables/vim-878.csv"
    (tmp_path / "a.dtsi").write_text(seglcd("glass", "table", table, "--chip", "ht9b92",
                                            "--dtsi").stdout)
    direct, through = (seglcd("attach", *FRONT.split(), "--glass", glass, "--overlay").stdout
                       for glass in (table, tmp_path / "a.dtsi"))
    assert direct == through == seglcd("glass", "table", table, "--chip", "ht9b92", "--label",
                                       "front").stdout


def test_a_fragment_may_describe_the_board(tmp_path):
    def script(chip, *words):
        return seglcd("attach", "front", "--chip", chip, "--i2c", "1", "--glass",
                      tmp_path / "a.dtsi", *words, "--script").stdout

    (tmp_path / "a.dtsi").write_text('holtek,vlcd-pin = "segment";' + DIGIT % "dot = <19 0>;")
    assert "put holtek,vlcd-pin segment" in script("ht16c21")
    assert "put holtek,vlcd-pin open" in script("ht16c23", "--vlcd-pin", "open")
    assert "'19 0'" in script("ht9b92") and "vlcd-pin" not in script("ht9b92")
    assert "give --vlcd-pin segment" in refusal(*C21.split(), "--glass", tmp_path / "a.dtsi",
                                                "--vlcd-pin", "open")


def test_key_names_are_the_kernels():
    header = kernels.source() / "include/uapi/linux/input-event-codes.h"
    codes = dict(re.findall(r"#define KEY_(\w+)\s+(\w+)", header.read_text()))
    names = {name: code for name, code in settings.KEYS.items() if name.isalnum()}
    assert names == {name: int(codes[name.upper()], 0) for name in names}


class Adapters:
    """A sysfs of I2C adapters."""

    def __init__(self, root):
        self.root = root

    def plug(self, number, path, name, **usb):
        folder = self.root / "devices" / path / f"i2c-{number}"
        folder.mkdir(parents=True)
        (folder / "name").write_text(name)
        for attribute, value in usb.items():
            (self.root / "devices" / path.partition(":")[0]).with_name(attribute).write_text(value)
        (buses.I2C / folder.name).symlink_to(folder)

    def cp2112(self, number, port, serial=""):
        self.plug(number, f"pci0/usb{port[0]}/{port}/{port}:1.0/0003:10C4:EA90.{number:04X}",
                  f"CP2112 SMBus Bridge on hidraw{number}", idVendor="10c4", idProduct="ea90",
                  serial=serial)

    def save(self, name, number):
        with saved.saving({"label": name, "bus": f"i2c-{number}", "reg": [62],
                           "compatible": "holtek,ht9b92"}):
            pass

    def unplug_all(self):
        for link in buses.I2C.iterdir():
            link.unlink()

    def found(self):
        return {display.name: display.find_bus() for display in saved.load_all()}


@pytest.fixture
def adapters(tmp_path, monkeypatch):
    for module, name in (buses, "I2C"), (buses, "SPI"), (saved, "FOLDER"):
        monkeypatch.setattr(module, name, tmp_path / name)
        (tmp_path / name).mkdir()
    return Adapters(tmp_path)


def test_a_usb_adapter_is_known_by_its_serial_number_in_any_port(adapters):
    adapters.cp2112(7, "1-2", "00A1")
    adapters.save("front", 7)
    adapters.unplug_all()
    adapters.cp2112(8, "1-2", "00B2")
    assert adapters.found() == {"front": None}
    adapters.cp2112(12, "3-1.4", "00A1")
    assert adapters.found() == {"front": "i2c-12"}


def test_adapters_that_are_alike_keep_their_ports(adapters):
    for name, number, port in ("left", 7, "1-2"), ("right", 8, "1-3"):
        adapters.cp2112(number, port)
        adapters.save(name, number)
    adapters.unplug_all()
    adapters.cp2112(9, "2-3")
    assert adapters.found() == {"left": None, "right": "i2c-9"}
    adapters.cp2112(10, "2-4")
    assert adapters.found() == {"left": "i2c-10", "right": "i2c-9"}


def test_a_boards_buses_and_a_multiplexers_channels_are_not_mixed_up(adapters):
    adapters.plug(1, "platform/ff110000.i2c", "rk3x-i2c")
    adapters.plug(21, "platform/ff110000.i2c/i2c-1", "i2c-1-mux (chan_id 1)")
    adapters.save("plain", 1)
    adapters.save("muxed", 21)
    adapters.unplug_all()
    adapters.plug(1, "platform/ff120000.i2c", "rk3x-i2c")
    assert adapters.found() == {"muxed": None, "plain": None}
    adapters.plug(2, "platform/ff110000.i2c", "rk3x-i2c")
    for number, channel in (21, 0), (22, 1):
        adapters.plug(number, "platform/ff110000.i2c/i2c-2", f"i2c-2-mux (chan_id {channel})")
    assert adapters.found() == {"muxed": "i2c-22", "plain": "i2c-2"}


@pytest.fixture
def again(adapters, capsys, monkeypatch):
    """Save "front" with some options, and return what a script with others is, and says."""
    def run(first, second):
        monkeypatch.setattr("seglcd_cli.script.exclusive", nullcontext)
        monkeypatch.setattr("seglcd_cli.script.run", lambda node: None)
        monkeypatch.setattr(buses, "require", lambda bus: None)
        adapters.plug(1, "platform/i2c", "i2c")
        assert not cli.main(f"attach front --i2c 1 --save --chip {first}".split())
        capsys.readouterr()
        cli.main(f"attach front --script {second}".split())
        return capsys.readouterr()
    return run


@pytest.mark.parametrize("first, second, option, name", [
    ("ht16c24 --vlcd-pin segment --vlcd 5 --vop 3.3", "--vlcd-pin supply", "--vop", "vop-"),
    ("ht16c24 --vlcd-pin open --vdd 5 --vop 3.3", "--chip ht9b95b", "--vop", "vop-"),
    ("ht16c24 --bias 5", "--chip ht16c23", "--bias", "bias"),
    ("ht16lk24 --frame-rate 85", "--duty 3", "--frame-rate", "frame-rate"),
    ("ht9b95b --glass gdc04212 --bias 3", "--glass dm8ba10", "--bias", "bias"),
    ("ht9b92 --waveform b", "--chip ht16c21", "--waveform", "waveform")])
def test_a_kept_value_that_is_ruled_out_is_dropped_aloud(again, first, second, option, name):
    text, said = again(first, second)
    assert "put compatible" in text and f"put holtek,{name}" not in text
    assert said.startswith(f"seglcd: the earlier {option} is dropped") and said.count("\n") == 1


@pytest.mark.parametrize("first, second, reason", [
    ("ht16c24 --vlcd-pin open --vdd 5 --vop-max 3.3", "--vlcd-pin supply",
     "the earlier --vop-max protects the glass, and is kept unless both --chip and a bus"),
    ("ht9b92 --glass vim-878", "--chip bu9796", "kept without --glass, uses SEG32"),
    ("ht16lk24 --glass gdc04212", "--duty 3", "has SEG0-66 COM0-2 at duty 3")])
def test_a_limit_or_a_glass_is_never_dropped(again, first, second, reason):
    text, said = again(first, second)
    assert not text and reason in said


def test_a_kept_glass_keeps_a_duty_that_went_without_saying(again):
    assert "put holtek,duty 4" in again("ht9b92 --glass gdc04212", "--chip ht9b95b").out


@pytest.mark.parametrize("change", [
    {"version": 2}, {"adapter": []}, {"display": []}, {"display": {"bus": "i2c-1"}},
    {"display": {"bus": "i2c-1", "compatible": "a,b", "reg": [1], "lines": {"x": {}}}},
    {"display": {"bus": "i2c-1", "compatible": "a,b", "reg": [1], "../../x": "1"}},
    {"display": {"bus": "gpio", "compatible": "a,b", "cs-line": "a 1", "wr-line": "a 2",
                 "data-line": "a"}}])
def test_a_damaged_saved_form_is_a_line_and_costs_no_other(adapters, capsys, change):
    adapters.cp2112(7, "1-2")
    adapters.save("front", 7)
    saved.path_of("bad").write_text(json.dumps(json.loads(saved.path_of("front").read_text()) |
                                               change))
    assert adapters.found() == {"front": "i2c-7"}
    line, = capsys.readouterr().err.splitlines()
    assert "bad.json" in line


def completed(line, labels=""):
    words = [str(TOOL), *line.split(" ")]
    script = f"""
        . {ROOT}/tools/seglcd.bash
        cat() {{ printf '%s\\n' {shlex.quote(labels)}; }}
        COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}
        _seglcd seglcd {shlex.quote(words[-1])} {shlex.quote(words[-2])}
        printf '%s\\n' "${{COMPREPLY[@]}}" """
    return subprocess.check_output(["bash", "-c", script], text=True, cwd="/").splitlines()


def test_completion():
    assert completed("d") == ["detach", "doctor"]
    assert completed("attach front --gl") == ["--glass"]
    assert completed("attach front --chip ht9b95") == ["ht9b95a", "ht9b95b", "ht9b95g"]
    assert completed("doctor --chip ht162") == ["ht1621", "ht1622"]
    assert completed("glass table a.csv --chip v") == ["vk2c21", "vkl144"]
    assert completed("attach front --vlcd-pin s") == ["supply", "segment"]
    assert completed("attach front --glass vim") == ["vim-878"]
    assert completed("glass w") == ["walk"]
    assert completed("glass walk --as") == ["--ask"]
    assert completed('show "f', "front") == ["front"]
    assert completed("show f", "front\nf$(id) x\nside") == ["front", r"f\$\(id\)\ x"]


def test_the_man_page_has_every_command_and_option():
    page = (ROOT / "Documentation/seglcd.1").read_text().replace("\\-", "-")
    page += (ROOT / "Documentation/seglcd-glass.1").read_text().replace("\\-", "-")
    for command in cli.COMMANDS:
        assert re.search(rf'^\.SS "?{command}\b', page, re.M), command
        options = set(re.findall(r"(?<= )--[a-z][a-z0-9-]*", seglcd(command, "--help").stdout))
        assert [option for option in options - {"--help"} if option not in page] == []
