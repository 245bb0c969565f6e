// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finding and switching the backlight device that the firmware names.
 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/of.h>
#include <linux/property.h>

#include "seglcd-backlight.h"

/*
 * Looked up for each use and never held: a led-backlight that uses this chip's
 * LEDs comes after the display and goes before it.
 */
static struct backlight_device *seglcd_find_backlight(struct fwnode_handle *node)
{
	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE) || !is_of_node(node))
		return NULL;

	return of_find_backlight_by_node(to_of_node(node));
}

static bool seglcd_node_is_below(const struct fwnode_handle *node, struct device *dev)
{
	struct fwnode_handle *parent;

	for (parent = fwnode_get_parent(node); parent; parent = fwnode_get_next_parent(parent)) {
		if (parent == dev_fwnode(dev)) {
			fwnode_handle_put(parent);
			return true;
		}
	}

	return false;
}

/* Such a backlight cannot exist before the display has probed. */
static bool seglcd_needs_own_leds(struct fwnode_handle *node, struct device *dev)
{
	bool own = seglcd_node_is_below(node, dev);
	unsigned int i;

	for (i = 0; !own; i++) {
		struct fwnode_handle *led = fwnode_find_reference(node, "leds", i);

		if (IS_ERR(led))
			break;

		own = seglcd_node_is_below(led, dev);
		fwnode_handle_put(led);
	}

	return own;
}

static void seglcd_put_node(void *node)
{
	fwnode_handle_put(node);
}

/* Returns the backlight's node, or NULL if the display has none. */
struct fwnode_handle *devm_seglcd_backlight_get(struct device *dev)
{
	struct backlight_device *device;
	struct fwnode_handle *node;
	int err;

	if (!device_property_present(dev, "backlight"))
		return NULL;

	node = fwnode_find_reference(dev_fwnode(dev), "backlight", 0);
	if (IS_ERR(node))
		return ERR_PTR(dev_err_probe(dev, -EINVAL, "%pfw: backlight must be a phandle\n",
					     dev_fwnode(dev)));

	err = devm_add_action_or_reset(dev, seglcd_put_node, node);
	if (err)
		return ERR_PTR(err);

	if (seglcd_needs_own_leds(node, dev) || !IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE))
		return node;

	device = seglcd_find_backlight(node);
	if (!device)
		return ERR_PTR(dev_err_probe(dev, -EPROBE_DEFER, "waiting for the backlight\n"));

	put_device(&device->dev);

	return node;
}

/* Returns false if the backlight is not there, or did not follow. */
bool seglcd_backlight_switch(struct fwnode_handle *node, bool lit)
{
	struct backlight_device *device = seglcd_find_backlight(node);
	int err;

	if (!device)
		return false;

	/* The lock keeps the backlight's driver from leaving meanwhile. */
	mutex_lock(&device->ops_lock);
	err = lit ? backlight_enable(device) : backlight_disable(device);
	mutex_unlock(&device->ops_lock);
	put_device(&device->dev);

	return !err;
}
