// SPDX-License-Identifier: GPL-2.0-only
/* Model of the HT0610: its commands, RAM and glass. */

#include <linux/bitrev.h>
#include <linux/property.h>

#include "ht0610.h"

#define COLUMNS		120
#define PAGES		5
#define ICON_PAGE	4
#define CHIP_RAM	(COLUMNS * PAGES)

static int ht0610_init(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;

	bus->num_chips = 1;
	bus->has_ce = !device_property_read_u32(m->dev, "sim,chips", &bus->num_chips);
	if (bus->num_chips < 1 || bus->num_chips > HT0610_MAX_CHIPS)
		return dev_err_probe(m->dev, -EINVAL, "sim,chips must be 1 to 4\n");

	memset64(bus->shortest, U64_MAX, HT0610_NUM_TIMES);
	m->glass.segs = bus->num_chips * COLUMNS;
	m->ram_size = bus->num_chips * CHIP_RAM;
	return 0;
}

static void ht0610_reset(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;
	unsigned int n;

	for (n = 0; n < bus->num_chips; n++)
		bus->chips[n] = (struct ht0610_chip) { .icon_contrast = 2 };
}

static bool clocked(const struct sim_model *m, const struct ht0610_chip *chip)
{
	return chip->oscillator && (!chip->external_clock || m->rails[SIM_CLOCK].on);
}

static void check(struct sim_model *m, bool breach, const char *kind, const char *what)
{
	if (breach && sim_state_known(m))
		sim_record(m, kind, "%s", what);
}

static void switch_power_circuit(struct sim_model *m, struct ht0610_chip *chip,
				 bool *circuit, bool on)
{
	if (on && !*circuit) {
		check(m, !chip->oscillator, "order", "a power circuit on before the oscillator");
		check(m, chip->display, "order", "a power circuit on after the display");
	}
	*circuit = on;
}

static void save_or_restore(struct sim_model *m, struct ht0610_chip *chip, bool save)
{
	if (save) {
		chip->saved_column = chip->column;
		chip->has_saved_column = true;
	} else {
		check(m, !chip->has_saved_column, "unspecified", "a restore with no save");
		chip->column = chip->saved_column;
	}
}

static void master_clear(struct sim_model *m, struct ht0610_chip *chip, bool icons)
{
	sim_record(m, "unspecified", "master clear, whose duration is not given");
	check(m, icons && chip->page != ICON_PAGE, "order", "icons cleared from another page");
	chip->clear = icons ? HT0610_CLEAR_ICONS : HT0610_CLEAR_RAM;
}

static void test_mode(struct sim_model *m, struct ht0610_chip *chip, u8 byte, u8 which)
{
	chip->test_modes &= ~which;
	if (byte & 1) {
		chip->test_modes |= which;
		sim_record(m, "opcode", "%02X enters a test mode", byte);
	}
}

/* The commands whose bit 0 is their option. */
static void option_command(struct sim_model *m, struct ht0610_chip *chip, u8 byte)
{
	bool on = byte & 1;

	switch (byte & ~1) {
	case 0x20:
		chip->doubler = on;
		break;
	case 0x22:
		chip->column_flip = on;
		break;
	case 0x24:
		chip->row_flip = on;
		break;
	case 0x28:
		chip->display = on;
		check(m, on && chip->duty_16 && chip->icon_line, "unspecified",
		      "the icon line at 1/16 duty");
		break;
	case 0x2a:
		switch_power_circuit(m, chip, &chip->pump, on);
		break;
	case 0x2c:
		switch_power_circuit(m, chip, &chip->regulator, on);
		break;
	case 0x2e:
		switch_power_circuit(m, chip, &chip->divider, on);
		break;
	case 0x30:
		chip->contrast_control = on;
		break;
	case 0x32:
		chip->fast_clock = on;
		break;
	case 0x34:
		save_or_restore(m, chip, on);
		break;
	case 0x36:
		master_clear(m, chip, on);
		break;
	case 0x38:
		chip->bias_5 = on;
		break;
	case 0x3a:
		test_mode(m, chip, byte, BIT(0));
		break;
	case 0x3c:
		chip->icon_line = on;
		chip->icon_only = false;
		check(m, on && chip->duty_16 && chip->display, "unspecified",
		      "the icon line at 1/16 duty");
		break;
	case 0x60 ... 0x66:
		chip->icons &= ~BIT(byte >> 1 & 3);
		chip->icons |= on << (byte >> 1 & 3);
		break;
	case 0x68:
		chip->duty_16 = on;
		chip->doubler = on;
		break;
	case 0x6a:
		chip->idd_reduction = on;
		break;
	case 0x70:
		chip->contrast = (chip->contrast + (on ? 1 : 15)) % 16;
		break;
	case 0x76:
		test_mode(m, chip, byte, BIT(1));
		break;
	case 0x7a:
		check(m, chip->oscillator && on != chip->external_clock, "order",
		      "the clock source changed with the oscillator on");
		chip->external_clock = on;
		break;
	case 0x7e:
		chip->oscillator = on;
		break;
	default:
		sim_record(m, "opcode", "%02X is reserved or undefined", byte);
	}
}

