# SPDX-License-Identifier: GPL-2.0-only
"""seglcd doctor: each cause of a dark glass, and the checks for real hardware."""

import errno
import json
import os
import re
import signal

import ht0610_panel
import pytest
from seglcd_glass.chips import CHIPS
from segkit.board import fragment, on
from segkit.display import PROBE_FAILED, labels
from segkit.glass import CELLS, drawn
from vboard.model import Model
from vboard.wait import wait_for

pytestmark = [pytest.mark.kernel("6.12"), pytest.mark.slow]

GLASS = drawn("88:88", icons={"bell": 1})
TREE = "/sys/firmware/devicetree/base"
WORK = "/tmp/doctor"


def bare(chip, more="", name="lcd"):
    """Return the marker of an I2C bus with a chip that no node describes."""
    return pytest.mark.board(
        f'{name} {{ compatible = "sim,i2c"; sim,chip = "{chip}"; {CELLS} {more} }};')


def bus(guest, name="lcd"):
    return Model(guest, name)["bus"]


@pytest.fixture
def doctor(guest, seglcd):
    """Runs in a folder of its own, after shell text whose mounts only it sees."""
    def command(words, before):
        return ["unshare", "-m", "sh", "-ec", f'cd {WORK}\n{before}\nexec seglcd doctor "$@"', "sh",
                *map(str, words)]

    def run(*words, before="", status=1):
        done = guest.run(command(words, before), check=False)
        said = done.stdout + done.stderr
        assert done.returncode == status and "Traceback" not in said, said
        return said

    run.spawn = lambda *words, before="": guest.spawn(command(words, before))
    made = [WORK] if guest.exists("/boot") else [WORK, "/boot"]
    guest.run(["mkdir", *made])
    yield run
    guest.run(["rm", "-r", *made])


class Owner:
    """Sits at the terminal of the guided checks."""

    def __init__(self, guest, doctor, *words):
        self.guest = guest
        guest.run(["mkfifo", f"{WORK}/in"])
        self.keyboard = guest.open(f"{WORK}/in", os.O_RDWR)
        self.process = doctor.spawn(*words, "-o", "report", before="exec <in")
        self.seen = 0
        assert "Go on?" in self.prompt()
        self.say("y")

    def prompt(self):
        """Wait for the next prompt, and return its line; nothing once the doctor has ended."""
        wait_for(lambda: self.process.output()[self.seen:].endswith("] ") or
                 self.process.poll() is not None, "a prompt")
        fresh = self.process.output()[self.seen:]
        self.seen += len(fresh)
        return fresh.rpartition("\n")[2]

    def say(self, answer):
        self.keyboard.write(answer + "\n")

    def answer(self, decide):
        while prompt := self.prompt():
            self.say(decide(prompt))

    def report(self, status):
        done = self.process.wait()
        assert (done.returncode, done.stderr) == (status, ""), done.stdout
        return self.guest.read(f"{WORK}/report")


def results(report):
    return re.findall("Result: (.*)", report)


def looking(chip, sights):
    """Answer by what the model's glass shows, where `sights` has words of the question."""
    def decide(prompt):
        wanted = [lit for words, lit in sights.items() if words in prompt]
        return "y" if all(chip.glass().lit == lit for lit in wanted) else "n"

    return decide


def everything(segs, coms):
    return {(seg, com) for seg in range(segs) for com in range(coms)}


# Without a bus

@on(glass=GLASS)
def test_all_is_well_and_nothing_is_sent(doctor, display):
    display.show("12:34")
    display.chip.clear()

    assert "nothing wrong" in doctor(status=0)
    assert "no display is called 'rear'; there is 'lcd'" in doctor("rear")
    assert display.chip.trace() == []


def test_no_module_for_this_kernel(guest, doctor):
    said = doctor(before="""
        mount -t tmpfs none /lib/modules; mount -t tmpfs none /sys/firmware
        mkdir /lib/modules/6.1.0-old /lib/modules/$(uname -r)
        echo updates/dkms/seglcd.ko.xz: > /lib/modules/6.1.0-old/modules.dep""")

    release = guest.kernel.release
    assert f"no module for this kernel, {release}, only for 6.1.0-old" in said
    assert f"Install them: sudo apt install linux-headers-{release}\n" in said


