// SPDX-License-Identifier: GPL-2.0-only
/* A model's control file. */

#include <linux/fs.h>
#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim.h"

#define MAX_LINE	16384
#define MAX_STRETCH	1000000000

static int locked_command(struct sim_model *m, int argc, char **argv)
{
	int err;

	if (!strcmp(argv[0], "stretch"))
		return sim_parse_setting(argc, argv, &m->stretch, 1, MAX_STRETCH);

	if (!strcmp(argv[0], "clear") && argc == 1) {
		memset(&m->count, 0, sizeof(m->count));
		m->num_events = 0;
		sim_history_restart(m);
		return 0;
	}

	err = sim_fault_command(m, argc, argv);
	if (err == -ENOENT && m->chip && m->chip->command)
		err = m->chip->command(m, argc, argv);
	return err == -ENOENT ? -EINVAL : err;
}

static int command(struct sim_model *m, int argc, char **argv)
{
	bool on = !strcmp(argv[0], "on");
	unsigned long flags;
	int err;

	if (m->is_source && argc == 1 && (on || !strcmp(argv[0], "off"))) {
		sim_source_switch(m, on, false);
		return 0;
	}
	if (m->gpio.present && !strcmp(argv[0], "pins"))
		return sim_gpio_command(m, argc, argv);

	flags = sim_lock(m);
	err = locked_command(m, argc, argv);
	sim_unlock(m, flags);
	return err;
}

int sim_control(struct sim_model *m, const char *line)
{
	int argc, err;
	char **argv = argv_split(GFP_KERNEL, line, &argc);

	if (!argv)
		return -ENOMEM;
	err = argc ? command(m, argc, argv) : -EINVAL;
	argv_free(argv);
	return err;
}

static ssize_t control_write(struct file *file, const char __user *ubuf, size_t len, loff_t *pos)
{
	char *line;
	int err;

	if (len > MAX_LINE)
		return -E2BIG;
	line = memdup_user_nul(ubuf, len);
	if (IS_ERR(line))
		return PTR_ERR(line);
	err = sim_control(file->private_data, line);
	kfree(line);
	return err ?: len;
}

const struct file_operations sim_control_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = control_write,
};
