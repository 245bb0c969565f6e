// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT16LK24: a segment LCD controller, up to 67 x 4 or 63 x 8, with a key
 * scanner and LED outputs. This part has the glass and the oscillator.
 */

#include <linux/bitfield.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/string.h>

#include "../../seglcd/posted-gpio.h"
#include "ht16lk24.h"

/* After power-up and after a reset. */
#define HT16LK24_QUIET_US		1000
#define HT16LK24_POWER_OFF_US		10000
#define HT16LK24_RESET_PULSE_US		1
/* The regulator's output must be more than this below VLCD. */
#define HT16LK24_MIN_DROP_UV		500000
/* At 1/8 duty so many SEG pins become commons. */
#define HT16LK24_EXTRA_COMS		4

#define HT16LK24_DUTY_QUARTER		3
#define HT16LK24_FRAME_64_HZ		2
#define HT16LK24_PWM_171_HZ		2
#define HT16LK24_PWM_256_HZ		3

/* The tables below are in the order of the chip's codes. */
static const u32 ht16lk24_duties[] = { 1, 2, 3, 4, 8 };
static const u32 ht16lk24_biases[] = { 1, 2, 3, 4 };
static const u8 ht16lk24_usual_bias[] = { 1, 2, 3, 3, 4 };
static const u32 ht16lk24_frame_rates[] = { 85, 171, 64, 128 };
static const u32 ht16lk24_third_duty_frame_rates[] = { 91, 182, 68, 137 };
static const u32 ht16lk24_regulator_uv[] = {
	3000000, 3200000, 3300000, 3400000, 4400000, 4500000, 4600000, 5000000,
};

/* For each frame rate, the fastest PWM that does not beat with it in a backlight. */
static const struct {
	u8 frequency;
	u8 steps;
} ht16lk24_pwm_modes[] = {
	{ HT16LK24_PWM_256_HZ, 128 },
	{ HT16LK24_PWM_256_HZ, 64 },
	{ HT16LK24_PWM_171_HZ, 128 },
	{ HT16LK24_PWM_171_HZ, 64 },
};

static const u8 ht16lk24_blink_codes[] = {
	[SEGLCD_BLINK_OFF] = 0,
	[SEGLCD_BLINK_500MS] = 1,
	[SEGLCD_BLINK_1000MS] = 2,
	[SEGLCD_BLINK_2000MS] = 3,
};

static const u8 ht16lk24_current_codes[] = {
	[SEGLCD_CURRENT_HIGH] = 0,
	[SEGLCD_CURRENT_NORMAL] = 1,
	[SEGLCD_CURRENT_LOW1] = 2,
	[SEGLCD_CURRENT_LOW2] = 3,
};

static struct ht16lk24 *to_ht16lk24(struct seglcd_chip *chip)
{
	return container_of(chip, struct ht16lk24, chip);
}

static void ht16lk24_set_reset(struct ht16lk24 *ht, bool asserted)
{
	gpiod_set_value_cansleep(ht->reset_gpio, asserted);
	if (gpio_is_posted(ht->reset_gpio))
		gpiod_get_raw_value_cansleep(ht->reset_gpio);
}

/* A chip that has no power must not be fed through RSTB. */
static int ht16lk24_power_on(struct seglcd_chip *chip)
{
	ht16lk24_set_reset(to_ht16lk24(chip), false);

	return 0;
}

static void ht16lk24_power_off(struct seglcd_chip *chip)
{
	ht16lk24_set_reset(to_ht16lk24(chip), true);
}

static void ht16lk24_pulse_reset(struct ht16lk24 *ht)
{
	ht16lk24_set_reset(ht, true);
	fsleep(HT16LK24_RESET_PULSE_US);
	ht16lk24_set_reset(ht, false);
	fsleep(HT16LK24_QUIET_US);
}

static int ht16lk24_send_reset(struct ht16lk24 *ht)
{
	static const u8 command = HT16LK24_RESET;
	int err;

	err = ht16lk24_send(ht, &command, sizeof(command));
	/* It may have arrived even so, and a retry can follow at once. */
	fsleep(HT16LK24_QUIET_US);

	return err;
}

