// SPDX-License-Identifier: GPL-2.0-only
/* What supplies, the external clock and resets do to any chip. */

#include <linux/of.h>
#include <linux/property.h>
#include <linux/random.h>
#include <linux/string.h>

#include "sim.h"

LIST_HEAD(sim_models);
DEFINE_SPINLOCK(sim_models_lock);

static const struct {
	const char *name, *source, *microvolt;
} rail_names[SIM_NUM_RAILS] = {
	[SIM_VDD] = { "vdd", "sim,vdd", "sim,vdd-microvolt" },
	[SIM_VLCD] = { "vlcd", "sim,vlcd", "sim,vlcd-microvolt" },
	[SIM_CLOCK] = { "clock", "sim,clock" },
};

static int wire_rail(struct sim_model *m, enum sim_rail_id id)
{
	struct sim_rail *rail = &m->rails[id];
	struct sim_model *source;
	u32 phandle;

	if (rail_names[id].microvolt)
		device_property_read_u32(m->dev, rail_names[id].microvolt, &rail->microvolt);
	if (of_property_read_u32(m->dev->of_node, rail_names[id].source, &phandle))
		return 0;

	list_for_each_entry(source, &sim_models, node) {
		if (source->is_source && source->dev->of_node->phandle == phandle) {
			rail->source = source->dev->of_node;
			rail->on = source->level;
			rail->microvolt = source->microvolt ?: rail->microvolt;
			return 0;
		}
	}
	return -ENODEV;
}

int sim_power_wire(struct sim_model *m)
{
	int err;

	m->rails[SIM_VDD].on = true;
	err = wire_rail(m, SIM_VDD);
	m->rails[SIM_VLCD].on = m->rails[SIM_VDD].on;
	return err ?: wire_rail(m, SIM_VLCD) ?: wire_rail(m, SIM_CLOCK);
}

/* No nibble is 0 or F, so that garbage never passes for a blank or a full glass. */
void sim_scramble_ram(struct sim_model *m)
{
	unsigned int i;

	get_random_bytes(m->ram, m->ram_size);
	for (i = 0; i < m->ram_size; i++)
		m->ram[i] = ((m->ram[i] >> 4) % 14 + 1) << 4 | ((m->ram[i] & 0xf) % 14 + 1);
	memset(m->unwritten, 0xff, m->ram_size);
}

void sim_default_settings(struct sim_model *m)
{
	if (m->chip && m->chip->reset)
		m->chip->reset(m);
}

static void begin_quiet(struct sim_model *m)
{
	m->quiet_until = m->now + (u64)m->chip->quiet_ns * m->stretch;
}

/* The driver knows the chip's settings again. */
static void count_reset(struct sim_model *m)
{
	m->count.resets++;
	m->excused = false;
	m->needs_reset = false;
}

/* A reset that the driver asked for */
void sim_reset(struct sim_model *m)
{
	sim_default_settings(m);
	begin_quiet(m);
	count_reset(m);
}

/* A chip that has no reset command counts as reset once @all its settings have been sent. */
void sim_restate(struct sim_model *m, u32 settings, u32 all)
{
	m->restated |= settings;
	if (m->restated == all) {
		m->restated = 0;
		count_reset(m);
	}
}

void sim_settle(struct sim_model *m)
{
	if (m->chip->settle)
		m->chip->settle(m);
	sim_glass_sample(m);
}

void sim_reset_pin(struct sim_model *m, bool level)
{
	sim_trace_level(m, m->now, "reset-pin", level);
	m->in_reset = !level;
	if (!level) {
		m->reset_since = m->now;
		m->message.heard = false;
		sim_default_settings(m);
	} else if (sim_powered(m)) {
		m->reset_pulse_ns = m->now - m->reset_since;
		sim_check_time(m, "the reset pulse", m->reset_pulse_ns, m->chip->reset_pulse_ns);
		sim_reset(m);
	}
	sim_settle(m);
}

void sim_check_display_on(struct sim_model *m)
{
	if (m->needs_reset && sim_state_known(m))
		sim_record(m, "unspecified", "display on with no reset since a short power gap");
	m->needs_reset = false;
}

static void vdd_changed(struct sim_model *m, bool by_kernel)
{
	u64 gap = m->now - m->off_since;

	m->message.heard = false;
	m->restated = 0;
	sim_scramble_ram(m);
	sim_default_settings(m);

	if (!m->rails[SIM_VDD].on) {
		m->off_since = m->now;
		return;
	}
	m->count.power_ups++;
	m->excused = m->faults.absent;
	m->needs_reset = m->off_since && gap < (u64)m->chip->off_ns * m->stretch;
	if (m->off_since && by_kernel)
		sim_check_time(m, "the time without VDD", gap, m->chip->off_ns);
	m->reset_since = m->now;
	begin_quiet(m);
}

static void source_changed(struct sim_model *m, const struct device_node *source, bool on,
			   bool by_kernel)
{
	struct sim_rail *vdd = &m->rails[SIM_VDD], *vlcd = &m->rails[SIM_VLCD];
	unsigned int id;

	for (id = 0; id < SIM_NUM_RAILS; id++) {
		if (m->rails[id].source == source) {
			m->rails[id].on = on;
			sim_trace_level(m, m->now, rail_names[id].name, on);
		}
	}
	if (!vlcd->source)
		vlcd->on = vdd->on;

	if (vlcd->on && !vdd->on && m->rails[SIM_CLOCK].source != source)
		sim_record(m, "supply", on ? "VLCD on before VDD" : "VDD off before VLCD");
	if (vdd->source == source)
		vdd_changed(m, by_kernel);
	sim_settle(m);
}

static bool wired_to(const struct sim_model *m, const struct device_node *source)
{
	unsigned int id;

	for (id = 0; m->chip && id < SIM_NUM_RAILS; id++)
		if (m->rails[id].source == source)
			return true;
	return false;
}

void sim_source_switch(struct sim_model *source, bool on, bool by_kernel)
{
	const struct device_node *np = source->dev->of_node;
	unsigned long list_flags, flags;
	struct sim_model *m;

	spin_lock_irqsave(&sim_models_lock, list_flags);
	if (source->level != on) {
		flags = sim_lock(source);
		WRITE_ONCE(source->level, on);
		sim_trace_level(source, source->now, "on", on);
		sim_unlock(source, flags);

		list_for_each_entry(m, &sim_models, node) {
			if (!wired_to(m, np))
				continue;
			flags = sim_lock(m);
			source_changed(m, np, on, by_kernel);
			sim_unlock(m, flags);
		}
	}
	spin_unlock_irqrestore(&sim_models_lock, list_flags);
}
