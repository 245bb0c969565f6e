# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_HT0610) += ht0610.o
ht0610-y := ht0610-bus.o ht0610-chip.o ht0610-config.o ht0610-convert.o ht0610-core.o \
	ht0610-icons.o ht0610-plan.o ht0610-platform.o ht0610-state.o ht0610-sysfs.o
ht0610-$(CONFIG_HT0610_FB) += ht0610-console.o ht0610-fb.o ht0610-mono.o

obj-$(CONFIG_HT0610_DRM) += ht0610-drm.o
