// SPDX-License-Identifier: GPL-2.0-only
/*
 * The commit: brings a chip to a target, through power changes and bus errors.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/iopoll.h>
#include <linux/minmax.h>
#include <linux/regulator/consumer.h>
#include <linux/string.h>

#include "seglcd-commit.h"

/* A bus that keeps failing and recovering is reported this often at most. */
#define LOG_INTERVAL	(60 * HZ)
#define LOG_BURST	5

#define STALE_CONTENT	(SEGLCD_STALE_SETTINGS | SEGLCD_STALE_RAM)

static int seglcd_get_supply(struct device *dev, const char *name, const char *property,
			     struct regulator **supply, u32 *microvolts)
{
	struct regulator *regulator = devm_regulator_get_optional(dev, name);

	/* Most boards wire the chip straight to a rail, and give its voltage at most. */
	if (!regulator || PTR_ERR(regulator) == -ENODEV) {
		device_property_read_u32(dev, property, microvolts);
		return 0;
	}
	if (IS_ERR(regulator))
		return dev_err_probe(dev, PTR_ERR(regulator), "cannot get %s-supply\n", name);

	*supply = regulator;
	*microvolts = max(regulator_get_voltage(regulator), 0);

	return 0;
}

int devm_seglcd_shadow_init(struct seglcd_shadow *shadow, struct seglcd_chip *chip)
{
	int err;

	shadow->chip = chip;
	ratelimit_state_init(&shadow->log_limit, LOG_INTERVAL, LOG_BURST);
	ratelimit_set_flags(&shadow->log_limit, RATELIMIT_MSG_ON_RELEASE);

	err = seglcd_get_supply(chip->dev, "vdd", "vdd-microvolt", &shadow->vdd, &chip->vdd_uv);
	if (err)
		return err;

	return seglcd_get_supply(chip->dev, "vlcd", "vlcd-microvolt", &shadow->vlcd,
				 &chip->vlcd_uv);
}

static int seglcd_supply_on(struct regulator *supply)
{
	return supply ? regulator_enable(supply) : 0;
}

static void seglcd_supply_off(struct regulator *supply)
{
	if (supply)
		regulator_disable(supply);
}

/* Waits here, since the next power-up may come from a new probe. */
static void seglcd_vdd_off(struct seglcd_shadow *shadow)
{
	if (!shadow->vdd)
		return;

	regulator_disable(shadow->vdd);
	fsleep(shadow->chip->power_off_us);
}

static int seglcd_power_on(struct seglcd_shadow *shadow)
{
	struct seglcd_chip *chip = shadow->chip;
	int err;

	if (shadow->powered)
		return 0;

	err = seglcd_supply_on(shadow->vdd);
	if (err)
		return err;

	err = seglcd_supply_on(shadow->vlcd);
	if (err)
		goto vdd_off;

	err = chip->ops->power_on ? chip->ops->power_on(chip) : 0;
	if (err)
		goto vlcd_off;

	fsleep(chip->power_on_us);
	shadow->powered = true;
	seglcd_shadow_forget(shadow);

	return 0;

vlcd_off:
	seglcd_supply_off(shadow->vlcd);
vdd_off:
	seglcd_vdd_off(shadow);
	return err;
}

static void seglcd_power_off(struct seglcd_shadow *shadow)
{
	struct seglcd_chip *chip = shadow->chip;

	if (!shadow->powered)
		return;

	if (chip->ops->power_off)
		chip->ops->power_off(chip);
	seglcd_supply_off(shadow->vlcd);
	seglcd_vdd_off(shadow);
	shadow->powered = false;
}

/* Gets the chip ready to take RAM data. */
static int seglcd_prepare_chip(struct seglcd_shadow *shadow)
{
	struct seglcd_chip *chip = shadow->chip;
	int err;

	err = seglcd_power_on(shadow);
	if (err)
		return err;

	if (shadow->stale & SEGLCD_STALE_RESET) {
		err = chip->ops->reset(chip);
		if (err)
			return err;

		shadow->state.fill = SEGLCD_FILL_NONE;
		shadow->stale = STALE_CONTENT;
	}

	if ((shadow->stale & SEGLCD_STALE_SETTINGS) && chip->ops->configure)
		return chip->ops->configure(chip);

	return 0;
}

