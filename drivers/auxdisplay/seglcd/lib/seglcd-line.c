// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line of digits: its message or typed text, and the pixels that show it.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd-image.h"
#include "seglcd-layout.h"

/* Shifted text comes round again after this many columns, as on an HD44780. */
#define SHIFT_COLUMNS	40U

/* The bars that touch each corner: left and right, at the top, middle and bottom. */
static const u8 corner_bars[SEGLCD_NUM_CORNERS] = {
	BIT(BIT_SEG7_A) | BIT(BIT_SEG7_F),
	BIT(BIT_SEG7_A) | BIT(BIT_SEG7_B),
	BIT(BIT_SEG7_F) | BIT(BIT_SEG7_G) | BIT(BIT_SEG7_E),
	BIT(BIT_SEG7_B) | BIT(BIT_SEG7_G) | BIT(BIT_SEG7_C),
	BIT(BIT_SEG7_E) | BIT(BIT_SEG7_D),
	BIT(BIT_SEG7_C) | BIT(BIT_SEG7_D),
};

void seglcd_line_init(struct seglcd_line *line, struct seglcd_digit *digits,
		      unsigned int num_digits, unsigned int num_elements)
{
	memset(line, 0, sizeof(*line));
	line->digits = digits;
	line->num_digits = num_digits;
	line->num_elements = num_elements;

	seglcd_load_default_font(line);
	seglcd_survey_digits(line, digits);
	seglcd_blank_cells(line, line->cells);
}

void seglcd_line_set_message(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	line->message = symbols;
	line->message_len = len;
	line->scrolling = false;
	line->typed = false;
	line->shift = 0;
	seglcd_line_touch_all(line);

	if (!seglcd_place_text(line, symbols, len))
		seglcd_scroll_to(line, 0);
}

/*
 * Sets a message, which scrolls on from the same place if it is mostly the one
 * before. Returns whether it does. The old symbols must last until then.
 */
bool seglcd_line_update_message(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	size_t place = line->scroll_place, old_len = line->message_len;
	bool was_scrolling = line->scrolling;
	const u8 *old = line->message;

	seglcd_line_set_message(line, symbols, len);
	if (!was_scrolling || !line->scrolling ||
	    !seglcd_follow(old, old_len, symbols, len, &place))
		return false;

	seglcd_scroll_to(line, place);

	return true;
}

void seglcd_line_font_changed(struct seglcd_line *line)
{
	if (line->typed)
		seglcd_line_touch_all(line);
	else if (line->message_len)
		seglcd_line_set_message(line, line->message, line->message_len);
}

static unsigned int seglcd_shift_period(const struct seglcd_line *line)
{
	return max(line->num_digits, SHIFT_COLUMNS);
}

static void seglcd_take_for_terminal(struct seglcd_line *line)
{
	line->message_len = 0;
	line->scrolling = false;
	line->typed = true;
}

static void seglcd_touch_column(struct seglcd_line *line, unsigned int column)
{
	unsigned int period = seglcd_shift_period(line);
	unsigned int digit = (column + period - line->shift) % period;

	seglcd_take_for_terminal(line);
	if (digit < line->num_digits)
		line->touched[digit] = true;
}

/* Returns false, and leaves the column blank, if its digit cannot draw @symbol. */
bool seglcd_line_type(struct seglcd_line *line, unsigned int column, u8 symbol)
{
	struct seglcd_cell cell = seglcd_cell_for(line, column, symbol);
	bool drawn = seglcd_can_draw(line, column, cell);

	line->cells[column] = drawn ? cell : SEGLCD_BLANK_CELL;
	seglcd_touch_column(line, column);

	return drawn;
}

/* Returns whether @symbol is a mark that folded into the column. */
bool seglcd_line_type_mark(struct seglcd_line *line, unsigned int column, u8 symbol)
{
	if (!seglcd_fold_mark(&line->digits[column], &line->cells[column], symbol))
		return false;

	seglcd_touch_column(line, column);

	return true;
}

/* Replaces the row by @symbols, placed as a message is. If they would scroll, it stays. */
void seglcd_line_type_placed(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	unsigned int column;

	/* Programs pad a row to a width that counts its marks. */
	while (!seglcd_place_text(line, symbols, len)) {
		if (!len || symbols[--len] != ' ')
			return;
	}

	for (column = 0; column < line->num_digits; column++)
		seglcd_touch_column(line, column);
}

