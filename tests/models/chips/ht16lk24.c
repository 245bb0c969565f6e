// SPDX-License-Identifier: GPL-2.0-only
/* Model of the HT16LK24: its commands, memories, glass and LEDs. */

#include <linux/minmax.h>
#include <linux/string.h>

#include "ht16lk24.h"

#define SEGS			67
#define FIRST_SEG_EIGHTH	4
#define RSTB_LINE		BIT(0)
#define MIN_VLCD_MICROVOLT	3500000		/* for the regulator */
#define MIN_DROP_MICROVOLT	500000

#define DISPLAY_RAM		0x80
#define KEY_RAM			0xc0
#define INT_FLAG		0xe0
#define SPI_READ		BIT(0)

static const u16 regulator_millivolt[] = { 3000, 3200, 3300, 3400, 4400, 4500, 4600, 5000 };

static struct ht16lk24_settings *settings(struct sim_model *m)
{
	return &((struct ht16lk24 *)m->priv)->set;
}

static unsigned int pwm_steps(const struct ht16lk24_settings *set)
{
	return set->pwm_128 ? 128 : 64;
}

static int ht16lk24_init(struct sim_model *m)
{
	struct ht16lk24 *chip = m->priv;

	chip->model = m;
	ht16lk24_keys_init(chip);
	return 0;
}

static void ht16lk24_reset(struct sim_model *m)
{
	*settings(m) = (struct ht16lk24_settings) {
		.duty = 4, .bias = 3, .frame = 2, .current_code = 1, .scan_code = 1,
		.memory = DISPLAY_RAM,
	};
	ht16lk24_keys_restart(m->priv);
}

static u8 last_address(const struct ht16lk24_settings *set)
{
	if (set->memory == DISPLAY_RAM)
		return set->duty == 8 ? 0x3e : 0x21;
	return set->memory == KEY_RAM ? HT16LK24_KEY_BYTES - 1 : 0;
}

static void set_address(struct sim_model *m, const u8 *command)
{
	struct ht16lk24 *chip = m->priv;
	struct ht16lk24_settings *set = &chip->set;

	set->memory = command[0] & ~SPI_READ;
	set->pointer = command[1];
	if (set->memory != INT_FLAG)
		set->pointer &= set->memory == KEY_RAM ? 0x07 : 0x3f;
	set->addressed = true;
	set->spi_read_next = command[0] & SPI_READ;

	chip->message.in_data = true;
	if (set->pointer > last_address(set) && sim_state_known(m))
		sim_record(m, "address", "%02X is past %02X", set->pointer, last_address(set));
}

static void drive_mode(struct sim_model *m, const u8 *command)
{
	settings(m)->duty = command[1] & BIT(6) ? 8 : (command[1] >> 4 & 3) + 1;
	settings(m)->bias = (command[1] & 3) + 1;
}

static void system_mode(struct sim_model *m, const u8 *command)
{
	struct ht16lk24_settings *set = settings(m);
	bool oscillator = command[1] & BIT(1), display = command[1] & BIT(0);

	/* Such a display comes back by itself when a key wakes the chip. */
	if (set->oscillator && set->display && !oscillator) {
		if (sim_state_known(m))
			sim_record(m, "order", "standby with the display on");
		display = true;
	}
	if (oscillator && display)
		sim_check_display_on(m);
	if (oscillator != set->oscillator)
		ht16lk24_keys_restart(m->priv);
	set->oscillator = oscillator;
	set->display = display;
}

static void frequencies(struct sim_model *m, const u8 *command)
{
	settings(m)->pwm_128 = command[1] & BIT(6);
	settings(m)->pwm_frequency = command[1] >> 3 & 3;
	settings(m)->frame = command[1] & 3;
}

static void blink(struct sim_model *m, const u8 *command)
{
	settings(m)->blink = command[1] & 3;
}

static void voltage(struct sim_model *m, const u8 *command)
{
	struct ht16lk24_settings *set = settings(m);
	u32 vlcd = m->rails[SIM_VLCD].microvolt, millivolt;

	set->regulator = command[1] & BIT(4);
	set->regulator_code = command[1] & 7;
	if (!set->regulator)
		return;

	millivolt = regulator_millivolt[set->regulator_code];
	if (!vlcd)
		sim_record(m, "voltage", "regulator on with VLCD unknown");
	else if (vlcd < MIN_VLCD_MICROVOLT || millivolt * 1000 + MIN_DROP_MICROVOLT >= vlcd)
		sim_record(m, "voltage", "%u mV is not below VLCD - 0.5 V", millivolt);
}

