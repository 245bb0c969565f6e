// SPDX-License-Identifier: GPL-2.0-only
/*
 * The state of a display: what its users have asked for, and what moves by the clock.
 */

#include <linux/err.h>
#include <linux/export.h>
#include <linux/lockdep.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/workqueue.h>

#include "seglcd-backlight.h"
#include "seglcd-display.h"

/* As long as charlcd's. */
#define FLASH_MS	4000

#define FIRST_RETRY_MS	50U
#define LAST_RETRY_MS	2000U

const u32 seglcd_blink_ms[SEGLCD_NUM_BLINKS] = {
	[SEGLCD_BLINK_OFF] = 0,
	[SEGLCD_BLINK_500MS] = 500,
	[SEGLCD_BLINK_1000MS] = 1000,
	[SEGLCD_BLINK_2000MS] = 2000,
};

static bool seglcd_running(const struct seglcd *lcd)
{
	return lcd->settings.phase == SEGLCD_RUNNING;
}

static bool seglcd_glass_on(const struct seglcd *lcd)
{
	return seglcd_running(lcd) && !lcd->blank;
}

/* Without the lock, this is a hint. */
bool seglcd_display_lost(const struct seglcd *lcd)
{
	return seglcd_shadow_lost(&lcd->shadow);
}

/* Draws the line as it is now, for a full scroll step. */
void seglcd_display_draw_line(struct seglcd *lcd, unsigned int index)
{
	seglcd_timer_stop(&lcd->messages[index].scroll);
	seglcd_line_draw(&lcd->term.lines[index], lcd->image);
}

int seglcd_display_set_message(struct seglcd *lcd, unsigned int index, const char *buf,
			       size_t count)
{
	struct seglcd_message *message = &lcd->messages[index];
	struct seglcd_line *line = &lcd->term.lines[index];
	size_t len = seglcd_text_trim(&buf, count);
	bool same = line->message_len && len == message->len && !memcmp(buf, message->text, len);

	if (len > SEGLCD_MAX_MESSAGE)
		return -EINVAL;

	/* Text that is repeated or updated must not send the scroll back, nor hold it up. */
	if (same) {
		seglcd_line_touch_all(line);
	} else {
		char *text = kmalloc(2 * len + 1, GFP_KERNEL);
		size_t num_symbols;
		u8 *symbols;

		if (!text)
			return -ENOMEM;

		memcpy(text, buf, len);
		symbols = (u8 *)text + len;
		num_symbols = seglcd_text_decode(buf, len, symbols);
		if (!seglcd_line_update_message(line, symbols, num_symbols))
			seglcd_timer_stop(&message->scroll);

		kfree(message->text);
		message->text = text;
		message->len = len;
	}

	seglcd_line_draw(line, lcd->image);
	if (!same || !line->scrolling)
		seglcd_term_forget(&lcd->term, line);

	return 0;
}

/* Takes in what seglcd_term_write() has done to the lines, and what it asked for. */
void seglcd_display_take_requests(struct seglcd *lcd, const struct seglcd_requests *requests)
{
	unsigned int i;

	for (i = 0; i < lcd->term.num_lines; i++)
		seglcd_line_draw(&lcd->term.lines[i], lcd->image);

	if (requests->set_up)
		seglcd_shadow_forget(&lcd->shadow);
	if (requests->display)
		lcd->blank = requests->display == SEGLCD_REQUEST_OFF;
	if (requests->backlight)
		lcd->backlight_off = requests->backlight == SEGLCD_REQUEST_OFF;
	if (requests->flash && lcd->backlight)
		seglcd_timer_start(&lcd->flash, FLASH_MS);
}

void seglcd_display_set_blink(struct seglcd *lcd, enum seglcd_blink blink)
{
	if (lcd->settings.blink != blink)
		lcd->blink_dark = false;
	lcd->settings.blink = blink;
}

unsigned int seglcd_display_led_brightness(const struct seglcd_led *led)
{
	unsigned int brightness = READ_ONCE(led->brightness);

	if (led == led->lcd->backlight_led && !led->lcd->backlight_lit)
		return 0;

	/* The property max-brightness can promise more steps than there are. */
	return min(brightness, led->steps);
}

