# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for seglcd. Commands and options come from its --help.

# Offer the lines of standard input that match. compgen -W would run a label as shell text.
_seglcd_offer() {
	local line start=${1//[\\\"\']/}
	while IFS= read -r line; do
		[[ $line != "$start"* ]] || COMPREPLY+=("$(printf %q "$line")")
	done
}

_seglcd_choices() {
	local command=("${COMP_WORDS[@]:0:2}") path

	if [[ ${command[1]} == glass ]]; then
		((COMP_CWORD > 2)) || { printf '%s\n' table walk check; return; }
		command+=("${COMP_WORDS[2]}")
	fi
	case $COMP_CWORD:$2:$1 in
	1:*) "${command[0]}" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p' ;;
	*:--chip:* | *:--vlcd-pin:*)
		COLUMNS=999 "${command[@]}" --help | sed -n "s/^  $2 [A-Z]* *\(.*: \)\?//p" |
			tr -s ', ' '\n' ;;
	*:--glass:*)
		COLUMNS=999 "${command[0]}" attach --help | sed -n 's/.*one of \(.*\);.*/\1/p' |
			tr -s ', ' '\n' ;;
	*:--i2c:*) for path in /sys/bus/i2c/devices/i2c-[0-9]*; do
		[[ ! -e $path ]] || echo "${path##*-}"
	done ;;
	*:*:-*) "${command[@]}" --help | grep -oE -- '--[a-z][a-z0-9-]*' | sort -u ;;
	*:-*:*) ;;
	*) cat /sys/class/seglcd/*/label ;;
	esac
}

_seglcd() {
	COMPREPLY=()
	_seglcd_offer "$2" < <(_seglcd_choices "$2" "$3" 2>/dev/null)
	if [[ $3 == --glass ]]; then
		compopt -o filenames 2>/dev/null
		mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
	fi
}

complete -o default -F _seglcd seglcd
