# SPDX-License-Identifier: GPL-2.0-only
"""QEMU, with a kernel, our modules and a set of boards."""

import shutil
import socket
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from . import cache, devicetree, host, initramfs, modules
from .agent import Agent
from .guest import Guest
from .kernels import Kernel

# Debian's architecture: QEMU's machine, the agent's transport, the start of the command line
MACHINES = {
    "arm64": ("qemu-system-aarch64 -M virt", "virtio-serial-device", "console=ttyAMA0"),
    # Debian's kernel has no LPAE, so it cannot reach devices above 4 GiB.
    "armhf": ("qemu-system-arm -M virt,highmem=off", "virtio-serial-device", "console=ttyAMA0"),
    # On a busy host the kernel's checks of one timer against another would fail.
    "amd64": ("qemu-system-x86_64 -M q35 -accel tcg", "virtio-serial-pci",
              "console=ttyS0 no_timer_check tsc=unstable"),
}
QEMU_OPTIONS = ("-smp", "2", "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot")

# A stalled host must not look like a stalled guest, so the detectors wait long.
COMMAND_LINE = (
    "quiet loglevel=4 panic=-1 oops=panic no_console_suspend nokaslr "
    "mitigations=off cryptomgr.notests fbcon=map:9 log_buf_len=1M printk.devkmsg=on "
    "kasan_multi_shot watchdog_thresh=30 rcupdate.rcu_cpu_stall_timeout=100 "
    "rcupdate.rcu_expedited=1"
)
BOOT_TIMEOUT_S = 400
MEMORY_MIB = 1024


def cpu(kernel: Kernel) -> str:
    if kernel.page_size > 4096:
        # The Pi 5's core; the A53 has no 16K pages.
        return "cortex-a76"
    return {"arm64": "cortex-a53", "armhf": "cortex-a15", "amd64": "qemu64"}[kernel.arch]


class Machine:
    """A context manager that boots a guest and gives its Guest.

    boards: device-tree fragments by name, for Guest.plug(); amd64 has only Guest.plug_bus()
    drivers: a folder of prebuilt driver modules, in place of the checkout's
    extra: folders of further modules
    kernel_modules: more of the kernel's own modules than initramfs.KERNEL_MODULES
    command_line: added to the kernel's
    qemu_options: added to QEMU's, which they override
    interactive: put the serial console on the terminal
    lifetime: seconds after which QEMU is ended, whatever it is doing
    memory: in MiB; files may fill three quarters, and the host gives only what is used

    The functions in `before_stop` get each guest that is still alive when it is stopped.
    """

    def __init__(self, kernel: Kernel, boards: Mapping[str, str] | None = None, *,
                 drivers: Path | None = None, extra: Iterable[Path] = (),
                 kernel_modules: Iterable[str] = (), command_line: str = "",
                 qemu_options: Iterable[str] = (), interactive: bool = False,
                 lifetime: int = 4 * 3600, memory: int = MEMORY_MIB) -> None:
        if boards and kernel.arch == "amd64":
            raise host.SetupError("an amd64 guest has no device tree for boards; use plug_bus()")
        qemu, self._transport, arguments = MACHINES[kernel.arch]
        self.kernel = kernel
        self._boards = boards or {}
        self._folders = [drivers or modules.build(kernel, "drivers"),
                         modules.build(kernel, "sim"), modules.build(kernel, "board"), *extra]
        self._kernel_modules = tuple(kernel_modules)
        self._command_line = f"{arguments} {COMMAND_LINE} {command_line}"
        self._interactive = interactive
        self._lifetime = lifetime
        self._qemu = [*qemu.split(), *QEMU_OPTIONS, "-cpu", cpu(kernel), "-m", str(memory),
                      *qemu_options]
        self._work: Path | None = None
        self._agent: Agent | None = None
        self._guest: Guest | None = None
        self.before_stop: list[Callable[[Guest], None]] = []
        self.process: subprocess.Popen[bytes] | None = None

    def _device_tree(self, work: Path) -> Path:
        host.run(*self._qemu, "-M", "dumpdtb=virt.dtb", cwd=work)
        base = host.run("dtc", "-q", "-I", "dtb", "-O", "dts", work / "virt.dtb")
        devicetree.compile_boards(self.kernel, self._boards, work / "boards.dtb", base)
        return work / "boards.dtb"

    def _launch(self, work: Path) -> socket.socket:
        dtb = [] if self.kernel.arch == "amd64" else ["-dtb", str(self._device_tree(work))]
        initrd = initramfs.build(self.kernel, self._folders, work, self._kernel_modules)
        ours, theirs = socket.socketpair()
        console = "stdio,signal=off" if self._interactive else "file,path=console"
        with theirs, (work / "qemu").open("w") as errors:
            self.process = subprocess.Popen(
                ["timeout", "--foreground", "--kill-after=10", str(self._lifetime), *self._qemu,
                 "-kernel", str(self.kernel.image), *dtb, "-initrd", initrd,
                 "-append", self._command_line,
                 "-chardev", f"{console},id=console", "-serial", "chardev:console",
                 "-chardev", f"socket,id=agent,fd={theirs.fileno()}",
                 "-device", self._transport, "-device", "virtserialport,chardev=agent"],
                cwd=work, pass_fds=[theirs.fileno()], stderr=errors,
                stdin=None if self._interactive else subprocess.DEVNULL)
        return ours

    def console(self) -> str:
        """Return what QEMU and the serial console have printed."""
        paths = [self._work / name for name in ("qemu", "console")] if self._work else []
        return "".join(path.read_text(errors="replace") for path in paths if path.exists())

    def start(self) -> Guest:
        self._work = Path(tempfile.mkdtemp(dir=cache.private("running")))
        try:
            self._agent = Agent(self._launch(self._work), self.console, self.kernel.arch)
            self._agent.await_greeting(BOOT_TIMEOUT_S)
            self._guest = Guest(self._agent, self.kernel)
            return self._guest
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        guest, self._guest = self._guest, None
        try:
            if guest and guest.agent.alive:
                for function in self.before_stop:
                    function(guest)
        finally:
            self._end()

    def _end(self) -> None:
        if self.process:
            self.process.terminate()
            self.process.wait()
        if self._agent:
            self._agent.close()
        if self._work:
            shutil.rmtree(self._work)
        self.process = self._agent = self._work = None

    def __enter__(self) -> Guest:
        return self.start()

    def __exit__(self, *exception: object) -> None:
        self.stop()
