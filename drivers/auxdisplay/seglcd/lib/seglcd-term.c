// SPDX-License-Identifier: GPL-2.0-only
/*
 * The control and escape codes of /dev/lcd, on lines of digits.
 */

#include <linux/minmax.h>
#include <linux/string.h>

#include "seglcd-term.h"

#define SHIFT_IN	0x0f
#define ESCAPE		0x1b

/* Far off any glass; larger numbers stop here and do not wrap back onto it. */
#define MAX_POSITION	1000000U

static struct seglcd_line *seglcd_cursor_line(const struct seglcd_term *term)
{
	return term->y < term->num_lines ? &term->lines[term->y] : NULL;
}

static unsigned int seglcd_cursor_width(const struct seglcd_term *term)
{
	const struct seglcd_line *line = seglcd_cursor_line(term);

	return line ? line->num_digits : 0;
}

static void seglcd_forget_typed(struct seglcd_term *term)
{
	memset(&term->typed, 0, sizeof(term->typed));
}

static void seglcd_move_to(struct seglcd_term *term, unsigned int x, unsigned int y)
{
	term->x = x;
	term->y = y;
	seglcd_forget_typed(term);
}

/* The text to the left of the cursor is still what a CR LF would end. */
static void seglcd_step_to(struct seglcd_term *term, unsigned int x)
{
	unsigned int end_x = min(term->typed.end_x, x);

	seglcd_move_to(term, x, term->y);
	term->typed.end_x = end_x;
}

static void seglcd_move_left(struct seglcd_term *term)
{
	seglcd_step_to(term, term->x ? term->x - 1 : 0);
}

static void seglcd_move_right(struct seglcd_term *term)
{
	if (term->x < seglcd_cursor_width(term))
		seglcd_step_to(term, term->x + 1);
}

/* Blanks up to @count digits from the cursor, which stays. */
static void seglcd_erase_digits(struct seglcd_term *term, unsigned int count)
{
	unsigned int x;

	for (x = term->x; x < seglcd_cursor_width(term) && count; x++, count--)
		seglcd_line_type(seglcd_cursor_line(term), x, SEGLCD_SYM_BLANK);
}

static void seglcd_erase_row(struct seglcd_term *term)
{
	/* Text that is erased after a carriage return must not be placed again. */
	if (term->x < term->typed.end_x)
		seglcd_forget_typed(term);

	seglcd_erase_digits(term, SEGLCD_MAX_DIGITS);
}

/* A ';' has a digit of its own until the numeral after it shows that it is a dark colon. */
static void seglcd_fold_dark_colon(struct seglcd_term *term)
{
	struct seglcd_typed *typed = &term->typed;
	unsigned int x = typed->last_x;

	if (!x || x > seglcd_cursor_width(term) ||
	    !seglcd_line_has_colon(seglcd_cursor_line(term), x - 1)) {
		typed->astray = true;
		return;
	}

	term->x = x;
	typed->spilled = false;
	seglcd_erase_digits(term, typed->end_x - x);
}

static void seglcd_put_symbol(struct seglcd_term *term, u8 symbol)
{
	struct seglcd_line *line = seglcd_cursor_line(term);
	struct seglcd_typed *typed = &term->typed;
	unsigned int width = seglcd_cursor_width(term);

	if (term->x && term->x <= width && !typed->spilled &&
	    seglcd_line_type_mark(line, term->x - 1, symbol))
		return;

	if (seglcd_mark_of_symbol(symbol))
		typed->astray = true;

	while (term->x < width) {
		if (seglcd_line_type(line, term->x++, symbol))
			return;

		/* A gap within a number would make two of it. */
		if (typed->len > 1)
			typed->astray = true;
	}

	typed->spilled = true;
	typed->astray = true;
}

static void seglcd_type_symbol(struct seglcd_term *term, u8 symbol)
{
	struct seglcd_typed *typed = &term->typed;

	if (!term->x) {
		seglcd_forget_typed(term);
		typed->from_start = true;
	}

	if (typed->len < SEGLCD_MAX_TYPED) {
		unsigned int index = typed->len++;

		typed->symbols[index] = symbol;
		if (index && typed->symbols[index - 1] == ';' &&
		    seglcd_text_between_numerals(typed->symbols, typed->len, index - 1))
			seglcd_fold_dark_colon(term);
	}

	typed->last_x = term->x;
	seglcd_put_symbol(term, symbol);
	typed->end_x = term->x;
}

