/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT0610: what the framebuffer device and its console share
 */
#ifndef _HT0610_FB_H
#define _HT0610_FB_H

#include <linux/fb.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "ht0610.h"

#define HT0610_CONSOLE_COLORS	16

/* Part of the fb_info, which open files and mappings keep alive after unbind */
struct ht0610_fb {
	struct fb_info *info;
	struct fb_deferred_io defio;
	unsigned int width;
	unsigned int height;
	const struct vm_operations_struct *defio_vm_ops;	/* set by each mapping */

	/* Protects the members below, and the sizes in @info that follow the depth. */
	struct mutex lock;
	struct ht0610 *lcd;	/* NULL after unbind */
	unsigned int bpp;
	bool blank;
	bool blanked_by_timer;
	unsigned int open_files;
	bool console_shown;	/* the buffer follows @text, and holds no program's picture */
	void *hidden_picture;	/* that picture meanwhile, or NULL for an empty one */

	/* Set without the lock, which may wait for a slow bus */
	bool mapped;		/* since the first open */
	unsigned int top;	/* the row that was panned to; 0 while the console is shown */
	int terminal;		/* the virtual one that was last seen in front */
	struct pid *closer;	/* the last to close a mapped file; only compared */
	struct work_struct close_work;

	/* Under the console lock */
	bool console_off;
	unsigned long light_colors;	/* those of the console that are drawn white */
	u8 text[];			/* the console's picture, at one bit a pixel */
};

/* For any context. This is the work that fsync() waits for. */
static inline void ht0610_fb_damage(struct ht0610_fb *fb)
{
	schedule_delayed_work(&fb->info->deferred_work, fb->defio.delay);
}

/* ht0610-console.c */
extern const struct attribute_group ht0610_console_group;

void ht0610_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void ht0610_console_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void ht0610_console_imageblit(struct fb_info *info, const struct fb_image *image);
int ht0610_console_setcolreg(unsigned int regno, unsigned int red, unsigned int green,
			     unsigned int blue, unsigned int transp, struct fb_info *info);
void ht0610_console_render(struct ht0610_fb *fb);
bool ht0610_console_hide(struct ht0610_fb *fb);
void ht0610_console_show(struct ht0610_fb *fb);
void ht0610_console_note_redraw(struct ht0610_fb *fb);
void ht0610_console_close_work(struct work_struct *work);
bool ht0610_console_is_parked(void);

#endif
