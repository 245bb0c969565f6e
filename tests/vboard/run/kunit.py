# SPDX-License-Identifier: GPL-2.0-only
"""The KUnit suites, run in the sanitizer kernel."""

import re

from vboard import host, kernels, modules
from vboard.machine import Machine
from vboard.results import Result, Status, verdict

RESULT = re.compile(r"( *)(ok|not ok) \d+ (.*)")
TIMEOUT_S = 900


def parse_ktap(suite: str, text: str) -> list[Result]:
    """Return a result for each case or parameter, and for a group that failed by itself."""
    results: list[Result] = []
    detail = []
    last_depth = depth = -1
    for line in text.splitlines():
        if not (match := RESULT.match(line)):
            detail.append(line)
            continue
        depth = len(match[1])
        name, skip, _ = match[3].partition(" # SKIP")
        status: Status = "failed" if match[2] == "not ok" else "skipped" if skip else "passed"
        is_group = depth < last_depth
        explained = any(result.status == "failed" for result in results)
        if not is_group or (status == "failed" and not explained):
            results.append(Result(f"{suite}: {name}", status, "\n".join(detail)))
        last_depth, detail = depth, []
    if depth != 0:
        results.append(Result(suite, "failed", f"the suite did not finish:\n{text}"))
    return results


def run(pattern: str = "") -> list[Result]:
    """Run every suite, or those that KUnit's filter_glob `pattern` selects."""
    # It goes on the kernel's command line.
    if not re.fullmatch(r"[\w.*?\[\]!-]{0,255}", pattern, re.ASCII):
        raise host.SetupError(f"{pattern!r} is no KUnit pattern; give suite[.case], with * or ?")
    kernel = kernels.get("sanitizer")
    folder = modules.build(kernel, "kunit")
    options = f"kunit.filter_glob={pattern}" if pattern else ""
    results = []
    with Machine(kernel, extra=[folder], command_line=options) as guest:
        guest.log.clear()
        for module in sorted(folder.glob("*.ko")):
            guest.run(["modprobe", module.stem], timeout=TIMEOUT_S)
        for path in guest.glob("/sys/kernel/debug/kunit/*/results"):
            results += parse_ktap(path.split("/")[-2], guest.read(path))
        if not results:
            return [verdict("KUnit", "no case ran")]
        results.append(verdict("kernel log after KUnit", "\n".join(guest.complaints())))
        results.append(verdict("kmemleak after KUnit", guest.leaks()))
    return results
