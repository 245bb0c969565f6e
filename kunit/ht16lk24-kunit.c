// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's shared pins, key decoding, ghost filter and LED commands.
 */

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/string.h>

#include "../drivers/auxdisplay/holtek/ht16lk24/ht16lk24-pins.c"

/* Pins are LEDs, scan outputs, key inputs. These are rows of the datasheet's example table. */
static const struct command_case {
	const char *name;
	struct ht16lk24_pins pins;
	u8 command[3];
} command_cases[] = {
	{ "all segments", { 0, 0, 0 }, { 0x8e, 0x00, 0x00 } },
	{ "12 LEDs", { 12, 0, 0 }, { 0x8e, 0x0c, 0x00 } },
	{ "4 LEDs and 4 x 4", { 4, 4, 4 }, { 0x8e, 0x04, 0x84 } },
	{ "8 LEDs and 5 x 3", { 8, 3, 5 }, { 0x8e, 0x08, 0x65 } },
	{ "12 x 4", { 0, 4, 12 }, { 0x8e, 0x00, 0x8c } },
	{ "15 x 1", { 0, 1, 15 }, { 0x8e, 0x00, 0x2f } },
	{ "16 direct keys", { 0, 0, 16 }, { 0x8e, 0x00, 0x10 } },
};

KUNIT_ARRAY_PARAM_DESC(command, command_cases, name);

static void test_pins_command(struct kunit *test)
{
	const struct command_case *c = test->param_value;
	u8 command[3];

	ht16lk24_pins_command(&c->pins, command);

	KUNIT_EXPECT_MEMEQ(test, command, c->command, 3);
}

static const struct name_case {
	const char *name;
	struct ht16lk24_pins pins;
	unsigned int seg;
} name_cases[] = {
	{ "LED0", { 4, 4, 4 }, 66 },
	{ "LED3", { 4, 4, 4 }, 63 },
	{ "scan output KS0", { 4, 4, 4 }, 62 },
	{ "scan output KS3", { 4, 4, 4 }, 59 },
	{ "key input K8", { 4, 4, 4 }, 58 },
	{ "key input K11", { 4, 4, 4 }, 55 },
	{ "key input K0", { 0, 0, 16 }, 66 },
	{ "key input K15", { 12, 3, 1 }, 51 },
	{ "unnamed", { 4, 4, 4 }, 54 },
	{ "unnamed", { 4, 4, 4 }, 67 },
};

KUNIT_ARRAY_PARAM_DESC(name, name_cases, name);

static void test_pins_name(struct kunit *test)
{
	const struct name_case *c = test->param_value;
	char name[32] = "unnamed";

	ht16lk24_pins_name(&c->pins, c->seg, name, sizeof(name));

	KUNIT_EXPECT_STREQ(test, name, c->name);
}

static const struct decode_case {
	const char *name;
	struct ht16lk24_pins pins;
	u8 ram[8];
	u16 rows[4];
} decode_cases[] = {
	{ "no key", { 0, 4, 12 }, {}, {} },
	{ "12 x 4: K4 is column 0", { 0, 4, 12 }, { 0x10 }, { 0x001 } },
	{ "12 x 4: KS3 K15", { 0, 4, 12 }, { [7] = 0x80 }, { [3] = 0x800 } },
	{ "15 x 1: K1 and K15", { 0, 1, 15 }, { 0x02, 0x80 }, { 0x4001 } },
	{ "after 4 LEDs: KS1 K9", { 4, 4, 4 }, { [3] = 0x02 }, { [1] = 0x2 } },
	{ "pins that are no inputs", { 4, 4, 4 }, { 0xff, 0xf0 }, {} },
	{ "rows that are not scanned", { 0, 2, 14 }, { [4] = 0xff, 0xff, 0xff, 0xff }, {} },
	{ "direct: K0 and K15", { 0, 0, 16 }, { 0x01, 0x80 }, { 0x8001 } },
	{ "direct: any row", { 0, 0, 16 }, { 0x01, 0, 0x02, 0, 0x04, 0, 0, 0x10 }, { 0x1007 } },
	{ "direct, after 12 LEDs", { 12, 0, 4 }, { [5] = 0x9f }, { 0x9 } },
};

KUNIT_ARRAY_PARAM_DESC(decode, decode_cases, name);

