// SPDX-License-Identifier: GPL-2.0-only
/*
 * The character device, /dev/seglcdN.
 */

#include <linux/fs.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "seglcd-device.h"

/* The lock is dropped between chunks, so a long write starves nobody. */
#define CHUNK_SIZE	256

static struct seglcd_device *seglcd_device_of_inode(struct inode *inode)
{
	return container_of(inode->i_cdev, struct seglcd_device, cdev);
}

/*
 * Each open file has its own parser, so that one writer's unfinished escape
 * cannot eat another's text. At close it passes to the next opener, since a
 * shell opens the device anew for each printf.
 */
static int seglcd_open(struct inode *inode, struct file *file)
{
	struct seglcd_device *device = seglcd_device_of_inode(inode);
	struct seglcd_parser *parser;

	parser = kzalloc(sizeof(*parser), GFP_KERNEL);
	if (!parser)
		return -ENOMEM;

	guard(mutex)(&device->lcd.lock);
	swap(*parser, device->left_over);
	file->private_data = parser;

	return stream_open(inode, file);
}

static int seglcd_close(struct inode *inode, struct file *file)
{
	struct seglcd_parser *parser = file->private_data;
	struct seglcd_device *device = seglcd_device_of_inode(inode);

	guard(mutex)(&device->lcd.lock);
	if (seglcd_parser_busy(parser))
		device->left_over = *parser;
	kfree(parser);

	return 0;
}

static int seglcd_parse_chunk(struct seglcd *lcd, struct seglcd_parser *parser,
			      struct iov_iter *from, struct seglcd_requests *requests)
{
	u8 chunk[CHUNK_SIZE];
	size_t len;

	len = copy_from_iter(chunk, sizeof(chunk), from);
	if (!len)
		return -EFAULT;

	guard(mutex)(&lcd->lock);

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return -ENODEV;

	seglcd_term_write(&lcd->term, parser, chunk, len, requests);

	return 0;
}

static int seglcd_finish_write(struct seglcd_device *device, const struct seglcd_requests *requests)
{
	struct seglcd *lcd = &device->lcd;

	guard(mutex)(&lcd->lock);

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return -ENODEV;

	if (requests->text && !lcd->term.num_lines && !device->no_glass_logged) {
		device->no_glass_logged = true;
		dev_warn(lcd->chip->dev,
			 "text needs a glass with digits, and none is described; name one in the overlay or to seglcd attach, or describe yours with seglcd-glass\n");
	}

	seglcd_display_take_requests(lcd, requests);

	return seglcd_display_update(lcd);
}

static ssize_t seglcd_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct seglcd_device *device = seglcd_device_of_inode(file_inode(iocb->ki_filp));
	struct seglcd_requests requests = {};
	size_t total = iov_iter_count(from);
	size_t done;
	int err = 0;

	while (iov_iter_count(from)) {
		err = seglcd_parse_chunk(&device->lcd, iocb->ki_filp->private_data, from,
					 &requests);
		if (err || signal_pending(current))
			break;

		cond_resched();
	}

	done = total - iov_iter_count(from);
	if (err && !done)
		return err;

	err = seglcd_finish_write(device, &requests);
	if (err)
		return err;

	return done;
}

const struct file_operations seglcd_fops = {
	.owner = THIS_MODULE,
	.open = seglcd_open,
	.release = seglcd_close,
	.write_iter = seglcd_write_iter,
};
