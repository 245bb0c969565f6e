# SPDX-License-Identifier: GPL-2.0-only
"""Fetching and unpacking of Debian's packages, for any suite and architecture."""
