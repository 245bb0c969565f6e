# SPDX-License-Identifier: GPL-2.0-only
"""The kernels: Debian's stock ones, and our own build with the sanitizers."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from . import cache, host
from .fetch import debian, linux, toolchain

# A guest test runs on the first of these that it can run on, unless it names its home.
TESTED = ("6.12", "sanitizer", "6.1")
SOURCE = "linux-source-6.12"

# Debian's architecture: the kernel's ARCH, the compiler's prefix, Debian's flavour
ARCHITECTURES = {
    "arm64": ("arm64", "aarch64-linux-gnu-", "arm64"),
    "armhf": ("arm", "arm-linux-gnueabihf-", "armmp"),
    "amd64": ("x86", "x86_64-linux-gnu-", "amd64"),
}

# What may follow a series in a kernel's name: Debian's architecture and flavour
VARIANTS = {"16k": ("arm64", "arm64-16k"), "armhf": ("armhf", None)}

# Debian's kernels take a module that has no versions of symbols, but not one that lacks some.
WITHOUT_SYMBOLS = ("KBUILD_MODPOST_WARN=1", "CONFIG_MODVERSIONS=", "CONFIG_BASIC_MODVERSIONS=")

PI_ZERO = "".join(f"CONFIG_{option}\n" for option in (
    "ARCH_MULTI_V6=y", "ARCH_MULTI_V7=n", "SMP=n", "DEBUG_INFO_BTF=n"))
# lib/bitrev.c exports it where the processor has no instruction to reverse bits.
PI_ZERO_SYMBOLS = "0x00000000\tbyte_rev_table\tvmlinux\tEXPORT_SYMBOL_GPL\t\n"

# Series that the host's own suite may lack
SUITES = {"6.1": "bookworm"}

# Some 6.12 releases do not link with NET but without INET, for a call that only TCP reaches.
LINK_WITHOUT_TCP = "LDFLAGS_vmlinux=--no-undefined -X --pic-veneer --defsym=__reqsk_free=abort"

# The checkers' own bookkeeping is close to half of the guest's time, so they do not check each
# other. KASAN still sees a freed lock, in the code that takes it.
CHECKERS = ("lockdep", "kmemleak", "stacktrace", "trace_preemptirq")
BUILD_OPTIONS = (
    LINK_WITHOUT_TCP,
    *(f"{sanitizer}_SANITIZE_{name}.o=n" for name in CHECKERS for sanitizer in ("KASAN", "UBSAN")),
    # With arm64's asm/ftrace.h, each masking of interrupts walks the stack for an unused trace.
    "CFLAGS_trace_preemptirq.o=-D__ASM_FTRACE_H",
)


@dataclass(frozen=True)
class Kernel:
    """A kernel to build modules for and to boot."""

    name: str
    headers: Path               # for make -C
    image: Path | None = None   # None where only the headers were fetched
    root: Path | None = None    # holds the kernel's own modules and device trees
    arch: str = "arm64"
    compiler: Path | None = None  # in place of the host's
    symbols: bool = True        # whether modpost knows what the kernel exports

    @property
    def release(self) -> str:
        """What `uname -r` prints."""
        return (self.headers / "include/generated/utsrelease.h").read_text().split('"')[1]

    @property
    def page_size(self) -> int:
        large = "CONFIG_ARM64_16K_PAGES=y" in (self.headers / ".config").read_text()
        return 16384 if large else 4096

    @property
    def make(self) -> list[str]:
        """The start of a command that builds with this kernel's tree."""
        arch, prefix, _ = ARCHITECTURES[self.arch]
        # Debian's headers name the gcc of their own suite, which the host may lack.
        return ["make", "-s", f"-j{host.CORES}", "-C", str(self.headers), f"ARCH={arch}",
                f"CROSS_COMPILE={prefix}", f"CC={self.compiler or prefix + 'gcc'}",
                *(() if self.symbols else WITHOUT_SYMBOLS)]

    @property
    def include(self) -> Path:
        """The folder that holds dt-bindings/."""
        if (self.headers / "source").is_dir():
            return self.headers / "source/include"
        return next(self.headers.parent.glob("linux-headers-*-common")) / "include"


def _meta_package(archive: debian.Archive, series: str | None, flavour: str | None) -> str:
    flavour = flavour or ARCHITECTURES[archive.arch][2]
    if series is None:
        return f"linux-headers-{flavour}"
    for name in (f"linux-headers-{series}-{flavour}", f"linux-headers-{flavour}"):
        if archive.fields(name).get("Version", "").startswith(f"{series}."):
            return name
    raise host.SetupError(f"Debian {archive.suite} has no Linux {series} for {archive.arch}")


def headers_package(archive: debian.Archive, series: str | None,
                    flavour: str | None = None) -> str:
    """Return the headers that the meta package names, or else the newest of their kind.

    Debian signs a new kernel some time after it has dropped the headers of the one before,
    and until then the meta package names those.
    """
    named = archive.depends(_meta_package(archive, series, flavour), "linux-headers-")[0]
    if archive.fields(named):
        return named
    prefix = ".".join(named.split(".")[:2]) + "."
    alike = [name for name in archive.names(prefix)
             if re.sub(r"\d+", "", name) == re.sub(r"\d+", "", named)]
    if not alike:
        raise host.SetupError(f"Debian {archive.suite} has neither {named} nor a successor")
    return max(alike, key=lambda name: [int(number) for number in re.findall(r"\d+", name)])


