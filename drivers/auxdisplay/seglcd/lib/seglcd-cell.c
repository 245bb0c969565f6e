// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cells: what a digit can draw, and the marks that fold into it.
 */

#include <linux/string.h>

#include "seglcd-image.h"
#include "seglcd-layout.h"

/* The elements that share a pixel with another one in @glyph. */
static u16 seglcd_tied_to(const struct seglcd_line *line, const struct seglcd_digit *digit,
			  u16 glyph)
{
	unsigned int i, j;
	u16 tied = 0;

	for (i = 0; i < line->num_elements; i++) {
		for (j = 0; j < line->num_elements; j++) {
			if (i != j && (glyph & BIT(j)) && digit->elements[i] == digit->elements[j])
				tied |= BIT(i);
		}
	}

	return tied;
}

/* Whether the digit can light all of the glyph, and no more. */
bool seglcd_can_draw(const struct seglcd_line *line, unsigned int column, struct seglcd_cell cell)
{
	const struct seglcd_digit *digit = &line->digits[column];
	u16 glyph = seglcd_glyph_of(line, cell.symbol);

	if (glyph & digit->absent)
		return false;

	return !(glyph & digit->tied) ||
	       !(seglcd_tied_to(line, digit, glyph & digit->tied) & ~glyph);
}

/* What @symbol looks like when it has @digit to itself. */
struct seglcd_cell seglcd_cell_for(const struct seglcd_line *line, unsigned int digit, u8 symbol)
{
	u8 mark = seglcd_mark_of_symbol(symbol) & seglcd_marks_of_digit(&line->digits[digit]);

	return (struct seglcd_cell){ mark ? SEGLCD_SYM_NONE : symbol, mark };
}

bool seglcd_line_has_colon(const struct seglcd_line *line, unsigned int column)
{
	return seglcd_marks_of_digit(&line->digits[column]) & SEGLCD_MARK_COLON;
}

bool seglcd_fold_mark(const struct seglcd_digit *digit, struct seglcd_cell *cell, u8 symbol)
{
	u8 mark = seglcd_mark_of_symbol(symbol) & seglcd_marks_of_digit(digit) & ~cell->marks;

	cell->marks |= mark;

	return mark;
}

bool seglcd_is_dark_colon(const struct layout_text *text, size_t index)
{
	u8 symbol = text->symbols[index];

	return (symbol == ';' || (symbol == ' ' && text->tight)) &&
	       seglcd_text_between_numerals(text->symbols, text->len, index);
}

/* Returns whether the symbol at @index went into that column, and needs none of its own. */
bool seglcd_fold_at(const struct seglcd_line *line, struct seglcd_cell *cells,
		    unsigned int column, const struct layout_text *text, size_t index)
{
	if (seglcd_is_dark_colon(text, index))
		return seglcd_line_has_colon(line, column);

	return seglcd_fold_mark(&line->digits[column], &cells[column], text->symbols[index]);
}

/* Has every digit drawn again, over any raw pixels. */
void seglcd_line_touch_all(struct seglcd_line *line)
{
	memset(line->touched, true, line->num_digits);
}

/*
 * Alphanumeric glass often has one middle bar for g1 and g2, and still reads well.
 * What is tied in every digit of such a line is its typeface, and bars no letter.
 */
void seglcd_survey_digits(const struct seglcd_line *line, struct seglcd_digit *digits)
{
	u16 typeface = line->num_elements == 7 ? 0 : GENMASK(SEGLCD_MAX_ELEMENTS - 1, 0);
	struct seglcd_digit *digit, *end = &digits[line->num_digits];
	unsigned int i;

	for (digit = digits; digit < end; digit++) {
		digit->absent = 0;
		for (i = 0; i < line->num_elements; i++) {
			if (digit->elements[i] == SEGLCD_NO_PIXEL)
				digit->absent |= BIT(i);
		}

		digit->tied = seglcd_tied_to(line, digit, ~digit->absent);
		typeface &= digit->tied | digit->absent;
	}

	for (digit = digits; digit < end; digit++)
		digit->tied &= ~typeface;
}
