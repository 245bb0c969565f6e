# SPDX-License-Identifier: GPL-2.0-only
"""Lines that fail a test unless it claims them: the kernel's warnings, the models' records."""

import re
from collections.abc import Callable
from typing import NamedTuple

from .wait import TIMEOUT_S, wait_for

KERN_WARNING = 4

# Warnings about the host's speed or the test's own doing
HARMLESS = re.compile(r"hrtimer: interrupt took|sched: (RT throttling|DL replenish)"
                      r"|loading out-of-tree module taints|workqueue: .* hogged CPU"
                      # The end of "Restarting tasks ... done.", if a driver logs in between
                      r"|^done\.$")


class Line(NamedTuple):
    text: str
    bad: bool


def parse_kmsg(data: bytes) -> list[Line]:
    """Parse records of /dev/kmsg, without the harmless ones: tests count lines."""
    lines = []
    for priority, escaped in re.findall(rb"^(\d+),[^;\n]*;(.*)", data, re.MULTILINE):
        raw = re.sub(rb"\\x(..)", lambda match: bytes([int(match[1], 16)]), escaped)
        text = raw.decode(errors="replace")
        if not HARMLESS.search(text):
            lines.append(Line(text, int(priority) & 7 <= KERN_WARNING))
    return lines


class Journal:
    """`fetch` returns every line since `forget` was last called."""

    def __init__(self, fetch: Callable[[], list[Line]], forget: Callable[[], object]) -> None:
        self._fetch = fetch
        self._forget = forget
        self._allowed: list[str] = []

    def lines(self, pattern: str = "") -> list[str]:
        """Return the lines so far in which the regular expression is found."""
        return [line.text for line in self._fetch() if re.search(pattern, line.text)]

    def allow(self, pattern: str) -> None:
        """Claim the matching lines, past and future, if there are any."""
        self._allowed.append(pattern)

    def expect(self, pattern: str, count: int | None = None,
               timeout: float = TIMEOUT_S) -> list[str]:
        """Wait for a matching line, or for exactly `count`; claim and return them."""
        self.allow(pattern)
        least = 1 if count is None else count
        try:
            wait_for(lambda: len(self.lines(pattern)) >= least, repr(pattern), timeout)
        except AssertionError as error:
            raise AssertionError("\n".join([f"{error}; there is:", *self.lines()])) from None
        found = self.lines(pattern)
        if count is not None and len(found) != count:
            raise AssertionError(f"wanted {count} of {pattern!r}, got {found}")
        return found

    def unclaimed(self) -> list[str]:
        return [line.text for line in self._fetch()
                if line.bad and not any(re.search(p, line.text) for p in self._allowed)]

    def clear(self) -> None:
        """Drop the lines and the claims."""
        self._fetch()
        self.forget_seen()

    def forget_seen(self) -> None:
        """As clear(), but keep what has arrived since the last look, where the source can."""
        self._forget()
        self._allowed.clear()
