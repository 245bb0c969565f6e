/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Deadlines that share one delayed work. With a work each, things that fall due
 * together, such as two scrolling lines, would cost an update each.
 */
#ifndef SEGLCD_TIMER_H
#define SEGLCD_TIMER_H

#include <linux/jiffies.h>
#include <linux/minmax.h>

/* It is stopped while @ms is 0. */
struct seglcd_timer {
	unsigned long due;
	unsigned int ms;
};

static inline void seglcd_timer_start(struct seglcd_timer *timer, unsigned int ms)
{
	timer->due = jiffies + msecs_to_jiffies(ms);
	timer->ms = ms;
}

static inline void seglcd_timer_stop(struct seglcd_timer *timer)
{
	timer->ms = 0;
}

/*
 * Keeps @timer running at a period of @ms, or stopped if that is 0. Returns the
 * jiffies until the earlier of its deadline and @wait.
 */
static inline unsigned long seglcd_timer_run(struct seglcd_timer *timer, unsigned int ms,
					     unsigned long wait)
{
	unsigned long now = jiffies;

	if (timer->ms != ms)
		seglcd_timer_start(timer, ms);
	if (!ms)
		return wait;

	return time_after(timer->due, now) ? min(wait, timer->due - now) : 0;
}

static inline bool seglcd_timer_due(const struct seglcd_timer *timer)
{
	return timer->ms && time_after_eq(jiffies, timer->due);
}

/* Whether a period has ended. The timer keeps its rhythm, but never catches up. */
static inline bool seglcd_timer_ticks(struct seglcd_timer *timer)
{
	if (!seglcd_timer_due(timer))
		return false;

	timer->due += msecs_to_jiffies(timer->ms);
	if (seglcd_timer_due(timer))
		seglcd_timer_stop(timer);

	return true;
}

#endif
