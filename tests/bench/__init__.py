# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark; Documentation/figures.rst has its method."""
