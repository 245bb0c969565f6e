// SPDX-License-Identifier: GPL-2.0-only
/* Model of the HT9B95A (35 x 8) and the HT9B95B and G (39 x 8 or 43 x 4). */

#include <linux/string.h>

#include "ht9b9x.h"

#define SEGS_A			35
#define SEGS_EIGHTH		39
#define SEGS_QUARTER		43
#define MIN_V0_MICROVOLT	2500000
#define MIN_DROP_MICROVOLT	600000

/* V0 is VLCD * LVA_BASE / (LVA_BASE + code). */
#define LVA_BASE		30

struct ht9b95 {
	struct ht9b95_settings {
		bool display, waveform_b, quarter_duty;
		u8 lva, frame, current_code, all_pixels, pointer;
		bool addressed;		/* the last byte written was an address */
	} set;
	struct {
		unsigned int bytes_read;
		bool in_data, wrapped, after_reset, outside;
	} message;
};

static struct ht9b95_settings *settings(struct sim_model *m)
{
	return &((struct ht9b95 *)m->priv)->set;
}

static bool is_a(struct sim_model *m)
{
	return m->chip == &sim_ht9b95a;
}

static unsigned int num_segs(struct sim_model *m)
{
	return settings(m)->quarter_duty ? SEGS_QUARTER : m->ram_size;
}

static u8 last_address(struct sim_model *m)
{
	return settings(m)->quarter_duty ? 0x15 : m->ram_size - 1;
}

/* The two command registers follow the RAM of 1/8 duty. */
static bool is_register(struct sim_model *m, u8 address)
{
	return address == m->ram_size || address == m->ram_size + 1;
}

static void ht9b95_reset(struct sim_model *m)
{
	*settings(m) = (struct ht9b95_settings) {
		.waveform_b = true,
		.current_code = HT9B9X_CURRENT_NORMAL,
	};
}

static bool ht9b95_start(struct sim_model *m, bool read)
{
	struct ht9b95 *chip = m->priv;

	memset(&chip->message, 0, sizeof(chip->message));
	if (read && !chip->set.addressed && sim_state_known(m))
		sim_record(m, "unspecified", "a read with no address before it");
	chip->set.addressed = false;
	return true;
}

static void set_address(struct sim_model *m, u8 address)
{
	struct ht9b95 *chip = m->priv;

	chip->set.pointer = address;
	chip->set.addressed = true;
	chip->message.outside = address > last_address(m) && !is_register(m, address);
	if (chip->message.outside && sim_state_known(m))
		sim_record(m, "address", "%02X is past %02X", address, last_address(m));
}

static void set_voltage(struct sim_model *m, u8 code)
{
	u64 vlcd = m->rails[SIM_VLCD].microvolt, divisor = LVA_BASE + code;

	settings(m)->lva = code;
	if (!code)
		return;

	if (!vlcd)
		sim_record(m, "voltage", "LVA code %u with VLCD unknown", code);
	else if (vlcd * LVA_BASE < MIN_V0_MICROVOLT * divisor)
		sim_record(m, "voltage", "LVA code %u puts V0 under 2.5 V", code);
	else if (vlcd * code <= MIN_DROP_MICROVOLT * divisor)
		sim_record(m, "voltage", "LVA code %u puts V0 within 0.6 V of VLCD", code);
}

static void drive_mode(struct sim_model *m, u8 byte)
{
	struct ht9b95 *chip = m->priv;

	if (byte & BIT(1)) {
		if (byte & BIT(0))
			sim_record(m, "unspecified", "display on in the reset's byte");
		sim_reset(m);
		chip->message.after_reset = true;
		return;
	}
	chip->set.waveform_b = byte & BIT(2);
	chip->set.display = byte & BIT(0);
	if (chip->set.display)
		sim_check_display_on(m);
}

static void command(struct sim_model *m, u8 byte)
{
	struct ht9b95_settings *set = settings(m);

	switch (byte & ~HT9B9X_CONTINUE) {
	case 0x00 ... 0x3f:
		set_address(m, byte & 0x3f);
		break;
	case 0x40 ... 0x5f:
		set_voltage(m, byte & 0x1f);
		break;
	case 0x60 ... 0x6f:
		set->frame = byte >> 2 & 3;
		set->current_code = byte & 3;
		break;
	case 0x70 ... 0x77:
		drive_mode(m, byte);
		break;
	case 0x78 ... 0x7b:
		ht9b9x_check_all_pixels(m, set->display, set->all_pixels, byte & 3);
		set->all_pixels = byte & 3;
		break;
	case 0x7c ... 0x7d:
		if (!is_a(m)) {
			set->quarter_duty = byte & BIT(0);
			break;
		}
		fallthrough;
	default:
		sim_record(m, "opcode", "%02X is undefined", byte);
	}
}

