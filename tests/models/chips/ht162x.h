/* SPDX-License-Identifier: GPL-2.0-only */
/* Model of the HT1621 (32 x 4) and HT1622 (32 x 8), with RD not wired. */
#ifndef SIM_HT162X_H
#define SIM_HT162X_H

#include "../sim.h"

/* The GPIO lines */
#define HT162X_CS	BIT(0)
#define HT162X_WR	BIT(1)
#define HT162X_DATA	BIT(2)
#define HT162X_LINES	(HT162X_CS | HT162X_WR | HT162X_DATA)

enum ht162x_setting {
	HT162X_OSCILLATOR,
	HT162X_DISPLAY,
	HT162X_TIMER,
	HT162X_WATCHDOG,
	HT162X_TONE,
	HT162X_IRQ,
	HT162X_TEST_MODE,
	HT162X_CLOCK_SOURCE,
	HT162X_DRIVE,		/* the HT1621's bias command; 0 before the first */
	HT162X_NUM_SETTINGS
};

enum ht162x_time {
	HT162X_T_PULSE,
	HT162X_T_DATA_SETUP,
	HT162X_T_DATA_HOLD,
	HT162X_T_CS_SETUP,
	HT162X_T_CS_HOLD,
	HT162X_T_CS_HIGH,
	HT162X_NUM_TIMES
};

enum ht162x_field { HT162X_MODE, HT162X_COMMAND, HT162X_ADDRESS, HT162X_NIBBLE, HT162X_IGNORED };

/* The decoding of one CS period; all zero at its start */
struct ht162x_frame {
	enum ht162x_field field;
	unsigned int bits, shift;	/* of that field, so far */
	unsigned int address;		/* counts on past the RAM */
	bool strayed;			/* from the RAM, and recorded as such */
};

struct ht162x {
	u8 set[HT162X_NUM_SETTINGS];
	bool unclocked, back_fed;	/* and recorded as such */
	struct ht162x_frame frame, noise;

	bool exact_clock;
	u64 late_pulse;			/* the last pulse of WR, if it was too long */
	bool selected;			/* CS fell, and the chip has had power since */
	unsigned int edges, bits;	/* of WR in this CS period: all, and the rising ones */

	/* By local_clock(): when the call under way began, and when the lines last changed */
	u64 now, cs_changed, wr_changed, data_changed, latched;
	u64 cs_high, cs_setup;		/* the times before and after CS last fell */
	u64 shortest[HT162X_NUM_TIMES], longest_pulse;
};

static inline bool ht162x_is_1622(const struct sim_model *m)
{
	return m->chip == &sim_ht1622;
}

/* ht162x.c */
void ht162x_take_bit(struct sim_model *m, struct ht162x_frame *frame, bool bit);
void ht162x_end_frame(struct sim_model *m, const struct ht162x_frame *frame);

/* ht162x-bus.c */
void ht162x_pins(struct sim_model *m, u32 before);
void ht162x_check_power(struct sim_model *m);
void ht162x_show_times(struct sim_model *m, struct sim_text *text);

#endif
