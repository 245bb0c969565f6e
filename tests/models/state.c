// SPDX-License-Identifier: GPL-2.0-only
/* A model's state as JSON. */

#include <linux/debugfs.h>
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "compat.h"
#include "sim.h"

void sim_printf(struct sim_text *text, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	text->len += vscnprintf(text->buf + text->len, SIM_STATE_SIZE - text->len, fmt, args);
	va_end(args);
}

static void show_key(struct sim_text *text, const char *key)
{
	sim_printf(text, "%s\n\"%s\": ", text->buf[text->len - 1] == '{' ? "" : ",", key);
}

void sim_show_number(struct sim_text *text, const char *key, u64 value)
{
	show_key(text, key);
	sim_printf(text, "%llu", value);
}

void sim_show_bool(struct sim_text *text, const char *key, bool value)
{
	show_key(text, key);
	sim_printf(text, value ? "true" : "false");
}

void sim_show_word(struct sim_text *text, const char *key, const char *value)
{
	show_key(text, key);
	sim_printf(text, "\"%s\"", value);
}

void sim_show_list(struct sim_text *text, const char *key, const u8 *values, size_t len)
{
	size_t i;

	show_key(text, key);
	sim_printf(text, "[");
	for (i = 0; i < len; i++)
		sim_printf(text, i ? ",%u" : "%u", values[i]);
	sim_printf(text, "]");
}

void sim_show_hex(struct sim_text *text, const char *key, const u8 *bytes, size_t len)
{
	size_t i;

	show_key(text, key);
	sim_printf(text, "\"");
	for (i = 0; i < len; i += 64)
		sim_printf(text, "%*phN", (int)min_t(size_t, len - i, 64), bytes + i);
	sim_printf(text, "\"");
}

static void show_counters(struct sim_model *m, struct sim_text *text)
{
	sim_show_number(text, "transfers", m->count.transfers);
	sim_show_number(text, "messages", m->count.messages);
	sim_show_number(text, "reads", m->count.reads);
	sim_show_number(text, "bytes", m->count.bytes);
	sim_show_number(text, "cycles", m->count.cycles);
	sim_show_number(text, "gpio_calls", m->count.gpio_calls);
	sim_show_number(text, "gpio_reads", m->count.gpio_reads);
	sim_show_number(text, "faults", m->count.faults);
	sim_show_number(text, "refused", m->count.refused);
	sim_show_number(text, "resets", m->count.resets);
	sim_show_number(text, "power_ups", m->count.power_ups);
	sim_show_number(text, "frames", m->count.frames);
	sim_show_number(text, "garbage_shown", m->count.garbage_shown);
	sim_show_number(text, "trace_dropped", sim_trace_dropped(m));
	sim_show_number(text, "history_dropped", sim_history_dropped(m));
	sim_show_number(text, "stalled", atomic_read(&m->stalled));
	sim_show_bool(text, "fail_pending", m->faults.count);
}

static void show_buses(struct sim_model *m, struct sim_text *text)
{
	if (m->bus >= 0)
		sim_show_number(text, "bus", m->bus);
	if (m->on_spi && !m->gpio.is_bus)
		sim_show_bool(text, "spi_three_wire", m->spi_three_wire);
	if (m->gpio.present) {
		sim_show_number(text, "lines", m->gpio.levels);
		sim_show_number(text, "outputs", m->gpio.outputs);
		sim_show_number(text, "posted", m->gpio.num_posted);
		sim_show_number(text, "reset_pulse_ns", m->reset_pulse_ns);
		sim_show_bool(text, "set_reports_errors", SIM_GPIO_SET_REPORTS);
	}
}

static void show_chip(struct sim_model *m, struct sim_text *text)
{
	unsigned int seg;

	sim_show_word(text, "chip", m->chip->name);
	sim_show_bool(text, "vdd", m->rails[SIM_VDD].on);
	sim_show_bool(text, "vlcd", m->rails[SIM_VLCD].on);
	sim_show_bool(text, "clock", m->rails[SIM_CLOCK].on);
	sim_show_bool(text, "on", m->glass.on);
	sim_show_bool(text, "garbage", m->glass.garbage);
	sim_show_hex(text, "ram", m->ram, m->ram_size);

	show_key(text, "glass");
	sim_printf(text, "[");
	for (seg = 0; seg < m->glass.segs; seg++)
		sim_printf(text, seg ? ",%llu" : "%llu", m->glass.columns[seg]);
	sim_printf(text, "]");

	if (m->chip->show)
		m->chip->show(m, text);
}

/* @buf has SIM_STATE_SIZE bytes. */
void sim_render_state(struct sim_model *m, char *buf)
{
	struct sim_text text = { .buf = buf };

	sim_printf(&text, "{");
	sim_show_number(&text, "time_ns", m->now);
	show_counters(m, &text);
	show_buses(m, &text);
	if (m->chip) {
		show_chip(m, &text);
	} else if (!m->gpio.present) {
		sim_show_bool(&text, "on", m->level);
		if (!m->is_source)
			sim_show_number(&text, "brightness", m->level);
	}
	sim_printf(&text, "\n}\n");
}

static int open_snapshot(struct inode *inode, struct file *file, bool suspended)
{
	struct sim_model *m = inode->i_private;
	char *buf = kvmalloc(SIM_STATE_SIZE, GFP_KERNEL);
	unsigned long flags;

	if (!buf)
		return -ENOMEM;

	flags = sim_lock(m);
	if (suspended)
		strscpy(buf, m->suspended_state, SIM_STATE_SIZE);
	else
		sim_render_state(m, buf);
	sim_unlock(m, flags);

	file->private_data = buf;
	return 0;
}

static int state_open(struct inode *inode, struct file *file)
{
	return open_snapshot(inode, file, false);
}

static int suspended_open(struct inode *inode, struct file *file)
{
	return open_snapshot(inode, file, true);
}

static ssize_t snapshot_read(struct file *file, char __user *ubuf, size_t len, loff_t *pos)
{
	const char *buf = file->private_data;

	return simple_read_from_buffer(ubuf, len, pos, buf, strlen(buf));
}

static int snapshot_release(struct inode *inode, struct file *file)
{
	kvfree(file->private_data);
	return 0;
}

static const struct file_operations state_fops = {
	.owner = THIS_MODULE,
	.open = state_open,
	.read = snapshot_read,
	.release = snapshot_release,
};

static const struct file_operations suspended_fops = {
	.owner = THIS_MODULE,
	.open = suspended_open,
	.read = snapshot_read,
	.release = snapshot_release,
};

void sim_state_add_files(struct sim_model *m)
{
	debugfs_create_file("state", 0400, m->dir, m, &state_fops);
	debugfs_create_file("suspended", 0400, m->dir, m, &suspended_fops);
}