void seglcd_line_shift(struct seglcd_line *line, bool left)
{
	unsigned int period = seglcd_shift_period(line);

	line->shift = (line->shift + (left ? 1 : period - 1)) % period;
	seglcd_take_for_terminal(line);
	seglcd_line_touch_all(line);
}

void seglcd_line_clear(struct seglcd_line *line)
{
	line->shift = 0;
	seglcd_blank_cells(line, line->cells);
	seglcd_take_for_terminal(line);
	seglcd_line_touch_all(line);
}

/* A shift, a scroll or a new font can put a cell on a digit that cannot draw it. */
static struct seglcd_cell seglcd_shown_cell(const struct seglcd_line *line, unsigned int digit)
{
	unsigned int column = (digit + line->shift) % seglcd_shift_period(line);
	struct seglcd_cell cell;

	if (column >= line->num_digits)
		return SEGLCD_BLANK_CELL;

	cell = line->cells[column];
	cell.marks &= seglcd_marks_of_digit(&line->digits[digit]);
	if (!seglcd_can_draw(line, digit, cell) || (cell.symbol == SEGLCD_SYM_NONE && !cell.marks))
		cell.symbol = SEGLCD_SYM_BLANK;

	return cell;
}

static void seglcd_clear_pixels(const u16 *pixels, unsigned int count, u8 *image)
{
	while (count--)
		seglcd_image_set(image, *pixels++, false);
}

static void seglcd_set_marks(const struct seglcd_digit *digit, u8 marks, u8 *image, bool on)
{
	if (marks & SEGLCD_MARK_DOT)
		seglcd_image_set(image, digit->dot, on);

	if (marks & SEGLCD_MARK_COLON) {
		seglcd_image_set(image, digit->colon[0], on);
		seglcd_image_set(image, digit->colon[1], on);
	}
}

static void seglcd_draw_corners(const struct seglcd_digit *digit, u16 glyph, u8 *image)
{
	unsigned int i;

	seglcd_clear_pixels(digit->corners, SEGLCD_NUM_CORNERS, image);

	for (i = 0; i < SEGLCD_NUM_CORNERS; i++) {
		if (glyph & corner_bars[i])
			seglcd_image_set(image, digit->corners[i], true);
	}
}

/* Draws the digits that were written since the last call. */
void seglcd_line_draw(struct seglcd_line *line, u8 *image)
{
	u16 all = BIT(line->num_elements) - 1;
	unsigned int i, j;

	for (i = 0; i < line->num_digits; i++) {
		const struct seglcd_digit *digit = &line->digits[i];
		struct seglcd_cell cell;
		u16 glyph;

		if (!line->touched[i])
			continue;

		cell = seglcd_shown_cell(line, i);
		glyph = seglcd_glyph_of(line, cell.symbol) & all;

		/* Before the rest, so that a corner never lights a bar whose pixel it shares. */
		if (line->num_elements == 7 && digit->has_corners)
			seglcd_draw_corners(digit, glyph, image);

		/* Clear first, since elements can share a pixel. */
		seglcd_clear_pixels(digit->elements, line->num_elements, image);
		seglcd_set_marks(digit, SEGLCD_MARK_DOT | SEGLCD_MARK_COLON, image, false);

		for (j = 0; glyph; j++, glyph >>= 1) {
			if (glyph & 1)
				seglcd_image_set(image, digit->elements[j], true);
		}
		seglcd_set_marks(digit, cell.marks, image, true);
		line->touched[i] = false;
	}
}

/* Spells what is shown as UTF-8, less trailing spaces, and returns its length. */
size_t seglcd_line_read(const struct seglcd_line *line, char *text)
{
	unsigned int i;
	size_t len = 0;

	for (i = 0; i < line->num_digits; i++) {
		struct seglcd_cell cell = seglcd_shown_cell(line, i);

		if (cell.symbol == SEGLCD_SYM_DEGREE) {
			text[len++] = '\xc2';
			text[len++] = '\xb0';
		} else if (cell.symbol != SEGLCD_SYM_NONE) {
			text[len++] = cell.symbol < SEGLCD_SYM_DEGREE ? cell.symbol : ' ';
		}

		if (cell.marks & SEGLCD_MARK_DOT)
			text[len++] = '.';
		if (cell.marks & SEGLCD_MARK_COLON)
			text[len++] = ':';
	}

	while (len && text[len - 1] == ' ')
		len--;

	return len;
}
