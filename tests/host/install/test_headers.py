# SPDX-License-Identifier: GPL-2.0-only
"""What each kind of system is told when no module can be built for its kernel."""

import pytest
from vboard import cache
from vboard.run.sandbox import Sandbox, Unavailable

SCRIPT = cache.ROOT / "packaging/headers.sh"
V8 = "6.12.47+rpt-rpi-v8"


@pytest.fixture
def advice():
    def ask(release, system="", folder="", status=1):
        box.put(SCRIPT, "/tmp/headers.sh")
        box.run(system)
        done = box.attempt(f"sh /tmp/headers.sh {release} {folder}")
        assert done.returncode == status, done.stdout
        return done.stdout

    try:
        with Sandbox() as box:
            yield ask
    except Unavailable as error:
        pytest.skip(str(error))


def program(name, answer=""):
    return f"printf '#!/bin/sh\\necho {answer}' >/usr/local/bin/{name}; chmod +x /usr/local/bin/*\n"


def package(name, holds="", needs="dpkg"):
    """Return shell text that makes dpkg take a package for installed."""
    return f"""
        printf '%s\\n' 'Package: {name}' 'Status: install ok installed' 'Version: 1' \\
            'Architecture: all' 'Depends: {needs}' '' >>/var/lib/dpkg/status
        echo /boot/vmlinuz-{holds} >/var/lib/dpkg/info/{name}.list
    """


def pi_32(model, *files):
    return program("dpkg", "armhf") + f"""
        mount -t tmpfs none /proc; mkdir /proc/device-tree /boot/firmware
        printf 'Raspberry Pi {model}\\0' >/proc/device-tree/model
        cd /boot/firmware; touch kernel8.img {" ".join(files)}
    """


DEBIAN = (package("linux-image-6.1.0-40-arm64", "6.1.0-40-arm64") +
          package("linux-image-arm64", needs="linux-image-6.1.0-40-arm64 (= 1)"))
SYSTEMS = {
    "pi-os": ("6.12.47+rpt-rpi-2712", "",
              "apt install linux-headers-6.12.47+rpt-rpi-2712 linux-headers-rpi-2712"),
    "pi-os-2023": ("6.1.0-rpi4-rpi-v8", "",
                   "apt install linux-headers-6.1.0-rpi4-rpi-v8 linux-headers-rpi-v8"),
    "pi-os-11": ("6.1.21-v8+", "", "apt install raspberrypi-kernel-headers"),
    "pi-os-11-zero": ("6.1.21+", "", "apt install raspberrypi-kernel-headers"),
    "rpi-update": ("6.12.50-v8-16k+", "", "go back to the packaged one."),
    "debian": ("6.1.0-40-arm64", DEBIAN,
               "apt install linux-headers-6.1.0-40-arm64 linux-headers-arm64"),
    "ubuntu": ("6.8.0-52-generic",
               package("linux-image-unsigned-6.8.0-52-generic", "6.8.0-52-generic") +
               package("linux-image-generic", needs="linux-image-5.15.0-9-generic") +
               package("linux-image-generic-hwe-22.04", needs="linux-image-6.8.0-52-generic, dpkg"),
               "apt install linux-headers-6.8.0-52-generic linux-headers-generic-hwe-22.04"),
    "armbian": ("6.1.115-vendor-rk35xx", "", "apt install linux-headers-vendor-rk35xx"),
    "armbian-rc": ("6.18.0-rc6-edge-meson64", "", "apt install linux-headers-edge-meson64"),
    "armbian-by-dpkg": ("6.1.63-sunxi64", package("linux-image-current-sunxi64", "6.1.63-sunxi64"),
                        "apt install linux-headers-current-sunxi64"),
    "armbian-by-file": ("6.1.63-sunxi64",
                        "printf 'BRANCH=edge\\nLINUXFAMILY=sunxi64\\n' >/etc/armbian-release",
                        "apt install linux-headers-edge-sunxi64"),
    "fedora": ("6.17.1-300.fc43.aarch64", program("dnf") + "rm /usr/bin/apt-get",
               "dnf install kernel-devel-6.17.1-300.fc43.aarch64"),
    "suse": ("6.17.1-1-default", program("zypper") + "rm /usr/bin/apt-get",
             "zypper install kernel-default-devel"),
    "arch": ("6.12.1-1-lts", "cd /lib/modules; mkdir 6.12.1-1-lts; "
             "echo linux-lts >6.12.1-1-lts/pkgbase", "pacman -S linux-lts-headers"),
}


@pytest.mark.parametrize("release, system, ending", SYSTEMS.values(), ids=SYSTEMS)
def test_the_package_of_each_system(advice, release, system, ending):
    assert advice(release, system).endswith(f" {ending}\n")


@pytest.mark.parametrize("model, files, words", [
    ("4 Model B", ["kernel7.img", "kernel7l.img"], "put arm_64bit=0 in config.txt"),
    ("4 Model B", ["kernel7.img"], "Do not set arm_64bit=0"),
    ("3 Model B", ["kernel7.img"], "put arm_64bit=0 in config.txt"),
    ("5 Model B", ["kernel7l.img"], "a Pi 5 has no 32-bit kernel"),
    ("500", ["kernel7l.img"], "a Pi 5 has no 32-bit kernel"),
    ("Compute Module 5", ["kernel7l.img"], "a Pi 5 has no 32-bit kernel"),
])
def test_a_64_bit_kernel_on_a_32_bit_system(advice, model, files, words):
    said = advice(V8, pi_32(model, *files))
    assert words in said and "64-bit Raspberry Pi OS" in said and "apt" not in said


def test_a_32_bit_system_builds_what_it_can(advice):
    assert "apt install linux-headers-6.12.47+rpt-rpi-v7l " in advice(
        "6.12.47+rpt-rpi-v7l", pi_32("4 Model B"))
    assert advice(V8, "touch /tmp/Makefile", folder="/tmp", status=0) == ""
    assert "32-bit system" in advice(V8, f"""
        mkdir /lib/modules/{V8}; ln -s /tmp /lib/modules/{V8}/build; rm -f /usr/bin/aarch64*""")
    assert advice(V8, "touch /usr/bin/aarch64-linux-gnu-gcc-14", status=0) == ""


@pytest.mark.parametrize("system, lacking", [
    ("", []), (DEBIAN, ["linux-headers-arm64=1"]),
    (DEBIAN + package("linux-headers-arm64"), []),
    (DEBIAN + program("uname", "6.1.0-40-arm64"),
     ["linux-headers-6.1.0-40-arm64=1", "linux-headers-arm64=1"]),
], ids=["unpackaged", "for-later-kernels", "none", "for-the-running-one-too"])
def test_what_apt_should_bring(advice, system, lacking):
    assert advice("--lacking 6.1.0-40-arm64", system, status=0).split() == lacking
