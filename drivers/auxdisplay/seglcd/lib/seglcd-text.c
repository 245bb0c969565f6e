// SPDX-License-Identifier: GPL-2.0-only
/*
 * From UTF-8 to symbols.
 */

#include <linux/string.h>

#include "seglcd-text.h"

#define UTF8_BOM	"\xef\xbb\xbf"
/* How far the full-width forms are from ASCII. */
#define FULL_WIDTH	0xfee0

/* SEGLCD_SYM_DEGREE and SEGLCD_SYM_BOM, for strings of symbols. */
#define DEGREE		"\x80"
#define BOM		"\x82"

/* The codes from @first to @last are drawn as @symbols, no more than their bytes in UTF-8. */
static const struct look_alike {
	u16 first;
	u16 last;
	char symbols[SEGLCD_UTF8_MAX_SYMBOLS + 1];
} look_alikes[] = {
	{ 0x00b0, 0x00b0, DEGREE },
	{ 0x00ba, 0x00ba, DEGREE },		/* masculine ordinal */
	{ 0x02da, 0x02da, DEGREE },		/* ring above */
	{ 0x1d52, 0x1d52, DEGREE },		/* superscript o */
	{ 0x2070, 0x2070, DEGREE },		/* superscript 0 */
	{ 0x2218, 0x2218, DEGREE },		/* ring operator */
	{ 0x2103, 0x2103, DEGREE "C" },
	{ 0x2109, 0x2109, DEGREE "F" },
	{ 0x212a, 0x212a, "K" },		/* kelvin */
	{ 0x00b5, 0x00b5, "u" },		/* micro */
	{ 0x03bc, 0x03bc, "u" },		/* mu */

	{ 0x02d7, 0x02d7, "-" },		/* modifier minus */
	{ 0x2010, 0x2015, "-" },		/* hyphens and dashes */
	{ 0x2043, 0x2043, "-" },		/* hyphen bullet */
	{ 0x207b, 0x207b, "-" },		/* superscript minus */
	{ 0x208b, 0x208b, "-" },		/* subscript minus */
	{ 0x2212, 0x2212, "-" },		/* minus */
	{ 0x2796, 0x2796, "-" },		/* heavy minus */
	{ 0x2e3a, 0x2e3b, "-" },		/* two- and three-em dashes */
	{ 0xfe58, 0xfe58, "-" },		/* small em dash */
	{ 0xfe63, 0xfe63, "-" },		/* small hyphen */

	{ 0x00a0, 0x00a0, " " },		/* no-break */
	{ 0x2000, 0x200a, " " },		/* from en quad to hair space */
	{ 0x202f, 0x202f, " " },		/* narrow no-break */
	{ 0x205f, 0x205f, " " },		/* mathematical */
	{ 0x3000, 0x3000, " " },		/* ideographic */

	{ 0x2236, 0x2236, ":" },		/* ratio, which desktop clocks use */
	{ 0xa789, 0xa789, ":" },		/* modifier colon */
	{ 0xfe55, 0xfe55, ":" },		/* small colon */
	{ 0x2024, 0x2024, "." },		/* one dot leader */
	{ 0x3002, 0x3002, "." },		/* ideographic full stop */
	{ 0xfe52, 0xfe52, "." },		/* small full stop */
	{ 0x3001, 0x3001, "," },		/* ideographic comma */
	{ 0xfe50, 0xfe50, "," },		/* small comma */
	{ 0x2026, 0x2026, "..." },
	{ 0x2018, 0x2019, "'" },
	{ 0x2032, 0x2032, "'" },		/* prime */
	{ 0x201c, 0x201d, "\"" },
	{ 0x2033, 0x2033, "\"" },		/* double prime */
	{ 0x2044, 0x2044, "/" },		/* fraction slash */
	{ 0x2215, 0x2215, "/" },		/* division slash */
	{ 0x00d7, 0x00d7, "x" },		/* times */

	/* What has no width on a screen has none here. */
	{ 0x00ad, 0x00ad, "" },			/* soft hyphen */
	{ 0x0300, 0x036f, "" },			/* combining accents */
	{ 0x200b, 0x200f, "" },			/* joiners and marks of direction */
	{ 0x202a, 0x202e, "" },
	{ 0x2060, 0x2069, "" },
	{ 0xfe00, 0xfe0f, "" },			/* variation selectors */
	{ 0xfeff, 0xfeff, BOM },
	{ }
};

/* For a code beyond ASCII. Returns the number of symbols. */
static unsigned int seglcd_spell_code(u32 code, u8 *symbols)
{
	const struct look_alike *alike;
	unsigned int i;

	for (alike = look_alikes; alike->first; alike++) {
		if (code < alike->first || code > alike->last)
			continue;

		for (i = 0; alike->symbols[i]; i++)
			symbols[i] = alike->symbols[i];

		return i;
	}

	if (code >= FULL_WIDTH + '!' && code <= FULL_WIDTH + '~')
		symbols[0] = code - FULL_WIDTH;
	else
		symbols[0] = SEGLCD_SYM_BLANK;

	return 1;
}

/* Text in Latin-1 has its degree sign, or the ordinal that is typed for it, as one byte. */
static u8 seglcd_symbol_of_byte(u8 byte)
{
	if (byte < 0x80)
		return byte;

	return byte == 0xb0 || byte == 0xba ? SEGLCD_SYM_DEGREE : SEGLCD_SYM_BLANK;
}

static bool seglcd_utf8_start(struct seglcd_utf8 *utf8, u8 byte)
{
	if (byte < 0xc2 || byte > 0xf4)
		return false;

	utf8->missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
	utf8->code = byte & (0x3f >> utf8->missing);
	utf8->low = byte == 0xe0 ? 0xa0 : byte == 0xf0 ? 0x90 : 0x80;
	utf8->high = byte == 0xed ? 0x9f : byte == 0xf4 ? 0x8f : 0xbf;

	return true;
}

/* Returns the number of symbols that @byte completes. A broken sequence is one blank. */
unsigned int seglcd_utf8_feed(struct seglcd_utf8 *utf8, u8 byte, u8 *symbols)
{
	unsigned int count = 0;

	if (utf8->missing && byte >= utf8->low && byte <= utf8->high) {
		utf8->code = utf8->code << 6 | (byte & 0x3f);
		utf8->low = 0x80;
		utf8->high = 0xbf;

		return --utf8->missing ? 0 : seglcd_spell_code(utf8->code, symbols);
	}

	if (utf8->missing) {
		utf8->missing = 0;
		symbols[count++] = SEGLCD_SYM_BLANK;
	}

	if (!seglcd_utf8_start(utf8, byte))
		symbols[count++] = seglcd_symbol_of_byte(byte);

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

static bool seglcd_is_numeral(u8 symbol)
{
	return symbol >= '0' && symbol <= '9';
}

bool seglcd_text_between_numerals(const u8 *symbols, size_t len, size_t index)
{
	return index && index + 1 < len && seglcd_is_numeral(symbols[index - 1]) &&
	       seglcd_is_numeral(symbols[index + 1]);
}
