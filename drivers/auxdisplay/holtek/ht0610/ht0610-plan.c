// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the cheapest order in which to write what has changed
 *
 * A data byte, a page command and a column command take one cycle each, so it
 * never pays to rewrite an unchanged byte. Reaching a run of changed bytes takes
 *
 *  - a column command, from the same page;
 *  - a page command, from a run that ends in the column where this one starts,
 *    since all pages share one column pointer (a "link");
 *  - both, from anywhere else (a "break").
 *
 * So the best order is the one with the fewest breaks, and a branch-and-bound
 * search finds it. Splitting a run adds a command and saves at most one, except
 * at the chip's pointer, where writing starts with no command at all.
 */

#include <linux/bitops.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "ht0610-image.h"

/* Bounds the search, which then settles for the best order that it has seen. */
#define HT0610_SEARCH_STEPS	8192

/* How far a route has come */
struct ht0610_progress {
	u8 todo;	/* pages with spare runs that no visit sweeps */
	u8 idle;	/* pages visited since the last one that was in @todo */
	u8 links_left;
};

static void ht0610_find_runs(struct ht0610_planner *planner, unsigned int page,
			     const u8 *old, const u8 *new)
{
	struct ht0610_run *run = planner->runs[page];
	unsigned int column;

	planner->num_runs[page] = 0;
	memset(planner->run_at[page], -1, sizeof(planner->run_at[page]));
	if (!memcmp(old, new, HT0610_COLUMNS))
		return;

	for (column = 0; column < HT0610_COLUMNS; column++) {
		if (old[column] == new[column])
			continue;

		planner->run_at[page][column] = planner->num_runs[page]++;
		run->start = column;
		while (column < HT0610_COLUMNS && old[column] != new[column])
			column++;
		run->end = column;
		run++;
	}
}

static void ht0610_find_links(struct ht0610_planner *planner)
{
	unsigned int from, to, i;

	memset(planner->links, 0, sizeof(planner->links));
	for (from = 0; from < HT0610_PAGES; from++)
		for (i = 0; i < planner->num_runs[from]; i++)
			for (to = 0; to < HT0610_PAGES; to++)
				if (planner->run_at[to][planner->runs[from][i].end] >= 0)
					planner->links[from][to] |= BIT_ULL(i);
}

/* The bound is what a route would cost if it could use each run again and again. */
static void ht0610_find_floors(struct ht0610_planner *planner, struct ht0610_pointer pointer,
			       unsigned int pages)
{
	unsigned int from, to, set, fewest;
	u8 reach[HT0610_PAGES];

	for (from = 0; from < HT0610_PAGES; from++) {
		reach[from] = BIT(from);
		for (to = 0; to < HT0610_PAGES; to++)
			if (planner->links[from][to] ||
			    (from == pointer.page && planner->run_at[to][pointer.column] >= 0))
				reach[from] |= BIT(to);
	}

	for (to = 0; to < HT0610_PAGES; to++)
		for (from = 0; from < HT0610_PAGES; from++)
			if (reach[from] & BIT(to))
				reach[from] |= reach[to];

	for (set = 1; set <= pages; set++) {
		if (set & ~pages)
			continue;

		for (from = 0; from < HT0610_PAGES; from++) {
			fewest = HT0610_PAGES;
			for (to = 0; to < HT0610_PAGES; to++)
				if (set & BIT(to))
					fewest = min(fewest, planner->floor[to][set & ~BIT(to)] +
							     (reach[from] & BIT(to) ? 0U : 1U));
			planner->floor[from][set] = fewest;
		}
	}
}

/* Can a route that goes on to @page, by a link or by a break, still beat @best? */
static bool ht0610_promising(struct ht0610_planner *planner, const struct ht0610_route *best,
			     struct ht0610_progress progress, unsigned int page, bool link)
{
	unsigned int breaks = planner->route.breaks + !link;
	unsigned int rest = progress.todo & ~BIT(page);

	if (!planner->budget || planner->route.num_visits == HT0610_MAX_VISITS)
		return false;

