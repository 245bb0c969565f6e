// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the properties that describe the board
 */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/string.h>

#include "ht0610.h"

#define HT0610_DEFAULT_CONTRAST		8
#define HT0610_DEFAULT_ICON_CONTRAST	1	/* as after a reset */

static const u32 ht0610_depths[] = { 1, 8, 16, 32 };
static const u32 ht0610_duties[] = { 16, 32, 33 };
static const u32 ht0610_biases[] = { 7, 5 };
static const u32 ht0610_temperature_coefficients[] = { 0, 18, 22, 35 };

static const char * const ht0610_pumps[] = {
	[HT0610_PUMP_TRIPLER] = "tripler",
	[HT0610_PUMP_DOUBLER] = "doubler",
	[HT0610_PUMP_OFF] = "off",
};

/* An absent property leaves @value as it is. */
static int ht0610_read_number(struct device *dev, const char *name, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_count_u32(dev, name) != 1)
		return dev_err_probe(dev, -EINVAL, "%s must be one number\n", name);

	return device_property_read_u32(dev, name, value);
}

/* Return the index in @choices of the property's value, which is @value if it is absent. */
static int ht0610_read_choice(struct device *dev, const char *name, u32 value,
			      const u32 *choices, unsigned int count)
{
	unsigned int i, length = 0;
	char list[32];
	int ret;

	ret = ht0610_read_number(dev, name, &value);
	if (ret)
		return ret;

	for (i = 0; i < count; i++) {
		if (choices[i] == value)
			return i;
		length += scnprintf(list + length, sizeof(list) - length, " %u", choices[i]);
	}

	return dev_err_probe(dev, -EINVAL, "%s is %u, but the %s has%s\n", name, value,
			     choices == ht0610_depths ? "driver" : "chip", list);
}

static int ht0610_read_panel(struct device *dev, struct ht0610_config *config)
{
	bool column_flip = device_property_read_bool(dev, "holtek,column-flip");
	bool row_flip = device_property_read_bool(dev, "holtek,row-flip");
	int ret;

	ret = ht0610_read_choice(dev, "holtek,duty", 33, ht0610_duties, ARRAY_SIZE(ht0610_duties));
	if (ret < 0)
		return ret;
	config->duty = ht0610_duties[ret];

	ret = ht0610_read_choice(dev, "holtek,bias", config->duty == 16 ? 5 : 7,
				 ht0610_biases, ARRAY_SIZE(ht0610_biases));
	if (ret < 0)
		return ret;
	config->bias_5 = ht0610_biases[ret] == 5;

	/*
	 * The datasheet is doubtful on whether the chip's column mapping takes the
	 * icon line along, and its row mapping would move 16 rows to other pins.
	 */
	config->mirror = column_flip && config->duty == 33;
	config->chip_column_flip = column_flip && !config->mirror;
	config->upside_down = row_flip && config->duty == 16;
	config->chip_row_flip = row_flip && !config->upside_down;

	return 0;
}

static int ht0610_read_pump(struct device *dev, struct ht0610_config *config)
{
	static const char name[] = "holtek,charge-pump";
	const char *pump;
	int ret;

	if (!device_property_present(dev, name)) {
		config->pump = HT0610_PUMP_TRIPLER;
		return 0;
	}

	ret = device_property_read_string(dev, name, &pump);
	if (!ret)
		ret = match_string(ht0610_pumps, ARRAY_SIZE(ht0610_pumps), pump);
	if (ret < 0)
		return dev_err_probe(dev, -EINVAL, "%s must be tripler, doubler or off\n", name);
	config->pump = ret;

	return 0;
}

static int ht0610_read_temperature(struct device *dev, struct ht0610_config *config)
{
	static const char name[] = "holtek,temperature-coefficient";
	int ret;

	if (!config->regulator && device_property_present(dev, name))
		return dev_err_probe(dev, -EINVAL, "%s has no effect with holtek,no-regulator\n",
				     name);

	ret = ht0610_read_choice(dev, name, 0, ht0610_temperature_coefficients,
				 ARRAY_SIZE(ht0610_temperature_coefficients));
	if (ret < 0)
		return ret;
	config->temperature_code = ret;

	return 0;
}

