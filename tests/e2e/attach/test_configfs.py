# SPDX-License-Identifier: GPL-2.0-only
"""The module seglcd-configfs, through its files and through the script of seglcd attach."""

import errno
import os
from contextlib import suppress

import pytest
from attachkit import LIT_1234, ROOT, TABLES, attach, clear, mount, printed
from input_events import read_events
from segkit import shipped
from segkit.board import fragment
from segkit.display import PROBE_FAILED, Display, labels
from vboard.model import Model
from vboard.wait import wait_equal, wait_for

FRONT = f"{ROOT}/front"
DIGIT = f"{FRONT}/lines/line@0/digit@0"
FULL = ("front --chip ht16lk24 --glass lcd-featherwing --leds 2 --backlight --keypad up,down "
        "--message 12")
SPIDEV = """lcd {
    compatible = "sim,spi"; sim,chip = "ht16lk24"; #address-cells = <1>; #size-cells = <0>;
    spidev@0 { compatible = "rohm,dh2228fv"; reg = <0>; spi-max-frequency = <500000>; };
};"""
BUSES = pytest.mark.parametrize("kind", ["i2c", "spi"])


@pytest.fixture(autouse=True)
def configfs(guest):
    mount(guest)
    # Some kernels have these built in.
    guest.run("modprobe -qa evdev spidev ledtrig-timer", check=False)
    yield
    clear(guest)
    assert guest.glob("/sys/kernel/software_nodes/seglcd-*") == []


def refused(guest, path, value):
    with pytest.raises(OSError) as caught:
        guest.write(path, value)
    return errno.errorcode[caught.value.errno]


def complaint(guest, *command):
    done = guest.run(command, check=False)
    assert done.returncode
    return done.stderr.strip().rpartition(": ")[2]


def full_display(guest, kind):
    attach(guest, f"{FULL} --{kind} 0", guest.plug_bus("lcd", kind, "ht16lk24"))
    return Display(guest, glass=shipped.FEATHERWING, label="front")


@pytest.mark.home("6.1")
def test_by_hand(guest):
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    guest.run(f"""set -e; mkdir -p {DIGIT}; cd {FRONT}
        echo holtek,ht9b92 >compatible; echo i2c-{bus} >bus; echo 0x3e >reg; echo front >label
        echo 6 3 6 2 6 1 6 0 7 1 7 3 7 2 >{DIGIT}/segments
        echo 1 >live""")
    Display(guest, label="front").type("7")
    assert Model(guest, "lcd").glass().lit == {(6, 3), (6, 2), (6, 1)}
    assert guest.read(f"{FRONT}/dev_name") == f"{bus}-003e\n"
    guest.write(f"{FRONT}/live", "0")
    assert (labels(guest), guest.read(f"{FRONT}/dev_name")) == ({}, "")
    assert not Model(guest, "lcd").glass().on


def test_script_lights_a_pin_table_with_busybox_alone(guest):
    # configfs itself stays: unloaded just after an unmount, it leaves RCU a callback into nothing.
    guest.run(f"rmmod seglcd_configfs; umount {ROOT[:-7]}; rmmod ht9b92; true")
    assert not guest.exists(ROOT)
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    guest.put("/tmp/attach", printed("front", "--chip", "ht9b92", "--i2c", str(bus), "--glass",
                                     str(TABLES / "gdc04212.csv"), "--script"))
    done = guest.run("mkdir -p /tmp/busybox; busybox --install -s /tmp/busybox; "
                     "PATH=/tmp/busybox sh /tmp/attach; rm -r /tmp/busybox")
    assert done.stdout + done.stderr == ""
    Display(guest, label="front").type("12:3.4")
    assert Model(guest, "lcd").glass().lit == LIT_1234


