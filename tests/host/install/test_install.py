# SPDX-License-Identifier: GPL-2.0-only
"""Both ways in, as a user takes them, each in a private root that poses as a Raspberry Pi."""

import lzma
import os
import re
import shutil
from pathlib import Path

import pytest
from vboard import cache, host, pi
from vboard.fetch import debian
from vboard.machine import Machine
from vboard.model import Model

MODULES = ["ht0610", "ht0610-drm", "ht162x", "ht16c2x", "ht16lk24", "ht16lk24-i2c", "ht16lk24-spi",
           "ht9b92", "ht9b95", "ht9b9x", "seglcd", "seglcd-configfs"]
OVERLAYS = ["bu9792", "bu9796", "bu9797", "holtek-bus", "holtek-labels", "ht0610", "ht1621",
            "ht1622", "ht16c21", "ht16c23", "ht16c24", "ht16lk24", "ht16lk24-spi", "ht9b92",
            "ht9b95", "tm1621", "vk2c21", "vkl144"]
BOOT = "/boot/firmware/overlays"
CLONE = "/tmp/holtek-lcd"
VERSION = (cache.ROOT / "VERSION").read_text().strip()

# What dpkg, DKMS and depmod keep for themselves, and Python for the host's own modules
BOOKKEEPING = re.compile(r"/var/(log|cache)\b|/var/lib/(dpkg|apt|man-db)\b|/var/lib/dkms/mok\."
                         r"|/usr/lib/modules/[^/]+/(modules\.|updates(/dkms)?$)"
                         r"|/usr/lib/python3[^/]*/(.*/)?__pycache__\b")


def add_kernel(root, kernel, release=None, without=()):
    """Install a kernel's headers, or those of a like one that lacks some options."""
    release = release or kernel.release
    headers = f"/usr/src/linux-headers-{release}"
    dropped = "|".join(without) or "NONE"
    root.run(f"""
        mkdir -p {headers}/include/config
        cd {kernel.headers}
        for path in .config .kernelvariables * include/* include/config/*.*; do
            [ -e {headers}/$path ] || ln -s "$PWD/$path" {headers}/$path
        done
        sed -i -E '/^CONFIG_({dropped})=/d' {headers}/.config {headers}/include/config/auto.conf
        sed -i '/^KBUILD_OUTPUT/d' {headers}/Makefile
        sed -i 's/^override KERNELRELEASE = .*/override KERNELRELEASE = {release}/' \\
            {headers}/.kernelvariables
        mkdir -p /lib/modules/{release}
        ln -s {headers} /lib/modules/{release}/build
        cd /lib/modules/{release}
        touch modules.dep modules.order modules.builtin modules.builtin.modinfo
    """)
    return release


def add_quick_kernel(root, release, compiles=True):
    """Install headers that make an empty seglcd.ko at once, or fail, and note each build."""
    root.run(f"""
        mkdir -p /lib/modules/{release}/build/include/config
        cd /lib/modules/{release}
        touch modules.dep modules.order modules.builtin modules.builtin.modinfo
        printf 'CONFIG_%s=y\\n' LEDS_CLASS BITREVERSE >build/include/config/auto.conf
        cc -c -xc /dev/null -o build/empty.o
        {"rm -f" if compiles else "touch"} build/broken
        cat >build/Makefile <<'END'
modules:
\t@echo {release} $(M) >>/tmp/builds
\t@case $(M) in *holtek*) ! test -e broken || ! echo "error: not for {release}";; esac
\t@cp empty.o $(M)/other.ko; cp empty.o $(M)/drivers/auxdisplay/seglcd/seglcd.ko || true
clean:
END
    """)
    return release


def use_dkms(root, suite):
    dkms = cache.entry(f"dkms/{suite}", lambda to: debian.Archive(suite=suite).unpack(["dkms"], to))
    root.run(f"cp -R {dkms}/usr {dkms}/etc /")


