# SPDX-License-Identifier: GPL-2.0-only
"""Reads kmemleak's report."""

import re

# When a module registers its driver while the device is still being added, as it may when it
# loads by alias, the driver core notes "Device not ready to probe" and never frees the note
# (seen on 6.12.122). No driver has run by then: a driver's own note has its probe in between.
DRIVER_CORE_LEAK = re.compile(r"^ +dev_err_probe\+\S+\n +__driver_probe_device\+", re.MULTILINE)


def findings(report: str) -> str:
    """Return the report without the one leak that the driver core makes by itself."""
    leaks = re.split(r"^(?=unreferenced object )", report, flags=re.MULTILINE)
    return "".join(leak for leak in leaks if not DRIVER_CORE_LEAK.search(leak))