static void chip_command(struct sim_model *m, struct ht0610_chip *chip, u8 byte)
{
	switch (byte) {
	case 0x00 ... 0x07:
		chip->page = byte;
		if (byte >= PAGES)
			sim_record(m, "address", "page code %u is past 4", byte);
		break;
	case 0x0c ... 0x0f:
		chip->icon_contrast = byte & 3;
		break;
	case 0x10 ... 0x1f:
		chip->contrast = byte & 0xf;
		break;
	case 0x3e:
		chip->icon_only = true;
		break;
	case 0x40 ... 0x5f:
		chip->scroll = byte & 0x1f;
		break;
	case 0x6c ... 0x6f:
		chip->temperature = byte & 3;
		break;
	case 0x80 ... 0xff:
		chip->column = byte & 0x7f;
		if (chip->column >= COLUMNS)
			sim_record(m, "address", "column %u is past 119", chip->column);
		break;
	default:
		option_command(m, chip, byte);
	}
}

void ht0610_command(struct sim_model *m, unsigned long selected, u8 byte)
{
	struct ht0610 *bus = m->priv;
	bool only_addresses = byte < 0x08 || byte >= 0x80;
	unsigned int n;

	for_each_set_bit(n, &selected, bus->num_chips)
		chip_command(m, &bus->chips[n], byte);
	if (!only_addresses)
		sim_settle(m);
}

static void finish_clear(struct sim_model *m, struct ht0610_chip *chip, unsigned int base)
{
	bool icons = chip->clear == HT0610_CLEAR_ICONS;
	unsigned int i;

	for (i = 0; i < CHIP_RAM; i++)
		if ((i / COLUMNS == ICON_PAGE) == icons)
			sim_ram_write(m, base + i, 0xff, 0);
	chip->clear = HT0610_CLEAR_NOTHING;
	sim_glass_sample(m);
}

/* Returns the SEG on which the byte shows, or -1. */
static int chip_data(struct sim_model *m, unsigned int n, u8 byte)
{
	struct ht0610_chip *chip = &((struct ht0610 *)m->priv)->chips[n];
	unsigned int column = chip->column;
	bool icon_page = chip->page == ICON_PAGE;

	if (chip->clear) {
		finish_clear(m, chip, n * CHIP_RAM);
		return -1;
	}

	chip->column = (column + 1) & 0x7f;
	check(m, column == COLUMNS, "wrap", "a write runs on past column 119");
	if (column >= COLUMNS || chip->page >= PAGES)
		return -1;

	check(m, icon_page && byte != 0x00 && byte != 0xff, "unspecified",
	      "an icon line byte that is neither 00 nor FF");
	sim_ram_write(m, n * CHIP_RAM + chip->page * COLUMNS + column, 0xff, byte);
	return n * COLUMNS + (chip->column_flip && !icon_page ? COLUMNS - 1 - column : column);
}

void ht0610_data(struct sim_model *m, unsigned long selected, u8 byte)
{
	unsigned int n, count = 0, segs[HT0610_MAX_CHIPS];
	int seg;

	for_each_set_bit(n, &selected, HT0610_MAX_CHIPS) {
		seg = chip_data(m, n, byte);
		if (seg >= 0)
			segs[count++] = seg;
	}
	if (count)
		sim_glass_sample_segs(m, segs, count);
}

/* Only noise comes this way. */
static void ht0610_write(struct sim_model *m, u8 byte)
{
	ht0610_command(m, GENMASK(HT0610_MAX_CHIPS - 1, 0), byte);
}

