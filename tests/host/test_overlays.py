# SPDX-License-Identifier: GPL-2.0-only
"""The Raspberry Pi overlays, on Debian's trees of the Pi 3 and the Pi 4."""

import re
import subprocess

import pytest
from vboard import cache, fdt, host, initramfs, modules, pi
from vboard.wait import wait_for

BINDINGS = cache.ROOT / "Documentation/devicetree/bindings/auxdisplay"
I2C1, SPI0 = "/soc/i2c@7e804000", "/soc/spi@7e204000"
PATHS = {"ht0610": "/ht0610", "ht16lk24": f"{I2C1}/lcd@3d", "ht16lk24-spi": f"{SPI0}/lcd@0",
         "ht9b92": f"{I2C1}/lcd@3e", "ht9b95": f"{I2C1}/lcd@3e", "bu9796": f"{I2C1}/lcd@3e",
         "ht1621": "/ht1621@8", "ht1622": "/ht1622@8", "ht16c21": f"{I2C1}/lcd@38",
         "ht16c23": f"{I2C1}/lcd@3e", "ht16c24": f"{I2C1}/lcd@3d"}
TWINS = {"bu9792": ("rohm", "ht9b92"), "bu9797": ("rohm", "ht9b92"), "vkl144": ("vinka", "ht9b92"),
         "vk2c21": ("vinka", "ht16c21"), "tm1621": ("titanmec", "ht1621")}
PATHS |= {twin: PATHS[original] for twin, (_, original) in TWINS.items()}
NAMES = sorted(PATHS)
SMALL = ["gdc04212", "lcd-featherwing", "four-and-a-half", "pdc-6x1", "r58x-pro"]
WIDE = [*SMALL, "vim-878", "ubibot-ld1", "alnum16x10", "dm8ba10"]
GLASS = {"ht1621": SMALL, "ht1622": ["dm8ba10", "alnum16x10"], "ht16c21": SMALL, "ht16c23": WIDE,
         "ht16c24": WIDE, "bu9796": SMALL}


@pytest.fixture(scope="module")
def pi4(kernel):
    return pi.board(kernel, "pi4")


def chip(base, line):
    return pi.display(pi.apply(base, line))[1]


def test_make_overlays_gives_all_and_no_warning(tmp_path):
    assert host.run(cache.ROOT / "packaging/build-overlays", tmp_path, merge=True) == ""
    assert sorted(path.stem for path in tmp_path.iterdir()) == sorted(
        [*NAMES, "holtek-bus", "holtek-labels", "README"])


@pytest.mark.parametrize("board", pi.BOARDS)
@pytest.mark.parametrize("name", NAMES)
def test_applies(kernel, name, board, tmp_path):
    host.run("fdtoverlay", "-i", pi.dtb(kernel, board), "-o", tmp_path / "merged.dtb",
             pi.overlays() / f"{name}.dtbo")
    tree = fdt.read(tmp_path / "merged.dtb")
    path, node = pi.display(tree)
    assert path == PATHS[name]
    assert node.text("label") == name.removesuffix("-spi")
    assert not node.children
    assert tree[path.rpartition("/")[0]].properties.get("status", b"okay\0") == b"okay\0"
    # Where libfdt can judge our model of the firmware, the two agree.
    assert chip(pi.board(kernel, board), name) == node


@pytest.mark.parametrize("name", NAMES)
def test_each_override_points_at_a_real_property_and_offset(name):
    overlay = fdt.read(pi.overlays() / f"{name}.dtbo")
    bindings = "".join(path.read_text() for path in BINDINGS.glob("*.yaml"))
    generic = {"target-path", "spi-3wire", "reg", "status", "name"}
    gpio = set(overlay["__fixups__"].properties.get("gpio", b"").decode().split("\0"))
    paths = {id(node): path for path, node in overlay.walk()}
    for parameter in overlay["__overrides__"].properties:
        for node, text in pi.targets(overlay, parameter):
            if not node:
                assert all(overlay.get(f"fragment@{n}") for n in re.findall(r"\d+", text)), text
                continue
            form = pi.FORM.fullmatch(text)
            prop, offset = form["name"], int(form["offset"] or 0)
            if prop not in node.properties:
                assert offset == 0, text
                assert prop in generic or re.search(rf"^ +{prop}:", bindings, re.MULTILINE), text
            elif form["offset"]:
                assert offset % 4 == 0 and offset + 4 <= len(node.properties[prop]), text
            if prop.endswith("-gpios") and form["offset"]:
                assert f"{paths[id(node)]}:{prop}:{offset - 4}" in gpio, f"{text} is no pin"


