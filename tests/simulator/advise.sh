#!/bin/bash
# What sacache advise says, held against sacache sim.
# shellcheck disable=SC2016  # variables of jq
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"

# prose ARGUMENT...: leaves the advice in `lines`, and as one line in `prose`.
prose() {
    "$sacache" advise "$@" >lines
    tr -s ' \n' ' ' <lines >prose
}

"$sacache" gen zipf --keys 20000 --requests 100000 -o zipf
"$sacache" gen loop --keys 700 --passes 50 -o loop

for tolerance in 0.01 0.05; do
    json advise zipf --entries 1K --tolerance $tolerance
    ways=$(jq .ways out.json)
    json sim zipf --entries 1K --ways $((ways / 2)),"$ways" --rehash incremental --seeds 10
    expect_json out.json ".results | map(.spread.max <= (1 + $tolerance) * .full_lru_misses)
        == [false, true]"
done

json advise - < <(gzip <loop)
expect_json out.json '.knee == 700 and .entries == 1024 and .misses == 700 and .within_tolerance'
ways=$(jq .ways out.json)
prose loop
expect_text prose "The curve flattens at 700 entries"
expect_equal "the settings" "SACACHE_ENTRIES=1024 SACACHE_WAYS=$ways SACACHE_POLICY=lru" \
    "$(grep ^SACACHE_ lines | xargs)"
expect_text prose "The bound is vacuous at $ways ways"
prose loop --rehash full --rehash-period 2x
expect_equal "what else it assumed" "SACACHE_REHASH=full SACACHE_REHASH_PERIOD=2048" \
    "$(grep ^SACACHE_REHASH lines | xargs)"

# At 64 ways this loop fits under the first seeds, but not under all.
"$sacache" gen loop --keys 3000 --passes 20 -o lucky
json advise lucky --seeds 3
expect_json out.json '.ways == 64'
json advise lucky
expect_json out.json '.ways == 128'

# A loop that fills the cache to the brim overfills sets of any size.
"$sacache" gen loop --keys 2048 --passes 20 -o brim
json advise brim
expect_json out.json '.knee == 2048 and .entries == 4096 and .within_tolerance'
prose brim --entries 2048
expect_text prose "No number of ways comes within 1%"

# Here the bound holds: δ = sqrt(12 ln(k/α) / α), at which it is α/k.
"$sacache" gen loop --keys 3700 --passes 20 -o tight
json advise tight
expect_json out.json '(.ways / .entries) as $ratio | .ways as $ways | .guarantee
    | (.vacuous | not) and (.delta - (-12 * ($ratio | log) / $ways | sqrt) | fabs < 1e-9)
    and (.bound - $ratio | fabs < 1e-9) and .tail > 0 and .tail_sum < .bound'
json advise tight --delta 0.01
expect_json out.json '.guarantee | .vacuous and .bound == null and .keys == 4055'

# A loop that does not fit defeats LRU. The settings, replayed, do what the advice says.
prose loop --entries 512
expect_equal "the settings" "SACACHE_ENTRIES=512 SACACHE_WAYS=64 SACACHE_POLICY=keep" \
    "$(grep ^SACACHE_ lines | xargs)"
json advise loop --entries 512
expect_json out.json '.policies[0].s3fifo_misses < 0.9 * .misses and .policy == "keep"
    and (.policies[0] | .s3fifo_wins and .keep_wins and .keep_misses < .s3fifo_misses)'
promised_by_keep=$(jq .policies[0].keep_misses out.json)
promised=$(jq .policies[0].s3fifo_misses out.json)
json sim loop --entries 512 --ways 64 --policy s3fifo --rehash incremental --seeds 10
expect_json out.json ".results[0].spread.max == $promised"
json sim loop --entries 512 --ways 64 --policy keep --rehash incremental --rehash-period 1024x --seeds 10
expect_json out.json ".results[0].spread.max == $promised_by_keep"
json advise loop
expect_json out.json '.policy == "lru" and (.policies | map(.entries)) == [1024, 512, 256, 128]'
prose loop
expect_text prose "LRU will do at 1,024 entries. If there is room for only 512, set SACACHE_POLICY=keep"
"$sacache" gen uniform --keys 4000 --requests 100000 -o uniform
prose uniform --entries 1K
grep -qx SACACHE_POLICY=lru lines || fail "another policy for a trace on which all are alike"

"$sacache" gen scan --requests 1000 -o scan
prose scan
expect_text prose "caching will not help"
! grep SACACHE_ lines || fail "settings for a trace without reuse"
json advise scan
expect_json out.json '.reuse == false'
(cat scan && echo 999) | prose -
expect_text prose "caching will hardly help"

refused 2 "--tolerance is '-1'" advise loop --tolerance -1
refused 1 "holds no requests" advise /dev/null
