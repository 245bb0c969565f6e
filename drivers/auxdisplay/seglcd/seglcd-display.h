/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The state of a display: what its users have asked for, and what moves by the clock.
 *
 * An interface takes the lock, changes what was asked for, and calls
 * seglcd_display_update(). Probe needs no lock until it has started the display.
 */
#ifndef SEGLCD_DISPLAY_H
#define SEGLCD_DISPLAY_H

#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "lib/seglcd-image.h"
#include "lib/seglcd-term.h"
#include "refresh.h"
#include "seglcd.h"
#include "seglcd-commit.h"
#include "seglcd-timer.h"

#define SEGLCD_MAX_MESSAGE	4000
#define SEGLCD_NUM_BLINKS	4

/* The message of a line. */
struct seglcd_message {
	const char *line_label;		/* fixed by probe, or NULL */
	/* As it was written, followed by its symbols. */
	char *text;
	unsigned int len;
	unsigned int scroll_ms;
	/* private: */
	struct seglcd_timer scroll;
};

/*
 * Open files keep this structure alive after unbind. What it points to goes
 * with the driver, and must not be used once the phase is SEGLCD_STOPPED.
 */
struct seglcd {
	/* Fixed by probe. */
	struct seglcd_chip *chip;
	struct workqueue_struct *wq;
	struct fwnode_handle *backlight;
	u8 max_contrast;
	bool retain_at_shutdown;

	/* Protects the members below, the lines, their messages and the bus. */
	struct mutex lock;

	/* What was asked for. */
	u8 image[SEGLCD_MAX_SEGS];
	struct seglcd_term term;
	struct seglcd_message *messages;	/* one for each of term.lines */
	struct seglcd_led *backlight_led;	/* if @backlight is one of its own */
	struct seglcd_state settings;		/* but for "on" and "fill" */
	unsigned int refresh_ms;
	bool blank;
	bool lamp_test;
	bool backlight_off;
	bool left_on;				/* shutdown leaves something on the glass */

	/* private: */
	bool blink_dark;
	bool backlight_lit;			/* what was last set, once @backlight_known */
	bool backlight_known;
	struct delayed_work tick;
	struct seglcd_timer blink;
	struct seglcd_timer flash;
	struct seglcd_timer retry;
	struct refresh_timer refresh;
	struct seglcd_shadow shadow;
};

extern const u32 seglcd_blink_ms[SEGLCD_NUM_BLINKS];

/* Call these without the lock, and all others with it. */
int devm_seglcd_display_init(struct seglcd *lcd, struct seglcd_chip *chip);
int seglcd_display_start(struct seglcd *lcd);
void seglcd_display_wait_idle(struct seglcd *lcd);

/* Changes that the next update shows. */
int seglcd_display_set_message(struct seglcd *lcd, unsigned int index, const char *buf,
			       size_t count);
void seglcd_display_draw_line(struct seglcd *lcd, unsigned int index);
void seglcd_display_take_requests(struct seglcd *lcd, const struct seglcd_requests *requests);
void seglcd_display_set_blink(struct seglcd *lcd, enum seglcd_blink blink);
unsigned int seglcd_display_led_brightness(const struct seglcd_led *led);

bool seglcd_display_lost(const struct seglcd *lcd);
int seglcd_display_update(struct seglcd *lcd);
void seglcd_display_schedule(struct seglcd *lcd);
void seglcd_display_stand_down(struct seglcd *lcd, enum seglcd_phase phase, bool keep_power);
void seglcd_display_resume(struct seglcd *lcd);

#endif
