// SPDX-License-Identifier: GPL-2.0-only
/*
 * The folders of /sys/kernel/config/seglcd, and the software nodes made of them.
 */

#include <linux/capability.h>
#include <linux/ctype.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "../seglcd-device.h"
#include "seglcd-configfs.h"

#define MAX_NAME	48
#define MAX_LEDS	64

/* One kind of folder. If its name ends in "@", a hexadecimal reg follows. */
struct seglcd_kind {
	const char *name;
	const struct seglcd_kind *parent;
	unsigned int most;
	struct config_item_type type;
};

struct seglcd_display_node {
	struct seglcd_node node;
	char swnode_name[sizeof("seglcd-") + MAX_NAME];
	struct software_node_ref_args backlight;
	/* Children before their parents. */
	struct list_head live_nodes;
	/* Guards what follows, across probe and removal. Taken before the subsystem's. */
	struct mutex plug_lock;
	bool plugged;
	struct seglcd_plug plug;
};

static struct seglcd_display_node *to_display_node(struct config_item *item)
{
	return container_of(to_seglcd_node(item), struct seglcd_display_node, node);
}

static void seglcd_nodes_unregister(struct seglcd_display_node *display)
{
	struct seglcd_node *node, *next;

	guard(mutex)(seglcd_node_lock(&display->node));

	list_for_each_entry_safe(node, next, &display->live_nodes, entry) {
		software_node_unregister(&node->swnode);
		configfs_undepend_item_unlocked(&node->group.cg_item);
		list_del(&node->entry);
		node->live = false;
	}

	display->node.properties[display->node.num_properties] = (struct property_entry){};
}

static int seglcd_nodes_register(struct seglcd_display_node *display, struct seglcd_node *node)
{
	struct config_item *child;
	int err;

	/* This makes rmdir fail. It fails itself if a mkdir or rmdir is under way. */
	if (configfs_depend_item_unlocked(node->group.cg_subsys, &node->group.cg_item))
		return -EBUSY;

	err = software_node_register(&node->swnode);
	if (err) {
		configfs_undepend_item_unlocked(&node->group.cg_item);
		return err;
	}

	node->live = true;
	list_add(&node->entry, &display->live_nodes);

	/* A file cannot hold a phandle, so the LED says that it is the backlight. */
	if (seglcd_property_find(node, "backlight")) {
		if (display->node.properties[display->node.num_properties].name) {
			pr_err("seglcd: %s has two backlights\n", display->swnode_name);
			return -EINVAL;
		}

		display->backlight = SOFTWARE_NODE_REFERENCE(&node->swnode);
		display->node.properties[display->node.num_properties] = (struct property_entry){
			.name = "backlight",
			.length = sizeof(display->backlight),
			.type = DEV_PROP_REF,
			.pointer = &display->backlight,
		};
	}

	list_for_each_entry(child, &node->group.cg_children, ci_entry) {
		err = seglcd_nodes_register(display, to_seglcd_node(child));
		if (err)
			return err;
	}

	return 0;
}

static int seglcd_display_plug(struct seglcd_display_node *display)
{
	int err;

	mutex_lock(seglcd_node_lock(&display->node));
	err = seglcd_nodes_register(display, &display->node);
	mutex_unlock(seglcd_node_lock(&display->node));

	return err ?: seglcd_plug(&display->plug, &display->node.swnode);
}

/* Without a lock: whoever looks for one display reads this of all. */
static ssize_t seglcd_live_show(struct config_item *item, char *page)
{
	return scnprintf(page, PAGE_SIZE, "%d\n", READ_ONCE(to_display_node(item)->plugged));
}

static ssize_t seglcd_live_store(struct config_item *item, const char *page, size_t count)
{
	struct seglcd_display_node *display = to_display_node(item);
	bool live;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	err = kstrtobool(page, &live);
	if (err)
		return err;

	guard(mutex)(&display->plug_lock);

	if (live == display->plugged)
		return count;

	if (live)
		err = seglcd_display_plug(display);
	else
		seglcd_unplug(&display->plug);

	if (err || !live)
		seglcd_nodes_unregister(display);
	WRITE_ONCE(display->plugged, live && !err);

	return err ?: count;
}
CONFIGFS_ATTR(seglcd_, live);

