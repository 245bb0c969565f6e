// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's key scanner: when to read it, and when to wait for its interrupt.
 *
 * Each scan sets a bit in key RAM for each key that is down, and a read clears
 * them all. A release raises no interrupt: it shows as a bit that has not come
 * back. So while any key is down, the interrupt is off and key RAM is polled.
 *
 * input_setup_polling() cannot do that. Its poller runs for as long as the device
 * is open, so it cannot rest until an interrupt; and it counts jiffies, in an
 * interval that user space may set too short for the chip.
 */

#include <linux/bitfield.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/input.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/ktime.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/string.h>
#include <linux/workqueue.h>

#include "ht16lk24.h"

#define HT16LK24_CYCLE_8_MS	1
/* A held key is back in key RAM after two scans, and a slow chip takes 1.5 times as long. */
#define HT16LK24_CYCLES_PER_READ 3
/* So many interrupts in a row without a key are no accident. */
#define HT16LK24_STUCK_IRQS	16

enum ht16lk24_keys_mode {
	/* The chip is out of reach, or nobody wants its keys. */
	HT16LK24_KEYS_OFF,
	/* The input device is open. */
	HT16LK24_KEYS_SCAN,
	/* It is closed, and the chip is in standby, which a key would end. */
	HT16LK24_KEYS_STANDBY,
	/* The system sleeps, and a key wakes it. */
	HT16LK24_KEYS_WAKE,
};

struct ht16lk24_keys {
	struct ht16lk24 *ht;
	unsigned int irq;
	bool irq_high;
	u8 cycle;
	u32 idle_ms;
	/* Jiffies are too coarse: early gives a false release, late a slow one. */
	struct hrtimer timer;
	struct work_struct work;

	/* The rest is protected by the display's lock. */
	enum ht16lk24_keys_mode mode;
	bool attached;
	bool open;
	bool irq_enabled;
	unsigned int empty_irqs;
	/* When the work is to run; KTIME_MAX if it is not. */
	ktime_t due;
	struct ht16lk24_keypad keypad;
};

static const u32 ht16lk24_cycles_ms[] = { 4, 8, 12, 16 };

/* From one read to the next while a key is down. */
static u32 ht16lk24_keys_down_ms(const struct ht16lk24_keys *keys)
{
	return HT16LK24_CYCLES_PER_READ * ht16lk24_cycles_ms[keys->cycle];
}

static void ht16lk24_keys_enable_irq(struct ht16lk24_keys *keys, bool enable)
{
	if (!keys->irq || keys->irq_enabled == enable)
		return;

	keys->irq_enabled = enable;
	/* The handler may be the caller, or be waiting for the caller's lock. */
	if (enable)
		enable_irq(keys->irq);
	else
		disable_irq_nosync(keys->irq);
}

static void ht16lk24_keys_wait(struct ht16lk24_keys *keys, u32 ms)
{
	ht16lk24_keys_enable_irq(keys, false);
	keys->due = ktime_add_ms(ktime_get(), ms);
	hrtimer_start(&keys->timer, keys->due, HRTIMER_MODE_ABS);
}

static void ht16lk24_keys_listen(struct ht16lk24_keys *keys)
{
	if (keys->mode == HT16LK24_KEYS_SCAN && !keys->irq)
		ht16lk24_keys_wait(keys, keys->idle_ms);
	else
		ht16lk24_keys_enable_irq(keys, keys->mode != HT16LK24_KEYS_OFF);
}

static void ht16lk24_keys_set_mode(struct ht16lk24_keys *keys, enum ht16lk24_keys_mode mode)
{
	if (keys->mode == mode)
		return;

	keys->mode = mode;
	keys->due = KTIME_MAX;
	hrtimer_cancel(&keys->timer);

	/* A key that was held through a reset is debounced anew before it shows. */
	if (mode == HT16LK24_KEYS_SCAN && ht16lk24_keypad_any_down(&keys->keypad))
		ht16lk24_keys_wait(keys, 2 * ht16lk24_keys_down_ms(keys));
	else
		ht16lk24_keys_listen(keys);
}

