# SPDX-License-Identifier: GPL-2.0-only
"""make demo and make shell: a virtual board with chips of each kind, and pictures of its glass."""
