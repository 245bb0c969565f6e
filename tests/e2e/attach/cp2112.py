# SPDX-License-Identifier: GPL-2.0-only
"""A CP2112 USB adapter, played by cp2112.c towards a stock kernel's own hid-cp2112."""

from contextlib import ExitStack, contextmanager
from pathlib import Path

from vboard import modules
from vboard.wait import wait_for

PROGRAM = "/tmp/cp2112"
ADAPTERS = "/sys/bus/hid/drivers/cp2112/*/i2c-*"


@contextmanager
def plugged(guest, bus, revision=2):
    """Put a CP2112 in front of the I2C bus `bus` for the block, and give its own number."""
    if not guest.exists(PROGRAM):
        program = modules.program(Path(__file__).with_suffix(".c"), arch=guest.kernel.arch)
        guest.put(PROGRAM, program.read_bytes(), 0o755)
    guest.run("modprobe -a i2c-dev uhid hid-cp2112")
    # Newer kernels say this of the driver's last writes to an adapter that has gone.
    guest.log.allow("Error starting transaction: -19")
    others = set(guest.glob(ADAPTERS))

    with ExitStack() as stack:
        # hid-cp2112 waits 50 ms for an answer, which a busy host can exceed. On a single CPU
        # it cannot give up before the player, a real-time process, has answered.
        for online in guest.glob("/sys/devices/system/cpu/cpu[1-9]*/online"):
            if guest.read(online) == "1\n":
                guest.write(online, "0")
                stack.callback(guest.write, online, "1")

        player = stack.enter_context(guest.spawn([PROGRAM, f"/dev/i2c-{bus}", str(revision)]))
        wait_for(lambda: set(guest.glob(ADAPTERS)) - others or player.poll() is not None,
                 "the CP2112's bus")
        assert player.poll() is None, player.wait().stderr
        # Until its probe has ended, the driver hears no answer.
        guest.settle()
        [adapter] = set(guest.glob(ADAPTERS)) - others
        yield int(adapter.rpartition("-")[2])
