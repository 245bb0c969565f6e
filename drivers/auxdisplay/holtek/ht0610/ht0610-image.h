/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT0610: the display RAM, and the pure functions that work on it
 */
#ifndef _HT0610_IMAGE_H
#define _HT0610_IMAGE_H

#include <linux/types.h>

#define HT0610_COLUMNS		120
#define HT0610_PAGES		5
#define HT0610_PAGE_ROWS	8
#define HT0610_MATRIX_ROWS	32
#define HT0610_MAX_RUNS		(HT0610_COLUMNS / 2)	/* in one page */
#define HT0610_MAX_VISITS	20

struct fb_copyarea;
struct fb_fillrect;
struct fb_image;

/* A byte is eight rows of a column, the top one in bit 0. Page 4 is the icon line. */
struct ht0610_image {
	u8 ram[HT0610_PAGES][HT0610_COLUMNS];
};

/* The part of a framebuffer that one chip shows, and how to read it */
struct ht0610_source {
	const u8 *pixels;	/* the top left one */
	unsigned int pitch;	/* bytes from a row to the next */
	unsigned int rows;	/* 16, 32 or 33 */
	unsigned int bpp;	/* 1, 8, 16 or 32 */
	bool mirror;		/* left and right exchanged */
	bool upside_down;	/* the matrix, not the icon line */
	bool dither;
	bool invert;
};

/* A framebuffer of one bit a pixel. What is drawn on it must lie within it. */
struct ht0610_mono {
	u8 *pixels;
	unsigned int width;
};

/* Where the next data byte goes. Column HT0610_COLUMNS means unknown. */
struct ht0610_pointer {
	u8 page;
	u8 column;
};

/* Changed bytes of one page, from column @start to just before @end */
struct ht0610_run {
	u8 start;
	u8 end;
};

/* A stay on one page. Runs are given by their index in the page, or -1 for none. */
struct ht0610_visit {
	u8 page;
	s8 first;
	s8 last;
	bool sweep;	/* between the two, write the page's spare runs */
};

/* An order of the runs */
struct ht0610_route {
	struct ht0610_visit visits[HT0610_MAX_VISITS];
	unsigned int num_visits;
	unsigned int breaks;		/* moves that need both a page and a column command */
	u64 spare[HT0610_PAGES];	/* runs that no visit names */
};

/* Working memory of ht0610_plan(), too large for the stack */
struct ht0610_planner {
	struct ht0610_run runs[HT0610_PAGES][HT0610_MAX_RUNS];
	u8 num_runs[HT0610_PAGES];
	/* The run that starts at a column, or -1 */
	s8 run_at[HT0610_PAGES][HT0610_COLUMNS + 1];
	/* links[p][q]: the runs of page p that end where a run of page q starts */
	u64 links[HT0610_PAGES][HT0610_PAGES];
	/* floor[p][set]: no way from page p through a set of pages has fewer breaks */
	u8 floor[HT0610_PAGES][1 << HT0610_PAGES];
	struct ht0610_route route;
	unsigned int budget;
	bool cut_short;
};

typedef int (*ht0610_write_fn)(void *context, unsigned int page, unsigned int start,
			       unsigned int end);

u8 ht0610_luminance(u8 red, u8 green, u8 blue);
void ht0610_convert(struct ht0610_image *image, const struct ht0610_source *source);

void ht0610_mono_fill(const struct ht0610_mono *mono, const struct fb_fillrect *rect);
void ht0610_mono_copy(const struct ht0610_mono *mono, const struct fb_copyarea *area);
void ht0610_mono_blit(const struct ht0610_mono *mono, const struct fb_image *image);
void ht0610_mono_expand(const struct ht0610_mono *mono, u32 rows, void *pixels, unsigned int bpp);

int ht0610_plan(struct ht0610_planner *planner, const struct ht0610_image *old,
		const struct ht0610_image *new, struct ht0610_pointer pointer,
		ht0610_write_fn write, void *context);

#endif
