// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pure functions for the HT16LK24's shared pins: their command and names, the
 * LEDs' commands from their brightness, and the keys that are down from key RAM.
 */

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/math.h>

#include "ht16lk24-pins.h"

void ht16lk24_pins_command(const struct ht16lk24_pins *pins, u8 *command)
{
	command[0] = HT16LK24_SHARED_PINS;
	command[1] = pins->leds;
	command[2] = FIELD_PREP(HT16LK24_SHARED_PINS_OUTPUTS, pins->outputs) |
		     FIELD_PREP(HT16LK24_SHARED_PINS_INPUTS, pins->inputs);
}

/* Leaves @buf alone if the pin is a segment, or does not exist. */
void ht16lk24_pins_name(const struct ht16lk24_pins *pins, unsigned int seg, char *buf, size_t size)
{
	unsigned int shared;

	if (seg >= HT16LK24_NUM_SEGS)
		return;

	shared = HT16LK24_NUM_SEGS - 1 - seg;
	if (shared < pins->leds)
		snprintf(buf, size, "LED%u", shared);
	else if (shared < ht16lk24_pins_first_input(pins))
		snprintf(buf, size, "scan output KS%u", shared - pins->leds);
	else if (shared < ht16lk24_pins_used(pins))
		snprintf(buf, size, "key input K%u", shared);
}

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

static void ht16lk24_fill_command(u8 *command, u8 opcode, u8 first, u8 second)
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
			ht16lk24_fill_command(commands[count++], HT16LK24_LED_PWM, led,
					      new->values[led]);
	}

	if (old)
		switched &= (old->lit ^ new->lit) | (old->dimmed ^ new->dimmed);

	if (switched & GENMASK(7, 0))
		ht16lk24_fill_command(commands[count++], HT16LK24_LEDS_0_TO_7, new->dimmed,
				      new->lit);
	if (switched & GENMASK(11, 8))
		ht16lk24_fill_command(commands[count++], HT16LK24_LEDS_8_TO_11, new->dimmed >> 8,
				      new->lit >> 8);

	return count;
}

/* Returns whether there is any key in @seen. */
bool ht16lk24_matrix_decode(const struct ht16lk24_pins *pins, const u8 *ram,
			    struct ht16lk24_matrix *seen)
{
	unsigned int row;
	bool any = false;

	*seen = (struct ht16lk24_matrix){};

	/* The datasheet does not say which row holds direct keys, so take all four. */
	for (row = 0; row < (pins->outputs ?: HT16LK24_MAX_ROWS); row++) {
		unsigned int inputs = ram[2 * row + 1] << BITS_PER_BYTE | ram[2 * row];
		u16 columns = (inputs >> ht16lk24_pins_first_input(pins)) & (BIT(pins->inputs) - 1);

		seen->rows[pins->outputs ? row : 0] |= columns;
		any |= columns;
	}

	return any;
}

/*
 * Two keys in one column join their rows, and each then shows the keys of both.
 * Do not wait for the fourth corner: the chip scans row by row, so a ghost can
 * be in key RAM before the key that causes it.
 */
static bool ht16lk24_row_is_ambiguous(const struct ht16lk24_matrix *seen, unsigned int row)
{
	u16 mine = seen->rows[row];
	unsigned int other;

	for (other = 0; other < HT16LK24_MAX_ROWS; other++) {
		u16 theirs = seen->rows[other];

		if (other != row && (mine & theirs) && hweight16(mine | theirs) > 1)
			return true;
	}

	return false;
}

/* Removes from @seen each key that may be a ghost, unless it is already @down. */
void ht16lk24_matrix_drop_ghosts(struct ht16lk24_matrix *seen, const struct ht16lk24_matrix *down)
{
	const struct ht16lk24_matrix all = *seen;
	unsigned int row;

	for (row = 0; row < HT16LK24_MAX_ROWS; row++) {
		if (ht16lk24_row_is_ambiguous(&all, row))
			seen->rows[row] &= down->rows[row];
	}
}
