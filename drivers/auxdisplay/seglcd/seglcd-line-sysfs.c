// SPDX-License-Identifier: GPL-2.0-only
/*
 * The sysfs folders lineN, which follow the kernel's line-display.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "seglcd-device.h"

#define MIN_SCROLL_MS	20
#define NUM_ATTRS	6

struct seglcd_line_attr {
	struct device_attribute attr;
	unsigned int index;
};

struct seglcd_line_folder {
	char name[sizeof("line255")];
	struct seglcd_line_attr attrs[NUM_ATTRS];
	struct attribute *attr_list[NUM_ATTRS + 1];
	struct attribute_group group;
};

static unsigned int seglcd_line_index(struct device_attribute *attr)
{
	return container_of(attr, struct seglcd_line_attr, attr)->index;
}

static struct seglcd_line *to_seglcd_line(struct device *dev, struct device_attribute *attr)
{
	return &to_seglcd(dev)->term.lines[seglcd_line_index(attr)];
}

static struct seglcd_message *to_seglcd_message(struct device *dev, struct device_attribute *attr)
{
	return &to_seglcd(dev)->messages[seglcd_line_index(attr)];
}

static ssize_t seglcd_finish_line(struct device *dev, struct device_attribute *attr, size_t count)
{
	seglcd_display_draw_line(to_seglcd(dev), seglcd_line_index(attr));

	return seglcd_finish_store(to_seglcd(dev), count);
}

static ssize_t message_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct seglcd_message *message = to_seglcd_message(dev, attr);
	const struct seglcd_line *line = to_seglcd_line(dev, attr);
	size_t len;

	BUILD_BUG_ON(SEGLCD_MAX_MESSAGE + 1 >= PAGE_SIZE || SEGLCD_MAX_LINE_TEXT + 1 >= PAGE_SIZE);

	guard(mutex)(&to_seglcd(dev)->lock);

	if (line->typed) {
		len = seglcd_line_read(line, buf);
	} else {
		len = message->len;
		memcpy(buf, message->text, len);
	}

	return len + sysfs_emit_at(buf, len, "\n");
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	int err;

	guard(mutex)(&lcd->lock);

	err = seglcd_display_set_message(lcd, seglcd_line_index(attr), buf, count);
	if (err)
		return err;

	return seglcd_finish_store(lcd, count);
}

static ssize_t scroll_step_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	guard(mutex)(&to_seglcd(dev)->lock);

	return sysfs_emit(buf, "%u\n", to_seglcd_message(dev, attr)->scroll_ms);
}

static ssize_t scroll_step_ms_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct seglcd_line *line = to_seglcd_line(dev, attr);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < MIN_SCROLL_MS))
		return -EINVAL;

	guard(mutex)(&to_seglcd(dev)->lock);

	/* As in line-display, a new rate begins with a step. */
	to_seglcd_message(dev, attr)->scroll_ms = ms;
	if (ms && line->scrolling)
		seglcd_line_scroll(line);

	return seglcd_finish_line(dev, attr, count);
}

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_seglcd_line(dev, attr)->num_digits);
}

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned int index = seglcd_line_index(attr);
	const char *label = to_seglcd(dev)->messages[index].line_label;

	return label ? sysfs_emit(buf, "%s\n", label) : sysfs_emit(buf, "line%u\n", index);
}

static ssize_t align_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	guard(mutex)(&to_seglcd(dev)->lock);

	return sysfs_emit(buf, "%s\n", seglcd_align_names[to_seglcd_line(dev, attr)->align_right]);
}

static ssize_t align_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	int right = sysfs_match_string(seglcd_align_names, buf);
	struct seglcd_line *line = to_seglcd_line(dev, attr);

	if (right < 0)
		return -EINVAL;

	guard(mutex)(&to_seglcd(dev)->lock);

	line->align_right = right;
	if (!line->message_len || line->scrolling)
		return count;

	seglcd_line_set_message(line, line->message, line->message_len);

	return seglcd_finish_line(dev, attr, count);
}

static size_t seglcd_font_size(const struct seglcd_line *line)
{
	return line->num_elements == 7 ? sizeof(line->font.seg7) : sizeof(line->font.seg14);
}

static ssize_t font_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct seglcd_line *line = to_seglcd_line(dev, attr);

	guard(mutex)(&to_seglcd(dev)->lock);

	memcpy(buf, &line->font, seglcd_font_size(line));

	return seglcd_font_size(line);
}

static ssize_t font_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct seglcd_line *line = to_seglcd_line(dev, attr);

	if (count != seglcd_font_size(line))
		return -EINVAL;

	guard(mutex)(&to_seglcd(dev)->lock);

	memcpy(&line->font, buf, count);
	seglcd_line_font_changed(line);

	return seglcd_finish_line(dev, attr, count);
}

static const struct device_attribute seglcd_line_attrs[NUM_ATTRS] = {
	__ATTR_RW(message),
	__ATTR_RW(scroll_step_ms),
	__ATTR_RO(num_chars),
	__ATTR_RO(label),
	__ATTR_RW(align),
	__ATTR(map_seg7, 0644, font_show, font_store),
};

static void seglcd_init_folder(struct seglcd_line_folder *folder, const struct seglcd_line *line,
			       u8 index)
{
	unsigned int i;

	for (i = 0; i < NUM_ATTRS; i++) {
		struct device_attribute *attr = &folder->attrs[i].attr;

		*attr = seglcd_line_attrs[i];
		sysfs_attr_init(&attr->attr);
		if (attr->show == font_show && line->num_elements != 7)
			attr->attr.name = MAP_TO_SEG14_SYSFS_FILE;

		folder->attrs[i].index = index;
		folder->attr_list[i] = &attr->attr;
	}

	snprintf(folder->name, sizeof(folder->name), "line%u", index);
	folder->group.name = folder->name;
	folder->group.attrs = folder->attr_list;
}

/* The folders are groups of the class device, so they exist when udev sees it. */
int seglcd_add_line_groups(struct seglcd_device *device)
{
	const struct seglcd_term *term = &device->lcd.term;
	struct seglcd_line_folder *folders;
	unsigned int i;

	folders = devm_kcalloc(device->dev.parent, term->num_lines, sizeof(*folders), GFP_KERNEL);
	if (!folders)
		return -ENOMEM;

	for (i = 0; i < term->num_lines; i++) {
		seglcd_init_folder(&folders[i], &term->lines[i], i);
		device->groups[1 + i] = &folders[i].group;
	}

	return 0;
}
