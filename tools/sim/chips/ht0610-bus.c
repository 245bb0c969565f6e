// SPDX-License-Identifier: GPL-2.0-only
/* The HT0610's parallel interface: CS strobes, and its falling edge latches. */

#include "ht0610.h"

#define T_CYCLE_NS		620
#define T_PULSE_NS		300
#define T_ADDRESS_SETUP_NS	10
#define T_DATA_SETUP_NS		300
#define T_HOLD_NS		30

static u32 ce_lines(const struct ht0610 *bus)
{
	return bus->has_ce ? GENMASK(bus->num_chips - 1, 0) << HT0610_CE_SHIFT : 0;
}

static u8 selected_chips(const struct ht0610 *bus, u32 levels)
{
	return bus->has_ce ? (levels & ce_lines(bus)) >> HT0610_CE_SHIFT : 1;
}

static void strobe_rises(struct sim_model *m)
{
	struct ht0610 *bus = m->priv;

	if (selected_chips(bus, m->gpio.levels)) {
		sim_check_time(m, "the address set-up", m->now - bus->address_changed,
			       T_ADDRESS_SETUP_NS);
		if (bus->rose)
			sim_check_time(m, "the cycle", m->now - bus->rose, T_CYCLE_NS);
	}
	bus->rose = m->now;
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
	bus->fell = m->now;
	bus->was_selected = selected;
	if (selected) {
		sim_check_time(m, "the strobe pulse", m->now - bus->rose, T_PULSE_NS);
		sim_check_time(m, "the data set-up", m->now - bus->data_changed, T_DATA_SETUP_NS);
		latch(m, levels, selected);
	}
}

void ht0610_pins(struct sim_model *m, u32 before)
{
	struct ht0610 *bus = m->priv;
	u32 levels = m->gpio.levels, changed = levels ^ before;
	bool falls = changed & before & HT0610_CS;

	if (falls)
		strobe_falls(m, before);

	if (changed & HT0610_DATA) {
		if (bus->was_selected)
			sim_check_time(m, "the data hold", m->now - bus->fell, T_HOLD_NS);
		bus->data_changed = m->now;
	}
	if (changed & (HT0610_DCOM | HT0610_RW | ce_lines(bus))) {
		if (before & levels & HT0610_CS &&
		    (selected_chips(bus, before) || selected_chips(bus, levels)))
			sim_record(m, "timing", "DCOM, RW or CE changes while CS is high");
		else if (bus->was_selected)
			sim_check_time(m, "the address hold", m->now - bus->fell, T_HOLD_NS);
		bus->address_changed = m->now;
	}

	if (changed & levels & HT0610_CS)
		strobe_rises(m);
	if (falls && m->muted && !m->gpio.stuck)
		m->muted--;
}
