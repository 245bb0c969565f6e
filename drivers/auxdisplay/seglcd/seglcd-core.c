// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment display core: the class, and the life of a display.
 */

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>

#include "seglcd-display.h"

/* A bus that keeps failing and recovering is reported this often at most. */
#define LOG_INTERVAL	(60 * HZ)
#define LOG_BURST	5

/*
 * Unbound, so that a display that waits for its bus holds up no other.
 *
 * Not freezable: in Linux 6.12 an unbound queue stalls after the thaw if work on
 * it was cancelled while it was frozen, as suspend would. Each work checks the
 * display's phase instead.
 */
struct workqueue_struct *seglcd_wq;

static DEFINE_IDA(seglcd_ida);
static dev_t seglcd_devt;

static struct class seglcd_class = {
	.name = "seglcd",
};

static void seglcd_release(struct device *dev)
{
	struct seglcd *lcd = to_seglcd(dev);

	mutex_destroy(&lcd->lock);
	kfree(lcd);
}

static void seglcd_put(void *data)
{
	struct seglcd *lcd = data;

	put_device(&lcd->dev);
}

static int seglcd_get_supply(struct device *dev, const char *name, struct regulator **supply,
			     u32 *microvolts)
{
	struct regulator *regulator = devm_regulator_get_optional(dev, name);

	/* Most boards wire the chip straight to a rail that they do not describe. */
	if (!regulator || PTR_ERR(regulator) == -ENODEV)
		return 0;
	if (IS_ERR(regulator))
		return dev_err_probe(dev, PTR_ERR(regulator), "cannot get %s-supply\n", name);

	*supply = regulator;
	*microvolts = max(regulator_get_voltage(regulator), 0);

	return 0;
}

/**
 * devm_seglcd_init() - prepare a chip, and find its supplies
 * @chip: zeroed, in managed memory of @dev
 * @dev: the bus device
 * @ops: the chip's commands
 *
 * Return: 0, or a negative error code.
 */
int devm_seglcd_init(struct seglcd_chip *chip, struct device *dev, const struct seglcd_ops *ops)
{
	struct seglcd *lcd;
	int err;

	lcd = kzalloc(sizeof(*lcd), GFP_KERNEL);
	if (!lcd)
		return -ENOMEM;

	lcd->chip = chip;
	mutex_init(&lcd->lock);
	INIT_LIST_HEAD(&lcd->leds);
	INIT_DELAYED_WORK(&lcd->tick, seglcd_tick);
	ratelimit_state_init(&lcd->log_limit, LOG_INTERVAL, LOG_BURST);
	ratelimit_set_flags(&lcd->log_limit, RATELIMIT_MSG_ON_RELEASE);

	device_initialize(&lcd->dev);
	lcd->dev.class = &seglcd_class;
	lcd->dev.parent = dev;
	lcd->dev.release = seglcd_release;
	lcd->dev.groups = lcd->groups;
	lcd->groups[0] = &seglcd_group;

	err = devm_add_action_or_reset(dev, seglcd_put, lcd);
	if (err)
		return err;

	chip->dev = dev;
	chip->ops = ops;
	chip->lcd = lcd;
	chip->lock = &lcd->lock;
	dev_set_drvdata(dev, chip);

	return seglcd_get_supply(dev, "vdd", &lcd->vdd, &chip->vdd_uv) ?:
	       seglcd_get_supply(dev, "vlcd", &lcd->vlcd, &chip->vlcd_uv);
}
EXPORT_SYMBOL_NS_GPL(devm_seglcd_init, SEGLCD_NS);

static void seglcd_unbind(void *lcd)
{
	seglcd_stop(lcd);
}

static void seglcd_unpublish(void *data)
{
	struct seglcd *lcd = data;

	cdev_device_del(&lcd->cdev, &lcd->dev);
	ida_free(&seglcd_ida, lcd->id);
}

static int seglcd_publish(struct seglcd *lcd)
{
	struct device *dev = lcd->chip->dev;
	int err;

	lcd->id = ida_alloc_max(&seglcd_ida, SEGLCD_MAX_DISPLAYS - 1, GFP_KERNEL);
	if (lcd->id < 0)
		return dev_err_probe(dev, lcd->id, "cannot number the display; at most %d exist\n",
				     SEGLCD_MAX_DISPLAYS);

	lcd->dev.devt = MKDEV(MAJOR(seglcd_devt), lcd->id);
	cdev_init(&lcd->cdev, &seglcd_fops);
	lcd->cdev.owner = THIS_MODULE;

	err = dev_set_name(&lcd->dev, "seglcd%d", lcd->id) ?:
	      cdev_device_add(&lcd->cdev, &lcd->dev);
	if (err) {
		ida_free(&seglcd_ida, lcd->id);
		return dev_err_probe(dev, err, "cannot add the class device\n");
	}

	return devm_add_action_or_reset(dev, seglcd_unpublish, lcd);
}

/**
 * devm_seglcd_register() - read the glass, start the chip, and offer it to users
 * @chip: prepared by devm_seglcd_init() and described by the driver
 *
 * The chip is not touched until the firmware's description has passed its checks.
 *
 * Return: 0, or a negative error code.
 */
int devm_seglcd_register(struct seglcd_chip *chip)
{
	struct seglcd *lcd = chip->lcd;
	int err;

	err = seglcd_settings_read(lcd);
	if (err)
		return err;

	err = seglcd_glass_read(lcd);
	if (err)
		return err;

	err = seglcd_rows_init(lcd);
	if (err)
		return err;

	err = seglcd_backlight_get(lcd);
	if (err)
		return err;

	err = seglcd_start(lcd);
	if (err)
		return err;

	err = devm_add_action_or_reset(chip->dev, seglcd_unbind, lcd);
	if (err)
		return err;

	err = seglcd_icons_register(lcd);
	if (err)
		return err;

	if (chip->ops->attach) {
		err = chip->ops->attach(chip);
		if (err)
			return err;
	}

	return seglcd_publish(lcd);
}
EXPORT_SYMBOL_NS_GPL(devm_seglcd_register, SEGLCD_NS);

static int __init seglcd_init(void)
{
	int err;

	seglcd_wq = alloc_workqueue("seglcd", WQ_UNBOUND, 0);
	if (!seglcd_wq)
		return -ENOMEM;

	err = alloc_chrdev_region(&seglcd_devt, 0, SEGLCD_MAX_DISPLAYS, "seglcd");
	if (err)
		goto destroy_queue;

	err = class_register(&seglcd_class);
	if (err)
		goto free_region;

	return 0;

free_region:
	unregister_chrdev_region(seglcd_devt, SEGLCD_MAX_DISPLAYS);
destroy_queue:
	destroy_workqueue(seglcd_wq);
	return err;
}
subsys_initcall(seglcd_init);

static void __exit seglcd_exit(void)
{
	class_unregister(&seglcd_class);
	unregister_chrdev_region(seglcd_devt, SEGLCD_MAX_DISPLAYS);
	destroy_workqueue(seglcd_wq);
}
module_exit(seglcd_exit);

MODULE_DESCRIPTION("Segment LCD core");
MODULE_LICENSE("GPL");
