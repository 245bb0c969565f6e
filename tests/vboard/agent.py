# SPDX-License-Identifier: GPL-2.0-only
"""The host's end of the line to target/agent.c, which describes the operations."""

import enum
import os
import socket
import struct
import threading
from collections.abc import Callable
from typing import NamedTuple

from .host import SetupError

TIMEOUT_S = 150.0
REQUEST = struct.Struct("<4I8q")
REPLY = struct.Struct("<q2I")


class Op(enum.IntEnum):
    SYSCALL = 0
    READ_FILE = 1
    WRITE_FILE = 2
    DRAIN = 3
    LOAD = 4
    STORE = 5
    GLOB = 6
    REALPATH = 7
    SPAWN = 8
    SETTLE = 9


class Sys(enum.IntEnum):
    """arm64's system call numbers; Agent.syscall() translates them for other guests."""

    FCNTL = 25
    IOCTL = 29
    OPENAT = 56
    CLOSE = 57
    LSEEK = 62
    READ = 63
    WRITE = 64
    PPOLL = 73
    READLINKAT = 78
    FSYNC = 82
    DELETE_MODULE = 106
    CLOCK_GETTIME = 113
    KILL = 129
    MUNMAP = 215
    MMAP = 222
    WAIT4 = 260
    STATX = 291
    PIDFD_OPEN = 434


AMD64_SYS = {
    Sys.IOCTL: 16, Sys.OPENAT: 257, Sys.CLOSE: 3, Sys.LSEEK: 8, Sys.READ: 0, Sys.WRITE: 1,
    Sys.PPOLL: 271, Sys.READLINKAT: 267, Sys.FSYNC: 74, Sys.DELETE_MODULE: 176,
    Sys.CLOCK_GETTIME: 228, Sys.KILL: 62, Sys.MUNMAP: 11, Sys.MMAP: 9, Sys.WAIT4: 61,
    Sys.STATX: 332, Sys.PIDFD_OPEN: 434, Sys.FCNTL: 72,
}
# Those with 64-bit times, and mmap2
ARMHF_SYS = {
    Sys.IOCTL: 54, Sys.OPENAT: 322, Sys.CLOSE: 6, Sys.LSEEK: 19, Sys.READ: 3, Sys.WRITE: 4,
    Sys.PPOLL: 414, Sys.READLINKAT: 332, Sys.FSYNC: 118, Sys.DELETE_MODULE: 129,
    Sys.CLOCK_GETTIME: 403, Sys.KILL: 37, Sys.MUNMAP: 91, Sys.MMAP: 192, Sys.WAIT4: 114,
    Sys.STATX: 397, Sys.PIDFD_OPEN: 434, Sys.FCNTL: 55,
}


class Buffer(NamedTuple):
    """A system call's argument that points at this offset of the call's data."""

    offset: int = 0


class Reply(NamedTuple):
    value: int
    data: bytes


class GuestDead(SetupError):
    """The guest crashed, or did not answer in time."""


class Agent:
    def __init__(self, line: socket.socket, console: Callable[[], str],
                 arch: str = "arm64") -> None:
        self._line = line
        self._console = console
        self.arch = arch
        self._lock = threading.Lock()
        self.alive = True
        self.fault_injected = False

    def close(self) -> None:
        self.alive = False
        self._line.close()

    def _receive(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size:
            chunk = self._line.recv(size - len(data))
            if not chunk:
                raise ConnectionError
            data += chunk
        return bytes(data)

    def _exchange(self, request: bytes, timeout: float) -> tuple[int, bytes]:
        with self._lock:
            if not self.alive:
                raise GuestDead("the guest is gone")
            # An exchange cut short, even by Ctrl-C, leaves the line out of step.
            self.alive = False
            try:
                self._line.settimeout(timeout)
                self._line.sendall(request)
                value, size, injected = REPLY.unpack(self._receive(REPLY.size))
                data = self._receive(size)
            except OSError as error:
                what = (f"gave no answer in {timeout:g} s" if isinstance(error, TimeoutError)
                        else "died")
                raise GuestDead(f"the guest {what}; its console:\n"
                                f"{self._console()[-12000:]}") from None
            self.alive = True
            self.fault_injected = bool(injected)
            return value, data

    def await_greeting(self, timeout: float) -> None:
        self._exchange(b"", timeout)

    def call(self, op: Op, *arguments: int, data: bytes = b"", room: int = 0, fail_nth: int = 0,
             timeout: float = TIMEOUT_S, path: str | None = None) -> Reply:
        """Carry out one operation. A failure is an OSError that names `path`."""
        padded = (*arguments, *[0] * (8 - len(arguments)))
        value, answer = self._exchange(
            REQUEST.pack(op, len(data), room, fail_nth, *padded) + data, timeout)
        if value < 0:
            raise OSError(-value, os.strerror(-value), path)
        return Reply(value, answer)

    def syscall(self, number: int, *arguments: int | Buffer, data: bytes = b"", room: int = 0,
                fail_nth: int = 0, timeout: float = TIMEOUT_S, path: str | None = None) -> Reply:
        """Make a system call; the reply has the first `room` bytes of the data after it."""
        if self.arch != "arm64" and isinstance(number, Sys):
            number = (AMD64_SYS if self.arch == "amd64" else ARMHF_SYS)[number]
        pointers = sum(1 << n for n, value in enumerate(arguments) if isinstance(value, Buffer))
        values = [value.offset if isinstance(value, Buffer) else value for value in arguments]
        return self.call(Op.SYSCALL, number, pointers, *values, data=data, room=room,
                         fail_nth=fail_nth, timeout=timeout, path=path)
