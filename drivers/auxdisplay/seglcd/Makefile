# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_SEGLCD) += seglcd.o

seglcd-y := seglcd-backlight.o seglcd-cdev.o seglcd-core.o seglcd-glass.o \
	    seglcd-image.o seglcd-led.o seglcd-line.o seglcd-pm.o seglcd-ram.o \
	    seglcd-row.o seglcd-settings.o seglcd-sync.o seglcd-sysfs.o \
	    seglcd-term.o seglcd-text.o seglcd-timer.o
seglcd-$(if $(CONFIG_I2C),y) += seglcd-i2c.o
