#!/bin/bash
# run.sh [SACACHE]: runs audit.py with and without the cache, and compares output, time and system
# calls.
# shellcheck source=examples/common.sh
. "$(dirname "$0")/../common.sh"
need python3 python3
need strace strace

# The interpreter itself, since a wrapper script's calls would be counted too.
job=("$(python3 -c 'import sys; print(sys.executable)')" -B "$here/audit.py")
cache=(LD_PRELOAD="$library" SACACHE_FUNCTIONS='stat;users;hosts')

# measure NAME [VARIABLE=VALUE]...: sets `milliseconds` and `calls`. strace slows a run down, so
# the time comes from another.
measure() {
    local began=${EPOCHREALTIME//[.,]/}
    env "${@:2}" "${job[@]}" >"$scratch/$1"
    milliseconds=$(((${EPOCHREALTIME//[.,]/} - began) / 1000))
    strace -c -U calls -o "$scratch/calls" env "${@:2}" "${job[@]}" | cmp - "$scratch/$1"
    calls=$(awk '/total/ { print $1 }' "$scratch/calls")
    printf '%-8s %6d ms %8d system calls\n' "$1" "$milliseconds" "$calls"
}

measure plain
plain_milliseconds=$milliseconds plain_calls=$calls
measure cached "${cache[@]}"
diff "$scratch/plain" "$scratch/cached"
echo 'The output is the same:'
sed 's/^/    /' "$scratch/cached"
echo "$(ratio "$plain_milliseconds" "$milliseconds") times as fast," \
    "with $(ratio "$plain_calls" "$calls") times fewer system calls."
