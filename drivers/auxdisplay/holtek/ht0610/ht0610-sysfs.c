// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the attributes of the platform device
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "ht0610.h"

struct ht0610_attribute {
	struct device_attribute attr;
	enum ht0610_setting id;
};

static enum ht0610_setting ht0610_attribute_id(const struct device_attribute *attr)
{
	return container_of(attr, struct ht0610_attribute, attr)->id;
}

static unsigned int ht0610_max_contrast(const struct ht0610 *lcd)
{
	return lcd->config.contrast_control ? HT0610_MAX_CONTRAST : 0;
}

static bool ht0610_valid_setting(const struct ht0610 *lcd, enum ht0610_setting setting,
				 unsigned int value)
{
	switch (setting) {
	case HT0610_CONTRAST:
		return value <= ht0610_max_contrast(lcd);
	case HT0610_SCROLL:
		return value < HT0610_MATRIX_ROWS;
	case HT0610_ICON_CONTRAST:
		return value <= HT0610_MAX_ICON_CONTRAST;
	case HT0610_REFRESH_MS:
		return ht0610_valid_refresh(value);
	default:
		return value <= 1;
	}
}

static ssize_t ht0610_setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ht0610 *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", ht0610_get_setting(lcd, ht0610_attribute_id(attr)));
}

static ssize_t ht0610_setting_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	enum ht0610_setting setting = ht0610_attribute_id(attr);
	struct ht0610 *lcd = dev_get_drvdata(dev);
	unsigned int value;
	int ret;

	if (kstrtouint(buf, 10, &value) || !ht0610_valid_setting(lcd, setting, value))
		return -EINVAL;

	ret = ht0610_set_setting(lcd, setting, value);
	if (ret)
		return ret;

	return count;
}

#define HT0610_ATTR(_name, _id)								\
	struct ht0610_attribute ht0610_attr_##_name = {					\
		__ATTR(_name, 0644, ht0610_setting_show, ht0610_setting_store), _id	\
	}

static HT0610_ATTR(contrast, HT0610_CONTRAST);
static HT0610_ATTR(scroll, HT0610_SCROLL);
static HT0610_ATTR(icon_only, HT0610_ICON_ONLY);
static HT0610_ATTR(icon_contrast, HT0610_ICON_CONTRAST);
static HT0610_ATTR(refresh_ms, HT0610_REFRESH_MS);
static HT0610_ATTR(invert, HT0610_INVERT);
static HT0610_ATTR(dither, HT0610_DITHER);

static ssize_t max_contrast_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", ht0610_max_contrast(dev_get_drvdata(dev)));
}
static DEVICE_ATTR_RO(max_contrast);

static struct attribute *ht0610_settings_attrs[] = {
	&ht0610_attr_contrast.attr.attr,
	&dev_attr_max_contrast.attr,
	&ht0610_attr_scroll.attr.attr,
	&ht0610_attr_icon_only.attr.attr,
	&ht0610_attr_icon_contrast.attr.attr,
	&ht0610_attr_refresh_ms.attr.attr,
	&ht0610_attr_invert.attr.attr,
	&ht0610_attr_dither.attr.attr,
	NULL
};

static umode_t ht0610_is_visible(struct kobject *kobj, struct attribute *attr, int index)
{
	struct ht0610 *lcd = dev_get_drvdata(kobj_to_dev(kobj));

	if (attr == &ht0610_attr_icon_only.attr.attr && lcd->config.duty <= HT0610_MATRIX_ROWS)
		return 0;

	return attr->mode;
}

const struct attribute_group ht0610_settings_group = {
	.attrs = ht0610_settings_attrs,
	.is_visible = ht0610_is_visible,
};

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ht0610 *lcd = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", lcd->config.label);
}
static DEVICE_ATTR_RO(label);

static struct attribute *ht0610_label_attrs[] = {
	&dev_attr_label.attr,
	NULL
};

const struct attribute_group ht0610_label_group = {
	.attrs = ht0610_label_attrs,
};
