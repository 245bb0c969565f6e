#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# usage: headers.sh RELEASE [FOLDER]
#        headers.sh --lacking RELEASE
# Fail if no module can be built here for this kernel, and print why and what to do.
# make, the install, the package and the doctor all take their advice from here.
# --lacking only prints what apt should bring, so that later kernels get their headers too.
set -u

only_list=no
if [ "$1" = --lacking ]; then
	only_list=yes
	shift
fi
release=$1
own=/lib/modules/$release/build
headers=${2:-$own}

have() {
	command -v "$1" >/dev/null
}

any() {
	for path; do
		[ ! -e "$path" ] || return 0
	done
	return 1
}

wider_than_the_system() {
	case $(dpkg --print-architecture 2>/dev/null || getconf LONG_BIT 2>/dev/null) in
	armhf | armel | 32) ;;
	*) return 1 ;;
	esac
	case $release in
	*-v8* | *-2712* | *arm64*) ;;
	*) [ "$release $(uname -m)" = "$(uname -r) aarch64" ] ;;
	esac
}

advise_on_width() {
	# A 32-bit system has the kernel v8 on a Pi 5 too, so the board must be asked.
	case $release/$(tr -d '\0' 2>/dev/null </proc/device-tree/model) in
	*-2712* | *"Raspberry Pi 5"* | *"Compute Module 5"*)
		echo "Install the 64-bit Raspberry Pi OS: a Pi 5 has no 32-bit kernel."
		return
		;;
	*"Raspberry Pi "[23]* | *"Raspberry Pi Zero"* | *"Compute Module 3"*) flavour=7 ;;
	*-v8*) flavour=7l ;;
	*)
		echo "Install a 64-bit system, or boot a 32-bit kernel."
		return
		;;
	esac
	# Raspberry Pi OS 13 has dropped the Pi 4's, and the board may not boot without it.
	if any "/boot/firmware/kernel$flavour.img" "/boot/kernel$flavour.img"; then
		echo "Install the 64-bit Raspberry Pi OS, or, on a Pi 4 or earlier, put arm_64bit=0" \
			"in config.txt and reboot."
	else
		echo "Install the 64-bit Raspberry Pi OS. Do not set arm_64bit=0: the 32-bit" \
			"kernel$flavour.img is not installed."
	fi
}

# Print the installed packages that hold this kernel or depend on it. The latter have no
# version in their names, so their headers follow the kernel's upgrades.
images() {
	dpkg-query -S "/boot/vmlinuz-$release" 2>/dev/null | sed 's/:.*//'
	dpkg-query -W -f '${db:Status-Status} ${Package}: ${Depends} \n' 'linux-image-*' 2>/dev/null |
		tr , ' ' | grep -F " linux-image-$release " | sed -n 's/^installed \([^:]*\).*/\1/p'
}

headers_of() {
	sed -En 's/-(un)?signed//; s/-(image|kernel)-/-headers-/p'
}

# Each has its image's version, since newer headers may bring a newer kernel.
lacking() {
	for image in $(images); do
		package=$(echo "$image" | headers_of)
		case $image in
		*"$release"*) if [ "$release" != "$(uname -r)" ] || [ -e "$own/Makefile" ]; then continue; fi ;;
		esac
		[ -z "$package" ] ||
			dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null | grep -qx installed ||
			echo "$package=$(dpkg-query -W -f '${Version}' "$image" 2>/dev/null)"
	done
}

# Print the packages by the kernel's name, for one that dpkg does not know.
by_name() {
	case $release in
	*-rpi-*) echo "linux-headers-$release linux-headers-rpi-${release##*-rpi-}" ;;
	# Armbian names its packages by branch and family.
	*-current-* | *-edge-* | *-legacy-* | *-vendor-*)
		echo "$release" | sed -E 's/^[0-9.]+(-rc[0-9]+)?/linux-headers/'
		;;
	*)
		# shellcheck source=/dev/null
		[ ! -r /etc/armbian-release ] || . /etc/armbian-release
		if [ -n "${BRANCH-}" ] && [ -n "${LINUXFAMILY-}" ]; then
			echo "linux-headers-$BRANCH-$LINUXFAMILY"
		else
			echo "linux-headers-$release"
		fi
		;;
	esac
}

advise_on_packages() {
	unset BRANCH LINUXFAMILY
	case $release in
	# The last release in that package; later ones with such a name came from rpi-update.
	6.1.21+ | 6.1.21-v[78]*+) packages=raspberrypi-kernel-headers ;;
	*-v[78]*+)
		echo "A kernel from rpi-update has no package of headers; go back to the packaged one."
		return
		;;
	*)
		packages=$(images | headers_of | xargs)
		;;
	esac
	if [ -r "/lib/modules/$release/pkgbase" ]; then
		command="pacman -S $(cat "/lib/modules/$release/pkgbase")-headers"
	elif ! have apt-get && have dnf; then
		command="dnf install kernel-devel-$release"
	elif ! have apt-get && have zypper; then
		command="zypper install kernel-${release##*-}-devel"
	else
		command="apt install ${packages:-$(by_name)}"
	fi
	echo "Install them: sudo $command"
}

if [ $only_list = yes ]; then
	wider_than_the_system || lacking
elif [ "$headers" = "$own" ] && wider_than_the_system &&
	! { [ -e "$own/Makefile" ] && any /usr/bin/aarch64*-gcc*; }; then
	echo "Linux $release is a 64-bit kernel, and this 32-bit system cannot build modules for it."
	advise_on_width
	exit 1
elif [ ! -e "$headers/Makefile" ]; then
	echo "There are no kernel headers in $headers."
	advise_on_packages
	exit 1
fi
