# SPDX-License-Identifier: GPL-2.0-only
"""A virtual board: real arm64 kernels in QEMU, with our modules and chip models.

Documentation/testing.rst describes its use.
"""
