#!/bin/bash
# sacache report: each finding gets its own advice, and a healthy run gets none.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

# expect_advice "TOPIC SETTING, ..." JQ-FILTER
expect_advice() {
    expect_equal "advice for $2" "$1" "$(make_log "$2" | "$sacache" report --json - |
        jq -r '[.advice[] | [.topic, .setting // empty] | join(" ")] | join(", ")')"
}

healthy='.totals += {misses: 8, hits: 992, conflict: 0, evictions: 0}'
wide='.config += {entries: 32, ways: 32, sets: 1} | .sets = [.sets[2]]'

expect_advice "" "$healthy"
expect_advice "more_ways SACACHE_WAYS=8" .
expect_advice "longer_period SACACHE_REHASH_PERIOD=16x" \
    "$wide"' | .config.rehash = "incremental" | .totals.rehashes = 3'
expect_advice "incremental_rehash SACACHE_REHASH=incremental" \
    "$wide"' | .config += {rehash: "full", rehash_period: 512} | .totals.rehashes = 3'
expect_advice "rehash SACACHE_REHASH=incremental" "$wide | .totals.misses = 600"
expect_advice "more_room SACACHE_ENTRIES=64" "$wide"
expect_advice "more_entries SACACHE_ENTRIES=16" '.totals += {full_lru_misses: 100, conflict: 0}'
overflowed="$wide"' | .totals += {misses: 132, full_lru_misses: 132, conflict: 0}'
expect_advice "more_entries SACACHE_ENTRIES=64, s3fifo SACACHE_POLICY=s3fifo" "$overflowed"
expect_advice "more_entries SACACHE_ENTRIES=64" "$overflowed"' | .config.policy = "s3fifo"'
expect_advice "more_entries SACACHE_ENTRIES=64" "$overflowed | .totals += {misses: 131, full_lru_misses: 131}"
expect_advice "more_memory" '.config += {share: "9", bytes_dropped: 65536}'
expect_advice "recently_changed" "$healthy | .functions[0].bypassed.recently_changed = 500"
expect_advice "one_pass" "$healthy | .functions[0].bypassed.one_pass = 500"
expect_advice "verify_failed" "$healthy | .functions[0].bypassed.verify_failed = 1"
expect_advice "no_reuse" "$healthy | .functions[0].hits = 0"
expect_advice "no_calls" "$healthy | .functions = []"
unused='{name: "f", calls: 0, hits: 0, misses: 0}'
expect_advice "never_called" "$healthy | .functions += [$unused]"
expect_advice "never_found" "$healthy | .functions += [$unused + {found: false}]"

# Taken on a live loop that fits the table, the advice ends the conflict misses.
head -c $((512 * 4096)) /dev/zero >data
age_files
export SACACHE_POLICY=lru
loop=(env LD_PRELOAD="$fake_clock" "$sacache" run -q --no-adapt --entries 1K --seed 1 --log loop.json -- cksum data data data data)
SACACHE_WAYS=2 "${loop[@]}" >out
expect_json loop.json '.totals.conflict > 100'
env "$("$sacache" report --json loop.json | jq -r '.advice[0].setting')" "${loop[@]}" >out
expect_json loop.json '.totals.conflict == 0 and .totals.hits > 1000'

# A loop a little larger than the table never hits under LRU, and does under the policy advised.
loop=(env LD_PRELOAD="$fake_clock" "$sacache" run -q --no-adapt --entries 448 --ways 64 --log loop.json -- cksum data data data data)
"${loop[@]}" >out
misses=$(jq .totals.misses loop.json)
env "$("$sacache" report --json loop.json | jq -r '.advice[] | select(.topic == "s3fifo").setting')" \
    "${loop[@]}" >out
expect_json loop.json ".totals.misses < 0.7 * $misses"

make_log '.functions[0].bypassed.not_regular_file = 500' | "$sacache" report - >out
expect_absent out "of the calls bypassed"