def test_a_build_that_failed(guest, doctor):
    said = doctor(before="""
        mount -t tmpfs none /lib/modules; mount -t tmpfs none /sys/firmware
        mkdir -p /var /lib/modules/$(uname -r)/build; touch /lib/modules/$(uname -r)/build/Makefile
        mount -t tmpfs none /var; mkdir /var/log; touch /var/log/holtek-lcd-$(uname -r).log""")

    assert f"its build failed, as /var/log/holtek-lcd-{guest.kernel.release}.log shows" in said


@pytest.mark.parametrize("module", [
    pytest.param("ht0610", marks=ht0610_panel.wired()), pytest.param("ht162x", marks=on("ht1622")),
    pytest.param("ht16c2x", marks=on("ht16c23")), pytest.param("ht9b92", marks=on("bu9796"))])
def test_a_module_that_is_not_loaded_or_not_there(guest, doctor, module):
    guest.rmmod(module)

    assert "'lcd' (" in (said := doctor()) and f"run sudo modprobe {module}" in said
    assert "no module for this kernel" in doctor(before="mount -t tmpfs none /lib/modules")


@on("ht9b92")
def test_secure_boot(guest, doctor, board):
    guest.put(f"{WORK}/mokutil", "#!/bin/sh\necho SecureBoot enabled")
    guest.put(f"{WORK}/bash", f"#!/bin/sh\necho {WORK}/mokutil")
    before = f"chmod +x *; PATH={WORK}:$PATH; mount -t tmpfs none /sys/module"
    guest.rmmod("ht9b92")
    assert re.search("its module is not loaded; Secure Boot .* --import .* Enroll MOK",
                     doctor(before=before))
    board.unplug()
    assert "no module is loaded; Secure Boot" in doctor(before=before)


@on("ht9b95b", GLASS, 'label = "ht9b95";', labelled=False)
def test_overlay_not_applied(guest, doctor):
    guest.write("/dev/seglcd0", "1")
    guest.put(f"{WORK}/config.txt", "\n".join([
        "dtoverlay=ht9b95,gdc04212", "dtparam=i2c=on,audio=on,refresh_ms=500,frame-rate=64",
        "dtoverlay=ht9b95,gdc4212", "dtoverlay=ht9b95,default_message=" + "8" * 66,
        "dtoverlay=vc4-kms-v3d,noaudio", "#dtoverlay=ht9b92", "dtoverlay=HT9B92",
        "dtoverlay=ht16lk24", "[cm4]", "dtoverlay=ht0610", "[all]", "dtoverlay=ht9b95,label=rear",
        "include more.txt"]))

    said = doctor(before="""
        mount -t tmpfs none /boot; mkdir -p /boot/firmware/overlays
        cp config.txt /boot/firmware; cd /boot/firmware; touch -d 1971-01-01 config.txt
        touch overlays/ht0610.dtbo overlays/ht9b92.dtbo overlays/ht9b95.dtbo
        printf 'dtoverlay=ht9b92\\r\\ninclude more.txt\\n' > more.txt""").splitlines()

    expected = ["line 2: .*'frame-rate'; write frame_rate", "line 3: .*'gdc4212'; write gdc04212",
                "line 4: .*98 characters", "line 7: .*'HT9B92'; write ht9b92",
                "line 8: .*ht16lk24.dtbo is missing", r"line 10: .*filter '\[cm4\]'",
                "line 12: .*not applied: .*vclog", "more.txt, line 1: .*changed since boot; reboot"]
    assert len(said) == len(expected) and all(map(re.search, expected, said)), said


@on("ht16c24", GLASS, name="wide")
@on("ht1621", GLASS)
def test_overlays_of_siblings_and_their_clashes(guest, doctor):
    for node in guest.glob("/dev/seglcd*"):
        guest.write(node, "1")
    assert re.search("'wide' .*--vlcd-pin.*\n'lcd' .*CS, WR, DATA", doctor(status=0))
    guest.put(f"{WORK}/config.txt", "\n".join([
        "dtoverlay=ht16lk24", "dtoverlay=ht16c24,i2c1,vlcd_pin=open", "dtoverlay=vk2c21,r58x-pro",
        "dtoverlay=ht16c21", "dtparam=i2c3", "dtoverlay=ht1621,pdc-6x1,cs=5",
        "dtoverlay=ht1622,dm8ba10", "dtoverlay=HT16C24A", "dtoverlay=ht1621b", "dtoverlay=ht9b95a",
        "dtoverlay=ht162x", "dtoverlay=bu9796afs-e2", "dtoverlay=tm1621d"]))

    said = doctor(before="""
        mount -t tmpfs none /boot; mkdir /boot/overlays; cp config.txt /boot; cd /boot
        touch -d 1971-01-01 config.txt
        for chip in ht16lk24 vk2c21 ht16c21 ht1622; do touch overlays/$chip.dtbo; done
        """).splitlines()

    expected = ["line 1: .*line 2 also has 0x3d on i2c1", "line 3: .*applied: reboot",
                "line 4: .*applied: reboot", "line 6: .*no parameter 'cs'",
                "line 7: .*line 6 also has CS on GPIO 8", "; write ht16c24,", "; write ht1621,",
                "; write ht9b95,variant=a,", "; write ht1621 or ht1622 or tm1621,",
                "; write bu9796,", "if your chip is the TM1621, write tm1621"]
    assert len(said) == len(expected) and all(map(re.search, expected, said)), said


