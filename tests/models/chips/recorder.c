// SPDX-License-Identifier: GPL-2.0-only
/* An I2C or parallel device that only has its traffic traced, for the drivers of other chips. */

#include "../sim.h"

#define STROBE_LINE	BIT(8)
#define IS_DATA_LINE	BIT(9)

static void recorder_write(struct sim_model *m, u8 byte)
{
}

static u8 recorder_read(struct sim_model *m)
{
	return 0;
}

static void recorder_pins(struct sim_model *m, u32 before)
{
	u8 byte = before;

	if (!(before & ~m->gpio.levels & STROBE_LINE))
		return;

	m->count.cycles++;
	sim_trace(m, m->now, before & IS_DATA_LINE ? "data" : "cmd", 1, &byte, 1, false);
}

const struct sim_chip sim_recorder = {
	.name = "recorder",
	.i2c_address = 0x70,
	.write = recorder_write,
	.read = recorder_read,
	.pins = recorder_pins,
};
