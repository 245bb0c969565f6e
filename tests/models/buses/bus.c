// SPDX-License-Identifier: GPL-2.0-only
/* A message of bytes in one direction: from an I2C START, or while SPI selects. */

#include "../sim.h"

/* Whether the chip can take traffic now; records why it should not get any. */
bool sim_bus_ready(struct sim_model *m)
{
	/* A GPIO controller that does not sleep keeps working, as a SoC's does. */
	if (m->suspended && (!m->gpio.is_bus || m->gpio.sleeps))
		sim_record(m, "order", "traffic while the bus is suspended");

	if (!m->rails[SIM_VDD].on) {
		sim_record(m, "supply", "traffic without VDD");
		return false;
	}
	if (m->in_reset) {
		sim_record(m, "order", "traffic during reset");
		return false;
	}
	if (m->faults.absent)
		return false;

	if (m->now < m->quiet_until)
		sim_record(m, "timing", "traffic %llu ns too soon after power-up or reset",
			   m->quiet_until - m->now);
	return true;
}

/* Opens a message; the chip takes no part unless it is @addressed. */
bool sim_bus_start(struct sim_model *m, bool read, u8 unit, bool addressed)
{
	struct sim_message *message = &m->message;

	m->count.messages++;
	m->count.reads += read;
	message->read = read;
	message->unit = unit;
	message->len = 0;
	message->harmless = false;
	message->heard = addressed && sim_bus_ready(m) &&
			 (!m->chip->start || m->chip->start(m, read));
	return message->heard;
}

static void note_byte(struct sim_model *m, u8 byte)
{
	m->count.bytes++;
	if (m->message.len < SIM_MAX_TRACED)
		m->message.data[m->message.len++] = byte;
}

void sim_bus_write(struct sim_model *m, u8 byte)
{
	note_byte(m, byte);
	if (m->message.heard && sim_powered(m))
		m->chip->write(m, byte);
}

u8 sim_bus_read(struct sim_model *m)
{
	u8 byte = 0xff;

	if (m->message.heard && sim_powered(m) && m->chip->read)
		byte = m->chip->read(m);
	note_byte(m, byte);
	return byte;
}

void sim_bus_stop(struct sim_model *m, bool failed)
{
	struct sim_message *message = &m->message;

	sim_trace(m, m->now, message->read ? "read" : "write", message->unit,
		  message->data, message->len, failed);
	if (!message->heard)
		return;

	message->heard = false;
	if (m->chip->stop)
		m->chip->stop(m);
	sim_settle(m);
}

/* On three wires the chip, not the controller, decides a frame's direction. */
void sim_spi_select(struct sim_model *m)
{
	sim_bus_start(m, m->chip->spi_reads(m), 0, true);
}

void sim_spi_deselect(struct sim_model *m, bool failed)
{
	sim_bus_stop(m, failed);
	if (m->muted && !m->gpio.stuck)
		m->muted--;

	/* The chip takes the next frame for the read that a fault broke off. */
	if (m->cut && m->chip->spi_reads(m) && !m->muted)
		m->muted = 1;
}
