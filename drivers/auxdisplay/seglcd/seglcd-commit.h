/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The commit: brings a chip to a target, through power changes and bus errors.
 * It knows nothing of text, LEDs or time. Calls after init need the display's lock.
 */
#ifndef SEGLCD_COMMIT_H
#define SEGLCD_COMMIT_H

#include <linux/compiler.h>
#include <linux/ratelimit.h>

#include "seglcd.h"

struct regulator;

/**
 * struct seglcd_target - what a chip is to show
 * @image: a byte for each SEG
 * @state: its settings; the commit draws a fill that the chip cannot
 * @limited: the glass must not see the chip's highest contrast
 */
struct seglcd_target {
	const u8 *image;
	struct seglcd_state state;
	bool limited;
};

/* What the chip has, but for what @stale names. Private to the commit. */
struct seglcd_shadow {
	struct seglcd_chip *chip;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct seglcd_state state;
	u8 cells[SEGLCD_MAX_CELLS];
	u8 stale;
	bool powered;
	bool lost;
	bool loss_logged;
	struct ratelimit_state log_limit;
};

int devm_seglcd_shadow_init(struct seglcd_shadow *shadow, struct seglcd_chip *chip);
int seglcd_commit_first(struct seglcd_shadow *shadow, const struct seglcd_target *target);
int seglcd_commit(struct seglcd_shadow *shadow, const struct seglcd_target *target);
void seglcd_commit_last(struct seglcd_shadow *shadow, const struct seglcd_target *target,
			bool keep_power);
void seglcd_shadow_check(struct seglcd_shadow *shadow);
void seglcd_shadow_lose(struct seglcd_shadow *shadow, int err);
bool seglcd_shadow_matches(const struct seglcd_shadow *shadow, const u8 *cells);

/* Has the next commit start from a reset. */
static inline void seglcd_shadow_forget(struct seglcd_shadow *shadow)
{
	shadow->stale |= SEGLCD_STALE_RESET;
}

/* Without the lock, this is a hint. */
static inline bool seglcd_shadow_lost(const struct seglcd_shadow *shadow)
{
	return READ_ONCE(shadow->lost);
}

#endif
