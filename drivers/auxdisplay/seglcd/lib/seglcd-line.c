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

/* From worst to best. */
enum placement {
	PLACEMENT_FAILS,
	PLACEMENT_FITS,
	PLACEMENT_FOLDS_MARKS,
	PLACEMENT_FOLDS_DARK_COLONS,
};

/* Symbols to lay out. Between numerals a ';' can be a dark colon, and if @tight a space too. */
struct layout_text {
	const u8 *symbols;
	size_t len;
	bool tight;
};

static const SEG7_DEFAULT_MAP(default_seg7);
static const SEG14_DEFAULT_MAP(default_seg14);

/* The bars that touch each corner: left and right, at the top, middle and bottom. */
static const u8 corner_bars[SEGLCD_NUM_CORNERS] = {
	BIT(BIT_SEG7_A) | BIT(BIT_SEG7_F),
	BIT(BIT_SEG7_A) | BIT(BIT_SEG7_B),
	BIT(BIT_SEG7_F) | BIT(BIT_SEG7_G) | BIT(BIT_SEG7_E),
	BIT(BIT_SEG7_B) | BIT(BIT_SEG7_G) | BIT(BIT_SEG7_C),
	BIT(BIT_SEG7_E) | BIT(BIT_SEG7_D),
	BIT(BIT_SEG7_C) | BIT(BIT_SEG7_D),
};

/* Doubles the bits of a and d, moving the others up. */
static u16 seglcd_seg14_to_seg16(u16 glyph)
{
	return (glyph & BIT(BIT_SEG14_A)) |
	       (glyph & GENMASK(BIT_SEG14_D, BIT_SEG14_A)) << 1 |
	       (glyph & GENMASK(BIT_SEG14_M, BIT_SEG14_D)) << 2;
}

static u16 seglcd_glyph_of(const struct seglcd_line *line, u8 symbol)
{
	bool degree = symbol == SEGLCD_SYM_DEGREE;
	u16 glyph;

	if (symbol > SEGLCD_SYM_DEGREE)
		return 0;

	if (line->num_elements == 7)
		return degree ? SEG7_DEGREE : line->font.seg7.table[symbol];

	glyph = degree ? SEG14_DEGREE : __be16_to_cpu(line->font.seg14.table[symbol]);

	return line->num_elements == 16 ? seglcd_seg14_to_seg16(glyph) : glyph;
}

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
static bool seglcd_can_draw(const struct seglcd_line *line, unsigned int column,
			    struct seglcd_cell cell)
{
	const struct seglcd_digit *digit = &line->digits[column];
	u16 glyph = seglcd_glyph_of(line, cell.symbol);

	if (glyph & digit->absent)
		return false;

	return !(glyph & digit->tied) ||
	       !(seglcd_tied_to(line, digit, glyph & digit->tied) & ~glyph);
}

static u8 seglcd_marks_of_digit(const struct seglcd_digit *digit)
{
	bool colon = digit->colon[0] != SEGLCD_NO_PIXEL || digit->colon[1] != SEGLCD_NO_PIXEL;

	return (digit->dot != SEGLCD_NO_PIXEL ? SEGLCD_MARK_DOT : 0) |
	       (colon ? SEGLCD_MARK_COLON : 0);
}

u8 seglcd_mark_of_symbol(u8 symbol)
{
	if (symbol == '.' || symbol == ',')
		return SEGLCD_MARK_DOT;

	return symbol == ':' ? SEGLCD_MARK_COLON : 0;
}

/* What @symbol looks like when it has @digit to itself. */
static struct seglcd_cell seglcd_cell_for(const struct seglcd_line *line, unsigned int digit,
					  u8 symbol)
{
	u8 mark = seglcd_mark_of_symbol(symbol) & seglcd_marks_of_digit(&line->digits[digit]);

	return (struct seglcd_cell){ mark ? SEGLCD_SYM_NONE : symbol, mark };
}

bool seglcd_line_has_colon(const struct seglcd_line *line, unsigned int column)
{
	return seglcd_marks_of_digit(&line->digits[column]) & SEGLCD_MARK_COLON;
}

static bool seglcd_fold_mark(const struct seglcd_digit *digit, struct seglcd_cell *cell, u8 symbol)
{
	u8 mark = seglcd_mark_of_symbol(symbol) & seglcd_marks_of_digit(digit) & ~cell->marks;

	cell->marks |= mark;

	return mark;
}

static bool seglcd_is_dark_colon(const struct layout_text *text, size_t index)
{
	u8 symbol = text->symbols[index];

	return (symbol == ';' || (symbol == ' ' && text->tight)) &&
	       seglcd_text_between_numerals(text->symbols, text->len, index);
}

