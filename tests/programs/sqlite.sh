#!/bin/bash
# Several sqlite3 processes write and read one database on the local file system.
rounds=1
# shellcheck source=tests/programs/sqlite_workload.sh
source "${top_srcdir:?}/tests/programs/sqlite_workload.sh"

same_in_every_mode_at_once rollback
same_in_every_mode_at_once wal
