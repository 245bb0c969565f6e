// SPDX-License-Identifier: GPL-2.0-only
/* GPIO lines: a chip's whole bus, only its reset pin, or wired to nothing. */

#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/property.h>

#include "../compat.h"
#include "../sim.h"

/* After a lost call, the cycle under way and the next may latch anything. */
#define CYCLES_SPOILT	2

/* Between the steps of the pins command: enough for every chip's minimum times. */
#define STEP_US		4

static void change_lines(struct sim_model *m, u32 mask, u32 values, enum sim_direction direction)
{
	const struct sim_chip *chip = m->chip;
	struct sim_gpio *gpio = &m->gpio;
	u32 before = gpio->levels, outputs = gpio->outputs;

	if (direction == SIM_TO_INPUT)
		gpio->outputs &= ~mask;
	else
		gpio->latch = (gpio->latch & ~mask) | (values & mask);
	if (direction == SIM_TO_OUTPUT)
		gpio->outputs |= mask;

	gpio->stuck &= ~mask;
	gpio->levels = (gpio->latch & gpio->outputs) |
		       (chip ? chip->pull_ups & ~gpio->outputs : 0);
	if (!chip || (gpio->levels == before && gpio->outputs == outputs))
		return;

	if ((gpio->levels ^ before) & chip->reset_line)
		sim_reset_pin(m, gpio->levels & chip->reset_line);
	if (gpio->is_bus)
		chip->pins(m, before);
}

/* Posted writes arrive in their order, with no time between them. */
static void deliver_posted(struct sim_model *m)
{
	const struct sim_gpio_write *write = m->gpio.posted;

	for (; m->gpio.num_posted; m->gpio.num_posted--, write++)
		change_lines(m, write->mask, write->values, write->direction);
}

static void post(struct sim_model *m, u32 mask, u32 values, enum sim_direction direction)
{
	struct sim_gpio *gpio = &m->gpio;

	gpio->posted[gpio->num_posted++] = (struct sim_gpio_write){ mask, values, direction };
	if (gpio->num_posted == SIM_MAX_POSTED)
		deliver_posted(m);
}

static int count_call(struct sim_model *m)
{
	unsigned int bytes;

	m->count.gpio_calls++;
	return m->gpio.is_bus ? sim_fault_next(m, &bytes) : 0;
}

static int drive(struct sim_model *m, u32 mask, u32 values, enum sim_direction direction)
{
	unsigned long flags;
	int err;

	might_sleep_if(m->gpio.sleeps);
	if (m->gpio.call_us)
		udelay(m->gpio.call_us);

	flags = sim_lock(m);
	err = count_call(m);
	if (err) {
		m->gpio.stuck |= mask;
		m->muted = CYCLES_SPOILT;
		sim_excuse(m);
	} else if (m->gpio.posts) {
		post(m, mask, values, direction);
	} else {
		change_lines(m, mask, values, direction);
	}
	sim_unlock(m, flags);

	if (m->gpio.sleeps)
		sim_fault_stall(m, err);
	return err;
}

static SIM_GPIO_SET_TYPE sim_gpio_set(struct gpio_chip *gc, unsigned int line, int value)
{
	return (SIM_GPIO_SET_TYPE)drive(gpiochip_get_data(gc), BIT(line), value ? U32_MAX : 0,
					SIM_KEEP_DIRECTION);
}

static SIM_GPIO_SET_TYPE sim_gpio_set_multiple(struct gpio_chip *gc, unsigned long *mask,
					       unsigned long *values)
{
	return (SIM_GPIO_SET_TYPE)drive(gpiochip_get_data(gc), *mask, *values, SIM_KEEP_DIRECTION);
}

/* A SoC's driver changes a direction through pinctrl, which takes a mutex. */
static int sim_gpio_output(struct gpio_chip *gc, unsigned int line, int value)
{
	might_sleep();
	return drive(gpiochip_get_data(gc), BIT(line), value ? U32_MAX : 0, SIM_TO_OUTPUT);
}

