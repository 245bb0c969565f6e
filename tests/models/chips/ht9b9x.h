/* SPDX-License-Identifier: GPL-2.0-only */
/* The fields that the HT9B92 and HT9B95 code alike. */
#ifndef SIM_HT9B9X_H
#define SIM_HT9B9X_H

#include <linux/bitrev.h>

#include "../sim.h"

/* In a command: another command follows, not data. */
#define HT9B9X_CONTINUE		BIT(7)

#define HT9B9X_CURRENT_NORMAL	2
#define HT9B9X_CURRENT_HIGH	3

static inline enum sim_view ht9b9x_view(u8 all_pixels)
{
	if (all_pixels & 1)
		return SIM_ALL_OFF;
	return all_pixels ? SIM_ALL_ON : SIM_SHOWS_RAM;
}

/* The sheets make the command "only available when the LCD normally displays". */
static inline void ht9b9x_check_all_pixels(struct sim_model *m, bool display, u8 old, u8 new)
{
	if (!display && ht9b9x_view(old) != ht9b9x_view(new) && sim_state_known(m))
		sim_record(m, "unspecified", "all-pixels changed while the display is off");
}

/* With four commons: even SEGs in the high nibble, COM0 in a nibble's top bit. */
static inline u8 ht9b9x_nibble_column(const u8 *ram, unsigned int seg)
{
	u8 reversed = bitrev8(ram[seg / 2]);

	return seg % 2 ? reversed >> 4 : reversed & 0xf;
}

static inline void ht9b9x_show(struct sim_text *text, u8 current_code, bool waveform_b,
			       u8 all_pixels)
{
	static const char * const currents[] = { "low2", "low1", "normal", "high" };
	static const char * const modes[] = { "normal", "off", "on", "off" };

	sim_show_word(text, "drive_current", currents[current_code]);
	sim_show_word(text, "waveform", waveform_b ? "b" : "a");
	sim_show_word(text, "all_pixels", modes[all_pixels]);
}

#endif