static ssize_t seglcd_dev_name_show(struct config_item *item, char *page)
{
	return seglcd_plug_show_name(&to_display_node(item)->plug, page);
}
CONFIGFS_ATTR_RO(seglcd_, dev_name);

#define PROPERTY(id, name, form)							\
static const char id##_name[] = name;							\
											\
static ssize_t id##_show(struct config_item *item, char *page)				\
{											\
	return seglcd_property_show(item, id##_name, page);				\
}											\
											\
static ssize_t id##_store(struct config_item *item, const char *page, size_t count)	\
{											\
	return seglcd_property_store(item, id##_name, seglcd_parse_##form, page, count);\
}											\
											\
static struct configfs_attribute id##_attr = {						\
	.ca_name = id##_name,								\
	.ca_mode = 0644,								\
	.ca_owner = THIS_MODULE,							\
	.show = id##_show,								\
	.store = id##_store,								\
}

PROPERTY(bus, "bus", string);
PROPERTY(compatible, "compatible", string);
PROPERTY(reg, "reg", numbers);
PROPERTY(label, "label", string);
PROPERTY(retain_state_shutdown, "retain-state-shutdown", flag);
PROPERTY(vdd_microvolt, "vdd-microvolt", numbers);
PROPERTY(vlcd_microvolt, "vlcd-microvolt", numbers);
PROPERTY(spi_max_frequency, "spi-max-frequency", numbers);
PROPERTY(spi_3wire, "spi-3wire", flag);
PROPERTY(cs_line, "cs-line", string);
PROPERTY(wr_line, "wr-line", string);
PROPERTY(data_line, "data-line", string);
PROPERTY(vlcd_pin, "holtek,vlcd-pin", string);
PROPERTY(duty, "holtek,duty", numbers);
PROPERTY(bias, "holtek,bias", numbers);
PROPERTY(frame_rate_hz, "holtek,frame-rate-hz", numbers);
PROPERTY(drive_current, "holtek,drive-current", string);
PROPERTY(waveform, "holtek,waveform", string);
PROPERTY(vop_microvolt, "holtek,vop-microvolt", numbers);
PROPERTY(vop_max_microvolt, "holtek,vop-max-microvolt", numbers);
PROPERTY(refresh_ms, "holtek,refresh-ms", numbers);
PROPERTY(num_rows, "keypad,num-rows", numbers);
PROPERTY(num_columns, "keypad,num-columns", numbers);
PROPERTY(keymap, "linux,keymap", numbers);
PROPERTY(direct_keys, "holtek,direct-keys", flag);
PROPERTY(key_diodes, "holtek,key-diodes", flag);
PROPERTY(debounce_delay_ms, "debounce-delay-ms", numbers);
PROPERTY(poll_interval, "poll-interval", numbers);
PROPERTY(autorepeat, "autorepeat", flag);
PROPERTY(default_message, "default-message", string);
PROPERTY(align, "align", string);
PROPERTY(segments, "segments", numbers);
PROPERTY(corners, "corners", numbers);
PROPERTY(dot, "dot", numbers);
PROPERTY(colon, "colon", numbers);
PROPERTY(pointer, "pointer", flag);
PROPERTY(backlight, "backlight", flag);
PROPERTY(function, "function", string);
PROPERTY(color, "color", numbers);
PROPERTY(function_enumerator, "function-enumerator", numbers);
PROPERTY(default_trigger, "linux,default-trigger", string);
PROPERTY(led_pattern, "led-pattern", numbers);
PROPERTY(max_brightness, "max-brightness", numbers);
PROPERTY(default_state, "default-state", string);

static struct configfs_attribute *seglcd_display_attrs[] = {
	&seglcd_attr_live, &seglcd_attr_dev_name, &bus_attr, &compatible_attr, &reg_attr,
	&label_attr, &retain_state_shutdown_attr, &vdd_microvolt_attr, &vlcd_microvolt_attr,
	&spi_max_frequency_attr, &spi_3wire_attr, &duty_attr, &bias_attr, &frame_rate_hz_attr,
	&drive_current_attr, &waveform_attr, &vop_microvolt_attr, &vop_max_microvolt_attr,
	&refresh_ms_attr, &num_rows_attr, &num_columns_attr, &keymap_attr, &direct_keys_attr,
	&key_diodes_attr, &debounce_delay_ms_attr, &poll_interval_attr, &autorepeat_attr,
	&cs_line_attr, &wr_line_attr, &data_line_attr, &vlcd_pin_attr, NULL
};

static struct configfs_attribute *seglcd_line_attrs[] = {
	&label_attr, &default_message_attr, &align_attr, NULL
};

static struct configfs_attribute *seglcd_digit_attrs[] = {
	&segments_attr, &corners_attr, &dot_attr, &colon_attr, NULL
};

static struct configfs_attribute *seglcd_icon_attrs[] = {
	&segments_attr, &pointer_attr,
	&label_attr, &function_attr, &color_attr, &function_enumerator_attr,
	&default_trigger_attr, &led_pattern_attr, &max_brightness_attr, &default_state_attr,
	&retain_state_shutdown_attr, NULL
};

static struct configfs_attribute *seglcd_led_attrs[] = {
	&backlight_attr,
	&label_attr, &function_attr, &color_attr, &function_enumerator_attr,
	&default_trigger_attr, &led_pattern_attr, &max_brightness_attr, &default_state_attr,
	&retain_state_shutdown_attr, NULL
};

static void seglcd_node_release(struct config_item *item)
{
	struct seglcd_node *node = to_seglcd_node(item);

	while (node->num_properties--)
		kfree(node->properties[node->num_properties].pointer);
	kfree(node->properties);
	kfree(node);
}

static struct config_group *seglcd_make_node(struct config_group *parent, const char *name);

static struct configfs_item_operations seglcd_item_ops = { .release = seglcd_node_release };
static struct configfs_group_operations seglcd_group_ops = { .make_group = seglcd_make_node };

enum { ROOT, DISPLAY, LINES, LINE, DIGIT, ICONS, ICON, LEDS, LED, NUM_KINDS };

#define KIND(_name, _parent, _most, _attrs) {		\
	.name = _name,					\
	.parent = &seglcd_kinds[_parent],		\
	.most = _most,					\
	.type.ct_owner = THIS_MODULE,			\
	.type.ct_item_ops = &seglcd_item_ops,		\
	.type.ct_group_ops = &seglcd_group_ops,		\
	.type.ct_attrs = _attrs,			\
}

