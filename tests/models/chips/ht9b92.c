// SPDX-License-Identifier: GPL-2.0-only
/*
 * Model of the HT9B92: 36 x 4, write-only, a nibble at each address. And of ROHM's BU9792
 * (36 x 4, by the sheet of its copy, the GNV1792S) and BU9796 (20 x 4).
 */

#include <linux/string.h>

#include "ht9b9x.h"

#define MAX_COMMANDS		3
#define HIGH_CURRENT_MICROVOLT	3000000

struct ht9b92 {
	struct ht9b92_settings {
		bool display, half_bias, waveform_b, external_clock;
		u8 frame, current_code, blink, all_pixels, pointer;
		u8 address_bit_5;
		bool unclocked;		/* and recorded as such */
	} set;
	struct {
		unsigned int commands;
		bool in_data, wrapped, after_reset;
	} message;
	unsigned int ack_reads;
};

/* Their sheets run any number of commands together, even straight after a reset. */
static bool is_rohm(const struct sim_model *m)
{
	return m->chip != &sim_ht9b92;
}

static void ht9b92_reset(struct sim_model *m)
{
	struct ht9b92 *chip = m->priv;

	chip->set = (struct ht9b92_settings) { .current_code = HT9B9X_CURRENT_NORMAL };
}

static bool ht9b92_start(struct sim_model *m, bool read)
{
	struct ht9b92 *chip = m->priv;

	memset(&chip->message, 0, sizeof(chip->message));
	return !read || chip->ack_reads;
}

static void display_control(struct sim_model *m, u8 byte)
{
	struct ht9b92 *chip = m->priv;
	u32 vdd = m->rails[SIM_VDD].microvolt, vlcd = m->rails[SIM_VLCD].microvolt;

	chip->set.frame = byte >> 3 & 3;
	chip->set.waveform_b = byte & BIT(2);
	chip->set.current_code = byte & 3;
	if (chip->set.current_code == HT9B9X_CURRENT_HIGH && m->chip != &sim_bu9796 && vdd &&
	    vdd < vlcd + HIGH_CURRENT_MICROVOLT)
		sim_record(m, "voltage", "high current with VDD - VLCD under 3 V");
}

static void reset_or_clock(struct sim_model *m, u8 byte)
{
	struct ht9b92 *chip = m->priv;

	if (!(byte & BIT(1))) {
		chip->set.external_clock = byte & BIT(0);
		chip->set.address_bit_5 = m->chip == &sim_bu9792 && byte & BIT(2) ? BIT(5) : 0;
		return;
	}
	if (byte & BIT(0))
		sim_record(m, "unspecified", "external clock in the reset's byte");
	sim_reset(m);
	if (is_rohm(m))
		m->quiet_until = 0;
	else
		chip->message.after_reset = true;
}

static void set_address(struct sim_model *m, u8 address)
{
	struct ht9b92 *chip = m->priv;

	if (address >= m->chip->segs) {
		sim_record(m, "address", "%02X is past %02X", address, m->chip->segs - 1);
		address = 0;
	}
	chip->set.pointer = address;
}

static void command(struct sim_model *m, u8 byte)
{
	struct ht9b92_settings *set = &((struct ht9b92 *)m->priv)->set;

	switch (byte & ~HT9B9X_CONTINUE) {
	case 0x00 ... 0x1f:
		set_address(m, set->address_bit_5 | (byte & 0x1f));
		break;
	case 0x20 ... 0x3f:
		display_control(m, byte);
		break;
	case 0x40 ... 0x5f:
		set->display = byte & BIT(3);
		set->half_bias = byte & BIT(2);
		if (set->display)
			sim_check_display_on(m);
		break;
	case 0x68 ... 0x6f:
		reset_or_clock(m, byte);
		break;
	case 0x70 ... 0x77:
		set->blink = byte & 3;
		break;
	case 0x7c ... 0x7f:
		ht9b9x_check_all_pixels(m, set->display, set->all_pixels, byte & 3);
		set->all_pixels = byte & 3;
		break;
	default:
		sim_record(m, "opcode", "%02X is undefined", byte);
	}
}

