// SPDX-License-Identifier: GPL-2.0-only
/*
 * Calls of the core's lib/, for a test to make through a pipe.
 *
 * A request is a line "CALL NUMBER SIZE" and SIZE bytes; NUMBER is mostly a row.
 * The answer is a line "RESULT SIZE" and SIZE bytes. Buffers are no larger than
 * lib/ is promised, so that ASan sees an overrun.
 */

#include <assert.h>

#include "seglcd-image.h"
#include "seglcd-term.h"

#define MAX_LINES	16

struct wiring {
	u16 elements[SEGLCD_MAX_ELEMENTS];
	u16 corners[SEGLCD_NUM_CORNERS];
	u16 dot;
	u16 colon[2];
	u16 has_corners;
};

static struct seglcd_geometry geometry;
static struct seglcd_line lines[MAX_LINES];
static u8 *messages[MAX_LINES];
static struct seglcd_term term = { .lines = lines };
static struct seglcd_parser parser;
static u8 image[SEGLCD_MAX_SEGS];

static void answer(int result, const void *data, size_t size)
{
	printf("%d %zu\n", result, size);
	fwrite(data, 1, size, stdout);
	fflush(stdout);
}

static void add_line(unsigned int num_elements, const struct wiring *wiring, size_t count)
{
	struct seglcd_digit *digits = calloc(count, sizeof(*digits));
	size_t i;

	assert(term.num_lines < MAX_LINES);

	for (i = 0; i < count; i++, wiring++) {
		memcpy(digits[i].elements, wiring->elements, num_elements * sizeof(u16));
		memcpy(digits[i].colon, wiring->colon, sizeof(wiring->colon));
		digits[i].dot = wiring->dot;
		if (wiring->has_corners) {
			memcpy(digits[i].corners, wiring->corners, sizeof(wiring->corners));
			digits[i].has_corners = true;
		}
	}

	seglcd_line_init(&lines[term.num_lines++], digits, count, num_elements);
}

static void set_message(unsigned int row, const char *text, size_t size)
{
	u8 *old = messages[row];

	size = seglcd_text_trim(&text, size);
	messages[row] = malloc(size);
	size = seglcd_text_decode(text, size, messages[row]);
	seglcd_line_update_message(&lines[row], messages[row], size);
	free(old);
	seglcd_term_forget(&term, &lines[row]);
}

static int change(const char *call, unsigned int number, const void *data, size_t size)
{
	struct seglcd_requests requests = {};

	if (!strcmp(call, "pixels"))
		return seglcd_image_parse(&geometry, data, size, image);
	if (!strcmp(call, "pixel"))
		return seglcd_image_parse_pixel(&geometry, data, size, image);

	if (!strcmp(call, "geometry")) {
		memcpy(&geometry, data, size);
	} else if (!strcmp(call, "line")) {
		add_line(number, data, size / sizeof(struct wiring));
	} else if (!strcmp(call, "message")) {
		set_message(number, data, size);
	} else if (!strcmp(call, "align_right")) {
		lines[number].align_right = *(const bool *)data;
	} else if (!strcmp(call, "font")) {
		memcpy(&lines[number].font, data, size);
		seglcd_line_font_changed(&lines[number]);
	} else if (!strcmp(call, "scroll")) {
		if (lines[number].scrolling)
			seglcd_line_scroll(&lines[number]);
	} else {
		assert(!strcmp(call, "type"));
		seglcd_term_write(&term, &parser, data, size, &requests);
	}

	return 0;
}

static void read_line(unsigned int row)
{
	char text[SEGLCD_MAX_LINE_TEXT];

	answer(0, text, seglcd_line_read(&lines[row], text));
}

static void decode(const char *text, size_t size)
{
	u8 *symbols = malloc(size);

	answer(0, symbols, seglcd_text_decode(text, size, symbols));
	free(symbols);
}

/* The data of a write of @len bytes from address 0 */
static void pack(const struct seglcd_ram *ram, unsigned int len)
{
	u8 *cells = malloc(ram->size), *data = malloc(len);

	seglcd_ram_pack(ram, &geometry, image, cells);
	seglcd_ram_run_data(ram, cells, &(struct seglcd_run){ 0, len }, data);
	answer(0, data, len);
	free(cells);
	free(data);
}

int main(void)
{
	unsigned int number, row;
	char call[16];
	size_t size;

	while (scanf("%15s %u %zu%*c", call, &number, &size) == 3) {
		void *data = malloc(size);

		assert(fread(data, 1, size, stdin) == size);

		if (!strcmp(call, "read")) {
			read_line(number);
		} else if (!strcmp(call, "decode")) {
			decode(data, size);
		} else if (!strcmp(call, "pack")) {
			pack(data, number);
		} else {
			int result = change(call, number, data, size);

			for (row = 0; row < term.num_lines; row++)
				seglcd_line_draw(&lines[row], image);
			answer(result, image, geometry.num_segs);
		}
		free(data);
	}

	return 0;
}