static void seglcd_pack_fill(const struct seglcd_chip *chip, bool on, u8 *cells)
{
	u8 image[SEGLCD_MAX_SEGS];

	memset(image, on ? BIT(chip->geometry.num_coms) - 1 : 0, sizeof(image));
	seglcd_ram_pack(&chip->ram, &chip->geometry, image, cells);
}

static int seglcd_send_ram(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	bool whole = shadow->stale & SEGLCD_STALE_RAM;
	struct seglcd_chip *chip = shadow->chip;
	u8 cells[SEGLCD_MAX_CELLS];
	u8 data[SEGLCD_MAX_CELLS];
	struct seglcd_plan plan;
	unsigned int i;
	int err;

	if (chip->has_fill || target->state.fill == SEGLCD_FILL_NONE)
		seglcd_ram_pack(&chip->ram, &chip->geometry, target->image, cells);
	else
		seglcd_pack_fill(chip, target->state.fill == SEGLCD_FILL_ON, cells);

	seglcd_ram_plan(&chip->ram, whole ? NULL : shadow->cells, cells, &plan);

	for (i = 0; i < plan.num_runs; i++) {
		const struct seglcd_run *run = &plan.runs[i];

		seglcd_ram_run_data(&chip->ram, cells, run, data);
		err = chip->ops->write(chip, run->start, data, run->len);
		if (err)
			return err;
	}

	memcpy(shadow->cells, cells, chip->ram.size);

	return 0;
}

/*
 * A chip that has browned out unseen would come on at its full voltage. The
 * waveform can share its command with display-on.
 */
static bool seglcd_may_pass_limit(const struct seglcd_state *old,
				  const struct seglcd_target *target)
{
	return target->limited && target->state.on &&
	       (!old->on || target->state.waveform != old->waveform);
}

/* RAM goes first, so that the glass never comes on with old or random content. */
static int seglcd_send_target(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	const struct seglcd_state *old = &shadow->state;
	struct seglcd_state new = target->state;
	struct seglcd_chip *chip = shadow->chip;
	int err;

	if (new.on || (shadow->stale & SEGLCD_STALE_RAM)) {
		err = seglcd_send_ram(shadow, target);
		if (err)
			return err;
	}

	if (!chip->has_fill || !new.on)
		new.fill = old->fill;
	if ((shadow->stale & SEGLCD_STALE_SETTINGS) || seglcd_may_pass_limit(old, target))
		old = NULL;

	err = chip->ops->apply(chip, old, &new);
	if (err)
		return err;

	shadow->state = new;
	shadow->stale = 0;

	return 0;
}

static int seglcd_try_commit(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	int err;

	err = seglcd_prepare_chip(shadow);
	if (err)
		return err;

	return seglcd_send_target(shadow, target);
}

/* Notes what a refresh has to send. Reading is safe to repeat. */
static int seglcd_find_stale(struct seglcd_shadow *shadow)
{
	struct seglcd_chip *chip = shadow->chip;
	int stale = -EOPNOTSUPP;

	if (chip->ops->verify)
		stale = chip->ops->verify(chip, &shadow->state);
	if (stale < 0 && stale != -EOPNOTSUPP)
		stale = chip->ops->verify(chip, &shadow->state);

	if (stale == -EOPNOTSUPP)
		stale = STALE_CONTENT;
	if (stale < 0)
		return stale;

	shadow->stale |= stale;

	return 0;
}

/*
 * An update sets values and toggles none, so it can be sent twice. What upset the
 * transfer may have upset the chip too, hence a refresh; neither shows.
 */
static int seglcd_ride_out_glitch(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	int err;

	err = seglcd_try_commit(shadow, target);
	if (err)
		return err;

	err = seglcd_find_stale(shadow);
	if (err)
		return err;

	return seglcd_try_commit(shadow, target);
}

/* The chip is out of reach, and its state unknown, until a commit succeeds. */
void seglcd_shadow_lose(struct seglcd_shadow *shadow, int err)
{
	struct seglcd_chip *chip = shadow->chip;

	seglcd_shadow_forget(shadow);
	if (shadow->lost)
		return;

	WRITE_ONCE(shadow->lost, true);
	shadow->loss_logged = __ratelimit(&shadow->log_limit);
	if (shadow->loss_logged)
		dev_err(chip->dev, "chip lost: %pe; retrying\n", ERR_PTR(err));

	if (chip->ops->lost)
		chip->ops->lost(chip);
}

