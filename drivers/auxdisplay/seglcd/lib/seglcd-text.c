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

#define LATIN_START		0x00c0
#define LATIN_ADDITIONAL_START	0x1e00
#define NO_LETTER		'.'

/* The base letter of each code, from Latin-1 to the phonetic letters that alphabets borrow. */
static const char latin[] =
	/* 00c0 */ "AAAAAA.CEEEEIIIIDNOOOOO.OUUUUY..aaaaaa.ceeeeiiiidnooooo.ouuuuy.y"
	/* 0100 */ "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi..JjKkkLlLlLlL"
	/* 0140 */ "lLlNnNnNnnNnOoOoOo..RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs"
	/* 0180 */ "bBBb..OCcDDDd.EEEFfGG.IIKkl..NnOOo..Pp.....tTtTUuUVYyZzZ..z....."
	/* 01c0 */ ".............AaIiOoUuUuUuUuUueAaAa..GgGgKkOoOoZzj...Gg..NnAa..Oo"
	/* 0200 */ "AaAaEeEeIiIiOoOoRrRrUuUuSsTt..HhNd..ZzAaEeOoOoOoOoYylntj..ACcLTs"
	/* 0240 */ "z..BU.EeJjQqRrYy.a.bocddeeee...jgg.g..h.ii.lll...mnn.o......rrr."
	/* 0280 */ "..s.j...tuuv....zzzz.........j..q";

static const char latin_additional[] =
	/* 1e00 */ "AaBbBbBbCcDdDdDdDdDdEeEeEeEeEeFfGgHhHhHhHhHhIiIiKkKkKkLlLlLlLlMm"
	/* 1e40 */ "MmMmNnNnNnNnOoOoOoOoPpPpRrRrRrRrSsSsSsSsSsTtTtTtTtUuUuUuUuUuVvVv"
	/* 1e80 */ "WwWwWwWwWwXxXxYyZzZzZzhtwyasss..AaAaAaAaAaAaAaAaAaAaAaAaEeEeEeEe"
	/* 1ec0 */ "EeEeEeEeIiIiOoOoOoOoOoOoOoOoOoOoOoOoUuUuUuUuUuUuUuYyYyYyYy....Yy";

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
	{ 0x212b, 0x212b, "A" },		/* angstrom */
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
	{ 0x02bb, 0x02bc, "'" },		/* apostrophes that are letters */
	{ 0x2032, 0x2032, "'" },		/* prime */
	{ 0x201c, 0x201d, "\"" },
	{ 0x2033, 0x2033, "\"" },		/* double prime */
	{ 0x2044, 0x2044, "/" },		/* fraction slash */
	{ 0x2215, 0x2215, "/" },		/* division slash */
	{ 0x00d7, 0x00d7, "x" },		/* times */

	/* Ligatures, and letters that ASCII spells with two. */
	{ 0x00c6, 0x00c6, "AE" }, { 0x00e6, 0x00e6, "ae" },	/* ash */
	{ 0x01e2, 0x01e2, "AE" }, { 0x01e3, 0x01e3, "ae" },	/* with a macron */
	{ 0x01fc, 0x01fc, "AE" }, { 0x01fd, 0x01fd, "ae" },	/* with an acute */
	{ 0x0152, 0x0152, "OE" }, { 0x0153, 0x0153, "oe" },
	{ 0x0132, 0x0132, "IJ" }, { 0x0133, 0x0133, "ij" },
	{ 0x1e9e, 0x1e9e, "SS" }, { 0x00df, 0x00df, "ss" },	/* sharp s */
	{ 0x00de, 0x00de, "TH" }, { 0x00fe, 0x00fe, "th" },	/* thorn */
	{ 0x01c4, 0x01c4, "DZ" }, { 0x01c5, 0x01c5, "Dz" }, { 0x01c6, 0x01c6, "dz" },
	{ 0x01f1, 0x01f1, "DZ" }, { 0x01f2, 0x01f2, "Dz" }, { 0x01f3, 0x01f3, "dz" },
	{ 0x01c7, 0x01c7, "LJ" }, { 0x01c8, 0x01c8, "Lj" }, { 0x01c9, 0x01c9, "lj" },
	{ 0x01ca, 0x01ca, "NJ" }, { 0x01cb, 0x01cb, "Nj" }, { 0x01cc, 0x01cc, "nj" },
	{ 0xfb00, 0xfb00, "ff" }, { 0xfb01, 0xfb01, "fi" }, { 0xfb02, 0xfb02, "fl" },
	{ 0xfb03, 0xfb03, "ffi" }, { 0xfb04, 0xfb04, "ffl" },
	{ 0xfb05, 0xfb05, "st" }, { 0xfb06, 0xfb06, "st" },

	/* What has no width on a screen has none here. */
	{ 0x00ad, 0x00ad, "" },			/* soft hyphen */
	{ 0x0300, 0x036f, "" },			/* combining accents */
	{ 0x1ab0, 0x1aff, "" },
	{ 0x1dc0, 0x1dff, "" },
	{ 0x20d0, 0x20ff, "" },
	{ 0xfe20, 0xfe2f, "" },
	{ 0x200b, 0x200f, "" },			/* joiners and marks of direction */
	{ 0x202a, 0x202e, "" },
	{ 0x2060, 0x2069, "" },
	{ 0xfe00, 0xfe0f, "" },			/* variation selectors */
	{ 0xfeff, 0xfeff, BOM },
	{ }
};