/*
 * SPI has no acknowledge. The interrupt flag is clear after a reset, whereas a
 * bus with no chip reads as ones.
 */
static int ht16lk24_check_answer(struct ht16lk24 *ht)
{
	u8 flag;
	int err;

	err = ht16lk24_read(ht, HT16LK24_INT_FLAG, &flag, sizeof(flag));
	if (err == -EOPNOTSUPP) {
		/* Some adapters say so only when asked, and log an error each time. */
		ht->bus.read = NULL;
		return 0;
	}
	if (err)
		return err;

	return flag & HT16LK24_INT_FLAG_SET ? -ENXIO : 0;
}

static int ht16lk24_reset(struct seglcd_chip *chip)
{
	struct ht16lk24 *ht = to_ht16lk24(chip);
	u8 pins[HT16LK24_MAX_COMMAND];
	int err;

	/* INT is about to go high, whatever its polarity was. */
	ht16lk24_keys_pause(ht);
	ht->system = 0;
	memset(ht->settings, 0, sizeof(ht->settings));
	ht->pwm = (struct ht16lk24_pwm){};

	if (ht->reset_gpio)
		ht16lk24_pulse_reset(ht);

	err = ht16lk24_send_reset(ht);
	if (err)
		return err;

	err = ht16lk24_check_answer(ht);
	if (err)
		return err;

	/* This command wipes LEDs and keys and wants the display off: only now. */
	ht16lk24_pins_command(&ht->pins, pins);

	return ht16lk24_send(ht, pins, sizeof(pins));
}

static int ht16lk24_configure(struct seglcd_chip *chip)
{
	struct ht16lk24 *ht = to_ht16lk24(chip);
	int err;

	err = ht16lk24_set(ht, HT16LK24_DRIVE, ht->drive_mode);
	if (err)
		return err;

	return ht16lk24_keys_configure(ht);
}

static int ht16lk24_write(struct seglcd_chip *chip, u8 address, const u8 *data, size_t len)
{
	const u8 head[HT16LK24_HEAD] = { HT16LK24_DISPLAY_RAM, address };
	struct ht16lk24 *ht = to_ht16lk24(chip);

	return ht->bus.write(ht->bus.context, head, sizeof(head), data, len);
}

static int ht16lk24_identify(struct seglcd_chip *chip)
{
	/* A one and a zero, in the two bits that every duty uses. */
	static const u8 pattern = 0x10, mask = 0x11;
	u8 found = 0;
	int err;

	err = ht16lk24_write(chip, 0, &pattern, 1);
	if (err)
		return err;

	err = ht16lk24_read(to_ht16lk24(chip), HT16LK24_DISPLAY_RAM, &found, 1);
	if (err == -EOPNOTSUPP)
		return 0;
	if (err)
		return err;

	return (found & mask) == pattern ? 0 : -ENODEV;
}

static int ht16lk24_send_settings(struct ht16lk24 *ht, const struct seglcd_state *state,
				  unsigned int pwm_steps, bool awake, bool everything)
{
	/* The standby current is specified only with the regulator off. */
	bool regulated = awake && state->contrast < ht->chip.num_contrasts - 1;
	u8 pwm_frequency = ht16lk24_pwm_modes[state->frame_rate].frequency;
	u8 frequency = FIELD_PREP(HT16LK24_FREQUENCY_128_STEPS, pwm_steps == 128) |
		       FIELD_PREP(HT16LK24_FREQUENCY_PWM, pwm_frequency) |
		       FIELD_PREP(HT16LK24_FREQUENCY_FRAME, state->frame_rate);
	u8 voltage = regulated ? HT16LK24_VOLTAGE_REGULATOR | state->contrast : 0;
	u8 drive = ht16lk24_current_codes[state->drive_current];
	const u8 commands[HT16LK24_NUM_SETTINGS][2] = {
		[HT16LK24_SET_FREQUENCY] = { HT16LK24_FREQUENCY, frequency },
		[HT16LK24_SET_BLINK] = { HT16LK24_BLINK, ht16lk24_blink_codes[state->blink] },
		[HT16LK24_SET_VOLTAGE] = { HT16LK24_VOLTAGE, voltage },
		[HT16LK24_SET_CURRENT] = { HT16LK24_CURRENT, drive },
	};
	unsigned int i;
	int err;

	for (i = 0; i < HT16LK24_NUM_SETTINGS; i++) {
		if (!everything && ht->settings[i] == commands[i][1])
			continue;

		err = ht16lk24_send(ht, commands[i], sizeof(commands[i]));
		if (err)
			return err;

		ht->settings[i] = commands[i][1];
	}

	return 0;
}

