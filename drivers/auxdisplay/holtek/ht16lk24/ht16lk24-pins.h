/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The HT16LK24's shared pins. From SEG66 downwards they are LEDs, then scan
 * outputs, then key inputs; the rest stay segments.
 */
#ifndef HT16LK24_PINS_H
#define HT16LK24_PINS_H

#include <linux/types.h>

#define HT16LK24_NUM_SEGS	67
#define HT16LK24_NUM_SHARED	16
#define HT16LK24_MAX_LEDS	12
#define HT16LK24_MAX_ROWS	4

/* Key inputs without a scan output are direct keys. */
struct ht16lk24_pins {
	u8 leds;
	u8 outputs;
	u8 inputs;
};

static inline unsigned int ht16lk24_pins_first_input(const struct ht16lk24_pins *pins)
{
	return pins->leds + pins->outputs;
}

static inline unsigned int ht16lk24_pins_used(const struct ht16lk24_pins *pins)
{
	return ht16lk24_pins_first_input(pins) + pins->inputs;
}

static inline unsigned int ht16lk24_pins_rows(const struct ht16lk24_pins *pins)
{
	return pins->outputs ?: 1;
}

void ht16lk24_pins_command(const struct ht16lk24_pins *pins, u8 *command);
void ht16lk24_pins_name(const struct ht16lk24_pins *pins, unsigned int seg, char *buf, size_t size);

#endif
