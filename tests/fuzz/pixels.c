// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fuzz target: what is written to "pixels" and "pixel". A refusal changes
 * nothing, and nothing lights a pixel that the chip lacks.
 */

#include "fuzz.h"

#define HEAD_BYTES	3

int fuzz_one(const u8 *data, size_t size)
{
	u8 before[SEGLCD_MAX_SEGS], image[SEGLCD_MAX_SEGS];
	struct seglcd_geometry geometry;
	typeof(seglcd_image_parse) *parse;
	unsigned int seg;

	if (size < HEAD_BYTES)
		return 0;

	geometry.num_segs = 1 + data[0] % SEGLCD_MAX_SEGS;
	geometry.num_coms = 1 + data[1] % SEGLCD_MAX_COMS;
	geometry.first_seg = data[1] / SEGLCD_MAX_COMS % geometry.num_segs;
	parse = data[2] & 1 ? seglcd_image_parse_pixel : seglcd_image_parse;

	for (seg = 0; seg < SEGLCD_MAX_SEGS; seg++)
		before[seg] = data[2] & seglcd_image_mask(&geometry, seg);
	memcpy(image, before, sizeof(image));

	if (parse(&geometry, (const char *)&data[HEAD_BYTES], size - HEAD_BYTES, image))
		assert(!memcmp(image, before, sizeof(image)));

	for (seg = 0; seg < SEGLCD_MAX_SEGS; seg++)
		assert(!(image[seg] & ~seglcd_image_mask(&geometry, seg)));

	return 0;
}
