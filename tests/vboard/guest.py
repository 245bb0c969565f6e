# SPDX-License-Identifier: GPL-2.0-only
"""A running guest, as tests and tools see it."""

import os
import posixpath
import shlex
import struct
import tarfile
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager, suppress
from fcntl import F_SETPIPE_SZ
from glob import escape
from pathlib import Path
from subprocess import CompletedProcess
from typing import IO, cast

from . import kmemleak
from .agent import TIMEOUT_S, Agent, Buffer, Op, Sys
from .fetch import userland
from .handles import File, Handle, Process, c_string, encode
from .host import SetupError
from .journal import Journal, Line, parse_kmsg
from .kernels import Kernel
from .model import Model
from .wait import wait_for

SIM = "/sys/kernel/debug/holtek-lcd-sim"
BOARD = "/sys/kernel/debug/vboard-sim"
KMEMLEAK = "/sys/kernel/debug/kmemleak"
TAR_PIPE = "/run/tar"
TAR_CHUNK = 1 << 18
AT_FDCWD = -100
PATH_MAX = 4096
# Unlike struct stat, struct statx is the same on every architecture.
STATX = struct.Struct("<16x3IH2x2Q88x2I112x")
STATX_BASIC_STATS = 0x7ff
TAINTS = {5: "bad page", 7: "oops", 9: "warning", 14: "soft lockup"}


