// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT16C21, HT16C23 and HT16C24: segment LCD controllers on I2C, with 20,
 * 56 and 72 SEG pins.
 */

#include <linux/bitfield.h>
#include <linux/i2c.h>
#include <linux/math.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/property.h>

#include "../seglcd/seglcd.h"

#define HT16C2X_RAM			0x80
#define HT16C2X_DRIVE			0x82
#define   HT16C2X_DRIVE_EIGHTH_DUTY	BIT(1)
#define HT16C2X_SYSTEM			0x84
#define   HT16C2X_SYSTEM_ON		0x03
#define HT16C2X_FRAME_RATE		0x86
#define HT16C2X_BLINK			0x88
#define HT16C2X_VOLTAGE			0x8a
#define   HT16C2X_VOLTAGE_PIN_IS_SEG	BIT(5)
#define   HT16C2X_VOLTAGE_ADJUST	BIT(4)
/* How far the voltage is lowered. Any step but 0 also turns a follower on. */
#define   HT16C2X_VOLTAGE_STEP		GENMASK(3, 0)

#define HT16C2X_CONTRASTS		16
/* At 1/8 duty so many SEG pins become commons. */
#define HT16C2X_EXTRA_COMS		4
/* A RAM write costs the I2C address, the opcode and the RAM address. */
#define HT16C2X_OVERHEAD		3
#define HT16C2X_POWER_ON_US		1000
#define HT16C2X_POWER_OFF_US		10000

struct ht16c2x_variant {
	u8 segs;
	u8 num_biases;
};

/* @drive and @voltage are the values of those commands, the latter at full contrast. */
struct ht16c2x {
	struct seglcd_chip chip;
	struct i2c_client *client;
	const struct ht16c2x_variant *variant;
	u8 drive;
	u8 voltage;
	bool cannot_read;
};

static const u32 ht16c2x_frame_rates[] = { 80, 160 };
static const u32 ht16c2x_duties[] = { 4, 8 };
static const u32 ht16c2x_biases[] = { 3, 4, 5 };
static const u8 ht16c2x_bias_codes[] = { 0, BIT(0), BIT(2) };

/* What the pin VLCD is wired to. The first leaves it an input, which harms no board. */
static const char *const ht16c2x_wirings[] = { "supply", "resistor", "segment", "open" };
static const u8 ht16c2x_wiring_codes[] = {
	0, HT16C2X_VOLTAGE_STEP, HT16C2X_VOLTAGE_PIN_IS_SEG | HT16C2X_VOLTAGE_ADJUST,
	HT16C2X_VOLTAGE_ADJUST,
};

/* The chip's codes for blinking are the values of the core's enum. */
static_assert(SEGLCD_BLINK_500MS == 1 && SEGLCD_BLINK_2000MS == 3);

static struct ht16c2x *to_ht16c2x(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht16c2x, chip);
}

static int ht16c2x_set(struct seglcd_chip *chip, u8 command, u8 value)
{
	return seglcd_i2c_write(to_ht16c2x(chip)->client, &command, 1, &value, 1);
}

static int ht16c2x_write(struct seglcd_chip *chip, u8 address, const u8 *data, size_t len)
{
	const u8 head[] = { HT16C2X_RAM, address };

	return seglcd_i2c_write(to_ht16c2x(chip)->client, head, sizeof(head), data, len);
}

static int ht16c2x_read(struct seglcd_chip *chip, u8 *data, size_t len)
{
	static const u8 head[] = { HT16C2X_RAM, 0 };
	struct ht16c2x *ht = to_ht16c2x(chip);
	int err = -EOPNOTSUPP;

	/* Some adapters say so only when asked, and log an error each time. */
	if (!ht->cannot_read)
		err = seglcd_i2c_read_after_stop(ht->client, head, sizeof(head), data, len);
	ht->cannot_read = err == -EOPNOTSUPP;

	return err;
}

/* There is no reset command, but every setting is sent after this. */
static int ht16c2x_reset(struct seglcd_chip *chip)
{
	return ht16c2x_set(chip, HT16C2X_SYSTEM, 0);
}

static int ht16c2x_configure(struct seglcd_chip *chip)
{
	return ht16c2x_set(chip, HT16C2X_DRIVE, to_ht16c2x(chip)->drive);
}

