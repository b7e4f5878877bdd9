#!/bin/bash
# Logs stay small whatever the table, and the large ones of format 1 still open in little memory.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"
reader=$top_builddir/tests/support/reader

truncate -s $((3000 * 64)) data
age_files
loop() {
    expect_status 0 timed "$sacache" run --no-adapt --block 64 --ways 1 --seed 1 --rehash off "$@" -- \
        "$reader" open:data loop:0:46:20
}

loop --entries 64K --log ordinary.json
expect_json ordinary.json '.format == 1 and (.sets | length) == 65536'

loop --entries 4M --log huge.json
expect_prose err "report huge.json"
(($(stat -c %s huge.json) < 500000)) || fail "the log takes $(stat -c %s huge.json) bytes"

loop --entries 128K --log large.json --trace large.trace
"$sacache" report --json large.json --html page.html >report.json
"$sacache" sim large.trace --by-set --json >sim.json
expect_text page.html "by range of 32 sets"
# shellcheck disable=SC2016  # for jq
[[ -s report.json ]] || fail "the report is empty"
jq -e --slurpfile sim sim.json '[$sim[0].results[0].sets[].conflict] as $sets
    | .totals.conflict > 100 and .sets == null and .sets_per_range == 32
    and [.ranges[].conflict] == [range(4096) | $sets[32 * .:32 * . + 32] | add]
    and (.tables[0].worst_sets | length == 10 and all(.conflict == $sets[.set]))
    and .tables[0].worst_sets[0].conflict == ($sets | max)' report.json >/dev/null ||
    fail "the ranges differ from the replay's sets"

# A million sets, as the library once wrote them.
awk 'BEGIN {
    print "{\"format\": 1, \"pid\": 7, \"functions\": [],"
    print " \"config\": {\"entries\": 1048576, \"ways\": 1, \"rehash\": \"off\", \"rehash_period\": 1},"
    print " \"totals\": {\"requests\": 18, \"misses\": 9, \"conflict\": 5, \"evictions\": 7, \"hits\": 9,"
    print "  \"full_lru_misses\": 4, \"rehashes\": 0},\n \"sets\": ["
    for (i = 0; i < 1048575; i++)
        printf "  {\"requests\": %d, \"misses\": %d, \"conflict\": %d, \"evictions\": %d},\n",
            10 * (i == 777777), 5 * (i == 777777), 3 * (i == 777777), 4 * (i == 777777)
    print "  {\"requests\": 8, \"misses\": 4, \"conflict\": 2, \"evictions\": 3}]}"
}' >old.json
(ulimit -v 200000 && "$sacache" report --json old.json >report.json)
expect_json report.json '[.tables[0].worst_sets[] | [.set, .requests, .conflict]]
    == [[777777, 10, 3], [1048575, 8, 2]] and ([.ranges[].evictions] | add) == 7'
sed '1000s/misses"/misses/' ordinary.json >bad.json
expect_refusal 1 "not valid JSON at line 1000" report bad.json