@pytest.mark.parametrize("name", NAMES)
def test_readme_lists_exactly_the_parameters(name):
    readme = host.run(cache.ROOT / "packaging/from-chips", "overlays-readme")
    entry, = [entry for entry in readme.split("\nName:   ")[1:]
              if name in entry.partition("\n")[0].split(", ")]
    lines = re.findall(r"^(?:Params: | {8})((?:\S+, )*\S+)", entry[entry.index("Params:"):], re.M)
    listed = re.findall(r"[\w-]+", " ".join(lines))
    overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"]
    assert sorted(listed) == sorted(overrides.properties)


@pytest.mark.parametrize("twin", TWINS)
def test_a_twin_differs_from_its_original_only_in_name(pi4, twin):
    vendor, original = TWINS[twin]
    wanted = chip(pi4, f"{original},gdc04212,label={twin}")
    wanted.properties["compatible"] = f"{vendor},{twin}\0holtek,{original}\0".encode()
    assert chip(pi4, f"{twin},gdc04212") == wanted


@pytest.mark.parametrize("line, path", [
    ("ht9b92,i2c0", "/soc/i2c@7e205000/lcd@3e"),
    ("ht9b92,i2c3,i2c1", f"{I2C1}/lcd@3e"),
    ("ht9b95,i2c3", "/soc/i2c@7e205600/lcd@3e"),
    ("ht9b95,i2c4", "/soc/i2c@7e205800/lcd@3e"),
    ("ht16lk24,i2c5", "/soc/i2c@7e205a00/lcd@3d"),
    ("ht16lk24,i2c6,addr=0x2d", "/soc/i2c@7e205c00/lcd@2d"),
    ("ht9b92,i2c-path=/soc/i2c@7e205600", "/soc/i2c@7e205600/lcd@3e"),
    ("ht16lk24-spi,spi0-1", f"{SPI0}/lcd@1"),
    ("ht16lk24-spi,spi1-2", "/soc/spi@7e215080/lcd@2"),
])
def test_bus(pi4, line, path):
    tree = pi.apply(pi4, line)
    assert pi.display(tree)[0] == path
    assert tree[path].numbers("reg") == [int(path.rpartition("@")[2], 16)]
    assert tree[path.rpartition("/")[0]].text("status") == "okay"


@pytest.mark.parametrize("parameter, moved", [
    ("", [0]), (",spi0-0", [0]), (",spi0-1", [1]), (",spi1-0", [])])
def test_only_the_spidev_in_the_way_is_moved_aside(pi4, parameter, moved):
    spi = pi.apply(pi4, "ht16lk24-spi" + parameter)[SPI0]
    assert [n for n in (0, 1)
            if spi[f"spidev@{n}"].properties.get("status") == b"disabled\0"] == moved


@pytest.mark.parametrize("parameters, pins, spi", [
    ("", [8, 11, 10], "disabled"),
    (",cs_pin=22,wr_pin=23,data_pin=24", [22, 23, 24], "okay"),
    (",cs_pin=22,wr_pin=23", [22, 23, 10], "disabled"),
    (",cs_pin=22,data_pin=24", [22, 11, 24], "disabled"),
    (",wr_pin=23,data_pin=24", [8, 23, 24], "disabled"),
    (",cs_pin=7,wr_pin=6,data_pin=12", [7, 6, 12], "disabled"),
    (",cs_pin=6,wr_pin=9,data_pin=12", [6, 9, 12], "disabled"),
    (",cs_pin=6,wr_pin=12,data_pin=11", [6, 12, 11], "disabled"),
])
def test_three_wires_turn_spi_off_only_if_they_take_its_pins(kernel, parameters, pins, spi):
    board = pi.board(kernel, "pi4")
    board[SPI0].properties["status"] = fdt.string("okay")
    tree = pi.apply(board, "ht1621" + parameters)
    gpio, = tree["/soc/gpio@7e200000"].numbers("phandle")
    assert [pi.display(tree)[1].numbers(f"{wire}-gpios") for wire in ("cs", "wr", "data")] == [
        [gpio, pins[0], 1], [gpio, pins[1], 0], [gpio, pins[2], 0]]
    assert tree[SPI0].text("status") == spi


@pytest.mark.parametrize("name, other, path", [
    ("ht1621", "cs_pin=22,wr_pin=23,data_pin=24", "/ht1621@16"),
    ("ht1622", "cs_pin=22,wr_pin=23,data_pin=24", "/ht1622@16"),
    ("ht16c21", "i2c3", "/soc/i2c@7e205600/lcd@38")])