def upgrade_kernel(root, kernel, release, without=()):
    """Add a kernel, and run DKMS's hooks as dpkg would. Return what they say."""
    add_kernel(root, kernel, release, without)
    return root.run(f"/etc/kernel/postinst.d/dkms {release}; "
                    f"/etc/kernel/header_postinst.d/dkms {release}")


def installed(root, release):
    """Return the path of each module that modprobe can find, by name."""
    paths = root.run(f"cut -d: -f1 /lib/modules/{release}/modules.dep 2>/dev/null || true").split()
    return {Path(path).name.partition(".")[0]: f"/lib/modules/{release}/{path}" for path in paths}


def leftovers(root, before):
    """Return what is new since `before`. A folder that the host has was only passed through."""
    return sorted(path for path in root.written() - before if not BOOKKEEPING.match(path)
                  and not (os.path.isdir(path) and "holtek" not in path
                           and not path.startswith(("/usr/local/", "/usr/src/", "/boot/"))))


def check_files(root, prefix):
    assert root.run(f"ls {BOOT}").split() == ["README", *sorted(f"{n}.dtbo" for n in OVERLAYS)]
    for name in OVERLAYS:
        assert root.read(f"{BOOT}/{name}.dtbo") == (pi.overlays() / f"{name}.dtbo").read_bytes()
    assert root.read(f"{BOOT}/README") == b"theirs\n"
    assert root.run("seglcd --version") == f"seglcd {VERSION}\n"
    root.run(f"""
        test -f /usr/lib/udev/rules.d/60-holtek-lcd.rules
        test -x /usr/lib/udev/holtek-lcd-access
        ls {prefix}/share/doc/holtek-lcd*/CHANGELOG.md
        ls {prefix}/share/man/man1/seglcd-glass.1*
        ls {prefix}/share/doc/holtek-lcd*/devicetree/bindings/auxdisplay/seglcd.yaml
        cd /tmp
        seglcd-glass table {CLONE}/dts/glass/tables/gdc04212.csv --chip ht9b92 >own.dts
        dtc -q -@ -o own.dtbo own.dts
        dtc -q -@ -o again.dtbo {prefix}/share/holtek-lcd/dts/overlays/ht9b95-overlay.dts
        cmp again.dtbo {BOOT}/ht9b95.dtbo
        dtc -q -@ -o again.dtbo {prefix}/share/holtek-lcd/dts/overlays/ht1622-overlay.dts
        cmp again.dtbo {BOOT}/ht1622.dtbo
    """)


def check_boots(root, kernel, folder):
    """The installed modules, with the installed overlay's node, show text on a model."""
    found = installed(root, kernel.release)
    assert sorted(found) == MODULES
    assert root.run("dkms status").startswith(f"holtek-lcd/{VERSION}, {kernel.release}")
    for name, path in found.items():
        content = root.read(path)
        (folder / f"{name}.ko").write_bytes(
            lzma.decompress(content) if path.endswith(".xz") else content)
    node = pi.display(pi.apply(pi.board(kernel, "pi4"), "ht9b92,gdc04212"))[1]
    del node.properties["phandle"]
    board = ('lcd { compatible = "sim,i2c"; sim,chip = "ht9b92"; '
             f"#address-cells = <1>; #size-cells = <0>; {node.source()} }};")
    with Machine(kernel, {"pi": board}, drivers=folder) as guest:
        guest.plug("pi")
        guest.run("echo HEL0 >/dev/seglcd0")
        assert Model(guest, "lcd").ram()[:4] == bytes.fromhex("F5 85 97 67")
        guest.run(["modprobe", "-a", *MODULES])
        assert {name.replace("-", "_") for name in MODULES} <= set(guest.modules())


@pytest.mark.slow
def test_from_a_clone(root, kernel, tmp_path):
    add_kernel(root, kernel)
    before = root.written()
    output = root.run(f"make -C {CLONE} install")
    assert f"the drivers are installed for Linux {kernel.release}\n" in output
    assert "skipping" not in output
    assert root.run(f"git -C {CLONE} status --short --ignored") == ""
    check_files(root, "/usr/local")
    check_boots(root, kernel, tmp_path)

    root.run(f"make -C {CLONE} uninstall")
    assert root.run("dkms status") == ""
    assert leftovers(root, before) == []
    assert root.run(f"ls /usr/local {BOOT}").split() == [f"{BOOT}:", "README", "/usr/local:", "bin"]


