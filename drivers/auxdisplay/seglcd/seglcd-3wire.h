/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Frames of any number of bits, written to a chip on three GPIOs.
 */
#ifndef SEGLCD_3WIRE_H
#define SEGLCD_3WIRE_H

#include <linux/types.h>

#include "posted-gpio.h"

/**
 * struct seglcd_3wire - the bus of one chip
 * @half_clock_ns: the shortest half period, and no less than any other minimum time
 * @max_half_clock_ns: the longest half period, or 0 if the clock may stand still
 * @cs: selects the chip for a frame
 * @wr: the clock, high when idle; the chip takes a bit as it rises
 * @data: the bit
 * @posted: what has to be read before a wait
 * @preemptible: there is a slowest clock, but interrupts cannot be kept out
 * @level: what @data was last set to
 * @edge_ns: a time just before the last timed edge of @wr in this frame, or 0
 * @error: of a GPIO call; the lines are in an unknown state until it is cleared
 *
 * The driver sets the two times, and then calls devm_seglcd_3wire_init().
 */
struct seglcd_3wire {
	unsigned int half_clock_ns;
	unsigned int max_half_clock_ns;
	struct gpio_desc *cs;
	struct gpio_desc *wr;
	struct gpio_desc *data;
	struct posted_gpios posted;
	bool preemptible;
	bool level;
	u64 edge_ns;
	int error;
};

int devm_seglcd_3wire_init(struct seglcd_3wire *bus, struct device *dev);
int seglcd_3wire_idle(struct seglcd_3wire *bus);
void seglcd_3wire_float(struct seglcd_3wire *bus);
int seglcd_3wire_send(struct seglcd_3wire *bus, u32 head, unsigned int head_bits,
		      const u8 *nibbles, unsigned int count);

#endif
