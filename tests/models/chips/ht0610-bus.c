// SPDX-License-Identifier: GPL-2.0-only
/* The HT0610's parallel interface: CS strobes, and its falling edge latches. */

#include <linux/minmax.h>
#include <linux/sched/clock.h>

#include "ht0610.h"

static const struct {
	const char *name;
	u32 least_ns;
} times[HT0610_NUM_TIMES] = {
	[HT0610_T_CYCLE]		= { "the cycle", 620 },
	[HT0610_T_PULSE]		= { "the strobe pulse", 300 },
	[HT0610_T_ADDRESS_SETUP]	= { "the address set-up", 10 },
	[HT0610_T_DATA_SETUP]		= { "the data set-up", 300 },
	[HT0610_T_ADDRESS_HOLD]		= { "the address hold", 30 },
	[HT0610_T_DATA_HOLD]		= { "the data hold", 30 },
};

static void check_time(struct sim_model *m, enum ht0610_time time, u64 since)
{
	struct ht0610 *bus = m->priv;

	sim_check_time(m, times[time].name, bus->now - since, times[time].least_ns);
	bus->shortest[time] = min(bus->shortest[time], bus->now - since);
}

void ht0610_show_times(struct sim_model *m, struct sim_text *text)
{
	struct ht0610 *bus = m->priv;
	unsigned int i;

	sim_show_number(text, "longest_pulse_ns", bus->longest_pulse);
	sim_printf(text, ",\n\"shortest_ns\": {");
	for (i = 0; i < HT0610_NUM_TIMES; i++)
		if (bus->shortest[i] != U64_MAX)
			sim_show_number(text, times[i].name, bus->shortest[i]);
	sim_printf(text, "}");
}

static u32 ce_lines(const struct ht0610 *bus)
{
	return bus->has_ce ? GENMASK(bus->num_chips - 1, 0) << HT0610_CE_SHIFT : 0;
}

static u32 address_lines(const struct ht0610 *bus)
{
	return HT0610_DCOM | HT0610_RW | ce_lines(bus);
}

static u8 selected_chips(const struct ht0610 *bus, u32 levels)
{
	return bus->has_ce ? (levels & ce_lines(bus)) >> HT0610_CE_SHIFT : 1;
}

static void strobe_rises(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;

	if (selected_chips(bus, m->gpio.levels)) {
		check_time(m, HT0610_T_ADDRESS_SETUP, bus->address_changed);
		if (bus->rose)
			check_time(m, HT0610_T_CYCLE, bus->rose);
	}
}

static void latch(struct sim_model *m, u32 levels, u8 selected)
{
	static const char data[] = "data";
	u8 byte = levels & HT0610_DATA;

	if (levels & HT0610_RW) {
		m->count.reads++;
		sim_record(m, "unspecified", "a read, which may or may not need a dummy");
	} else if (levels & HT0610_DCOM) {
		sim_trace_append(m, data, selected, byte);
		if (sim_bus_ready(m))
			ht0610_data(m, selected, byte);
	} else {
		sim_trace(m, m->now, "cmd", selected, &byte, 1, false);
		if (sim_bus_ready(m))
			ht0610_command(m, selected, byte);
	}
}

/* @levels are those before the edge. */
static void strobe_falls(struct sim_model *m, u32 levels)
{
	struct ht0610 *bus = m->priv;
	u8 selected = selected_chips(bus, levels);

	m->count.cycles++;
	bus->fell = bus->now;
	bus->was_selected = selected;
	if (selected) {
		bus->longest_pulse = max(bus->longest_pulse, bus->now - bus->rose);
		check_time(m, HT0610_T_PULSE, bus->rose);
		check_time(m, HT0610_T_DATA_SETUP, bus->data_changed);
		latch(m, levels, selected);
	}
}

/* A time runs from the end of one call to the start of another: the model's own is no credit. */
static void end_call(struct ht0610 *bus, u32 changed, u32 levels)
{
	u64 end = local_clock();

	if (changed & levels & HT0610_CS)
		bus->rose = end;
	if (changed & ~levels & HT0610_CS)
		bus->fell = end;
	if (changed & HT0610_DATA)
		bus->data_changed = end;
	if (changed & address_lines(bus))
		bus->address_changed = end;
}

void ht0610_pins(struct sim_model *m, u32 before)
{
	struct ht0610 *bus = m->priv;
	u32 levels = m->gpio.levels, changed = levels ^ before;
	bool falls = changed & before & HT0610_CS;

	/* Unlike m->now, this clock stays fine when the kernel keeps time by jiffies. */
	bus->now = local_clock();

	if (falls)
		strobe_falls(m, before);

	if (changed & HT0610_DATA && bus->was_selected)
		check_time(m, HT0610_T_DATA_HOLD, bus->fell);
	if (changed & address_lines(bus)) {
		if (before & levels & HT0610_CS &&
		    (selected_chips(bus, before) || selected_chips(bus, levels)))
			sim_record(m, "timing", "DCOM, RW or CE changes while CS is high");
		else if (bus->was_selected)
			check_time(m, HT0610_T_ADDRESS_HOLD, bus->fell);
		bus->address_changed = bus->now;
	}

	if (changed & levels & HT0610_CS)
		strobe_rises(m);
	if (falls && m->muted && !m->gpio.stuck)
		m->muted--;
	end_call(bus, changed, levels);
}
