#!/bin/bash
# Several sqlite3 processes write and read one database on FUSE, with no page cache between.
rounds=2
# shellcheck source=tests/programs/sqlite_workload.sh
source "${top_srcdir:?}/tests/programs/sqlite_workload.sh"

# WAL maps its index, which FUSE refuses under direct_io. So that one file lies on the local disk.
wal_with_local_index() {
    touch test.db-shm "$scratch/index.$mode"
    mount -n --bind "$scratch/index.$mode" test.db-shm
    wal
}

on_direct_io() {
    cd mount
    same_in_every_mode_at_once rollback
    same_in_every_mode_at_once wal_with_local_index
}

with_fuse store mount direct_io on_direct_io
