# shellcheck shell=bash
# Runs a program that we did not write without the library and in each mode, and compares.
# TEST_LIBRARY names another build of the library, to show that a test can fail.
# shellcheck source=tests/support/sandbox.sh
source "${top_srcdir:?run this through make check}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
source "$top_srcdir/tests/support/common.sh"
need jq jq

modes=(default eager verify tiny all)
mode=plain
preload=${TEST_LIBRARY:-$library}

# run [VARIABLE=VALUE]... COMMAND...: in the current mode.
run() {
    local settings=(LD_PRELOAD="$preload${fake_clock:+ $fake_clock}" SACACHE_LOG="$scratch/logs/$mode/%p.json")
    [[ $mode == default ]] || settings+=(SACACHE_ADAPT=0)
    case $mode in
    plain) settings=() ;;
    verify) settings+=(SACACHE_VERIFY=1) ;;
    tiny) settings+=(SACACHE_ENTRIES=64 SACACHE_WAYS=4 SACACHE_REHASH_PERIOD=4) ;;
    all) settings+=(SACACHE_FUNCTIONS='read;stat;users;hosts;math') ;;
    esac
    without_capabilities env "${settings[@]}" "$@"
}

# logged EXPRESSION: the sum of a jq expression over the logs of the current mode.
logged() {
    find "$scratch/logs/$mode" -name '*.json' -exec cat {} + | jq -n "[inputs | $1] | add // 0"
}

# Agreement proves nothing unless the cache was at work. By default it may rightly step aside.
expect_cache_at_work() {
    local hits rehashes
    hits=$(logged '.functions[].hits')
    rehashes=$(logged '.totals.rehashes')
    echo "$1, $mode: $hits hits, $rehashes rehashes"
    [[ $mode == default ]] || ((hits > 0)) || fail "$1 had no hits in mode $mode"
    [[ $mode != tiny ]] || ((rehashes > 0)) || fail "$1 never rehashed the tiny cache"
    expect_equal "$1: calls after a failed verification" 0 \
        "$(logged '.functions[].bypassed.verify_failed // 0')"
}

# start_mode MODE FUNCTION: in the background, in a folder of its own. Errors count as output, so
# a line from the library is a difference.
start_mode() {
    mode=$1
    rm -rf "$scratch/logs/$mode"
    mkdir -p "$scratch/logs/$mode" "$2.$mode"
    (cd "$2.$mode" && "$2") >"$scratch/$2.$mode.out" 2>&1 &
}

# judge_mode MODE FUNCTION STATUS
judge_mode() {
    mode=$1
    (($3 == 0)) || fail "$2 failed in mode $mode: $(tail -n 40 "$scratch/$2.$mode.out")"
    [[ $mode != plain ]] || return 0
    diff "$scratch/$2.plain.out" "$scratch/$2.$mode.out" || fail "$2 differs in mode $mode"
    expect_cache_at_work "$2"
}

# finish_mode MODE FUNCTION JOB
finish_mode() {
    local status=0
    wait "$3" || status=$?
    judge_mode "$1" "$2" "$status"
}

# same_in_every_mode FUNCTION: the function starts programs with `run` and prints their results.
same_in_every_mode() {
    local each
    for each in plain "${modes[@]}"; do
        start_mode "$each" "$1"
        finish_mode "$each" "$1" $!
    done
}

# The same with all modes at once, for a function that mostly waits.
same_in_every_mode_at_once() {
    local each
    local -A job
    for each in plain "${modes[@]}"; do
        start_mode "$each" "$1"
        job[$each]=$!
    done
    for each in plain "${modes[@]}"; do
        finish_mode "$each" "$1" "${job[$each]}"
    done
}

# each_in_every_mode FUNCTION...: tries them all before it fails. One that skips is left out.
each_in_every_mode() {
    local function each status passed=0 failed=()
    local -A job
    for function; do
        for each in plain "${modes[@]}"; do
            start_mode "$each" "$function"
            job[$each]=$!
        done
        for each in plain "${modes[@]}"; do
            wait "${job[$each]}" && status=0 || status=$?
            if ((status == 77)); then
                echo "$function, $each: $(tail -n 1 "$scratch/$function.$each.out")"
                continue
            fi
            (judge_mode "$each" "$function" "$status") &
            wait $! && passed=$((passed + 1)) || failed+=("$function/$each")
        done
    done
    ((${#failed[@]} == 0)) || fail "${failed[*]}"
    ((passed > 0)) || skip "none of $* can run here"
}
