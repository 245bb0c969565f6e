// SPDX-License-Identifier: GPL-2.0-only
/*
 * Adding a display's device to a bus, and taking it away.
 *
 * An adapter that goes deletes its devices without asking, and an I2C adapter
 * then waits for every reference to it. So none is kept, and a notifier tells of
 * the loss. An adapter's driver removes it under the lock of its own device, the
 * owner; taking that lock keeps the two of us from deleting one device at once.
 * GPIOs, and an adapter that has no parent, such as i2c-stub, give no such lock.
 */

#define pr_fmt(format) "seglcd: " format

#include <linux/device.h>
#include <linux/i2c.h>
#include <linux/kmod.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "../seglcd.h"
#include "seglcd-configfs.h"

/* A kind of bus. @find takes a reference; @add and @remove have the owner's lock. */
struct seglcd_bus {
	const char *prefix;
	typeof(spi_bus_type) *type;
	struct device *(*find)(const char *name);
	int (*add)(struct seglcd_plug *plug, struct device *adapter,
		   const struct seglcd_wiring *wiring);
	void (*remove)(struct seglcd_plug *plug, struct device *dev);
};

#if IS_REACHABLE(CONFIG_I2C)
static struct device *seglcd_i2c_find(const char *name)
{
	struct device *dev = bus_find_device_by_name(&i2c_bus_type, NULL, name);

	if (dev && i2c_verify_adapter(dev))
		return dev;

	put_device(dev);
	return NULL;
}

static int seglcd_i2c_add(struct seglcd_plug *plug, struct device *adapter,
			  const struct seglcd_wiring *wiring)
{
	struct i2c_board_info info = { .addr = wiring->reg, .swnode = wiring->swnode };

	strscpy(info.type, wiring->chip, sizeof(info.type));

	return PTR_ERR_OR_ZERO(i2c_new_client_device(to_i2c_adapter(adapter), &info));
}

static void seglcd_i2c_remove(struct seglcd_plug *plug, struct device *dev)
{
	i2c_unregister_device(to_i2c_client(dev));
}

static const struct seglcd_bus seglcd_i2c = {
	"i2c", &i2c_bus_type, seglcd_i2c_find, seglcd_i2c_add, seglcd_i2c_remove
};
#endif

#if IS_ENABLED(CONFIG_SPI_MASTER)
/* The SPI core exports no way to find a controller, so look among all devices. */
static struct device *seglcd_spi_find(const char *name)
{
	struct kobject *kobj = kset_find_obj(platform_bus.kobj.kset, name);
	struct device *dev = kobj ? kobj_to_dev(kobj) : NULL;

	if (dev && dev->class && !strcmp(dev->class->name, "spi_master"))
		return dev;

	put_device(dev);
	return NULL;
}

/*
 * Device trees give each free chip select to spidev. What comes back later is a
 * stand-in with no node, by an ID that every kernel's spidev has. Any other device
 * without a node is one to which its controller's driver may keep a pointer.
 */
static void seglcd_spi_displace(struct spi_controller *controller, u32 chip_select,
				struct spi_board_info *displaced)
{
	char name[sizeof("spi-32768.4294967295")];
	struct spi_device *spi;
	bool is_spidev;

	snprintf(name, sizeof(name), "spi%hd.%u", controller->bus_num, chip_select);
	spi = to_spi_device(bus_find_device_by_name(&spi_bus_type, NULL, name));
	if (!spi)
		return;

	device_lock(&spi->dev);
	is_spidev = spi->dev.driver && !strcmp(spi->dev.driver->name, "spidev");
	device_unlock(&spi->dev);

	if ((is_spidev && spi->dev.of_node) || dev_get_platdata(&spi->dev) == &spi_bus_type) {
		*displaced = (struct spi_board_info){
			.modalias = "dh2228fv",
			.platform_data = &spi_bus_type,
			.chip_select = chip_select,
			.max_speed_hz = spi->max_speed_hz,
			.mode = spi->mode,
		};
		spi_unregister_device(spi);
	}
	spi_dev_put(spi);
}

static void seglcd_spi_give_back(struct spi_controller *controller,
				 struct spi_board_info *displaced)
{
	if (displaced->modalias[0])
		spi_new_device(controller, displaced);
}

static int seglcd_spi_add(struct seglcd_plug *plug, struct device *adapter,
			  const struct seglcd_wiring *wiring)
{
	struct spi_controller *controller = container_of(adapter, struct spi_controller, dev);
	struct spi_board_info info = { .chip_select = wiring->reg, .swnode = wiring->swnode };

	strscpy(info.modalias, wiring->chip, sizeof(info.modalias));
	fwnode_property_read_u32(wiring->node, "spi-max-frequency", &info.max_speed_hz);
	if (fwnode_property_present(wiring->node, "spi-3wire"))
		info.mode = SPI_3WIRE;

	plug->displaced.modalias[0] = '\0';
	seglcd_spi_displace(controller, wiring->reg, &plug->displaced);
	if (spi_new_device(controller, &info))
		return 0;

	/* The SPI core has logged why, and returns no code. */
	seglcd_spi_give_back(controller, &plug->displaced);
	return -EINVAL;
}

