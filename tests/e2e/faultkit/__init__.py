# SPDX-License-Identifier: GPL-2.0-only
"""What the fault tests share: one interface to every chip, and a load for the guest."""
