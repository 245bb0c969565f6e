# SPDX-License-Identifier: GPL-2.0-only

.PHONY: bench

bench: ## measure the drivers beside mainline's, into build/; MANUAL=yes renews the manual's figures
	@$(PYTHON) -m bench $(if $(filter yes,$(MANUAL)),--manual)