static int ht16c2x_identify(struct seglcd_chip *chip)
{
	/* Two bytes, since an I/O expander would give one back. */
	static const u8 pattern[] = { 0xa5, 0x3c };
	u8 found[sizeof(pattern)];
	unsigned int i;
	int err = 0;

	for (i = 0; i < sizeof(pattern) && !err; i++)
		err = ht16c2x_write(chip, i, &pattern[i], 1);
	if (err)
		return err;

	err = ht16c2x_read(chip, found, sizeof(found));
	if (err == -EOPNOTSUPP)
		return 0;
	/* The HT9B92 and its twins share an address with the HT16C23, and refuse a read. */
	if (err)
		return err == -ENXIO || err == -EREMOTEIO || err == -EIO ? -ENODEV : err;

	return memcmp(found, pattern, sizeof(pattern)) ? -ENODEV : 0;
}

static int ht16c2x_apply(struct seglcd_chip *chip, const struct seglcd_state *old,
			 const struct seglcd_state *new)
{
	u8 step = chip->num_contrasts ? chip->num_contrasts - 1 - new->contrast : 0;
	bool switched = !old || old->on != new->on;
	int err = 0;

	if (!old || old->frame_rate != new->frame_rate)
		err = ht16c2x_set(chip, HT16C2X_FRAME_RATE, new->frame_rate);
	/* A chip that has browned out unseen would come on with VLCD as an output. */
	if (!err && (!old || old->contrast != new->contrast || (switched && new->on)))
		err = ht16c2x_set(chip, HT16C2X_VOLTAGE, to_ht16c2x(chip)->voltage | step);
	if (!err && (!old || old->blink != new->blink))
		err = ht16c2x_set(chip, HT16C2X_BLINK, new->blink);
	if (!err && switched)
		err = ht16c2x_set(chip, HT16C2X_SYSTEM, new->on ? HT16C2X_SYSTEM_ON : 0);

	return err;
}

/* Only RAM reads back. The settings can be repeated unseen. */
static int ht16c2x_verify(struct seglcd_chip *chip, const struct seglcd_state *state)
{
	u8 ram[SEGLCD_MAX_CELLS];
	int err;

	/* Byte by byte, reading would cost five times as much as writing. */
	if (!i2c_check_functionality(to_ht16c2x(chip)->client->adapter, I2C_FUNC_I2C))
		return -EOPNOTSUPP;

	err = ht16c2x_read(chip, ram, chip->ram.size);
	if (err)
		return err;

	return SEGLCD_STALE_SETTINGS | (seglcd_ram_matches(chip, ram) ? 0 : SEGLCD_STALE_RAM);
}

static void ht16c2x_describe_pin(struct seglcd_chip *chip, unsigned int seg, char *buf, size_t size)
{
	if (seg < chip->geometry.first_seg)
		snprintf(buf, size, "COM%u", HT16C2X_EXTRA_COMS + seg);
	else if (seg == to_ht16c2x(chip)->variant->segs - 1)
		snprintf(buf, size, "VLCD; see holtek,vlcd-pin");
}

static const struct seglcd_ops ht16c2x_ops = {
	.reset = ht16c2x_reset,
	.configure = ht16c2x_configure,
	.identify = ht16c2x_identify,
	.wrong_chip = "RAM does not read back: wrong wiring, or no HT16C2x",
	.write = ht16c2x_write,
	.apply = ht16c2x_apply,
	.verify = ht16c2x_verify,
	.describe_pin = ht16c2x_describe_pin,
};

/* The formula is within 0.0005 of each ratio in the datasheet's table. */
static void ht16c2x_list_contrasts(struct ht16c2x *ht, u32 bias)
{
	struct seglcd_chip *chip = &ht->chip;
	u32 supply_uv = chip->vlcd_uv;
	unsigned int step;

	if (!supply_uv && !device_property_present(chip->dev, "vlcd-supply"))
		supply_uv = chip->vdd_uv;

	chip->contrast_uv[0] = supply_uv;
	if (!(ht->voltage & HT16C2X_VOLTAGE_ADJUST))
		return;

	for (step = HT16C2X_CONTRASTS; step--;)
		chip->contrast_uv[chip->num_contrasts++] =
			mult_frac(supply_uv, 45 * bias, 45 * bias + 8 * step);
}

