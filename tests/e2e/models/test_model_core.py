# SPDX-License-Identifier: GPL-2.0-only
"""What all models share: boards, supplies, faults, adapters' limits, bounded logs."""

import errno

import pytest
from model_buses import I2C, I2C_FUNCS, SUPPLIES, i2c_board, kinds, recorded, wait_out_reset

from vboard.model import ROOT, Model, records

HT9B95 = i2c_board("ht9b95b")


def error_of(action, *arguments):
    with pytest.raises(OSError) as failure:
        action(*arguments)
    return failure.value.errno


@pytest.mark.board(i2c_board("ht9b92"), i2c_board("ht9b92"), i2c_board("ht1620"), plug=False)
def test_plugging(guest, boards):
    first, same_name, unknown_chip = boards
    first.plug()
    assert guest.read(f"{ROOT}/plug") == first.name + "\n"
    for name, error in [(first.name, errno.EBUSY), ("nothing", errno.ENOENT),
                        (same_name.name, errno.EINVAL), (unknown_chip.name, errno.EINVAL)]:
        assert error_of(guest.write, f"{ROOT}/plug", name) == error
    guest.log.expect("another model is named lcd")
    guest.log.expect("no model of ht1620")
    guest.log.allow("sim-i2c.* failed with error")

    lcd = I2C(guest)
    for command in ["", "fail 0", "dead x", "upset all", "upset por", "noise 100", "press 0:0",
                    "on"]:
        assert error_of(lcd.control, command + "\n") == errno.EINVAL, command
    lcd.send("60")
    lcd.file.close()
    first.unplug()
    assert guest.listdir(f"{ROOT}/models") == []
    assert recorded(guest) == ["opcode: 60 is undefined"]


@pytest.mark.board(SUPPLIES + i2c_board("ht9b95b", "sim,vdd = <&vdd>; sim,vlcd = <&vlcd>;"))
def test_supplies(guest):
    lcd, vdd, vlcd = I2C(guest), Model(guest, "vdd"), Model(guest, "vlcd")
    assert error_of(lcd.send, "F5") == errno.ENXIO
    vlcd.control("on")
    assert recorded(guest) == ["supply: traffic without VDD", "supply: VLCD on before VDD"]

    vdd.control("on")
    wait_out_reset()
    lcd.send("C5 F5", "00 00")
    assert (lcd["on"], lcd["vop_microvolt"], lcd.ram()[0]) == (True, 4285714, 0)
    vlcd.control("off")
    assert not lcd["on"] and lcd["display"]

    lcd.stretch(1000000)
    vdd.control("off")
    vdd.control("on")
    assert not lcd["display"] and lcd.ram()[0] != 0
    lcd.send("F5")
    assert kinds(guest) == ["timing", "unspecified"]

    vlcd.control("on")
    vdd.control("off")
    assert recorded(guest) == ["supply: VDD off before VLCD"]


@pytest.mark.board(SUPPLIES + i2c_board("ht9b95b", "sim,vdd = <&vdd>; sim,vlcd = <&vdd>;")
                   + 'light { compatible = "sim,backlight"; };')
def test_one_supply_for_both_and_a_backlight(guest):
    lcd, light = Model(guest), Model(guest, "light")
    for command, level in [("on", True), ("off", False)]:
        Model(guest, "vdd").control(command)
        assert (lcd["vdd"], lcd["vlcd"]) == (level, level)
    assert not light["on"] and guest.read("/sys/class/backlight/light/brightness") == "255\n"
    assert {guest.read(path) for path in guest.glob("/sys/class/regulator/*/microvolts")} == {
        "3300000\n", "5000000\n"}


@pytest.mark.board(i2c_board("ht9b95b", 'sim,commands = "fail 2 2";'))
def test_failed_transfers(guest):
    lcd = I2C(guest)
    lcd.send("00 00 00")
    assert lcd["fail_pending"]
    assert error_of(lcd.send, "00 11 22") == errno.EIO
    assert lcd.ram()[:2] == b"\x11\x00" and not lcd["fail_pending"]
    lcd.fail()
    assert error_of(lcd.send, "00 33") == errno.EIO
    lcd.dead(ms=20)
    start = guest.now()
    assert error_of(lcd.send, "00 44") == errno.ETIMEDOUT
    assert guest.now() - start >= 0.02
    lcd.heal()
    assert lcd.fetch("00", 1) == "11"

    assert [(event.kind, event.data.hex(), event.failed) for event in lcd.trace()] == [
        ("write", "000000", False), ("write", "0011", True), ("lost", "", True),
        ("lost", "", True), ("write", "00", False), ("read", "11", False)]
    assert (lcd["transfers"], lcd["faults"], lcd["bytes"], lcd["reads"]) == (6, 3, 11, 1)


