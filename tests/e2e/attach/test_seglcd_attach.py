# SPDX-License-Identifier: GPL-2.0-only
"""seglcd attach, detach, list and restore, installed in the guest."""

import json
import re

import pytest
from attachkit import LIT_1234, ROOT, TABLES, attach, attach_refused, clear, one_line, printed
from segkit import shipped
from segkit.board import on
from segkit.display import PROBE_FAILED, Display, labels
from vboard import cache
from vboard.model import Model
from vboard.wait import wait_equal

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]

SAVED = "/etc/seglcd/front.json"
HOSTILE = "'\"$(>/tmp/ran)`>/tmp/ran`%i;/../\\"


@pytest.fixture(autouse=True)
def nothing_left(guest):
    yield
    clear(guest)
    assert not guest.exists("/tmp/ran")


@pytest.fixture
def front(guest, seglcd):
    """Attach "front" to an HT9B92, with more options."""
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    return lambda *words, check=True: seglcd("attach", "front", "--chip", "ht9b92", "--i2c", bus,
                                             *words, check=check)


def test_from_a_pin_table_to_lit_pixels(guest, seglcd, front):
    guest.put("/tmp/front.csv", (TABLES / "gdc04212.csv").read_bytes())
    assert "seglcd show front 12:34" in front("--glass", "/tmp/front.csv").stdout
    seglcd("show", "front", "12:3.4")
    assert Model(guest, "lcd").glass().lit == LIT_1234
    assert "│" in seglcd("glass", "check", "front", "--delay", "0").stdout
    assert Model(guest, "lcd").glass().lit == LIT_1234
    seglcd("detach")
    assert (labels(guest), guest.listdir(ROOT)) == ({}, [])


@pytest.mark.parametrize("glass, chip, text", [
    ("gdc04212", "ht9b92", "1234"), ("lcd-featherwing", "ht9b95a", "-12345"),
    ("four-and-a-half", "ht9b95g", "12345"), ("ubibot-ld1", "ht9b95b", "12345"),
    ("vim-878", "ht16lk24", "ABCDEFGH"), ("alnum16x10", "ht9b95b", "ABCDEFGHIJ"),
    ("alnum16x10", "ht16lk24", "ABCDEFGHIJ"), ("alnum16x10", "ht16c23", "ABCDEFGHIJ"),
    ("vim-878", "ht16c24", "ABCDEFGH"), ("r58x-pro", "vk2c21", "123456"),
    ("gdc04212", "bu9796", "1234"), ("vim-878", "bu9792", "ABCDEFGH")])
def test_shipped_glass_by_name(guest, glass, chip, text):
    bus = (guest.plug_bus("lcd", "i2c", "ht16c21", vlcd_pin="resistor") if chip == "vk2c21" else
           guest.plug_bus("lcd", "i2c", chip))
    attach(guest, f"front --chip {chip} --i2c 0 --glass {glass}", bus)
    include = f"{glass}-seg4" if glass == "alnum16x10" and chip.startswith("ht16") else glass
    wired, = [each for each in shipped.ALL if each.include == include]
    assert Display(guest, glass=wired, label="front").show(text) == text


def test_attaching_again_replaces(guest, seglcd, front):
    front("--glass", "vim-878", "--frame-rate", "64", "--save")
    done = seglcd("attach", "front", "--glass", "gdc04212")
    assert "--save replaces it" in done.stderr
    display = Display(guest, glass=shipped.GDC04212, label="front")
    assert (display.show("12:34"), display["frame_rate_hz"]) == ("12:34", "64")
    front("--glass", "gdc04212")
    assert Display(guest, label="front")["frame_rate_hz"] == "80"
    assert len(guest.listdir(ROOT)) == 1


@pytest.mark.parametrize("chip, board, values, options", [
    ("ht16c21", "--vlcd-pin open", {"contrast": "7", "refresh_ms": "1000"},
     "--refresh-ms 1000 --vdd 3.3 --vop 2.24"),
    ("ht9b95b", "--vlcd 5", {"contrast": "3", "waveform": "a", "line0/align": "right"},
     "--waveform a --align right --vop 2.64"),
    ("ht16lk24", "--vlcd 5 --vop 3.3", {"contrast": "4", "frame_rate_hz": "85"},
     "--frame-rate 85 --vop 4.4")], ids=["ht16c21", "ht9b95b", "ht16lk24"])