static int ht16c2x_describe(struct ht16c2x *ht)
{
	const struct ht16c2x_variant *variant = ht->variant;
	struct seglcd_chip *chip = &ht->chip;
	struct device *dev = chip->dev;
	int eighth, bias, wiring;
	u32 coms;

	if (!device_property_read_u32(dev, "holtek,duty", &coms) && coms == 16)
		return dev_err_probe(dev, -EINVAL,
				     "%pfw: holtek,duty is 16; the driver supports 4 or 8 commons\n",
				     dev_fwnode(dev));

	eighth = seglcd_read_choice(dev, "holtek,duty", ht16c2x_duties, ARRAY_SIZE(ht16c2x_duties),
				    0);
	if (eighth < 0)
		return eighth;

	/* The usual bias is 1/3 with 4 commons, and 1/4 with 8. */
	bias = seglcd_read_choice(dev, "holtek,bias", ht16c2x_biases, variant->num_biases, eighth);
	if (bias < 0)
		return bias;

	wiring = seglcd_read_name(dev, "holtek,vlcd-pin", ht16c2x_wirings,
				  BIT(ARRAY_SIZE(ht16c2x_wirings)) - 1, 0);
	if (wiring < 0)
		return wiring;

	ht->drive = FIELD_PREP(HT16C2X_DRIVE_EIGHTH_DUTY, eighth) | ht16c2x_bias_codes[bias];
	ht->voltage = ht16c2x_wiring_codes[wiring];

	chip->geometry.first_seg = eighth ? HT16C2X_EXTRA_COMS : 0;
	chip->geometry.num_segs = variant->segs - !(ht->voltage & HT16C2X_VOLTAGE_PIN_IS_SEG);
	chip->geometry.num_coms = ht16c2x_duties[eighth];
	chip->ram.cell_bits = BITS_PER_BYTE;
	chip->ram.seg_bits = ht16c2x_duties[eighth];
	chip->ram.size = eighth ? variant->segs - HT16C2X_EXTRA_COMS : variant->segs / 2;
	chip->ram.last_start = chip->ram.size - 1;
	chip->ram.overhead = HT16C2X_OVERHEAD;
	chip->frame_rates = ht16c2x_frame_rates;
	chip->num_frame_rates = ARRAY_SIZE(ht16c2x_frame_rates);
	chip->has_blink = true;
	chip->power_on_us = HT16C2X_POWER_ON_US;
	chip->power_off_us = HT16C2X_POWER_OFF_US;
	ht16c2x_list_contrasts(ht, ht16c2x_biases[bias]);

	return 0;
}

static int ht16c2x_probe(struct i2c_client *client)
{
	int max_write = seglcd_i2c_max_write(client, HT16C2X_OVERHEAD);
	struct ht16c2x *ht;
	int err;

	if (max_write < 0)
		return max_write;

	ht = devm_kzalloc(&client->dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ht->client = client;
	ht->chip.ram.max_data = max_write - (HT16C2X_OVERHEAD - 1);
	ht->variant = seglcd_i2c_match_data(client);
	if (!ht->variant)
		return -ENODEV;

	err = devm_seglcd_init(&ht->chip, &client->dev, &ht16c2x_ops);
	if (err)
		return err;

	err = ht16c2x_describe(ht);
	if (err)
		return err;

	return devm_seglcd_register(&ht->chip);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht16c2x_pm_ops, seglcd_suspend, seglcd_resume);

static const struct ht16c2x_variant ht16c21 = { .segs = 20, .num_biases = 2 };
static const struct ht16c2x_variant ht16c23 = { .segs = 56, .num_biases = 2 };
static const struct ht16c2x_variant ht16c24 = { .segs = 72, .num_biases = 3 };

static const struct of_device_id ht16c2x_of_ids[] = {
	{ .compatible = "holtek,ht16c21", .data = &ht16c21 },
	{ .compatible = "holtek,ht16c23", .data = &ht16c23 },
	{ .compatible = "holtek,ht16c24", .data = &ht16c24 },
	{ }
};
MODULE_DEVICE_TABLE(of, ht16c2x_of_ids);

static const struct i2c_device_id ht16c2x_i2c_ids[] = {
	{ .name = "ht16c21", .driver_data = (kernel_ulong_t)&ht16c21 },
	{ .name = "ht16c23", .driver_data = (kernel_ulong_t)&ht16c23 },
	{ .name = "ht16c24", .driver_data = (kernel_ulong_t)&ht16c24 },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ht16c2x_i2c_ids);

static struct i2c_driver ht16c2x_driver = {
	.driver = {
		.name = "ht16c2x",
		.of_match_table = ht16c2x_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht16c2x_pm_ops),
	},
	.compat_i2c_probe = ht16c2x_probe,
	.shutdown = seglcd_i2c_shutdown,
	.id_table = ht16c2x_i2c_ids,
};
module_i2c_driver(ht16c2x_driver);

MODULE_DESCRIPTION("Holtek HT16C21, HT16C23 and HT16C24 segment LCD driver");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(SEGLCD_NS);
