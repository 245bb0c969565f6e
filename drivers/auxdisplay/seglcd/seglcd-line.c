// SPDX-License-Identifier: GPL-2.0-only
/*
 * A line of digits: fonts, folded marks, placement, scrolling and drawing.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd-image.h"
#include "seglcd-line.h"

/* Shifted text comes round again after this many columns, as on an HD44780. */
#define SHIFT_COLUMNS	40U

#define SEG7_DEGREE	(BIT(BIT_SEG7_A) | BIT(BIT_SEG7_B) | BIT(BIT_SEG7_F) | BIT(BIT_SEG7_G))
#define SEG14_DEGREE	(BIT(BIT_SEG14_A) | BIT(BIT_SEG14_B) | BIT(BIT_SEG14_F) | \
			 BIT(BIT_SEG14_G1) | BIT(BIT_SEG14_G2))

enum placement {
	PLACEMENT_FAILS,
	PLACEMENT_FITS,
	PLACEMENT_FOLDS,
};

static const SEG7_DEFAULT_MAP(default_seg7);
static const SEG14_DEFAULT_MAP(default_seg14);

/* Doubles the bits of a and d, moving the others up. */
static u16 seg14_to_seg16(u16 glyph)
{
	return (glyph & BIT(BIT_SEG14_A)) |
	       (glyph & GENMASK(BIT_SEG14_D, BIT_SEG14_A)) << 1 |
	       (glyph & GENMASK(BIT_SEG14_M, BIT_SEG14_D)) << 2;
}

static u16 glyph_of(const struct seglcd_line *line, u8 symbol)
{
	bool degree = symbol == SEGLCD_SYM_DEGREE;
	u16 glyph;

	if (symbol > SEGLCD_SYM_DEGREE)
		return 0;

	if (line->num_elements == 7)
		return degree ? SEG7_DEGREE : line->font.seg7.table[symbol];

	glyph = degree ? SEG14_DEGREE : __be16_to_cpu(line->font.seg14.table[symbol]);

	return line->num_elements == 16 ? seg14_to_seg16(glyph) : glyph;
}

static bool has_elements(const struct seglcd_line *line, unsigned int digit, u16 glyph)
{
	unsigned int i;

	for (i = 0; i < line->num_elements; i++) {
		if ((glyph & BIT(i)) && line->digits[digit].elements[i] == SEGLCD_NO_PIXEL)
			return false;
	}

	return true;
}

static bool can_draw(const struct seglcd_line *line, unsigned int digit, struct seglcd_cell cell)
{
	return has_elements(line, digit, glyph_of(line, cell.symbol));
}

static bool is_complete(const struct seglcd_line *line, unsigned int digit)
{
	return has_elements(line, digit, GENMASK(SEGLCD_MAX_ELEMENTS - 1, 0));
}

static u8 marks_of_digit(const struct seglcd_digit *digit)
{
	bool colon = digit->colon[0] != SEGLCD_NO_PIXEL || digit->colon[1] != SEGLCD_NO_PIXEL;

	return (digit->dot != SEGLCD_NO_PIXEL ? SEGLCD_MARK_DOT : 0) |
	       (colon ? SEGLCD_MARK_COLON : 0);
}

static u8 mark_of_symbol(u8 symbol)
{
	if (symbol == '.' || symbol == ',')
		return SEGLCD_MARK_DOT;

	return symbol == ':' ? SEGLCD_MARK_COLON : 0;
}

/* What @symbol looks like when it has @digit to itself. */
static struct seglcd_cell cell_for(const struct seglcd_line *line, unsigned int digit, u8 symbol)
{
	u8 mark = mark_of_symbol(symbol) & marks_of_digit(&line->digits[digit]);

	return (struct seglcd_cell){ mark ? SEGLCD_SYM_NONE : symbol, mark };
}

static bool fold(struct seglcd_line *line, unsigned int digit, u8 symbol)
{
	struct seglcd_cell *cell = &line->cells[digit];
	u8 mark = mark_of_symbol(symbol) & marks_of_digit(&line->digits[digit]) & ~cell->marks;

	cell->marks |= mark;

	return mark;
}

static void touch_all(struct seglcd_line *line)
{
	memset(line->touched, true, line->num_digits);
}

static void blank_cells(struct seglcd_line *line)
{
	unsigned int i;

	for (i = 0; i < line->num_digits; i++)
		line->cells[i] = SEGLCD_BLANK_CELL;
}

void seglcd_line_init(struct seglcd_line *line, const struct seglcd_digit *digits,
		      unsigned int num_digits, unsigned int num_elements)
{
	memset(line, 0, sizeof(*line));
	line->digits = digits;
	line->num_digits = num_digits;
	line->num_elements = num_elements;

	if (num_elements == 7)
		line->font.seg7 = default_seg7;
	else
		line->font.seg14 = default_seg14;

	blank_cells(line);
}

static enum placement place_at(struct seglcd_line *line, unsigned int start)
{
	enum placement result = PLACEMENT_FOLDS;
	unsigned int digit = start;
	size_t i;

	blank_cells(line);

	for (i = 0; i < line->message_len; i++) {
		u8 symbol = line->message[i];

		if (digit > start && fold(line, digit - 1, symbol))
			continue;

		if (digit == line->num_digits)
			return PLACEMENT_FAILS;

		line->cells[digit] = cell_for(line, digit, symbol);
		if (!can_draw(line, digit, line->cells[digit]))
			return PLACEMENT_FAILS;

		if (mark_of_symbol(symbol))
			result = PLACEMENT_FITS;
		digit++;
	}

	return result;
}

