// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the framebuffer device
 */

#include <linux/console.h>
#include <linux/device.h>
#include <linux/fb.h>
#include <linux/minmax.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/overflow.h>
#include <linux/printk.h>
#include <linux/sched.h>
#include <linux/sched/task_stack.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "ht0610-fb.h"

#define HT0610_MAX_BPP		32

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

	ht0610_console_render(fb);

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
	bool hid_console;
	ssize_t written;
	int ret;

	/* Across the end, an older fb_sys_write() copies what fits and yet returns an error. */
	if (*ppos < size)
		count = min_t(size_t, count, size - *ppos);

	hid_console = ht0610_console_hide(fb);
	written = fb_sys_write(info, buf, count, ppos);
	if (written <= 0) {
		if (hid_console) {
			console_lock();
			ht0610_console_show(fb);
			console_unlock();
		}
		return written;
	}

	guard(mutex)(&fb->lock);

	ret = ht0610_fb_show(fb, true);
	if (ret < 0)
		return ret;

	return written;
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

	/* Rotation, interlacing and FOURCC formats cannot be rounded to anything. */
	if (var->rotate || (var->vmode & FB_VMODE_MASK) || var->nonstd || var->grayscale > 1)
		return -EINVAL;

	/* To redraw, the console clears info->var.activate and asks for the first row. */
	if (info->var.yoffset && !info->var.activate)
		var->yoffset = info->var.yoffset;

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
		/* Otherwise a switch to another terminal would bring back the old depth. */
		.activate = var->activate | FB_ACTIVATE_ALL,
	};

	return 0;
}

/* Mappings see the whole buffer, which suits the deepest mode, and files see one frame. */
static void ht0610_fb_set_depth(struct ht0610_fb *fb, unsigned int bpp)
{
	fb->bpp = bpp;
	WRITE_ONCE(fb->top, 0);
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

	/* A program has given its terminal back. The flag must not outlast this call. */
	if (info->var.activate & FB_ACTIVATE_KD_TEXT)
		ht0610_console_show(fb);
	info->var.activate &= ~FB_ACTIVATE_KD_TEXT;

	guard(mutex)(&fb->lock);

	/* Whoever sets a mode wants the glass, which a DRM client may have left. */
	if (fb->lcd && !ht0610_console_is_parked())
		ht0610_claim_for_console(fb->lcd);

	if (fb->bpp == info->var.bits_per_pixel)
		return 0;

	/* At the new depth the old picture would be noise. */
	ht0610_fb_set_depth(fb, info->var.bits_per_pixel);
	memset(info->screen_buffer, 0, info->fix.smem_len);
	vfree(fb->hidden_picture);
	fb->hidden_picture = NULL;
	ht0610_fb_show(fb, false);

	return 0;
}

static int ht0610_fb_pan_display(struct fb_var_screeninfo *var, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	/* Only the console pans with a mode of its own, and only to redraw from the first row. */
	if (var != &info->var && !object_is_on_stack(var)) {
		ht0610_console_note_redraw(fb);
		return -EBUSY;
	}

	if (var->yoffset) {
		ht0610_console_hide(fb);
		/* So that ht0610_fb_check_var() can tell when the console has cleared it */
		info->var.activate |= FB_ACTIVATE_ALL;
	}

	if (xchg(&fb->top, var->yoffset) != var->yoffset)
		ht0610_fb_damage(fb);

	return 0;
}

/* The console's timer, its keys and its deferred takeover act through workers. */
static bool ht0610_fb_unasked(void)
{
	return current->flags & PF_KTHREAD;
}

/* For a hidden picture this is 1: no error, yet the core leaves the backlights alone. */
static int ht0610_fb_blank(int mode, struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	if (oops_in_progress)
		return -EBUSY;

	guard(mutex)(&fb->lock);

	if (ht0610_fb_unasked() && !fb->console_shown)
		return 1;

	fb->blank = mode != FB_BLANK_UNBLANK;
	fb->blanked_by_timer = ht0610_fb_unasked();

	return ht0610_fb_show(fb, true);
}

static struct ht0610_fb *ht0610_vma_fb(const struct vm_area_struct *vma)
{
	struct fb_info *info = vma->vm_file->private_data;

	return info->par;
}

static void ht0610_vm_open(struct vm_area_struct *vma)
{
	const struct vm_operations_struct *ops = ht0610_vma_fb(vma)->defio_vm_ops;

	if (ops->open)
		ops->open(vma);
}

static void ht0610_vm_close(struct vm_area_struct *vma)
{
	const struct vm_operations_struct *ops = ht0610_vma_fb(vma)->defio_vm_ops;

	if (ops->close)
		ops->close(vma);
}

