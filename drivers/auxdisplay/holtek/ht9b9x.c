// SPDX-License-Identifier: GPL-2.0-only
/*
 * The framing that the HT9B92 and HT9B95 share. Their opcodes differ.
 */

#include <linux/bits.h>
#include <linux/build_bug.h>
#include <linux/container_of.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/i2c.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/string.h>

#include "ht9b9x.h"

/* The top bit of a command: another command follows, not RAM data. */
#define HT9B9X_COMMAND		BIT(7)

#define HT9B9X_RESET_US		1000

/* A RAM write costs the I2C address and the RAM address. */
#define HT9B9X_OVERHEAD		2

/* The codes of both chips for these are the values of the core's enums. */
static_assert(SEGLCD_CURRENT_LOW2 == 0 && SEGLCD_CURRENT_HIGH == 3);
static_assert(SEGLCD_FILL_OFF == 1 && SEGLCD_FILL_ON == 2);
static_assert(SEGLCD_WAVEFORM_B == 1);

static struct ht9b9x *to_ht9b9x(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht9b9x, chip);
}

int ht9b9x_command(struct seglcd_chip *chip, u8 command)
{
	command |= HT9B9X_COMMAND;

	return seglcd_i2c_write(to_ht9b9x(chip)->client, &command, 1, NULL, 0);
}
EXPORT_SYMBOL_NS_GPL(ht9b9x_command, HT9B9X_NS);

/* The chip is deaf for a while, even if the adapter reports an error. */
int ht9b9x_reset(struct seglcd_chip *chip, u8 command)
{
	int err = ht9b9x_command(chip, command);

	fsleep(HT9B9X_RESET_US);

	return err;
}
EXPORT_SYMBOL_NS_GPL(ht9b9x_reset, HT9B9X_NS);

int ht9b9x_write(struct seglcd_chip *chip, u8 address, const u8 *data, size_t len)
{
	return seglcd_i2c_write(to_ht9b9x(chip)->client, &address, 1, data, len);
}
EXPORT_SYMBOL_NS_GPL(ht9b9x_write, HT9B9X_NS);

int ht9b9x_apply(struct seglcd_chip *chip, const struct seglcd_state *old,
		 const struct seglcd_state *new)
{
	u8 before[HT9B9X_NUM_SETTINGS], after[HT9B9X_NUM_SETTINGS];
	struct ht9b9x *ht = to_ht9b9x(chip);
	unsigned int i, count = 0;
	int err = 0;

	/* Most updates change only RAM. */
	if (old && !memcmp(old, new, sizeof(*new)))
		return 0;

	ht->encode(ht, old ?: new, before);
	ht->encode(ht, new, after);

	/* The command for all pixels is valid only while the display is on. */
	for (i = 0; i < HT9B9X_NUM_SETTINGS - !new->on; i++) {
		if (!old || before[i] != after[i])
			after[count++] = HT9B9X_COMMAND | after[i];
	}

	for (i = 0; i < count && !err; i += ht->max_commands)
		err = seglcd_i2c_write(ht->client, &after[i], min(count - i, ht->max_commands),
				       NULL, 0);

	return err;
}
EXPORT_SYMBOL_NS_GPL(ht9b9x_apply, HT9B9X_NS);

/* Fills in what the chips have in common; @most limits the commands in a transfer. */
int ht9b9x_init(struct ht9b9x *ht, struct i2c_client *client, const struct seglcd_ops *ops,
		int most)
{
	struct seglcd_chip *chip = &ht->chip;
	int max_write = seglcd_i2c_max_write(client, 2);

	if (max_write < 0)
		return max_write;

	ht->client = client;
	ht->max_commands = min(max_write, most);
	chip->ram.msb_first = true;
	chip->ram.overhead = HT9B9X_OVERHEAD;
	chip->ram.max_data = max_write - 1;
	chip->currents = GENMASK(SEGLCD_NUM_CURRENTS - 1, 0);
	chip->waveforms = GENMASK(SEGLCD_NUM_WAVEFORMS - 1, 0);
	chip->has_fill = true;
	chip->power_on_us = HT9B9X_RESET_US;

	return devm_seglcd_init(chip, &client->dev, ops);
}
EXPORT_SYMBOL_NS_GPL(ht9b9x_init, HT9B9X_NS);

MODULE_DESCRIPTION("Common code of the Holtek HT9B92 and HT9B95 drivers");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(SEGLCD_NS);
