// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays a script of writes in the guest, and times them. script.py writes the
 * script and reads the output: for each step that reports, a struct report and
 * its data.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/fb.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "player-drm.h"

#define MAX_FILES	32
#define NS_PER_S	1000000000ULL

enum op { OPEN, WRITE, STORE, SLEEP, READ, SPIN };

struct step {
	uint32_t op, file, size;
	uint32_t milliseconds;
};

struct report {
	uint64_t start_ns, end_ns, size;
};

static int files[MAX_FILES];
static char *mappings[MAX_FILES];
static struct card cards[MAX_FILES];
static bool deep[MAX_FILES];
static char data[4 << 20];

/* Longer than a frame, so that no commit is held back */
#define COMMIT_PAUSE_US	20000

static uint64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * NS_PER_S + time.tv_nsec;
}

static void open_file(unsigned int file)
{
	struct fb_var_screeninfo mode;

	files[file] = open(data, O_RDWR | O_NOCTTY);
	if (files[file] < 0)
		files[file] = open(data, O_WRONLY);
	if (files[file] < 0)
		err(1, "%s", data);

	if (strstr(data, "/dev/dri/")) {
		card_set_up(&cards[file], files[file]);
		deep[file] = true;
	} else if (!ioctl(files[file], FBIOGET_VSCREENINFO, &mode)) {
		deep[file] = mode.bits_per_pixel == 32;
	}
}

/* Turn the frame in data[] from 1 bit a pixel into 32, and return its new size. */
static size_t deepen(size_t size)
{
	size_t pixel = 8 * size;

	if (32 * size > sizeof(data))
		errx(1, "a frame is too large");
	while (pixel--)
		memset(data + 4 * pixel, data[pixel / 8] >> pixel % 8 & 1 ? 0xff : 0, 4);
	return 32 * size;
}

static struct report commit(const struct card *card, size_t size)
{
	struct report report = { };

	usleep(COMMIT_PAUSE_US);
	memcpy(card->pixels, data, size);

	report.start_ns = now();
	card_commit(card);
	report.end_ns = now();
	return report;
}

static struct report write_file(int file, size_t size)
{
	struct report report = { };

	if (lseek(file, 0, SEEK_SET) < 0 && errno != ESPIPE)
		err(1, "lseek");

	report.start_ns = now();
	if (write(file, data, size) != (ssize_t)size)
		err(1, "write");
	report.end_ns = now();
	return report;
}

static struct report store(unsigned int file, size_t size)
{
	struct report report = { };

	if (!mappings[file])
		mappings[file] = mmap(NULL, size, PROT_WRITE, MAP_SHARED, files[file], 0);
	if (mappings[file] == MAP_FAILED)
		err(1, "mmap");

	report.start_ns = now();
	memcpy(mappings[file], data, size);
	report.end_ns = now();
	return report;
}

/* The file's content replaces its path in data[]. */
static struct report read_file(void)
{
	struct report report = { };
	int file = open(data, O_RDONLY);
	ssize_t got;

	if (file < 0)
		err(1, "%s", data);
	while ((got = read(file, data + report.size, sizeof(data) - report.size)) > 0)
		report.size += got;
	if (got < 0 || report.size == sizeof(data))
		errx(1, "cannot read a file to its end");
	close(file);
	return report;
}

static struct report spin(uint32_t milliseconds)
{
	uint64_t time = now(), end = time + milliseconds * (NS_PER_S / 1000);
	struct report longest = { };

	while (time < end) {
		uint64_t before = time;

		time = now();
		if (time - before > longest.end_ns - longest.start_ns)
			longest = (struct report){ .start_ns = before, .end_ns = time };
	}
	return longest;
}

static void play(const struct step *step)
{
	size_t size = step->size;
	struct report report;

	if ((step->op == WRITE || step->op == STORE) && deep[step->file])
		size = deepen(size);

	switch (step->op) {
	case OPEN:
		open_file(step->file);
		return;
	case SLEEP:
		usleep(step->milliseconds * 1000);
		return;
	case WRITE:
		report = cards[step->file].pixels ? commit(&cards[step->file], size) :
			 write_file(files[step->file], size);
		break;
	case STORE:
		report = store(step->file, size);
		break;
	case READ:
		report = read_file();
		break;
	case SPIN:
		report = spin(step->milliseconds);
		break;
	default:
		errx(1, "no step %u", step->op);
	}

	fwrite(&report, sizeof(report), 1, stdout);
	fwrite(data, 1, report.size, stdout);
}

static bool is_worker(const char *comm_path)
{
	FILE *file = fopen(comm_path, "r");
	char name[sizeof("kworker/")];
	bool found;

	if (!file)
		return false;
	found = fgets(name, sizeof(name), file) && !strcmp(name, "kworker/");
	fclose(file);
	return found;
}

/* On one CPU, work that a write() queues then runs before the write() returns. */
static void hasten_workers(void)
{
	struct sched_param param = { .sched_priority = 1 };
	glob_t paths;
	size_t i;

	if (glob("/proc/[0-9]*/comm", 0, NULL, &paths))
		errx(1, "cannot list the processes");

	for (i = 0; i < paths.gl_pathc; i++) {
		pid_t pid = atoi(paths.gl_pathv[i] + strlen("/proc/"));

		if (is_worker(paths.gl_pathv[i]) && sched_setscheduler(pid, SCHED_FIFO, &param) &&
		    errno != ESRCH)
			err(1, "sched_setscheduler");
	}
	globfree(&paths);
}

int main(void)
{
	struct step step;

	hasten_workers();

	while (fread(&step, sizeof(step), 1, stdin)) {
		if (step.file >= MAX_FILES || step.size >= sizeof(data) ||
		    fread(data, 1, step.size, stdin) != step.size)
			errx(1, "a broken script");
		data[step.size] = '\0';
		play(&step);
	}

	return fflush(stdout) || ferror(stdout);
}
