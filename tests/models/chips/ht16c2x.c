// SPDX-License-Identifier: GPL-2.0-only
/* Model of the HT16C21, HT16C23 and HT16C24, all by the HT16C24A's sheet. */

#include <linux/property.h>
#include <linux/string.h>

#include "../sim.h"

/* Command 80 + 2n sets register n. */
#define FIRST_OPCODE	0x80
enum { POINTER, DRIVE, SYSTEM, FRAME, BLINK, IVA, NUM_REGISTERS };
#define ALL_SETTINGS	GENMASK(IVA, DRIVE)

#define SYSTEM_ON	3
#define IVA_SEGMENT	BIT(5)		/* DE: the shared pin is a SEG */
#define IVA_ADJUST	BIT(4)		/* VE */
#define IVA_STEP	GENMASK(3, 0)

enum wiring { SUPPLY, RESISTOR, SEGMENT, OPEN };
static const char * const wirings[] = { "supply", "resistor", "segment", "open" };

struct ht16c2x {
	enum wiring wiring;
	u8 registers[NUM_REGISTERS];
	bool addressed;			/* the last byte written was an address */
	struct {
		unsigned int len;
		u8 opcode;
		bool ignored, wrapped;
	} message;
};

static u8 *registers(struct sim_model *m)
{
	return ((struct ht16c2x *)m->priv)->registers;
}

static unsigned int duty(struct sim_model *m)
{
	if (registers(m)[DRIVE] & BIT(3))
		return 16;
	return registers(m)[DRIVE] & BIT(1) ? 8 : 4;
}

static unsigned int bias(struct sim_model *m)
{
	if (registers(m)[DRIVE] & BIT(2))
		return 5;
	return registers(m)[DRIVE] & BIT(0) ? 4 : 3;
}

/* The commons beyond four take the lowest SEG pins. */
static unsigned int first_seg(struct sim_model *m)
{
	return duty(m) - 4;
}

static unsigned int num_segs(struct sim_model *m)
{
	return m->chip->segs - !(registers(m)[IVA] & IVA_SEGMENT);
}

static u8 last_address(struct sim_model *m)
{
	return (m->chip->segs - first_seg(m)) * duty(m) / 8 - 1;
}

/* The bits of a register that are not "don't care" */
static u8 register_mask(struct sim_model *m, unsigned int index)
{
	static const u8 masks[NUM_REGISTERS] = { 0x7f, 0x0f, 0x03, 0x01, 0x03, 0x3f };

	return index == DRIVE && m->chip != &sim_ht16c24 ? 0x03 : masks[index];
}

static int ht16c2x_init(struct sim_model *m)
{
	struct ht16c2x *chip = m->priv;
	const char *name = "";
	int wiring;

	if (!device_property_present(m->dev, "sim,vlcd-pin"))
		return 0;
	device_property_read_string(m->dev, "sim,vlcd-pin", &name);
	wiring = match_string(wirings, ARRAY_SIZE(wirings), name);
	if (wiring < 0)
		return dev_err_probe(m->dev, wiring, "sim,vlcd-pin: no wiring \"%s\"\n", name);
	chip->wiring = wiring;
	return 0;
}

static void ht16c2x_reset(struct sim_model *m)
{
	struct ht16c2x *chip = m->priv;

	memset(chip->registers, 0, sizeof(chip->registers));
	chip->registers[IVA] = IVA_SEGMENT | IVA_ADJUST;
	chip->addressed = false;
}

static void ht16c2x_garble(struct sim_model *m)
{
	unsigned int i;

	for (i = 0; i < NUM_REGISTERS; i++)
		registers(m)[i] ^= register_mask(m, i);
}

/* On the others it is a pad apart from the last SEG, and has a supply even if that has glass. */
static bool vlcd_is_a_seg(struct sim_model *m)
{
	return m->chip == &sim_ht16c21;
}

/* Whether the glass would take its voltage from a VLCD pin that nothing feeds */
static bool unfed(struct sim_model *m)
{
	struct ht16c2x *chip = m->priv;

	return ((chip->wiring == SEGMENT && vlcd_is_a_seg(m)) || chip->wiring == OPEN) &&
	       !(chip->registers[IVA] & (IVA_SEGMENT | IVA_ADJUST));
}

static bool iva_suits_wiring(struct sim_model *m)
{
	struct ht16c2x *chip = m->priv;
	u8 iva = chip->registers[IVA];

	switch (chip->wiring) {
	case SUPPLY:
		return !iva || (iva & IVA_SEGMENT && !vlcd_is_a_seg(m));
	case RESISTOR:
		return iva && iva <= IVA_STEP;
	case SEGMENT:
		return iva & IVA_SEGMENT;
	default:
		return !unfed(m);
	}
}

static void check_iva(struct sim_model *m, const char *when)
{
	struct ht16c2x *chip = m->priv;

	if (!iva_suits_wiring(m))
		sim_record(m, "voltage", "%s8A %02X does not suit the wiring \"%s\"", when,
			   chip->registers[IVA], wirings[chip->wiring]);
}

static void set_register(struct sim_model *m, unsigned int index, u8 value)
{
	struct ht16c2x *chip = m->priv;

	value &= register_mask(m, index);
	chip->registers[index] = value;
	if (index == POINTER) {
		chip->addressed = true;
		if (value > last_address(m) && sim_state_known(m))
			sim_record(m, "address", "%02X is past %02X", value, last_address(m));
		return;
	}

	sim_restate(m, BIT(index), ALL_SETTINGS);
	if (index == IVA)
		check_iva(m, "");
	if (index == SYSTEM && value == SYSTEM_ON) {
		sim_check_display_on(m);
		if (sim_state_known(m))
			check_iva(m, "at display on, ");
	}
}

