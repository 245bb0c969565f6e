// SPDX-License-Identifier: GPL-2.0-only
/*
 * From UTF-8 to symbols.
 */

#include <linux/string.h>

#include "seglcd-text.h"

#define CODE_DEGREE	0x00b0
#define CODE_MINUS	0x2212
#define CODE_BOM	0xfeff

#define UTF8_BOM	"\xef\xbb\xbf"

static u8 symbol_of(u32 code)
{
	switch (code) {
	case 0 ... 0x7f:
		return code;
	case CODE_DEGREE:
		return SEGLCD_SYM_DEGREE;
	case CODE_MINUS:
		return '-';
	case CODE_BOM:
		return SEGLCD_SYM_BOM;
	default:
		return SEGLCD_SYM_BLANK;
	}
}

static bool start_sequence(struct seglcd_utf8 *utf8, u8 byte)
{
	if (byte < 0xc2 || byte > 0xf4)
		return false;

	utf8->missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
	utf8->code = byte & (0x3f >> utf8->missing);
	utf8->low = byte == 0xe0 ? 0xa0 : byte == 0xf0 ? 0x90 : 0x80;
	utf8->high = byte == 0xed ? 0x9f : byte == 0xf4 ? 0x8f : 0xbf;

	return true;
}

/*
 * Returns the number of symbols that @byte completes. A broken sequence is one
 * blank. A stray byte counts as Latin-1, so that a lone B0 is a degree sign.
 */
unsigned int seglcd_utf8_feed(struct seglcd_utf8 *utf8, u8 byte, u8 *symbols)
{
	unsigned int count = 0;

	if (utf8->missing && byte >= utf8->low && byte <= utf8->high) {
		utf8->code = utf8->code << 6 | (byte & 0x3f);
		utf8->low = 0x80;
		utf8->high = 0xbf;
		if (!--utf8->missing)
			symbols[count++] = symbol_of(utf8->code);

		return count;
	}

	if (utf8->missing) {
		utf8->missing = 0;
		symbols[count++] = SEGLCD_SYM_BLANK;
	}

	if (!start_sequence(utf8, byte))
		symbols[count++] = symbol_of(byte);

	return count;
}

/* Drops a leading byte-order mark and one line end; returns the new length. */
size_t seglcd_text_trim(const char **text, size_t len)
{
	size_t bom_len = strlen(UTF8_BOM);

	if (len >= bom_len && !memcmp(*text, UTF8_BOM, bom_len)) {
		*text += bom_len;
		len -= bom_len;
	}

	if (len && (*text)[len - 1] == '\n') {
		len--;
		if (len && (*text)[len - 1] == '\r')
			len--;
	}

	return len;
}

/* Returns the number of symbols, which is at most @len. */
size_t seglcd_text_decode(const char *text, size_t len, u8 *symbols)
{
	struct seglcd_utf8 utf8 = {};
	size_t i, count = 0;

	for (i = 0; i < len; i++)
		count += seglcd_utf8_feed(&utf8, text[i], &symbols[count]);

	if (utf8.missing)
		symbols[count++] = SEGLCD_SYM_BLANK;

	return count;
}
