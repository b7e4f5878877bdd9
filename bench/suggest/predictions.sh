#!/bin/bash
# What sacache suggest predicts for its first suggestion, beside what that then saves.
# WORKLOADS picks some.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "${top_srcdir:?}/tests/support/mounts.sh"
need jq jq
rounds=${ROUNDS:-3}

# microseconds COMMAND...
microseconds() {
    local began=${EPOCHREALTIME/[.,]/}
    "$@" >/dev/null || fail "$* failed"
    echo $((${EPOCHREALTIME/[.,]/} - began))
}

# one_round COMMAND...: prints the first suggestion, with the saving measured.
one_round() {
    local first variable flag plain cached
    first=$("$sacache" suggest --json --run-twice -- "$@" 2>/dev/null | tail -n 1 | jq '.suggestions[0]')
    variable=$(jq -er .variable <<<"$first") || return 0
    flag=${variable#SACACHE_}
    plain=$(microseconds "$@")
    cached=$(microseconds "$sacache" run --quiet "--${flag,,}" "$(jq -r .value <<<"$first")" -- "$@")
    jq --arg flag "--${flag,,}" ". + {\$flag, measured: (($plain - $cached) / 1e6)}" <<<"$first"
}

# compare WORK COMMAND...
compare() {
    for ((round = 0; round < rounds; round++)); do
        one_round "${@:2}"
    done | jq -rs --arg work "$1" --arg scratch "$scratch/" '
        def quartile(q): sort | .[((length - 1) * q + 2) / 4 | floor];
        def rounded: . * 100 | round / 100;
        if length == 0 then "| Saving predicted: \($work) | | | no suggestion | | | **missed** |" else
        map(.saves_seconds / .measured) as $ratios | ($ratios | quartile(2)) as $ratio |
        "| Saving predicted: \($work), `\(.[0].flag) \(.[0].value | split($scratch) | add)`" +
        " | the saving measured | \(map(.measured) | quartile(2) | rounded) s" +
        " | \(map(.saves_seconds) | quartile(2) | rounded) s" +
        " | \($ratio | rounded)× (\($ratios | quartile(1) | rounded)–\($ratios | quartile(3) | rounded))" +
        " | | within 1.5×: \(if $ratio <= 1.5 and $ratio >= 1 / 1.5 then "met" else "**missed**" end) |"
        end'
}

compare_perf() {
    if command -v perf >/dev/null &&
        cc -O2 -o intervals "$top_srcdir/examples/perf/intervals.c" -lgsl -lgslcblas -lm 2>/dev/null; then
        compare examples/perf ./intervals
    else
        skip 'perf or GSL is not installed'
    fi
}

compare_python() {
    need python3 python3
    compare examples/python "$(python3 -c 'import sys; print(sys.executable)')" -B \
        "$top_srcdir/examples/python/audit.py"
}

compare_sqlite() {
    need sqlite3 sqlite3
    sqlite3 disk/t.db 'CREATE TABLE t(id INTEGER PRIMARY KEY, v BLOB);
        INSERT INTO t SELECT value, randomblob(200) FROM generate_series(1, 148000)'
    settle
    with_fuse disk fuse direct_io compare "SQLite on \`bindfs -o direct_io\`" sqlite3 fuse/t.db \
        'WITH RECURSIVE r(n, x) AS (SELECT 1, 1 UNION ALL SELECT n + 1, x * 48271 % 2147483647 FROM r
         WHERE n < 100000) SELECT sum(length((SELECT v FROM t WHERE id = x % 148000 + 1))) FROM r'
}

compare_slow() {
    local workload=(bash "$top_srcdir/bench/stable/workload.sh")
    "${workload[@]}" prepare "$1" "$scratch/disk/$1" || return
    mountpoint -q slow || SLOWFS_DELAY=300 mount_slowfs disk slow >&2
    settle
    compare "\`$1\` on slowfs" "${workload[@]}" run "$1" "$scratch/slow/$1"
}

mkdir disk
for name in ${WORKLOADS:-perf python sqlite compile epochs imports}; do
    case $name in
    perf | python | sqlite) ("compare_$name") >row ;;
    *) (compare_slow "$name") >row ;;
    esac && cat row && continue
    (($? == 77)) || fail "$name failed"
    not_measured "Saving predicted: $name" "$(sed 's/^skipped: //' row)"
done
