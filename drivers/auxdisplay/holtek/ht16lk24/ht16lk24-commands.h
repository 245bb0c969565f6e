/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The commands of the HT16LK24. Each needs a transfer of its own.
 */
#ifndef HT16LK24_COMMANDS_H
#define HT16LK24_COMMANDS_H

#include <linux/bits.h>

/* These three take an address. */
#define HT16LK24_DISPLAY_RAM		0x80
#define HT16LK24_KEY_RAM		0xc0
#define HT16LK24_INT_FLAG		0xe0
#define   HT16LK24_INT_FLAG_SET		BIT(0)

#define HT16LK24_DRIVE			0x82
#define   HT16LK24_DRIVE_DUTY		GENMASK(6, 4)
#define   HT16LK24_DRIVE_BIAS		GENMASK(1, 0)
#define HT16LK24_SYSTEM			0x84
#define   HT16LK24_SYSTEM_OSCILLATOR	BIT(1)
#define   HT16LK24_SYSTEM_DISPLAY	BIT(0)
#define HT16LK24_FREQUENCY		0x86
#define   HT16LK24_FREQUENCY_128_STEPS	BIT(6)
#define   HT16LK24_FREQUENCY_PWM	GENMASK(4, 3)
#define   HT16LK24_FREQUENCY_FRAME	GENMASK(1, 0)
#define HT16LK24_BLINK			0x88
#define HT16LK24_VOLTAGE		0x8a
#define   HT16LK24_VOLTAGE_REGULATOR	BIT(4)
#define HT16LK24_SHARED_PINS		0x8e
#define   HT16LK24_SHARED_PINS_OUTPUTS	GENMASK(7, 5)
#define   HT16LK24_SHARED_PINS_INPUTS	GENMASK(4, 0)
#define HT16LK24_KEY_SCAN		0x90
#define   HT16LK24_KEY_SCAN_INT_HIGH	BIT(7)
#define   HT16LK24_KEY_SCAN_CYCLE	GENMASK(1, 0)
#define HT16LK24_LED_PWM		0x92
#define HT16LK24_LEDS_0_TO_7		0x94
#define HT16LK24_LEDS_8_TO_11		0x96
#define HT16LK24_CURRENT		0x98
#define HT16LK24_RESET			0xaa

/* The opcode and two bytes; a RAM write of one byte is as long. */
#define HT16LK24_MAX_COMMAND		3
/* The opcode and an address, before RAM data. */
#define HT16LK24_HEAD			2

#endif
