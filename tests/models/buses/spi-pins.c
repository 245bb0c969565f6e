// SPDX-License-Identifier: GPL-2.0-only
/* A 3-wire SPI chip at the level of its pins. */

#include "../sim.h"

static void select_chip(struct sim_model *m)
{
	struct sim_spi_pins *pins = &m->spi_pins;

	pins->clock_was_low = !(m->gpio.levels & SIM_SPI_CLK);
	pins->selected = true;
	pins->bits = 0;
	sim_spi_select(m);
}

static void check_frame(struct sim_model *m)
{
	struct sim_spi_pins *pins = &m->spi_pins;

	if (pins->clock_was_low)
		sim_record(m, "bus", "CLK is low as CSB falls");
	if (pins->bits % 8)
		sim_record(m, "bus", "a frame of %u bits", pins->bits);
	else if (pins->bits)
		sim_check_time(m, "the CS hold time", m->now - pins->last_rise,
			       m->chip->spi->gap_ns);
}

static void deselect_chip(struct sim_model *m)
{
	if (m->message.heard && !m->message.harmless)
		check_frame(m);

	m->spi_pins.selected = false;
	m->gpio.driven_low = 0;
	sim_spi_deselect(m, false);
}

static void clock_falls(struct sim_model *m)
{
	struct sim_spi_pins *pins = &m->spi_pins;
	bool byte_starts = pins->bits % 8 == 0;
	/* A 4-wire board has a resistor between MOSI and DIO. */
	bool four_wire = m->gpio.requested & SIM_SPI_MISO;

	if (byte_starts && pins->bits && !m->message.harmless)
		sim_check_time(m, "the gap after a byte", m->now - pins->last_rise,
			       m->chip->spi->gap_ns);
	if (!m->message.read)
		return;

	if (byte_starts) {
		if (m->gpio.outputs & SIM_SPI_DIO && !four_wire)
			sim_record(m, "bus", "both ends drive DIO");
		pins->shift = sim_bus_read(m);
	}
	m->gpio.driven_low = pins->shift & BIT(7) ? 0 : SIM_SPI_DIO | SIM_SPI_MISO;
	pins->shift <<= 1;
}

static void clock_rises(struct sim_model *m, u32 changed)
{
	struct sim_spi_pins *pins = &m->spi_pins;

	pins->last_rise = m->now;
	pins->bits++;
	if (m->message.read)
		return;

	if (changed & SIM_SPI_DIO)
		sim_record(m, "timing", "DIO changes as CLK rises");
	pins->shift = pins->shift << 1 | (m->gpio.levels & SIM_SPI_DIO ? 1 : 0);
	if (pins->bits % 8)
		return;

	if (!(m->gpio.outputs & SIM_SPI_DIO) && m->message.heard)
		sim_record(m, "bus", "neither end drives DIO");
	sim_bus_write(m, pins->shift);
}

void sim_spi_pins(struct sim_model *m, u32 before)
{
	u32 levels = m->gpio.levels, changed = levels ^ before;

	if (changed & SIM_SPI_CSB) {
		if (!(levels & SIM_SPI_CSB))
			select_chip(m);
		else if (m->spi_pins.selected)
			deselect_chip(m);
	} else if (changed & SIM_SPI_CLK && m->spi_pins.selected) {
		if (levels & SIM_SPI_CLK)
			clock_rises(m, changed);
		else
			clock_falls(m);
	}
}
