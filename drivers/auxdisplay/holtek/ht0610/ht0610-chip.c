// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the commands, and the order in which they bring the chips to
 * the wanted state. Callers hold the lock.
 */

#include <linux/bitops.h>
#include <linux/string.h>

#include "ht0610.h"

/* The low bits of each command carry its value. */
#define HT0610_CMD_PAGE			0x00
#define HT0610_CMD_ICON_CONTRAST	0x0c
#define HT0610_CMD_CONTRAST		0x10
#define HT0610_CMD_DOUBLER		0x20
#define HT0610_CMD_COLUMN_FLIP		0x22
#define HT0610_CMD_ROW_FLIP		0x24
#define HT0610_CMD_DISPLAY		0x28
#define HT0610_CMD_PUMP			0x2a
#define HT0610_CMD_REGULATOR		0x2c
#define HT0610_CMD_DIVIDER		0x2e
#define HT0610_CMD_CONTRAST_CONTROL	0x30
#define HT0610_CMD_FAST_CLOCK		0x32
#define HT0610_CMD_BIAS_5		0x38
#define HT0610_CMD_NO_TEST_1		0x3a
#define HT0610_CMD_ICON_LINE		0x3c
#define HT0610_CMD_ICON_ONLY		0x3e
#define HT0610_CMD_SCROLL		0x40
#define HT0610_CMD_ICON(n)		(0x60 | (n) << 1)
#define HT0610_CMD_DUTY_16		0x68
#define HT0610_CMD_IDD_REDUCTION	0x6a
#define HT0610_CMD_TEMPERATURE		0x6c
#define HT0610_CMD_NO_TEST_2		0x76
#define HT0610_CMD_EXTERNAL_CLOCK	0x7a
#define HT0610_CMD_OSCILLATOR		0x7e
#define HT0610_CMD_COLUMN		0x80

static void ht0610_command(struct ht0610 *lcd, u8 chips, u8 command)
{
	ht0610_bus_write(&lcd->bus, chips, false, &command, 1);
}

/* All chips share their settings, and take them in one cycle. */
static void ht0610_put(struct ht0610 *lcd, enum ht0610_register reg, u8 command)
{
	if (lcd->sent[reg] == command)
		return;

	ht0610_command(lcd, BIT(lcd->num_chips) - 1, command);
	lcd->sent[reg] = command;
}

static void ht0610_start_clock(struct ht0610 *lcd)
{
	bool external = lcd->clk;

	ht0610_put(lcd, HT0610_REG_CLOCK_RATE, HT0610_CMD_FAST_CLOCK | lcd->config.fast_clock);
	ht0610_put(lcd, HT0610_REG_CLOCK_SOURCE, HT0610_CMD_EXTERNAL_CLOCK | external);
	ht0610_put(lcd, HT0610_REG_OSCILLATOR, HT0610_CMD_OSCILLATOR | 1);
}

static void ht0610_put_icons(struct ht0610 *lcd, unsigned long icons)
{
	unsigned long changed = icons ^ lcd->icons_sent;
	unsigned int i;

	for_each_set_bit(i, &changed, lcd->num_chips * HT0610_ICONS)
		ht0610_command(lcd, BIT(i / HT0610_ICONS),
			       HT0610_CMD_ICON(i % HT0610_ICONS) | ((icons >> i) & 1));

	lcd->icons_sent = icons;
}

static void ht0610_put_multiplex(struct ht0610 *lcd)
{
	const struct ht0610_config *config = &lcd->config;
	bool icon_only = lcd->settings[HT0610_ICON_ONLY];

	/* The duty command also picks a pump factor, so the wanted one follows at once. */
	ht0610_put(lcd, HT0610_REG_DUTY, HT0610_CMD_DUTY_16 | (config->duty == 16));
	ht0610_put(lcd, HT0610_REG_PUMP_FACTOR,
		   HT0610_CMD_DOUBLER | (config->pump == HT0610_PUMP_DOUBLER));

	/* The reduced clock is for the icon mode only: it comes last and goes first. */
	if (icon_only) {
		ht0610_put(lcd, HT0610_REG_MODE, HT0610_CMD_ICON_ONLY);
		ht0610_put(lcd, HT0610_REG_IDD_REDUCTION, HT0610_CMD_IDD_REDUCTION | 1);
	} else {
		ht0610_put(lcd, HT0610_REG_IDD_REDUCTION, HT0610_CMD_IDD_REDUCTION);
		ht0610_put(lcd, HT0610_REG_MODE, HT0610_CMD_ICON_LINE | (config->duty == 33));
	}

	ht0610_put(lcd, HT0610_REG_BIAS, HT0610_CMD_BIAS_5 | config->bias_5);
}

static void ht0610_start_power(struct ht0610 *lcd)
{
	const struct ht0610_config *config = &lcd->config;

	ht0610_put(lcd, HT0610_REG_PUMP, HT0610_CMD_PUMP | (config->pump != HT0610_PUMP_OFF));
	ht0610_put(lcd, HT0610_REG_REGULATOR, HT0610_CMD_REGULATOR | config->regulator);
	ht0610_put(lcd, HT0610_REG_TEMPERATURE, HT0610_CMD_TEMPERATURE | config->temperature_code);
	ht0610_put(lcd, HT0610_REG_CONTRAST_CONTROL,
		   HT0610_CMD_CONTRAST_CONTROL | config->contrast_control);
	if (config->contrast_control)
		ht0610_put(lcd, HT0610_REG_CONTRAST,
			   HT0610_CMD_CONTRAST | lcd->settings[HT0610_CONTRAST]);
	ht0610_put(lcd, HT0610_REG_DIVIDER, HT0610_CMD_DIVIDER | config->divider);
}

