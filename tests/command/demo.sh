#!/bin/bash
# The demo gives one answer both ways, with at least 8 times fewer read calls.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need sqlite3 sqlite3
[[ -r /proc/self/io ]] || skip "this kernel does not count read calls"

use_fake_clock
expect_status 0 timed "$top_srcdir/examples/sqlite/demo.sh" "$sacache"
read -r _ _ _ plain_answer _ _ plain_reads < <(grep '^without the cache' out)
read -r _ _ _ cached_answer _ _ cached_reads < <(grep '^with the cache' out)
((plain_answer > 0 && plain_answer == cached_answer)) || fail "the answers: $(cat out)"
((plain_reads >= 8 * cached_reads)) || fail "the read calls: $(cat out)"
expect_prose out "in a database of 32 MB"
expect_text out "The worst sets"
expect_text out "SACACHE_WAYS=64"
