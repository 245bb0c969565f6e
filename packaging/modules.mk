# SPDX-License-Identifier: GPL-2.0-only
#
# What Kbuild would do, without running it: make -s -f modules.mk KDIR=... TARGET
#
#   built     prints the path of each module that this kernel gets, less ".ko"
#   all       the same for a kernel that lacks nothing
#   skipped   tells of the others, and of a missing /dev/fbN, on standard error

top := $(dir $(lastword $(MAKEFILE_LIST)))..

-include $(KDIR)/include/config/auto.conf
include $(top)/Kbuild

# The module of the symbol $(1), from its line in a driver's Makefile
module = $(shell cd $(top) && grep -r --include=Makefile '^obj-..CONFIG_$(1)\>.*\.o$$' $(obj-m) | \
	sed 's/Makefile:.*[[:space:]]//; s/\.o$$//')
lacking := $(foreach symbol,$(lcd-symbols),$(if $(call lcd-lacks,$(symbol)),$(symbol)))
no-dev-fb := $(if $(CONFIG_HT0610),$(or $(call lcd-lacks,HT0610_FB), \
	$(if $(CONFIG_FB_CORE),$(if $(CONFIG_FB_DEVICE),,CONFIG_FB_DEVICE))))

.PHONY: built all skipped

built:
	@echo $(foreach symbol,$(filter-out $(lacking),$(lcd-symbols)),$(call module,$(symbol)))

all:
	@echo $(foreach symbol,$(lcd-symbols),$(call module,$(symbol)))

skipped:
	@$(foreach symbol,$(lacking),echo "holtek-lcd: skipping $(notdir $(call module,$(symbol))):" \
		"this kernel lacks $(call lcd-lacks,$(symbol))" >&2;) true
	@$(if $(no-dev-fb),echo "holtek-lcd: an HT0610 gets no /dev/fbN:" \
		"this kernel lacks $(no-dev-fb)" >&2)
