/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT0610: how ht0610-drm lays its picture over the framebuffer's
 */
#ifndef _HT0610_COVER_H
#define _HT0610_COVER_H

#include <linux/types.h>

#include "../../seglcd/compat.h"

#define HT0610_DRM_NAME		"ht0610-drm"
#define HT0610_FRAME_HZ		64
#define HT0610_HAS_DEV_FB	(IS_ENABLED(CONFIG_HT0610_FB) && COMPAT_FB_DEVICE)

struct ht0610;

/* Pixels that span all the chips. They are read again when a setting changes. */
struct ht0610_picture {
	const u8 *pixels;
	unsigned int pitch;
	unsigned int bpp;
	bool blank;
};

/**
 * struct ht0610_cover - the platform data of a display's child, HT0610_DRM_NAME
 * @lcd: the display
 * @width: its columns
 * @height: its rows
 * @show: Hide the framebuffer under a picture, or bare it again with NULL. A
 *	blank picture only replaces another, and only while the cover is held.
 * @hold: Keep the console from taking the glass back, or allow that again.
 *
 * With exported functions instead, "modprobe -r ht0610-drm" would unload ht0610
 * as an unused dependency, and the framebuffer with it.
 */
struct ht0610_cover {
	struct ht0610 *lcd;
	unsigned int width;
	unsigned int height;
	void (*show)(struct ht0610 *lcd, const struct ht0610_picture *picture);
	void (*hold)(struct ht0610 *lcd, bool held);
};

#endif
