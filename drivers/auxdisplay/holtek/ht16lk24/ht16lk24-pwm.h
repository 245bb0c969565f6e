/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From the brightness of the HT16LK24's LEDs to the commands that set it.
 */
#ifndef HT16LK24_PWM_H
#define HT16LK24_PWM_H

#include <linux/types.h>

#include "ht16lk24-commands.h"
#include "ht16lk24-pins.h"

/* A value for each LED, and two banks of switches. */
#define HT16LK24_MAX_LED_COMMANDS	(HT16LK24_MAX_LEDS + 2)

/* The chip's LED registers, all zero after a reset. Bit n of a mask is LEDn. */
struct ht16lk24_pwm {
	u16 lit;
	u16 dimmed;
	u8 values[HT16LK24_MAX_LEDS];
};

void ht16lk24_pwm_set(struct ht16lk24_pwm *pwm, unsigned int led, unsigned int brightness,
		      unsigned int max_brightness, unsigned int steps);
unsigned int ht16lk24_pwm_commands(const struct ht16lk24_pwm *old, const struct ht16lk24_pwm *new,
				   unsigned int num_leds, u8 commands[][HT16LK24_MAX_COMMAND]);

#endif
