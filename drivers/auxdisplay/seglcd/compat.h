/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Everything that depends on the kernel's version, for all drivers.
 */
#ifndef SEGLCD_COMPAT_H
#define SEGLCD_COMPAT_H

#include <linux/gpio/consumer.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/mm.h>
#include <linux/mutex.h>
#include <linux/property.h>
#include <linux/version.h>

#define COMPAT_BEFORE(major, minor) \
	(LINUX_VERSION_CODE < KERNEL_VERSION(major, minor, 0))

#if COMPAT_BEFORE(6, 1)
#error "These drivers need Linux 6.1 or later."
#endif

/* hex.h was split from kernel.h in 6.4, which includes it only before 7.0. */
#if COMPAT_BEFORE(6, 4)
#include <linux/kernel.h>
#else
#include <linux/hex.h>
#endif

#if COMPAT_BEFORE(6, 12)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

/* Guards are new in 6.5. Later 6.1 releases have them too, through mutex.h. */
#ifndef guard
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"

static inline struct mutex *compat_lock_mutex(struct mutex *lock)
{
	mutex_lock(lock);

	return lock;
}

static inline void compat_unlock_mutex(struct mutex **lock)
{
	mutex_unlock(*lock);
}

#define __compat_held __attribute__((__cleanup__(compat_unlock_mutex)))

#define guard(kind) \
	struct mutex *__UNIQUE_ID(guard) __always_unused __compat_held = compat_lock_##kind

#define scoped_guard(kind, lock) \
	for (struct mutex *__held __compat_held = compat_lock_##kind(lock), *__done = NULL; \
	     !__done; __done = __held)
#endif

/* A symbol namespace is a string from 6.13 on, and a bare word before. */
#if COMPAT_BEFORE(6, 13)
#define SEGLCD_NS SEGLCD
#define HT16LK24_NS HT16LK24
#define HT9B9X_NS HT9B9X
#else
#define SEGLCD_NS "SEGLCD"
#define HT16LK24_NS "HT16LK24"
#define HT9B9X_NS "HT9B9X"
#endif

/* New in 6.13. Stable kernels may gain it, so replace theirs too. */
#if COMPAT_BEFORE(6, 13)
static inline void compat_hrtimer_setup(struct hrtimer *timer,
					enum hrtimer_restart (*function)(struct hrtimer *),
					clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup compat_hrtimer_setup
#endif

/* The member of struct i2c_driver that takes a one-argument probe. */
#if COMPAT_BEFORE(6, 3)
#define compat_i2c_probe probe_new
#else
#define compat_i2c_probe probe
#endif

/* New in 6.5. Only some stable kernels have it, so replace theirs too. */
#if COMPAT_BEFORE(6, 5) && IS_ENABLED(CONFIG_I2C)
static inline const void *compat_i2c_get_match_data(const struct i2c_client *client)
{
	const void *data = device_get_match_data(&client->dev);
	const struct i2c_device_id *id;

	if (data)
		return data;

	id = i2c_match_id(to_i2c_driver(client->dev.driver)->id_table, client);

	return id ? (const void *)id->driver_data : NULL;
}

#define i2c_get_match_data compat_i2c_get_match_data
#endif

/* Whether this call returns an error or void differs even within a stable series. */
static inline int compat_gpiod_set_value(struct gpio_desc *desc, bool level)
{
	return __builtin_choose_expr(__same_type(gpiod_set_value_cansleep(desc, level), int),
				     gpiod_set_value_cansleep(desc, level),
				     (gpiod_set_value_cansleep(desc, level), 0));
}

/* But only from here on can every GPIO controller's driver return one. */
#define COMPAT_GPIO_SET_REPORTS (!COMPAT_BEFORE(6, 17))

/* Calls @visit, which returns 0, for every GPIO controller. Needs <linux/gpio/driver.h>. */
#if COMPAT_BEFORE(6, 7)
#define compat_gpio_for_each_chip(data, visit) gpiochip_find(data, visit)
#else
#define compat_gpio_for_each_chip(data, visit) gpio_device_find(data, visit)
#endif

#if COMPAT_BEFORE(6, 9)
#define COMPAT_GPIO_MATCH_DATA void *
#else
#define COMPAT_GPIO_MATCH_DATA const void *
#endif

/* Whether a framebuffer gets a /dev/fbN, which is a choice from 6.6 on */
#define COMPAT_FB_DEVICE (COMPAT_BEFORE(6, 6) || IS_ENABLED(CONFIG_FB_DEVICE))

/* Older kernels insist on a date in struct drm_driver, and from 6.14 on it has none. */
#if COMPAT_BEFORE(6, 12)
#define COMPAT_DRM_DATE .date = "0",
#else
#define COMPAT_DRM_DATE
#endif

/* The struct that DRM's atomic callbacks take */
#if COMPAT_BEFORE(7, 2)
#define compat_drm_commit drm_atomic_state
#else
#define compat_drm_commit drm_atomic_commit
#endif

/*
 * Before 6.15 deferred I/O sets page->mapping at each fault, and some kernels
 * clear it only on pages that were written. vfree() would call the rest bad.
 */
static inline void compat_fb_release_pages(void *buffer, size_t size)
{
#if COMPAT_BEFORE(6, 15)
	size_t offset;

	for (offset = 0; offset < size; offset += PAGE_SIZE)
		vmalloc_to_page(buffer + offset)->mapping = NULL;
#endif
}

#endif