/* One of the display's own LEDs changes with the next commit. */
static void seglcd_update_backlight(struct seglcd *lcd)
{
	bool lit = seglcd_glass_on(lcd) && (!lcd->backlight_off || lcd->flash.ms);
	struct seglcd_led *led = lcd->backlight_led;

	if (!lcd->backlight || (lcd->backlight_known && lcd->backlight_lit == lit))
		return;

	/* Past shutdown, an own LED follows its own property, and any other the chip's. */
	if (lcd->settings.phase == SEGLCD_STOPPED &&
	    (led || (lcd->left_on && lcd->retain_at_shutdown)))
		return;

	lcd->backlight_lit = lit;
	if (led)
		led->show(led, seglcd_display_led_brightness(led));
	lcd->backlight_known = led || seglcd_backlight_switch(lcd->backlight, lit);
}

static struct seglcd_target seglcd_wanted(const struct seglcd *lcd)
{
	struct seglcd_target target = {
		.image = lcd->image,
		.state = lcd->settings,
		.limited = lcd->max_contrast + 1 < lcd->chip->num_contrasts,
	};

	target.state.on = seglcd_glass_on(lcd) || lcd->left_on;
	if (!lcd->chip->has_blink)
		target.state.blink = SEGLCD_BLINK_OFF;

	/* No clock would end the dark half of a blink after shutdown. */
	if (lcd->blink_dark && !lcd->left_on)
		target.state.fill = SEGLCD_FILL_OFF;
	else if (lcd->lamp_test)
		target.state.fill = SEGLCD_FILL_ON;

	return target;
}

static int seglcd_send_wanted(struct seglcd *lcd)
{
	struct seglcd_target target = seglcd_wanted(lcd);

	seglcd_update_backlight(lcd);

	return seglcd_commit(&lcd->shadow, &target);
}

/* Queues the work for the next thing that moves, if any does. */
void seglcd_display_schedule(struct seglcd *lcd)
{
	bool running = seglcd_running(lcd), lost = seglcd_display_lost(lcd);
	bool moving = seglcd_glass_on(lcd) && !lost;
	unsigned long wait = ULONG_MAX;
	unsigned int i, ms;

	for (i = 0; i < lcd->term.num_lines; i++) {
		ms = moving && lcd->term.lines[i].scrolling ? lcd->messages[i].scroll_ms : 0;
		wait = seglcd_timer_run(&lcd->messages[i].scroll, ms, wait);
	}

	ms = moving && !lcd->chip->has_blink ? seglcd_blink_ms[lcd->settings.blink] / 2 : 0;
	wait = seglcd_timer_run(&lcd->blink, ms, wait);

	ms = running && lost ? max(lcd->retry.ms, FIRST_RETRY_MS) : 0;
	wait = seglcd_timer_run(&lcd->retry, ms, wait);

	ms = running && !lost ? lcd->refresh_ms : 0;
	wait = refresh_timer_run(&lcd->refresh, lcd->wq, ms, wait);

	wait = seglcd_timer_run(&lcd->flash, lcd->flash.ms, wait);

	if (running && wait != ULONG_MAX)
		mod_delayed_work(lcd->wq, &lcd->tick, wait);
	else
		cancel_delayed_work(&lcd->tick);
}

/* Brings the chip up to date now, even if it was lost. */
int seglcd_display_update(struct seglcd *lcd)
{
	int err;

	lockdep_assert_held(&lcd->lock);

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return -ENODEV;
	if (!seglcd_running(lcd))
		return -EBUSY;

	err = seglcd_send_wanted(lcd);
	seglcd_display_schedule(lcd);

	return err;
}

static void seglcd_tick(struct work_struct *work)
{
	struct seglcd *lcd = container_of(to_delayed_work(work), struct seglcd, tick);
	unsigned int i;

	guard(mutex)(&lcd->lock);

	if (!seglcd_running(lcd))
		return;

	for (i = 0; i < lcd->term.num_lines; i++) {
		struct seglcd_line *line = &lcd->term.lines[i];

		/* A long write() can stop the line before it gets to the timers. */
		if (seglcd_timer_ticks(&lcd->messages[i].scroll) && line->scrolling) {
			seglcd_line_scroll(line);
			seglcd_line_draw(line, lcd->image);
		}
	}

	if (seglcd_timer_ticks(&lcd->blink))
		lcd->blink_dark = !lcd->blink_dark;

	/* The backlight does not wait for a lost chip. */
	if (seglcd_timer_due(&lcd->flash)) {
		seglcd_timer_stop(&lcd->flash);
		seglcd_update_backlight(lcd);
	}

	if (refresh_timer_take(&lcd->refresh))
		seglcd_shadow_check(&lcd->shadow);

	if (!seglcd_display_lost(lcd)) {
		seglcd_send_wanted(lcd);
	} else if (seglcd_timer_due(&lcd->retry)) {
		seglcd_send_wanted(lcd);
		seglcd_timer_start(&lcd->retry, min(2 * lcd->retry.ms, LAST_RETRY_MS));
	}

	seglcd_display_schedule(lcd);
}

