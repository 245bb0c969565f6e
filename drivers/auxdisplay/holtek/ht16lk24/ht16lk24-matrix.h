/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * From the HT16LK24's key RAM to the keys that are down.
 */
#ifndef HT16LK24_MATRIX_H
#define HT16LK24_MATRIX_H

#include <linux/types.h>

#include "ht16lk24-pins.h"

#define HT16LK24_KEY_RAM_SIZE	8
#define HT16LK24_MAX_KEYS	(HT16LK24_MAX_ROWS * HT16LK24_NUM_SHARED)

/* Bit n of a row is column n; column 0 is the first key input. */
struct ht16lk24_matrix {
	u16 rows[HT16LK24_MAX_ROWS];
};

bool ht16lk24_matrix_decode(const struct ht16lk24_pins *pins, const u8 *ram,
			    struct ht16lk24_matrix *seen);
void ht16lk24_matrix_drop_ghosts(struct ht16lk24_matrix *seen, const struct ht16lk24_matrix *down);

#endif
