// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT1621 (32 x 4) and HT1622 (32 x 8): segment LCD controllers on three
 * GPIOs, write-only.
 */

#include <linux/bitfield.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/property.h>

#include "../seglcd/seglcd.h"
#include "../seglcd/seglcd-3wire.h"

/* A frame starts with three bits of mode. A command's last bit is ignored. */
#define HT162X_COMMAND(code)		(0x4 << 9 | (code) << 1)
#define HT162X_COMMAND_BITS		12
#define HT162X_WRITE(address)		(0x5 << 6 | (address))
#define HT162X_WRITE_BITS		9
#define HT162X_NIBBLE_BITS		4

#define HT162X_SYS_DIS			0x00
#define HT162X_SYS_EN			0x01
#define HT162X_LCD_OFF			0x02
#define HT162X_LCD_ON			0x03
#define HT162X_TIMER_DIS		0x04
#define HT162X_WDT_DIS			0x05
#define HT162X_TONE_OFF			0x08
#define HT162X_RC_CLOCK			0x18
#define HT1621_DRIVE			0x20
#define   HT1621_DRIVE_DUTY		GENMASK(3, 2)
#define   HT1621_DRIVE_BIAS		BIT(0)
#define HT162X_IRQ_DIS			0x80
#define HT162X_F128			0xa7
#define HT162X_NORMAL			0xe3

#define HT162X_SEGS			32
#define HT162X_POWER_ON_US		1000
#define HT162X_POWER_OFF_US		20000
/* At 3 V; a chip at 5 V could go twice as fast. */
#define HT162X_HALF_CLOCK_NS		3340

/* The tables are in the order of the chip's codes, and end with the default. */
struct ht162x_variant {
	u32 duties[3];
	u32 biases[2];
	u8 num_duties;
	u8 num_biases;
	unsigned int max_half_clock_ns;
};

/* @drive is the command for duty and bias, or 0. @running: the oscillator is known to run. */
struct ht162x {
	struct seglcd_chip chip;
	struct seglcd_3wire bus;
	u8 drive;
	bool running;
};

static struct ht162x *to_ht162x(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht162x, chip);
}

static int ht162x_command(struct ht162x *ht, u8 code)
{
	return seglcd_3wire_send(&ht->bus, HT162X_COMMAND(code), HT162X_COMMAND_BITS, NULL, 0);
}

static int ht162x_start(struct ht162x *ht)
{
	int err = ht->running ? 0 : ht162x_command(ht, HT162X_SYS_EN);

	ht->running = !err;

	return err;
}

static int ht162x_stop(struct ht162x *ht)
{
	int err;

	ht->running = false;
	err = ht162x_command(ht, HT162X_LCD_OFF);
	if (err)
		return err;

	return ht162x_command(ht, HT162X_SYS_DIS);
}

static void ht162x_power_off(struct seglcd_chip *chip)
{
	if (device_property_present(chip->dev, "vdd-supply"))
		seglcd_3wire_float(&to_ht162x(chip)->bus);
}

/* There is no reset command, and the power-on reset can fail, even into the test mode. */
static int ht162x_reset(struct seglcd_chip *chip)
{
	struct ht162x *ht = to_ht162x(chip);
	int err;

	err = seglcd_3wire_idle(&ht->bus);
	if (err)
		return err;

	err = ht162x_command(ht, HT162X_NORMAL);
	if (err)
		return err;

	return ht162x_stop(ht);
}

static int ht162x_configure(struct seglcd_chip *chip)
{
	static const u8 codes[] = {
		HT162X_NORMAL, HT162X_RC_CLOCK, HT162X_TONE_OFF, HT162X_IRQ_DIS,
		HT162X_TIMER_DIS, HT162X_WDT_DIS, HT162X_F128,
	};
	struct ht162x *ht = to_ht162x(chip);
	unsigned int i;
	int err;

	ht->running = false;
	/* An expander that has browned out with the chip needs its directions again. */
	err = seglcd_3wire_idle(&ht->bus);

	for (i = 0; i < ARRAY_SIZE(codes) && !err; i++)
		err = ht162x_command(ht, codes[i]);

	return !err && ht->drive ? ht162x_command(ht, ht->drive) : err;
}

static int ht162x_write(struct seglcd_chip *chip, u8 address, const u8 *data, size_t len)
{
	struct ht162x *ht = to_ht162x(chip);
	size_t done;
	int ret;

	/* The datasheets do not say that RAM can be written in standby. */
	ret = ht162x_start(ht);

	/* A frame may end early, but it carries one nibble at least. */
	for (done = 0; done < len && ret >= 0; done += 1 + ret) {
		unsigned int head = HT162X_WRITE(address + done) << HT162X_NIBBLE_BITS | data[done];

		ret = seglcd_3wire_send(&ht->bus, head, HT162X_WRITE_BITS + HT162X_NIBBLE_BITS,
					&data[done + 1], len - done - 1);
	}

	return min(ret, 0);
}

