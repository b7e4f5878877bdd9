#!/bin/bash
# What one process wrote before it told another, by any channel, the other's next read sees.
# TEST_SEED chooses another run, TEST_CHANNELS some channels, and TEST_LIBRARY another build.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
program=$top_builddir/tests/barriers/turns
library=${TEST_LIBRARY:-$library}
stale=3

# With no TTL to run out, only the channel can make a read fresh.
declare -A settings=([default]="" [eager]="SACACHE_ADAPT=0 SACACHE_TTL=inf")
for mode in "${!settings[@]}"; do
    mkdir "$mode"
    (cd "$mode" && "$program" --prepare)
done
settle

# play MODE CHANNEL: sets `status`, and leaves the reason in `errors`.
play() {
    # shellcheck disable=SC2086  # the settings are several words
    env -C "$1" LD_PRELOAD="$library" ${settings[$1]} "$program" "$2" "${TEST_SEED:-1}" 2>errors &&
        status=0 || status=$?
}

play eager silence
((status != 77)) || skip "$(<errors)"
((status == stale)) ||
    fail "with no channel the read must be stale, or the others prove nothing: status $status $(<errors)"

passed=0 failed=()
for channel in ${TEST_CHANNELS:-$("$program" --list | grep -vx silence)}; do
    for mode in "${!settings[@]}"; do
        play "$mode" "$channel"
        case $status in
        0) passed=$((passed + 1)) ;;
        77) echo "$channel, $mode: skipped: $(head -n 1 errors)" ;;
        *)
            echo "$channel, $mode: status $status: $(head -n 1 errors)"
            failed+=("$channel/$mode")
            ;;
        esac
    done
done
echo "$passed games passed"
((${#failed[@]} == 0)) || fail "${failed[*]}"
((passed > 0)) || skip "every channel was skipped"
