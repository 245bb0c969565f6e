// SPDX-License-Identifier: GPL-2.0-only
/* The life of a model: creation from its node, system sleep, removal. */

#include <linux/debugfs.h>
#include <linux/mm.h>
#include <linux/of.h>
#include <linux/pm.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim.h"

struct dentry *sim_models_dir;

static const struct sim_chip * const chips[] = {
	&sim_recorder, &sim_ht9b92, &sim_ht9b95a, &sim_ht9b95b, &sim_ht9b95g,
	&sim_ht0610, &sim_ht16lk24, &sim_bu9792, &sim_bu9796, &sim_ht1621, &sim_ht1622,
	&sim_ht16c21, &sim_ht16c23, &sim_ht16c24,
};

static int find_chip(struct sim_model *m)
{
	const char *name;
	unsigned int i;

	if (device_property_read_string(m->dev, "sim,chip", &name))
		return 0;

	for (i = 0; i < ARRAY_SIZE(chips); i++) {
		if (!strcmp(chips[i]->name, name)) {
			m->chip = chips[i];
			return 0;
		}
	}
	return dev_err_probe(m->dev, -EINVAL, "sim,chip: no model of %s\n", name);
}

static void free_model(void *data)
{
	struct sim_model *m = data;

	kvfree(m->changes);
	kvfree(m->events);
	kvfree(m->suspended_state);
	kfree(m->priv);
	kvfree(m);
}

static void exit_chip(void *data)
{
	struct sim_model *m = data;

	m->chip->exit(m);
}

static int init_chip(struct sim_model *m)
{
	const struct sim_chip *chip = m->chip;
	int err;

	m->priv = kzalloc(chip->size, GFP_KERNEL);
	if (!m->priv)
		return -ENOMEM;
	m->glass.segs = chip->segs;
	m->ram_size = chip->ram_size;
	m->gpio.levels = chip->pull_ups;

	err = sim_glass_init(m);
	if (!err && chip->init)
		err = chip->init(m);
	if (!err && chip->exit)
		err = devm_add_action_or_reset(m->dev, exit_chip, m);
	return err;
}

static bool name_taken(const char *name)
{
	struct sim_model *m;

	list_for_each_entry(m, &sim_models, node)
		if (!strcmp(m->name, name))
			return true;
	return false;
}

static void delist(void *data)
{
	struct sim_model *m = data;

	spin_lock_irq(&sim_models_lock);
	list_del(&m->node);
	spin_unlock_irq(&sim_models_lock);
}

/* In one step, so that no change of a supply falls between wiring and listing. */
static int wire_and_enlist(struct sim_model *m)
{
	unsigned long flags;
	int err;

	spin_lock_irq(&sim_models_lock);
	err = name_taken(m->name) ? -EEXIST : sim_power_wire(m);
	if (!err) {
		flags = sim_lock(m);
		sim_scramble_ram(m);
		sim_default_settings(m);
		sim_history_restart(m);
		sim_unlock(m, flags);
		list_add_tail(&m->node, &sim_models);
	}
	spin_unlock_irq(&sim_models_lock);

	if (err == -EEXIST)
		return dev_err_probe(m->dev, err, "another model is named %s\n", m->name);
	if (err)
		return dev_err_probe(m->dev, err, "a pin is wired to what is no sim node\n");
	return devm_add_action_or_reset(m->dev, delist, m);
}

struct sim_model *sim_model_create(struct device *dev)
{
	struct sim_model *m = kvzalloc(sizeof(*m), GFP_KERNEL);
	int err;

	if (!m)
		return ERR_PTR(-ENOMEM);
	err = devm_add_action_or_reset(dev, free_model, m);
	if (err)
		return ERR_PTR(err);

	m->dev = dev;
	m->bus = -1;
	m->stretch = 1;
	spin_lock_init(&m->lock);
	init_waitqueue_head(&m->healed);
	dev_set_drvdata(dev, m);
	if (device_property_read_string(dev, "label", &m->name))
		m->name = devm_kasprintf(dev, GFP_KERNEL, "%pOFn", dev->of_node);
	m->suspended_state = kvzalloc(SIM_STATE_SIZE, GFP_KERNEL);
	if (!m->name || !m->suspended_state)
		return ERR_PTR(-ENOMEM);

	err = find_chip(m) ?: sim_trace_init(m);
	if (!err && m->chip)
		err = init_chip(m);
	if (!err)
		err = wire_and_enlist(m);
	return err ? ERR_PTR(err) : m;
}

static void remove_files(void *dir)
{
	debugfs_remove(dir);
}

/* Runs the node's commands and adds the files; comes before any driver can probe. */
int sim_model_publish(struct sim_model *m)
{
	struct property *prop;
	const char *command;
	int err;

	of_property_for_each_string(m->dev->of_node, "sim,commands", prop, command) {
		err = sim_control(m, command);
		if (err)
			return dev_err_probe(m->dev, err, "sim,commands: bad \"%s\"\n", command);
	}

	m->dir = debugfs_create_dir(m->name, sim_models_dir);
	debugfs_create_file("control", 0200, m->dir, m, &sim_control_fops);
	sim_state_add_files(m);
	sim_trace_add_file(m);
	if (m->chip)
		sim_glass_add_file(m);
	return devm_add_action_or_reset(m->dev, remove_files, m->dir);
}

static int set_suspended(struct device *dev, bool suspended)
{
	struct sim_model *m = dev_get_drvdata(dev);
	unsigned long flags = sim_lock(m);

	m->suspended = suspended;
	sim_trace(m, m->now, suspended ? "suspend" : "resume", 0, NULL, 0, false);
	sim_unlock(m, flags);
	return 0;
}

static int sim_suspend(struct device *dev)
{
	struct sim_model *m = dev_get_drvdata(dev);
	unsigned long flags = sim_lock(m);

	sim_render_state(m, m->suspended_state);
	sim_unlock(m, flags);
	return set_suspended(dev, true);
}

static int sim_resume(struct device *dev)
{
	return set_suspended(dev, false);
}

const struct dev_pm_ops sim_pm_ops = {
	.suspend_noirq = sim_suspend,
	.resume_noirq = sim_resume,
};
