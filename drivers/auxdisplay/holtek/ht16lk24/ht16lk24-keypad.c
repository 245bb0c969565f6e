// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading the shape and the keymap of the HT16LK24's keypad from the firmware.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/input.h>
#include <linux/input/matrix_keypad.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/stdarg.h>

#include "ht16lk24.h"

static __printf(2, 3) int refuse(struct device *dev, const char *format, ...)
{
	va_list args;
	struct va_format cause = { .fmt = format, .va = &args };
	int err;

	va_start(args, format);
	err = dev_err_probe(dev, -EINVAL, "%pfw: %pV\n", dev_fwnode(dev), &cause);
	va_end(args);

	return err;
}

static int ht16lk24_read_count(struct device *dev, const char *property, u32 most)
{
	u32 count;

	if (device_property_count_u32(dev, property) != 1 ||
	    device_property_read_u32(dev, property, &count))
		return refuse(dev, "a keypad needs %s, one number", property);
	if (count < 1 || count > most)
		return refuse(dev, "%s is %u; the chip has: 1 to %u", property, count, most);

	return count;
}

/* Sets the numbers of scan outputs and key inputs; without a keypad they stay 0. */
int ht16lk24_keymap_read_shape(struct ht16lk24 *ht)
{
	struct device *dev = ht->chip.dev;
	bool direct = device_property_read_bool(dev, "holtek,direct-keys");
	bool has_rows = device_property_present(dev, "keypad,num-rows");
	int rows = 1, columns;

	if (!direct && !has_rows && !device_property_present(dev, "keypad,num-columns") &&
	    !device_property_present(dev, "linux,keymap"))
		return 0;

	if (has_rows || !direct)
		rows = ht16lk24_read_count(dev, "keypad,num-rows", HT16LK24_MAX_ROWS);
	if (rows < 0)
		return rows;
	if (direct && rows != 1)
		return refuse(dev, "keypad,num-rows is %d; holtek,direct-keys are one row", rows);

	columns = ht16lk24_read_count(dev, "keypad,num-columns", HT16LK24_NUM_SHARED);
	if (columns < 0)
		return columns;

	ht->pins.outputs = direct ? 0 : rows;
	ht->pins.inputs = columns;

	return 0;
}

/* matrix_keypad_build_keymap() would set a bit beyond its bitmap for a wrong code. */
static int ht16lk24_check_entry(struct ht16lk24 *ht, u32 entry, struct ht16lk24_matrix *seen)
{
	unsigned int row = KEY_ROW(entry), column = KEY_COL(entry), code = KEY_VAL(entry);
	unsigned int rows = ht16lk24_pins_rows(&ht->pins);
	struct device *dev = ht->chip.dev;

	if (row >= rows || column >= ht->pins.inputs)
		return refuse(dev, "linux,keymap: row %u column %u is outside %u rows of %u", row,
			      column, rows, ht->pins.inputs);
	if (seen->rows[row] & BIT(column))
		return refuse(dev, "linux,keymap: row %u column %u is repeated", row, column);
	if (code > KEY_MAX)
		return refuse(dev, "linux,keymap: row %u column %u has code %u; the highest is %u",
			      row, column, code, KEY_MAX);

	seen->rows[row] |= BIT(column);

	return 0;
}

/* Gives @input its keys, with @keymap, of HT16LK24_MAX_KEYS entries, as its table. */
int ht16lk24_keymap_read(struct ht16lk24 *ht, struct input_dev *input, u16 *keymap)
{
	int rows = ht16lk24_pins_rows(&ht->pins), most = rows * ht->pins.inputs;
	u32 entries[HT16LK24_MAX_KEYS];
	struct matrix_keymap_data data = { .keymap = entries };
	struct device *dev = ht->chip.dev;
	struct ht16lk24_matrix seen = {};
	int i, count, err;

	count = device_property_count_u32(dev, "linux,keymap");
	if (count < 1 || count > most ||
	    device_property_read_u32_array(dev, "linux,keymap", entries, count))
		return refuse(dev, "this keypad needs a linux,keymap of 1 to %d entries", most);

	for (i = 0; i < count; i++) {
		err = ht16lk24_check_entry(ht, entries[i], &seen);
		if (err)
			return err;
	}

	data.keymap_size = count;

	return matrix_keypad_build_keymap(&data, NULL, rows, ht->pins.inputs, keymap, input);
}
