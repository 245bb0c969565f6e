// SPDX-License-Identifier: GPL-2.0-only
/*
 * The values that settings can take, and their first ones from the firmware.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/string.h>

#include "seglcd-device.h"

#define LIST_SIZE	96

const char *const seglcd_align_names[2] = { "left", "right" };

const char *const seglcd_current_names[SEGLCD_NUM_CURRENTS] = {
	[SEGLCD_CURRENT_LOW2] = "low2",
	[SEGLCD_CURRENT_LOW1] = "low1",
	[SEGLCD_CURRENT_NORMAL] = "normal",
	[SEGLCD_CURRENT_HIGH] = "high",
};

const char *const seglcd_waveform_names[SEGLCD_NUM_WAVEFORMS] = {
	[SEGLCD_WAVEFORM_A] = "a",
	[SEGLCD_WAVEFORM_B] = "b",
};

int seglcd_find_value(const u32 *values, unsigned int count, u32 value)
{
	unsigned int i;

	for (i = 0; i < count; i++) {
		if (values[i] == value)
			return i;
	}

	return -EINVAL;
}

int seglcd_find_name(const char *const *names, unsigned long allowed, const char *name)
{
	unsigned int i;

	for_each_set_bit(i, &allowed, BITS_PER_LONG) {
		if (sysfs_streq(name, names[i]))
			return i;
	}

	return -EINVAL;
}

/* Lists them in rising order, since tables are in the order of a chip's codes. */
int seglcd_list_values(char *buf, size_t size, const u32 *values, unsigned int count)
{
	unsigned int i, n;
	s64 last = -1;
	int len = 0;

	for (n = 0; n < count; n++) {
		u32 next = U32_MAX;

		for (i = 0; i < count; i++) {
			if (values[i] > last)
				next = min(next, values[i]);
		}

		len += scnprintf(buf + len, size - len, "%s%u", len ? " " : "", next);
		last = next;
	}

	return len;
}

int seglcd_list_names(char *buf, size_t size, const char *const *names, unsigned long allowed)
{
	unsigned int i;
	int len = 0;

	for_each_set_bit(i, &allowed, BITS_PER_LONG)
		len += scnprintf(buf + len, size - len, "%s%s", len ? " " : "", names[i]);

	return len;
}

static int seglcd_read_number(struct device *dev, const char *property, u32 *value)
{
	if (device_property_count_u32(dev, property) != 1 ||
	    device_property_read_u32(dev, property, value))
		return dev_err_probe(dev, -EINVAL, "%pfw: %s must be one number\n",
				     dev_fwnode(dev), property);

	return 0;
}

static int seglcd_refuse_property(struct device *dev, const char *property)
{
	return dev_err_probe(dev, -EINVAL, "%pfw: this chip has no %s\n", dev_fwnode(dev),
			     property);
}

/**
 * seglcd_read_choice() - read an optional property that takes one of a few numbers
 * @dev: the bus device
 * @property: its name
 * @values: the numbers that the chip has
 * @count: entries in @values
 * @fallback: what to return if the property is absent
 *
 * Return: an index into @values, or -EINVAL after logging a line that lists them.
 */
int seglcd_read_choice(struct device *dev, const char *property, const u32 *values,
		       unsigned int count, unsigned int fallback)
{
	char list[LIST_SIZE];
	u32 value = 0;
	int ret;

	if (!device_property_present(dev, property))
		return fallback;
	if (!count)
		return seglcd_refuse_property(dev, property);

	ret = seglcd_read_number(dev, property, &value);
	if (ret)
		return ret;

	ret = seglcd_find_value(values, count, value);
	if (ret >= 0)
		return ret;

	seglcd_list_values(list, sizeof(list), values, count);

	return dev_err_probe(dev, -EINVAL, "%pfw: %s is %u; the chip has: %s\n", dev_fwnode(dev),
			     property, value, list);
}
EXPORT_SYMBOL_NS_GPL(seglcd_read_choice, SEGLCD_NS);

/**
 * seglcd_read_name() - read an optional property that takes one of a few strings
 * @dev: the bus device
 * @property: its name
 * @names: the strings
 * @allowed: a bit for each of @names that the chip has
 * @fallback: what to return if the property is absent
 *
 * Return: an index into @names, or -EINVAL after logging a line that lists them.
 */
