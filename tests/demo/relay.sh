#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# In the guest, under the name of each command of shell.py: ask the host to carry it out.
reply=/run/demo-$$
rm -f "$reply".*
printf '%s\n' "$$ ${0##*/} $(printf '%s' "$*" | tr '\n' ' ')" > /run/demo-requests
until [ -s "$reply.status" ]; do
	sleep 0.05
done
read -r status < "$reply.status"
if [ "$status" = 0 ]; then
	cat "$reply.text"
else
	cat "$reply.text" >&2
fi
rm "$reply".*
exit "$status"
