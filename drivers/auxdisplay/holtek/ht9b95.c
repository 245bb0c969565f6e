// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT9B95A, B and G: segment LCD controllers on I2C, up to 39 x 8 or 43 x 4.
 */

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/string.h>

#include "ht9b9x.h"

#define HT9B95_VOLTAGE			0x40
#define HT9B95_CONTROL			0x60
#define   HT9B95_CONTROL_FRAME_RATE	GENMASK(3, 2)
#define   HT9B95_CONTROL_CURRENT	GENMASK(1, 0)
#define HT9B95_MODE			0x70
#define   HT9B95_MODE_WAVEFORM		BIT(2)
#define   HT9B95_MODE_RESET		BIT(1)
#define   HT9B95_MODE_ON		BIT(0)
#define HT9B95_ALL_PIXELS		0x78
#define HT9B95_DUTY			0x7c
#define   HT9B95_DUTY_QUARTER		BIT(0)

/* The two registers in which the settings read back. */
#define HT9B95_REG1_QUARTER		BIT(6)
#define HT9B95_REG1_VOLTAGE		GENMASK(4, 0)
#define HT9B95_REG2_FRAME_RATE		GENMASK(7, 6)
#define HT9B95_REG2_CURRENT		GENMASK(5, 4)
#define HT9B95_REG2_WAVEFORM		BIT(3)
#define HT9B95_REG2_ON			BIT(2)
#define HT9B95_REG2_ALL_PIXELS		GENMASK(1, 0)

#define HT9B95_POWER_OFF_US		10000
#define HT9B95_MAX_RAM			39
/* At 1/4 duty four COM pins become SEG pins. */
#define HT9B95_EXTRA_SEGS		4

/* V0 = VLCD * 30 / (30 + code) */
#define HT9B95_VOLTAGE_BASE		30
#define HT9B95_MAX_VOLTAGE_CODE		31
#define HT9B95_MIN_V0_UV		2500000
#define HT9B95_MIN_DROP_UV		600000

struct ht9b95_variant {
	/* At 1/8 duty. The registers follow that RAM, whatever the duty. */
	u8 segs;
	u8 num_duties;
};

struct ht9b95 {
	struct ht9b9x base;
	const struct ht9b95_variant *variant;
	bool quarter_duty;
	bool write_only;
	u8 voltage_codes[SEGLCD_MAX_CONTRASTS];
};

static const struct ht9b95_variant ht9b95a = { .segs = 35, .num_duties = 1 };
static const struct ht9b95_variant ht9b95b = { .segs = HT9B95_MAX_RAM, .num_duties = 2 };

static const u32 ht9b95_frame_rates[] = { 80, 71, 64, 50 };
static const u32 ht9b95_duties[] = { 8, 4 };
/* The duty fixes the bias. */
static const u32 ht9b95_biases[] = { 4, 3 };

static struct ht9b95 *to_ht9b95(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht9b95, base.chip);
}

static int ht9b95_read(struct ht9b95 *ht, u8 address, u8 *data, size_t len)
{
	if (ht->write_only)
		return -EOPNOTSUPP;

	return seglcd_i2c_read(ht->base.client, &address, 1, data, len);
}

static int ht9b95_reset(struct seglcd_chip *chip)
{
	return ht9b9x_reset(chip, HT9B95_MODE | HT9B95_MODE_WAVEFORM | HT9B95_MODE_RESET);
}

/* The datasheet gives two power-on biases, so send even the default duty. */
static int ht9b95_configure(struct seglcd_chip *chip)
{
	struct ht9b95 *ht = to_ht9b95(chip);

	if (ht->variant->num_duties == 1)
		return 0;

	return ht9b9x_command(chip, HT9B95_DUTY |
			      FIELD_PREP(HT9B95_DUTY_QUARTER, ht->quarter_duty));
}

