// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the HT16LK24's key RAM to the keys that are down.
 */

#include <linux/bitops.h>

#include "ht16lk24-matrix.h"

/* Returns whether there is any key in @seen. */
bool ht16lk24_matrix_decode(const struct ht16lk24_pins *pins, const u8 *ram,
			    struct ht16lk24_matrix *seen)
{
	unsigned int row;
	bool any = false;

	*seen = (struct ht16lk24_matrix){};

	/* The datasheet does not say which row holds direct keys, so take all four. */
	for (row = 0; row < (pins->outputs ?: HT16LK24_MAX_ROWS); row++) {
		unsigned int inputs = ram[2 * row + 1] << BITS_PER_BYTE | ram[2 * row];
		u16 columns = (inputs >> ht16lk24_pins_first_input(pins)) & (BIT(pins->inputs) - 1);

		seen->rows[pins->outputs ? row : 0] |= columns;
		any |= columns;
	}

	return any;
}

/*
 * Two keys in one column join their rows, and each then shows the keys of both.
 * Do not wait for the fourth corner: the chip scans row by row, so a ghost can
 * be in key RAM before the key that causes it.
 */
static bool row_is_ambiguous(const struct ht16lk24_matrix *seen, unsigned int row)
{
	u16 mine = seen->rows[row];
	unsigned int other;

	for (other = 0; other < HT16LK24_MAX_ROWS; other++) {
		u16 theirs = seen->rows[other];

		if (other != row && (mine & theirs) && hweight16(mine | theirs) > 1)
			return true;
	}

	return false;
}

/* Removes from @seen each key that may be a ghost, unless it is already @down. */
void ht16lk24_matrix_drop_ghosts(struct ht16lk24_matrix *seen, const struct ht16lk24_matrix *down)
{
	const struct ht16lk24_matrix all = *seen;
	unsigned int row;

	for (row = 0; row < HT16LK24_MAX_ROWS; row++) {
		if (row_is_ambiguous(&all, row))
			seen->rows[row] &= down->rows[row];
	}
}
