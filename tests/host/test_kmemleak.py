# SPDX-License-Identifier: GPL-2.0-only
"""Only the driver core's own leak is left out of kmemleak's report."""

from vboard import kmemleak

NOTE = """\
unreferenced object 0xffffff8005cf6700 (size 64):
  comm "modprobe", pid 59, jiffies 4294914306
  backtrace (crc 7898378a):
    kasprintf+0x90/0xa8
    device_set_deferred_probe_reason+0x58/0x108
    __dev_probe_failed+0xc8/0x114
    dev_err_probe+0xa0/0xbc
"""
CORE = """\
    __driver_probe_device+0x25c/0x338
    driver_probe_device+0x60/0x194
"""
PROBE = """\
    ht0610_probe+0x1c4/0x5a0 [ht0610]
    platform_probe+0x90/0x140
    really_probe+0x178/0x5a8
"""


def test_the_driver_cores_leak_is_no_finding():
    assert kmemleak.findings(NOTE + CORE) == ""


def test_a_drivers_leaks_around_it_are_kept_whole():
    ours = NOTE + PROBE + CORE
    assert kmemleak.findings(ours + NOTE + CORE + ours) == ours + ours
