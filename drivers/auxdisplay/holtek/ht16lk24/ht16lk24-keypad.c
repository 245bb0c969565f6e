// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's keypad as an input device: its shape and keymap from the
 * firmware, and its events. Nothing here uses the bus.
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/input.h>
#include <linux/input/matrix_keypad.h>
#include <linux/printk.h>
#include <linux/property.h>
#include <linux/stdarg.h>
#include <linux/string.h>

#include "ht16lk24.h"

static __printf(2, 3) int ht16lk24_refuse(struct device *dev, const char *format, ...)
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
		return ht16lk24_refuse(dev, "a keypad needs %s, one number", property);
	if (count < 1 || count > most)
		return ht16lk24_refuse(dev, "%s is %u; the chip has: 1 to %u", property, count,
				       most);

	return count;
}

/* Sets the numbers of scan outputs and key inputs; without a keypad they stay 0. */
int ht16lk24_keypad_read_shape(struct ht16lk24 *ht)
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
		return ht16lk24_refuse(dev, "keypad,num-rows is %d; holtek,direct-keys are one row",
				       rows);

	columns = ht16lk24_read_count(dev, "keypad,num-columns", HT16LK24_NUM_SHARED);
	if (columns < 0)
		return columns;

	ht->pins.outputs = direct ? 0 : rows;
	ht->pins.inputs = columns;

	return 0;
}

/* matrix_keypad_build_keymap() would set a bit beyond its bitmap for a wrong code. */
static int ht16lk24_check_keymap_entry(struct ht16lk24 *ht, u32 entry, struct ht16lk24_matrix *seen)
{
	unsigned int row = KEY_ROW(entry), column = KEY_COL(entry), code = KEY_VAL(entry);
	unsigned int rows = ht16lk24_pins_rows(&ht->pins);
	struct device *dev = ht->chip.dev;

	if (row >= rows || column >= ht->pins.inputs)
		return ht16lk24_refuse(dev,
				       "linux,keymap: row %u column %u is outside %u rows of %u",
				       row, column, rows, ht->pins.inputs);
	if (seen->rows[row] & BIT(column))
		return ht16lk24_refuse(dev, "linux,keymap: row %u column %u is repeated", row,
				       column);
	if (code > KEY_MAX)
		return ht16lk24_refuse(dev,
				       "linux,keymap: row %u column %u has code %u; the highest is %u",
				       row, column, code, KEY_MAX);

	seen->rows[row] |= BIT(column);

	return 0;
}

static int ht16lk24_keypad_read_keymap(struct ht16lk24_keypad *keypad, struct ht16lk24 *ht)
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
		return ht16lk24_refuse(dev, "this keypad needs a linux,keymap of 1 to %d entries",
				       most);

	for (i = 0; i < count; i++) {
		err = ht16lk24_check_keymap_entry(ht, entries[i], &seen);
		if (err)
			return err;
	}

	data.keymap_size = count;

	return matrix_keypad_build_keymap(&data, NULL, rows, ht->pins.inputs, keypad->keymap,
					  keypad->input);
}

/* Creates the input device, for the caller to register. */
int ht16lk24_keypad_init(struct ht16lk24_keypad *keypad, struct ht16lk24 *ht)
{
	const struct ht16lk24_pins *pins = &ht->pins;
	struct device *dev = ht->chip.dev;
	struct input_dev *input;

	input = devm_input_allocate_device(dev);
	if (!input)
		return -ENOMEM;

	input->name = "HT16LK24 keypad";
	input->phys = dev_name(dev);
	if (device_property_read_string(dev, "label", &input->uniq))
		input->uniq = dev_name(dev);
	input->id.bustype = ht->bus.type;

	input_set_capability(input, EV_MSC, MSC_SCAN);
	input_set_events_per_packet(input, 2 * ht16lk24_pins_rows(pins) * pins->inputs);
	if (device_property_read_bool(dev, "autorepeat"))
		__set_bit(EV_REP, input->evbit);

	keypad->input = input;
	keypad->row_shift = get_count_order(pins->inputs);
	keypad->diodes = device_property_read_bool(dev, "holtek,key-diodes");

	return ht16lk24_keypad_read_keymap(keypad, ht);
}

static bool ht16lk24_keypad_code_is_down(const struct ht16lk24_keypad *keypad, u16 code)
{
	unsigned int i;

	for (i = 0; i < HT16LK24_MAX_KEYS; i++) {
		if (keypad->codes[i] == code)
			return true;
	}

	return false;
}

/* The keymap can change while a key is down, and two keys can share a code. */
static void ht16lk24_keypad_report_key(struct ht16lk24_keypad *keypad, unsigned int row,
				       unsigned int column, bool down)
{
	unsigned int scan_code = MATRIX_SCAN_CODE(row, column, keypad->row_shift);
	u16 code = down ? READ_ONCE(keypad->keymap[scan_code]) : keypad->codes[scan_code];

	keypad->codes[scan_code] = down ? code : KEY_RESERVED;
	input_event(keypad->input, EV_MSC, MSC_SCAN, scan_code);
	input_report_key(keypad->input, code, ht16lk24_keypad_code_is_down(keypad, code));
}

/* Reports what has changed in @seen, but for keys that may be ghosts. */
void ht16lk24_keypad_report(struct ht16lk24_keypad *keypad, const struct ht16lk24_matrix *seen)
{
	struct ht16lk24_matrix now = *seen;
	unsigned int row, column;

	if (!keypad->diodes)
		ht16lk24_matrix_drop_ghosts(&now, &keypad->down);

	if (!memcmp(&now, &keypad->down, sizeof(now)))
		return;

	for (row = 0; row < HT16LK24_MAX_ROWS; row++) {
		unsigned long changed = now.rows[row] ^ keypad->down.rows[row];

		for_each_set_bit(column, &changed, HT16LK24_NUM_SHARED)
			ht16lk24_keypad_report_key(keypad, row, column,
						   now.rows[row] & BIT(column));
	}

	keypad->down = now;
	input_sync(keypad->input);
}

bool ht16lk24_keypad_any_down(const struct ht16lk24_keypad *keypad)
{
	return memchr_inv(&keypad->down, 0, sizeof(keypad->down));
}

void ht16lk24_keypad_release(struct ht16lk24_keypad *keypad)
{
	static const struct ht16lk24_matrix none;

	if (ht16lk24_keypad_any_down(keypad))
		ht16lk24_keypad_report(keypad, &none);
}
