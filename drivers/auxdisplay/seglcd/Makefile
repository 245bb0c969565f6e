# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_SEGLCD) += seglcd.o

# By layer, from the top. Calls go only down.
seglcd-y := seglcd-core.o seglcd-pm.o seglcd-glass.o seglcd-settings.o
seglcd-y += seglcd-cdev.o seglcd-led.o seglcd-line-sysfs.o seglcd-sysfs.o
seglcd-y += seglcd-display.o
seglcd-y += seglcd-backlight.o seglcd-commit.o
seglcd-$(if $(CONFIG_I2C),y) += seglcd-i2c.o
seglcd-$(CONFIG_GPIOLIB) += seglcd-3wire.o
seglcd-y += lib/seglcd-image.o lib/seglcd-ram.o lib/seglcd-term.o lib/seglcd-line.o
seglcd-y += lib/seglcd-place.o lib/seglcd-scroll.o lib/seglcd-follow.o
seglcd-y += lib/seglcd-cell.o lib/seglcd-font.o lib/seglcd-text.o

obj-$(CONFIG_SEGLCD_CONFIGFS) += seglcd-configfs.o
seglcd-configfs-y := configfs/seglcd-tree.o configfs/seglcd-property.o configfs/seglcd-plug.o
seglcd-configfs-$(CONFIG_GPIOLIB) += configfs/seglcd-gpio.o
