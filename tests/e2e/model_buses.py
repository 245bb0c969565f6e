# SPDX-License-Identifier: GPL-2.0-only
"""Boards with no driver, and raw access to their buses, for the tests of the models."""

import struct
import time

from vboard.model import Model, clear_records, records

I2C_SLAVE = 0x0703
I2C_FUNCS = 0x0705
I2C_SMBUS = 0x0720
SPI_IOC_WR_MODE = 0x40016B01

SUPPLIES = """
    vdd: vdd { compatible = "sim,regulator"; sim,microvolt = <3300000>; };
    vlcd: vlcd { compatible = "sim,regulator"; sim,microvolt = <5000000>; };
    clock: clock { compatible = "sim,clock"; #clock-cells = <0>; };
"""


def i2c_board(chip, properties="", name="lcd"):
    return f'{name} {{ compatible = "sim,i2c"; sim,chip = "{chip}"; {properties} }};'


def recorded(guest):
    """Return and clear the records, each as "kind: text"."""
    lines = records(guest)
    clear_records(guest)
    return [line.split(": ", 1)[1] for line in lines]


def kinds(guest):
    return [record.split(":")[0] for record in recorded(guest)]


def subset(state, **expected):
    assert {key: state[key] for key in expected} == expected


def wait_out_reset():
    time.sleep(0.002)


class Scratch:
    """Memory in the guest, for an ioctl that takes pointers."""

    def __init__(self, guest):
        self.mapping = guest.open("/dev/zero").mmap(4096)
        self.address = self.mapping._address


class I2C(Model):
    def __init__(self, guest, address=0x3E, name="lcd"):
        super().__init__(guest, name)
        guest.modprobe("i2c-dev")
        self.file = guest.open(f"/dev/i2c-{self['bus']}")
        self.file.ioctl(I2C_SLAVE, address)

    def send(self, *transfers):
        for transfer in transfers:
            self.file.write(bytes.fromhex(transfer))

    def fetch(self, command, count):
        self.send(command)
        return self.file.read(count).hex(" ").upper()

    def smbus(self, read, command, size, data=b""):
        scratch = Scratch(self.guest)
        scratch.mapping.store(0, data.ljust(34, b"\0"))
        request = self.file.layout("BBxxIL").pack(read, command, size, scratch.address)
        self.file.ioctl(I2C_SMBUS, request)
        return scratch.mapping.load(0, 34)


class SPI(Model):
    """An HT16LK24 behind spidev."""

    def __init__(self, guest, name="lcd"):
        super().__init__(guest, name)
        [node] = guest.glob("/dev/spidev*")
        self.file = guest.open(node)
        self.scratch = Scratch(guest)

    def mode(self, mode):
        self.file.ioctl(SPI_IOC_WR_MODE, bytes([mode]))

    def message(self, words, read=0, write_hz=4000000, read_hz=1000000, gap_us=2, pulse=True):
        """Send a transfer for each hex word, then after a CS pulse read bytes one by one."""
        chunks = [bytes.fromhex(word) for word in words.split()]
        self.scratch.mapping.store(0, b"".join(chunks))
        transfers, offset = [], 0
        for n, chunk in enumerate(chunks, 1):
            cs_change = bool(read) and pulse and n == len(chunks)
            transfers.append((self.scratch.address + offset, 0, len(chunk), write_hz, cs_change))
            offset += len(chunk)
        transfers += [(0, self.scratch.address + offset + n, 1, read_hz, 0) for n in range(read)]

        data = b"".join(struct.pack("<QQIIHBB4x", tx, rx, size, hz, gap_us, 8, cs_change)
                        for tx, rx, size, hz, cs_change in transfers)
        self.file.ioctl(0x40006B00 | len(data) << 16, data)
        return self.scratch.mapping.load(offset, read).hex(" ").upper() if read else ""

    def send(self, *frames):
        for frame in frames:
            self.message(frame)


class ThreeWire(Model):
    """An HT1621 or HT1622. A frame is a string of 0 and 1, which may hold spaces."""

    CS, WR, DATA, LINES = 1, 2, 4, 7

    def clock(self, bits):
        """Lower CS if it is high, and send the bits."""
        levels = [self.DATA * int(bit) | wr for bit in bits.replace(" ", "") for wr in (0, self.WR)]
        self.pins(self.CS, 0)
        self.pins(self.WR | self.DATA, *levels)

    def send(self, *frames):
        for frame in frames:
            self.clock(frame)
            self.pins(self.CS, self.CS)

    def commands(self, codes):
        """Send each hex code in a frame of its own."""
        self.send(*(f"100 {code:08b} 0" for code in bytes.fromhex(codes)))

    def write(self, address, data):
        """Send hex digits in one burst, each from its top bit, which is thus D0."""
        self.send(f"101 {address:06b}" + bits_of(data))


def bits_of(digits):
    return "".join(f"{int(digit, 16):04b}" for digit in digits.replace(" ", ""))
