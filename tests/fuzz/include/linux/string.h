/* SPDX-License-Identifier: GPL-2.0-only */
/* As much of the kernel's header as the parsers need to build on the host. */
#ifndef FUZZ_LINUX_STRING_H
#define FUZZ_LINUX_STRING_H

#include <string.h>

#endif
