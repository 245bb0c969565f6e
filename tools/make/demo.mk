# SPDX-License-Identifier: GPL-2.0-only

PICTURES ?= build

.PHONY: demo shell

demo: ## boot the drivers on a virtual board, play a tour, and save pictures in build/
	@$(PYTHON) -m demo tour --pictures="$(PICTURES)" --kernel="$$KERNEL"

shell: ## a prompt on that board; GLASS=table or .dtsi brings your own (CHIP=, GLASS_OPTIONS=)
	@$(PYTHON) -m demo shell --pictures="$(PICTURES)" --kernel="$$KERNEL" \
		--glass="$$GLASS" --chip="$$CHIP" --glass-options="$$GLASS_OPTIONS"