/* Returns whether the symbol at @index went into that column, and needs none of its own. */
static bool seglcd_fold_at(const struct seglcd_line *line, struct seglcd_cell *cells,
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

static void seglcd_blank_cells(const struct seglcd_line *line, struct seglcd_cell *cells)
{
	unsigned int i;

	for (i = 0; i < line->num_digits; i++)
		cells[i] = SEGLCD_BLANK_CELL;
}

/*
 * Alphanumeric glass often has one middle bar for g1 and g2, and still reads well.
 * What is tied in every digit of such a line is its typeface, and bars no letter.
 */
static void seglcd_survey_digits(const struct seglcd_line *line, struct seglcd_digit *digits)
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

void seglcd_line_init(struct seglcd_line *line, struct seglcd_digit *digits,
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

	seglcd_survey_digits(line, digits);
	seglcd_blank_cells(line, line->cells);
}

static enum placement seglcd_place_at(const struct seglcd_line *line,
				      const struct layout_text *text, unsigned int start,
				      struct seglcd_cell *cells)
{
	enum placement result = PLACEMENT_FOLDS_DARK_COLONS;
	unsigned int digit = start;
	size_t i;

	seglcd_blank_cells(line, cells);

	for (i = 0; i < text->len; i++) {
		if (digit > start && seglcd_fold_at(line, cells, digit - 1, text, i))
			continue;

		if (digit == line->num_digits)
			return PLACEMENT_FAILS;

		cells[digit] = seglcd_cell_for(line, digit, text->symbols[i]);
		if (!seglcd_can_draw(line, digit, cells[digit]))
			return PLACEMENT_FAILS;

		if (seglcd_mark_of_symbol(text->symbols[i]))
			result = PLACEMENT_FITS;
		else if (seglcd_is_dark_colon(text, i) && result > PLACEMENT_FOLDS_MARKS)
			result = PLACEMENT_FOLDS_MARKS;
		digit++;
	}

	return result;
}

static enum placement seglcd_place_best(struct seglcd_line *line, const struct layout_text *text)
{
	struct seglcd_cell cells[SEGLCD_MAX_DIGITS];
	enum placement best = PLACEMENT_FAILS;
	unsigned int i;

	for (i = 0; i < line->num_digits && best != PLACEMENT_FOLDS_DARK_COLONS; i++) {
		unsigned int start = line->align_right ? line->num_digits - 1 - i : i;
		enum placement result = seglcd_place_at(line, text, start, cells);

		if (result > best) {
			best = result;
			memcpy(line->cells, cells, line->num_digits * sizeof(*cells));
		}
	}

	return best;
}

/* On "-188", a number that does not use the half digit must leave it blank after its sign. */
static bool seglcd_place_signed(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	/* Padded to the width of the line, such a number has a space before the sign. */
	size_t first = len && symbols[0] == ' ' ? 2 : 1;
	struct seglcd_cell cells[SEGLCD_MAX_DIGITS];
	const struct seglcd_cell sign = { '-' };
	struct layout_text number;

	if (len <= first || symbols[first - 1] != '-')
		return false;
	if (line->num_digits < 3 || !line->digits[1].absent || !seglcd_can_draw(line, 0, sign))
		return false;

	number = (struct layout_text){ &symbols[first], len - first, false };
	if (seglcd_place_at(line, &number, 2, cells) < PLACEMENT_FOLDS_MARKS)
		return false;

	cells[0] = sign;
	memcpy(line->cells, cells, line->num_digits * sizeof(*cells));

	return true;
}

/* Returns false, and changes no cell, if no placement counts. */
static bool seglcd_place_text(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	const struct layout_text loose = { symbols, len, false };
	const struct layout_text tight = { symbols, len, true };
	enum placement best = seglcd_place_best(line, &loose);

	if (best >= PLACEMENT_FOLDS_MARKS || seglcd_place_signed(line, symbols, len))
		return true;

	return best != PLACEMENT_FAILS || seglcd_place_best(line, &tight) != PLACEMENT_FAILS;
}

/* Fills the complete digits from @scroll_next on; a step drops what the first took. */
void seglcd_line_scroll(struct seglcd_line *line)
{
	const struct layout_text text = { line->message, line->message_len, false };
	size_t next = line->scroll_next;
	unsigned int digit;
	bool any = false;

	seglcd_blank_cells(line, line->cells);
	seglcd_line_touch_all(line);

	for (digit = 0; digit < line->num_digits; digit++) {
		if (line->digits[digit].absent)
			continue;

		line->cells[digit] = seglcd_cell_for(line, digit, line->message[next]);
		do {
			next = (next + 1) % line->message_len;
		} while (seglcd_fold_at(line, line->cells, digit, &text, next));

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
	seglcd_line_touch_all(line);

	if (!seglcd_place_text(line, symbols, len))
		seglcd_line_scroll(line);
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
