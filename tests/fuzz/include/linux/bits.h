/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel's header as the parsers need to build on the host. */
#ifndef FUZZ_LINUX_BITS_H
#define FUZZ_LINUX_BITS_H

#include <linux/const.h>

#define BIT(n)			_BITUL(n)
#define GENMASK(high, low)	(BIT((high) + 1) - BIT(low))

#endif
