# SPDX-License-Identifier: GPL-2.0-only
# Kbuild reads the file Kbuild, not this one. More targets are in tools/make/.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build

PYTHON := tools/vboard/python
export PYTHONPATH := $(CURDIR)/tools
export PYTHONPYCACHEPREFIX ?= $(or $(HOLTEK_LCD_CACHE),$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/holtek-lcd)/pycache

# Recipes take these from the environment, as typed, so that neither make nor the shell runs them.
$(foreach name,TEST KERNEL FILES GLASS CHIP GLASS_OPTIONS, \
	$(eval override export $(name) := $$(value $(name))))

.PHONY: modules kernel-headers check test lint clean help

modules: kernel-headers ## build the drivers for the running kernel, or for KDIR= (the default target)
	@tools/install/remove-retired .
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

kernel-headers:
	@tools/seglcd_cli/doctor/headers.sh "$(KVER)" "$(KDIR)" >&2

check: ## before a commit: linters, KUnit, the host's light tests and one boot with every chip
	@$(PYTHON) -m vboard.run.check

test: ## run all tests and linters, or TEST=name; KERNEL=6.1, 6.12 or sanitizer picks one kernel
	@$(PYTHON) -m vboard.run.runner --test="$$TEST" --kernel="$$KERNEL"

lint: ## run the linters and type checkers, on everything or on FILES=
	@$(PYTHON) -m vboard.lint $$FILES

clean: ## remove what was built in this folder; the cache in ~/.cache/holtek-lcd stays
	if test -e "$(KDIR)/Makefile"; then $(MAKE) -C "$(KDIR)" M="$(CURDIR)" clean; fi
	find drivers \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '.*.cmd' -o -name '.*.d' -o -name modules.order \) -delete
	rm -rf build Module.symvers modules.order .*.cmd .module-common.o

help: ## list the targets
	@sed -n 's/^\([a-z][a-z0-9-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | \
		awk -F '\t' '{ printf "make %-14s %s\n", $$1, $$2 }'

include $(sort $(wildcard tools/make/*.mk))
