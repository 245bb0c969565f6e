/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT0610: the write-only parallel bus
 */
#ifndef _HT0610_BUS_H
#define _HT0610_BUS_H

#include <linux/types.h>

#include "../../seglcd/posted-gpio.h"

#define HT0610_MAX_CHIPS		4
#define HT0610_DATA_LINES		8

/* Nobody would try again after a failed probe, so it outwaits an expander's glitch. */
#define HT0610_PROBE_RETRY_US		25000
#define HT0610_PROBE_LIMIT_US		200000

struct ht0610_bus {
	struct gpio_desc *data[HT0610_DATA_LINES];
	struct gpio_desc *enable[HT0610_MAX_CHIPS];
	struct gpio_desc *strobe;
	struct gpio_desc *dc;
	struct gpio_desc *rw;
	struct gpio_desc *reset;
	unsigned int num_enables;
	struct posted_gpios posted;

	/* The levels of the lines, so that only those that change are set */
	u8 byte;
	u8 selected;
	bool is_data;

	/* By the raw clock: no line may change, and the strobe may not rise, before these */
	u64 ready_ns;
	u64 next_rise_ns;

	unsigned int cycles;	/* since ht0610_bus_finish() */

	/* The first failure since ht0610_bus_idle(). It stops all traffic. */
	int error;
};

int ht0610_bus_init(struct ht0610_bus *bus, struct device *dev);
void ht0610_bus_idle(struct ht0610_bus *bus);
void ht0610_bus_set_reset(struct ht0610_bus *bus, bool asserted);
void ht0610_bus_write(struct ht0610_bus *bus, u8 chips, bool is_data, const u8 *bytes,
		      unsigned int count);
int ht0610_bus_finish(struct ht0610_bus *bus);

#endif