static void seglcd_spi_remove(struct seglcd_plug *plug, struct device *dev)
{
	struct spi_controller *controller = to_spi_device(dev)->controller;

	spi_unregister_device(to_spi_device(dev));
	seglcd_spi_give_back(controller, &plug->displaced);
}

static const struct seglcd_bus seglcd_spi = {
	"spi", &spi_bus_type, seglcd_spi_find, seglcd_spi_add, seglcd_spi_remove
};
#endif

#if IS_ENABLED(CONFIG_GPIOLIB)
static struct device *seglcd_gpio_find(const char *name)
{
	return get_device(&platform_bus);
}

static int seglcd_gpio_add(struct seglcd_plug *plug, struct device *adapter,
			   const struct seglcd_wiring *wiring)
{
	plug->gpios = seglcd_gpios_add(wiring);

	return PTR_ERR_OR_ZERO(plug->gpios);
}

static void seglcd_gpio_remove(struct seglcd_plug *plug, struct device *dev)
{
	seglcd_gpios_remove(plug->gpios);
}

static const struct seglcd_bus seglcd_gpio = {
	"gpio", &platform_bus_type, seglcd_gpio_find, seglcd_gpio_add, seglcd_gpio_remove
};
#endif

static const struct seglcd_bus *seglcd_find_bus(const char *name)
{
#if IS_ENABLED(CONFIG_GPIOLIB)
	if (!strcmp(name, seglcd_gpio.prefix))
		return &seglcd_gpio;
#endif
#if IS_REACHABLE(CONFIG_I2C)
	if (strstarts(name, seglcd_i2c.prefix))
		return &seglcd_i2c;
#endif
#if IS_ENABLED(CONFIG_SPI_MASTER)
	if (strstarts(name, seglcd_spi.prefix))
		return &seglcd_spi;
#endif
	return NULL;
}

/*
 * A multiplexer's channel has another adapter for a parent, and only a link leads to
 * its owner. The link is missing while the channel comes or goes; so is the owner then.
 */
static struct device *seglcd_owner_of(struct device *adapter)
{
	struct device *owner = adapter->parent ?: &platform_bus;
	struct kernfs_node *link;

	if (!adapter->type || owner->type != adapter->type)
		return owner;

	link = sysfs_get_dirent(adapter->kobj.sd, "mux_device");
	owner = link ? kobj_to_dev(link->symlink.target_kn->priv) : NULL;
	sysfs_put(link);

	return owner;
}

/*
 * Deleting an adapter takes it off its bus, then waits for its lock, and only then
 * drops its links and its parent. Returns NULL if that has begun.
 */
static struct device *seglcd_owner_get(const struct seglcd_bus *bus, struct device *adapter)
{
	struct device *found, *owner = NULL;

	device_lock(adapter);
	found = bus->find(dev_name(adapter));
	if (found == adapter)
		owner = get_device(seglcd_owner_of(adapter));
	put_device(found);
	device_unlock(adapter);

	return owner;
}

/* All that have no owner share a stand-in, whose lock would make them wait for each other. */
static void seglcd_owner_lock(struct device *owner)
{
	if (owner != &platform_bus)
		device_lock(owner);
}

static void seglcd_owner_unlock(struct device *owner)
{
	if (owner != &platform_bus)
		device_unlock(owner);
}

static int seglcd_plug_notify(struct notifier_block *notifier, unsigned long event, void *dev)
{
	struct seglcd_plug *plug = container_of(notifier, struct seglcd_plug, notifier);

	spin_lock(&plug->lock);
	if (event == BUS_NOTIFY_ADD_DEVICE && dev_fwnode((struct device *)dev) == plug->node) {
		plug->dev = dev;
		reinit_completion(&plug->gone);
	} else if (event == BUS_NOTIFY_BIND_DRIVER && dev == plug->dev) {
		plug->probed = true;
	} else if (event == BUS_NOTIFY_DEL_DEVICE && dev == plug->dev) {
		plug->going = dev;
		plug->dev = NULL;
	} else if (event == BUS_NOTIFY_REMOVED_DEVICE && dev == plug->going) {
		plug->going = NULL;
		complete(&plug->gone);
	}
	spin_unlock(&plug->lock);

	return NOTIFY_DONE;
}

static int seglcd_read_wiring(struct seglcd_wiring *wiring)
{
	const char *compatible;

	if (fwnode_property_read_string(wiring->node, "bus", &wiring->bus) ||
	    fwnode_property_read_string(wiring->node, "compatible", &compatible) ||
	    (strcmp(wiring->bus, "gpio") &&
	     (fwnode_property_count_u32(wiring->node, "reg") != 1 ||
	      fwnode_property_read_u32(wiring->node, "reg", &wiring->reg))))
		return refuse(wiring, -EINVAL, "it needs a bus, a compatible and one reg");

	if (!strchr(compatible, ','))
		return refuse(wiring, -EINVAL, "compatible must be a segment chip's: vendor,chip");
	if (wiring->reg > 0x7f)
		return refuse(wiring, -EINVAL, "reg is %#x; the highest is 0x7f", wiring->reg);

	wiring->chip = strchr(compatible, ',') + 1;

	return 0;
}

