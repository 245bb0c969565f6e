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
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define MAX_FILES	32
#define NS_PER_S	1000000000ULL

enum op { OPEN, WRITE, STORE, SLEEP, READ };

struct step {
	uint32_t op, file, size;
	uint32_t milliseconds;
};

struct report {
	uint64_t start_ns, end_ns, size;
};

static int files[MAX_FILES];
static char *mappings[MAX_FILES];
static char data[4 << 20];

static uint64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * NS_PER_S + time.tv_nsec;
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

static void play(const struct step *step)
{
	struct report report;

	switch (step->op) {
	case OPEN:
		files[step->file] = open(data, O_RDWR | O_NOCTTY);
		if (files[step->file] < 0)
			files[step->file] = open(data, O_WRONLY);
		if (files[step->file] < 0)
			err(1, "%s", data);
		return;
	case SLEEP:
		usleep(step->milliseconds * 1000);
		return;
	case WRITE:
		report = write_file(files[step->file], step->size);
		break;
	case STORE:
		report = store(step->file, step->size);
		break;
	case READ:
		report = read_file();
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
