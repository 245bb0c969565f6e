// SPDX-License-Identifier: GPL-2.0-only
/*
 * Following a message from one version to the next, in time that grows with its length.
 *
 * One walk cuts both versions into stretches that answer to each other. Any
 * number answers to any other, from its first numeral on.
 */

#include <linux/minmax.h>

#include "../compat.h"
#include "seglcd-layout.h"

/* The most symbols, of both versions together, that a search looks past. */
#define REACH		64U

/* The steps that must agree after a change: more after a longer one, which chance could fit. */
#define MIN_AGREEMENT	2U
#define MAX_AGREEMENT	10U

/*
 * A status is known by what stands around its numbers. By these weights a clock
 * is the same after midnight, but 10.0.7.25 is not 192.168.1.40.
 */
#define SAME_SYMBOL	8
#define SAME_POINT	4
#define CHANGED_FIGURE	-1
#define EXTRA_FIGURE	-3
#define OTHER_CHANGE	-9

/* A place or a length in each version. */
struct both {
	size_t old;
	size_t new;
};

struct walk {
	const u8 *old;
	const u8 *new;
	struct both len;
	/* The symbols that are the same, less those that are not. */
	int balance;
	/* The sum of the weights. */
	int likeness;
};

static bool seglcd_at_ends(const struct walk *walk, struct both at)
{
	return at.old == walk->len.old && at.new == walk->len.new;
}

/* Moves on by a symbol that agrees, or one by which a number is longer, if there is one. */
static bool seglcd_step_alike(const struct walk *walk, struct both *at)
{
	bool old_left = at->old < walk->len.old, new_left = at->new < walk->len.new;
	bool old_numeral = old_left && seglcd_is_numeral(walk->old[at->old]);
	bool new_numeral = new_left && seglcd_is_numeral(walk->new[at->new]);

	if ((old_numeral && new_numeral) ||
	    (old_left && new_left && walk->old[at->old] == walk->new[at->new])) {
		at->old++;
		at->new++;
		return true;
	}

	if (!at->old || !seglcd_is_numeral(walk->old[at->old - 1]) ||
	    !at->new || !seglcd_is_numeral(walk->new[at->new - 1]))
		return false;

	if (old_numeral)
		at->old++;
	if (new_numeral)
		at->new++;

	return old_numeral || new_numeral;
}

static bool seglcd_agree_from(const struct walk *walk, struct both at, unsigned int steps)
{
	while (steps && seglcd_step_alike(walk, &at))
		steps--;

	return !steps || seglcd_at_ends(walk, at);
}

/* Returns where the change that starts at @at ends. */
static struct both seglcd_pass_change(const struct walk *walk, struct both at)
{
	struct both left = { walk->len.old - at.old, walk->len.new - at.new };
	size_t shorter = min(left.old, left.new);
	unsigned int distance, i;

	for (distance = 1; distance <= REACH; distance++) {
		unsigned int steps = min(MIN_AGREEMENT + distance / 2, MAX_AGREEMENT);

		i = distance - min_t(size_t, distance, left.new);
		for (; i <= distance && i <= left.old; i++) {
			struct both end = { at.old + i, at.new + distance - i };

			if (seglcd_agree_from(walk, end, steps))
				return end;
		}
	}

	/* After a long insertion or cut, the versions agree as counted from their ends. */
	if (left.old != left.new)
		return (struct both){ walk->len.old - shorter, walk->len.new - shorter };

	return (struct both){ at.old + REACH / 2, at.new + REACH / 2 };
}

/* What a number is written with, its sign and padding too. */
static bool seglcd_is_figure(u8 symbol)
{
	return seglcd_is_numeral(symbol) || symbol == '-' || symbol == ' ';
}

static int seglcd_weigh_pair(u8 old, u8 new)
{
	bool figures = (seglcd_is_figure(old) && seglcd_is_figure(new)) ||
		       (hex_to_bin(old) >= 0 && hex_to_bin(new) >= 0);

	if (old != new)
		return figures ? CHANGED_FIGURE : OTHER_CHANGE;
	if (seglcd_is_numeral(old))
		return 0;

	return old == '.' ? SAME_POINT : SAME_SYMBOL;
}

static void seglcd_weigh_stretch(struct walk *walk, struct both at, struct both end)
{
	while (at.old < end.old && at.new < end.new) {
		u8 old = walk->old[at.old++], new = walk->new[at.new++];

		walk->balance += old == new ? 1 : -1;
		walk->likeness += seglcd_weigh_pair(old, new);
	}

	while (at.old < end.old || at.new < end.new) {
		u8 extra = at.old < end.old ? walk->old[at.old++] : walk->new[at.new++];

		walk->balance--;
		walk->likeness += seglcd_is_figure(extra) ? EXTRA_FIGURE : OTHER_CHANGE;
	}
}

static bool seglcd_mostly_same(const struct walk *walk)
{
	return walk->balance > 0 || walk->likeness >= 0;
}

/* Fields of a fixed width answer to each other whatever is in them. */
static bool seglcd_same_by_column(const u8 *old, const u8 *new, size_t len)
{
	struct walk walk = { old, new, { len, len } };

	seglcd_weigh_stretch(&walk, (struct both){}, walk.len);

	return seglcd_mostly_same(&walk);
}

/*
 * Returns whether @new is mostly the same as @old, and if so moves @place to the
 * symbol that answers to it. From one that is gone it moves on, since going back
 * with each write could hold the scroll for ever.
 */
bool seglcd_follow(const u8 *old, size_t old_len, const u8 *new, size_t new_len, size_t *place)
{
	struct walk walk = { old, new, { old_len, new_len } };
	size_t found = *place < old_len ? 0 : *place - old_len + new_len;
	struct both at = {}, end = {};

	while (!seglcd_at_ends(&walk, at)) {
		if (!seglcd_step_alike(&walk, &end))
			end = seglcd_pass_change(&walk, at);

		/* The start stays the start, whatever is put before it. */
		if (*place && *place >= at.old && *place < end.old)
			found = min(at.new + *place - at.old, end.new);

		seglcd_weigh_stretch(&walk, at, end);
		at = end;
	}

	if (!seglcd_mostly_same(&walk)) {
		if (old_len != new_len || !seglcd_same_by_column(old, new, new_len))
			return false;
		found = *place;
	}

	/* A mark leaves the glass with the symbol before it. */
	if (found && *place < old_len && !seglcd_mark_of_symbol(old[*place])) {
		while (found < new_len && seglcd_mark_of_symbol(new[found]))
			found++;
	}

	*place = found;

	return true;
}
