#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# `make install` and `make uninstall`; packaging/packaging.mk sets the variables.
#
# Each file and folder that is made goes into a list, so that uninstall removes
# exactly those, whatever version of the checkout runs it. An install that
# fails puts back the one that it was to replace.
set -eu
umask 022
PATH=$PATH:/usr/sbin:/sbin

name=holtek-lcd
version=$(cat VERSION)
share=$PREFIX/share/$name
list=$DESTDIR$share/installed

die() {
	printf '%s\n' "$@" >&2
	exit 1
}

have() {
	command -v "$1" >/dev/null
}

# False where files are only staged for another system
live() {
	[ -z "$DESTDIR" ]
}

check_system() {
	case $DKMS in
	yes | no) ;;
	*) die "DKMS must be yes or no, not '$DKMS'." ;;
	esac
	for folder in "$PREFIX" "$UDEVDIR" "${OVERLAYDIR:-/}"; do
		[ "${folder#/}" != "$folder" ] || die "'$folder' is not an absolute path."
	done
	live || return 0
	[ "$(id -u)" = 0 ] || die "This needs root: sudo make $1"
	if dpkg-query -W -f '${db:Status-Status}' $name-dkms 2>/dev/null | grep -qx installed; then
		die "The package $name-dkms has the same files. First: sudo apt remove $name-dkms"
	fi
}

bring_headers() {
	have apt-get || return 0
	packages=$(for folder in /lib/modules/${ONLY_KVER:-*}/; do
		[ ! -d "$folder" ] || packaging/headers.sh --lacking "$(basename "$folder")"
	done | sort -u)
	[ -z "$packages" ] || apt-get -qq update || true
	for package in $packages; do
		echo "$name: installing the package $package"
		apt-get install -y --no-install-recommends --no-remove "$package" || true
	done
}

check_headers() {
	# In a chroot the running kernel is the host's, and any installed one will do.
	if [ -z "$ONLY_KVER" ] && [ ! -d "/lib/modules/$KVER" ]; then
		for folder in /lib/modules/*/; do
			[ ! -d "$folder" ] || KVER=$(basename "$folder")
			! packaging/headers.sh "$KVER" >/dev/null || return 0
		done
	fi
	packaging/headers.sh "$KVER" >&2
}

# $1: a program; $2: its Debian package
need() {
	if ! have "$1" && live && have apt-get; then
		echo "$name: installing the package $2"
		apt-get install -y --no-install-recommends "$2" || true
	fi
	have "$1" || die "There is no $1. Install the package $2 first."
}

need_python() {
	need /usr/bin/python3 python3
	/usr/bin/python3 -c 'import sys; sys.exit(sys.version_info < (3, 9))' ||
		echo "$name: seglcd and seglcd-glass will not run: they need Python 3.9 or later" >&2
	packaging/tool-needs bring
}

make_folder() {
	[ ! -d "$DESTDIR$1" ] || return 0
	make_folder "$(dirname "$1")"
	mkdir "$DESTDIR$1"
	echo "$1/" >>"$work/made"
}

# usage: put MODE FOLDER FILE...
put() {
	mode=$1 into=$2
	shift 2
	make_folder "$into"
	for file; do
		echo "$into/${file##*/}" >>"$work/made"
		install -m "$mode" "$file" "$DESTDIR$into/"
	done
}

save_list() {
	if [ -s "$work/made" ] && [ -d "$DESTDIR$share" ]; then
		[ ! -e "$list" ] || cat "$list" >>"$work/made"
		LC_ALL=C sort -ru "$work/made" >"$list"
	fi
}

# As put, for files that name the folder of our commands.
put_filled() {
	folder=$1
	shift
	for template; do
		sed "s|@BINDIR@|$(printf '%s\n' "$PREFIX/bin" | sed 's/[&|\]/\\&/g; s/%/%%/g')|" \
			"$template" >"$work/${template##*/}"
		put 644 "$folder" "$work/${template##*/}"
	done
}

