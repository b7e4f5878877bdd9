#!/bin/bash
# SACACHE_ADAPT for functions.
# shellcheck source=tests/calls/common.sh
. "${top_srcdir:?}/tests/calls/common.sh"

compile_subject phases
run() {
    same_output "@$here/subject.list" "${@:2}" ./phases "$1"
}

run never_recurs
expect_counts churn '.calls == 300000 and .misses < 50000 and .bypassed.unprofitable > 200000'

run comes_back
expect_counts churn '.bypassed.unprofitable > 100000 and .hits > 700000'
(($(sed -n 's/^real calls: //p' errors) < 300000)) || fail "it came back only with the log on"

run scan SACACHE_ENTRIES=256 SACACHE_WAYS=256
expect_counts churn '.hits == 500 and .bypassed.one_pass > 1500'
run scan SACACHE_ENTRIES=256 SACACHE_WAYS=256 SACACHE_ADAPT=0
expect_counts churn '.hits == 450 and .bypassed == {}'

# The verdict on a function that is cheaper than a hit rests on one run of timings, and an
# interrupt among them rightly leaves it cached.
for _ in 1 2 3 4 5; do
    rm log.json
    cached SACACHE_FUNCTIONS="@$here/subject.list" SACACHE_LOG=log.json ./phases cheap >actual 2>&1
    ! jq -e '.totals.hits < 2000000' log.json >/dev/zero || break
done
expect_counts narrow '.hits > 100000 and .bypassed.unprofitable > 1000000'
