#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# A clock with a battery gauge: clock.sh seglcd0 BARS

set -e
display=/sys/class/seglcd/$1

echo "$2" > "/sys/class/leds/$(cat "$display/label"):battery/brightness"

# Writing the same time again costs nothing on the bus.
while date +%H:%M > "$display/line0/message"; do
	sleep 1
done
