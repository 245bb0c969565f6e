// SPDX-License-Identifier: GPL-2.0-only
/*
 * Frames of any number of bits, written to a chip on three GPIOs. The SPI core
 * does not fit: many controllers send only whole bytes.
 */

#include <dt-bindings/gpio/gpio.h>
#include <linux/bits.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/export.h>
#include <linux/gpio/consumer.h>
#include <linux/irqflags.h>
#include <linux/math.h>
#include <linux/property.h>
#include <linux/timekeeping.h>

#include "compat.h"
#include "seglcd-3wire.h"

#define NIBBLE_BITS	4
/* On a timer of 1 MHz, udelay() can end two ticks early. */
#define DELAY_SLACK_US	2
/* For a tick of a 32 kHz clock, and a GPIO call */
#define PAUSE_SLACK_NS	45000
/* A frame whose first word comes late so often is not merely unlucky. */
#define MAX_TRIES	32

static void seglcd_3wire_wait(const struct seglcd_3wire *bus)
{
	posted_gpios_flush(&bus->posted);
	udelay(DIV_ROUND_UP(bus->half_clock_ns, NSEC_PER_USEC) + DELAY_SLACK_US);
}

/*
 * A line that may sleep is behind a bus that may fail, and one lost edge would make
 * another command. On older kernels, only the slower call that sets the direction
 * can tell of that.
 */
static void seglcd_3wire_set(struct seglcd_3wire *bus, struct gpio_desc *line, bool level)
{
	if (bus->error)
		return;

	if (!gpiod_cansleep(line))
		gpiod_set_value(line, level);
	else if (COMPAT_GPIO_SET_REPORTS)
		bus->error = compat_gpiod_set_value(line, level);
	else
		bus->error = gpiod_direction_output(line, level);
}

/* A frame is ended even after an error. */
static void seglcd_3wire_select(struct seglcd_3wire *bus, bool selected)
{
	int err = gpiod_direction_output(bus->cs, selected);

	bus->error = bus->error ?: err;
	seglcd_3wire_wait(bus);
}

/* Not after a long pause, or one that the kernel's clock is too coarse to measure. */
static bool seglcd_3wire_in_time(const struct seglcd_3wire *bus, u64 edge_ns)
{
	u64 pause = ktime_get_raw_ns() - edge_ns;

	return pause && pause + PAUSE_SLACK_NS <= bus->max_half_clock_ns;
}

/* Makes an edge of WR, unless it is too late for that. Returns whether it was in time. */
static bool seglcd_3wire_timed_edge(struct seglcd_3wire *bus, bool level)
{
	u64 last_ns = bus->edge_ns;

	if (last_ns && !seglcd_3wire_in_time(bus, last_ns))
		return false;

	bus->edge_ns = ktime_get_raw_ns();
	seglcd_3wire_set(bus, bus->wr, level);
	posted_gpios_flush(&bus->posted);

	return !last_ns || seglcd_3wire_in_time(bus, last_ns);
}

static bool seglcd_3wire_edge(struct seglcd_3wire *bus, bool level)
{
	if (bus->preemptible)
		return seglcd_3wire_timed_edge(bus, level);

	if (level && bus->max_half_clock_ns)
		bus->edge_ns = ktime_get_raw_ns();
	seglcd_3wire_set(bus, bus->wr, level);

	return true;
}

static bool seglcd_3wire_shift(struct seglcd_3wire *bus, u32 word, unsigned int bits)
{
	while (bits-- && !bus->error) {
		bool level = word & BIT(bits);

		if (!seglcd_3wire_edge(bus, 0))
			return false;
		if (level != bus->level)
			seglcd_3wire_set(bus, bus->data, level);
		bus->level = level;
		seglcd_3wire_wait(bus);

		if (!seglcd_3wire_edge(bus, 1))
			return false;
		seglcd_3wire_wait(bus);
	}

	return true;
}

/*
 * Returns false if the frame has to end, and the word to be sent in another. Where
 * they can be kept out, interrupts get in only between words, so that none is cut.
 */
static bool seglcd_3wire_word(struct seglcd_3wire *bus, u32 word, unsigned int bits)
{
	unsigned long flags;
	bool in_time;

	if (!bus->max_half_clock_ns || bus->preemptible)
		return seglcd_3wire_shift(bus, word, bits);

	local_irq_save(flags);
	in_time = !bus->edge_ns || seglcd_3wire_in_time(bus, bus->edge_ns);
	if (in_time)
		seglcd_3wire_shift(bus, word, bits);
	local_irq_restore(flags);

	return in_time;
}

/* CS resets the chip's interface, so it drops a word that was cut short. */
static void seglcd_3wire_break_off(struct seglcd_3wire *bus)
{
	seglcd_3wire_wait(bus);
	seglcd_3wire_select(bus, false);
	seglcd_3wire_set(bus, bus->wr, 1);
	seglcd_3wire_wait(bus);
}

/* Returns the nibbles sent, or -ETIME if even @head came late. */
static int seglcd_3wire_frame(struct seglcd_3wire *bus, u32 head, unsigned int head_bits,
			      const u8 *nibbles, unsigned int count)
{
	int sent = -ETIME;

	bus->edge_ns = 0;
	seglcd_3wire_select(bus, true);
	if (seglcd_3wire_word(bus, head, head_bits)) {
		sent = 0;
		while (sent < count && seglcd_3wire_word(bus, nibbles[sent], NIBBLE_BITS))
			sent++;
	}

	if (bus->preemptible && sent != count)
		seglcd_3wire_break_off(bus);
	else
		seglcd_3wire_select(bus, false);

	return sent;
}

