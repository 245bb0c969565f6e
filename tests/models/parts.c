// SPDX-License-Identifier: GPL-2.0-only
/* The parts around a chip: supplies, a clock and a backlight. */

#include <linux/backlight.h>
#include <linux/clk-provider.h>
#include <linux/mod_devicetable.h>
#include <linux/property.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/regulator/of_regulator.h>

#include "sim.h"

#define DEFAULT_CLOCK_HZ	32768
#define MAX_BRIGHTNESS		255

struct sim_clock {
	struct clk_hw hw;
	struct sim_model *model;
	u32 hz;
};

static struct sim_model *create_part(struct device *dev, bool is_source)
{
	struct sim_model *m = sim_model_create(dev);
	int err;

	if (IS_ERR(m))
		return m;
	m->is_source = is_source;
	device_property_read_u32(dev, "sim,microvolt", &m->microvolt);
	err = sim_model_publish(m);
	return err ? ERR_PTR(err) : m;
}

static int source_enable(struct sim_model *m)
{
	unsigned long flags = sim_lock(m);
	unsigned int bytes;
	int err = sim_fault_next(m, &bytes);

	sim_unlock(m, flags);
	if (!err)
		sim_source_switch(m, true, true);
	return err;
}

static int supply_enable(struct regulator_dev *rdev)
{
	return source_enable(rdev_get_drvdata(rdev));
}

static int supply_disable(struct regulator_dev *rdev)
{
	sim_source_switch(rdev_get_drvdata(rdev), false, true);
	return 0;
}

static int supply_is_enabled(struct regulator_dev *rdev)
{
	struct sim_model *m = rdev_get_drvdata(rdev);

	return READ_ONCE(m->level);
}

static int supply_voltage(struct regulator_dev *rdev)
{
	struct sim_model *m = rdev_get_drvdata(rdev);

	return m->microvolt ? (int)m->microvolt : -EINVAL;
}

static const struct regulator_ops supply_ops = {
	.get_voltage = supply_voltage,
	.enable = supply_enable,
	.disable = supply_disable,
	.is_enabled = supply_is_enabled,
};

static int supply_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct regulator_config config = { .dev = dev, .of_node = dev->of_node };
	struct sim_model *m = create_part(dev, true);
	struct regulator_desc *desc;

	if (IS_ERR(m))
		return PTR_ERR(m);
	desc = devm_kzalloc(dev, sizeof(*desc), GFP_KERNEL);
	if (!desc)
		return -ENOMEM;

	desc->name = m->name;
	desc->type = REGULATOR_VOLTAGE;
	desc->owner = THIS_MODULE;
	desc->ops = &supply_ops;

	config.driver_data = m;
	config.init_data = of_get_regulator_init_data(dev, dev->of_node, desc);
	if (!config.init_data)
		return -EINVAL;
	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, desc, &config));
}

static int clock_enable(struct clk_hw *hw)
{
	return source_enable(container_of(hw, struct sim_clock, hw)->model);
}

static void clock_disable(struct clk_hw *hw)
{
	sim_source_switch(container_of(hw, struct sim_clock, hw)->model, false, true);
}

static unsigned long clock_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return container_of(hw, struct sim_clock, hw)->hz;
}

static const struct clk_ops clock_ops = {
	.enable = clock_enable,
	.disable = clock_disable,
	.recalc_rate = clock_rate,
};

static int clock_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct clk_init_data init = { .name = dev_name(dev), .ops = &clock_ops };
	struct sim_clock *clock = devm_kzalloc(dev, sizeof(*clock), GFP_KERNEL);

	if (!clock)
		return -ENOMEM;
	clock->model = create_part(dev, true);
	if (IS_ERR(clock->model))
		return PTR_ERR(clock->model);

	clock->hw.init = &init;
	clock->hz = DEFAULT_CLOCK_HZ;
	device_property_read_u32(dev, "clock-frequency", &clock->hz);
	return devm_clk_hw_register(dev, &clock->hw) ?:
	       devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, &clock->hw);
}

static int backlight_update(struct backlight_device *backlight)
{
	struct sim_model *m = bl_get_data(backlight);
	u32 brightness = backlight_get_brightness(backlight);
	unsigned long flags = sim_lock(m);

	if (!brightness != !m->level)
		sim_trace_level(m, m->now, "on", !!brightness);
	m->level = brightness;
	sim_unlock(m, flags);
	return 0;
}

static const struct backlight_ops backlight_ops = {
	.update_status = backlight_update,
};

static int backlight_probe(struct platform_device *pdev)
{
	const struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.brightness = MAX_BRIGHTNESS,
		.max_brightness = MAX_BRIGHTNESS,
	};
	struct device *dev = &pdev->dev;
	struct sim_model *m = create_part(dev, false);
	struct backlight_device *backlight;

	if (IS_ERR(m))
		return PTR_ERR(m);
	backlight = devm_backlight_device_register(dev, m->name, dev, m, &backlight_ops, &props);
	if (IS_ERR(backlight))
		return PTR_ERR(backlight);
	return backlight_disable(backlight);
}

static const struct of_device_id supply_ids[] = { { .compatible = "sim,regulator" }, { } };
static const struct of_device_id clock_ids[] = { { .compatible = "sim,clock" }, { } };
static const struct of_device_id backlight_ids[] = { { .compatible = "sim,backlight" }, { } };

struct platform_driver sim_regulator_driver = {
	.driver = SIM_DRIVER("sim-regulator", supply_ids),
	.probe = supply_probe,
};

struct platform_driver sim_clock_driver = {
	.driver = SIM_DRIVER("sim-clock", clock_ids),
	.probe = clock_probe,
};

struct platform_driver sim_backlight_driver = {
	.driver = SIM_DRIVER("sim-backlight", backlight_ids),
	.probe = backlight_probe,
};
