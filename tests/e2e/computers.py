# SPDX-License-Identifier: GPL-2.0-only
"""Guests that count instructions for time, so that a breach of timing has nowhere to hide."""

from typing import NamedTuple

from vboard import host
from vboard.machine import Machine, cpu


class Computer(NamedTuple):
    instructions_per_ns: int
    timer_hz: int
    command_line: str = ""
    frames: int = 1


COMPUTERS = {
    # All of gpiolib takes less than the shortest minimum.
    "fast": Computer(250, 1_000_000_000),
    "19.2MHz": Computer(10, 19_200_000),
    # The first of these sees the clock step; the second gives up on it.
    "1MHz": Computer(1, 1_000_000),
    "1MHz-fast": Computer(10, 1_000_000),
    # Enough frames that some jiffy ends while the driver reads the clock
    "jiffies": Computer(1, 1_000_000, "clocksource=jiffies highres=off nohz=off", frames=20),
}


class FastMachine(Machine):
    """QEMU counts one instruction a nanosecond at best, so its timer runs slower than declared."""

    def __init__(self, kernel, boards, computer, drivers, **more):
        self.timer_hz = computer.timer_hz
        true_hz = computer.timer_hz // computer.instructions_per_ns
        super().__init__(kernel, boards, drivers=drivers, command_line=computer.command_line,
                         qemu_options=("-smp", "1", "-icount", "shift=0,sleep=off",
                                       "-cpu", f"{cpu(kernel)},cntfrq={true_hz}"), **more)

    def _device_tree(self, work):
        tree = super()._device_tree(work)
        host.run("fdtput", tree, "/timer", "clock-frequency", str(self.timer_hz))
        return tree
