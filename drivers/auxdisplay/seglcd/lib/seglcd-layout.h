/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the files behind seglcd-line.h share.
 */
#ifndef SEGLCD_LAYOUT_H
#define SEGLCD_LAYOUT_H

#include "seglcd-image.h"
#include "seglcd-line.h"

/* Symbols to lay out. Between numerals a ';' can be a dark colon, and if @tight a space too. */
struct layout_text {
	const u8 *symbols;
	size_t len;
	bool tight;
	/* If set, this zero gives way to the point after it. */
	const u8 *spare_zero;
};

static inline u8 seglcd_marks_of_digit(const struct seglcd_digit *digit)
{
	bool colon = digit->colon[0] != SEGLCD_NO_PIXEL || digit->colon[1] != SEGLCD_NO_PIXEL;

	return (digit->dot != SEGLCD_NO_PIXEL ? SEGLCD_MARK_DOT : 0) |
	       (colon ? SEGLCD_MARK_COLON : 0);
}

static inline void seglcd_blank_cells(const struct seglcd_line *line, struct seglcd_cell *cells)
{
	unsigned int i;

	for (i = 0; i < line->num_digits; i++)
		cells[i] = SEGLCD_BLANK_CELL;
}

/* seglcd-font.c */
void seglcd_load_default_font(struct seglcd_line *line);
u16 seglcd_glyph_of(const struct seglcd_line *line, u8 symbol);

/* seglcd-cell.c */
void seglcd_survey_digits(const struct seglcd_line *line, struct seglcd_digit *digits);
struct seglcd_cell seglcd_cell_for(const struct seglcd_line *line, unsigned int digit, u8 symbol);
bool seglcd_can_draw(const struct seglcd_line *line, unsigned int column, struct seglcd_cell cell);
bool seglcd_is_dark_colon(const struct layout_text *text, size_t index);
bool seglcd_fold_mark(const struct seglcd_digit *digit, struct seglcd_cell *cell, u8 symbol);
bool seglcd_fold_at(const struct seglcd_line *line, struct seglcd_cell *cells,
		    unsigned int column, const struct layout_text *text, size_t index);

/* seglcd-place.c */
bool seglcd_place_text(struct seglcd_line *line, const u8 *symbols, size_t len);

/* seglcd-scroll.c */
void seglcd_scroll_to(struct seglcd_line *line, size_t place);

/* seglcd-follow.c */
bool seglcd_follow(const u8 *old, size_t old_len, const u8 *new, size_t new_len, size_t *place);

#endif
