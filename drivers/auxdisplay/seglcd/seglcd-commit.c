// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping the chip in step with the image and settings, through power changes
 * and bus errors.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/iopoll.h>
#include <linux/lockdep.h>
#include <linux/minmax.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "seglcd-display.h"

#define FIRST_RETRY_MS	50U
#define LAST_RETRY_MS	2000U

#define STALE_CONTENT	(SEGLCD_STALE_SETTINGS | SEGLCD_STALE_RAM)

static int supply_on(struct regulator *supply)
{
	return supply ? regulator_enable(supply) : 0;
}

static void supply_off(struct regulator *supply)
{
	if (supply)
		regulator_disable(supply);
}

static int power_on(struct seglcd *lcd)
{
	struct seglcd_chip *chip = lcd->chip;
	int err;

	if (lcd->powered)
		return 0;

	err = supply_on(lcd->vdd);
	if (err)
		return err;

	err = supply_on(lcd->vlcd);
	if (err)
		goto vdd_off;

	err = chip->ops->power_on ? chip->ops->power_on(chip) : 0;
	if (err)
		goto vlcd_off;

	fsleep(chip->power_on_us);
	lcd->powered = true;
	lcd->stale = SEGLCD_STALE_RESET;

	return 0;

vlcd_off:
	supply_off(lcd->vlcd);
vdd_off:
	supply_off(lcd->vdd);
	return err;
}

static void power_off(struct seglcd *lcd)
{
	struct seglcd_chip *chip = lcd->chip;

	if (!lcd->powered)
		return;

	if (chip->ops->power_off)
		chip->ops->power_off(chip);
	supply_off(lcd->vlcd);
	supply_off(lcd->vdd);
	lcd->powered = false;

	if (lcd->vdd)
		fsleep(chip->power_off_us);
}

static enum seglcd_fill wanted_fill(const struct seglcd *lcd)
{
	if (lcd->blink_dark)
		return SEGLCD_FILL_OFF;

	return lcd->lamp_test ? SEGLCD_FILL_ON : SEGLCD_FILL_NONE;
}

static struct seglcd_state wanted_state(const struct seglcd *lcd)
{
	struct seglcd_state state = lcd->settings;

	state.on = seglcd_glass_on(lcd) || lcd->left_on;
	if (lcd->chip->has_fill)
		state.fill = state.on ? wanted_fill(lcd) : lcd->applied.fill;
	if (!lcd->chip->has_blink)
		state.blink = SEGLCD_BLINK_OFF;

	return state;
}

static void pack_fill(const struct seglcd_chip *chip, bool on, u8 *cells)
{
	u8 image[SEGLCD_MAX_SEGS];

	memset(image, on ? BIT(chip->geometry.num_coms) - 1 : 0, sizeof(image));
	seglcd_ram_pack(&chip->ram, &chip->geometry, image, cells);
}

static int paint(struct seglcd *lcd)
{
	struct seglcd_chip *chip = lcd->chip;
	enum seglcd_fill fill = chip->has_fill ? SEGLCD_FILL_NONE : wanted_fill(lcd);
	bool whole = lcd->stale & SEGLCD_STALE_RAM;
	u8 cells[SEGLCD_MAX_CELLS];
	u8 data[SEGLCD_MAX_CELLS];
	unsigned int i;
	int err;

	if (fill == SEGLCD_FILL_NONE)
		seglcd_ram_pack(&chip->ram, &chip->geometry, lcd->image, cells);
	else
		pack_fill(chip, fill == SEGLCD_FILL_ON, cells);

	seglcd_ram_plan(&chip->ram, whole ? NULL : lcd->shadow, cells, &lcd->plan);

	for (i = 0; i < lcd->plan.num_runs; i++) {
		const struct seglcd_run *run = &lcd->plan.runs[i];

		seglcd_ram_run_data(&chip->ram, cells, run, data);
		err = chip->ops->write(chip, run->start, data, run->len);
		if (err)
			return err;
	}

	memcpy(lcd->shadow, cells, chip->ram.size);

	return 0;
}

