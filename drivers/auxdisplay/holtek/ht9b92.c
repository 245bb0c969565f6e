// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT9B92: 36 x 4 segment LCD controller on I2C, write-only.
 * The ROHM BU9796 has the same commands, and 20 x 4.
 */

#include <linux/bitfield.h>
#include <linux/clk.h>
#include <linux/i2c.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "ht9b9x.h"

#define HT9B92_CONTROL			0x20
#define   HT9B92_CONTROL_FRAME_RATE	GENMASK(4, 3)
#define   HT9B92_CONTROL_WAVEFORM	BIT(2)
#define   HT9B92_CONTROL_CURRENT	GENMASK(1, 0)
#define HT9B92_MODE			0x40
#define   HT9B92_MODE_ON		BIT(3)
#define   HT9B92_MODE_HALF_BIAS		BIT(2)
#define HT9B92_SYSTEM			0x68
#define   HT9B92_SYSTEM_RESET		BIT(1)
#define   HT9B92_SYSTEM_EXTERNAL_CLOCK	BIT(0)
#define HT9B92_BLINK			0x70
#define HT9B92_ALL_PIXELS		0x7c

#define HT9B92_COMS			4
/* Higher addresses are other commands; SEG32-35 are reached by running on. */
#define HT9B92_LAST_START		0x1f
/* The datasheet promises no more in one transfer. */
#define HT9B92_MAX_COMMANDS		3

/* The HT9B92 needs 10 ms, but ROHM's chips over 100, and some bind by its compatible. */
#define HT9B92_POWER_OFF_US		110000

#define HT9B92_MIN_DRIVE_UV		2400000
#define HT9B92_HIGH_CURRENT_UV		3000000

struct ht9b92 {
	struct ht9b9x base;
	struct clk *clock;
	bool half_bias;
};

static const unsigned int ht9b92_segs = 36, bu9796_segs = 20;
static const u32 ht9b92_frame_rates[] = { 80, 71, 64, 53 };
static const u32 ht9b92_biases[] = { 3, 2 };
static const u32 ht9b92_duties[] = { HT9B92_COMS };

static const u8 ht9b92_blink_codes[] = {
	[SEGLCD_BLINK_OFF] = 0,
	[SEGLCD_BLINK_2000MS] = 1,
	[SEGLCD_BLINK_1000MS] = 2,
	[SEGLCD_BLINK_500MS] = 3,
};

static struct ht9b92 *to_ht9b92(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht9b92, base.chip);
}

static int ht9b92_power_on(struct seglcd_chip *chip)
{
	return clk_prepare_enable(to_ht9b92(chip)->clock);
}

static void ht9b92_power_off(struct seglcd_chip *chip)
{
	clk_disable_unprepare(to_ht9b92(chip)->clock);
}

static int ht9b92_reset(struct seglcd_chip *chip)
{
	/* The BU9796 may miss a transfer that no STOP has preceded. */
	ht9b9x_reset(chip, HT9B92_SYSTEM | HT9B92_SYSTEM_RESET);

	return ht9b9x_reset(chip, HT9B92_SYSTEM | HT9B92_SYSTEM_RESET);
}

/* A reset selects the internal clock, so the choice needs a command of its own. */
static int ht9b92_configure(struct seglcd_chip *chip)
{
	bool external = to_ht9b92(chip)->clock;

	return ht9b9x_command(chip, HT9B92_SYSTEM |
			      FIELD_PREP(HT9B92_SYSTEM_EXTERNAL_CLOCK, external));
}

static void ht9b92_encode(struct ht9b9x *base, const struct seglcd_state *state, u8 *commands)
{
	commands[0] = HT9B92_CONTROL |
		      FIELD_PREP(HT9B92_CONTROL_FRAME_RATE, state->frame_rate) |
		      FIELD_PREP(HT9B92_CONTROL_WAVEFORM, state->waveform) |
		      FIELD_PREP(HT9B92_CONTROL_CURRENT, state->drive_current);
	commands[1] = HT9B92_BLINK | ht9b92_blink_codes[state->blink];
	commands[2] = HT9B92_MODE | FIELD_PREP(HT9B92_MODE_ON, state->on) |
		      FIELD_PREP(HT9B92_MODE_HALF_BIAS, to_ht9b92(&base->chip)->half_bias);
	commands[3] = HT9B92_ALL_PIXELS | state->fill;
}

