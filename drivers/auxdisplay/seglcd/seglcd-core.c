// SPDX-License-Identifier: GPL-2.0-only
/*
 * Segment display core: the class, and the life of a display.
 */

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "seglcd-backlight.h"
#include "seglcd-device.h"

/*
 * Unbound, so that a display that waits for its bus holds up no other.
 *
 * Not freezable: in Linux 6.12 an unbound queue stalls after the thaw if work on
 * it was cancelled while it was frozen, as suspend would. Each work checks the
 * display's phase instead.
 */
static struct workqueue_struct *seglcd_wq;

static DEFINE_IDA(seglcd_ida);
static dev_t seglcd_devt;

static struct class seglcd_class = {
	.name = "seglcd",
};

const struct attribute_group *seglcd_driver_groups[] = { NULL };
EXPORT_SYMBOL_NS_GPL(seglcd_driver_groups, SEGLCD_NS);

static void seglcd_release(struct device *dev)
{
	struct seglcd_device *device = to_seglcd_device(dev);

	mutex_destroy(&device->lcd.lock);
	kfree(device);
}

static void seglcd_put(void *data)
{
	struct seglcd_device *device = data;

	seglcd_glass_free(device);
	put_device(&device->dev);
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
	struct seglcd_device *device;
	int err;

	device = kzalloc(sizeof(*device), GFP_KERNEL);
	if (!device)
		return -ENOMEM;

	mutex_init(&device->lcd.lock);
	device->lcd.wq = seglcd_wq;
	INIT_LIST_HEAD(&device->leds);

	device_initialize(&device->dev);
	device->dev.class = &seglcd_class;
	device->dev.parent = dev;
	device->dev.release = seglcd_release;
	device->dev.groups = device->groups;
	device->groups[0] = &seglcd_group;
	/* It is the bus device that sleeps and wakes. */
	device_set_pm_not_required(&device->dev);

	err = devm_add_action_or_reset(dev, seglcd_put, device);
	if (err)
		return err;

	chip->dev = dev;
	chip->ops = ops;
	chip->lcd = &device->lcd;
	chip->lock = &device->lcd.lock;
	dev_set_drvdata(dev, chip);

	return devm_seglcd_display_init(&device->lcd, chip);
}
EXPORT_SYMBOL_NS_GPL(devm_seglcd_init, SEGLCD_NS);

static void seglcd_unbind(void *data)
{
	struct seglcd *lcd = data;

	scoped_guard(mutex, &lcd->lock)
		seglcd_display_stand_down(lcd, SEGLCD_STOPPED, false);

	seglcd_display_wait_idle(lcd);
}

static void seglcd_unpublish(void *data)
{
	struct seglcd_device *device = data;

	cdev_device_del(&device->cdev, &device->dev);
	ida_free(&seglcd_ida, MINOR(device->dev.devt));
}

static int seglcd_publish(struct seglcd_device *device)
{
	struct device *dev = device->dev.parent;
	int err, id;

	id = ida_alloc_max(&seglcd_ida, SEGLCD_MAX_DISPLAYS - 1, GFP_KERNEL);
	if (id < 0)
		return dev_err_probe(dev, id, "cannot number the display; at most %d exist\n",
				     SEGLCD_MAX_DISPLAYS);

	device->dev.devt = MKDEV(MAJOR(seglcd_devt), id);
	cdev_init(&device->cdev, &seglcd_fops);
	device->cdev.owner = THIS_MODULE;

	err = dev_set_name(&device->dev, "seglcd%d", id);
	if (err)
		goto free_id;

	err = cdev_device_add(&device->cdev, &device->dev);
	if (err)
		goto free_id;

	return devm_add_action_or_reset(dev, seglcd_unpublish, device);

free_id:
	ida_free(&seglcd_ida, id);
	return dev_err_probe(dev, err, "cannot add the class device\n");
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
	struct seglcd_device *device = seglcd_device_of(chip->lcd);
	struct fwnode_handle *backlight;
	int err;

	err = seglcd_settings_read(device);
	if (err)
		return err;

	err = seglcd_glass_read(device);
	if (err)
		return err;

	err = seglcd_add_line_groups(device);
	if (err)
		return err;

	backlight = devm_seglcd_backlight_get(chip->dev);
	if (IS_ERR(backlight))
		return PTR_ERR(backlight);
	chip->lcd->backlight = backlight;

	err = seglcd_display_start(chip->lcd);
	if (err)
		return err;

	err = devm_add_action_or_reset(chip->dev, seglcd_unbind, chip->lcd);
	if (err)
		return err;

	err = seglcd_icons_register(device);
	if (err)
		return err;

	if (chip->ops->attach) {
		err = chip->ops->attach(chip);
		if (err)
			return err;
	}

	return seglcd_publish(device);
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
