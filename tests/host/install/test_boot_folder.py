# SPDX-License-Identifier: GPL-2.0-only
"""Where each Raspberry Pi system keeps its overlays, for the install and for the doctor."""

import os
import re

import pytest
from seglcd_cli.doctor import overlays as doctor
from vboard import cache, host

UBUNTU = "[all]\nos_prefix=current/\n\n[tryboot]\nos_prefix=new/\n\n[all]\nkernel=vmlinuz\n"
CUSTOM = "/etc/default/raspi-firmware-custom"


def system(prefix, overlays="overlays/", kernel="vmlinuz"):
    return [prefix + name for name in (kernel, "bcm2711-rpi-4-b.dtb", f"{overlays}README")]


SHARED = ["overlays/README"]
CURRENT = SHARED + system("current/")
# config.txt, the other files of the boot folder, and what comes before NAME.dtbo
LAYOUTS = {
    "pi-os": ("dtparam=audio=on\n", SHARED, ["overlays/"]),
    "debian-12": ("upstream_kernel=1\n", [], ["overlays/"]),
    "ubuntu": (UBUNTU, system("current/"), ["current/overlays/"]),
    "ubuntu-upgraded": (UBUNTU, CURRENT + system("new/"), ["current/overlays/", "new/overlays/"]),
    "windows": ("\ufeff os_prefix=current/ \r\nkernel=vmlinuz", CURRENT, ["current/overlays/"]),
    "included": ("include more.txt\n", CURRENT, ["current/overlays/"]),
    "not-included": ("[none]\ninclude more.txt\n[all]\n#os_prefix=current/\n", CURRENT,
                     ["overlays/"]),
    "last-wins": ("os_prefix=current/\nkernel=vmlinuz\nos_prefix=\n", CURRENT, ["overlays/"]),
    "by-model": ("[pi5]\ninclude more.txt\n", CURRENT, ["current/overlays/", "overlays/"]),
    "no-readme": (UBUNTU, SHARED + system("current/", "overlays/no-"), ["overlays/"]),
    "no-kernel": ("os_prefix=current/\n", CURRENT, ["current/overlays/", "overlays/"]),
    "overlay-prefix": ("overlay_prefix=dt/\n", SHARED, ["dt/"]),
    "both": ("os_prefix=a/\noverlay_prefix=dt/\n", SHARED + system("a/", "dt/", "kernel8.img"),
             ["a/dt/"]),
    "no-folders": ("os_prefix=a-\noverlay_prefix=dt-\n", system("a-", "dt-", "kernel8.img"),
                   ["a-dt-"]),
    "upstream": ("upstream_kernel=1\n", SHARED + system("upstream/", kernel="kernel8.img"),
                 ["upstream/overlays/"]),
    "outside": ("overlay_prefix=../../\n", SHARED, ["overlays/"]),
}


def lay_out(root, config, files):
    boot = root / "boot/firmware"
    for name in ["config.txt", *files]:
        (boot / name).parent.mkdir(parents=True, exist_ok=True)
        (boot / name).touch()
    (boot / "config.txt").write_bytes(config.encode())
    (boot / "more.txt").write_text("os_prefix=current/\nkernel=vmlinuz\ninclude more.txt\n")
    return boot


