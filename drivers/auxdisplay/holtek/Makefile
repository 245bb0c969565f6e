# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_HT9B92) += ht9b92.o
obj-$(CONFIG_HT9B95) += ht9b95.o

obj-$(CONFIG_HT16LK24) += ht16lk24.o
ht16lk24-y := ht16lk24-core.o ht16lk24-keymap.o ht16lk24-keys.o ht16lk24-leds.o \
	ht16lk24-matrix.o ht16lk24-pins.o ht16lk24-pwm.o
obj-$(CONFIG_HT16LK24_I2C) += ht16lk24-i2c.o
obj-$(CONFIG_HT16LK24_SPI) += ht16lk24-spi.o

obj-$(CONFIG_HT0610) += ht0610.o
ht0610-y := ht0610-bus.o ht0610-chip.o ht0610-config.o ht0610-convert.o ht0610-core.o \
	ht0610-fb.o ht0610-icons.o ht0610-mono.o ht0610-plan.o ht0610-platform.o ht0610-sysfs.o
