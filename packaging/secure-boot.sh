#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# usage: secure-boot.sh RELEASE
# Fail if Secure Boot will refuse the modules that DKMS builds, and print what to do.
# The install, the package and the doctor all take their advice from here.
set -u
export LC_ALL=C
PATH=$PATH:/usr/sbin:/sbin

have() {
	command -v "$1" >/dev/null
}

enforced() {
	# Some distributions' kernels load any module even so.
	if grep -qsF '[none]' /sys/kernel/security/lockdown &&
		! grep -qs Y /sys/module/module/parameters/sig_enforce; then
		return 1
	elif ! have mokutil; then
		[ "$(od -An -tu1 -j4 /sys/firmware/efi/efivars/SecureBoot-* 2>/dev/null | xargs)" = 1 ]
		return
	fi
	case $(mokutil --sb-state 2>/dev/null) in
	*"validation is disabled"*) return 1 ;;
	*"SecureBoot enabled"*) ;;
	*) return 1 ;;
	esac
}

# As DKMS chooses it. Its settings are bash, and may name the kernel.
certificate() {
	kernelver=$1 mok_signing_key='' mok_certificate='' ID='' ID_LIKE='' bash -c '
		for file in /etc/os-release /etc/dkms/framework.conf{,.d/*.conf}; do
			. "$file" &>/dev/null
		done
		if [[ -z $mok_signing_key && ($ID == ubuntu || $ID_LIKE == ubuntu*) ]]; then
			mok_certificate=/var/lib/shim-signed/mok/MOK.der
		fi
		echo "${mok_certificate:-/var/lib/dkms/mok.pub}"'
}

quoted() {
	case $1 in
	*[!A-Za-z0-9_./+-]*) printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")" ;;
	*) printf %s "$1" ;;
	esac
}

enforced || exit 0
key=$(certificate "$1")
command="sudo mokutil --import $(quoted "$key")"

# Only root can see into every folder.
if [ ! -e "$key" ] && [ "$(id -u)" = 0 ]; then
	echo "Secure Boot refuses the drivers, since DKMS has no $key to sign them with."
	echo "Install openssl and shim-signed, and then holtek-lcd again."
	exit 1
elif grep -qs 'BEGIN CERTIFICATE' "$key"; then
	# DKMS signs with either form, but mokutil reads only DER.
	der=$(mktemp)
	trap 'rm -f "$der"' EXIT
	openssl x509 -in "$key" -outform DER -out "$der"
	command="sudo openssl x509 -in $(quoted "$key") -outform DER -out /root/mok.der &&"
	command="$command sudo mokutil --import /root/mok.der"
fi
have mokutil || command="sudo apt install mokutil && $command"

# Its exit status differs between versions.
case $(mokutil --test-key "${der:-$key}" 2>/dev/null) in
*"enrollment request"*)
	echo "Secure Boot refuses the drivers until you confirm their key, for which you have chosen" \
		"a password. Reboot."
	;;
*"is already"*) exit 0 ;;
*)
	echo "Secure Boot refuses the drivers until their key is enrolled. Run:"
	echo "  $command"
	echo "Choose a password for one use, and reboot with a screen and keyboard attached."
	;;
esac
echo "When the blue MOK manager appears, press a key at once, choose Enroll MOK, Continue and Yes,"
echo "and type that password."
exit 1
