#!/bin/bash
# SACACHE_ADAPT for functions.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

use_fake_clock
export SACACHE_SEED=1
compile_subject phases
run() {
    same_output "@$here/subject.list" "${@:2}" ./phases "$1"
}

run never_recurs
expect_counts churn '.calls == 300000 and .misses < 50000 and .bypassed.unprofitable > 200000'

run comes_back
expect_counts churn '.bypassed.unprofitable > 100000 and .hits > 700000'
(($(sed -n 's/^real calls: //p' errors) < 300000)) || fail "it came back only with the log on"

run scan SACACHE_ENTRIES=256 SACACHE_WAYS=256 SACACHE_POLICY=lru
expect_counts churn '.hits == 500 and .bypassed.one_pass > 1500'
run scan SACACHE_ENTRIES=256 SACACHE_WAYS=256 SACACHE_POLICY=lru SACACHE_ADAPT=0
expect_counts churn '.hits == 450 and .bypassed == {}'

# A log slows every hit, so only the counts on standard error show the fast path.
for policy in keep lru s3fifo; do
    cached SACACHE_FUNCTIONS='long narrow(int8_t, uint16_t, int)' SACACHE_STATS=1 \
        SACACHE_POLICY=$policy ./phases cheap >actual 2>errors
    grep -oE '[0-9]+ (calls,|hits|bypassed)' errors | cut -d ' ' -f 1 | jq -s . >counts.json
    expect_json counts.json '.[0] == 3000001 and .[1] > 100000 and .[2] > 1000000 and length == 3'
done

# The log describes that run.
cached SACACHE_FUNCTIONS='long narrow(int8_t, uint16_t, int)' SACACHE_LOG=log.json ./phases cheap >actual
expect_counts narrow "(.hits - $(jq '.[1]' counts.json) | fabs) < 2000"
