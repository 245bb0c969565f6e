// SPDX-License-Identifier: GPL-2.0-only
/* The player's DRM client, for a card with one output and one mode */

#include <drm/drm.h>
#include <err.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "player-drm.h"

static void call(int fd, unsigned long request, void *argument)
{
	if (ioctl(fd, request, argument))
		err(1, "DRM ioctl %#lx", _IOC_NR(request));
}

static void add_buffer(struct card *card, unsigned int width, unsigned int height)
{
	struct drm_mode_create_dumb dumb = { .width = width, .height = height, .bpp = 32 };
	struct drm_mode_fb_cmd fb = { .width = width, .height = height, .bpp = 32, .depth = 24 };
	struct drm_mode_map_dumb map = { };

	call(card->fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb);
	fb.handle = dumb.handle;
	fb.pitch = 4 * width;
	call(card->fd, DRM_IOCTL_MODE_ADDFB, &fb);
	card->fb = fb.fb_id;

	map.handle = dumb.handle;
	call(card->fd, DRM_IOCTL_MODE_MAP_DUMB, &map);
	card->pixels = mmap(NULL, dumb.size, PROT_WRITE, MAP_SHARED, card->fd, map.offset);
	if (card->pixels == MAP_FAILED)
		err(1, "mmap");
}

void card_set_up(struct card *card, int fd)
{
	struct drm_mode_get_connector connector = { };
	struct drm_mode_crtc crtc = {
		.set_connectors_ptr = (uintptr_t)&connector.connector_id,
		.count_connectors = 1,
		.mode_valid = 1,
	};
	struct drm_mode_card_res resources = {
		.crtc_id_ptr = (uintptr_t)&crtc.crtc_id,
		.connector_id_ptr = (uintptr_t)&connector.connector_id,
		.count_crtcs = 1,
		.count_connectors = 1,
	};

	card->fd = fd;
	call(fd, DRM_IOCTL_MODE_GETRESOURCES, &resources);

	/* The first call finds the modes. */
	call(fd, DRM_IOCTL_MODE_GETCONNECTOR, &connector);
	connector = (struct drm_mode_get_connector){
		.connector_id = connector.connector_id,
		.modes_ptr = (uintptr_t)&crtc.mode,
		.count_modes = 1,
	};
	call(fd, DRM_IOCTL_MODE_GETCONNECTOR, &connector);

	add_buffer(card, crtc.mode.hdisplay, crtc.mode.vdisplay);
	crtc.fb_id = card->fb;
	call(fd, DRM_IOCTL_MODE_SETCRTC, &crtc);
}

/* The kernel makes it a blocking atomic commit, with the whole buffer as its damage. */
void card_commit(const struct card *card)
{
	struct drm_mode_fb_dirty_cmd dirty = { .fb_id = card->fb };

	call(card->fd, DRM_IOCTL_MODE_DIRTYFB, &dirty);
}
