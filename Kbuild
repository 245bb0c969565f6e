# SPDX-License-Identifier: GPL-2.0-only
#
# Out of tree no Kconfig runs, so select every driver whose dependencies the
# kernel has. Keep this table in step with the Kconfig files. DKMS reads it too,
# through packaging/modules.mk.

needs-SEGLCD := LEDS_CLASS $(if $(CONFIG_HAVE_ARCH_BITREVERSE),,BITREVERSE)
needs-SEGLCD_CONFIGFS := $(needs-SEGLCD) CONFIGFS_FS
needs-HT9B9X := $(needs-SEGLCD) I2C
needs-HT9B92 := $(needs-HT9B9X)
needs-HT9B95 := $(needs-HT9B9X)
needs-HT162X := $(needs-SEGLCD) GPIOLIB
needs-HT16C2X := $(needs-SEGLCD) I2C
needs-HT16LK24 := $(needs-SEGLCD) INPUT INPUT_MATRIXKMAP
needs-HT16LK24_I2C := $(needs-HT16LK24) I2C
needs-HT16LK24_SPI := $(needs-HT16LK24) SPI_MASTER
needs-HT0610_DRM := GPIOLIB LEDS_CLASS DRM DRM_KMS_HELPER DRM_GEM_SHMEM_HELPER
# FB_CORE was split from FB in Linux 6.6, and FB_SYS_FOPS became FB_SYSMEM_FOPS in 6.8.
needs-HT0610_FB := GPIOLIB LEDS_CLASS $(if $(CONFIG_FB_CORE),,FB) FB_DEFERRED_IO \
	$(if $(CONFIG_FB_SYS_FOPS),,FB_SYSMEM_FOPS)
# Either of the two will do.
needs-HT0610 = $(if $(call lcd-lacks,HT0610_DRM),$(needs-HT0610_FB))

# HT0610_FB is no module, but a part of ht0610.
lcd-symbols := $(filter-out HT0610_FB,$(sort $(patsubst needs-%,%,$(filter needs-%,$(.VARIABLES)))))
lcd-lacks = $(strip $(foreach need,$(needs-$(1)),$(if $(CONFIG_$(need)),,CONFIG_$(need))))

$(foreach symbol,$(lcd-symbols), \
	$(eval export CONFIG_$(symbol) := $(if $(call lcd-lacks,$(symbol)),,m)))

export CONFIG_HT0610_FB := $(if $(call lcd-lacks,HT0610_FB),,y)
subdir-ccflags-$(CONFIG_HT0610_FB) += -DCONFIG_HT0610_FB=1

obj-m += drivers/auxdisplay/seglcd/
obj-m += drivers/auxdisplay/holtek/