static int sim_gpio_input(struct gpio_chip *gc, unsigned int line)
{
	might_sleep();
	return drive(gpiochip_get_data(gc), BIT(line), 0, SIM_TO_INPUT);
}

static int sim_gpio_get(struct gpio_chip *gc, unsigned int line)
{
	struct sim_model *m = gpiochip_get_data(gc);
	struct sim_gpio *gpio = &m->gpio;
	unsigned long flags;
	u32 levels;
	int err;

	might_sleep_if(gpio->sleeps);

	flags = sim_lock(m);
	err = count_call(m);
	m->count.gpio_reads++;
	deliver_posted(m);
	levels = gpio->levels & ~(gpio->driven_low & ~gpio->outputs);
	sim_unlock(m, flags);
	return err ?: !!(levels & BIT(line));
}

static int sim_gpio_get_direction(struct gpio_chip *gc, unsigned int line)
{
	struct sim_model *m = gpiochip_get_data(gc);

	if (READ_ONCE(m->gpio.outputs) & BIT(line))
		return GPIO_LINE_DIRECTION_OUT;
	return GPIO_LINE_DIRECTION_IN;
}

static void mark_requested(struct sim_model *m, unsigned int line, bool requested)
{
	unsigned long flags = sim_lock(m);

	m->gpio.requested &= ~BIT(line);
	m->gpio.requested |= requested ? BIT(line) : 0;
	sim_unlock(m, flags);
}

static int sim_gpio_request(struct gpio_chip *gc, unsigned int line)
{
	mark_requested(gpiochip_get_data(gc), line, true);
	return 0;
}

static void sim_gpio_free(struct gpio_chip *gc, unsigned int line)
{
	mark_requested(gpiochip_get_data(gc), line, false);
}

int sim_gpio_command(struct sim_model *m, int argc, char **argv)
{
	u32 mask, levels;
	int i, err = 0;

	if (argc < 3 || kstrtou32(argv[1], 0, &mask))
		return -EINVAL;
	for (i = 2; i < argc; i++)
		if (kstrtou32(argv[i], 0, &levels))
			return -EINVAL;

	for (i = 2; i < argc && !err; i++) {
		err = kstrtou32(argv[i], 0, &levels) ?: drive(m, mask, levels, SIM_TO_OUTPUT);
		udelay(STEP_US);
	}
	return err;
}

int sim_lines_add(struct sim_model *m, unsigned int count)
{
	struct gpio_chip *gc = devm_kzalloc(m->dev, sizeof(*gc), GFP_KERNEL);

	if (!gc)
		return -ENOMEM;
	m->gpio.present = true;
	m->gpio.sleeps = device_property_read_bool(m->dev, "sim,sleeping");
	m->gpio.posts = device_property_read_bool(m->dev, "sim,posted");
	device_property_read_u32(m->dev, "sim,call-us", &m->gpio.call_us);

	gc->label = m->name;
	gc->parent = m->dev;
	gc->owner = THIS_MODULE;
	gc->base = -1;
	gc->ngpio = count;
	gc->can_sleep = m->gpio.sleeps;
	gc->request = sim_gpio_request;
	gc->free = sim_gpio_free;
	gc->get = sim_gpio_get;
	gc->get_direction = sim_gpio_get_direction;
	gc->direction_input = sim_gpio_input;
	gc->direction_output = sim_gpio_output;
	gc->SIM_GPIO_SET = sim_gpio_set;
	if (!device_property_read_bool(m->dev, "sim,no-set-multiple"))
		gc->SIM_GPIO_SET_MULTIPLE = sim_gpio_set_multiple;
	return devm_gpiochip_add_data(m->dev, gc, m);
}

/* The reset and interrupt pins of a chip on an I2C or SPI controller. */
int sim_side_pins_add(struct sim_model *m)
{
	int err = 0;

	if (device_property_present(m->dev, "gpio-controller"))
		err = sim_lines_add(m, 1);
	return err ?: sim_irq_add(m);
}
