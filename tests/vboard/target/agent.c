// SPDX-License-Identifier: GPL-2.0-only
/*
 * The guest's first process: it carries out the host's requests, one at a
 * time, over a virtio console port. ../agent.py is the other end.
 */
#define _GNU_SOURCE
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/types.h>
#include <setjmp.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/reboot.h>
#include <sys/socket.h>
#include <unistd.h>

#define CHUNK		65536
#define MAX_ERRNO	4095

struct request {
	__u32 op;
	__u32 size;		/* of the data that follows */
	__u32 room;		/* bytes of that data to send back */
	__u32 fail_nth;
	__s64 arg[8];
};

struct reply {
	__s64 value;		/* negative: an errno */
	__u32 size;
	__u32 fault_injected;
};

struct buffer {
	char *data;
	size_t size, capacity;
};

static struct request request;
static struct buffer in, out;
static int port, hotplug, fail_nth;
static __u32 fault_injected;
static sigjmp_buf bad_access;

static char *reserve(struct buffer *buffer, size_t more)
{
	if (buffer->size + more > buffer->capacity) {
		buffer->capacity = 2 * buffer->size + more;
		buffer->data = realloc(buffer->data, buffer->capacity);
		if (!buffer->data)
			err(1, "realloc");
	}
	return buffer->data + buffer->size;
}

static void answer(const void *data, size_t size)
{
	memcpy(reserve(&out, size), data, size);
	out.size += size;
}

static long checked(long value)
{
	return value == -1 ? -errno : value;
}

static void arm_fault(void)
{
	char text[16];

	if (request.fail_nth &&
	    write(fail_nth, text, sprintf(text, "%u", request.fail_nth)) < 0)
		err(1, "this kernel cannot inject faults");
}

static void disarm_fault(void)
{
	char left;

	if (!request.fail_nth)
		return;
	if (pread(fail_nth, &left, 1, 0) < 0 || write(fail_nth, "0", 1) < 0)
		err(1, "fail-nth");
	fault_injected = left == '0';
}

/* arg: the number, a mask of the arguments that point into the data, the arguments */
static long op_syscall(void)
{
	long arg[6], value;

	for (int i = 0; i < 6; i++)
		arg[i] = request.arg[2 + i] + (request.arg[1] >> i & 1 ? (long)in.data : 0);
	arm_fault();
	value = checked(syscall(request.arg[0], arg[0], arg[1], arg[2], arg[3], arg[4], arg[5]));
	disarm_fault();
	answer(in.data, request.room);
	return value;
}

static long read_all(int fd)
{
	long count;

	while ((count = checked(read(fd, reserve(&out, CHUNK), CHUNK))) > 0)
		out.size += count;
	return count;
}

/* data: a path */
static long op_read_file(void)
{
	int fd = open(in.data, O_RDONLY);
	long value;

	if (fd < 0)
		return -errno;
	value = read_all(fd);
	close(fd);
	return value;
}

/* arg: flags and mode for open(); data: a path, then the bytes */
static long op_write_file(void)
{
	int fd = open(in.data, request.arg[0], request.arg[1]);
	size_t skip = strlen(in.data) + 1;
	long value;

	if (fd < 0)
		return -errno;
	arm_fault();
	value = checked(write(fd, in.data + skip, request.size - skip));
	disarm_fault();
	close(fd);
	return value;
}

/* arg: a non-blocking file descriptor */
static long op_drain(void)
{
	long value = read_all(request.arg[0]);

	return value == -EAGAIN ? 0 : value;
}

static void on_bad_access(int number)
{
	siglongjmp(bad_access, number);
}

static long copy(void *to, const void *from, size_t size)
{
	if (sigsetjmp(bad_access, 1))
		return -EFAULT;
	memcpy(to, from, size);
	return 0;
}

/* arg: an address */
static long op_load(void)
{
	char *to = reserve(&out, request.room);

	out.size += request.room;
	return copy(to, (void *)(long)request.arg[0], request.room);
}

/* arg: an address; data: the bytes */
static long op_store(void)
{
	return copy((void *)(long)request.arg[0], in.data, request.size);
}

/* data: a pattern */
static long op_glob(void)
{
	glob_t found = {};

	glob(in.data, 0, NULL, &found);
	for (size_t i = 0; i < found.gl_pathc; i++)
		answer(found.gl_pathv[i], strlen(found.gl_pathv[i]) + 1);
	globfree(&found);
	return 0;
}