def test_saving_leaves_a_display_and_tells_how_to_keep_its_settings(guest, seglcd, chip, board,
                                                                    values, options):
    wiring = {"vlcd_pin": "open"} if chip == "ht16c21" else {"vlcd_microvolt": 5000000}
    bus = guest.plug_bus("lcd", "i2c", chip, **wiring)
    attach(guest, f"front --chip {chip} --i2c 0 --glass gdc04212 {board}", bus)
    display = Display(guest, label="front")
    for name, value in {**values, "line0/message": "12:3.4"}.items():
        display[name] = value

    said, _, command = seglcd("attach", "front", "--save").stderr.rpartition(": ")

    assert "lost at boot" in said and command == f"seglcd attach front {options} --save\n"
    assert display.lit() == LIT_1234 and guest.exists(SAVED)
    assert guest.run(command).stderr == ""
    display = Display(guest, label="front")
    assert {name: display[name] for name in values} == values


def test_the_same_again_starts_the_chip_afresh(guest, seglcd, front):
    front("--glass", "gdc04212")
    Display(guest, label="front")["drive_current"] = "low1"
    assert seglcd("attach", "front").stderr.endswith(
        "is lost; to keep it: seglcd attach front --drive-current low1\n")
    assert Display(guest, label="front")["drive_current"] == "normal"


def test_what_is_not_given_anew_is_kept(guest, seglcd):
    i2c, spi = (guest.plug_bus(kind, kind, "ht16lk24") for kind in ("i2c", "spi"))
    seglcd("attach", "pad", "--chip", "ht16lk24", "--spi", spi, "--glass", "alnum16x10",
           "--backlight", "--keypad", "4x3", "--message", "12:3.4")
    seglcd("attach", "pad", "--i2c", i2c, "--leds", "3", "--glass", "gdc04212")
    display = Display(guest, "i2c", label="pad")
    assert (display.lit(), display["num_coms"]) == (LIT_1234, "4")
    assert display.chip["leds"][:3] == [128, 0, 0]
    overlay = seglcd("attach", "pad", "--chip", "ht9b92", "--overlay").stdout
    assert not re.search("key|leds", overlay)
    seglcd("attach", "pad", "--keypad", "none", "--leds", "0")
    assert display.state("num_leds scan_outputs") == (0, 0)


def test_another_chip_keeps_only_what_it_has(guest, seglcd, front):
    front("--glass", "gdc04212", "--message", "12:3.4", "--waveform", "b")
    bus = guest.plug_bus("c21", "i2c", "ht16c21", vlcd_pin="open")
    overlay = seglcd("attach", "front", "--chip", "vk2c21", "--overlay").stdout
    assert "lcd@38" in overlay and "waveform" not in overlay

    seglcd("attach", "front", "--chip", "ht16c21", "--i2c", bus, "--vlcd-pin", "open")
    seglcd("attach", "front", "--glass", "gdc04212", "--message", "12:3.4")
    display = Display(guest, "c21", label="front")
    assert (display.lit(), display["max_contrast"]) == (LIT_1234, "15")
    assert "vlcd-pin" not in seglcd("attach", "front", "--chip", "bu9796", "--overlay").stdout


@pytest.mark.parametrize("chip, there, reason", [
    ("ht9b95a", "ht16lk24", "cannot reach the chip"), ("ht9b95b", "ht9b92", "is it an HT9B92?"),
    ("ht16lk24", "ht9b92", "cannot reach the chip"),
    ("ht16c23", "ht9b92", "or no HT16C2x; compare --chip with the chip's marking")])
def test_each_drivers_reason_is_quoted(guest, chip, there, reason):
    guest.log.allow(f"{PROBE_FAILED}|{reason.partition(';')[0]}")
    guest.records.allow(".")
    bus = guest.plug_bus("lcd", "i2c", there)
    assert reason in one_line(attach(guest, f"front --chip {chip} --i2c 0", bus, check=False))