static const struct seglcd_ops ht9b92_ops = {
	.power_on = ht9b92_power_on,
	.power_off = ht9b92_power_off,
	.reset = ht9b92_reset,
	.configure = ht9b92_configure,
	.write = ht9b9x_write,
	.apply = ht9b9x_apply,
};

/* VLCD is the low rail here: the glass sees VDD - VLCD. */
static void ht9b92_check_supplies(struct seglcd_chip *chip)
{
	if (!chip->vdd_uv)
		return;

	if (chip->vdd_uv > chip->vlcd_uv)
		chip->contrast_uv[0] = chip->vdd_uv - chip->vlcd_uv;

	if (chip->vdd_uv < chip->vlcd_uv + HT9B92_HIGH_CURRENT_UV)
		chip->currents &= ~BIT(SEGLCD_CURRENT_HIGH);

	if (chip->vdd_uv < chip->vlcd_uv + HT9B92_MIN_DRIVE_UV)
		dev_warn(chip->dev, "vlcd-supply is the low rail, and must be 2.4 V below VDD\n");
}

static void ht9b92_describe(struct seglcd_chip *chip, unsigned int segs)
{
	unsigned int reach = HT9B92_LAST_START + 2 * chip->ram.max_data;

	if (reach < segs)
		dev_warn(chip->dev, "the adapter's short writes cannot reach SEG%u and up\n",
			 reach);

	chip->geometry.num_segs = min(reach, segs);
	chip->geometry.num_coms = HT9B92_COMS;
	chip->ram.size = segs;
	chip->ram.cell_bits = 4;
	chip->ram.seg_bits = 4;
	chip->ram.last_start = min_t(unsigned int, HT9B92_LAST_START, segs - 1);
	chip->frame_rates = ht9b92_frame_rates;
	chip->num_frame_rates = ARRAY_SIZE(ht9b92_frame_rates);
	chip->default_waveform = SEGLCD_WAVEFORM_A;
	chip->has_blink = true;
	chip->power_off_us = HT9B92_POWER_OFF_US;
}

static int ht9b92_probe(struct i2c_client *client)
{
	const unsigned int *segs = seglcd_i2c_match_data(client);
	struct device *dev = &client->dev;
	struct ht9b92 *ht;
	int ret;

	if (!segs)
		return -ENODEV;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ret = seglcd_read_choice(dev, "holtek,duty", ht9b92_duties, ARRAY_SIZE(ht9b92_duties), 0);
	if (ret < 0)
		return ret;

	ret = seglcd_read_choice(dev, "holtek,bias", ht9b92_biases, ARRAY_SIZE(ht9b92_biases), 0);
	if (ret < 0)
		return ret;
	ht->half_bias = ht9b92_biases[ret] == 2;

	ht->clock = devm_clk_get_optional(dev, NULL);
	if (IS_ERR(ht->clock))
		return dev_err_probe(dev, PTR_ERR(ht->clock), "cannot get the clock\n");

	ht->base.encode = ht9b92_encode;
	ret = ht9b9x_init(&ht->base, client, &ht9b92_ops, HT9B92_MAX_COMMANDS);
	if (ret)
		return ret;

	ht9b92_describe(&ht->base.chip, *segs);
	ht9b92_check_supplies(&ht->base.chip);

	return devm_seglcd_register(&ht->base.chip);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht9b92_pm_ops, seglcd_suspend, seglcd_resume);

static const struct of_device_id ht9b92_of_ids[] = {
	{ .compatible = "holtek,ht9b92", .data = &ht9b92_segs },
	{ .compatible = "rohm,bu9796", .data = &bu9796_segs },
	{ }
};
MODULE_DEVICE_TABLE(of, ht9b92_of_ids);

static const struct i2c_device_id ht9b92_i2c_ids[] = {
	{ .name = "ht9b92", .driver_data = (kernel_ulong_t)&ht9b92_segs },
	{ .name = "bu9796", .driver_data = (kernel_ulong_t)&bu9796_segs },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ht9b92_i2c_ids);

static struct i2c_driver ht9b92_driver = {
	.driver = {
		.name = "ht9b92",
		.of_match_table = ht9b92_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht9b92_pm_ops),
	},
	.compat_i2c_probe = ht9b92_probe,
	.shutdown = seglcd_i2c_shutdown,
	.id_table = ht9b92_i2c_ids,
};
module_i2c_driver(ht9b92_driver);

MODULE_DESCRIPTION("Holtek HT9B92 segment LCD driver");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(HT9B9X_NS);
MODULE_IMPORT_NS(SEGLCD_NS);
