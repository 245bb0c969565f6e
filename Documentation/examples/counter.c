// SPDX-License-Identifier: GPL-2.0-only
/* Counts with the keys Up and Down: counter /dev/input/event0 /dev/seglcd0 */

#include <err.h>
#include <fcntl.h>
#include <linux/input.h>
#include <stdio.h>
#include <unistd.h>

static void show(int display, int count)
{
	/* One write is one update, so clearing first does not flicker. */
	if (dprintf(display, "\f%4d", count) < 0)
		warn("the display");
}

int main(int argc, char **argv)
{
	struct input_event event;
	int keys, display;
	int count = 0;

	if (argc != 3)
		errx(2, "name a keypad and a display");

	keys = open(argv[1], O_RDONLY);
	display = open(argv[2], O_WRONLY);
	if (keys < 0 || display < 0)
		err(1, "open");

	show(display, count);

	while (read(keys, &event, sizeof(event)) == sizeof(event)) {
		/* The value is 1 for a press, 2 for a repeat and 0 for a release. */
		if (event.type != EV_KEY || !event.value)
			continue;

		count += (event.code == KEY_UP) - (event.code == KEY_DOWN);
		show(display, count);
	}

	err(1, "the keypad");
}
