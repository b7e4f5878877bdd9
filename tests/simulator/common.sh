# shellcheck shell=bash
# For the tests of sim, gen and advise.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need jq jq

# refused STATUS TEXT ARGUMENT...: sacache says why, and prints no result.
refused() {
    local status=0
    "$sacache" "${@:3}" >output 2>errors || status=$?
    expect_equal "the status of '${*:3}' ($(<errors))" "$1" "$status"
    expect_text errors "$2"
    expect_equal "the output of '${*:3}'" "" "$(<output)"
}

# json ARGUMENT...: leaves out.json, and what it said in errors.
json() {
    "$sacache" "$@" --json >out.json 2>errors || fail "'$*' failed: $(<errors)"
}

expect_no_warning() {
    expect_equal "standard error" "" "$(<errors)"
}

# The sets depend on each key's value, and the misses on their order.
result() {
    "$sacache" sim "$@" --entries 64 --ways 4 --by-set --json 2>errors || fail "$*: $(<errors)"
}

# rejected TEXT [OPTION]...
rejected() {
    cat >variant
    refused 1 "variant: $1" sim variant "${@:2}"
}

# counts REQUESTS DISTINCT [OPTION]...
counts() {
    cat >variant
    json sim variant "${@:3}"
    expect_json out.json ".requests == $1 and .distinct == $2"
}

# expect_replay TRACE LOG: with no options, the replay has the log's counts, set by set.
expect_replay() {
    local sets='.sets | map({requests, misses, conflict, evictions})'
    local totals='{requests, hits, misses, conflict, full_lru_misses, evictions, rehashes}'
    json sim "$1" --by-set --by-function
    expect_no_warning
    expect_equal "the totals of $1" "$(jq -c ".totals | $totals" "$2")" \
        "$(jq -c ".results[0] | $totals" out.json)"
    expect_equal "the sets of $1" "$(jq -c "$sets" "$2")" "$(jq -c ".results[0] | $sets" out.json)"
}
