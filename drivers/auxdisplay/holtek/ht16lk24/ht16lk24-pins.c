// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's shared pins: their command and their names.
 */

#include <linux/bitfield.h>
#include <linux/kernel.h>

#include "ht16lk24-commands.h"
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