static const struct seglcd_kind seglcd_kinds[NUM_KINDS] = {
	[ROOT] = { .type.ct_owner = THIS_MODULE, .type.ct_group_ops = &seglcd_group_ops },
	[DISPLAY] = KIND(NULL, ROOT, SEGLCD_MAX_DISPLAYS, seglcd_display_attrs),
	[LINES] = KIND("lines", DISPLAY, UINT_MAX, NULL),
	[LINE] = KIND("line@", LINES, SEGLCD_MAX_LINES, seglcd_line_attrs),
	[DIGIT] = KIND("digit@", LINE, SEGLCD_MAX_DIGITS, seglcd_digit_attrs),
	[ICONS] = KIND("icons", DISPLAY, UINT_MAX, NULL),
	[ICON] = KIND("icon@", ICONS, SEGLCD_MAX_PIXELS, seglcd_icon_attrs),
	[LEDS] = KIND("leds", DISPLAY, UINT_MAX, NULL),
	[LED] = KIND("led@", LEDS, MAX_LEDS, seglcd_led_attrs),
};

/* Sets @reg to what follows the "@" of a kind that has one. */
static const struct seglcd_kind *seglcd_find_kind(struct config_group *parent, const char *name,
						  const char **reg)
{
	const struct seglcd_kind *kind;

	for (kind = &seglcd_kinds[DISPLAY]; kind < &seglcd_kinds[NUM_KINDS]; kind++) {
		if (&kind->parent->type != parent->cg_item.ci_type)
			continue;

		if (kind->name && strchr(kind->name, '@') && strstarts(name, kind->name))
			*reg = name + strlen(kind->name);
		if (!kind->name || *reg || !strcmp(name, kind->name))
			return kind;
	}

	return NULL;
}

