/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The image: a byte for each SEG, in which bit n is COMn.
 */
#ifndef SEGLCD_IMAGE_H
#define SEGLCD_IMAGE_H

#include <linux/bits.h>
#include <linux/types.h>

#include "seglcd-ram.h"

#define SEGLCD_PIXEL(seg, com)	((seg) * SEGLCD_MAX_COMS + (com))
#define SEGLCD_MAX_PIXELS	SEGLCD_PIXEL(SEGLCD_MAX_SEGS, 0)
#define SEGLCD_NO_PIXEL		0xffff

static inline void seglcd_image_set(u8 *image, u16 pixel, bool on)
{
	if (pixel == SEGLCD_NO_PIXEL)
		return;

	if (on)
		image[pixel / SEGLCD_MAX_COMS] |= BIT(pixel % SEGLCD_MAX_COMS);
	else
		image[pixel / SEGLCD_MAX_COMS] &= ~BIT(pixel % SEGLCD_MAX_COMS);
}

/* The commons that exist on a SEG pin. */
static inline u8 seglcd_image_mask(const struct seglcd_geometry *geometry, unsigned int seg)
{
	if (seg < geometry->first_seg || seg >= geometry->num_segs)
		return 0;

	return BIT(geometry->num_coms) - 1;
}

static inline bool seglcd_image_has(const struct seglcd_geometry *geometry, unsigned int seg,
				    unsigned int com)
{
	return com < geometry->num_coms && seglcd_image_mask(geometry, seg);
}

int seglcd_image_parse(const struct seglcd_geometry *geometry, const char *text, size_t len,
		       u8 *image);
int seglcd_image_parse_pixel(const struct seglcd_geometry *geometry, const char *text, size_t len,
			     u8 *image);

#endif
