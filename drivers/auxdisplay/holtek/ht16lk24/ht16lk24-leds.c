// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's LED outputs, as LED class devices.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/property.h>

#include "ht16lk24.h"

struct ht16lk24_led {
	struct seglcd_led base;
	struct ht16lk24 *ht;
	u8 pin;
};

typedef int (*ht16lk24_led_fn)(struct ht16lk24 *ht, struct fwnode_handle *node, unsigned int pin);

void ht16lk24_leds_wanted(const struct ht16lk24 *ht, bool dark, unsigned int steps,
			  struct ht16lk24_pwm *pwm)
{
	unsigned int pin;

	*pwm = ht->pwm;
	for (pin = 0; pin < ht->pins.leds; pin++)
		ht16lk24_pwm_set(pwm, pin, dark ? 0 : ht->brightness[pin], ht->max_brightness,
				 steps);
}

int ht16lk24_leds_send(struct ht16lk24 *ht, const struct ht16lk24_pwm *pwm, bool everything)
{
	u8 commands[HT16LK24_MAX_LED_COMMANDS][HT16LK24_MAX_COMMAND];
	unsigned int i, count;
	int err;

	count = ht16lk24_pwm_commands(everything ? NULL : &ht->pwm, pwm, ht->pins.leds, commands);
	for (i = 0; i < count; i++) {
		err = ht16lk24_send(ht, commands[i], sizeof(commands[i]));
		if (err)
			return err;
	}

	ht->pwm = *pwm;

	return 0;
}

static int ht16lk24_led_read_pin(struct device *dev, struct fwnode_handle *node,
				 unsigned long *seen)
{
	u32 pin;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &pin))
		return dev_err_probe(dev, -EINVAL, "%pfw: reg must be one number\n", node);
	if (pin >= HT16LK24_MAX_LEDS)
		return dev_err_probe(dev, -EINVAL, "%pfw: no pin LED%u; the chip has: 0 to %u\n",
				     node, pin, HT16LK24_MAX_LEDS - 1);
	if (__test_and_set_bit(pin, seen))
		return dev_err_probe(dev, -EINVAL, "%pfw: pin LED%u is repeated\n", node, pin);

	return pin;
}

static int ht16lk24_for_each_led(struct ht16lk24 *ht, ht16lk24_led_fn visit)
{
	struct fwnode_handle *leds, *node;
	unsigned long seen = 0;
	int ret = 0;

	leds = device_get_named_child_node(ht->chip.dev, "leds");
	if (!leds)
		return 0;

	fwnode_for_each_available_child_node(leds, node) {
		ret = ht16lk24_led_read_pin(ht->chip.dev, node, &seen);
		if (ret >= 0)
			ret = visit(ht, node, ret);
		if (ret) {
			fwnode_handle_put(node);
			break;
		}
	}

	fwnode_handle_put(leds);

	return ret;
}

/* The chip counts its LED pins from LED0, so a LED takes all those below it too. */
static int ht16lk24_led_claim(struct ht16lk24 *ht, struct fwnode_handle *node, unsigned int pin)
{
	if (pin >= ht->pins.leds)
		ht->pins.leds = pin + 1;

	return 0;
}

int ht16lk24_leds_parse(struct ht16lk24 *ht)
{
	return ht16lk24_for_each_led(ht, ht16lk24_led_claim);
}

static void ht16lk24_led_show(struct seglcd_led *base, unsigned int brightness)
{
	struct ht16lk24_led *led = container_of(base, struct ht16lk24_led, base);

	led->ht->brightness[led->pin] = brightness;
	led->ht->leds_changed = true;
}

static int ht16lk24_led_add(struct ht16lk24 *ht, struct fwnode_handle *node, unsigned int pin)
{
	char name[sizeof("led4294967295")];
	struct ht16lk24_led *led;

	led = devm_kzalloc(ht->chip.dev, sizeof(*led), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	led->ht = ht;
	led->pin = pin;
	led->base.show = ht16lk24_led_show;
	led->base.cdev.max_brightness = ht->max_brightness;
	snprintf(name, sizeof(name), "led%u", pin);

	return devm_seglcd_add_led(&ht->chip, &led->base, node, name);
}

int ht16lk24_leds_register(struct ht16lk24 *ht)
{
	return ht16lk24_for_each_led(ht, ht16lk24_led_add);
}
