# SPDX-License-Identifier: GPL-2.0-only
"""What the tests of segment displays share: boards, glass, fonts and a reference."""