int seglcd_read_name(struct device *dev, const char *property, const char *const *names,
		     unsigned long allowed, unsigned int fallback)
{
	const char *name = "";
	char list[LIST_SIZE];
	int ret;

	if (!device_property_present(dev, property))
		return fallback;
	if (!allowed)
		return seglcd_refuse_property(dev, property);

	/* What is not a string is refused like an empty one. */
	device_property_read_string(dev, property, &name);
	ret = seglcd_find_name(names, allowed, name);
	if (ret >= 0)
		return ret;

	seglcd_list_names(list, sizeof(list), names, allowed);

	return dev_err_probe(dev, -EINVAL, "%pfw: %s is \"%*pE\"; the chip has: %s\n",
			     dev_fwnode(dev), property, (int)strnlen(name, 32), name, list);
}
EXPORT_SYMBOL_NS_GPL(seglcd_read_name, SEGLCD_NS);

/* Returns the highest contrast at or below the voltage in @property, or the highest of all. */
static int seglcd_read_voltage(const struct seglcd_chip *chip, const char *property)
{
	int step = max(chip->num_contrasts - 1, 0);
	struct device *dev = chip->dev;
	u32 limit = 0;
	int err;

	if (!device_property_present(dev, property))
		return step;

	err = seglcd_read_number(dev, property, &limit);
	if (err)
		return err;

	/* The property protects the glass, so never exceed it on a guess. */
	if (!chip->contrast_uv[step])
		return dev_err_probe(dev, -EINVAL, "%pfw: %s needs a %s-supply of known voltage\n",
				     dev_fwnode(dev), property,
				     chip->num_contrasts ? "vlcd" : "vdd");

	if (limit < chip->contrast_uv[0])
		return dev_err_probe(dev, -EINVAL, "%pfw: %s is %u; the chip has: %u to %u\n",
				     dev_fwnode(dev), property, limit, chip->contrast_uv[0],
				     chip->contrast_uv[step]);

	while (chip->contrast_uv[step] > limit)
		step--;

	return step;
}

static int seglcd_read_contrasts(struct seglcd *lcd)
{
	static const char first_property[] = "holtek,vop-microvolt";
	const struct seglcd_chip *chip = lcd->chip;
	int first, highest;

	if (!chip->num_contrasts && device_property_present(chip->dev, first_property))
		return seglcd_refuse_property(chip->dev, first_property);

	first = seglcd_read_voltage(chip, first_property);
	if (first < 0)
		return first;

	highest = seglcd_read_voltage(chip, "holtek,vop-max-microvolt");
	if (highest < 0)
		return highest;

	lcd->max_contrast = highest;
	lcd->settings.contrast = min(first, highest);

	return 0;
}

static int seglcd_read_refresh(struct seglcd *lcd)
{
	static const char property[] = "holtek,refresh-ms";
	struct device *dev = lcd->chip->dev;
	int err;

	if (!device_property_present(dev, property))
		return 0;

	err = seglcd_read_number(dev, property, &lcd->refresh_ms);
	if (err)
		return err;

	if (lcd->refresh_ms && lcd->refresh_ms < REFRESH_MIN_MS)
		return dev_err_probe(dev, -EINVAL, "%pfw: %s is %u; it must be 0, or %u or more\n",
				     dev_fwnode(dev), property, lcd->refresh_ms, REFRESH_MIN_MS);

	return 0;
}

int seglcd_settings_read(struct seglcd_device *device)
{
	struct seglcd *lcd = &device->lcd;
	const struct seglcd_chip *chip = lcd->chip;
	struct device *dev = chip->dev;
	int ret;

	device->label = dev_name(dev);
	if (device_property_present(dev, "label") &&
	    device_property_read_string(dev, "label", &device->label))
		return dev_err_probe(dev, -EINVAL, "%pfw: label must be a string\n",
				     dev_fwnode(dev));

	ret = seglcd_read_choice(dev, "holtek,frame-rate-hz", chip->frame_rates,
				 chip->num_frame_rates, chip->default_frame_rate);
	if (ret < 0)
		return ret;
	lcd->settings.frame_rate = ret;

	ret = seglcd_read_name(dev, "holtek,drive-current", seglcd_current_names, chip->currents,
			       SEGLCD_CURRENT_NORMAL);
	if (ret < 0)
		return ret;
	lcd->settings.drive_current = ret;

	ret = seglcd_read_name(dev, "holtek,waveform", seglcd_waveform_names, chip->waveforms,
			       chip->default_waveform);
	if (ret < 0)
		return ret;
	lcd->settings.waveform = ret;

	ret = seglcd_read_contrasts(lcd);
	if (ret)
		return ret;

	lcd->retain_at_shutdown = device_property_read_bool(dev, "retain-state-shutdown");

	return seglcd_read_refresh(lcd);
}
