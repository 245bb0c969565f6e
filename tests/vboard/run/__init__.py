# SPDX-License-Identifier: GPL-2.0-only
"""The test runner, and the jobs that make starts."""
