// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the framebuffer device
 */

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
#define HT0610_FRAME_HZ		64
#define HT0610_CONSOLE_COLORS	16

/* Part of the fb_info, which open files and mappings keep alive after unbind */
struct ht0610_fb {
	struct fb_info *info;
	struct fb_deferred_io defio;
	u32 palette[HT0610_CONSOLE_COLORS];
	unsigned int width;
	unsigned int height;

	/* Protects the members below, and the sizes in @info that follow the depth. */
	struct mutex lock;
	struct ht0610 *lcd;	/* NULL after unbind */
	unsigned int bpp;
	bool options[HT0610_NUM_FB_OPTIONS];
	unsigned int open_files;

	/* Since the first open. Set without the lock, which may wait for a slow bus. */
	bool mapped;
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
	struct ht0610_source source = {
		.pixels = fb->info->screen_buffer,
		.pitch = fb->info->fix.line_length,
		.rows = fb->height,
		.bpp = fb->bpp,
		.dither = fb->options[HT0610_DITHER],
		.invert = fb->options[HT0610_INVERT],
	};

	lockdep_assert_held(&fb->lock);

	if (!fb->lcd)
		return -ENODEV;

	source.mirror = fb->lcd->config.mirror;
	source.upside_down = fb->lcd->config.upside_down;

	return ht0610_show(fb->lcd, &source, from_user);
}

int ht0610_fb_set(struct ht0610_fb *fb, enum ht0610_fb_option option, bool on)
{
	guard(mutex)(&fb->lock);

	fb->options[option] = on;

	return ht0610_fb_show(fb, true);
}

bool ht0610_fb_get(struct ht0610_fb *fb, enum ht0610_fb_option option)
{
	guard(mutex)(&fb->lock);

	return fb->options[option];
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
	if (ret)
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
	return x <= fb->width && width <= fb->width - x &&
	       y <= fb->height && height <= fb->height - y;
}

static void ht0610_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct ht0610_fb *fb = info->par;
	struct ht0610_mono mono = { info->screen_buffer, fb->width };

	if (!ht0610_fb_holds(fb, rect->dx, rect->dy, rect->width, rect->height))
		return;

	if (info->var.bits_per_pixel == 1)
		ht0610_mono_fill(&mono, rect);
	else
		sys_fillrect(info, rect);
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

	/* A deeper image is a boot logo, whose colours lie beyond the palette. */
	if (image->depth != 1 ||
	    !ht0610_fb_holds(fb, image->dx, image->dy, image->width, image->height))
		return;

	if (info->var.bits_per_pixel == 1)
		ht0610_mono_blit(&mono, image);
	else
		sys_imageblit(info, image);
	ht0610_fb_damage(fb);
}

/* As fbdev asks: what is too small is rounded up, and what is too large is refused. */
static int ht0610_fb_check_var(struct fb_var_screeninfo *var, struct fb_info *info)
{
	const struct ht0610_format *format = ht0610_formats;
	struct ht0610_fb *fb = info->par;

	if (var->xres > fb->width || var->xres_virtual > fb->width ||
	    var->yres > fb->height || var->yres_virtual > fb->height ||
	    var->bits_per_pixel > HT0610_MAX_BPP)
		return -EINVAL;

	while (format->bpp < var->bits_per_pixel)
		format++;

	*var = (struct fb_var_screeninfo){
		.xres = fb->width,
		.yres = fb->height,
		.xres_virtual = fb->width,
		.yres_virtual = fb->height,
		.bits_per_pixel = format->bpp,
		.grayscale = format->bpp == 8,
		.red = format->red,
		.green = format->green,
		.blue = format->blue,
		.activate = var->activate,
	};

	return 0;
}

/*
 * The buffer suits the deepest mode and never moves, but files see the size of
 * one frame. It does not shrink under a mapping, whose owner would get SIGBUS.
 */
static void ht0610_fb_resize(struct ht0610_fb *fb)
{
	struct fb_info *info = fb->info;

	info->screen_size = ht0610_fb_size(fb, fb->bpp);
	if (!READ_ONCE(fb->mapped) || info->fix.smem_len < info->screen_size)
		info->fix.smem_len = info->screen_size;
}

static void ht0610_fb_set_depth(struct ht0610_fb *fb, unsigned int bpp)
{
	fb->bpp = bpp;
	fb->info->fix.visual = bpp == 1 ? FB_VISUAL_MONO10 : FB_VISUAL_TRUECOLOR;
	fb->info->fix.line_length = fb->width / BITS_PER_BYTE * bpp;
	ht0610_fb_resize(fb);
}

static int ht0610_fb_set_par(struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	/* A panic wakes the console from atomic context. */
	if (oops_in_progress)
		return -EBUSY;

	guard(mutex)(&fb->lock);

	if (fb->bpp == info->var.bits_per_pixel)
		return 0;

	/* At the new depth the old picture would be noise. */
	ht0610_fb_set_depth(fb, info->var.bits_per_pixel);
	memset(info->screen_buffer, 0, ht0610_fb_size(fb, HT0610_MAX_BPP));
	ht0610_fb_show(fb, false);

	return 0;
}

static u32 ht0610_fb_channel(unsigned int value, const struct fb_bitfield *field)
{
	return value >> (16 - field->length) << field->offset;
}

static int ht0610_fb_setcolreg(unsigned int regno, unsigned int red, unsigned int green,
			       unsigned int blue, unsigned int transp, struct fb_info *info)
{
	const struct fb_var_screeninfo *var = &info->var;
	struct ht0610_fb *fb = info->par;

	if (regno >= ARRAY_SIZE(fb->palette))
		return -EINVAL;

	if (var->grayscale)
		fb->palette[regno] = ht0610_luminance(red >> 8, green >> 8, blue >> 8);
	else
		fb->palette[regno] = ht0610_fb_channel(red, &var->red) |
				     ht0610_fb_channel(green, &var->green) |
				     ht0610_fb_channel(blue, &var->blue);

	return 0;
}

static int ht0610_fb_blank(int mode, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (oops_in_progress)
		return -EBUSY;

	guard(mutex)(&fb->lock);

	if (!fb->lcd)
		return -ENODEV;

	return ht0610_set_setting(fb->lcd, HT0610_BLANK, mode != FB_BLANK_UNBLANK);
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
	ht0610_fb_resize(fb);

	/* Some kernels cancel the deferred work at this point, and lose the last frame. */
	ht0610_fb_show(fb, false);

	return 0;
}

static void ht0610_fb_destroy(struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	fb_deferred_io_cleanup(info);
	compat_fb_release_pages(info->screen_buffer, ht0610_fb_size(fb, HT0610_MAX_BPP));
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

	/* An empty request is rounded up to the default mode. */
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
	int ret;

	lcd->fb = ht0610_fb_create(lcd);
	if (!lcd->fb)
		return -ENOMEM;

	/* If only the console's takeover fails, the error comes with a registered device. */
	ret = register_framebuffer(lcd->fb->info);
	if (ret && !refcount_read(&lcd->fb->info->count)) {
		ht0610_fb_destroy(lcd->fb->info);
		return dev_err_probe(lcd->dev, ret, "cannot register the framebuffer\n");
	}

	return devm_add_action_or_reset(lcd->dev, ht0610_fb_unregister, lcd->fb);
}
