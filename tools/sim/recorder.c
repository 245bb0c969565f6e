// SPDX-License-Identifier: GPL-2.0-only
/* An I2C device that only has its traffic counted, for the drivers of other chips. */

#include "sim.h"

static void recorder_write(struct sim_model *m, u8 byte)
{
}

static u8 recorder_read(struct sim_model *m)
{
	return 0;
}

const struct sim_chip sim_recorder = {
	.name = "recorder",
	.i2c_address = 0x70,
	.write = recorder_write,
	.read = recorder_read,
};
