// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT0610's conversion from rows to pages, and its drawing at one bit a pixel
 */

#include <kunit/test.h>
#include <linux/module.h>

#include "../drivers/auxdisplay/holtek/ht0610/ht0610-convert.c"
#include "../drivers/auxdisplay/holtek/ht0610/ht0610-mono.c"

#define ROWS	33

struct fixture {
	u32 pixels[ROWS * HT0610_COLUMNS];
	struct ht0610_image image, expected;
};

#define EXPECT_BYTES(test, got, ...) do {						\
	static const u8 wanted[] = { __VA_ARGS__ };					\
	const u8 *bytes = (got);							\
											\
	KUNIT_EXPECT_EQ_MSG(test, memcmp(bytes, wanted, sizeof(wanted)), 0, "got %*ph",	\
			    (int)sizeof(wanted), bytes);				\
} while (0)

static void convert(struct fixture *f, struct ht0610_source source)
{
	source.pixels = (u8 *)f->pixels;
	source.pitch = HT0610_COLUMNS / 8 * source.bpp;
	ht0610_convert(&f->image, &source);
}

/* An F, which has no symmetry, in the top left corner */
static const u8 letter_rows[8] = { 0x3f, 0x01, 0x01, 0x0f, 0x01, 0x01, 0x01, 0x00 };

static const struct letter_case {
	const char *name;
	struct ht0610_source source;
	u8 page, column;
	u8 bytes[8];
} letter_cases[] = {
	{ "upright", { .rows = 33 }, 0, 0, { 0x7f, 0x09, 0x09, 0x09, 0x01, 0x01, 0x00, 0x00 } },
	{ "mirrored", { .rows = 33, .mirror = true }, 0, 112,
	  { 0x00, 0x00, 0x01, 0x01, 0x09, 0x09, 0x09, 0x7f } },
	{ "upside down in 16 rows", { .rows = 16, .upside_down = true }, 1, 0,
	  { 0xfe, 0x90, 0x90, 0x90, 0x80, 0x80, 0x00, 0x00 } },
	{ "upside down above the icon line", { .rows = 33, .upside_down = true }, 3, 0,
	  { 0xfe, 0x90, 0x90, 0x90, 0x80, 0x80, 0x00, 0x00 } },
};

