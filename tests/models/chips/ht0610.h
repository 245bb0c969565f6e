/* SPDX-License-Identifier: GPL-2.0-only */
/* Model of up to four HT0610s on one parallel bus. */
#ifndef SIM_HT0610_H
#define SIM_HT0610_H

#include "../sim.h"

#define HT0610_MAX_CHIPS	4

/* The GPIO lines */
#define HT0610_DATA		GENMASK(7, 0)
#define HT0610_CS		BIT(8)
#define HT0610_DCOM		BIT(9)
#define HT0610_RW		BIT(10)
#define HT0610_RES		BIT(11)
#define HT0610_CE_SHIFT		12

enum ht0610_clear { HT0610_CLEAR_NOTHING, HT0610_CLEAR_RAM, HT0610_CLEAR_ICONS };

enum ht0610_time {
	HT0610_T_CYCLE,
	HT0610_T_PULSE,
	HT0610_T_ADDRESS_SETUP,
	HT0610_T_DATA_SETUP,
	HT0610_T_ADDRESS_HOLD,
	HT0610_T_DATA_HOLD,
	HT0610_NUM_TIMES
};

struct ht0610_chip {
	bool display, oscillator, external_clock, fast_clock;
	bool pump, doubler, regulator, divider, contrast_control;
	bool duty_16, icon_line, icon_only, bias_5, idd_reduction;
	bool column_flip, row_flip;
	u8 contrast, temperature, icon_contrast, scroll, icons, test_modes;
	u8 page, column, saved_column;
	bool has_saved_column;
	bool unclocked;			/* and recorded as such */
	enum ht0610_clear clear;	/* waits for its dummy write */
};

struct ht0610 {
	struct ht0610_chip chips[HT0610_MAX_CHIPS];
	u32 num_chips;
	bool has_ce;

	/* By local_clock(): when the call under way began, and when the lines last changed */
	u64 now, rose, fell, data_changed, address_changed;
	u64 shortest[HT0610_NUM_TIMES], longest_pulse;
	bool was_selected;		/* some chip, in the latest cycle */
};

/* @selected is a mask of chips. */
void ht0610_command(struct sim_model *m, unsigned long selected, u8 byte);
void ht0610_data(struct sim_model *m, unsigned long selected, u8 byte);
void ht0610_pins(struct sim_model *m, u32 before);
void ht0610_show_times(struct sim_model *m, struct sim_text *text);

#endif
