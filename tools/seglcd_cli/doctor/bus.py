# SPDX-License-Identifier: GPL-2.0-only
"""Ask one address, and be gentle with whatever is there."""

from __future__ import annotations

import errno
import fcntl
import os
import struct
import subprocess
import time
from array import array
from contextlib import suppress
from pathlib import Path
from typing import Callable

from seglcd_glass.chips import CHIPS, in_alias

from .. import Error
from ..buses import Place
from .devices import text

I2C_SLAVE_FORCE, I2C_FUNCS, I2C_RDWR, I2C_SMBUS = 0x706, 0x705, 0x707, 0x720
I2C_FUNC_I2C = I2C_M_RD = 1
# By the bytes written and read: SMBus's quick, byte, byte data and word data
SMBUS_SIZES = {(0, 0): 0, (1, 0): 1, (0, 1): 1, (2, 0): 2, (1, 1): 2, (3, 0): 3}
# Adapters have three codes for a byte that was not acknowledged.
REFUSED = (errno.ENXIO, errno.EREMOTEIO, errno.EIO)
# Longer than any chip is deaf after a reset
QUIET_S = 0.005
WIRES = "power, ground, SDA and SCL"


class I2c:
    """One address, even if a driver has it. `record` is told of each transfer."""

    def __init__(self, place: Place, record: Callable[[str], None], chip: str = "") -> None:
        self.place = place
        self._stops = bool(chip) and "stop-before-read" in CHIPS[chip].facts["i2c"]
        self._record = record
        path = f"/dev/{place.bus}"
        if not os.path.exists(path):
            with suppress(OSError):
                subprocess.run(["/sbin/modprobe", "i2c-dev"], stderr=subprocess.DEVNULL)
        try:
            self._fd = os.open(path, os.O_RDWR)
        except OSError as error:
            raise Error(f"{path}: {error.strerror}; asking a chip needs sudo, and the module "
                        "i2c-dev") from None
        fcntl.ioctl(self._fd, I2C_SLAVE_FORCE, place.reg)

    def __enter__(self) -> I2c:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._fd)

    def _plain(self, data: bytes, count: int) -> bytes:
        sent, received = array("B", data), array("B", bytes(count))
        parts = [(0, sent)] if data or not count else []
        if count:
            parts.append((I2C_M_RD, received))
        messages = array("B", b"".join(
            struct.pack("HHHP", self.place.reg, flags, len(buffer), buffer.buffer_info()[0])
            for flags, buffer in parts))
        fcntl.ioctl(self._fd, I2C_RDWR, struct.pack("PI0P", messages.buffer_info()[0], len(parts)))
        return received.tobytes()

    def _smbus(self, data: bytes, count: int) -> bytes:
        if (size := SMBUS_SIZES.get((len(data), count))) is None:
            raise OSError(errno.EOPNOTSUPP, os.strerror(errno.EOPNOTSUPP))
        value = array("H" if len(data) == 3 else "B", [int.from_bytes(data[1:], "little")] * 34)
        fcntl.ioctl(self._fd, I2C_SMBUS, struct.pack(
            "BBIP", 1 if count else 0, data[0] if data else 0, size, value.buffer_info()[0]))
        return value.tobytes()[:count]

    def transfer(self, data: bytes, count: int = 0) -> bytes:
        """Write, and read `count` bytes after a repeated START, or a STOP if the chip wants one."""
        functions = array("L", [0])
        fcntl.ioctl(self._fd, I2C_FUNCS, functions)
        said = f"    wrote {data.hex(' ') or 'no data'}"
        once = self._plain if functions[0] & I2C_FUNC_I2C else self._smbus
        try:
            if count and self._stops:
                once(data, 0)
                data = b""
            found = once(data, count)
        except OSError as error:
            if count:
                said += f", to read {count}"
            self._record(f"{said}: {error.strerror}")
            raise
        finally:
            time.sleep(QUIET_S)
        self._record(f"{said}, read {found.hex(' ')}" if count else said)
        return found


