// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fuzz target: what is written to lineN/message.
 */

#include "fuzz.h"

#define SCROLL_STEPS	8
#define WIDEST_GAP	3

static void play(struct seglcd_line *line, const struct fuzz_line *wiring, u8 *image,
		 const u8 *symbols, size_t count)
{
	int step;

	seglcd_line_update_message(line, symbols, count);
	fuzz_draw(line, wiring, image);

	for (step = 0; step < SCROLL_STEPS && line->scrolling; step++) {
		assert(line->scroll_place < count + WIDEST_GAP);
		seglcd_line_scroll(line);
		fuzz_draw(line, wiring, image);
	}
}

int fuzz_one(const u8 *data, size_t size)
{
	static const u8 dark[SEGLCD_MAX_SEGS];
	u8 image[SEGLCD_MAX_SEGS] = {};
	struct fuzz_line wiring;
	struct seglcd_line line;
	const char *text;
	size_t len, count;
	u8 *symbols;

	if (size <= FUZZ_LINE_BYTES)
		return 0;

	fuzz_wire(&line, &wiring, data);
	line.align_right = data[FUZZ_LINE_BYTES] & 1;

	text = (const char *)&data[FUZZ_LINE_BYTES + 1];
	len = seglcd_text_trim(&text, size - FUZZ_LINE_BYTES - 1);
	symbols = malloc(len);
	count = seglcd_text_decode(text, len, symbols);
	assert(count <= len);
	/* Only characters without width give no symbol, and each is a sequence of bytes. */
	assert(count || !len || (len > 1 && (u8)text[0] >= 0xc2));

	/* The text's two halves, and then all of it, are versions of one message. */
	play(&line, &wiring, image, symbols, count / 2);
	play(&line, &wiring, image, &symbols[count / 2], count - count / 2);
	play(&line, &wiring, image, symbols, count);

	seglcd_line_set_message(&line, NULL, 0);
	fuzz_draw(&line, &wiring, image);
	assert(!memcmp(image, dark, sizeof(image)));

	free(symbols);
	free(wiring.digits);

	return 0;
}