static void shared_pins(struct sim_model *m, const u8 *command)
{
	struct ht16lk24_settings *set = settings(m);
	unsigned int left, inputs = min(command[2] & 0x1f, HT16LK24_SHARED_PINS);

	if (set->oscillator && set->display && sim_state_known(m))
		sim_record(m, "order", "shared pins set with the display on");

	set->num_leds = min(command[1] & 0xf, HT16LK24_LEDS);
	set->scan_outputs = min(command[2] >> 5, HT16LK24_KEY_ROWS);
	left = HT16LK24_SHARED_PINS - set->num_leds - set->scan_outputs;
	if (inputs > left)
		sim_record(m, "address", "more than 16 shared pins");
	set->key_inputs = min(inputs, left);

	set->led_data = 0;
	set->led_pwm = 0;
	memset(set->led_value, 0, sizeof(set->led_value));
	ht16lk24_keys_restart(m->priv);
}

static void key_scan(struct sim_model *m, const u8 *command)
{
	settings(m)->int_active_high = command[1] & BIT(7);
	settings(m)->scan_code = command[1] & 3;
}

static void luminance(struct sim_model *m, const u8 *command)
{
	unsigned int led = command[1] & 0xf;

	if (led < HT16LK24_LEDS)
		settings(m)->led_value[led] = command[2] & 0x7f;
	else
		sim_record(m, "opcode", "there is no LED%u", led);
}

static void low_leds(struct sim_model *m, const u8 *command)
{
	struct ht16lk24_settings *set = settings(m);

	set->led_pwm = (set->led_pwm & 0xf00) | command[1];
	set->led_data = (set->led_data & 0xf00) | command[2];
}

static void high_leds(struct sim_model *m, const u8 *command)
{
	struct ht16lk24_settings *set = settings(m);

	set->led_pwm = (set->led_pwm & 0xff) | (command[1] & 0xf) << 8;
	set->led_data = (set->led_data & 0xff) | (command[2] & 0xf) << 8;
}

static void drive_current(struct sim_model *m, const u8 *command)
{
	if (command[1] <= 3)
		settings(m)->current_code = command[1];
	else
		sim_record(m, "opcode", "current code %02X is undefined", command[1]);
}

static void soft_reset(struct sim_model *m, const u8 *command)
{
	sim_reset(m);
}

static const struct command {
	u8 opcode, len;
	void (*run)(struct sim_model *m, const u8 *command);
} commands[] = {
	{ 0x80, 2, set_address },
	{ 0x81, 2, set_address },
	{ 0x82, 2, drive_mode },
	{ 0x84, 2, system_mode },
	{ 0x86, 2, frequencies },
	{ 0x88, 2, blink },
	{ 0x8a, 2, voltage },
	{ 0x8e, 3, shared_pins },
	{ 0x90, 2, key_scan },
	{ 0x92, 3, luminance },
	{ 0x94, 3, low_leds },
	{ 0x96, 3, high_leds },
	{ 0x98, 2, drive_current },
	{ 0xaa, 1, soft_reset },
	{ 0xc0, 2, set_address },
	{ 0xc1, 2, set_address },
	{ 0xe0, 2, set_address },
	{ 0xe1, 2, set_address },
};

static const struct command *find_command(struct sim_model *m, u8 opcode)
{
	unsigned int i;

	if (opcode & SPI_READ && !m->on_spi)
		return NULL;
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		if (commands[i].opcode == opcode)
			return &commands[i];
	return NULL;
}

static bool ht16lk24_start(struct sim_model *m, bool read)
{
	struct ht16lk24 *chip = m->priv;

	memset(&chip->message, 0, sizeof(chip->message));
	if (read && !chip->set.addressed && sim_state_known(m))
		sim_record(m, "unspecified", "a read with no address before it");
	chip->set.addressed = false;
	chip->set.spi_read_next = false;
	return true;
}

