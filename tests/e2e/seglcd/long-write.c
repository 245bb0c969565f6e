// SPDX-License-Identifier: GPL-2.0-only
/*
 * long-write DEVICE count|signal: write 10 MB in one call, and print the result.
 *
 * count   also print how many allocations the kernel made for the call
 * signal  take a harmless signal every few milliseconds meanwhile
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#define FAR_OFF 1000000

static char text[10000000];

static void ignore(int number)
{
	(void)number;
}

static void write_under_signals(int device)
{
	struct itimerval often = { { 0, 5000 }, { 0, 5000 } };
	struct sigaction action = { .sa_handler = ignore };
	ssize_t written;

	if (sigaction(SIGALRM, &action, NULL) || setitimer(ITIMER_REAL, &often, NULL))
		err(1, "timer");

	do
		written = write(device, text, sizeof(text));
	while (written < 0 && errno == EINTR);

	printf("%zd\n", written);
}

/* fail-nth counts down at each allocation of this thread. */
static void write_and_count(int device)
{
	int counter = open("/proc/thread-self/fail-nth", O_RDWR);
	char left[16] = "";
	ssize_t written;

	if (counter < 0 || write(counter, left, sprintf(left, "%d", FAR_OFF)) < 0)
		err(1, "fail-nth");

	written = write(device, text, sizeof(text));
	if (pread(counter, left, sizeof(left) - 1, 0) < 0)
		err(1, "fail-nth");

	printf("%zd %ld\n", written, FAR_OFF - strtol(left, NULL, 10));
}

int main(int argc, char **argv)
{
	int device;

	if (argc != 3)
		errx(2, "usage: long-write DEVICE count|signal");

	device = open(argv[1], O_WRONLY);
	if (device < 0)
		err(1, "%s", argv[1]);

	memset(text, '\r', sizeof(text));
	memcpy(text, "1234", 4);

	if (strcmp(argv[2], "signal"))
		write_and_count(device);
	else
		write_under_signals(device);
	return 0;
}
