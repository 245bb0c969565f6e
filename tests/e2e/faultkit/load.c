// SPDX-License-Identifier: GPL-2.0-only
/*
 * Uses displays in every way at once, and unbinds and binds them meanwhile.
 *
 *	load SEED ROUNDS DEVICE...
 *
 * A DEVICE is the sysfs folder of a bound device. With 0 rounds it stays bound,
 * and the load runs until a signal ends it. "ready" is printed once every user
 * has been served. An error that a vanishing device does not explain is fatal.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/fb.h>
#include <linux/input.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))
#define MAX_USERS	8
#define FRAME_SIZE	495
/* Users rest, so as to leave an emulated machine some time, but not during an unbind. */
#define REST_MS		1000
#define HURRY_MS	20
#define REOPEN_ODDS	8

struct user;

/* What a user holds open. It is used on after its device has gone. */
struct handle {
	int fd;
	char *map;
	char folder[PATH_MAX];
};

struct role {
	/* The class device, as subfolders of the device and the start of each child's name */
	const char *class, *child, *grandchild;
	/* A folder of /dev in which to open the child, or else one of its attributes */
	const char *nodes, *attribute;
	bool (*act)(struct user *user, struct handle *handle);
};

struct user {
	struct display *display;
	const struct role *role;
	pthread_t thread;
	unsigned int seed;
	/* The newest binding that has served this user */
	unsigned int served;
	sem_t alarm;
};

struct display {
	char *path, *driver;
	pthread_t thread;
	atomic_uint binding;
	atomic_bool unbinding;
	/* Posted once for each user that a binding serves */
	sem_t served;
	struct user users[MAX_USERS];
	unsigned int num_users;
};

struct setting {
	const char *name, *value;
};

static unsigned int rounds;
static atomic_bool done;
static atomic_ulong calls, refusals;

static unsigned int pick(struct user *user, unsigned int count)
{
	return rand_r(&user->seed) % count;
}

static bool checked(long result, const char *what)
{
	calls++;
	if (result >= 0)
		return true;
	if (errno != ENODEV && errno != ENOENT && errno != ENXIO)
		err(1, "%s", what);
	refusals++;
	return false;
}

static long put(const char *folder, const char *name, const char *value)
{
	char path[2 * PATH_MAX];
	long result;
	int fd;

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	fd = open(path, O_WRONLY);
	if (fd < 0)
		return fd;
	result = write(fd, value, strlen(value));
	close(fd);
	return result;
}

static bool put_one(struct user *user, const char *folder, const struct setting *settings,
		    unsigned int count)
{
	const struct setting *setting = &settings[pick(user, count)];

	return checked(put(folder, setting->name, setting->value), setting->name);
}

static bool type(struct user *user, struct handle *handle)
{
	static const char * const texts[] = {
		"\f12:34", "\033[H8888", "\033[L+\033[L*", "\033[Lx1y0;7", "\033[L-", "\033[",
	};
	const char *text = texts[pick(user, COUNT(texts))];

	return checked(write(handle->fd, text, strlen(text)), "character device");
}

static bool scroll(struct user *user, struct handle *handle)
{
	static const struct setting settings[] = {
		{ "line1/scroll_step_ms", "100" }, { "refresh_ms", "300" }, { "blink_ms", "500" },
		{ "blink_ms", "0" }, { "blank", "1" }, { "blank", "0" }, { "blank", "0" },
		{ "lamp_test", "1" }, { "lamp_test", "0" }, { "pixels", "0f 00 0f" },
	};

	return checked(pwrite(handle->fd, "0123456789", 10, 0), "message") &&
	       put_one(user, handle->folder, settings, COUNT(settings));
}

/* A LED refuses writes from just before it goes. */
static bool led_checked(long result, const char *what)
{
	if (result < 0 && errno == EBUSY)
		errno = ENODEV;
	return checked(result, what);
}

