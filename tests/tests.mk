# SPDX-License-Identifier: GPL-2.0-only
# What is never installed; see Documentation/testing.rst.

PYTHON := tests/vboard/python
export PYTHONPATH := $(CURDIR)/tests:$(CURDIR)/tools

PICTURES ?= build
FUZZ_SECONDS ?= 60

# Recipes take these from the environment, as typed, so that neither make nor the shell runs them.
$(foreach name,TEST KERNEL FILES GLASS CHIP GLASS_OPTIONS, \
	$(eval override export $(name) := $$(value $(name))))

.PHONY: check test test-all lint test-matrix test-programs soak coverage fuzz bench demo shell html

check: ## before a commit: linters, the native and light host tests, and one boot with every chip
	@$(PYTHON) -m vboard.run.tiers $@

test: ## run all but the slow tests, or TEST=name; KERNEL= runs the guest tests on that kernel
	@$(PYTHON) -m vboard.run.tiers $@ --test="$$TEST" --kernel="$$KERNEL"

test-all: ## the same with the slow tests
	@$(PYTHON) -m vboard.run.tiers $@ --test="$$TEST" --kernel="$$KERNEL"

lint: ## run the linters and type checkers, on everything or on FILES=
	@$(PYTHON) -m vboard.lint $$FILES

test-matrix: ## build for every series that Debian has; test 6.18, 16K pages, armhf and the newest
	@$(PYTHON) -m vboard.run.matrix

test-programs: ## run Xorg, ffmpeg, Qt, Weston and more on the HT0610, or TEST=name; KERNEL= replaces 6.12
	@$(PYTHON) -m vboard.run.programs --test="$$TEST" --kernel="$$KERNEL"

soak: ## run the fault, property and fuzz tests long; HOLTEK_LCD_SEED= and HOLTEK_LCD_ROUNDS= vary it
	@$(PYTHON) -m vboard.run.soak

coverage: ## measure the line coverage of drivers/ in the sanitizer kernel; fails under 95%
	@$(PYTHON) -m vboard.run.coverage

fuzz: ## fuzz the text, escape and pixel parsers on the host, for FUZZ_SECONDS= each
	@$(PYTHON) -m vboard.run.fuzz $(FUZZ_SECONDS)

bench: ## measure the drivers beside mainline's, into build/; MANUAL=yes renews the manual's figures
	@$(PYTHON) -m bench $(if $(filter yes,$(MANUAL)),--manual)

demo: ## boot the drivers on a virtual board, play a tour, and save pictures in build/
	@$(PYTHON) -m demo tour --pictures="$(PICTURES)" --kernel="$$KERNEL"

shell: ## a prompt on that board; GLASS=table or .dtsi brings your own (CHIP=, GLASS_OPTIONS=)
	@$(PYTHON) -m demo shell --pictures="$(PICTURES)" --kernel="$$KERNEL" \
		--glass="$$GLASS" --chip="$$CHIP" --glass-options="$$GLASS_OPTIONS"

html: ## build the manual in build/html
	@$(PYTHON) -m vboard.run.manual
