// SPDX-License-Identifier: GPL-2.0-only
/*
 * The character device, /dev/seglcdN.
 */

#include <linux/fs.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uio.h>

#include "seglcd-display.h"

/* The lock is dropped between chunks, so a long write starves nobody. */
#define CHUNK_SIZE	256

static struct seglcd *inode_to_seglcd(struct inode *inode)
{
	return container_of(inode->i_cdev, struct seglcd, cdev);
}

/*
 * Each open file has its own parser, so that one writer's unfinished escape
 * cannot eat another's text. At close it passes to the next opener, since a
 * shell opens the device anew for each printf.
 */
static int seglcd_open(struct inode *inode, struct file *file)
{
	struct seglcd *lcd = inode_to_seglcd(inode);
	struct seglcd_parser *parser;

	parser = kzalloc(sizeof(*parser), GFP_KERNEL);
	if (!parser)
		return -ENOMEM;

	guard(mutex)(&lcd->lock);
	swap(*parser, lcd->left_over);
	file->private_data = parser;

	return stream_open(inode, file);
}

static int seglcd_close(struct inode *inode, struct file *file)
{
	struct seglcd_parser *parser = file->private_data;
	struct seglcd *lcd = inode_to_seglcd(inode);

	guard(mutex)(&lcd->lock);
	if (seglcd_parser_busy(parser))
		lcd->left_over = *parser;
	kfree(parser);

	return 0;
}

static int parse_chunk(struct seglcd *lcd, struct seglcd_parser *parser, struct iov_iter *from,
		       struct seglcd_requests *requests)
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

static int show_result(struct seglcd *lcd, const struct seglcd_requests *requests)
{
	unsigned int i;

	guard(mutex)(&lcd->lock);

	if (lcd->settings.phase == SEGLCD_STOPPED)
		return -ENODEV;

	for (i = 0; i < lcd->term.num_lines; i++)
		seglcd_line_draw(&lcd->term.lines[i], lcd->image);

	if (requests->text && !lcd->term.num_lines && !lcd->no_glass_logged) {
		lcd->no_glass_logged = true;
		dev_warn(lcd->chip->dev,
			 "text needs a glass with digits, and none is described; name one in the overlay, or describe yours with seglcd-glass\n");
	}

	if (requests->set_up)
		lcd->stale |= SEGLCD_STALE_RESET;
	if (requests->display)
		lcd->blank = requests->display == SEGLCD_REQUEST_OFF;
	if (requests->backlight)
		lcd->backlight.wanted = requests->backlight == SEGLCD_REQUEST_ON;
	if (requests->flash && lcd->backlight.node) {
		lcd->backlight.flashing = true;
		lcd->backlight.flash.armed = false;
	}

	return seglcd_commit(lcd);
}

static ssize_t seglcd_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct seglcd *lcd = inode_to_seglcd(file_inode(iocb->ki_filp));
	struct seglcd_requests requests = {};
	size_t total = iov_iter_count(from);
	size_t done;
	int err = 0;

	while (iov_iter_count(from)) {
		err = parse_chunk(lcd, iocb->ki_filp->private_data, from, &requests);
		if (err || signal_pending(current))
			break;

		cond_resched();
	}

	done = total - iov_iter_count(from);
	if (err && !done)
		return err;

	err = show_result(lcd, &requests);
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
