// SPDX-License-Identifier: GPL-2.0-only
/*
 * Scrolling: the part of a message that shows, if it does not fit.
 */

#include "seglcd-layout.h"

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