def test_two_lines_give_two_displays(pi4, name, other, path):
    first = pi.apply(pi4, f"{name},{GLASS[name][0]}")
    both = pi.apply(first, f"{name},{other},label=second")
    assert both[PATHS[name]] == first[PATHS[name]]
    assert both[path].text("label") == "second" and not both[path].children


@pytest.mark.parametrize("name", GLASS)
def test_a_glass_can_be_off_and_the_last_wins(pi4, name):
    overrides = fdt.read(pi.overlays() / f"{name}.dtbo")["__overrides__"].properties
    assert {*overrides} & {*WIDE} == {*GLASS[name]}
    for glass in GLASS[name]:
        assert chip(pi4, f"{name},{glass}=off") == chip(pi4, name)
        for line in f"{name},{glass}=on", ",".join([name, *GLASS[name], glass]):
            assert chip(pi4, line) == chip(pi4, f"{name},{glass}")


@pytest.mark.parametrize("name", ["ht1622", "ht16c23", "ht16c24", "ht16lk24", "ht16lk24-spi",
                                  "ht9b95"])
def test_a_glass_has_its_second_name_wherever_it_has_its_first(pi4, name):
    assert chip(pi4, f"{name},dm8ba10") == chip(pi4, f"{name},alnum16x10")


@pytest.mark.parametrize("name, glass", [("ht9b95", "gdc04212"), ("ht16lk24", "ubibot-ld1")])
def test_a_glass_displaces_an_earlier_duty(pi4, name, glass):
    assert chip(pi4, f"{name},duty=8,{glass}").numbers("holtek,duty") == [4]


def test_text_is_taken_where_a_fragment_is_needed(pi4):
    node = chip(pi4, "ht16c21,default_message=Hi,align=right,vlcd_pin=open,gdc04212")
    assert [node["lines/line@0"].text(name) for name in ("default-message", "align")] == [
        "Hi", "right"]
    assert node.text("holtek,vlcd-pin") == "open"


def test_ht0610_pins(pi4):
    data = ",".join(f"d{n}_pin={n + 2}" for n in range(8))
    node = chip(pi4, f"ht0610,{data},strobe_pin=10,dc_pin=11,reset_pin=14,rw_pin=15")
    gpio = pi4["/soc/gpio@7e200000"].numbers("phandle")[0]
    assert node.numbers("data-gpios") == [cell for n in range(2, 10) for cell in (gpio, n, 0)]
    assert [node.numbers(f"{name}-gpios") for name in ("strobe", "dc", "reset", "rw")] == [
        [gpio, 10, 0], [gpio, 11, 0], [gpio, 14, 1], [gpio, 15, 0]]
    assert "reset-gpios" not in chip(pi4, "ht0610,no_reset").properties


@pytest.mark.parametrize("parameters, pins", [
    ("ce0_pin=7", [7]),
    ("ce1_pin=8", [5, 8]),
    ("ce2_pin=9,ce0_pin=7", [7, 6, 9]),
    ("ce0_pin=7,ce1_pin=8,ce2_pin=9,ce3_pin=10", [7, 8, 9, 10]),
])
def test_ht0610_chips(pi4, parameters, pins):
    assert chip(pi4, f"ht0610,{parameters}").numbers("enable-gpios")[1::3] == pins


def test_ht0610_depth(pi4):
    assert chip(pi4, "ht0610,depth=1").numbers("bits-per-pixel") == [1]
    assert "bits-per-pixel" not in chip(pi4, "ht0610").properties


def test_ht0610_no_console(pi4):
    assert "holtek,no-console" in chip(pi4, "ht0610,no_console").properties
    assert "holtek,no-console" not in chip(pi4, "ht0610").properties


def test_ht0610_refresh_and_shutdown(pi4):
    node = chip(pi4, "ht0610,refresh_ms=750,retain_state_shutdown")
    assert node.numbers("holtek,refresh-ms") == [750]
    assert node.properties["retain-state-shutdown"] == b""


def test_ht16lk24_pins(pi4):
    tree = pi.apply(pi4, "ht16lk24,int_pin=23,reset_pin=24")
    node = pi.display(tree)[1]
    gpio = tree["/soc/gpio@7e200000"]
    assert node.properties["interrupt-parent"] == gpio.properties["phandle"]
    assert node.numbers("interrupts") == [23, 8]
    assert node.numbers("reset-gpios") == [*gpio.numbers("phandle"), 24, 1]
    assert tree.by_phandle(*node.numbers("pinctrl-0")) is gpio["ht16lk24-int@17"]
    assert gpio["ht16lk24-int@17"].numbers("brcm,pins") == [23]