static int ht16lk24_keys_read_ram(struct ht16lk24 *ht, u8 *ram)
{
	int err;

	err = ht16lk24_read(ht, HT16LK24_KEY_RAM, ram, HT16LK24_KEY_RAM_SIZE);
	if (err)
		return err;

	/* No keypad has 64 keys: this is an SPI bus that has lost its chip. */
	return memchr_inv(ram, 0xff, HT16LK24_KEY_RAM_SIZE) ? 0 : -ENXIO;
}

/* Returns whether a key may be down, or an error after starting recovery. */
static int ht16lk24_keys_read(struct ht16lk24 *ht, struct ht16lk24_matrix *seen)
{
	u8 ram[HT16LK24_KEY_RAM_SIZE];
	unsigned int row;
	int err;

	if (!ht16lk24_keys_read_ram(ht, ram))
		return ht16lk24_matrix_decode(&ht->pins, ram, seen);

	err = ht16lk24_keys_read_ram(ht, ram);
	if (err) {
		seglcd_report_error(&ht->chip, err);
		return err;
	}

	seglcd_report_glitch(&ht->chip);
	if (!seglcd_online(&ht->chip))
		return -EIO;

	/* The read that failed may have cleared any key, so this one releases none. */
	ht16lk24_matrix_decode(&ht->pins, ram, seen);
	for (row = 0; row < HT16LK24_MAX_ROWS; row++)
		seen->rows[row] |= ht->keys->keypad.down.rows[row];

	return true;
}

static void ht16lk24_keys_scan(struct ht16lk24_keys *keys, bool interrupted)
{
	struct ht16lk24_matrix seen;
	int any;

	any = ht16lk24_keys_read(keys->ht, &seen);
	if (any < 0)
		return;

	/* An interrupt rests even if it brought no key, so that a stuck one cannot storm. */
	if (any || interrupted)
		ht16lk24_keys_wait(keys, ht16lk24_keys_down_ms(keys));
	else
		ht16lk24_keys_listen(keys);

	if (any)
		keys->empty_irqs = 0;
	else if (interrupted && ++keys->empty_irqs == HT16LK24_STUCK_IRQS)
		dev_warn_ratelimited(keys->ht->chip.dev,
				     "the interrupt is active without a key; check INT\n");

	ht16lk24_keypad_report(&keys->keypad, &seen);
}

static irqreturn_t ht16lk24_keys_irq(int irq, void *data)
{
	struct ht16lk24_keys *keys = data;
	struct ht16lk24 *ht = keys->ht;

	guard(mutex)(ht->chip.lock);

	if (!keys->irq_enabled)
		return IRQ_HANDLED;

	if (keys->mode == HT16LK24_KEYS_SCAN) {
		ht16lk24_keys_scan(keys, true);
	} else if (keys->mode == HT16LK24_KEYS_STANDBY) {
		/* The key has started the oscillator, and the update stops it. */
		ht16lk24_keys_wait(keys, ht16lk24_keys_down_ms(keys));
		ht->system = HT16LK24_SYSTEM_OSCILLATOR;
		seglcd_update(&ht->chip);
	} else {
		/* The bus may be asleep. INT stays active until resume reads the key. */
		ht16lk24_keys_enable_irq(keys, false);
		pm_wakeup_hard_event(ht->chip.dev);
	}

	return IRQ_HANDLED;
}

static void ht16lk24_keys_work(struct work_struct *work)
{
	struct ht16lk24_keys *keys = container_of(work, struct ht16lk24_keys, work);

	guard(mutex)(keys->ht->chip.lock);

	/* The timer was stopped or moved while this waited for the lock. */
	if (ktime_before(ktime_get(), keys->due))
		return;

	keys->due = KTIME_MAX;
	if (keys->mode == HT16LK24_KEYS_SCAN)
		ht16lk24_keys_scan(keys, false);
	else
		ht16lk24_keys_listen(keys);
}

