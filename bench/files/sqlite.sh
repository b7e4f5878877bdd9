#!/bin/bash
# Point lookups in a database of 32 MB, by the system's sqlite3.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
need sqlite3 sqlite3

mkdir disk
sqlite3 disk/t.db 'CREATE TABLE t(id INTEGER PRIMARY KEY, v BLOB);
    INSERT INTO t SELECT value, randomblob(100) FROM generate_series(1, 290000)'
settle

# lookups COUNT: by a linear congruential generator, so that every run makes the same.
lookups() {
    echo "WITH RECURSIVE r(n, x) AS (SELECT 1, 1 UNION ALL
          SELECT n + 1, x * 48271 % 2147483647 FROM r WHERE n < $1)
          SELECT sum(length((SELECT v FROM t WHERE id = x % 290000 + 1))) FROM r"
}

# compare NAME DATABASE COUNT ROUNDS
compare() {
    local work="SQLite, $3 lookups, $1" query hits
    query=$(lookups "$3")
    hits=$(hit_ratio sqlite3 "$2" "$query")
    side_by_side "$work" "no cache" '>=' "$hits" "$4" \
        sqlite3 "$2" "$query" --vs "$preload" sqlite3 "$2" "$query"
    side_by_side "$work" "its own cache, large enough" '<=1.05' "$hits" 21 \
        sqlite3 "$2" 'PRAGMA cache_size(-65536)' "$query" --vs "$preload" sqlite3 "$2" "$query"
}

compare "$(findmnt -no FSTYPE -T disk)" disk/t.db 500000 11

query=$(lookups 500000)
hits=$(hit_ratio sqlite3 disk/t.db "$query")
for record in LOG TRACE; do
    side_by_side "Cached SQLite with the ${record,,} on" "both off" '<=1.15' "$hits" 21 \
        "$preload" sqlite3 disk/t.db "$query" \
        --vs "$preload" "SACACHE_$record=record" sqlite3 disk/t.db "$query"
done

with_fuse disk fuse direct_io compare "\`bindfs -o direct_io\`" fuse/t.db 500000 1