static int seglcd_driver_takes(struct device_driver *driver, void *node)
{
	/* This module does not depend on the core, so that either can go alone. */
	const void *mark = symbol_get(seglcd_driver_groups);
	const struct of_device_id *id;

	if (!mark)
		return false;

	symbol_put(seglcd_driver_groups);
	if (driver->groups != mark)
		return false;

	for (id = driver->of_match_table; id->compatible[0]; id++) {
		if (!fwnode_property_match_string(node, "compatible", id->compatible))
			return true;
	}

	return false;
}

static int seglcd_add_device(struct seglcd_plug *plug, const struct seglcd_wiring *wiring)
{
	struct device *owner, *adapter = plug->bus->find(wiring->bus);
	int err = -ENODEV;

	if (!adapter)
		return refuse(wiring, err, "there is no bus %*pE",
			      (int)strnlen(wiring->bus, 32), wiring->bus);

	/* Another driver may not be ready for nodes that no firmware would give it. */
	if (bus_for_each_drv(plug->bus->type, NULL, wiring->node, seglcd_driver_takes) <= 0) {
		put_device(adapter);
		return refuse(wiring, -ENOENT,
			      "no driver is loaded for it on this bus; compatible must be a segment chip's");
	}

	/* The owner may hold its lock while it waits for this reference. */
	plug->owner = seglcd_owner_get(plug->bus, adapter);
	put_device(adapter);
	if (!plug->owner)
		return refuse(wiring, err, "cannot tell whose bus %s is", wiring->bus);

	seglcd_owner_lock(plug->owner);
	adapter = plug->bus->find(wiring->bus);
	owner = adapter ? seglcd_owner_get(plug->bus, adapter) : NULL;
	if (owner == plug->owner)
		err = plug->bus->add(plug, adapter, wiring);
	put_device(owner);
	put_device(adapter);
	seglcd_owner_unlock(plug->owner);
	put_device(plug->owner);

	return err;
}

static struct device *seglcd_plug_get(struct seglcd_plug *plug, bool owner)
{
	struct device *dev = NULL;

	spin_lock(&plug->lock);
	if (plug->dev)
		dev = get_device(owner ? plug->owner : plug->dev);
	spin_unlock(&plug->lock);

	return dev;
}

/*
 * A kernel can be told to probe in the background, or not at all. Waiting for all
 * probes would include those that hang on other buses, so finish just this one.
 */
static bool seglcd_plug_is_bound(struct seglcd_plug *plug)
{
	struct device *dev = seglcd_plug_get(plug, false);
	bool bound = false;

	if (dev && (READ_ONCE(plug->probed) || device_attach(dev) > 0)) {
		device_lock(dev);
		bound = dev->driver;
		device_unlock(dev);
	}
	put_device(dev);

	return bound;
}

/* Succeeds only if a driver has bound. @swnode must stay registered until seglcd_unplug(). */
int seglcd_plug(struct seglcd_plug *plug, const struct software_node *swnode)
{
	struct seglcd_wiring wiring = { .swnode = swnode, .node = software_node_fwnode(swnode) };
	int err;

	err = seglcd_read_wiring(&wiring);
	if (err)
		return err;

	plug->bus = seglcd_find_bus(wiring.bus);
	if (!plug->bus)
		return refuse(&wiring, -EINVAL, "bus must be like i2c-1 or spi0, or gpio");

	request_module("%s:%s", plug->bus->type->name, wiring.chip);

	plug->node = wiring.node;
	plug->probed = false;
	plug->notifier.notifier_call = seglcd_plug_notify;
	init_completion(&plug->gone);
	complete(&plug->gone);
	err = bus_register_notifier(plug->bus->type, &plug->notifier);
	if (err)
		return err;

	err = seglcd_add_device(plug, &wiring);
	if (!err && !seglcd_plug_is_bound(plug))
		err = plug->probed ? -ENXIO : refuse(&wiring, -ENOENT, "no driver is loaded");
	if (err)
		seglcd_unplug(plug);

	return err;
}

void seglcd_unplug(struct seglcd_plug *plug)
{
	struct device *dev, *owner = seglcd_plug_get(plug, true);

	if (owner) {
		seglcd_owner_lock(owner);
		dev = seglcd_plug_get(plug, false);
		if (dev)
			plug->bus->remove(plug, dev);
		put_device(dev);
		seglcd_owner_unlock(owner);
		put_device(owner);
	}

	wait_for_completion(&plug->gone);
	bus_unregister_notifier(plug->bus->type, &plug->notifier);
}

ssize_t seglcd_plug_show_name(struct seglcd_plug *plug, char *page)
{
	struct device *dev = seglcd_plug_get(plug, false);
	ssize_t len = 0;

	/* A GPIO controller that goes takes only the driver with it. */
	if (dev && (dev->bus != &platform_bus_type || READ_ONCE(dev->driver)))
		len = scnprintf(page, PAGE_SIZE, "%s\n", dev_name(dev));
	put_device(dev);

	return len;
}