/* Steps the pointer over a byte; false if it points at none. */
static bool step(struct sim_model *m, const char *access)
{
	struct ht16lk24 *chip = m->priv;
	u8 last = last_address(&chip->set);

	if (chip->set.pointer > last)
		return false;
	if (chip->message.wrapped && sim_state_known(m))
		sim_record(m, "wrap", "a %s runs on from %02X to 00", access, last);
	chip->message.wrapped = chip->set.pointer == last;
	chip->set.pointer = chip->message.wrapped ? 0 : chip->set.pointer + 1;
	return true;
}

static void write_data(struct sim_model *m, u8 byte)
{
	struct ht16lk24 *chip = m->priv;
	u8 address = chip->set.pointer;

	if (chip->message.ignored)
		return;

	if (chip->set.spi_read_next) {
		sim_record(m, "order", "no CS pulse between a read command and its data");
		chip->message.ignored = true;
	} else if (chip->set.memory != DISPLAY_RAM) {
		sim_record(m, "address", "a write to read-only memory");
		chip->message.ignored = true;
	} else if (step(m, "write")) {
		chip->set.addressed = false;
		sim_ram_write(m, address, 0xff, byte);
	}
}

static void ht16lk24_write(struct sim_model *m, u8 byte)
{
	struct ht16lk24 *chip = m->priv;
	const struct command *command;

	if (m->message.harmless)
		sim_record(m, "opcode", "%02X is undefined", chip->message.command[0]);
	m->message.harmless = false;

	if (chip->message.in_data || chip->message.ignored) {
		write_data(m, byte);
		return;
	}
	if (!chip->message.len && ++chip->message.commands == 2)
		sim_record(m, "unspecified", "%02X follows a whole command in its transfer", byte);

	chip->message.command[chip->message.len++] = byte;
	command = find_command(m, chip->message.command[0]);
	if (!command) {
		/* It changes nothing, so on SPI a frame of that alone can absorb a stray bit. */
		m->message.harmless = m->on_spi && chip->message.commands == 1;
		if (!m->message.harmless)
			sim_record(m, "opcode", "%02X is undefined", byte);
		chip->message.ignored = true;
		chip->message.len = 0;
	} else if (chip->message.len == command->len) {
		chip->message.len = 0;
		command->run(m, chip->message.command);
	}
}

static u8 ht16lk24_read(struct sim_model *m)
{
	struct ht16lk24 *chip = m->priv;
	u8 address = chip->set.pointer;

	if (!step(m, "read"))
		return 0xff;
	if (chip->set.memory == DISPLAY_RAM)
		return m->ram[address];
	return chip->set.memory == KEY_RAM ? ht16lk24_keys_read(chip, address) : chip->keys.flag;
}

static void ht16lk24_stop(struct sim_model *m)
{
	struct ht16lk24 *chip = m->priv;

	if (chip->message.len && !m->cut)
		sim_record(m, "opcode", "%02X is incomplete", chip->message.command[0]);
}

static bool ht16lk24_spi_reads(struct sim_model *m)
{
	return settings(m)->spi_read_next;
}

static bool is_dimmed(const struct ht16lk24_settings *set, unsigned int led)
{
	return led < set->num_leds && set->oscillator && set->led_data & set->led_pwm & BIT(led);
}

static unsigned int light(const struct ht16lk24_settings *set, unsigned int led)
{
	if (is_dimmed(set, led))
		return min(set->led_value[led] + 1U, pwm_steps(set));
	if (led < set->num_leds && set->led_data & ~set->led_pwm & BIT(led))
		return pwm_steps(set);
	return 0;
}

static void ht16lk24_settle(struct sim_model *m)
{
	struct ht16lk24_settings *set = settings(m);
	bool overdriven = false;
	unsigned int led;

	for (led = 0; led < HT16LK24_LEDS; led++)
		overdriven |= is_dimmed(set, led) && set->led_value[led] >= pwm_steps(set);
	if (overdriven && !set->overdriven && sim_state_known(m))
		sim_record(m, "unspecified", "a PWM value over 63 with 64 steps");
	set->overdriven = overdriven;

	ht16lk24_keys_settle(m->priv);
}

static enum sim_view ht16lk24_view(struct sim_model *m)
{
	return settings(m)->oscillator && settings(m)->display ? SIM_SHOWS_RAM : SIM_DARK;
}

/* One more than the last pin that is still a SEG. */
static unsigned int num_segs(const struct ht16lk24_settings *set)
{
	return SEGS - set->num_leds - set->scan_outputs - set->key_inputs;
}

