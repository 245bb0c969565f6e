/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Simulated buses with chip models behind them; see README.rst.
 *
 * Functions that take a model need its lock, unless they say otherwise.
 */
#ifndef SIM_H
#define SIM_H

#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/fs.h>
#include <linux/ktime.h>
#include <linux/list.h>
#include <linux/platform_device.h>
#include <linux/spinlock.h>
#include <linux/types.h>
#include <linux/wait.h>

#define SIM_MAX_SEGS		480
#define SIM_MAX_RAM		2400
#define SIM_MAX_TRACED		512
#define SIM_MAX_POSTED		8
#define SIM_STATE_SIZE		16384

/* The GPIO lines of a chip on bit-banged SPI */
#define SIM_SPI_CSB		BIT(1)
#define SIM_SPI_CLK		BIT(2)
#define SIM_SPI_DIO		BIT(3)
#define SIM_SPI_MISO		BIT(4)

struct dentry;
struct seq_file;
struct sim_change;
struct sim_event;
struct sim_irq;
struct sim_model;

enum sim_view { SIM_DARK, SIM_SHOWS_RAM, SIM_ALL_ON, SIM_ALL_OFF };
enum sim_rail_id { SIM_VDD, SIM_VLCD, SIM_CLOCK, SIM_NUM_RAILS };

struct sim_text {
	char *buf;
	size_t len;
};

struct sim_spi_limits {
	u32 write_hz;
	u32 read_hz;
	u32 gap_ns;		/* of high clock after each byte */
};

/**
 * struct sim_chip - a kind of chip; only @name and @write are required
 * @name: the value of sim,chip
 * @size: of its private state, &sim_model.priv
 * @ram_size: in bytes
 * @segs: SEG pins
 * @i2c_address: 0 if it has no I2C interface
 * @spi: NULL if it has no SPI interface
 * @quiet_ns: the pause that it needs after power-up and reset
 * @off_ns: how long VDD must stay off for the power-on reset to work
 * @reset_line: mask of its active-low reset pin among the GPIO lines
 * @reset_pulse_ns: the shortest pulse on that pin
 * @pull_ups: mask of the lines that are high while nothing drives them
 * @init: called once, without the lock
 * @exit: likewise
 * @reset: gives every setting its power-on value
 * @garble: leaves every setting wrong, as a failed power-on reset may
 * @sync: catches up with the time, whenever the lock is taken
 * @settle: checks the state after a message, or a change of supply or clock
 * @view: what the glass shows, given power
 * @column: the COMs that @ram lights on a SEG
 * @start: a message begins; false is a NACK
 * @write: takes a byte
 * @read: gives a byte
 * @stop: the message ends
 * @spi_reads: whether the chip will drive the data line in the next frame
 * @pins: GPIO lines have changed
 * @command: a command of its own; -ENOENT if there is no such one
 * @show: adds its settings to the state
 */
struct sim_chip {
	const char *name;
	size_t size;
	unsigned int ram_size;
	unsigned int segs;
	u8 i2c_address;
	const struct sim_spi_limits *spi;
	u32 quiet_ns;
	u32 off_ns;
	u32 reset_line;
	u32 reset_pulse_ns;
	u32 pull_ups;

	int (*init)(struct sim_model *m);
	void (*exit)(struct sim_model *m);
	void (*reset)(struct sim_model *m);
	void (*garble)(struct sim_model *m);
	void (*sync)(struct sim_model *m);
	void (*settle)(struct sim_model *m);
	enum sim_view (*view)(struct sim_model *m);
	u64 (*column)(struct sim_model *m, const u8 *ram, unsigned int seg);
	bool (*start)(struct sim_model *m, bool read);
	void (*write)(struct sim_model *m, u8 byte);
	u8 (*read)(struct sim_model *m);
	void (*stop)(struct sim_model *m);
	bool (*spi_reads)(struct sim_model *m);
	void (*pins)(struct sim_model *m, u32 before);
	int (*command)(struct sim_model *m, int argc, char **argv);
	void (*show)(struct sim_model *m, struct sim_text *text);
};

struct sim_rail {
	const struct device_node *source;	/* only ever compared */
	u32 microvolt;				/* 0 if unknown */
	bool on;
};

struct sim_counters {
	u64 transfers, messages, reads, bytes, cycles, gpio_calls, gpio_reads;
	u64 faults, refused, resets, power_ups, frames, garbage_shown;
};

struct sim_faults {
	unsigned int nth, after_bytes, count;
	unsigned int dead_ms;
	bool dead, absent;
};

struct sim_message {
	bool read;
	bool heard;		/* the chip takes part */
	bool harmless;		/* so far it is one undefined opcode, on SPI */
	u8 unit;
	unsigned int len;
	u8 data[SIM_MAX_TRACED];
};

