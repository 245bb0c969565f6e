# SPDX-License-Identifier: GPL-2.0-only
"""evdev's events, whose size depends on the guest."""


def read_events(file):
    """Read once, and return each event's time in nanoseconds, type, code and value."""
    event = file.layout("LLHHi")
    return [(seconds * 10**9 + micros * 1000, *rest)
            for seconds, micros, *rest in event.iter_unpack(file.read(1024 * event.size))]
