#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# usage: prefixes.sh BOOT [FILTER]
# Print each path that a Raspberry Pi's firmware may put before NAME.dtbo, by the rules in its
# manual for os_prefix and overlay_prefix. BOOT has config.txt. A card can move between boards,
# so any filter may pass or fail, except that [none] and FILTER always fail.
set -u
export LC_ALL=C

boot=$1 fails=${2:-none}
mark=$(printf '\357\273\277')
# The values that each setting may have. Each starts with "=", so that an empty one is a word.
systems=unset overlays="=overlays/" kernels='' upstream=''
passes=always

# $1: the values so far; $2: a new one
with() {
	case $passes in
	always) echo "=$2" ;;
	maybe) echo "$1 =$2" ;;
	never) echo "$1" ;;
	esac
}

# $1: a file; $2: those that include it
read_config() {
	case "${2-} " in *" $1 "*) return ;; esac
	[ -f "$boot/$1" ] || return 0
	while read -r word rest; do
		case $word in
		\[all\]*) passes=always ;;
		\[none\]* | \["$fails"\]*) passes=never ;;
		\[*) [ $passes = never ] || passes=maybe ;;
		include) [ $passes = never ] || read_config "$rest" "${2-} $1" ;;
		*_prefix=*..*) echo "holtek-lcd: ignoring $word, which leaves $boot" >&2 ;;
		os_prefix=*) systems=$(with "$systems" "${word#*=}") ;;
		overlay_prefix=*) overlays=$(with "$overlays" "${word#*=}") ;;
		kernel=*) kernels=$(with "$kernels" "${word#*=}") ;;
		upstream_kernel=*) upstream=$(with "$upstream" "${word#*=}") ;;
		esac
	done <<-END
		$(tr '\r' '\n' <"$boot/$1" | sed "1s/^$mark//")
	END
}

# The firmware drops an os_prefix that has no kernel or no device tree.
boots() (
	set +f
	for tree in "$boot/$1"*.dtb; do
		[ -e "$tree" ] || return 1
	done
	for kernel in $kernels; do
		case $kernel in =/*) return 0 ;; esac
		[ ! -f "$boot/$1${kernel#=}" ] || return 0
	done
	ls "$boot/$1"kernel*.img >/dev/null 2>&1
)

set -f
read_config config.txt
# Without an os_prefix, upstream_kernel chooses one.
case $upstream in
=1) default="=upstream/" ;;
*=1*) default="= =upstream/" ;;
*) default="=" ;;
esac
case $systems in unset*) systems=$default${systems#unset} ;; esac

for system in $systems; do
	for overlay in $overlays; do
		system=${system#=} overlay=${overlay#=}
		if [ -e "$boot/$system${overlay}README" ]; then
			# Even with no kernel, which an image in the making gets later.
			echo "$boot/$system$overlay"
			! boots "$system" || continue
		fi
		echo "$boot/$overlay"
	done
done | tr -s / | awk '!seen[$0]++'
