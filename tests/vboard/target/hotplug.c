// SPDX-License-Identifier: GPL-2.0-only
/*
 * Loads modules by the aliases in uevents, as udev does. A byte on standard
 * input, a socket, is echoed once no event or probe is pending.
 */
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/netlink.h>
#include <poll.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_ALIASES	1024

static struct {
	char *pattern, *module;
} aliases[MAX_ALIASES];
static int num_aliases;

static void read_aliases(void)
{
	struct utsname system;
	char line[512];
	FILE *file;

	uname(&system);
	sprintf(line, "/lib/modules/%s/modules.alias", system.release);
	file = fopen(line, "r");
	if (!file)
		err(1, "%s", line);
	while (fgets(line, sizeof(line), file)) {
		if (num_aliases == MAX_ALIASES)
			errx(1, "too many module aliases");
		if (sscanf(line, "alias %ms %ms", &aliases[num_aliases].pattern,
			   &aliases[num_aliases].module) == 2)
			num_aliases++;
	}
	fclose(file);
}

/* A process is dear under emulation, so modprobe runs only when it has work. */
static void load(const char *alias)
{
	for (int i = 0; i < num_aliases; i++) {
		char *const argv[] = { "modprobe", aliases[i].module, NULL };
		char path[128];
		pid_t pid;

		if (fnmatch(aliases[i].pattern, alias, 0))
			continue;
		snprintf(path, sizeof(path), "/sys/module/%s/initstate", aliases[i].module);
		if (access(path, F_OK) && !posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ))
			waitpid(pid, NULL, 0);
	}
}

static bool handle_events(int uevents)
{
	bool any = false;
	char event[4096];
	ssize_t size;

	while ((size = recv(uevents, event, sizeof(event) - 1, MSG_DONTWAIT)) > 0) {
		any = true;
		event[size] = 0;
		if (strncmp(event, "add@", 4))
			continue;
		for (char *field = event; field < event + size; field += strlen(field) + 1)
			if (!strncmp(field, "MODALIAS=", 9))
				load(field + 9);
	}
	return any;
}

static void settle(int uevents, int probes)
{
	char token;

	if (read(0, &token, 1) != 1)
		errx(1, "the agent has ended");
	do {
		if (write(probes, "1", 1) < 0)
			err(1, "wait_for_probes");
	} while (handle_events(uevents));
	if (write(0, &token, 1) != 1)
		err(1, "answer");
}

int main(void)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = 1 };
	int uevents = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_KOBJECT_UEVENT);
	int probes = open("/sys/kernel/debug/vboard-sim/wait_for_probes", O_WRONLY | O_CLOEXEC);
	struct pollfd fds[] = { { uevents, POLLIN, 0 }, { 0, POLLIN, 0 } };
	int room = 32 << 20;

	if (setsockopt(uevents, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    bind(uevents, (struct sockaddr *)&address, sizeof(address)))
		err(1, "uevent socket");
	read_aliases();

	for (;;) {
		poll(fds, 2, -1);
		handle_events(uevents);
		if (fds[1].revents)
			settle(uevents, probes);
	}
}