@pytest.mark.parametrize("count", range(1, 13))
def test_ht16lk24_leds(pi4, count):
    leds = chip(pi4, f"ht16lk24,leds={count}")["leds"].children
    assert [led.numbers("reg")[0] for led in leds if led.text("status") == "okay"] == [
        *range(count)]


@pytest.mark.parametrize("line", ["ht16lk24,leds=13", "ht16lk24,leds=0", "ht9b95,variant=c"])
def test_a_value_outside_a_table_is_refused(pi4, line):
    with pytest.raises(ValueError, match="has no"):
        pi.apply(pi4, line)


def test_the_last_glass_wins_and_a_later_duty_too(pi4):
    assert chip(pi4, "ht9b95,ubibot-ld1,gdc04212") == chip(pi4, "ht9b95,gdc04212")
    assert chip(pi4, "ht9b95,gdc04212").numbers("holtek,duty") == [4]
    assert chip(pi4, "ht9b95,variant=a,gdc04212,duty=8").numbers("holtek,duty") == [8]


PI_INIT = """#!/bin/busybox sh
export PATH=/usr/sbin:/usr/bin
/bin/busybox --install -s /usr/bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
mount -t debugfs debugfs /run
exec >/dev/kmsg 2>&1
modprobe "$(cat /sys/devices/platform/ht0610/modalias)"
cd /sys/class/graphics/fb0
head -c 15840 /dev/urandom >/dev/fb0 && [ -c /dev/fb0 ] &&
    echo "fb0: $(cat name virtual_size device/label | xargs)"
modprobe "$(cat /sys/devices/platform/ht1621@8/modalias)"
for lcd in /sys/class/seglcd/*; do
    echo 123.456 >$lcd/line0/message && echo "lcd: $(cat $lcd/label $lcd/line0/num_chars | xargs)"
done
echo "pins:" $(sed -n 's/.*(GPIO\\([0-9]*\\) *|\\([a-z]*\\) *) out.*/\\1=\\2/p' /run/gpio)
echo "spi:" $(sed -n 's/.*(SPI_\\([A-Z0-9_]*\\) *|\\([a-z]*\\) *) out.*/\\1=\\2/p' /run/gpio)
echo "end of init"
sleep 1000
"""


@pytest.mark.heavy
def test_the_chips_on_gpios_boot_on_a_pi_3(kernel, tmp_path):
    """The SoC's own GPIO driver is behind the bus here. There is no chip, which cannot tell."""
    tree = pi.mainline(kernel, "pi3")
    for line in "ht0610", "ht1621,pdc-6x1", "ht1622,dm8ba10,cs_pin=13,wr_pin=5,data_pin=6":
        tree = pi.apply(tree, line)
    initrd = initramfs.build(kernel, [modules.build(kernel, "drivers")], tmp_path)
    (tmp_path / "init").write_text(PI_INIT)
    (tmp_path / "init").chmod(0o755)
    with initrd.open("ab") as file:
        subprocess.run(["cpio", "--quiet", "-o", "-H", "newc"], input=b"init\n", stdout=file,
                       cwd=tmp_path, check=True)
    console = tmp_path / "console"
    console.touch()
    # With a thread each, the three parked cores would spin on the host.
    qemu = subprocess.Popen([
        "timeout", "600", "qemu-system-aarch64", "-M", "raspi3b", "-nodefaults", "-nic", "none",
        "-accel", "tcg,thread=single",
        "-display", "none", "-no-reboot", "-serial", f"file:{console}", "-kernel", kernel.image,
        "-dtb", tree.save(tmp_path / "pi3.dtb"), "-initrd", initrd,
        "-append", "earlycon=pl011,0x3f201000 keep_bootcon loglevel=5 maxcpus=1 cryptomgr.notests "
        "initcall_blacklist=bcm2835_pm_driver_init printk.devkmsg=on"], stdin=subprocess.DEVNULL)
    try:
        wait_for(lambda: re.search("end of init|Kernel panic", console.read_text(errors="replace"))
                 or qemu.poll() is not None, "the Pi to boot", 600)
    finally:
        qemu.terminate()
        qemu.wait()
    log = console.read_text(errors="replace")
    assert "fb0: ht0610 120,33 ht0610" in log, log
    assert "lcd: ht1621 6" in log and "lcd: ht1622 10" in log, log
    assert ("pins: 5=wr 6=data 12=reset 13=cs 16=dc 17=strobe "
            + " ".join(f"{n}=data" for n in range(20, 28))) in log
    assert "spi: CE0_N=cs MOSI=data SCLK=wr" in log
    assert not re.search(r"ht0610 ht0610:|ht162x ht162|\[(ht0610|ht162x|seglcd)\]", log), log
