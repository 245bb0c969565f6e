/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A display as the firmware and user space see it: what the core's top layer shares.
 */
#ifndef SEGLCD_DEVICE_H
#define SEGLCD_DEVICE_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/list.h>

#include "seglcd-display.h"

#define SEGLCD_MAX_DISPLAYS	256
#define SEGLCD_MAX_LINES	16

struct seglcd_icon {
	struct seglcd_led led;
	struct fwnode_handle *node;
	u16 *pixels;
	unsigned int num_pixels;
	bool pointer;
};

struct seglcd_device {
	struct seglcd lcd;
	struct device dev;
	struct cdev cdev;

	/* Fixed by probe. */
	const char *label;
	const struct attribute_group *groups[SEGLCD_MAX_LINES + 2];
	struct seglcd_icon *icons;
	unsigned int num_icons;

	/* A hint, used without the lock: a LED's update is overdue. */
	bool leds_behind;

	/* Under the display's lock. */
	bool no_glass_logged;
	struct seglcd_parser left_over;
	struct list_head leds;
};

static inline struct seglcd_device *to_seglcd_device(struct device *dev)
{
	return container_of(dev, struct seglcd_device, dev);
}

static inline struct seglcd *to_seglcd(struct device *dev)
{
	return &to_seglcd_device(dev)->lcd;
}

static inline struct seglcd_device *seglcd_device_of(struct seglcd *lcd)
{
	return container_of(lcd, struct seglcd_device, lcd);
}

/* Shows what a sysfs store has changed, and returns the store's result. */
static inline ssize_t seglcd_finish_store(struct seglcd *lcd, size_t count)
{
	int err;

	err = seglcd_display_update(lcd);
	if (err)
		return err;

	return count;
}

/* seglcd-cdev.c */
extern const struct file_operations seglcd_fops;

/* seglcd-glass.c */
int seglcd_glass_read(struct seglcd_device *device);
void seglcd_glass_free(struct seglcd_device *device);

/* seglcd-led.c */
int seglcd_icons_register(struct seglcd_device *device);
bool seglcd_leds_keep_retained(struct seglcd_device *device);

/* seglcd-line-sysfs.c */
int seglcd_add_line_groups(struct seglcd_device *device);

/* seglcd-settings.c */
extern const char *const seglcd_align_names[2];
extern const char *const seglcd_current_names[SEGLCD_NUM_CURRENTS];
extern const char *const seglcd_waveform_names[SEGLCD_NUM_WAVEFORMS];

int seglcd_find_value(const u32 *values, unsigned int count, u32 value);
int seglcd_find_name(const char *const *names, unsigned long allowed, const char *name);
int seglcd_list_values(char *buf, size_t size, const u32 *values, unsigned int count);
int seglcd_list_names(char *buf, size_t size, const char *const *names, unsigned long allowed);
int seglcd_settings_read(struct seglcd_device *device);

/* seglcd-sysfs.c */
extern const struct attribute_group seglcd_group;

#endif