static void seglcd_end_row(struct seglcd_term *term)
{
	const struct seglcd_typed *typed = &term->typed;

	term->x = max(term->x, typed->end_x);
	seglcd_erase_row(term);

	if (typed->from_start && typed->astray && seglcd_cursor_line(term))
		seglcd_line_type_placed(seglcd_cursor_line(term), typed->symbols, typed->len);

	seglcd_move_to(term, 0, term->num_lines ? (term->y + 1) % term->num_lines : 0);
}

static void seglcd_clear_from(struct seglcd_term *term, unsigned int y)
{
	for (; y < term->num_lines; y++)
		seglcd_line_clear(&term->lines[y]);
}

static void seglcd_clear_all(struct seglcd_term *term)
{
	seglcd_clear_from(term, 0);
	seglcd_move_to(term, 0, 0);
}

static void seglcd_shift_all(struct seglcd_term *term, bool left)
{
	unsigned int i;

	for (i = 0; i < term->num_lines; i++)
		seglcd_line_shift(&term->lines[i], left);
}

/* Follows any number of "xN" and "yN" up to a ';'. A malformed list moves nothing. */
static void seglcd_move_by_list(struct seglcd_term *term, const char *list)
{
	unsigned int x = term->x, y = term->y;

	while (*list != ';') {
		unsigned int *axis = *list == 'x' ? &x : *list == 'y' ? &y : NULL;

		if (!axis || !seglcd_is_numeral(*++list))
			return;

		for (*axis = 0; seglcd_is_numeral(*list); list++)
			*axis = min(*axis * 10 + (*list - '0'), MAX_POSITION);
	}

	seglcd_move_to(term, x, y);
}

