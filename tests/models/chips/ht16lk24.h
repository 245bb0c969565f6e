/* SPDX-License-Identifier: GPL-2.0-only */
/* Model of the HT16LK24. */
#ifndef SIM_HT16LK24_H
#define SIM_HT16LK24_H

#include <linux/hrtimer.h>

#include "../sim.h"

#define HT16LK24_LEDS		12
#define HT16LK24_SHARED_PINS	16
#define HT16LK24_KEY_ROWS	4
#define HT16LK24_KEY_BYTES	8
#define HT16LK24_MAX_MOVES	64

/* A set of keys is laid out as key RAM is: bit 16 * KS + K. */
struct ht16lk24_move {
	u64 time;
	u64 keys;
	bool down;
};

struct ht16lk24_keys {
	/* The board and the fingers, which no reset changes */
	u64 pressed;
	struct ht16lk24_move moves[HT16LK24_MAX_MOVES];	/* in order of time */
	unsigned int num_moves;
	unsigned int diodes, direct_row, scan_percent;
	bool interrupt_once;

	u64 sample;		/* of the latest scan */
	u64 valid;		/* in that scan and the one before */
	u64 ram;
	bool flag;
	u64 next_scan;
	unsigned int wakes;

	bool int_level;
	struct hrtimer timer;
	bool removed;
};

struct ht16lk24_settings {
	bool oscillator, display, regulator, pwm_128, int_active_high;
	u8 duty, bias, frame, pwm_frequency, blink, regulator_code, current_code, scan_code;
	u8 num_leds, scan_outputs, key_inputs;
	u16 led_data, led_pwm;
	u8 led_value[HT16LK24_LEDS];
	bool overdriven;	/* a PWM value is out of range, and recorded as such */

	u8 memory;		/* the opcode that set the pointer */
	u8 pointer;
	bool addressed;		/* the last byte written was an address */
	bool spi_read_next;
};

struct ht16lk24 {
	struct sim_model *model;
	struct ht16lk24_settings set;
	struct ht16lk24_keys keys;
	struct {
		u8 command[3];
		unsigned int len, commands;
		bool in_data, wrapped, ignored;
	} message;
};

void ht16lk24_keys_init(struct ht16lk24 *chip);
void ht16lk24_keys_exit(struct sim_model *m);
void ht16lk24_keys_sync(struct sim_model *m);
void ht16lk24_keys_settle(struct ht16lk24 *chip);
void ht16lk24_keys_restart(struct ht16lk24 *chip);
u8 ht16lk24_keys_read(struct ht16lk24 *chip, unsigned int address);
int ht16lk24_keys_command(struct sim_model *m, int argc, char **argv);
void ht16lk24_keys_show(struct ht16lk24 *chip, struct sim_text *text);

#endif