static void test_decode(struct kunit *test)
{
	const struct decode_case *c = test->param_value;
	struct ht16lk24_matrix seen = { { 0xffff, 0xffff, 0xffff, 0xffff } };
	bool any = ht16lk24_matrix_decode(&c->pins, c->ram, &seen);

	KUNIT_EXPECT_MEMEQ(test, seen.rows, c->rows, sizeof(c->rows));
	KUNIT_EXPECT_EQ(test, any, !!memchr_inv(c->rows, 0, sizeof(c->rows)));
}

static const struct ghost_case {
	const char *name;
	struct ht16lk24_matrix down, seen, kept;
} ghost_cases[] = {
	{ "a whole row", {}, { { 0xfff } }, { { 0xfff } } },
	{ "a whole column", {}, { { 4, 4, 4, 4 } }, { { 4, 4, 4, 4 } } },
	{ "rows that share no column", {}, { { 3, 12, 16, 0 } }, { { 3, 12, 16, 0 } } },
	{ "a rectangle at once", {}, { { 5, 0, 0, 5 } }, {} },
	{ "a third key and its ghost", { { 3 } }, { { 3, 3 } }, { { 3 } } },
	{ "a ghost before its cause", { { 1, 1 } }, { { 1, 3 } }, { { 1, 1 } } },
	{ "a key beside a rectangle", { { 3 } }, { { 3, 3, 8 } }, { { 3, 0, 8 } } },
	{ "a release beside a rectangle", { { 3, 0, 8 } }, { { 3, 3 } }, { { 3 } } },
	{ "the rectangle is gone", { { 3 } }, { { 2, 1 } }, { { 2, 1 } } },
};

KUNIT_ARRAY_PARAM_DESC(ghost, ghost_cases, name);

static void test_ghosts(struct kunit *test)
{
	const struct ghost_case *c = test->param_value;
	struct ht16lk24_matrix seen = c->seen;

	ht16lk24_matrix_drop_ghosts(&seen, &c->down);

	KUNIT_EXPECT_MEMEQ(test, &seen, &c->kept, sizeof(seen));
}

/* What a matrix without diodes shows: rows that share a column are joined. */
static struct ht16lk24_matrix wire(struct ht16lk24_matrix keys)
{
	unsigned int pass, a, b;

	for (pass = 0; pass < 4; pass++)
		for (a = 0; a < 4; a++)
			for (b = 0; b < 4; b++)
				if (keys.rows[a] & keys.rows[b])
					keys.rows[a] |= keys.rows[b];

	return keys;
}

static void test_every_chord_of_4_by_3(struct kunit *test)
{
	static const struct ht16lk24_matrix none;
	unsigned int chord, row;

	for (chord = 0; chord < BIT(12); chord++) {
		struct ht16lk24_matrix keys, seen;

		for (row = 0; row < 4; row++)
			keys.rows[row] = chord >> 3 * row & 7;

		seen = wire(keys);
		ht16lk24_matrix_drop_ghosts(&seen, &none);

		for (row = 0; row < 4; row++) {
			KUNIT_ASSERT_FALSE_MSG(test, seen.rows[row] & ~keys.rows[row],
					       "chord %03x lets a ghost through", chord);
			if (hweight16(chord) <= 2)
				KUNIT_ASSERT_EQ_MSG(test, seen.rows[row], keys.rows[row],
						    "chord %03x loses a key", chord);
		}
	}
}

static const struct level_case {
	const char *name;
	unsigned int brightness, max_brightness, steps;
	bool lit, dimmed;
	u8 value;
} level_cases[] = {
	{ "off keeps the value", 0, 128, 128, false, false, 0x55 },
	{ "1/128", 1, 128, 128, true, true, 0x00 },
	{ "127/128", 127, 128, 128, true, true, 0x7e },
	{ "full is steady", 128, 128, 128, true, false, 0x55 },
	{ "63/64", 63, 64, 64, true, true, 0x3e },
	{ "64/64 is steady", 64, 64, 64, true, false, 0x55 },
	{ "1/128 in 64 steps is still lit", 1, 128, 64, true, true, 0x00 },
	{ "64/128 in 64 steps", 64, 128, 64, true, true, 0x1f },
	{ "127/128 in 64 steps", 127, 128, 64, true, false, 0x55 },
};

KUNIT_ARRAY_PARAM_DESC(level, level_cases, name);

