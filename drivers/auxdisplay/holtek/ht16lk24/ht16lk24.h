/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the HT16LK24 driver share.
 */
#ifndef HT16LK24_H
#define HT16LK24_H

#include <linux/types.h>

#include "../../seglcd/seglcd.h"
#include "ht16lk24-commands.h"
#include "ht16lk24-pins.h"

#define HT16LK24_MAX_RAM	63

struct device;
struct gpio_desc;
struct ht16lk24_keys;
struct input_dev;

enum ht16lk24_setting {
	HT16LK24_SET_FREQUENCY,
	HT16LK24_SET_BLINK,
	HT16LK24_SET_VOLTAGE,
	HT16LK24_SET_CURRENT,
	HT16LK24_NUM_SETTINGS
};

/**
 * struct ht16lk24_bus - the way to one chip
 * @write: sends @head and then @data, which may be %NULL, in one transfer
 * @read: reads the memory of @opcode from address 0; %NULL if the bus cannot
 * @context: for those two, which run with the display's lock held
 * @irq: the interrupt of the INT pin, if positive
 * @type: the BUS_* code for the input device
 * @overhead: bus bytes that a RAM write costs besides its data
 * @max_data: the most data bytes that one write can carry
 */
struct ht16lk24_bus {
	int (*write)(void *context, const u8 *head, size_t head_len, const u8 *data, size_t len);
	int (*read)(void *context, u8 opcode, u8 *data, size_t len);
	void *context;
	int irq;
	u16 type;
	u8 overhead;
	u8 max_data;
};

struct ht16lk24_keypad {
	struct input_dev *input;
	u16 keymap[HT16LK24_MAX_KEYS];
	u8 row_shift;
	bool diodes;

	/* The rest is protected by the display's lock. */
	struct ht16lk24_matrix down;
	/* By scan code, what a key that is down was reported as. */
	u16 codes[HT16LK24_MAX_KEYS];
};

struct ht16lk24 {
	struct seglcd_chip chip;
	struct ht16lk24_bus bus;
	struct gpio_desc *reset_gpio;
	struct ht16lk24_pins pins;
	/* NULL without a keypad. */
	struct ht16lk24_keys *keys;
	u8 drive_mode;

	/* The rest is protected by chip.lock. */
	u8 max_brightness;
	u8 brightness[HT16LK24_MAX_LEDS];
	bool leds_changed;

	/* What the chip was last sent; none of it can be read back. */
	u8 settings[HT16LK24_NUM_SETTINGS];
	u8 system;
	struct ht16lk24_pwm pwm;
};

static inline int ht16lk24_send(struct ht16lk24 *ht, const u8 *command, size_t len)
{
	return ht->bus.write(ht->bus.context, command, len, NULL, 0);
}

static inline int ht16lk24_set(struct ht16lk24 *ht, u8 opcode, u8 value)
{
	const u8 command[] = { opcode, value };

	return ht16lk24_send(ht, command, sizeof(command));
}

static inline int ht16lk24_read(struct ht16lk24 *ht, u8 opcode, u8 *data, size_t len)
{
	return ht->bus.read ? ht->bus.read(ht->bus.context, opcode, data, len) : -EOPNOTSUPP;
}

int ht16lk24_probe(struct device *dev, const struct ht16lk24_bus *bus);

int ht16lk24_leds_parse(struct ht16lk24 *ht);
int ht16lk24_leds_register(struct ht16lk24 *ht);
void ht16lk24_leds_wanted(const struct ht16lk24 *ht, bool dark, unsigned int steps,
			  struct ht16lk24_pwm *pwm);
int ht16lk24_leds_send(struct ht16lk24 *ht, const struct ht16lk24_pwm *pwm, bool everything);

int ht16lk24_keypad_read_shape(struct ht16lk24 *ht);
int ht16lk24_keypad_init(struct ht16lk24_keypad *keypad, struct ht16lk24 *ht);
void ht16lk24_keypad_report(struct ht16lk24_keypad *keypad, const struct ht16lk24_matrix *seen);
bool ht16lk24_keypad_any_down(const struct ht16lk24_keypad *keypad);
void ht16lk24_keypad_release(struct ht16lk24_keypad *keypad);

int ht16lk24_keys_parse(struct ht16lk24 *ht);
int ht16lk24_keys_register(struct ht16lk24 *ht);
int ht16lk24_keys_configure(struct ht16lk24 *ht);
bool ht16lk24_keys_are_open(const struct ht16lk24 *ht);
void ht16lk24_keys_follow(struct ht16lk24 *ht, enum seglcd_phase phase);
void ht16lk24_keys_pause(struct ht16lk24 *ht);
void ht16lk24_keys_stop(struct ht16lk24 *ht);

#endif
