/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Holtek HT0610 dot-matrix LCD controller
 */
#ifndef _HT0610_H
#define _HT0610_H

#include <linux/mutex.h>
#include <linux/ratelimit_types.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "../../seglcd/compat.h"
#include "../../seglcd/refresh.h"
#include "ht0610-bus.h"
#include "ht0610-cover.h"
#include "ht0610-image.h"

#define HT0610_ICONS			4	/* on one chip */
#define HT0610_MAX_CONTRAST		15
#define HT0610_MAX_ICON_CONTRAST	3
#define HT0610_MAX_REFRESH_MS		3600000

struct attribute_group;
struct backlight_device;
struct clk;
struct device;
struct ht0610_fb;
struct regulator;

enum ht0610_pump {
	HT0610_PUMP_TRIPLER,
	HT0610_PUMP_DOUBLER,
	HT0610_PUMP_OFF,
};

/* What the board fixes */
struct ht0610_config {
	const char *label;
	unsigned int bpp;	/* of the framebuffer, at first */
	unsigned int duty;
	enum ht0610_pump pump;
	u8 temperature_code;
	bool bias_5;
	bool regulator;
	bool divider;
	bool contrast_control;
	bool fast_clock;
	bool no_console;
	bool retain_at_shutdown;
	unsigned long retained_icons;
	/* Each flip is done either by the chip or in the conversion. */
	bool chip_column_flip;
	bool chip_row_flip;
	bool mirror;
	bool upside_down;
};

/* What the user can change */
enum ht0610_setting {
	HT0610_BLANK,
	HT0610_CONTRAST,
	HT0610_SCROLL,
	HT0610_ICON_ONLY,
	HT0610_ICON_CONTRAST,
	HT0610_REFRESH_MS,
	HT0610_INVERT,
	HT0610_DITHER,
	HT0610_NUM_SETTINGS
};

/* The chip's registers, each set by a command of its own */
enum ht0610_register {
	HT0610_REG_TEST_1,
	HT0610_REG_TEST_2,
	HT0610_REG_CLOCK_RATE,
	HT0610_REG_CLOCK_SOURCE,
	HT0610_REG_OSCILLATOR,
	HT0610_REG_DUTY,
	HT0610_REG_PUMP_FACTOR,
	HT0610_REG_MODE,
	HT0610_REG_IDD_REDUCTION,
	HT0610_REG_BIAS,
	HT0610_REG_PUMP,
	HT0610_REG_REGULATOR,
	HT0610_REG_TEMPERATURE,
	HT0610_REG_CONTRAST_CONTROL,
	HT0610_REG_CONTRAST,
	HT0610_REG_DIVIDER,
	HT0610_REG_ICON_CONTRAST,
	HT0610_REG_COLUMN_MAP,
	HT0610_REG_ROW_MAP,
	HT0610_REG_SCROLL,
	HT0610_REG_DISPLAY,
	HT0610_NUM_REGISTERS
};

/* Who may have the glass while there is a DRM card */
enum ht0610_claim {
	HT0610_UNCLAIMED,	/* a client's picture stays, but the console may take over */
	HT0610_CLAIMED_BY_DRM,
	HT0610_CLAIMED_BY_CONSOLE,
};

struct ht0610_chip {
	struct ht0610_image image;	/* what the RAM is to hold */
	struct ht0610_image shadow;	/* what it holds */
	struct ht0610_pointer pointer;
};

struct ht0610 {
	struct device *dev;
	struct ht0610_config config;
	unsigned int num_chips;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct clk *clk;
	struct backlight_device *backlight;
	struct ht0610_fb *fb;
	struct delayed_work work;	/* the next retry, or else the next refresh */
	struct work_struct icon_work;	/* apart, so that a trigger moves neither */
	unsigned long icons;		/* HT0610_ICONS bits for each chip; changed atomically */

	/* Protects the bus and everything below. Taken after the framebuffer's lock. */
	struct mutex lock;
	struct ht0610_bus bus;
	struct ht0610_planner planner;
	struct ht0610_picture picture;	/* the framebuffer's */
	struct ht0610_picture cover;	/* a DRM client's, which hides it if it has pixels */
	enum ht0610_claim claim;
	unsigned int settings[HT0610_NUM_SETTINGS];
	unsigned long allowed_icons;	/* all until shutdown, past which triggers go on */
	unsigned long icons_sent;
	u8 sent[HT0610_NUM_REGISTERS];	/* the last command for each register */
	bool running;			/* neither suspended nor shut down */
	bool powered;
	unsigned int retry_ms;		/* not 0 while the chips are lost */
	struct refresh_timer refresh;
	bool loss_logged;
	struct ratelimit_state log_limit;
	struct ht0610_chip chips[];
};

/* ht0610-chip.c */
int ht0610_send_changes(struct ht0610 *lcd);
int ht0610_send_all(struct ht0610 *lcd);
int ht0610_send_standby(struct ht0610 *lcd);

/* ht0610-config.c */
bool ht0610_valid_refresh(unsigned int ms);
int ht0610_read_config(struct ht0610 *lcd);

/* ht0610-core.c */
int ht0610_core_init(struct ht0610 *lcd);
void ht0610_start(struct ht0610 *lcd);
void ht0610_stop(struct ht0610 *lcd);
void ht0610_stop_for_shutdown(struct ht0610 *lcd);
void ht0610_set_blank(struct ht0610 *lcd, bool blank);
void ht0610_schedule_work(struct ht0610 *lcd);
int ht0610_flush(struct ht0610 *lcd, bool from_user);
void ht0610_set_icon(struct ht0610 *lcd, unsigned int icon, bool on);

/* ht0610-fb.c */
int ht0610_fb_register(struct ht0610 *lcd);

/* ht0610-icons.c */
int ht0610_icons_register(struct ht0610 *lcd);

/* ht0610-state.c */
int ht0610_show(struct ht0610 *lcd, const struct ht0610_picture *picture, bool from_user);
void ht0610_show_cover(struct ht0610 *lcd, const struct ht0610_picture *picture);
void ht0610_hold_cover(struct ht0610 *lcd, bool held);
void ht0610_claim_for_console(struct ht0610 *lcd);
int ht0610_set_setting(struct ht0610 *lcd, enum ht0610_setting setting, unsigned int value);
unsigned int ht0610_get_setting(struct ht0610 *lcd, enum ht0610_setting setting);

/* ht0610-sysfs.c */
extern const struct attribute_group ht0610_label_group;
extern const struct attribute_group ht0610_settings_group;

#endif
