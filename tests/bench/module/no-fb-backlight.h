/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Lets mainline's drivers build, unedited, for a kernel without FB_BACKLIGHT.
 * They keep their backlight in a pointer that a 1-bit framebuffer never uses.
 * No update of the glass reads it.
 */
#include <linux/fb.h>

#if !IS_ENABLED(CONFIG_FB_BACKLIGHT)
#define bl_dev pseudo_palette
#define fb_bl_default_curve(...) do { } while (0)
#endif
