#!/bin/bash
# Released formats hold: each log is still read, and no field of it or of a report is lost.
# The samples never change. A new format gets samples of its own.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

cp "$top_srcdir"/tests/logs/samples/{log,report}-1.json .

# expect_all_of SAMPLE FILE VIEW: each scalar of the sample is at its place in the file, and looks
# the same through the jq filter.
expect_all_of() {
    # shellcheck disable=SC2016  # for jq
    local lost='[paths(type | . != "object" and . != "array") as $path
        | select((getpath($path) | view) != ($now[0] | getpath($path) | view))
        | $path | map(tostring) | join(".")] | join(" ")'
    expect_equal "what $2 lost of $1" "" "$(jq -r --slurpfile now "$2" "def view: $3; $lost" "$1")"
}

"$sacache" report --json log-1.json >report.json
expect_all_of report-1.json report.json .

seq 6000 >data
age_files
: | cached SACACHE_LOG=log.json SACACHE_ENTRIES=8 SACACHE_WAYS=2 SACACHE_ADAPT=0 \
    cksum data data - data >out
expect_all_of log-1.json log.json type

# Format 2, of a table with ranges of sets, and of a shared table's members.
cp "$top_srcdir"/tests/logs/samples/*-2* .
"$sacache" report --json log-2.json >report.json
expect_all_of report-2.json report.json .
cached SACACHE_LOG=log.json SACACHE_ENTRIES=65537 SACACHE_WAYS=1 SACACHE_BLOCK=64 SACACHE_ADAPT=0 \
    cksum data data >out
jq 'del(.ranges[1:][], .worst_sets[], .command[1:][])' log-2.json >fields.json
expect_all_of fields.json log.json type

totals='{requests, hits, misses, conflict, full_lru_misses, evictions}'
expect_equal "the replay of the members" \
    "$("$sacache" report --json member-2?.json | jq -c ".totals | $totals")" \
    "$("$sacache" sim --json member-2?.trace | jq -c ".results[0] | $totals")"

# A member's place in the order of requests cannot move back. This record sets it to 0.
{ cat member-2a.trace && printf '\0\0\0\0\0\0\0\0\xfd\xff'; } >disordered.trace
expect_refusal 1 "the requests are out of order" sim disordered.trace
