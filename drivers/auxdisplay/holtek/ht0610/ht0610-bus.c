// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT0610: the write-only parallel bus, on GPIOs that may sleep
 */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/iopoll.h>
#include <linux/minmax.h>
#include <linux/property.h>
#include <linux/timekeeping.h>

#include "ht0610.h"

/* The datasheet's minimum times */
#define HT0610_CYCLE_NS		620	/* from a rise of the strobe to the next */
#define HT0610_HIGH_NS		300	/* from the rise, and from the data, to the fall */
#define HT0610_HOLD_NS		30	/* from the fall to a change of any line */
#define HT0610_SETUP_NS		10	/* from DCOM, RW and CE to the rise */

/* A clock that stands still for so many reads, or leaps so far, is too coarse to wait by. */
#define HT0610_CLOCK_READS	16
#define HT0610_CLOCK_LEAP_NS	2000

/* Outlasts a cycle even on a timer of 1 MHz, where udelay() can end two ticks early. */
#define HT0610_BLIND_WAIT_US	3

/*
 * Before Linux 6.15 a failure to set a line is silent, and each may take an
 * expander's timeout. So now and then the strobe falls by the slower call that
 * sets its direction, which does report one.
 */
#define HT0610_CHECK_CYCLES	16

/* Lines to be set in one call */
struct ht0610_lines {
	struct gpio_desc *descs[HT0610_DATA_LINES + 1];
	unsigned long levels;
	unsigned int count;
};

static void ht0610_add_lines(struct ht0610_lines *lines, struct gpio_desc **descs,
			     unsigned long which, unsigned long levels)
{
	unsigned int i;

	for (; which; which &= which - 1) {
		i = __ffs(which);
		lines->levels |= ((levels >> i) & 1) << lines->count;
		lines->descs[lines->count++] = descs[i];
	}
}

/*
 * Return a time from which to count the wait after an edge. The edge lies
 * anywhere in the call that made it, and a reading of the clock is up to a tick
 * old, so only the clock's next step is sure to be later. If the clock is of no
 * use, sit out every minimum and return a time long past.
 *
 * The clock is the raw one, since NTP may run the others a tenth too fast.
 */
static u64 ht0610_after_edge(void)
{
	u64 start = ktime_get_raw_ns(), now = start;
	unsigned int i;

	for (i = 0; i < HT0610_CLOCK_READS && now == start; i++)
		now = ktime_get_raw_ns();

	if (now != start && now - start <= HT0610_CLOCK_LEAP_NS)
		return now;

	udelay(HT0610_BLIND_WAIT_US);

	return 0;
}

/* Let no line change for @keep_ns after the last change has arrived. */
static void ht0610_keep(struct ht0610_bus *bus, unsigned int keep_ns)
{
	posted_gpios_flush(&bus->posted);
	bus->ready_ns = ht0610_after_edge() + keep_ns;
}

static void ht0610_wait(struct ht0610_bus *bus)
{
	while (ktime_get_raw_ns() < bus->ready_ns)
		cpu_relax();
}

/* Set a line when the bus is ready, and let no line change for @keep_ns after. */
static void ht0610_set_line(struct ht0610_bus *bus, struct gpio_desc *desc, bool level,
			    unsigned int keep_ns)
{
	if (bus->error)
		return;

	ht0610_wait(bus);
	bus->error = compat_gpiod_set_value(desc, level);
	ht0610_keep(bus, keep_ns);
}

/* The same for @lines, which it empties. An array of one would take twice the time. */
static void ht0610_set_lines(struct ht0610_bus *bus, struct ht0610_lines *lines,
			     unsigned int keep_ns)
{
	if (lines->count == 1) {
		ht0610_set_line(bus, lines->descs[0], lines->levels, keep_ns);
	} else if (lines->count && !bus->error) {
		ht0610_wait(bus);
		bus->error = gpiod_set_array_value_cansleep(lines->count, lines->descs, NULL,
							    &lines->levels);
		ht0610_keep(bus, keep_ns);
	}

	lines->count = 0;
	lines->levels = 0;
}

/* As ht0610_set_line(), with the direction too */
static void ht0610_drive_line(struct ht0610_bus *bus, struct gpio_desc *desc, bool level,
			      unsigned int keep_ns)
{
	if (!desc || bus->error)
		return;

	ht0610_wait(bus);
	bus->error = gpiod_direction_output(desc, level);
	ht0610_keep(bus, keep_ns);
}

/* The chip latches on the fall, so the data can go out with the rise, in any order. */
static void ht0610_add_rise(struct ht0610_bus *bus, struct ht0610_lines *lines, u8 byte)
{
	ht0610_add_lines(lines, bus->data, bus->byte ^ byte, byte);
	ht0610_add_lines(lines, &bus->strobe, 1, 1);
	bus->byte = byte;
}

