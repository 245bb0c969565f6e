// SPDX-License-Identifier: GPL-2.0-only
/*
 * Text, from bytes to pixels: UTF-8, placement, scrolling and escape codes.
 */

#include <kunit/test.h>
#include <linux/module.h>

#include "../drivers/auxdisplay/seglcd/lib/seglcd-cell.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-follow.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-font.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-line.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-place.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-scroll.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-term.c"
#include "../drivers/auxdisplay/seglcd/lib/seglcd-text.c"

#define MAX_TEST_DIGITS	6
#define MAX_TEST_LINES	2

/*
 * A glass is spelled with a letter for each digit: 8 is complete, 1 has only b
 * and c on one pixel, and - only g. A '.' or ':' adds that mark, and '|' starts
 * another line. Digit n has a to g on COM0-6 of SEG 2n and its dot on COM7, and
 * its colon on SEG 2n + 1.
 */
struct glass {
	struct seglcd_digit digits[MAX_TEST_LINES][MAX_TEST_DIGITS];
	struct seglcd_line lines[MAX_TEST_LINES];
	struct seglcd_term term;
	struct seglcd_parser parser;
	struct seglcd_requests requests;
	u8 symbols[32];
	u8 image[SEGLCD_MAX_SEGS];
	char text[MAX_TEST_LINES * (SEGLCD_MAX_LINE_TEXT + 1)];
};

static void wire_digit(struct seglcd_digit *digit, char kind, unsigned int seg)
{
	unsigned int i;

	memset(digit, 0xff, sizeof(*digit));
	digit->has_corners = false;

	for (i = 0; i < 7; i++) {
		if (kind == '8' || (kind == '-' && i == BIT_SEG7_G))
			digit->elements[i] = SEGLCD_PIXEL(seg, i);
		if (kind == '1' && (i == BIT_SEG7_B || i == BIT_SEG7_C))
			digit->elements[i] = SEGLCD_PIXEL(seg, BIT_SEG7_B);
	}
}

static struct glass *make_glass(struct kunit *test, const char *spelling)
{
	struct glass *glass = kunit_kzalloc(test, sizeof(*glass), GFP_KERNEL);
	unsigned int row = 0, count = 0, seg = 0;

	KUNIT_ASSERT_NOT_NULL(test, glass);

	do {
		struct seglcd_digit *digits = glass->digits[row];

		if (*spelling == '.') {
			digits[count - 1].dot = SEGLCD_PIXEL(seg - 2, 7);
		} else if (*spelling == ':') {
			digits[count - 1].colon[0] = SEGLCD_PIXEL(seg - 1, 0);
			digits[count - 1].colon[1] = SEGLCD_PIXEL(seg - 1, 1);
		} else if (*spelling == '|' || !*spelling) {
			seglcd_line_init(&glass->lines[row++], digits, count, 7);
			count = 0;
		} else {
			wire_digit(&digits[count++], *spelling, seg);
			seg += 2;
		}
	} while (*spelling++);

	glass->term.lines = glass->lines;
	glass->term.num_lines = row;

	return glass;
}

/* The rows, separated by '|'. */
static const char *shown(struct glass *glass)
{
	unsigned int row;
	size_t len = 0;

	for (row = 0; row < glass->term.num_lines; row++) {
		len += seglcd_line_read(&glass->lines[row], &glass->text[len]);
		glass->text[len++] = '|';
	}
	glass->text[len - 1] = '\0';

	return glass->text;
}

static void show(struct glass *glass, const char *text)
{
	size_t len = seglcd_text_trim(&text, strlen(text));

	len = seglcd_text_decode(text, len, glass->symbols);
	seglcd_line_set_message(&glass->lines[0], glass->symbols, len);
	seglcd_line_draw(&glass->lines[0], glass->image);
}

static void type(struct glass *glass, const char *bytes, size_t len)
{
	seglcd_term_write(&glass->term, &glass->parser, (const u8 *)bytes, len, &glass->requests);
}