static int ht16lk24_send_system(struct ht16lk24 *ht, u8 system, bool force)
{
	int err;

	if (!force && ht->system == system)
		return 0;

	err = ht16lk24_set(ht, HT16LK24_SYSTEM, system);
	if (!err)
		ht->system = system;

	return err;
}

/* The glass, dimmed LEDs and the key scan each need the oscillator. 0 is standby. */
static u8 ht16lk24_wanted_system(const struct ht16lk24 *ht, const struct seglcd_state *state,
				 const struct ht16lk24_pwm *pwm)
{
	if (state->on)
		return HT16LK24_SYSTEM_OSCILLATOR | HT16LK24_SYSTEM_DISPLAY;
	if (pwm->dimmed || (state->phase == SEGLCD_RUNNING && ht16lk24_keys_are_open(ht)))
		return HT16LK24_SYSTEM_OSCILLATOR;

	return 0;
}

static int ht16lk24_send_state(struct ht16lk24 *ht, const struct seglcd_state *old,
			       const struct seglcd_state *new)
{
	unsigned int steps = ht16lk24_pwm_modes[new->frame_rate].steps;
	/* A key may have ended standby unseen. */
	bool unsure = !old || old->phase != new->phase;
	struct ht16lk24_pwm pwm;
	bool awake;
	u8 system;
	int err;

	/* The first frame rate fixes the scale: users read it only once. */
	if (!ht->max_brightness)
		ht->max_brightness = steps;
	steps = min_t(unsigned int, steps, ht->max_brightness);

	ht16lk24_leds_wanted(ht, new->phase == SEGLCD_SUSPENDED, steps, &pwm);
	system = ht16lk24_wanted_system(ht, new, &pwm);
	awake = system & HT16LK24_SYSTEM_OSCILLATOR;

	/*
	 * Otherwise the glass would see all of VLCD as the regulator goes off, and
	 * the key that wakes the chip would turn it on again.
	 */
	if (!awake && (ht->system & HT16LK24_SYSTEM_DISPLAY)) {
		err = ht16lk24_send_system(ht, HT16LK24_SYSTEM_OSCILLATOR, false);
		if (err)
			return err;
	}

	/* The datasheet does not say what a value above the number of steps does. */
	if (steps < 128 && (ht->settings[HT16LK24_SET_FREQUENCY] & HT16LK24_FREQUENCY_128_STEPS)) {
		err = ht16lk24_leds_send(ht, &pwm, false);
		if (err)
			return err;
	}

	err = ht16lk24_send_settings(ht, new, steps, awake, !old);
	if (err)
		return err;

	/* A dimmed LED is dark in standby, so the order matters either way. */
	if (awake) {
		err = ht16lk24_send_system(ht, system, unsure);
		if (err)
			return err;
	}

	err = ht16lk24_leds_send(ht, &pwm, !old);
	if (err)
		return err;

	return awake ? 0 : ht16lk24_send_system(ht, system, unsure);
}

static int ht16lk24_apply(struct seglcd_chip *chip, const struct seglcd_state *old,
			  const struct seglcd_state *new)
{
	struct ht16lk24 *ht = to_ht16lk24(chip);
	int err;

	/* Most updates change only RAM. */
	if (!old || memcmp(old, new, sizeof(*new)) || ht->leds_changed ||
	    ht->system != ht16lk24_wanted_system(ht, new, &ht->pwm)) {
		err = ht16lk24_send_state(ht, old, new);
		if (err)
			return err;

		ht->leds_changed = false;
	}

	ht16lk24_keys_follow(ht, new->phase);

	return 0;
}