/* Write one or more @bytes, as data or as commands, to each chip in the mask @chips. */
void ht0610_bus_write(struct ht0610_bus *bus, u8 chips, bool is_data, const u8 *bytes,
		      unsigned int count)
{
	struct ht0610_lines lines = { };

	if (!bus->num_enables)
		chips = 0;

	ht0610_add_lines(&lines, bus->enable, bus->selected ^ chips, chips);
	ht0610_add_lines(&lines, &bus->dc, bus->is_data ^ is_data, is_data);
	ht0610_set_lines(bus, &lines, HT0610_SETUP_NS);
	bus->selected = chips;
	bus->is_data = is_data;

	ht0610_add_rise(bus, &lines, *bytes);
	while (lines.count && !bus->error) {
		bus->ready_ns = max(bus->ready_ns, bus->next_rise_ns);
		ht0610_set_lines(bus, &lines, HT0610_HIGH_NS);
		bus->next_rise_ns = bus->ready_ns + HT0610_CYCLE_NS - HT0610_HIGH_NS;

		/* The pulse leaves time to prepare the next. */
		if (--count)
			ht0610_add_rise(bus, &lines, *++bytes);

		if (bus->cycles++ % HT0610_CHECK_CYCLES)
			ht0610_set_line(bus, bus->strobe, 0, HT0610_HOLD_NS);
		else
			ht0610_drive_line(bus, bus->strobe, 0, HT0610_HOLD_NS);
	}
}

/* End an update, and return its first error. */
int ht0610_bus_finish(struct ht0610_bus *bus)
{
	struct ht0610_lines lines = { };

	if (!bus->cycles)
		return bus->error;

	ht0610_add_lines(&lines, bus->enable, bus->selected, 0);
	ht0610_set_lines(bus, &lines, HT0610_SETUP_NS);
	bus->selected = 0;
	bus->cycles = 0;

	/* Has the controller lasted since the latest check? */
	ht0610_drive_line(bus, bus->strobe, 0, HT0610_HOLD_NS);

	return bus->error;
}

/*
 * Forget any error and drive every line low, whatever state it was left in. An
 * expander that has lost its power needs its directions again, too.
 */
void ht0610_bus_idle(struct ht0610_bus *bus)
{
	unsigned int i;

	bus->error = 0;

	/* A strobe left high latches a byte as it falls, and 00 is a harmless one. */
	for (i = 0; i < HT0610_DATA_LINES; i++)
		ht0610_drive_line(bus, bus->data[i], 0, HT0610_HIGH_NS);
	ht0610_drive_line(bus, bus->strobe, 0, HT0610_CYCLE_NS - HT0610_HIGH_NS);

	for (i = 0; i < bus->num_enables; i++)
		ht0610_drive_line(bus, bus->enable[i], 0, HT0610_SETUP_NS);
	ht0610_drive_line(bus, bus->dc, 0, HT0610_SETUP_NS);
	ht0610_drive_line(bus, bus->rw, 0, HT0610_SETUP_NS);

	bus->byte = 0;
	bus->selected = 0;
	bus->is_data = false;
	bus->cycles = 0;
}

void ht0610_bus_set_reset(struct ht0610_bus *bus, bool asserted)
{
	ht0610_drive_line(bus, bus->reset, asserted, 0);
}

/* Requesting a line sets its direction, which on an expander is a transfer. */
static bool ht0610_may_be_glitch(const struct gpio_desc *desc)
{
	int ret = PTR_ERR_OR_ZERO(desc);

	return ret == -EIO || ret == -ENXIO || ret == -EREMOTEIO || ret == -ETIMEDOUT ||
	       ret == -EAGAIN;
}

/* Request the lines of the property "@name-gpios", and return how many it has. */
static int ht0610_get_lines(struct ht0610_bus *bus, struct device *dev, const char *name,
			    struct gpio_desc **descs, int least, int most, enum gpiod_flags flags)
{
	int count = gpiod_count(dev, name);
	char property[16];
	int i;

	/* gpiod_count() takes a malformed list for an absent one. */
	if (count < 0) {
		snprintf(property, sizeof(property), "%s-gpios", name);
		if (device_property_present(dev, property))
			return dev_err_probe(dev, -EINVAL, "%s is malformed\n", property);
		count = 0;
	}

	if (count < least || count > most)
		return dev_err_probe(dev, -EINVAL, "%s-gpios has %d entries, but takes %s%d\n",
				     name, count, least < most ? "at most " : "", most);

	for (i = 0; i < count; i++) {
		read_poll_timeout(devm_gpiod_get_index, descs[i], !ht0610_may_be_glitch(descs[i]),
				  HT0610_PROBE_RETRY_US, HT0610_PROBE_LIMIT_US, false,
				  dev, name, i, flags);
		if (IS_ERR(descs[i]))
			return dev_err_probe(dev, PTR_ERR(descs[i]),
					     "cannot get entry %d of %s-gpios\n", i, name);
		if (devm_posted_gpios_add(dev, &bus->posted, descs[i]))
			return -ENOMEM;
	}

	return count;
}

/* All lines start low, since the chip may have no power yet. */
int ht0610_bus_init(struct ht0610_bus *bus, struct device *dev)
{
	int ret;

	ret = ht0610_get_lines(bus, dev, "reset", &bus->reset, 0, 1, GPIOD_OUT_HIGH);
	if (ret < 0)
		return ret;

	ret = ht0610_get_lines(bus, dev, "enable", bus->enable, 0, HT0610_MAX_CHIPS,
			       GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;
	bus->num_enables = ret;

	ret = ht0610_get_lines(bus, dev, "rw", &bus->rw, 0, 1, GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;

	ret = ht0610_get_lines(bus, dev, "data", bus->data, HT0610_DATA_LINES, HT0610_DATA_LINES,
			       GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;

	ret = ht0610_get_lines(bus, dev, "strobe", &bus->strobe, 1, 1, GPIOD_OUT_LOW);
	if (ret < 0)
		return ret;

	ret = ht0610_get_lines(bus, dev, "dc", &bus->dc, 1, 1, GPIOD_OUT_LOW);

	return ret < 0 ? ret : 0;
}
