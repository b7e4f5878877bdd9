#!/bin/bash
# SQLite loses no update in any locking mode, with several processes of several connections each.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need python3 python3
python3 -c 'import sqlite3' || skip 'Python has no sqlite3 module'
modes=(default eager)

bank() {
    run timeout 240 python3 -BS "$top_srcdir/tests/programs/sqlite_bank.py" "$@"
}

posix_rollback() { bank unix DELETE; }
posix_wal() { bank unix WAL; }
dotfile_rollback() { bank unix-dotfile DELETE; }
dotfile_wal() { bank unix-dotfile WAL; }
flock_rollback() { bank unix-flock DELETE; }
flock_wal() { bank unix-flock WAL; }
excl_rollback() { bank unix-excl DELETE; }
excl_wal() { bank unix-excl WAL; }

each_in_every_mode {posix,dotfile,flock,excl}_{rollback,wal}
