# SPDX-License-Identifier: GPL-2.0-only

FUZZ_SECONDS ?= 60

.PHONY: fuzz

fuzz: ## fuzz the text, escape and pixel parsers on the host, for FUZZ_SECONDS= each
	@$(PYTHON) -m vboard.run.fuzz $(FUZZ_SECONDS)
