# SPDX-License-Identifier: GPL-2.0-only
"""Which key each kind of system is told to enrol, and when."""

import pytest
from test_install import CLONE

DKMS, UBUNTU = "/var/lib/dkms/mok.pub", "/var/lib/shim-signed/mok/MOK.der"
OWN = "printf 'mok_signing_key=/root/k\\nmok_certificate=%s\\n'"


def mokutil(state="SecureBoot enabled", key="is not enrolled"):
    return f"""printf '#!/bin/sh\\n[ $1 = --sb-state ] && echo "{state}" || echo "$2 {key}"' |
               install /dev/stdin /usr/local/bin/mokutil"""


@pytest.fixture
def advice(root):
    def ask(system):
        root.run(f"""
            mkdir -p /var/lib/shim-signed/mok /sys/firmware/efi/efivars /sys/kernel/security
            touch {DKMS} {UBUNTU} /root/6.8.0-1.der '/root/my key'
            {mokutil()}
            {system}
        """)
        done = root.attempt(f"sh {CLONE}/packaging/secure-boot.sh 6.8.0-1")
        assert bool(done.returncode) == bool(done.stdout)
        return done.stdout
    return ask


@pytest.mark.parametrize("system, key", [
    ("echo ID=debian >/etc/os-release", DKMS),
    ("printf 'ID=ubuntu\\nID_LIKE=debian' >/etc/os-release", UBUNTU),
    ("printf 'ID=linuxmint\\nID_LIKE=\"ubuntu debian\"' >/etc/os-release", UBUNTU),
    (f"echo ID=ubuntu >/etc/os-release; {OWN} '/root/$kernelver.der' >>/etc/dkms/framework.conf",
     "/root/6.8.0-1.der"),
    (f"{OWN} '\"/root/my key\"' >/etc/dkms/framework.conf.d/own.conf", "'/root/my key'"),
], ids=["debian", "ubuntu", "mint", "framework.conf", "framework.conf.d"])
def test_the_key_is_the_one_that_dkms_signs_with(advice, system, key):
    said = advice(system)
    assert f"\n  sudo mokutil --import {key}\n" in said
    assert "Choose a password" in said and "Enroll MOK" in said


@pytest.mark.parametrize("system", [
    mokutil("SecureBoot disabled"), mokutil(key="is already enrolled"),
    mokutil("SecureBoot enabled\\nSecureBoot validation is disabled in shim"),
    "echo '[none] integrity' >/sys/kernel/security/lockdown",
    "rm -f /usr/*/bin/mokutil /bin/mokutil",
], ids=["off", "enrolled", "off-in-shim", "not-enforced", "no-efi"])
def test_nothing_is_said_if_the_modules_will_load(advice, system):
    assert advice(system) == ""


@pytest.mark.parametrize("system, words", [
    (mokutil(key="is already in the enrollment request"), "Reboot.\nWhen the blue MOK manager"),
    (f"rm {DKMS}", f"DKMS has no {DKMS}"),
    ("rm -f /usr/*/bin/mokutil /bin/mokutil; "
     "printf '\\6\\0\\0\\0\\1' >/sys/firmware/efi/efivars/SecureBoot-8be4df61",
     "sudo apt install mokutil && sudo mokutil --import"),
    (f"openssl req -x509 -newkey ed25519 -nodes -subj /CN=a -keyout /tmp/key -out {DKMS}",
     "-outform DER -out /root/mok.der && sudo mokutil --import /root/mok.der\n"),
], ids=["unconfirmed", "no-key", "no-mokutil", "pem"])
def test_each_other_state_has_its_step(advice, system, words):
    assert words in advice(system)
