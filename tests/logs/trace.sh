#!/bin/bash
# What SACACHE_TRACE records of a real process, and how it replays.
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"
random_reads=$top_builddir/tests/logs/random_reads

head -c $((601 * 4096)) /dev/urandom >private-name
age_files

# record [VARIABLE=VALUE]... -- READS [MODE]: leaves run/trace and run/log.
record() {
    local settings=()
    while [[ $1 != -- ]]; do
        settings+=("$1")
        shift
    done
    rm -rf run && mkdir run
    cached SACACHE_ADAPT=0 SACACHE_TRACE=run/trace SACACHE_LOG=run/log "${settings[@]}" \
        "$random_reads" private-name 600 "${@:2}"
}

# The seed is left random: the trace carries it. 40,000 requests take more than one write.
for rehash in off full incremental; do
    for shape in "lru 256 1 16x" "lru 250 7 100" "lru 256 16 1000" "lru 256 256 2x" \
        "keep 250 7 100" "keep 256 64 4x" "s3fifo 250 7 100" "s3fifo 256 64 4x"; do
        read -r policy entries ways period <<<"$shape"
        record SACACHE_REHASH=$rehash SACACHE_ENTRIES="$entries" SACACHE_WAYS="$ways" \
            SACACHE_REHASH_PERIOD="$period" SACACHE_POLICY="$policy" -- 40000
        expect_json run/log ".totals | .requests == 40000 and .hits > 4000
            and (.rehashes > 1) == (\"$rehash\" != \"off\") and (.conflict > 0 or $ways == 256)"
        expect_replay run/trace run/log
        expect_json out.json ".results[0].policy == \"$policy\""
        expect_equal "the functions" \
            "$(jq -c '.functions | map({name, hits, misses}) | sort' run/log)" \
            "$(jq -c '.results[0].functions | map({name, hits, misses}) | sort' out.json)"
    done
done
! grep -qa private-name run/trace || fail "the trace holds a file's name"
(($(stat -c %s run/trace) < 40000 * 10 + 4096)) || fail "the trace takes over 10 bytes a request"

record SACACHE_ADAPT=1 SACACHE_ENTRIES=256 SACACHE_WAYS=4 -- 40000
expect_json run/log '.totals.hits > 4000'
expect_replay run/trace run/log
"$sacache" advise run/trace >advice 2>errors
expect_text errors "record with SACACHE_ADAPT=0"

# The advice, pasted, does in a new run what it says.
record -- 40000
"$sacache" advise run/trace --tolerance 5% | grep '^SACACHE_' >advice
mapfile -t advised <advice
expect_equal "the entries advised" SACACHE_ENTRIES=512 "${advised[0]}"
record "${advised[@]}" -- 40000
expect_json run/log '.totals | .misses < 1.15 * .full_lru_misses'

# A read goes uncached, and makes no request, while another thread is looking at the file.
record SACACHE_ENTRIES=256 SACACHE_WAYS=4 -- 30000 threads
json sim run/trace
expect_no_warning
expect_json out.json ".requests >= 30000 and .distinct <= 600 and .distinct > 550"
expect_json run/log '.functions[0] | .hits + .misses + .bypassed.busy == 120000'
expect_json run/log ".totals.requests + .functions[0].bypassed.busy == 120000"
expect_equal "the requests of all threads" "$(jq -c '.totals | {requests, full_lru_misses}' run/log)" \
    "$(jq -c '.results[0] | {requests, full_lru_misses}' out.json)"

record -- 35000 forks
expect_replay run/trace run/log
expect_json out.json '.requests == 35000'
children=(run/trace.*)
expect_equal "traces of children" 3 "${#children[@]}"
for child in "${children[@]}"; do
    json sim "$child"
    expect_json out.json '.requests == 35000'
    expect_text errors "forked process"
    expect_equal "warnings" 1 "$(wc -l <errors)"
done

(record -- 70000 kill) 2>/dev/null && fail "not killed"
json sim run/trace
expect_json out.json '.requests >= 70000 - 32768 and .requests <= 70000'
expect_text errors "is cut short"
expect_text errors "Using the $(jq .requests out.json) requests"

# After a write that failed the trace ends, though later writes would succeed: a hole would replay wrongly.
rm -r run && mkdir run
reads=loop:0:400:90
cached SACACHE_ADAPT=0 SACACHE_TRACE=run/trace "$top_builddir/tests/support/reader" open:private-name \
    $reads 'run:mv run away' $reads 'run:mv away run' $reads >/dev/null 2>errors
expect_text errors "cannot write the trace"
json sim run/trace
expect_json out.json '.requests > 0 and .requests <= 36000'
expect_text errors "is cut short"