/*
 * Only RAM reads back. If it has changed, the shared pins may be lost too, and
 * those need a reset. The other settings can be repeated unseen.
 */
static int ht16lk24_verify(struct seglcd_chip *chip, const struct seglcd_state *state)
{
	u8 ram[HT16LK24_MAX_RAM];
	int err;

	err = ht16lk24_read(to_ht16lk24(chip), HT16LK24_DISPLAY_RAM, ram, chip->ram.size);
	if (err)
		return err;

	return seglcd_ram_matches(chip, ram) ? SEGLCD_STALE_SETTINGS : SEGLCD_STALE_RESET;
}

static void ht16lk24_lost(struct seglcd_chip *chip)
{
	ht16lk24_keys_stop(to_ht16lk24(chip));
}

static int ht16lk24_attach(struct seglcd_chip *chip)
{
	struct ht16lk24 *ht = to_ht16lk24(chip);
	int err;

	err = ht16lk24_leds_register(ht);
	if (err)
		return err;

	return ht16lk24_keys_register(ht);
}

static void ht16lk24_describe_pin(struct seglcd_chip *chip, unsigned int seg, char *buf,
				  size_t size)
{
	if (seg < chip->geometry.first_seg)
		snprintf(buf, size, "COM%u", HT16LK24_EXTRA_COMS + seg);
	else
		ht16lk24_pins_name(&to_ht16lk24(chip)->pins, seg, buf, size);
}

static const struct seglcd_ops ht16lk24_ops = {
	.power_on = ht16lk24_power_on,
	.power_off = ht16lk24_power_off,
	.reset = ht16lk24_reset,
	.configure = ht16lk24_configure,
	.identify = ht16lk24_identify,
	.wrong_chip = "RAM does not read back: wrong wiring, or no HT16LK24",
	.write = ht16lk24_write,
	.apply = ht16lk24_apply,
	.verify = ht16lk24_verify,
	.lost = ht16lk24_lost,
	.attach = ht16lk24_attach,
	.describe_pin = ht16lk24_describe_pin,
};

/* A contrast is the regulator's code, but for the last, which bypasses it. */
static void ht16lk24_list_contrasts(struct seglcd_chip *chip)
{
	unsigned int code;

	for (code = 0; code < ARRAY_SIZE(ht16lk24_regulator_uv); code++) {
		if (ht16lk24_regulator_uv[code] + HT16LK24_MIN_DROP_UV < chip->vlcd_uv)
			chip->contrast_uv[chip->num_contrasts++] = ht16lk24_regulator_uv[code];
	}

	chip->contrast_uv[chip->num_contrasts++] = chip->vlcd_uv;
}

static void ht16lk24_describe(struct ht16lk24 *ht, unsigned int coms)
{
	struct seglcd_geometry *geometry = &ht->chip.geometry;
	struct seglcd_chip *chip = &ht->chip;
	struct seglcd_ram *ram = &chip->ram;

	geometry->first_seg = coms == 8 ? HT16LK24_EXTRA_COMS : 0;
	geometry->num_segs = HT16LK24_NUM_SEGS - ht16lk24_pins_used(&ht->pins);
	geometry->num_coms = coms;

	ram->cell_bits = BITS_PER_BYTE;
	ram->seg_bits = coms == 8 ? 8 : 4;
	ram->size = DIV_ROUND_UP((geometry->num_segs - geometry->first_seg) * ram->seg_bits,
				 BITS_PER_BYTE);
	ram->last_start = ram->size - 1;
	ram->overhead = ht->bus.overhead;
	ram->max_data = ht->bus.max_data;

	chip->frame_rates = coms == 3 ? ht16lk24_third_duty_frame_rates : ht16lk24_frame_rates;
	chip->num_frame_rates = ARRAY_SIZE(ht16lk24_frame_rates);
	chip->default_frame_rate = HT16LK24_FRAME_64_HZ;
	chip->currents = BIT(SEGLCD_NUM_CURRENTS) - 1;
	chip->has_blink = true;
	chip->power_on_us = HT16LK24_QUIET_US;
	chip->power_off_us = HT16LK24_POWER_OFF_US;
	ht16lk24_list_contrasts(chip);
}

