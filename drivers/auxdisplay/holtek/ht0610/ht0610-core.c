// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: power, and recovery from errors
 */

#include <linux/backlight.h>
#include <linux/bitops.h>
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/iopoll.h>
#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/ratelimit.h>
#include <linux/regulator/consumer.h>

#include "ht0610.h"

/* The datasheet gives neither time, so both are generous. */
#define HT0610_RESET_US		2000
#define HT0610_SETTLE_US	1000

#define HT0610_FIRST_RETRY_MS	20
#define HT0610_LAST_RETRY_MS	5000
#define HT0610_LOSSES_LOGGED	5	/* in a minute */

static int ht0610_enable_supplies(struct ht0610 *lcd)
{
	int ret;

	ret = lcd->vdd ? regulator_enable(lcd->vdd) : 0;
	if (ret)
		return ret;

	ret = lcd->vlcd ? regulator_enable(lcd->vlcd) : 0;
	if (ret)
		goto disable_vdd;

	ret = clk_prepare_enable(lcd->clk);
	if (ret)
		goto disable_vlcd;

	return 0;

disable_vlcd:
	if (lcd->vlcd)
		regulator_disable(lcd->vlcd);
disable_vdd:
	if (lcd->vdd)
		regulator_disable(lcd->vdd);
	return ret;
}

static void ht0610_disable_supplies(struct ht0610 *lcd)
{
	clk_disable_unprepare(lcd->clk);
	if (lcd->vlcd)
		regulator_disable(lcd->vlcd);
	if (lcd->vdd)
		regulator_disable(lcd->vdd);
}

/* Bring up chips in an unknown state, from the supplies on. */
static int ht0610_set_up(struct ht0610 *lcd)
{
	struct ht0610_bus *bus = &lcd->bus;
	int ret;

	ht0610_bus_idle(bus);
	ht0610_bus_set_reset(bus, true);
	if (bus->error)
		return bus->error;

	if (!lcd->powered) {
		ret = ht0610_enable_supplies(lcd);
		if (ret)
			return ret;
		lcd->powered = true;
	}

	fsleep(HT0610_RESET_US);
	ht0610_bus_set_reset(bus, false);
	fsleep(HT0610_SETTLE_US);

	return ht0610_send_all(lcd);
}

static int ht0610_refresh(struct ht0610 *lcd)
{
	/* The brown-out may have hit a GPIO expander as well. */
	ht0610_bus_idle(&lcd->bus);
	ht0610_bus_set_reset(&lcd->bus, false);

	return ht0610_send_all(lcd);
}

static void ht0610_set_backlight(struct ht0610 *lcd, bool on)
{
	if (on)
		backlight_enable(lcd->backlight);
	else
		backlight_disable(lcd->backlight);
}

void ht0610_set_blank(struct ht0610 *lcd, bool blank)
{
	if (lcd->running && lcd->settings[HT0610_BLANK] != blank)
		ht0610_set_backlight(lcd, !blank);
	lcd->settings[HT0610_BLANK] = blank;
}

/* On an expander a repaint takes most of a second, hence the queue for long work. */
void ht0610_schedule_work(struct ht0610 *lcd)
{
	unsigned int ms = lcd->running && !lcd->retry_ms ? lcd->settings[HT0610_REFRESH_MS] : 0;
	unsigned long wait = lcd->retry_ms ? msecs_to_jiffies(lcd->retry_ms) : ULONG_MAX;

	wait = refresh_timer_run(&lcd->refresh, system_long_wq, ms, wait);
	if (lcd->running && wait != ULONG_MAX)
		mod_delayed_work(system_long_wq, &lcd->work, wait);
	else
		cancel_delayed_work(&lcd->work);
}

/* Note how an attempt to reach the chips went. */
static void ht0610_note_result(struct ht0610 *lcd, int error)
{
	if (error && !lcd->retry_ms) {
		/* The line may go to a console on this very display, and so cause the next. */
		lcd->loss_logged = __ratelimit(&lcd->log_limit);
		if (lcd->loss_logged)
			dev_err(lcd->dev, "display lost (%pe), retrying\n", ERR_PTR(error));
		lcd->retry_ms = HT0610_FIRST_RETRY_MS;
		ht0610_schedule_work(lcd);
	} else if (!error && lcd->retry_ms) {
		if (lcd->loss_logged)
			dev_info(lcd->dev, "display is back\n");
		lcd->retry_ms = 0;
		ht0610_schedule_work(lcd);
	}
}

/*
 * Only a caller who will see the error tries a lost chip. Changes by the
 * console, a mapping or a LED trigger wait for the next retry.
 */
int ht0610_flush(struct ht0610 *lcd, bool from_user)
{
	int ret;

	lockdep_assert_held(&lcd->lock);

	if (!lcd->running || (lcd->retry_ms && !from_user))
		return 0;

	if (lcd->retry_ms) {
		ret = ht0610_set_up(lcd);
	} else {
		ret = ht0610_send_changes(lcd);
		/* One failure need not cost a reset: a refresh mends it, and does not show. */
		if (ret)
			ret = ht0610_refresh(lcd);
	}

	ht0610_note_result(lcd, ret);
	if (refresh_timer_due(&lcd->refresh))
		ht0610_schedule_work(lcd);

	return ret;
}

