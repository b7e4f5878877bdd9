#!/bin/bash
# run.sh [LIBSACACHE.SO]: runs audit.py with and without the cache, and compares output, time and
# system calls. Needs python3 and strace.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
library=$(realpath -m "${1:-${top_builddir:-$here/../../build}/.libs/libsacache.so}")
if [[ ! -f $library ]]; then
    echo "$0: there is no $library: build it, or give its path" >&2
    exit 1
fi
if ! command -v python3 >/dev/null || ! command -v strace >/dev/null; then
    echo "$0: needs python3 and strace" >&2
    exit 77
fi
# The interpreter itself, since a wrapper script's calls would be counted too.
job=("$(python3 -c 'import sys; print(sys.executable)')" -B "$here/audit.py")
cache=(LD_PRELOAD="$library" SACACHE_FUNCTIONS='stat;users;hosts')
results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT

# measure NAME [VARIABLE=VALUE]...: sets `milliseconds` and `calls`. strace slows a run down, so
# the time comes from another.
measure() {
    local began=${EPOCHREALTIME//[.,]/}
    env "${@:2}" "${job[@]}" >"$results/$1"
    milliseconds=$(((${EPOCHREALTIME//[.,]/} - began) / 1000))
    strace -c -U calls -o "$results/calls" env "${@:2}" "${job[@]}" | cmp - "$results/$1"
    calls=$(awk '/total/ { print $1 }' "$results/calls")
    printf '%-8s %6d ms %8d system calls\n' "$1" "$milliseconds" "$calls"
}

ratio() {
    awk -v plain="$1" -v cached="$2" 'BEGIN { printf "%.1f", plain / cached }'
}

measure plain
plain_milliseconds=$milliseconds plain_calls=$calls
measure cached "${cache[@]}"
diff "$results/plain" "$results/cached"
echo 'The output is the same:'
sed 's/^/    /' "$results/cached"
echo "$(ratio "$plain_milliseconds" "$milliseconds") times as fast," \
    "with $(ratio "$plain_calls" "$calls") times fewer system calls."
