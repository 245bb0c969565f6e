# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_HT9B9X) += ht9b9x.o
obj-$(CONFIG_HT9B92) += ht9b92.o
obj-$(CONFIG_HT9B95) += ht9b95.o
obj-$(CONFIG_HT162X) += ht162x.o
obj-$(CONFIG_HT16C2X) += ht16c2x.o
obj-$(CONFIG_HT16LK24) += ht16lk24/
obj-$(CONFIG_HT0610) += ht0610/