static const struct decode_case {
	const char *name;
	const char *text;
	const char *symbols;
} decode_cases[] = {
	{ "one line end", "a\n\n", "a\n" },
	{ "CR LF", "a\r\n", "a" },
	{ "a lone CR stays", "a\r", "a\r" },
	{ "a leading mark", "\ufeff1", "1" },
	{ "degree", "5\xc2\xb0", "5\x80" },
	{ "degree in Latin-1", "5\xb0", "5\x80" },
	{ "minus", "\u22125", "-5" },
	{ "ordinal in Latin-1", "5\xba", "5\x80" },
	{ "one character, two symbols", "\u2109", "\200F" },
	{ "one character, three", "\u2026", "..." },
	{ "no width", "1\u200b2", "12" },
	{ "the ends of full width", "\uff00\uff01\uff5e\uff5f", "\x81!~\x81" },
	{ "beyond 16 bits", "\xf0\x92\x88\x92", "\x81" },
	{ "two, three and four bytes", "\xd1\x8f\xe2\x82\xac\xf0\x9f\x98\x80", "\x81\x81\x81" },
	{ "B0 within a character", "\xc4\xb0", "I" },
	{ "accents and a ligature", "\u00dc\u0142\u1ec7\u00df", "Uless" },
	{ "an accent in Latin-1", "M\xdcN", "MUN" },
	{ "cut short", "\xe2\x88x", "\x81x" },
	{ "cut short by the end", "1\xe2\x88", "1\x81" },
	{ "overlong", "\xc0\xb1\xe0\x80\xb1", "\x81\x81\x81\x81\x81" },
	{ "a surrogate", "\xed\xa0\x80", "\x81\x81\x81" },
};

KUNIT_ARRAY_PARAM_DESC(decode, decode_cases, name);

static void test_decode(struct kunit *test)
{
	const struct decode_case *param = test->param_value;
	const char *text = param->text;
	size_t len = seglcd_text_trim(&text, strlen(text));
	char symbols[16] = "";

	seglcd_text_decode(text, len, (u8 *)symbols);

	KUNIT_EXPECT_STREQ(test, symbols, param->symbols);
}

/* The buffer for a message's symbols is as long as its text. */
static void test_no_look_alike_outgrows_its_bytes(struct kunit *test)
{
	const struct look_alike *alike;

	for (alike = look_alikes; alike->first; alike++)
		KUNIT_EXPECT_LE(test, strlen(alike->symbols), alike->first < 0x800 ? 2 : 3);
}

/* Each byte is a digit: a to g from bit 0, and the dot. */
static const struct place_case {
	const char *name;
	const char *glass;
	bool right;
	const char *text;
	u8 digits[4];
	int colon;
} place_cases[] = {
	{ "left", "8888", false, "12", { 0x06, 0x5b, 0, 0 }, -1 },
	{ "right", "8888", true, "12", { 0, 0, 0x06, 0x5b }, -1 },
	{ "empty", "8888", false, "\n", { }, -1 },
	{ "a dot folds", "8.8.8.8", false, "1.234", { 0x86, 0x5b, 0x4f, 0x66 }, -1 },
	{ "a comma folds", "8.8.8.8", false, "1,2", { 0x86, 0x5b, 0, 0 }, -1 },
	{ "after the last digit", "8888.", false, "1234.", { 0x06, 0x5b, 0x4f, 0xe6 }, -1 },
	{ "the colon is found", "88:88", false, "9:30", { 0, 0x6f, 0x4f, 0x3f }, 1 },
	{ "the only dot is found", "888.8", false, "5.2", { 0, 0, 0xed, 0x5b }, -1 },
	{ "from the right too", "8.888", true, "5.2", { 0xed, 0x5b, 0, 0 }, -1 },
	{ "a dot and a colon", "88.:88", false, "12.:3", { 0x06, 0xdb, 0x4f, 0 }, 1 },
	{ "a second dot is alone", "8.8.8.8", false, "1..2", { 0x86, 0x80, 0x5b, 0 }, -1 },
	{ "a leading dot is alone", "8.8.8.8", false, ".5", { 0x80, 0x6d, 0, 0 }, -1 },
	{ "no dot: the font's", "8888", false, "1.2", { 0x06, 0x10, 0x5b, 0 }, -1 },
	{ "no colon: the font's", "8888", false, "1:2", { 0x06, 0x48, 0x5b, 0 }, -1 },
	{ "a leading 1", "1888", false, "1999", { 0x02, 0x6f, 0x6f, 0x6f }, -1 },
	{ "a partial digit is passed", "1888", false, "25", { 0, 0x5b, 0x6d, 0 }, -1 },
	{ "a sign", "-888", false, "-5", { 0x40, 0x6d, 0, 0 }, -1 },
	{ "a sign and a half digit", "-188", false, "-25", { 0x40, 0, 0x5b, 0x6d }, -1 },
	{ "a padded sign", "-188", true, " -25", { 0x40, 0, 0x5b, 0x6d }, -1 },
	{ "a sign parts for the dot", "-18.8", false, "-1.5", { 0x40, 0, 0x86, 0x6d }, -1 },
	{ "a sign stays close if it can", "-188", false, "-5", { 0, 0, 0x40, 0x6d }, -1 },
	{ "a half digit's dot alone", "-1.88", false, "-.25", { 0x40, 0x80, 0x5b, 0x6d }, -1 },
	{ "degree", "8888", false, "5\u00b0C", { 0x6d, 0x63, 0x39, 0 }, -1 },
};

