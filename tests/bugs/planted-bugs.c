// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bugs that the sanitizer kernel must report. Writing a name to the parameter
 * "commit" commits one.
 */
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/string.h>
#include <linux/workqueue.h>

struct victim {
	u8 bytes[32];		/* first, where KASAN keeps its notes on a freed object */
	struct mutex mutex;	/* guards nothing */
	spinlock_t lock;	/* guards nothing */
	struct delayed_work work;
};

static void idle_work(struct work_struct *work)
{
}

/* The compiler must not see the bugs, or it would warn and remove them. */
#define hidden(value) ({ typeof(value) _copy = (value); OPTIMIZER_HIDE_VAR(_copy); _copy; })

static struct victim *new_victim(void)
{
	struct victim *victim = kzalloc(sizeof(*victim), GFP_KERNEL | __GFP_NOFAIL);

	mutex_init(&victim->mutex);
	spin_lock_init(&victim->lock);
	INIT_DELAYED_WORK(&victim->work, idle_work);
	return victim;
}

static struct victim *freed_victim(void)
{
	struct victim *victim = new_victim();

	kfree(hidden(victim));
	return victim;
}

static void lock_order(void)
{
	static DEFINE_MUTEX(first);
	static DEFINE_MUTEX(second);

	scoped_guard(mutex, &first) {
		guard(mutex)(&second);
	}
	scoped_guard(mutex, &second) {
		guard(mutex)(&first);
	}
}

static void sleep_in_spinlock(void)
{
	static DEFINE_SPINLOCK(lock);

	guard(spinlock)(&lock);
	might_sleep();
}

static void freed_memory(void)
{
	READ_ONCE(freed_victim()->bytes[0]);
}

static void freed_mutex(void)
{
	guard(mutex)(&freed_victim()->mutex);
}

static void freed_spinlock(void)
{
	guard(spinlock)(&freed_victim()->lock);
}

static void freed_pending_work(void)
{
	struct victim *victim = new_victim();

	schedule_delayed_work(&victim->work, 3600 * HZ);
	kfree(victim);
}

static void stack_overrun(void)
{
	u8 bytes[8] = {};

	READ_ONCE(hidden(&bytes[0])[sizeof(bytes)]);
}

static void wide_shift(void)
{
	hidden(1U << hidden(32));
}

/* Many, since a stale pointer on some stack can hide any one */
static void leak(void)
{
	for (int i = 0; i < 16; i++)
		new_victim();
}

#define PLANTED(function) { #function, function }

static const struct {
	const char *name;
	void (*commit)(void);
} bugs[] = {
	PLANTED(lock_order), PLANTED(sleep_in_spinlock), PLANTED(freed_memory),
	PLANTED(freed_mutex), PLANTED(freed_spinlock), PLANTED(freed_pending_work),
	PLANTED(stack_overrun), PLANTED(wide_shift), PLANTED(leak),
};

static int commit_set(const char *name, const struct kernel_param *param)
{
	for (int i = 0; i < ARRAY_SIZE(bugs); i++) {
		if (sysfs_streq(name, bugs[i].name)) {
			bugs[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}

static const struct kernel_param_ops commit_ops = { .set = commit_set };
module_param_cb(commit, &commit_ops, NULL, 0200);

MODULE_DESCRIPTION("Deliberate bugs, to test the sanitizer kernel");
MODULE_LICENSE("GPL");
