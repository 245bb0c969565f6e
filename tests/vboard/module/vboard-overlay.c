// SPDX-License-Identifier: GPL-2.0-only
/*
 * Hands overlays to the kernel, as Raspberry Pi's configfs interface does. In debugfs:
 *
 * apply   takes the path of a compiled overlay
 * remove  removes every overlay, the last one first
 */
#include <linux/debugfs.h>
#include <linux/kernel_read_file.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

/* of_overlay_remove_all() would leave freed overlays in the kernel's list. */
static int ids[8], count;

static ssize_t apply_write(struct file *file, const char __user *ubuf, size_t len, loff_t *pos)
{
	char *path = memdup_user_nul(ubuf, len);
	void *blob = NULL;
	ssize_t size;
	int id = 0, err;

	if (IS_ERR(path))
		return PTR_ERR(path);
	size = kernel_read_file_from_path(path, 0, &blob, INT_MAX, NULL, READING_FIRMWARE);
	kfree(path);
	if (size < 0)
		return size;

	err = count < ARRAY_SIZE(ids) ? of_overlay_fdt_apply(blob, size, &id, NULL) : -ENOSPC;
	if (!err)
		ids[count++] = id;
	else if (id)
		of_overlay_remove(&id);
	vfree(blob);
	return err ?: len;
}

static const struct file_operations apply_fops = {
	.write = apply_write,
};

static int remove_set(void *data, u64 value)
{
	int err = 0;

	while (count && !err)
		err = of_overlay_remove(&ids[--count]);
	return err;
}
DEFINE_DEBUGFS_ATTRIBUTE(remove_fops, NULL, remove_set, "%llu\n");

static int __init vboard_overlay_init(void)
{
	struct dentry *dir = debugfs_create_dir("vboard-overlay", NULL);

	debugfs_create_file("apply", 0200, dir, NULL, &apply_fops);
	debugfs_create_file_unsafe("remove", 0200, dir, NULL, &remove_fops);
	return 0;
}
module_init(vboard_overlay_init);

MODULE_DESCRIPTION("Device tree overlays at run time, for tests");
MODULE_LICENSE("GPL");