/* Gets the chip ready to take RAM data. */
static int prepare(struct seglcd *lcd)
{
	struct seglcd_chip *chip = lcd->chip;
	int err;

	err = power_on(lcd);
	if (err)
		return err;

	if (lcd->stale & SEGLCD_STALE_RESET) {
		err = chip->ops->reset(chip);
		if (err)
			return err;

		lcd->applied.fill = SEGLCD_FILL_NONE;
		lcd->stale = STALE_CONTENT;
	}

	if ((lcd->stale & SEGLCD_STALE_SETTINGS) && chip->ops->configure)
		return chip->ops->configure(chip);

	return 0;
}

/*
 * A chip that has browned out unseen would come on at its full voltage. The
 * waveform can share its command with display-on.
 */
static bool may_pass_limit(const struct seglcd *lcd, const struct seglcd_state *state)
{
	return lcd->max_contrast + 1 < lcd->chip->num_contrasts && state->on &&
	       (!lcd->applied.on || state->waveform != lcd->applied.waveform);
}

/* RAM goes first, so that the glass never comes on with old or random content. */
static int present(struct seglcd *lcd)
{
	struct seglcd_state state = wanted_state(lcd);
	bool everything = (lcd->stale & SEGLCD_STALE_SETTINGS) || may_pass_limit(lcd, &state);
	int err;

	if (state.on || (lcd->stale & SEGLCD_STALE_RAM)) {
		err = paint(lcd);
		if (err)
			return err;
	}

	err = lcd->chip->ops->apply(lcd->chip, everything ? NULL : &lcd->applied, &state);
	if (err)
		return err;

	lcd->applied = state;
	lcd->stale = 0;

	return 0;
}

static void note_failure(struct seglcd *lcd, int err)
{
	struct seglcd_chip *chip = lcd->chip;

	lcd->stale = SEGLCD_STALE_RESET;
	if (lcd->lost)
		return;

	WRITE_ONCE(lcd->lost, true);
	lcd->retry_ms = FIRST_RETRY_MS;
	lcd->loss_logged = __ratelimit(&lcd->log_limit);
	if (lcd->loss_logged)
		dev_err(chip->dev, "chip lost: %pe; retrying\n", ERR_PTR(err));

	if (chip->ops->lost)
		chip->ops->lost(chip);
}

static int update_chip(struct seglcd *lcd)
{
	int err;

	err = prepare(lcd);
	if (err)
		return err;

	return present(lcd);
}

/* Notes what a refresh has to send. Reading is safe to repeat. */
static int find_stale(struct seglcd *lcd)
{
	struct seglcd_chip *chip = lcd->chip;
	int stale = -EOPNOTSUPP;

	if (chip->ops->verify)
		stale = chip->ops->verify(chip, &lcd->applied);
	if (stale < 0 && stale != -EOPNOTSUPP)
		stale = chip->ops->verify(chip, &lcd->applied);

	if (stale == -EOPNOTSUPP)
		stale = STALE_CONTENT;
	if (stale < 0)
		return stale;

	lcd->stale |= stale;

	return 0;
}

/*
 * An update sets values and toggles none, so it can be sent twice. What upset the
 * transfer may have upset the chip too, hence a refresh; neither shows.
 */
static int ride_out_glitch(struct seglcd *lcd)
{
	int err;

	err = update_chip(lcd);
	if (err)
		return err;

	err = find_stale(lcd);
	if (err)
		return err;

	return update_chip(lcd);
}

static int sync_chip(struct seglcd *lcd)
{
	int err;

	err = update_chip(lcd);
	if (err && !lcd->lost)
		err = ride_out_glitch(lcd);
	if (err) {
		if (lcd->lost && !lcd->retry.armed)
			lcd->retry_ms = min(2 * lcd->retry_ms, LAST_RETRY_MS);
		note_failure(lcd, err);
		return err;
	}

	if (lcd->lost && lcd->loss_logged)
		dev_info(lcd->chip->dev, "chip is back\n");
	WRITE_ONCE(lcd->lost, false);

	return 0;
}