@bare("ht16c21", 'half@38 { compatible = "vinka,vk2c21"; reg = <0x38>; };', name="twin")
@pytest.mark.board(fragment("ht1621").replace(
    "#gpio-cells = <2>;", "#gpio-cells = <2>; relay { gpio-hog; gpios = <1 0>; input; };"))
def test_a_twin_without_its_fallback_and_a_line_in_use(guest, doctor):
    guest.log.allow(f"{PROBE_FAILED}|cannot get wr-gpios")

    said = doctor()

    assert 'give it compatible = "vinka,vk2c21", "holtek,ht16c21"' in said
    assert "the line for WR, lcd:1, is in use by 'relay'" in said


@pytest.mark.board(fragment("ht1621", GLASS).replace("<&pins 0 1>", "<&pins 0 0>"))
def test_a_chip_select_of_the_wrong_polarity(guest, doctor):
    guest.records.allow(".")
    guest.log.allow("active low")

    assert re.search("cs-gpios should be active low.*; correct that in the overlay", doctor())


@pytest.mark.board(fragment(sim='status = "disabled";'), plug=False)
def test_bus_off(doctor, board):
    said = doctor(before=f"mount --bind {TREE}/sim-boards/{board.name} {TREE}")

    assert "/lcd/display@3e is on a bus that is off; turn it on" in said
    assert "there is no bus i2c-77" in doctor("--i2c", 77, "--address", "3e")


@on("ht9b95b", model="ht9b92")
@pytest.mark.board("never: supply {};" + fragment(name="late", props="vdd-supply = <&never>;"))
def test_devices_that_are_not_bound(guest, doctor):
    guest.log.allow(f"{PROBE_FAILED}|RAM does not read back|deferred probe")

    said = doctor()

    assert re.search("'lcd' .* refused it: .*RAM does not read back, so this is no HT9B95", said)
    assert re.search("'late' .* probe is deferred", said)


@on(name="raw", labelled=False, props=r'''label = "a'\"$(b) %s/\nc";''')
@on(glass=GLASS)
def test_no_glass_described_and_other_dark_displays(guest, doctor):
    folder = labels(guest)["lcd"]
    guest.write(f"{folder}/blank", "1")
    guest.write(f"{folder}/lamp_test", "1")

    [raw] = doctor("a'\"$(b) %s/\nc").splitlines()
    said = doctor("lcd")

    assert "$(b) %s/\\nc" in raw and "no glass with digits is described" in raw
    assert [line.split(": ")[1].split(";")[0] for line in said.splitlines()] == [
        "it is blanked", "the lamp test hides the text", "its text is empty"]


@on(glass=GLASS)
def test_a_lost_chip_is_not_held_against_the_next_display(guest, doctor, display):
    guest.log.allow("chip lost")
    display.chip.absent()
    display.refuses("line0/message", "1", errno.ENXIO)

    assert "the driver has lost the chip" in doctor()

    display.unbind()
    display.chip.heal()
    # After a slow boot the log's clock is ahead of the others.
    logged = re.findall(r"\[ *([\d.]+)\].*chip lost", guest.run("dmesg").stdout)[-1]
    wait_for(lambda: guest.now() > float(logged) + 0.5)
    display.bind()
    display.show("1")
    doctor(status=0)


