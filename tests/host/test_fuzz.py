# SPDX-License-Identifier: GPL-2.0-only
"""A short, seeded run of each fuzz target; `make fuzz` runs them long."""

import pytest
from vboard.run import fuzz


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_parser_survives_fuzzing(target):
    assert "Done 20000 runs" in fuzz.run(target, "-runs=20000")
