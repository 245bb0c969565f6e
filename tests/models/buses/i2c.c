// SPDX-License-Identifier: GPL-2.0-only
/* An I2C or SMBus-only adapter with one chip. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>

#include "../compat.h"
#include "../sim.h"

#define READ_FUNCTIONS	(I2C_FUNC_SMBUS_READ_BYTE | I2C_FUNC_SMBUS_READ_BYTE_DATA | \
			 I2C_FUNC_SMBUS_READ_WORD_DATA | I2C_FUNC_SMBUS_READ_I2C_BLOCK | \
			 I2C_FUNC_SMBUS_PROC_CALL)

struct sim_i2c {
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	struct sim_model *model;
	u32 functions;
	u32 address;
	u32 hidden_max_write;
	u32 split;
	bool no_reads;
};

static const struct {
	const char *name;
	u32 size;
	char direction;
	u32 function;
} smbus_functions[] = {
	{ "write-byte", I2C_SMBUS_BYTE, I2C_SMBUS_WRITE, I2C_FUNC_SMBUS_WRITE_BYTE },
	{ "write-byte-data", I2C_SMBUS_BYTE_DATA, I2C_SMBUS_WRITE, I2C_FUNC_SMBUS_WRITE_BYTE_DATA },
	{ "write-word-data", I2C_SMBUS_WORD_DATA, I2C_SMBUS_WRITE, I2C_FUNC_SMBUS_WRITE_WORD_DATA },
	{ "write-i2c-block", I2C_SMBUS_I2C_BLOCK_DATA, I2C_SMBUS_WRITE,
	  I2C_FUNC_SMBUS_WRITE_I2C_BLOCK },
	{ "read-byte", I2C_SMBUS_BYTE, I2C_SMBUS_READ, I2C_FUNC_SMBUS_READ_BYTE },
	{ "read-byte-data", I2C_SMBUS_BYTE_DATA, I2C_SMBUS_READ, I2C_FUNC_SMBUS_READ_BYTE_DATA },
	{ "read-word-data", I2C_SMBUS_WORD_DATA, I2C_SMBUS_READ, I2C_FUNC_SMBUS_READ_WORD_DATA },
	{ "read-i2c-block", I2C_SMBUS_I2C_BLOCK_DATA, I2C_SMBUS_READ,
	  I2C_FUNC_SMBUS_READ_I2C_BLOCK },
};

/* Messages that are longer than the adapter's packets start again, after a STOP. */
static bool splits_at(const struct sim_i2c *i2c, unsigned int offset)
{
	return i2c->split && offset && offset % i2c->split == 0;
}

/* @budget is how many bytes may still pass before an injected fault. */
static int run_message(struct sim_i2c *i2c, struct i2c_msg *msg, unsigned int *budget, bool last)
{
	struct sim_model *m = i2c->model;
	bool read = msg->flags & I2C_M_RD;
	bool acked;
	u16 i;

	m->count.bytes++;
	acked = sim_bus_start(m, read, msg->addr, msg->addr == i2c->address);
	for (i = 0; acked && i < msg->len && *budget; i++, --*budget) {
		if (splits_at(i2c, i)) {
			sim_bus_stop(m, false);
			m->repeated_start = false;
			m->count.bytes++;
			sim_bus_start(m, read, msg->addr, true);
		}
		if (read)
			msg->buf[i] = sim_bus_read(m);
		else
			sim_bus_write(m, msg->buf[i]);
	}
	sim_bus_stop(m, !acked || (m->cut && (last || !*budget)));
	return acked ? 0 : -ENXIO;
}

/* The limits that no quirk declares */
static int check_message(const struct sim_i2c *i2c, const struct i2c_msg *msg)
{
	if (msg->flags & I2C_M_RD)
		return i2c->no_reads ? -EOPNOTSUPP : 0;
	return i2c->hidden_max_write && msg->len > i2c->hidden_max_write ? -EINVAL : 0;
}

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct sim_i2c *i2c = i2c_get_adapdata(adapter);
	struct sim_model *m = i2c->model;
	int i, fault, err = 0;
	unsigned long flags;
	unsigned int budget;

	for (i = 0; i < count && !err; i++)
		err = check_message(i2c, &msgs[i]);

	flags = sim_lock(m);
	if (err) {
		m->count.refused++;
		sim_unlock(m, flags);
		return err;
	}

	fault = sim_fault_next(m, &budget);
	if (!budget)
		sim_trace(m, m->now, "lost", msgs->addr, NULL, 0, true);
	for (i = 0; i < count && budget && !err; i++) {
		m->repeated_start = i;
		err = run_message(i2c, &msgs[i], &budget, i == count - 1);
	}
	sim_unlock(m, flags);

	sim_fault_stall(m, fault);
	return fault ?: err ?: count;
}

static bool has_smbus_function(const struct sim_i2c *i2c, int size, char direction)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(smbus_functions); i++)
		if (smbus_functions[i].size == size && smbus_functions[i].direction == direction)
			return i2c->functions & smbus_functions[i].function;
	return false;
}

