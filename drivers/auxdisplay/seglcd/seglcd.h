/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the segment display core offers to chip drivers.
 *
 * A driver embeds a struct seglcd_chip, calls devm_seglcd_init(), describes
 * the chip, and calls devm_seglcd_register(). The core then decides what the
 * chip should show and when, and recovers from errors; the driver only turns
 * that into commands.
 */
#ifndef SEGLCD_H
#define SEGLCD_H

#include <linux/bits.h>
#include <linux/completion.h>
#include <linux/leds.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/types.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "lib/seglcd-ram.h"

#define SEGLCD_MAX_CONTRASTS	32

/* Nobody would try again after a failed probe, so it outwaits a glitch. */
#define SEGLCD_PROBE_RETRY_US	25000
#define SEGLCD_PROBE_LIMIT_US	200000

struct device;
struct fwnode_handle;
struct i2c_client;
struct seglcd;
struct seglcd_chip;

enum seglcd_phase {
	SEGLCD_RUNNING,
	SEGLCD_SUSPENDED,
	SEGLCD_STOPPED,
};

enum seglcd_fill {
	SEGLCD_FILL_NONE,
	SEGLCD_FILL_OFF,
	SEGLCD_FILL_ON,
};

enum seglcd_blink {
	SEGLCD_BLINK_OFF,
	SEGLCD_BLINK_500MS,
	SEGLCD_BLINK_1000MS,
	SEGLCD_BLINK_2000MS,
};

enum seglcd_current {
	SEGLCD_CURRENT_LOW2,
	SEGLCD_CURRENT_LOW1,
	SEGLCD_CURRENT_NORMAL,
	SEGLCD_CURRENT_HIGH,
	SEGLCD_NUM_CURRENTS
};

enum seglcd_waveform {
	SEGLCD_WAVEFORM_A,
	SEGLCD_WAVEFORM_B,
	SEGLCD_NUM_WAVEFORMS
};

/* What has to be sent again. A reset implies the other two. */
#define SEGLCD_STALE_SETTINGS	BIT(0)
#define SEGLCD_STALE_RAM	BIT(1)
#define SEGLCD_STALE_RESET	BIT(2)

/**
 * struct seglcd_state - what a chip should be doing, apart from its RAM
 * @phase: if %SEGLCD_SUSPENDED, the chip should stand by with all LEDs dark. If
 *	%SEGLCD_STOPPED, this is the last update, and what it leaves lit stays so.
 * @on: the glass is driven
 * @fill: an &enum seglcd_fill; used with &seglcd_chip.has_fill, changes only if @on
 * @blink: an &enum seglcd_blink; used with &seglcd_chip.has_blink
 * @contrast: an index into &seglcd_chip.contrast_uv
 * @frame_rate: an index into &seglcd_chip.frame_rates
 * @drive_current: an &enum seglcd_current
 * @waveform: an &enum seglcd_waveform
 */
struct seglcd_state {
	enum seglcd_phase phase;
	bool on;
	u8 fill;
	u8 blink;
	u8 contrast;
	u8 frame_rate;
	u8 drive_current;
	u8 waveform;
};

/**
 * struct seglcd_ops - the commands of a chip
 * @power_on: optional; starts clocks and releases reset, after the supplies
 * @power_off: optional; undoes @power_on, before the supplies
 * @reset: resets the chip, leaving the glass off, and sends the settings that
 *	cannot be repeated unseen
 * @configure: optional; sends the fixed settings that can be repeated unseen.
 *	Precedes the RAM after a reset and in a refresh.
 * @identify: optional; checks at probe, after @configure, that this is the right
 *	chip, and returns -ENODEV if not. May change the RAM.
 * @wrong_chip: optional; what the core logs then
 * @too_slow: optional; what the core logs if probe ends with -ETIME
 * @write: writes @len bytes to the RAM from @address
 * @apply: sends what differs between @old and @new, or everything if @old is
 *	%NULL. Ends every update, even if the two are equal, so that a driver can
 *	bring its LEDs, keys and oscillator up to date here too.
 * @verify: optional; reads the chip back for a refresh, and returns the
 *	SEGLCD_STALE_* flags for what is to be sent. Without it, or if it returns
 *	-EOPNOTSUPP, settings and RAM are sent.
 * @lost: optional; the chip is out of reach until the next @reset and @apply
 * @attach: optional; registers LEDs, keys and the like once the chip runs, as
 *	managed resources. They are released before the last @apply.
 * @describe_pin: optional; names what a SEG pin outside the geometry is used
 *	for, such as "LED0". Leaves @buf alone if there is no such pin.
 *
 * All but the last two run with the lock held. After an error the core repeats
 * the update once, so a driver must not note a command as sent before it was.
 * After a second error the core starts again from @reset.
 */
