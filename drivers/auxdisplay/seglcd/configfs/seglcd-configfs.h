/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Displays that root describes in configfs. Each folder is a node and each file
 * a property, as in the device tree. The subsystem's mutex guards them, and is
 * never held while a bus is used.
 */
#ifndef SEGLCD_CONFIGFS_H
#define SEGLCD_CONFIGFS_H

#include <linux/completion.h>
#include <linux/configfs.h>
#include <linux/list.h>
#include <linux/notifier.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/spinlock.h>

/**
 * struct seglcd_node - a folder
 * @group: its configfs group
 * @swnode: what the driver reads, while @live
 * @live: it is registered, and cannot be changed or removed
 * @entry: in its display's list of live nodes
 * @num_properties: those in use in @properties
 * @properties: has room for every file, a reg or backlight, and the end mark
 */
struct seglcd_node {
	struct config_group group;
	struct software_node swnode;
	bool live;
	struct list_head entry;
	unsigned int num_properties;
	struct property_entry *properties;
};

/* Where a display's folder says that its chip is */
struct seglcd_wiring {
	const struct software_node *swnode;
	struct fwnode_handle *node;
	const char *bus;
	const char *chip;
	u32 reg;
};

#define refuse(wiring, err, format, ...) \
	(pr_err("%pfw: " format "\n", (wiring)->node, ##__VA_ARGS__), (err))

/**
 * struct seglcd_plug - the bus device of a display
 * @bus: how to deal with its kind of bus
 * @node: by which the new device is known
 * @notifier: hears the device come and go; its adapter can delete it too
 * @lock: guards @dev and @going
 * @dev: the device, or %NULL once it is going; no reference is held
 * @owner: the device whose driver made the adapter; it outlives @dev
 * @going: what @dev was, until it has gone
 * @probed: a driver has tried it, and so has logged any fault
 * @gone: the device's driver has let go of the nodes
 * @displaced: the spidev that had the chip select, if it has a modalias
 * @gpios: the lines of a device on GPIOs
 */
struct seglcd_plug {
	const struct seglcd_bus *bus;
	struct fwnode_handle *node;
	struct notifier_block notifier;
	spinlock_t lock; /* never held around the driver core's locks */
	struct device *dev;
	struct device *owner;
	struct device *going;
	bool probed;
	struct completion gone;
	struct spi_board_info displaced;
	struct seglcd_gpios *gpios;
};

static inline struct seglcd_node *to_seglcd_node(struct config_item *item)
{
	return container_of(to_config_group(item), struct seglcd_node, group);
}

static inline struct mutex *seglcd_node_lock(struct seglcd_node *node)
{
	return &node->group.cg_subsys->su_mutex;
}

/* seglcd-property.c */
struct property_entry *seglcd_property_find(struct seglcd_node *node, const char *name);
ssize_t seglcd_property_show(struct config_item *item, const char *name, char *page);
ssize_t seglcd_property_store(struct config_item *item, const char *name,
			      int (*parse)(struct property_entry *entry, const char *text),
			      const char *page, size_t count);
int seglcd_parse_flag(struct property_entry *entry, const char *text);
int seglcd_parse_numbers(struct property_entry *entry, const char *text);
int seglcd_parse_string(struct property_entry *entry, const char *text);

/* seglcd-gpio.c */
struct seglcd_gpios *seglcd_gpios_add(const struct seglcd_wiring *wiring);
void seglcd_gpios_remove(struct seglcd_gpios *gpios);

/* seglcd-plug.c */
int seglcd_plug(struct seglcd_plug *plug, const struct software_node *swnode);
void seglcd_unplug(struct seglcd_plug *plug);
ssize_t seglcd_plug_show_name(struct seglcd_plug *plug, char *page);

#endif