@pytest.mark.heavy
def test_from_the_package(root, kernel, deb, tmp_path):
    add_kernel(root, kernel)
    root.put(deb, "/tmp/package.deb")
    before = root.written()
    root.run("dpkg --no-triggers -i /tmp/package.deb")
    check_files(root, "/usr")
    check_boots(root, kernel, tmp_path)
    for target in ("install", "uninstall"):
        refused = root.attempt(f"make -C {CLONE} {target}")
        assert refused.returncode and "apt remove holtek-lcd-dkms" in refused.stdout

    root.run("dpkg --no-triggers --remove holtek-lcd-dkms")
    assert root.run("dkms status") == ""
    assert leftovers(root, before) == []


@pytest.mark.heavy
def test_the_package_is_clean_under_lintian(deb):
    assert re.findall(r"^[EW]: .*", host.run("lintian", "--fail-on", "error,warning", deb),
                      re.MULTILINE) == []
    assert host.run("dpkg-deb", "--field", deb, "Version").strip() == VERSION
    assert {"device-tree-compiler", "dkms", "python3:any", "python3-charset-normalizer",
            "python3-libfdt", "python3-odf", "python3-openpyxl"} <= {
        *host.run("dpkg-deb", "--field", deb, "Depends").replace(",", "").split()}


# Raspberry Pi OS is made from one or the other, and their DKMS differ.
@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
@pytest.mark.slow
def test_kernels_come_and_go(root, kernel, deb, suite):
    use_dkms(root, suite)
    root.put(deb, "/tmp/package.deb")
    useless = add_kernel(root, kernel, "6.12.1-dark", without=["LEDS_CLASS"])
    output = root.run("dpkg --no-triggers -i /tmp/package.deb")
    assert "skipping seglcd: this kernel lacks CONFIG_LEDS_CLASS\n" in output
    assert installed(root, useless) == {}

    output = upgrade_kernel(root, kernel, "6.12.2-small",
                            without=["FB", "FB_CORE", "DRM", "INPUT_MATRIXKMAP", "CONFIGFS_FS"])
    assert "skipping seglcd-configfs: this kernel lacks CONFIG_CONFIGFS_FS\n" in output
    assert "skipping ht0610: this kernel lacks CONFIG_FB\n" in output
    assert "skipping ht0610-drm: this kernel lacks CONFIG_DRM\n" in output
    assert "skipping ht16lk24-spi: this kernel lacks CONFIG_INPUT_MATRIXKMAP\n" in output
    assert sorted(installed(root, "6.12.2-small")) == ["ht162x", "ht16c2x", "ht9b92", "ht9b95",
                                                       "ht9b9x", "seglcd"]

    output = upgrade_kernel(root, kernel, "6.12.3-dark", without=["LEDS_CLASS"])
    assert "skipping ht9b92: this kernel lacks CONFIG_LEDS_CLASS\n" in output
    assert "the drivers need 6.1 or later" in upgrade_kernel(root, kernel, "5.15.0-old")

    # Without its headers, DKMS must still know which modules the small kernel got.
    root.run("rm -r /usr/src/linux-headers-6.12.2-small")
    root.run("dpkg --no-triggers --remove holtek-lcd-dkms")
    assert root.run("find /lib/modules/ /var/lib/dkms -name '*.ko*' -o -name 'holtek*'") == ""


def no_display(release):
    return (f"holtek-lcd: Linux {release} will have no display: the build failed; "
            f"see /var/log/holtek-lcd-{release}.log\n")