def test_a_missing_module_is_named(guest):
    bus = guest.plug_bus("lcd", "i2c", "ht9b92")
    module, = guest.glob("/lib/modules/*/ht9b92.ko")
    guest.log.allow("no driver is loaded")
    guest.run(f"rmmod ht9b92; mv {module} /tmp")
    done = attach(guest, "front --chip ht9b92 --i2c 0", bus, check=False)
    guest.run(f"mv /tmp/ht9b92.ko {module}")
    assert re.search("the module for the ht9b92 does not load.*dkms", one_line(done))


def test_an_absent_display_is_not_taken_for_another(guest, seglcd, front):
    front("--glass", "gdc04212", "--save")
    bus = Model(guest, "lcd")["bus"]
    guest.unplug("lcd")
    assert guest.plug_bus("other", "i2c", "ht9b92") == bus
    for _ in "saved", "only attached":
        assert "adapter of front is absent" in one_line(seglcd("attach", "front", check=False))
        guest.run("rm -rf /etc/seglcd")
    assert Model(guest, "other").trace() == []
    attach(guest, "side --chip ht9b92 --i2c 0 --glass gdc04212", bus)
    assert "'front' is not one of" in one_line(seglcd("show", "front", "12", check=False))
    assert Model(guest, "other").glass().lit == set()


@pytest.mark.parametrize("kind, said", [("i2c", "the chip does not answer"),
                                        ("spi", "seglcd attach front tries it again")])
def test_a_loose_wire_loses_no_display(guest, seglcd, kind, said):
    attach(guest, f"front --chip ht16lk24 --{kind} 0 --glass gdc04212 --message 12:3.4 "
           "--refresh-ms 0", guest.plug_bus("lcd", kind, "ht16lk24"))
    guest.log.allow(f"{PROBE_FAILED}|chip lost|cannot reach")
    Model(guest, "lcd").absent()
    assert said in one_line(seglcd("attach", "front", "--refresh-ms", "1000", check=False))
    if kind == "i2c":
        assert "does not answer" in one_line(seglcd("show", "12:3.4", check=False))
    Model(guest, "lcd").heal()
    if kind == "spi":
        seglcd("attach", "front")
    wait_equal(Display(guest, label="front").lit, LIT_1234)


@pytest.mark.parametrize("words, reason", [
    ("--address 3c", "cannot reach the chip"),
    ("", "SEG6 COM3 already belongs to"),
    ("--glass /tmp/odd.dtsi", "the kernel does not take lines/line@0/colour")])
def test_a_failed_replacement_keeps_the_old_display(guest, front, words, reason):
    source = (cache.ROOT / "dts/glass/gdc04212.dtsi").read_text()
    guest.put("/tmp/odd.dtsi", source.replace("reg = <0>;", "reg = <0>; colour = <1>;", 1))
    guest.run("modprobe -a ledtrig-default-on ledtrig-oneshot")
    front("--glass", "lcd-featherwing", "--save")
    old = Display(guest, glass=shipped.FEATHERWING, label="front")
    old["line0/align"], old["frame_rate_hz"], old["pixel"] = "right", 71, "30 1 1"
    old.show("42")
    guest.write(f"{old.led('bell')}/brightness", "1")
    guest.write(f"{old.led('moon')}/trigger", "default-on")
    guest.write(f"{old.led('wifi')}/trigger", "oneshot")
    guest.write(f"{old.led('wifi')}/delay_on", "1234")
    wait_equal(lambda: {(1, 0), (1, 3)} - old.lit(), set())
    lit, saved = old.lit(), guest.read(SAVED)
    guest.log.allow(f"{PROBE_FAILED}|{reason}")

    if words:
        assert reason in one_line(front(*words.split(), "--save", check=False))
    else:
        assert reason in attach_refused(guest, "front --chip ht9b92 --i2c 0", old.chip["bus"])

    old = Display(guest, glass=shipped.FEATHERWING, label="front")
    wait_equal(old.lit, lit)
    assert (old["line0/message"], old["line0/align"], old["frame_rate_hz"]) == ("42", "right", "71")
    assert "[default-on]" in guest.read(f"{old.led('moon')}/trigger")
    assert guest.read(f"{old.led('wifi')}/delay_on") == "1234\n"
    assert guest.read(SAVED) == saved
    assert guest.run("ls -A /etc/seglcd").stdout == "front.json\n"
    assert guest.listdir(ROOT) == ["front"]


