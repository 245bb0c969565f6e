// SPDX-License-Identifier: GPL-2.0-only
/*
 * The text forms in which users write raw pixels.
 */

#include <linux/errno.h>
#include <linux/string.h>

#include "../compat.h"
#include "seglcd-image.h"

struct words {
	const char *next;
	const char *end;
};

static bool seglcd_is_separator(char c)
{
	return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool seglcd_has_word(struct words *words)
{
	while (words->next < words->end && seglcd_is_separator(*words->next))
		words->next++;

	return words->next < words->end;
}

static int seglcd_take_number(struct words *words, int base, int min_digits, int max_digits)
{
	int digits = 0, value = 0;

	if (!seglcd_has_word(words))
		return -EINVAL;

	while (words->next < words->end && !seglcd_is_separator(*words->next)) {
		int digit = hex_to_bin(*words->next++);

		if (digit < 0 || digit >= base || ++digits > max_digits)
			return -EINVAL;

		value = value * base + digit;
	}

	return digits < min_digits ? -EINVAL : value;
}

/* Takes "HH HH ...", from SEG0 on. After an error @image is unchanged. */
int seglcd_image_parse(const struct seglcd_geometry *geometry, const char *text, size_t len,
		       u8 *image)
{
	struct words words = { text, text + len };
	u8 parsed[SEGLCD_MAX_SEGS];
	unsigned int seg;

	for (seg = 0; seglcd_has_word(&words); seg++) {
		int bits = seglcd_take_number(&words, 16, 2, 2);

		if (bits < 0 || seg >= geometry->num_segs ||
		    (bits & ~seglcd_image_mask(geometry, seg)))
			return -EINVAL;

		parsed[seg] = bits;
	}

	memcpy(image, parsed, seg);

	return 0;
}

/* Takes "SEG COM 0" or "SEG COM 1". After an error @image is unchanged. */
int seglcd_image_parse_pixel(const struct seglcd_geometry *geometry, const char *text, size_t len,
			     u8 *image)
{
	struct words words = { text, text + len };
	int seg = seglcd_take_number(&words, 10, 1, 3);
	int com = seglcd_take_number(&words, 10, 1, 3);
	int on = seglcd_take_number(&words, 2, 1, 1);

	if (seg < 0 || com < 0 || on < 0 || seglcd_has_word(&words) ||
	    !seglcd_image_has(geometry, seg, com))
		return -EINVAL;

	seglcd_image_set(image, SEGLCD_PIXEL(seg, com), on);

	return 0;
}
