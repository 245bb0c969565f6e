# SPDX-License-Identifier: GPL-2.0-only
"""A virtual board: real kernels in QEMU, with our modules and chip models.

The board stands on `fetch`; `lint` and `run` stand on the board.
Documentation/testing.rst describes its use.
"""

import os

# Scripts outside the project also name these modules without the folder, as vboard.matrix.
# They therefore import each other by their full names.
__path__ += [os.path.join(__path__[0], folder) for folder in ("fetch", "run")]