static bool blink(struct user *user, struct handle *handle)
{
	static const struct setting settings[] = {
		{ "delay_on", "50" }, { "delay_off", "50" }, { "brightness", "1" },
	};
	const struct setting *setting = &settings[pick(user, COUNT(settings))];

	if (!pick(user, 4) && !led_checked(pwrite(handle->fd, "heartbeat", 9, 0), "trigger"))
		return false;

	return led_checked(pwrite(handle->fd, "timer", 5, 0), "trigger") &&
	       led_checked(put(handle->folder, setting->name, setting->value), setting->name);
}

static bool read_keys(struct user *user, struct handle *handle)
{
	struct input_event events[16];
	long size = read(handle->fd, events, (1 + pick(user, COUNT(events))) * sizeof(*events));

	return checked(size < 0 && errno == EAGAIN ? 0 : size, "event device");
}

static bool draw(struct user *user, struct handle *handle)
{
	static const struct setting settings[] = {
		{ "refresh_ms", "900" }, { "scroll", "3" }, { "contrast", "5" }, { "dither", "1" },
	};
	struct fb_var_screeninfo var = {
		.xres = 120, .yres = 33, .bits_per_pixel = pick(user, 2) ? 1 : 16,
	};
	char byte = pick(user, 256);

	if (!handle->map) {
		void *map = mmap(NULL, FRAME_SIZE, PROT_WRITE, MAP_SHARED, handle->fd, 0);

		if (!checked(map == MAP_FAILED ? -1 : 0, "mmap"))
			return false;
		handle->map = map;
	}
	handle->map[pick(user, FRAME_SIZE)] = byte;

	switch (pick(user, 6)) {
	case 0:
		return checked(fsync(handle->fd), "fsync");
	case 1:
		return checked(ioctl(handle->fd, FBIOBLANK, !pick(user, 3)), "FBIOBLANK");
	case 2:
		return checked(ioctl(handle->fd, FBIOPUT_VSCREENINFO, &var), "FBIOPUT_VSCREENINFO");
	case 3:
		return put_one(user, user->display->path, settings, COUNT(settings));
	default:
		return checked(pwrite(handle->fd, &byte, 1, pick(user, FRAME_SIZE)), "framebuffer");
	}
}

static const struct role roles[] = {
	{ "seglcd", "seglcd", .nodes = "/dev", .act = type },
	{ "seglcd", "seglcd", .attribute = "line1/message", .act = scroll },
	{ "leds", "", .attribute = "trigger", .act = blink },
	{ "input", "input", "event", .nodes = "/dev/input", .act = read_keys },
	{ "graphics", "fb", .nodes = "/dev", .act = draw },
	{ "graphics", "fb", .nodes = "/dev", .act = draw },
};

/* Appends to @path a random one of its entries that start with @prefix. */
static bool descend(struct user *user, char *path, const char *prefix)
{
	size_t length = strlen(path);
	DIR *dir = opendir(path);
	struct dirent *entry;
	unsigned int seen = 0;

	if (!dir)
		return false;
	while ((entry = readdir(dir)))
		if (entry->d_name[0] != '.' && !strncmp(entry->d_name, prefix, strlen(prefix)) &&
		    !pick(user, ++seen))
			snprintf(path + length, PATH_MAX - length, "/%s", entry->d_name);
	closedir(dir);
	return seen;
}

static bool find(struct user *user, char *folder)
{
	const struct role *role = user->role;

	snprintf(folder, PATH_MAX, "%s/%s", user->display->path, role->class);
	return descend(user, folder, role->child) &&
	       (!role->grandchild || descend(user, folder, role->grandchild));
}

static bool take(struct user *user, struct handle *handle)
{
	const struct role *role = user->role;
	char path[2 * PATH_MAX];

	if (!find(user, handle->folder))
		return false;
	if (role->nodes)
		snprintf(path, sizeof(path), "%s%s", role->nodes, strrchr(handle->folder, '/'));
	else
		snprintf(path, sizeof(path), "%s/%s", handle->folder, role->attribute);

	handle->map = NULL;
	handle->fd = open(path, O_RDWR | O_NONBLOCK);
	return checked(handle->fd, path);
}

