// SPDX-License-Identifier: GPL-2.0-only
/*
 * Transfers for chips whose first byte is an opcode, on any I2C or SMBus adapter.
 */

#include <linux/device.h>
#include <linux/export.h>
#include <linux/i2c.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd.h"

#define MAX_HEAD	2U

/*
 * Limits that no quirk declares. Linux 6.1 cuts an FT260's longer messages in two
 * and reports success, and a CP2112 writes 61 bytes at most. The common driver of
 * the CH341, which is not in the kernel, refuses with the code of a bus error.
 */
#define MAX_MESSAGE		60U
#define MAX_CH341_MESSAGE	26U

/**
 * seglcd_i2c_match_data() - find the data of the entry by which the chip was matched
 * @client: the chip, in probe
 *
 * new_device also takes a compatible, for which the I2C core finds no data.
 *
 * Return: the data, or %NULL.
 */
const void *seglcd_i2c_match_data(struct i2c_client *client)
{
	const struct of_device_id *id = client->dev.driver->of_match_table;

	for (; id && id->compatible[0]; id++) {
		if (!strcmp(id->compatible, client->name))
			return id->data;
	}

	return i2c_get_match_data(client);
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_match_data, SEGLCD_NS);

static bool seglcd_i2c_can(const struct i2c_client *client, u32 functions)
{
	return i2c_check_functionality(client->adapter, functions);
}

static unsigned int seglcd_i2c_max_message(const struct i2c_client *client)
{
	return strstr(client->adapter->name, "i2c-ch341-usb") ? MAX_CH341_MESSAGE : MAX_MESSAGE;
}

