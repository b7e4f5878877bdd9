#!/bin/bash
# demo.sh [SACACHE]: point lookups by the system's sqlite3, without the cache and then with it.
# shellcheck source=examples/common.sh
. "$(dirname "$0")/../common.sh"
need sqlite3 sqlite3

rows=148000
lookups=500000
runs=3
sqlite=(sqlite3 -init /dev/null -batch "$scratch/demo.db")

fill="CREATE TABLE items(id INTEGER PRIMARY KEY, price INTEGER, notes TEXT);
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < $rows)
      INSERT INTO items SELECT i, i * 7919 % 10007, printf('%0200d', i) FROM n;"

# The ids come from a linear congruential generator, so that each run asks for the same rows.
query="WITH RECURSIVE ids(i, x) AS (SELECT 1, 1 UNION ALL
           SELECT i + 1, x * 48271 % 2147483647 FROM ids WHERE i < $lookups)
       SELECT sum((SELECT price FROM items WHERE id = 1 + x % $rows)) FROM ids;"

# Prints the answer, the microseconds and the read calls, which the kernel counts for a process
# together with its finished children.
measure() (
    start=${EPOCHREALTIME/[.,]/}
    answer=$("$@" "${sqlite[@]}" "$query") || exit
    elapsed=$((${EPOCHREALTIME/[.,]/} - start))
    counters=/proc/$BASHPID/io
    reads=$(sed -n 's/^syscr: //p' "$counters" 2>/dev/null) || reads=unknown
    echo "$answer $elapsed $reads"
)

# The line of the run with the median time.
median() {
    sort -n -k 2 "$1" | sed -n "$((runs / 2 + 1))p"
}

# report TITLE [OPTION]...
report() {
    printf '\n== "sacache report" on a run %s\n\n' "$1"
    "$sacache" run --quiet --log "$scratch/demo.json" "${@:2}" -- "${sqlite[@]}" "$query" >/dev/null
    "$sacache" report "$scratch/demo.json"
}

"${sqlite[@]}" "$fill"
echo "$lookups point lookups by sqlite3, in a database of" \
    "$((($(stat -c %s "$scratch/demo.db") + 500000) / 1000000)) MB: the median of $runs runs"
sleep 2.1 # a file that has only just changed is not cached

for ((run = 0; run < runs; run++)); do
    measure env >>"$scratch/plain"
    measure "$sacache" run --quiet -- >>"$scratch/cached"
done
[[ $(cut -d ' ' -f 1 "$scratch"/{plain,cached} | sort -u | wc -l) == 1 ]] || die "the answers differ"
plain=$(median "$scratch/plain")
cached=$(median "$scratch/cached")
read -r plain_answer plain_time plain_reads <<<"$plain"
read -r cached_answer cached_time cached_reads <<<"$cached"

printf '\n%-20s %12s %8s %12s\n' '' answer time 'read calls'
printf '%-20s %12s %5d ms %12s\n' \
    'without the cache' "$plain_answer" $((plain_time / 1000)) "$plain_reads" \
    'with the cache' "$cached_answer" $((cached_time / 1000)) "$cached_reads"
verdict="The same answer, $(ratio "$plain_time" "$cached_time") times as fast"
[[ $plain_reads == unknown ]] ||
    verdict+=", with $(ratio "$plain_reads" "$cached_reads") times fewer read calls"
printf '\n%s.\n' "$verdict"

report 'with the default settings'
report 'in a table with too few ways, to show conflict misses' --entries 10K --ways 2

printf '\n== With the default settings\n\n%s.\n' "$verdict"
printf 'Now try a program of your own, in either way:\n  %q run -- COMMAND\n' "$sacache"
printf '  LD_PRELOAD=%q COMMAND\n' "$library"