KUNIT_ARRAY_PARAM_DESC(place, place_cases, name);

static void test_place(struct kunit *test)
{
	const struct place_case *param = test->param_value;
	struct glass *glass = make_glass(test, param->glass);
	u8 expected[2 * ARRAY_SIZE(param->digits)] = {};
	int i;

	for (i = 0; i < ARRAY_SIZE(param->digits); i++) {
		expected[2 * i] = param->digits[i];
		expected[2 * i + 1] = i == param->colon ? 0x03 : 0;
	}

	show(glass, "8.8:88");
	glass->lines[0].align_right = param->right;
	show(glass, param->text);

	KUNIT_EXPECT_FALSE(test, glass->lines[0].scrolling);
	KUNIT_EXPECT_MEMEQ(test, glass->image, expected, sizeof(expected));
}

static const struct scroll_case {
	const char *name;
	const char *glass;
	const char *text;
	const char *steps[7];
} scroll_cases[] = {
	{ "round and round", "888", "abcd", { "abc", "bcd", "cd", "d", "  a", " ab", "abc" } },
	{ "a folded dot takes no step", "8.8.", "1.23", { "1.2", "23", "3", " 1.", "1.2" } },
	{ "complete digits only", "1888", "2345", { " 234", " 345", " 45", " 5", "   2" } },
	{ "nothing but dots", "8.8.", "...", { "..", "..", ".", " ." } },
};

KUNIT_ARRAY_PARAM_DESC(scroll, scroll_cases, name);

static void test_scroll(struct kunit *test)
{
	const struct scroll_case *param = test->param_value;
	struct glass *glass = make_glass(test, param->glass);
	unsigned int i;

	show(glass, param->text);

	for (i = 0; i < ARRAY_SIZE(param->steps) && param->steps[i]; i++) {
		KUNIT_EXPECT_TRUE(test, glass->lines[0].scrolling);
		KUNIT_EXPECT_STREQ(test, shown(glass), param->steps[i]);
		seglcd_line_scroll(&glass->lines[0]);
	}
}

static void test_an_update_keeps_the_place(struct kunit *test)
{
	struct glass *glass = make_glass(test, "888");
	struct seglcd_line *line = &glass->lines[0];

	show(glass, "9 abcd");
	seglcd_line_scroll(line);
	seglcd_line_scroll(line);

	KUNIT_EXPECT_TRUE(test, seglcd_line_update_message(line, (const u8 *)"10 abcd", 7));
	KUNIT_EXPECT_STREQ(test, shown(glass), "abc");
	KUNIT_EXPECT_FALSE(test, seglcd_line_update_message(line, (const u8 *)"other", 5));
	KUNIT_EXPECT_STREQ(test, shown(glass), "oth");
}

static void test_nothing_to_scroll_on(struct kunit *test)
{
	struct glass *glass = make_glass(test, "1-");

	show(glass, "22");

	KUNIT_EXPECT_FALSE(test, glass->lines[0].scrolling);
	KUNIT_EXPECT_STREQ(test, shown(glass), "");
}

static void test_colon_without_its_first_point(struct kunit *test)
{
	struct glass *glass = make_glass(test, "8:8");

	glass->digits[0][0].colon[0] = SEGLCD_NO_PIXEL;
	show(glass, "1:2");

	KUNIT_EXPECT_EQ(test, glass->image[1], 0x02);
}

/* The corners are bits 0 to 5 of @corners, from the top left. */
static const struct corner_case {
	const char *text;
	u8 bars;
	u8 corners;
} corner_cases[] = {
	{ "8", 0x7f, 0x3f },
	{ "1", 0x06, 0x2a },
	{ "7", 0x07, 0x2b },
	{ "L", 0x38, 0x35 },
	{ "-", 0x40, 0x0c },
	{ "_", 0x08, 0x30 },
	{ " ", 0, 0 },
};

