# SPDX-License-Identifier: GPL-2.0-only
"""A virtual board: real kernels in QEMU, with our modules and chip models.

The board stands on `fetch`; `lint` and `run` stand on the board.
README.rst describes its use.
"""