	/* To come back with nothing gained is no better than to have stayed. */
	if ((link ? progress.idle : ~progress.todo) & BIT(page))
		return false;

	if (breaks + planner->floor[page][rest] >= best->breaks)
		return false;

	if (progress.links_left < link ||
	    breaks + hweight8(rest) >= best->breaks + progress.links_left - link) {
		planner->cut_short = true;
		return false;
	}

	return true;
}

static void ht0610_search(struct ht0610_planner *planner, struct ht0610_route *best,
			  struct ht0610_progress progress, struct ht0610_pointer at, int first);

/* Follow the link to the run of @page that starts at @column, if there is one to spare. */
static void ht0610_try_link(struct ht0610_planner *planner, struct ht0610_route *best,
			    struct ht0610_progress progress, unsigned int page,
			    unsigned int column)
{
	u64 *spare = &planner->route.spare[page];
	int run = planner->run_at[page][column];
	struct ht0610_pointer at = { .page = page };

	if (run < 0 || !(*spare & BIT_ULL(run)))
		return;

	at.column = planner->runs[page][run].end;
	progress.links_left--;
	*spare &= ~BIT_ULL(run);
	ht0610_search(planner, best, progress, at, run);
	*spare |= BIT_ULL(run);
}

/* Sweep the page of @visit and leave it for page @to, by each link in turn. */
static void ht0610_try_exits(struct ht0610_planner *planner, struct ht0610_route *best,
			     struct ht0610_progress progress, struct ht0610_visit *visit,
			     unsigned int to)
{
	u64 *spare = &planner->route.spare[visit->page];
	u64 exits = planner->links[visit->page][to] & *spare;
	unsigned int run;

	for (; exits && ht0610_promising(planner, best, progress, to, true); exits &= exits - 1) {
		run = __ffs64(exits);
		visit->last = run;
		*spare &= ~BIT_ULL(run);
		ht0610_try_link(planner, best, progress, to, planner->runs[visit->page][run].end);
		*spare |= BIT_ULL(run);
	}
	visit->last = -1;
}

/*
 * Add a visit that has written run @first and left the pointer @at, and try
 * each way to go on. The recursion is at most HT0610_MAX_VISITS deep.
 */
static void ht0610_search(struct ht0610_planner *planner, struct ht0610_route *best,
			  struct ht0610_progress progress, struct ht0610_pointer at, int first)
{
	struct ht0610_route *route = &planner->route;
	struct ht0610_visit *visit = &route->visits[route->num_visits++];
	struct ht0610_progress swept;
	unsigned int to;

	planner->budget--;
	*visit = (struct ht0610_visit){ at.page, first, -1, true };

	if (progress.todo & BIT(at.page))
		progress.idle = 0;
	progress.idle |= BIT(at.page);
	swept = progress;
	swept.todo &= ~BIT(at.page);

	if (!swept.todo) {
		*best = *route;
		goto out;
	}

	for (to = 0; to < HT0610_PAGES; to++)
		ht0610_try_exits(planner, best, swept, visit, to);

	/* Pass through: leave by the run that led here, and sweep the page another time. */
	visit->sweep = false;
	if (!route->spare[at.page])
		progress = swept;
	for (to = 0; to < HT0610_PAGES; to++)
		if (ht0610_promising(planner, best, progress, to, true))
			ht0610_try_link(planner, best, progress, to, at.column);
	visit->sweep = true;

	for (to = 0; to < HT0610_PAGES; to++) {
		if (!ht0610_promising(planner, best, swept, to, false))
			continue;

		route->breaks++;
		ht0610_search(planner, best, swept,
			      (struct ht0610_pointer){ to, HT0610_COLUMNS }, -1);
		route->breaks--;
	}
out:
	route->num_visits--;
}

/* Order the runs that are in @planner->route.spare. */
static void ht0610_find_route(struct ht0610_planner *planner, struct ht0610_route *best,
			      struct ht0610_pointer pointer)
{
	struct ht0610_progress progress = { };
	unsigned int page;

