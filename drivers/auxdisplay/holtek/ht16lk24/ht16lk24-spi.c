// SPDX-License-Identifier: GPL-2.0-only
/*
 * Holtek HT16LK24 on SPI, with three wires or four.
 *
 * The chip needs a gap after each byte. Many controllers ignore word_delay, so
 * each byte is a transfer with a delay of its own.
 *
 * A frame can be out of step. After a neighbour in mode 0, spi-gpio and spi-dw
 * raise the clock only once the chip is selected, which it takes for a bit; and
 * after a read that was broken off, it takes the next frame for the data. So each
 * message starts with a frame that can be lost. Locking the bus for a whole update
 * would need fewer of those, but make the neighbours' spi_async() fail.
 */

#include <linux/device.h>
#include <linux/input.h>
#include <linux/minmax.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/pm_wakeirq.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "ht16lk24.h"

#define HT16LK24_SPI_WRITE_HZ	4000000U
#define HT16LK24_SPI_READ_HZ	1000000U
#define HT16LK24_SPI_GAP_US	2
#define HT16LK24_SPI_READ	BIT(0)
/* An undefined opcode changes nothing, and this stays one behind any stray bit. */
#define HT16LK24_SPI_GUARD	0xff
#define HT16LK24_SPI_OVERHEAD	(1 + HT16LK24_HEAD)
#define HT16LK24_SPI_MAX_BYTES	(HT16LK24_SPI_OVERHEAD + HT16LK24_MAX_RAM)

/* Protected by the display's lock. */
struct ht16lk24_spi {
	struct spi_device *spi;
	/* Allocations of their own, to be safe for DMA. */
	u8 *tx;
	u8 *rx;
	struct spi_transfer transfers[HT16LK24_SPI_MAX_BYTES];
};

/* The first @num_tx of @total bytes, from the guard on, are sent, the others received. */
static int ht16lk24_spi_sync(struct ht16lk24_spi *link, size_t num_tx, size_t total, u32 max_hz)
{
	bool one_way = (link->spi->mode & SPI_3WIRE) ||
		       (link->spi->controller->flags & SPI_CONTROLLER_HALF_DUPLEX);
	size_t i;

	link->tx[0] = HT16LK24_SPI_GUARD;
	/* With no chip to answer, MISO echoes MOSI. Ones make that plain. */
	memset(&link->tx[num_tx], 0xff, total - num_tx);

	for (i = 0; i < total; i++) {
		link->transfers[i] = (struct spi_transfer){
			.tx_buf = i < num_tx || !one_way ? &link->tx[i] : NULL,
			.rx_buf = i < num_tx ? NULL : &link->rx[i - num_tx],
			.len = 1,
			.speed_hz = min_not_zero(link->spi->max_speed_hz, max_hz),
			.delay = { HT16LK24_SPI_GAP_US, SPI_DELAY_UNIT_USECS },
			/* A pulse on CSB ends the guard's frame, or turns DIO round. */
			.cs_change = !i || (i + 1 == num_tx && num_tx < total),
			.cs_change_delay = { HT16LK24_SPI_GAP_US, SPI_DELAY_UNIT_USECS },
		};
	}

	return spi_sync_transfer(link->spi, link->transfers, total);
}

static int ht16lk24_spi_write(void *context, const u8 *head, size_t head_len, const u8 *data,
			      size_t len)
{
	struct ht16lk24_spi *link = context;
	size_t total = 1 + head_len + len;

	memcpy(&link->tx[1], head, head_len);
	if (data)
		memcpy(&link->tx[1 + head_len], data, len);

	return ht16lk24_spi_sync(link, total, total, HT16LK24_SPI_WRITE_HZ);
}

