/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the files of the segment display core share.
 */
#ifndef SEGLCD_INTERNAL_H
#define SEGLCD_INTERNAL_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/workqueue.h>

#include "seglcd.h"
#include "lib/seglcd-image.h"
#include "lib/seglcd-term.h"

#define SEGLCD_MAX_DISPLAYS	256
#define SEGLCD_MAX_LINES	16
#define SEGLCD_MAX_MESSAGE	4000
#define SEGLCD_MIN_SCROLL_MS	20
#define SEGLCD_MIN_REFRESH_MS	100

#define SEGLCD_NUM_BLINKS	4
#define SEGLCD_ROW_ATTRS	6

struct regulator;

/* A deadline of the display's one delayed work. */
struct seglcd_timer {
	unsigned long due;
	bool armed;
};

struct seglcd_row_attr {
	struct device_attribute attr;
	struct seglcd_row *row;
};

/* A line as user space sees it: the folder lineN. */
struct seglcd_row {
	struct seglcd_line *line;
	char name[sizeof("line255")];
	const char *label;
	const char *default_message;
	/* The message as it was written, followed by its symbols. */
	char *text;
	size_t text_len;
	unsigned int scroll_ms;
	struct seglcd_timer scroll;
	struct seglcd_row_attr attrs[SEGLCD_ROW_ATTRS];
	struct attribute *attr_list[SEGLCD_ROW_ATTRS + 1];
	struct attribute_group group;
};

struct seglcd_icon {
	struct seglcd_led led;
	struct fwnode_handle *node;
	u16 *pixels;
	unsigned int num_pixels;
};

struct seglcd_backlight {
	struct fwnode_handle *node;
	/* Set if @node is one of this display's own LEDs. */
	struct seglcd_led *led;
	/* What was last set, once @known. */
	bool lit;
	bool known;
	bool wanted;
	bool flashing;
	struct seglcd_timer flash;
};

/*
 * Open files keep this structure alive after unbind. What it points to is
 * managed by the bus device, and must not be used once the phase is
 * SEGLCD_STOPPED.
 */
struct seglcd {
	struct device dev;
	struct cdev cdev;
	int id;
	struct seglcd_chip *chip;
	const char *label;
	unsigned int max_contrast;
	bool retain_at_shutdown;
	struct regulator *vdd;
	struct regulator *vlcd;
	struct seglcd_row *rows;
	struct seglcd_icon *icons;
	unsigned int num_icons;
	const struct attribute_group *groups[SEGLCD_MAX_LINES + 2];

	/* A hint, used without the lock: a LED's update is overdue. */
	bool leds_behind;

	/* Protects the members below, the rows, the lines and the bus. */
	struct mutex lock;

	/* What the user asked for. */
	u8 image[SEGLCD_MAX_SEGS];
	struct seglcd_term term;
	struct seglcd_parser left_over;
	bool no_glass_logged;
	struct seglcd_state settings;
	bool blank;
	bool lamp_test;
	unsigned int refresh_ms;
	struct seglcd_backlight backlight;
	struct list_head leds;
	/* Shutdown has left something on the glass. */
	bool left_on;

	/* What the chip has, but for what @stale names. */
	bool powered;
	unsigned int stale;
	struct seglcd_state applied;
	u8 shadow[SEGLCD_MAX_CELLS];
	struct seglcd_plan plan;

	/* Recovery. @lost is also read, as a hint, without the lock. */
	bool lost;
	bool loss_logged;
	struct ratelimit_state log_limit;
	unsigned int retry_ms;

	struct delayed_work tick;
	struct seglcd_timer retry;
	struct seglcd_timer refresh;
	struct seglcd_timer blink;
	bool blink_dark;
};

static inline struct seglcd *to_seglcd(struct device *dev)
{
	return container_of(dev, struct seglcd, dev);
}

static inline bool seglcd_running(const struct seglcd *lcd)
{
	return lcd->settings.phase == SEGLCD_RUNNING;
}

static inline bool seglcd_glass_on(const struct seglcd *lcd)
{
	return seglcd_running(lcd) && !lcd->blank;
}

/* seglcd-core.c */
extern struct workqueue_struct *seglcd_wq;

/* seglcd-backlight.c */
int seglcd_backlight_get(struct seglcd *lcd);
void seglcd_backlight_update(struct seglcd *lcd);

/* seglcd-cdev.c */
extern const struct file_operations seglcd_fops;

/* seglcd-glass.c */
int seglcd_glass_read(struct seglcd *lcd);

/* seglcd-led.c */
int seglcd_icons_register(struct seglcd *lcd);
void seglcd_led_show(struct seglcd_led *led);
bool seglcd_leds_keep_retained(struct seglcd *lcd);

/* seglcd-row.c */
extern const char *const seglcd_align_names[2];

int seglcd_rows_init(struct seglcd *lcd);

/* seglcd-pm.c */
void seglcd_stop(struct seglcd *lcd);

/* seglcd-settings.c */
extern const u32 seglcd_blink_ms[SEGLCD_NUM_BLINKS];
extern const char *const seglcd_current_names[SEGLCD_NUM_CURRENTS];
extern const char *const seglcd_waveform_names[SEGLCD_NUM_WAVEFORMS];

int seglcd_find_value(const u32 *values, unsigned int count, u32 value);
int seglcd_find_name(const char *const *names, unsigned long allowed, const char *name);
int seglcd_list_values(char *buf, size_t size, const u32 *values, unsigned int count);
int seglcd_list_names(char *buf, size_t size, const char *const *names, unsigned long allowed);
int seglcd_settings_read(struct seglcd *lcd);

/* seglcd-sync.c */
int seglcd_start(struct seglcd *lcd);
int seglcd_commit(struct seglcd *lcd);
void seglcd_stand_down(struct seglcd *lcd, enum seglcd_phase phase, bool keep_power);
void seglcd_check_chip(struct seglcd *lcd);

/* seglcd-sysfs.c */
extern const struct attribute_group seglcd_group;

/* seglcd-timer.c */
void seglcd_timers_update(struct seglcd *lcd);
void seglcd_tick(struct work_struct *work);

#endif
