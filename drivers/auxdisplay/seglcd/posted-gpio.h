/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * GPIOs whose writes are posted, for all drivers.
 *
 * A write over PCI, as to the Raspberry Pi 5's RP1, returns before it arrives, and
 * several can then arrive together, however long the CPU waited between them. No
 * read overtakes a write, so a minimum time counts from a read of the controller.
 */
#ifndef SEGLCD_POSTED_GPIO_H
#define SEGLCD_POSTED_GPIO_H

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/pci.h>
#include <linux/platform_device.h>
#include <linux/property.h>

/* One line of each controller that posts writes. On most boards there is none. */
struct posted_gpios {
	unsigned int count;
	bool may_sleep;
	struct gpio_desc **lines;
};

/* @line is requested, or NULL. */
static inline bool gpio_is_posted(const struct gpio_desc *line)
{
	struct gpio_chip *controller = line ? gpiod_to_chip(line) : NULL;
	struct device *dev;

	for (dev = controller ? controller->parent : NULL; dev; dev = dev->parent) {
		if (dev_is_pci(dev))
			return true;
		/* A call to an expander waits for its bus, wherever the adapter lies. */
		if (gpiod_cansleep(line) && !dev_is_platform(dev))
			return false;
		/* Raspberry Pi's kernel puts RP1's devices below the host, not below RP1. */
		if (device_property_match_string(dev, "device_type", "pci") >= 0)
			return true;
	}

	return false;
}

/* In probe, for each line of a bus */
static inline int devm_posted_gpios_add(struct device *dev, struct posted_gpios *posted,
					struct gpio_desc *line)
{
	struct gpio_desc **lines = posted->lines;
	unsigned int i;

	if (!gpio_is_posted(line))
		return 0;

	for (i = 0; i < posted->count; i++) {
		if (gpiod_to_chip(lines[i]) == gpiod_to_chip(line))
			return 0;
	}

	lines = devm_krealloc(dev, lines, (posted->count + 1) * sizeof(*lines), GFP_KERNEL);
	if (!lines)
		return -ENOMEM;

	lines[posted->count++] = line;
	posted->lines = lines;
	posted->may_sleep |= gpiod_cansleep(line);

	return 0;
}

/* Returns when every earlier write has reached its line. */
static inline void posted_gpios_flush(const struct posted_gpios *posted)
{
	unsigned int i;

	for (i = 0; i < posted->count; i++) {
		if (posted->may_sleep)
			gpiod_get_raw_value_cansleep(posted->lines[i]);
		else
			gpiod_get_raw_value(posted->lines[i]);
	}
}

#endif
