/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the fuzz targets share. The first bytes of an input choose the glass.
 */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "seglcd-image.h"
#include "seglcd-term.h"

#define FUZZ_LINE_BYTES	4

struct fuzz_line {
	struct seglcd_digit *digits;
	u8 owned[SEGLCD_MAX_SEGS];
};

/* The build names this as libFuzzer expects. */
int fuzz_one(const u8 *data, size_t size);

void fuzz_wire(struct seglcd_line *line, struct fuzz_line *wiring, const u8 *choice);
void fuzz_draw(struct seglcd_line *line, const struct fuzz_line *wiring, u8 *image);

#endif
