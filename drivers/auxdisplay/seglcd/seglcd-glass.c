// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the description of the glass from the firmware, and checking it.
 */

#include <linux/device.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "seglcd-device.h"

#define DEFAULT_SCROLL_MS	500

/* <255 255> is an element that a digit lacks. */
#define ABSENT	255

struct reader {
	struct seglcd_device *device;
	struct device *dev;
	/* The digit or icon that has each pixel; their parents keep them alive. */
	const struct fwnode_handle *owners[SEGLCD_MAX_PIXELS];
	u32 pairs[SEGLCD_MAX_PIXELS][2];
	/* The line being read. */
	struct seglcd_digit *digits;
	unsigned int num_elements;
};

typedef int (*read_child_fn)(struct reader *reader, struct fwnode_handle *node, unsigned int reg);

#define refuse(reader, node, format, ...) \
	dev_err_probe((reader)->dev, -EINVAL, "%pfw: " format "\n", node, ##__VA_ARGS__)

static unsigned int seglcd_count_children(const struct fwnode_handle *parent)
{
	struct fwnode_handle *child;
	unsigned int count = 0;

	fwnode_for_each_available_child_node(parent, child)
		count++;

	return count;
}

static int seglcd_read_reg(struct reader *reader, struct fwnode_handle *node, unsigned int count,
			   unsigned long *seen)
{
	u32 reg;

	if (fwnode_property_count_u32(node, "reg") != 1 ||
	    fwnode_property_read_u32(node, "reg", &reg))
		return refuse(reader, node, "reg must be one number");
	if (reg >= count)
		return refuse(reader, node, "reg %u leaves a gap; expected 0 to %u", reg,
			      count - 1);
	if (__test_and_set_bit(reg, seen))
		return refuse(reader, node, "reg %u is repeated", reg);

	return reg;
}

/* The @count children, at most SEGLCD_MAX_PIXELS, must be numbered from 0 without a gap. */
static int seglcd_read_children(struct reader *reader, const struct fwnode_handle *parent,
				unsigned int count, read_child_fn read_child)
{
	DECLARE_BITMAP(seen, SEGLCD_MAX_PIXELS) = {};
	struct fwnode_handle *child;
	int ret;

	fwnode_for_each_available_child_node(parent, child) {
		ret = seglcd_read_reg(reader, child, count, seen);
		if (ret >= 0)
			ret = read_child(reader, child, ret);
		if (ret) {
			fwnode_handle_put(child);
			return ret;
		}
	}

	return 0;
}

static int seglcd_refuse_pixel(struct reader *reader, const struct fwnode_handle *node,
			       const char *property, u32 seg, u32 com)
{
	struct seglcd_chip *chip = reader->device->lcd.chip;
	const struct seglcd_geometry *geometry = &chip->geometry;
	char use[32] = "";

	if (chip->ops->describe_pin && !seglcd_image_mask(geometry, seg))
		chip->ops->describe_pin(chip, seg, use, sizeof(use));

	if (use[0])
		return refuse(reader, node, "%s: pin SEG%u is in use as %s", property, seg, use);

	return refuse(reader, node, "%s: SEG%u COM%u is outside the chip's SEG%u-%u COM0-%u",
		      property, seg, com, geometry->first_seg, geometry->num_segs - 1,
		      geometry->num_coms - 1);
}

/* Returns the number of pairs, or 0 if the property is not a list of pairs. */
static unsigned int seglcd_count_pairs(const struct fwnode_handle *node, const char *property)
{
	int cells = fwnode_property_count_u32(node, property);

	return cells > 0 && cells % 2 == 0 ? cells / 2 : 0;
}

/* Only a digit may lack an element, or name a pixel twice. */
static int seglcd_claim_pixels(struct reader *reader, const struct fwnode_handle *node,
			       const char *property, u16 *pixels, unsigned int count, bool is_digit)
{
	const struct seglcd_geometry *geometry = &reader->device->lcd.chip->geometry;
	unsigned int i;

	if (fwnode_property_read_u32_array(node, property, (u32 *)reader->pairs, 2 * count))
		return refuse(reader, node, "%s is unreadable", property);

	for (i = 0; i < count; i++) {
		u32 seg = reader->pairs[i][0], com = reader->pairs[i][1];
		const struct fwnode_handle *owner;

		if (is_digit && seg == ABSENT && com == ABSENT) {
			pixels[i] = SEGLCD_NO_PIXEL;
			continue;
		}

		if (!seglcd_image_has(geometry, seg, com))
			return seglcd_refuse_pixel(reader, node, property, seg, com);

		pixels[i] = SEGLCD_PIXEL(seg, com);
		owner = reader->owners[pixels[i]];
		if (owner && !(is_digit && owner == node))
			return refuse(reader, node, "%s: SEG%u COM%u already belongs to %pfw",
				      property, seg, com, owner);

		reader->owners[pixels[i]] = node;
	}

	return 0;
}

static int seglcd_read_mark(struct reader *reader, const struct fwnode_handle *node,
			    const char *property, u16 *pixels, unsigned int most)
{
	unsigned int count = seglcd_count_pairs(node, property);

	memset16(pixels, SEGLCD_NO_PIXEL, most);

	if (!fwnode_property_present(node, property))
		return 0;
	if (!count || count > most)
		return refuse(reader, node, "%s must be %s", property,
			      most == 1 ? "one <SEG COM> pair" : "one or two <SEG COM> pairs");

	return seglcd_claim_pixels(reader, node, property, pixels, count, true);
}

static int seglcd_read_corners(struct reader *reader, const struct fwnode_handle *node,
			       struct seglcd_digit *digit)
{
	if (!fwnode_property_present(node, "corners"))
		return 0;
	if (reader->num_elements != 7)
		return refuse(reader, node, "corners needs a digit of 7 segments, not %u",
			      reader->num_elements);
	if (seglcd_count_pairs(node, "corners") != SEGLCD_NUM_CORNERS)
		return refuse(reader, node,
			      "corners must be six <SEG COM> pairs, <255 255> where absent");

	digit->has_corners = true;

	return seglcd_claim_pixels(reader, node, "corners", digit->corners, SEGLCD_NUM_CORNERS,
				   true);
}

static int seglcd_read_digit(struct reader *reader, struct fwnode_handle *node, unsigned int reg)
{
	struct seglcd_digit *digit = &reader->digits[reg];
	unsigned int count = seglcd_count_pairs(node, "segments");
	int err;

	if (count != 7 && count != 14 && count != 16)
		return refuse(reader, node, "segments must be 7, 14 or 16 <SEG COM> pairs");
	if (reader->num_elements && count != reader->num_elements)
		return refuse(reader, node, "segments has %u pairs; the line's others have %u",
			      count, reader->num_elements);
	reader->num_elements = count;

	err = seglcd_claim_pixels(reader, node, "segments", digit->elements, count, true);
	if (err)
		return err;

	err = seglcd_read_corners(reader, node, digit);
	if (err)
		return err;

	err = seglcd_read_mark(reader, node, "dot", &digit->dot, 1);
	if (err)
		return err;

	return seglcd_read_mark(reader, node, "colon", digit->colon, ARRAY_SIZE(digit->colon));
}

/* An absent property leaves @value as it is. */
static int seglcd_read_string(struct reader *reader, const struct fwnode_handle *node,
			      const char *property, const char **value)
{
	if (fwnode_property_present(node, property) &&
	    fwnode_property_read_string(node, property, value))
		return refuse(reader, node, "%s must be a string", property);

	return 0;
}

static int seglcd_read_line_text(struct reader *reader, const struct fwnode_handle *node,
				 unsigned int index)
{
	const char *align = seglcd_align_names[false];
	struct seglcd *lcd = &reader->device->lcd;
	const char *message = "";
	int ret;

	ret = seglcd_read_string(reader, node, "label", &lcd->messages[index].line_label);
	if (ret)
		return ret;

	ret = seglcd_read_string(reader, node, "align", &align);
	if (ret)
		return ret;

	ret = match_string(seglcd_align_names, ARRAY_SIZE(seglcd_align_names), align);
	if (ret < 0)
		return refuse(reader, node, "align must be left or right");
	lcd->term.lines[index].align_right = ret;

	ret = seglcd_read_string(reader, node, "default-message", &message);
	if (ret)
		return ret;

	if (strlen(message) > SEGLCD_MAX_MESSAGE)
		return refuse(reader, node, "default-message is longer than %u bytes",
			      SEGLCD_MAX_MESSAGE);

	lcd->messages[index].scroll_ms = DEFAULT_SCROLL_MS;

	return seglcd_display_set_message(lcd, index, message, strlen(message));
}

static int seglcd_read_line(struct reader *reader, struct fwnode_handle *node, unsigned int reg)
{
	struct seglcd_line *line = &reader->device->lcd.term.lines[reg];
	unsigned int count = seglcd_count_children(node);
	int err;

	/* An overlay's parameters for text make an empty line if no glass is chosen. */
	if (!count || count > SEGLCD_MAX_DIGITS)
		return refuse(reader, node, "%u digits; a line has 1 to %u%s", count,
			      SEGLCD_MAX_DIGITS, count ? "" : "; is a glass described?");

	reader->num_elements = 0;
	reader->digits = kcalloc(count, sizeof(*reader->digits), GFP_KERNEL);
	if (!reader->digits)
		return -ENOMEM;

	/* The line owns them from here on, even if they are refused. */
	line->digits = reader->digits;

	err = seglcd_read_children(reader, node, count, seglcd_read_digit);
	if (err)
		return err;

	seglcd_line_init(line, reader->digits, count, reader->num_elements);

	return seglcd_read_line_text(reader, node, reg);
}

static int seglcd_read_lines(struct reader *reader, const struct fwnode_handle *node)
{
	unsigned int count = seglcd_count_children(node);
	struct seglcd *lcd = &reader->device->lcd;

	if (count > SEGLCD_MAX_LINES)
		return refuse(reader, node, "%u lines; the most is %u", count, SEGLCD_MAX_LINES);

	lcd->term.lines = kcalloc(count, sizeof(*lcd->term.lines), GFP_KERNEL);
	lcd->messages = kcalloc(count, sizeof(*lcd->messages), GFP_KERNEL);
	if (!lcd->term.lines || !lcd->messages)
		return -ENOMEM;

	lcd->term.num_lines = count;

	return seglcd_read_children(reader, node, count, seglcd_read_line);
}

static int seglcd_read_icon(struct reader *reader, struct fwnode_handle *node, unsigned int reg)
{
	struct seglcd_icon *icon = &reader->device->icons[reg];
	unsigned int count = seglcd_count_pairs(node, "segments");

	if (!count || count > SEGLCD_MAX_PIXELS)
		return refuse(reader, node, "segments must be 1 to %u <SEG COM> pairs",
			      SEGLCD_MAX_PIXELS);

	icon->node = fwnode_handle_get(node);
	icon->pointer = fwnode_property_read_bool(node, "pointer");
	icon->num_pixels = count;
	icon->pixels = kcalloc(count, sizeof(*icon->pixels), GFP_KERNEL);
	if (!icon->pixels)
		return -ENOMEM;

	return seglcd_claim_pixels(reader, node, "segments", icon->pixels, count, false);
}

static int seglcd_read_icons(struct reader *reader, const struct fwnode_handle *node)
{
	struct seglcd_device *device = reader->device;
	unsigned int count = seglcd_count_children(node);

	if (count > SEGLCD_MAX_PIXELS)
		return refuse(reader, node, "%u icons; the most is %u", count, SEGLCD_MAX_PIXELS);

	device->icons = kcalloc(count, sizeof(*device->icons), GFP_KERNEL);
	if (!device->icons)
		return -ENOMEM;

	device->num_icons = count;

	return seglcd_read_children(reader, node, count, seglcd_read_icon);
}

static int seglcd_read_container(struct reader *reader, const char *name,
				 int (*read)(struct reader *reader,
					     const struct fwnode_handle *node))
{
	struct fwnode_handle *node = device_get_named_child_node(reader->dev, name);
	int err;

	if (!node)
		return 0;

	err = read(reader, node);
	fwnode_handle_put(node);

	return err;
}

/* Whatever the result, seglcd_glass_free() must follow. */
int seglcd_glass_read(struct seglcd_device *device)
{
	struct reader *reader;
	int err;

	reader = kvzalloc(sizeof(*reader), GFP_KERNEL);
	if (!reader)
		return -ENOMEM;

	reader->device = device;
	reader->dev = device->dev.parent;
	err = seglcd_read_container(reader, "lines", seglcd_read_lines);
	if (!err)
		err = seglcd_read_container(reader, "icons", seglcd_read_icons);
	kvfree(reader);

	return err;
}

void seglcd_glass_free(struct seglcd_device *device)
{
	struct seglcd *lcd = &device->lcd;
	unsigned int i;

	for (i = 0; i < device->num_icons; i++) {
		fwnode_handle_put(device->icons[i].node);
		kfree(device->icons[i].pixels);
	}

	for (i = 0; i < lcd->term.num_lines; i++) {
		kfree(lcd->term.lines[i].digits);
		kfree(lcd->messages[i].text);
	}

	kfree(device->icons);
	kfree(lcd->messages);
	kfree(lcd->term.lines);
}
