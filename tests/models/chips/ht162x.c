// SPDX-License-Identifier: GPL-2.0-only
/* Model of the HT1621 and HT1622: their frames, commands and glass. */

#include <linux/bitrev.h>
#include <linux/property.h>
#include <linux/string.h>

#include "ht162x.h"

#define SEGS		32

#define MODE_COMMAND	4
#define MODE_WRITE	5
#define MODE_READ	6

#define SYS_DIS		0x00
#define LCD_ON		0x03
#define TEST		0xe0

#define ON_1621		BIT(0)
#define ON_1622		BIT(1)
#define ON_BOTH		(ON_1621 | ON_1622)

/* For commands that only touch the counters and frequencies behind an output */
#define NO_SETTING	HT162X_NUM_SETTINGS

enum clock_source { RC, CRYSTAL, EXTERNAL };

/* The command summaries, with X for a bit that does not matter */
static const struct command {
	char code[9];
	u8 chips, setting, value;
} commands[] = {
	{ "00000000", ON_BOTH, HT162X_OSCILLATOR, false },
	{ "00000001", ON_BOTH, HT162X_OSCILLATOR, true },
	{ "00000010", ON_BOTH, HT162X_DISPLAY, false },
	{ "00000011", ON_BOTH, HT162X_DISPLAY, true },
	{ "00000100", ON_BOTH, HT162X_TIMER, false },
	{ "00000101", ON_BOTH, HT162X_WATCHDOG, false },
	{ "00000110", ON_BOTH, HT162X_TIMER, true },
	{ "00000111", ON_BOTH, HT162X_WATCHDOG, true },
	{ "00001000", ON_BOTH, HT162X_TONE, false },
	{ "00001001", ON_1621, HT162X_TONE, true },
	{ "000011XX", ON_1621, NO_SETTING },
	{ "000011X1", ON_1622, NO_SETTING },
	{ "000101XX", ON_1621, HT162X_CLOCK_SOURCE, CRYSTAL },
	{ "000110XX", ON_BOTH, HT162X_CLOCK_SOURCE, RC },
	{ "000111XX", ON_BOTH, HT162X_CLOCK_SOURCE, EXTERNAL },
	{ "00100XXX", ON_1621, HT162X_DRIVE },
	{ "001010XX", ON_1621, HT162X_DRIVE },
	{ "01XXXXXX", ON_1621, NO_SETTING },
	{ "010XXXXX", ON_1622, HT162X_TONE, true },
	{ "0110XXXX", ON_1622, HT162X_TONE, true },
	{ "100X0XXX", ON_BOTH, HT162X_IRQ, false },
	{ "100X1XXX", ON_BOTH, HT162X_IRQ, true },
	{ "101XXXXX", ON_1621, NO_SETTING },
	{ "101X0XXX", ON_1622, NO_SETTING },
	{ "11100000", ON_BOTH, HT162X_TEST_MODE, true },
	{ "11100011", ON_BOTH, HT162X_TEST_MODE, false },
};

static const struct {
	const char *name;
	unsigned int bits;
} fields[] = {
	[HT162X_MODE]		= { "the mode", 3 },
	[HT162X_COMMAND]	= { "a command", 9 },
	[HT162X_ADDRESS]	= { "the address", 6 },
	[HT162X_NIBBLE]		= { "a nibble", 4 },
};

static u8 *settings(struct sim_model *m)
{
	return ((struct ht162x *)m->priv)->set;
}

/* 0 while an HT1621 has not been told */
static unsigned int duty(struct sim_model *m)
{
	u8 drive = settings(m)[HT162X_DRIVE];

	if (ht162x_is_1622(m))
		return 8;
	return drive ? 2 + (drive >> 2 & 3) : 0;
}

static unsigned int bias(struct sim_model *m)
{
	u8 drive = settings(m)[HT162X_DRIVE];

	if (ht162x_is_1622(m))
		return 4;
	return drive ? 2 + (drive & 1) : 0;
}

static int ht162x_init(struct sim_model *m)
{
	struct ht162x *chip = m->priv;

	chip->exact_clock = device_property_read_bool(m->dev, "sim,exact-clock");
	memset(chip->shortest, 0xff, sizeof(chip->shortest));
	return 0;
}

static void ht162x_reset(struct sim_model *m)
{
	memset(settings(m), 0, HT162X_NUM_SETTINGS);
}

