#!/bin/bash
# sacache report: the figures, as text, JSON and a page, of one log and of many.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

make_log >one.json
expect_status 0 "$sacache" report one.json
expect_prose out "900 of 1,010 calls hit the cache (89.1%) Process 7 on alpha: app 'a b'"
expect_prose out "8 entries, in 4 sets of 2 ways"
expect_prose out "hits 900 90.0% misses 100 10.0% misses of a full LRU 8 0.8% conflict misses 92"
expect_prose out "12.50 times the misses"
expect_prose out "evictions 2 500 72 70 70 1 300 25 22 23 Calls by function"
expect_prose out "pread 1,010 900 100 10 89.1%"
expect_prose out "10 at or past the known end"
expect_absent out O_DIRECT
mv out text

"$sacache" report --json one.json >report.json
expect_json report.json '.report_format == 1 and .hit_ratio == 0.9 and .config.ways == 2'
expect_json report.json '[.tables[0].worst_sets[] | [.set, .conflict]] == [[2, 70], [1, 22]]'
expect_json report.json ".totals == $(jq .totals one.json) and .sets == $(jq .sets one.json)"

# A log is the same log after an editor, a pipe or a later library has touched it.
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' one.json; } >edited.json
make_log '.novelty = {} | .config.novelty = 1' >later.json
for log in edited.json later.json -; do
    "$sacache" report "$log" <one.json | cmp - text || fail "$log reads differently"
done
make_log '.functions[0].bypassed = {novel_reason: 10}' | "$sacache" report - >out
expect_prose out "10 novel_reason"

mkdir logs
make_log '.writer = "a"' >logs/1
make_log '.writer = "b" | .host = "beta" | .functions[0].name = "read" | .final = false' >logs/2
make_log '.writer = "c" | .pid = 8 | .config.seed = "6"' >logs/3
make_log '.writer = "a" | .final = false | .functions[0].calls = 1000' >logs/earlier
"$sacache" report --json logs logs/1 >report.json
expect_json report.json '.totals.conflict == 276 and .sets[2].misses == 216 and (.processes | length) == 3'
expect_json report.json '[.functions[] | [.name, .calls, .bypassed.end_of_file]]
                         == [["pread", 2020, 20], ["read", 1010, 10]]'
"$sacache" report logs logs/1 >out
expect_prose out "3 processes on 2 hosts"
expect_prose out "1 process was still running or killed"
expect_prose out "2 logs were each left out"
expect_prose out "different seeds"

# Sets of unlike tables do not add up.
make_log '.config += {ways: 8, sets: 1} | .totals += {hits: 992, misses: 8, conflict: 0, evictions: 0}
          | .sets = [{requests: 1000, misses: 8, conflict: 0, evictions: 0}]' >wide.json
"$sacache" report --json one.json wide.json >report.json
expect_json report.json '.sets == null and .totals.misses == 108
                         and ([.tables[].config.ways] | sort) == [2, 8]'

make_log '.functions[0].name = "<script>x</script>\u001b[2J" | .host = "<u>" | .command = ["<i>&"]' \
    >markup.json
expect_status 0 "$sacache" report markup.json --html page.html
expect_absent out $'\e'
expect_text page.html "&#60;script&#62;x"
expect_text page.html "Conflict misses by set"
expect_text page.html "SACACHE_WAYS=8"
for unwanted in '<script' '<u>' '<i>' 'src=' 'href=' '@import'; do
    expect_absent page.html "$unwanted"
done
"$sacache" report markup.json --html - | cmp - page.html

# What the library writes today, it reads.
cached SACACHE_LOG=live.json SACACHE_TRACE=live.trace SACACHE_ADAPT=0 cksum /etc/passwd /etc/passwd >out
"$sacache" report --json live.json >report.json
expect_json report.json ".totals == $(jq .totals live.json) and .totals.hits > 0"

expect_status 0 "$sacache" report live.json --trace live.trace --html page.html
for part in "Conflict misses by set" "Calls by function" "Misses against ways" OPT "Miss-ratio curve"; do
    expect_text page.html "$part"
done
expect_refusal 2 "needs --html" report live.json --trace live.trace
expect_refusal 2 "would be overwritten" report live.json --trace live.trace --html live.trace
expect_refusal 1 absent.trace report live.json --trace absent.trace --html unfinished.html
! compgen -G 'unfinished*' || fail "half a page was left behind"