static void ht0610_settle(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;
	struct ht0610_chip *chip;
	bool unclocked;

	for (chip = bus->chips; chip < bus->chips + bus->num_chips; chip++) {
		unclocked = chip->display && !clocked(m, chip);
		check(m, unclocked && !chip->unclocked, "order", "display on without a clock");
		chip->unclocked = unclocked;
	}
}

static enum sim_view ht0610_view(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;
	unsigned int n;

	for (n = 0; n < bus->num_chips; n++)
		if (bus->chips[n].display && clocked(m, &bus->chips[n]))
			return SIM_SHOWS_RAM;
	return SIM_DARK;
}

static u64 ht0610_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	const struct ht0610_chip *chip = &((struct ht0610 *)m->priv)->chips[seg / COLUMNS];
	unsigned int page, column;
	u64 icon = 0;
	u32 rows = 0;

	if (!chip->display || !clocked(m, chip))
		return 0;
	ram += seg / COLUMNS * CHIP_RAM;
	seg %= COLUMNS;

	if (chip->icon_only || (chip->icon_line && !chip->duty_16))
		icon = (u64)(ram[ICON_PAGE * COLUMNS + seg] & 1) << 32;
	if (chip->icon_only)
		return icon;

	column = chip->column_flip ? COLUMNS - 1 - seg : seg;
	for (page = 0; page < ICON_PAGE; page++)
		rows |= (u32)ram[page * COLUMNS + column] << 8 * page;
	rows = ror32(rows, chip->scroll);
	if (chip->duty_16)
		rows &= 0xffff;
	return icon | (chip->row_flip ? bitrev32(rows) : rows);
}

static void show_chip(struct sim_model *m, const struct ht0610_chip *chip, struct sim_text *text)
{
	const char *pump = chip->doubler ? "doubler" : "tripler";

	sim_show_bool(text, "display", chip->display);
	sim_show_bool(text, "oscillator", chip->oscillator);
	sim_show_bool(text, "external_clock", chip->external_clock);
	sim_show_bool(text, "fast_clock", chip->fast_clock);
	sim_show_number(text, "duty", chip->duty_16 ? 16 : 32 + chip->icon_line);
	sim_show_number(text, "bias", chip->bias_5 ? 5 : 7);
	sim_show_word(text, "pump", chip->pump ? pump : "off");
	sim_show_bool(text, "regulator", chip->regulator);
	sim_show_bool(text, "divider", chip->divider);
	sim_show_bool(text, "contrast_control", chip->contrast_control);
	sim_show_number(text, "contrast", chip->contrast);
	sim_show_number(text, "temperature_code", chip->temperature);
	sim_show_number(text, "icon_contrast_code", chip->icon_contrast);
	sim_show_bool(text, "column_flip", chip->column_flip);
	sim_show_bool(text, "row_flip", chip->row_flip);
	sim_show_number(text, "scroll", chip->scroll);
	sim_show_bool(text, "icon_only", chip->icon_only);
	sim_show_bool(text, "idd_reduction", chip->idd_reduction);
	sim_show_bool(text, "test_mode", chip->test_modes);
	sim_show_number(text, "page", chip->page);
	sim_show_number(text, "column", chip->column);
	sim_show_number(text, "icon_bits", chip->icons);
	sim_show_number(text, "icons", clocked(m, chip) ? chip->icons : 0);
}

static void ht0610_show(struct sim_model *m, struct sim_text *text)
{
	struct ht0610 *bus = m->priv;
	unsigned int n;

	sim_show_number(text, "num_segs", m->glass.segs);
	sim_show_number(text, "num_coms", 33);
	ht0610_show_times(m, text);
	show_chip(m, bus->chips, text);

	sim_printf(text, ",\n\"chips\": [");
	for (n = 0; n < bus->num_chips; n++) {
		sim_printf(text, n ? ", {" : "{");
		show_chip(m, &bus->chips[n], text);
		sim_printf(text, "}");
	}
	sim_printf(text, "]");
}

const struct sim_chip sim_ht0610 = {
	.name = "ht0610",
	.size = sizeof(struct ht0610),
	.reset_line = HT0610_RES,
	.pull_ups = HT0610_RES,
	.init = ht0610_init,
	.reset = ht0610_reset,
	.settle = ht0610_settle,
	.view = ht0610_view,
	.column = ht0610_column,
	.write = ht0610_write,
	.pins = ht0610_pins,
	.show = ht0610_show,
};