def image_package(archive: debian.Archive, release: str) -> str | None:
    """Return the package of a release's image, signed if that is out yet."""
    names = (f"linux-image-{release}", f"linux-image-{release}-unsigned")
    return next((name for name in names if archive.fields(name)), None)


def _fetch_headers(archive: debian.Archive, package: str, folder: Path) -> None:
    host.progress(f"fetching {package}")
    packages = [package, *archive.depends(package, r"linux-(headers|kbuild)-")]
    kbuild = [name for name in packages if name.startswith("linux-kbuild-")]
    archive.unpack([name for name in packages if name not in kbuild], folder)
    debian.Archive(debian.host_architecture(), archive.suite).unpack(kbuild, folder)
    headers = _headers_in(folder)
    makefile = headers / "Makefile"
    makefile.write_text(re.sub(r"(?<=[\s=])/usr/src/", f"{folder}/usr/src/", makefile.read_text()))
    # With vmlinux at hand, Kbuild would want pahole for BTF.
    (headers / "vmlinux").unlink(missing_ok=True)


def _own_compiler(archive: debian.Archive, headers: Path) -> Path:
    """Return the gcc that another suite's headers were made with, and ready their tools."""
    name = (headers / ".config").read_text().partition('CONFIG_CC_VERSION_TEXT="')[2].split()[0]
    if name.startswith("gcc-"):
        name = ARCHITECTURES[archive.arch][1] + name
    root = toolchain.fetch(archive.suite.partition("-")[0], name)
    usr = headers.parents[1]
    cache.entry(str(usr / "adopted"), lambda _: toolchain.adopt(usr / "lib", root))
    return root / "usr/bin" / name


def _mend_modpost(kernel: Kernel, folder: Path) -> None:
    """Debian's modpost for a 64-bit host misreads a 32-bit module's device tables."""
    host.progress(f"building modpost for {kernel.arch}")
    make = [*Kernel("source", source(), arch=kernel.arch).make, f"O={folder}", "HOSTCFLAGS=-O0"]
    host.run(*make, "tinyconfig")
    host.run(*make, "prepare0")
    shutil.copy(folder / "scripts/mod/modpost", kernel.headers / "scripts/mod/modpost.real-lsb-32")


def _headers_in(folder: Path) -> Path:
    return next(folder.glob("usr/src/linux-headers-*/Module.symvers")).parent


def _fetch_image(archive: debian.Archive, release: str, folder: Path) -> None:
    package = image_package(archive, release)
    if not package:
        raise host.SetupError(f"Debian no longer has Linux {release}, whose headers are in the "
                              f"cache; remove {folder.parent}")
    host.progress(f"fetching {package}")
    archive.unpack([package, *archive.depends(package, r"linux-(binary|modules)-")], folder)


def _image_in(root: Path) -> Path | None:
    return next(iter([*root.glob("boot/vmlinuz-*"), *root.glob("usr/lib/modules/*/vmlinuz")]), None)


def stock(series: str | None, arch: str = "arm64", suite: str | None = None,
          image: bool = True, flavour: str | None = None) -> Kernel:
    """Return Debian's kernel of a series such as "6.12", or else the suite's default."""
    archive = debian.Archive(arch, suite or SUITES.get(series or ""))
    name = series or archive.suite
    place = f"kernels/{archive.suite}-{series or 'default'}-{flavour or arch}"
    headers = _headers_in(cache.entry(f"{place}/headers", lambda folder: _fetch_headers(
        archive, headers_package(archive, series, flavour), folder)))
    foreign = series is None and archive.suite.partition("-")[0] != debian.Archive().suite
    compiler = _own_compiler(archive, headers) if foreign else None
    kernel = Kernel(name, headers, arch=arch, compiler=compiler)
    if arch == "armhf" and SOURCE.endswith(f"-{series}"):
        cache.entry(f"{place}/modpost", lambda folder: _mend_modpost(kernel, folder))
    if not image:
        return kernel
    root = cache.entry(f"{place}/image",
                       lambda folder: _fetch_image(archive, kernel.release, folder))
    return Kernel(name, headers, _image_in(root), root, arch, compiler)


def _prepare(name: str, folder: Path) -> None:
    host.install(*host.group("test"), *host.group("sources"))
    found, tree, root = linux.find(name), folder / "tree", folder / "image"
    found.unpack(tree)
    archive = debian.Archive(suite=found.suite)
    # From 6.19 on, the modules are a package of their own, which goes with the headers.
    local = [match[1] for package in archive.names(f"linux-image-{found}+")
             if (match := re.fullmatch(r"[^+]*(\+[^-]*-arm64)", package))
             and all(map(archive.fields, archive.depends(package, "linux-modules-")))]
    if local:
        _fetch_image(archive, f"{found}{local[0]}", root)
        (tree / "localversion").write_text(local[0])
    config = [*root.glob("boot/config-*"), *root.glob("usr/lib/modules/*/config")]
    (folder / "build").mkdir()
    shutil.copy(config[0] if config else stock("6.1", image=False).headers / ".config",
                folder / "build/.config")
    host.progress(f"making headers for Linux {found}")
    host.run(*Kernel(name, tree).make, f"O={folder / 'build'}", "HOSTCFLAGS=-O0", "olddefconfig",
             "modules_prepare")