# They lie as in the checkout, so they find their data in one way in both places.
put_tools() {
	find tools -mindepth 2 -type f ! -path '*/__pycache__/*' ! -name '.*' ! -name '*~' |
		while read -r tool; do
			case $tool in
			*.sh) put 755 "$share/${tool%/*}" "$tool" ;;
			*) put 644 "$share/${tool%/*}" "$tool" ;;
			esac
		done
	put 644 "$share" VERSION
	make_folder "$PREFIX/bin"
	for command in seglcd seglcd-glass; do
		put 755 "$share/tools" tools/$command
		echo "$PREFIX/bin/$command" >>"$work/made"
		ln -sf ../share/$name/tools/$command "$DESTDIR$PREFIX/bin/"
	done
}

put_files() {
	put 644 "$share/overlays" "$work"/overlays/*.dtbo "$work/overlays/README"
	put 644 "$share/dts/overlays" dts/overlays/*.dts dts/overlays/*.dtsi
	put 644 "$share/dts/glass" dts/glass/*.dtsi
	put_tools
	put 755 "$share/packaging" packaging/boot-overlays packaging/dkms-* packaging/headers.sh \
		packaging/prefixes.sh packaging/renew-initramfs packaging/secure-boot.sh
	put 644 "$PREFIX/share/man/man1" Documentation/seglcd.1 Documentation/seglcd-glass.1
	cp tools/seglcd.bash "$work/seglcd"
	put 644 "$PREFIX/share/bash-completion/completions" "$work/seglcd"
	put_filled "${UDEVDIR%/*}/systemd/system" packaging/*.service
	put 644 "$PREFIX/share/doc/$name" CHANGELOG.md
	put 644 "$PREFIX/share/doc/$name/examples" dts/glass/tables/*
	for part in devicetree/bindings/auxdisplay ABI/testing; do
		put 644 "$PREFIX/share/doc/$name/$part" "Documentation/$part"/*
	done
	put_filled "$UDEVDIR/rules.d" "$work/udev/60-$name.rules"
	put 755 "$UDEVDIR" packaging/$name-access
}

put_sources() {
	for source in dkms.conf VERSION Kbuild packaging/modules.mk $(packaging/driver-files); do
		case $source in
		*/Kconfig) ;;
		*/*) put 644 "/usr/src/$name-$version/${source%/*}" "$source" ;;
		*) put 644 "/usr/src/$name-$version" "$source" ;;
		esac
	done
	put 755 "/usr/src/$name-$version/packaging" packaging/dkms-build
}

# Kbuild signs and compresses as the kernel is configured to.
stage_modules() {
	"$MAKE" -C "$KDIR" M="$PWD" INSTALL_MOD_PATH="$work" INSTALL_MOD_DIR=updates \
		DEPMOD=true modules_install
	[ -n "$(find "$work" -name '*.ko*')" ] || die "This kernel can have none of the drivers."
	release=$(ls "$work/lib/modules")
}

put_modules() {
	find "$work/lib/modules" -name '*.ko*' | while read -r module; do
		put 644 "$MODULEDIR/$release/updates" "$module"
	done
	! live || depmod "$release"
}

dkms_remove() {
	have dkms || return 0
	for old in $(dkms status $name | sed 's/[,:].*//' | sort -u); do
		dkms remove "$old" --all
	done
}

boot_overlays() {
	packaging/boot-overlays "$1" "$DESTDIR$share/overlays" "${2:+$DESTDIR$2}"
}

copied_to() {
	cat "$DESTDIR$share/overlays/copied-to" 2>/dev/null
}

# $1: a pattern of paths to keep
remove_listed() {
	if live && grep -q "^/usr/src/$name-" "$list"; then
		dkms_remove
	fi
	boot_overlays remove "$(copied_to)"
	paths=$(cat "$list")
	rm "$list"
	# The list is in reverse order, so a folder follows its contents.
	printf '%s\n' "$paths" | grep -v "$1" | while read -r path; do
		case $path in
		*/) rmdir "$DESTDIR$path" 2>/dev/null || echo "$path" >>"$work/made" ;;
		*) rm -f "$DESTDIR$path" ;;
		esac
	done
	printf '%s\n' "$paths" | grep "$1" >>"$work/made" || true
	live || return 0
	for kernel in $(printf '%s\n' "$paths" | sed -n 's|.*/modules/\(.*\)/updates/..*|\1|p' | uniq); do
		[ ! -d "/lib/modules/$kernel" ] || depmod "$kernel"
	done
}

forget_failed_builds() {
	! live || rm -f "/var/log/$name"-*.log
}

