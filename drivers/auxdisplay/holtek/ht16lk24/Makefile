# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_HT16LK24) += ht16lk24.o
ht16lk24-y := ht16lk24-core.o ht16lk24-keypad.o ht16lk24-keys.o ht16lk24-leds.o \
	ht16lk24-pins.o
obj-$(CONFIG_HT16LK24_I2C) += ht16lk24-i2c.o
obj-$(CONFIG_HT16LK24_SPI) += ht16lk24-spi.o