KUNIT_ARRAY_PARAM_DESC(corner, corner_cases, text);

static void test_corners(struct kunit *test)
{
	const struct corner_case *param = test->param_value;
	struct glass *glass = make_glass(test, "8");
	struct seglcd_digit *digit = glass->digits[0];
	unsigned int i;

	for (i = 0; i < SEGLCD_NUM_CORNERS; i++)
		digit->corners[i] = SEGLCD_PIXEL(1, i);
	digit->has_corners = true;
	seglcd_line_init(&glass->lines[0], digit, 1, 7);
	show(glass, "8");
	show(glass, param->text);

	KUNIT_EXPECT_EQ(test, glass->image[0], param->bars);
	KUNIT_EXPECT_EQ(test, glass->image[1], param->corners);
}

static const struct glyph_case {
	const char *name;
	unsigned int elements;
	const char *text;
	u16 lit;
} glyph_cases[] = {
	{ "14: T is a, i, l", 14, "T", 0x1201 },
	{ "14: degree is a, b, f, g1, g2", 14, "\xb0", 0x00e3 },
	{ "16: T has both halves of a", 16, "T", 0x4803 },
	{ "16: L has both halves of d", 16, "L", 0x00f0 },
	{ "16: H", 16, "H", 0x03cc },
};

KUNIT_ARRAY_PARAM_DESC(glyph, glyph_cases, name);

static void test_glyph(struct kunit *test)
{
	const struct glyph_case *param = test->param_value;
	struct glass *glass = make_glass(test, "8");
	unsigned int i;

	for (i = 0; i < param->elements; i++)
		glass->digits[0][0].elements[i] = i;
	seglcd_line_init(&glass->lines[0], glass->digits[0], 1, param->elements);
	show(glass, param->text);

	KUNIT_EXPECT_EQ(test, glass->image[1] << 8 | glass->image[0], param->lit);
}

#define TWO_ROWS	"8.8.:8.8.|888"

static const struct term_case {
	const char *name;
	const char *glass;
	const char *bytes;
	const char *rows;
} term_cases[] = {
	{ "rows", TWO_ROWS, "12:34\nabc\n", "12:34|abc" },
	{ "a newline ends the row and wraps", TWO_ROWS, "1234\nabc\n5\n", "5|abc" },
	{ "a long row is cut", TWO_ROWS, "123456\nab", "1234|ab" },
	{ "a mark after the last digit", TWO_ROWS, "1234.", "1234.|" },
	{ "but not after a lost one", TWO_ROWS, "12345.", "1234|" },
	{ "a rewritten digit loses its mark", TWO_ROWS, "1.2\r3", "32|" },
	{ "backspace", TWO_ROWS, "123\b\b4", "14|" },
	{ "backspace at the left edge", TWO_ROWS, "12\r\b", " 2|" },
	{ "tab", TWO_ROWS, "1\t2", "1 2|" },
	{ "form feed", TWO_ROWS, "12\nab\f3", "3|" },
	{ "clear", TWO_ROWS, "12\nab\e[2J3", "3|" },
	{ "initialise", TWO_ROWS, "12\nab\e[LI3", "3|" },
	{ "home", TWO_ROWS, "12\nab\e[H3", "32|ab" },
	{ "go to", TWO_ROWS, "\e[Lx2y1;a\e[Ly0;1\e[Lx0;2", "2  1|  a" },
	{ "a malformed position", TWO_ROWS, "1\e[Lx3y;2", "12|" },
	{ "off the glass", TWO_ROWS, "\e[Lx4;1\e[Lx0y2;2\e[Ly0x4294967296;3", "|" },
	{ "cursor left and right", TWO_ROWS, "12\e[Ll\e[Ll\e[Ll3\e[Lr4", "324|" },
	{ "kill", TWO_ROWS, "1234\e[Lx1;\e[Lk5", "15|" },
	{ "shift left", TWO_ROWS, "1234\nabc\e[LL", "234|bc" },
	{ "shift right", TWO_ROWS, "1234\nabc\e[LR", " 123| ab" },
	{ "a shift loses nothing", TWO_ROWS, "1.234\e[LL\e[LL\e[LR\e[LR", "1.234|" },
	{ "codes without effect", TWO_ROWS, "\e[LC\e[Lb\e[LF\e[Ln\e[LG01f1f;1", "1|" },
	{ "a newline ends a code", TWO_ROWS, "1\e[L0mxx\na", "1|a" },
	{ "so does its length", TWO_ROWS, "\e[L456789012345678901234567", "67|" },
	{ "a colour", TWO_ROWS, "1\e[1;32m2\e(B\e[m3", "123|" },
	{ "a title", TWO_ROWS, "1\e]0;sh\a2", "12|" },
	{ "CR LF", TWO_ROWS, "12\r\nab\r\n", "12|ab" },
	{ "a row finds its colon", TWO_ROWS, "9:05\n", " 9:05|" },
	{ "a dark colon", TWO_ROWS, "12;34", "1234|" },
	{ "a dark colon before a partial digit", "8:1", "2;1", "21" },
	{ "a dark colon after the last digit", "8:", "2;1", "2" },
	{ "a dark colon off the glass", "8:8", "\e[Lx9;1;2\e[Ly1;1;2\n", "" },
	{ "UTF-8", TWO_ROWS, "\ufeff\u22125\u00b0", "-5\u00b0|" },
	{ "a partial digit is passed", "1888", "234", " 234" },
	{ "a partial digit is used", "1888", "1234", "1234" },
	{ "a row closes its gap", "8188", "23\n", "  23" },
};

