// SPDX-License-Identifier: GPL-2.0-only
/*
 * The attributes of a display as a whole.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "seglcd-device.h"

typedef int (*parse_image_fn)(const struct seglcd_geometry *geometry, const char *text,
			      size_t len, u8 *image);

#define SEGLCD_SHOW(name, format, value)						\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)	\
{											\
	struct seglcd *lcd = to_seglcd(dev);						\
											\
	guard(mutex)(&lcd->lock);							\
	return sysfs_emit(buf, format "\n", value);					\
}

/* Without the lock, which a hung bus holds: udev reads these. */
#define SEGLCD_SHOW_CONSTANT(name, format, value)					\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)	\
{											\
	const struct seglcd *lcd = to_seglcd(dev);					\
											\
	return sysfs_emit(buf, format "\n", value);					\
}

SEGLCD_SHOW_CONSTANT(num_lines, "%u", lcd->term.num_lines)
SEGLCD_SHOW_CONSTANT(num_segs, "%u", lcd->chip->geometry.num_segs)
SEGLCD_SHOW_CONSTANT(num_coms, "%u", lcd->chip->geometry.num_coms)
SEGLCD_SHOW_CONSTANT(max_contrast, "%u", lcd->max_contrast)
SEGLCD_SHOW(blank, "%d", lcd->blank)
SEGLCD_SHOW(lamp_test, "%d", lcd->lamp_test)
SEGLCD_SHOW(blink_ms, "%u", seglcd_blink_ms[lcd->settings.blink])
SEGLCD_SHOW(contrast, "%u", lcd->settings.contrast)
SEGLCD_SHOW(frame_rate_hz, "%u", lcd->chip->frame_rates[lcd->settings.frame_rate])
SEGLCD_SHOW(drive_current, "%s", seglcd_current_names[lcd->settings.drive_current])
SEGLCD_SHOW(waveform, "%s", seglcd_waveform_names[lcd->settings.waveform])
SEGLCD_SHOW(refresh_ms, "%u", lcd->refresh_ms)

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_seglcd_device(dev)->label);
}

static ssize_t pixels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd *lcd = to_seglcd(dev);
	unsigned int seg, last = lcd->chip->geometry.num_segs - 1;
	int len = 0;

	guard(mutex)(&lcd->lock);

	for (seg = 0; seg <= last; seg++)
		len += sysfs_emit_at(buf, len, "%02x%c", lcd->image[seg], seg < last ? ' ' : '\n');

	return len;
}

static ssize_t seglcd_store_image(struct seglcd *lcd, parse_image_fn parse, const char *buf,
				  size_t count)
{
	int err;

	guard(mutex)(&lcd->lock);

	err = parse(&lcd->chip->geometry, buf, count, lcd->image);
	if (err)
		return err;

	return seglcd_finish_store(lcd, count);
}

static ssize_t pixels_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	return seglcd_store_image(to_seglcd(dev), seglcd_image_parse, buf, count);
}

static ssize_t pixel_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	return seglcd_store_image(to_seglcd(dev), seglcd_image_parse_pixel, buf, count);
}

static ssize_t seglcd_store_flag(struct seglcd *lcd, bool *flag, const char *buf, size_t count)
{
	unsigned int value;

	/* kstrtobool() looks at one character, and would take "10" or "1x". */
	if (kstrtouint(buf, 10, &value) || value > 1)
		return -EINVAL;

	guard(mutex)(&lcd->lock);
	*flag = value;

	return seglcd_finish_store(lcd, count);
}

static ssize_t blank_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);

	return seglcd_store_flag(lcd, &lcd->blank, buf, count);
}

static ssize_t lamp_test_store(struct device *dev, struct device_attribute *attr, const char *buf,
			       size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);

	return seglcd_store_flag(lcd, &lcd->lamp_test, buf, count);
}

static int seglcd_parse_choice(const char *buf, const u32 *values, unsigned int count)
{
	u32 value;

	return kstrtou32(buf, 10, &value) ? -EINVAL : seglcd_find_value(values, count, value);
}

static ssize_t seglcd_store_setting(struct seglcd *lcd, u8 *setting, int index, size_t count)
{
	if (index < 0)
		return -EINVAL;

	guard(mutex)(&lcd->lock);
	*setting = index;

	return seglcd_finish_store(lcd, count);
}

static ssize_t blink_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	int blink = seglcd_parse_choice(buf, seglcd_blink_ms, SEGLCD_NUM_BLINKS);
	struct seglcd *lcd = to_seglcd(dev);

	if (blink < 0)
		return -EINVAL;

	guard(mutex)(&lcd->lock);
	seglcd_display_set_blink(lcd, blink);

	return seglcd_finish_store(lcd, count);
}

