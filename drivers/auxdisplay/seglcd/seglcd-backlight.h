/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finding and switching the backlight device that the firmware names.
 */
#ifndef SEGLCD_BACKLIGHT_H
#define SEGLCD_BACKLIGHT_H

#include <linux/types.h>

struct device;
struct fwnode_handle;

struct fwnode_handle *devm_seglcd_backlight_get(struct device *dev);
bool seglcd_backlight_switch(struct fwnode_handle *node, bool lit);

#endif