int devm_seglcd_display_init(struct seglcd *lcd, struct seglcd_chip *chip)
{
	lcd->chip = chip;
	lcd->refresh_ms = REFRESH_DEFAULT_MS;
	INIT_DELAYED_WORK(&lcd->tick, seglcd_tick);
	refresh_timer_init(&lcd->refresh, &lcd->tick);

	return devm_seglcd_shadow_init(&lcd->shadow, chip);
}

int seglcd_display_start(struct seglcd *lcd)
{
	struct seglcd_target target = seglcd_wanted(lcd);
	int err;

	guard(mutex)(&lcd->lock);

	err = seglcd_commit_first(&lcd->shadow, &target);
	if (err)
		return err;

	seglcd_update_backlight(lcd);
	seglcd_display_schedule(lcd);

	return 0;
}

/* The last update before sleep, unbind or shutdown. */
void seglcd_display_stand_down(struct seglcd *lcd, enum seglcd_phase phase, bool keep_power)
{
	struct seglcd_target target;

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return;

	lcd->settings.phase = phase;
	target = seglcd_wanted(lcd);
	seglcd_update_backlight(lcd);
	seglcd_commit_last(&lcd->shadow, &target, keep_power);
	seglcd_display_schedule(lcd);
}

/* After the display has stopped, and without the lock. */
void seglcd_display_wait_idle(struct seglcd *lcd)
{
	refresh_timer_sync(&lcd->refresh);
}

void seglcd_display_resume(struct seglcd *lcd)
{
	if (lcd->settings.phase != SEGLCD_SUSPENDED)
		return;

	lcd->settings.phase = SEGLCD_RUNNING;
	if (lcd->flash.ms)
		seglcd_timer_start(&lcd->flash, FLASH_MS);

	seglcd_shadow_check(&lcd->shadow);
	seglcd_display_update(lcd);
}

/**
 * seglcd_online() - tell whether a driver may use the bus outside its ops
 * @chip: the chip, with its lock held
 *
 * Return: false while the chip is lost, suspended or stopped.
 */
bool seglcd_online(struct seglcd_chip *chip)
{
	lockdep_assert_held(chip->lock);

	return seglcd_running(chip->lcd) && !seglcd_display_lost(chip->lcd);
}
EXPORT_SYMBOL_NS_GPL(seglcd_online, SEGLCD_NS);

/**
 * seglcd_update() - run an update, so that &seglcd_ops.apply sees a change
 * @chip: the chip, with its lock held
 *
 * If the chip is not online, recovery or resume will do it.
 */
void seglcd_update(struct seglcd_chip *chip)
{
	if (seglcd_online(chip))
		seglcd_display_update(chip->lcd);
}
EXPORT_SYMBOL_NS_GPL(seglcd_update, SEGLCD_NS);

/**
 * seglcd_report_glitch() - refresh the chip after a driver's own transfer needed two tries
 * @chip: the chip, with its lock held; it may be reset, or lost, on return
 */
void seglcd_report_glitch(struct seglcd_chip *chip)
{
	seglcd_shadow_check(&chip->lcd->shadow);
	seglcd_update(chip);
	seglcd_display_schedule(chip->lcd);
}
EXPORT_SYMBOL_NS_GPL(seglcd_report_glitch, SEGLCD_NS);

/**
 * seglcd_report_error() - start recovery after a driver's own transfer failed
 * @chip: the chip, with its lock held
 * @err: the transfer's error code
 */
void seglcd_report_error(struct seglcd_chip *chip, int err)
{
	lockdep_assert_held(chip->lock);

	seglcd_shadow_lose(&chip->lcd->shadow, err);
	seglcd_display_schedule(chip->lcd);
}
EXPORT_SYMBOL_NS_GPL(seglcd_report_error, SEGLCD_NS);

/**
 * seglcd_ram_matches() - compare RAM that was read back with what was written
 * @chip: the chip, with its lock held
 * @cells: the whole RAM; bits that no pixel uses are ignored
 *
 * Return: true if they agree.
 */
bool seglcd_ram_matches(struct seglcd_chip *chip, const u8 *cells)
{
	return seglcd_shadow_matches(&chip->lcd->shadow, cells);
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_matches, SEGLCD_NS);