/* An HT9B92 has the same address and other opcodes, but cannot be read. */
static int ht9b95_identify(struct seglcd_chip *chip)
{
	static const u8 pattern = 0x69;
	struct ht9b95 *ht = to_ht9b95(chip);
	u8 found = 0;
	int err;

	err = ht9b9x_write(chip, 0, &pattern, 1);
	if (err)
		return err;

	err = ht9b95_read(ht, 0, &found, 1);
	/* Some adapters say so only when asked, and log an error each time. */
	ht->write_only = err == -EOPNOTSUPP;
	if (ht->write_only || (!err && found == pattern))
		return 0;

	/* Adapters have three codes for a read that was not acknowledged. */
	return !err || err == -ENXIO || err == -EREMOTEIO || err == -EIO ? -ENODEV : err;
}

static void ht9b95_encode(struct ht9b9x *base, const struct seglcd_state *state, u8 *commands)
{
	commands[0] = HT9B95_VOLTAGE | to_ht9b95(&base->chip)->voltage_codes[state->contrast];
	commands[1] = HT9B95_CONTROL |
		      FIELD_PREP(HT9B95_CONTROL_FRAME_RATE, state->frame_rate) |
		      FIELD_PREP(HT9B95_CONTROL_CURRENT, state->drive_current);
	commands[2] = HT9B95_MODE | FIELD_PREP(HT9B95_MODE_WAVEFORM, state->waveform) |
		      FIELD_PREP(HT9B95_MODE_ON, state->on);
	commands[3] = HT9B95_ALL_PIXELS | state->fill;
}

static bool ht9b95_registers_match(const struct ht9b95 *ht, const struct seglcd_state *state,
				   u8 reg1, u8 reg2)
{
	if (ht->variant->num_duties > 1 &&
	    FIELD_GET(HT9B95_REG1_QUARTER, reg1) != ht->quarter_duty)
		return false;
	if (state->on && FIELD_GET(HT9B95_REG2_ALL_PIXELS, reg2) != state->fill)
		return false;

	return FIELD_GET(HT9B95_REG1_VOLTAGE, reg1) == ht->voltage_codes[state->contrast] &&
	       FIELD_GET(HT9B95_REG2_FRAME_RATE, reg2) == state->frame_rate &&
	       FIELD_GET(HT9B95_REG2_CURRENT, reg2) == state->drive_current &&
	       FIELD_GET(HT9B95_REG2_WAVEFORM, reg2) == state->waveform &&
	       FIELD_GET(HT9B95_REG2_ON, reg2) == state->on;
}

static int ht9b95_verify(struct seglcd_chip *chip, const struct seglcd_state *state)
{
	struct ht9b95 *ht = to_ht9b95(chip);
	u8 ram[HT9B95_MAX_RAM];
	u8 reg1, reg2;
	int err;

	/* Each register needs a read of its own. */
	err = ht9b95_read(ht, ht->variant->segs, &reg1, 1);
	if (err)
		return err;

	err = ht9b95_read(ht, ht->variant->segs + 1, &reg2, 1);
	if (err)
		return err;

	if (!ht9b95_registers_match(ht, state, reg1, reg2))
		return SEGLCD_STALE_SETTINGS | SEGLCD_STALE_RAM;

	err = ht9b95_read(ht, 0, ram, chip->ram.size);
	if (err)
		return err;

	return seglcd_ram_matches(chip, ram) ? 0 : SEGLCD_STALE_RAM;
}

static const struct seglcd_ops ht9b95_ops = {
	.reset = ht9b95_reset,
	.configure = ht9b95_configure,
	.identify = ht9b95_identify,
	.wrong_chip = "RAM does not read back, so this is no HT9B95; is it an HT9B92?",
	.write = ht9b9x_write,
	.apply = ht9b9x_apply,
	.verify = ht9b95_verify,
};

