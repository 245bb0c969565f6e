# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-programs

test-programs: ## run Xorg, ffmpeg, Qt, Weston and more on the HT0610, or TEST=name; KERNEL= replaces 6.12
	@$(PYTHON) -m vboard.run.programs --test="$$TEST" --kernel="$$KERNEL"
