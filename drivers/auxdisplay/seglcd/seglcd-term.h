/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The control and escape codes of /dev/lcd, on lines of digits.
 */
#ifndef SEGLCD_TERM_H
#define SEGLCD_TERM_H

#include <linux/types.h>

#include "seglcd-line.h"

/* As in charlcd, an escape that is not understood ends after this many bytes. */
#define SEGLCD_MAX_ESCAPE	24

enum seglcd_request {
	SEGLCD_REQUEST_NONE,
	SEGLCD_REQUEST_OFF,
	SEGLCD_REQUEST_ON,
};

/* What a write asks of the display, apart from text. */
struct seglcd_requests {
	enum seglcd_request display;
	enum seglcd_request backlight;
	bool flash;
};

/* A writer's unfinished character or escape. */
struct seglcd_parser {
	struct seglcd_utf8 utf8;
	bool in_escape;
	u8 escape_len;
	char escape[SEGLCD_MAX_ESCAPE];
};

struct seglcd_term {
	struct seglcd_line *lines;
	unsigned int num_lines;
	unsigned int x;
	unsigned int y;
	/* A character fell off the row, so a mark after it is not the last digit's. */
	bool spilled;
};

void seglcd_term_write(struct seglcd_term *term, struct seglcd_parser *parser, const u8 *bytes,
		       size_t len, struct seglcd_requests *requests);

static inline bool seglcd_parser_busy(const struct seglcd_parser *parser)
{
	return parser->in_escape || parser->utf8.missing;
}

#endif