@on(glass=GLASS)
def test_no_permission(guest, doctor, display):
    display.show("1")
    users = """mount -t tmpfs none /etc
        printf 'root:x:0:0::/:/bin/sh\\npat:x:7:7::/:/bin/sh\\n' > /etc/passwd
        echo video:x:44:%s > /etc/group; export SUDO_USER=pat
    """
    as_pat = "exec su pat -c 'seglcd doctor'"

    said = doctor(before=users % "" + as_pat)
    assert f"pat has no permission to write {display.dev}; install holtek-lcd's udev rules" in said

    paths = f"{display.dev} {display.path}/refresh_ms {display.path}/pixels"
    guest.run(f"chgrp 44 {paths}; chmod 660 {paths}")
    assert "empty" not in doctor(before=users % "" + as_pat)
    assert "run sudo usermod -aG video pat, and log in again" in doctor(before=users % "")
    doctor(before=users % "pat", status=0)


def test_a_saved_display_without_its_adapter(guest, doctor):
    guest.put(f"{WORK}/front.json", json.dumps({
        "version": 1, "adapter": {"identity": "gone", "path": "gone"},
        "display": {"bus": "i2c-9", "compatible": "holtek,ht9b92", "reg": [0x3e]}}))

    said = doctor(before="mount -t tmpfs none /etc; mkdir /etc/seglcd; cp *.json /etc/seglcd")

    assert "the saved display 'front' waits for its adapter" in said


@on(glass=GLASS)
def test_what_troubleshooting_says_of_printf_and_python(guest, seglcd, display):
    guest.run(f"printf 1 > {display.dev}; printf 2 > {display.dev}")
    assert display.text() == "12  "
    guest.run(f"printf '\\r3' > {display.dev}")
    assert display.text() == "32  "

    program = "'import os; print(4); os._exit(0)'"
    guest.run(f"printf '\\f' > {display.dev}; python3 -c {program} > {display.dev}")
    assert display.text() == "    "
    guest.run(f"python3 -u -c {program} > {display.dev}")
    assert display.text() == "4   "


# With a bus

@bare("ht9b92", 'sim,commands = "absent";')
def test_no_answer_at_the_address(guest, doctor):
    for what in ["--address", "3e"], ["--chip", "ht9b92"]:
        assert f"no answer on i2c-{bus(guest)} at 0x3e" in doctor("--i2c", bus(guest), *what)
    assert guest.listdir(WORK) == []


@on("ht16lk24", bus="spi", sim='sim,commands = "absent";')
def test_no_answer_on_spi(guest, doctor):
    guest.log.allow(f"{PROBE_FAILED}|cannot reach the chip")

    assert "cannot reach the chip" in doctor("--chip", "ht16lk24", "--spi", bus(guest))


@bare("recorder", 'sim,address = <0x3e>; x@3e { compatible = "dummy"; reg = <0x3e>; };')
def test_an_address_that_another_driver_holds(guest, doctor):
    assert "is held by the driver dummy" in doctor("--i2c", bus(guest), "--chip", "ht9b92")
    assert Model(guest).trace() == []


@pytest.mark.parametrize("chip, sign, writes", [
    pytest.param("ht9b92", "can be read", {"00"}, marks=bare("ht9b95b")),
    pytest.param("ht9b95b", "cannot be read", {"00"},
                 marks=bare("ht9b92", 'sim,smbus = "write-byte", "read-byte-data";')),
    pytest.param("ht16lk24", "does not keep", {"80 00", "80 00 90", "80 00 00"},
                 marks=bare("recorder", "sim,address = <0x3d>;")),
    pytest.param("vk2c21", "AHT20", {"80 00", "80 00 90", "80 00 00"},
                 marks=bare("recorder", "sim,address = <0x38>;")),
    pytest.param("ht16c23", "cannot be read", {"80 00"}, marks=bare("ht9b92"))])
def test_another_chip_there(guest, doctor, chip, sign, writes):
    model = Model(guest)
    if model["chip"] == "ht9b95b":
        model.noise(b"\x00\x42")

    said = doctor("--i2c", bus(guest), "--chip", chip)

    assert "another chip seems" in said and sign in said
    assert {data.hex(" ") for data in model.writes()} == writes


@bare("ht9b92")
def test_a_write_only_chip_gets_no_data_without_a_yes(guest, doctor):
    assert "Something answers" in doctor("--i2c", bus(guest), "--address", "3e", status=0)
    assert "cannot be told from" in doctor("--i2c", bus(guest), "--chip", "ht9b92", status=0)
    assert set(Model(guest).writes()) <= {b"", b"\0"}


@bare("ht16lk24")
def test_a_shape_that_the_driver_refuses_sends_nothing(guest, doctor):
    assert "need 20" in doctor("--i2c", bus(guest), "--chip", "ht16lk24", "--keypad", "4x4",
                               "--leds", 12)
    assert Model(guest).writes() == []


