// SPDX-License-Identifier: GPL-2.0-only
/*
 * The sysfs folders lineN, which follow the kernel's line-display.
 */

#include <linux/device.h>
#include <linux/kstrtox.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "seglcd-display.h"

#define DEFAULT_SCROLL_MS	500

const char *const seglcd_align_names[2] = { "left", "right" };

static struct seglcd_row *to_row(struct device_attribute *attr)
{
	return container_of(attr, struct seglcd_row_attr, attr)->row;
}

/* Shows the line as it is now, for a full scroll step. */
static int show_line(struct seglcd *lcd, struct seglcd_row *row)
{
	row->scroll.armed = false;
	seglcd_line_draw(row->line, lcd->image);

	return seglcd_commit(lcd);
}

static ssize_t message_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd_row *row = to_row(attr);
	size_t len = 0;

	BUILD_BUG_ON(SEGLCD_MAX_MESSAGE + 1 >= PAGE_SIZE || SEGLCD_MAX_LINE_TEXT + 1 >= PAGE_SIZE);

	guard(mutex)(&to_seglcd(dev)->lock);

	if (row->line->typed) {
		len = seglcd_line_read(row->line, buf);
	} else if (row->text_len) {
		len = row->text_len;
		memcpy(buf, row->text, len);
	}

	return len + sysfs_emit_at(buf, len, "\n");
}

/* Needs the lock once the display is published. */
static int set_message(struct seglcd *lcd, struct seglcd_row *row, const char *buf, size_t count)
{
	size_t len = seglcd_text_trim(&buf, count);
	struct seglcd_line *line = row->line;
	u8 *symbols;
	char *text;

	if (len > SEGLCD_MAX_MESSAGE)
		return -EINVAL;

	/* A script that repeats its text must not send the scroll back, nor hold it up. */
	if (line->scrolling && len == row->text_len && !memcmp(buf, row->text, len)) {
		seglcd_line_touch_all(line);
		seglcd_line_draw(line, lcd->image);
		return 0;
	}

	text = kmalloc(2 * len + 1, GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	memcpy(text, buf, len);
	symbols = (u8 *)text + len;
	seglcd_line_set_message(line, symbols, seglcd_text_decode(buf, len, symbols));
	seglcd_line_draw(line, lcd->image);
	seglcd_term_forget(&lcd->term, line);

	kfree(row->text);
	row->text = text;
	row->text_len = len;
	row->scroll.armed = false;

	return 0;
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct seglcd *lcd = to_seglcd(dev);
	int err;

	guard(mutex)(&lcd->lock);

	err = set_message(lcd, to_row(attr), buf, count);
	if (err)
		return err;

	return seglcd_commit(lcd) ?: count;
}

static ssize_t scroll_step_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	guard(mutex)(&to_seglcd(dev)->lock);

	return sysfs_emit(buf, "%u\n", to_row(attr)->scroll_ms);
}

static ssize_t scroll_step_ms_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct seglcd_row *row = to_row(attr);
	struct seglcd *lcd = to_seglcd(dev);
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < SEGLCD_MIN_SCROLL_MS))
		return -EINVAL;

	guard(mutex)(&lcd->lock);

	/* As in line-display, a new rate begins with a step. */
	row->scroll_ms = ms;
	if (ms && row->line->scrolling)
		seglcd_line_scroll(row->line);

	return show_line(lcd, row) ?: count;
}

static ssize_t num_chars_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_row(attr)->line->num_digits);
}

static ssize_t label_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd_row *row = to_row(attr);

	return sysfs_emit(buf, "%s\n", row->label ?: row->name);
}

static ssize_t align_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	guard(mutex)(&to_seglcd(dev)->lock);

	return sysfs_emit(buf, "%s\n", seglcd_align_names[to_row(attr)->line->align_right]);
}

static ssize_t align_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	int right = sysfs_match_string(seglcd_align_names, buf);
	struct seglcd_line *line = to_row(attr)->line;
	struct seglcd *lcd = to_seglcd(dev);

	if (right < 0)
		return -EINVAL;

	guard(mutex)(&lcd->lock);

	line->align_right = right;
	if (!line->message_len || line->scrolling)
		return count;

	seglcd_line_set_message(line, line->message, line->message_len);

	return show_line(lcd, to_row(attr)) ?: count;
}

static size_t font_size(const struct seglcd_line *line)
{
	return line->num_elements == 7 ? sizeof(line->font.seg7) : sizeof(line->font.seg14);
}

static ssize_t font_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct seglcd_line *line = to_row(attr)->line;

	guard(mutex)(&to_seglcd(dev)->lock);

	memcpy(buf, &line->font, font_size(line));

	return font_size(line);
}

static ssize_t font_store(struct device *dev, struct device_attribute *attr, const char *buf,
			  size_t count)
{
	struct seglcd_row *row = to_row(attr);
	struct seglcd *lcd = to_seglcd(dev);

	if (count != font_size(row->line))
		return -EINVAL;

	guard(mutex)(&lcd->lock);

	memcpy(&row->line->font, buf, count);
	seglcd_line_font_changed(row->line);

	return show_line(lcd, row) ?: count;
}

static const struct device_attribute row_attrs[SEGLCD_ROW_ATTRS] = {
	__ATTR_RW(message),
	__ATTR_RW(scroll_step_ms),
	__ATTR_RO(num_chars),
	__ATTR_RO(label),
	__ATTR_RW(align),
	__ATTR(map_seg7, 0644, font_show, font_store),
};

static void init_row(struct seglcd_row *row, u8 number)
{
	unsigned int i;

	for (i = 0; i < SEGLCD_ROW_ATTRS; i++) {
		struct device_attribute *attr = &row->attrs[i].attr;

		*attr = row_attrs[i];
		sysfs_attr_init(&attr->attr);
		if (attr->show == font_show && row->line->num_elements != 7)
			attr->attr.name = MAP_TO_SEG14_SYSFS_FILE;

		row->attrs[i].row = row;
		row->attr_list[i] = &attr->attr;
	}

	snprintf(row->name, sizeof(row->name), "line%u", number);
	row->group.name = row->name;
	row->group.attrs = row->attr_list;
	row->scroll_ms = DEFAULT_SCROLL_MS;
}

static void free_messages(void *data)
{
	struct seglcd *lcd = data;
	unsigned int i;

	for (i = 0; i < lcd->term.num_lines; i++)
		kfree(lcd->rows[i].text);
}

/* The folders are groups of the class device, so they exist when udev sees it. */
int seglcd_rows_init(struct seglcd *lcd)
{
	unsigned int i;
	int err;

	err = devm_add_action_or_reset(lcd->chip->dev, free_messages, lcd);
	if (err)
		return err;

	for (i = 0; i < lcd->term.num_lines; i++) {
		struct seglcd_row *row = &lcd->rows[i];

		init_row(row, i);
		lcd->groups[1 + i] = &row->group;

		err = set_message(lcd, row, row->default_message, strlen(row->default_message));
		if (err)
			return err;
	}

	return 0;
}
