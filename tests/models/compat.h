/* SPDX-License-Identifier: GPL-2.0-only */
/* Everything in the models that depends on the kernel's version. */
#ifndef SIM_COMPAT_H
#define SIM_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
#define SIM_I2C_XFER		master_xfer
#else
#define SIM_I2C_XFER		xfer
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 15, 0)
#define SIM_GPIO_SET_REPORTS	false
#define SIM_GPIO_SET_TYPE	void
#else
#define SIM_GPIO_SET_REPORTS	true
#define SIM_GPIO_SET_TYPE	int
#endif

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 15, 0) && \
	LINUX_VERSION_CODE < KERNEL_VERSION(6, 17, 0)
#define SIM_GPIO_SET		set_rv
#define SIM_GPIO_SET_MULTIPLE	set_multiple_rv
#else
#define SIM_GPIO_SET		set
#define SIM_GPIO_SET_MULTIPLE	set_multiple
#endif

static inline void sim_hrtimer_setup(struct hrtimer *timer,
				     enum hrtimer_restart (*expired)(struct hrtimer *))
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = expired;
#else
	hrtimer_setup(timer, expired, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#endif
}

#endif