/* Steps the pointer over a RAM byte; false if it points at none. */
static bool step(struct sim_model *m, const char *access)
{
	struct ht9b95 *chip = m->priv;
	u8 address = chip->set.pointer;

	if (address > last_address(m)) {
		if (!chip->message.outside && sim_state_known(m))
			sim_record(m, "address", "a %s at %02X, outside RAM", access, address);
		chip->message.outside = true;
		return false;
	}
	if (chip->message.wrapped && sim_state_known(m))
		sim_record(m, "wrap", "a %s runs on from %02X to 00", access, last_address(m));
	chip->message.wrapped = address == last_address(m);
	chip->set.pointer = chip->message.wrapped ? 0 : address + 1;
	return true;
}

static void ht9b95_write(struct sim_model *m, u8 byte)
{
	struct ht9b95 *chip = m->priv;
	u8 address = chip->set.pointer;

	if (chip->message.after_reset)
		sim_record(m, "unspecified", "%02X follows a reset in its transfer", byte);
	chip->message.after_reset = false;
	chip->set.addressed = false;

	if (!chip->message.in_data) {
		chip->message.in_data = !(byte & HT9B9X_CONTINUE);
		command(m, byte);
	} else if (step(m, "write")) {
		sim_ram_write(m, address, 0xff, byte);
	}
}

static u8 ht9b95_read(struct sim_model *m)
{
	struct ht9b95 *chip = m->priv;
	const struct ht9b95_settings *set = &chip->set;
	u8 address = set->pointer;

	if (!is_register(m, address))
		return step(m, "read") ? m->ram[address] : 0xff;

	if (++chip->message.bytes_read == 2)
		sim_record(m, "unspecified", "more than one command register in a read");
	if (address == m->ram_size)
		return set->quarter_duty << 6 | set->lva;
	return set->frame << 6 | set->current_code << 4 | set->waveform_b << 3 |
	       set->display << 2 | set->all_pixels;
}

static enum sim_view ht9b95_view(struct sim_model *m)
{
	return settings(m)->display ? ht9b9x_view(settings(m)->all_pixels) : SIM_DARK;
}

static u64 ht9b95_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	if (seg >= num_segs(m))
		return 0;
	return settings(m)->quarter_duty ? ht9b9x_nibble_column(ram, seg) : bitrev8(ram[seg]);
}

static void ht9b95_show(struct sim_model *m, struct sim_text *text)
{
	static const u8 frame_hz[] = { 80, 71, 64, 50 };
	const struct ht9b95_settings *set = settings(m);

	sim_show_number(text, "num_segs", num_segs(m));
	sim_show_number(text, "num_coms", set->quarter_duty ? 4 : 8);
	sim_show_number(text, "duty", set->quarter_duty ? 4 : 8);
	sim_show_bool(text, "display", set->display);
	sim_show_number(text, "bias", set->quarter_duty ? 3 : 4);
	sim_show_number(text, "frame_rate_hz", frame_hz[set->frame]);
	sim_show_number(text, "lva", set->lva);
	sim_show_number(text, "vop_microvolt",
			m->rails[SIM_VLCD].microvolt * LVA_BASE / (LVA_BASE + set->lva));
	sim_show_number(text, "pointer", set->pointer);
	ht9b9x_show(text, set->current_code, set->waveform_b, set->all_pixels);
}

#define HT9B95(_name, _ram_size, _segs) {	\
	.name = (_name),			\
	.size = sizeof(struct ht9b95),		\
	.ram_size = (_ram_size),		\
	.segs = (_segs),			\
	.i2c_address = 0x3e,			\
	.quiet_ns = NSEC_PER_MSEC,		\
	.off_ns = 10 * NSEC_PER_MSEC,		\
	.reset = ht9b95_reset,			\
	.view = ht9b95_view,			\
	.column = ht9b95_column,		\
	.start = ht9b95_start,			\
	.write = ht9b95_write,			\
	.read = ht9b95_read,			\
	.show = ht9b95_show,			\
}

const struct sim_chip sim_ht9b95a = HT9B95("ht9b95a", SEGS_A, SEGS_A);
const struct sim_chip sim_ht9b95b = HT9B95("ht9b95b", SEGS_EIGHTH, SEGS_QUARTER);
const struct sim_chip sim_ht9b95g = HT9B95("ht9b95g", SEGS_EIGHTH, SEGS_QUARTER);
