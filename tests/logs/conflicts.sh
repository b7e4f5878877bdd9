#!/bin/bash
# Conflict misses in a live process follow the paper.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
export SACACHE_ADAPT=0 SACACHE_POLICY=lru

make_file data 2048
age_files

# One set is a full LRU, whether or not the loops fit.
logged SACACHE_ENTRIES=256 SACACHE_WAYS=256 SACACHE_REHASH=off open:data \
    loop:0:200:5 loop:100:300:3 loop:150:256:4
expect_json log.json '.totals | .conflict == 0 and .misses == .full_lru_misses and .hits > 1000
                      and .evictions == .misses - 256'

logged SACACHE_ENTRIES=4096 SACACHE_WAYS=2 open:data loop:0:2048:50
expect_json log.json '.totals | .full_lru_misses == 2048 and .misses > 10 * 2048
                      and .conflict == .misses - 2048'
# shellcheck disable=SC2016  # a variable of jq's
expect_json log.json '. as $log | (.sets | length) == 2048 and all("requests", "misses", "conflict",
                      "evictions"; . as $name | ([$log.sets[][$name]] | add) == $log.totals[$name])'
# A set with more keys than ways misses every time, and the others never again.
expect_json log.json 'all(.sets[]; .conflict == if .requests > 100 then .requests / 50 * 49 else 0 end)'

logged SACACHE_ENTRIES=4096 SACACHE_WAYS=64 open:data loop:0:2048:50
expect_json log.json '.totals | .misses == 2048 and .conflict == 0 and .requests == 102400'

# 150 keys in 16 sets of 16 ways overfill a set under about one hash in five.
shape=(SACACHE_ENTRIES=256 SACACHE_WAYS=16 SACACHE_REHASH_PERIOD=4x)
for seed in {1..100}; do
    logged "${shape[@]}" SACACHE_SEED="$seed" SACACHE_REHASH=off open:data loop:0:150:1000
    [[ $(jq .totals.conflict log.json) == 0 ]] || break
done
expect_json log.json '.totals.conflict >= 17 * 999 and .totals.rehashes == 0'
for mode in full incremental; do
    logged "${shape[@]}" SACACHE_SEED="$seed" SACACHE_REHASH=$mode open:data loop:0:150:1000
    expect_json log.json '.totals.rehashes >= 1 and .totals.misses < 5000'
    misses=$(jq .totals.misses log.json)
    logged "${shape[@]}" SACACHE_SEED="$seed" SACACHE_REHASH=$mode open:data loop:0:150:2000
    expect_json log.json ".totals.misses == $misses"
done
