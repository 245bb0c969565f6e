// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the virtual board's agent needs from inside the kernel, in debugfs:
 *
 * stay_awake       the writer and the virtio console run on through suspend,
 *                  so that tests can look at the models while drivers sleep
 * hold_shutdown    makes a shutdown stop for good after the boards' devices
 * asleep           whether those devices are all suspended or shut down
 * wake             ends the sleep
 * wait_for_probes  returns when no probe is running or queued
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/sched.h>
#include <linux/suspend.h>

static bool asleep, hold_shutdown;

static int keep_transport_awake(struct device *dev, void *unused)
{
	int irq;

	if (!dev->driver || !of_device_is_compatible(dev->of_node, "virtio,mmio"))
		return 0;

	irq = platform_get_irq(to_platform_device(dev), 0);
	if (irq < 0)
		return irq;

	dev_pm_syscore_device(dev, true);
	/* As if virtio-mmio had asked for IRQF_NO_SUSPEND */
	irq_data_to_desc(irq_get_irq_data(irq))->no_suspend_depth++;
	return 0;
}

static int stay_awake_set(void *data, u64 value)
{
	current->flags |= PF_NOFREEZE;
	return bus_for_each_dev(&platform_bus_type, NULL, NULL, keep_transport_awake);
}
DEFINE_DEBUGFS_ATTRIBUTE(stay_awake_fops, NULL, stay_awake_set, "%llu\n");

static int wake_set(void *data, u64 value)
{
	pm_system_wakeup();
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(wake_fops, NULL, wake_set, "%llu\n");

static int wait_for_probes_set(void *data, u64 value)
{
	wait_for_device_probe();
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(wait_for_probes_fops, NULL, wait_for_probes_set, "%llu\n");

/* This device is older than any board's, so it suspends last and resumes first. */
static int vboard_suspend(struct device *dev)
{
	WRITE_ONCE(asleep, true);
	return 0;
}

static int vboard_resume(struct device *dev)
{
	WRITE_ONCE(asleep, false);
	return 0;
}

static void vboard_shutdown(struct platform_device *pdev)
{
	WRITE_ONCE(asleep, true);
	while (hold_shutdown)
		ssleep(1);
}

static const struct dev_pm_ops vboard_pm_ops = {
	.suspend_noirq = vboard_suspend,
	.resume_noirq = vboard_resume,
};

static struct platform_driver vboard_driver = {
	.driver = {
		.name = "vboard-sim",
		.pm = &vboard_pm_ops,
	},
	.shutdown = vboard_shutdown,
};

static int __init vboard_init(void)
{
	struct platform_device *pdev;
	struct dentry *dir;
	int ret;

	ret = platform_driver_register(&vboard_driver);
	if (ret)
		return ret;

	pdev = platform_device_register_simple("vboard-sim", PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(pdev)) {
		platform_driver_unregister(&vboard_driver);
		return PTR_ERR(pdev);
	}

	dir = debugfs_create_dir("vboard-sim", NULL);
	debugfs_create_file_unsafe("stay_awake", 0200, dir, NULL, &stay_awake_fops);
	debugfs_create_file_unsafe("wake", 0200, dir, NULL, &wake_fops);
	debugfs_create_file_unsafe("wait_for_probes", 0200, dir, NULL, &wait_for_probes_fops);
	debugfs_create_bool("hold_shutdown", 0600, dir, &hold_shutdown);
	debugfs_create_bool("asleep", 0400, dir, &asleep);
	return 0;
}
module_init(vboard_init);

MODULE_DESCRIPTION("Kernel side of the virtual board's agent");
MODULE_LICENSE("GPL");