static void letter_case_name(const struct letter_case *c, char *name)
{
	strscpy(name, c->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(letter, letter_cases, letter_case_name);

static void test_letter(struct kunit *test)
{
	const struct letter_case *c = test->param_value;
	struct ht0610_source source = c->source;
	struct fixture *f = test->priv;
	unsigned int y;

	for (y = 0; y < 8; y++)
		((u8 *)f->pixels)[15 * y] = letter_rows[y];
	memcpy(&f->expected.ram[c->page][c->column], c->bytes, 8);

	source.bpp = 1;
	convert(f, source);
	KUNIT_EXPECT_EQ(test, memcmp(&f->image, &f->expected, sizeof(f->image)), 0);
}

static void test_each_bit_of_a_block(struct kunit *test)
{
	unsigned int x, y;

	for (y = 0; y < 8; y++)
		for (x = 0; x < 8; x++)
			KUNIT_EXPECT_EQ(test, ht0610_transpose(BIT_ULL(8 * y + x)),
					BIT_ULL(8 * x + y));
}

static void test_icon_line_fills_its_bytes(struct kunit *test)
{
	struct fixture *f = test->priv;

	((u8 *)f->pixels)[32 * 15 + 14] = 0x85;
	convert(f, (struct ht0610_source){ .rows = 33, .bpp = 1 });
	EXPECT_BYTES(test, &f->image.ram[4][112], 0xff, 0, 0xff, 0, 0, 0, 0, 0xff);
}

static void test_invert_spares_hidden_pages(struct kunit *test)
{
	struct fixture *f = test->priv;

	((u8 *)f->pixels)[0] = 0x02;
	memset(&f->expected, 0xff, 2 * HT0610_COLUMNS);
	f->expected.ram[0][1] = 0xfe;

	convert(f, (struct ht0610_source){ .rows = 16, .bpp = 1, .invert = true });
	KUNIT_EXPECT_EQ(test, memcmp(&f->image, &f->expected, sizeof(f->image)), 0);
}

static const struct color_case {
	const char *name;
	unsigned int bpp;
	u32 pixel;
	bool driven;
} color_cases[] = {
	{ "grey below half", 8, 127, false },
	{ "grey at half", 8, 128, true },
	{ "RGB565 red", 16, 0xf800, false },
	{ "RGB565 green", 16, 0x07e0, true },
	{ "RGB565 magenta", 16, 0xf81f, false },
	{ "RGB565 grey below half", 16, 0x7bef, false },
	{ "RGB565 grey above half", 16, 0x8410, true },
	{ "XRGB8888 grey below half", 32, 0x007f7f7f, false },
	{ "XRGB8888 grey at half", 32, 0x00808080, true },
	{ "XRGB8888 orange", 32, 0x00ff6000, true },
	{ "XRGB8888 azure", 32, 0x000060ff, false },
	{ "XRGB8888 padding", 32, 0xff000000, false },
};

static void color_case_name(const struct color_case *c, char *name)
{
	strscpy(name, c->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(color, color_cases, color_case_name);

static void test_threshold(struct kunit *test)
{
	const struct color_case *c = test->param_value;
	unsigned int index = 10 * HT0610_COLUMNS + 21;
	struct fixture *f = test->priv;

	if (c->bpp == 8)
		((u8 *)f->pixels)[index] = c->pixel;
	else if (c->bpp == 16)
		((u16 *)f->pixels)[index] = c->pixel;
	else
		f->pixels[index] = c->pixel;
	f->expected.ram[1][21] = c->driven ? 0x04 : 0x00;

	convert(f, (struct ht0610_source){ .rows = 33, .bpp = c->bpp });
	KUNIT_EXPECT_EQ(test, memcmp(&f->image, &f->expected, sizeof(f->image)), 0);
}

static const u8 *dithered(struct fixture *f, u8 grey)
{
	memset(f->pixels, grey, 8 * HT0610_COLUMNS);
	convert(f, (struct ht0610_source){ .rows = 16, .bpp = 8, .dither = true });

	return f->image.ram[0];
}

static void test_dither(struct kunit *test)
{
	struct fixture *f = test->priv;
	unsigned int step;

	EXPECT_BYTES(test, dithered(f, 0), 0, 0, 0, 0, 0, 0, 0, 0);
	EXPECT_BYTES(test, dithered(f, 64), 0x55, 0, 0x55, 0, 0x55, 0, 0x55, 0);
	EXPECT_BYTES(test, dithered(f, 128), 0x55, 0xaa, 0x55, 0xaa, 0x55, 0xaa, 0x55, 0xaa);
	EXPECT_BYTES(test, dithered(f, 255), 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff);

	for (step = 0; step < 64; step++)
		KUNIT_EXPECT_EQ(test, hweight64(get_unaligned_le64(dithered(f, 4 * step))), step);
}

static void test_mono_fill(struct kunit *test)
{
	u8 pixels[6] = { };
	struct ht0610_mono mono = { pixels, 16 };
	struct fb_fillrect rect = { .dx = 6, .dy = 1, .width = 5, .height = 2, .color = 1 };

	ht0610_mono_fill(&mono, &rect);
	EXPECT_BYTES(test, pixels, 0x00, 0x00, 0xc0, 0x07, 0xc0, 0x07);

	rect = (struct fb_fillrect){ .dy = 1, .width = 8, .height = 1, .color = 1, .rop = ROP_XOR };
	ht0610_mono_fill(&mono, &rect);
	EXPECT_BYTES(test, pixels, 0x00, 0x00, 0x3f, 0x07, 0xc0, 0x07);

	rect = (struct fb_fillrect){ .dx = 9, .width = 1, .height = 3 };
	ht0610_mono_fill(&mono, &rect);
	EXPECT_BYTES(test, pixels, 0x00, 0x00, 0x3f, 0x05, 0xc0, 0x05);
}

static void test_mono_copy_overlaps(struct kunit *test)
{
	u8 pixels[3] = { 0x0d, 0x06, 0x00 };
	struct ht0610_mono mono = { pixels, 8 };

	ht0610_mono_copy(&mono, &(struct fb_copyarea){ .dx = 1, .width = 4, .height = 1 });
	EXPECT_BYTES(test, pixels, 0x1b, 0x06, 0x00);
	ht0610_mono_copy(&mono, &(struct fb_copyarea){ .dy = 1, .width = 8, .height = 2 });
	EXPECT_BYTES(test, pixels, 0x1b, 0x1b, 0x06);
	ht0610_mono_copy(&mono, &(struct fb_copyarea){ .sy = 1, .width = 8, .height = 2 });
	EXPECT_BYTES(test, pixels, 0x1b, 0x06, 0x06);
	ht0610_mono_copy(&mono, &(struct fb_copyarea){ .sx = 1, .width = 7, .height = 1 });
	EXPECT_BYTES(test, pixels, 0x0d, 0x06, 0x06);
}

static void test_mono_blit(struct kunit *test)
{
	u8 pixels[4] = { 0xff, 0xff, 0x00, 0x00 };
	struct ht0610_mono mono = { pixels, 16 };
	struct fb_image glyph = {
		.dx = 2, .width = 10, .height = 2, .fg_color = 1, .depth = 1,
		.data = "\xc0\x40\x80\x80",
	};

	ht0610_mono_blit(&mono, &glyph);
	EXPECT_BYTES(test, pixels, 0x0f, 0xf8, 0x04, 0x04);
}

static int pixels_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct fixture), GFP_KERNEL);

	return test->priv ? 0 : -ENOMEM;
}

static struct kunit_case pixels_cases[] = {
	KUNIT_CASE_PARAM(test_letter, letter_gen_params),
	KUNIT_CASE(test_each_bit_of_a_block),
	KUNIT_CASE(test_icon_line_fills_its_bytes),
	KUNIT_CASE(test_invert_spares_hidden_pages),
	KUNIT_CASE_PARAM(test_threshold, color_gen_params),
	KUNIT_CASE(test_dither),
	KUNIT_CASE(test_mono_fill),
	KUNIT_CASE(test_mono_copy_overlaps),
	KUNIT_CASE(test_mono_blit),
	{ }
};

static struct kunit_suite pixels_suite = {
	.name = "ht0610-pixels",
	.init = pixels_init,
	.test_cases = pixels_cases,
};

kunit_test_suite(pixels_suite);

MODULE_DESCRIPTION("KUnit tests of the HT0610 pixel conversion and drawing");
MODULE_LICENSE("GPL");
