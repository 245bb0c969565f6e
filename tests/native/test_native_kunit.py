# SPDX-License-Identifier: GPL-2.0-only
"""The KUnit suites, without a kernel."""

import pytest
from vboard import cache, host, native


@pytest.mark.parametrize("source", sorted(cache.ROOT.glob("kunit/*-kunit.c")),
                         ids=lambda source: source.stem)
def test_kunit_suite(source):
    started = host.run(native.program(source), merge=True).splitlines()
    assert len(started) >= source.read_text().count("KUNIT_CASE") > 0
