// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: a DRM device for each display of the module ht0610
 *
 * That module also keeps the picture through sleep, errors and shutdown.
 */

#include <linux/delay.h>
#include <linux/dma-direction.h>
#include <linux/iosys-map.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/workqueue.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_probe_helper.h>

#include "ht0610-cover.h"

/* Open files keep it alive after unbind. */
struct ht0610_card {
	const struct ht0610_cover *cover;	/* only under drm_dev_enter() */
	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_connector connector;

	/* A copy, since a client's buffer is ours to read only during its commit */
	u32 *pixels;
	ktime_t frame_end;

	/* Only compared, never followed */
	struct drm_file *last_master;
	struct drm_file *user;		/* the master of the latest commit, until it closes */
	struct work_struct off_work;
};

/* Alpha is premultiplied, so over black it changes nothing. */
static const u32 ht0610_formats[] = { DRM_FORMAT_HOST_XRGB8888, DRM_FORMAT_HOST_ARGB8888 };

static int ht0610_plane_check(struct drm_plane *plane, struct compat_drm_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc_state *crtc_state = NULL;

	if (state->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(commit, state->crtc);

	return drm_atomic_helper_check_plane_state(state, crtc_state, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, true, false);
}

/* @area is in the buffer's coordinates. */
static void ht0610_copy(struct ht0610_card *card, struct drm_plane_state *state,
			struct drm_rect area)
{
	const struct iosys_map *buffer = to_drm_shadow_plane_state(state)->data;
	struct drm_rect glass = DRM_RECT_INIT(0, 0, card->mode.hdisplay, card->mode.vdisplay);
	int left = (state->src.x1 >> 16) - state->dst.x1;
	int top = (state->src.y1 >> 16) - state->dst.y1;
	int y;

	drm_rect_translate(&area, -left, -top);
	if (!drm_rect_intersect(&area, &state->dst) || !drm_rect_intersect(&area, &glass))
		return;

	for (y = area.y1; y < area.y2; y++)
		iosys_map_memcpy_from(&card->pixels[y * card->mode.hdisplay + area.x1], buffer,
				      (size_t)(top + y) * state->fb->pitches[0] +
				      (left + area.x1) * sizeof(u32),
				      drm_rect_width(&area) * sizeof(u32));
}

static void ht0610_plane_update(struct drm_plane *plane, struct compat_drm_commit *commit)
{
	struct drm_plane_state *old = drm_atomic_get_old_plane_state(commit, plane);
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct ht0610_card *card = plane->dev->dev_private;
	struct drm_atomic_helper_damage_iter iter;
	struct drm_rect damage;
	bool afresh;

	if (!state->fb)
		return;

	/* Clips add to what the plane showed in the same place. */
	afresh = !old->fb || !state->visible || !drm_rect_equals(&old->dst, &state->dst);
	if (afresh)
		memset32(card->pixels, 0, card->mode.hdisplay * card->mode.vdisplay);

	if (!state->visible || drm_gem_fb_begin_cpu_access(state->fb, DMA_FROM_DEVICE))
		return;

	if (afresh) {
		ht0610_copy(card, state, DRM_RECT_INIT(0, 0, state->fb->width, state->fb->height));
	} else {
		drm_atomic_helper_damage_iter_init(&iter, old, state);
		drm_atomic_for_each_plane_damage(&iter, &damage) {
			ht0610_copy(card, state, damage);
			cond_resched();
		}
	}

	drm_gem_fb_end_cpu_access(state->fb, DMA_FROM_DEVICE);
}

/* The chip signals no frames, and a client that flips in a loop would take a whole CPU. */
static void ht0610_await_frame_end(struct ht0610_card *card)
{
	ktime_t now = ktime_get();

	card->frame_end = max(now, ktime_add_ns(card->frame_end, NSEC_PER_SEC / HT0610_FRAME_HZ));
	if (card->frame_end > now)
		fsleep(ktime_us_delta(card->frame_end, now));
}

static void ht0610_crtc_flush(struct drm_crtc *crtc, struct compat_drm_commit *commit)
{
	struct drm_crtc_state *state = drm_atomic_get_new_crtc_state(commit, crtc);
	struct ht0610_card *card = crtc->dev->dev_private;
	struct ht0610_picture picture = {
		.pixels = (const u8 *)card->pixels,
		.pitch = card->mode.hdisplay * sizeof(u32),
		.bpp = 32,
		.blank = !state->active,
	};
	int index;

	if (drm_dev_enter(crtc->dev, &index)) {
		card->cover->show(card->cover->lcd,
				  state->plane_mask || picture.blank ? &picture : NULL);
		drm_dev_exit(index);
	}

	ht0610_await_frame_end(card);
}

static enum drm_mode_status ht0610_crtc_mode_valid(struct drm_crtc *crtc,
						   const struct drm_display_mode *mode)
{
	struct ht0610_card *card = crtc->dev->dev_private;

	if (drm_mode_is_stereo(mode))
		return MODE_NO_STEREO;

	return drm_crtc_helper_mode_valid_fixed(crtc, mode, &card->mode);
}

static int ht0610_connector_get_modes(struct drm_connector *connector)
{
	struct ht0610_card *card = connector->dev->dev_private;

	return drm_connector_helper_get_modes_fixed(connector, &card->mode);
}

static int ht0610_commit(struct drm_device *drm, struct compat_drm_commit *commit, bool nonblock)
{
	struct ht0610_card *card = drm->dev_private;
	struct drm_file *master = READ_ONCE(card->last_master);

	if (master)
		WRITE_ONCE(card->user, master);

	return drm_atomic_helper_commit(drm, commit, nonblock);
}

/* The default also looks for a vblank, in a state that the next commit may have freed by then. */
static void ht0610_commit_tail(struct compat_drm_commit *commit)
{
	drm_atomic_helper_commit_modeset_disables(commit->dev, commit);
	drm_atomic_helper_commit_planes(commit->dev, commit, 0);
	drm_atomic_helper_commit_modeset_enables(commit->dev, commit);
	drm_atomic_helper_fake_vblank(commit);
	drm_atomic_helper_commit_hw_done(commit);
	drm_atomic_helper_cleanup_planes(commit->dev, commit);
}

static const struct drm_plane_funcs ht0610_plane_funcs = {
	DRM_GEM_SHADOW_PLANE_FUNCS,
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
};

static const struct drm_plane_helper_funcs ht0610_plane_helpers = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = ht0610_plane_check,
	.atomic_update = ht0610_plane_update,
};

