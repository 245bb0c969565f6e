// SPDX-License-Identifier: GPL-2.0-only
/* The numbers in a command. */

#include <linux/kernel.h>

#include "sim.h"

/* Parses @min to @max numbers after the command's name; the other values stay. */
int sim_parse_numbers(int argc, char **argv, unsigned int *values, int min, int max)
{
	int i;

	if (argc - 1 < min || argc - 1 > max)
		return -EINVAL;
	for (i = 1; i < argc; i++)
		if (kstrtouint(argv[i], 0, &values[i - 1]))
			return -EINVAL;
	return 0;
}

int sim_parse_setting(int argc, char **argv, unsigned int *value,
		      unsigned int min, unsigned int max)
{
	unsigned int number;

	if (sim_parse_numbers(argc, argv, &number, 1, 1) || number < min || number > max)
		return -EINVAL;
	*value = number;
	return 0;
}