static bool ht16c2x_start(struct sim_model *m, bool read)
{
	struct ht16c2x *chip = m->priv;

	memset(&chip->message, 0, sizeof(chip->message));
	if (read && !chip->addressed && sim_state_known(m))
		sim_record(m, "unspecified", "a read with no address before it");
	if (read && m->repeated_start)
		sim_record(m, "unspecified", "a read after a repeated START");
	chip->addressed = false;
	return true;
}

/* Steps the pointer over a byte; false if it points at none. */
static bool step(struct sim_model *m, const char *access)
{
	struct ht16c2x *chip = m->priv;
	u8 *pointer = &chip->registers[POINTER], last = last_address(m);

	if (*pointer > last)
		return false;
	if (chip->message.wrapped && sim_state_known(m))
		sim_record(m, "wrap", "a %s runs on from %02X to 00", access, last);
	chip->message.wrapped = *pointer == last;
	*pointer = chip->message.wrapped ? 0 : *pointer + 1;
	return true;
}

static void ht16c2x_write(struct sim_model *m, u8 byte)
{
	struct ht16c2x *chip = m->priv;
	u8 address = chip->registers[POINTER];

	if (chip->message.ignored)
		return;

	if (++chip->message.len == 1) {
		chip->message.opcode = byte;
		chip->message.ignored = byte % 2 || byte < FIRST_OPCODE ||
					byte >= FIRST_OPCODE + 2 * NUM_REGISTERS;
		if (chip->message.ignored)
			sim_record(m, "opcode", "%02X is undefined", byte);
	} else if (chip->message.len == 2) {
		set_register(m, (chip->message.opcode - FIRST_OPCODE) / 2, byte);
	} else if (chip->message.opcode != FIRST_OPCODE) {
		sim_record(m, "unspecified", "%02X follows a whole command in its transfer", byte);
		chip->message.ignored = true;
	} else if (step(m, "write")) {
		chip->addressed = false;
		sim_ram_write(m, address, 0xff, byte);
	}
}

static u8 ht16c2x_read(struct sim_model *m)
{
	u8 address = registers(m)[POINTER];

	return step(m, "read") ? m->ram[address] : 0xff;
}

static void ht16c2x_stop(struct sim_model *m)
{
	struct ht16c2x *chip = m->priv;

	if (chip->message.len == 1 && !chip->message.ignored && !m->cut)
		sim_record(m, "opcode", "%02X is incomplete", chip->message.opcode);
}

static enum sim_view ht16c2x_view(struct sim_model *m)
{
	return registers(m)[SYSTEM] == SYSTEM_ON && !unfed(m) ? SIM_SHOWS_RAM : SIM_DARK;
}

static u64 ht16c2x_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	unsigned int cell = seg - first_seg(m);

	if (seg < first_seg(m) || seg >= num_segs(m))
		return 0;
	if (duty(m) == 4)
		return ram[cell / 2] >> 4 * (cell % 2) & 0xf;
	return duty(m) == 8 ? ram[cell] : ram[2 * cell] | ram[2 * cell + 1] << 8;
}

/* 0 if unknown. The ratio is within 0.0005 of each of the 48 in the sheet's table. */
static u32 vop_microvolt(struct sim_model *m)
{
	u32 supply = m->rails[SIM_VLCD].microvolt ?: m->rails[SIM_VDD].microvolt;
	struct ht16c2x *chip = m->priv;
	u8 iva = chip->registers[IVA];

	if (chip->wiring == RESISTOR || unfed(m))
		return 0;
	if (!(iva & IVA_ADJUST))
		return supply;
	return supply * 45 * bias(m) / (45 * bias(m) + 8 * (u32)(iva & IVA_STEP));
}

static void ht16c2x_show(struct sim_model *m, struct sim_text *text)
{
	static const u16 blink_ms[] = { 0, 500, 1000, 2000 };
	const u8 *values = registers(m);

	sim_show_number(text, "num_segs", num_segs(m));
	sim_show_number(text, "num_coms", duty(m));
	sim_show_number(text, "duty", duty(m));
	sim_show_number(text, "bias", bias(m));
	sim_show_bool(text, "display", values[SYSTEM] == SYSTEM_ON);
	sim_show_bool(text, "oscillator", values[SYSTEM] & BIT(1));
	sim_show_number(text, "frame_rate_hz", values[FRAME] ? 160 : 80);
	sim_show_number(text, "blink_ms", blink_ms[values[BLINK]]);
	sim_show_number(text, "iva", values[IVA]);
	sim_show_number(text, "vop_microvolt", vop_microvolt(m));
	sim_show_number(text, "pointer", values[POINTER]);
}

#define HT16C2X(_name, _address, _segs, _ram_size) {	\
	.name = (_name),				\
	.size = sizeof(struct ht16c2x),			\
	.ram_size = (_ram_size),			\
	.segs = (_segs),				\
	.i2c_address = (_address),			\
	.quiet_ns = NSEC_PER_MSEC,			\
	.off_ns = 10 * NSEC_PER_MSEC,			\
	.init = ht16c2x_init,				\
	.reset = ht16c2x_reset,				\
	.garble = ht16c2x_garble,			\
	.view = ht16c2x_view,				\
	.column = ht16c2x_column,			\
	.start = ht16c2x_start,				\
	.write = ht16c2x_write,				\
	.read = ht16c2x_read,				\
	.stop = ht16c2x_stop,				\
	.show = ht16c2x_show,				\
}

const struct sim_chip sim_ht16c21 = HT16C2X("ht16c21", 0x38, 20, 16);
const struct sim_chip sim_ht16c23 = HT16C2X("ht16c23", 0x3e, 56, 52);
const struct sim_chip sim_ht16c24 = HT16C2X("ht16c24", 0x3d, 72, 120);
