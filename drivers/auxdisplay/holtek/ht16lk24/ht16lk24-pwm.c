// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the brightness of the HT16LK24's LEDs to the commands that set it.
 */

#include <linux/bitops.h>
#include <linux/math.h>

#include "ht16lk24-pwm.h"

/*
 * Full brightness is a steady output, which needs no oscillator. A LED that is
 * not dimmed keeps its value, so that a blinking one costs one command a change.
 */
void ht16lk24_pwm_set(struct ht16lk24_pwm *pwm, unsigned int led, unsigned int brightness,
		      unsigned int max_brightness, unsigned int steps)
{
	unsigned int level = DIV_ROUND_UP(brightness * steps, max_brightness);

	pwm->lit &= ~BIT(led);
	pwm->dimmed &= ~BIT(led);
	if (!level)
		return;

	pwm->lit |= BIT(led);
	if (level < steps) {
		pwm->dimmed |= BIT(led);
		/* Value 0 is the dimmest step, not off. */
		pwm->values[led] = level - 1;
	}
}

static void fill_command(u8 *command, u8 opcode, u8 first, u8 second)
{
	command[0] = opcode;
	command[1] = first;
	command[2] = second;
}

/*
 * Lists the commands that turn @old into @new, or with no @old those that set
 * all that shows, and returns their number. Values go first, so that no LED
 * lights with an old one.
 */
unsigned int ht16lk24_pwm_commands(const struct ht16lk24_pwm *old, const struct ht16lk24_pwm *new,
				   unsigned int num_leds, u8 commands[][HT16LK24_MAX_COMMAND])
{
	unsigned int switched = BIT(num_leds) - 1;
	unsigned int led, count = 0;

	for (led = 0; led < num_leds; led++) {
		if (old ? old->values[led] != new->values[led] : new->dimmed & BIT(led))
			fill_command(commands[count++], HT16LK24_LED_PWM, led, new->values[led]);
	}

	if (old)
		switched &= (old->lit ^ new->lit) | (old->dimmed ^ new->dimmed);

	if (switched & GENMASK(7, 0))
		fill_command(commands[count++], HT16LK24_LEDS_0_TO_7, new->dimmed, new->lit);
	if (switched & GENMASK(11, 8))
		fill_command(commands[count++], HT16LK24_LEDS_8_TO_11, new->dimmed >> 8,
			     new->lit >> 8);

	return count;
}
