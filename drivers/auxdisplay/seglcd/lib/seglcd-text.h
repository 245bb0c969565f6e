/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From UTF-8 to symbols: one byte for each character drawn, ASCII being itself.
 */
#ifndef SEGLCD_TEXT_H
#define SEGLCD_TEXT_H

#include <linux/types.h>

enum {
	SEGLCD_SYM_DEGREE = 0x80,
	SEGLCD_SYM_BLANK,	/* dark whatever the font, and reads as a space */
	SEGLCD_SYM_BOM,		/* blank, unless it leads the text */
	SEGLCD_SYM_NONE,	/* the digit is there for its dot or colon */
};

/* The most that one byte completes: an ellipsis. */
#define SEGLCD_UTF8_MAX_SYMBOLS	3

struct seglcd_utf8 {
	u32 code;
	u8 missing;
	/* The range of the next byte, which rules out overlong forms. */
	u8 low;
	u8 high;
	/* The first byte of a sequence, until a second comes, and the byte before it. */
	u8 lone;
	u8 last;
};

static inline bool seglcd_is_numeral(u8 symbol)
{
	return symbol >= '0' && symbol <= '9';
}

static inline bool seglcd_is_letter(u8 symbol)
{
	return (symbol >= 'A' && symbol <= 'Z') || (symbol >= 'a' && symbol <= 'z');
}

unsigned int seglcd_utf8_feed(struct seglcd_utf8 *utf8, u8 byte, u8 *symbols);
size_t seglcd_text_trim(const char **text, size_t len);
size_t seglcd_text_decode(const char *text, size_t len, u8 *symbols);
bool seglcd_text_between_numerals(const u8 *symbols, size_t len, size_t index);

#endif
