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
#include <linux/string.h>
#include <linux/sysfs.h>
#include <uapi/linux/uleds.h>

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

/*
 * Sysfs spells "/" as "!", but the LED core looks for the "/" when it checks whether a
 * name is taken. It accepts a finished name only without a node, so that comes after.
 */
static inline int led_register_with_slash(struct device *dev, struct led_classdev *led,
					  char *name, struct fwnode_handle *node)
{
	int err;

	strreplace(name, '/', '!');
	led->name = devm_kstrdup(dev, name, GFP_KERNEL);
	if (!led->name)
		return -ENOMEM;

	if (fwnode_property_present(node, "retain-state-shutdown"))
		led->flags |= LED_RETAIN_AT_SHUTDOWN;

	err = led_classdev_register(dev, led);
	if (err)
		return err;

	mutex_lock(&led->led_access);
	device_set_node(led->dev, node);
	fwnode_property_read_string(node, "linux,default-trigger", &led->default_trigger);
	led_trigger_set_default(led);
	mutex_unlock(&led->led_access);

	return 0;
}

static inline int devm_led_register_guarded(struct device *dev, struct led_classdev *led,
					    struct led_init_data *init_data)
{
	char name[LED_MAX_NAME_SIZE];
	int err;

	err = led_compose_name(dev, init_data, name);
	if (err)
		return err;

	if (strchr(name, '/'))
		err = led_register_with_slash(dev, led, name, init_data->fwnode);
	else
		err = led_classdev_register_ext(dev, led, init_data);
	if (err)
		return err;

	led_hold_software_node(led);

	return devm_add_action_or_reset(dev, led_unregister_guarded, led);
}

#endif
