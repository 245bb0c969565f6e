// SPDX-License-Identifier: GPL-2.0-only
/* What the glass shows, and a ring of its latest changes. */

#include <linux/bitmap.h>
#include <linux/debugfs.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim.h"

#define MAX_CHANGES	8192

struct sim_change {
	u64 time;
	u64 column;
	u16 seg;
	bool on, garbage;	/* these two hold only in a frame's last change */
	bool ends_frame;
};

struct history_copy {
	struct sim_frame oldest;
	struct sim_change changes[MAX_CHANGES];
};

static const u8 full_ram[SIM_MAX_RAM] = { [0 ... SIM_MAX_RAM - 1] = 0xff };

static struct sim_change *change_at(const struct sim_model *m, u64 number)
{
	return &m->changes[number & (MAX_CHANGES - 1)];
}

int sim_glass_init(struct sim_model *m)
{
	m->changes = kvmalloc_array(MAX_CHANGES, sizeof(*m->changes), GFP_KERNEL);
	return m->changes ? 0 : -ENOMEM;
}

u64 sim_history_dropped(const struct sim_model *m)
{
	return m->num_changes - min_t(u64, m->num_changes, MAX_CHANGES);
}

void sim_history_restart(struct sim_model *m)
{
	m->num_changes = 0;
	m->oldest.time = m->now;
	m->oldest.on = m->glass.on;
	m->oldest.garbage = m->glass.garbage;
	memcpy(m->oldest.columns, m->glass.columns, sizeof(m->oldest.columns));
}

static void add_change(struct sim_model *m, unsigned int seg)
{
	struct sim_change *change = change_at(m, m->num_changes);

	if (m->num_changes++ >= MAX_CHANGES) {
		m->oldest.time = change->time;
		m->oldest.columns[change->seg] = change->column;
		if (change->ends_frame) {
			m->oldest.on = change->on;
			m->oldest.garbage = change->garbage;
		}
	}
	*change = (struct sim_change) {
		.time = m->now, .seg = seg, .column = m->glass.columns[seg],
	};
}

static enum sim_view current_view(struct sim_model *m)
{
	if (!sim_powered(m) || !m->rails[SIM_VLCD].on)
		return SIM_DARK;
	return m->chip->view(m);
}

static bool sample_seg(struct sim_model *m, enum sim_view view, unsigned int seg)
{
	bool garbage = false;
	u64 column = 0;

	if (view == SIM_SHOWS_RAM) {
		column = m->chip->column(m, m->ram, seg);
		garbage = m->chip->column(m, m->unwritten, seg);
	} else if (view == SIM_ALL_ON) {
		column = m->chip->column(m, full_ram, seg);
	}
	__assign_bit(seg, m->glass.garbage_segs, garbage);

	if (column == m->glass.columns[seg])
		return false;
	m->glass.columns[seg] = column;
	add_change(m, seg);
	return true;
}

/* Samples the listed SEGs, or with no list the first @count. */
void sim_glass_sample_segs(struct sim_model *m, const unsigned int *segs, unsigned int count)
{
	enum sim_view view = current_view(m);
	bool garbage, changed = false, on = view != SIM_DARK;
	struct sim_change *last;
	unsigned int i;

	for (i = 0; i < count; i++)
		changed |= sample_seg(m, view, segs ? segs[i] : i);
	garbage = !bitmap_empty(m->glass.garbage_segs, m->glass.segs);

	if (!changed) {
		if (on == m->glass.on && garbage == m->glass.garbage)
			return;
		add_change(m, 0);
	}
	m->glass.on = on;
	m->glass.garbage = garbage;
	m->count.garbage_shown += garbage;
	m->count.frames++;

	last = change_at(m, m->num_changes - 1);
	last->on = on;
	last->garbage = garbage;
	last->ends_frame = true;
}

void sim_glass_sample(struct sim_model *m)
{
	if (m->glass.segs)
		sim_glass_sample_segs(m, NULL, m->glass.segs);
}

static void show_changes(struct seq_file *s, const struct sim_change *changes, unsigned int count)
{
	const struct sim_change *last;
	unsigned int i, first = 0;

	for (i = 0; i < count && !seq_has_overflowed(s); i++) {
		last = &changes[i];
		if (!last->ends_frame)
			continue;
		seq_printf(s, "%llu %d %d", last->time, last->on, last->garbage);
		for (; first <= i; first++)
			seq_printf(s, " %u=%llx", changes[first].seg, changes[first].column);
		seq_putc(s, '\n');
	}
}

/* A line is "TIME ON GARBAGE SEG=COLUMN...": every SEG in the first, then those that changed. */
static int history_show(struct seq_file *s, void *unused)
{
	struct history_copy *copy = kvmalloc(sizeof(*copy), GFP_KERNEL);
	struct sim_model *m = s->private;
	unsigned int i, count;
	unsigned long flags;

	if (!copy)
		return -ENOMEM;

	flags = sim_lock(m);
	copy->oldest = m->oldest;
	count = m->num_changes - sim_history_dropped(m);
	for (i = 0; i < count; i++)
		copy->changes[i] = *change_at(m, sim_history_dropped(m) + i);
	sim_unlock(m, flags);

	seq_printf(s, "%llu %d %d", copy->oldest.time, copy->oldest.on, copy->oldest.garbage);
	for (i = 0; i < m->glass.segs; i++)
		seq_printf(s, " %u=%llx", i, copy->oldest.columns[i]);
	seq_putc(s, '\n');
	show_changes(s, copy->changes, count);

	kvfree(copy);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(history);

void sim_glass_add_file(struct sim_model *m)
{
	debugfs_create_file("history", 0400, m->dir, m, &history_fops);
}
