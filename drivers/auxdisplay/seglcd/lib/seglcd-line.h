/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A line of digits: fonts, folded marks, placement, scrolling and drawing.
 */
#ifndef SEGLCD_LINE_H
#define SEGLCD_LINE_H

#include <linux/bits.h>
#include <linux/map_to_14segment.h>
#include <linux/map_to_7segment.h>
#include <linux/types.h>

#include "seglcd-text.h"

#define SEGLCD_MAX_ELEMENTS	16
#define SEGLCD_NUM_CORNERS	6
#define SEGLCD_MAX_DIGITS	72

/* At worst each digit reads as a two-byte degree sign, a dot and a colon. */
#define SEGLCD_MAX_LINE_TEXT	(4 * SEGLCD_MAX_DIGITS)

#define SEGLCD_MARK_DOT		BIT(0)
#define SEGLCD_MARK_COLON	BIT(1)

/* The pixels of a digit, SEGLCD_NO_PIXEL where it lacks one. */
struct seglcd_digit {
	union {
		u16 elements[SEGLCD_MAX_ELEMENTS];
		/* Only in a digit of 7 elements, which leaves room for its corners. */
		struct {
			u16 bars[7];
			u16 corners[SEGLCD_NUM_CORNERS];
			bool has_corners;
		};
	};
	u16 dot;
	u16 colon[2];
	/* By seglcd_line_init(): a bit for each element that it lacks, or that shares a pixel. */
	u16 absent;
	u16 tied;
};

struct seglcd_cell {
	u8 symbol;
	u8 marks;
};

#define SEGLCD_BLANK_CELL	((struct seglcd_cell){ SEGLCD_SYM_BLANK })

/**
 * struct seglcd_line - a field of digits and the text on it
 * @digits: the wiring, from the left
 * @message: the symbols of the message, which the caller owns
 * @num_digits: entries in @digits, at least one
 * @num_elements: 7, 14 or 16
 * @font: by @num_elements; 16 elements use the font for 14
 * @message_len: the number of symbols; 0 once the terminal has written to the line
 * @scroll_place: where in @message, or the gap after it, the glass starts
 * @scroll_next: where the next step starts
 * @shift: how far the terminal has moved the picture to the left
 * @align_right: try placements from the right
 * @scrolling: the message has no placement
 * @typed: the terminal wrote @cells, not a message
 * @cells: the text, by column
 * @touched: digits to be drawn; the others keep any raw pixels written since
 */
struct seglcd_line {
	const struct seglcd_digit *digits;
	const u8 *message;
	unsigned int num_digits;
	unsigned int num_elements;
	union {
		struct seg7_conversion_map seg7;
		struct seg14_conversion_map seg14;
	} font;
	unsigned int message_len;
	u16 scroll_place;
	u16 scroll_next;
	u16 shift;
	bool align_right;
	bool scrolling;
	bool typed;
	struct seglcd_cell cells[SEGLCD_MAX_DIGITS];
	bool touched[SEGLCD_MAX_DIGITS];
};

static inline u8 seglcd_mark_of_symbol(u8 symbol)
{
	if (symbol == '.' || symbol == ',')
		return SEGLCD_MARK_DOT;

	return symbol == ':' ? SEGLCD_MARK_COLON : 0;
}

void seglcd_line_init(struct seglcd_line *line, struct seglcd_digit *digits,
		      unsigned int num_digits, unsigned int num_elements);
void seglcd_line_set_message(struct seglcd_line *line, const u8 *symbols, size_t len);
bool seglcd_line_update_message(struct seglcd_line *line, const u8 *symbols, size_t len);
void seglcd_line_scroll(struct seglcd_line *line);
void seglcd_line_font_changed(struct seglcd_line *line);

bool seglcd_line_type(struct seglcd_line *line, unsigned int column, u8 symbol);
bool seglcd_line_type_mark(struct seglcd_line *line, unsigned int column, u8 symbol);
bool seglcd_line_has_colon(const struct seglcd_line *line, unsigned int column);
void seglcd_line_type_placed(struct seglcd_line *line, const u8 *symbols, size_t len);
void seglcd_line_shift(struct seglcd_line *line, bool left);
void seglcd_line_clear(struct seglcd_line *line);

void seglcd_line_touch_all(struct seglcd_line *line);
void seglcd_line_draw(struct seglcd_line *line, u8 *image);
size_t seglcd_line_read(const struct seglcd_line *line, char *text);

#endif