static char seglcd_base_letter(u32 code)
{
	if (code - LATIN_START < sizeof(latin) - 1)
		return latin[code - LATIN_START];
	if (code - LATIN_ADDITIONAL_START < sizeof(latin_additional) - 1)
		return latin_additional[code - LATIN_ADDITIONAL_START];

	return NO_LETTER;
}

/* For a code beyond ASCII. Returns the number of symbols. */
static unsigned int seglcd_spell_code(u32 code, u8 *symbols)
{
	const struct look_alike *alike;
	unsigned int i;

	symbols[0] = seglcd_base_letter(code);
	if (symbols[0] != NO_LETTER)
		return 1;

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

/*
 * A byte that is no part of UTF-8 is taken for Latin-1, which programs for /dev/lcd
 * write. It has one digit, as they expect, even for a ligature.
 */
static u8 seglcd_symbol_of_byte(const struct seglcd_utf8 *utf8, u8 byte)
{
	u8 symbols[SEGLCD_UTF8_MAX_SYMBOLS];

	if (byte < 0x80)
		return byte;
	if (byte == 0xb0 || byte == 0xba)
		return SEGLCD_SYM_DEGREE;
	/* Noise in a number must not pass for a figure, as an O would. */
	if (byte < LATIN_START || byte == 0xff || seglcd_is_numeral(utf8->last))
		return SEGLCD_SYM_BLANK;

	seglcd_spell_code(byte, symbols);

	return symbols[0];
}

static bool seglcd_is_continuation(u8 byte)
{
	return (byte & 0xc0) == 0x80;
}

/* The symbol for a sequence that @next has broken off. */
static u8 seglcd_symbol_of_broken(const struct seglcd_utf8 *utf8, u8 next)
{
	/* At the end of a word, these are far more often UTF-8 that was cut short. */
	bool common = utf8->lone == 0xc2 || utf8->lone == 0xc3 || utf8->lone == 0xe2;

	if (!utf8->lone || seglcd_is_continuation(next) || (common && !seglcd_is_letter(next)))
		return SEGLCD_SYM_BLANK;

	return seglcd_symbol_of_byte(utf8, utf8->lone);
}

static bool seglcd_utf8_start(struct seglcd_utf8 *utf8, u8 byte)
{
	if (byte < 0xc0 || byte > 0xf4)
		return false;

	utf8->lone = byte;
	utf8->missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
	utf8->code = byte & (0x3f >> utf8->missing);
	utf8->low = byte == 0xe0 ? 0xa0 : byte == 0xf0 ? 0x90 : 0x80;
	utf8->high = byte < 0xc2 ? 0 : byte == 0xed ? 0x9f : byte == 0xf4 ? 0x8f : 0xbf;

	return true;
}

/* Returns the number of symbols that @byte completes. A broken sequence is one symbol. */
unsigned int seglcd_utf8_feed(struct seglcd_utf8 *utf8, u8 byte, u8 *symbols)
{
	unsigned int count = 0;

	if (utf8->missing && byte >= utf8->low && byte <= utf8->high) {
		utf8->code = utf8->code << 6 | (byte & 0x3f);
		utf8->low = 0x80;
		utf8->high = 0xbf;
		utf8->lone = 0;
		utf8->last = byte;

		return --utf8->missing ? 0 : seglcd_spell_code(utf8->code, symbols);
	}

	if (utf8->missing) {
		utf8->missing = 0;
		symbols[count++] = seglcd_symbol_of_broken(utf8, byte);
	}

	if (!seglcd_utf8_start(utf8, byte)) {
		symbols[count++] = seglcd_symbol_of_byte(utf8, byte);
		utf8->last = byte;
	}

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
		symbols[count++] = seglcd_symbol_of_broken(&utf8, '\n');

	return count;
}

bool seglcd_text_between_numerals(const u8 *symbols, size_t len, size_t index)
{
	return index && index + 1 < len && seglcd_is_numeral(symbols[index - 1]) &&
	       seglcd_is_numeral(symbols[index + 1]);
}
