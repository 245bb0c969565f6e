// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fuzz target: what is written to /dev/seglcdN. How the bytes are split into
 * writes must make no difference.
 */

#include <linux/minmax.h>

#include "fuzz.h"

#define LINES		2
#define HEAD_BYTES	(LINES * FUZZ_LINE_BYTES + 1)

struct outcome {
	u8 images[LINES][SEGLCD_MAX_SEGS];
	struct seglcd_requests requests;
	unsigned int x, y;
};

static void play(const u8 *data, size_t size, size_t write_size, struct outcome *outcome)
{
	struct seglcd_line lines[LINES];
	struct seglcd_term term = { .lines = lines, .num_lines = LINES };
	struct fuzz_line wirings[LINES];
	struct seglcd_parser parser = {};
	size_t done, i;

	memset(outcome, 0, sizeof(*outcome));
	for (i = 0; i < LINES; i++)
		fuzz_wire(&lines[i], &wirings[i], &data[i * FUZZ_LINE_BYTES]);

	for (done = HEAD_BYTES; done < size; done += write_size) {
		seglcd_term_write(&term, &parser, &data[done], min(write_size, size - done),
				  &outcome->requests);
		for (i = 0; i < LINES; i++)
			seglcd_line_draw(&lines[i], outcome->images[i]);
	}

	outcome->x = term.x;
	outcome->y = term.y;
	for (i = 0; i < LINES; i++) {
		fuzz_draw(&lines[i], &wirings[i], outcome->images[i]);
		free(wirings[i].digits);
	}
}

int fuzz_one(const u8 *data, size_t size)
{
	struct outcome whole, split;

	if (size < HEAD_BYTES)
		return 0;

	play(data, size, size, &whole);
	play(data, size, 1 + data[HEAD_BYTES - 1] % 8, &split);
	assert(!memcmp(&whole, &split, sizeof(whole)));

	return 0;
}
