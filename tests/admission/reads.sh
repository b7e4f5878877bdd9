#!/bin/bash
# SACACHE_ADAPT steps aside for one pass, comes back for a second, and protects a hot set.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"

need python3 python3
use_fake_clock

make_file large 4000
make_file hot 100
mkdir many
for name in {1..600}; do
    echo "$name" >"many/$name"
done
age_files

logged open:large stream:1
expect_json log.json '.functions[0] | .bypassed.one_pass > 3900 and .misses < 100'
logged open:large stream:4
expect_json log.json '.functions[0].hits > 7900'
logged SACACHE_ADAPT=0 open:large stream:1
expect_json log.json '.functions[0] | .bypassed.one_pass == 0 and .misses == 4000'

# A second pass is noticed whatever the size of the reads, though a long run is only sampled.
for size in 1000 20000 131072; do
    cached SACACHE_LOG=log.json SACACHE_SEED=1 python3 -Ic "for _ in range(3):
    file = open('large', 'rb', buffering=0)
    while file.read($size): pass"
    expect_json log.json ".functions[] | select(.name == \"read\")
        | [.hits, .bypassed.one_pass] | min > 0.95 * 4000 * 4096 / $size"
done

# The hot set is read by pread and the scan by read, so each has counters of its own.
steps=(open:hot loop:0:100:3 open:large stream:3 open:hot loop:0:100:1)
logged SACACHE_ENTRIES=512 SACACHE_POLICY=lru "${steps[@]:0:2}"
hits=$(jq '.functions[0].hits' log.json)
logged SACACHE_ENTRIES=512 SACACHE_POLICY=lru "${steps[@]}"
expect_json log.json ".functions[] | select(.name == \"pread\") | .hits == $hits + 100"
logged SACACHE_ENTRIES=512 SACACHE_POLICY=lru SACACHE_ADAPT=0 "${steps[@]}"
expect_json log.json '.functions[] | select(.name == "pread") | .misses == 200'

# Small files read once are not worth a check each. A file that then repeats is cached all the same.
once=()
for name in many/*; do
    once+=("open:$name" stream:1)
done
logged "${once[@]}" open:hot loop:0:100:20
expect_json log.json '.functions[] | select(.name == "read") | .bypassed.unprofitable > 900'
expect_json log.json '.functions[] | select(.name == "pread") | .hits > 1700'