static enum hrtimer_restart ht16lk24_keys_timer(struct hrtimer *timer)
{
	struct ht16lk24_keys *keys = container_of(timer, struct ht16lk24_keys, timer);

	queue_work(system_highpri_wq, &keys->work);

	return HRTIMER_NORESTART;
}

/* Ends every update that reached the chip. Needs the lock. */
void ht16lk24_keys_follow(struct ht16lk24 *ht, enum seglcd_phase phase)
{
	enum ht16lk24_keys_mode mode = HT16LK24_KEYS_OFF;
	struct ht16lk24_keys *keys = ht->keys;

	if (!keys || !keys->attached)
		return;

	if (phase == SEGLCD_RUNNING && keys->open)
		mode = HT16LK24_KEYS_SCAN;
	else if (phase == SEGLCD_RUNNING && !ht->system)
		mode = HT16LK24_KEYS_STANDBY;
	else if (phase == SEGLCD_SUSPENDED && device_may_wakeup(ht->chip.dev))
		mode = HT16LK24_KEYS_WAKE;

	ht16lk24_keys_set_mode(keys, mode);
	if (mode != HT16LK24_KEYS_SCAN)
		ht16lk24_keypad_release(&keys->keypad);
}

/* Ignores the chip until the next update; keys that are down stay so. Needs the lock. */
void ht16lk24_keys_pause(struct ht16lk24 *ht)
{
	if (ht->keys)
		ht16lk24_keys_set_mode(ht->keys, HT16LK24_KEYS_OFF);
}

/* The same, but releases them. */
void ht16lk24_keys_stop(struct ht16lk24 *ht)
{
	ht16lk24_keys_pause(ht);
	if (ht->keys)
		ht16lk24_keypad_release(&ht->keys->keypad);
}

bool ht16lk24_keys_are_open(const struct ht16lk24 *ht)
{
	return ht->keys && ht->keys->open;
}

int ht16lk24_keys_configure(struct ht16lk24 *ht)
{
	const struct ht16lk24_keys *keys = ht->keys;

	if (!keys)
		return 0;

	return ht16lk24_set(ht, HT16LK24_KEY_SCAN,
			    FIELD_PREP(HT16LK24_KEY_SCAN_INT_HIGH, keys->irq_high) |
			    FIELD_PREP(HT16LK24_KEY_SCAN_CYCLE, keys->cycle));
}

/* Never fails: recovery will bring the keys of a chip that is lost. */
static int ht16lk24_keys_open(struct input_dev *input)
{
	struct ht16lk24_keys *keys = input_get_drvdata(input);
	struct seglcd_chip *chip = &keys->ht->chip;
	struct ht16lk24_matrix stale;
	bool had_keys;

	guard(mutex)(chip->lock);

	/* Key RAM has all that was ever pressed while nobody listened. */
	had_keys = seglcd_online(chip) && ht16lk24_keys_read(keys->ht, &stale) > 0;
	keys->open = true;
	seglcd_update(chip);

	/* One of them may still be down, and not interrupt again. */
	if (had_keys && keys->mode == HT16LK24_KEYS_SCAN)
		ht16lk24_keys_wait(keys, ht16lk24_keys_down_ms(keys));

	return 0;
}

static void ht16lk24_keys_close(struct input_dev *input)
{
	struct ht16lk24_keys *keys = input_get_drvdata(input);

	/* Unregistering holds a lock of all input devices, which a dead bus must not keep. */
	if (input->going_away)
		return;

	guard(mutex)(keys->ht->chip.lock);

	keys->open = false;
	seglcd_update(&keys->ht->chip);
}

static void ht16lk24_keys_detach(void *data)
{
	struct ht16lk24_keys *keys = data;

	scoped_guard(mutex, keys->ht->chip.lock) {
		keys->attached = false;
		keys->open = false;
		ht16lk24_keys_stop(keys->ht);
	}

	cancel_work_sync(&keys->work);
}

