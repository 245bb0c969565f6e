// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fuzz target: what is written to lineN/message.
 */

#include "fuzz.h"

#define SCROLL_STEPS	8

int fuzz_one(const u8 *data, size_t size)
{
	static const u8 dark[SEGLCD_MAX_SEGS];
	u8 image[SEGLCD_MAX_SEGS] = {};
	struct fuzz_line wiring;
	struct seglcd_line line;
	const char *text;
	size_t len, count;
	u8 *symbols;
	int step;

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

	seglcd_line_set_message(&line, symbols, count);
	fuzz_draw(&line, &wiring, image);

	for (step = 0; step < SCROLL_STEPS && line.scrolling; step++) {
		seglcd_line_scroll(&line);
		assert(line.scroll_next < count);
		fuzz_draw(&line, &wiring, image);
	}

	seglcd_line_set_message(&line, NULL, 0);
	fuzz_draw(&line, &wiring, image);
	assert(!memcmp(image, dark, sizeof(image)));

	free(symbols);
	free(wiring.digits);

	return 0;
}