static void ht0610_stop_display(struct ht0610 *lcd)
{
	ht0610_put(lcd, HT0610_REG_DISPLAY, HT0610_CMD_DISPLAY);
	ht0610_put(lcd, HT0610_REG_DIVIDER, HT0610_CMD_DIVIDER);
	ht0610_put(lcd, HT0610_REG_REGULATOR, HT0610_CMD_REGULATOR);
	ht0610_put(lcd, HT0610_REG_PUMP, HT0610_CMD_PUMP);
}

static void ht0610_put_mapping(struct ht0610 *lcd)
{
	const struct ht0610_config *config = &lcd->config;
	unsigned int scroll = lcd->settings[HT0610_SCROLL];

	/* Rows stored upside down must move the other way. */
	if (config->upside_down)
		scroll = (HT0610_MATRIX_ROWS - scroll) % HT0610_MATRIX_ROWS;

	ht0610_put(lcd, HT0610_REG_COLUMN_MAP, HT0610_CMD_COLUMN_FLIP | config->chip_column_flip);
	ht0610_put(lcd, HT0610_REG_ROW_MAP, HT0610_CMD_ROW_FLIP | config->chip_row_flip);
	ht0610_put(lcd, HT0610_REG_SCROLL, HT0610_CMD_SCROLL | scroll);
}

struct ht0610_target {
	struct ht0610 *lcd;
	unsigned int chip;
};

static int ht0610_write_run(void *context, unsigned int page, unsigned int start,
			    unsigned int end)
{
	const struct ht0610_target *target = context;
	struct ht0610 *lcd = target->lcd;
	struct ht0610_chip *chip = &lcd->chips[target->chip];
	const u8 *bytes = &chip->image.ram[page][start];

	if (chip->pointer.page != page)
		ht0610_command(lcd, BIT(target->chip), HT0610_CMD_PAGE | page);
	if (chip->pointer.column != start)
		ht0610_command(lcd, BIT(target->chip), HT0610_CMD_COLUMN | start);
	ht0610_bus_write(&lcd->bus, BIT(target->chip), true, bytes, end - start);

	memcpy(&chip->shadow.ram[page][start], bytes, end - start);
	chip->pointer = (struct ht0610_pointer){ page, end };

	return lcd->bus.error;
}

/* Errors stay in the bus until ht0610_bus_finish(). */
static void ht0610_put_ram(struct ht0610 *lcd, unsigned int index, bool whole)
{
	struct ht0610_target target = { lcd, index };
	struct ht0610_chip *chip = &lcd->chips[index];
	unsigned int page;

	if (whole) {
		chip->pointer = (struct ht0610_pointer){ HT0610_PAGES, HT0610_COLUMNS };
		for (page = 0; page < HT0610_PAGES; page++)
			ht0610_write_run(&target, page, 0, HT0610_COLUMNS);
	} else if (memcmp(&chip->shadow, &chip->image, sizeof(chip->image))) {
		ht0610_plan(&lcd->planner, &chip->shadow, &chip->image, chip->pointer,
			    ht0610_write_run, &target);
	}
}

/* No register's command is 00, so each will be sent again, and so will @icons. */
static void ht0610_forget_sent(struct ht0610 *lcd, unsigned long icons)
{
	memset(lcd->sent, 0, sizeof(lcd->sent));
	lcd->icons_sent = ~icons;
}

/* The order is that of the datasheet's power-up sequence, with the RAM before display-on. */
static int ht0610_send(struct ht0610 *lcd, bool everything)
{
	unsigned long icons = READ_ONCE(lcd->icons) & lcd->allowed_icons;
	bool on = !lcd->settings[HT0610_BLANK];
	bool clocked = on || icons;
	unsigned int i;

	if (everything)
		ht0610_forget_sent(lcd, icons);

	ht0610_put(lcd, HT0610_REG_TEST_1, HT0610_CMD_NO_TEST_1);
	ht0610_put(lcd, HT0610_REG_TEST_2, HT0610_CMD_NO_TEST_2);

	if (!on)
		ht0610_stop_display(lcd);
	if (clocked)
		ht0610_start_clock(lcd);

	ht0610_put_icons(lcd, icons);
	ht0610_put_multiplex(lcd);
	if (on)
		ht0610_start_power(lcd);

	/* The voltage falls as this code rises. */
	ht0610_put(lcd, HT0610_REG_ICON_CONTRAST, HT0610_CMD_ICON_CONTRAST |
		   (HT0610_MAX_ICON_CONTRAST - lcd->settings[HT0610_ICON_CONTRAST]));
	ht0610_put_mapping(lcd);

	for (i = 0; i < lcd->num_chips; i++)
		ht0610_put_ram(lcd, i, everything);

	if (on)
		ht0610_put(lcd, HT0610_REG_DISPLAY, HT0610_CMD_DISPLAY | 1);
	if (!clocked)
		ht0610_put(lcd, HT0610_REG_OSCILLATOR, HT0610_CMD_OSCILLATOR);

	return ht0610_bus_finish(&lcd->bus);
}

int ht0610_send_changes(struct ht0610 *lcd)
{
	return ht0610_send(lcd, false);
}

/* Assumes nothing about the chips, and changes nothing on the glass of healthy ones. */
int ht0610_send_all(struct ht0610 *lcd)
{
	return ht0610_send(lcd, true);
}

/* The datasheet's standby mode 1, from any state, with the static icons off too */
int ht0610_send_standby(struct ht0610 *lcd)
{
	ht0610_forget_sent(lcd, 0);
	ht0610_stop_display(lcd);
	ht0610_put_icons(lcd, 0);
	ht0610_put(lcd, HT0610_REG_OSCILLATOR, HT0610_CMD_OSCILLATOR);

	return ht0610_bus_finish(&lcd->bus);
}