static const struct drm_crtc_funcs ht0610_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
	.destroy = drm_crtc_cleanup,
};

static const struct drm_crtc_helper_funcs ht0610_crtc_helpers = {
	.mode_valid = ht0610_crtc_mode_valid,
	.atomic_flush = ht0610_crtc_flush,
};

static const struct drm_connector_funcs ht0610_connector_funcs = {
	.reset = drm_atomic_helper_connector_reset,
	.fill_modes = drm_helper_probe_single_connector_modes,
	.atomic_duplicate_state = drm_atomic_helper_connector_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_connector_destroy_state,
	.destroy = drm_connector_cleanup,
};

static const struct drm_connector_helper_funcs ht0610_connector_helpers = {
	.get_modes = ht0610_connector_get_modes,
};

static const struct drm_mode_config_funcs ht0610_mode_config_funcs = {
	.fb_create = drm_gem_fb_create_with_dirty,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = ht0610_commit,
};

static const struct drm_mode_config_helper_funcs ht0610_mode_config_helpers = {
	.atomic_commit_tail = ht0610_commit_tail,
};

static void ht0610_hold(struct drm_device *drm, bool held)
{
	struct ht0610_card *card = drm->dev_private;
	int index;

	if (drm_dev_enter(drm, &index)) {
		card->cover->hold(card->cover->lcd, held);
		drm_dev_exit(index);
	}
}

static void ht0610_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	struct ht0610_card *card = drm->dev_private;

	WRITE_ONCE(card->last_master, file);
	ht0610_hold(drm, true);
}

static void ht0610_master_drop(struct drm_device *drm, struct drm_file *file)
{
	ht0610_hold(drm, false);
}

static void ht0610_off_work(struct work_struct *work)
{
	struct ht0610_card *card = container_of(work, struct ht0610_card, off_work);
	struct drm_device *drm = card->crtc.dev;
	struct drm_modeset_acquire_ctx context;
	int ret;

	DRM_MODESET_LOCK_ALL_BEGIN(drm, context, 0, ret);
	if (!READ_ONCE(card->user))
		ret = drm_atomic_helper_disable_all(drm, &context);
	DRM_MODESET_LOCK_ALL_END(drm, context, ret);
}

/* By a worker, since a commit would fail in a task that a signal is ending */
static void ht0610_turn_off_if_unused(struct ht0610_card *card)
{
	queue_work(system_long_wq, &card->off_work);
	flush_work(&card->off_work);
}

/* A client may leave its output on, and even its buffer. */
static void ht0610_postclose(struct drm_device *drm, struct drm_file *file)
{
	struct ht0610_card *card = drm->dev_private;

	cmpxchg(&card->last_master, file, NULL);
	if (cmpxchg(&card->user, file, NULL) == file)
		ht0610_turn_off_if_unused(card);
}

DEFINE_DRM_GEM_FOPS(ht0610_fops);

static const struct drm_driver ht0610_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	COMPAT_DRM_DATE
	.name = "ht0610",
	.desc = "Holtek HT0610 LCD",
	.major = 1,
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &ht0610_fops,
	.postclose = ht0610_postclose,
	.master_set = ht0610_master_set,
	.master_drop = ht0610_master_drop,
};

