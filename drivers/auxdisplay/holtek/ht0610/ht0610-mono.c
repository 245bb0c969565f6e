// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the console's drawing at one bit a pixel
 *
 * The leftmost pixel is bit 0 on every machine. The sys_*() helpers would put
 * it in bit 7 on a big-endian one, and draw only in the framebuffer itself.
 */

#include <linux/bits.h>
#include <linux/fb.h>
#include <linux/math.h>
#include <linux/string.h>

#include "ht0610-image.h"

static u8 *ht0610_mono_byte(const struct ht0610_mono *mono, u32 x, u32 y)
{
	return &mono->pixels[y * (mono->width / 8) + x / 8];
}

static void ht0610_mono_put(const struct ht0610_mono *mono, u32 x, u32 y, bool on)
{
	u8 *byte = ht0610_mono_byte(mono, x, y);

	*byte = (*byte & ~BIT(x % 8)) | on << (x % 8);
}

static bool ht0610_mono_get(const struct ht0610_mono *mono, u32 x, u32 y)
{
	return *ht0610_mono_byte(mono, x, y) & BIT(x % 8);
}

void ht0610_mono_fill(const struct ht0610_mono *mono, const struct fb_fillrect *rect)
{
	bool on = rect->color & 1, xor = rect->rop == ROP_XOR;
	u32 x, y;

	for (y = rect->dy; y < rect->dy + rect->height; y++)
		for (x = rect->dx; x < rect->dx + rect->width; x++)
			ht0610_mono_put(mono, x, y, on != (xor && ht0610_mono_get(mono, x, y)));
}

void ht0610_mono_copy(const struct ht0610_mono *mono, const struct fb_copyarea *area)
{
	u32 i, j, x, y;

	/* Where the two areas overlap, read each pixel before it is overwritten. */
	for (j = 0; j < area->height; j++) {
		y = area->dy > area->sy ? area->height - 1 - j : j;

		for (i = 0; i < area->width; i++) {
			x = area->dx > area->sx ? area->width - 1 - i : i;
			ht0610_mono_put(mono, area->dx + x, area->dy + y,
					ht0610_mono_get(mono, area->sx + x, area->sy + y));
		}
	}
}

/* A glyph has its leftmost pixel in bit 7, and rows of whole bytes. */
void ht0610_mono_blit(const struct ht0610_mono *mono, const struct fb_image *image)
{
	const u8 *row = (const u8 *)image->data;
	u32 x, y, color;

	for (y = 0; y < image->height; y++, row += DIV_ROUND_UP(image->width, 8)) {
		for (x = 0; x < image->width; x++) {
			color = row[x / 8] & BIT(7 - x % 8) ? image->fg_color : image->bg_color;
			ht0610_mono_put(mono, image->dx + x, image->dy + y, color & 1);
		}
	}
}

/* Copy the picture to @pixels of any depth, as black and white. */
void ht0610_mono_expand(const struct ht0610_mono *mono, u32 rows, void *pixels, unsigned int bpp)
{
	u32 i, color, count = mono->width * rows;

	if (bpp == 1) {
		memcpy(pixels, mono->pixels, count / 8);
		return;
	}

	for (i = 0; i < count; i++) {
		color = mono->pixels[i / 8] & BIT(i % 8) ? 0xffffff : 0;
		if (bpp == 8)
			((u8 *)pixels)[i] = color;
		else if (bpp == 16)
			((u16 *)pixels)[i] = color;
		else
			((u32 *)pixels)[i] = color;
	}
}
