// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the framebuffer device
 */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/fb.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/printk.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "ht0610.h"

#define HT0610_MAX_BPP		32
#define HT0610_CONSOLE_COLORS	16

/* Green, brown and cyan are light backgrounds, so that a menu's bar stands out from blue. */
#define HT0610_LIGHT_FROM	96

/* Part of the fb_info, which open files and mappings keep alive after unbind */
struct ht0610_fb {
	struct fb_info *info;
	struct fb_deferred_io defio;
	u32 palette[2];			/* black and white */
	unsigned long light_colors;	/* those of the console that are drawn white */
	unsigned int width;
	unsigned int height;

	/* Protects the members below, and the sizes in @info that follow the depth. */
	struct mutex lock;
	struct ht0610 *lcd;	/* NULL after unbind */
	unsigned int bpp;
	bool blank;
	unsigned int open_files;

	/* Set without the lock, which may wait for a slow bus */
	bool mapped;		/* since the first open */
	unsigned int top;	/* the row that was panned to */
};

struct ht0610_format {
	unsigned int bpp;
	struct fb_bitfield red, green, blue;
};

static const struct ht0610_format ht0610_formats[] = {
	{  1, {  0, 1 }, { 0, 1 }, { 0, 1 } },
	{  8, {  0, 8 }, { 0, 8 }, { 0, 8 } },
	{ 16, { 11, 5 }, { 5, 6 }, { 0, 5 } },
	{ 32, { 16, 8 }, { 8, 8 }, { 0, 8 } },
};

static unsigned int ht0610_fb_size(const struct ht0610_fb *fb, unsigned int bpp)
{
	return fb->width / BITS_PER_BYTE * bpp * fb->height;
}

static int ht0610_fb_show(struct ht0610_fb *fb, bool from_user)
{
	unsigned int pitch = fb->info->fix.line_length;
	struct ht0610_picture picture = {
		.pixels = fb->info->screen_buffer + READ_ONCE(fb->top) * pitch,
		.pitch = pitch,
		.bpp = fb->bpp,
		.blank = fb->blank,
	};

	lockdep_assert_held(&fb->lock);

	return fb->lcd ? ht0610_show(fb->lcd, &picture, from_user) : -ENODEV;
}

static void ht0610_fb_deferred_io(struct fb_info *info, struct list_head *pages)
{
	struct ht0610_fb *fb = info->par;

	guard(mutex)(&fb->lock);

	ht0610_fb_show(fb, false);
}

static ssize_t ht0610_fb_write(struct fb_info *info, const char __user *buf, size_t count,
			       loff_t *ppos)
{
	struct ht0610_fb *fb = info->par;
	size_t size = READ_ONCE(info->screen_size);
	ssize_t written;
	int ret;

	/* Across the end, an older fb_sys_write() copies what fits and yet returns an error. */
	if (*ppos < size)
		count = min_t(size_t, count, size - *ppos);

	written = fb_sys_write(info, buf, count, ppos);
	if (written <= 0)
		return written;

	guard(mutex)(&fb->lock);

	ret = ht0610_fb_show(fb, true);
	if (ret < 0)
		return ret;

	return written;
}

/* The console draws from any context. This is the work that fsync() waits for. */
static void ht0610_fb_damage(struct ht0610_fb *fb)
{
	schedule_delayed_work(&fb->info->deferred_work, fb->defio.delay);
}

/* A font can be larger than this screen, and the sys_*() helpers do not clip. */
static bool ht0610_fb_holds(const struct ht0610_fb *fb, u32 x, u32 y, u32 width, u32 height)
{
	u32 rows = fb->info->var.yres_virtual;

	return x <= fb->width && width <= fb->width - x && y <= rows && height <= rows - y;
}

static bool ht0610_fb_is_light(const struct ht0610_fb *fb, u32 color)
{
	return test_bit(color % HT0610_CONSOLE_COLORS, &fb->light_colors);
}

static void ht0610_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono mono = { info->screen_buffer, fb->width };
	struct fb_fillrect plain = *rect;

	if (!ht0610_fb_holds(fb, rect->dx, rect->dy, rect->width, rect->height))
		return;

	if (info->var.bits_per_pixel == 1) {
		ht0610_mono_fill(&mono, rect);
	} else {
		plain.color = ht0610_fb_is_light(fb, rect->color);
		sys_fillrect(info, &plain);
	}
	ht0610_fb_damage(fb);
}

static void ht0610_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono mono = { info->screen_buffer, fb->width };

	if (!ht0610_fb_holds(fb, area->sx, area->sy, area->width, area->height) ||
	    !ht0610_fb_holds(fb, area->dx, area->dy, area->width, area->height))
		return;

	if (info->var.bits_per_pixel == 1)
		ht0610_mono_copy(&mono, area);
	else
		sys_copyarea(info, area);
	ht0610_fb_damage(fb);
}