static int ht0610_init_pipe(struct drm_device *drm, struct ht0610_card *card)
{
	static const u64 modifiers[] = { DRM_FORMAT_MOD_LINEAR, DRM_FORMAT_MOD_INVALID };
	struct drm_encoder *encoder;
	int ret;

	ret = drm_universal_plane_init(drm, &card->plane, 0, &ht0610_plane_funcs, ht0610_formats,
				       ARRAY_SIZE(ht0610_formats), modifiers,
				       DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;
	drm_plane_helper_add(&card->plane, &ht0610_plane_helpers);
	drm_plane_enable_fb_damage_clips(&card->plane);

	ret = drm_plane_create_blend_mode_property(&card->plane, BIT(DRM_MODE_BLEND_PREMULTI));
	if (ret)
		return ret;

	ret = drm_crtc_init_with_planes(drm, &card->crtc, &card->plane, NULL, &ht0610_crtc_funcs,
					NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&card->crtc, &ht0610_crtc_helpers);

	encoder = drmm_plain_encoder_alloc(drm, NULL, DRM_MODE_ENCODER_NONE, NULL);
	if (IS_ERR(encoder))
		return PTR_ERR(encoder);
	encoder->possible_crtcs = drm_crtc_mask(&card->crtc);

	ret = drm_connector_init(drm, &card->connector, &ht0610_connector_funcs,
				 DRM_MODE_CONNECTOR_Unknown);
	if (ret)
		return ret;
	drm_connector_helper_add(&card->connector, &ht0610_connector_helpers);

	return drm_connector_attach_encoder(&card->connector, encoder);
}

static int ht0610_init_card(struct drm_device *drm, const struct ht0610_cover *cover)
{
	unsigned int area = cover->width * cover->height;
	struct ht0610_card *card;
	int ret;

	card = drmm_kzalloc(drm, sizeof(*card), GFP_KERNEL);
	if (!card)
		return -ENOMEM;

	card->pixels = drmm_kcalloc(drm, area, sizeof(*card->pixels), GFP_KERNEL);
	if (!card->pixels)
		return -ENOMEM;

	drm->dev_private = card;
	card->cover = cover;
	card->mode = (struct drm_display_mode){
		DRM_SIMPLE_MODE(cover->width, cover->height, 0, 0)
	};
	card->mode.clock = DIV_ROUND_CLOSEST(area * HT0610_FRAME_HZ, 1000);
	INIT_WORK(&card->off_work, ht0610_off_work);

	ret = drmm_mode_config_init(drm);
	if (ret)
		return ret;

	drm->mode_config.min_width = 1;
	drm->mode_config.min_height = 1;
	drm->mode_config.max_width = DRM_SHADOW_PLANE_MAX_WIDTH;
	drm->mode_config.max_height = DRM_SHADOW_PLANE_MAX_HEIGHT;
	drm->mode_config.preferred_depth = 24;
	drm->mode_config.quirk_addfb_prefer_host_byte_order = true;
	drm->mode_config.funcs = &ht0610_mode_config_funcs;
	drm->mode_config.helper_private = &ht0610_mode_config_helpers;

	ret = ht0610_init_pipe(drm, card);
	if (ret)
		return ret;

	/* It does not tell when it is out of memory. */
	drm_mode_config_reset(drm);
	if (!card->plane.state || !card->crtc.state || !card->connector.state)
		return -ENOMEM;

	/* Only a master can probe, and others, such as Plymouth, see what the last probe found. */
	guard(mutex)(&drm->mode_config.mutex);

	if (!drm_helper_probe_single_connector_modes(&card->connector, cover->width, cover->height))
		return -ENOMEM;

	return 0;
}

static void ht0610_remove_card(void *data)
{
	struct drm_device *drm = data;
	struct ht0610_card *card = drm->dev_private;

	drm_dev_unplug(drm);
	card->cover->show(card->cover->lcd, NULL);
	card->cover->hold(card->cover->lcd, false);
	WRITE_ONCE(card->user, NULL);
	ht0610_turn_off_if_unused(card);
	drm_dev_put(drm);
}

static int ht0610_drm_probe(struct platform_device *pdev)
{
	const struct ht0610_cover *cover = dev_get_platdata(&pdev->dev);
	struct drm_device *drm;
	int ret;

	if (!cover)
		return -ENODEV;

	/* The display is the card's device, with its label, its settings and a lasting path. */
	drm = drm_dev_alloc(&ht0610_drm_driver, pdev->dev.parent);
	if (IS_ERR(drm))
		return PTR_ERR(drm);

	ret = ht0610_init_card(drm, cover);
	if (!ret)
		ret = drm_dev_register(drm, 0);
	if (ret) {
		/* A failed drm_dev_register() leaves it set, and then the release warns. */
		drm->registered = false;
		drm_dev_put(drm);
		return ret;
	}

	return devm_add_action_or_reset(&pdev->dev, ht0610_remove_card, drm);
}

static struct platform_driver ht0610_drm_platform_driver = {
	.driver.name = HT0610_DRM_NAME,
	.probe = ht0610_drm_probe,
};
module_platform_driver(ht0610_drm_platform_driver);

/* A desktop takes any card for a monitor, so this loads unasked only as the one way in. */
#if !HT0610_HAS_DEV_FB
MODULE_ALIAS("platform:" HT0610_DRM_NAME);
#endif

MODULE_DESCRIPTION("Holtek HT0610 LCD DRM driver");
MODULE_LICENSE("GPL");