@BUSES
def test_lines_icons_keys_and_leds(guest, kind):
    display = full_display(guest, kind)
    guest.suspend()
    assert display.text().strip() == "12"
    guest.write(f"{display.led('bell')}/brightness", "1")
    wait_for(lambda: (1, 0) in display.lit(), "the icon")
    assert guest.read(f"{display.led('led0')}/brightness") == "128\n"
    assert guest.read(f"{display.led('led1')}/brightness") == "0\n"
    lit = display.chip["leds"][:2]
    display["blank"] = 1
    assert (lit, display.chip["leds"][:2]) == ([128, 0], [0, 0])
    display["blank"] = 0

    event, = guest.glob(f"{display.device}/input/input*/event*")
    keys = guest.open(f"/dev/input/{os.path.basename(event)}", os.O_RDONLY)
    display.chip.press((0, 4))
    assert keys.poll(60)
    assert (1, 108, 1) in [event[1:] for event in read_events(keys)]


def test_the_nodes_outlast_the_driver(guest):
    display = full_display(guest, "i2c")
    leds = guest.listdir(f"{display.device}/leds")
    display.unbind()
    display.bind()
    assert len(leds) == 9 and guest.listdir(f"{display.device}/leds") == leds


def test_settings(guest):
    bus = guest.plug_bus("lcd", "i2c", "ht9b95b", vlcd_microvolt=5000000)
    attach(guest, "front --chip ht9b95b --i2c 0 --glass gdc04212 --vlcd 5 --vop 3.3V --vop-max 4 "
           "--frame-rate 64 --drive-current low1 --waveform a --refresh-ms 6000 --align right", bus)
    display = Display(guest, glass=shipped.GDC04212, label="front")
    assert [display[name] for name in ("num_coms", "frame_rate_hz", "drive_current", "waveform",
                                       "refresh_ms")] == ["4", "64", "low1", "a", "6000"]
    assert 3_100_000 < display.chip["vop_microvolt"] <= 3_300_000
    display["contrast"] = display["max_contrast"]
    assert 3_800_000 < display.chip["vop_microvolt"] <= 4_000_000
    assert display.show("7") == "   7"


@pytest.mark.board(lambda chip, kind: fragment(
    chip, shipped.GDC04212, "holtek,duty = <4>;", name="tree", bus=kind))
@pytest.mark.parametrize("chip, kind", [("ht9b92", "i2c"), ("ht9b95b", "i2c"),
                                        ("ht16lk24", "i2c"), ("ht16lk24", "spi")])
def test_an_update_costs_what_it_does_from_a_device_tree(guest, chip, kind):
    bus = guest.plug_bus("lcd", kind, chip)
    attach(guest, f"front --chip {chip} --{kind} 0 --glass gdc04212 --refresh-ms 0", bus)
    attached, tree = ([display.sends("line0/message", text)
                       for text in ("12:34", "12;34", "12:35", "12:35", "8.8.:8.8")]
                      for display in (Display(guest, label="front"), Display(guest, "tree")))
    assert attached == tree
    assert [bool(writes) for writes in attached] == [True, True, True, False, True]


@pytest.mark.parametrize("file, value, said", [
    ("lines/line@0/digit@0/dot", "6 3", None),
    ("lines/line@0/digit@1/dot", "6 3", "line@0/digit@1: dot: SEG6 COM3 already belongs to .*@0"),
    ("lines/line@0/digit@1/dot", "36 0", "SEG36 COM0 is outside the chip's SEG0-35 COM0-3"),
    ("lines/line@0/digit@1/segments", "1 2", "segments must be 7, 14 or 16"),
    ("lines/line@0/align", "centre", "align must be left or right"),
    ("holtek,frame-rate-hz", "60", "is 60; the chip has: 53 64 71 80"),
    ("holtek,bias", "2 3", "holtek,bias must be one number"),
    ("reg", "0x3c", "cannot reach the chip"),
    ("reg", "0x13e", "reg is 0x13e; the highest is 0x7f"),
    ("reg", "\n", "it needs a bus, a compatible and one reg"),
    ("compatible", "holtek,ht16k33", "compatible must be a segment chip's"),
    ("compatible", "rohm,ht9b92", "compatible must be a segment chip's"),
    ("compatible", "ht9b92", "compatible must be a segment chip's"),
    ("bus", "i2c-999", "there is no bus i2c-999"),
    ("bus", "spi999", "there is no bus spi999"),
    ("bus", "usb1", "bus must be like i2c-1 or spi0"),
])
def test_the_drivers_checks_apply(guest, file, value, said):
    attach(guest, "front --chip ht9b92 --i2c 0 --glass gdc04212",
           guest.plug_bus("lcd", "i2c", "ht9b92"))
    guest.write(f"{FRONT}/live", "0")
    before = guest.read(f"{FRONT}/{file}") or "\n"
    guest.write(f"{FRONT}/{file}", value)
    if said:
        refused(guest, f"{FRONT}/live", "1")
        guest.log.allow(PROBE_FAILED)
        guest.log.expect(said, count=1)
        assert (labels(guest), guest.read(f"{FRONT}/live")) == ({}, "0\n")
        guest.write(f"{FRONT}/{file}", before)
    guest.write(f"{FRONT}/live", "1")
    assert list(labels(guest)) == ["front"]


