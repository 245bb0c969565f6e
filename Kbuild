# SPDX-License-Identifier: GPL-2.0-only
#
# Out of tree no Kconfig runs, so select every driver whose dependencies the
# kernel has. Keep these conditions in step with the Kconfig files.

ifdef CONFIG_LEDS_CLASS
export CONFIG_SEGLCD := m
ifdef CONFIG_I2C
export CONFIG_HT9B92 := m
export CONFIG_HT9B95 := m
endif
endif

# FB_SYS_FOPS became FB_SYSMEM_FOPS in Linux 6.8.
ht0610-needs := GPIOLIB LEDS_CLASS FB FB_DEFERRED_IO FB_SYS_FILLRECT FB_SYS_COPYAREA \
	FB_SYS_IMAGEBLIT $(if $(CONFIG_FB_SYS_FOPS),,FB_SYSMEM_FOPS)
ifeq ($(strip $(foreach need,$(ht0610-needs),$(if $(CONFIG_$(need)),,$(need)))),)
export CONFIG_HT0610 := m
endif

obj-m += drivers/auxdisplay/seglcd/
obj-m += drivers/auxdisplay/holtek/
