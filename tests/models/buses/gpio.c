// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO controller whose lines are a chip's whole bus, or wired to nothing. */

#include <linux/kernel.h>
#include <linux/mod_devicetable.h>

#include "../sim.h"

#define BUS_LINES	16

static int note_number(struct device *child, void *data)
{
	struct sim_model *m = data;

	return sscanf(dev_name(child), "gpiochip%d", &m->bus) == 1;
}

static int sim_gpio_probe(struct platform_device *pdev)
{
	struct sim_model *m = sim_model_create(&pdev->dev);
	int err;

	if (IS_ERR(m))
		return PTR_ERR(m);
	if (m->chip && !m->chip->pins)
		return dev_err_probe(m->dev, -EINVAL, "sim,chip has no model of its pins\n");

	m->gpio.is_bus = true;
	m->on_spi = m->chip && m->chip->spi;
	err = sim_lines_add(m, BUS_LINES);
	if (err)
		return err;

	device_for_each_child(m->dev, m, note_number);
	return sim_irq_add(m) ?: sim_model_publish(m);
}

static const struct of_device_id gpio_ids[] = { { .compatible = "sim,gpio" }, { } };

struct platform_driver sim_gpio_driver = {
	.driver = SIM_DRIVER("sim-gpio", gpio_ids),
	.probe = sim_gpio_probe,
};