@pytest.mark.board(SPIDEV)
def test_another_driver_gets_no_device(guest):
    guest.run(["mkdir", FRONT])
    bus = Model(guest, "lcd")["bus"]
    for file, value in ("bus", f"spi{bus}"), ("reg", "0"), ("compatible", "rohm,dh2228fv"):
        guest.write(f"{FRONT}/{file}", value)
    assert refused(guest, f"{FRONT}/live", "1") == "ENOENT"
    guest.log.expect("compatible must be a segment chip's")


def test_values_read_back_and_bad_ones_change_nothing(guest):
    guest.run(["mkdir", FRONT])
    for file, value, back in [("reg", "0x3e\n", "62\n"), ("linux,keymap", " 1\t2\n3", "1 2 3\n"),
                              ("label", "a b\n", "a b\n"), ("label", "x" * 4000, "x" * 4000 + "\n"),
                              ("autorepeat", "y", "1\n"), ("spi-3wire", "0", "")]:
        guest.write(f"{FRONT}/{file}", value)
        assert guest.read(f"{FRONT}/{file}") == back
    bad = [("reg", "x"), ("reg", "-1"), ("reg", "4294967296"), ("reg", " "), ("label", "a\0b"),
           ("autorepeat", "maybe"), ("live", "maybe"), ("label", "y" * 4001), ("reg", "1 " * 3000)]
    assert [refused(guest, f"{FRONT}/{file}", value) for file, value in bad] == [
        "EINVAL", "EINVAL", "ERANGE", "EINVAL", "EINVAL", "EINVAL", "EINVAL", "E2BIG", "E2BIG"]
    guest.write(f"{FRONT}/linux,keymap", "\n")
    assert [guest.read(f"{FRONT}/{file}") for file in ("reg", "linux,keymap", "autorepeat")] == [
        "62\n", "", "1\n"]


def test_names_and_counts_are_limited(guest):
    guest.run(["mkdir", "-p", DIGIT, f"{FRONT}/icons", f"{FRONT}/leds"])
    for path in ("a b", "a\nb", "ü", "front/line@0", "front/lines/line@x", "front/lines/line@",
                 "front/lines/digit@0", "front/lines/line@0/digit@0/x"):
        assert complaint(guest, "mkdir", f"{ROOT}/{path}") == "Invalid argument", path
    assert complaint(guest, "mkdir", f"{ROOT}/{'x' * 49}") == "File name too long"
    for stem, most in [("front/lines/line@", 16), ("front/lines/line@0/digit@", 72),
                       ("front/leds/led@", 64), ("front/icons/icon@", 1024), ("d", 256)]:
        first = 1 if "line" in stem or stem == "d" else 0
        guest.run(f"cd {ROOT} && mkdir $(printf '{stem}%x ' $(seq {first} {most - 1}))")
        assert complaint(guest, "mkdir", f"{ROOT}/{stem}{most:x}") == "No space left on device"


def test_a_live_display_cannot_be_edited(guest):
    display = full_display(guest, "i2c")
    for file in "label", "bus", "lines/line@0/digit@0/dot", "leds/led@0/backlight":
        assert refused(guest, f"{FRONT}/{file}", "1") == "EBUSY"
    for command in (("mkdir", f"{FRONT}/lines/line@1"), ("rmdir", DIGIT), ("rmdir", FRONT),
                    ("rmdir", f"{FRONT}/icons/icon@0")):
        assert complaint(guest, *command) == "Device or resource busy"
    with pytest.raises(OSError):
        guest.rmmod("seglcd-configfs")
    assert display.show("34").strip() == "34"


