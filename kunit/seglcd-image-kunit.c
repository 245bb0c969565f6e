// SPDX-License-Identifier: GPL-2.0-only
/*
 * The parsers behind the attributes "pixels" and "pixel".
 */

#include <kunit/test.h>
#include <linux/module.h>

#include "../drivers/auxdisplay/seglcd/lib/seglcd-image.c"

#define SEGS	4

/* SEG0 has no pin, like SEG0-3 of an HT16LK24 at 1/8 duty. */
static const struct seglcd_geometry geometry = { .first_seg = 1, .num_segs = SEGS, .num_coms = 4 };
static const u8 before[SEGS] = { 0, 1, 2, 3 };

struct parse_case {
	const char *name;
	const char *text;
	int err;
	u8 after[SEGS];
};

static const struct parse_case image_cases[] = {
	{ "whole", "00 0f 0A 05\n", 0, { 0, 15, 10, 5 } },
	{ "short", "00 08", 0, { 0, 8, 2, 3 } },
	{ "empty", "\n", 0, { 0, 1, 2, 3 } },
	{ "any white space", " 00\t04\r\n06  07\r\n", 0, { 0, 4, 6, 7 } },
	{ "too long", "00 0f 0f 0f 00", -EINVAL },
	{ "one digit", "00 f", -EINVAL },
	{ "three digits", "00 00f", -EINVAL },
	{ "a prefix", "0x00", -EINVAL },
	{ "not hex, late", "00 0f 0f 0g", -EINVAL },
	{ "a COM too high", "00 10", -EINVAL },
	{ "a SEG without a pin", "01", -EINVAL },
};

static const struct parse_case pixel_cases[] = {
	{ "on", "1 3 1\n", 0, { 0, 9, 2, 3 } },
	{ "off", "3 0 0", 0, { 0, 1, 2, 2 } },
	{ "a SEG too high", "4 0 1", -EINVAL },
	{ "a SEG too low", "0 0 1", -EINVAL },
	{ "a SEG that would wrap", "257 3 1", -EINVAL },
	{ "a COM too high", "1 4 1", -EINVAL },
	{ "not 0 or 1", "1 1 2", -EINVAL },
	{ "negative", "1 -1 1", -EINVAL },
	{ "hex", "1 a 1", -EINVAL },
	{ "too few", "1 1", -EINVAL },
	{ "too many", "1 1 1 1", -EINVAL },
};

KUNIT_ARRAY_PARAM_DESC(image, image_cases, name);
KUNIT_ARRAY_PARAM_DESC(pixel, pixel_cases, name);

static void check(struct kunit *test, typeof(seglcd_image_parse) *parse)
{
	const struct parse_case *param = test->param_value;
	const u8 *expected = param->err ? before : param->after;
	u8 image[SEGS];

	memcpy(image, before, SEGS);

	KUNIT_EXPECT_EQ(test, parse(&geometry, param->text, strlen(param->text), image),
			param->err);
	KUNIT_EXPECT_MEMEQ(test, image, expected, SEGS);
}

static void test_image(struct kunit *test)
{
	check(test, seglcd_image_parse);
}

static void test_pixel(struct kunit *test)
{
	check(test, seglcd_image_parse_pixel);
}

static struct kunit_case seglcd_image_cases[] = {
	KUNIT_CASE_PARAM(test_image, image_gen_params),
	KUNIT_CASE_PARAM(test_pixel, pixel_gen_params),
	{ }
};

static struct kunit_suite seglcd_image_suite = {
	.name = "seglcd-image",
	.test_cases = seglcd_image_cases,
};

kunit_test_suite(seglcd_image_suite);

MODULE_DESCRIPTION("Tests of the segment LCD core's pixel parsers");
MODULE_LICENSE("GPL");