static int ht0610_read_contrast(struct ht0610 *lcd)
{
	static const char name[] = "holtek,contrast";
	u32 contrast = HT0610_DEFAULT_CONTRAST;
	struct device *dev = lcd->dev;
	int ret;

	if (!lcd->config.contrast_control) {
		if (!device_property_present(dev, name))
			return 0;

		return dev_err_probe(dev, -EINVAL, "%s has no effect with holtek,no-%s\n", name,
				     lcd->config.regulator ? "internal-contrast" : "regulator");
	}

	ret = ht0610_read_number(dev, name, &contrast);
	if (ret)
		return ret;
	if (contrast > HT0610_MAX_CONTRAST)
		return dev_err_probe(dev, -EINVAL, "%s is %u, but the chip has 0 to %u\n",
				     name, contrast, HT0610_MAX_CONTRAST);
	lcd->settings[HT0610_CONTRAST] = contrast;

	return 0;
}

bool ht0610_valid_refresh(unsigned int ms)
{
	return !ms || (ms >= REFRESH_MIN_MS && ms <= HT0610_MAX_REFRESH_MS);
}

static int ht0610_read_refresh(struct ht0610 *lcd)
{
	static const char name[] = "holtek,refresh-ms";
	u32 ms = REFRESH_DEFAULT_MS;
	int ret;

	ret = ht0610_read_number(lcd->dev, name, &ms);
	if (ret)
		return ret;
	if (!ht0610_valid_refresh(ms))
		return dev_err_probe(lcd->dev, -EINVAL, "%s is %u, but must be 0, or %u to %u\n",
				     name, ms, REFRESH_MIN_MS, HT0610_MAX_REFRESH_MS);
	lcd->settings[HT0610_REFRESH_MS] = ms;

	return 0;
}

int ht0610_read_config(struct ht0610 *lcd)
{
	struct ht0610_config *config = &lcd->config;
	struct device *dev = lcd->dev;
	int ret;

	config->label = dev_name(dev);
	if (device_property_present(dev, "label") &&
	    device_property_read_string(dev, "label", &config->label))
		return dev_err_probe(dev, -EINVAL, "label must be a string\n");

	/* Ignoring it would leave the glass unprotected in silence. */
	if (device_property_present(dev, "holtek,vop-max-microvolt"))
		return dev_err_probe(dev, -EINVAL,
				     "holtek,vop-max-microvolt cannot be met: resistors set the voltage\n");

	config->retain_at_shutdown = device_property_read_bool(dev, "retain-state-shutdown");
	config->no_console = device_property_read_bool(dev, "holtek,no-console");
	config->fast_clock = device_property_read_bool(dev, "holtek,fast-clock");
	config->divider = !device_property_read_bool(dev, "holtek,no-divider");
	config->regulator = !device_property_read_bool(dev, "holtek,no-regulator");
	config->contrast_control = config->regulator &&
				   !device_property_read_bool(dev, "holtek,no-internal-contrast");
	lcd->settings[HT0610_ICON_CONTRAST] = HT0610_DEFAULT_ICON_CONTRAST;

	ret = ht0610_read_choice(dev, "bits-per-pixel", 32, ht0610_depths,
				 ARRAY_SIZE(ht0610_depths));
	if (ret < 0)
		return ret;
	config->bpp = ht0610_depths[ret];

	ret = ht0610_read_panel(dev, config);
	if (ret)
		return ret;

	ret = ht0610_read_pump(dev, config);
	if (ret)
		return ret;

	ret = ht0610_read_temperature(dev, config);
	if (ret)
		return ret;

	ret = ht0610_read_refresh(lcd);
	if (ret)
		return ret;

	return ht0610_read_contrast(lcd);
}
