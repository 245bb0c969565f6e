# SPDX-License-Identifier: GPL-2.0-only

.PHONY: html

html: ## build the manual in build/html
	@$(PYTHON) -m vboard.run.manual