def test_a_disk_that_cannot_save_changes_nothing(guest, front):
    front("--glass", "gdc04212")
    guest.run("mkdir /etc/seglcd; mount -t tmpfs -o ro none /etc/seglcd")
    done = front("--glass", "vim-878", "--save", check=False)
    guest.run("umount /etc/seglcd")
    assert "Read-only file system" in one_line(done)
    assert Display(guest, label="front")["line0/num_chars"] == "4"


@on("ht9b92", shipped.GDC04212, name="tree")
def test_a_taken_address_or_name_is_explained(guest, seglcd, front):
    front()
    guest.log.allow("Failed to register i2c client")
    own, trees = Model(guest, "lcd")["bus"], Model(guest, "tree")["bus"]
    for name, bus, said in [("side", own, "the display front is there"),
                            ("side", trees, "the device tree has put tree there"),
                            ("tree", own, "did not attach is named tree"),
                            ("side", 99, rf"no bus i2c-99, only .*i2c-{own} \(sim lcd\)")]:
        done = seglcd("attach", name, "--chip", "ht9b92", "--i2c", bus, check=False)
        assert re.search(said, one_line(done))
    assert "from the device tree" in one_line(seglcd("detach", "tree", check=False))
    assert sorted(labels(guest)) == ["front", "tree"]


def test_a_taken_chip_select_is_explained(guest):
    bus = guest.plug_bus("lcd", "spi", "ht16lk24")
    attach(guest, "front --chip ht16lk24 --spi 0", bus)
    guest.log.allow("chipselect 0 already in use|cs1 >= max 1")
    assert one_line(attach(guest, "side --chip ht16lk24 --spi 0", bus, check=False)).endswith(
        "chipselect 0 already in use; the display front is there, so detach it or use its name")
    assert "cs1 >= max 1" in one_line(attach(guest, "side --chip ht16lk24 --spi 0.1", bus, False))


def test_a_raw_display_of_new_device_gives_way(guest, front):
    bus = Model(guest, "lcd")["bus"]
    guest.write(f"/sys/bus/i2c/devices/i2c-{bus}/new_device", "ht9b92 0x3e")
    guest.settle()
    guest.log.allow(f"{PROBE_FAILED}|already belongs")
    Display(guest, label=f"{bus}-003e")["pixel"] = "6 3 1"
    assert "already belongs" in attach_refused(guest, "front --chip ht9b92 --i2c 0", bus)
    assert Model(guest, "lcd").glass().lit == {(6, 3)}
    assert list(labels(guest)) == [f"{bus}-003e"]
    front()
    assert list(labels(guest)) == ["front"]


@on("ht16lk24", shipped.FEATHERWING, name="tree", bus="spi")
def test_list_detach_and_restore(guest, seglcd, front):
    front("--glass", "gdc04212", "--save")
    spi, i2c = (Model(guest, name)["bus"] for name in ("tree", "lcd"))
    assert [line.split()[:7] for line in seglcd("list").stdout.splitlines()[1:]] == [
        ["tree", "/dev/seglcd0", "ht16lk24", f"spi{spi}.0", "device", "tree", "-8.8.:8.8.8"],
        ["front", "/dev/seglcd1", "ht9b92", f"i2c-{i2c}", "at", "0x3e", "attach,"]]
    seglcd("detach", "front", "--keep")
    assert json.loads(seglcd("list", "--json").stdout)[1] == {
        "name": "front", "device": None, "chip": "ht9b92", "bus": f"i2c-{i2c}", "address": 0x3e,
        "origin": "attach", "saved": True, "icons": [],
        "lines": [{"label": "line0", "shows": "8.8.:8.8", "segments": 7}]}
    guest.put("/etc/seglcd/broken.json", "{")
    assert "broken.json is damaged" in seglcd("restore").stderr
    assert "front" in labels(guest)
    assert "name one of broken, front" in one_line(seglcd("detach", check=False))
    seglcd("detach", "seglcd1")
    assert (list(labels(guest)), guest.listdir("/etc/seglcd")) == (["tree"], ["broken.json"])


