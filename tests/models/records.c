// SPDX-License-Identifier: GPL-2.0-only
/* The list of breaches, which outlives the models that made them. */

#include <linux/fs.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "sim.h"

#define MAX_RECORDS	256
#define RECORD_LEN	160

static DEFINE_SPINLOCK(records_lock);	/* the two below; taken after a model's lock */
static char records[MAX_RECORDS][RECORD_LEN];
static u64 num_records;

void sim_record(struct sim_model *m, const char *kind, const char *fmt, ...)
{
	va_list args;
	struct va_format vaf = { .fmt = fmt, .va = &args };

	lockdep_assert_held(&m->lock);
	if (m->muted)
		return;

	va_start(args, fmt);
	spin_lock(&records_lock);
	if (num_records < MAX_RECORDS)
		snprintf(records[num_records], RECORD_LEN, "%s: %s: %pV", m->name, kind, &vaf);
	num_records++;
	spin_unlock(&records_lock);
	va_end(args);
}

void sim_check_time(struct sim_model *m, const char *what, u64 ns, u32 min_ns)
{
	u64 least = (u64)min_ns * m->stretch;

	if (ns < least)
		sim_record(m, "timing", "%s is %llu ns, under %llu", what, ns, least);
}

static int records_show(struct seq_file *s, void *unused)
{
	unsigned int i;

	spin_lock_irq(&records_lock);
	for (i = 0; i < MAX_RECORDS && i < num_records; i++)
		seq_printf(s, "%s\n", records[i]);
	if (num_records > MAX_RECORDS)
		seq_printf(s, "records: overflow: %llu more\n", num_records - MAX_RECORDS);
	spin_unlock_irq(&records_lock);
	return 0;
}

static int records_open(struct inode *inode, struct file *file)
{
	return single_open(file, records_show, NULL);
}

static ssize_t records_write(struct file *file, const char __user *ubuf, size_t len, loff_t *pos)
{
	spin_lock_irq(&records_lock);
	num_records = 0;
	spin_unlock_irq(&records_lock);
	return len;
}

const struct file_operations sim_records_fops = {
	.owner = THIS_MODULE,
	.open = records_open,
	.read = seq_read,
	.write = records_write,
	.llseek = seq_lseek,
	.release = single_release,
};
