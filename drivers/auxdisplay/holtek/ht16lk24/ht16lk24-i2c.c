// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT16LK24 on I2C.
 */

#include <linux/i2c.h>
#include <linux/input.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>

#include "ht16lk24.h"

static int ht16lk24_i2c_write(void *client, const u8 *head, size_t head_len, const u8 *data,
			      size_t len)
{
	return seglcd_i2c_write(client, head, head_len, data, len);
}

static int ht16lk24_i2c_read(void *client, u8 opcode, u8 *data, size_t len)
{
	const u8 head[HT16LK24_HEAD] = { opcode, 0 };

	return seglcd_i2c_read(client, head, sizeof(head), data, len);
}

static int ht16lk24_i2c_probe(struct i2c_client *client)
{
	struct ht16lk24_bus bus = {
		.write = ht16lk24_i2c_write,
		.context = client,
		.irq = client->irq,
		.type = BUS_I2C,
		.overhead = 1 + HT16LK24_HEAD,
	};
	int max_write;

	max_write = seglcd_i2c_max_write(client, HT16LK24_MAX_COMMAND);
	if (max_write < 0)
		return max_write;

	bus.max_data = max_write - HT16LK24_HEAD;
	if (seglcd_i2c_max_read(client, HT16LK24_HEAD))
		bus.read = ht16lk24_i2c_read;

	return ht16lk24_probe(&client->dev, &bus);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht16lk24_i2c_pm_ops, seglcd_suspend, seglcd_resume);

static const struct of_device_id ht16lk24_i2c_of_ids[] = {
	{ .compatible = "holtek,ht16lk24" },
	{ }
};
MODULE_DEVICE_TABLE(of, ht16lk24_i2c_of_ids);

static const struct i2c_device_id ht16lk24_i2c_ids[] = {
	{ .name = "ht16lk24" },
	{ }
};
MODULE_DEVICE_TABLE(i2c, ht16lk24_i2c_ids);

static struct i2c_driver ht16lk24_i2c_driver = {
	.driver = {
		.name = "ht16lk24",
		.of_match_table = ht16lk24_i2c_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht16lk24_i2c_pm_ops),
	},
	.compat_i2c_probe = ht16lk24_i2c_probe,
	.shutdown = seglcd_i2c_shutdown,
	.id_table = ht16lk24_i2c_ids,
};
module_i2c_driver(ht16lk24_i2c_driver);

MODULE_DESCRIPTION("Holtek HT16LK24 on I2C");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(HT16LK24_NS);
MODULE_IMPORT_NS(SEGLCD_NS);
