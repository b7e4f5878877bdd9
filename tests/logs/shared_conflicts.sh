#!/bin/bash
# The logs of a shared table's members add up to the replay of their traces, hit for hit.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
export reader

make_file data 600
age_files

# record SCRIPT OPTION...: leaves logs/, traces/ and report.json.
record() {
    rm -rf logs traces
    mkdir logs traces
    timed "$sacache" run --no-adapt --share run --paths data --log logs/%p --trace traces/%p "${@:2}" -- \
        bash -c "$1" >/dev/null 2>errors
    "$sacache" report --json logs >report.json
}

expect_replay() {
    local totals='{requests, hits, misses, conflict, full_lru_misses, evictions, rehashes}'
    local sets='.sets | map({requests, misses, conflict, evictions})'
    "$sacache" sim traces/* --by-set --json >sim.json 2>errors
    expect_silence
    expect_equal "the totals" "$(jq -c ".totals | $totals" report.json)" \
        "$(jq -c ".results[0] | $totals" sim.json)"
    expect_equal "the sets" "$(jq -c "$sets" report.json)" "$(jq -c ".results[0] | $sets" sim.json)"
}

# No process repeats a block, so a full LRU of its own would miss them all.
# shellcheck disable=SC2016  # for the inner shell
in_turn='for _ in 1 2 3 4; do "$reader" open:data loop:0:200:1; done'
record "$in_turn" --entries 256 --ways 2 --rehash off
expect_text errors "advise traces/"
expect_json report.json '.config.shared and (.totals | .requests == 800 and .full_lru_misses == 200
    and .conflict > 100 and .conflict == .misses - 200)'
expect_replay
"$sacache" report logs >text
expect_text text "The shared table"
expect_text text SACACHE_WAYS=

traces=(traces/*)
"$sacache" report logs "${traces[@]/#/--trace=}" --html page.html >/dev/null
expect_text page.html "Misses against ways"
mapfile -t traces < <(find traces -type f -size +1500c | sort -V)
"$sacache" sim "${traces[0]}" "${traces[1]}" "${traces[3]}" >/dev/null 2>errors
expect_one_line "200 requests to the shared table are missing"
! "$sacache" sim "${traces[0]}" "${traces[0]}" 2>errors || fail "a trace was replayed twice"
expect_one_line "repeats the requests of another trace"
cp "${traces[0]}" earlier

# At once, through forks and rehashes.
# shellcheck disable=SC2016
together='for i in 0 40 80; do "$reader" open:data loop:$i:150:30 fork loop:$i:99:9 & done; wait'
for policy in lru s3fifo; do
    # sim does not model a table that runs out of bytes, which many conflicts in a row can cause.
    for _ in {1..40}; do
        record "$together" --entries 256 --ways 16 --rehash-period 300 --policy $policy
        dropped=$(jq -s 'map(.config.bytes_dropped) | max' logs/*)
        ((dropped > 0)) || break
    done
    expect_equal "the bytes dropped" 0 "$dropped"
    expect_json report.json '.totals.requests > 18000'
    expect_replay
done
! "$sacache" sim earlier traces/* 2>errors || fail "the traces of two runs were merged"
expect_one_line "are of different shared tables"

# A table of the default size has many sets, of which each log lists its own.
record "$in_turn"
expect_json report.json '.totals.hits == 600 and ([.sets[].requests] | add) == 800'
(($(cat logs/* | wc -c) < 100000)) || fail "the logs take $(cat logs/* | wc -c) bytes"

# Members that are stopped and killed, most of them in their turn, hold nobody up for long.
# shellcheck disable=SC2016
record 'for signal in STOP KILL STOP KILL STOP KILL; do
        "$reader" open:data loop:0:600:100000 &
        sleep 0.05
        kill -$signal $!
        timeout 60 "$reader" open:data loop:0:600:2 >>sums
        kill -CONT $! && sleep 0.02 && kill -KILL $!
        wait
    done; true' --entries 512 --ways 8
expect_equal "the checksums" "6 $("$reader" open:data loop:0:600:2)" "$(uniq -c sums | xargs)"
"$sacache" sim traces/* >/dev/null 2>errors
expect_text errors "cut short"

# A child of the shell asks the table where its output goes, and makes no call that is counted.
mkdir folder
# shellcheck disable=SC2016
record 'for i in 1 2 3; do true <data >folder/$i & wait; cat folder/$i; done' --stable folder --entries 4K --ways 8
expect_replay
