# SPDX-License-Identifier: GPL-2.0-only
"""A throw-away copy of the host's root file system, to try installs in.

It is an overlay in namespaces of its own, without a network. All that is written goes
to memory, but for the compiler's cache. It starts with no kernel, and no trace of an
installation that the host may have.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from vboard import cache, host

SUDO = ["sudo"] if os.geteuid() else []
CACHES = "/var/cache/ccache"

# $1: an empty folder; $2: our cache; $3: the compiler's
SETUP = f"""
set -e
mount -t tmpfs -o mode=755 sandbox "$1"
cd "$1"
mkdir upper work root hide
for path in boot usr/local usr/src usr/lib/modules var/lib/dkms etc/dkms/framework.conf.d tmp; do
    mkdir -p "hide/$(dirname $path)"
    mknod "hide/$path" c 0 0
done
mount -t overlay -o lowerdir=hide:/,upperdir=upper,workdir=work sandbox root
cd root
mkdir -p boot usr/local/bin usr/src usr/lib/modules var/lib/dkms etc/dkms/framework.conf.d tmp \\
    ".$2" .{CACHES}
mount -t proc proc proc
mount -t tmpfs run run
mount -t tmpfs tmp tmp
mount -t tmpfs dev dev
for device in null zero urandom; do
    touch dev/$device
    mount --bind /dev/$device dev/$device
done
ln -s /proc/self/fd dev/fd
ln -s fd/0 dev/stdin && ln -s fd/1 dev/stdout && ln -s fd/2 dev/stderr
mkdir -p ".$2"
mount --bind -o ro "$2" ".$2"
mount --bind "$3" .{CACHES}
echo "ready $$"
read -r _ || true
"""

# Debian's headers call ccache when asked, so an unchanged file is not compiled again.
ENVIRONMENT = ["PATH=/usr/local/bin:/usr/sbin:/usr/bin", "HOME=/tmp", "LC_ALL=C.UTF-8",
               "DEBIAN_KERNEL_USE_CCACHE=true", f"CCACHE_DIR={CACHES}", "CCACHE_UMASK=000",
               "CCACHE_NOHASHDIR=true", "CCACHE_MAXSIZE=200M", "CCACHE_DEPEND=true",
               "CCACHE_SLOPPINESS=include_file_mtime,include_file_ctime", "KCFLAGS=-g0"]


class Unavailable(host.SetupError):
    """This host does not allow mounts, as many containers do not."""


class Sandbox:
    """A context manager; the root lives as long as a process that waits for its input."""

    def __enter__(self) -> "Sandbox":
        self._folder = tempfile.mkdtemp()
        compiled = cache.CACHE / "ccache"
        compiled.mkdir(parents=True, exist_ok=True)
        self._holder = subprocess.Popen(
            [*SUDO, "unshare", "--mount", "--net", "sh", "-c", SETUP, "sh", self._folder,
             cache.CACHE, compiled],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        assert self._holder.stdout
        answer = self._holder.stdout.readline()
        if not answer.startswith("ready "):
            self.__exit__()
            raise Unavailable(f"cannot make a private root: {answer.strip()}")
        self._enter = [*SUDO, "nsenter", "--mount", "--net", "--target", answer.split()[1]]
        return self

    def __exit__(self, *exception: object) -> None:
        self._holder.communicate()
        os.rmdir(self._folder)

    def _shell(self, script: str) -> list[str]:
        return [*self._enter, "chroot", f"{self._folder}/root", "env", "-i", *ENVIRONMENT,
                "sh", "-ec", script]

    def attempt(self, script: str) -> subprocess.CompletedProcess[str]:
        """Run shell text as root; its errors are part of its output."""
        return subprocess.run(self._shell(script), stdin=subprocess.DEVNULL, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def run(self, script: str) -> str:
        done = self.attempt(script)
        if done.returncode:
            raise AssertionError(f"{script}\nended with status {done.returncode}:\n{done.stdout}")
        return done.stdout

    def read(self, path: str) -> bytes:
        return subprocess.check_output(self._shell(f"cat '{path}'"))

    def put(self, source: Path, path: str) -> None:
        subprocess.run(self._shell(f"cat >'{path}'"), input=source.read_bytes(), check=True)

    def written(self) -> set[str]:
        """Return the paths of all that was made or changed, and still exists."""
        return set(host.run(*self._enter, "find", f"{self._folder}/upper", "!", "-type", "c",
                            "-printf", "/%P\\n").splitlines())
