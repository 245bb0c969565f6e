// SPDX-License-Identifier: GPL-2.0-only
/* Injected faults of the bus and of the chip. */

#include <linux/jiffies.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "sim.h"

#define MAX_DEAD_MS	600000

/* Counts a transfer, and gives its result and how many of its bytes arrive. */
int sim_fault_next(struct sim_model *m, unsigned int *bytes)
{
	struct sim_faults *faults = &m->faults;
	int err = 0;

	*bytes = UINT_MAX;
	if (faults->dead) {
		*bytes = 0;
		err = faults->dead_ms ? -ETIMEDOUT : -EIO;
	} else if (faults->nth > 1) {
		faults->nth--;
	} else if (faults->count) {
		faults->count--;
		*bytes = faults->after_bytes;
		err = -EIO;
	}

	m->cut = err;
	m->count.faults += m->cut;
	m->count.transfers++;
	return err;
}

void sim_fault_stall(struct sim_model *m, int err)
{
	if (err != -ETIMEDOUT)
		return;

	atomic_inc(&m->stalled);
	/* One more jiffy, since the first is already under way. */
	wait_event_timeout(m->healed, !READ_ONCE(m->faults.dead_ms),
			   msecs_to_jiffies(READ_ONCE(m->faults.dead_ms)) + 1);
	atomic_dec(&m->stalled);
}

static int arm_failure(struct sim_model *m, int argc, char **argv)
{
	unsigned int values[] = { 1, 0, 1 };

	if (sim_parse_numbers(argc, argv, values, 1, 3) || !values[0] || !values[2])
		return -EINVAL;
	m->faults.nth = values[0];
	m->faults.after_bytes = values[1];
	m->faults.count = values[2];
	return 0;
}

static int kill_bus(struct sim_model *m, int argc, char **argv)
{
	unsigned int ms = 0;

	if (sim_parse_numbers(argc, argv, &ms, 0, 1) || ms > MAX_DEAD_MS)
		return -EINVAL;
	m->faults.dead = true;
	WRITE_ONCE(m->faults.dead_ms, ms);
	return 0;
}

static int upset(struct sim_model *m, bool ram, bool settings)
{
	sim_excuse(m);
	if (ram)
		sim_scramble_ram(m);
	if (settings)
		sim_default_settings(m);
	sim_settle(m);
	return 0;
}

static int heal(struct sim_model *m)
{
	bool returns = m->faults.absent;

	memset(&m->faults, 0, sizeof(m->faults));
	wake_up_all(&m->healed);
	return returns ? upset(m, true, true) : 0;
}

static int noise(struct sim_model *m, int argc, char **argv)
{
	const struct sim_chip *chip = m->chip;
	struct sim_counters count = m->count;
	u64 quiet_until = m->quiet_until;
	u8 bytes[64];
	int i;

	if (argc < 2 || argc - 1 > ARRAY_SIZE(bytes))
		return -EINVAL;
	for (i = 1; i < argc; i++)
		if (kstrtou8(argv[i], 16, &bytes[i - 1]))
			return -EINVAL;
	if (!sim_powered(m))
		return 0;

	m->muted++;
	if (chip->start)
		chip->start(m, false);
	for (i = 1; i < argc; i++)
		chip->write(m, bytes[i - 1]);
	if (chip->stop)
		chip->stop(m);
	m->muted--;

	m->count = count;
	m->quiet_until = quiet_until;
	return upset(m, false, false);
}

static int chip_fault(struct sim_model *m, int argc, char **argv)
{
	if (!strcmp(argv[0], "noise"))
		return noise(m, argc, argv);
	if (!strcmp(argv[0], "brownout") && argc == 1)
		return upset(m, true, true);
	if (!strcmp(argv[0], "absent") && argc == 1) {
		m->faults.absent = true;
		return upset(m, true, true);
	}
	if (!strcmp(argv[0], "upset") && argc == 2) {
		if (!strcmp(argv[1], "ram"))
			return upset(m, true, false);
		if (!strcmp(argv[1], "settings"))
			return upset(m, false, true);
		if (!strcmp(argv[1], "por") && m->chip->garble) {
			m->chip->garble(m);
			return upset(m, true, false);
		}
	}
	return -ENOENT;
}

int sim_fault_command(struct sim_model *m, int argc, char **argv)
{
	if (!strcmp(argv[0], "fail"))
		return arm_failure(m, argc, argv);
	if (!strcmp(argv[0], "dead"))
		return kill_bus(m, argc, argv);
	if (!strcmp(argv[0], "heal") && argc == 1)
		return heal(m);
	return m->chip ? chip_fault(m, argc, argv) : -ENOENT;
}
