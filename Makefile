# SPDX-License-Identifier: GPL-2.0-only
# Kbuild reads the file Kbuild, not this one. More targets are in packaging/ and tests/.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build

.PHONY: modules kernel-headers tools clean help

modules: kernel-headers ## build the drivers for the running kernel, or for KDIR= (the default target)
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

kernel-headers:
	@packaging/headers.sh "$(KVER)" "$(KDIR)" >&2

tools: ## make seglcd and seglcd-glass ready to run in build/bin
	@packaging/tool-needs bring
	@mkdir -p build/bin
	@ln -sf ../../tools/seglcd ../../tools/seglcd-glass build/bin/

clean: ## remove what was built in this folder; the cache in ~/.cache/holtek-lcd stays
	if test -e "$(KDIR)/Makefile"; then $(MAKE) -C "$(KDIR)" M="$(CURDIR)" clean; fi
	find drivers \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '.*.cmd' -o -name '.*.d' -o -name modules.order \) -delete
	find . -name __pycache__ -prune -exec rm -r {} +
	rm -rf build Module.symvers modules.order .*.cmd .module-common.o

help: ## list the targets
	@sed -n 's/^\([a-z][a-z0-9-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | \
		awk -F '\t' '{ printf "make %-14s %s\n", $$1, $$2 }'

include packaging/packaging.mk
# The package is built from a copy that has no tests.
-include tests/tests.mk