/* Carries out what follows "ESC [ L". Returns false while it needs more bytes. */
static bool seglcd_run_lcd_code(struct seglcd_term *term, const char *code, size_t len,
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
		seglcd_move_left(term);
		return true;
	case 'r':
		seglcd_move_right(term);
		return true;
	case 'L':
	case 'R':
		seglcd_shift_all(term, code[0] == 'L');
		return true;
	case 'k':
		seglcd_erase_row(term);
		return true;
	case 'I':
		seglcd_clear_all(term);
		requests->set_up = true;
		requests->display = SEGLCD_REQUEST_ON;
		requests->backlight = SEGLCD_REQUEST_ON;
		return true;
	case 'x':
	case 'y':
		if (code[len - 1] != ';')
			return false;
		seglcd_move_by_list(term, code);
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

/* The forms that clear(1) sends, for any terminal. All others have no effect. */
static void seglcd_run_csi(struct seglcd_term *term, const struct seglcd_parser *parser, u8 final)
{
	u8 parameter = parser->code_len ? parser->code[0] : '0';

	if (parser->code_len > 1)
		return;

	if (final == 'H' && !parser->code_len) {
		seglcd_move_to(term, 0, 0);
	} else if (final == 'J' && parameter == '2') {
		seglcd_clear_all(term);
	} else if (final == 'J' && parameter == '0') {
		seglcd_erase_row(term);
		seglcd_clear_from(term, term->y + 1);
	} else if (final == 'K' && parameter == '0') {
		seglcd_erase_row(term);
	}
}

static enum seglcd_escape seglcd_take_csi_byte(struct seglcd_term *term,
					       struct seglcd_parser *parser, u8 byte)
{
	if (byte == 'L' && !parser->code_len)
		return SEGLCD_ESCAPE_LCD;

	if (byte >= '@') {
		seglcd_run_csi(term, parser, byte);
		return SEGLCD_ESCAPE_AFTER_CSI;
	}

	if (parser->code_len < SEGLCD_MAX_CODE)
		parser->code[parser->code_len++] = byte;

	return SEGLCD_ESCAPE_CSI;
}

static enum seglcd_escape seglcd_take_first_byte(struct seglcd_term *term, u8 byte)
{
	if (byte == '[')
		return SEGLCD_ESCAPE_CSI;
	if (strchr("]PX^_", byte))
		return SEGLCD_ESCAPE_STRING;
	if (byte == 'c')
		seglcd_clear_all(term);

	return byte < '0' ? SEGLCD_ESCAPE_INTERMEDIATE : SEGLCD_ESCAPE_NONE;
}

/* A byte that cannot be part of an escape ends it, and keeps its own meaning. */
static bool seglcd_continues_escape(enum seglcd_escape escape, u8 byte)
{
	switch (escape) {
	case SEGLCD_ESCAPE_NONE:
		return false;
	case SEGLCD_ESCAPE_LCD:
		return byte != '\n';
	case SEGLCD_ESCAPE_STRING:
		return byte >= ' ' || byte == '\a';
	case SEGLCD_ESCAPE_AFTER_CSI:
		/* "tput sgr0" ends so for the Linux console, screen and tmux. */
		return byte == SHIFT_IN;
	default:
		return byte >= ' ' && byte <= '~';
	}
}

/* Returns how far into the escape @byte leaves the parser. */
static enum seglcd_escape seglcd_take_escape_byte(struct seglcd_term *term,
						  struct seglcd_parser *parser, u8 byte,
						  struct seglcd_requests *requests)
{
	bool ended = true;

	switch (parser->escape) {
	case SEGLCD_ESCAPE_START:
		return seglcd_take_first_byte(term, byte);
	case SEGLCD_ESCAPE_CSI:
		return seglcd_take_csi_byte(term, parser, byte);
	case SEGLCD_ESCAPE_INTERMEDIATE:
		ended = byte >= '0';
		break;
	case SEGLCD_ESCAPE_STRING:
		ended = byte == '\a';
		break;
	case SEGLCD_ESCAPE_LCD:
		parser->code[parser->code_len++] = byte;
		ended = seglcd_run_lcd_code(term, parser->code, parser->code_len, requests) ||
			parser->code_len == SEGLCD_MAX_CODE;
		break;
	default:
		break;
	}

	return ended ? SEGLCD_ESCAPE_NONE : parser->escape;
}

static void seglcd_take_symbol(struct seglcd_term *term, struct seglcd_parser *parser, u8 symbol,
			       struct seglcd_requests *requests)
{
	switch (symbol) {
	case ESCAPE:
		parser->escape = SEGLCD_ESCAPE_START;
		parser->code_len = 0;
		break;
	case '\b':
		seglcd_move_left(term);
		seglcd_erase_digits(term, 1);
		break;
	case '\f':
		seglcd_clear_all(term);
		break;
	case '\n':
		seglcd_end_row(term);
		break;
	case '\r':
		term->x = 0;
		break;
	case '\t':
		seglcd_type_symbol(term, ' ');
		break;
	case SEGLCD_SYM_BOM:
		if (term->x)
			seglcd_type_symbol(term, SEGLCD_SYM_BLANK);
		break;
	default:
		seglcd_type_symbol(term, symbol);
		requests->text = true;
	}
}

static void seglcd_take_byte(struct seglcd_term *term, struct seglcd_parser *parser, u8 byte,
			     struct seglcd_requests *requests)
{
	u8 symbols[SEGLCD_UTF8_MAX_SYMBOLS];
	unsigned int i, count;

	if (seglcd_continues_escape(parser->escape, byte)) {
		parser->escape = seglcd_take_escape_byte(term, parser, byte, requests);
		return;
	}

	parser->escape = SEGLCD_ESCAPE_NONE;
	count = seglcd_utf8_feed(&parser->utf8, byte, symbols);
	for (i = 0; i < count; i++)
		seglcd_take_symbol(term, parser, symbols[i], requests);
}

/* A message has replaced what was typed on @line, and no newline may bring that back. */
void seglcd_term_forget(struct seglcd_term *term, const struct seglcd_line *line)
{
	if (seglcd_cursor_line(term) == line)
		seglcd_forget_typed(term);
}

/* Changes the lines' cells and adds to @requests; the caller draws and acts. */
void seglcd_term_write(struct seglcd_term *term, struct seglcd_parser *parser, const u8 *bytes,
		       size_t len, struct seglcd_requests *requests)
{
	while (len--)
		seglcd_take_byte(term, parser, *bytes++, requests);
}
