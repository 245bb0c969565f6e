/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Registering a LED so that it is safe to remove, for all drivers.
 *
 * led_classdev_unregister() ends a LED's trigger before it removes the sysfs
 * files (6.1 to 7.3 at least). A trigger that is chosen in between goes on using
 * the LED after it is freed, so such writes are refused first.
 */
#ifndef SEGLCD_LED_REGISTER_H
#define SEGLCD_LED_REGISTER_H

#include <linux/device.h>
#include <linux/leds.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/sysfs.h>

static inline void led_unregister_guarded(void *data)
{
	struct led_classdev *led = data;

	mutex_lock(&led->led_access);
	led_sysfs_disable(led);
	mutex_unlock(&led->led_access);

	led_classdev_unregister(led);
}

/*
 * The driver core takes a reference to a software node as it adds a device, which
 * the link shows, and drops one as it deletes it. A LED gets its node in between.
 */
static inline void led_hold_software_node(struct led_classdev *led)
{
	struct kernfs_node *link = sysfs_get_dirent(led->dev->kobj.sd, "software_node");

	if (!link && is_software_node(dev_fwnode(led->dev)))
		fwnode_handle_get(dev_fwnode(led->dev));
	sysfs_put(link);
}

static inline int devm_led_register_guarded(struct device *dev, struct led_classdev *led,
					    struct led_init_data *init_data)
{
	int err;

	err = led_classdev_register_ext(dev, led, init_data);
	if (err)
		return err;

	led_hold_software_node(led);

	return devm_add_action_or_reset(dev, led_unregister_guarded, led);
}

#endif