static void ht0610_work(struct work_struct *work)
{
	struct ht0610 *lcd = container_of(to_delayed_work(work), struct ht0610, work);
	int ret = 0;

	guard(mutex)(&lcd->lock);

	if (!lcd->running)
		return;

	if (lcd->retry_ms) {
		lcd->retry_ms = min_t(unsigned int, 2 * lcd->retry_ms, HT0610_LAST_RETRY_MS);
		ret = ht0610_set_up(lcd);
	} else if (refresh_timer_take(&lcd->refresh)) {
		ret = ht0610_refresh(lcd);
		/* As in ht0610_flush(), one failure is no loss yet. */
		if (ret)
			ret = ht0610_refresh(lcd);
	}

	ht0610_note_result(lcd, ret);
	ht0610_schedule_work(lcd);
}

static void ht0610_icon_work(struct work_struct *work)
{
	struct ht0610 *lcd = container_of(work, struct ht0610, icon_work);

	guard(mutex)(&lcd->lock);

	ht0610_flush(lcd, false);
}

/* For any context */
void ht0610_set_icon(struct ht0610 *lcd, unsigned int icon, bool on)
{
	assign_bit(icon, &lcd->icons, on);
	queue_work(system_long_wq, &lcd->icon_work);
}

static int ht0610_try_start(struct ht0610 *lcd)
{
	lcd->running = true;
	ht0610_set_backlight(lcd, !lcd->settings[HT0610_BLANK]);

	return ht0610_set_up(lcd);
}

/* Undo ht0610_stop(). If the chips do not answer, the retries take over. */
void ht0610_start(struct ht0610 *lcd)
{
	int ret;

	guard(mutex)(&lcd->lock);

	ret = ht0610_try_start(lcd);
	if (ret)
		ret = ht0610_set_up(lcd);

	ht0610_note_result(lcd, ret);
	ht0610_schedule_work(lcd);
}

static void ht0610_power_down(struct ht0610 *lcd)
{
	struct ht0610_bus *bus = &lcd->bus;
	unsigned int tries = 2;

	/* No retry will follow, and a picture that stays on would mislead. */
	do {
		ht0610_bus_idle(bus);
	} while (ht0610_send_standby(lcd) && --tries);

	/* No input may stay above VDD. */
	ht0610_bus_idle(bus);
	if (lcd->vdd)
		ht0610_bus_set_reset(bus, true);

	ht0610_disable_supplies(lcd);
	lcd->powered = false;
}

/* Turn everything off. Later changes are kept for ht0610_start(). */
void ht0610_stop(struct ht0610 *lcd)
{
	scoped_guard(mutex, &lcd->lock) {
		lcd->running = false;
		ht0610_schedule_work(lcd);
		ht0610_set_backlight(lcd, false);
		if (lcd->powered)
			ht0610_power_down(lcd);
	}

	refresh_timer_sync(&lcd->refresh);
	cancel_work_sync(&lcd->icon_work);
}

/* Returns false if nothing that is lit has asked to outlast shutdown. */
static bool ht0610_leave_retained(struct ht0610 *lcd)
{
	guard(mutex)(&lcd->lock);

	if (!lcd->config.retain_at_shutdown)
		lcd->settings[HT0610_BLANK] = 1;
	lcd->allowed_icons = lcd->config.retained_icons;
	if (lcd->settings[HT0610_BLANK] && !(READ_ONCE(lcd->icons) & lcd->allowed_icons))
		return false;

	ht0610_set_backlight(lcd, !lcd->settings[HT0610_BLANK]);
	ht0610_flush(lcd, true);
	lcd->running = false;
	ht0610_schedule_work(lcd);

	return true;
}

void ht0610_stop_for_shutdown(struct ht0610 *lcd)
{
	if (!ht0610_leave_retained(lcd))
		ht0610_stop(lcd);
}

static void ht0610_release(void *lcd)
{
	ht0610_stop(lcd);
}

int ht0610_core_init(struct ht0610 *lcd)
{
	int ret;

	lcd->allowed_icons = ULONG_MAX;
	mutex_init(&lcd->lock);
	INIT_DELAYED_WORK(&lcd->work, ht0610_work);
	refresh_timer_init(&lcd->refresh, &lcd->work);
	INIT_WORK(&lcd->icon_work, ht0610_icon_work);
	ratelimit_state_init(&lcd->log_limit, 60 * HZ, HT0610_LOSSES_LOGGED);
	ratelimit_set_flags(&lcd->log_limit, RATELIMIT_MSG_ON_RELEASE);

	ret = devm_add_action(lcd->dev, ht0610_release, lcd);
	if (ret)
		return ret;

	guard(mutex)(&lcd->lock);

	read_poll_timeout(ht0610_try_start, ret, !ret, HT0610_PROBE_RETRY_US,
			  HT0610_PROBE_LIMIT_US, false, lcd);
	if (ret)
		return dev_err_probe(lcd->dev, ret, "cannot start the display\n");

	ht0610_schedule_work(lcd);

	return 0;
}