static bool place(struct seglcd_line *line)
{
	enum placement best = PLACEMENT_FAILS;
	unsigned int i, best_start = 0;

	for (i = 0; i < line->num_digits && best != PLACEMENT_FOLDS; i++) {
		unsigned int start = line->align_right ? line->num_digits - 1 - i : i;
		enum placement result = place_at(line, start);

		if (result > best) {
			best = result;
			best_start = start;
		}
	}

	return place_at(line, best_start) != PLACEMENT_FAILS;
}

/* Fills the complete digits from @scroll_next on; a step drops what the first took. */
void seglcd_line_scroll(struct seglcd_line *line)
{
	size_t next = line->scroll_next;
	unsigned int digit;
	bool any = false;

	blank_cells(line);
	touch_all(line);

	for (digit = 0; digit < line->num_digits; digit++) {
		if (!is_complete(line, digit))
			continue;

		line->cells[digit] = cell_for(line, digit, line->message[next]);
		do {
			next = (next + 1) % line->message_len;
		} while (fold(line, digit, line->message[next]));

		if (!any)
			line->scroll_next = next;
		any = true;
	}

	line->scrolling = any;
}

void seglcd_line_set_message(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	line->message = symbols;
	line->message_len = len;
	line->scrolling = false;
	line->scroll_next = 0;
	line->typed = false;
	line->shift = 0;
	touch_all(line);

	if (!place(line))
		seglcd_line_scroll(line);
}

void seglcd_line_font_changed(struct seglcd_line *line)
{
	if (line->typed)
		touch_all(line);
	else if (line->message_len)
		seglcd_line_set_message(line, line->message, line->message_len);
}

static unsigned int shift_period(const struct seglcd_line *line)
{
	return max(line->num_digits, SHIFT_COLUMNS);
}

static void take_for_terminal(struct seglcd_line *line)
{
	line->message_len = 0;
	line->scrolling = false;
	line->typed = true;
}

static void touch_column(struct seglcd_line *line, unsigned int column)
{
	unsigned int period = shift_period(line);
	unsigned int digit = (column + period - line->shift) % period;

	take_for_terminal(line);
	if (digit < line->num_digits)
		line->touched[digit] = true;
}

/* Returns false, and leaves the column blank, if its digit cannot draw @symbol. */
bool seglcd_line_type(struct seglcd_line *line, unsigned int column, u8 symbol)
{
	struct seglcd_cell cell = cell_for(line, column, symbol);
	bool drawn = can_draw(line, column, cell);

	line->cells[column] = drawn ? cell : SEGLCD_BLANK_CELL;
	touch_column(line, column);

	return drawn;
}

/* Returns whether @symbol is a mark that folded into the column. */
bool seglcd_line_type_mark(struct seglcd_line *line, unsigned int column, u8 symbol)
{
	if (!fold(line, column, symbol))
		return false;

	touch_column(line, column);

	return true;
}

void seglcd_line_shift(struct seglcd_line *line, bool left)
{
	unsigned int period = shift_period(line);

	line->shift = (line->shift + (left ? 1 : period - 1)) % period;
	take_for_terminal(line);
	touch_all(line);
}

void seglcd_line_clear(struct seglcd_line *line)
{
	line->shift = 0;
	blank_cells(line);
	take_for_terminal(line);
	touch_all(line);
}

/* A shift or a new font can put a cell on a digit that lacks part of it. */
static struct seglcd_cell shown_cell(const struct seglcd_line *line, unsigned int digit)
{
	unsigned int column = (digit + line->shift) % shift_period(line);
	struct seglcd_cell cell;

	if (column >= line->num_digits)
		return SEGLCD_BLANK_CELL;

	cell = line->cells[column];
	cell.marks &= marks_of_digit(&line->digits[digit]);
	if (!can_draw(line, digit, cell) || (cell.symbol == SEGLCD_SYM_NONE && !cell.marks))
		cell.symbol = SEGLCD_SYM_BLANK;

	return cell;
}

static void set_pixels(const struct seglcd_line *line, const struct seglcd_digit *digit,
		       u16 glyph, u8 marks, u8 *image, bool on)
{
	unsigned int i;

	for (i = 0; i < line->num_elements; i++) {
		if (glyph & BIT(i))
			seglcd_image_set(image, digit->elements[i], on);
	}

	if (marks & SEGLCD_MARK_DOT)
		seglcd_image_set(image, digit->dot, on);

	if (marks & SEGLCD_MARK_COLON) {
		seglcd_image_set(image, digit->colon[0], on);
		seglcd_image_set(image, digit->colon[1], on);
	}
}

/* Draws the digits that were written since the last call. */
void seglcd_line_draw(struct seglcd_line *line, u8 *image)
{
	unsigned int i;

	for (i = 0; i < line->num_digits; i++) {
		const struct seglcd_digit *digit = &line->digits[i];
		struct seglcd_cell cell;

		if (!line->touched[i])
			continue;

		/* Clear first, since elements can share a pixel. */
		cell = shown_cell(line, i);
		set_pixels(line, digit, GENMASK(SEGLCD_MAX_ELEMENTS - 1, 0),
			   SEGLCD_MARK_DOT | SEGLCD_MARK_COLON, image, false);
		set_pixels(line, digit, glyph_of(line, cell.symbol), cell.marks, image, true);
		line->touched[i] = false;
	}
}

/* Spells what is shown as UTF-8, less trailing spaces, and returns its length. */
size_t seglcd_line_read(const struct seglcd_line *line, char *text)
{
	unsigned int i;
	size_t len = 0;

	for (i = 0; i < line->num_digits; i++) {
		struct seglcd_cell cell = shown_cell(line, i);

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
