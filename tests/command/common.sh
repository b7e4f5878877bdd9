# shellcheck shell=bash
# What the tests of the command share.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?run this through make check}/tests/support/common.sh"
need jq jq

# expect_status STATUS COMMAND...: leaves its output in the files out and err.
expect_status() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    [[ $status == "$1" ]] || fail "${*:2}: status $status, not $1: $(cat err)"
}

# expect_refusal STATUS MESSAGE ARGUMENT...: of sacache, which must print nothing else.
expect_refusal() {
    expect_status "$1" "$sacache" "${@:3}"
    expect_text err "$2"
    [[ ! -s out ]] || fail "sacache ${*:3} printed: $(cat out)"
}

# expect_prose FILE TEXT: however the lines are broken and the columns padded.
expect_prose() {
    [[ $(tr -s ' \n' ' ' <"$1") == *"$2"* ]] || fail "$1 lacks '$2': $(cat "$1")"
}

# expect_absent FILE TEXT
expect_absent() {
    ! grep -qF -- "$2" "$1" || fail "$1 has '$2': $(cat "$1")"
}

subcommands() {
    "$sacache" --help | sed -nE 's/^  ([a-z]+) .*/\1/p'
}

# flags_of SUBCOMMAND
flags_of() {
    "$sacache" "$1" --help | sed -nE '/^Options:/,$ s/^  (-., )?(--[a-z0-9-]+).*/\2/p'
}

# make_log [JQ-FILTER]: a log with figures that are easy to add up, changed by the filter.
make_log() {
    jq -n '{format: 1, pid: 7, host: "alpha", command: ["app", "a b"],
        config: {entries: 8, ways: 2, sets: 4, rehash: "off", rehash_period: 128, seed: "5"},
        totals: {requests: 1000, hits: 900, misses: 100, conflict: 92, full_lru_misses: 8,
                 evictions: 93, rehashes: 0},
        functions: [{name: "pread", calls: 1010, hits: 900, misses: 100,
                     bypassed: {end_of_file: 10, direct_io: 0}}],
        sets: [{requests: 100, misses: 1, conflict: 0, evictions: 0},
               {requests: 300, misses: 25, conflict: 22, evictions: 23},
               {requests: 500, misses: 72, conflict: 70, evictions: 70},
               {requests: 100, misses: 2, conflict: 0, evictions: 0}]} | '"${1:-.}"
}