@bare("ht9b95b", "sim,address = <0x2a>;")
@bare("recorder", "sim,address = <0x2a>;", name="other")
@on(name="shown")
def test_only_the_given_bus_and_address_are_touched(guest, doctor):
    chip, *others = (Model(guest, name) for name in ("lcd", "other", "shown"))
    for model in others:
        model.clear()

    owner = Owner(guest, doctor, "--chip", "ht9b95b", "--i2c", bus(guest), "--address", "2a",
                  "--duty", 4)
    owner.answer(looking(chip, {"SEG42": {(42, 0)}, "SEG5": {(5, 0)}}))

    report = owner.report(0)
    assert results(report) == ["holds"] * 5 and "wrote 28, read 2c" in report
    assert {event.unit for event in chip.trace() if event.kind in ("read", "write")} == {0x2a}
    assert [model.trace() for model in others] == [[], []]
    assert list(labels(guest)) == ["shown"]


# The guided checks

@on(glass=GLASS, props="holtek,refresh-ms = <5000>;")
def test_the_checks_of_an_ht9b92_and_their_report(guest, doctor, display):
    display.show("12:34")
    guest.write(f"{display.led('bell')}/brightness", "1")
    wait_for(lambda: display.lit() >= set(GLASS.icons["bell"]))
    before = display.lit()
    look = looking(display.chip, {
        "SEG0 lit": everything(1, 4), "SEG1 COM0": {(1, 0)}, "SEG0 and SEG1": everything(2, 4),
        "all pixels": everything(36, 4)})

    def decide(prompt):
        if "Cut VDD" in prompt:
            display.chip.brownout()
        return "no, it stutters $(a) %s" if "blinking" in prompt else look(prompt)

    owner = Owner(guest, doctor, "--chip", "ht9b92")
    owner.answer(decide)

    report = owner.report(1)
    assert results(report) == ["holds"] * 4 + ["FAILS"]
    for words in ("HT9B92", guest.kernel.release, "dummy-virt", "Adapter: sim lcd", "wrote ea",
                  "even? no (it stutters $(a) %s)"):
        assert words in report
    assert (display.lit(), display["line0/message"]) == (before, "12:34")
    assert (display["refresh_ms"], display.chip["blink_ms"]) == ("5000", 0)

    assert "File exists" in doctor("--chip", "ht9b92", "-o", "report")
    assert guest.read(f"{WORK}/report") == report


@on("ht9b95a", GLASS,
    sim='sim,smbus = "write-byte", "write-byte-data", "write-word-data", "read-byte-data";')
def test_an_interruption_restores_the_display_and_keeps_the_report(guest, doctor, display):
    display.show("12:34")
    owner = Owner(guest, doctor, "lcd", "--chip", "ht9b95a")
    owner.prompt()

    owner.process.signal(signal.SIGINT)

    first, *_, last = results(owner.report(130))
    assert "the adapter cannot" in first and last.startswith("not finished")
    assert b"\x00\x12\x34" in display.chip.writes()
    assert (display.text(), display["line0/message"]) == ("12:34", "12:34")

    guest.put(f"{WORK}/seglcd-report-ht9b95a.txt", "mine")
    doctor("--chip", "ht9b95a", before="echo y > yes; exec <yes", status=0)
    assert "not finished" in guest.read(f"{WORK}/seglcd-report-ht9b95a-2.txt")
    assert guest.read(f"{WORK}/seglcd-report-ht9b95a.txt") == "mine"
    assert display.text() == "12:34"


@bare("ht16lk24", "sim,vlcd-microvolt = <6000000>;")
def test_the_checks_of_an_ht16lk24(guest, doctor):
    chip = Model(guest)
    peaks = []

    def until_read(count):
        target = chip["reads"] + count
        chip.wait(lambda state: state["reads"] >= target)

    def decide(prompt):
        chip.release()
        if re.match("Hold a key for|Tap", prompt):
            chip.press((0, 6))
            until_read(20)
            chip.release()
            until_read(20)
        elif re.search("[Hh]old .* down:", prompt):
            chip.press((0, 6))
            chip.wait(lambda state: state["int_flag"])
        elif "This is step" in prompt:
            peaks.append(chip["vop_microvolt"])
        elif "LED0" in prompt:
            assert (chip["leds"][0], chip["pwm_steps"]) == (32, 64)
        return "y"

    owner = Owner(guest, doctor, "--chip", "ht16lk24", "--i2c", bus(guest), "--duty", 8,
                  "--keypad", "4x3", "--leds", 2, "--vlcd", 6)
    owner.answer(decide)

    report = owner.report(0)
    assert [result for result in results(report) if result != "holds"] == [
        "recorded", "skipped, it needs wakeup", "skipped, it needs spi", "skipped, it needs spi"]
    assert "wrote c0 00, read 40 00" in report
    assert len(peaks) == 9 and peaks == sorted(set(peaks))


