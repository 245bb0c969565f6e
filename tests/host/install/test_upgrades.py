# SPDX-License-Identifier: GPL-2.0-only
"""Whatever befalls an upgrade, one version's drivers and overlays are there afterwards."""

import pytest
from test_headers import DEBIAN
from test_install import BOOT, CLONE, VERSION, add_quick_kernel, installed, no_display, use_dkms

pytestmark = pytest.mark.heavy

KERNEL = "6.12.1-good"
DPKG = "dpkg --no-triggers --force-unsafe-io"
INSTALL = f"make -C {CLONE} install"
FAILS = "printf '#!/bin/sh\\nexit 1\\n' | install /dev/stdin"
NO_REMOVAL = """printf '#!/bin/sh\\n[ $1 != remove ] && exec /usr/sbin/dkms "$@"' |
                install /dev/stdin /usr/local/bin/dkms"""


def repack(root, version, change=":"):
    """Return the path of the package under another version, with shell text run in its tree."""
    root.run(f"""
        dpkg-deb -R /tmp/package.deb /tmp/{version}; cd /tmp/{version}
        rm DEBIAN/md5sums
        mv usr/src/holtek-lcd-{VERSION} usr/src/holtek-lcd-{version}
        sed -i '/before/!s/{VERSION}/{version}/g' DEBIAN/* usr/src/*/VERSION
        echo {version} >>usr/share/holtek-lcd/overlays/ht1621.dtbo
        {change}
        dpkg-deb -Znone -b . /tmp/{version}.deb
    """)
    return f"/tmp/{version}.deb"


def rival(root, relation, change=":"):
    root.run(f"""
        mkdir -p /tmp/rival/DEBIAN; cd /tmp/rival
        printf '%s\\n' 'Package: rival' 'Version: 1' 'Architecture: all' 'Maintainer: nobody' \\
            'Description: rival' {relation} >DEBIAN/control
        {change}
        dpkg-deb -b . /tmp/rival.deb
    """)
    return "/tmp/rival.deb"


def check_works(root, version, prefix="/usr"):
    status, = root.run("dkms status").splitlines()
    assert status.startswith(f"holtek-lcd/{version}, {KERNEL},") and status.endswith(": installed")
    root.run(f"test -e {installed(root, KERNEL)['seglcd']}; "
             f"cmp {prefix}/share/holtek-lcd/overlays/ht1621.dtbo {BOOT}/ht1621.dtbo")


def fails(root, command, said=""):
    done = root.attempt(command)
    assert done.returncode and said in done.stdout, done.stdout
    return done.stdout


@pytest.fixture
def system(root, deb):
    root.put(deb, "/tmp/package.deb")
    add_quick_kernel(root, KERNEL)
    # Debian 13's DKMS takes a kernel without modules for one that has gone.
    root.run(f"cd /lib/modules/{KERNEL}; cp build/empty.o own.ko")
    return root


@pytest.fixture
def packaged(system):
    system.run(f"{DPKG} -i /tmp/package.deb")
    return system


@pytest.mark.parametrize("change, said", [
    (f"{FAILS} DEBIAN/preinst", "pre-installation script"),
    pytest.param("touch usr/bin/dpkg", "trying to overwrite", marks=pytest.mark.slow),
    pytest.param(f"{FAILS} DEBIAN/postrm; sed -i '2i [ $1 != upgrade ] || exit' "
                 "/var/lib/dpkg/info/holtek-lcd-dkms.postrm; sed -i '$i [ $1 = abort-upgrade ] && "
                 "exit' DEBIAN/postrm", "post-removal script", marks=pytest.mark.slow),
], ids=["preinst", "unpacking", "postrm"])
def test_a_failed_upgrade_leaves_the_old_version(packaged, change, said):
    fails(packaged, f"{DPKG} -i {repack(packaged, '9.9', change)}", said)
    check_works(packaged, VERSION)


def test_so_it_does_if_that_versions_postinst_knows_only_configure(system):
    old = repack(system, "0.1", "sed -i 's/^configure |.*/configure)/' DEBIAN/postinst; "
                 "rm DEBIAN/postrm")
    system.run(f"{DPKG} -i {old}")
    fails(system, f"{DPKG} -i {repack(system, '9.9', 'touch usr/bin/dpkg')}", "trying to overwrite")
    check_works(system, "0.1")


@pytest.mark.slow
@pytest.mark.parametrize("fault", [f"{FAILS} /var/lib/dpkg/info/holtek-lcd-dkms.prerm", NO_REMOVAL],
                         ids=["script", "dkms"])
def test_an_upgrade_goes_on_if_the_old_prerm_fails(packaged, fault):
    new = repack(packaged, "9.9")
    assert "trying script from the new package" in packaged.run(f"{fault}; {DPKG} -i {new}")
    check_works(packaged, "9.9")


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_reinstall_upgrade_downgrade_and_purge(system, suite):
    use_dkms(system, suite)
    ours = "/tmp/package.deb", VERSION
    for package, version in ours, ours, (repack(system, "9.9"), "9.9"), ours:
        system.run(f"{DPKG} -i {package}")
        check_works(system, version)
    system.run(f"{DPKG} --purge holtek-lcd-dkms")
    assert system.run(f"dkms status; find /lib/modules/ -name 'seg*'; ls {BOOT}") == "README\n"