static int sim_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			  char direction, u8 command, int size, union i2c_smbus_data *data)
{
	u8 buf[1 + I2C_SMBUS_BLOCK_MAX] = { command }, *payload = buf + 1;
	struct i2c_msg msgs[] = {
		{ .addr = address, .buf = buf, .len = 1 },
		{ .addr = address, .buf = payload, .len = 1, .flags = I2C_M_RD },
	};
	bool block = size == I2C_SMBUS_I2C_BLOCK_DATA, word = size == I2C_SMBUS_WORD_DATA;
	unsigned int len;
	int err;

	if (!has_smbus_function(i2c_get_adapdata(adapter), size, direction))
		return -EOPNOTSUPP;
	len = block ? data->block[0] : 1 + word;
	if (len > I2C_SMBUS_BLOCK_MAX)
		return -EINVAL;

	if (direction == I2C_SMBUS_WRITE) {
		if (block) {
			memcpy(payload, data->block + 1, len);
		} else if (size != I2C_SMBUS_BYTE) {
			payload[0] = word ? data->word & 0xff : data->byte;
			payload[1] = word ? data->word >> 8 : 0;
		}
		msgs[0].len += size == I2C_SMBUS_BYTE ? 0 : len;
		return min(sim_i2c_xfer(adapter, msgs, 1), 0);
	}

	msgs[1].len = len;
	if (size == I2C_SMBUS_BYTE)
		err = sim_i2c_xfer(adapter, &msgs[1], 1);
	else
		err = sim_i2c_xfer(adapter, msgs, 2);
	if (err < 0)
		return err;

	if (block)
		memcpy(data->block + 1, payload, len);
	else if (word)
		data->word = payload[0] | payload[1] << 8;
	else
		data->byte = payload[0];
	return 0;
}

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	struct sim_i2c *i2c = i2c_get_adapdata(adapter);

	return i2c->functions;
}

static const struct i2c_algorithm i2c_algorithm = {
	.SIM_I2C_XFER = sim_i2c_xfer,
	.functionality = sim_i2c_functionality,
};

static const struct i2c_algorithm smbus_algorithm = {
	.smbus_xfer = sim_smbus_xfer,
	.functionality = sim_i2c_functionality,
};

static u32 smbus_function(const char *name)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(smbus_functions); i++)
		if (!strcmp(smbus_functions[i].name, name))
			return smbus_functions[i].function;
	return 0;
}

static int read_limits(struct device *dev, struct sim_i2c *i2c)
{
	u32 max_write = 0, max_read = 0;
	struct property *prop;
	const char *name;

	device_property_read_u32(dev, "sim,max-write-len", &max_write);
	device_property_read_u32(dev, "sim,max-read-len", &max_read);
	i2c->quirks.max_write_len = max_write;
	i2c->quirks.max_read_len = max_read;
	if (max_write || max_read)
		i2c->adapter.quirks = &i2c->quirks;
	device_property_read_u32(dev, "sim,hidden-max-write-len", &i2c->hidden_max_write);
	device_property_read_u32(dev, "sim,split-len", &i2c->split);

	of_property_for_each_string(dev->of_node, "sim,smbus", prop, name) {
		if (!smbus_function(name))
			return dev_err_probe(dev, -EINVAL, "sim,smbus: no function %s\n", name);
		i2c->functions |= smbus_function(name);
	}
	i2c->adapter.algo = i2c->functions ? &smbus_algorithm : &i2c_algorithm;
	if (!i2c->functions)
		i2c->functions = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;

	i2c->no_reads = device_property_read_bool(dev, "sim,no-reads");
	if (i2c->no_reads)
		i2c->functions &= ~READ_FUNCTIONS;
	return 0;
}

static int sim_i2c_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_model *m = sim_model_create(dev);
	struct sim_i2c *i2c;
	int err;

	if (IS_ERR(m))
		return PTR_ERR(m);
	if (!m->chip || !m->chip->i2c_address)
		return dev_err_probe(dev, -EINVAL, "sim,chip must name an I2C chip\n");
	i2c = devm_kzalloc(dev, sizeof(*i2c), GFP_KERNEL);
	if (!i2c)
		return -ENOMEM;

	i2c->model = m;
	i2c->address = m->chip->i2c_address;
	device_property_read_u32(dev, "sim,address", &i2c->address);
	err = read_limits(dev, i2c) ?: sim_side_pins_add(m) ?: sim_model_publish(m);
	if (err)
		return err;

	i2c->adapter.owner = THIS_MODULE;
	i2c->adapter.dev.parent = dev;
	device_set_node(&i2c->adapter.dev, dev_fwnode(dev));
	snprintf(i2c->adapter.name, sizeof(i2c->adapter.name), "sim %s", m->name);
	i2c_set_adapdata(&i2c->adapter, i2c);

	err = devm_i2c_add_adapter(dev, &i2c->adapter);
	if (!err)
		WRITE_ONCE(m->bus, i2c->adapter.nr);
	return err;
}

static const struct of_device_id i2c_ids[] = { { .compatible = "sim,i2c" }, { } };

struct platform_driver sim_i2c_driver = {
	.driver = SIM_DRIVER("sim-i2c", i2c_ids),
	.probe = sim_i2c_probe,
};
