# SPDX-License-Identifier: GPL-2.0-only
"""The least that a chip's protocol allows an update to cost, found by trying every run."""

from dataclasses import dataclass
from functools import cache

# With the address byte. An FT260 on Linux 6.1 splits a longer write.
LONGEST_ON_I2C = 61


@dataclass(frozen=True)
class Protocol:
    """`overhead` is the bytes of a transfer before its data, with the I2C address."""

    segs: range
    coms: int
    overhead: int = 2
    segs_per_address: int = 1
    addresses_per_byte: int = 1
    last_start: int = 255
    longest: int = LONGEST_ON_I2C

    def address(self, seg):
        return (seg - self.segs.start) // self.segs_per_address

    def limit(self, before, after):
        """Return the bytes that it takes to go from one set of lit pixels to another."""
        dirty = sorted({self.address(seg) for seg, _ in before ^ after})
        size = self.address(self.segs[-1]) + 1
        step = self.addresses_per_byte

        @cache
        def cheapest(done):
            first = next((address for address in dirty if address >= done), None)
            if first is None:
                return 0
            return min(self.overhead + (end - start) // step + cheapest(end)
                       for start in range(min(first, self.last_start) + 1)
                       for end in range(start + step, size + 1, step)
                       if end > first and self.overhead + (end - start) // step <= self.longest)

        return cheapest(0)


@dataclass(frozen=True)
class ThreeWire:
    """The HT162x: a write is 9 clocks, and 4 for each nibble."""

    segs: range
    coms: int

    def limit(self, before, after):
        """Return the clocks; each gap is either sent or skipped by a new write."""
        dirty = sorted({seg * -(-self.coms // 4) + com // 4 for seg, com in before ^ after})
        if not dirty:
            return 0
        gaps = [4 * (high - low - 1) for low, high in zip(dirty, dirty[1:])]
        return 9 + 4 * len(dirty) + sum(min(gap, 9) for gap in gaps)


HT9B92 = Protocol(range(36), 4, addresses_per_byte=2, last_start=0x1f)
HT9B95A = Protocol(range(35), 8)
HT9B95_EIGHTH = Protocol(range(39), 8)
HT9B95_QUARTER = Protocol(range(43), 4, segs_per_address=2)
BU9796 = Protocol(range(20), 4, addresses_per_byte=2)
HT1621 = ThreeWire(range(32), 4)
HT1622 = ThreeWire(range(32), 8)


def ht16c2x(segs, duty):
    """`segs` leaves out the last pin, which is VLCD by default."""
    return Protocol(range(4 if duty == 8 else 0, segs), duty, 3, segs_per_address=8 // duty)


def ht16lk24(duty, bus="i2c"):
    """SPI has a guard byte in place of the I2C address."""
    overhead = 3
    if duty == 8:
        return Protocol(range(4, 67), 8, overhead, longest=LONGEST_ON_I2C if bus == "i2c" else 255)
    return Protocol(range(67), duty, overhead, segs_per_address=2)
