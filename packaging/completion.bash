# shellcheck shell=bash
# Bash completion for sacache(1). Commands and options come from --help, so they cannot go stale.

_sacache_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$current")
}

# _sacache_offer_item SEPARATOR WORDS: completes the last item of a list.
_sacache_offer_item() {
    local last=${current##*"$1"}
    mapfile -t COMPREPLY < <(compgen -P "${current%"$last"}" -W "$2" -- "$last")
}

# Prints "--flag" or "--flag PLACEHOLDER" for each option of the subcommand.
_sacache_options() {
    "$program" "$subcommand" --help 2>/dev/null |
        sed -nE '/^Options:/,$ s/^  (-., )?(--[a-z0-9-]+( [A-Z][^ ]*)?).*/\2/p'
}

_sacache_takes_value() {
    [[ $1 == --* && $'\n'$options == *$'\n'"$1 "* ]]
}

# With nothing offered, readline completes a file name.
_sacache_value() {
    case $subcommand:$1 in
    *:--functions) _sacache_offer_item ';' "$("$program" settings --groups 2>/dev/null)" ;;
    *:--rehash) _sacache_offer_item , 'incremental full off' ;;
    *:--rehash-by) _sacache_offer_item , 'misses accesses' ;;
    sim:--policy) _sacache_offer_item , 'lru keep s3fifo lru-2 lfu lfu-resident fifo clock fwf reuse opt' ;;
    *:--policy) _sacache_offer 'keep lru s3fifo' ;;
    *:--share) _sacache_offer 'off run' ;;
    *:--page-size) _sacache_offer '512 4K 16K 64K' ;;
    *:--offset-unit | *:--size-unit) _sacache_offer '1 512' ;;
    *:--size-column) _sacache_offer none ;;
    gen:--format) _sacache_offer 'text be32 be64' ;;
    *:--format) _sacache_offer 'sacache text csv oracle-general vscsi arc be32 be64' ;;
    esac
}

# Prints the index of the word at which the command of `sacache run` starts, if it has started.
_sacache_command_start() {
    local i word
    for ((i = 2; i <= COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == -- ]] && ((i < COMP_CWORD)); then
            echo $((i + 1))
            return
        elif [[ $word == [=:] ]]; then # readline splits words at these
            [[ ${COMP_WORDS[i + 1]:-} == [=:] ]] || ((i += 1))
        elif _sacache_takes_value "$word"; then
            [[ ${COMP_WORDS[i + 1]:-} == = ]] || ((i += 1))
        elif [[ $word != -* ]]; then
            echo "$i"
            return
        fi
    done
}

_sacache() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 subcommand=${COMP_WORDS[1]} options start=
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ $subcommand == help ]]; then
        _sacache_offer "$("$program" --help 2>/dev/null | sed -nE 's/^  ([a-z]+) .*/\1/p')
                        --help --version"
        return
    fi
    options=$(_sacache_options)
    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $subcommand != run ]] || start=$(_sacache_command_start)
    if [[ $start ]] && declare -F _command_offset >/dev/null; then
        _command_offset "$start"
    elif [[ $start ]]; then
        ((start < COMP_CWORD)) || mapfile -t COMPREPLY < <(compgen -c -- "$current")
    elif _sacache_takes_value "$previous"; then
        _sacache_value "$previous"
    elif [[ $current == -* ]]; then
        _sacache_offer "$(cut -d ' ' -f 1 <<<"$options")"
    elif [[ $subcommand == share ]] && ((COMP_CWORD == 2)); then
        _sacache_offer 'list show clear'
    elif [[ $subcommand == store ]] && ((COMP_CWORD == 2)); then
        _sacache_offer 'show list check clear'
    elif [[ $subcommand == gen ]]; then
        _sacache_offer 'zipf uniform loop scan adversary'
    fi
}

complete -o default -F _sacache sacache