static int ht16lk24_spi_read(void *context, u8 opcode, u8 *data, size_t len)
{
	struct ht16lk24_spi *link = context;
	int err;

	link->tx[1] = opcode | HT16LK24_SPI_READ;
	link->tx[2] = 0;

	err = ht16lk24_spi_sync(link, HT16LK24_SPI_OVERHEAD, HT16LK24_SPI_OVERHEAD + len,
				HT16LK24_SPI_READ_HZ);
	if (err)
		return err;

	memcpy(data, link->rx, len);

	return 0;
}

static void ht16lk24_spi_end_wakeup(void *dev)
{
	dev_pm_clear_wake_irq(dev);
	device_init_wakeup(dev, false);
}

/* The I2C core does this by itself. */
static int ht16lk24_spi_init_wakeup(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	int err;

	err = devm_add_action_or_reset(dev, ht16lk24_spi_end_wakeup, dev);
	if (err)
		return err;

	err = device_init_wakeup(dev, true);
	if (err)
		return err;

	return spi->irq > 0 ? dev_pm_set_wake_irq(dev, spi->irq) : 0;
}

static int ht16lk24_spi_probe(struct spi_device *spi)
{
	struct ht16lk24_bus bus = {
		.write = ht16lk24_spi_write,
		.irq = spi->irq,
		.type = BUS_SPI,
		.overhead = HT16LK24_SPI_OVERHEAD,
		.max_data = HT16LK24_MAX_RAM,
	};
	struct device *dev = &spi->dev;
	struct ht16lk24_spi *link;
	int err;

	link = devm_kzalloc(dev, sizeof(*link), GFP_KERNEL);
	if (!link)
		return -ENOMEM;

	link->spi = spi;
	link->tx = devm_kzalloc(dev, HT16LK24_SPI_MAX_BYTES, GFP_KERNEL);
	link->rx = devm_kzalloc(dev, HT16LK24_MAX_RAM, GFP_KERNEL);
	if (!link->tx || !link->rx)
		return -ENOMEM;

	spi->mode |= SPI_MODE_3;
	spi->bits_per_word = 8;
	err = spi_setup(spi);
	if (err)
		return dev_err_probe(dev, err, "the controller cannot do SPI mode 3\n");

	if (device_property_read_bool(dev, "wakeup-source")) {
		err = ht16lk24_spi_init_wakeup(spi);
		if (err)
			return dev_err_probe(dev, err, "cannot be a wakeup-source\n");
	}

	bus.context = link;
	if (!(spi->mode & SPI_NO_RX) && !(spi->controller->flags & SPI_CONTROLLER_NO_RX))
		bus.read = ht16lk24_spi_read;

	return ht16lk24_probe(dev, &bus);
}

static void ht16lk24_spi_shutdown(struct spi_device *spi)
{
	seglcd_shutdown(&spi->dev);
}

static DEFINE_SIMPLE_DEV_PM_OPS(ht16lk24_spi_pm_ops, seglcd_suspend, seglcd_resume);

static const struct of_device_id ht16lk24_spi_of_ids[] = {
	{ .compatible = "holtek,ht16lk24" },
	{ }
};
MODULE_DEVICE_TABLE(of, ht16lk24_spi_of_ids);

static const struct spi_device_id ht16lk24_spi_ids[] = {
	{ .name = "ht16lk24" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ht16lk24_spi_ids);

static struct spi_driver ht16lk24_spi_driver = {
	.driver = {
		.name = "ht16lk24",
		.of_match_table = ht16lk24_spi_of_ids,
		.groups = seglcd_driver_groups,
		.pm = pm_sleep_ptr(&ht16lk24_spi_pm_ops),
	},
	.probe = ht16lk24_spi_probe,
	.shutdown = ht16lk24_spi_shutdown,
	.id_table = ht16lk24_spi_ids,
};
module_spi_driver(ht16lk24_spi_driver);

MODULE_DESCRIPTION("Holtek HT16LK24 on SPI");
MODULE_LICENSE("GPL");
MODULE_IMPORT_NS(HT16LK24_NS);
MODULE_IMPORT_NS(SEGLCD_NS);
