#!/bin/bash
# A group is suggested where the library would hit, and not where its rules of freshness forbid it.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
need python3 python3
need sqlite3 sqlite3

mkdir disk
head -c 1M /dev/zero >disk/file
truncate -s 200M disk/large
sqlite3 disk/t.db 'CREATE TABLE t(id INTEGER PRIMARY KEY, v BLOB);
    INSERT INTO t SELECT value, randomblob(200) FROM generate_series(1, 4000)'

# groups_for ROUNDS FILE STEP...: what is suggested for SACACHE_FUNCTIONS.
groups_for() {
    ask --no-perf -- "$repeat" "$@"
    jq -r '.suggestions[] | select(.variable == "SACACHE_FUNCTIONS").value' answer
}

ask -- "$(python3 -c 'import sys; print(sys.executable)')" -B "$top_srcdir/examples/python/audit.py"
expect_json answer '.suggestions[0].value == "stat;users;hosts"'

expect_equal 'one path' stat "$(groups_for 100000 disk/file stat)"
expect_equal 'a lock between lookups' '' "$(groups_for 5000 disk/file stat user lock)"
expect_equal 'a TTL of 0' '' "$(SACACHE_TTL=0 groups_for 5000 disk/file stat user)"
expect_equal '/proc' '' "$(groups_for 20000 /proc/self/stat stat pread)"
expect_equal 'users that never recur' '' "$(groups_for 2000 disk/file new-user)"
ask --no-perf -- sh -c "head -c 4K /dev/zero >disk/young && '$repeat' 2000 disk/young pread"
expect_first 'a file that has just been written' none
age_files

on_fuse() {
    expect_equal 'one block' read "$(groups_for 2000 fuse/file pread)"
    expect_first 'no promise where the default does as well' SACACHE_FUNCTIONS=read
    expect_equal 'one pass' '' "$(groups_for 256 fuse/file scan)"
    expect_equal 'a barrier between reads' '' "$(groups_for 1000 fuse/file pread poll)"
    expect_equal 'shared memory' '' "$(groups_for 1000 fuse/file share pread)"
    expect_equal 'a descriptor for each read' '' "$(groups_for 500 fuse/file reopen pread)"
    expect_first 'a descriptor for each read' "SACACHE_STABLE=$(realpath fuse)"

    FAKE_CLOCK_STEP=200000 ask --no-perf -- python3 -c '
import os
fd = os.open("fuse/large", os.O_RDONLY)
for offset in list(range(0, 200 << 20, 1 << 16)) * 4:
    os.pread(fd, 1 << 16, offset)'
    expect_json answer '.suggestions[] | select(.value == "read") | .memory == 512 * 1024 * 1024'

    ask -- sqlite3 -init /dev/null fuse/t.db 'PRAGMA cache_size = 10' \
        'SELECT sum(length((SELECT v FROM t WHERE id = value * 7919 % 4000 + 1)))
         FROM generate_series(1, 5000)'
    expect_first SQLite SACACHE_FUNCTIONS=read
    expect_json answer '.suggestions | length == 1'
}
with_fuse disk fuse direct_io on_fuse