/**
 * seglcd_3wire_idle() - drive the lines to their idle levels, from any state
 * @bus: of a chip that has power
 *
 * Return: 0, or a negative error code.
 */
int seglcd_3wire_idle(struct seglcd_3wire *bus)
{
	/* CS goes first, so that the chip takes no bit. */
	bus->error = 0;
	seglcd_3wire_select(bus, false);
	if (!bus->error)
		bus->error = gpiod_direction_output(bus->wr, 1);
	if (!bus->error)
		bus->error = gpiod_direction_output(bus->data, 1);
	bus->level = true;
	posted_gpios_flush(&bus->posted);

	return bus->error;
}
EXPORT_SYMBOL_NS_GPL(seglcd_3wire_idle, SEGLCD_NS);

/**
 * seglcd_3wire_float() - let go of the lines until the next seglcd_3wire_idle()
 * @bus: of a chip that is about to lose its power, and must not be fed through them
 */
void seglcd_3wire_float(struct seglcd_3wire *bus)
{
	gpiod_direction_input(bus->data);
	gpiod_direction_input(bus->wr);
	gpiod_direction_input(bus->cs);
	posted_gpios_flush(&bus->posted);
}
EXPORT_SYMBOL_NS_GPL(seglcd_3wire_float, SEGLCD_NS);

/**
 * seglcd_3wire_send() - send one frame, each word from its top bit down
 * @bus: the chip's
 * @head: the first word, which is the least that makes a valid frame
 * @head_bits: its length
 * @nibbles: what follows, one in each byte
 * @count: entries in @nibbles
 *
 * Return: the number of @nibbles sent, or a negative error code. It is less than
 * @count only if the chip has a slowest clock, and the caller was held up. -ETIME
 * says that the lines are too slow for that clock.
 */
int seglcd_3wire_send(struct seglcd_3wire *bus, u32 head, unsigned int head_bits,
		      const u8 *nibbles, unsigned int count)
{
	unsigned int tries = MAX_TRIES;
	int sent;

	if (bus->error && seglcd_3wire_idle(bus))
		return bus->error;

	do {
		sent = seglcd_3wire_frame(bus, head, head_bits, nibbles, count);
	} while (sent < 0 && !bus->error && --tries);

	return bus->error ?: sent;
}
EXPORT_SYMBOL_NS_GPL(seglcd_3wire_send, SEGLCD_NS);

static int seglcd_3wire_get(struct seglcd_3wire *bus, struct device *dev, const char *name,
			    struct gpio_desc **line)
{
	*line = devm_gpiod_get(dev, name, GPIOD_ASIS);
	if (IS_ERR(*line))
		return dev_err_probe(dev, PTR_ERR(*line), "cannot get %s-gpios\n", name);

	return devm_posted_gpios_add(dev, &bus->posted, *line);
}

static bool seglcd_3wire_is_single_ended(struct device *dev, const char *property)
{
	struct fwnode_handle *node = dev_fwnode(dev);
	struct fwnode_reference_args ref;

	if (fwnode_property_get_reference_args(node, property, "#gpio-cells", 0, 0, &ref))
		return false;

	fwnode_handle_put(ref.fwnode);

	return ref.nargs > 1 && (ref.args[ref.nargs - 1] & GPIO_SINGLE_ENDED);
}

/*
 * Some kernels say even of a SoC's lines that they sleep. Others do so unsaid: on a
 * spinlock under PREEMPT_RT, or where gpiolib makes an open drain by way of pinctrl.
 */
static bool seglcd_3wire_may_sleep(const struct seglcd_3wire *bus, struct device *dev)
{
	return IS_ENABLED(CONFIG_PREEMPT_RT) || bus->posted.may_sleep ||
	       gpiod_cansleep(bus->wr) || seglcd_3wire_is_single_ended(dev, "wr-gpios") ||
	       gpiod_cansleep(bus->data) || seglcd_3wire_is_single_ended(dev, "data-gpios");
}

/* The chip cannot complain. An inverting level shifter turns all three lines round. */
static void seglcd_3wire_check_polarity(const struct seglcd_3wire *bus, struct device *dev)
{
	int cs = gpiod_is_active_low(bus->cs);

	if (gpiod_is_active_low(bus->wr) == cs || gpiod_is_active_low(bus->data) == cs)
		dev_warn(dev, "cs-gpios should be active low, wr-gpios and data-gpios active high\n");
}

/**
 * devm_seglcd_3wire_init() - request cs-gpios, wr-gpios and data-gpios
 * @bus: with its times set
 * @dev: the chip, which may have no power yet; so the lines are left as they are
 *
 * Return: 0, or a negative error code after logging it.
 */
int devm_seglcd_3wire_init(struct seglcd_3wire *bus, struct device *dev)
{
	int err;

	err = seglcd_3wire_get(bus, dev, "cs", &bus->cs);
	if (err)
		return err;

	err = seglcd_3wire_get(bus, dev, "wr", &bus->wr);
	if (err)
		return err;

	err = seglcd_3wire_get(bus, dev, "data", &bus->data);
	if (err)
		return err;

	bus->preemptible = bus->max_half_clock_ns && seglcd_3wire_may_sleep(bus, dev);
	seglcd_3wire_check_polarity(bus, dev);

	return 0;
}
EXPORT_SYMBOL_NS_GPL(devm_seglcd_3wire_init, SEGLCD_NS);
