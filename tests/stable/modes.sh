# shellcheck shell=bash
# Runs programs that we did not write without the library, with ./s stable, and verifying each hit.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need jq jq

# run COMMAND...: in the current mode. $stable names more folders.
run() {
    local settings=(SACACHE_STABLE="$PWD/s:${stable:-}" SACACHE_LOG="$scratch/logs/%p.json")
    case ${mode:?} in
    plain) "$@" ;;
    stable) member "${settings[@]}" "$@" ;;
    verify) member "${settings[@]}" SACACHE_VERIFY=1 "$@" ;;
    esac
}

# same_in_every_mode FUNCTION: it runs in a fresh copy of ./template. Errors count as output, so a line
# from the library is a difference.
same_in_every_mode() {
    local hits
    for mode in plain stable verify; do
        rm -rf work logs "${SACACHE_SHARE_DIR:?}"/*
        mkdir -m 777 logs
        cp -a template work
        age_files # or each start would read them again
        (cd work && "$1") >"$mode.out" 2>&1 &
        wait $! || fail "$1 failed in mode $mode: $(tail -n 20 "$mode.out")"
        [[ $mode != plain ]] || continue
        diff plain.out "$mode.out" || fail "$1 differs in mode $mode"
        hits=$(find logs -name '*.json' -exec cat {} + | jq -n '[inputs.functions[]
            | select(.name | IN("open", "fopen", "opendir")) | .hits] | add // 0')
        echo "$1, $mode: $hits opens and listings hit"
        ((hits > 0)) || fail "$1 had no such hits"
    done
}
