// SPDX-License-Identifier: GPL-2.0-only
/*
 * Buses with nothing behind them, so that no model's CPU time or memory is
 * taken for a driver's. They note only when they were called. For one CPU.
 */

#include <linux/debugfs.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/seq_file.h>
#include <linux/timekeeping.h>

#define NUM_LINES	16

static struct {
	u64 first_ns, last_ns, calls, bytes;
} activity;

static struct dentry *activity_file;

static void note_call(void)
{
	activity.last_ns = ktime_get_ns();
	if (!activity.calls++)
		activity.first_ns = activity.last_ns;
}

/* Each read starts the count afresh. */
static int activity_show(struct seq_file *s, void *unused)
{
	seq_printf(s, "%llu %llu %llu %llu\n", activity.first_ns, activity.last_ns,
		   activity.calls, activity.bytes);
	memset(&activity, 0, sizeof(activity));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(activity);

static int empty_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	if (count != 1 || msgs->flags & I2C_M_RD)
		return -EOPNOTSUPP;

	note_call();
	activity.bytes += 1 + msgs->len;
	return count;
}

static u32 empty_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_WRITE_BYTE | I2C_FUNC_SMBUS_WRITE_I2C_BLOCK;
}

static const struct i2c_algorithm empty_algorithm = {
	.xfer = empty_xfer,
	.functionality = empty_functionality,
};

static int add_adapter(struct device *dev)
{
	struct i2c_adapter *adapter = devm_kzalloc(dev, sizeof(*adapter), GFP_KERNEL);

	if (!adapter)
		return -ENOMEM;

	adapter->owner = THIS_MODULE;
	adapter->algo = &empty_algorithm;
	adapter->dev.parent = dev;
	device_set_node(&adapter->dev, dev_fwnode(dev));
	strscpy(adapter->name, KBUILD_MODNAME);
	return devm_i2c_add_adapter(dev, adapter);
}

static void empty_set(struct gpio_chip *gc, unsigned int line, int value)
{
	note_call();
}

static void empty_set_multiple(struct gpio_chip *gc, unsigned long *mask, unsigned long *values)
{
	note_call();
}

static int empty_output(struct gpio_chip *gc, unsigned int line, int value)
{
	note_call();
	return 0;
}

static int add_lines(struct device *dev)
{
	struct gpio_chip *gc = devm_kzalloc(dev, sizeof(*gc), GFP_KERNEL);

	if (!gc)
		return -ENOMEM;

	gc->label = dev_name(dev);
	gc->parent = dev;
	gc->owner = THIS_MODULE;
	gc->base = -1;
	gc->ngpio = NUM_LINES;
	gc->set = empty_set;
	if (!device_property_read_bool(dev, "sim,no-set-multiple"))
		gc->set_multiple = empty_set_multiple;
	gc->direction_output = empty_output;
	return devm_gpiochip_add_data(dev, gc, NULL);
}

static int empty_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	return device_property_present(dev, "gpio-controller") ? add_lines(dev) : add_adapter(dev);
}

static const struct of_device_id empty_ids[] = { { .compatible = "sim,empty-bus" }, { } };
MODULE_DEVICE_TABLE(of, empty_ids);

static struct platform_driver empty_driver = {
	.driver = { .name = "sim-empty-bus", .of_match_table = empty_ids },
	.probe = empty_probe,
};

static int __init bench_init(void)
{
	int err = platform_driver_register(&empty_driver);

	if (!err)
		activity_file = debugfs_create_file("bench-sim", 0400, NULL, NULL, &activity_fops);
	return err;
}
module_init(bench_init);

static void __exit bench_exit(void)
{
	debugfs_remove(activity_file);
	platform_driver_unregister(&empty_driver);
}
module_exit(bench_exit);

MODULE_DESCRIPTION("Empty buses for the benchmark");
MODULE_LICENSE("GPL");
