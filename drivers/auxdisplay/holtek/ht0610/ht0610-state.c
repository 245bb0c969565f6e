// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the picture and the settings that users have asked for
 */

#include <linux/bits.h>

#include "ht0610.h"

/* Until something is drawn: one empty row, with a pitch of 0 */
static const u8 ht0610_no_pixels[HT0610_MAX_CHIPS * HT0610_COLUMNS / BITS_PER_BYTE];
static const struct ht0610_picture ht0610_no_picture = { .pixels = ht0610_no_pixels, .bpp = 1 };

static const struct ht0610_picture *ht0610_top_picture(const struct ht0610 *lcd)
{
	if (lcd->cover.pixels)
		return &lcd->cover;

	return lcd->picture.pixels ? &lcd->picture : &ht0610_no_picture;
}

static int ht0610_redraw(struct ht0610 *lcd, bool from_user)
{
	const struct ht0610_picture *picture = ht0610_top_picture(lcd);
	struct ht0610_source source = {
		.pixels = picture->pixels,
		.pitch = picture->pitch,
		.rows = lcd->config.duty,
		.bpp = picture->bpp,
		.mirror = lcd->config.mirror,
		.upside_down = lcd->config.upside_down,
		.dither = lcd->settings[HT0610_DITHER],
		.invert = lcd->settings[HT0610_INVERT],
	};
	unsigned int i;

	for (i = 0; i < lcd->num_chips; i++) {
		ht0610_convert(&lcd->chips[i].image, &source);
		source.pixels += HT0610_COLUMNS / BITS_PER_BYTE * source.bpp;
	}
	ht0610_set_blank(lcd, picture->blank);

	return ht0610_flush(lcd, from_user);
}

/* Returns 1 if the picture is hidden for now. */
int ht0610_show(struct ht0610 *lcd, const struct ht0610_picture *picture, bool from_user)
{
	guard(mutex)(&lcd->lock);

	lcd->picture = *picture;

	return lcd->cover.pixels ? 1 : ht0610_redraw(lcd, from_user);
}

static void ht0610_drop_cover(struct ht0610 *lcd)
{
	if (!lcd->cover.pixels)
		return;

	lcd->cover = (struct ht0610_picture){ };
	ht0610_redraw(lcd, false);
}

void ht0610_show_cover(struct ht0610 *lcd, const struct ht0610_picture *picture)
{
	guard(mutex)(&lcd->lock);

	/* A commit can outlast its master's turn. */
	if (lcd->claim == HT0610_CLAIMED_BY_CONSOLE)
		return;

	/* A desktop that has no use for this output turns it off, too. */
	if (!picture ||
	    (picture->blank && (!lcd->cover.pixels || lcd->claim == HT0610_UNCLAIMED))) {
		ht0610_drop_cover(lcd);
		return;
	}

	lcd->cover = *picture;
	ht0610_redraw(lcd, false);
}

void ht0610_hold_cover(struct ht0610 *lcd, bool held)
{
	guard(mutex)(&lcd->lock);

	lcd->claim = held ? HT0610_CLAIMED_BY_DRM : HT0610_UNCLAIMED;
	if (!held && lcd->cover.blank)
		ht0610_drop_cover(lcd);
}

void ht0610_claim_for_console(struct ht0610 *lcd)
{
	guard(mutex)(&lcd->lock);

	if (lcd->claim == HT0610_CLAIMED_BY_DRM)
		return;

	lcd->claim = HT0610_CLAIMED_BY_CONSOLE;
	ht0610_drop_cover(lcd);
}

int ht0610_set_setting(struct ht0610 *lcd, enum ht0610_setting setting, unsigned int value)
{
	guard(mutex)(&lcd->lock);

	lcd->settings[setting] = value;

	switch (setting) {
	case HT0610_REFRESH_MS:
		ht0610_schedule_work(lcd);
		return 0;
	case HT0610_INVERT:
	case HT0610_DITHER:
		return ht0610_redraw(lcd, true);
	default:
		return ht0610_flush(lcd, true);
	}
}

unsigned int ht0610_get_setting(struct ht0610 *lcd, enum ht0610_setting setting)
{
	guard(mutex)(&lcd->lock);

	return lcd->settings[setting];
}