def stranger(place: Place) -> str:
    """Return a finding if the kernel has given the place to a device that is not ours."""
    path = Path(f"/sys/bus/spi/devices/{place}" if place.on_spi else
                f"/sys/bus/i2c/devices/{place.bus[4:]}-{place.reg:04x}")
    driver = (path / "driver").resolve().name if (path / "driver").exists() else ""
    if not path.exists() or in_alias(text(path / "modalias")) or driver == "spidev":
        return ""
    holder = f"the driver {driver}" if driver else f"the device {text(path / 'modalias')!r}"
    return (f"{place} is held by {holder}, so nothing was sent; remove its overlay or device, or "
            "wire the chip elsewhere")


def _silence(bus: I2c, data: bytes, wires: str) -> str:
    # A chip may miss its first transfer after power-up.
    with suppress(OSError):
        bus.transfer(data)
        return ""
    try:
        bus.transfer(data)
    except OSError as error:
        if error.errno == errno.EOPNOTSUPP:
            return f"the adapter of {bus.place.bus} cannot ask so; " + (
                "use another" if data else "give --chip")
        # A CP2112 reports a missing chip as a timeout.
        return f"no answer on {bus.place} ({error.strerror}); " + (
            f"check {wires}" if error.errno in REFUSED else
            f"check the bus's pull-ups, that no line is held low, and {wires}")
    return ""


def knock(place: Place) -> str:
    """Send the address alone, which changes nothing; return a finding if it is not taken."""
    with I2c(place, lambda _: None) as bus:
        return _silence(bus, b"", WIRES)


def _keeps_a_byte(bus: I2c, head: bytes, first: int) -> bool:
    # One byte only, which an SSD1306 takes for a control byte with nothing after it, and a
    # character LCD for a move of its cursor. The two bits are those that every duty keeps.
    mask = 0x11
    pattern = 0x81 if first & mask == 0x10 else 0x90
    try:
        bus.transfer(head + bytes([pattern]))
        if (bus.transfer(head, 1)[0] ^ pattern) & mask == 0:
            return True
        # For the report, which would show a dummy byte
        with suppress(OSError):
            bus.transfer(head, 3)
        return False
    finally:
        bus.transfer(head + bytes([first]))


def identify(bus: I2c, chip: str, bound: bool) -> str:
    """Return a finding, or say how far the answer fits the chip."""
    signs = CHIPS[chip].facts["i2c"]
    head = bytes.fromhex(signs["ram-start"])
    wires = f"{WIRES}, and {signs['also-check']}" if "also-check" in signs else WIRES
    if finding := _silence(bus, head, wires):
        return finding
    other = f"another chip seems to answer on {bus.place}: unlike the {chip.upper()}, it "
    hint = (f"; it could be {signs['others']}. If its marking says {chip.upper()}, please run "
            "this again with -o FILE, and send us that")
    try:
        first = bus.transfer(head, 1)[0]
    except OSError as error:
        if error.errno == errno.EOPNOTSUPP:
            print(f"Something answers on {bus.place}; this adapter cannot read, to tell what.")
            return ""
        if signs["readable"]:
            return f"{other}cannot be read{hint}"
        # What a chip gives that acknowledges a read but drives nothing
        first = 0xff
    if not signs["readable"]:
        if first != 0xff:
            return f"{other}can be read{hint}"
        print(f"A chip that gives no data answers on {bus.place}, as the {chip.upper()} does. It "
              "cannot be told from others like that, such as a character LCD.")
    elif bound or _keeps_a_byte(bus, head, first):
        alike = f" So does the {signs['alike']}; check the marking." if "alike" in signs else ""
        print(f"A chip answers on {bus.place}, and reads back as the {chip.upper()} does.{alike}")
    else:
        return f"{other}does not keep what is written{hint}"
    return ""
