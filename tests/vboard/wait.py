# SPDX-License-Identifier: GPL-2.0-only
"""Waiting for a condition, so that a slow host makes a test slower but no different."""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

T = TypeVar("T")
TIMEOUT_S = 60.0


def _attempts(timeout: float) -> Iterator[None]:
    """Yield at growing intervals, the last time after the timeout has passed."""
    deadline = time.monotonic() + timeout
    pause = 0.002
    while time.monotonic() < deadline:
        yield
        time.sleep(pause)
        pause = min(pause * 1.3, 0.05)
    yield


def wait_for(condition: Callable[[], T], what: str = "the condition",
             timeout: float = TIMEOUT_S) -> T:
    """Return the first true value of `condition`."""
    for _ in _attempts(timeout):
        if value := condition():
            return value
    raise AssertionError(f"waited {timeout:g} s for {what}")


def wait_equal(observe: Callable[[], T], expected: T, timeout: float = TIMEOUT_S) -> None:
    """Wait until `observe` returns `expected`."""
    for _ in _attempts(timeout):
        if (value := observe()) == expected:
            return
    raise AssertionError(f"waited {timeout:g} s for {expected!r}; last saw {value!r}")
