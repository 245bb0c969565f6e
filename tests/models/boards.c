// SPDX-License-Identifier: GPL-2.0-only
/* The module, and the plugging of the boards under /sim-boards and of bare buses. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/pci.h>
#include <linux/property.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim.h"

#define MAX_BARE_PROPERTIES	8

/* The order of creation: suppliers come before what may use them. */
enum stage { STAGE_PARTS, STAGE_GPIO, STAGE_REST, NUM_STAGES };

struct board {
	struct list_head node;
	struct fwnode_handle *fwnode;	/* of a bare bus, a software node */
	const char *name;
	unsigned int num_devices;
	struct platform_device *devices[];
};

static struct dentry *root_dir;

static DEFINE_MUTEX(boards_lock);	/* the list, and each whole plug or unplug */
static LIST_HEAD(boards);

static struct platform_driver * const drivers[] = {
	&sim_regulator_driver, &sim_clock_driver, &sim_backlight_driver,
	&sim_gpio_driver, &sim_i2c_driver, &sim_spi_driver,
};

static struct platform_driver *driver_of(struct device_node *np)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(drivers); i++)
		if (of_match_node(drivers[i]->driver.of_match_table, np))
			return drivers[i];
	return NULL;
}

static enum stage stage_of(struct device_node *np)
{
	struct platform_driver *driver = driver_of(np);

	if (!driver || driver == &sim_i2c_driver || driver == &sim_spi_driver)
		return STAGE_REST;
	return driver == &sim_gpio_driver ? STAGE_GPIO : STAGE_PARTS;
}

static struct board *find_board(const char *name)
{
	struct board *board;

	list_for_each_entry(board, &boards, node)
		if (!strcmp(board->name, name))
			return board;
	return NULL;
}

static void remove_board(struct board *board)
{
	if (is_software_node(board->fwnode)) {
		platform_device_unregister(board->devices[0]);
		fwnode_remove_software_node(board->fwnode);
	} else {
		while (board->num_devices--)
			of_platform_device_destroy(&board->devices[board->num_devices]->dev, NULL);
		fwnode_handle_put(board->fwnode);
	}
	list_del(&board->node);
	kfree(board);
}

static int is_pci_host(struct device *dev, const void *unused)
{
	return of_node_is_type(dev->of_node, "pci");
}

/* Return the device that sim,parent names, with a reference, or NULL. */
static struct device *get_parent(struct device_node *np)
{
	struct pci_dev *function;
	struct device *parent;
	const char *name;

	if (of_property_read_string(np, "sim,parent", &name))
		return NULL;
	if (!strcmp(name, "pci-host"))
		return bus_find_device(&platform_bus_type, NULL, NULL, is_pci_host) ?:
		       ERR_PTR(-ENODEV);

	function = pci_get_device(PCI_ANY_ID, PCI_ANY_ID, NULL);
	if (!function)
		return ERR_PTR(-ENODEV);
	if (!strcmp(name, "pci-function"))
		return &function->dev;

	parent = strcmp(name, "other-bus") ? ERR_PTR(-EINVAL) : get_device(&function->bus->dev);
	pci_dev_put(function);
	return parent;
}

static int add_device(struct board *board, struct device_node *np)
{
	struct device *parent = get_parent(np);
	struct platform_device *pdev;

	if (IS_ERR(parent))
		return PTR_ERR(parent);
	pdev = of_platform_device_create(np, NULL, parent);
	put_device(parent);
	if (!pdev)
		return -ENODEV;
	board->devices[board->num_devices++] = pdev;

	/* A model that failed has logged why. */
	return driver_of(np) && !pdev->dev.driver ? -EINVAL : 0;
}

static int add_devices(struct board *board, enum stage stage)
{
	struct device_node *np;
	int err;

	for_each_available_child_of_node(to_of_node(board->fwnode), np) {
		if (!of_find_property(np, "compatible", NULL) || stage_of(np) != stage)
			continue;
		err = add_device(board, np);
		if (err) {
			of_node_put(np);
			return err;
		}
	}
	return 0;
}

static struct device_node *find_board_node(const char *name)
{
	struct device_node *all = of_find_node_by_path("/sim-boards");
	struct device_node *np = all ? of_get_child_by_name(all, name) : NULL;

	of_node_put(all);
	return np;
}

static int plug_tree(const char *name)
{
	struct device_node *np;
	struct board *board;
	int stage, err = 0;

	np = find_board_node(name);
	if (!np)
		return -ENOENT;

	board = kzalloc(struct_size(board, devices, of_get_child_count(np)), GFP_KERNEL);
	if (!board) {
		of_node_put(np);
		return -ENOMEM;
	}
	board->fwnode = of_fwnode_handle(np);
	board->name = kbasename(np->full_name);
	list_add_tail(&board->node, &boards);

	for (stage = 0; stage < NUM_STAGES && !err; stage++)
		err = add_devices(board, stage);
	if (err)
		remove_board(board);
	return err;
}

/* If @word is in quotes, cuts off the closing one. */
static bool unquote(char *word)
{
	char *end = *word == '"' ? strchr(word + 1, '"') : NULL;

	if (!end || end[1])
		return false;
	*end = '\0';
	return true;
}