@pytest.fixture
def root(tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours/ht1621.dtbo").write_text("ours")
    return tmp_path / "r oot"


def copy(root, action):
    return host.run("env", f"DESTDIR={root}", cache.ROOT / "packaging/boot-overlays", action,
                    root.parent / "ours", merge=True)


@pytest.mark.parametrize("config, files, prefixes", LAYOUTS.values(), ids=LAYOUTS)
def test_overlays_go_where_the_firmware_looks(root, config, files, prefixes):
    boot = lay_out(root, config, files)
    before = set(root.rglob("*"))
    copy(root, "add")
    assert sorted(root.rglob("*.dtbo")) == [boot / f"{prefix}ht1621.dtbo" for prefix in prefixes]
    copy(root, "remove")
    assert set(root.rglob("*")) == before


def test_an_unmounted_boot_folder_is_not_made_up(root):
    (root / "boot/firmware").mkdir(parents=True)
    (root / "boot/config.txt").write_text("This file has moved to /boot/firmware/config.txt\n")
    assert "no Raspberry Pi boot folder" in copy(root, "add")


def test_a_staged_install_follows_config_txt_and_has_the_bindings(root):
    boot = lay_out(root, UBUNTU, system("current/"))
    (root / "etc/kernel/postinst.d").mkdir(parents=True)
    before = set(root.rglob("*"))
    make = ["make", "-C", cache.ROOT, f"DESTDIR={root}", "DKMS=yes"]

    assert "line in /boot/firmware/config.txt\n" in host.run(*make, "install")
    assert (boot / "current/overlays/ht0610.dtbo").exists()
    assert str(root) not in (root / "etc/kernel/postinst.d/zzz-holtek-lcd").read_text()
    bindings = "devicetree/bindings/auxdisplay"
    assert ({*os.listdir(root / "usr/local/share/doc/holtek-lcd" / bindings)}
            == {*os.listdir(cache.ROOT / "Documentation" / bindings)})

    host.run(*make, "uninstall")
    assert set(root.rglob("*")) == before


def test_on_debian_the_install_names_the_file_that_lasts(root):
    lay_out(root, f"# See {CUSTOM}\n", [])
    assert f"line in {CUSTOM}, and run sudo dpkg-reconfigure raspi-firmware" in copy(root, "add")


@pytest.fixture
def findings(root, monkeypatch):
    monkeypatch.setattr(doctor, "CONFIGS", (root / "boot/firmware/config.txt",))
    monkeypatch.setattr(doctor, "CUSTOM", root / "custom")
    return lambda *chips: "\n".join(doctor.findings([(chip, chip) for chip in chips]))


def test_the_doctor_looks_where_the_firmware_does(root, findings):
    boot = lay_out(root, UBUNTU + "dtoverlay=ht1621\n", CURRENT + system("new/"))
    assert f"{boot}/current/overlays/ht1621.dtbo is missing" in findings()
    (boot / "current/overlays/ht1621.dtbo").touch()
    assert "not applied" in findings() and "missing" not in findings()


def test_on_debian_the_doctor_names_the_file_that_lasts(root, findings):
    custom = root / "custom"
    lay_out(root, f"# See {custom}\ndtoverlay=ht1621\ndtoverlay=dwc2\n", SHARED)
    assert findings("ht1621").endswith(f"line 2: the next upgrade will erase this line; keep it "
                                       f"in {custom}")
    custom.write_text("dtoverlay=ht1621\r\n")
    assert findings("ht1621") == ""
    assert f"make any change in {custom}" in findings()
    custom.write_text("dtoverlay=ht1621\ndtoverlay=ht9b92\n")
    assert findings("ht1621").startswith(f"{custom}, line 2: this line is not yet in")


@pytest.mark.parametrize("lines, names, advice", [
    ("ht1621", [], "lacks labels, so put dtoverlay=holtek-labels before it"),
    ("ht9b92", ["__symbols__/gpio"], "lacks labels, so put dtoverlay=holtek-labels before it"),
    ("ht16lk24-spi", ["__symbols__/i2c_arm"], "has no spi0, .*dtoverlay=holtek-bus,spi0"),
    ("ht9b92,i2c3,i2c1=off", ["__symbols__/i2c_arm"], "has no i2c3, .*dtoverlay=holtek-bus,i2c3"),
    ("ht9b92,i2c-path=/i2c@7", ["__symbols__/i2c_arm"],
     "has no /i2c@7, .*overlay before it; reboot"),
    ("ht9b92,i2c3", ["__symbols__/i2c_arm", "aliases/i2c3"], "not applied: reboot"),
    ("ht9b92,i2c2", ["__symbols__/i2c_arm", "aliases/i2c2"], "i2c2 is the HDMI connector's bus"),
    ("ht0610 ht0610,label=b", [], "line 2 also has CS on GPIO 17"),
    ("ht16lk24-spi,spi0-1 ht16lk24-spi,spi0-1", [], "line 2 also has CE1 on spi0"),
])
def test_the_doctor_says_what_the_boards_tree_lacks(root, findings, monkeypatch, lines, names,
                                                    advice):
    tree = root / "tree"
    monkeypatch.setattr(doctor.controllers, "TREE", tree)
    for name in ["compatible", *names]:
        (tree / name).parent.mkdir(exist_ok=True, parents=True)
        (tree / name).write_text("/soc/i2c@7e805000\0")
    (tree / "compatible").write_text("raspberrypi,3-model-b\0brcm,bcm2837\0")
    boot = lay_out(root, "".join(f"dtoverlay={line}\n" for line in lines.split()),
                   [f"overlays/{lines.split()[0].split(',')[0]}.dtbo"])
    os.utime(boot / "config.txt", (0, 0))
    assert re.search(advice, findings())