enum sim_direction { SIM_KEEP_DIRECTION, SIM_TO_INPUT, SIM_TO_OUTPUT };

struct sim_gpio_write {
	u32 mask, values;
	enum sim_direction direction;
};

struct sim_gpio {
	u32 latch, outputs, requested;
	u32 levels;		/* as the chip sees them */
	u32 driven_low;		/* by the chip */
	u32 stuck;		/* lines whose last change a fault lost */
	bool present, is_bus, sleeps, posts;
	struct sim_gpio_write posted[SIM_MAX_POSTED];	/* on their way to the lines */
	unsigned int num_posted;
	u32 call_us;
};

struct sim_spi_pins {
	bool selected;
	bool clock_was_low;	/* as the frame began */
	unsigned int bits;
	u8 shift;
	u64 last_rise;
};

struct sim_glass {
	unsigned int segs;
	bool on, garbage;
	u64 columns[SIM_MAX_SEGS];
	DECLARE_BITMAP(garbage_segs, SIM_MAX_SEGS);
};

struct sim_frame {
	u64 time;
	bool on, garbage;
	u64 columns[SIM_MAX_SEGS];
};

struct sim_model {
	struct list_head node;
	struct device *dev;
	const char *name;
	struct dentry *dir;
	const struct sim_chip *chip;	/* NULL on a supply or the like */
	void *priv;
	bool is_source;			/* a supply or a clock */
	bool on_spi;
	wait_queue_head_t healed;
	atomic_t stalled;		/* transfers that wait there */

	spinlock_t lock;		/* all below, and *priv */
	u64 now;			/* when the lock was taken */
	int bus;
	bool spi_three_wire;
	bool repeated_start;		/* no STOP came before this I2C message */
	bool suspended;
	char *suspended_state;
	u32 level;			/* of a source or backlight; 0 is off */
	u32 microvolt;			/* of a supply */

	struct sim_rail rails[SIM_NUM_RAILS];
	u64 off_since, quiet_until, reset_since, reset_pulse_ns;
	bool in_reset;
	bool needs_reset;		/* the power gap was too short for POR */
	u32 stretch;

	struct sim_faults faults;
	bool cut;			/* the latest transfer was made to fail */
	bool excused;			/* the driver cannot know the state */
	u32 restated;			/* see sim_restate() */
	unsigned int muted;		/* cycles or frames left unchecked */

	struct sim_counters count;
	struct sim_message message;
	struct sim_gpio gpio;
	struct sim_spi_pins spi_pins;
	struct sim_irq *irq;

	unsigned int ram_size;
	u8 ram[SIM_MAX_RAM];
	u8 unwritten[SIM_MAX_RAM];	/* the bits of ram that hold garbage */
	struct sim_glass glass;

	struct sim_event *events;
	u64 num_events;
	struct sim_change *changes;
	u64 num_changes;
	struct sim_frame oldest;	/* what the kept changes start from */
};

static inline unsigned long sim_lock(struct sim_model *m)
	__acquires(&m->lock)
{
	unsigned long flags;

	spin_lock_irqsave(&m->lock, flags);
	m->now = ktime_get_ns();
	if (m->chip && m->chip->sync)
		m->chip->sync(m);
	return flags;
}

static inline void sim_unlock(struct sim_model *m, unsigned long flags)
	__releases(&m->lock)
{
	spin_unlock_irqrestore(&m->lock, flags);
}

static inline bool sim_powered(const struct sim_model *m)
{
	return m->rails[SIM_VDD].on && !m->faults.absent;
}

static inline void sim_ram_write(struct sim_model *m, unsigned int index, u8 mask, u8 value)
{
	m->ram[index] = (m->ram[index] & ~mask) | (value & mask);
	m->unwritten[index] &= ~mask;
}

/* model.c; all without the lock */
extern const struct dev_pm_ops sim_pm_ops;
extern struct dentry *sim_models_dir;
struct sim_model *sim_model_create(struct device *dev);
int sim_model_publish(struct sim_model *m);

/* control.c; all without the lock */
extern const struct file_operations sim_control_fops;
int sim_control(struct sim_model *m, const char *line);

/* parse.c */
int sim_parse_numbers(int argc, char **argv, unsigned int *values, int min, int max);
int sim_parse_setting(int argc, char **argv, unsigned int *value,
		      unsigned int min, unsigned int max);

