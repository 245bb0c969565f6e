// SPDX-License-Identifier: GPL-2.0-only
/*
 * Placement: the digits that a text takes, if it fits.
 */

#include <linux/string.h>

#include "seglcd-layout.h"

/* From worst to best. */
enum placement {
	PLACEMENT_FAILS,
	PLACEMENT_FITS,
	PLACEMENT_FOLDS_MARKS,
	PLACEMENT_FOLDS_DARK_COLONS,
};

static enum placement seglcd_place_at(const struct seglcd_line *line,
				      const struct layout_text *text, unsigned int start,
				      struct seglcd_cell *cells)
{
	enum placement result = PLACEMENT_FOLDS_DARK_COLONS;
	unsigned int digit = start;
	size_t i;

	seglcd_blank_cells(line, cells);

	for (i = 0; i < text->len; i++) {
		u8 symbol = text->symbols[i];

		if (digit > start && seglcd_fold_at(line, cells, digit - 1, text, i))
			continue;

		if (&text->symbols[i] == text->spare_zero) {
			if (digit > start &&
			    (seglcd_marks_of_digit(&line->digits[digit - 1]) & SEGLCD_MARK_DOT))
				continue;
			symbol = SEGLCD_SYM_BLANK;
		}

		if (digit == line->num_digits)
			return PLACEMENT_FAILS;

		cells[digit] = seglcd_cell_for(line, digit, symbol);
		if (!seglcd_can_draw(line, digit, cells[digit]))
			return PLACEMENT_FAILS;

		if (seglcd_mark_of_symbol(symbol))
			result = PLACEMENT_FITS;
		else if (seglcd_is_dark_colon(text, i) && result > PLACEMENT_FOLDS_MARKS)
			result = PLACEMENT_FOLDS_MARKS;
		digit++;
	}

	return result;
}

/* Takes the best placement if it is better than @best, and returns the better of the two. */
static enum placement seglcd_place_best(struct seglcd_line *line, const struct layout_text *text,
					enum placement best)
{
	struct seglcd_cell cells[SEGLCD_MAX_DIGITS];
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

/* A half digit cannot draw the zero of 0.999, and a sign may need its digit. */
static bool seglcd_place_fraction(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	struct layout_text fraction = { symbols, len, false };
	size_t zero = 0;

	while (zero < len && symbols[zero] == ' ')
		zero++;
	if (zero < len && (symbols[zero] == '-' || symbols[zero] == '+'))
		zero++;

	if (zero + 2 >= len || symbols[zero] != '0' || !seglcd_is_numeral(symbols[zero + 2]) ||
	    seglcd_mark_of_symbol(symbols[zero + 1]) != SEGLCD_MARK_DOT)
		return false;

	fraction.spare_zero = &symbols[zero];

	return seglcd_place_best(line, &fraction, PLACEMENT_FITS) > PLACEMENT_FITS;
}

/* Returns false, and changes no cell, if no placement counts. */
bool seglcd_place_text(struct seglcd_line *line, const u8 *symbols, size_t len)
{
	const struct layout_text loose = { symbols, len, false };
	const struct layout_text tight = { symbols, len, true };
	enum placement best = seglcd_place_best(line, &loose, PLACEMENT_FAILS);

	if (best >= PLACEMENT_FOLDS_MARKS || seglcd_place_signed(line, symbols, len) ||
	    seglcd_place_fraction(line, symbols, len))
		return true;

	return best != PLACEMENT_FAILS || seglcd_place_best(line, &tight, best) != PLACEMENT_FAILS;
}
