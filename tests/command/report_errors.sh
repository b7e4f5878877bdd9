#!/bin/bash
# sacache report names the file and the cause, for whatever is not a whole log.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

# refuse CAUSE: the log comes on standard input.
refuse() {
    cat >bad.json
    expect_refusal 1 "$1" report bad.json
    expect_text err "sacache: bad.json: "
}

make_log >good.json
expect_refusal 1 "absent.json: No such file" report absent.json
refuse "is empty" </dev/null
echo hello | refuse "not a sacache log"
head -c 4096 "$sacache" | refuse "not a sacache log"
echo '{"name": "x"}' | refuse "not a sacache log"
echo '[1]' | refuse "not a sacache log"
iconv -t UTF-16 good.json | refuse UTF-16
gzip <good.json | refuse "compressed"
cat good.json good.json | refuse "not valid JSON at line"
sed 's/"pid":/"pid"/' good.json | refuse "not valid JSON at line 3"
"$sacache" report --json good.json | refuse "the output of sacache report"
make_log '.format = 3' | refuse "needs a newer sacache"
make_log 'del(.totals.hits)' | refuse '"hits" in totals is missing'
make_log '.sets[1].misses = -1' | refuse '"misses" in sets'
make_log '.config.ways = 0' | refuse '"ways" in config'
make_log '.config.rehash = "often"' | refuse '"rehash" in config'
make_log '.functions = 3' | refuse '"functions"'
make_log '.functions[0].hits = 1011' | refuse "pread has more hits than calls"
make_log '.functions[0].misses = 111' | refuse "pread has more hits and misses than calls"
make_log '.totals.hits = 1001' | refuse "more hits than requests"
ranges='.format = 2 | .sets_per_range = 1 | .ranges = [.sets[1] + {set: 1}] | del(.sets)'
make_log "$ranges | .ranges[0].set = 4" | refuse '"set" in ranges'
make_log "$ranges | .sets_per_range = 0" | refuse '"sets_per_range"'
make_log "$ranges | .config.entries = 1e15" | refuse '"entries" in config'
make_log 'del(.sets[0])' | refuse "3 sets of 2 ways"
cached SACACHE_TRACE=run.trace SACACHE_ADAPT=0 cksum /etc/passwd >out
refuse "this is a trace" <run.trace

jq -c . good.json >compact.json
for ((size = 1; size < $(stat -c %s compact.json) - 1; size += 11)); do
    head -c $size compact.json | refuse "cut off after $size byte"
done

# Every bad log is named, and no figures are given for the rest.
echo hello >bad.json
expect_refusal 1 "absent.json" report bad.json good.json absent.json --html page.html
expect_text err bad.json
[[ ! -e page.html ]] || fail "a page was written from some of the logs"

mkdir empty
expect_refusal 1 "empty: the folder holds no logs" report empty
expect_refusal 2 "LOG is missing" report
expect_refusal 2 "good.json is a log" report --html good.json compact.json
expect_json good.json '.pid == 7'
expect_refusal 2 "both write to standard output" report good.json --json --html -
expect_refusal 1 "absent/page.html" report good.json --html absent/page.html
if [[ -c /dev/full ]]; then
    "$sacache" report good.json >/dev/full 2>err && fail "a full disk went unnoticed"
    expect_text err "cannot write to standard output"
fi