static void ht162x_garble(struct sim_model *m)
{
	memset(settings(m), true, HT162X_NUM_SETTINGS);
	settings(m)[HT162X_CLOCK_SOURCE] = EXTERNAL;
	settings(m)[HT162X_DRIVE] = 0;
}

static bool has_code(const struct command *command, u8 code)
{
	unsigned int i;

	for (i = 0; i < 8; i++)
		if (command->code[i] == (code << i & BIT(7) ? '0' : '1'))
			return false;
	return true;
}

static const struct command *find_command(struct sim_model *m, u8 code)
{
	u8 chip = ht162x_is_1622(m) ? ON_1622 : ON_1621;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].chips & chip && has_code(&commands[i], code))
			return &commands[i];
	return NULL;
}

static void check_display_on(struct sim_model *m)
{
	u32 vdd = m->rails[SIM_VDD].microvolt;

	sim_check_display_on(m);
	if (!duty(m) && sim_state_known(m))
		sim_record(m, "unspecified", "display on before bias and duty are set");
	if (vdd && m->rails[SIM_VLCD].microvolt > vdd)
		sim_record(m, "voltage", "display on with VLCD above VDD");
}

static void run_command(struct sim_model *m, u8 code)
{
	u32 sent, all = BIT(ht162x_is_1622(m) ? HT162X_DRIVE : HT162X_NUM_SETTINGS) - 1;
	const struct command *command = find_command(m, code);
	u8 *set = settings(m);

	if (!command) {
		sim_record(m, "opcode", "%02X is undefined", code);
		return;
	}
	if (command->setting == NO_SETTING)
		return;

	sent = BIT(command->setting);
	if (code == SYS_DIS) {
		/* The sheets make it void under an external clock. */
		if (set[HT162X_CLOCK_SOURCE] == EXTERNAL)
			return;
		set[HT162X_DISPLAY] = false;
		sent |= BIT(HT162X_DISPLAY);
	}
	set[command->setting] = command->setting == HT162X_DRIVE ? code : command->value;
	sim_restate(m, sent, all);

	if (code == LCD_ON)
		check_display_on(m);
	if (code == TEST)
		sim_record(m, "opcode", "E0 enters the test mode");
	sim_settle(m);
}

/* RAM has the even address in a byte's low nibble, and D0 in a nibble's bottom bit. */
static void write_nibble(struct sim_model *m, struct ht162x_frame *frame, u8 nibble)
{
	unsigned int address = frame->address++, size = 2 * m->ram_size;

	if (address >= size && !frame->strayed) {
		sim_record(m, "wrap", "a write runs on past %02X", size - 1);
		frame->strayed = true;
	}
	address %= BIT(fields[HT162X_ADDRESS].bits);
	if (address < size)
		sim_ram_write(m, address / 2, address % 2 ? 0xf0 : 0x0f, nibble << 4 | nibble);
}

static enum ht162x_field field_after_mode(struct sim_model *m, unsigned int mode)
{
	if (mode == MODE_COMMAND)
		return HT162X_COMMAND;
	if (mode == MODE_WRITE)
		return HT162X_ADDRESS;

	if (mode == MODE_READ)
		sim_record(m, "bus", "a read, but RD is not wired");
	else
		sim_record(m, "opcode", "mode %u%u%u is undefined", mode >> 2, mode >> 1 & 1,
			   mode & 1);
	return HT162X_IGNORED;
}

void ht162x_take_bit(struct sim_model *m, struct ht162x_frame *frame, bool bit)
{
	unsigned int value = frame->shift << 1 | bit, size = 2 * m->ram_size;

	if (frame->field == HT162X_IGNORED)
		return;
	frame->shift = value;
	if (++frame->bits < fields[frame->field].bits)
		return;
	frame->bits = 0;
	frame->shift = 0;

	if (frame->field == HT162X_MODE) {
		frame->field = field_after_mode(m, value);
	} else if (frame->field == HT162X_COMMAND) {
		run_command(m, value >> 1);
	} else if (frame->field == HT162X_ADDRESS) {
		frame->field = HT162X_NIBBLE;
		frame->address = value;
		frame->strayed = value >= size;
		if (frame->strayed)
			sim_record(m, "address", "%02X is past %02X", value, size - 1);
	} else {
		write_nibble(m, frame, bitrev8(value) >> 4);
	}
}