static ssize_t contrast_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	unsigned int step;

	if (kstrtouint(buf, 10, &step) || step > lcd->max_contrast)
		return -EINVAL;

	return seglcd_store_setting(lcd, &lcd->settings.contrast, step, count);
}

static ssize_t frame_rate_hz_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	int index = seglcd_parse_choice(buf, lcd->chip->frame_rates, lcd->chip->num_frame_rates);

	return seglcd_store_setting(lcd, &lcd->settings.frame_rate, index, count);
}

static ssize_t drive_current_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	int index = seglcd_find_name(seglcd_current_names, lcd->chip->currents, buf);

	return seglcd_store_setting(lcd, &lcd->settings.drive_current, index, count);
}

static ssize_t waveform_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	int index = seglcd_find_name(seglcd_waveform_names, lcd->chip->waveforms, buf);

	return seglcd_store_setting(lcd, &lcd->settings.waveform, index, count);
}

static ssize_t refresh_ms_store(struct device *dev, struct device_attribute *attr, const char *buf,
				size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < REFRESH_MIN_MS))
		return -EINVAL;

	guard(mutex)(&lcd->lock);
	lcd->refresh_ms = ms;
	seglcd_display_schedule(lcd);

	return count;
}

static ssize_t seglcd_emit_newline(char *buf, int len)
{
	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t frame_rate_hz_available_show(struct device *dev, struct device_attribute *attr,
					    char *buf)
{
	const struct seglcd_chip *chip = to_seglcd(dev)->chip;

	return seglcd_emit_newline(buf, seglcd_list_values(buf, PAGE_SIZE, chip->frame_rates,
							   chip->num_frame_rates));
}

static ssize_t drive_current_available_show(struct device *dev, struct device_attribute *attr,
					    char *buf)
{
	return seglcd_emit_newline(buf, seglcd_list_names(buf, PAGE_SIZE, seglcd_current_names,
							  to_seglcd(dev)->chip->currents));
}

static ssize_t waveform_available_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return seglcd_emit_newline(buf, seglcd_list_names(buf, PAGE_SIZE, seglcd_waveform_names,
							  to_seglcd(dev)->chip->waveforms));
}

static DEVICE_ATTR_RO(label);
static DEVICE_ATTR_RO(num_lines);
static DEVICE_ATTR_RO(num_segs);
static DEVICE_ATTR_RO(num_coms);
static DEVICE_ATTR_RW(pixels);
static DEVICE_ATTR_WO(pixel);
static DEVICE_ATTR_RW(blank);
static DEVICE_ATTR_RW(lamp_test);
static DEVICE_ATTR_RW(blink_ms);
static DEVICE_ATTR_RW(contrast);
static DEVICE_ATTR_RO(max_contrast);
static DEVICE_ATTR_RW(frame_rate_hz);
static DEVICE_ATTR_RO(frame_rate_hz_available);
static DEVICE_ATTR_RW(drive_current);
static DEVICE_ATTR_RO(drive_current_available);
static DEVICE_ATTR_RW(waveform);
static DEVICE_ATTR_RO(waveform_available);
static DEVICE_ATTR_RW(refresh_ms);

static struct attribute *seglcd_attrs[] = {
	&dev_attr_label.attr,
	&dev_attr_num_lines.attr,
	&dev_attr_num_segs.attr,
	&dev_attr_num_coms.attr,
	&dev_attr_pixels.attr,
	&dev_attr_pixel.attr,
	&dev_attr_blank.attr,
	&dev_attr_lamp_test.attr,
	&dev_attr_blink_ms.attr,
	&dev_attr_contrast.attr,
	&dev_attr_max_contrast.attr,
	&dev_attr_frame_rate_hz.attr,
	&dev_attr_frame_rate_hz_available.attr,
	&dev_attr_drive_current.attr,
	&dev_attr_drive_current_available.attr,
	&dev_attr_waveform.attr,
	&dev_attr_waveform_available.attr,
	&dev_attr_refresh_ms.attr,
	NULL
};

static umode_t seglcd_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct seglcd_chip *chip = to_seglcd(kobj_to_dev(kobj))->chip;

	if (attr == &dev_attr_frame_rate_hz.attr || attr == &dev_attr_frame_rate_hz_available.attr)
		return chip->num_frame_rates ? attr->mode : 0;
	if (attr == &dev_attr_drive_current.attr || attr == &dev_attr_drive_current_available.attr)
		return chip->currents ? attr->mode : 0;
	if (attr == &dev_attr_waveform.attr || attr == &dev_attr_waveform_available.attr)
		return chip->waveforms ? attr->mode : 0;

	return attr->mode;
}

const struct attribute_group seglcd_group = {
	.attrs = seglcd_attrs,
	.is_visible = seglcd_attr_mode,
};
