// SPDX-License-Identifier: GPL-2.0-only
/*
 * The backlight: a backlight device, or one of the display's own LEDs.
 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/of.h>
#include <linux/property.h>

#include "seglcd-display.h"

/*
 * Looked up for each use and never held: a led-backlight that uses this chip's
 * LEDs comes after the display and goes before it.
 */
static struct backlight_device *find_device(struct fwnode_handle *node)
{
	if (!IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE) || !is_of_node(node))
		return NULL;

	return of_find_backlight_by_node(to_of_node(node));
}

static bool is_below(const struct fwnode_handle *node, struct device *dev)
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
static bool needs_own_leds(struct fwnode_handle *node, struct device *dev)
{
	bool own = is_below(node, dev);
	unsigned int i;

	for (i = 0; !own; i++) {
		struct fwnode_handle *led = fwnode_find_reference(node, "leds", i);

		if (IS_ERR(led))
			break;

		own = is_below(led, dev);
		fwnode_handle_put(led);
	}

	return own;
}

static void put_node(void *node)
{
	fwnode_handle_put(node);
}

int seglcd_backlight_get(struct seglcd *lcd)
{
	struct device *dev = lcd->chip->dev;
	struct backlight_device *device;
	struct fwnode_handle *node;
	int err;

	if (!device_property_present(dev, "backlight"))
		return 0;

	node = fwnode_find_reference(dev_fwnode(dev), "backlight", 0);
	if (IS_ERR(node))
		return dev_err_probe(dev, -EINVAL, "%pfw: backlight must be a phandle\n",
				     dev_fwnode(dev));

	err = devm_add_action_or_reset(dev, put_node, node);
	if (err)
		return err;

	lcd->backlight.node = node;
	lcd->backlight.wanted = true;

	if (needs_own_leds(node, dev) || !IS_REACHABLE(CONFIG_BACKLIGHT_CLASS_DEVICE))
		return 0;

	device = find_device(node);
	if (!device)
		return dev_err_probe(dev, -EPROBE_DEFER, "waiting for the backlight\n");

	put_device(&device->dev);

	return 0;
}

static bool switch_device(struct fwnode_handle *node, bool lit)
{
	struct backlight_device *device = find_device(node);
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

/* Needs the lock. One of the display's own LEDs changes with the next update. */
void seglcd_backlight_update(struct seglcd *lcd)
{
	struct seglcd_backlight *backlight = &lcd->backlight;
	bool lit = seglcd_glass_on(lcd) && (backlight->wanted || backlight->flashing);

	if (!backlight->node || (backlight->known && backlight->lit == lit))
		return;

	/* Past shutdown, an own LED follows its own property, and any other the chip's. */
	if (lcd->settings.phase == SEGLCD_STOPPED &&
	    (backlight->led || (lcd->left_on && lcd->retain_at_shutdown)))
		return;

	backlight->lit = lit;
	if (backlight->led)
		seglcd_led_show(backlight->led);
	backlight->known = backlight->led || switch_device(backlight->node, lit);
}