/* state.c */
void sim_render_state(struct sim_model *m, char *buf);
void sim_state_add_files(struct sim_model *m);
__printf(2, 3) void sim_printf(struct sim_text *text, const char *fmt, ...);
void sim_show_number(struct sim_text *text, const char *key, u64 value);
void sim_show_bool(struct sim_text *text, const char *key, bool value);
void sim_show_word(struct sim_text *text, const char *key, const char *value);
void sim_show_list(struct sim_text *text, const char *key, const u8 *values, size_t len);
void sim_show_hex(struct sim_text *text, const char *key, const u8 *bytes, size_t len);

/* records.c */
extern const struct file_operations sim_records_fops;
__printf(3, 4) void sim_record(struct sim_model *m, const char *kind, const char *fmt, ...);
void sim_check_time(struct sim_model *m, const char *what, u64 ns, u32 min_ns);

/* Whether a check that depends on the chip's state is fair to the driver. */
static inline bool sim_state_known(const struct sim_model *m)
{
	return !m->excused && !m->cut;
}

static inline void sim_excuse(struct sim_model *m)
{
	m->excused = true;
	m->restated = 0;
}

/* trace.c */
int sim_trace_init(struct sim_model *m);
void sim_trace_add_file(struct sim_model *m);
void sim_trace(struct sim_model *m, u64 time, const char *kind, u8 unit,
	       const u8 *data, size_t len, bool failed);
void sim_trace_level(struct sim_model *m, u64 time, const char *kind, u8 level);
void sim_trace_append(struct sim_model *m, const char *kind, u8 unit, u8 byte);
u64 sim_trace_dropped(const struct sim_model *m);

/* glass.c */
int sim_glass_init(struct sim_model *m);
void sim_glass_add_file(struct sim_model *m);
void sim_glass_sample(struct sim_model *m);
void sim_glass_sample_segs(struct sim_model *m, const unsigned int *segs, unsigned int count);
void sim_history_restart(struct sim_model *m);
u64 sim_history_dropped(const struct sim_model *m);

/* faults.c */
int sim_fault_next(struct sim_model *m, unsigned int *bytes);
void sim_fault_stall(struct sim_model *m, int err);	/* without the lock */
int sim_fault_command(struct sim_model *m, int argc, char **argv);

/* power.c */
extern struct list_head sim_models;	/* in which a supply finds its users */
extern spinlock_t sim_models_lock;	/* the list; taken before a model's lock */
int sim_power_wire(struct sim_model *m);			/* with sim_models_lock only */
void sim_source_switch(struct sim_model *source, bool on,
		       bool by_kernel);				/* without the lock */
void sim_scramble_ram(struct sim_model *m);
void sim_default_settings(struct sim_model *m);
void sim_reset(struct sim_model *m);
void sim_restate(struct sim_model *m, u32 settings, u32 all);
void sim_reset_pin(struct sim_model *m, bool level);
void sim_settle(struct sim_model *m);
void sim_check_display_on(struct sim_model *m);

/* bus.c */
bool sim_bus_ready(struct sim_model *m);
bool sim_bus_start(struct sim_model *m, bool read, u8 unit, bool addressed);
void sim_bus_write(struct sim_model *m, u8 byte);
u8 sim_bus_read(struct sim_model *m);
void sim_bus_stop(struct sim_model *m, bool failed);
void sim_spi_select(struct sim_model *m);
void sim_spi_deselect(struct sim_model *m, bool failed);

/* lines.c, irq.c, spi-pins.c */
int sim_lines_add(struct sim_model *m, unsigned int count);		/* without the lock */
int sim_side_pins_add(struct sim_model *m);				/* without the lock */
int sim_gpio_command(struct sim_model *m, int argc, char **argv);	/* without the lock */
int sim_irq_add(struct sim_model *m);					/* without the lock */
void sim_irq_drive(struct sim_model *m, bool driven, bool level);
bool sim_irq_wakes(const struct sim_model *m);
void sim_spi_pins(struct sim_model *m, u32 before);

extern struct platform_driver sim_regulator_driver, sim_clock_driver, sim_backlight_driver;
extern struct platform_driver sim_gpio_driver, sim_i2c_driver, sim_spi_driver;

extern const struct sim_chip sim_recorder, sim_ht9b92, sim_ht0610, sim_ht16lk24;
extern const struct sim_chip sim_ht9b95a, sim_ht9b95b, sim_ht9b95g, sim_bu9792, sim_bu9796;
extern const struct sim_chip sim_ht1621, sim_ht1622, sim_ht16c21, sim_ht16c23, sim_ht16c24;

/* Only unplugging may remove a model, and plugging waits for it. */
#define SIM_DRIVER(_name, _ids) {			\
	.name = (_name),				\
	.of_match_table = (_ids),			\
	.pm = &sim_pm_ops,				\
	.suppress_bind_attrs = true,			\
	.probe_type = PROBE_FORCE_SYNCHRONOUS,		\
}

#endif
