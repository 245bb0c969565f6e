# SPDX-License-Identifier: GPL-2.0-only
"""Displays that are attached through configfs."""

import shlex
import subprocess
from functools import lru_cache

from vboard import cache

ROOT = "/sys/kernel/config/seglcd"
TABLES = cache.ROOT / "dts/glass/tables"
# "12:3.4" on the GDC04212: each SEG with its COMs
LIT_1234 = {(int(seg), int(com)) for seg, coms in (
    word.split(":") for word in "6:12 4:023 5:012 2:0123 3:2 1:023 0:12".split()) for com in coms}


@lru_cache
def printed(*words):
    """Return what seglcd attach prints on the host."""
    done = subprocess.run([cache.ROOT / "tools/seglcd", "attach", *words], text=True,
                          capture_output=True)
    assert not done.returncode, done.stderr
    return done.stdout


def attach(guest, words, bus=None, check=True):
    """Run the script of `seglcd attach WORDS` in the guest, which needs no Python for that."""
    guest.put("/tmp/attach", printed(*shlex.split(words), "--script"))
    return guest.run(["sh", "/tmp/attach", *([] if bus is None else [str(bus)])], check=check)


def attach_refused(guest, words, bus=None):
    """Run the script for a GDC04212 with a pixel named twice, and return the driver's reason."""
    script = printed(*shlex.split(words), "--glass", "gdc04212", "--script")
    guest.put("/tmp/attach", script.replace("dot '3 0'", "dot '6 3'"))
    return one_line(guest.run(["sh", "/tmp/attach", *([] if bus is None else [str(bus)])], False))


def one_line(done):
    """Return the error of a command that has failed."""
    assert done.returncode and not done.stdout
    line, = done.stderr.splitlines()
    return line


def mount(guest):
    guest.run(f"modprobe seglcd-configfs; [ -d {ROOT} ] || mount -t configfs none {ROOT[:-7]}")


def clear(guest):
    """Remove every display that is attached or saved."""
    guest.run(f"""rm -rf /etc/seglcd; cd {ROOT} 2>/dev/null || exit 0
        for live in */live; do [ ! -e "$live" ] || echo 0 >"$live"; done
        find . -mindepth 1 -depth -type d | xargs -r rmdir""")