static void drop(struct user *user, struct handle *handle)
{
	if (handle->fd < 0)
		return;
	user->role->act(user, handle);
	if (handle->map)
		munmap(handle->map, FRAME_SIZE);
	close(handle->fd);
}

static void rest(struct user *user)
{
	long ms = pick(user, user->display->unbinding ? HURRY_MS : REST_MS);
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_nsec += ms * 1000000;
	until.tv_sec += until.tv_nsec / 1000000000;
	until.tv_nsec %= 1000000000;
	sem_clockwait(&user->alarm, CLOCK_MONOTONIC, &until);
}

static void *use(void *data)
{
	struct handle old = { .fd = -1 }, new;
	struct user *user = data;
	struct display *display = user->display;

	while (!done) {
		unsigned int binding = display->binding;
		bool alive;

		if (!take(user, &new)) {
			rest(user);
			continue;
		}
		drop(user, &old);
		do {
			alive = user->role->act(user, &new);
			if (alive && user->served != binding) {
				user->served = binding;
				sem_post(&display->served);
			}
			rest(user);
		} while (alive && !done && binding == display->binding && pick(user, REOPEN_ODDS));
		old = new;
	}
	drop(user, &old);
	return NULL;
}

static void wake_users(struct display *display)
{
	for (unsigned int i = 0; i < display->num_users; i++)
		sem_post(&display->users[i].alarm);
}

static void await_users(struct display *display)
{
	for (unsigned int i = 0; i < display->num_users; i++)
		sem_wait(&display->served);
}

static void *rebind(void *data)
{
	struct display *display = data;
	const char *name = strrchr(display->path, '/') + 1;

	for (unsigned int round = 0; round < rounds; round++) {
		display->unbinding = true;
		wake_users(display);
		if (put(display->driver, "unbind", name) < 0)
			err(1, "unbind %s, round %u", name, round);
		display->unbinding = false;

		if (put(display->driver, "bind", name) < 0)
			err(1, "bind %s, round %u", name, round);
		display->binding++;
		wake_users(display);
		await_users(display);
	}
	return NULL;
}

static void start(pthread_t *thread, void *(*function)(void *), void *data)
{
	errno = pthread_create(thread, NULL, function, data);
	if (errno)
		err(1, "thread");
}

static void start_users(struct display *display, char *path)
{
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), "%s/driver", path);
	display->driver = realpath(folder, NULL);
	if (!display->driver)
		err(1, "%s", folder);
	display->path = path;
	sem_init(&display->served, 0, 0);
	display->binding = 1;

	for (unsigned int i = 0; i < COUNT(roles); i++) {
		struct user *user = &display->users[display->num_users];

		user->display = display;
		user->role = &roles[i];
		user->seed = rand();
		sem_init(&user->alarm, 0, 0);
		if (find(user, folder)) {
			display->num_users++;
			start(&user->thread, use, user);
		}
	}
}

int main(int argc, char **argv)
{
	int count = argc - 3;
	struct display *displays;

	if (count < 1)
		errx(2, "usage: load SEED ROUNDS DEVICE...");
	srand(atoi(argv[1]));
	rounds = atoi(argv[2]);
	displays = calloc(count, sizeof(*displays));
	if (!displays)
		err(1, "displays");

	for (int i = 0; i < count; i++)
		start_users(&displays[i], argv[3 + i]);
	for (int i = 0; i < count; i++)
		await_users(&displays[i]);
	puts("ready");
	fflush(stdout);
	while (!rounds)
		pause();

	for (int i = 0; i < count; i++)
		start(&displays[i].thread, rebind, &displays[i]);
	for (int i = 0; i < count; i++)
		pthread_join(displays[i].thread, NULL);

	done = true;
	for (int i = 0; i < count; i++) {
		wake_users(&displays[i]);
		for (unsigned int user = 0; user < displays[i].num_users; user++)
			pthread_join(displays[i].users[user].thread, NULL);
	}
	printf("%u rounds, %lu calls, %lu refused\n", rounds, calls, refusals);
	return 0;
}
