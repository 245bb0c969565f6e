/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PLAYER_DRM_H
#define PLAYER_DRM_H

struct card {
	int fd;
	unsigned int fb;
	void *pixels;	/* XRGB8888, with no gap between the rows */
};

void card_set_up(struct card *card, int fd);
void card_commit(const struct card *card);

#endif