/* data: a path */
static long op_realpath(void)
{
	char path[PATH_MAX];

	if (!realpath(in.data, path))
		return -errno;
	answer(path, strlen(path));
	return 0;
}

static void name_output(pid_t pid, const char *stream)
{
	char from[32], to[32];

	sprintf(from, "/run/new.%s", stream);
	sprintf(to, "/run/%d.%s", pid, stream);
	rename(from, to);
}

/* data: the words of a command, whose output goes to /run/PID.out and /run/PID.err */
static long op_spawn(void)
{
	const int flags = O_WRONLY | O_CREAT | O_TRUNC;
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attributes;
	char *argv[256] = {};
	int argc = 0, error;
	pid_t pid;

	for (char *word = in.data; word < in.data + request.size; word += strlen(word) + 1) {
		if (argc == 255)
			return -E2BIG;
		argv[argc++] = word;
	}
	if (!argc)
		return -EINVAL;

	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addopen(&files, 1, "/run/new.out", flags, 0644);
	posix_spawn_file_actions_addopen(&files, 2, "/run/new.err", flags, 0644);
	error = posix_spawnp(&pid, argv[0], &files, &attributes, argv, environ);
	posix_spawn_file_actions_destroy(&files);
	if (error)
		return -error;
	name_output(pid, "out");
	name_output(pid, "err");
	return pid;
}

static long op_settle(void)
{
	char token = 0;

	if (write(hotplug, &token, 1) != 1 || read(hotplug, &token, 1) != 1)
		errx(1, "vboard-hotplug has ended");
	return 0;
}

static long (*const operations[])(void) = {
	op_syscall, op_read_file, op_write_file, op_drain, op_load, op_store,
	op_glob, op_realpath, op_spawn, op_settle,
};

static void receive(void *data, size_t size)
{
	while (size) {
		ssize_t count = read(port, data, size);

		/* A guest must not outlive its host. */
		if (count <= 0)
			reboot(RB_POWER_OFF);
		data += count;
		size -= count;
	}
}

static void begin_reply(void)
{
	struct reply reply = {};

	out.size = 0;
	fault_injected = 0;
	answer(&reply, sizeof(reply));
}

static void send_reply(long value)
{
	struct reply reply = { value, out.size - sizeof(reply), fault_injected };
	ssize_t count;

	/* No errno, but an address in the upper half of a 32-bit guest */
	if (value < -MAX_ERRNO)
		reply.value = (unsigned long)value;
	memcpy(out.data, &reply, sizeof(reply));
	for (size_t sent = 0; sent < out.size; sent += count) {
		count = write(port, out.data + sent, out.size - sent);
		if (count < 0)
			err(1, "write to the host");
	}
}

static int open_port(void)
{
	glob_t found;
	int fd;

	while (glob("/dev/vport*", 0, NULL, &found))
		usleep(5000);
	/* The node appears before the driver has listed its port. */
	while ((fd = open(found.gl_pathv[0], O_RDWR | O_CLOEXEC)) < 0 && errno == ENXIO)
		usleep(5000);
	return fd;
}

static int start_hotplug(void)
{
	int pair[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair))
		return -1;
	if (!fork()) {
		dup2(pair[1], 0);
		execlp("vboard-hotplug", "vboard-hotplug", NULL);
		err(1, "vboard-hotplug");
	}
	close(pair[1]);
	return pair[0];
}

int main(void)
{
	int awake = open("/sys/kernel/debug/vboard-sim/stay_awake", O_WRONLY);

	hotplug = start_hotplug();
	port = open_port();
	if (hotplug < 0 || port < 0 || write(awake, "1", 1) < 0)
		err(1, "start");
	close(awake);
	fail_nth = open("/proc/self/fail-nth", O_RDWR | O_CLOEXEC);
	signal(SIGBUS, on_bad_access);
	signal(SIGSEGV, on_bad_access);

	begin_reply();
	send_reply(0);
	for (;;) {
		receive(&request, sizeof(request));
		memset(reserve(&in, request.size + request.room + 1), 0, request.room);
		receive(in.data, request.size);
		begin_reply();
		send_reply(operations[request.op]());
	}
}
