/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * As much of the kernel as the drivers' pure code needs to run on the host.
 * The build puts this before every file; the headers that it stands for are empty.
 */
#ifndef SHIM_KERNEL_H
#define SHIM_KERNEL_H

/* There is no kernel, so no version to adapt to. */
#define SEGLCD_COMPAT_H

#include <ctype.h>
#include <endian.h>
#include <linux/const.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef __s8 s8;
typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;

#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX

#define BITS_PER_BYTE		8
#define BIT(n)			_BITUL(n)
#define BIT_ULL(n)		_BITULL(n)
#define GENMASK(high, low)	(BIT((high) + 1) - BIT(low))
#define GENMASK_ULL(high, low)	(~0ULL >> (63 - (high)) & ~0ULL << (low))
#define FIELD_PREP(mask, value)	({ u64 _m = (mask); (value) << __ffs64(_m) & _m; })

#define __ffs64			__builtin_ctzll
#define hweight8		__builtin_popcount
#define hweight16		__builtin_popcount
#define hweight64		__builtin_popcountll

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(typeof(*(array))))
#define DIV_ROUND_UP		__KERNEL_DIV_ROUND_UP

#define min(a, b)		({ __auto_type _a = (a); __auto_type _b = (b); _a < _b ? _a : _b; })
#define max(a, b)		({ __auto_type _c = (a); __auto_type _d = (b); _c > _d ? _c : _d; })
#define min_t(type, a, b)	min((type)(a), (type)(b))

static inline u8 bitrev8(u8 byte)
{
	unsigned int i, reversed = 0;

	for (i = 0; i < BITS_PER_BYTE; i++)
		reversed = reversed << 1 | (byte >> i & 1);

	return reversed;
}

static inline int hex_to_bin(unsigned char c)
{
	return isxdigit(c) ? strtol((char[]){ c, 0 }, NULL, 16) : -1;
}

static inline void strscpy(char *to, const char *from, size_t size)
{
	snprintf(to, size, "%s", from);
}

static inline const void *memchr_inv(const void *start, u8 value, size_t size)
{
	const u8 *bytes = start;

	for (; size; size--, bytes++) {
		if (*bytes != value)
			return bytes;
	}

	return NULL;
}

static inline void memset16(u16 *words, u16 value, size_t count)
{
	while (count--)
		*words++ = value;
}

static inline u64 get_unaligned_le64(const void *from)
{
	u64 value;

	memcpy(&value, from, sizeof(value));

	return le64toh(value);
}

static inline void put_unaligned_le64(u64 value, void *to)
{
	value = htole64(value);
	memcpy(to, &value, sizeof(value));
}

static inline void put_unaligned_be64(u64 value, void *to)
{
	value = htobe64(value);
	memcpy(to, &value, sizeof(value));
}

/* Not the kernel's sequence, so a seeded case tries other values here. */
struct rnd_state {
	unsigned int seed;
};

static inline void prandom_seed_state(struct rnd_state *state, u64 seed)
{
	state->seed = seed;
}

static inline u32 prandom_u32_state(struct rnd_state *state)
{
	return rand_r(&state->seed);
}

static inline void prandom_bytes_state(struct rnd_state *state, void *bytes, size_t size)
{
	while (size--)
		((u8 *)bytes)[size] = prandom_u32_state(state);
}

#endif
