// SPDX-License-Identifier: GPL-2.0-only
/*
 * The HT16LK24's key scan. Scans and key moves are worked out from the time
 * whenever anyone looks; the timer only makes sure that someone does when INT
 * is due. So a late timer delays an interrupt but changes nothing else.
 */

#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "../compat.h"
#include "ht16lk24.h"

#define ROW_BITS	16
#define MAX_MS		3600000

/* With no key moving, the scans after this many all find the same. */
#define SCANS_TO_SETTLE	3

static unsigned int nominal_scan_ms(const struct ht16lk24 *chip)
{
	return 4 * (chip->set.scan_code + 1);
}

static u64 scan_ns(const struct ht16lk24 *chip)
{
	return (u64)nominal_scan_ms(chip) * (NSEC_PER_MSEC / 100) * chip->keys.scan_percent;
}

static u16 input_pins(const struct ht16lk24_settings *set)
{
	return (BIT(set->key_inputs) - 1) << (set->num_leds + set->scan_outputs);
}

static u16 pressed_in_row(const struct ht16lk24 *chip, unsigned int row)
{
	return chip->keys.pressed >> ROW_BITS * row & input_pins(&chip->set);
}

/* The K lines that go high with one KS line: without diodes, also by way of other rows. */
static u16 reached_from_row(const struct ht16lk24 *chip, unsigned int row)
{
	u16 before, lines = pressed_in_row(chip, row);
	unsigned int other;

	if (chip->keys.diodes)
		return lines;
	do {
		before = lines;
		for (other = 0; other < chip->set.scan_outputs; other++)
			if (pressed_in_row(chip, other) & lines)
				lines |= pressed_in_row(chip, other);
	} while (lines != before);
	return lines;
}

static u64 sample_keys(const struct ht16lk24 *chip)
{
	unsigned int row;
	u64 keys = 0;

	if (!chip->set.scan_outputs)
		return (u64)pressed_in_row(chip, 0) << ROW_BITS * chip->keys.direct_row;
	for (row = 0; row < chip->set.scan_outputs; row++)
		keys |= (u64)reached_from_row(chip, row) << ROW_BITS * row;
	return keys;
}

/* In standby every KS line is high. */
static u16 lines_in_standby(const struct ht16lk24 *chip)
{
	unsigned int row;
	u16 lines = pressed_in_row(chip, 0);

	for (row = 1; row < chip->set.scan_outputs; row++)
		lines |= pressed_in_row(chip, row);
	return lines;
}

static void drive_int(struct ht16lk24 *chip, u64 time)
{
	struct sim_model *m = chip->model;
	bool level = chip->keys.flag == chip->set.int_active_high;

	if (level != chip->keys.int_level)
		sim_trace_level(m, time, "int", level);
	chip->keys.int_level = level;
	sim_irq_drive(m, sim_powered(m), level);
}

static void scan(struct ht16lk24 *chip)
{
	struct ht16lk24_keys *keys = &chip->keys;
	u64 sample = sample_keys(chip), valid = sample & keys->sample;

	if (keys->interrupt_once ? valid & ~keys->valid : valid)
		keys->flag = true;
	keys->sample = sample;
	keys->valid = valid;
	keys->ram |= valid;
	drive_int(chip, keys->next_scan);
}

static void scan_until(struct ht16lk24 *chip, u64 time)
{
	struct ht16lk24_keys *keys = &chip->keys;
	u64 cycle = scan_ns(chip);
	unsigned int scans;

	for (scans = 0; chip->set.oscillator && keys->next_scan <= time; scans++) {
		if (scans == SCANS_TO_SETTLE)
			keys->next_scan += div64_u64(time - keys->next_scan, cycle) * cycle;
		else
			scan(chip);
		keys->next_scan += cycle;
	}
}

static void make_move(struct ht16lk24 *chip, const struct ht16lk24_move *move)
{
	struct ht16lk24_keys *keys = &chip->keys;
	u16 lines_before = lines_in_standby(chip);
	struct sim_model *m = chip->model;
	__le64 pressed;

	keys->pressed = move->down ? keys->pressed | move->keys : keys->pressed & ~move->keys;
	pressed = cpu_to_le64(keys->pressed);
	sim_trace(m, move->time, "keys", 0, (u8 *)&pressed, sizeof(pressed), false);

	if (!chip->set.oscillator && lines_in_standby(chip) & ~lines_before) {
		chip->set.oscillator = true;
		keys->next_scan = move->time + scan_ns(chip);
		keys->wakes++;
		sim_trace(m, move->time, "wake", 0, NULL, 0, false);
		sim_glass_sample(m);
	}
}

void ht16lk24_keys_sync(struct sim_model *m)
{
	struct ht16lk24 *chip = m->priv;
	struct ht16lk24_keys *keys = &chip->keys;

	while (keys->num_moves && keys->moves->time <= m->now) {
		scan_until(chip, keys->moves->time);
		make_move(chip, keys->moves);
		memmove(keys->moves, keys->moves + 1, --keys->num_moves * sizeof(*keys->moves));
	}
	scan_until(chip, m->now);
}

void ht16lk24_keys_settle(struct ht16lk24 *chip)
{
	struct ht16lk24_keys *keys = &chip->keys;
	u64 due = keys->num_moves ? keys->moves->time : U64_MAX;
	u64 may_interrupt = sample_keys(chip);

	drive_int(chip, chip->model->now);

	if (keys->interrupt_once)
		may_interrupt &= ~keys->valid;
	if (chip->set.oscillator && may_interrupt && !keys->flag)
		due = min(due, keys->next_scan);
	if (due != U64_MAX && !keys->removed)
		hrtimer_start(&keys->timer, ns_to_ktime(due), HRTIMER_MODE_ABS);
}

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	struct ht16lk24 *chip = container_of(timer, struct ht16lk24, keys.timer);
	unsigned long flags = sim_lock(chip->model);

	ht16lk24_keys_settle(chip);
	sim_unlock(chip->model, flags);
	return HRTIMER_NORESTART;
}

