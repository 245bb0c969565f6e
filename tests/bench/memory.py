# SPDX-License-Identifier: GPL-2.0-only
"""The size of modules, and the memory that binding a device takes and keeps."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from vboard import host
from vboard.guest import Guest

from .contenders import Contender
from .script import PLAYER, Script

TRACING = "/sys/kernel/tracing"
ALLOCATIONS = ("kmalloc", "kmem_cache_alloc", "mm_page_alloc")
FREES = ("kfree", "kmem_cache_free", "mm_page_free")
PAGE_SIZE = 4096
# Long enough for what is freed after an RCU grace period, or by the reader of a uevent
AFTERMATH_MS = 500


def module_size(path: Path) -> int:
    """Return the bytes of code and data, before the kernel rounds them up to pages."""
    return int(host.run("aarch64-linux-gnu-size", path).splitlines()[1].split()[3])


def kept(trace: str) -> int:
    """Return the bytes that a trace of the kmem events allocates and does not free."""
    live: dict[str, int] = {}
    for event, details in re.findall(r"\b(\w+): ((?:call_site|page)=.*)", trace):
        fields = dict(re.findall(r"(\w+)=(\S+)", details))
        address = fields.get("ptr") or fields["pfn"]
        if event in FREES:
            live.pop(address, None)
        elif event != "mm_page_alloc":
            live[address] = int(fields["bytes_alloc"])
        elif not re.search("__GFP_COMP|__GFP_HIGHMEM", fields["gfp_flags"]):
            # Those are the pages of slabs and of vmalloc(), which are counted otherwise.
            live[address] = PAGE_SIZE << int(fields["order"])
    return sum(live.values())


def vmalloced(info: str, modules: Iterable[str]) -> int:
    """Return what modules hold by /proc/vmallocinfo; vmalloc() takes its pages untraced."""
    names = {name.replace("-", "_") for name in modules}
    return sum(PAGE_SIZE * int(pages) for name, pages in re.findall(r"\[(\w+)\] pages=(\d+)", info)
               if name in names)


def prepare(guest: Guest) -> None:
    guest.run(["mount", "-t", "tracefs", "tracefs", TRACING])
    guest.write(f"{TRACING}/tracing_on", "0")
    guest.write(f"{TRACING}/buffer_size_kb", "4096")
    guest.write(f"{TRACING}/trace_options", "nohash-ptr")
    guest.write(f"{TRACING}/trace_options", "nocontext-info")
    for event in ALLOCATIONS:
        guest.write(f"{TRACING}/events/kmem/{event}/filter", f'comm == "{PLAYER}"')
    for event in ALLOCATIONS + FREES:
        guest.write(f"{TRACING}/events/kmem/{event}/enable", "1")


def of_device(guest: Guest, contender: Contender) -> int:
    """Bind the one display again, and count. Call prepare() first, and time nothing after."""
    bus, pattern = ("platform", "*display") if contender.bus == "gpio" else ("i2c", "*-00*")
    device, = guest.glob(f"/sys/bus/{bus}/devices/{pattern}")
    driver, name = guest.realpath(f"{device}/driver"), device.rpartition("/")[2]
    guest.write(f"{driver}/unbind", name)
    guest.settle()
    guest.open(f"{TRACING}/trace", os.O_WRONLY | os.O_TRUNC).close()

    script = Script()
    script.open(f"{driver}/bind")
    script.write(f"{TRACING}/tracing_on", b"1")
    script.write(f"{driver}/bind", name.encode())
    script.sleep(AFTERMATH_MS)
    script.write(f"{TRACING}/tracing_on", b"0")
    trace = script.read(f"{TRACING}/trace")
    script.run(guest)
    return kept(trace.text) + vmalloced(guest.read("/proc/vmallocinfo"), contender.modules)
