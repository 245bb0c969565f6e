// SPDX-License-Identifier: GPL-2.0-only
/*
 * A node's properties as text. Only the form is checked; the driver judges the values.
 */

#include <linux/kstrtox.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../compat.h"
#include "seglcd-configfs.h"

/* Less than a page, at which configfs would cut a write in two. */
#define MAX_TEXT	4000

struct property_entry *seglcd_property_find(struct seglcd_node *node, const char *name)
{
	unsigned int i;

	for (i = 0; i < node->num_properties; i++) {
		if (!strcmp(node->properties[i].name, name))
			return &node->properties[i];
	}

	return NULL;
}

ssize_t seglcd_property_show(struct config_item *item, const char *name, char *page)
{
	struct seglcd_node *node = to_seglcd_node(item);
	const struct property_entry *entry;
	const u32 *numbers;
	size_t i, count;
	int len = 0;

	guard(mutex)(seglcd_node_lock(node));

	entry = seglcd_property_find(node, name);
	if (!entry)
		return 0;
	if (!entry->length)
		return scnprintf(page, PAGE_SIZE, "1\n");
	if (entry->type == DEV_PROP_STRING)
		return scnprintf(page, PAGE_SIZE, "%s\n", entry->value.str[0]);

	numbers = entry->pointer;
	count = entry->length / sizeof(*numbers);
	for (i = 0; i < count; i++)
		len += scnprintf(page + len, PAGE_SIZE - len, "%u%c", numbers[i],
				 i + 1 < count ? ' ' : '\n');

	return len;
}

/* A parser leaves @entry without a name if the text means that the property is absent. */
int seglcd_parse_flag(struct property_entry *entry, const char *text)
{
	bool set;
	int err;

	err = kstrtobool(text, &set);
	if (!err)
		*entry = PROPERTY_ENTRY_BOOL(set ? entry->name : NULL);

	return err;
}

int seglcd_parse_numbers(struct property_entry *entry, const char *text)
{
	int i, count, err;
	u32 *numbers;
	char **words;

	words = argv_split(GFP_KERNEL, text, &count);
	if (!words)
		return -ENOMEM;

	numbers = kcalloc(count, sizeof(*numbers), GFP_KERNEL);
	err = !numbers ? -ENOMEM : !count ? -EINVAL : 0;
	for (i = 0; i < count && !err; i++)
		err = kstrtou32(words[i], 0, &numbers[i]);
	argv_free(words);

	if (err)
		kfree(numbers);
	else
		*entry = PROPERTY_ENTRY_U32_ARRAY_LEN(entry->name, numbers, count);

	return err;
}

int seglcd_parse_string(struct property_entry *entry, const char *text)
{
	const char *copy = kstrdup(text, GFP_KERNEL);

	if (!copy)
		return -ENOMEM;

	*entry = PROPERTY_ENTRY_STRING(entry->name, copy);

	return 0;
}

/* Exchanges the node's property of that name, if it has one, for @entry, if that has a name. */
static int seglcd_property_swap(struct seglcd_node *node, const char *name,
				struct property_entry *entry)
{
	struct property_entry *slot;

	guard(mutex)(seglcd_node_lock(node));

	if (node->live)
		return -EBUSY;

	slot = seglcd_property_find(node, name) ?: &node->properties[node->num_properties++];
	swap(*slot, *entry);
	if (!slot->name) {
		node->num_properties--;
		swap(*slot, node->properties[node->num_properties]);
	}

	return 0;
}

/* An empty line takes the property away. */
ssize_t seglcd_property_store(struct config_item *item, const char *name,
			      int (*parse)(struct property_entry *entry, const char *text),
			      const char *page, size_t count)
{
	size_t len = count - (page[count - 1] == '\n');
	struct property_entry entry = { .name = len ? name : NULL };
	char *text;
	int err;

	if (len > MAX_TEXT)
		return -E2BIG;
	if (memchr(page, '\0', len))
		return -EINVAL;

	text = kmemdup_nul(page, len, GFP_KERNEL);
	if (!text)
		return -ENOMEM;

	err = len ? parse(&entry, text) : 0;
	kfree(text);
	if (!err)
		err = seglcd_property_swap(to_seglcd_node(item), name, &entry);

	/* The old value, or else the refused one. A string shares this member. */
	kfree(entry.pointer);

	return err ?: count;
}
