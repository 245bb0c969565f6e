# SPDX-License-Identifier: GPL-2.0-only
"""What a job of the test runner reports."""

from typing import Literal, NamedTuple

Status = Literal["passed", "failed", "skipped"]


class Result(NamedTuple):
    name: str
    status: Status
    detail: str = ""


def verdict(name: str, complaints: str) -> Result:
    """Return a pass if there is nothing to complain of."""
    return Result(name, "failed" if complaints else "passed", complaints)


def tally(results: list[Result]) -> str:
    passed, failed, skipped = (sum(result.status == status for result in results)
                               for status in ("passed", "failed", "skipped"))
    return f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else "")