static u64 ht16lk24_column(struct sim_model *m, const u8 *ram, unsigned int seg)
{
	const struct ht16lk24_settings *set = settings(m);

	if (seg >= num_segs(set))
		return 0;
	if (set->duty == 8)
		return seg < FIRST_SEG_EIGHTH ? 0 : ram[seg - FIRST_SEG_EIGHTH];
	return ram[seg / 2] >> 4 * (seg % 2) & (BIT(set->duty) - 1);
}

static void show_leds(const struct ht16lk24_settings *set, struct sim_text *text)
{
	static const u16 pwm_hz[] = { 85, 128, 171, 256 };
	u8 data[HT16LK24_LEDS], pwm[HT16LK24_LEDS], lights[HT16LK24_LEDS];
	unsigned int led;

	for (led = 0; led < HT16LK24_LEDS; led++) {
		data[led] = set->led_data >> led & 1;
		pwm[led] = set->led_pwm >> led & 1;
		lights[led] = light(set, led);
	}
	sim_show_number(text, "num_leds", set->num_leds);
	sim_show_number(text, "pwm_steps", pwm_steps(set));
	sim_show_number(text, "pwm_hz", pwm_hz[set->pwm_frequency]);
	sim_show_list(text, "led_data", data, HT16LK24_LEDS);
	sim_show_list(text, "led_pwm", pwm, HT16LK24_LEDS);
	sim_show_list(text, "led_value", set->led_value, HT16LK24_LEDS);
	sim_show_list(text, "leds", lights, HT16LK24_LEDS);
}

static void ht16lk24_show(struct sim_model *m, struct sim_text *text)
{
	static const u8 frame_hz[2][4] = { { 85, 171, 64, 128 }, { 91, 182, 68, 137 } };
	static const u16 blink_ms[] = { 0, 500, 1000, 2000 };
	static const char * const currents[] = { "high", "normal", "low1", "low2" };
	const struct ht16lk24_settings *set = settings(m);

	sim_show_number(text, "num_segs", num_segs(set));
	sim_show_number(text, "num_coms", set->duty);
	sim_show_number(text, "duty", set->duty);
	sim_show_number(text, "bias", set->bias);
	sim_show_bool(text, "display", set->display);
	sim_show_bool(text, "oscillator", set->oscillator);
	sim_show_number(text, "frame_rate_hz", frame_hz[set->duty == 3][set->frame]);
	sim_show_number(text, "blink_ms", blink_ms[set->blink]);
	sim_show_word(text, "drive_current", currents[set->current_code]);
	sim_show_bool(text, "regulator", set->regulator);
	sim_show_number(text, "regulator_code", set->regulator_code);
	sim_show_number(text, "vop_microvolt",
			set->regulator ? regulator_millivolt[set->regulator_code] * 1000 :
					 m->rails[SIM_VLCD].microvolt);
	sim_show_number(text, "pointer", set->pointer);
	show_leds(set, text);
	ht16lk24_keys_show(m->priv, text);
}

static const struct sim_spi_limits spi_limits = {
	.write_hz = 4000000,
	.read_hz = 1000000,
	.gap_ns = 2000,
};

const struct sim_chip sim_ht16lk24 = {
	.name = "ht16lk24",
	.size = sizeof(struct ht16lk24),
	.ram_size = SEGS - FIRST_SEG_EIGHTH,
	.segs = SEGS,
	.i2c_address = 0x3d,
	.spi = &spi_limits,
	.quiet_ns = NSEC_PER_MSEC,
	.off_ns = 10 * NSEC_PER_MSEC,
	.reset_line = RSTB_LINE,
	.reset_pulse_ns = 250,
	.pull_ups = RSTB_LINE | SIM_SPI_CSB | SIM_SPI_DIO | SIM_SPI_MISO,
	.init = ht16lk24_init,
	.exit = ht16lk24_keys_exit,
	.reset = ht16lk24_reset,
	.sync = ht16lk24_keys_sync,
	.settle = ht16lk24_settle,
	.view = ht16lk24_view,
	.column = ht16lk24_column,
	.start = ht16lk24_start,
	.write = ht16lk24_write,
	.read = ht16lk24_read,
	.stop = ht16lk24_stop,
	.spi_reads = ht16lk24_spi_reads,
	.pins = sim_spi_pins,
	.command = ht16lk24_keys_command,
	.show = ht16lk24_show,
};
