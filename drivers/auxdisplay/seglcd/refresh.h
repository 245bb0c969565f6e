/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When to refresh a chip, for all drivers.
 *
 * A long period, such as the default, is not worth waking an idle CPU for. It runs
 * on a deferrable timer, which then queues the driver's own work. A short one is
 * left to that work's timer. Calls need the driver's lock, but for init and sync.
 */
#ifndef SEGLCD_REFRESH_H
#define SEGLCD_REFRESH_H

#include <linux/cpumask.h>
#include <linux/limits.h>
#include <linux/workqueue.h>

#include "seglcd-timer.h"

#define REFRESH_MIN_MS		100
#define REFRESH_DEFAULT_MS	5000

struct refresh_timer {
	struct seglcd_timer deadline;
	struct delayed_work deferrable;
	struct delayed_work *work;
};

static inline void refresh_timer_expired(struct work_struct *work)
{
	struct refresh_timer *timer = container_of(work, struct refresh_timer, deferrable.work);

	mod_delayed_work(timer->deferrable.wq, timer->work, 0);
}

static inline void refresh_timer_init(struct refresh_timer *timer, struct delayed_work *work)
{
	INIT_DEFERRABLE_WORK(&timer->deferrable, refresh_timer_expired);
	timer->work = work;
}

/*
 * As seglcd_timer_run(), but a long period shortens @wait only once it is over.
 * So an update on one CPU makes up for a timer that sleeps on another.
 */
static inline unsigned long refresh_timer_run(struct refresh_timer *timer,
					      struct workqueue_struct *wq, unsigned int ms,
					      unsigned long wait)
{
	bool changed = timer->deadline.ms != ms;
	unsigned long left = seglcd_timer_run(&timer->deadline, ms, ULONG_MAX);

	if (ms < REFRESH_DEFAULT_MS) {
		if (changed)
			cancel_delayed_work(&timer->deferrable);
		return min(wait, left);
	}

	/* The first CPU takes most interrupts, and so sleeps least. */
	if (changed)
		mod_delayed_work_on(cpumask_first(cpu_online_mask), wq, &timer->deferrable, left);

	return left ? wait : 0;
}

static inline bool refresh_timer_due(const struct refresh_timer *timer)
{
	return seglcd_timer_due(&timer->deadline);
}

/* Whether to refresh now. The next period starts after it, so that a slow bus gets a rest. */
static inline bool refresh_timer_take(struct refresh_timer *timer)
{
	if (!refresh_timer_due(timer))
		return false;

	seglcd_timer_stop(&timer->deadline);

	return true;
}

/* Once nothing runs the timer any more. This cancels the driver's work too. */
static inline void refresh_timer_sync(struct refresh_timer *timer)
{
	cancel_delayed_work_sync(&timer->deferrable);
	cancel_delayed_work_sync(timer->work);
}

#endif
