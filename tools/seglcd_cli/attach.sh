#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Attaches a segment display, in place of any of the same name. seglcd attach --script wrote it.
# Run it as root. An argument, such as 7 or i2c-7, names another bus.

# The display
name='' chip='' reg='' bus=''

describe() {
	:
}

case ${1-} in
[0-9]*) bus=${bus%%"${bus##*[i-]}"}$1 ;;
i2c-* | spi*) bus=$1 ;;
esac
root=/sys/kernel/config/seglcd
PATH=$PATH:/usr/sbin:/sbin
newline='
'

fail() {
	printf 'seglcd: %s\n' "$(printf %s "$*" | tr '\n' ' ')" >&2
	exit 1
}

# shellcheck disable=SC2317 # describe calls it
put() {
	printf '%s\n' "$2" >"$1" || fail "the kernel does not take $1"
}

remove() {
	echo 0 >"$1/live"
	rmdir "$1"/*/*/*/ "$1"/*/*/ "$1"/*/ "$1" 2>/dev/null
}

# Print "FILE VALUE" for all that users have set on the display whose bus device is $1.
remember() {
	for file in "$1"/leds/*/brightness "$1"/leds/*/trigger "$1"/seglcd/*/line*/align \
		    "$1"/seglcd/*/line*/scroll_step_ms "$1"/seglcd/*/line*/message \
		    "$1"/seglcd/*/pixels "$1"/seglcd/*/blank "$1"/seglcd/*/blink_ms \
		    "$1"/seglcd/*/contrast "$1"/seglcd/*/drive_current "$1"/seglcd/*/waveform \
		    "$1"/seglcd/*/frame_rate_hz "$1"/seglcd/*/refresh_ms; do
		[ -e "$file" ] || continue
		value=$(cat "$file")
		case $file in
		*/trigger) value=${value#*\[} value=${value%%]*} ;;
		esac
		[ "$file $value" = "${file%/trigger}/trigger none" ] ||
			printf '%s %s\n' "${file#"$1"/}" "${value%%"$newline"*}"
	done
}

# The display may have come back under another number.
recall() {
	while IFS= read -r line; do
		file=${line%% *}
		case $file in
		seglcd/*) file=$(echo "$1"/seglcd/*)/${file#seglcd/*/} ;;
		*) file=$1/$file ;;
		esac
		printf '%s\n' "${line#* }" >"$file"
	done
}

device_of() {
	made=$(cat "$1/dev_name")
	[ -z "$made" ] || echo "/sys/kernel/software_nodes/seglcd-${1##*/}/$made"
}

# Say who has the address, if that is what stands in the way.
holder() {
	# Newer kernels name an attached SPI device after its folder.
	for folder in "$root"/*; do
		if [ "$(cat "$folder/bus" "$folder/reg" "$folder/live")" = "$bus$newline$reg${newline}1" ]; then
			device=$(device_of "$folder")
		fi
	done
	[ -e "$device" ] || return 0
	label=$(cat "$device"/seglcd/*/label 2>/dev/null)
	if [ -e "$device/of_node" ]; then
		echo "; the device tree has put ${label:-a device} there, so boot without its overlay"
	elif [ -n "$label" ]; then
		echo "; the display $label is there, so detach it or use its name"
	else
		echo "; another device is there: $(cat "$device/modalias")"
	fi
}

[ "$(id -u)" = 0 ] || fail "this needs root; use sudo"
case $bus in
spi*) kind=spi adapter=/sys/class/spi_master/$bus device=/sys/bus/spi/devices/$bus.$reg ;;
*) kind=i2c adapter=/sys/bus/i2c/devices/$bus
   device=/sys/bus/i2c/devices/${bus#i2c-}-$(printf %04x "$reg") ;;
esac
[ -e "$adapter" ] || fail "there is no bus $bus"

if [ ! -d $root ]; then
	said=$(modprobe seglcd-configfs 2>&1) || [ -d /sys/module/seglcd_configfs ] ||
		grep -qs seglcd-configfs "/lib/modules/$(uname -r)/modules.builtin" ||
		fail "cannot load seglcd-configfs, which needs a kernel with configfs: $said"
	# systemd may be mounting it too.
	[ -d $root ] || said=$(mount -t configfs configfs ${root%/*} 2>&1)
	[ -d $root ] || fail "cannot mount configfs: $said"
fi
unloaded=$(modprobe "$kind:$chip" 2>&1)

for file in /sys/class/seglcd/*/label; do
	[ "$(cat "$file" 2>/dev/null)" = "$name" ] || continue
	case $(readlink "${file%/*}/device/software_node") in
	*/seglcd-"$name" | */seglcd-"$name"@2) ;;
	*) fail "a display that seglcd did not attach is named $name; choose another name" ;;
	esac
done

# The new display is built beside the old one, and half a change is not left behind.
trap '' HUP INT TERM
old='' new=$root/$name
for folder in "$root/$name" "$root/$name@2"; do
	[ -d "$folder" ] || continue
	if [ "$(cat "$folder/live")" = 1 ]; then old=$folder; else remove "$folder"; fi
done
[ "$old" != "$new" ] || new=$new@2
said=$(mkdir "$new" 2>&1) || fail "$said"
said=$(exec 2>&1; set -e; cd "$new"; put bus "$bus"; describe)
# shellcheck disable=SC2181 # in a condition, set -e would do nothing
if [ $? != 0 ]; then
	remove "$new"
	said=${said##*"$newline"}
	fail "${said#seglcd: }"
fi

state='' raw=''
if [ -n "$old" ]; then
	state=$(remember "$(device_of "$old")")
	echo 0 >"$old/live"
fi
# A display of raw pixels that was made through new_device gives way too.
if [ -d "$device/seglcd" ] && [ ! -e "$device/of_node" ] && [ ! -e "$device/software_node" ]; then
	raw=$(cat "$device/name")
	echo "$reg" >"$adapter/delete_device"
fi

mark="seglcd: attaching $name ($$)"
echo "<7>$mark" >/dev/kmsg
if { echo 1 >"$new/live"; } 2>/dev/null; then
	[ -z "$old" ] || remove "$old"
	exit 0
fi

reason=$(dmesg | sed -n "H; /$mark/h; \${x; p; }" | grep -iE "seglcd|$kind|$chip" |
	grep -v -e "$mark" -e 'failed with error' | sed 's/^\(<[0-9]*>\)*\[[^]]*\] *//' | tail -n 1)
reason=${reason:-${unloaded:-no driver took it; see dmesg}}$(holder)
remove "$new"
[ -z "$raw" ] || echo "$raw $reg" >"$adapter/new_device"
if [ -n "$old" ] && { echo 1 >"$old/live"; } 2>/dev/null; then
	printf '%s\n' "$state" | recall "$(device_of "$old")" 2>/dev/null
elif [ -n "$old" ]; then
	reason="$reason. The old display does not come back either"
fi
fail "cannot attach $name: $reason"