struct seglcd_ops {
	int (*power_on)(struct seglcd_chip *chip);
	void (*power_off)(struct seglcd_chip *chip);
	int (*reset)(struct seglcd_chip *chip);
	int (*configure)(struct seglcd_chip *chip);
	int (*identify)(struct seglcd_chip *chip);
	const char *wrong_chip;
	const char *too_slow;
	int (*write)(struct seglcd_chip *chip, u8 address, const u8 *data, size_t len);
	int (*apply)(struct seglcd_chip *chip, const struct seglcd_state *old,
		     const struct seglcd_state *new);
	int (*verify)(struct seglcd_chip *chip, const struct seglcd_state *state);
	void (*lost)(struct seglcd_chip *chip);
	int (*attach)(struct seglcd_chip *chip);
	void (*describe_pin)(struct seglcd_chip *chip, unsigned int seg, char *buf, size_t size);
};

/**
 * struct seglcd_chip - a segment display controller
 * @dev: the bus device, whose driver data points here
 * @ops: its commands
 * @lcd: the core's own state
 * @lock: the display's lock; it protects the bus and all that @ops use
 * @vdd_uv: the voltage of vdd-supply, or 0 if unknown
 * @vlcd_uv: the voltage of vlcd-supply, or 0 if unknown
 * @geometry: the pixels that can carry glass
 * @ram: the display RAM
 * @frame_rates: the frame rates in hertz, in any order
 * @num_frame_rates: entries in @frame_rates; 0 if it cannot be set
 * @default_frame_rate: an index into @frame_rates
 * @currents: a bit for each &enum seglcd_current allowed
 * @waveforms: a bit for each &enum seglcd_waveform allowed
 * @default_waveform: an &enum seglcd_waveform
 * @contrast_uv: the allowed drive voltages, rising, the last being full VLCD.
 *	If VLCD is unknown, a 0 for each that is safe at any VLCD.
 * @num_contrasts: entries in @contrast_uv; 0 if the chip cannot set it, and then
 *	the first is what the glass sees of VDD, or 0 if unknown
 * @has_blink: the chip blinks by itself
 * @has_fill: the chip can turn all pixels on and off, keeping its RAM
 * @power_on_us: how long the chip is deaf after power-up
 * @power_off_us: how long VDD must stay off
 *
 * devm_seglcd_init() sets the members up to @vlcd_uv, the driver the others.
 */
struct seglcd_chip {
	struct device *dev;
	const struct seglcd_ops *ops;
	struct seglcd *lcd;
	struct mutex *lock; /* shared with the core */
	u32 vdd_uv;
	u32 vlcd_uv;

	struct seglcd_geometry geometry;
	struct seglcd_ram ram;
	const u32 *frame_rates;
	u8 num_frame_rates;
	u8 default_frame_rate;
	u8 currents;
	u8 waveforms;
	u8 default_waveform;
	u32 contrast_uv[SEGLCD_MAX_CONTRASTS];
	u8 num_contrasts;
	bool has_blink;
	bool has_fill;
	unsigned int power_on_us;
	unsigned int power_off_us;
};

/**
 * struct seglcd_led - a LED that is updated together with the glass
 * @cdev: the class device; the owner sets its max_brightness
 * @show: notes the brightness for the next update, with the lock held; it
 *	does not use the bus
 */
struct seglcd_led {
	struct led_classdev cdev;
	void (*show)(struct seglcd_led *led, unsigned int brightness);
	/* private: */
	struct seglcd *lcd;
	struct list_head list;
	struct work_struct work;
	struct completion shown;
	unsigned int steps;
	unsigned int brightness;
};

/* For &device_driver.groups, where it marks a driver whose chips configfs may add. */
extern const struct attribute_group *seglcd_driver_groups[];

int devm_seglcd_init(struct seglcd_chip *chip, struct device *dev, const struct seglcd_ops *ops);
int devm_seglcd_register(struct seglcd_chip *chip);
int devm_seglcd_add_led(struct seglcd_chip *chip, struct seglcd_led *led,
			struct fwnode_handle *node, const char *default_name);
int seglcd_read_choice(struct device *dev, const char *property, const u32 *values,
		       unsigned int count, unsigned int fallback);
int seglcd_read_name(struct device *dev, const char *property, const char *const *names,
		     unsigned long allowed, unsigned int fallback);

int seglcd_suspend(struct device *dev);
int seglcd_resume(struct device *dev);
void seglcd_shutdown(struct device *dev);
void seglcd_i2c_shutdown(struct i2c_client *client);

bool seglcd_online(struct seglcd_chip *chip);
void seglcd_update(struct seglcd_chip *chip);
void seglcd_report_glitch(struct seglcd_chip *chip);
void seglcd_report_error(struct seglcd_chip *chip, int err);
bool seglcd_ram_matches(struct seglcd_chip *chip, const u8 *cells);

const void *seglcd_i2c_match_data(struct i2c_client *client);
int seglcd_i2c_max_write(struct i2c_client *client, unsigned int needed);
int seglcd_i2c_write(struct i2c_client *client, const u8 *head, size_t head_len,
		     const u8 *data, size_t len);
unsigned int seglcd_i2c_max_read(struct i2c_client *client, size_t head_len);
int seglcd_i2c_read(struct i2c_client *client, const u8 *head, size_t head_len,
		    u8 *data, size_t len);
int seglcd_i2c_read_after_stop(struct i2c_client *client, const u8 *head, size_t head_len,
			       u8 *data, size_t len);

#endif