void ht162x_end_frame(struct sim_model *m, const struct ht162x_frame *frame)
{
	/* CS resets the interface, which is the only way out of a frame that has come late. */
	bool may_be_late = ht162x_is_1622(m) && m->gpio.sleeps;

	if ((frame->bits || frame->field == HT162X_ADDRESS) && !may_be_late)
		sim_record(m, "unspecified", "a frame ends after %u bits of %s", frame->bits,
			   fields[frame->field].name);
	sim_settle(m);
}

/* Only noise comes as bytes. It is a frame of its own, even in the middle of the driver's. */
static bool ht162x_start(struct sim_model *m, bool read)
{
	struct ht162x *chip = m->priv;

	memset(&chip->noise, 0, sizeof(chip->noise));
	return true;
}

static void ht162x_write(struct sim_model *m, u8 byte)
{
	struct ht162x *chip = m->priv;
	int i;

	for (i = 7; i >= 0; i--)
		ht162x_take_bit(m, &chip->noise, byte & BIT(i));
}

static bool clocked(struct sim_model *m)
{
	const u8 *set = settings(m);

	return set[HT162X_OSCILLATOR] && (set[HT162X_CLOCK_SOURCE] == RC || m->rails[SIM_CLOCK].on);
}

static void ht162x_settle(struct sim_model *m)
{
	struct ht162x *chip = m->priv;
	bool unclocked = chip->set[HT162X_DISPLAY] && !clocked(m);

	if (unclocked && !chip->unclocked && sim_state_known(m))
		sim_record(m, "order", "display on without a running clock");
	chip->unclocked = unclocked;
	ht162x_check_power(m);
}

static enum sim_view ht162x_view(struct sim_model *m)
{
	const u8 *set = settings(m);

	if (!set[HT162X_DISPLAY] || !clocked(m) || set[HT162X_TEST_MODE])
		return SIM_DARK;
	return SIM_SHOWS_RAM;
}

static u64 ht162x_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	if (ht162x_is_1622(m))
		return ram[seg];
	return ram[seg / 2] >> 4 * (seg % 2) & (BIT(duty(m) ?: 4) - 1);
}

static void ht162x_show(struct sim_model *m, struct sim_text *text)
{
	static const char * const flags[] = {
		[HT162X_OSCILLATOR] = "oscillator", [HT162X_DISPLAY] = "display",
		[HT162X_TIMER] = "timer", [HT162X_WATCHDOG] = "watchdog", [HT162X_TONE] = "tone",
		[HT162X_IRQ] = "irq", [HT162X_TEST_MODE] = "test_mode",
	};
	static const char * const sources[] = { "rc", "crystal", "external" };
	const u8 *set = settings(m);
	unsigned int i;

	sim_show_number(text, "num_segs", SEGS);
	sim_show_number(text, "num_coms", duty(m) ?: 4);
	sim_show_number(text, "duty", duty(m));
	sim_show_number(text, "bias", bias(m));
	for (i = 0; i < ARRAY_SIZE(flags); i++)
		sim_show_bool(text, flags[i], set[i]);
	sim_show_word(text, "clock_source", sources[set[HT162X_CLOCK_SOURCE]]);
	ht162x_show_times(m, text);
}

#define HT162X(_name, _coms, _quiet_ms, _off_ms) {	\
	.name = (_name),				\
	.size = sizeof(struct ht162x),			\
	.ram_size = SEGS * (_coms) / 8,			\
	.segs = SEGS,					\
	.quiet_ns = (_quiet_ms) * NSEC_PER_MSEC,	\
	.off_ns = (_off_ms) * NSEC_PER_MSEC,		\
	.pull_ups = HT162X_LINES,			\
	.init = ht162x_init,				\
	.reset = ht162x_reset,				\
	.garble = ht162x_garble,			\
	.settle = ht162x_settle,			\
	.view = ht162x_view,				\
	.column = ht162x_column,			\
	.start = ht162x_start,				\
	.write = ht162x_write,				\
	.pins = ht162x_pins,				\
	.show = ht162x_show,				\
}

/* The HT1621's sheet has no times for power-up; it borrows its sibling's time at 0 V. */
const struct sim_chip sim_ht1621 = HT162X("ht1621", 4, 0, 20);
const struct sim_chip sim_ht1622 = HT162X("ht1622", 8, 1, 20);