def test_root_only(guest):
    guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/sh\n")
    guest.run(f"mkdir {FRONT}; chmod 666 {FRONT}/live")
    for command, said in [(f"mkdir {ROOT}/mine", "denied"), (f"echo 1 >{FRONT}/reg", "denied"),
                          (f"echo 1 >{FRONT}/live", "not permitted")]:
        assert said in guest.run(["su", "nobody", "-c", command], check=False).stderr


@pytest.mark.home("sanitizer")
@BUSES
@pytest.mark.parametrize("order", ["display adapter driver", "adapter display driver",
                                   "driver adapter display", "driver display adapter", "at once"])
def test_removal_in_any_order_under_writers(guest, kind, order):
    display = full_display(guest, kind)
    guest.write(f"{display.led('bell')}/trigger", "timer")
    held = display.open()
    writers = [guest.spawn(f"while :; do {command}; done 2>/dev/null") for command in (
        f"echo 88:88 >>{display.path}/line0/message; echo 1 >>{display.path}/line0/message",
        f"echo 1 >>{display.led('led1')}/brightness; cat {FRONT}/dev_name {DIGIT}/segments")]
    display.chip.clear()
    wait_for(display.sent, "the writers")
    steps = {"display": f"echo 0 >{FRONT}/live", "driver": f"rmmod ht16lk24_{kind}",
             "adapter": "echo lcd >/sys/kernel/debug/holtek-lcd-sim/unplug"}
    if order == "at once":
        guest.run(" & ".join([*steps.values(), "wait"]))
    else:
        for step in order.split():
            guest.run(steps[step])
            assert labels(guest) == {}
    guest.plugged.remove("lcd")
    with pytest.raises(OSError, match="No such device"):
        held.write("1")
    clear(guest)
    # A reader's open() can still hold the module for a moment.
    wait_for(lambda: guest.read("/sys/module/seglcd_configfs/refcnt") == "0\n")
    guest.rmmod("seglcd-configfs")
    assert [writer.poll() for writer in writers] == [None, None]


@pytest.mark.home("sanitizer")
@BUSES
def test_the_adapter_comes_and_goes_while_the_display_does(guest, kind):
    full_display(guest, kind)
    guest.log.allow("there is no bus|probe")
    toggler = guest.spawn(f"while :; do echo 0 >{FRONT}/live; echo 1 >{FRONT}/live && echo; done")
    for _ in range(8):
        seen = toggler.output()
        wait_for(lambda: toggler.output() != seen, "the display")
        guest.unplug("lcd")
        guest.plug_bus("lcd", kind, "ht16lk24")
    toggler.close()
    guest.run(f"echo 0 >{FRONT}/live; echo 1 >{FRONT}/live")
    assert Display(guest, glass=shipped.FEATHERWING, label="front").text().strip() == "12"


@pytest.mark.board(SPIDEV)
def test_spidev_gives_way_and_comes_back(guest):
    bus = Model(guest, "lcd")["bus"]
    held = guest.open(f"/dev/spidev{bus}.0")
    attach(guest, "front --chip ht16lk24 --spi 0 --glass gdc04212", bus)
    Display(guest, label="front").type("12:3.4")
    assert Model(guest, "lcd").glass().lit == LIT_1234
    assert guest.glob("/dev/spidev*") == []
    held.close()
    for _ in range(2):
        guest.write(f"{FRONT}/live", "0")
        wait_equal(lambda: guest.glob("/dev/spidev*"), [f"/dev/spidev{bus}.0"])
        guest.write(f"{FRONT}/live", "1")


@pytest.mark.sanitizer
@pytest.mark.board(SPIDEV)
def test_spidev_gives_way_before_its_module_is_loaded(guest):
    guest.rmmod("spidev")
    attach(guest, "front --chip ht16lk24 --spi 0", Model(guest, "lcd")["bus"])
    assert list(labels(guest)) == ["front"]


