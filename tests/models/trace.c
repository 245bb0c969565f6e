// SPDX-License-Identifier: GPL-2.0-only
/* A ring of the latest transfers and pin changes. */

#include <linux/debugfs.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim.h"

#define CHIP_EVENTS	4096
#define PART_EVENTS	256

struct sim_event {
	u64 time;
	const char *kind;
	u8 unit;
	u8 len;
	u8 failed : 1;
	u8 continues : 1;	/* more bytes of the event before */
	u8 data[13];
};

static unsigned int capacity(const struct sim_model *m)
{
	return m->chip ? CHIP_EVENTS : PART_EVENTS;
}

static struct sim_event *event_at(const struct sim_model *m, u64 number)
{
	return &m->events[number & (capacity(m) - 1)];
}

int sim_trace_init(struct sim_model *m)
{
	m->events = kvmalloc_array(capacity(m), sizeof(*m->events), GFP_KERNEL);
	return m->events ? 0 : -ENOMEM;
}

u64 sim_trace_dropped(const struct sim_model *m)
{
	return m->num_events - min_t(u64, m->num_events, capacity(m));
}

static void add_byte(struct sim_model *m, u8 byte)
{
	struct sim_event *last = event_at(m, m->num_events - 1);

	if (last->len == sizeof(last->data)) {
		struct sim_event *next = event_at(m, m->num_events++);

		*next = *last;
		next->len = 0;
		next->continues = true;
		last = next;
	}
	last->data[last->len++] = byte;
}

void sim_trace(struct sim_model *m, u64 time, const char *kind, u8 unit,
	       const u8 *data, size_t len, bool failed)
{
	*event_at(m, m->num_events++) = (struct sim_event) {
		.time = time, .kind = kind, .unit = unit, .failed = failed,
	};
	while (len--)
		add_byte(m, *data++);
}

void sim_trace_level(struct sim_model *m, u64 time, const char *kind, u8 level)
{
	sim_trace(m, time, kind, 0, &level, 1, false);
}

/* Adds to the last event, if that is of the same kind. */
void sim_trace_append(struct sim_model *m, const char *kind, u8 unit, u8 byte)
{
	const struct sim_event *last = event_at(m, m->num_events - 1);

	if (m->num_events && last->kind == kind && last->unit == unit)
		add_byte(m, byte);
	else
		sim_trace(m, m->now, kind, unit, &byte, 1, false);
}

static int trace_show(struct seq_file *s, void *unused)
{
	struct sim_model *m = s->private;
	struct sim_event *copy, *event;
	unsigned int i, count;
	unsigned long flags;

	copy = kvmalloc_array(capacity(m), sizeof(*copy), GFP_KERNEL);
	if (!copy)
		return -ENOMEM;

	flags = sim_lock(m);
	count = m->num_events - sim_trace_dropped(m);
	for (i = 0; i < count; i++)
		copy[i] = *event_at(m, sim_trace_dropped(m) + i);
	sim_unlock(m, flags);

	for (i = 0; i < count && !seq_has_overflowed(s); i++) {
		event = &copy[i];
		if (!i || !event->continues)
			seq_printf(s, "%llu %s %02x %s", event->time, event->kind, event->unit,
				   event->failed ? "failed" : "ok");
		if (event->len)
			seq_printf(s, " %*ph", event->len, event->data);
		if (i + 1 == count || !event[1].continues)
			seq_putc(s, '\n');
	}

	kvfree(copy);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(trace);

void sim_trace_add_file(struct sim_model *m)
{
	debugfs_create_file("trace", 0400, m->dir, m, &trace_fops);
}