static void test_level(struct kunit *test)
{
	const struct level_case *c = test->param_value;
	struct ht16lk24_pwm pwm = { 0x201, 0x201, { [9] = 0x55 } };

	ht16lk24_pwm_set(&pwm, 9, c->brightness, c->max_brightness, c->steps);

	KUNIT_EXPECT_EQ(test, pwm.lit, c->lit ? 0x201 : 0x001);
	KUNIT_EXPECT_EQ(test, pwm.dimmed, c->dimmed ? 0x201 : 0x001);
	KUNIT_EXPECT_EQ(test, pwm.values[9], c->value);
}

/* Registers are lit, dimmed, values. */
static const struct led_case {
	const char *name;
	unsigned int num_leds;
	bool everything;
	struct ht16lk24_pwm old, new;
	unsigned int count;
	u8 commands[4][3];
} led_cases[] = {
	{ "no change", 12, false, { 0x803, 2, { 0, 9 } }, { 0x803, 2, { 0, 9 } }, 0 },
	{ "LED7 on", 12, false, {}, { 0x080 }, 1, { { 0x94, 0x00, 0x80 } } },
	{ "LED8 on", 12, false, { 0x001 }, { 0x101 }, 1, { { 0x96, 0x00, 0x01 } } },
	{ "another value", 12, false, { 2, 2, { 0, 9 } }, { 2, 2, { 0, 10 } }, 1,
	  { { 0x92, 0x01, 0x0a } } },
	{ "dimmed to steady", 12, false, { 2, 2, { 0, 9 } }, { 2, 0, { 0, 9 } }, 1,
	  { { 0x94, 0x00, 0x02 } } },
	{ "the value precedes the switch", 12, false, {}, { 0x800, 0x800, { [11] = 0x40 } }, 2,
	  { { 0x92, 0x0b, 0x40 }, { 0x96, 0x08, 0x08 } } },
	{ "everything, of no LEDs", 0, true, {}, {}, 0 },
	{ "everything, of 8", 8, true, {}, { 0, 0, { 7 } }, 1, { { 0x94, 0x00, 0x00 } } },
	{ "everything, of 9", 9, true, {}, { 0x105, 0x004, { 7 } }, 3,
	  { { 0x92, 0x02, 0x00 }, { 0x94, 0x04, 0x05 }, { 0x96, 0x00, 0x01 } } },
};

KUNIT_ARRAY_PARAM_DESC(led, led_cases, name);

static void test_led_commands(struct kunit *test)
{
	const struct led_case *c = test->param_value;
	u8 commands[HT16LK24_MAX_LED_COMMANDS][HT16LK24_MAX_COMMAND];
	unsigned int count;

	count = ht16lk24_pwm_commands(c->everything ? NULL : &c->old, &c->new, c->num_leds,
				      commands);

	KUNIT_ASSERT_EQ(test, count, c->count);
	KUNIT_EXPECT_MEMEQ(test, commands, c->commands, 3 * count);
}

static void test_most_led_commands(struct kunit *test)
{
	u8 commands[HT16LK24_MAX_LED_COMMANDS][HT16LK24_MAX_COMMAND];
	const struct ht16lk24_pwm all = { 0xfff, 0xfff };

	KUNIT_EXPECT_EQ(test, ht16lk24_pwm_commands(NULL, &all, 12, commands), 14);
}

static struct kunit_case ht16lk24_cases[] = {
	KUNIT_CASE_PARAM(test_pins_command, command_gen_params),
	KUNIT_CASE_PARAM(test_pins_name, name_gen_params),
	KUNIT_CASE_PARAM(test_decode, decode_gen_params),
	KUNIT_CASE_PARAM(test_ghosts, ghost_gen_params),
	KUNIT_CASE(test_every_chord_of_4_by_3),
	KUNIT_CASE_PARAM(test_level, level_gen_params),
	KUNIT_CASE_PARAM(test_led_commands, led_gen_params),
	KUNIT_CASE(test_most_led_commands),
	{ }
};

static struct kunit_suite ht16lk24_suite = {
	.name = "ht16lk24",
	.test_cases = ht16lk24_cases,
};

kunit_test_suite(ht16lk24_suite);

MODULE_DESCRIPTION("Tests of the HT16LK24 driver's pure parts");
MODULE_LICENSE("GPL");