/* Tries a lost chip too. */
int seglcd_commit(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	int err;

	err = seglcd_try_commit(shadow, target);
	if (err && !shadow->lost)
		err = seglcd_ride_out_glitch(shadow, target);
	if (err) {
		seglcd_shadow_lose(shadow, err);
		return err;
	}

	if (shadow->lost && shadow->loss_logged)
		dev_info(shadow->chip->dev, "chip is back\n");
	WRITE_ONCE(shadow->lost, false);

	return 0;
}

/* Returns false if a shorter write could not run on to the cells that have no address. */
static bool seglcd_shorten_writes(struct seglcd_ram *ram)
{
	unsigned int least = DIV_ROUND_UP((ram->size - ram->last_start) * ram->cell_bits,
					  BITS_PER_BYTE);
	unsigned int longest = min_t(unsigned int, ram->max_data,
				     ram->size * ram->cell_bits / BITS_PER_BYTE);

	if (longest <= least)
		return false;

	ram->max_data = max(DIV_ROUND_UP(longest, 2), least);

	return true;
}

/*
 * Some adapters, such as a Radeon's, refuse even short writes but declare no limit.
 * No later write is longer than those that fill the whole RAM.
 */
static int seglcd_send_first_ram(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	int err;

	do {
		err = seglcd_send_ram(shadow, target);
	} while ((err == -EINVAL || err == -EOPNOTSUPP || err == -EMSGSIZE) &&
		 seglcd_shorten_writes(&shadow->chip->ram));

	if (!err)
		shadow->stale &= ~SEGLCD_STALE_RAM;

	return err;
}

/* Logs nothing; @failure is what to say if this was the last try. */
static int seglcd_try_set_up(struct seglcd_shadow *shadow, const struct seglcd_target *target,
			     const char **failure)
{
	struct seglcd_chip *chip = shadow->chip;
	int err;

	*failure = "cannot reach the chip";
	seglcd_shadow_forget(shadow);
	err = seglcd_prepare_chip(shadow);
	if (err)
		return err;

	err = chip->ops->identify ? chip->ops->identify(chip) : 0;
	if (err == -ENODEV && chip->ops->wrong_chip)
		*failure = chip->ops->wrong_chip;
	if (err)
		return err;

	*failure = "cannot set the chip up";
	err = seglcd_send_first_ram(shadow, target);
	if (!err)
		err = seglcd_send_target(shadow, target);
	/* The glass may have come on, and no driver may be there to turn it off. */
	if (err)
		chip->ops->reset(chip);

	return err;
}

/* At probe. A failure is logged, and leaves the chip without power. */
int seglcd_commit_first(struct seglcd_shadow *shadow, const struct seglcd_target *target)
{
	const char *failure;
	int err;

	read_poll_timeout(seglcd_try_set_up, err, !err, SEGLCD_PROBE_RETRY_US,
			  SEGLCD_PROBE_LIMIT_US, false, shadow, target, &failure);
	if (err == -ETIME && shadow->chip->ops->too_slow)
		failure = shadow->chip->ops->too_slow;
	if (err) {
		seglcd_power_off(shadow);
		return dev_err_probe(shadow->chip->dev, err, "%s\n", failure);
	}

	return 0;
}

/* Before sleep, unbind or shutdown. */
void seglcd_commit_last(struct seglcd_shadow *shadow, const struct seglcd_target *target,
			bool keep_power)
{
	/* No retry will follow, and one glitch should not leave the glass on. */
	if (shadow->powered && seglcd_commit(shadow, target))
		seglcd_commit(shadow, target);

	if (!keep_power)
		seglcd_power_off(shadow);
}

/* Finds out what a refresh has to send; the next commit sends it. */
void seglcd_shadow_check(struct seglcd_shadow *shadow)
{
	int err;

	if (!shadow->powered || shadow->lost)
		return;

	err = seglcd_find_stale(shadow);
	if (err)
		seglcd_shadow_lose(shadow, err);
}

/* Ignores the bits that no pixel uses. */
bool seglcd_shadow_matches(const struct seglcd_shadow *shadow, const u8 *cells)
{
	u8 used[SEGLCD_MAX_CELLS];
	unsigned int i;

	seglcd_pack_fill(shadow->chip, true, used);

	for (i = 0; i < shadow->chip->ram.size; i++) {
		if ((cells[i] ^ shadow->cells[i]) & used[i])
			return false;
	}

	return true;
}