@pytest.mark.board(HT9B95)
def test_healing_ends_a_stalled_transfer(guest):
    lcd = I2C(guest)
    lcd.dead(ms=600000)
    writer = guest.spawn(f"echo > /dev/i2c-{lcd['bus']}")
    lcd.wait_for(stalled=1)
    lcd.heal()
    assert writer.wait().returncode and lcd["stalled"] == 0


@pytest.mark.board(HT9B95)
def test_unseen_faults_excuse_the_driver_until_a_reset(guest):
    lcd = I2C(guest)
    lcd.send("00" + " 00" * 39, "F5")
    lcd.upset("ram")
    assert lcd.glass().garbage and lcd["display"]
    lcd.send("00 00")
    lcd.upset("settings")
    assert not lcd["display"] and lcd.ram()[0] == 0
    lcd.absent()
    assert error_of(lcd.send, "F5") == errno.ENXIO
    lcd.heal()
    assert lcd.ram()[0] != 0

    lcd.noise(b"\xfd")
    lcd.send("20 00")
    assert lcd["duty"] == 4 and not records(guest)
    lcd.send("F6")
    wait_out_reset()
    lcd.send("FD 20 00")
    assert kinds(guest) == ["address"]


@pytest.mark.board(
    i2c_board("ht9b95b", "sim,max-write-len = <4>; sim,no-reads;"),
    i2c_board("ht9b95b", 'sim,smbus = "write-byte", "write-word-data", "read-i2c-block";', "smbus"),
    i2c_board("recorder", "sim,address = <0x3c>;", "other"))
def test_adapters(guest):
    short = I2C(guest)
    short.send("00 01 02 03")
    assert error_of(short.send, "00 01 02 03 04") == errno.EOPNOTSUPP
    assert error_of(short.file.read, 1) == errno.EOPNOTSUPP
    guest.log.allow("adapter quirk: msg too long")

    smbus = I2C(guest, name="smbus")
    assert smbus.file.ioctl(I2C_FUNCS, bytes(8)) == (0x04440000).to_bytes(8, "little")
    assert error_of(smbus.send, "F5") == errno.EOPNOTSUPP
    assert error_of(smbus.smbus, 0, 0x00, 2, b"\x12") == errno.EOPNOTSUPP
    smbus.smbus(0, 0xF5, 1)
    smbus.smbus(0, 0x03, 3, b"\x12\x34")
    assert smbus.smbus(1, 0x03, 8, b"\x02")[1:3] == b"\x12\x34"
    assert smbus.writes() == [b"\xf5", b"\x03\x12\x34", b"\x03"]

    other = I2C(guest, 0x3C, "other")
    other.send(bytes(range(200)).hex())
    assert other.writes() == [bytes(range(200))] and other["bytes"] == 201
    assert error_of(I2C(guest, 0x70, "other").send, "00") == errno.ENXIO


@pytest.mark.board(HT9B95)
def test_logs_keep_the_newest_and_records_the_oldest(guest):
    lcd = I2C(guest)
    lcd.send("00" + " 00" * 39, "F5")
    lcd.clear()
    for value in range(1, 221):
        lcd.send("00" + f" {value:02X}" * 39)
    frames = lcd.history()
    assert lcd["history_dropped"] == 220 * 39 - 8192
    assert frames[-1].columns == lcd.glass().columns
    assert all(len(set(frame.columns[:39])) == 1 for frame in frames[1:])

    lcd.send("FF" * 300)
    assert recorded(guest)[255:] == ["opcode: FF is undefined", "overflow: 44 more"]


@pytest.mark.board(HT9B95)
def test_state_in_suspend(guest):
    lcd = I2C(guest)
    lcd.send("F5")
    with guest.suspended():
        pass
    lcd.send("F4")
    assert lcd.suspended()["on"] and not lcd["on"]
    assert [event.kind for event in lcd.trace()] == ["write", "suspend", "resume", "write"]