@pytest.mark.board(f"""lcd {{ compatible = "sim,spi"; sim,chip = "ht16lk24"; {CELLS}
    spidev@0 {{ compatible = "rohm,dh2228fv"; reg = <0>; spi-max-frequency = <1000000>; }}; }};""")
def test_the_checks_on_spi(guest, doctor):
    owner = Owner(guest, doctor, "--chip", "ht16lk24", "--spi", bus(guest))
    look = looking(Model(guest), {"every pixel": everything(67, 4)})
    owner.answer(lambda prompt: look(prompt) if "every pixel" in prompt else "skip")

    assert results(owner.report(0))[6:8] == ["holds", "holds"]
    assert labels(guest) == {} and len(guest.glob("/dev/spidev*")) == 1


@pytest.mark.parametrize("marking, model, shape, segs, held", [
    ("HT1621B", "ht1621", "--duty 3", range(32), 5), ("tm1621", "ht1621", "--duty 4", range(32), 5),
    ("ht1622", "ht1622", "--duty 8", range(32), 5), ("vk2c21", "ht16c21", "--duty 4", range(19), 5),
    ("ht16c23", "ht16c23", "--duty 4 --vlcd-pin segment", range(56), 7),
    ("ht16c23", "ht16c23", "--duty 8 --vlcd-pin segment", range(4, 56), 7),
    ("HT16C24A", "ht16c24", "--duty 4", range(71), 5),
    ("bu9796", "bu9796", "--duty 4", range(20), 6), ("vkl144", "ht9b92", "--duty 4", range(36), 6)])
def test_the_checks_of_the_siblings(guest, doctor, marking, model, shape, segs, held):
    kind, duty = CHIPS[model].bus, int(shape.split()[1])
    number = guest.plug_bus("lcd", kind, model, **{"vlcd_pin": "segment"} if "seg" in shape else {})
    where = ["--gpios", "lcd:0,1,2"] if kind == "gpio" else ["--i2c", number]
    chip = Model(guest)
    # That is how a check finds the end of RAM.
    guest.records.allow("a write runs on")

    def decide(prompt):
        lit = chip.glass().lit
        if pixel := re.search(r"SEG(\d+) COM(\d) lit alone", prompt):
            return "y" if lit == {(int(pixel[1]), int(pixel[2]))} else "n"
        if re.search("(all|every) pixel", prompt):
            return "y" if lit == {(seg, com) for seg in segs for com in range(duty)} else "n"
        return "n" if "dark" in prompt and lit else "y"

    owner = Owner(guest, doctor, "--chip", marking, *where, *shape.split())
    owner.answer(decide)

    assert results(owner.report(0)).count("holds") == held
    assert labels(guest) == {}


@ht0610_panel.wired()
@pytest.mark.parametrize("bpp", [1, 32])
def test_the_checks_of_an_ht0610(guest, doctor, bpp):
    panel = ht0610_panel.Panel(guest)
    panel.set_depth(bpp)
    panel.draw(ht0610_panel.PICTURE, bpp=bpp)

    owner = Owner(guest, doctor, "--chip", "ht0610")
    owner.answer(looking(panel.chip, {
        "top row,": {(0, 0)}, "COM32": {(x, 32) for x in range(8)},
        "second pixel": {(0, 0), (1, 8)}, "side by side": {(0, 8), (1, 8)}}))

    assert results(owner.report(0)).count("holds") == 10
    assert (panel.lit(), panel.get("contrast")) == (ht0610_panel.PICTURE, "8")


@ht0610_panel.wired(depth=None)
def test_the_checks_of_an_ht0610_give_the_console_back(guest, doctor):
    panel = ht0610_panel.Panel(guest)
    panel.take_console()
    guest.write("/dev/tty1", "login:")

    owner = Owner(guest, doctor, "--chip", "ht0610")
    owner.answer(looking(panel.chip, {"top row,": {(0, 0)}}))

    assert results(owner.report(0)).count("holds") == 10
    assert panel.get("show_console") == "1"
    panel.set("show_console", 0)
    assert panel.lit() == set()
