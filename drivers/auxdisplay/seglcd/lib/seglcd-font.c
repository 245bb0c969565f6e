// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fonts: the elements that a symbol lights.
 */

#include "seglcd-layout.h"

#define SEG7_DEGREE	(BIT(BIT_SEG7_A) | BIT(BIT_SEG7_B) | BIT(BIT_SEG7_F) | BIT(BIT_SEG7_G))
#define SEG14_DEGREE	(BIT(BIT_SEG14_A) | BIT(BIT_SEG14_B) | BIT(BIT_SEG14_F) | \
			 BIT(BIT_SEG14_G1) | BIT(BIT_SEG14_G2))

static const SEG7_DEFAULT_MAP(default_seg7);
static const SEG14_DEFAULT_MAP(default_seg14);

/*
 * The kernel draws these letters as a numeral or another letter, though each has
 * a usual shape of its own. O, S, I, Z, V and X have none.
 */
static const struct own_shape {
	const char *letters;
	const char *bars;
} own_shapes[] = {
	{ "B", "cdefg" },	/* not 8 */
	{ "D", "bcdeg" },	/* not 0 */
	{ "Gg", "acdef" },	/* not 9 */
	{ "Kk", "acefg" },	/* not H or h */
	{ "N", "ceg" },		/* not M */
	{ "Q", "abcfg" },	/* not 0 */
	{ "R", "eg" },		/* not A */
	{ "Y", "bcdfg" },	/* not 4 */
	{ }
};

static u8 seglcd_glyph_of_bars(const char *bars)
{
	u8 glyph = 0;

	while (*bars)
		glyph |= BIT(BIT_SEG7_A + *bars++ - 'a');

	return glyph;
}

void seglcd_load_default_font(struct seglcd_line *line)
{
	const struct own_shape *shape;
	const char *letter;

	if (line->num_elements != 7) {
		line->font.seg14 = default_seg14;
		return;
	}

	line->font.seg7 = default_seg7;
	for (shape = own_shapes; shape->letters; shape++) {
		for (letter = shape->letters; *letter; letter++)
			line->font.seg7.table[(u8)*letter] = seglcd_glyph_of_bars(shape->bars);
	}
}

/* Doubles the bits of a and d, moving the others up. */
static u16 seglcd_seg14_to_seg16(u16 glyph)
{
	return (glyph & BIT(BIT_SEG14_A)) |
	       (glyph & GENMASK(BIT_SEG14_D, BIT_SEG14_A)) << 1 |
	       (glyph & GENMASK(BIT_SEG14_M, BIT_SEG14_D)) << 2;
}

u16 seglcd_glyph_of(const struct seglcd_line *line, u8 symbol)
{
	bool degree = symbol == SEGLCD_SYM_DEGREE;
	u16 glyph;

	if (symbol > SEGLCD_SYM_DEGREE)
		return 0;

	if (line->num_elements == 7)
		return degree ? SEG7_DEGREE : line->font.seg7.table[symbol];

	glyph = degree ? SEG14_DEGREE : __be16_to_cpu(line->font.seg14.table[symbol]);

	return line->num_elements == 16 ? seglcd_seg14_to_seg16(glyph) : glyph;
}