static int ht162x_apply(struct seglcd_chip *chip, const struct seglcd_state *old,
			const struct seglcd_state *new)
{
	struct ht162x *ht = to_ht162x(chip);
	int err;

	if (old && old->on == new->on)
		return 0;
	if (!new->on)
		return ht162x_stop(ht);

	err = ht162x_start(ht);
	if (err)
		return err;

	return ht162x_command(ht, HT162X_LCD_ON);
}

static const struct seglcd_ops ht162x_ops = {
	.power_off = ht162x_power_off,
	.reset = ht162x_reset,
	.configure = ht162x_configure,
	.too_slow = "wr-gpios and data-gpios cannot be held to 125 us an edge; use faster GPIOs",
	.write = ht162x_write,
	.apply = ht162x_apply,
};

static int ht162x_describe(struct ht162x *ht, const struct ht162x_variant *variant)
{
	struct seglcd_chip *chip = &ht->chip;
	int duty, bias;

	duty = seglcd_read_choice(chip->dev, "holtek,duty", variant->duties, variant->num_duties,
				  variant->num_duties - 1);
	if (duty < 0)
		return duty;

	bias = seglcd_read_choice(chip->dev, "holtek,bias", variant->biases, variant->num_biases,
				  variant->num_biases - 1);
	if (bias < 0)
		return bias;

	if (variant->num_duties > 1)
		ht->drive = HT1621_DRIVE | FIELD_PREP(HT1621_DRIVE_DUTY, duty) |
			    FIELD_PREP(HT1621_DRIVE_BIAS, bias);

	ht->bus.half_clock_ns = HT162X_HALF_CLOCK_NS;
	ht->bus.max_half_clock_ns = variant->max_half_clock_ns;
	chip->geometry.num_segs = HT162X_SEGS;
	chip->geometry.num_coms = variant->duties[duty];
	chip->ram.cell_bits = HT162X_NIBBLE_BITS;
	chip->ram.seg_bits = round_up(chip->geometry.num_coms, HT162X_NIBBLE_BITS);
	chip->ram.size = HT162X_SEGS * chip->ram.seg_bits / HT162X_NIBBLE_BITS;
	chip->ram.msb_first = true;
	chip->ram.last_start = chip->ram.size - 1;
	chip->ram.overhead = HT162X_WRITE_BITS;
	chip->ram.max_data = chip->ram.size;
	chip->ram.bitwise = true;
	/* VLCD is never above VDD. */
	chip->contrast_uv[0] = chip->vlcd_uv ?: chip->vdd_uv;
	chip->power_on_us = HT162X_POWER_ON_US;
	chip->power_off_us = HT162X_POWER_OFF_US;

	return 0;
}

static int ht162x_probe(struct platform_device *pdev)
{
	const struct platform_device_id *id = platform_get_device_id(pdev);
	struct device *dev = &pdev->dev;
	const struct ht162x_variant *variant;
	struct ht162x *ht;
	int err;

	variant = id ? (const void *)id->driver_data : device_get_match_data(dev);
	if (!variant)
		return -ENODEV;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	err = devm_seglcd_init(&ht->chip, dev, &ht162x_ops);
	if (err)
		return err;

	err = ht162x_describe(ht, variant);
	if (err)
		return err;

	err = devm_seglcd_3wire_init(&ht->bus, dev);
	if (err)
		return err;

	return devm_seglcd_register(&ht->chip);
}

static void ht162x_shutdown(struct platform_device *pdev)
{
	seglcd_shutdown(&pdev->dev);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht162x_pm_ops, seglcd_suspend, seglcd_resume);

static const struct ht162x_variant ht1621 = {
	.duties = { 2, 3, 4 }, .num_duties = 3,
	.biases = { 2, 3 }, .num_biases = 2,
};

static const struct ht162x_variant ht1622 = {
	.duties = { 8 }, .num_duties = 1,
	.biases = { 4 }, .num_biases = 1,
	.max_half_clock_ns = 125000,
};

static const struct of_device_id ht162x_of_ids[] = {
	{ .compatible = "holtek,ht1621", .data = &ht1621 },
	{ .compatible = "holtek,ht1622", .data = &ht1622 },
	{ }
};
MODULE_DEVICE_TABLE(of, ht162x_of_ids);

static const struct platform_device_id ht162x_ids[] = {
	{ .name = "ht1621", .driver_data = (kernel_ulong_t)&ht1621 },
	{ .name = "ht1622", .driver_data = (kernel_ulong_t)&ht1622 },
	{ }
};
MODULE_DEVICE_TABLE(platform, ht162x_ids);

static struct platform_driver ht162x_driver = {
	.driver = {
		.name = "ht162x",
		.of_match_table = ht162x_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht162x_pm_ops),
	},
	.probe = ht162x_probe,
	.shutdown = ht162x_shutdown,
	.id_table = ht162x_ids,
};
module_platform_driver(ht162x_driver);

MODULE_DESCRIPTION("Holtek HT1621 and HT1622 segment LCD driver");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(SEGLCD_NS);