KUNIT_ARRAY_PARAM_DESC(term, term_cases, name);

static void test_term(struct kunit *test)
{
	const struct term_case *param = test->param_value;
	struct glass *whole = make_glass(test, param->glass);
	struct glass *split = make_glass(test, param->glass);
	const char *byte;

	type(whole, param->bytes, strlen(param->bytes));
	for (byte = param->bytes; *byte; byte++)
		type(split, byte, 1);

	KUNIT_EXPECT_STREQ(test, shown(whole), param->rows);
	KUNIT_EXPECT_STREQ(test, shown(split), param->rows);
}

static void test_last_request_wins(struct kunit *test)
{
	static const char bytes[] = "\e[LD\e[Ld\e[L-\e[L+\e[L*";
	struct glass *glass = make_glass(test, "8");

	type(glass, bytes, strlen(bytes));

	KUNIT_EXPECT_EQ(test, glass->requests.display, SEGLCD_REQUEST_OFF);
	KUNIT_EXPECT_EQ(test, glass->requests.backlight, SEGLCD_REQUEST_ON);
	KUNIT_EXPECT_TRUE(test, glass->requests.flash);
}

static void test_typing_draws_only_its_digit(struct kunit *test)
{
	struct glass *glass = make_glass(test, "88");

	show(glass, "abc");
	glass->image[2] = 0x55;
	type(glass, "1", 1);
	seglcd_line_draw(&glass->lines[0], glass->image);

	KUNIT_EXPECT_FALSE(test, glass->lines[0].scrolling);
	KUNIT_EXPECT_EQ(test, glass->image[0], 0x06);
	KUNIT_EXPECT_EQ(test, glass->image[2], 0x55);
}

static struct kunit_case seglcd_text_cases[] = {
	KUNIT_CASE_PARAM(test_decode, decode_gen_params),
	KUNIT_CASE(test_no_look_alike_outgrows_its_bytes),
	KUNIT_CASE_PARAM(test_place, place_gen_params),
	KUNIT_CASE_PARAM(test_scroll, scroll_gen_params),
	KUNIT_CASE(test_an_update_keeps_the_place),
	KUNIT_CASE(test_nothing_to_scroll_on),
	KUNIT_CASE(test_colon_without_its_first_point),
	KUNIT_CASE_PARAM(test_corners, corner_gen_params),
	KUNIT_CASE_PARAM(test_glyph, glyph_gen_params),
	KUNIT_CASE_PARAM(test_term, term_gen_params),
	KUNIT_CASE(test_last_request_wins),
	KUNIT_CASE(test_typing_draws_only_its_digit),
	{ }
};

static struct kunit_suite seglcd_text_suite = {
	.name = "seglcd-text",
	.test_cases = seglcd_text_cases,
};

kunit_test_suite(seglcd_text_suite);

MODULE_DESCRIPTION("Tests of the segment LCD core's text handling");
MODULE_LICENSE("GPL");