class Guest:
    """Files, commands, modules and boards. A failed call raises OSError with its errno."""

    def __init__(self, agent: Agent, kernel: Kernel) -> None:
        self.agent = agent
        self.kernel = kernel
        self.plugged: list[str] = []
        self.halted = False
        self._held: list[Handle] = []
        self._archives: set[Path] = set()
        self._installed: set[str] = set()
        self._kmsg = self._open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        self._log: list[Line] = []
        self.log = Journal(self._fetch_log, self._log.clear)
        self.records = Journal(self._fetch_records, lambda: self.write(f"{SIM}/records", "\n"))
        self.settle()

    def _fetch_log(self) -> list[Line]:
        try:
            self._log += parse_kmsg(self.agent.call(Op.DRAIN, self._kmsg).data)
        except BrokenPipeError:
            self._log.append(Line("the kernel's log overflowed", True))
            return self._fetch_log()
        return self._log

    def _fetch_records(self) -> list[Line]:
        return [Line(text, True) for text in self.read(f"{SIM}/records").splitlines()]

    # Files

    def read_bytes(self, path: str) -> bytes:
        return self.agent.call(Op.READ_FILE, data=c_string(path), path=path).data

    def read(self, path: str) -> str:
        return self.read_bytes(path).decode(errors="replace")

    def write(self, path: str, data: str | bytes, fail_nth: int = 0) -> int:
        """Open, write() once, and close.

        With `fail_nth` (sanitizer kernel), that allocation of the write() fails,
        and agent.fault_injected tells whether there were so many.
        """
        return self.agent.call(Op.WRITE_FILE, os.O_WRONLY, data=c_string(path) + encode(data),
                               fail_nth=fail_nth, path=path).value

    def put(self, path: str, data: str | bytes, mode: int = 0o644) -> None:
        """Create or replace a file."""
        self.agent.call(Op.WRITE_FILE, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, mode,
                        data=c_string(path) + encode(data), path=path)

    def _open(self, path: str, flags: int) -> int:
        return self.agent.syscall(Sys.OPENAT, AT_FDCWD, Buffer(), flags | os.O_CLOEXEC, 0o644,
                                  data=c_string(path), path=path).value

    def open(self, path: str, flags: int = os.O_RDWR) -> File:
        return File(self.agent, self._held, self._open(path, flags), path)

    def stat(self, path: str) -> os.stat_result:
        """Return a file's status, without its times."""
        data = self.agent.syscall(Sys.STATX, AT_FDCWD, Buffer(STATX.size), 0, STATX_BASIC_STATS,
                                  Buffer(), data=bytes(STATX.size) + c_string(path),
                                  room=STATX.size, path=path).data
        links, uid, gid, mode, ino, size, *dev = STATX.unpack(data)
        return os.stat_result((mode, ino, os.makedev(*dev), links, uid, gid, size, 0, 0, 0))

    def exists(self, path: str) -> bool:
        try:
            self.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return False
        return True

    def glob(self, pattern: str) -> list[str]:
        return self.agent.call(Op.GLOB, data=c_string(pattern)).data.decode().split("\0")[:-1]

    def listdir(self, path: str) -> list[str]:
        """Return the sorted names in a folder, but for hidden ones."""
        paths = self.glob(f"{escape(path)}/*")
        if not paths:
            self.stat(f"{path}/.")
        return [posixpath.basename(entry) for entry in paths]

    def readlink(self, path: str) -> str:
        size, data = self.agent.syscall(Sys.READLINKAT, AT_FDCWD, Buffer(), Buffer(), PATH_MAX,
                                        data=c_string(path), room=PATH_MAX, path=path)
        return data[:size].decode()

    def realpath(self, path: str) -> str:
        return self.agent.call(Op.REALPATH, data=c_string(path), path=path).data.decode()

    def now(self) -> float:
        """Return the guest's CLOCK_MONOTONIC in seconds."""
        data = self.agent.syscall(Sys.CLOCK_GETTIME, 1, Buffer(), room=16).data
        seconds, nanoseconds = struct.unpack("<qq", data)
        return float(seconds + nanoseconds / 1e9)

    # Commands

    def spawn(self, command: str | Sequence[str]) -> Process:
        """Start shell text, or a program with its arguments, in the background."""
        return Process(self.agent, self._held, command)

    def run(self, command: str | Sequence[str], check: bool = True,
            timeout: float = TIMEOUT_S) -> CompletedProcess[str]:
        with self.spawn(command) as process:
            done = process.wait(timeout)
        if check and done.returncode:
            raise AssertionError(f"{shlex.join(done.args)} ended with status {done.returncode}:"
                                 f"\n{done.stdout}{done.stderr}")
        return done

    # Packages

    def install(self, *packages: str, whole: bool = False) -> None:
        """Add Debian's packages, with the libraries and data that they need.

        With `whole`, their dependencies also bring their programs, plugins and modules,
        but no command that the guest has is replaced.
        """
        if whole:
            archives = [userland.whole_archive(packages, self.kernel.arch)]
        else:
            archives = [userland.archive(package, self.kernel.arch) for package in packages]
        for archive in archives:
            if archive not in self._archives:
                commands = {path[1:] for path in self.glob("/usr/*bin/*")} if whole else set()
                self._installed.update(self.unpack(archive, self._installed | commands))
                self._archives.add(archive)

    def unpack(self, archive: Path, but: Container[str] = ()) -> list[str]:
        """Unpack a tar file of the host at /, `but` for some names, and return the others."""
        with tarfile.open(archive) as source:
            members = [member for member in source if member.name not in but]
            self._check_room(members)
            # Through a pipe, since a copy of the archive would take as much memory again
            with self.spawn(["tar", "-xf", TAR_PIPE, "-C", "/"]) as tar:
                with suppress(BrokenPipeError), self.open(TAR_PIPE, os.O_WRONLY) as pipe:
                    self.agent.syscall(Sys.FCNTL, pipe.fd, F_SETPIPE_SZ, 4 * TAR_CHUNK)
                    with tarfile.open(fileobj=cast(IO[bytes], pipe), mode="w|", bufsize=TAR_CHUNK,
                                      format=tarfile.GNU_FORMAT) as stream:
                        for member in members:
                            stream.addfile(member,
                                           source.extractfile(member) if member.isreg() else None)
                done = tar.wait()
        if done.returncode:
            raise SetupError(f"the guest cannot unpack {archive}:\n{done.stderr}")
        return [member.name for member in members]

    def _check_room(self, members: list[tarfile.TarInfo]) -> None:
        pages, size = map(int, self.run(["stat", "-f", "-c", "%a %S", "/"]).stdout.split())
        needed = sum(-(-member.size // size) for member in members)
        if needed > pages:
            raise SetupError(f"the files take {needed * size >> 20} MiB, and the guest has room "
                             f"for {pages * size >> 20}; give it more with Machine(memory=MIB) "
                             "or pytest's --memory=MIB")

    # Modules and boards

    def modules(self) -> list[str]:
        """Return the loaded modules, as the kernel spells them (with underscores)."""
        return [line.split()[0] for line in self.read("/proc/modules").splitlines()]

    def modprobe(self, name: str, *parameters: str) -> None:
        self.run(["modprobe", name, *parameters])
        self.settle()

    def rmmod(self, name: str) -> None:
        self.agent.syscall(Sys.DELETE_MODULE, Buffer(), os.O_NONBLOCK,
                           data=c_string(name.replace("-", "_")), path=name)

    def settle(self) -> None:
        """Wait until new devices have had their modules loaded and their probes run."""
        self.agent.call(Op.SETTLE)

    def plug(self, name: str) -> None:
        self.write(f"{SIM}/plug", name)
        self.plugged.append(name)
        self.settle()

    def plug_bus(self, name: str, bus: str, chip: str, **properties: int | str) -> int:
        """Plug a bare "i2c", "spi" or "gpio" bus with a chip, and return the bus's number.

        Board and model are both `name`. vdd_microvolt=N gives the model sim,vdd-microvolt,
        and so on. This needs no device tree.
        """
        words = [f"sim,{key.replace('_', '-')}="
                 + (f'"{value}"' if isinstance(value, str) else f"{value:d}")
                 for key, value in properties.items() if value is not False]
        self.write(f"{SIM}/plug", ":".join([name, bus, chip, *words]))
        self.plugged.append(name)
        self.settle()
        return int(Model(self, name)["bus"])

    def unplug(self, name: str) -> None:
        self.write(f"{SIM}/unplug", name)
        self.plugged.remove(name)

    # Sleep

    @contextmanager
    def suspended(self) -> Iterator["Sleep"]:
        """Keep the guest in suspend-to-idle for the block; only the agent runs on.

        Use the models meanwhile, but no driver: they take user space to be frozen.
        """
        sleep = Sleep(self)
        try:
            yield sleep
        finally:
            if self.agent.alive:
                sleep.wake()

    def suspend(self) -> None:
        """Suspend and resume."""
        with self.suspended():
            pass

    def asleep(self) -> bool:
        """Tell whether every board's devices are suspended or shut down."""
        return self.read(f"{BOARD}/asleep").strip() == "Y"

    def shut_down(self) -> None:
        """Power off, but stop after the drivers' shutdown, so that the models can be read."""
        self.write(f"{BOARD}/hold_shutdown", "1")
        self.halted = True
        self.spawn(["poweroff", "-nf"])
        wait_for(self.asleep, "shutdown")

    # Health

    def tidy(self) -> None:
        """End every process, close every file and mapping, and unplug every board."""
        if self.halted:
            return
        for handle in self._held[::-1]:
            handle.close()
        for name in self.plugged[::-1]:
            self.unplug(name)

    def taints(self) -> list[str]:
        mask = int(self.read("/proc/sys/kernel/tainted"))
        return [name for bit, name in TAINTS.items() if mask >> bit & 1]

    def complaints(self) -> list[str]:
        """Return the unclaimed warnings and records, and any taint by a fault."""
        return [*(f"kernel log: {line}" for line in self.log.unclaimed()),
                *(f"model record: {line}" for line in self.records.unclaimed()),
                *(f"kernel tainted: {name}" for name in self.taints())]

    def leaks(self) -> str:
        """Return kmemleak's report (sanitizer kernel), and forget those leaks."""
        # kmemleak ignores objects under 5 s old, and those changed since the last scan.
        old_enough = self.now() + 5.1
        self.write(KMEMLEAK, "scan")
        wait_for(lambda: self.now() > old_enough)
        self.write(KMEMLEAK, "scan")
        report = kmemleak.findings(self.read(KMEMLEAK))
        self.write(KMEMLEAK, "clear")
        return report


class Sleep:
    """One suspend-to-idle. It has begun, with every device suspended, once this exists."""

    def __init__(self, guest: Guest) -> None:
        self._guest = guest
        self._process = guest.spawn("echo freeze > /sys/power/state")
        wait_for(lambda: self.asleep() or self._process.poll() is not None, "suspend")
        if self._process.returncode:
            raise OSError(f"suspend failed: {self._process.wait().stderr}")

    def asleep(self) -> bool:
        return self._guest.asleep()

    def wait_woken(self, timeout: float = 60) -> None:
        """Wait until a wake interrupt has ended the sleep, and every device has resumed."""
        self._process.wait(timeout)

    def wake(self) -> None:
        if self._process.poll() is None:
            self._guest.write(f"{BOARD}/wake", "1")
        self.wait_woken()
        self._process.close()