def test_attach_needs_root_and_a_script_does_not(guest, front):
    guest.put("/etc/passwd", "root:x:0:0::/:/bin/sh\nnobody:x:65534:65534::/:/bin/sh\n")
    command = f"seglcd attach front --chip ht9b92 --i2c {Model(guest, 'lcd')['bus']}"
    for text in command, f"{command} --script | sh":
        done = guest.run(["su", "nobody", "-c", text], check=False)
        assert one_line(done) == "seglcd: this needs root; use sudo"


def test_nothing_becomes_syntax(guest, seglcd, front):
    cell = HOSTILE.replace('"', '""')
    table = (TABLES / "gdc04212.csv").read_text().splitlines()
    rows = [row for row in table if not row.startswith("#")]
    rows = [f'{row},{extra}' for row, extra in zip(rows, ["SEG8", f'"{cell}"', '"a\nb"', "%", "-"])]
    guest.put("/tmp/$(>ran).csv", "\n".join(rows))
    front("--glass", "/tmp/$(>ran).csv", "--message", HOSTILE, "--save")
    assert Display(guest, label="front")["line0/message"] == HOSTILE
    assert len(guest.glob("/sys/class/leds/front:*")) == 3

    label = HOSTILE.replace("\\", "\\\\").replace('"', '\\"') + "\\n>/tmp/ran"
    source = (cache.ROOT / "dts/glass/gdc04212.dtsi").read_text()
    guest.put("/tmp/a.dtsi", source.replace("reg = <0>;", f'reg = <0>; label = "{label}";', 1))
    front("--glass", "/tmp/a.dtsi", "--save")
    seglcd("detach", "--keep")
    seglcd("restore")
    assert Display(guest, label="front")["line0/label"] == HOSTILE + "\n>/tmp/ran"


@pytest.mark.parametrize("answer, lines", [("y\n", "1"), ("\n", "0"), ("", "0")])
def test_a_walk_offers_to_attach(guest, front, answer, lines):
    front("--frame-rate", "64")
    guest.put("/tmp/answers", "1a\n1b\n1c\n1d\n1e\n1f\n1g\nbell\n" + answer)
    done = guest.run("cd /tmp; rm -f glass.csv; seglcd-glass walk front --segs 0-1 <answers")
    assert "seglcd attach front --glass glass.csv" in done.stdout
    display = Display(guest, label="front")
    assert (display["num_lines"], display["frame_rate_hz"]) == (lines, "64")
    if int(lines):
        display.type("1")
        assert display.lit() == {(0, 1), (0, 2)}


def test_segs_narrows_a_walk_that_was_begun(guest, front):
    front()
    guest.run("cd /tmp; rm -f glass.csv; seglcd glass walk front </dev/null", check=False)
    done = guest.run("cd /tmp; seglcd glass walk front --segs 0-1 </dev/null", check=False)
    assert "8 pixels are left" in done.stdout


def as_board():
    source = printed("front", "--chip", "ht16lk24", "--i2c", "1", "--glass", "gdc04212", "--leds",
                     "1", "--backlight", "--keypad", "4x3", "--vlcd", "5", "--vop", "3.3",
                     "--message", "12:3.4", "--overlay")
    supply, body = re.findall(r"^&\S+ \{$(.*?)^\};", source, re.M | re.S)
    return (f'{supply} lcd {{ compatible = "sim,i2c"; sim,chip = "ht16lk24"; '
            f'sim,vlcd-microvolt = <5000000>; {body} }};')


@pytest.mark.board(lambda: as_board())
def test_the_overlay_describes_the_same(guest):
    display = Display(guest, label="front")
    assert display.lit() == LIT_1234
    assert (display.chip["vop_microvolt"], display.chip["leds"][0]) == (3300000, 128)
    assert guest.glob(f"{display.device}/input/input*")
