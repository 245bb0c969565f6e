// SPDX-License-Identifier: GPL-2.0-only
/*
 * An SPI controller with one 3-wire chip. It is as fast as a controller may
 * be: the only pauses are those that a message asks for.
 */

#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "../sim.h"

#define MAX_HZ	50000000

/* The SPI core runs one message at a time, so this needs no lock. */
struct sim_spi {
	struct sim_model *model;
	bool selected;
	bool after_byte;	/* a byte has passed in this frame */
	u64 high_ns;		/* the least time since that byte's last edge */
	u64 left_selected;	/* when a message ended with the chip selected */
};

static void check_gap(struct sim_spi *bus, const char *what)
{
	struct sim_model *m = bus->model;

	if (bus->after_byte && !m->cut)
		sim_check_time(m, what, bus->high_ns, m->chip->spi->gap_ns);
}

static void check_transfer(struct sim_model *m, struct spi_device *spi, struct spi_transfer *xfer)
{
	bool read = m->message.read;
	u32 max_hz = read ? m->chip->spi->read_hz : m->chip->spi->write_hz;

	if ((spi->mode & (SPI_MODE_X_MASK | SPI_CS_HIGH | SPI_LSB_FIRST)) != SPI_MODE_3)
		sim_record(m, "bus", "mode %#x is not mode 3, MSB first, CS low", spi->mode);
	if (xfer->bits_per_word != 8)
		sim_record(m, "bus", "%u bits a word", xfer->bits_per_word);
	if (xfer->speed_hz > max_hz)
		sim_record(m, "timing", "%s at %u Hz, over %u", read ? "read" : "write",
			   xfer->speed_hz, max_hz);
	if (spi->mode & SPI_3WIRE && m->message.heard && read && xfer->tx_buf)
		sim_record(m, "bus", "both ends drive DIO");
	if (spi->mode & SPI_3WIRE && m->message.heard && !read && !xfer->tx_buf)
		sim_record(m, "bus", "neither end drives DIO");
}

static void run_transfer(struct sim_spi *bus, struct spi_device *spi, struct spi_transfer *xfer,
			 unsigned int *budget)
{
	struct sim_model *m = bus->model;
	const u8 *tx = xfer->tx_buf;
	u8 *rx = xfer->rx_buf;
	unsigned long flags = sim_lock(m);
	unsigned int i;
	u8 dio;

	if (!bus->selected) {
		bus->selected = true;
		bus->after_byte = false;
		sim_spi_select(m);
	}
	if (xfer->len)
		check_transfer(m, spi, xfer);

	for (i = 0; i < xfer->len && *budget; i++, --*budget) {
		/* One record says it for all the gaps within a transfer. */
		if (i < 2)
			check_gap(bus, "the gap after a byte");
		bus->after_byte = true;
		bus->high_ns = NSEC_PER_SEC / 2 / xfer->speed_hz;

		if (m->message.read) {
			dio = sim_bus_read(m);
		} else {
			dio = tx ? tx[i] : 0;
			sim_bus_write(m, dio);
		}

		/* Unanswered, three wires read their pull-up, and four their own MOSI. */
		if (rx && !m->message.heard)
			dio = tx ? tx[i] : spi->mode & SPI_3WIRE ? 0xff : 0;
		if (rx)
			rx[i] = dio;
	}
	sim_unlock(m, flags);
}

static void pause(struct sim_spi *bus, struct spi_delay *delay, struct spi_transfer *xfer)
{
	bus->high_ns += max(spi_delay_to_ns(delay, xfer), 0);
	spi_delay_exec(delay, xfer);
}

static void deselect(struct sim_spi *bus, struct spi_device *spi, bool failed)
{
	struct sim_model *m = bus->model;
	unsigned long flags;

	if (!bus->selected)
		return;
	pause(bus, &spi->cs_hold, NULL);

	flags = sim_lock(m);
	check_gap(bus, "the CS hold time");
	sim_spi_deselect(m, failed);
	sim_unlock(m, flags);
	bus->selected = false;
}

static int begin_message(struct sim_spi *bus, struct spi_device *spi, unsigned int *budget)
{
	struct sim_model *m = bus->model;
	unsigned long flags = sim_lock(m);
	int fault = sim_fault_next(m, budget);

	m->spi_three_wire = spi->mode & SPI_3WIRE;
	if (bus->selected)
		bus->high_ns += m->now - bus->left_selected;
	if (!*budget)
		sim_trace(m, m->now, "lost", 0, NULL, 0, true);
	sim_unlock(m, flags);
	return fault;
}

static int sim_spi_message(struct spi_controller *controller, struct spi_message *msg)
{
	struct sim_spi *bus = spi_controller_get_devdata(controller);
	struct spi_transfer *xfer;
	bool stay_selected = false;
	unsigned int budget;
	int fault = begin_message(bus, msg->spi, &budget);

	list_for_each_entry(xfer, &msg->transfers, transfer_list) {
		if (!budget)
			break;
		xfer->effective_speed_hz = xfer->speed_hz;
		run_transfer(bus, msg->spi, xfer, &budget);
		msg->actual_length += xfer->len;
		pause(bus, &xfer->delay, xfer);

		if (list_is_last(&xfer->transfer_list, &msg->transfers)) {
			stay_selected = xfer->cs_change;
		} else if (xfer->cs_change) {
			deselect(bus, msg->spi, !budget);
			spi_delay_exec(&xfer->cs_change_delay, xfer);
		}
	}

	if (stay_selected && !fault)
		bus->left_selected = ktime_get_ns();
	else
		deselect(bus, msg->spi, fault);

	sim_fault_stall(bus->model, fault);
	msg->status = fault;
	spi_finalize_current_message(controller);
	return 0;
}

static int sim_spi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_model *m = sim_model_create(dev);
	struct spi_controller *controller;
	struct sim_spi *bus;
	int err;

	if (IS_ERR(m))
		return PTR_ERR(m);
	if (!m->chip || !m->chip->spi)
		return dev_err_probe(dev, -EINVAL, "sim,chip must name an SPI chip\n");
	m->on_spi = true;
	err = sim_side_pins_add(m) ?: sim_model_publish(m);
	if (err)
		return err;

	controller = __devm_spi_alloc_controller(dev, sizeof(*bus), false);
	if (!controller)
		return -ENOMEM;
	bus = spi_controller_get_devdata(controller);
	bus->model = m;

	device_set_node(&controller->dev, dev_fwnode(dev));
	controller->bus_num = -1;
	controller->num_chipselect = 1;
	controller->max_speed_hz = MAX_HZ;
	controller->mode_bits = SPI_CPOL | SPI_CPHA | SPI_CS_HIGH | SPI_LSB_FIRST;
	if (device_property_read_bool(dev, "sim,three-wire"))
		controller->mode_bits |= SPI_3WIRE;
	controller->transfer_one_message = sim_spi_message;

	err = devm_spi_register_controller(dev, controller);
	if (!err)
		WRITE_ONCE(m->bus, controller->bus_num);
	return err;
}

static const struct of_device_id spi_ids[] = { { .compatible = "sim,spi" }, { } };

struct platform_driver sim_spi_driver = {
	.driver = SIM_DRIVER("sim-spi", spi_ids),
	.probe = sim_spi_probe,
};
