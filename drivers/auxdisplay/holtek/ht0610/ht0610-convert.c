// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: from framebuffer rows to the chip's pages
 */

#include <linux/minmax.h>

#include "../../seglcd/compat.h"
#include "ht0610-image.h"

/* The luminance from which a pixel is driven: an 8 x 8 Bayer matrix, times 4, plus 2 */
static const u8 ht0610_dither_levels[8][8] = {
	{   2, 130,  34, 162,  10, 138,  42, 170 },
	{ 194,  66, 226,  98, 202,  74, 234, 106 },
	{  50, 178,  18, 146,  58, 186,  26, 154 },
	{ 242, 114, 210,  82, 250, 122, 218,  90 },
	{  14, 142,  46, 174,   6, 134,  38, 166 },
	{ 206,  78, 238, 110, 198,  70, 230, 102 },
	{  62, 190,  30, 158,  54, 182,  22, 150 },
	{ 254, 126, 222,  94, 246, 118, 214,  86 },
};

static const u8 ht0610_half_levels[8] = { 128, 128, 128, 128, 128, 128, 128, 128 };

/* The weights of ITU-R BT.601. They add up to 256, so a grey keeps its value. */
u8 ht0610_luminance(u8 red, u8 green, u8 blue)
{
	return (77 * red + 150 * green + 29 * blue) >> 8;
}

static u8 ht0610_rgb565_luminance(u16 pixel)
{
	u8 red = pixel >> 11, green = (pixel >> 5) & 0x3f, blue = pixel & 0x1f;

	return ht0610_luminance(red << 3 | red >> 2, green << 2 | green >> 4,
				blue << 3 | blue >> 2);
}

static __always_inline u8 ht0610_pixel_luminance(const void *row, unsigned int x, unsigned int bpp)
{
	u32 pixel;

	switch (bpp) {
	case 8:
		return ((const u8 *)row)[x];
	case 16:
		return ht0610_rgb565_luminance(((const u16 *)row)[x]);
	default:
		pixel = ((const u32 *)row)[x];
		return ht0610_luminance(pixel >> 16, pixel >> 8, pixel);
	}
}

static __always_inline u8 ht0610_threshold(const void *row, unsigned int x, unsigned int bpp,
					   const u8 *levels)
{
	unsigned int i = 8, byte = 0;

	while (i--)
		byte = 2 * byte + (ht0610_pixel_luminance(row, x + i, bpp) >= levels[i]);

	return byte;
}

/* Eight pixels from (x, y) rightwards, as a byte with the leftmost in bit 0 */
static u8 ht0610_read_byte(const struct ht0610_source *source, unsigned int x, unsigned int y)
{
	const u8 *levels = source->dither ? ht0610_dither_levels[y % 8] : ht0610_half_levels;
	const u8 *row = source->pixels + y * source->pitch;

	/* With a constant depth, the choice of format leaves the inner loop. */
	switch (source->bpp) {
	case 1:
		return row[x / 8];
	case 8:
		return ht0610_threshold(row, x, 8, levels);
	case 16:
		return ht0610_threshold(row, x, 16, levels);
	default:
		return ht0610_threshold(row, x, 32, levels);
	}
}

/* Eight bytes that lie @step apart, the first lowest. Unrolled, since every write pays for it. */
static u64 ht0610_gather(const u8 *bytes, long step)
{
	return (u64)bytes[0] | (u64)bytes[step] << 8 | (u64)bytes[2 * step] << 16 |
	       (u64)bytes[3 * step] << 24 | (u64)bytes[4 * step] << 32 |
	       (u64)bytes[5 * step] << 40 | (u64)bytes[6 * step] << 48 | (u64)bytes[7 * step] << 56;
}

/* Eight rows of eight pixels, a row in each byte */
static u64 ht0610_read_block(const struct ht0610_source *source, unsigned int x, unsigned int top)
{
	unsigned int bottom = min_t(unsigned int, source->rows, HT0610_MATRIX_ROWS) - 1;
	int y = source->upside_down ? bottom - top : top;
	int down = source->upside_down ? -1 : 1;
	unsigned int i;
	u64 block = 0;

	/* The datasheet does not say which bit is the icon line, so all eight carry it. */
	if (top == HT0610_MATRIX_ROWS)
		return ht0610_read_byte(source, x, top) * 0x0101010101010101ULL;

	if (source->bpp == 1)
		return ht0610_gather(source->pixels + y * source->pitch + x / 8,
				     down * (long)source->pitch);

	for (i = 0; i < HT0610_PAGE_ROWS; i++, y += down)
		block = block >> 8 | (u64)ht0610_read_byte(source, x, y) << 56;

	return block;
}

/* Exchange the bits under @mask with those @shift places above them. */
static u64 ht0610_swap_bits(u64 word, u64 mask, unsigned int shift)
{
	u64 differ = (word ^ (word >> shift)) & mask;

	return word ^ differ ^ (differ << shift);
}

/* Mirror in the diagonal: within squares of 2, then of 4, then of 8. */
static u64 ht0610_transpose(u64 block)
{
	block = ht0610_swap_bits(block, 0x00aa00aa00aa00aaULL, 7);
	block = ht0610_swap_bits(block, 0x0000cccc0000ccccULL, 14);

	return ht0610_swap_bits(block, 0x00000000f0f0f0f0ULL, 28);
}

/* Pages below the source's last row are left as they are. */
void ht0610_convert(struct ht0610_image *image, const struct ht0610_source *source)
{
	u64 invert = source->invert ? ~0ULL : 0;
	unsigned int x, y;
	u64 columns;
	u8 *page;

	for (y = 0; y < source->rows; y += HT0610_PAGE_ROWS) {
		page = image->ram[y / HT0610_PAGE_ROWS];

		for (x = 0; x < HT0610_COLUMNS; x += 8) {
			columns = ht0610_transpose(ht0610_read_block(source, x, y)) ^ invert;
			if (source->mirror)
				put_unaligned_be64(columns, &page[HT0610_COLUMNS - 8 - x]);
			else
				put_unaligned_le64(columns, &page[x]);
		}
	}
}