def from_source(name: str) -> Kernel:
    """Return a series or release whose headers Debian has dropped, with its image if that is left.

    The headers are made from the source and the image's configuration, or else 6.1's. They have no
    Module.symvers, so only loading a module shows that the kernel has its symbols.
    """
    folder = cache.entry(f"kernels/source-{name}", lambda folder: _prepare(name, folder))
    return Kernel(name, folder / "build", _image_in(folder / "image"), folder / "image",
                  symbols=False)


def source() -> Path:
    """Return the unpacked source of the sanitizer kernel. Treat it as read-only."""
    def fetch(folder: Path) -> None:
        host.progress(f"fetching {SOURCE}")
        debian.Archive().unpack([SOURCE], folder / "deb")
        (folder / "tree").mkdir()
        host.run("tar", "-x", "-I", "xz -T0", "-f", folder / f"deb/usr/src/{SOURCE}.tar.xz",
                 "-C", folder / "tree", "--strip-components=1")
        shutil.rmtree(folder / "deb")

    return cache.entry(SOURCE, fetch) / "tree"


def armv6() -> Kernel:
    """Return headers for a Pi Zero: Debian's for armhf, with the processor changed."""
    def prepare(folder: Path) -> None:
        host.install(*host.group("sources"))
        host.progress("making headers for ARMv6")
        armv7 = stock("6.12", "armhf", image=False).headers
        (folder / ".config").write_text((armv7 / ".config").read_text() + PI_ZERO)
        host.run(*Kernel("source", source(), arch="armhf").make, f"O={folder}", "HOSTCFLAGS=-O0",
                 "olddefconfig", "modules_prepare")
        # What ARMv6 cannot do, such as cmpxchg() of a byte, calls a function that no kernel has.
        symbols = (armv7 / "Module.symvers").read_text()
        (folder / "Module.symvers").write_text(symbols + PI_ZERO_SYMBOLS)

    place = f"kernels/armv6-{cache.digest(PI_ZERO, PI_ZERO_SYMBOLS)}"
    return Kernel("armv6", cache.entry(place, prepare), arch="armhf")


def dropped_options(wanted: list[str], config: str) -> list[str]:
    """Return the lines of a fragment that a .config does not honour."""
    values = dict(re.findall(r"^(CONFIG_\w+)=(.*)", config, re.MULTILINE))
    return [line for line in wanted
            if values.get(line.partition("=")[0], "n") != line.partition("=")[2]]


def sanitizer() -> Kernel:
    """Return our own kernel, building it if its configuration is new."""
    lines = Path(__file__).with_name("sanitizer.config").read_text().splitlines()
    wanted = [line for line in lines if line.startswith("CONFIG_")]
    fragment = "\n".join(wanted) + "\n"

    def build(folder: Path) -> None:
        host.install(*host.group("board"), *host.group("test"))
        make = [*Kernel("source", source()).make, f"O={folder}"]
        host.progress("building the sanitizer kernel; this takes some minutes, once")
        host.run(*make, "tinyconfig")
        config = folder / ".config"
        config.write_text(config.read_text() + fragment)
        host.run(*make, "olddefconfig")
        if dropped := dropped_options(wanted, config.read_text()):
            raise host.SetupError("Kconfig dropped " + " ".join(dropped))
        host.run(*make, *BUILD_OPTIONS, "Image", "modules")

    tree = cache.entry(f"sanitizer-{cache.digest(fragment, *BUILD_OPTIONS)}", build, resume=True)
    return Kernel("sanitizer", tree, tree / "arch/arm64/boot/Image", tree)


def check_name(name: str) -> None:
    """A kernel's name goes into the cache's paths and apt's sources."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]{0,63}", name):
        raise host.SetupError(f"{name!r} is no kernel; give {', '.join(TESTED)} or a Debian suite")


def get(name: str) -> Kernel:
    """Return a kernel by name: "sanitizer", a series, one of its VARIANTS, or a Debian suite."""
    check_name(name)
    host.install(*host.group("board"))
    if name == "sanitizer":
        return sanitizer()
    if not name[:1].isdigit():
        return stock(None, suite=name)
    series, _, variant = name.partition("-")
    if variant in VARIANTS:
        host.install(*host.group("test"), *host.group(variant))
        arch, flavour = VARIANTS[variant]
        return replace(stock(series, arch, flavour=flavour), name=name)
    kernel = stock(name) if name in TESTED else from_source(name)
    if not kernel.image:
        raise host.SetupError(f"Debian has only the source of Linux {name}, and no image to boot")
    return kernel