	for (page = 0; page < HT0610_PAGES; page++) {
		planner->floor[page][0] = 0;
		if (planner->route.spare[page])
			progress.todo |= BIT(page);
	}

	ht0610_find_links(planner);
	ht0610_find_floors(planner, pointer, progress.todo);

	planner->route.num_visits = 0;
	planner->route.breaks = 0;
	planner->budget = HT0610_SEARCH_STEPS;
	best->breaks = HT0610_PAGES + 1;

	/* Short routes first: a frame of noise has countless long ones. */
	progress.links_left = hweight8(progress.todo & ~BIT(pointer.page));
	do {
		planner->cut_short = false;
		ht0610_search(planner, best, progress, pointer, -1);
	} while (planner->cut_short && planner->budget &&
		 ++progress.links_left < HT0610_MAX_VISITS);
}

static int ht0610_write_runs(const struct ht0610_planner *planner, unsigned int page, u64 runs,
			     ht0610_write_fn write, void *context)
{
	const struct ht0610_run *run;
	int ret = 0;

	for (; runs && !ret; runs &= runs - 1) {
		run = &planner->runs[page][__ffs64(runs)];
		ret = write(context, page, run->start, run->end);
	}

	return ret;
}

static int ht0610_follow_route(const struct ht0610_planner *planner, struct ht0610_route *route,
			       ht0610_write_fn write, void *context)
{
	const struct ht0610_visit *visit;
	unsigned int i, page;
	int ret = 0;

	for (i = 0; i < route->num_visits && !ret; i++) {
		visit = &route->visits[i];
		page = visit->page;

		if (visit->first >= 0)
			ret = ht0610_write_runs(planner, page, BIT_ULL(visit->first),
						write, context);
		if (visit->sweep && !ret) {
			ret = ht0610_write_runs(planner, page, route->spare[page], write, context);
			route->spare[page] = 0;
		}
		if (visit->last >= 0 && !ret)
			ret = ht0610_write_runs(planner, page, BIT_ULL(visit->last),
						write, context);
	}

	return ret;
}

static int ht0610_run_under(const struct ht0610_planner *planner, struct ht0610_pointer pointer)
{
	const struct ht0610_run *runs = planner->runs[pointer.page];
	int i;

	for (i = 0; i < planner->num_runs[pointer.page]; i++)
		if (runs[i].start <= pointer.column && pointer.column < runs[i].end)
			return i;

	return -1;
}

/*
 * Call @write for each run of bytes in which @new differs from @old, in the
 * order that is cheapest from @pointer. Stops at the first error and returns it.
 */
int ht0610_plan(struct ht0610_planner *planner, const struct ht0610_image *old,
		const struct ht0610_image *new, struct ht0610_pointer pointer,
		ht0610_write_fn write, void *context)
{
	struct ht0610_route whole, resumed;
	struct ht0610_pointer after;
	struct ht0610_run *run;
	unsigned int page;
	int index, ret;
	bool split;

	for (page = 0; page < HT0610_PAGES; page++) {
		ht0610_find_runs(planner, page, old->ram[page], new->ram[page]);
		planner->route.spare[page] = BIT_ULL(planner->num_runs[page]) - 1;
	}

	ht0610_find_route(planner, &whole, pointer);

	index = ht0610_run_under(planner, pointer);
	if (index < 0)
		return ht0610_follow_route(planner, &whole, write, context);

	/* The other choice: go on from the pointer at once, and order what that leaves. */
	run = &planner->runs[pointer.page][index];
	after = (struct ht0610_pointer){ pointer.page, run->end };
	split = run->start < pointer.column;
	run->end = pointer.column;
	if (!split)
		planner->route.spare[pointer.page] &= ~BIT_ULL(index);

	ht0610_find_route(planner, &resumed, after);

	if (resumed.breaks + split > whole.breaks) {
		run->end = after.column;
		return ht0610_follow_route(planner, &whole, write, context);
	}

	ret = write(context, pointer.page, pointer.column, after.column);
	if (ret)
		return ret;

	return ht0610_follow_route(planner, &resumed, write, context);
}
