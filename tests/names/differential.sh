#!/bin/bash
# Random operations on paths give the same results and errno with and without the library.
# OPERATIONS and SEEDS make a longer run.
# shellcheck source=tests/support/common.sh
source "${top_srcdir:?}/tests/support/common.sh"
need jq jq
use_fake_clock

operations=${OPERATIONS:-20000}
# The program becomes another user now and then, and must still be able to write its log.
chmod 755 "$scratch"
mkdir -m 777 logs

# play SEED [VARIABLE=VALUE]...
play() {
    env "${@:2}" "$top_builddir/tests/names/path_operations" "$1" "$operations" 2>&1
    rm -rf tree
}

for seed in ${SEEDS:-1 2 3}; do
    play "$seed" >expected
    expect_equal "lines" "$operations" "$(wc -l <expected)"
    for settings in SACACHE_ADAPT={0,1} 'SACACHE_ADAPT=0 SACACHE_VERIFY=1' \
        'SACACHE_ADAPT=0 SACACHE_ENTRIES=32 SACACHE_WAYS=4 SACACHE_REHASH_PERIOD=16' \
        'SACACHE_ADAPT=0 SACACHE_EXCLUDE=tree/tree/tree/tree/a'; do
        rm -f logs/*
        # shellcheck disable=SC2086  # the settings are several words
        play "$seed" LD_PRELOAD="$library $fake_clock" SACACHE_FUNCTIONS='read;stat' SACACHE_TTL=inf \
            SACACHE_LOG="$scratch/logs/%p.json" $settings >actual || fail "$(tail -n 3 actual)"
        cmp -s expected actual || fail "seed $seed, $settings: $(diff expected actual | head)"
        hits=$(jq -s '[.[].functions[].hits] | add' logs/*.json)
        echo "seed $seed, $settings: $hits hits"
        ((hits > operations / 100)) || fail "too few hits"
    done
done
