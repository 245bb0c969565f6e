// SPDX-License-Identifier: GPL-2.0-only
/* An interrupt controller with one level-triggered line that can wake the system. */

#include <linux/irq.h>
#include <linux/irq_work.h>
#include <linux/irqdomain.h>
#include <linux/property.h>

#include "../sim.h"

#define FLOATING	-1

/*
 * The irq core calls in under its raw lock, so there is no lock here: whoever
 * changes a field queues the work, which looks at them all again.
 */
struct sim_irq {
	struct irq_domain *domain;
	struct irq_work work;
	int level;
	int active_level;
	bool unmasked;
	bool wakes;
};

static bool asserted(struct sim_irq *irq)
{
	return READ_ONCE(irq->unmasked) && READ_ONCE(irq->level) == READ_ONCE(irq->active_level);
}

static void deliver(struct irq_work *work)
{
	struct sim_irq *irq = container_of(work, struct sim_irq, work);

	if (asserted(irq))
		generic_handle_domain_irq(irq->domain, 0);
}

static void update(struct sim_irq *irq)
{
	/* Of two racing changes, at least one must see the other. */
	smp_mb();
	if (asserted(irq))
		irq_work_queue(&irq->work);
}

void sim_irq_drive(struct sim_model *m, bool driven, bool level)
{
	int value = driven ? level : FLOATING;

	if (m->irq && m->irq->level != value) {
		WRITE_ONCE(m->irq->level, value);
		update(m->irq);
	}
}

bool sim_irq_wakes(const struct sim_model *m)
{
	return m->irq && READ_ONCE(m->irq->wakes);
}

static void sim_irq_mask(struct irq_data *data)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	WRITE_ONCE(irq->unmasked, false);
}

static void sim_irq_unmask(struct irq_data *data)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	WRITE_ONCE(irq->unmasked, true);
	update(irq);
}

static int sim_irq_set_type(struct irq_data *data, unsigned int type)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	if (type != IRQ_TYPE_LEVEL_LOW && type != IRQ_TYPE_LEVEL_HIGH)
		return -EINVAL;
	WRITE_ONCE(irq->active_level, type == IRQ_TYPE_LEVEL_HIGH);
	update(irq);
	return 0;
}

static int sim_irq_set_wake(struct irq_data *data, unsigned int on)
{
	struct sim_irq *irq = irq_data_get_irq_chip_data(data);

	WRITE_ONCE(irq->wakes, on);
	return 0;
}

static const struct irq_chip sim_irq_chip = {
	.name = "sim",
	.irq_mask = sim_irq_mask,
	.irq_unmask = sim_irq_unmask,
	.irq_set_type = sim_irq_set_type,
	.irq_set_wake = sim_irq_set_wake,
};

static int sim_irq_map(struct irq_domain *domain, unsigned int virq, irq_hw_number_t line)
{
	if (line)
		return -EINVAL;
	irq_set_chip_data(virq, domain->host_data);
	irq_set_chip_and_handler(virq, &sim_irq_chip, handle_level_irq);
	return 0;
}

static const struct irq_domain_ops domain_ops = {
	.map = sim_irq_map,
	.xlate = irq_domain_xlate_twocell,
};

static void attach(struct sim_model *m, struct sim_irq *irq)
{
	unsigned long flags = sim_lock(m);

	m->irq = irq;
	if (irq && m->chip)
		sim_settle(m);
	sim_unlock(m, flags);
}

static void remove_irq(void *data)
{
	struct sim_model *m = data;
	struct sim_irq *irq = m->irq;

	attach(m, NULL);
	irq_work_sync(&irq->work);
	irq_dispose_mapping(irq_find_mapping(irq->domain, 0));
	irq_domain_remove(irq->domain);
}

int sim_irq_add(struct sim_model *m)
{
	struct sim_irq *irq;

	if (!device_property_present(m->dev, "interrupt-controller"))
		return 0;
	irq = devm_kzalloc(m->dev, sizeof(*irq), GFP_KERNEL);
	if (!irq)
		return -ENOMEM;

	irq->level = FLOATING;
	irq->work = IRQ_WORK_INIT_HARD(deliver);
	irq->domain = irq_domain_create_linear(dev_fwnode(m->dev), 1, &domain_ops, irq);
	if (!irq->domain)
		return -ENOMEM;

	attach(m, irq);
	return devm_add_action_or_reset(m->dev, remove_irq, m);
}
