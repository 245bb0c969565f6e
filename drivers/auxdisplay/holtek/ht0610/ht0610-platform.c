// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610 dot-matrix LCD controller
 */

#include <linux/backlight.h>
#include <linux/build_bug.h>
#include <linux/clk.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/minmax.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/overflow.h>
#include <linux/platform_device.h>
#include <linux/pm.h>
#include <linux/regulator/consumer.h>
#include <linux/sizes.h>

#include "ht0610.h"

/* With 16 KiB of framebuffer, a chip stays well under 32 KiB. */
static_assert(sizeof(struct ht0610) + sizeof(struct ht0610_chip) <= SZ_8K);

/* NULL for a supply that the board does not describe, and so cannot switch */
static struct regulator *ht0610_get_supply(struct device *dev, const char *name)
{
	struct regulator *supply = devm_regulator_get_optional(dev, name);

	return supply == ERR_PTR(-ENODEV) ? NULL : supply;
}

static int ht0610_get_resources(struct ht0610 *lcd)
{
	struct device *dev = lcd->dev;

	lcd->vdd = ht0610_get_supply(dev, "vdd");
	if (IS_ERR(lcd->vdd))
		return dev_err_probe(dev, PTR_ERR(lcd->vdd), "cannot get vdd-supply\n");

	lcd->vlcd = ht0610_get_supply(dev, "vlcd");
	if (IS_ERR(lcd->vlcd))
		return dev_err_probe(dev, PTR_ERR(lcd->vlcd), "cannot get vlcd-supply\n");

	lcd->clk = devm_clk_get_optional(dev, NULL);
	if (IS_ERR(lcd->clk))
		return dev_err_probe(dev, PTR_ERR(lcd->clk), "cannot get clocks\n");

	lcd->backlight = devm_of_find_backlight(dev);
	if (IS_ERR(lcd->backlight))
		return dev_err_probe(dev, PTR_ERR(lcd->backlight), "cannot get backlight\n");

	return ht0610_bus_init(&lcd->bus, dev);
}

static void ht0610_remove_child(void *child)
{
	platform_device_unregister(child);
}

/* It waits for the module ht0610-drm. */
static int ht0610_add_child(struct ht0610 *lcd)
{
	struct ht0610_cover cover = {
		.lcd = lcd,
		.width = lcd->num_chips * HT0610_COLUMNS,
		.height = lcd->config.duty,
		.show = ht0610_show_cover,
		.hold = ht0610_hold_cover,
	};
	struct platform_device *child;

	child = platform_device_register_data(lcd->dev, HT0610_DRM_NAME, PLATFORM_DEVID_AUTO,
					      &cover, sizeof(cover));
	if (IS_ERR(child))
		return PTR_ERR(child);

	return devm_add_action_or_reset(lcd->dev, ht0610_remove_child, child);
}

static int ht0610_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct ht0610 *lcd;
	int num_chips, ret;

	/* A single chip needs no enable line, and ht0610_bus_init() refuses too many. */
	num_chips = gpiod_count(dev, "enable");
	num_chips = clamp(num_chips, 1, HT0610_MAX_CHIPS);

	lcd = devm_kzalloc(dev, struct_size(lcd, chips, num_chips), GFP_KERNEL);
	if (!lcd)
		return -ENOMEM;

	lcd->dev = dev;
	lcd->num_chips = num_chips;
	platform_set_drvdata(pdev, lcd);

	ret = ht0610_read_config(lcd);
	if (ret)
		return ret;

	ret = ht0610_get_resources(lcd);
	if (ret)
		return ret;

	ret = ht0610_core_init(lcd);
	if (ret)
		return ret;

	ret = ht0610_icons_register(lcd);
	if (ret)
		return ret;

	/* udev reads the label when the framebuffer appears, which is before dev_groups do. */
	ret = devm_device_add_group(dev, &ht0610_label_group);
	if (ret)
		return ret;

	if (IS_ENABLED(CONFIG_HT0610_FB)) {
		ret = ht0610_fb_register(lcd);
		if (ret)
			return ret;
	}

	if (!HT0610_HAS_DEV_FB)
		dev_notice(dev, "no /dev/fbN, since the kernel lacks CONFIG_%s; programs need ht0610-drm\n",
			   IS_ENABLED(CONFIG_HT0610_FB) ? "FB_DEVICE" : "FB or its helpers");

	return ht0610_add_child(lcd);
}

static void ht0610_shutdown(struct platform_device *pdev)
{
	ht0610_stop_for_shutdown(platform_get_drvdata(pdev));
}

static int ht0610_suspend(struct device *dev)
{
	ht0610_stop(dev_get_drvdata(dev));

	return 0;
}

static int ht0610_resume(struct device *dev)
{
	ht0610_start(dev_get_drvdata(dev));

	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht0610_pm_ops, ht0610_suspend, ht0610_resume);

static const struct attribute_group *ht0610_groups[] = {
	&ht0610_settings_group,
	NULL
};

static const struct of_device_id ht0610_of_match[] = {
	{ .compatible = "holtek,ht0610" },
	{ }
};
MODULE_DEVICE_TABLE(of, ht0610_of_match);

static struct platform_driver ht0610_driver = {
	.driver = {
		.name = "ht0610",
		.of_match_table = ht0610_of_match,
		.dev_groups = ht0610_groups,
		.pm = pm_sleep_ptr(&ht0610_pm_ops),
	},
	.probe = ht0610_probe,
	.shutdown = ht0610_shutdown,
};
module_platform_driver(ht0610_driver);

MODULE_DESCRIPTION("Holtek HT0610 LCD driver");
MODULE_LICENSE("GPL");