/* Forgets every key, as standby, a reset and the shared-pin command do. */
void ht16lk24_keys_restart(struct ht16lk24 *chip)
{
	struct ht16lk24_keys *keys = &chip->keys;

	keys->sample = 0;
	keys->valid = 0;
	keys->ram = 0;
	keys->flag = false;
	keys->next_scan = chip->model->now + scan_ns(chip);
}

u8 ht16lk24_keys_read(struct ht16lk24 *chip, unsigned int address)
{
	struct ht16lk24_keys *keys = &chip->keys;
	u8 byte = keys->ram >> 8 * address;

	keys->ram &= ~(0xffULL << 8 * address);
	if (!keys->ram)
		keys->flag = false;
	return byte;
}

static void add_move(struct ht16lk24_keys *keys, u64 time, u64 which, bool down)
{
	unsigned int i = keys->num_moves++;

	for (; i && keys->moves[i - 1].time > time; i--)
		keys->moves[i] = keys->moves[i - 1];
	keys->moves[i] = (struct ht16lk24_move) { .time = time, .keys = which, .down = down };
}

static int parse_key(char *word, u64 *which)
{
	char *row_word = strsep(&word, ":");
	unsigned int row, k;

	if (!word || kstrtouint(row_word, 10, &row) || kstrtouint(word, 10, &k) ||
	    row >= HT16LK24_KEY_ROWS || k >= ROW_BITS)
		return -EINVAL;
	*which |= BIT_ULL(ROW_BITS * row + k);
	return 0;
}

static int move_command(struct ht16lk24 *chip, bool down, int argc, char **argv)
{
	unsigned int after_ms = 0, for_ms = 0;
	struct ht16lk24_keys *keys = &chip->keys;
	u64 time, which = 0;
	int i, err = 0;

	for (i = 1; i < argc && !err; i++) {
		if (strstarts(argv[i], "after="))
			err = kstrtouint(argv[i] + strlen("after="), 10, &after_ms);
		else if (down && strstarts(argv[i], "for="))
			err = kstrtouint(argv[i] + strlen("for="), 10, &for_ms);
		else
			err = parse_key(argv[i], &which);
	}
	if (err || (down && !which) || after_ms > MAX_MS || for_ms > MAX_MS)
		return -EINVAL;
	if (keys->num_moves + 2 > HT16LK24_MAX_MOVES)
		return -ENOSPC;

	time = chip->model->now + (u64)after_ms * NSEC_PER_MSEC;
	add_move(keys, time, which ?: U64_MAX, down);
	if (for_ms)
		add_move(keys, time + (u64)for_ms * NSEC_PER_MSEC, which, false);
	ht16lk24_keys_sync(chip->model);
	return 0;
}

static int run_command(struct ht16lk24 *chip, int argc, char **argv)
{
	struct ht16lk24_keys *keys = &chip->keys;

	if (!strcmp(argv[0], "press"))
		return move_command(chip, true, argc, argv);
	if (!strcmp(argv[0], "release"))
		return move_command(chip, false, argc, argv);
	if (!strcmp(argv[0], "diodes"))
		return sim_parse_setting(argc, argv, &keys->diodes, 0, 1);
	if (!strcmp(argv[0], "direct-row"))
		return sim_parse_setting(argc, argv, &keys->direct_row, 0, HT16LK24_KEY_ROWS - 1);
	if (!strcmp(argv[0], "scan-percent"))
		return sim_parse_setting(argc, argv, &keys->scan_percent, 70, 150);
	if (strcmp(argv[0], "held"))
		return -ENOENT;

	if (argc != 2 || (strcmp(argv[1], "once") && strcmp(argv[1], "each-scan")))
		return -EINVAL;
	keys->interrupt_once = !strcmp(argv[1], "once");
	return 0;
}

int ht16lk24_keys_command(struct sim_model *m, int argc, char **argv)
{
	int err = run_command(m->priv, argc, argv);

	ht16lk24_keys_settle(m->priv);
	return err;
}

void ht16lk24_keys_show(struct ht16lk24 *chip, struct sim_text *text)
{
	const struct ht16lk24_keys *keys = &chip->keys;
	__le64 ram = cpu_to_le64(keys->ram);

	sim_show_number(text, "scan_outputs", chip->set.scan_outputs);
	sim_show_number(text, "key_inputs", chip->set.key_inputs);
	sim_show_number(text, "scan_ms", nominal_scan_ms(chip));
	sim_show_bool(text, "int_active_high", chip->set.int_active_high);
	sim_show_bool(text, "int_flag", keys->flag);
	sim_show_number(text, "int_level", keys->int_level);
	sim_show_bool(text, "irq_wake", sim_irq_wakes(chip->model));
	sim_show_hex(text, "key_ram", (u8 *)&ram, sizeof(ram));
	sim_show_number(text, "keys_pending", keys->num_moves);
	sim_show_number(text, "wakes", keys->wakes);
}

void ht16lk24_keys_init(struct ht16lk24 *chip)
{
	chip->keys.scan_percent = 100;
	chip->keys.int_level = true;
	sim_hrtimer_setup(&chip->keys.timer, timer_expired);
}

void ht16lk24_keys_exit(struct sim_model *m)
{
	struct ht16lk24 *chip = m->priv;
	unsigned long flags = sim_lock(m);

	chip->keys.removed = true;
	sim_unlock(m, flags);
	hrtimer_cancel(&chip->keys.timer);
}