# Print the modules that DKMS has built, as KERNEL/FILE.
dkms_modules() {
	find /var/lib/dkms/$name -path '*/module/*.ko*' 2>/dev/null |
		sed 's|.*/\([^/]*\)/[^/]*/module/|\1/|'
}

back_up() {
	{
		printf '%s\n' "$share/installed" /etc/kernel/postinst.d/zzz-$name
		sort "$list"
		if live && [ -d /var/lib/dkms/$name ]; then
			find /var/lib/dkms/$name
			for module in $(dkms_modules); do
				find "/lib/modules/${module%/*}" -name "${module#*/}" 2>/dev/null || true
			done
		fi
	} | while read -r path; do
		[ ! -e "$DESTDIR$path" ] || echo ".$path"
	done >"$work/old"
	tar -C "${DESTDIR:-/}" -cf "$work/old.tar" --no-recursion -T "$work/old"
	replacing=yes
}

old_kernels() {
	sed -n 's|.*/modules/\([^/]*\)/.*\.ko.*|\1|p' "$work/old" | sort -u
}

# Whether a kernel had the drivers, and now has none through a failure
lost_a_kernel() {
	for kernel in $(old_kernels); do
		if [ $built = no ] || [ -e "/var/log/$name-$kernel.log" ]; then
			dkms status $name -k "$kernel" | grep -q ': installed' || return 0
		fi
	done
	return 1
}

roll_back() {
	[ ! -e "$list" ] || remove_listed "^$"
	tar -C "${DESTDIR:-/}" -xpf "$work/old.tar" || return
	for kernel in $(old_kernels); do
		! live || depmod "$kernel"
	done
	boot_overlays add "$(copied_to)" >/dev/null
	reload_udev
	echo "$name: the install has failed, and the earlier one is back" >&2
}

# The list is saved after a failure too, so that uninstall can clear up.
finish() {
	set +e
	trap '' HUP INT TERM
	save_list
	[ $replacing = no ] || roll_back
	rm -rf "$work"
}

reload_udev() {
	if live && [ -e /run/udev/control ]; then
		udevadm control --reload || true
		[ ! -d /run/systemd/system ] || systemctl daemon-reload || true
	fi
}

do_install() {
	if [ "$DKMS" = yes ] && live; then
		bring_headers
		check_headers
		need dkms dkms
	fi
	need "${DTC:-dtc}" device-tree-compiler
	! live || need_python
	need python3 python3
	packaging/build-overlays "$work/overlays"
	mkdir "$work/udev"
	packaging/from-chips udev-rules >"$work/udev/60-$name.rules"
	[ "$DKMS" = yes ] || stage_modules

	[ ! -e "$list" ] || back_up
	forget_failed_builds
	if [ -e "$list" ] && [ "$DKMS" = no ]; then
		# Plain modules of other kernels stay, until uninstall.
		remove_listed "/updates/."
	elif [ -e "$list" ]; then
		remove_listed "^$"
	fi
	mkdir -p "${DESTDIR:-/}"
	put_files
	built=yes
	if [ "$DKMS" = no ]; then
		put_modules
	else
		! live || dkms_remove
		put_sources
		! live || packaging/dkms-install "$version" "$ONLY_KVER" || built=no
		if live && [ $replacing = yes ] && lost_a_kernel; then
			exit 1
		fi
	fi
	if [ -n "$OVERLAYDIR" ]; then
		make_folder "$OVERLAYDIR"
		echo "$OVERLAYDIR" >"$work/copied-to"
		put 644 "$share/overlays" "$work/copied-to"
	fi
	boot_overlays add "$OVERLAYDIR"
	replacing=no
	! live || packaging/renew-initramfs
	reload_udev
	[ $built = yes ] || die "The rest is installed, for a later kernel; make uninstall removes it."
	echo "$name: next, see seglcd attach --help; $share/overlays/README describes the overlays"
}

do_uninstall() {
	if [ ! -e "$list" ]; then
		echo "$name: nothing is installed in $DESTDIR$PREFIX"
		return
	fi
	remove_listed "^$"
	forget_failed_builds
	: >"$work/made"
	reload_udev
}

check_system "$1"
work=$(mktemp -d)
replacing=no
trap finish EXIT
trap 'exit 130' HUP INT TERM

case $1 in
install) do_install ;;
uninstall) do_uninstall ;;
esac
