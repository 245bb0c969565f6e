/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel's header as the parsers need to build on the host. */
#ifndef FUZZ_LINUX_TYPES_H
#define FUZZ_LINUX_TYPES_H

#include_next <linux/types.h>
#include <stdbool.h>
#include <stddef.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;

#endif