@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
@pytest.mark.slow
def test_a_kernel_that_fails_to_build_stops_nothing(root, deb, suite):
    use_dkms(root, suite)
    root.put(deb, "/tmp/package.deb")
    first = add_quick_kernel(root, "6.12.1-bad", compiles=False)
    good = add_quick_kernel(root, "6.12.2-good")
    assert no_display(first) in root.run("dpkg --no-triggers -i /tmp/package.deb")
    assert list(installed(root, good)) == ["seglcd"]

    # With two kernels served, Debian 12's DKMS asks twice whether to build for the next.
    add_quick_kernel(root, first)
    root.run(f"/etc/kernel/postinst.d/dkms {first}; test ! -e /var/log/holtek-lcd-{first}.log")
    assert list(installed(root, first)) == ["seglcd"]

    root.run("""
        mkdir /usr/src/other-1 && cd /usr/src/other-1 && touch Makefile
        echo PACKAGE_NAME=other PACKAGE_VERSION=1 AUTOINSTALL=yes BUILT_MODULE_NAME=other \\
            DEST_MODULE_LOCATION=/updates >dkms.conf
        dkms add other/1
    """)
    bad = add_quick_kernel(root, "6.12.3-bad", compiles=False)
    for hook in ("postinst.d", "header_postinst.d"):
        assert root.run(f"/etc/kernel/{hook}/dkms {bad}").count(no_display(bad)) == 1
    assert f"error: not for {bad}" in root.run(f"cat /var/log/holtek-lcd-{bad}.log")
    assert list(installed(root, bad)) == ["other"]
    assert bad not in root.run("dkms status holtek-lcd")
    assert root.attempt(f"dkms build holtek-lcd/{VERSION} -k {bad}").returncode == 10
    assert root.run(f"grep -c '{first}.*holtek' /tmp/builds") == "2\n"

    root.run("dpkg --no-triggers --remove holtek-lcd-dkms")
    assert root.run("find /lib/modules/ /var/lib/dkms /var/log -name 'holtek*'") == ""


@pytest.mark.slow
def test_install_serves_the_kernels_that_it_can(root):
    bad = add_quick_kernel(root, "6.12.1-bad", compiles=False)
    done = root.attempt(f"make -C {CLONE} install")
    assert done.returncode and no_display(bad) in done.stdout
    check_files(root, "/usr/local")

    good = add_quick_kernel(root, "6.12.2-good")
    output = root.run(f"make -C {CLONE} install")
    assert no_display(bad) in output and f"are installed for Linux {good}\n" in output
    assert list(installed(root, good)) == ["seglcd"]

    root.run(f"printf '#!/bin/sh\\necho {bad}' >/usr/local/bin/uname; chmod +x /usr/local/bin/*")
    assert root.attempt(f"make -C {CLONE} install").returncode
    assert list(installed(root, good)) == ["seglcd"]


@pytest.mark.parametrize("way", ["make", "package"])
@pytest.mark.slow
def test_a_new_boot_folder_gets_the_overlays(root, deb, way):
    """Ubuntu's layout, and a hook that fills new/ afresh."""
    root.put(deb, "/tmp/package.deb")
    add_quick_kernel(root, "6.12.1-raspi")
    root.run("""
        cd /boot/firmware; mkdir current /etc/flash-kernel; mv overlays current
        printf '[all]\\nos_prefix=current/\\n[tryboot]\\nos_prefix=new/\\n[all]\\n' >config.txt
        cd /etc/kernel/postinst.d; rm ./*
        printf '#!/bin/sh\\ncd /boot/firmware; mkdir -p new/overlays; touch new/overlays/README' \\
            >zz-flash-kernel
        chmod +x zz-flash-kernel
    """)
    add, remove = {"make": (f"make -C {CLONE} install", f"make -C {CLONE} uninstall"),
                   "package": ("dpkg --no-triggers -i /tmp/package.deb",
                               "dpkg --no-triggers --remove holtek-lcd-dkms")}[way]
    find = "find /boot /etc/flash-kernel /etc/kernel -name ht1621.dtbo -o -name '*-lcd*' | sort"

    root.run(f"{add}; run-parts --exit-on-error --arg=6.12.1-raspi /etc/kernel/postinst.d")
    assert root.run(find).split() == [
        "/boot/firmware/current/overlays/ht1621.dtbo", "/boot/firmware/new/overlays/ht1621.dtbo",
        "/etc/flash-kernel/dtbs/overlays/ht1621.dtbo", "/etc/kernel/postinst.d/zzz-holtek-lcd"]

    root.run(f"cd /boot/firmware; mv current old; mv new current; {remove}")
    assert root.run(find) == ""