/* Every shorter write must be possible too. */
static unsigned int seglcd_smbus_max_write(const struct i2c_client *client)
{
	if (!seglcd_i2c_can(client, I2C_FUNC_SMBUS_WRITE_BYTE))
		return 0;
	if (seglcd_i2c_can(client, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return 1 + I2C_SMBUS_BLOCK_MAX;
	if (!seglcd_i2c_can(client, I2C_FUNC_SMBUS_WRITE_BYTE_DATA))
		return 1;

	return seglcd_i2c_can(client, I2C_FUNC_SMBUS_WRITE_WORD_DATA) ? 3 : 2;
}

static int seglcd_smbus_write(const struct i2c_client *client, const u8 *buf, size_t len)
{
	if (len == 1)
		return i2c_smbus_write_byte(client, buf[0]);
	if (seglcd_i2c_can(client, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return i2c_smbus_write_i2c_block_data(client, buf[0], len - 1, &buf[1]);
	if (len == 2)
		return i2c_smbus_write_byte_data(client, buf[0], buf[1]);

	return i2c_smbus_write_word_data(client, buf[0], buf[2] << 8 | buf[1]);
}

/**
 * seglcd_i2c_max_write() - find the longest write that the adapter can do
 * @client: the chip
 * @needed: the least that the chip can work with
 *
 * Return: the number of bytes after the address byte, or -EOPNOTSUPP after
 * logging that it is less than @needed.
 */
int seglcd_i2c_max_write(struct i2c_client *client, unsigned int needed)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	unsigned int len = seglcd_i2c_max_message(client);

	if (!seglcd_i2c_can(client, I2C_FUNC_I2C))
		len = seglcd_smbus_max_write(client);
	if (quirks && quirks->max_write_len)
		len = min_t(unsigned int, len, quirks->max_write_len);

	if (len < needed)
		return dev_err_probe(&client->dev, -EOPNOTSUPP,
				     "the adapter writes %u bytes at most; the chip needs %u\n",
				     len, needed);

	return len;
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_max_write, SEGLCD_NS);

/**
 * seglcd_i2c_write() - send @head and @data in one write
 * @client: the chip
 * @head: commands, or an opcode and an address
 * @head_len: bytes in @head, at least one
 * @data: what follows, or %NULL
 * @len: bytes in @data; with @head_len, within seglcd_i2c_max_write()
 *
 * Return: 0, or a negative error code.
 */
int seglcd_i2c_write(struct i2c_client *client, const u8 *head, size_t head_len,
		     const u8 *data, size_t len)
{
	size_t total = head_len + len;
	u8 buf[MAX_MESSAGE];
	int ret;

	if (head_len > sizeof(buf) || len > sizeof(buf) - head_len)
		return -EMSGSIZE;

	memcpy(buf, head, head_len);
	if (data)
		memcpy(&buf[head_len], data, len);

	if (!seglcd_i2c_can(client, I2C_FUNC_I2C))
		return seglcd_smbus_write(client, buf, total);

	ret = i2c_master_send(client, buf, total);
	if (ret < 0)
		return ret;

	return ret == total ? 0 : -EIO;
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_write, SEGLCD_NS);

static unsigned int seglcd_quirks_max_read(const struct i2c_adapter_quirks *quirks)
{
	if (!quirks)
		return 0;

	return quirks->flags & I2C_AQ_COMB ? quirks->max_comb_2nd_msg_len : quirks->max_read_len;
}

static bool seglcd_quirks_forbid_read(const struct i2c_adapter_quirks *quirks, size_t head_len)
{
	if (!quirks)
		return false;
	if ((quirks->flags & I2C_AQ_NO_REP_START) || quirks->max_num_msgs == 1)
		return true;

	return (quirks->flags & I2C_AQ_COMB) && quirks->max_comb_1st_msg_len &&
	       quirks->max_comb_1st_msg_len < head_len;
}

/**
 * seglcd_i2c_max_read() - find the longest read that the adapter can do
 * @client: the chip
 * @head_len: bytes to be written before the repeated START; SMBus allows only one
 *
 * Return: the number of bytes, or 0 if the adapter cannot read so.
 */
unsigned int seglcd_i2c_max_read(struct i2c_client *client, size_t head_len)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	unsigned int len;

	if (seglcd_quirks_forbid_read(quirks, head_len))
		return 0;

	if (seglcd_i2c_can(client, I2C_FUNC_I2C))
		len = seglcd_i2c_max_message(client);
	else if (head_len != 1)
		return 0;
	else if (seglcd_i2c_can(client, I2C_FUNC_SMBUS_READ_I2C_BLOCK))
		len = I2C_SMBUS_BLOCK_MAX;
	else if (seglcd_i2c_can(client, I2C_FUNC_SMBUS_READ_BYTE_DATA))
		len = 1;
	else
		return 0;

	return min_not_zero(len, seglcd_quirks_max_read(quirks));
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_max_read, SEGLCD_NS);

static int seglcd_smbus_read(const struct i2c_client *client, u8 command, u8 *data, size_t len)
{
	int ret;

	if (seglcd_i2c_can(client, I2C_FUNC_SMBUS_READ_I2C_BLOCK)) {
		ret = i2c_smbus_read_i2c_block_data(client, command, len, data);
		if (ret < 0)
			return ret;

		return ret == len ? 0 : -EIO;
	}

	ret = i2c_smbus_read_byte_data(client, command);
	if (ret < 0)
		return ret;

	*data = ret;

	return 0;
}

/* The bus stays locked over a STOP, so that no other user moves the chip's pointer. */
static int seglcd_i2c_transfer_apart(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	int done, ret = 1;

	i2c_lock_bus(adapter, I2C_LOCK_SEGMENT);
	for (done = 0; done < count && ret == 1; done++)
		ret = __i2c_transfer(adapter, &msgs[done], 1);
	i2c_unlock_bus(adapter, I2C_LOCK_SEGMENT);

	return ret == 1 ? count : ret;
}

static int seglcd_smbus_read_after_stop(struct i2c_client *client, const u8 *head, size_t head_len,
					u8 *data)
{
	int ret;

	ret = seglcd_smbus_write(client, head, head_len);
	if (ret)
		return ret;

	ret = i2c_smbus_read_byte(client);
	if (ret < 0)
		return ret;

	*data = ret;

	return 0;
}

static int seglcd_i2c_read_once(struct i2c_client *client, u8 *head, size_t head_len, bool stop,
				u8 *data, size_t len)
{
	struct i2c_msg msgs[] = {
		{ .addr = client->addr, .len = head_len, .buf = head },
		{ .addr = client->addr, .flags = I2C_M_RD, .len = len, .buf = data },
	};
	int ret;

	if (!seglcd_i2c_can(client, I2C_FUNC_I2C))
		return stop ? seglcd_smbus_read_after_stop(client, head, head_len, data) :
			      seglcd_smbus_read(client, head[0], data, len);

	if (stop)
		ret = seglcd_i2c_transfer_apart(client->adapter, msgs, ARRAY_SIZE(msgs));
	else
		ret = i2c_transfer(client->adapter, msgs, ARRAY_SIZE(msgs));
	if (ret < 0)
		return ret;

	return ret == ARRAY_SIZE(msgs) ? 0 : -EIO;
}

static unsigned int seglcd_i2c_max_read_after_stop(const struct i2c_client *client)
{
	const struct i2c_adapter_quirks *quirks = client->adapter->quirks;
	unsigned int declared = quirks ? quirks->max_read_len : 0;

	if (!seglcd_i2c_can(client, I2C_FUNC_I2C))
		return seglcd_i2c_can(client, I2C_FUNC_SMBUS_READ_BYTE) ? 1 : 0;

	return min_not_zero(seglcd_i2c_max_message(client), declared);
}

static int seglcd_i2c_read_parts(struct i2c_client *client, const u8 *head, size_t head_len,
				 bool stop, u8 *data, size_t len)
{
	size_t most = stop ? seglcd_i2c_max_read_after_stop(client) :
			     seglcd_i2c_max_read(client, head_len);
	u8 buf[MAX_HEAD];
	size_t done;
	int err;

	if (!most || !head_len || head_len > sizeof(buf))
		return -EOPNOTSUPP;

	memcpy(buf, head, head_len);

	for (done = 0; done < len; done += most) {
		err = seglcd_i2c_read_once(client, buf, head_len, stop, &data[done],
					   min(most, len - done));
		if (err)
			return err;

		buf[head_len - 1] += most;
	}

	return 0;
}

/**
 * seglcd_i2c_read() - write @head, and read after a repeated START
 * @client: the chip
 * @head: one or two bytes, of which the last holds the address
 * @head_len: bytes in @head
 * @data: where the bytes go
 * @len: how many; the read is split, with rising addresses, to suit the adapter
 *
 * Return: 0, -EOPNOTSUPP if the adapter cannot read so, or another error code.
 */
int seglcd_i2c_read(struct i2c_client *client, const u8 *head, size_t head_len,
		    u8 *data, size_t len)
{
	return seglcd_i2c_read_parts(client, head, head_len, false, data, len);
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_read, SEGLCD_NS);

/**
 * seglcd_i2c_read_after_stop() - as seglcd_i2c_read(), but with a STOP and a new START
 * @client: the chip
 * @head: one or two bytes, of which the last holds the address
 * @head_len: bytes in @head, within seglcd_i2c_max_write()
 * @data: where the bytes go
 * @len: how many; on SMBus, each takes a @head of its own
 *
 * Another master, or on SMBus another user, may address the chip in between.
 *
 * Return: 0, -EOPNOTSUPP if the adapter cannot read, or another error code.
 */
int seglcd_i2c_read_after_stop(struct i2c_client *client, const u8 *head, size_t head_len,
			       u8 *data, size_t len)
{
	return seglcd_i2c_read_parts(client, head, head_len, true, data, len);
}
EXPORT_SYMBOL_NS_GPL(seglcd_i2c_read_after_stop, SEGLCD_NS);