/* Code 0 is always allowed; any other needs V0 >= 2.5 V and VLCD - V0 > 0.6 V. */
static void ht9b95_list_contrasts(struct ht9b95 *ht)
{
	struct seglcd_chip *chip = &ht->base.chip;
	int code;

	for (code = HT9B95_MAX_VOLTAGE_CODE; code >= 0; code--) {
		u32 v0 = div_u64((u64)chip->vlcd_uv * HT9B95_VOLTAGE_BASE,
				 HT9B95_VOLTAGE_BASE + code);

		if (code && (v0 < HT9B95_MIN_V0_UV || chip->vlcd_uv - v0 <= HT9B95_MIN_DROP_UV))
			continue;

		ht->voltage_codes[chip->num_contrasts] = code;
		chip->contrast_uv[chip->num_contrasts++] = v0;
	}
}

static void ht9b95_describe(struct ht9b95 *ht)
{
	struct seglcd_chip *chip = &ht->base.chip;
	unsigned int segs = ht->variant->segs + (ht->quarter_duty ? HT9B95_EXTRA_SEGS : 0);
	unsigned int coms = ht9b95_duties[ht->quarter_duty];

	chip->geometry.num_segs = segs;
	chip->geometry.num_coms = coms;
	chip->ram.size = DIV_ROUND_UP(segs * coms, BITS_PER_BYTE);
	chip->ram.cell_bits = BITS_PER_BYTE;
	chip->ram.seg_bits = coms;
	chip->ram.last_start = chip->ram.size - 1;
	chip->frame_rates = ht9b95_frame_rates;
	chip->num_frame_rates = ARRAY_SIZE(ht9b95_frame_rates);
	chip->default_waveform = SEGLCD_WAVEFORM_B;
	chip->power_off_us = HT9B95_POWER_OFF_US;
	ht9b95_list_contrasts(ht);
}

static int ht9b95_probe(struct i2c_client *client)
{
	struct device *dev = &client->dev;
	struct ht9b95 *ht;
	int ret;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ht->variant = seglcd_i2c_match_data(client);
	if (!ht->variant)
		return -ENODEV;

	ret = seglcd_read_choice(dev, "holtek,duty", ht9b95_duties, ht->variant->num_duties, 0);
	if (ret < 0)
		return ret;
	ht->quarter_duty = ht9b95_duties[ret] == 4;

	ret = seglcd_read_choice(dev, "holtek,bias", &ht9b95_biases[ht->quarter_duty], 1, 0);
	if (ret < 0)
		return ret;

	ht->base.encode = ht9b95_encode;
	ret = ht9b9x_init(&ht->base, client, &ht9b95_ops, HT9B9X_NUM_SETTINGS);
	if (ret)
		return ret;

	ht9b95_describe(ht);

	return devm_seglcd_register(&ht->base.chip);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht9b95_pm_ops, seglcd_suspend, seglcd_resume);

/* The G is the B as a bare die. */
static const struct of_device_id ht9b95_of_ids[] = {
	{ .compatible = "holtek,ht9b95a", .data = &ht9b95a },
	{ .compatible = "holtek,ht9b95b", .data = &ht9b95b },
	{ .compatible = "holtek,ht9b95g", .data = &ht9b95b },
	{ }
};
MODULE_DEVICE_TABLE(of, ht9b95_of_ids);

static const struct i2c_device_id ht9b95_i2c_ids[] = {
	{ .name = "ht9b95a", .driver_data = (kernel_ulong_t)&ht9b95a },
	{ .name = "ht9b95b", .driver_data = (kernel_ulong_t)&ht9b95b },
	{ .name = "ht9b95g", .driver_data = (kernel_ulong_t)&ht9b95b },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ht9b95_i2c_ids);

static struct i2c_driver ht9b95_driver = {
	.driver = {
		.name = "ht9b95",
		.of_match_table = ht9b95_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht9b95_pm_ops),
	},
	.compat_i2c_probe = ht9b95_probe,
	.shutdown = seglcd_i2c_shutdown,
	.id_table = ht9b95_i2c_ids,
};
module_i2c_driver(ht9b95_driver);

MODULE_DESCRIPTION("Holtek HT9B95 segment LCD driver");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(HT9B9X_NS);
MODULE_IMPORT_NS(SEGLCD_NS);
