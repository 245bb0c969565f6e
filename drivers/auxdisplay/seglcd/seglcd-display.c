// SPDX-License-Identifier: GPL-2.0-only
/*
 * Everything that happens by the clock. A display has one delayed work, queued
 * for the earliest deadline, so that what falls due together costs one update.
 */

#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/workqueue.h>

#include "seglcd-display.h"

/* As long as charlcd's. */
#define FLASH_MS	4000

static bool animating(const struct seglcd *lcd)
{
	return seglcd_glass_on(lcd) && !lcd->lost;
}

static unsigned int scroll_period(const struct seglcd *lcd, const struct seglcd_row *row)
{
	return animating(lcd) && row->line->scrolling ? row->scroll_ms : 0;
}

static unsigned int blink_period(const struct seglcd *lcd)
{
	if (!animating(lcd) || lcd->chip->has_blink)
		return 0;

	return seglcd_blink_ms[lcd->settings.blink] / 2;
}

/*
 * Arms @timer if it is idle, or stops it if @ms is 0. Returns the jiffies until
 * the earlier of its deadline and @wait.
 */
static unsigned long keep(struct seglcd_timer *timer, unsigned int ms, unsigned long wait)
{
	unsigned long now = jiffies;

	if (ms && !timer->armed)
		timer->due = now + msecs_to_jiffies(ms);
	timer->armed = ms;

	if (!timer->armed)
		return wait;

	return time_after(timer->due, now) ? min(wait, timer->due - now) : 0;
}

/* Whether a one-shot timer is due. */
static bool expires(struct seglcd_timer *timer)
{
	if (!timer->armed || time_before(jiffies, timer->due))
		return false;

	timer->armed = false;

	return true;
}

/* Whether a periodic timer is due. It keeps its rhythm, but never catches up. */
static bool ticks(struct seglcd_timer *timer, unsigned int ms)
{
	if (!expires(timer))
		return false;

	timer->due += msecs_to_jiffies(ms);
	timer->armed = time_before(jiffies, timer->due);

	return true;
}

/* Queues the work for the next thing that moves, if any does. Needs the lock. */
void seglcd_timers_update(struct seglcd *lcd)
{
	bool running = seglcd_running(lcd);
	unsigned long wait = ULONG_MAX;
	unsigned int i;

	for (i = 0; i < lcd->term.num_lines; i++)
		wait = keep(&lcd->rows[i].scroll, scroll_period(lcd, &lcd->rows[i]), wait);

	wait = keep(&lcd->blink, blink_period(lcd), wait);
	wait = keep(&lcd->retry, running && lcd->lost ? lcd->retry_ms : 0, wait);
	wait = keep(&lcd->refresh, running && !lcd->lost ? lcd->refresh_ms : 0, wait);
	wait = keep(&lcd->backlight.flash, running && lcd->backlight.flashing ? FLASH_MS : 0, wait);

	if (wait == ULONG_MAX)
		cancel_delayed_work(&lcd->tick);
	else
		mod_delayed_work(seglcd_wq, &lcd->tick, wait);
}

void seglcd_tick(struct work_struct *work)
{
	struct seglcd *lcd = container_of(to_delayed_work(work), struct seglcd, tick);
	unsigned int i;

	guard(mutex)(&lcd->lock);

	if (!seglcd_running(lcd))
		return;

	for (i = 0; i < lcd->term.num_lines; i++) {
		struct seglcd_row *row = &lcd->rows[i];

		/* A long write() can stop the line before it gets to the timers. */
		if (ticks(&row->scroll, row->scroll_ms) && row->line->scrolling) {
			seglcd_line_scroll(row->line);
			seglcd_line_draw(row->line, lcd->image);
		}
	}

	if (ticks(&lcd->blink, blink_period(lcd)))
		lcd->blink_dark = !lcd->blink_dark;

	if (expires(&lcd->backlight.flash)) {
		lcd->backlight.flashing = false;
		seglcd_backlight_update(lcd);
	}

	if (ticks(&lcd->refresh, lcd->refresh_ms))
		seglcd_check_chip(lcd);

	if (!lcd->lost || expires(&lcd->retry))
		seglcd_commit(lcd);
	else
		seglcd_timers_update(lcd);
}
