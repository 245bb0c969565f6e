// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the console's picture, and its turns with that of programs
 *
 * The console always draws in a picture of its own. The framebuffer's memory
 * follows that until a program draws, and again once the user asks for it.
 */

#include <linux/bitops.h>
#include <linux/console.h>
#include <linux/device.h>
#include <linux/kd.h>
#include <linux/kstrtox.h>
#include <linux/minmax.h>
#include <linux/printk.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/vmalloc.h>
#include <linux/vt_kern.h>

#include "ht0610-fb.h"

/* Green, brown and cyan are light backgrounds, so that a menu's bar stands out from blue. */
#define HT0610_LIGHT_FROM	96

static struct ht0610_mono ht0610_console_text(struct ht0610_fb *fb)
{
	return (struct ht0610_mono){ fb->text, fb->width };
}

/* A font can be larger than this screen. */
static bool ht0610_console_holds(const struct ht0610_fb *fb, u32 x, u32 y, u32 width, u32 height)
{
	return x <= fb->width && width <= fb->width - x &&
	       y <= fb->height && height <= fb->height - y;
}

static bool ht0610_console_is_light(const struct ht0610_fb *fb, u32 color)
{
	return test_bit(color % HT0610_CONSOLE_COLORS, &fb->light_colors);
}

static void ht0610_console_damage(struct ht0610_fb *fb)
{
	if (READ_ONCE(fb->console_shown))
		ht0610_fb_damage(fb);
}

void ht0610_console_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono text = ht0610_console_text(fb);
	struct fb_fillrect plain = *rect;

	/* The right margin is as high as the virtual screen. */
	plain.height = min(plain.height, fb->height);
	if (!ht0610_console_holds(fb, plain.dx, plain.dy, plain.width, plain.height))
		return;

	plain.color = ht0610_console_is_light(fb, rect->color);
	ht0610_mono_fill(&text, &plain);
	ht0610_console_damage(fb);
}

void ht0610_console_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono text = ht0610_console_text(fb);

	if (!ht0610_console_holds(fb, area->sx, area->sy, area->width, area->height) ||
	    !ht0610_console_holds(fb, area->dx, area->dy, area->width, area->height))
		return;

	ht0610_mono_copy(&text, area);
	ht0610_console_damage(fb);
}

void ht0610_console_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono text = ht0610_console_text(fb);
	struct fb_image plain = *image;

	/* A deeper image is a boot logo, whose colours lie beyond the palette. */
	if (image->depth != 1 ||
	    !ht0610_console_holds(fb, image->dx, image->dy, image->width, image->height))
		return;

	/* By its own luminance, half of all text would vanish into its background. */
	plain.bg_color = ht0610_console_is_light(fb, image->bg_color);
	plain.fg_color = !plain.bg_color;
	ht0610_mono_blit(&text, &plain);
	ht0610_console_damage(fb);
}

int ht0610_console_setcolreg(unsigned int regno, unsigned int red, unsigned int green,
			     unsigned int blue, unsigned int transp, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (regno >= HT0610_CONSOLE_COLORS)
		return -EINVAL;

	assign_bit(regno, &fb->light_colors,
		   ht0610_luminance(red >> 8, green >> 8, blue >> 8) >= HT0610_LIGHT_FROM);

	return 0;
}

void ht0610_console_render(struct ht0610_fb *fb)
{
	struct ht0610_mono text = ht0610_console_text(fb);

	lockdep_assert_held(&fb->lock);

	if (fb->console_shown)
		ht0610_mono_expand(&text, fb->height, fb->info->screen_buffer, fb->bpp);
}

static int ht0610_console_terminal(void)
{
	return IS_ENABLED(CONFIG_FRAMEBUFFER_CONSOLE) ? READ_ONCE(fg_console) : 0;
}

/* The kernel may go to the last virtual terminal to sleep, which no user asked for. */
bool ht0610_console_is_parked(void)
{
	return ht0610_console_terminal() == MAX_NR_CONSOLES - 1;
}