def test_a_32_bit_system_is_told_in_every_way_in(root, deb):
    root.put(deb, "/tmp/package.deb")
    root.run("""
        mkdir /lib/modules/6.12.47+rpt-rpi-v8
        printf '#!/bin/sh\\necho armhf' >/usr/local/bin/dpkg; chmod +x /usr/local/bin/dpkg
    """)
    for command, fails in [(f"make -C {CLONE} KVER=6.12.47+rpt-rpi-v8", True),
                           (f"make -C {CLONE} install", True),
                           ("/usr/bin/dpkg --no-triggers -i /tmp/package.deb", False)]:
        done = root.attempt(command)
        assert bool(done.returncode) == fails, done.stdout
        assert "Install the 64-bit Raspberry Pi OS" in done.stdout
        assert "linux-headers" not in done.stdout


@pytest.mark.slow
def test_plain_modules(root, kernel):
    release = add_kernel(root, kernel, without=["FB", "FB_CORE", "SPI_MASTER"])
    # The same path as DKMS builds in, for the compiler's cache
    build = f"/var/lib/dkms/holtek-lcd/{VERSION}/build"
    root.run(f"mkdir -p {build} && mv -T {CLONE} {build}")
    make = f"make -j{host.CORES} -C {build} KDIR=/lib/modules/{release}/build"
    wanted = [name for name in MODULES if name != "ht16lk24-spi"]

    before = root.written()
    output = root.run(f"{make} install DESTDIR='/tmp/st age' PREFIX=/usr OVERLAYDIR=/fat/overlays")
    assert "skipping ht16lk24-spi: this kernel lacks CONFIG_SPI_MASTER\n" in output
    assert "an HT0610 gets no /dev/fbN: this kernel lacks CONFIG_FB\n" in output
    staged = root.run(f"ls '/tmp/st age/lib/modules/{release}/updates'").split()
    assert sorted(name.partition(".")[0] for name in staged) == wanted
    root.run("cd '/tmp/st age'; ls usr/bin/seglcd-glass fat/overlays/ht0610.dtbo")
    assert root.run("ls '/tmp/st age/usr'").split() == ["bin", "lib", "share"]
    assert [path for path in leftovers(root, before) if not path.startswith(build)] == []
    root.run(f"{make} uninstall DESTDIR='/tmp/st age' PREFIX=/usr")
    assert root.run("ls -A '/tmp/st age'") == ""

    root.run(f"find {build} -name '*.ko' -delete && {make}")
    built = root.run(f"find {build} -name '*.ko'").split()
    assert sorted(Path(path).stem for path in built) == wanted

    root.run(f"{make} install && {make} install")
    assert sorted(installed(root, release)) == wanted
    root.run(f"{make} uninstall")
    assert installed(root, release) == {}
    assert [path for path in leftovers(root, before) if not path.startswith(build)] == []


def test_missing_headers_name_the_package(root):
    release = "6.12.58-current-rockchip64"
    root.run(f"mkdir /lib/modules/{release}")
    before = root.written()
    done = root.attempt(f"make -C {CLONE} install")
    assert done.returncode and "sudo apt install linux-headers-current-rockchip64\n" in done.stdout
    assert leftovers(root, before) == []


