// SPDX-License-Identifier: GPL-2.0-only
/* The three wires of the HT1621 and HT1622: while CS is low, each rise of WR takes a bit. */

#include <linux/minmax.h>
#include <linux/sched/clock.h>
#include <linux/string.h>

#include "ht162x.h"

#define FAST_MICROVOLT		5000000
#define FAST_PULSE_NS		1670
#define LONGEST_1622_PULSE_NS	125000

/* But for the pulse, the HT1621's sheet has only typical times. They stand in for the least. */
static const struct {
	const char *name;
	u32 ht1621_ns, ht1622_ns;
} times[HT162X_NUM_TIMES] = {
	[HT162X_T_PULSE]	= { "the WR pulse", 3340, 3340 },
	[HT162X_T_DATA_SETUP]	= { "the data set-up", 120, 60 },
	[HT162X_T_DATA_HOLD]	= { "the data hold", 120, 500 },
	[HT162X_T_CS_SETUP]	= { "the CS set-up", 100, 500 },
	[HT162X_T_CS_HOLD]	= { "the CS hold", 100, 700 },
	[HT162X_T_CS_HIGH]	= { "the CS pulse", 250, 500 },
};

static void check_time(struct sim_model *m, enum ht162x_time time, u64 ns)
{
	u32 least = ht162x_is_1622(m) ? times[time].ht1622_ns : times[time].ht1621_ns;
	struct ht162x *chip = m->priv;

	if (time == HT162X_T_PULSE && m->rails[SIM_VDD].microvolt >= FAST_MICROVOLT)
		least = FAST_PULSE_NS;
	sim_check_time(m, times[time].name, ns, least);
	chip->shortest[time] = min(chip->shortest[time], ns);
}

void ht162x_show_times(struct sim_model *m, struct sim_text *text)
{
	struct ht162x *chip = m->priv;
	unsigned int i;

	sim_show_number(text, "longest_pulse_ns", chip->longest_pulse);
	sim_printf(text, ",\n\"shortest_ns\": {");
	for (i = 0; i < HT162X_NUM_TIMES; i++)
		if (chip->shortest[i] != U64_MAX)
			sim_show_number(text, times[i].name, chip->shortest[i]);
	sim_printf(text, "}");
}

/* No input may be more than 0.3 V above VDD. */
void ht162x_check_power(struct sim_model *m)
{
	bool back_fed = !m->rails[SIM_VDD].on && m->gpio.levels & m->gpio.outputs & HT162X_LINES;
	struct ht162x *chip = m->priv;

	if (back_fed && !chip->back_fed)
		sim_record(m, "supply", "a line is driven high without VDD");
	chip->back_fed = back_fed;
	if (!sim_powered(m))
		chip->selected = false;
}

static void cs_falls(struct sim_model *m)
{
	struct ht162x *chip = m->priv;

	m->count.messages++;
	m->message.heard = false;
	memset(&chip->frame, 0, sizeof(chip->frame));
	chip->selected = true;
	chip->cs_high = chip->now - chip->cs_changed;
	chip->edges = 0;
	chip->late_pulse = 0;
	chip->bits = 0;
}

static void cs_rises(struct sim_model *m)
{
	struct ht162x *chip = m->priv;
	unsigned int traced = min_t(unsigned int, chip->bits, 8 * SIM_MAX_TRACED);

	/* Its unit is the number of bits that only fill the last byte. */
	sim_trace(m, m->now, "frame", -traced % 8, m->message.data, DIV_ROUND_UP(traced, 8), false);
	if (m->message.heard) {
		check_time(m, HT162X_T_CS_HOLD, chip->now - chip->latched);
		ht162x_end_frame(m, &chip->frame);
	}
	m->message.heard = false;

	if (m->muted && !m->gpio.stuck)
		m->muted--;
}