@pytest.mark.slow
def test_a_failed_removal(packaged):
    fails(packaged, f"{NO_REMOVAL}; {DPKG} --remove holtek-lcd-dkms", "pre-removal script")
    check_works(packaged, VERSION)


@pytest.mark.slow
@pytest.mark.parametrize("relation, said", [
    ("'Breaks: holtek-lcd-dkms'", "De-configuring"),
    ("'Conflicts: holtek-lcd-dkms' 'Replaces: holtek-lcd-dkms'", "in favour of")])
def test_another_package_fails_to_displace_it(packaged, relation, said):
    other = rival(packaged, relation, f"{FAILS} DEBIAN/preinst")
    fails(packaged, f"{DPKG} --auto-deconfigure -i {other}", said)
    check_works(packaged, VERSION)


@pytest.mark.slow
def test_it_works_while_it_is_deconfigured(packaged):
    other = rival(packaged, "'Breaks: holtek-lcd-dkms'")
    fails(packaged, f"{DPKG} --auto-deconfigure -i {other}", "De-configuring")
    check_works(packaged, VERSION)
    packaged.run(f"{DPKG} --remove rival; {DPKG} --configure holtek-lcd-dkms")
    check_works(packaged, VERSION)


def contents(root):
    return root.run("""find /usr/local/share /usr/src /boot /etc/kernel /usr/lib/udev/*holtek* \\
        /usr/lib/udev/rules.d/*holtek* /lib/modules/*/updates -type f -exec md5sum {} + | sort""")


@pytest.mark.parametrize("fault", [
    pytest.param(f"touch /lib/modules/{KERNEL}/build/broken", id="build"),
    pytest.param(f"rm {CLONE}/Documentation/seglcd.1", id="copying", marks=pytest.mark.slow),
    pytest.param(f"sed -i '1a \\\\tkill $$(cat /tmp/pid)' /lib/modules/{KERNEL}/build/Makefile; "
                 f"sed -i '2i echo $$ >/tmp/pid' {CLONE}/packaging/install.sh", id="interrupt",
                 marks=pytest.mark.slow)])
@pytest.mark.parametrize("suite", ["bookworm", pytest.param("trixie", marks=pytest.mark.slow)])
def test_a_failed_make_install_leaves_the_working_one(root, fault, suite):
    use_dkms(root, suite)
    add_quick_kernel(root, KERNEL)
    root.run(f"touch /boot/firmware/config.txt; {INSTALL}")
    before = contents(root)
    root.run(f"echo 9.9 >{CLONE}/VERSION; cd {CLONE}/dts/overlays; "
             f"sed -i 's/\"ht1621\"/\"new\"/' ht1621-overlay.dts; {fault}")
    fails(root, INSTALL, "the earlier one is back")
    check_works(root, VERSION, "/usr/local")
    assert contents(root) == before

    root.run(f"make -C {CLONE} uninstall")
    assert root.run("dkms status; ls /usr/src; find /lib/modules/ -name '*.ko'") == ""


@pytest.mark.slow
def test_no_kernel_loses_its_drivers_to_a_build_that_fails(root):
    add_quick_kernel(root, KERNEL)
    later = add_quick_kernel(root, "6.12.2-later")
    root.run(INSTALL)
    add_quick_kernel(root, later, compiles=False)
    assert no_display(later) in fails(root, INSTALL, "the earlier one is back")
    assert list(installed(root, later)) == ["seglcd"]
    assert f"error: not for {later}" in root.run(f"cat /var/log/holtek-lcd-{later}.log")


def test_both_ways_in_think_of_the_next_boot(root, deb):
    """Its kernel needs headers, its initramfs the new drivers, and Secure Boot their key."""
    root.put(deb, "/tmp/package.deb")
    add_quick_kernel(root, "6.1.0-40-arm64")
    root.run(DEBIAN + """
        mkdir -p /etc/initramfs-tools; echo ht0610 >/etc/initramfs-tools/modules
        cd /usr/local/bin; ln -s /bin/echo apt-get; ln -s /bin/echo update-initramfs
        printf '#!/bin/sh\\necho SecureBoot enabled' | install /dev/stdin mokutil
        touch /var/lib/dkms/mok.pub
    """)
    by_make = root.run(f"{INSTALL}; make -C {CLONE} uninstall")
    assert "\ninstall -y --no-install-recommends --no-remove linux-headers-arm64=1\n" in by_make
    for said in by_make, root.run(f"{DPKG} -i /tmp/package.deb"):
        assert "run sudo apt install linux-headers-arm64\n" in said
        assert "\n-u -k all\n" in said
        assert "sudo mokutil --import /var/lib/dkms/mok.pub\n" in said