@pytest.mark.parametrize("command, message", [
    ("make install DKMS=maybe", "DKMS must be yes or no"),
    ("make install PREFIX=usr", "'usr' is not an absolute path"),
    ("setpriv --reuid=65534 make install", "This needs root: sudo make install"),
    ("make kernel-tree", "make kernel-tree KSRC="),
    ("make kernel-tree KSRC=/usr", "the top folder of a kernel's source"),
    ("rm /usr/sbin/dkms; ln -s /bin/echo /usr/local/bin/apt-get; make install",
     "install -y --no-install-recommends dkms\nThere is no dkms."),
    ("rm /usr/bin/python3; ln -s /bin/echo /usr/local/bin/apt-get; make install",
     "install -y --no-install-recommends python3\nThere is no /usr/bin/python3."),
    ("rm /usr/bin/dtc; ln -s /bin/echo /usr/local/bin/apt-get; make install",
     "install -y --no-install-recommends device-tree-compiler\nThere is no dtc."),
])
def test_refusals_change_nothing(root, kernel, command, message):
    add_kernel(root, kernel)
    before = root.written()
    done = root.attempt(f"cd {CLONE}; {command}")
    assert done.returncode and message in done.stdout
    assert set(leftovers(root, before)) <= {"/usr/local/bin/apt-get"}


def test_the_install_and_make_tools_bring_what_the_commands_lack(root):
    add_quick_kernel(root, "6.12.1-good")
    root.run("""
        cd /usr/lib/python3/dist-packages; rm -r odf openpyxl
        ln -s /bin/echo /usr/local/bin/apt-get
    """)
    for target in ("install", "tools"):
        output = root.run(f"make -C {CLONE} {target}")
        assert "install -y --no-install-recommends python3-odf python3-openpyxl\n" in output
        assert "still need python3-odf python3-openpyxl\n" in output
    assert root.run(f"cd /; {CLONE}/build/bin/seglcd --version") == f"seglcd {VERSION}\n"
    assert "/plugin/" in root.run(f"cd {CLONE}; build/bin/seglcd-glass table --chip ht9b92 "
                                  "dts/glass/tables/gdc04212.csv")


def test_a_users_own_overlay_is_kept(tmp_path):
    own = tmp_path / "boot/overlays/ht9b92.dtbo"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    make = ["make", "-C", cache.ROOT, f"DESTDIR={tmp_path}", "DKMS=yes"]
    for _ in range(2):
        assert f"leaving {own} alone" in host.run(*make, "install", merge=True)
        assert len(list(own.parent.iterdir())) == len(OVERLAYS)
    host.run(*make, "uninstall")
    assert [path for path in tmp_path.rglob("*")] == [own.parents[1], own.parent, own]
    assert own.read_text() == "mine"
    assert "nothing is installed" in host.run(*make, "uninstall")


def test_kernel_tree_twice_changes_nothing(tmp_path):
    folder = tmp_path / "drivers/auxdisplay"
    folder.mkdir(parents=True)
    (folder / "Kconfig").write_text("if AUXDISPLAY\nendif # AUXDISPLAY\n")
    (folder / "Makefile").write_text("obj-y += theirs.o\n")
    for _ in range(2):
        host.run("make", "-C", cache.ROOT, "kernel-tree", f"KSRC={tmp_path}")
        assert (folder / "Makefile").read_text().split("\n") == [
            "obj-y += theirs.o", "obj-y += seglcd/", "obj-y += holtek/", ""]
        assert (folder / "Kconfig").read_text() == (
            'if AUXDISPLAY\nsource "drivers/auxdisplay/seglcd/Kconfig"\n\n'
            'source "drivers/auxdisplay/holtek/Kconfig"\n\nendif # AUXDISPLAY\n')
    assert (folder / "holtek/ht9b92.c").exists()
    assert (tmp_path / "Documentation/devicetree/bindings/auxdisplay/seglcd.yaml").exists()


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def tree_of(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def test_install_removes_what_it_no_longer_copies(checkout, tmp_path):
    def install(source, stage):
        host.run("make", "-C", source, "install", "DKMS=yes", f"DESTDIR={tmp_path / stage}")
        return tree_of(tmp_path / stage)

    older = shutil.copytree(checkout, tmp_path / "older", symlinks=True)
    touch(older, "drivers/auxdisplay/seglcd/gone/deep/gone.c")
    assert any(path.endswith("/gone/deep/gone.c") for path in install(older, "old"))
    assert install(checkout, "old") == install(checkout, "new")