static void record_late_pulse(struct sim_model *m)
{
	struct ht162x *chip = m->priv;

	if (chip->late_pulse)
		sim_record(m, "timing", "the WR pulse is %llu ns, over %u", chip->late_pulse,
			   LONGEST_1622_PULSE_NS);
}

/* Lines that may sleep cannot rule out a late edge, but the frame must then end. */
static void check_pulse(struct sim_model *m)
{
	struct ht162x *chip = m->priv;
	u64 pulse = chip->now - chip->wr_changed;

	check_time(m, HT162X_T_PULSE, pulse);
	chip->longest_pulse = max(chip->longest_pulse, pulse);
	if (!ht162x_is_1622(m) || !chip->exact_clock)
		return;

	if (m->gpio.sleeps)
		record_late_pulse(m);
	chip->late_pulse = pulse > LONGEST_1622_PULSE_NS ? pulse : 0;
	if (!m->gpio.sleeps)
		record_late_pulse(m);
}

static bool chip_listens(struct sim_model *m)
{
	struct ht162x *chip = m->priv;

	if (!sim_bus_ready(m))
		return false;
	if (!chip->selected && sim_state_known(m))
		sim_record(m, "order", "a clock, but CS has not been high since power-up");
	return chip->selected;
}

static void take_bit(struct sim_model *m, bool bit)
{
	struct ht162x *chip = m->priv;
	unsigned int index = chip->bits / 8, place = chip->bits % 8;

	m->count.cycles++;
	if (index < SIM_MAX_TRACED)
		m->message.data[index] = (place ? m->message.data[index] : 0) | bit << (7 - place);
	if (!chip->bits++)
		m->message.heard = chip_listens(m);
	if (m->message.heard && chip->selected)
		ht162x_take_bit(m, &chip->frame, bit);
}

/* The start of a frame is judged at its first bit: lines that only go low carry nothing. */
static void wr_changes(struct sim_model *m, u32 levels)
{
	struct ht162x *chip = m->priv;

	if (chip->edges++)
		check_pulse(m);
	else
		chip->cs_setup = chip->now - chip->cs_changed;
	if (!(levels & HT162X_WR))
		return;

	if (!chip->bits) {
		check_time(m, HT162X_T_CS_HIGH, chip->cs_high);
		check_time(m, HT162X_T_CS_SETUP, chip->cs_setup);
	}
	check_time(m, HT162X_T_DATA_SETUP, chip->now - chip->data_changed);
	chip->latched = chip->now;
	take_bit(m, (chip->late_pulse ? ~levels : levels) & HT162X_DATA);
}

/* A time runs from the end of one call to the start of another: the model's own is no credit. */
static void end_call(struct ht162x *chip, u32 changed, bool latched)
{
	u64 end = local_clock();

	if (changed & HT162X_CS)
		chip->cs_changed = end;
	if (changed & HT162X_WR)
		chip->wr_changed = end;
	if (changed & HT162X_DATA)
		chip->data_changed = end;
	if (latched)
		chip->latched = end;
}

void ht162x_pins(struct sim_model *m, u32 before)
{
	u32 levels = m->gpio.levels, changed = levels ^ before;
	bool clocks = changed & HT162X_WR && !(levels & HT162X_CS);
	struct ht162x *chip = m->priv;

	/* Unlike m->now, this clock stays fine when the kernel keeps time by jiffies. */
	chip->now = local_clock();

	if (changed & before & HT162X_CS) {
		cs_falls(m);
		chip->cs_changed = chip->now;
	}
	if (changed & HT162X_DATA) {
		if (m->message.heard)
			check_time(m, HT162X_T_DATA_HOLD, chip->now - chip->latched);
		chip->data_changed = chip->now;
	}
	if (clocks)
		wr_changes(m, levels);
	if (changed & levels & HT162X_CS) {
		if (changed & levels & HT162X_WR && m->message.heard)
			sim_record(m, "timing", "WR rises together with CS");
		cs_rises(m);
	}

	ht162x_check_power(m);
	end_call(chip, changed, clocks && levels & HT162X_WR);
}