/* @words is CHIP[:PROPERTY=VALUE]..., where a value is a number or a "word". */
static struct fwnode_handle *create_bare_node(const char *name, char *words)
{
	const char *chip = strsep(&words, ":");
	struct property_entry properties[MAX_BARE_PROPERTIES + 1] = {
		PROPERTY_ENTRY_STRING("label", name),
		PROPERTY_ENTRY_STRING("sim,chip", chip),
	};
	unsigned int count = 2;
	char *word, *key;
	u32 value;

	while ((word = strsep(&words, ":"))) {
		key = strsep(&word, "=");
		if (count == MAX_BARE_PROPERTIES || !word)
			return ERR_PTR(-EINVAL);
		/* A software node would take a 32-bit guest's number for a string's address. */
		if (!kstrtou32(word, 0, &value) && strcmp(key, "sim,vlcd-pin"))
			properties[count++] = PROPERTY_ENTRY_U32(key, value);
		else if (unquote(word))
			properties[count++] = PROPERTY_ENTRY_STRING(key, word + 1);
		else
			return ERR_PTR(-EINVAL);
	}
	return fwnode_create_software_node(properties, NULL);
}

/* @words is BUS:CHIP... With no compatible, the device finds its driver by name. */
static int plug_bare(const char *name, char *words)
{
	struct platform_device_info info = { .id = PLATFORM_DEVID_AUTO };
	const char *bus = strsep(&words, ":");
	struct platform_device *pdev;
	struct board *board;

	if (!strcmp(bus, "i2c"))
		info.name = sim_i2c_driver.driver.name;
	else if (!strcmp(bus, "spi"))
		info.name = sim_spi_driver.driver.name;
	else if (!strcmp(bus, "gpio"))
		info.name = sim_gpio_driver.driver.name;
	if (!*name || !info.name || !words)
		return -EINVAL;

	board = kzalloc(struct_size(board, devices, 1), GFP_KERNEL);
	if (!board)
		return -ENOMEM;
	info.fwnode = create_bare_node(name, words);
	if (IS_ERR(info.fwnode)) {
		kfree(board);
		return PTR_ERR(info.fwnode);
	}
	board->fwnode = info.fwnode;
	fwnode_property_read_string(board->fwnode, "label", &board->name);
	list_add_tail(&board->node, &boards);

	pdev = platform_device_register_full(&info);
	board->devices[0] = pdev;
	if (!IS_ERR(pdev) && pdev->dev.driver)
		return 0;

	remove_board(board);
	return PTR_ERR_OR_ZERO(pdev) ?: -EINVAL;
}

static int plug(char *words)
{
	const char *name = strsep(&words, ":");

	if (find_board(name))
		return -EBUSY;
	return words ? plug_bare(name, words) : plug_tree(name);
}

static int unplug(char *name)
{
	struct board *board = find_board(name);

	if (!board)
		return -ENOENT;
	remove_board(board);
	return 0;
}

static ssize_t act_on_names(const char __user *ubuf, size_t len, int (*act)(char *name))
{
	char *names, *rest, *name;
	int err = 0;

	if (len > PAGE_SIZE)
		return -E2BIG;
	names = memdup_user_nul(ubuf, len);
	if (IS_ERR(names))
		return PTR_ERR(names);

	mutex_lock(&boards_lock);
	rest = names;
	while (!err && (name = strsep(&rest, " \t\n")))
		if (*name)
			err = act(name);
	wait_for_device_probe();
	mutex_unlock(&boards_lock);

	kfree(names);
	return err ?: len;
}

static ssize_t plug_write(struct file *file, const char __user *ubuf, size_t len, loff_t *pos)
{
	return act_on_names(ubuf, len, plug);
}

static ssize_t unplug_write(struct file *file, const char __user *ubuf, size_t len, loff_t *pos)
{
	return act_on_names(ubuf, len, unplug);
}

static int plug_show(struct seq_file *s, void *unused)
{
	struct board *board;

	mutex_lock(&boards_lock);
	list_for_each_entry(board, &boards, node)
		seq_printf(s, "%s\n", board->name);
	mutex_unlock(&boards_lock);
	return 0;
}

static int plug_open(struct inode *inode, struct file *file)
{
	return single_open(file, plug_show, NULL);
}

static const struct file_operations plug_fops = {
	.owner = THIS_MODULE,
	.open = plug_open,
	.read = seq_read,
	.write = plug_write,
	.llseek = seq_lseek,
	.release = single_release,
};

static const struct file_operations unplug_fops = {
	.owner = THIS_MODULE,
	.write = unplug_write,
};

static int __init sim_init(void)
{
	int err = platform_register_drivers(drivers, ARRAY_SIZE(drivers));

	if (err)
		return err;

	root_dir = debugfs_create_dir("holtek-lcd-sim", NULL);
	sim_models_dir = debugfs_create_dir("models", root_dir);
	debugfs_create_file("records", 0600, root_dir, NULL, &sim_records_fops);
	debugfs_create_file("unplug", 0200, root_dir, NULL, &unplug_fops);
	debugfs_create_file("plug", 0600, root_dir, NULL, &plug_fops);
	return 0;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	mutex_lock(&boards_lock);
	while (!list_empty(&boards))
		remove_board(list_last_entry(&boards, struct board, node));
	mutex_unlock(&boards_lock);

	debugfs_remove(root_dir);
	platform_unregister_drivers(drivers, ARRAY_SIZE(drivers));
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Models of Holtek LCD controllers on simulated buses, for tests");
MODULE_LICENSE("GPL");