static vm_fault_t ht0610_vm_fault(struct vm_fault *vmf)
{
	return ht0610_vma_fb(vmf->vma)->defio_vm_ops->fault(vmf);
}

/* This comes before the store, so the console's text goes and the program's pixel stays. */
static vm_fault_t ht0610_vm_page_mkwrite(struct vm_fault *vmf)
{
	struct ht0610_fb *fb = ht0610_vma_fb(vmf->vma);

	ht0610_console_hide(fb);

	return fb->defio_vm_ops->page_mkwrite(vmf);
}

/* Deferred I/O's own, which tell a driver of a store only after it */
static const struct vm_operations_struct ht0610_vm_ops = {
	.open = ht0610_vm_open,
	.close = ht0610_vm_close,
	.fault = ht0610_vm_fault,
	.page_mkwrite = ht0610_vm_page_mkwrite,
};

static int ht0610_fb_mmap(struct fb_info *info, struct vm_area_struct *vma)
{
	struct ht0610_fb *fb = info->par;
	int ret;

	ret = fb_deferred_io_mmap(info, vma);
	if (ret)
		return ret;

	fb->defio_vm_ops = vma->vm_ops;
	vma->vm_ops = &ht0610_vm_ops;
	WRITE_ONCE(fb->mapped, true);

	return 0;
}

static int ht0610_fb_open(struct fb_info *info, int user)
{
	struct ht0610_fb *fb = info->par;

	if (!user) {
		/* The console need not pin the module, since unregistering takes it off. */
		module_put(THIS_MODULE);
		if (!ht0610_fb_unasked())
			ht0610_console_show(fb);
		return 0;
	}

	guard(mutex)(&fb->lock);

	fb->open_files++;
	/* A screenshot is to hold the latest text. */
	ht0610_console_render(fb);

	return 0;
}

static int ht0610_fb_release(struct fb_info *info, int user)
{
	struct ht0610_fb *fb = info->par;

	/* The console is about to put the reference that ht0610_fb_open() took from it. */
	if (!user) {
		__module_get(THIS_MODULE);
		return 0;
	}

	guard(mutex)(&fb->lock);

	/* A mapping holds its file open, so none is left after the last close. */
	if (--fb->open_files || !READ_ONCE(fb->mapped))
		return 0;

	WRITE_ONCE(fb->mapped, false);

	/* Some kernels cancel the deferred work at this point, and lose the last frame. */
	ht0610_fb_show(fb, false);

	/* By a worker, since the console lock comes before the one that the core holds here */
	if (READ_ONCE(info->fbcon_par)) {
		WRITE_ONCE(fb->closer, task_pid(current));
		queue_work(system_long_wq, &fb->close_work);
	}

	return 0;
}

static void ht0610_fb_destroy(struct fb_info *info)
{
	struct ht0610_fb *fb = info->par;

	cancel_work_sync(&fb->close_work);
	fb_deferred_io_cleanup(info);
	vfree(fb->hidden_picture);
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
	.fb_setcolreg = ht0610_console_setcolreg,
	.fb_pan_display = ht0610_fb_pan_display,
	.fb_blank = ht0610_fb_blank,
	.fb_fillrect = ht0610_console_fillrect,
	.fb_copyarea = ht0610_console_copyarea,
	.fb_imageblit = ht0610_console_imageblit,
	.fb_mmap = ht0610_fb_mmap,
	.fb_destroy = ht0610_fb_destroy,
};

static struct ht0610_fb *ht0610_fb_create(struct ht0610 *lcd)
{
	unsigned int width = lcd->num_chips * HT0610_COLUMNS;
	struct ht0610_fb *fb;
	struct fb_info *info;

	info = framebuffer_alloc(struct_size(fb, text, width / BITS_PER_BYTE * lcd->config.duty),
				 lcd->dev);
	if (!info)
		return NULL;

	fb = info->par;
	fb->info = info;
	fb->lcd = lcd;
	fb->width = width;
	fb->height = lcd->config.duty;
	fb->console_off = lcd->config.no_console;
	fb->console_shown = !fb->console_off;
	fb->defio.delay = HZ / HT0610_FRAME_HZ ?: 1;
	fb->defio.deferred_io = ht0610_fb_deferred_io;
	mutex_init(&fb->lock);
	INIT_WORK(&fb->close_work, ht0610_console_close_work);

	info->fbops = &ht0610_fb_ops;
	info->fbdefio = &fb->defio;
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

	ret = devm_add_action_or_reset(lcd->dev, ht0610_fb_unregister, fb);
	if (ret)
		return ret;

	lcd->fb = fb;

	return devm_device_add_group(lcd->dev, &ht0610_console_group);
}
