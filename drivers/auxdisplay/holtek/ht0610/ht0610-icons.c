// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the static icons, as LEDs
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/leds.h>
#include <linux/property.h>
#include <linux/string.h>

#include "../../seglcd/led-register.h"
#include "ht0610.h"

struct ht0610_icon {
	struct led_classdev led;
	struct ht0610 *lcd;
	u32 index;
};

/* Not the blocking kind: a slow bus would hold up the one worker that all LEDs share. */
static void ht0610_icon_set(struct led_classdev *led, enum led_brightness brightness)
{
	struct ht0610_icon *icon = container_of(led, struct ht0610_icon, led);

	ht0610_set_icon(icon->lcd, icon->index, brightness);
}

static int ht0610_icon_register(struct ht0610 *lcd, struct fwnode_handle *node,
				unsigned long *taken)
{
	struct led_init_data init = { .fwnode = node, .devicename = lcd->config.label };
	unsigned int count = lcd->num_chips * HT0610_ICONS;
	struct device *dev = lcd->dev;
	struct ht0610_icon *icon;
	char name[16];
	int ret;

	icon = devm_kzalloc(dev, sizeof(*icon), GFP_KERNEL);
	if (!icon)
		return -ENOMEM;

	if (fwnode_property_read_u32(node, "reg", &icon->index) || icon->index >= count)
		return dev_err_probe(dev, -EINVAL, "%pfwP: reg must be 0 to %u\n", node, count - 1);
	if (__test_and_set_bit(icon->index, taken))
		return dev_err_probe(dev, -EINVAL, "%pfwP: reg %u is used twice\n",
				     node, icon->index);

	icon->lcd = lcd;
	icon->led.max_brightness = 1;
	icon->led.brightness_set = ht0610_icon_set;
	if (fwnode_property_match_string(node, "default-state", "on") >= 0) {
		icon->led.brightness = 1;
		ht0610_set_icon(lcd, icon->index, true);
	}

	if (fwnode_property_present(node, "retain-state-shutdown"))
		__set_bit(icon->index, &lcd->config.retained_icons);
	if (fwnode_property_present(node, "panic-indicator"))
		dev_warn(dev, "%pfwP: panic-indicator cannot work on a bus that may sleep\n", node);

	snprintf(name, sizeof(name), "icon%u", icon->index);
	init.default_label = name;
	init.devname_mandatory = true;

	ret = devm_led_register_guarded(dev, &icon->led, &init);
	if (ret)
		return dev_err_probe(dev, ret, "%pfwP: cannot register the LED\n", node);

	return 0;
}

int ht0610_icons_register(struct ht0610 *lcd)
{
	struct fwnode_handle *icons, *node;
	unsigned long taken = 0;
	int ret = 0;

	icons = device_get_named_child_node(lcd->dev, "icons");
	if (!icons)
		return 0;

	fwnode_for_each_available_child_node(icons, node) {
		ret = ht0610_icon_register(lcd, node, &taken);
		if (ret) {
			fwnode_handle_put(node);
			break;
		}
	}
	fwnode_handle_put(icons);

	return ret;
}
