// SPDX-License-Identifier: GPL-2.0-only
/*
 * The control and escape codes of /dev/lcd, on lines of digits.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd-term.h"

#define ESCAPE		0x1b

/* Far off any glass; larger numbers stop here and do not wrap back onto it. */
#define MAX_POSITION	1000000U

static struct seglcd_line *cursor_line(const struct seglcd_term *term)
{
	return term->y < term->num_lines ? &term->lines[term->y] : NULL;
}

static unsigned int cursor_width(const struct seglcd_term *term)
{
	const struct seglcd_line *line = cursor_line(term);

	return line ? line->num_digits : 0;
}

static void move_to(struct seglcd_term *term, unsigned int x, unsigned int y)
{
	term->x = x;
	term->y = y;
	term->spilled = false;
}

static void move_left(struct seglcd_term *term)
{
	move_to(term, term->x ? term->x - 1 : 0, term->y);
}

static void move_right(struct seglcd_term *term)
{
	if (term->x < cursor_width(term))
		move_to(term, term->x + 1, term->y);
}

static void print(struct seglcd_term *term, u8 symbol)
{
	struct seglcd_line *line = cursor_line(term);
	unsigned int width = cursor_width(term);

	if (term->x && term->x <= width && !term->spilled &&
	    seglcd_line_type_mark(line, term->x - 1, symbol))
		return;

	while (term->x < width) {
		if (seglcd_line_type(line, term->x++, symbol))
			return;
	}

	term->spilled = true;
}

/* Blanks up to @count digits from the cursor, which stays. */
static void erase(struct seglcd_term *term, unsigned int count)
{
	unsigned int x;

	for (x = term->x; x < cursor_width(term) && count; x++, count--)
		seglcd_line_type(cursor_line(term), x, SEGLCD_SYM_BLANK);
}

static void clear_all(struct seglcd_term *term)
{
	unsigned int i;

	for (i = 0; i < term->num_lines; i++)
		seglcd_line_clear(&term->lines[i]);

	move_to(term, 0, 0);
}

static void shift_all(struct seglcd_term *term, bool left)
{
	unsigned int i;

	for (i = 0; i < term->num_lines; i++)
		seglcd_line_shift(&term->lines[i], left);
}

static bool is_decimal(char c)
{
	return c >= '0' && c <= '9';
}

/* Follows any number of "xN" and "yN" up to a ';'. A malformed list moves nothing. */
static void move_by_list(struct seglcd_term *term, const char *list)
{
	unsigned int x = term->x, y = term->y;

	while (*list != ';') {
		unsigned int *axis = *list == 'x' ? &x : *list == 'y' ? &y : NULL;

		if (!axis || !is_decimal(*++list))
			return;

		for (*axis = 0; is_decimal(*list); list++)
			*axis = min(*axis * 10 + (*list - '0'), MAX_POSITION);
	}

	move_to(term, x, y);
}

/* Carries out what follows "ESC [ L". Returns false while it needs more bytes. */
static bool run_lcd_code(struct seglcd_term *term, const char *code, size_t len,
			 struct seglcd_requests *requests)
{
	switch (code[0]) {
	case 'D':
	case 'd':
		requests->display = code[0] == 'D' ? SEGLCD_REQUEST_ON : SEGLCD_REQUEST_OFF;
		return true;
	case '+':
	case '-':
		requests->backlight = code[0] == '+' ? SEGLCD_REQUEST_ON : SEGLCD_REQUEST_OFF;
		return true;
	case '*':
		requests->flash = true;
		return true;
	case 'l':
		move_left(term);
		return true;
	case 'r':
		move_right(term);
		return true;
	case 'L':
	case 'R':
		shift_all(term, code[0] == 'L');
		return true;
	case 'k':
		erase(term, SEGLCD_MAX_DIGITS);
		return true;
	case 'I':
		clear_all(term);
		requests->display = SEGLCD_REQUEST_ON;
		requests->backlight = SEGLCD_REQUEST_ON;
		return true;
	case 'x':
	case 'y':
		if (code[len - 1] != ';')
			return false;
		move_by_list(term, code);
		return true;
	/* Glass has no cursor, font size or glyph memory, and its lines are fixed. */
	case 'C':
	case 'c':
	case 'B':
	case 'b':
	case 'F':
	case 'f':
	case 'N':
	case 'n':
		return true;
	case 'G':
		return code[len - 1] == ';';
	default:
		return false;
	}
}

static bool run_escape(struct seglcd_term *term, const char *escape, size_t len,
		       struct seglcd_requests *requests)
{
	if (len == 2 && !memcmp(escape, "[H", 2)) {
		move_to(term, 0, 0);
		return true;
	}

	if (len == 3 && !memcmp(escape, "[2J", 3)) {
		clear_all(term);
		return true;
	}

	return len >= 3 && !memcmp(escape, "[L", 2) &&
	       run_lcd_code(term, escape + 2, len - 2, requests);
}

static void take_symbol(struct seglcd_term *term, struct seglcd_parser *parser, u8 symbol)
{
	switch (symbol) {
	case ESCAPE:
		parser->in_escape = true;
		parser->escape_len = 0;
		break;
	case '\b':
		move_left(term);
		erase(term, 1);
		break;
	case '\f':
		clear_all(term);
		break;
	case '\n':
		erase(term, SEGLCD_MAX_DIGITS);
		move_to(term, 0, term->num_lines ? (term->y + 1) % term->num_lines : 0);
		break;
	case '\r':
		move_to(term, 0, term->y);
		break;
	case '\t':
		print(term, ' ');
		break;
	case SEGLCD_SYM_BOM:
		if (term->x)
			print(term, SEGLCD_SYM_BLANK);
		break;
	default:
		print(term, symbol);
	}
}

static void take_byte(struct seglcd_term *term, struct seglcd_parser *parser, u8 byte,
		      struct seglcd_requests *requests)
{
	u8 symbols[SEGLCD_UTF8_MAX_SYMBOLS];
	unsigned int i, count;

	if (parser->in_escape && byte != '\n') {
		parser->escape[parser->escape_len++] = byte;
		if (run_escape(term, parser->escape, parser->escape_len, requests) ||
		    parser->escape_len == SEGLCD_MAX_ESCAPE)
			parser->in_escape = false;

		return;
	}

	parser->in_escape = false;
	count = seglcd_utf8_feed(&parser->utf8, byte, symbols);
	for (i = 0; i < count; i++)
		take_symbol(term, parser, symbols[i]);
}

/* Changes the lines' cells and adds to @requests; the caller draws and acts. */
void seglcd_term_write(struct seglcd_term *term, struct seglcd_parser *parser, const u8 *bytes,
		       size_t len, struct seglcd_requests *requests)
{
	while (len--)
		take_byte(term, parser, *bytes++, requests);
}