static void ht0610_fb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono mono = { info->screen_buffer, fb->width };
	struct fb_image plain = *image;

	/* A deeper image is a boot logo, whose colours lie beyond the palette. */
	if (image->depth != 1 ||
	    !ht0610_fb_holds(fb, image->dx, image->dy, image->width, image->height))
		return;

	if (info->var.bits_per_pixel == 1) {
		ht0610_mono_blit(&mono, image);
	} else {
		/* By its own luminance, half of all text would vanish into its background. */
		plain.bg_color = ht0610_fb_is_light(fb, image->bg_color);
		plain.fg_color = !plain.bg_color;
		sys_imageblit(info, &plain);
	}
	ht0610_fb_damage(fb);
}

/*
 * As fbdev asks: what is too small is rounded up, and what is too large is
 * refused. But a program that wants room to pan in gets what there is.
 */
static int ht0610_fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	const struct ht0610_format *format = ht0610_formats;
	struct ht0610_fb *fb = info->par;
	u32 rows = fb->height;

	if (var->xres > fb->width || var->yres > fb->height || var->bits_per_pixel > HT0610_MAX_BPP)
		return -EINVAL;

	while (format->bpp < var->bits_per_pixel)
		format++;

	/* Where smem_len holds a second frame, mplayer draws there whatever it is told. */
	if (format->bpp > 1)
		rows = clamp(var->yres_virtual, rows, rows * HT0610_MAX_BPP / format->bpp);

	*var = (struct fb_var_screeninfo){
		.xres = fb->width,
		.yres = fb->height,
		.xres_virtual = fb->width,
		.yres_virtual = rows,
		.yoffset = min(var->yoffset, rows - fb->height),
		.bits_per_pixel = format->bpp,
		.grayscale = format->bpp == 8,
		.red = format->red,
		.green = format->green,
		.blue = format->blue,
		.activate = var->activate,
	};

	return 0;
}

/* Mappings see the whole buffer, which suits the deepest mode, and files see one frame. */
static void ht0610_fb_set_depth(struct ht0610_fb *fb, unsigned int bpp)
{
	fb->bpp = bpp;
	WRITE_ONCE(fb->top, 0);
	fb->palette[1] = GENMASK(min(bpp, 24U) - 1, 0);
	fb->info->fix.visual = bpp == 1 ? FB_VISUAL_MONO10 : FB_VISUAL_TRUECOLOR;
	fb->info->fix.line_length = fb->width / BITS_PER_BYTE * bpp;
	fb->info->fix.ypanstep = bpp > 1 && bpp < HT0610_MAX_BPP;
	fb->info->screen_size = ht0610_fb_size(fb, bpp);
}

static int ht0610_fb_set_par(struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	/* A panic wakes the console from atomic context. */
	if (oops_in_progress)
		return -EBUSY;

	guard(mutex)(&fb->lock);

	/* The console comes here when a DRM client has left its terminal. */
	if (fb->lcd)
		ht0610_claim_for_console(fb->lcd);

	if (fb->bpp == info->var.bits_per_pixel)
		return 0;

	/* At the new depth the old picture would be noise. */
	ht0610_fb_set_depth(fb, info->var.bits_per_pixel);
	memset(info->screen_buffer, 0, info->fix.smem_len);
	ht0610_fb_show(fb, false);

	return 0;
}

static int ht0610_fb_setcolreg(unsigned int regno, unsigned int red, unsigned int green,
			       unsigned int blue, unsigned int transp, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (regno >= HT0610_CONSOLE_COLORS)
		return -EINVAL;

	assign_bit(regno, &fb->light_colors,
		   ht0610_luminance(red >> 8, green >> 8, blue >> 8) >= HT0610_LIGHT_FROM);

	return 0;
}

static int ht0610_fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (xchg(&fb->top, var->yoffset) != var->yoffset)
		ht0610_fb_damage(fb);

	return 0;
}

static int ht0610_fb_blank(int mode, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (oops_in_progress)
		return -EBUSY;

	guard(mutex)(&fb->lock);

	fb->blank = mode != FB_BLANK_UNBLANK;

	/* Under a DRM client this is 1: no error, yet the core leaves the backlights alone. */
	return ht0610_fb_show(fb, true);
}

static int ht0610_fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ht0610_fb *fb = info->par;

	WRITE_ONCE(fb->mapped, true);

	return fb_deferred_io_mmap(info, vma);
}