@pytest.mark.stock
@pytest.mark.board("""
    root: lcd { compatible = "sim,i2c"; sim,chip = "ht9b92"; };
    mux {
        compatible = "i2c-mux-pinctrl"; i2c-parent = <&root>; pinctrl-names = "a"; pinctrl-0;
        #address-cells = <1>; #size-cells = <0>;
        i2c@0 { reg = <0>; };
    };""")
def test_on_a_multiplexer_that_comes_and_goes(guest):
    driver = "/sys/bus/platform/drivers/i2c-mux-pinctrl"
    mux, = guest.glob(f"{driver}/*:mux")
    attach(guest, "front --chip ht9b92 --i2c 0 --glass gdc04212 --message 12:3.4",
           os.path.basename(guest.readlink(f"{mux}/channel-0")))
    assert Model(guest, "lcd").glass().lit == LIT_1234
    guest.log.allow("there is no bus|cannot tell whose")
    toggler = guest.spawn(f"while :; do echo 0 >{FRONT}/live; echo 1 >{FRONT}/live && echo; done")
    for _ in range(250):
        seen = toggler.output()
        wait_for(lambda: toggler.output() != seen, "the display")
        for action in "unbind", "bind":
            guest.write(f"{driver}/{action}", os.path.basename(mux))
    toggler.close()


def test_what_no_driver_would_refuse(guest):
    full_display(guest, "i2c")
    guest.write(f"{FRONT}/live", "0")
    guest.write(f"{FRONT}/leds/led@1/backlight", "1")
    assert refused(guest, f"{FRONT}/live", "1") == "EINVAL"
    guest.log.expect("seglcd-front has two backlights")


def test_live_binds_though_the_bus_would_not(guest):
    guest.write("/sys/bus/i2c/drivers_autoprobe", "0")
    try:
        assert full_display(guest, "i2c").text().strip() == "12"
    finally:
        guest.write("/sys/bus/i2c/drivers_autoprobe", "1")


def test_live_waits_for_a_probe_in_the_background(guest):
    guest.run("rmmod ht9b92; modprobe ht9b92 async_probe=1")
    try:
        attach(guest, "front --chip ht9b92 --i2c 0", guest.plug_bus("lcd", "i2c", "ht9b92"))
        for _ in range(10):
            guest.run(f"set -e; echo 0 >{FRONT}/live; echo 1 >{FRONT}/live; "
                      "ls /sys/class/seglcd/*/label")
    finally:
        clear(guest)
        guest.rmmod("ht9b92")


def test_the_script_serves_as_an_init_script(guest):
    words = f"front --chip ht9b92 --i2c {guest.plug_bus('lcd', 'i2c', 'ht9b92')}"
    for argument, present in ("start", True), ("restart", True), ("stop", False), ("stop", False):
        attach(guest, words, argument)
        assert ("front" in labels(guest)) == present
    assert "usage" in attach(guest, words, "--help", check=False).stderr
    assert labels(guest) == {}
    for argument in "start", "stop":
        attach(guest, f"{words} --retain", argument)
    assert "front" in labels(guest)


@pytest.mark.sanitizer
@BUSES
def test_each_allocation_can_fail(guest, kind):
    bus = guest.plug_bus("lcd", kind, "ht16lk24")
    attach(guest, f"front --chip ht16lk24 --{kind} 0 --leds 1", bus)
    guest.write(f"{FRONT}/live", "0")
    guest.log.allow(".")
    for file, value in ("linux,keymap", "1 2"), ("label", "side"), ("live", "1"):
        for nth in range(1, 1000):
            with suppress(OSError):
                guest.write(f"{FRONT}/{file}", value, fail_nth=nth)
            if not guest.agent.fault_injected:
                break
            assert guest.read(f"{FRONT}/live") == f"{len(labels(guest))}\n"
            guest.write(f"{FRONT}/live", "0")
        assert 1 < nth < 999
        if file == "linux,keymap":
            guest.write(f"{FRONT}/{file}", "\n")
    assert list(labels(guest)) == ["side"]
