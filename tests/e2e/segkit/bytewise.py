# SPDX-License-Identifier: GPL-2.0-only
"""Digits wired so that each is a byte of the HT9B92's RAM.

A byte is two SEGs, with COM0 of the first in its top bit. So from the top, a digit's byte is
a to g and its point, and a byte of corners is in the order of the property.
"""

from .glass import ABSENT, Digit


def bits(byte):
    return [(2 * byte + bit // 4, bit % 4) for bit in range(8)]


def digit(byte, bars="a b c d e f g", dot=False, **more):
    """Each word of `bars` is one pixel, at the bit of its first letter."""
    at = dict(zip("abcdefgp", bits(byte)))
    return Digit(7, {name: at[word[0]] for word in bars.split() for name in word},
                 (at["p"],) if dot else (), **more)


def corners(byte, lacking=()):
    return tuple(ABSENT if bit in lacking else at for bit, at in enumerate(bits(byte)[:6]))


def spelt(ram):
    """Return RAM as "FE 30", less the zeros at its end."""
    return ram.rstrip(b"\0").hex(" ").upper()