static int ht0610_fb_open(struct fb_info *info, int user)
{
	struct ht0610_fb *fb = info->par;

	guard(mutex)(&fb->lock);

	if (user)
		fb->open_files++;

	return 0;
}

static int ht0610_fb_release(struct fb_info *info, int user)
{
	struct ht0610_fb *fb = info->par;

	guard(mutex)(&fb->lock);

	/* A mapping holds its file open, so none is left after the last close. */
	if (!user || --fb->open_files || !READ_ONCE(fb->mapped))
		return 0;

	WRITE_ONCE(fb->mapped, false);

	/* Some kernels cancel the deferred work at this point, and lose the last frame. */
	ht0610_fb_show(fb, false);

	return 0;
}

static void ht0610_fb_destroy(struct fb_info *info)
{
	fb_deferred_io_cleanup(info);
	compat_fb_release_pages(info->screen_buffer, info->fix.smem_len);
	fb_dealloc_cmap(&info->cmap);
	vfree(info->screen_buffer);
	framebuffer_release(info);
}

static const struct fb_ops ht0610_fb_ops = {
	.owner = THIS_MODULE,
	.fb_open = ht0610_fb_open,
	.fb_release = ht0610_fb_release,
	.fb_read = fb_sys_read,
	.fb_write = ht0610_fb_write,
	.fb_check_var = ht0610_fb_check_var,
	.fb_set_par = ht0610_fb_set_par,
	.fb_setcolreg = ht0610_fb_setcolreg,
	.fb_pan_display = ht0610_fb_pan_display,
	.fb_blank = ht0610_fb_blank,
	.fb_fillrect = ht0610_fb_fillrect,
	.fb_copyarea = ht0610_fb_copyarea,
	.fb_imageblit = ht0610_fb_imageblit,
	.fb_mmap = ht0610_fb_mmap,
	.fb_destroy = ht0610_fb_destroy,
};

static struct ht0610_fb *ht0610_fb_create(struct ht0610 *lcd)
{
	struct ht0610_fb *fb;
	struct fb_info *info;

	info = framebuffer_alloc(sizeof(*fb), lcd->dev);
	if (!info)
		return NULL;

	fb = info->par;
	fb->info = info;
	fb->lcd = lcd;
	fb->width = lcd->num_chips * HT0610_COLUMNS;
	fb->height = lcd->config.duty;
	fb->defio.delay = HZ / HT0610_FRAME_HZ ?: 1;
	fb->defio.deferred_io = ht0610_fb_deferred_io;
	mutex_init(&fb->lock);

	info->fbops = &ht0610_fb_ops;
	info->fbdefio = &fb->defio;
	info->pseudo_palette = fb->palette;
	info->flags = FBINFO_VIRTFB;
	info->skip_vt_switch = true;
	strscpy(info->fix.id, "ht0610", sizeof(info->fix.id));
	info->fix.type = FB_TYPE_PACKED_PIXELS;
	info->fix.smem_len = ht0610_fb_size(fb, HT0610_MAX_BPP);

	info->screen_buffer = vzalloc(PAGE_ALIGN(info->fix.smem_len));
	if (!info->screen_buffer)
		goto release;

	if (fb_alloc_cmap(&info->cmap, HT0610_CONSOLE_COLORS, 0))
		goto free_buffer;

	if (fb_deferred_io_init(info))
		goto free_cmap;

	/* The rest of the mode is rounded up from nothing. */
	info->var.bits_per_pixel = lcd->config.bpp;
	ht0610_fb_check_var(&info->var, info);
	ht0610_fb_set_depth(fb, info->var.bits_per_pixel);

	return fb;

free_cmap:
	fb_dealloc_cmap(&info->cmap);
free_buffer:
	vfree(info->screen_buffer);
release:
	framebuffer_release(info);
	return NULL;
}

static void ht0610_fb_unregister(void *data)
{
	struct ht0610_fb *fb = data;

	scoped_guard(mutex, &fb->lock)
		fb->lcd = NULL;

	/* ht0610_fb_destroy() follows when the last user has gone. */
	unregister_framebuffer(fb->info);
}

int ht0610_fb_register(struct ht0610 *lcd)
{
	struct ht0610_fb *fb = ht0610_fb_create(lcd);
	int ret;

	if (!fb)
		return -ENOMEM;

	/* If only the console's takeover fails, the error comes with a registered device. */
	ret = register_framebuffer(fb->info);
	if (ret && !refcount_read(&fb->info->count)) {
		ht0610_fb_destroy(fb->info);
		return dev_err_probe(lcd->dev, ret, "cannot register the framebuffer\n");
	}

	return devm_add_action_or_reset(lcd->dev, ht0610_fb_unregister, fb);
}
