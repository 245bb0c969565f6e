// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scrolling: the part of a message that shows, if it does not fit.
 *
 * A round is the message and then a gap. Places in the gap count on from the message's.
 */

#include <linux/minmax.h>

#include "seglcd-layout.h"

/* Enough not to be taken for the space between two words. */
#define WIDEST_GAP	3U

static bool seglcd_is_blank(const struct seglcd_line *line, u8 symbol)
{
	return !seglcd_glyph_of(line, symbol) && !seglcd_mark_of_symbol(symbol);
}

static bool seglcd_has_own_gap(const struct seglcd_line *line)
{
	const u8 *symbols = line->message;
	size_t len = line->message_len;

	if (seglcd_is_blank(line, symbols[len - 1]))
		return true;

	/* A blank that takes a point would join the last number to the first. */
	return seglcd_is_blank(line, symbols[0]) && !seglcd_mark_of_symbol(symbols[1]);
}

/* The gap never fills a line of several digits, which would look dead. */
static unsigned int seglcd_round_len(const struct seglcd_line *line)
{
	unsigned int i, complete = 0;

	if (seglcd_has_own_gap(line))
		return line->message_len;

	for (i = 0; i < line->num_digits && complete <= WIDEST_GAP; i++) {
		if (!line->digits[i].absent)
			complete++;
	}

	return line->message_len + max(complete, 2U) - 1;
}

/* Gives @digit what is at @place, and returns the place after that. */
static size_t seglcd_fill_digit(struct seglcd_line *line, unsigned int digit, size_t place)
{
	const struct layout_text text = { line->message, line->message_len, false };

	if (place >= text.len)
		return place + 1;

	line->cells[digit] = seglcd_cell_for(line, digit, text.symbols[place]);
	do {
		place++;
	} while (place < text.len && seglcd_fold_at(line, line->cells, digit, &text, place));

	return place;
}

/* Fills the complete digits from @place on; the next step drops what the first took. */
void seglcd_scroll_to(struct seglcd_line *line, size_t place)
{
	unsigned int digit, round_len = seglcd_round_len(line);

	seglcd_blank_cells(line, line->cells);
	seglcd_line_touch_all(line);

	if (place >= round_len)
		place = 0;
	line->scroll_place = place;
	line->scrolling = false;

	for (digit = 0; digit < line->num_digits; digit++) {
		if (line->digits[digit].absent)
			continue;

		place = seglcd_fill_digit(line, digit, place) % round_len;
		if (!line->scrolling)
			line->scroll_next = place;
		line->scrolling = true;
	}
}

void seglcd_line_scroll(struct seglcd_line *line)
{
	seglcd_scroll_to(line, line->scroll_next);
}
