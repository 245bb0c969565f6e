// SPDX-License-Identifier: GPL-2.0-only
/*
 * cp2112 /dev/i2c-N REVISION
 *
 * Plays a CP2112 towards the kernel's hid-cp2112, and carries out its transfers
 * on another adapter. Ending the process unplugs it.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/uhid.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define REPORT_SIZE	64
#define PART_NUMBER	0x0c

enum report {
	VERSION = 0x05,
	READ = 0x10,
	WRITE_READ = 0x11,
	SEND_DATA = 0x12,
	DATA = 0x13,
	WRITE = 0x14,
	SEND_STATUS = 0x15,
	STATUS = 0x16,
};

enum status { COMPLETE = 2, NOT_ACKNOWLEDGED = 3 };

/* The HID core checks only input reports against this. */
static const __u8 descriptor[] = {
	0x06, 0x00, 0xff, 0x09, 0x01, 0xa1, 0x01,	/* a vendor's collection */
	0x15, 0x00, 0x26, 0xff, 0x00,			/* of values from 0 to 255, */
	0x75, 8, 0x95, REPORT_SIZE - 1,			/* a byte each */
	0x85, DATA, 0x09, 0x01, 0x81, 0x02,
	0x85, STATUS, 0x09, 0x01, 0x81, 0x02,
	0xc0,
};

static int uhid, bus;

/* The outcome of the last transfer */
static enum status status;
static __u8 received[512], *unsent = received, *end = received;

static void send_event(const struct uhid_event *event)
{
	if (write(uhid, event, sizeof(*event)) < 0)
		err(1, "write to uhid");
}

static void transfer(__u8 address_byte, __u8 *data, __u16 write_len, __u16 read_len)
{
	struct i2c_msg msgs[] = {
		{ address_byte >> 1, 0, write_len, data },
		{ address_byte >> 1, I2C_M_RD, read_len, received },
	};
	struct i2c_rdwr_ioctl_data call = { msgs, 1 };

	if (read_len && write_len)
		call.nmsgs++;
	else if (read_len)
		call.msgs++;
	status = ioctl(bus, I2C_RDWR, &call) < 0 ? NOT_ACKNOWLEDGED : COMPLETE;
	unsent = received;
	end = received + read_len;
}

static void take_output(__u8 *report)
{
	struct uhid_event event = { .type = UHID_INPUT2, .u.input2.size = REPORT_SIZE };
	__u8 *answer = event.u.input2.data;

	switch (report[0]) {
	case WRITE:
		transfer(report[1], &report[3], report[2], 0);
		break;
	case READ:
		transfer(report[1], NULL, 0, report[2] << 8 | report[3]);
		break;
	case WRITE_READ:
		transfer(report[1], &report[5], report[4], report[2] << 8 | report[3]);
		break;
	case SEND_STATUS:
		answer[0] = STATUS;
		answer[1] = status;
		send_event(&event);
		break;
	case SEND_DATA:
		answer[0] = DATA;
		answer[1] = status;
		answer[2] = end - unsent < REPORT_SIZE - 3 ? end - unsent : REPORT_SIZE - 3;
		memcpy(&answer[3], unsent, answer[2]);
		unsent += answer[2];
		send_event(&event);
		break;
	}
}

/* But for the version, every feature reads as zeros; uhid cuts it to the length asked for. */
static void send_feature(const struct uhid_get_report_req *request, __u8 revision)
{
	struct uhid_event event = {
		.type = UHID_GET_REPORT_REPLY,
		.u.get_report_reply = { request->id, 0, REPORT_SIZE, { request->rnum } },
	};

	if (request->rnum == VERSION) {
		event.u.get_report_reply.data[1] = PART_NUMBER;
		event.u.get_report_reply.data[2] = revision;
	}
	send_event(&event);
}

int main(int argc, char **argv)
{
	struct sched_param priority = { .sched_priority = 99 };
	struct uhid_event event = {
		.type = UHID_CREATE2,
		.u.create2 = {
			.name = "CP2112",
			.rd_size = sizeof(descriptor),
			.bus = BUS_USB,
			.vendor = 0x10c4,
			.product = 0xea90,
		},
	};

	if (argc != 3)
		errx(2, "usage: cp2112 /dev/i2c-N REVISION");
	bus = open(argv[1], O_RDWR);
	uhid = open("/dev/uhid", O_RDWR);
	/* For the priority, see cp2112.py. */
	if (bus < 0 || uhid < 0 || sched_setscheduler(0, SCHED_FIFO, &priority))
		err(1, "start");

	memcpy(event.u.create2.rd_data, descriptor, sizeof(descriptor));
	send_event(&event);

	while (read(uhid, &event, sizeof(event)) > 0) {
		if (event.type == UHID_OUTPUT)
			take_output(event.u.output.data);
		else if (event.type == UHID_GET_REPORT)
			send_feature(&event.u.get_report, atoi(argv[2]));
		else if (event.type == UHID_SET_REPORT)
			send_event(&(struct uhid_event){
				.type = UHID_SET_REPORT_REPLY,
				.u.set_report_reply.id = event.u.set_report.id,
			});
	}
	err(1, "read from uhid");
}
