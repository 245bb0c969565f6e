// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the image to the chip's RAM, and the cheapest writes that update it.
 */

#include <linux/bitrev.h>
#include <linux/bits.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd-ram.h"

/* A byte or bit on the bus outweighs any number of writes, which only break ties. */
#define PRICE_OF_UNIT	(SEGLCD_MAX_CELLS + 1)
#define PRICE_OF_WRITE	1

static unsigned int seglcd_cells_per_byte(const struct seglcd_ram *ram)
{
	return ram->bitwise ? 1 : BITS_PER_BYTE / ram->cell_bits;
}

static unsigned int seglcd_run_end(const struct seglcd_ram *ram, const struct seglcd_run *run)
{
	return run->start + run->len * seglcd_cells_per_byte(ram);
}

/* Takes the low end of @bits, where COM0 is. */
static u8 seglcd_cell_of(const struct seglcd_ram *ram, u8 bits)
{
	if (ram->msb_first)
		return bitrev8(bits) >> (BITS_PER_BYTE - ram->cell_bits);

	return bits & (BIT(ram->cell_bits) - 1);
}

void seglcd_ram_pack(const struct seglcd_ram *ram, const struct seglcd_geometry *geometry,
		     const u8 *image, u8 *cells)
{
	/* Copies, or the compiler would load them again after each store to @cells */
	const unsigned int first_seg = geometry->first_seg, num_segs = geometry->num_segs;
	const struct seglcd_ram rules = *ram;
	unsigned int seg, cell, bits;

	memset(cells, 0, rules.size);

	for (seg = first_seg; seg < num_segs; seg++) {
		unsigned int offset;

		if (!image[seg])
			continue;

		offset = (seg - first_seg) * rules.seg_bits;
		cell = offset / rules.cell_bits;
		for (bits = image[seg] << offset % rules.cell_bits; bits; bits >>= rules.cell_bits)
			cells[cell++] |= seglcd_cell_of(&rules, bits);
	}
}

/*
 * Finds the best write to cover @cell, given the prices of updating everything
 * from each later cell on. No cell from @end on has changed. Starting early never
 * helps, except by one nibble to change the alignment.
 */
static void seglcd_plan_cell(const struct seglcd_ram *ram, unsigned int cell, unsigned int end,
			     u32 *prices, struct seglcd_run *run)
{
	unsigned int latest = min_t(unsigned int, cell, ram->last_start);
	unsigned int step = seglcd_cells_per_byte(ram);
	unsigned int reach = min_t(unsigned int, end + step - 1, ram->size);
	unsigned int units = ram->bitwise ? ram->cell_bits : 1;
	unsigned int early, len;
	u32 best = U32_MAX;

	for (early = 0; early < step && early <= latest; early++) {
		unsigned int start = latest - early;
		unsigned int longest = min_t(unsigned int, ram->max_data, (reach - start) / step);

		for (len = (cell - start) / step + 1; len <= longest; len++) {
			u32 price = (ram->overhead + len * units) * PRICE_OF_UNIT + PRICE_OF_WRITE +
				    prices[start + len * step];

			if (price < best) {
				best = price;
				prices[cell] = price;
				*run = (struct seglcd_run){ start, len };
			}
		}
	}
}

/*
 * Plans the writes that turn @old into @new with the least traffic; with no
 * @old, those that write everything. None wraps. A cell that no write can
 * reach is left out.
 */
void seglcd_ram_plan(const struct seglcd_ram *ram, const u8 *old, const u8 *new,
		     struct seglcd_plan *plan)
{
	unsigned int cell, first = 0, end = ram->size;
	u32 prices[SEGLCD_MAX_CELLS + 1] = {};

	plan->num_runs = 0;
	if (old && !memcmp(old, new, end))
		return;

	while (old && old[end - 1] == new[end - 1])
		end--;
	while (old && old[first] == new[first])
		first++;

	for (cell = end; cell-- > first;) {
		prices[cell] = prices[cell + 1];
		plan->runs[cell].len = 0;
		if (!old || old[cell] != new[cell])
			seglcd_plan_cell(ram, cell, end, prices, &plan->runs[cell]);
	}

	/* runs[] is indexed by cell so far; keep the ones on the best path. */
	for (cell = first; cell < end;) {
		struct seglcd_run run = plan->runs[cell];

		if (run.len) {
			plan->runs[plan->num_runs++] = run;
			cell = seglcd_run_end(ram, &run);
		} else {
			cell++;
		}
	}
}

void seglcd_ram_run_data(const struct seglcd_ram *ram, const u8 *cells,
			 const struct seglcd_run *run, u8 *data)
{
	const u8 *cell = &cells[run->start];
	unsigned int i;

	if (seglcd_cells_per_byte(ram) == 1) {
		memcpy(data, cell, run->len);
		return;
	}

	for (i = 0; i < run->len; i++, cell += 2)
		data[i] = cell[0] << 4 | cell[1];
}
