#!/bin/bash
# Right bytes, no hang and no lock left held, through signals, forks, cancellations and rehashes.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
program=$top_builddir/tests/host/stress

"$program" --prepare >data
age_files
export SACACHE_ADAPT=0 SACACHE_ENTRIES=64 SACACHE_WAYS=8 SACACHE_REHASH_PERIOD=200 SACACHE_STATS=1

for setting in SACACHE_REHASH=incremental SACACHE_REHASH=full SACACHE_LOG=log.json; do
    cached "$setting" "$program" "${TEST_ROUNDS:-120}" 2>errors || fail "$setting: status $?"
    grep -A9 'preadv:' errors >last
    grep -qE 'preadv: 200 calls, (9[7-9]|1[0-9][0-9]) hits' last || fail "$setting: $(<last)"
    ! grep -q uncached last || fail "$setting: $(<last)"
done
expect_json log.json '.totals.rehashes > 10 and .totals.hits > 1000'