/* Returns the number of commons. */
static int ht16lk24_parse_drive_mode(struct ht16lk24 *ht)
{
	struct device *dev = ht->chip.dev;
	int duty, bias;

	duty = seglcd_read_choice(dev, "holtek,duty", ht16lk24_duties, ARRAY_SIZE(ht16lk24_duties),
				  HT16LK24_DUTY_QUARTER);
	if (duty < 0)
		return duty;

	bias = seglcd_read_choice(dev, "holtek,bias", ht16lk24_biases, ARRAY_SIZE(ht16lk24_biases),
				  ht16lk24_usual_bias[duty] - 1);
	if (bias < 0)
		return bias;

	ht->drive_mode = FIELD_PREP(HT16LK24_DRIVE_DUTY, duty) |
			 FIELD_PREP(HT16LK24_DRIVE_BIAS, bias);

	return ht16lk24_duties[duty];
}

static int ht16lk24_check_pins(struct ht16lk24 *ht)
{
	const struct ht16lk24_pins *pins = &ht->pins;
	struct device *dev = ht->chip.dev;

	if (ht16lk24_pins_used(pins) <= HT16LK24_NUM_SHARED)
		return 0;

	return dev_err_probe(dev, -EINVAL,
			     "%pfw: %u LEDs, %u scan outputs and %u key inputs need %u shared pins; SEG%u is not one of the %u\n",
			     dev_fwnode(dev), pins->leds, pins->outputs, pins->inputs,
			     ht16lk24_pins_used(pins), HT16LK24_NUM_SEGS - 1 - HT16LK24_NUM_SHARED,
			     HT16LK24_NUM_SHARED);
}

/**
 * ht16lk24_probe() - set up a chip, with its glass, keys and LEDs
 * @dev: the bus device; everything is a managed resource of it
 * @bus: the way to the chip; it is copied
 *
 * Return: 0, or a negative error code.
 */
int ht16lk24_probe(struct device *dev, const struct ht16lk24_bus *bus)
{
	struct ht16lk24 *ht;
	int coms, err;

	ht = devm_kzalloc(dev, sizeof(*ht), GFP_KERNEL);
	if (!ht)
		return -ENOMEM;

	ht->bus = *bus;

	err = devm_seglcd_init(&ht->chip, dev, &ht16lk24_ops);
	if (err)
		return err;

	coms = ht16lk24_parse_drive_mode(ht);
	if (coms < 0)
		return coms;

	err = ht16lk24_leds_parse(ht);
	if (err)
		return err;

	err = ht16lk24_keys_parse(ht);
	if (err)
		return err;

	err = ht16lk24_check_pins(ht);
	if (err)
		return err;

	/* On an expander this is a transfer too. */
	read_poll_timeout(devm_gpiod_get_optional, ht->reset_gpio,
			  !IS_ERR(ht->reset_gpio) || PTR_ERR(ht->reset_gpio) == -EPROBE_DEFER,
			  SEGLCD_PROBE_RETRY_US, SEGLCD_PROBE_LIMIT_US, false,
			  dev, "reset", GPIOD_OUT_HIGH);
	if (IS_ERR(ht->reset_gpio))
		return dev_err_probe(dev, PTR_ERR(ht->reset_gpio), "cannot get reset-gpios\n");

	ht16lk24_describe(ht, coms);

	return devm_seglcd_register(&ht->chip);
}
EXPORT_SYMBOL_NS_GPL(ht16lk24_probe, HT16LK24_NS);

MODULE_DESCRIPTION("Holtek HT16LK24 segment LCD, keypad and LED driver");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(SEGLCD_NS);