/* Before a program draws. Returns whether the console was shown. */
bool ht0610_console_hide(struct ht0610_fb *fb)
{
	struct fb_info *info = fb->info;

	if (!ht0610_console_is_parked())
		WRITE_ONCE(fb->terminal, ht0610_console_terminal());

	if (!READ_ONCE(fb->console_shown))
		return false;

	guard(mutex)(&fb->lock);

	if (!fb->console_shown)
		return false;

	if (fb->hidden_picture)
		memcpy(info->screen_buffer, fb->hidden_picture, info->screen_size);
	else
		memset(info->screen_buffer, 0, info->screen_size);
	vfree(fb->hidden_picture);
	fb->hidden_picture = NULL;

	if (fb->blanked_by_timer)
		fb->blank = false;
	WRITE_ONCE(fb->console_shown, false);

	return true;
}

/* The user has asked for the console. Called with the console lock. */
void ht0610_console_show(struct ht0610_fb *fb)
{
	struct fb_info *info = fb->info;

	/* A panic wakes the console from atomic context. */
	if (oops_in_progress || ht0610_console_is_parked())
		return;

	/* That protects the mapped pages again, so that the next store is noticed. */
	flush_delayed_work(&info->deferred_work);

	guard(mutex)(&fb->lock);

	if (fb->lcd)
		ht0610_claim_for_console(fb->lcd);

	if (fb->console_shown || fb->console_off)
		return;

	/* A program that still runs will draw only what changes. */
	fb->hidden_picture = vmalloc(info->screen_size);
	if (fb->hidden_picture)
		memcpy(fb->hidden_picture, info->screen_buffer, info->screen_size);

	info->var.yoffset = 0;
	WRITE_ONCE(fb->top, 0);
	fb->blank = false;
	WRITE_ONCE(fb->console_shown, true);
	ht0610_fb_damage(fb);
}

/* The console is about to draw all of a text terminal here, perhaps because of a switch to it. */
void ht0610_console_note_redraw(struct ht0610_fb *fb)
{
	int terminal = ht0610_console_terminal();

	if (!ht0610_console_is_parked() && xchg(&fb->terminal, terminal) != terminal)
		ht0610_console_show(fb);
}

/* fbterm takes its terminal without leaving text mode, and gives it back only by ending. */
void ht0610_console_close_work(struct work_struct *work)
{
	struct ht0610_fb *fb = container_of(work, struct ht0610_fb, close_work);
	struct vc_data *vc;

	if (!IS_ENABLED(CONFIG_FRAMEBUFFER_CONSOLE))
		return;

	console_lock();
	vc = vc_cons[fg_console].d;
	if (vc && vc->vc_mode == KD_TEXT && vc->vt_mode.mode == VT_PROCESS &&
	    vc->vt_pid == READ_ONCE(fb->closer))
		ht0610_console_show(fb);
	console_unlock();
}

static struct ht0610_fb *ht0610_console_fb(struct device *dev)
{
	struct ht0610 *lcd = dev_get_drvdata(dev);

	return lcd->fb;
}

static ssize_t show_console_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ht0610_fb *fb = ht0610_console_fb(dev);

	return sysfs_emit(buf, "%d\n",
			  READ_ONCE(fb->console_shown) && READ_ONCE(fb->info->fbcon_par));
}

static int ht0610_console_switch(struct ht0610_fb *fb, bool on)
{
	if (!on) {
		fb->console_off = true;
		ht0610_console_hide(fb);
		ht0610_fb_damage(fb);
		return 0;
	}

	if (!IS_ENABLED(CONFIG_FRAMEBUFFER_CONSOLE) || !fb->info->fbcon_par)
		return -ENXIO;

	fb->console_off = false;
	ht0610_console_show(fb);

	/* The text may be stale: after blanking, or a program's palette or panning. */
	do_unblank_screen(0);
	fb_set_suspend(fb->info, FBINFO_STATE_RUNNING);

	return 0;
}

static ssize_t show_console_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t count)
{
	struct ht0610_fb *fb = ht0610_console_fb(dev);
	unsigned int on;
	int ret;

	if (kstrtouint(buf, 10, &on) || on > 1)
		return -EINVAL;

	console_lock();
	ret = ht0610_console_switch(fb, on);
	console_unlock();
	if (ret)
		return ret;

	flush_delayed_work(&fb->info->deferred_work);

	return count;
}
static DEVICE_ATTR_RW(show_console);

static struct attribute *ht0610_console_attrs[] = {
	&dev_attr_show_console.attr,
	NULL
};

const struct attribute_group ht0610_console_group = {
	.attrs = ht0610_console_attrs,
};
