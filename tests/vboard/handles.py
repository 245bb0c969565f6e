# SPDX-License-Identifier: GPL-2.0-only
"""Open files, mappings and processes in the guest."""

import mmap
import select
import shlex
import signal
import struct
from collections.abc import Sequence
from contextlib import suppress
from os import WNOHANG, waitstatus_to_exitcode
from subprocess import CompletedProcess
from typing import TypeVar, overload

from .agent import TIMEOUT_S, Agent, Buffer, Op, Sys

H = TypeVar("H", bound="Handle")


def encode(data: str | bytes) -> bytes:
    return data.encode() if isinstance(data, str) else bytes(data)


def c_string(text: str) -> bytes:
    return text.encode() + b"\0"


class Handle:
    """Something held in the guest, and listed in `held` until it is closed."""

    def __init__(self, agent: Agent, held: list["Handle"]) -> None:
        self._agent = agent
        self._held = held
        held.append(self)

    def _release(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        if self in self._held:
            self._held.remove(self)
            if self._agent.alive:
                self._release()

    def __enter__(self: H) -> H:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


class Mapping(Handle):
    """A shared mapping. An access that raises SIGBUS or SIGSEGV gives EFAULT."""

    def __init__(self, agent: Agent, held: list[Handle], address: int, length: int) -> None:
        super().__init__(agent, held)
        self._address = address
        self.length = length

    def _at(self, offset: int, size: int) -> int:
        if self not in self._held or not 0 <= offset <= self.length - size:
            raise ValueError(f"{size} bytes at {offset} are not mapped")
        return self._address + offset

    def load(self, offset: int, size: int) -> bytes:
        return self._agent.call(Op.LOAD, self._at(offset, size), room=size).data

    def store(self, offset: int, data: bytes) -> None:
        self._agent.call(Op.STORE, self._at(offset, len(data)), data=bytes(data))

    def _release(self) -> None:
        self._agent.syscall(Sys.MUNMAP, self._address, self.length)


class File(Handle):
    """A file descriptor. Each method is one system call."""

    def __init__(self, agent: Agent, held: list[Handle], fd: int, path: str) -> None:
        super().__init__(agent, held)
        self.fd = fd
        self.path = path

    def read(self, size: int) -> bytes:
        count, data = self._agent.syscall(Sys.READ, self.fd, Buffer(), size, room=size,
                                          path=self.path)
        return data[:count]

    def write(self, data: str | bytes, fail_nth: int = 0) -> int:
        data = encode(data)
        return self._agent.syscall(Sys.WRITE, self.fd, Buffer(), len(data), data=data,
                                   fail_nth=fail_nth, path=self.path).value

    def lseek(self, offset: int, whence: int = 0) -> int:
        return self._agent.syscall(Sys.LSEEK, self.fd, offset, whence, path=self.path).value

    def fsync(self) -> None:
        self._agent.syscall(Sys.FSYNC, self.fd, path=self.path)

    @overload
    def ioctl(self, request: int, argument: int = 0) -> int:
        ...

    @overload
    def ioctl(self, request: int, argument: bytes) -> bytes:
        ...

    def ioctl(self, request: int, argument: int | bytes = 0) -> int | bytes:
        """As fcntl.ioctl(): bytes are passed by address, and returned as the call left them."""
        if isinstance(argument, int):
            return self._agent.syscall(Sys.IOCTL, self.fd, request, argument,
                                       path=self.path).value
        return self._agent.syscall(Sys.IOCTL, self.fd, request, Buffer(), data=bytes(argument),
                                   room=len(argument), path=self.path).data

    def layout(self, codes: str) -> struct.Struct:
        """Return an unpadded C structure for this file, in which L is the guest's long."""
        return struct.Struct("<" + codes.replace("L", "I" if self._agent.arch == "armhf" else "Q"))

    def poll(self, timeout: float = 0, events: int = select.POLLIN) -> int:
        """Return the events that are ready, or 0 after `timeout` seconds."""
        data = struct.pack("<ihhqq", self.fd, events, 0, *divmod(int(timeout * 1e9), 10**9))
        reply = self._agent.syscall(Sys.PPOLL, Buffer(), 1, Buffer(8), 0, data=data, room=8,
                                    timeout=timeout + TIMEOUT_S)
        return int.from_bytes(reply.data[6:], "little")

    def mmap(self, length: int, offset: int = 0) -> Mapping:
        if self._agent.arch == "armhf":
            offset //= 4096
        reply = self._agent.syscall(Sys.MMAP, 0, length, mmap.PROT_READ | mmap.PROT_WRITE,
                                    mmap.MAP_SHARED, self.fd, offset, path=self.path)
        return Mapping(self._agent, self._held, reply.value, length)

    def _release(self) -> None:
        fd, self.fd = self.fd, -1
        self._agent.syscall(Sys.CLOSE, fd, path=self.path)


class Process(Handle):
    """A command in a session of its own. Closing it kills what is left of that session."""

    def __init__(self, agent: Agent, held: list[Handle], command: str | Sequence[str]) -> None:
        self.argv = ["sh", "-c", command] if isinstance(command, str) else list(command)
        self.pid = agent.call(Op.SPAWN, data=b"".join(map(c_string, self.argv)),
                              path=self.argv[0]).value
        self.returncode: int | None = None
        super().__init__(agent, held)

    def _text(self, stream: str) -> str:
        reply = self._agent.call(Op.READ_FILE, data=c_string(f"/run/{self.pid}.{stream}"))
        return reply.data.decode(errors="replace")

    def output(self) -> str:
        """Return the standard output so far."""
        return self._text("out")

    def signal(self, number: int) -> None:
        """Signal the command and its children."""
        with suppress(ProcessLookupError):
            self._agent.syscall(Sys.KILL, -self.pid, number)

    def poll(self) -> int | None:
        """Return the exit status, or minus the fatal signal, or None while it runs."""
        if self.returncode is None:
            pid, status = self._agent.syscall(Sys.WAIT4, self.pid, Buffer(), WNOHANG, 0, room=4)
            if pid:
                self.returncode = waitstatus_to_exitcode(int.from_bytes(status, "little"))
        return self.returncode

    def _reap(self, timeout: float) -> int:
        if self.returncode is None:
            fd = self._agent.syscall(Sys.PIDFD_OPEN, self.pid, 0).value
            with File(self._agent, [], fd, "pidfd") as pidfd:
                pidfd.poll(timeout)
        status = self.poll()
        if status is None:
            raise TimeoutError(f"{shlex.join(self.argv)} still runs after {timeout:g} s")
        return status

    def wait(self, timeout: float = TIMEOUT_S) -> CompletedProcess[str]:
        return CompletedProcess(self.argv, self._reap(timeout), self.output(), self._text("err"))

    def _release(self) -> None:
        self.signal(signal.SIGKILL)
        self._reap(TIMEOUT_S)
