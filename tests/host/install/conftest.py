# SPDX-License-Identifier: GPL-2.0-only
"""The project as a clone and as a package, and a private root to install them in."""

import shutil

import pytest
from test_install import BOOT, CLONE
from vboard import cache, host
from vboard.run.sandbox import Sandbox, Unavailable


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """A copy of the project, without what was built in it."""
    copy = tmp_path_factory.mktemp("checkout") / "holtek-lcd"
    shutil.copytree(cache.ROOT, copy, symlinks=True, ignore=shutil.ignore_patterns(
        ".git", "build", "__pycache__", "*.o", "*.ko", "*.cmd", "*.mod", "*.mod.c"))
    return copy


@pytest.fixture(scope="session")
def bundle(checkout):
    """The working files as one Git commit, to clone from."""
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost",
           "-c", "commit.gpgsign=false", "-C", checkout]
    for command in ("init -q", "add -A", "commit -qm test", "bundle create -q ../bundle HEAD"):
        host.run(*git, *command.split())
    return checkout.parent / "bundle"


@pytest.fixture(scope="session")
def deb(checkout):
    host.run("make", "-C", checkout, "deb")
    package, = checkout.glob("build/holtek-lcd-dkms_*_all.deb")
    return package


@pytest.fixture
def root(bundle):
    try:
        with Sandbox() as box:
            box.put(bundle, "/tmp/bundle")
            box.run(f"""
                dpkg --purge holtek-lcd-dkms
                mkdir -p {BOOT}
                echo theirs >{BOOT}/README
                git clone -q --bare /tmp/bundle /tmp/origin.git
                git clone -q file:///tmp/origin.git {CLONE}
            """)
            yield box
    except Unavailable as error:
        pytest.skip(str(error))
