# SPDX-License-Identifier: GPL-2.0-only

.PHONY: soak coverage

soak: ## run the fault, property and fuzz tests long; HOLTEK_LCD_SEED= and HOLTEK_LCD_ROUNDS= vary it
	@$(PYTHON) -m vboard.run.soak

coverage: ## measure the line coverage of drivers/ in the sanitizer kernel; fails under 95%
	@$(PYTHON) -m vboard.run.coverage