/* Names go into the log and the names of devices. */
static int seglcd_check_name(const char *name)
{
	if (strlen(name) > MAX_NAME)
		return -ENAMETOOLONG;

	for (; *name; name++) {
		if (!isascii(*name) || !(isalnum(*name) || strchr("_.-@", *name)))
			return -EINVAL;
	}

	return 0;
}

static int seglcd_check_room(struct config_group *parent, const struct seglcd_kind *kind)
{
	struct list_head *child;
	unsigned int count = 0;

	if (kind->parent != &seglcd_kinds[ROOT] && to_seglcd_node(&parent->cg_item)->live)
		return -EBUSY;

	list_for_each(child, &parent->cg_children)
		count++;

	return count < kind->most ? 0 : -ENOSPC;
}

static int seglcd_node_init_properties(struct seglcd_node *node, const struct seglcd_kind *kind,
				       const char *reg)
{
	char number[sizeof("0x") + MAX_NAME];
	unsigned int files = 0;

	while (kind->type.ct_attrs && kind->type.ct_attrs[files])
		files++;

	node->properties = kcalloc(files + 2, sizeof(*node->properties), GFP_KERNEL);
	if (!node->properties)
		return -ENOMEM;

	node->swnode.properties = node->properties;
	if (!reg)
		return 0;

	snprintf(number, sizeof(number), "0x%s", reg);
	node->properties[node->num_properties++].name = reg_name;

	return seglcd_parse_numbers(node->properties, number);
}

/* configfs holds the mutex. */
static struct config_group *seglcd_make_node(struct config_group *parent, const char *name)
{
	const struct seglcd_kind *kind;
	struct seglcd_node *node;
	const char *reg = NULL;
	bool is_display;
	int err;

	kind = seglcd_find_kind(parent, name, &reg);
	if (!kind)
		return ERR_PTR(-EINVAL);

	err = seglcd_check_name(name) ?: seglcd_check_room(parent, kind);
	if (err)
		return ERR_PTR(err);

	is_display = kind == &seglcd_kinds[DISPLAY];
	node = kzalloc(is_display ? sizeof(struct seglcd_display_node) : sizeof(*node), GFP_KERNEL);
	if (!node)
		return ERR_PTR(-ENOMEM);

	config_group_init_type_name(&node->group, name, &kind->type);
	node->swnode.name = config_item_name(&node->group.cg_item);

	/* A long name needs memory of its own, and configfs does not say if it got none. */
	err = node->swnode.name ? seglcd_node_init_properties(node, kind, reg) : -ENOMEM;
	if (err) {
		config_group_put(&node->group);
		return ERR_PTR(err);
	}

	if (is_display) {
		struct seglcd_display_node *display = to_display_node(&node->group.cg_item);

		snprintf(display->swnode_name, sizeof(display->swnode_name), "seglcd-%s", name);
		node->swnode.name = display->swnode_name;
		INIT_LIST_HEAD(&display->live_nodes);
		mutex_init(&display->plug_lock);
		spin_lock_init(&display->plug.lock);
	} else {
		node->swnode.parent = &to_seglcd_node(&parent->cg_item)->swnode;
	}

	return &node->group;
}

static struct configfs_subsystem seglcd_subsystem;

static int __init seglcd_configfs_init(void)
{
	config_group_init_type_name(&seglcd_subsystem.su_group, "seglcd", &seglcd_kinds[ROOT].type);
	mutex_init(&seglcd_subsystem.su_mutex);

	return configfs_register_subsystem(&seglcd_subsystem);
}
module_init(seglcd_configfs_init);

/* Each folder holds a reference to the module, so there is none by now. */
static void __exit seglcd_configfs_exit(void)
{
	configfs_unregister_subsystem(&seglcd_subsystem);
}
module_exit(seglcd_configfs_exit);

MODULE_DESCRIPTION("Segment LCDs described in configfs");
MODULE_LICENSE("GPL");
