// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line of glass made from a few bytes of input.
 */

#include "fuzz.h"

static u16 take_pixel(struct fuzz_line *wiring, unsigned int *next, bool present)
{
	if (!present || *next == SEGLCD_MAX_PIXELS)
		return SEGLCD_NO_PIXEL;

	seglcd_image_set(wiring->owned, *next, true);

	return (*next)++;
}

/* @choice: the size and kind, then masks of digits with a dot, a colon, and gaps. */
void fuzz_wire(struct seglcd_line *line, struct fuzz_line *wiring, const u8 *choice)
{
	static const unsigned int kinds[] = { 7, 14, 16 };
	unsigned int count = 1 + choice[0] / 3 % SEGLCD_MAX_DIGITS;
	unsigned int elements = kinds[choice[0] % 3];
	unsigned int i, j, next = 0;

	/* Exactly as many as there are, so that ASan sees an overrun. */
	wiring->digits = calloc(count, sizeof(*wiring->digits));
	assert(wiring->digits);
	memset(wiring->owned, 0, sizeof(wiring->owned));

	for (i = 0; i < count; i++) {
		struct seglcd_digit *digit = &wiring->digits[i];
		bool partial = choice[3] & BIT(i % 8);

		for (j = 0; j < elements; j++)
			digit->elements[j] = take_pixel(wiring, &next, !partial || (i + j) % 3);
		if (elements == 7 && i % 2) {
			digit->has_corners = true;
			for (j = 0; j < SEGLCD_NUM_CORNERS; j++)
				digit->corners[j] = take_pixel(wiring, &next, (i + j) % 4);
		}
		digit->dot = take_pixel(wiring, &next, choice[1] & BIT(i % 8));
		digit->colon[0] = take_pixel(wiring, &next, choice[2] & BIT(i % 8));
		digit->colon[1] = SEGLCD_NO_PIXEL;
	}

	seglcd_line_init(line, wiring->digits, count, elements);
}

/* A line draws only on its own pixels, and its text fits the buffer promised for it. */
void fuzz_draw(struct seglcd_line *line, const struct fuzz_line *wiring, u8 *image)
{
	char text[SEGLCD_MAX_LINE_TEXT];
	unsigned int seg;

	seglcd_line_draw(line, image);
	for (seg = 0; seg < SEGLCD_MAX_SEGS; seg++)
		assert(!(image[seg] & ~wiring->owned[seg]));

	assert(seglcd_line_read(line, text) <= sizeof(text));
}