static int ht16lk24_keys_check_bus(struct ht16lk24 *ht)
{
	struct device *dev = ht->chip.dev;

	if (ht->bus.read)
		return 0;

	return dev_err_probe(dev, -EOPNOTSUPP,
			     "%pfw: this bus cannot read the chip, so it can have no keys\n",
			     dev_fwnode(dev));
}

int ht16lk24_keys_register(struct ht16lk24 *ht)
{
	struct ht16lk24_keys *keys = ht->keys;
	struct device *dev = ht->chip.dev;
	struct input_dev *input;
	int err;

	if (!keys)
		return 0;

	/* The first read may have been refused since. */
	err = ht16lk24_keys_check_bus(ht);
	if (err)
		return err;

	if (keys->irq) {
		unsigned long level = keys->irq_high ? IRQF_TRIGGER_HIGH : IRQF_TRIGGER_LOW;

		err = devm_request_threaded_irq(dev, keys->irq, NULL, ht16lk24_keys_irq,
						level | IRQF_ONESHOT | IRQF_NO_AUTOEN,
						dev_name(dev), keys);
		if (err)
			return dev_err_probe(dev, err, "cannot get the interrupt\n");
	}

	err = devm_add_action_or_reset(dev, ht16lk24_keys_detach, keys);
	if (err)
		return err;

	scoped_guard(mutex, ht->chip.lock)
		keys->attached = true;

	input = keys->keypad.input;
	input->open = ht16lk24_keys_open;
	input->close = ht16lk24_keys_close;
	input_set_drvdata(input, keys);

	err = input_register_device(input);
	if (err)
		return dev_err_probe(dev, err, "cannot register the keypad\n");

	return 0;
}

static int ht16lk24_keys_parse_timing(struct ht16lk24_keys *keys)
{
	struct device *dev = keys->ht->chip.dev;
	int cycle;

	cycle = seglcd_read_choice(dev, "debounce-delay-ms", ht16lk24_cycles_ms,
				   ARRAY_SIZE(ht16lk24_cycles_ms), HT16LK24_CYCLE_8_MS);
	if (cycle < 0)
		return cycle;

	if (device_property_present(dev, "poll-interval") &&
	    device_property_read_u32(dev, "poll-interval", &keys->idle_ms))
		return dev_err_probe(dev, -EINVAL, "%pfw: poll-interval must be a number\n",
				     dev_fwnode(dev));

	keys->cycle = cycle;
	keys->idle_ms = max(keys->idle_ms, ht16lk24_keys_down_ms(keys));

	return 0;
}

static int ht16lk24_keys_parse_irq(struct ht16lk24_keys *keys)
{
	struct device *dev = keys->ht->chip.dev;
	u32 type;

	if (keys->ht->bus.irq <= 0)
		return 0;

	keys->irq = keys->ht->bus.irq;
	type = irq_get_trigger_type(keys->irq);
	keys->irq_high = type == IRQ_TYPE_LEVEL_HIGH;

	/* An edge that comes while the interrupt is off would stop the keys for good. */
	if (type & IRQ_TYPE_EDGE_BOTH)
		return dev_err_probe(dev, -EINVAL, "%pfw: the interrupt must be a level\n",
				     dev_fwnode(dev));

	return 0;
}

int ht16lk24_keys_parse(struct ht16lk24 *ht)
{
	struct device *dev = ht->chip.dev;
	struct ht16lk24_keys *keys;
	int err;

	err = ht16lk24_keypad_read_shape(ht);
	if (err || !ht->pins.inputs)
		return err;

	err = ht16lk24_keys_check_bus(ht);
	if (err)
		return err;

	keys = devm_kzalloc(dev, sizeof(*keys), GFP_KERNEL);
	if (!keys)
		return -ENOMEM;

	ht->keys = keys;
	keys->ht = ht;
	hrtimer_setup(&keys->timer, ht16lk24_keys_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	INIT_WORK(&keys->work, ht16lk24_keys_work);

	err = ht16lk24_keys_parse_timing(keys);
	if (err)
		return err;

	err = ht16lk24_keys_parse_irq(keys);
	if (err)
		return err;

	return ht16lk24_keypad_init(&keys->keypad, ht);
}