static void write_nibble(struct sim_model *m, u8 nibble)
{
	struct ht9b92 *chip = m->priv;
	u8 address = chip->set.pointer;

	if (chip->message.wrapped)
		sim_record(m, "wrap", "a write runs on from %02X to 00", m->chip->segs - 1);
	sim_ram_write(m, address / 2, address % 2 ? 0x0f : 0xf0, nibble << 4 | nibble);
	chip->set.pointer = (address + 1) % m->chip->segs;
	chip->message.wrapped = !chip->set.pointer;
}

static void ht9b92_write(struct sim_model *m, u8 byte)
{
	struct ht9b92 *chip = m->priv;

	if (chip->message.after_reset)
		sim_record(m, "unspecified", "%02X follows a reset in its transfer", byte);
	chip->message.after_reset = false;

	if (chip->message.in_data) {
		write_nibble(m, byte >> 4);
		write_nibble(m, byte & 0xf);
		return;
	}
	if (++chip->message.commands == MAX_COMMANDS + 1 && !is_rohm(m))
		sim_record(m, "unspecified", "more than three commands in a transfer");
	chip->message.in_data = !(byte & HT9B9X_CONTINUE);
	command(m, byte);
}

static bool clocked(struct sim_model *m)
{
	struct ht9b92 *chip = m->priv;

	return !chip->set.external_clock || m->rails[SIM_CLOCK].on;
}

static void ht9b92_settle(struct sim_model *m)
{
	struct ht9b92 *chip = m->priv;
	bool unclocked = chip->set.display && !clocked(m);

	if (unclocked && !chip->set.unclocked && sim_state_known(m))
		sim_record(m, "order", "display on without the external clock");
	chip->set.unclocked = unclocked;
}

static enum sim_view ht9b92_view(struct sim_model *m)
{
	struct ht9b92 *chip = m->priv;

	return chip->set.display && clocked(m) ? ht9b9x_view(chip->set.all_pixels) : SIM_DARK;
}

static u64 ht9b92_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	return ht9b9x_nibble_column(ram, seg);
}

static int ht9b92_command(struct sim_model *m, int argc, char **argv)
{
	struct ht9b92 *chip = m->priv;

	if (strcmp(argv[0], "ack-reads"))
		return -ENOENT;
	return sim_parse_setting(argc, argv, &chip->ack_reads, 0, 1);
}

static void ht9b92_show(struct sim_model *m, struct sim_text *text)
{
	static const u16 frame_hz[] = { 80, 71, 64, 53 }, blink_ms[] = { 0, 2000, 1000, 500 };
	const struct ht9b92_settings *set = &((struct ht9b92 *)m->priv)->set;

	sim_show_number(text, "num_segs", m->chip->segs);
	sim_show_number(text, "num_coms", 4);
	sim_show_number(text, "duty", 4);
	sim_show_bool(text, "display", set->display);
	sim_show_number(text, "bias", set->half_bias ? 2 : 3);
	sim_show_number(text, "frame_rate_hz", frame_hz[set->frame]);
	sim_show_number(text, "blink_ms", blink_ms[set->blink]);
	sim_show_bool(text, "external_clock", set->external_clock);
	sim_show_number(text, "pointer", set->pointer);
	ht9b9x_show(text, set->current_code, set->waveform_b, set->all_pixels);
}

#define HT9B92(_name, _bytes, _segs, _quiet_us, _off_ms) {	\
	.name = (_name),					\
	.size = sizeof(struct ht9b92),				\
	.ram_size = (_bytes),					\
	.segs = (_segs),					\
	.i2c_address = 0x3e,					\
	.quiet_ns = (_quiet_us) * NSEC_PER_USEC,		\
	.off_ns = (_off_ms) * NSEC_PER_MSEC,			\
	.reset = ht9b92_reset,					\
	.settle = ht9b92_settle,				\
	.view = ht9b92_view,					\
	.column = ht9b92_column,				\
	.start = ht9b92_start,					\
	.write = ht9b92_write,					\
	.command = ht9b92_command,				\
	.show = ht9b92_show,					\
}

const struct sim_chip sim_ht9b92 = HT9B92("ht9b92", 18, 36, 1000, 10);
const struct sim_chip sim_bu9792 = HT9B92("bu9792", 18, 36, 100, 100);
const struct sim_chip sim_bu9796 = HT9B92("bu9796", 10, 20, 100, 100);
