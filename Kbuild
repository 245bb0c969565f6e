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

obj-m += drivers/auxdisplay/seglcd/
obj-m += drivers/auxdisplay/holtek/
