/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The HT16LK24's shared pins. From SEG66 downwards they are LEDs, then scan
 * outputs, then key inputs; the rest stay segments.
 */
#ifndef HT16LK24_PINS_H
#define HT16LK24_PINS_H

#include <linux/types.h>

#include "ht16lk24-commands.h"

#define HT16LK24_NUM_SEGS	67
#define HT16LK24_NUM_SHARED	16
#define HT16LK24_MAX_LEDS	12
#define HT16LK24_MAX_ROWS	4
#define HT16LK24_KEY_RAM_SIZE	8
#define HT16LK24_MAX_KEYS	(HT16LK24_MAX_ROWS * HT16LK24_NUM_SHARED)

/* A value for each LED, and two banks of switches. */
#define HT16LK24_MAX_LED_COMMANDS	(HT16LK24_MAX_LEDS + 2)

/* Key inputs without a scan output are direct keys. */
struct ht16lk24_pins {
	u8 leds;
	u8 outputs;
	u8 inputs;
};

/* The chip's LED registers, all zero after a reset. Bit n of a mask is LEDn. */
struct ht16lk24_pwm {
	u16 lit;
	u16 dimmed;
	u8 values[HT16LK24_MAX_LEDS];
};

/* Bit n of a row is column n; column 0 is the first key input. */
struct ht16lk24_matrix {
	u16 rows[HT16LK24_MAX_ROWS];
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

void ht16lk24_pwm_set(struct ht16lk24_pwm *pwm, unsigned int led, unsigned int brightness,
		      unsigned int max_brightness, unsigned int steps);
unsigned int ht16lk24_pwm_commands(const struct ht16lk24_pwm *old, const struct ht16lk24_pwm *new,
				   unsigned int num_leds, u8 commands[][HT16LK24_MAX_COMMAND]);

bool ht16lk24_matrix_decode(const struct ht16lk24_pins *pins, const u8 *ram,
			    struct ht16lk24_matrix *seen);
void ht16lk24_matrix_drop_ghosts(struct ht16lk24_matrix *seen, const struct ht16lk24_matrix *down);

#endif
