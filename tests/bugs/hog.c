// SPDX-License-Identifier: GPL-2.0-only
/* Takes the CPU away again and again, from an interrupt or by preemption. */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/sched.h>

#include "../models/compat.h"

static unsigned int period_us = 1000, busy_us = 200;
static bool preempt;
/* The longest that the interrupt has had to wait */
static unsigned long late_ns;

module_param(period_us, uint, 0444);
module_param(busy_us, uint, 0444);
module_param(preempt, bool, 0444);
module_param(late_ns, ulong, 0644);

static struct hrtimer timer;
static struct task_struct *thread;

static int hog_thread(void *unused)
{
	while (!kthread_should_stop()) {
		udelay(busy_us);
		schedule_timeout_interruptible(HZ);
	}

	return 0;
}

static enum hrtimer_restart hog_interrupt(struct hrtimer *timer)
{
	late_ns = max_t(long, late_ns, ktime_get() - hrtimer_get_expires(timer));
	if (preempt)
		wake_up_process(thread);
	else
		udelay(busy_us);
	hrtimer_forward_now(timer, period_us * NSEC_PER_USEC);

	return HRTIMER_RESTART;
}

static int __init hog_init(void)
{
	thread = kthread_run(hog_thread, NULL, "hog");
	if (IS_ERR(thread))
		return PTR_ERR(thread);

	sched_set_fifo(thread);
	sim_hrtimer_setup(&timer, hog_interrupt);
	hrtimer_start(&timer, ktime_get(), HRTIMER_MODE_ABS);

	return 0;
}
module_init(hog_init);

static void __exit hog_exit(void)
{
	hrtimer_cancel(&timer);
	kthread_stop(thread);
}
module_exit(hog_exit);

MODULE_DESCRIPTION("A CPU hog, for tests of timing");
MODULE_LICENSE("GPL");