/* Brings the chip up to date now, even if it was lost. Needs the lock. */
int seglcd_commit(struct seglcd *lcd)
{
	int err;

	lockdep_assert_held(&lcd->lock);

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return -ENODEV;
	if (!seglcd_running(lcd))
		return -EBUSY;

	seglcd_backlight_update(lcd);
	err = sync_chip(lcd);
	seglcd_timers_update(lcd);

	return err;
}

/* Finds out what a refresh has to send; the next commit sends it. */
void seglcd_check_chip(struct seglcd *lcd)
{
	int err;

	if (!lcd->powered || lcd->lost)
		return;

	err = find_stale(lcd);
	if (err)
		note_failure(lcd, err);
}

/* Logs nothing; @failure is what to say if this was the last try. */
static int try_set_up(struct seglcd *lcd, const char **failure)
{
	struct seglcd_chip *chip = lcd->chip;
	int err;

	*failure = "cannot reach the chip";
	lcd->stale = SEGLCD_STALE_RESET;
	err = prepare(lcd);
	if (err)
		return err;

	err = chip->ops->identify ? chip->ops->identify(chip) : 0;
	if (err == -ENODEV && chip->ops->wrong_chip)
		*failure = chip->ops->wrong_chip;
	if (err)
		return err;

	*failure = "cannot set the chip up";
	err = present(lcd);
	/* The glass may have come on, and no driver may be there to turn it off. */
	if (err)
		chip->ops->reset(chip);

	return err;
}

int seglcd_start(struct seglcd *lcd)
{
	const char *failure;
	int err;

	guard(mutex)(&lcd->lock);

	read_poll_timeout(try_set_up, err, !err, SEGLCD_PROBE_RETRY_US, SEGLCD_PROBE_LIMIT_US,
			  false, lcd, &failure);
	if (err) {
		power_off(lcd);
		return dev_err_probe(lcd->chip->dev, err, "%s\n", failure);
	}

	seglcd_backlight_update(lcd);
	seglcd_timers_update(lcd);

	return 0;
}

/* The last update before sleep, unbind or shutdown. Needs the lock. */
void seglcd_stand_down(struct seglcd *lcd, enum seglcd_phase phase, bool keep_power)
{
	if (lcd->settings.phase == SEGLCD_STOPPED)
		return;

	lcd->settings.phase = phase;
	seglcd_backlight_update(lcd);

	/* No retry will follow, and one glitch should not leave the glass on. */
	if (lcd->powered && sync_chip(lcd))
		sync_chip(lcd);

	if (!keep_power)
		power_off(lcd);

	seglcd_timers_update(lcd);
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

	return seglcd_running(chip->lcd) && !chip->lcd->lost;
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
		seglcd_commit(chip->lcd);
}
EXPORT_SYMBOL_NS_GPL(seglcd_update, SEGLCD_NS);

/**
 * seglcd_report_glitch() - refresh the chip after a driver's own transfer needed two tries
 * @chip: the chip, with its lock held; it may be reset, or lost, on return
 */
void seglcd_report_glitch(struct seglcd_chip *chip)
{
	seglcd_check_chip(chip->lcd);
	seglcd_update(chip);
	seglcd_timers_update(chip->lcd);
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

	note_failure(chip->lcd, err);
	seglcd_timers_update(chip->lcd);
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
	u8 used[SEGLCD_MAX_CELLS];
	unsigned int i;

	pack_fill(chip, true, used);

	for (i = 0; i < chip->ram.size; i++) {
		if ((cells[i] ^ chip->lcd->shadow[i]) & used[i])
			return false;
	}

	return true;
}
EXPORT_SYMBOL_NS_GPL(seglcd_ram_matches, SEGLCD_NS);
